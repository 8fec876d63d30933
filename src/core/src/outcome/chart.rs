//! Charts as data: series of points on two axes with units.

use serde::{Deserialize, Serialize};

use super::Point;
use crate::units::{Dimension, Measure, Unit};

/// How values are spread along an axis or a legend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scale {
    /// Evenly.
    Linear,
    /// By their logarithms. Values that are not positive are not drawn.
    Log,
}

/// What an axis or a legend measures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Axis {
    /// Its name.
    pub label: String,
    /// The unit to show it in.
    pub unit: Unit,
    /// Its scale.
    pub scale: Scale,
}

impl Axis {
    /// A linear axis of type `T`, shown in `unit`.
    pub fn new<T: Measure>(label: impl Into<String>, unit: &str) -> Self {
        Self::in_unit(label, Unit::fitting(unit, T::DIMENSION))
    }

    /// A linear axis of pure numbers.
    pub fn number(label: impl Into<String>) -> Self {
        Self::in_unit(label, Unit::si(Dimension::NONE))
    }

    /// A linear axis whose unit is known only at run time.
    pub fn in_unit(label: impl Into<String>, unit: Unit) -> Self {
        Self { label: label.into(), unit, scale: Scale::Linear }
    }

    /// Makes it logarithmic.
    pub fn log(self) -> Self {
        Self { scale: Scale::Log, ..self }
    }

    /// `label [unit]`.
    pub fn heading(&self) -> String {
        self.unit.heading(&self.label)
    }

    /// Fails the run if a model draws another `dimension` on it. A bare number is taken to be in SI.
    fn check_dimension(&self, dimension: Dimension) {
        assert!(
            dimension.is_none() || dimension == self.unit.dimension(),
            "the axis `{}` is given {}",
            self.label,
            dimension.describe()
        );
    }
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mark {
    /// Joined in order. A point that is not finite breaks the line.
    Line,
    /// Each point apart.
    Points,
    /// A bar up to each point.
    Bars,
}

/// A named set of points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// Its name in the legend.
    pub label: String,
    /// How it is drawn.
    pub mark: Mark,
    /// Its points.
    pub points: Vec<Point>,
}

/// A level drawn across a chart, such as a limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rule {
    /// Its name in the legend.
    pub label: String,
    /// Its height, in coherent SI.
    pub level: f64,
}

/// Series on two axes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chart {
    /// Its name in scripts and file names.
    pub name: String,
    /// Its title.
    pub title: String,
    /// The axis across.
    pub x: Axis,
    /// The axis up.
    pub y: Axis,
    /// What is drawn; about six at most read well at 80 columns.
    pub series: Vec<Series>,
    /// Levels drawn across it.
    pub rules: Vec<Rule>,
}

impl Chart {
    /// A chart with nothing on it yet.
    pub fn new(name: impl Into<String>, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { name: name.into(), title: title.into(), x, y, series: Vec::new(), rules: Vec::new() }
    }

    /// Adds a series.
    pub fn with<X: Measure, Y: Measure>(
        mut self,
        mark: Mark,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (X, Y)>,
    ) -> Self {
        self.x.check_dimension(X::DIMENSION);
        self.y.check_dimension(Y::DIMENSION);
        let points = points.into_iter().map(|(x, y)| Point::new(x, y)).collect();
        self.series.push(Series { label: label.into(), mark, points });
        self
    }

    /// Adds a level drawn across the chart.
    pub fn with_rule(mut self, label: impl Into<String>, level: impl Measure) -> Self {
        self.y.check_dimension(level.quantity().dimension());
        self.rules.push(Rule { label: label.into(), level: level.si() });
        self
    }
}
