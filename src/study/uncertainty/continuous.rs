//! The distributions that have a formula, cut to what is physically possible.

use std::f64::consts::TAU;

use standoff_core::schema::Kind;
use standoff_core::text::significant;
use standoff_core::units::{Angle, Dimension, Quantity, TemperatureScale, Unit, split_number};
use standoff_core::{All, Inputs, Key, Param, Result};
use statrs::distribution::{ContinuousCDF, LogNormal, Normal, Triangular, Uniform};

use super::keys::*;
use crate::study::Study;
use crate::study::domain::{Domain, ValueKind};

/// A distribution of numbers of one unit.
enum Curve {
    Plain(Box<dyn ContinuousCDF<f64, f64> + Send + Sync>),
    /// That of the logarithm.
    Logarithmic(Uniform),
}

impl Curve {
    fn cdf(&self, value: f64) -> f64 {
        match self {
            Self::Plain(curve) => curve.cdf(value),
            Self::Logarithmic(curve) => curve.cdf(value.max(0.0).ln()),
        }
    }

    fn inverse_cdf(&self, probability: f64) -> f64 {
        match self {
            Self::Plain(curve) => curve.inverse_cdf(probability),
            Self::Logarithmic(curve) => curve.inverse_cdf(probability).exp(),
        }
    }
}

pub struct Continuous {
    pub unit: Unit,
    curve: Curve,
    /// The part of the cumulative probability that is drawn from.
    kept: [f64; 2],
    kind: ValueKind,
    /// What was done to keep it physical.
    pub truncation_note: Option<String>,
}

/// The table of one uncertain key, whose quantities are read as numbers of `unit`.
struct DistributionReader<'a> {
    study: &'a Study,
    inputs: &'a Inputs,
    unit: Unit,
    kind: ValueKind,
}

impl Continuous {
    /// That of `key`, from its table at `inputs`.
    pub fn read(study: &Study, inputs: &Inputs, key: &Key) -> Result<Self> {
        let here = |message: String| inputs.problem_at("uncertainty.*", message);
        let spec = inputs.schema().find(key);
        if let Some(kind) = spec.map(|spec| spec.declared.kind)
            && !matches!(
                kind,
                Kind::Quantity(_)
                    | Kind::AnyQuantity
                    | Kind::Coordinate(_)
                    | Kind::Count
                    | Kind::Either(Kind::Quantity(_), _)
            )
        {
            let problem = here(format!(
                "only numbers can be uncertain in this way, and this is {}",
                kind.describe()
            ));
            return Err(problem.help("use the `discrete` distribution").into());
        }
        let Domain { kind, bounds, bounds_in_words } = study.domain(key);
        let family = inputs.get(&FAMILY)?;
        let leading = match family {
            Family::Normal => &MEAN,
            Family::LogNormal => &MEDIAN,
            _ => &MIN,
        };
        let given: Dimension = inputs.get(leading)?.dimension();
        let dimension = spec
            .map(|spec| spec.declared.kind)
            .filter(|kind| !matches!(kind, Kind::AnyQuantity))
            .map_or(given, Kind::dimension);
        let written = written(study, inputs, leading);
        let unit = Unit::fitting(split_number(&written).map_or("", |(_, unit)| unit), dimension);
        let reader = DistributionReader { study, inputs, unit, kind };
        let [min, max] = reader.ends()?;
        let curve = reader.curve(family, [min, max])?;
        let asked = [min.map_or(0.0, |min| curve.cdf(min)), max.map_or(1.0, |max| curve.cdf(max))];
        // A direction goes round; cutting it at north would drop the winds beyond.
        let physical = |bound: Option<Quantity>| {
            Some(curve.cdf(bound.filter(|_| kind != ValueKind::Direction)?.to(&reader.unit).ok()?))
        };
        let [lower, upper] = bounds.map(physical);
        let kept = [asked[0].max(lower.unwrap_or(0.0)), asked[1].min(upper.unwrap_or(1.0))];
        if kept[1] - kept[0] < 1e-9 {
            return Err(here("none of the distribution lies within its bounds".to_owned()).into());
        }
        let lost = 1.0 - (kept[1] - kept[0]) / (asked[1] - asked[0]);
        let truncation_note = (lost > 1e-4).then(|| {
            format!(
                "{key} must be {bounds_in_words}, so {}% of its distribution is cut off",
                significant(100.0 * lost, 2)
            )
        });
        Ok(Self { unit: reader.unit, curve, kept, kind, truncation_note })
    }

