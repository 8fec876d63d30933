//! The files of a run of NASA's Meteoroid Engineering Model, MEM 3.
//!
//! The layouts of the densities and of the trajectory are those that public programs read.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;
use standoff_core::files::InputFile;
use standoff_core::units::{
    Angle, DEGREE, Density, Flux, GRAM, KM, KM_PER_SECOND, Length, Mass, PER_SQUARE_METRE_YEAR,
    Speed,
};
use standoff_core::{Problem, Result};

use super::directional::refuse_overlap;
use super::{comment, damaged, flux_row, numbers_in, numeric_rows, unfinished};
use crate::environment::SizeClass;
use crate::environment::cells::{Cell, CellSky, MAX_CELLS};
use crate::mission::Body;

/// Densities within this ratio are taken as their mean, which changes the risk by under 0.3 %.
const DENSITY_STEP: f64 = 1.25;

/// What `options.txt` says.
pub struct Options {
    pub limiting_mass: Mass,
    /// What the trajectory is centred on, and what the output's nadir points at, if it is one of the two.
    pub input_origin: Option<Body>,
    pub output_origin: Option<Body>,
    /// The side of a cell of `flux_avg.txt`.
    pub resolution: Angle,
}

impl Options {
    pub fn read(file: &InputFile) -> Result<Self> {
        const LINES: usize = 16;
        let text = file.text();
        let lines =
            (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.starts_with('#'));
        let mut lines: Vec<(usize, &str)> = lines.skip_while(|(_, line)| line.is_empty()).collect();
        while lines.pop_if(|(_, line)| line.is_empty()).is_some() {}
        if lines.len() < LINES {
            let cause = format!("expected {LINES} options, found {}", lines.len());
            return Err(damaged(file, lines.last().map_or(1, |(line, _)| *line), cause).into());
        }
        let word = |number: usize| {
            lines[number - 1].1.split_whitespace().next().unwrap_or_default().to_lowercase()
        };
        let value = |number: usize, range: std::ops::RangeInclusive<f64>, what: &str| {
            let value = word(number).parse().ok().filter(|value| range.contains(value));
            value.ok_or_else(|| damaged(file, lines[number - 1].0, format!("expected {what}")))
        };
        let limiting_mass =
            10_f64.powf(value(6, -6.0..=1.0, "log10 of the limiting mass in grams, from -6 to 1")?)
                * GRAM;
        if !word(11).starts_with("bo") {
            let problem =
                file.problem_on_line(lines[10].0, "the run's output is not in body-fixed axes");
            return Err(problem.help("run MEM with the output axes `bo`").into());
        }
        let body = |number: usize| match word(number).get(..2) {
            Some("ea") => Some(Body::Earth),
            Some("mo") => Some(Body::Moon),
            _ => None,
        };
        let resolution = value(12, 0.1..=90.0, "the angular resolution in degrees")? * DEGREE;
        Ok(Self { limiting_mass, input_origin: body(2), output_origin: body(10), resolution })
    }
}

/// The flux of one of the two populations, above the limiting mass.
pub struct Population {
    pub sky: Arc<CellSky>,
    pub on_sphere: Flux,
    /// Why the file may be cut short, or lack a part.
    pub incomplete_because: Option<String>,
}

