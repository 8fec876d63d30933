//! The fractal method of the ISS propulsion module study: power laws in place of the ballistic
//! limit, the flux and the speeds, and their product integrated in closed form.
//!
//! It can be several times too low, so it is always computed beside the integral and never gives
//! a GO.

pub mod closed_form;

mod fitting;
mod report;

use glam::{DMat3, DVec3};
pub use report::METRICS;
use standoff_core::schema::Declaration;
use standoff_core::text::some_of;
use standoff_core::units::{KM_PER_SECOND, Speed};
use standoff_core::{Context, Inputs, Param, Result, choice, declare};

use crate::environment::{Population, Sky, Spreadsheet, Threat, nasa91};
use crate::geometry::{Phase, Pointing};
use crate::mesh::shapes::cylinder_normal;
use crate::part::{ExposedAs, Part};
use crate::report::segments::segment_name;
use crate::risk::{Assessment, Case, Tally};
use fitting::Fits;

choice! {
    /// How the risk is summed.
    pub enum Method {
        /// Over surface, direction and speed.
        Integral = "integral",
        /// In closed form from power-law fits, for effective areas and cylinders. It is shown
        /// beside the integral, and never gives a GO.
        Fractal = "fractal",
    }
}

const METHOD: Param<Method> = Param::new("method", "How the risk is summed").default("integral");
const SEGMENTS: Param<u32> =
    Param::new("segments", "The most pieces in each power law of the fractal method")
        .at_least("1")
        .at_most("64")
        .default("1");

pub fn parameters() -> Vec<Declaration> {
    declare![METHOD, SEGMENTS]
}

#[derive(Clone, Copy, Debug)]
pub struct Fractal {
    segments: usize,
    /// From the body's axes to the flight axes.
    attitude: DMat3,
}

/// A result by the fractal method.
pub struct Estimate {
    pub assessment: Assessment,
    /// Each with the part or segment and the threat that it is for.
    fits: Vec<(String, Fits)>,
}

impl Fractal {
    /// Nothing if the study wants the integral.
    pub fn read(
        inputs: &Inputs,
        Case { spacecraft, populations, .. }: &Case,
    ) -> Result<Option<Self>> {
        if inputs.get(&METHOD)? == Method::Integral {
            return Ok(None);
        }
        let refuse = |why: String| inputs.problem(&METHOD, why).help("use \"integral\"").into();
        let others = spacecraft.parts.iter().filter(|p| p.has_geometry() && p.cylinder.is_none());
        let others: Vec<&str> = others.map(|part| part.name.as_str()).collect();
        if !others.is_empty() {
            let others = some_of(&others);
            return Err(refuse(format!("it takes effective areas and cylinders, not {others}")));
        }
        if populations.iter().any(|own| matches!(own.sky, Sky::Cells(_)))
            || spacecraft.parts.iter().any(|part| part.is_internal)
        {
            return Err(refuse(
                "it takes neither a flux by direction nor an internal part".to_owned(),
            ));
        }
        let attitude = match spacecraft.geometry.as_ref().map(|own| &own.attitude.phases[..]) {
            None => Some(DMat3::IDENTITY),
            Some([Phase { pointing: Pointing::Fixed(rotation), .. }]) => Some(*rotation),
            Some(_) => None,
        };
        let attitude = attitude.ok_or_else(|| refuse("it needs one fixed attitude".to_owned()))?;
        Ok(Some(Self { segments: inputs.get(&SEGMENTS)? as usize, attitude }))
    }

    pub fn estimate(
        self,
        case: &Case,
        integral: &Assessment,
        context: &Context,
    ) -> Result<Estimate> {
        let mut estimate = Estimate { assessment: integral.clone(), fits: Vec::new() };
        for (part, tallies) in case.spacecraft.parts.iter().zip(&mut estimate.assessment.surfaces) {
            let mut expected = vec![[0.0; 2]; part.surfaces.len()];
            for population in &case.populations {
                let fitted = self.part(case, part, population, &mut estimate.fits, context)?;
                for (sums, more) in expected.iter_mut().zip(fitted) {
                    sums[population.threat as usize] += more;
                }
            }
            for (tally, expected) in tallies.iter_mut().flatten().zip(expected.concat()) {
                // Only the total is the method's own; its course in time is the integral's.
                let ratio = if tally.expected > 0.0 { expected / tally.expected } else { 0.0 };
                *tally = Tally { expected, variance: 0.0, bias: 0.0, ..tally.times(ratio) };
            }
        }
        Ok(estimate)
    }

