//! The "finite segment" view of a cylinder, as in the ISS propulsion module study.

use std::f64::consts::TAU;

use glam::DMat3;
use standoff_core::outcome::{Axis, Grid, Map, Plane, ResultTable, Spacing};
use standoff_core::units::{Area, Length};
use standoff_core::{Result, row};

use super::views::per_area_axis;
use crate::mesh::shapes::STRIPS;
use crate::part::Part;
use crate::risk::{Assessment, Case, Survival, Tally};

/// The most cylinders that get a picture.
const MAX_PICTURES: usize = 4;

const ROWS: usize = 96;

/// The first few cylinders, each with the tallies of its ends and strips.
fn cylinders<'a>(
    case: &'a Case,
    assessment: &'a Assessment,
) -> impl Iterator<Item = (&'a Part, DMat3, &'a [[Tally; 2]])> {
    let parts = case.spacecraft.parts.iter().zip(&assessment.surfaces);
    parts
        .filter_map(|(part, tallies)| Some((part, part.cylinder?, &tallies[..])))
        .take(MAX_PICTURES)
}

/// An end by its name, and a strip by its angle in whole degrees.
pub fn segment_name(part: &Part, surface: usize) -> String {
    match surface.checked_sub(2) {
        Some(strip) => format!("{}.{}", part.name, (360 * strip + STRIPS / 2) / STRIPS),
        None => format!("{}.{}", part.name, part.surfaces[surface].label.object),
    }
}

pub fn table(case: &Case, assessment: &Assessment) -> Option<ResultTable> {
    let title = "Risk by segment of one cylinder; a strip is named by its degrees from +y";
    let mut table = ResultTable::new("segments", title)
        .text("name")
        .quantity::<Area>("area", "m^2")
        .number("pnp")
        .number("debris")
        .number("meteoroids");
    for (part, _, tallies) in cylinders(case, assessment) {
        for (at, (surface, [debris, meteoroids])) in part.surfaces.iter().zip(tallies).enumerate() {
            let name = segment_name(part, at);
            let chance = Survival::of(debris.expected + meteoroids.expected, 0).chance();
            table.push(row![name, surface.area, chance, debris.expected, meteoroids.expected]);
        }
    }
    (!table.rows.is_empty()).then_some(table)
}

/// `method` goes into each map's name and title.
pub fn maps(case: &Case, assessment: &Assessment, method: &str) -> Result<Vec<Map>> {
    let map = |(part, stretch, tallies): (&Part, DMat3, &[[Tally; 2]])| {
        let per_area = |at: usize| {
            Tally::sum(&tallies[at]).expected / part.surfaces[at].area.map_or(f64::NAN, Area::si)
        };
        let values: Vec<f64> = (0..tallies.len()).map(per_area).collect();
        let name = format!("{}.{method}", part.name);
        let title = format!("{} by {method}: front, side and back", part.name);
        let [x, y] = ["views side by side", "height"].map(|label| Axis::new::<Length>(label, "m"));
        let mut map = Map::new(name, title, Plane::Drawing, [x, y, per_area_axis()]);
        map.grids.push(picture(stretch.x_axis.length(), stretch.y_axis.length(), &values)?);
        Ok(map)
    };
    cylinders(case, assessment).map(map).collect()
}

/// The front end, the wall and the back end. A strip shows the worse of port and starboard.
fn picture(length: f64, diameter: f64, values: &[f64]) -> Result<Grid> {
    let radius = diameter / 2.0;
    let gap = diameter / 8.0;
    let centre = length / 2.0 + gap + radius;
    let value = |x: Length, z: Length| {
        let x = x.si();
        let z = z.si();
        if x.abs() <= length / 2.0 && z.abs() <= radius {
            let strip = ((z / radius).asin() / TAU * STRIPS as f64).round() as isize;
            let at = |strip: isize| values[2 + strip.rem_euclid(STRIPS as isize) as usize];
            return at(strip).max(at(STRIPS as isize / 2 - strip));
        }
        if (x.abs() - centre).hypot(z) <= radius { values[usize::from(x > 0.0)] } else { f64::NAN }
    };
    let columns = (2.0 * (centre + radius) / diameter * ROWS as f64).min(1024.0) as usize;
    let span =
        |reach: f64, count| Spacing::new(Length::from_si(-reach), Length::from_si(reach), count);
    Grid::sample(span(centre + radius, columns), span(radius * 0.999, ROWS), value)
}
