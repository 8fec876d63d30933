//! The warnings that any model can raise, through the schema and the reader of tables.

crate::codes! {
    CAUTION = note("caution", "A script called `warn`, or a plugin gave a note with no code of its own.");
    HOLD = firm(
        "hold",
        "A script called `hold`, or a plugin forbade a GO with no code of its own.",
        "Mend what the message names.",
    );
    SHADOWED = note("script-hides-built-in", "A function of the study's script has the name of a built-in formula, and is used in its place.");
    FORMULA_MOVED = doubt(
        "formula-loses-value",
        "A script set a value on one study, and gave its built-in formula to the same key of another. The formula follows the run that calls it, so that value is not used.",
        "Set the value on the study that is run.",
    );
    OUTSIDE_VALIDITY = doubt(
        "outside-validity",
        "A value lies outside the range in which the model is known to hold.",
        "Check the value and its unit.",
    );
    UNREAD_COLUMN = doubt(
        "unread-column",
        "A column or a property that could bear on the result is not read: it resembles one that is absent, or says the same thing a second time.",
        "Give it the heading that the model reads, with its unit in [ ], or map it in the study; if it has no bearing, remove it.",
    );
    UNUSED_MAPPING = doubt(
        "unused-mapping",
        "The study maps a column, and the file was read without it.",
        "Remove the mapping, or the columns that were read in its place.",
    );
    COMMENTED_ROWS = doubt(
        "commented-rows",
        "Rows that look like data start with a comment mark, and are left out.",
        "Take the mark away, or delete the rows.",
    );
    STRAY_ROWS = doubt(
        "stray-rows",
        "Rows that look like data stand above the headings, as after sorting a whole sheet, or inside a quoted cell. They are left out.",
        "Move the headings to the top, or remove the stray quotation mark.",
    );
    SPLIT_NUMBER = doubt(
        "split-number",
        "A thousands separator may have split a number over two cells, or been read as a decimal point.",
        "Write numbers with no separator, and give every row a cell for each heading.",
    );
    UNENDED_FILE = doubt(
        "unended-file",
        "A file stops in the middle of a line, as one that was cut short does.",
        "If the file is whole, end its last line with a line break.",
    );
}
