//! A part with no geometry: an area for each threat, given or worked out as in NASA TM-86552.

use std::f64::consts::PI;

use standoff_core::schema::Declaration;
use standoff_core::units::{Area, Length};
use standoff_core::{All, Inputs, Param, Result, choice, declare};

use crate::environment::Threat;
use crate::environment::hubble::{FRONT_FACTOR, SIDE_FACTOR};

choice! {
    /// A simple form whose effective areas are known, with its largest outline facing forward.
    pub enum Form {
        /// Closed, of some `diameter` and `length`.
        Cylinder = "cylinder",
        /// The wall of a cylinder alone.
        Tube = "tube",
        /// A paraboloid of some `diameter` and `depth`, open on both sides.
        Dish = "dish",
    }
}

const fn area(path: &'static str, help: &'static str) -> Param<Area> {
    Param::new(path, help).at_least("0 m^2").at_most("1e9 m^2").optional()
}

const fn size(path: &'static str, help: &'static str) -> Param<Length> {
    Param::new(path, help).above("0 m").at_most("10 km")
}

const DEBRIS: Param<Area> =
    area("part.*.effective_area.debris", "The area that the debris flux is multiplied by");
const METEOROIDS: Param<Area> =
    area("part.*.effective_area.meteoroids", "The area that the meteoroid flux is multiplied by");
const FRONT: Param<Area> = area(
    "part.*.effective_area.front",
    "The outline seen from ahead, which counts 1.86 times toward the debris area",
);
const SIDES: Param<Area> = area(
    "part.*.effective_area.sides",
    "The outlines seen from both sides together, which count 1.19 times toward the debris area",
);
const FORM: Param<Form> =
    Param::new("part.*.effective_area.form", "Gives the areas that are left out").optional();
const DIAMETER: Param<Length> = size("part.*.effective_area.diameter", "Diameter of the form");
const LENGTH: Param<Length> = size("part.*.effective_area.length", "Length of a cylinder or tube");
const DEPTH: Param<Length> = size("part.*.effective_area.depth", "Depth of a dish");
const SURFACE: Param<Area> = area(
    "part.*.effective_area.surface",
    "The area that the shield covers, for its mass; without it, the meteoroid area",
);

pub fn parameters() -> Vec<Declaration> {
    declare![DEBRIS, METEOROIDS, FRONT, SIDES, FORM, DIAMETER, LENGTH, DEPTH, SURFACE]
}

/// A body's surface, and its outlines from ahead and from both sides.
#[derive(Clone, Copy, Debug)]
pub struct Outlines {
    pub surface: Area,
    front: Area,
    sides: Area,
}

impl Outlines {
    /// Appendix 6.
    pub fn tube(diameter: Length, length: Length) -> Self {
        Self { surface: diameter * length * PI, front: diameter * length, sides: Area::ZERO }
    }

    /// Appendix 2.
    pub fn cylinder(diameter: Length, length: Length) -> Self {
        let wall = Self::tube(diameter, length);
        let ends = diameter * diameter * (PI / 2.0);
        Self { surface: wall.surface + ends, sides: ends, ..wall }
    }

    /// Appendix 1.
    pub fn dish(diameter: Length, depth: Length) -> Self {
        let disc = diameter * diameter * (PI / 4.0);
        // One side's area over the disc's, in a form that holds for a very shallow dish.
        let slope_squared = (4.0 * (depth / diameter)).powi(2).max(f64::MIN_POSITIVE);
        let stretch = (1.5 * slope_squared.ln_1p()).exp_m1() / (1.5 * slope_squared);
        Self { surface: disc * (2.0 * stretch), front: disc, sides: diameter * depth * (4.0 / 3.0) }
    }

    pub fn debris_area(self) -> Area {
        self.front * FRONT_FACTOR + self.sides * SIDE_FACTOR
    }
}

#[derive(Clone, Copy, Debug)]
pub struct EffectiveAreas {
    /// By threat; zero for one that the study does not have.
    pub exposed: [Area; 2],
    pub meteoroids: Option<Area>,
    /// What the shield covers, if the study says.
    pub surface: Option<Area>,
}

impl EffectiveAreas {
    pub fn read(inputs: &Inputs, threats: [bool; 2]) -> Result<Self> {
        let given = |param: &Param<Area>| {
            if inputs.is_given(param) { inputs.optional(param) } else { Ok(None) }
        };
        let (form, debris, meteoroids, surface) =
            (read_form(inputs), given(&DEBRIS), given(&METEOROIDS), given(&SURFACE)).all()?;
        let debris = match (debris, form) {
            (Some(area), _) => Some(area),
            (None, Some(form)) => Some(form.debris_area()),
            (None, None) if !inputs.is_given(&FRONT) && !inputs.is_given(&SIDES) => None,
            (None, None) => {
                let (front, sides) = (inputs.get(&FRONT), inputs.get(&SIDES)).all()?;
                Some(Outlines { surface: Area::ZERO, front, sides }.debris_area())
            }
        };
        let whole = form.map(|form| form.surface);
        let meteoroids = meteoroids.or(whole);
        let needed = |threat: Threat, area: Option<Area>, param| {
            if threats[threat as usize] {
                area.ok_or_else(|| inputs.missing(param).into())
            } else {
                Ok(Area::ZERO)
            }
        };
        let exposed = (
            needed(Threat::Debris, debris, &DEBRIS),
            needed(Threat::Meteoroids, meteoroids, &METEOROIDS),
        );
        Ok(Self { exposed: exposed.all()?.into(), meteoroids, surface: surface.or(whole) })
    }

    /// The surface that an allowance for stray light applies to.
    pub fn lit_surface(&self, inputs: &Inputs) -> Result<Area> {
        self.meteoroids.ok_or_else(|| inputs.missing(&METEOROIDS).into())
    }
}

fn read_form(inputs: &Inputs) -> Result<Option<Outlines>> {
    if !inputs.is_given(&FORM) {
        return Ok(None);
    }
    let (other, outlines): (_, fn(_, _) -> _) = match inputs.get(&FORM)? {
        Form::Cylinder => (&LENGTH, Outlines::cylinder),
        Form::Tube => (&LENGTH, Outlines::tube),
        Form::Dish => (&DEPTH, Outlines::dish),
    };
    let (diameter, other) = (inputs.get(&DIAMETER), inputs.get(other)).all()?;
    Ok(Some(outlines(diameter, other)))
}
