//! Reads one number from each run of a sweep: a metric, or a cell of a table as `TABLE/ROW/COLUMN`.

use standoff_core::outcome::{Cell, Cost, MetricSpec, Warning};
use standoff_core::text::suggest;
use standoff_core::units::Unit;
use standoff_core::{Context, Outcome, Problem, Result, Scope, collect_all};

use crate::study::{Study, bad_cases};

#[derive(Clone, Debug)]
pub struct MetricReader {
    pub name: String,
    /// The unit that its values are given in.
    pub unit: Unit,
}

fn cell_path(name: &str) -> Option<(&str, &str, &str)> {
    let (table, rest) = name.split_once('/')?;
    let (row, column) = rest.rsplit_once('/')?;
    Some((table, row, column))
}

impl MetricReader {
    /// The metrics called `names`; with no names, every metric that is cheap. Where a unit cannot be
    /// known beforehand, `study` is run once to find it.
    pub fn named(study: &Study, names: &[String]) -> Result<Vec<Self>> {
        let from_spec = |spec: &MetricSpec| Self {
            name: spec.name.to_owned(),
            unit: Unit::fitting(spec.unit, spec.dimension),
        };
        let specs = study.metric_specs()?;
        let trial = if specs.is_none() || names.iter().any(|name| cell_path(name).is_some()) {
            study.evaluate(&Context::new())?.outcome
        } else {
            Outcome::new()
        };
        let known: Vec<Self> = match &specs {
            Some(specs) => specs
                .iter()
                .filter(|spec| !names.is_empty() || spec.cost == Cost::Low)
                .map(from_spec)
                .collect(),
            None => trial
                .metrics
                .iter()
                .map(|metric| Self { name: metric.name.clone(), unit: metric.unit.clone() })
                .collect(),
        };
        if names.is_empty() {
            return Ok(known);
        }
        collect_all(names.iter().map(|name| {
            match (known.iter().find(|reader| reader.name == *name), cell_path(name)) {
                (Some(reader), _) => Ok(reader.clone()),
                (None, Some((table, row, column))) => {
                    let table = trial.table(table)?;
                    table.row(row)?;
                    let unit = table.columns[table.position(column)?].unit.clone();
                    Ok(Self {
                        name: name.clone(),
                        unit: unit.ok_or_else(|| {
                            Problem::new(format!("`{name}` is text, not a number"))
                        })?,
                    })
                }
                _ => {
                    let help = suggest(name, known.iter().map(|reader| &reader.name));
                    Err(Problem::new(format!("the study has no metric `{name}`")).help(help).into())
                }
            }
        }))
    }

    /// A context that asks for no more than `readers` need.
    pub fn context(readers: &[Self], context: &Context) -> Context {
        context.with_scope(Self::scope(readers))
    }

    /// No more than `readers` need.
    pub(super) fn scope(readers: &[Self]) -> Scope {
        if readers.iter().any(|reader| cell_path(&reader.name).is_some()) {
            Scope::Everything
        } else {
            Scope::Metrics(readers.iter().map(|reader| reader.name.clone()).collect())
        }
    }

    /// Whether the bad case of `doubt` changes its value. A cell of a table may follow any metric.
    pub fn is_changed_by(&self, doubt: &Warning, outcome: &Outcome) -> bool {
        let is_cell = cell_path(&self.name).is_some();
        let mut own = outcome.metrics.iter().filter(|metric| is_cell || metric.name == self.name);
        own.any(|metric| bad_cases::changes(doubt, metric))
    }

    /// Its value in its own unit, if this run has a finite one.
    pub fn read(&self, outcome: &Outcome) -> Option<f64> {
        let from_table = || {
            let (table, row, column) = cell_path(&self.name)?;
            let table = outcome.table(table).ok()?;
            match table.row(row).ok()?[table.position(column).ok()?] {
                Cell::Number(si) => Some(self.unit.count(si)),
                _ => None,
            }
        };
        let metric = outcome.metrics.iter().find(|metric| metric.name == self.name);
        metric
            .and_then(|metric| metric.value.to(&self.unit).ok())
            .or_else(from_table)
            .filter(|value| value.is_finite())
    }
}