impl Population {
    /// Reads a `flux_avg.txt` or an `igloo_avg.txt`. Azimuths are positive to port.
    pub fn read(file: &InputFile, options: &Options) -> Result<Self> {
        let text = file.text();
        let missing = |what: &str| damaged(file, 1, format!("the heading does not give {what}"));
        let stated = |words: &str| {
            comment(&text, words).and_then(|(_, line)| numbers_in(line).first().copied())
        };
        let count = stated("rows of flux data").ok_or_else(|| missing("its rows"))?;
        let columns = stated("columns of flux data").ok_or_else(|| missing("its columns"))?;
        let (heading_line, heading) =
            comment(&text, "THETA1").ok_or_else(|| missing("PHI1, THETA1 and the speeds"))?;
        let names: Vec<&str> = heading
            .trim_start_matches('#')
            .split_whitespace()
            .take_while(|word| word.parse::<f64>().is_err())
            .collect();
        let speeds =
            speed_ranges(&numbers_in(heading)).filter(|speeds| speeds.len() as f64 == columns);
        let speeds = speeds.ok_or_else(|| {
            damaged(file, heading_line, format!("expected {columns} speeds in even steps"))
        })?;
        let lines = (1..).zip(text.lines().map(str::trim));
        let lines: Vec<(usize, &str)> =
            lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).collect();
        let last_line = lines.last().map_or(heading_line, |(line, _)| *line);
        if lines.len() as f64 != count {
            return Err(damaged(
                file,
                last_line,
                format!("expected {count} rows, found {}", lines.len()),
            )
            .into());
        }
        if lines.len() * speeds.len() > MAX_CELLS {
            return Err(damaged(
                file,
                last_line,
                format!("a flux may have {MAX_CELLS} cells at most"),
            )
            .into());
        }
        // A whole grid tells its own resolution.
        let whole = (180.0 * 360.0 / count).sqrt();
        let step =
            if whole.fract() == 0.0 && count > 2.0 { whole * DEGREE } else { options.resolution };
        let place = |name: &str| names.iter().position(|own| *own == name);
        let edges = |row: &[f64], [low, high]: [&str; 2]| {
            let low = row[place(low)?] * DEGREE;
            Some([low, place(high).map_or(low + step, |high| row[high] * DEGREE)])
        };
        let rows: Vec<_> = lines
            .par_iter()
            .map(|(_, row)| flux_row(row, names.len() + speeds.len(), names.len()))
            .collect();
        let mut patches = Vec::new();
        let mut fluxes = Vec::new();
        for ((line, _), row) in lines.iter().zip(rows) {
            let row = row.map_err(|cause| damaged(file, *line, cause))?;
            let angles = edges(&row, ["THETA1", "THETA2"]).zip(edges(&row, ["PHI1", "PHI2"]));
            let (azimuth, elevation) = angles.ok_or_else(|| missing("PHI1 and THETA1"))?;
            let patch = Cell::checked(azimuth, elevation, speeds[speeds.len() - 1])
                .map_err(|cause| damaged(file, *line, cause))?;
            patches.push((*line, patch));
            let struck = speeds.iter().zip(&row[names.len()..]).filter(|(_, flux)| **flux > 0.0);
            fluxes.extend(struck.map(|(speed, flux)| (patch.with_speed(*speed), *flux)));
        }
        refuse_overlap(file, patches.into_iter())?;
        if fluxes.is_empty() {
            return Err(Problem::new(format!("{} has no flux in any cell", file.name()))
                .help("run MEM again")
                .into());
        }
        let on_sphere = fluxes.iter().map(|(_, flux)| flux).sum::<f64>() * PER_SQUARE_METRE_YEAR;
        let sky = CellSky::with_one_spectrum(format!("{} {step}", file.sha256()), fluxes).into();
        Ok(Self { sky, on_sphere, incomplete_because: unfinished(&text) })
    }
}

/// The ranges of speed whose `middles` are given in km/s, if those rise in even steps.
fn speed_ranges(middles: &[f64]) -> Option<Vec<[Speed; 2]>> {
    let first = *middles.first()?;
    let step = middles.get(1).map_or(2.0 * first, |second| second - first);
    let is_even = middles.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 1e-3 * step);
    let range = |middle: &f64| {
        [(middle - step / 2.0).max(0.0), middle + step / 2.0].map(|edge| edge * KM_PER_SECOND)
    };
    (is_even && first > 0.0 && step > 0.0).then(|| middles.iter().map(range).collect())
}

/// The classes of a `hidensity.txt` or a `lodensity.txt`, whose rows are two densities in kg/m^3 and a share.
pub fn read_densities(file: &InputFile) -> Result<Vec<SizeClass>> {
    let rows = numeric_rows(file, &file.text(), Some(3))?;
    let total: f64 = rows.iter().map(|(_, row)| row[2]).sum();
    if (total - 1.0).abs() > 0.01 {
        return Err(damaged(
            file,
            rows[rows.len() - 1].0,
            format!("the shares add up to {total:.3}, not 1"),
        )
        .into());
    }
    let mut bins = Vec::new();
    for (line, row) in rows.iter().filter(|(_, row)| row[2] > 0.0) {
        let middle = row[0].midpoint(row[1]);
        if row[0] > row[1] || !(25.0..=25_000.0).contains(&middle) {
            return Err(damaged(file, *line, "these are not two rising densities in kg/m^3").into());
        }
        bins.push((middle, row[2] / total));
    }
    bins.sort_by(|a, b| a.0.total_cmp(&b.0));
    // The steps are counted from 4 g/cm^3, so that no class has particles on both sides of what is dense.
    let step = |density: f64| (density / 4000.0).log(DENSITY_STEP).ceil();
    let class = |alike: &[(f64, f64)]| {
        let share: f64 = alike.iter().map(|(_, share)| share).sum();
        let mean = alike.iter().map(|(density, share)| density * share).sum::<f64>() / share;
        SizeClass { share, ..SizeClass::of(Density::from_si(mean)) }
    };
    Ok(bins.chunk_by(|a, b| step(a.0) == step(b.0)).map(class).collect())
}

/// The least and the greatest distance from the origin in an `input.txt`, whose rows are a date, a
/// position in km and a velocity.
pub fn read_distances(file: &InputFile) -> Option<[Length; 2]> {
    let distance = |line: &str| {
        flux_row(line, 7, 7).ok().map(|row| [DVec3::from_slice(&row[1..]).length() * KM; 2])
    };
    file.text().lines().filter_map(distance).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}
