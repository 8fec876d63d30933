//! The fractal result beside the integral, and its fits.

use standoff_core::outcome::{Axis, Chart, Mark, MetricSpec, ResultTable};
use standoff_core::units::{CM, Fluence, KM_PER_SECOND, Length, Probability, Speed};
use standoff_core::{Outcome, Result, row};

use super::fitting::Fit;
use super::{Estimate, relative_error};
use crate::report::metrics::{counted, totals};
use crate::report::segments;
use crate::risk::{Assessment, Case, Survival};

const INTEGRAL_PNP: MetricSpec = MetricSpec::new::<Probability>(
    "integral_pnp",
    "With the fractal method: `pnp` by the integral",
)
.labelled("PNP by the integral");
const INTEGRAL: [MetricSpec; 2] = [
    MetricSpec::new::<f64>("integral_debris", "The integral's `penetrations_debris`")
        .labelled("Penetrations by debris, by the integral"),
    MetricSpec::new::<f64>("integral_meteoroids", "The integral's `penetrations_meteoroids`")
        .labelled("Penetrations by meteoroids, by the integral"),
];
const ERROR: [MetricSpec; 2] = [
    MetricSpec::new::<f64>("fractal_error_debris", "The fractal method's error in those by debris")
        .labelled("Error of the fractal method for debris")
        .shown_in("%"),
    MetricSpec::new::<f64>("fractal_error_meteoroids", "And in those by meteoroids")
        .labelled("Error of the fractal method for meteoroids")
        .shown_in("%"),
];
pub const METRICS: &[MetricSpec] = &[INTEGRAL_PNP, INTEGRAL[0], INTEGRAL[1], ERROR[0], ERROR[1]];

impl Estimate {
    pub fn add_comparison(&self, outcome: &mut Outcome, case: &Case, integral: &Assessment) {
        let by_part = integral.by_part();
        let chances = case
            .spacecraft
            .parts
            .iter()
            .zip(&by_part)
            .flat_map(|(part, tallies)| tallies.iter().map(|tally| part.survival(tally)));
        outcome.add(&INTEGRAL_PNP, chances.product::<Survival>().chance());
        let fractal = totals(case, &self.assessment.by_part());
        let integral = totals(case, &by_part);
        let mut verdicts = String::new();
        for threat in case.threats() {
            let at = threat as usize;
            outcome.metrics.push(counted(&INTEGRAL[at], &integral[at]));
            if let Some(error) = relative_error(threat, &fractal, &integral) {
                outcome.add(&ERROR[at], error);
                verdicts += &format!("; {} {:+.0} %", threat.name(), 100.0 * error);
            }
        }
        outcome.warnings.insert(
            0,
            crate::codes::risk::FRACTAL
                .warning(format!("the fractal method only approximates{verdicts}")),
        );
        outcome.assume("Fits are in km/s, cm, degrees + 1, and impacts per m^2 in the mission.");
        outcome
            .assume("Risk by speed, angle and direction, views and milestones are the integral's.");
        if case.spacecraft.geometry.is_some() {
            outcome.assume(
                "The fractal method ignores shadows, and takes a cylinder's surface as its \
                 effective area for meteoroids.",
            );
        }
    }

    pub fn add_details(
        &self,
        outcome: &mut Outcome,
        case: &Case,
        integral: &Assessment,
    ) -> Result<()> {
        outcome.tables.splice(0..0, [self.comparison(case, integral), self.fits_table()]);
        let charted = case
            .threats()
            .filter_map(|threat| self.fits.iter().find(|(name, _)| name.ends_with(threat.name())));
        outcome.charts.splice(0..0, charted.flat_map(|(name, fits)| charts(name, fits)));
        outcome.maps.splice(0..0, segments::maps(case, &self.assessment, "fractals")?);
        Ok(())
    }

    fn comparison(&self, case: &Case, integral: &Assessment) -> ResultTable {
        let mut table = ResultTable::new("comparison", "Expected penetrations by both methods")
            .text("name")
            .number("fractal")
            .number("integral")
            .quantity::<f64>("error", "%");
        let both = self.assessment.by_part().into_iter().zip(integral.by_part());
        for (part, (fractal, integral)) in case.spacecraft.parts.iter().zip(both) {
            for threat in case.threats() {
                let [ours, right] = [&fractal, &integral]
                    .map(|tallies| tallies[threat as usize].expected * f64::from(part.count));
                let name = format!("{}.{}", part.name, threat.name());
                table.push(row![name, ours, right, relative_error(threat, &fractal, &integral)]);
            }
        }
        table
    }

    /// A piecewise law has a further row for each piece after the first.
    fn fits_table(&self) -> ResultTable {
        let mut table = ResultTable::new("fits", "Power laws, in km/s, cm and 1/m^2")
            .text("name")
            .number("coefficient")
            .number("exponent")
            .number("correlation")
            .number("p_value")
            .number("angle_exponent")
            .number("from");
        for (name, fits) in &self.fits {
            for (what, Fit { pieces, quality, .. }) in ["limit", "flux", "speed"].iter().zip(fits) {
                for (at, (from, law)) in pieces.iter().enumerate() {
                    let piece = if at == 0 { String::new() } else { format!(".{}", at + 1) };
                    table.push(row![
                        format!("{name}.{what}{piece}"),
                        law.coefficient(),
                        law.exponents[0].value(),
                        quality.correlation,
                        quality.p_value,
                        law.exponents.get(1).map(|exponent| exponent.value()),
                        *from,
                    ]);
                }
            }
        }
        table
    }
}

fn charts(name: &str, [limit, flux, speed]: &[Fit; 3]) -> [Chart; 3] {
    let speeds = || (Axis::new::<Speed>("speed", "km/s"), KM_PER_SECOND.si());
    let sizes = || (Axis::new::<Length>("critical diameter", "cm"), CM.si());
    let chart = |what: &str, fit: &Fit, (x, x_unit): (Axis, f64), (y, y_unit): (Axis, f64)| {
        let mut points = fit.points.clone();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let series = |of: usize| points.iter().map(move |p| (p[0] * x_unit, p[of] * y_unit));
        Chart::new(format!("{name}.{what}"), format!("Fit of {name}.{what}"), x.log(), y.log())
            .with(Mark::Points, "equations", series(1))
            .with(Mark::Line, "fit", series(2))
    };
    [
        chart("limit", limit, speeds(), sizes()),
        chart("flux", flux, sizes(), (Axis::new::<Fluence>("impacts", "1/m^2"), 1.0)),
        chart("speed", speed, speeds(), (Axis::number("weight"), 1.0)),
    ]
}
