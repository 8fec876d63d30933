//! Finds the unread columns of a table of impacts that could bear on its risk.

use standoff_core::outcome::Warning;
use standoff_core::table::{Table, UnreadColumn};

/// Words in the heading of a column that says how the ellipse of impacts is slanted.
const SLANT: [&str; 12] = [
    "corr",
    "rho",
    "\u{3c1}",
    "pearson",
    "cov",
    "covariance",
    "rotation",
    "orientation",
    "slant",
    "tilt",
    "ellipse",
    "skew",
];

/// Headings that say the same when they stand alone. `impact_angle` does not.
const SLANT_ALONE: [&str; 4] = ["angle", "theta", "phi", "\u{3b8}"];

/// Words for the size of the spread, how likely an impact is, or what comes down.
const OTHER: [&str; 10] =
    ["sigma", "weight", "prob", "share", "fragment", "pieces", "casualty", "fail", "fuel", "oxidi"];

/// A doubt for each such column. Ask once the table has been read.
pub fn doubts(table: &Table) -> impl Iterator<Item = Warning> {
    let rows = table.row_count();
    table.unread_columns().filter_map(move |column| {
        let heading = column.heading();
        let is_zero = (0..rows).all(|row| column.number(row) == Some(0.0));
        if is_zero || !column.is_filled() {
            None
        } else if heading.mentions(&SLANT)
            || SLANT_ALONE.iter().any(|name| heading.is(name))
            || could_be_correlations(column, rows)
        {
            Some(column.doubt("may bear on the impacts: a slant is read only as `correlation`"))
        } else {
            heading.mentions(&OTHER).then(|| column.doubt("may bear on the impacts"))
        }
    })
}

/// Whether it holds fractions between -1 and 1 with no unit, whatever it is called.
fn could_be_correlations(column: UnreadColumn<'_>, rows: usize) -> bool {
    let mut filled = (0..rows).filter(|row| column.text(*row).is_some());
    column.heading().unit.is_none()
        && filled.all(|row| column.number(row).is_some_and(|value| value.abs() < 1.0))
}
