//! Maps: a field over a plane, with contours, lines and places on it.

use serde::{Deserialize, Serialize};

use super::{Axis, Breakdown, Grid, Polygon, Wind};
use crate::geo::{Position, SiteFrame};
use crate::units::{Angle, Length, Measure};

/// A point of a chart or a map, in the coherent SI units of its axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// Along the first axis.
    pub x: f64,
    /// Along the second.
    pub y: f64,
}

impl Point {
    /// A point from two quantities.
    pub fn new(x: impl Measure, y: impl Measure) -> Self {
        Self { x: x.si(), y: y.si() }
    }
}

/// A rectangle along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest.
    pub max: Point,
}

impl Extent {
    /// That of one point.
    pub fn of_point(at: Point) -> Self {
        Self { min: at, max: at }
    }

    /// The smallest that holds every finite point.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let finite = points.into_iter().filter(|point| point.x.is_finite() && point.y.is_finite());
        finite.map(|point| Self { min: point, max: point }).reduce(|a, b| Self {
            min: Point { x: a.min.x.min(b.min.x), y: a.min.y.min(b.min.y) },
            max: Point { x: a.max.x.max(b.max.x), y: a.max.y.max(b.max.y) },
        })
    }

    /// Its four corners, in order around it.
    pub fn corners(self) -> [Point; 4] {
        let Self { min, max } = self;
        [min, Point { x: max.x, y: min.y }, max, Point { x: min.x, y: max.y }]
    }

    /// Whether it holds `point`.
    pub fn contains(self, point: Point) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.y..=self.max.y).contains(&point.y)
    }
}

/// What a map's two axes are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Plane {
    /// Two different quantities, x across and y up, stretched to fill the picture.
    Diagram,
    /// Two of the same kind, x across and y up, at true aspect.
    Drawing,
    /// The ground, at true aspect: x along an azimuth and y to the right of it. Make one with
    /// [`Plane::ground`] or [`Plane::earth`].
    #[non_exhaustive]
    Ground {
        /// The direction of x, in radians clockwise from true north.
        azimuth: f64,
        /// Where the origin is, if it is on the Earth.
        origin: Option<Position>,
    },
}

impl Plane {
    /// Ground with no latitude or longitude. With an azimuth of zero, x is north and y is east.
    pub fn ground(azimuth: Angle) -> Self {
        Self::Ground { azimuth: azimuth.si(), origin: None }
    }

    /// The ground about a site on the Earth.
    pub fn earth(frame: SiteFrame) -> Self {
        Self::Ground { azimuth: frame.azimuth.si(), origin: Some(frame.origin) }
    }

    /// The frame that lays it on the Earth, if it has one.
    pub fn frame(self) -> Option<SiteFrame> {
        match self {
            Self::Ground { azimuth, origin } => {
                Some(SiteFrame { origin: origin?, azimuth: Angle::from_si(azimuth) })
            }
            _ => None,
        }
    }

    /// Where `point` is on the Earth, if the plane is.
    pub fn position(self, point: Point) -> Option<Position> {
        Some(self.frame()?.to_position([point.x, point.y].map(Length::from_si)))
    }
}

/// Which values a map's legend spans.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Shading {
    /// Whatever the values need. Every cell that has a value is shaded, which suits a surface.
    Automatic,
    /// From `floor`, in coherent SI, up to the largest value. Cells below it are left blank.
    Above(f64),
    /// Cells above zero are filled, and there is no legend.
    Silhouette,
}

/// Where a map's field is at or above a level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contour {
    /// What the level means, such as "public limit".
    pub label: String,
    /// The level, in coherent SI.
    pub level: f64,
    /// The regions.
    pub polygons: Vec<Polygon>,
}

impl Contour {
    /// The regions at or above `level`. See [`Grid::regions_above`].
    pub fn new(label: impl Into<String>, level: impl Measure, polygons: Vec<Polygon>) -> Self {
        Self { label: label.into(), level: level.si(), polygons }
    }
}

