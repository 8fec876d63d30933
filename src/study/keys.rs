//! The keys that every study may have, whatever its model.

use standoff_core::document::{Entry, Raw};
use standoff_core::files::InputFile;
use standoff_core::outcome::{Limit, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::text::suggest;
use standoff_core::units::{Quantity, TemperatureScale};
use standoff_core::{All, Document, Inputs, Key, Param, Problem, Result, collect_all, declare};

use super::uncertainty::{self, UNCERTAINTY};
use super::{accept, pins};

/// The newest format of study that this release reads.
const NEWEST_FORMAT: f64 = 1.0;

pub const FORMAT: Param<u32> = Param::new("format", "The version of the study format").default("1");
pub const TITLE: Param<String> = Param::new("title", "The title of screens and reports").optional();
pub const MODEL: Param<String> =
    Param::new("model", "The model that runs the study, or a .rhai file that is one");
pub const SCRIPT: Param<InputFile> =
    Param::new("script", "A Rhai file of functions that formula keys may name").optional();

const LIMIT: &str = "limit";
const METRIC: Param<String> = Param::new("limit.*.metric", "The metric that the limit judges");
const MIN: Param<Quantity> = Param::new("limit.*.min", "The least value that passes").optional();
const MAX: Param<Quantity> = Param::new("limit.*.max", "The greatest value that passes").optional();

/// What a limit's source says when the study sets it.
pub const FROM_STUDY: &str = "the study";

pub fn declarations() -> Vec<Declaration> {
    let mut keys = declare![FORMAT, TITLE, MODEL, SCRIPT, METRIC, MIN, MAX];
    keys.extend(
        [accept::declarations(), pins::declarations(), uncertainty::declarations()].concat(),
    );
    keys
}

pub fn belongs_to_host(key: &Key) -> bool {
    let roots = [FORMAT.path(), TITLE.path(), MODEL.path(), SCRIPT.path(), LIMIT, UNCERTAINTY];
    key.names().first().is_some_and(|first| roots.contains(&&**first))
        || accept::owns(key)
        || pins::owns(key)
}

/// Notes that the host has used its own keys, which it reads before there are inputs.
pub fn mark_read(inputs: &Inputs) {
    for key in [inputs.key(&FORMAT), inputs.key(&TITLE), inputs.key(&MODEL), inputs.key(&SCRIPT)] {
        let _ = inputs.value(&key);
    }
}

/// A study from a later release may mean something else by the same keys, so it is not read at all.
pub fn check_format(format: Option<&Entry>) -> Result<()> {
    match format {
        Some(entry) if !matches!(entry.raw, Raw::Number(format) if format == NEWEST_FORMAT) => {
            let problem = Problem::new(format!("this release cannot read format {}", entry.raw));
            let help =
                format!("it reads format {NEWEST_FORMAT}; a later format needs a later release");
            Err(problem.at(entry.site.clone()).about(&entry.key).help(help).into())
        }
        _ => Ok(()),
    }
}

pub fn is_pin(key: &Key) -> bool {
    pins::owns(key)
}

pub fn is_uncertainty(key: &Key) -> bool {
    key.names().first().is_some_and(|first| &**first == UNCERTAINTY)
}

/// Makes `[uncertainty.wind.speed]` the same as `[uncertainty."wind.speed"]`.
pub fn gather_uncertainty(document: &mut Document) {
    let nested = |key: &Key| key.names().len() > 3 && is_uncertainty(key);
    let entries: Vec<_> =
        document.entries().iter().filter(|entry| nested(&entry.key)).cloned().collect();
    for entry in &entries {
        document.unset(&entry.key.prefix(2));
    }
    for entry in entries {
        let names = entry.key.names();
        let mut entry = (*entry).clone();
        let target =
            names[1..names.len() - 1].iter().fold(Key::default(), |key, name| key.child(name));
        entry.key = entry.key.prefix(1).child(&target.to_string()).child(entry.key.last());
        document.set(entry);
    }
}

/// The study's own limits. `metrics` are those that its model can give, if they are known.
pub fn limits(inputs: &Inputs, metrics: Option<&[MetricSpec]>) -> Result<Vec<Limit>> {
    collect_all(inputs.each(LIMIT).iter().map(|limit| read_limit(limit, metrics)))
}

fn read_limit(inputs: &Inputs, metrics: Option<&[MetricSpec]>) -> Result<Limit> {
    let (metric, min, max) =
        (inputs.get(&METRIC), inputs.optional(&MIN), inputs.optional(&MAX)).all()?;
    if let Some(metrics) = metrics {
        let spec = metrics.iter().find(|spec| spec.name == metric).ok_or_else(|| {
            let help = suggest(&metric, metrics.iter().map(|spec| spec.name));
            inputs.problem(&METRIC, format!("the model has no metric `{metric}`")).help(help)
        })?;
        let fits = |param: &Param<Quantity>, bound: Option<Quantity>| match bound
            .map(|b| b.expect(spec.dimension))
        {
            Some(Err(error)) => {
                Err(inputs.problem(param, error.to_string()).maybe_help(error.help()).into())
            }
            _ => Ok(()),
        };
        (fits(&MIN, min), fits(&MAX, max)).all()?;
    }
    match (min, max) {
        (None, None) => {
            Err(inputs.problem_at("limit.*", "it has no bound").help("add `min` or `max`").into())
        }
        (Some(min), Some(max)) if min.si() > max.si() => Err(inputs
            .problem(&MIN, "it is above `max`, so nothing could pass")
            .help("swap them")
            .into()),
        _ => {
            let mut limit = Limit::on(metric, inputs.name(), FROM_STUDY);
            (limit.min, limit.max) = (min, max);
            Ok(limit)
        }
    }
}

/// Refuses a bound in degC or degF on any of the metrics that are `differences` of temperature.
pub fn refuse_scales(document: &Document, inputs: &Inputs, differences: &[String]) -> Result<()> {
    for limit in inputs
        .each(LIMIT)
        .iter()
        .filter(|limit| limit.get(&METRIC).is_ok_and(|metric| differences.contains(&metric)))
    {
        let is_on_scale = |bound: &&Param<Quantity>| {
            document
                .get(&limit.key(*bound))
                .is_some_and(|entry| TemperatureScale::split(&entry.raw.to_string()).is_some())
        };
        if let Some(bound) = [&MIN, &MAX].into_iter().find(is_on_scale) {
            return Err(limit
                .problem(bound, "the metric is a difference of temperatures")
                .help("give its bound in `K`")
                .into());
        }
    }
    Ok(())
}
