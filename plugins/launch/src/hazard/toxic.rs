//! What a study says about its toxic zone, and that zone with x downwind.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use kurbo::{Affine, Point};
use standoff_core::formula::{Answer, Argument, Formula, Function, Returns, Scripted, Signature};
use standoff_core::schema::Declaration;
use standoff_core::units::{Length, METRE, METRE_PER_SECOND, Mass, Measure, Speed, TONNE};
use standoff_core::{Inputs, Param, Result, choice, declare};

use super::cloud;
use crate::geometry::{Outline, arc, crosses_itself};
use crate::release::{DISPERSION, Dispersion, Release, ReleaseInWeather, refusal};
use crate::threat::Threat;
use crate::wind::{Direction, SteadyWind};

choice! {
    /// The shape of the toxic zone about an impact.
    pub enum Shape {
        /// Upwind a semicircle of radius R = 160 M^(1/3) m, for M tonnes; downwind a half-ellipse of
        /// length R (1 + 0.5 u), for a wind of u m/s.
        HalfEllipse = "half-ellipse",
        /// A circle of radius R (1 + 0.5 u), whatever the wind's direction.
        Circle = "circle",
        /// Where a Gaussian puff reaches the threshold, unless toxic.dispersion names another cloud.
        Puff = "puff",
        /// Where a Gaussian plume does.
        Plume = "plume",
        /// Where a dense gas does.
        Dense = "dense",
        /// The propellant is not toxic.
        None = "none",
    }
}

const SIGNATURE: Signature = Signature {
    arguments: &[Argument::of::<Mass>("propellant"), Argument::of::<Speed>("wind_speed")],
    returns: Returns::Rows(&[
        Argument::of::<Length>("downwind"),
        Argument::of::<Length>("crosswind"),
    ]),
};

const ZONE: Param<Formula<Shape>> = Param::new(
    "toxic.zone",
    "Where everyone is a casualty, about the impact. A function gives a polygon's vertices in order; crosswind is to the right, facing downwind",
)
.signature(&SIGNATURE)
.bind(bind);
const VERTICES: Param<u32> = Param::new(
    "toxic.vertices",
    "Use the inscribed polygon with this many vertices, which is smaller than the zone",
)
.at_least("3")
.at_most("1000")
.optional();

pub fn parameters() -> Vec<Declaration> {
    [declare![ZONE, VERTICES], cloud::parameters()].concat()
}

/// The most vertices of a script's outline.
const MOST_VERTICES: usize = 2000;

/// The radius of the zone in still air: Hladkyi and Sheiko 2023, equation 4, in tonnes and metres.
pub fn still_air_radius(propellant: Mass) -> Length {
    160.0 * propellant.to(TONNE).cbrt() * METRE
}

/// How many times farther the zone reaches downwind: equation 5, in m/s.
pub fn downwind_stretch(speed: Speed) -> f64 {
    1.0 + 0.5 * speed.to(METRE_PER_SECOND)
}

/// One of the paper's zones, whose size alone depends on the propellant.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    pub is_circle: bool,
    pub vertices: Option<u32>,
}

impl Figure {
    /// The zone for a still-air radius of 1, to within `tolerance`.
    pub fn outline(self, speed: Speed, tolerance: f64) -> Outline {
        let length = downwind_stretch(speed);
        let width = if self.is_circle { length } else { 1.0 };
        let scale = |downwind: bool| {
            Affine::scale_non_uniform(if downwind { length } else { width }, width)
        };
        if let Some(count) = self.vertices {
            let vertex = |index: u32| {
                let (sin, cos) = (TAU * f64::from(index) / f64::from(count)).sin_cos();
                scale(cos > 0.0) * Point::new(cos, sin)
            };
            return Outline::polygon(&(0..count).map(vertex).collect::<Vec<_>>());
        }
        let left = Point::new(0.0, -1.0);
        let right = Point::new(0.0, 1.0);
        let nose = arc(left, right, PI, tolerance / length).map(|piece| scale(true) * piece);
        let tail = arc(right, left, PI, tolerance / width).map(|piece| scale(false) * piece);
        Outline::curved(nose.chain(tail).collect())
    }

    /// The same for a wind that may turn through `width` radians, half each way.
    pub fn swept_outline(self, speed: Speed, width: f64, tolerance: f64) -> Outline {
        if width == 0.0 || self.is_circle && self.vertices.is_none() {
            return self.outline(speed, tolerance);
        }
        let length = downwind_stretch(speed);
        let quarter = arc(Point::new(1.0, 0.0), Point::new(0.0, 1.0), PI / 2.0, tolerance / length);
        let side = quarter.map(|piece| Affine::scale_non_uniform(length, 1.0) * piece);
        Outline::fanned(side.collect(), width, tolerance)
    }

