//! What a model gives: data only, with no colours or glyphs.
//!
//! Numbers in tables, charts and maps are held in coherent SI, beside the unit to show them in.

mod breakdown;
mod chart;
mod grid;
mod limit;
mod map;
mod metric;
mod observation;
mod solid;
mod table;
mod warning;

pub use breakdown::{Breakdown, Share};
pub use chart::{Axis, Chart, Mark, Rule, Scale, Series};
pub use grid::{Grid, Polygon, Spacing};
pub use limit::Limit;
pub use map::{Contour, Extent, Map, Marker, MarkerKind, Path, PathKind, Plane, Point, Shading};
pub use metric::{Cost, Metric, MetricSpec};
pub use observation::{
    Ending, Observation, ObservationKind, ObservedAt, Sighting, Wind, WindProfile,
};
use serde::{Deserialize, Serialize};
pub use solid::{Camera, Face, Seen, Solid, SolidPart};
pub use table::{Cell, CellValue, PlainCell, ResultColumn, ResultTable};
pub use warning::{Code, CodeKind, Severity, Warning};

use crate::text::suggest;
use crate::units::Measure;
use crate::{Problem, Result};

/// The result of one run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Single numbers, the headline first. One that has no value in this run is left out, and a
    /// limit on it then gives HOLD.
    pub metrics: Vec<Metric>,
    /// The limits that apply unless the study has one of the same name.
    pub limits: Vec<Limit>,
    /// Tables, the most useful first.
    pub tables: Vec<ResultTable>,
    /// Charts, the most useful first.
    pub charts: Vec<Chart>,
    /// Maps, the most useful first.
    pub maps: Vec<Map>,
    /// What to know before relying on it.
    pub warnings: Vec<Warning>,
    /// What this run took for granted, beyond what the model always does.
    pub assumptions: Vec<String>,
    /// Measurements that it rests on, which a countdown holds to a greatest age.
    pub observations: Vec<Observation>,
    /// The wind that it was computed for.
    pub wind: Option<Wind>,
    /// What the verdict leaves out, such as the other criteria of a rule that it cites.
    #[serde(default)]
    pub not_judged: Vec<String>,
    /// The winds aloft that it was computed for, and then those of the sounding before, if known.
    #[serde(default)]
    pub winds_aloft: Vec<WindProfile>,
    /// Bodies in three dimensions, the most useful first.
    #[serde(default)]
    pub solids: Vec<Solid>,
    /// What people must see to for the result to hold. Each continues "The result holds only if".
    #[serde(default)]
    pub conditions: Vec<String>,
}

impl Outcome {
    /// An empty outcome.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a metric.
    pub fn add(&mut self, spec: &MetricSpec, value: impl Measure) {
        self.metrics.push(spec.of(value));
    }

    /// Adds a note or a doubt, unless it is there already. See [`Code::warning`].
    pub fn raise(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Adds a note with no code of its own. See [`Warning::caution`].
    pub fn warn(&mut self, text: impl Into<String>) {
        self.raise(Warning::caution(text));
    }

    /// Names something that the verdict leaves out.
    pub fn leave_unjudged(&mut self, what: impl Into<String>) {
        let what = what.into();
        if !self.not_judged.contains(&what) {
            self.not_judged.push(what);
        }
    }

    /// Adds something that this run took for granted.
    pub fn assume(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.assumptions.contains(&text) {
            self.assumptions.push(text);
        }
    }

    /// The metric called `name`.
    pub fn metric(&self, name: &str) -> Result<&Metric, Problem> {
        named("metric", name, &self.metrics, |metric| &metric.name)
    }

    /// The value of the metric called `name`.
    pub fn value<T: Measure>(&self, name: &str) -> Result<T> {
        Ok(self.metric(name)?.value.typed()?)
    }

    /// The table called `name`.
    pub fn table(&self, name: &str) -> Result<&ResultTable, Problem> {
        named("table", name, &self.tables, |table| &table.name)
    }

    /// The chart called `name`.
    pub fn chart(&self, name: &str) -> Result<&Chart, Problem> {
        named("chart", name, &self.charts, |chart| &chart.name)
    }

    /// The map called `name`.
    pub fn map(&self, name: &str) -> Result<&Map, Problem> {
        named("map", name, &self.maps, |map| &map.name)
    }
}

fn named<'a, T>(
    noun: &str,
    name: &str,
    items: &'a [T],
    name_of: impl Fn(&T) -> &String,
) -> Result<&'a T, Problem> {
    items.iter().find(|item| name_of(item) == name).ok_or_else(|| {
        Problem::new(format!("no {noun} `{name}`")).help(suggest(name, items.iter().map(&name_of)))
    })
}
