//! The model `power-law-fit`: a power law fitted to the columns of a table.

mod checks;
mod details;
mod law;
mod sample;

use standoff_core::files::InputFile;
use standoff_core::outcome::{Code, Metric, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::text::significant;
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, declare, example,
};

use crate::codes::fit as codes;
use law::Law;
use sample::Sample;

const DATA: Param<InputFile> =
    Param::new("data", "The table to fit, with units in its headings").table("columns", &[]);
const X: Param<Vec<String>> =
    Param::new("x", "The heading of the variable, or a list of several").default("x");
const Y: Param<String> = Param::new("y", "The heading of the values to fit").default("y");
const CUMULATIVE: Param<bool> =
    Param::new("cumulative", "First sum y from each x upward, as for counts by size")
        .default("false");
const SEGMENTS: Param<u32> =
    Param::new("segments", "The number of joined power laws; the fit chooses their breaks")
        .at_least("1")
        .at_most("64")
        .default("1");
const CONFIDENCE: Param<f64> = Param::new("confidence", "The level of the confidence intervals")
    .at_least("0.5")
    .at_most("0.999999")
    .default("0.95");

const fn metric(name: &'static str, help: &'static str) -> MetricSpec {
    MetricSpec::new::<f64>(name, help)
}

const EXPONENT: MetricSpec =
    metric("exponent", "b in y = a x^b; of the first variable or segment, if there are several")
        .labelled("Exponent");
const COEFFICIENT: MetricSpec =
    metric("coefficient", "a in y = a x^b, in the table's own units").labelled("Coefficient");
const CORRELATION: MetricSpec =
    metric("correlation", "|R| between the logarithms of fit and data").labelled("Correlation");
const P_VALUE: MetricSpec =
    metric("p_value", "The chance of so large an R if y did not follow x").labelled("p-value");
const WORST_RATIO: MetricSpec =
    metric("worst_ratio", "The largest factor between fit and data, whichever is above")
        .labelled("Largest factor between fit and data");
const DIMENSION: MetricSpec =
    metric("dimension", "The fractal dimension, |b|").labelled("Fractal dimension");
const EXPONENT_LOW: MetricSpec = metric("exponent_low", "The lower confidence bound of b")
    .labelled("Lower confidence bound of the exponent");
const EXPONENT_HIGH: MetricSpec = metric("exponent_high", "The upper confidence bound of b")
    .labelled("Upper confidence bound of the exponent");
const COEFFICIENT_LOW: MetricSpec = metric("coefficient_low", "The lower confidence bound of a")
    .labelled("Lower confidence bound of the coefficient");
const COEFFICIENT_HIGH: MetricSpec = metric("coefficient_high", "The upper confidence bound of a")
    .labelled("Upper confidence bound of the coefficient");

const CRATERS: Example = example!("crater-fit", "craters.csv");
const METEOROID_FLUX: Example = example!("meteoroid-flux-fit", "meteoroid-flux.csv");
const DEBRIS_FLUENCE: Example = example!("debris-fluence-fit", "debris-fluence.csv");
const DEBRIS_SPEEDS: Example = example!("debris-speed-fit", "debris-speeds.csv");
const SHIELD_LIMIT: Example = example!("shield-limit-fit", "stuffed-limit.csv");
const PIECEWISE: Example = example!("piecewise-fit", "debris-fluence.csv");

/// A high R hides large misses when the data span many decades, so a miss of this factor is told.
const NOTABLE_RATIO: f64 = 2.0;

/// Fits a power law, or a chain of them, to a table.
#[derive(Clone, Copy, Debug, Default)]
pub struct PowerLawFit;

/// A table and the law that fits it.
pub struct Case {
    sample: Sample,
    law: Law,
    confidence: f64,
}

