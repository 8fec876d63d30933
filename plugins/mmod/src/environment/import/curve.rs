//! A cumulative flux known at some sizes.

use standoff_core::files::InputFile;
use standoff_core::numerics::interpolate;
use standoff_core::table::{Column, Mapping, Table, UnreadColumn};
use standoff_core::units::{Flux, Length, METRE, Mass, Measure, Unit};
use standoff_core::{All, Problem, Result};

pub const DIAMETER: Column<Length> =
    Column::new("diameter", "Diameter of a particle").aliases(&["size"]).positive();
pub const MASS: Column<Mass> =
    Column::new("mass", "Mass of a particle, in place of its diameter").positive();
pub const FLUX: Column<Flux> =
    Column::new("flux", "Impacts at or above that size, per area and time")
        .aliases(&["cumulative flux"])
        .not_negative();

/// What a curve's sizes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abscissa {
    Diameter,
    Mass,
}

/// One row of a file: its line, a size in SI and the flux at or above it.
pub type Reading = (usize, f64, Flux);

#[derive(Debug)]
pub struct Curve {
    pub abscissa: Abscissa,
    /// Logarithms of size and flux, in SI.
    points: Vec<(f64, f64)>,
    /// The slope below the smallest size.
    first_slope: f64,
}

impl Curve {
    pub fn new(file: &InputFile, abscissa: Abscissa, mut rows: Vec<Reading>) -> Result<Self> {
        rows.sort_by(|a, b| a.1.total_cmp(&b.1));
        for pair in rows.windows(2) {
            let (_, smaller, more) = pair[0];
            let (line, size, flux) = pair[1];
            if size.ln() <= smaller.ln() {
                let problem = file.problem_on_line(line, "this size is given twice");
                return Err(problem.help("keep one row for each size").into());
            }
            if flux > more {
                let problem = file.problem_on_line(line, "the flux rises with size");
                return Err(problem.help("give the cumulative flux: at or above each size").into());
            }
        }
        // A zero says only that the source's sample ran out, so the curve ends before it.
        let known = rows.iter().filter(|(_, size, flux)| *size > 0.0 && *flux > Flux::ZERO);
        let points: Vec<_> = known.map(|(_, size, flux)| (size.ln(), flux.si().ln())).collect();
        let [first, second, ..] = points[..] else {
            let message = format!("{} has fewer than two sizes with any flux", file.name());
            return Err(Problem::new(message).help("a spectrum needs two or more").into());
        };
        // One step of a fine table is noise, so the slope is taken over a doubling of diameter.
        let dimension = if abscissa == Abscissa::Mass { 3.0 } else { 1.0 };
        let doubled =
            (first.0 + dimension * 2_f64.ln()).clamp(second.0, points[points.len() - 1].0);
        let first_slope = (interpolate(&points, doubled) - first.1) / (doubled - first.0);
        Ok(Self { abscissa, points, first_slope })
    }

    /// The smallest and largest size, widened by what rounding may do to a size on the edge.
    pub fn range(&self) -> [f64; 2] {
        [(self.points[0].0 - 1e-9).exp(), (self.points[self.points.len() - 1].0 + 1e-9).exp()]
    }

    /// For a curve by diameter that counts nothing above `largest`: the same with as many objects in
    /// each decade from there to 10 m as in its last. Real populations thin out with size, so that is
    /// an upper bound. Nothing if it leaves none out.
    pub fn continued_above(&self, largest: Length) -> Option<Self> {
        const LARGEST_OBJECT: Length = METRE.times(10.0);
        // The last few classes are noisy, so the count is taken from a halving of diameter below them.
        let top = largest.si().min(self.range()[1]);
        let from = (top / 2.0).max(self.range()[0]);
        let per_log = self.at(from).si() / (largest.si() / from).ln();
        let missing = per_log * (LARGEST_OBJECT / largest).ln();
        let add = |(size, flux): &(f64, f64)| (*size, (flux.exp() + missing).ln());
        (missing > 0.0).then(|| Self { points: self.points.iter().map(add).collect(), ..*self })
    }

    /// The sum of `curves` by diameter, each of which counts only the objects up to where the next begins.
    pub fn joined(curves: &[&Self]) -> Self {
        let mut points: Vec<(f64, f64)> = Vec::new();
        for (at, curve) in curves.iter().enumerate() {
            let larger: f64 = curves[at + 1..].iter().map(|later| later.points[0].1.exp()).sum();
            let end = curves.get(at + 1).map_or(f64::INFINITY, |next| next.points[0].0 - 1e-9);
            let own = curve.points.iter().filter(|(size, _)| *size < end);
            points.extend(own.map(|(size, flux)| (*size, (flux.exp() + larger).ln())));
        }
        Self { points, ..*curves[0] }
    }

    /// Below the range the first slope is continued. Above it the last flux is kept, which is an
    /// upper bound.
    pub fn at(&self, size: f64) -> Flux {
        let short = (size.ln() - self.points[0].0).min(0.0);
        Flux::from_si((interpolate(&self.points, size.ln()) + self.first_slope * short).exp())
    }
}

/// Whether a column that was not read may hold the flux of more particles, as of another density.
pub fn may_be_flux(column: UnreadColumn) -> bool {
    let heading = column.heading();
    let unit = heading.unit.as_deref().and_then(|unit| unit.parse::<Unit>().ok());
    let is_flux =
        heading.mentions(&["flux"]) || unit.is_some_and(|unit| unit.dimension() == Flux::DIMENSION);
    let is_error = heading.mentions(&["sigma", "error", "uncertain", "lower", "upper", "std"]);
    (is_flux && !is_error || heading.mentions(&["density"])) && column.is_filled()
}

pub fn from_table(table: &Table, mapping: &Mapping) -> Result<Curve> {
    if table.row_count() > super::MAX_ROWS {
        let message = format!("a flux file may have {} rows at most", super::MAX_ROWS);
        return Err(table.heading_problem(message).into());
    }
    let is_preferred = mapping.renames("mass") && !mapping.renames("diameter");
    let (abscissa, sizes) = if is_preferred || (table.has(&MASS) && !table.has(&DIAMETER)) {
        (Abscissa::Mass, table.column(&MASS).map(|all| in_si(all, Mass::si)))
    } else {
        (Abscissa::Diameter, table.column(&DIAMETER).map(|all| in_si(all, Length::si)))
    };
    let (sizes, fluxes) = (sizes, table.column(&FLUX)).all()?;
    let rows = (0..table.row_count()).map(|row| (table.line(row), sizes[row], fluxes[row]));
    Curve::new(table.file(), abscissa, rows.collect())
}

fn in_si<T>(values: Vec<T>, si: fn(T) -> f64) -> Vec<f64> {
    values.into_iter().map(si).collect()
}
