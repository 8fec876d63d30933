//! Imports fluxes from the output of other programs: ORDEM, MEM 3, MASTER, and tables.

pub mod cell_table;
mod cube;
mod curve;
mod directional;
mod master;
pub mod mem;
pub mod ordem;
mod run;
pub mod stenvi;

pub use cube::Cube;
pub use curve::{Abscissa, Curve, from_table, may_be_flux};
pub use directional::Directional;
pub use master::Master;
pub use run::{Orbit, Run};
use standoff_core::files::InputFile;
use standoff_core::table::ColumnSpec;
use standoff_core::{Problem, Result};

use crate::fortran;

/// The columns of a table of fluxes, by size alone or by cell.
pub const COLUMNS: &[ColumnSpec] = {
    use cell_table::{AZIMUTH, DENSITY, ELEVATION, SPEED};
    &[
        curve::DIAMETER.spec(),
        curve::MASS.spec(),
        curve::FLUX.spec(),
        AZIMUTH[0].spec(),
        AZIMUTH[1].spec(),
        ELEVATION[0].spec(),
        ELEVATION[1].spec(),
        SPEED[0].spec(),
        SPEED[1].spec(),
        DENSITY.spec(),
    ]
};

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

/// The `count` numbers of a line, of which those from `first_flux` on are fluxes; or what is wrong.
fn flux_row(content: &str, count: usize, first_flux: usize) -> Result<Vec<f64>, String> {
    let mut numbers = Vec::with_capacity(count);
    for word in content.split_ascii_whitespace() {
        let least = if numbers.len() < first_flux { -1e30 } else { 0.0 };
        let number = fortran::real(word).filter(|number| (least..1e30).contains(number));
        numbers.push(number.ok_or_else(|| format!("`{word:.30}` is not an edge or a flux"))?);
    }
    let found = numbers.len();
    if found == count {
        Ok(numbers)
    } else {
        Err(format!("expected {count} numbers, found {found}"))
    }
}

/// A fault on a `line` of a file that a program wrote.
fn damaged(file: &InputFile, line: usize, cause: impl Into<String>) -> Problem {
    file.problem_on_line(line, cause)
        .help("give the file as the program wrote it; is it cut short?")
}

/// Why `text` may have been cut within its last number, if it may.
fn unfinished(text: &str) -> Option<String> {
    text.ends_with(|last: char| last.is_ascii_digit() || last == '.')
        .then(|| "its last line has no end".to_owned())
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