    /// Whether [`Self::swept_outline`] holds for `width`.
    pub fn sweeps_exactly(self, width: f64) -> bool {
        width == 0.0 || self.vertices.is_none() && (self.is_circle || width < PI)
    }
}

/// The toxic zone of a study.
#[derive(Clone)]
pub enum Toxic {
    Figure(Figure),
    /// A cloud of some of the propellant.
    Cloud(Arc<Release>),
    Script(Scripted),
}

impl Toxic {
    /// Reads `toxic`, if the study has it.
    pub fn read(inputs: &Inputs) -> Result<Option<Self>> {
        if !inputs.has_section("toxic") {
            return Ok(None);
        }
        let figure = |is_circle| {
            Ok(Some(Self::Figure(Figure { is_circle, vertices: inputs.optional(&VERTICES)? })))
        };
        let dispersion = inputs.optional(&DISPERSION)?;
        let cloud =
            |dispersion| Ok(Some(Self::Cloud(Arc::new(cloud::read(inputs, dispersion, &ZONE)?))));
        if let Some(dispersion) = dispersion.filter(|_| !inputs.is_given(&ZONE)) {
            return cloud(dispersion);
        }
        let named = |own: Dispersion| match dispersion {
            Some(other) if other != own => Err(refusal(
                inputs,
                &DISPERSION,
                &format!("toxic.zone is `{own}`"),
                "keep one of them",
            )),
            _ => cloud(own),
        };
        let no_cloud = |zone: Result<Option<Self>>| cloud::refuse_keys(inputs).and(zone);
        match inputs.get(&ZONE)? {
            Formula::BuiltIn(Shape::HalfEllipse) => no_cloud(figure(false)),
            Formula::BuiltIn(Shape::Circle) => no_cloud(figure(true)),
            Formula::BuiltIn(Shape::Puff) => cloud(dispersion.unwrap_or(Dispersion::Puff)),
            Formula::BuiltIn(Shape::Plume) => named(Dispersion::Plume),
            Formula::BuiltIn(Shape::Dense) => named(Dispersion::Dense),
            Formula::BuiltIn(Shape::None) => no_cloud(Ok(None)),
            // A script may call the built-in cloud.
            Formula::Script(function) => Ok(Some(Self::Script(function))),
        }
    }

    /// The zone of one impact, with x downwind, to about 1 part in 100,000.
    pub fn outline(&self, propellant: Mass, speed: Speed) -> Result<Outline> {
        Ok(match self {
            _ if propellant <= Mass::ZERO => Outline::default(),
            Self::Figure(figure) => figure
                .outline(speed, 1e-5)
                .transformed(Affine::scale(still_air_radius(propellant).si())),
            Self::Cloud(release) => {
                let wind = SteadyWind { direction: Direction::ANY, speed };
                ReleaseInWeather::new(release, propellant, wind)?.clouds().zone()?
            }
            Self::Script(function) => {
                Outline::polygon(&scripted_vertices(function, propellant, speed)?)
            }
        })
    }
}

/// The polygon that a script gives, checked.
pub fn scripted_vertices(
    function: &Scripted,
    propellant: Mass,
    speed: Speed,
) -> Result<Vec<Point>> {
    let rows = function.rows(&[propellant.quantity(), speed.quantity()])?;
    let vertices: Vec<Point> =
        rows.iter().map(|row| Point::new(row[0].si(), row[1].si())).collect();
    let fault = match vertices.len() {
        0 => return Ok(vertices),
        count if !(3..=MOST_VERTICES).contains(&count) => {
            format!("gave {count} vertices, not 3 to {MOST_VERTICES}")
        }
        _ if vertices.iter().any(|at| at.to_vec2().length() > 2e6) => {
            "gave a zone that reaches beyond 2000 km".to_owned()
        }
        _ if crosses_itself(&vertices) => "gave an outline that crosses itself".to_owned(),
        _ => return Ok(vertices),
    };
    Err(function.problem(format!("{fault}, for {propellant} at {speed}")).into())
}

fn bind(inputs: &Inputs) -> Result<Function> {
    let toxic = Toxic::read(inputs)?;
    Ok(Function::new("zone", move |arguments| {
        let propellant: Mass = arguments[0].typed()?;
        let speed: Speed = arguments[1].typed()?;
        let outline =
            toxic.as_ref().map(|toxic| toxic.outline(propellant, speed.abs())).transpose()?;
        let mut vertices = outline.unwrap_or_default().polyline();
        vertices.pop();
        let row = |at: &Point| [at.x, at.y].map(|metres| (metres * METRE).quantity()).to_vec();
        Ok(Answer::Rows(vertices.iter().map(row).collect()))
    }))
}