    /// The number of its unit below which a share `probability` of the draws lie.
    pub fn quantile(&self, probability: f64) -> f64 {
        let value =
            self.curve.inverse_cdf(self.kept[0] + probability * (self.kept[1] - self.kept[0]));
        match self.kind {
            ValueKind::Other | ValueKind::File => value,
            ValueKind::Count => value.round(),
            ValueKind::Direction => {
                self.unit.count(Angle::from_si(self.unit.of(value).si()).wrapped().si())
            }
        }
    }
}

/// The text of `param`, or none.
fn written(study: &Study, inputs: &Inputs, param: &Param<Quantity>) -> String {
    study.document().get(&inputs.key(param)).map(|entry| entry.raw.to_string()).unwrap_or_default()
}

impl DistributionReader<'_> {
    fn number(&self, param: &Param<Quantity>) -> Result<f64> {
        let number = self.inputs.get(param)?.to(&self.unit);
        Ok(number.map_err(|error| {
            self.inputs.problem(param, error.to_string()).maybe_help(error.help())
        })?)
    }

    /// `min` and `max`, where they are given. Directions from 350 to 10 deg pass through north.
    fn ends(&self) -> Result<[Option<f64>; 2]> {
        let end = |param: &Param<Quantity>| {
            self.inputs.is_given(param).then(|| self.number(param)).transpose()
        };
        let (min, max) = (end(&MIN), end(&MAX)).all()?;
        Ok([min, max.map(|max| self.clockwise_of(min, max))])
    }

    /// `number`; or for a direction that is below `min`, the same a turn later.
    fn clockwise_of(&self, min: Option<f64>, number: f64) -> f64 {
        let goes_round = self.kind == ValueKind::Direction && min.is_some_and(|min| number < min);
        if goes_round { number + self.unit.count(TAU) } else { number }
    }

    /// A sigma of 5 degC is a difference of 5 K, and not a temperature.
    fn sigma(&self) -> Result<f64> {
        let zero = TemperatureScale::split(&written(self.study, self.inputs, &SIGMA))
            .map(|(_, scale)| scale.of(0.0).si());
        Ok(self.number(&SIGMA)? - self.unit.count(zero.unwrap_or(0.0)))
    }

    fn curve(&self, family: Family, [min, max]: [Option<f64>; 2]) -> Result<Curve> {
        let refuse = |needs: &str| {
            self.inputs
                .problem_at("uncertainty.*", format!("a {family} distribution needs {needs}"))
        };
        let needed = |end: Option<f64>, param: &Param<Quantity>| {
            end.ok_or_else(|| self.inputs.missing(param).into())
        };
        let ends = || (needed(min, &MIN), needed(max, &MAX)).all();
        Ok(Curve::Plain(match family {
            Family::Normal => {
                let (mean, sigma) = (self.number(&MEAN), self.sigma()).all()?;
                let mean = self.clockwise_of(
                    min.filter(|_| max.is_some_and(|max| max > self.unit.count(TAU))),
                    mean,
                );
                Box::new(Normal::new(mean, sigma).map_err(|_| refuse("`sigma` above zero"))?)
            }
            Family::LogNormal => {
                let (median, factor) = (self.number(&MEDIAN), self.inputs.get(&FACTOR)).all()?;
                let curve = LogNormal::new(median.ln(), factor.ln()).ok().filter(|_| median > 0.0);
                Box::new(curve.ok_or_else(|| refuse("`median` above zero"))?)
            }
            Family::Triangular => {
                let ((low, high), mode) = (ends(), self.number(&MODE)).all()?;
                let curve = Triangular::new(low, high, self.clockwise_of(min, mode));
                Box::new(curve.map_err(|_| refuse("`min`, `mode` and `max` in rising order"))?)
            }
            Family::LogUniform | Family::LogUniformInOneWord => {
                let (low, high) = ends()?;
                let curve = Uniform::new(low.ln(), high.ln())
                    .map_err(|_| refuse("`min` above zero and below `max`"))?;
                return Ok(Curve::Logarithmic(curve));
            }
            _ => {
                let (low, high) = ends()?;
                Box::new(Uniform::new(low, high).map_err(|_| refuse("`min` below `max`"))?)
            }
        }))
    }
}