/// What a marker stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MarkerKind {
    /// Where the hazard comes from: a pad, a release, a charge.
    Source,
    /// What is at risk: a town, a receptor, an asset.
    Place,
}

/// A labelled point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Marker {
    /// What it stands for.
    pub kind: MarkerKind,
    /// Its name, which may be a user's text.
    pub label: String,
    /// Where it is.
    pub at: Point,
    /// The field there, computed exactly rather than read from the grid; in coherent SI.
    pub value: Option<f64>,
    /// For a place that covers some ground, about where on it the field is highest.
    #[serde(default)]
    pub worst_at: Option<Point>,
}

impl Marker {
    /// A marker with no value.
    pub fn new(kind: MarkerKind, label: impl Into<String>, at: Point) -> Self {
        Self { kind, label: label.into(), at, value: None, worst_at: None }
    }

    /// Gives it the exact value of the field.
    pub fn with_value(self, value: impl Measure) -> Self {
        Self { value: Some(value.si()), ..self }
    }
}

/// What a line on a map stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PathKind {
    /// Background, such as a coast. It does not decide what the picture frames.
    Geography,
    /// A course, such as a descent.
    Track,
    /// The subject itself, such as a fractal curve. A path of one point is a dot.
    Figure,
}

/// A line through some points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Path {
    /// What it stands for.
    pub kind: PathKind,
    /// Its name in the legend; may be empty.
    pub label: String,
    /// Its points, in order.
    pub points: Vec<Point>,
}

impl Path {
    /// A line through `points`.
    pub fn new(kind: PathKind, label: impl Into<String>, points: Vec<Point>) -> Self {
        Self { kind, label: label.into(), points }
    }
}

/// A field over a plane. Larger values are worse: a picture shows the largest that a cell covers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Map {
    /// Its name in scripts and file names.
    pub name: String,
    /// Its title.
    pub title: String,
    /// What its axes are.
    pub plane: Plane,
    /// The first axis. Its scale is linear.
    pub x: Axis,
    /// The second axis. Its scale is linear.
    pub y: Axis,
    /// What the field measures.
    pub value: Axis,
    /// Which values the legend spans.
    pub shading: Shading,
    /// The field: the whole of it first, then finer insets, each of which counts where it reaches.
    pub grids: Vec<Grid>,
    /// Contours, the deciding one first.
    pub contours: Vec<Contour>,
    /// Lines.
    pub paths: Vec<Path>,
    /// Labelled points, the most important first. Keep them to a few hundred.
    pub markers: Vec<Marker>,
    /// The wind over a ground map.
    pub wind: Option<Wind>,
    /// Maps in a row with the same `sequence` are the frames of a film, to be stepped or played.
    pub sequence: Option<String>,
    /// What the field is made of, if [`Context::wants_breakdowns`](crate::Context::wants_breakdowns).
    #[serde(default)]
    pub breakdowns: Vec<Breakdown>,
}

impl Map {
    /// A map with nothing on it yet, whose axes are `[x, y, value]`.
    pub fn new(
        name: impl Into<String>,
        title: impl Into<String>,
        plane: Plane,
        axes: [Axis; 3],
    ) -> Self {
        let [x, y, value] = axes;
        Self {
            name: name.into(),
            title: title.into(),
            plane,
            x,
            y,
            value,
            shading: Shading::Automatic,
            grids: Vec::new(),
            contours: Vec::new(),
            paths: Vec::new(),
            markers: Vec::new(),
            wind: None,
            sequence: None,
            breakdowns: Vec::new(),
        }
    }

    /// The value at the nearest node of the finest grid that reaches `point`, in coherent SI.
    /// This is for a read-out; no verdict may rest on it.
    pub fn value_near(&self, point: Point) -> Option<f64> {
        self.grids.iter().rev().find_map(|grid| grid.nearest(point)).filter(|value| !value.is_nan())
    }
}
