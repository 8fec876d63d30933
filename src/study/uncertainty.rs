//! The `[uncertainty]` table: a distribution, with units, for each uncertain key.

use standoff_core::document::{Entry, Raw};
use standoff_core::schema::{Bound, Declaration, Kind, Role, Spec};
use standoff_core::text::significant;
use standoff_core::units::{Angle, Dimension, Quantity, Unit};
use standoff_core::{All, Inputs, Key, Param, Problem, Result, Site, choice, collect_all, declare};
use statrs::distribution::{ContinuousCDF, LogNormal, Normal, Triangular, Uniform};

use super::{Study, is_script};

pub const UNCERTAINTY: &str = "uncertainty";

choice! {
    /// The family of a distribution.
    enum Family {
        /// Evenly from `min` to `max`.
        Uniform = "uniform",
        /// About `mean` with `sigma`; cut at `min` and `max` if they are given.
        Normal = "normal",
        /// About `median`, with one sigma being a `factor`; cut likewise.
        LogNormal = "lognormal",
        /// From `min` up to a peak at `mode` and down to `max`.
        Triangular = "triangular",
    }
}

const FAMILY: Param<Family> =
    Param::new("uncertainty.*.distribution", "The distribution of the key that NAME is, in quotes");
const MIN: Param<Quantity> = Param::new("uncertainty.*.min", "The least value").optional();
const MAX: Param<Quantity> = Param::new("uncertainty.*.max", "The greatest value").optional();
const MODE: Param<Quantity> =
    Param::new("uncertainty.*.mode", "The likeliest value of a triangular distribution");
const MEAN: Param<Quantity> = Param::new("uncertainty.*.mean", "The mean of a normal distribution");
const SIGMA: Param<Quantity> =
    Param::new("uncertainty.*.sigma", "The standard deviation of a normal distribution");
const MEDIAN: Param<Quantity> =
    Param::new("uncertainty.*.median", "The median of a lognormal distribution");
const FACTOR: Param<f64> = Param::new(
    "uncertainty.*.factor",
    "The geometric standard deviation of a lognormal distribution",
)
.above("1");

pub fn declarations() -> Vec<Declaration> {
    declare![FAMILY, MIN, MAX, MODE, MEAN, SIGMA, MEDIAN, FACTOR]
}

/// Finds what is wrong with the table, if there is one.
pub fn check(study: &Study, inputs: &Inputs) -> Result<()> {
    Uncertain::all(study, inputs).map(drop)
}

/// One uncertain key.
pub struct Uncertain {
    pub key: Key,
    pub unit: Unit,
    /// In the key's unit.
    curve: Box<dyn ContinuousCDF<f64, f64> + Send + Sync>,
    /// The part of the cumulative probability that is drawn from.
    kept: [f64; 2],
    treatment: Treatment,
    site: Site,
    /// What was done to keep it physical.
    pub remark: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Treatment {
    AsDrawn,
    Rounded,
    /// A direction goes round; cutting it at north would drop the winds beyond.
    Wrapped,
}

impl Uncertain {
    pub fn all(study: &Study, inputs: &Inputs) -> Result<Vec<Self>> {
        collect_all(inputs.each(UNCERTAINTY).iter().map(|member| Self::read(study, member)))
    }

