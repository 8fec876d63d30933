//! The distributions that have a formula, cut to what is physically possible.

use std::f64::consts::TAU;

use standoff_core::schema::{Bound, Kind, Spec};
use standoff_core::text::significant;
use standoff_core::units::{Angle, Dimension, Quantity, TemperatureScale, Unit, split_number};
use standoff_core::{All, Inputs, Key, Param, Result};
use statrs::distribution::{ContinuousCDF, LogNormal, Normal, Triangular, Uniform};

use super::keys::*;
use crate::study::Study;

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Treatment {
    AsDrawn,
    Rounded,
    /// A direction goes round; cutting it at north would drop the winds beyond.
    Wrapped,
}

pub struct Continuous {
    pub unit: Unit,
    curve: Curve,
    /// The part of the cumulative probability that is drawn from.
    kept: [f64; 2],
    treatment: Treatment,
    /// What was done to keep it physical.
    pub remark: Option<String>,
}

/// The table of one uncertain key, whose quantities are read as numbers of `unit`.
struct Table<'a> {
    study: &'a Study,
    inputs: &'a Inputs,
    unit: Unit,
    treatment: Treatment,
}

impl Continuous {
    /// That of `key`, from its table at `inputs`. `is_count` is for the key of a script.
    pub fn read(study: &Study, inputs: &Inputs, key: &Key, is_count: bool) -> Result<Self> {
        let here = |message: String| inputs.problem_at("uncertainty.*", message);
        let spec = inputs.schema().find(key);
        let treatment = match spec.map(|spec| spec.declared.kind) {
            _ if spec.is_some_and(Spec::is_direction) => Treatment::Wrapped,
            Some(Kind::Count) => Treatment::Rounded,
            None if is_count => Treatment::Rounded,
            None
            | Some(
                Kind::Quantity(_)
                | Kind::AnyQuantity
                | Kind::Coordinate(_)
                | Kind::Either(Kind::Quantity(_), _),
            ) => Treatment::AsDrawn,
            Some(kind) => {
                let problem = here(format!(
                    "only numbers can be uncertain in this way, and this is {}",
                    kind.describe()
                ));
                return Err(problem.help("use the `discrete` distribution").into());
            }
        };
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
        let table = Table { study, inputs, unit, treatment };
        let [min, max] = table.ends()?;
        let curve = table.curve(family, [min, max])?;
        let asked = [min.map_or(0.0, |min| curve.cdf(min)), max.map_or(1.0, |max| curve.cdf(max))];
        let physical = |bound: Option<Bound>| {
            let (Bound::Included(text) | Bound::Excluded(text)) =
                bound.filter(|_| treatment != Treatment::Wrapped)?;
            Some(curve.cdf(text.parse::<Quantity>().ok()?.to(&table.unit).ok()?))
        };
        let lower = spec.and_then(|spec| physical(spec.declared.lower));
        let upper = spec.and_then(|spec| physical(spec.declared.upper));
        let kept = [asked[0].max(lower.unwrap_or(0.0)), asked[1].min(upper.unwrap_or(1.0))];
        if kept[1] - kept[0] < 1e-9 {
            return Err(here("none of the distribution lies within its bounds".to_owned()).into());
        }
        let lost = 1.0 - (kept[1] - kept[0]) / (asked[1] - asked[0]);
        let remark = (lost > 1e-4).then(|| {
            let bounds = spec.and_then(Spec::bounds).unwrap_or_default();
            format!(
                "{key} must be {bounds}, so {}% of its distribution is cut off",
                significant(100.0 * lost, 2)
            )
        });
        Ok(Self { unit: table.unit, curve, kept, treatment, remark })
    }

    /// The number of its unit below which a share `probability` of the draws lie.
    pub fn quantile(&self, probability: f64) -> f64 {
        let value =
            self.curve.inverse_cdf(self.kept[0] + probability * (self.kept[1] - self.kept[0]));
        match self.treatment {
            Treatment::AsDrawn => value,
            Treatment::Rounded => value.round(),
            Treatment::Wrapped => {
                self.unit.count(Angle::from_si(self.unit.of(value).si()).wrapped().si())
            }
        }
    }
}

/// The text of `param`, or none.
fn written(study: &Study, inputs: &Inputs, param: &Param<Quantity>) -> String {
    study.document().get(&inputs.key(param)).map(|entry| entry.raw.to_string()).unwrap_or_default()
}

impl Table<'_> {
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
        let goes_round =
            self.treatment == Treatment::Wrapped && min.is_some_and(|min| number < min);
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
