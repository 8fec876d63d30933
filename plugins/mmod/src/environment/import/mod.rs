//! Imports fluxes from the output of other programs: MASTER, MEM 3, and tables such as ORDEM's.

mod cube;
mod curve;
mod master;

pub use cube::Cube;
pub use curve::{Abscissa, COLUMNS, Curve, from_table, may_be_flux};
pub use master::{Master, Orbit};
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

/// The most rows of a flux file.
const MAX_ROWS: usize = 100_000;

/// A line of numbers that a program wrote, with its line number.
type Row = (usize, Vec<f64>);

/// The lines of `text` that are not comments. Each must hold `width` numbers, none negative.
fn numeric_rows(file: &InputFile, text: &str, width: Option<usize>) -> Result<Vec<Row>> {
    let mut rows: Vec<Row> = Vec::new();
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        let number = |word: &str| {
            word.parse().ok().filter(|value: &f64| (0.0..1e30).contains(value)).ok_or_else(|| {
                let problem =
                    file.problem_on_line(line, format!("`{word}` is not a size or a flux"));
                problem.help("give the file as the program wrote it")
            })
        };
        let numbers: Vec<f64> = content.split_whitespace().map(number).collect::<Result<_, _>>()?;
        let found = numbers.len();
        let wanted = width.or(rows.first().map(|row| row.1.len()));
        if let Some(wanted) = wanted.filter(|wanted| *wanted != found) {
            let message = format!("expected {wanted} numbers, found {found}");
            return Err(file.problem_on_line(line, message).help("is the file cut short?").into());
        }
        if rows.len() == MAX_ROWS {
            let message = format!("a flux file may have {MAX_ROWS} rows at most");
            return Err(file.problem_on_line(line, message).into());
        }
        rows.push((line, numbers));
    }
    if rows.is_empty() {
        Err(Problem::new(format!("{} holds no fluxes", file.name())).into())
    } else {
        Ok(rows)
    }
}

/// The first comment line that has `words` in it, with its number.
fn comment<'a>(text: &'a str, words: &str) -> Option<(usize, &'a str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| line.starts_with('#')).find(|(_, line)| line.contains(words))
}

/// The numbers among the words of a comment.
fn numbers_in(line: &str) -> Vec<f64> {
    let words = line.split(|c: char| c.is_whitespace() || matches!(c, ',' | '#'));
    words.filter_map(|word| word.parse().ok()).filter(|value: &f64| value.is_finite()).collect()
}