    fn read(study: &Study, inputs: &Inputs) -> Result<Self> {
        let here = |message: String| inputs.problem_at("uncertainty.*", message);
        let key: Key = inputs.name().parse().map_err(|problem: Problem| here(problem.message))?;
        let spec = inputs.schema().find(&key);
        match spec.map(|spec| spec.declared.kind) {
            None if is_script(study.path()) => {}
            None => {
                return Err(here(format!("unknown key `{key}`"))
                    .maybe_help(inputs.schema().unknown(&key).help)
                    .into());
            }
            Some(
                Kind::Quantity(_)
                | Kind::AnyQuantity
                | Kind::Coordinate(_)
                | Kind::Count
                | Kind::Either(Kind::Quantity(_), _),
            ) => {}
            Some(kind) => {
                return Err(here(format!(
                    "only numbers can be uncertain, and this is {}",
                    kind.describe()
                ))
                .into());
            }
        }
        let family = inputs.get(&FAMILY)?;
        let leading = match family {
            Family::Normal => &MEAN,
            Family::LogNormal => &MEDIAN,
            Family::Uniform | Family::Triangular => &MIN,
        };
        let unit = unit_of(study, inputs, leading, spec)?;
        let in_unit = |param: &Param<Quantity>, value: Quantity| -> Result<f64> {
            Ok(value.to(&unit).map_err(|error| {
                inputs.problem(param, error.to_string()).maybe_help(error.help())
            })?)
        };
        let number = |param: &Param<Quantity>| in_unit(param, inputs.get(param)?);
        let refuse = |needs: &str| here(format!("a {family} distribution needs {needs}"));
        let curve: Box<dyn ContinuousCDF<f64, f64> + Send + Sync> = match family {
            Family::Uniform => {
                let (min, max) = (number(&MIN), number(&MAX)).all()?;
                Box::new(Uniform::new(min, max).map_err(|_| refuse("`min` below `max`"))?)
            }
            Family::Normal => {
                let (mean, sigma) = (number(&MEAN), number(&SIGMA)).all()?;
                Box::new(Normal::new(mean, sigma).map_err(|_| refuse("`sigma` above zero"))?)
            }
            Family::LogNormal => {
                let (median, factor) = (number(&MEDIAN), inputs.get(&FACTOR)).all()?;
                let curve = LogNormal::new(median.ln(), factor.ln()).ok().filter(|_| median > 0.0);
                Box::new(curve.ok_or_else(|| refuse("`median` above zero"))?)
            }
            Family::Triangular => {
                let (min, mode, max) = (number(&MIN), number(&MODE), number(&MAX)).all()?;
                Box::new(
                    Triangular::new(min, max, mode)
                        .map_err(|_| refuse("`min`, `mode` and `max` in rising order"))?,
                )
            }
        };
        let cut = |param: &Param<Quantity>| {
            inputs.optional(param)?.map(|value| in_unit(param, value)).transpose()
        };
        let (min, max) = (cut(&MIN), cut(&MAX)).all()?;
        let asked = [min.map_or(0.0, |min| curve.cdf(min)), max.map_or(1.0, |max| curve.cdf(max))];
        let treatment = match spec.map(|spec| (spec.declared.kind, spec.declared.role)) {
            Some((_, Some(Role::WindFrom))) => Treatment::Wrapped,
            Some((Kind::Count, _)) => Treatment::Rounded,
            _ => Treatment::AsDrawn,
        };
        let physical = |bound: Option<Bound>| {
            let (Bound::Included(text) | Bound::Excluded(text)) =
                bound.filter(|_| treatment != Treatment::Wrapped)?;
            Some(curve.cdf(text.parse::<Quantity>().ok()?.to(&unit).ok()?))
        };
        let lower = spec.and_then(|s| physical(s.declared.lower));
        let upper = spec.and_then(|s| physical(s.declared.upper));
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
        let site = study.document().site_near(&inputs.key(&FAMILY));
        Ok(Self { key, unit, curve, kept, treatment, site, remark })
    }

    /// The value, in the key's unit, below which a share `probability` of the draws lie.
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

    pub fn entry(&self, value: f64) -> Entry {
        Entry::new(
            self.key.clone(),
            Raw::Quantity(self.unit.of(value)),
            self.site.clone(),
            "".as_ref(),
        )
    }
}

/// The unit that the table is written in, if it suits the key.
fn unit_of(
    study: &Study,
    inputs: &Inputs,
    leading: &Param<Quantity>,
    spec: Option<&Spec>,
) -> Result<Unit> {
    let given: Dimension = inputs.get(leading)?.dimension();
    let dimension = spec
        .filter(|spec| !matches!(spec.declared.kind, Kind::AnyQuantity))
        .map_or(given, |s| s.declared.kind.dimension());
    let text = study
        .document()
        .get(&inputs.key(leading))
        .map(|entry| entry.raw.to_string())
        .unwrap_or_default();
    Ok(Unit::fitting(
        standoff_core::units::split_number(&text).map_or("", |(_, unit)| unit),
        dimension,
    ))
}
