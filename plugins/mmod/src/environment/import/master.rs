//! The cumulative diameter spectrum of ESA's MASTER: a `_c.dia` file.
//!
//! Its headings have spaces in them and differ between versions, so columns are counted from the
//! end, where the sums are.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::units::{DEGREE, KM, Length, METRE, PER_SQUARE_METRE_YEAR};
use standoff_core::{Problem, Result};

use super::{Abscissa, Curve, Orbit, Run, comment, numbers_in, numeric_rows};
use crate::environment::Threat;

pub struct Master {
    /// Per area of a sphere's cross-section.
    pub curve: Arc<Curve>,
    pub run: Run,
    /// The run counts nothing smaller, and nothing larger.
    pub smallest: Length,
    pub largest: Length,
}

impl Master {
    pub fn read(file: &InputFile, threat: Threat) -> Result<Self> {
        let text = file.text();
        let expect = |label: &str, wanted: &str, fix: &str| match comment(&text, label) {
            Some((_, line)) if line.contains(wanted) => Ok(line),
            Some((at, _)) => {
                Err(file.problem_on_line(at, format!("expected `{wanted}`")).help(fix))
            }
            None => Err(Problem::new(format!("{} has no `{label}` line", file.name()))
                .help("give a MASTER `_c.dia` file with its heading")),
        };
        expect("Spectrum:", "cumulative", "give the `_c.dia` file of the run")?;
        expect("x Data:", "Diameter [m]", "give the `_c.dia` file of the run")?;
        expect("y Data:", "[1/m^2/yr]", "run MASTER for a flux, not a spatial density")?;
        let target = expect(" target", "sphere", "run MASTER with a sphere as its target")?;
        let headings = expect("  Diameter  ", "Total", "give the file as MASTER wrote it")
            .or_else(|_| expect("Total", "Diameter", "give the file as MASTER wrote it"))?;

        let rows = numeric_rows(file, &text, None)?;
        let classes = comment(&text, "Discretisation:").map(|(_, line)| numbers_in(line));
        if let Some(&[classes, ..]) = classes.as_deref()
            && classes != rows.len() as f64
        {
            let message = format!("expected {classes} rows, found {}", rows.len());
            let last = rows[rows.len() - 1].0;
            return Err(file.problem_on_line(last, message).help("is the file cut short?").into());
        }
        let columns = columns_from_end(headings, threat);
        if columns.is_empty() || columns.iter().any(|back| back + 2 > rows[0].1.len()) {
            let message = format!("{} has no column for {}", file.name(), threat.name());
            return Err(Problem::new(message).help("give the file as MASTER wrote it").into());
        }
        let readings = rows.iter().map(|(line, row)| {
            let flux: f64 = columns.iter().map(|back| row[row.len() - 1 - back]).sum();
            (*line, row[0], flux * PER_SQUARE_METRE_YEAR)
        });
        let curve = Curve::new(file, Abscissa::Diameter, readings.collect())
            .map_err(|all| all.map(|problem| problem.within(threat.name())))?;
        let orbit = match numbers_in(target)[..] {
            [axis, eccentricity, inclination, ..] => {
                Some(Orbit::of_earth(axis * KM, eccentricity, Some(inclination * DEGREE)))
            }
            _ => None,
        };
        // The threshold and the last class each end the count, and either line may be missing.
        let threshold = comment(&text, "upper diameter threshold")
            .and_then(|(_, line)| numbers_in(line).first().copied());
        let last_class = classes.and_then(|numbers| numbers.get(2).copied());
        let last_row = || rows.iter().map(|(_, row)| row[0]).fold(0.0, f64::max);
        let largest =
            threshold.into_iter().chain(last_class).reduce(f64::min).unwrap_or_else(last_row)
                * METRE;
        let lower = comment(&text, "lower diameter threshold")
            .and_then(|(_, line)| numbers_in(line).first().copied());
        let smallest = lower.unwrap_or(curve.range()[0]) * METRE;
        // As in `simulation between 2026/01/31.99 and 2027/01/31.99`.
        let dates = comment(&text, "simulation between")
            .map(|(_, line)| numbers_in(&line.replace('/', " ")));
        let years = match dates.as_deref() {
            Some(&[year, month, _, last_year, last_month, _]) => {
                Some([year + (month - 1.0) / 12.0, last_year + last_month / 12.0])
            }
            _ => None,
        };
        Ok(Self { curve: Arc::new(curve), run: Run { orbit, years }, smallest, largest })
    }
}

/// The columns to add up for `threat`, the last being 0.
fn columns_from_end(headings: &str, threat: Threat) -> Vec<usize> {
    const SUMS: [&str; 5] = ["Human-made", "Man-made", "Meteoroids", "Streams", "Total"];
    let wanted = match threat {
        Threat::Debris => &SUMS[..2],
        Threat::Meteoroids => &SUMS[2..4],
    };
    let sums = headings.split_whitespace().rev().take_while(|word| SUMS.contains(word));
    sums.enumerate().filter(|(_, word)| wanted.contains(word)).map(|(back, _)| back).collect()
}