impl Model for PowerLawFit {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "power-law-fit",
            summary: "A power law fitted to a table: single, in several variables, or piecewise",
            sources: &[crate::STUDY],
            assumptions: &[
                "The fit is by least squares on logarithms, so every ratio of fit to data weighs \
                 the same.",
                "Intervals and the p-value take those ratios as independent and log-normal.",
                "A fit says nothing of values outside the range of its data.",
            ],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        declare![DATA, X, Y, CUMULATIVE, SEGMENTS, CONFIDENCE]
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![
            EXPONENT,
            COEFFICIENT,
            CORRELATION,
            P_VALUE,
            WORST_RATIO,
            DIMENSION,
            EXPONENT_LOW,
            EXPONENT_HIGH,
            COEFFICIENT_LOW,
            COEFFICIENT_HIGH,
        ]
    }

    fn codes(&self) -> Vec<Code> {
        codes::ALL.to_vec()
    }

    fn examples(&self) -> Vec<Example> {
        vec![CRATERS, METEOROID_FLUX, DEBRIS_FLUENCE, DEBRIS_SPEEDS, SHIELD_LIMIT, PIECEWISE]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    /// Data that cannot be fitted is a fault of the input, so the fit is part of reading.
    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let (sample, segments, confidence) =
            (Sample::read(inputs), inputs.get(&SEGMENTS), inputs.get(&CONFIDENCE)).all()?;
        let law = Law::fit(&sample, segments as usize, inputs)?;
        Ok(Case { sample, law, confidence })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        outcome.metrics = case.metrics();
        case.add_remarks(&mut outcome);
        if context.wants_details() {
            outcome.tables = details::tables(case);
            outcome.charts = details::charts(case);
        }
        Ok(outcome)
    }
}

impl Case {
    fn metrics(&self) -> Vec<Metric> {
        let law = self.law.first();
        let quality = self.law.quality();
        let exponent = law.exponents[0];
        let (exponent_low, exponent_high) = exponent.interval(self.confidence);
        let (coefficient_low, coefficient_high) = law.coefficient_interval(self.confidence);
        let segments = self.law.pieces().len();
        let which = match self.law {
            Law::Several(_) => Some(format!("of {}", self.sample.xs[0].name)),
            Law::Chain(_) => (segments > 1).then(|| format!("first of {segments} segments")),
        };
        let slope = |spec: MetricSpec, value: f64| match &which {
            Some(which) => spec.of(value).with_note(which),
            None => spec.of(value),
        };
        let first = if segments > 1 { "first segment; " } else { "" };
        let mut metrics = vec![
            slope(EXPONENT, exponent.value()),
            COEFFICIENT.of(law.coefficient()).with_note(format!("{first}{}", self.sample.units())),
            CORRELATION.of(quality.correlation),
            P_VALUE.of(quality.p_value),
            WORST_RATIO.of(quality.worst_ratio),
            slope(DIMENSION, exponent.value().abs()),
            EXPONENT_LOW.of(exponent_low),
            EXPONENT_HIGH.of(exponent_high),
            COEFFICIENT_LOW.of(coefficient_low),
            COEFFICIENT_HIGH.of(coefficient_high),
        ];
        // A bound from very few points can be past what a number holds.
        metrics.retain(|metric| metric.value.si().is_finite());
        metrics
    }

    fn add_remarks(&self, outcome: &mut Outcome) {
        let sample = &self.sample;
        let quality = self.law.quality();
        if quality.p_value > 1.0 - self.confidence {
            let p_value = significant(quality.p_value, 2);
            outcome.raise(
                codes::NOT_SIGNIFICANT.warning(format!(
                    "Not significant (p = {p_value}): y may not depend on x at all"
                )),
            );
        }
        if quality.worst_ratio > NOTABLE_RATIO {
            let point = quality.worst_point;
            let above = self.law.at(&sample.point(point)) > sample.y.values[point];
            let text = format!(
                "The fit is {} times too {} at {}",
                significant(quality.worst_ratio, 3),
                if above { "high" } else { "low" },
                sample.describe(point)
            );
            outcome.raise(codes::MISSES.warning(text).with_size(quality.worst_ratio));
        }
        if sample.empty_top > 0 {
            let count = sample.empty_top;
            outcome.raise(codes::EMPTY_TOP.warning(format!(
                "Nothing is counted at the top {count} of the sizes: not fitted"
            )));
        }
        if sample.cumulative {
            outcome.assume(
                "Running sums are not independent, so the p-value and the intervals flatter the fit.",
            );
        }
    }
}