    /// The penetrations of each surface of `part`.
    fn part(
        self,
        case: &Case,
        part: &Part,
        population: &Population,
        all_fits: &mut Vec<(String, Fits)>,
        context: &Context,
    ) -> Result<Vec<f64>> {
        let threat = population.threat;
        let sheet = population.sky.spreadsheet();
        let mut expected = Vec::new();
        // Where direction plays no part, surfaces behind one shield share a fit.
        let mut shared: Option<(usize, f64)> = None;
        for (at, surface) in part.surfaces.iter().enumerate() {
            let mut fit = |name: String, sheet: &Spreadsheet| -> Result<f64> {
                context.checkpoint()?;
                let limit = case.limit(part, surface, case.degradation);
                let (fluence, fits) =
                    fitting::fluence(population, sheet, limit, case.duration, self.segments)?;
                all_fits.extend(fits.map(|fits| (name, fits)));
                Ok(fluence)
            };
            let named = |name: &str| format!("{name}.{}", threat.name());
            let fluence = match (part.cylinder, &population.sky, shared) {
                (Some(stretch), Sky::Horizontal(_), _) => {
                    let normal = (self.attitude * stretch * cylinder_normal(at)).normalize();
                    let mut sum = 0.0;
                    for (side, sheet) in facing(&sheet, normal) {
                        sum += fit(named(&format!("{}{side}", segment_name(part, at))), &sheet)?;
                    }
                    sum
                }
                (_, _, Some((shield, fluence))) if shield == surface.shield => fluence,
                (_, _, None) => fit(named(&part.name), &sheet)?,
                _ => fit(named(&segment_name(part, at)), &sheet)?,
            };
            shared = Some((surface.shield, fluence));
            let area = match surface.exposure {
                ExposedAs::Effective(areas) => Some(areas[threat as usize]),
                ExposedAs::Region(_) => surface.area,
            };
            expected.extend(area.map(|area| area.si() * fluence));
        }
        Ok(expected)
    }
}

/// The debris that strikes a flat segment from port and from starboard, given the spreadsheet of
/// an effective area. A segment that faces both alike has one.
fn facing(whole: &Spreadsheet, normal: DVec3) -> Vec<(&'static str, Spreadsheet)> {
    let from = |side: f64, both: f64| {
        let strikes = whole.impacts.iter().zip(&whole.weights).map(|((speed, _), weight)| {
            let ahead = *speed / nasa91::HEAD_ON;
            let cosine = normal.x * ahead + normal.y * side * (1.0 - ahead * ahead).sqrt();
            ((*speed, cosine), both * 2.0 * weight * cosine)
        });
        let (impacts, weights): (Vec<_>, Vec<_>) =
            strikes.filter(|((_, cosine), weight)| *cosine > 1e-9 && *weight > 0.0).unzip();
        let step: Speed = 0.25 * KM_PER_SECOND;
        let span = [impacts.first()?.0 - step, impacts.last()?.0];
        let factor = weights.iter().sum();
        Some(Spreadsheet { factor, ..Spreadsheet::new(impacts, &weights, span) })
    };
    let sides = if normal.y.abs() < 1e-9 {
        vec![("", from(1.0, 2.0))]
    } else {
        vec![(".port", from(1.0, 1.0)), (".starboard", from(-1.0, 1.0))]
    };
    sides.into_iter().filter_map(|(name, sheet)| Some((name, sheet?))).collect()
}

/// The fractal result over the integral, less one, if there is any risk.
fn relative_error(threat: Threat, fractal: &[Tally; 2], integral: &[Tally; 2]) -> Option<f64> {
    let [fractal, integral] = [fractal, integral].map(|both| both[threat as usize].expected);
    (integral > 0.0).then(|| fractal / integral - 1.0)
}
