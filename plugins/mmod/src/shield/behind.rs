//! The shield of equipment inside a spacecraft, which the walls in front of it make.
//!
//! One sheet makes a `whipple`; a panel, or two sheets, an `srl`. The rule is ours. A sheet whose
//! density is not known counts for nothing, and further walls are left out.

use standoff_core::formula::Formula;
use standoff_core::units::{Area, Density, KSI, Length, MM, Pressure};
use standoff_core::{All, Inputs, Result};

use super::equation::{ALUMINIUM, Equation};
use super::keys::{EQUATION, EquationName};
use super::material::{BUMPER, DENSITY, Design, Sheet, WALL, YIELD_STRENGTH};
use super::single::{Failure, PlateFit};
use super::spaced::{Facing, TripleWall, Wall};
use super::whipple::{ModifiedWhipple, Whipple};
use super::{Limit, Shield, keys};
use crate::particle::Impact;

/// The yield strength of 2219-T87. A wall of titanium or steel counts as aluminium of the same thickness
/// and at most this strength, which understates it.
const STRONGEST_STAND_IN: Pressure = KSI.times(57.0);

/// Sheets that touch are taken to be this far apart, since the equations give nothing for no spacing.
const LEAST_SPACING: Length = MM.times(0.1);

/// A sheet that a particle goes through.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    thickness: Length,
    density: Density,
}

impl Layer {
    /// The equations know aluminium, so a lighter sheet counts as that of equal mass.
    fn new(thickness: Length, density: Density) -> Self {
        const LIGHTEST_ALLOY: f64 = 2.5 / 2.7;
        let lightness = density / ALUMINIUM;
        if lightness < LIGHTEST_ALLOY {
            Self { thickness: thickness * lightness, density: ALUMINIUM }
        } else {
            Self { thickness, density }
        }
    }
}

/// What a shield is to the equipment behind it.
#[derive(Clone, Copy, Debug)]
pub enum Cover {
    Sheet(Layer),
    Panel { facing: Facing, outer: Layer, inner: Length, core: Length },
}

impl Cover {
    /// That of `shield`, whose keys are at `inputs`. Nothing if its equation tells of no sheet.
    pub fn read(shield: &Shield, inputs: &Inputs) -> Result<Option<Self>> {
        use EquationName::*;
        if let Equation::TripleWall(TripleWall {
            facing, outer, outer_density, inner, core, ..
        }) = shield.equation
        {
            return Ok(Some(Self::Panel {
                facing,
                outer: Layer::new(outer, outer_density),
                inner,
                core,
            }));
        }
        let design = Design { inputs, overrides: &[] };
        let layer = |sheet: &Sheet| {
            let (thickness, density) =
                (design.get(&sheet.thickness), design.known(sheet, &DENSITY)).all()?;
            Result::Ok(density.map(|density| Layer::new(thickness, density)))
        };
        Ok(match inputs.get(&EQUATION)? {
            Formula::BuiltIn(Whipple | Whipple1993 | Stuffed1995 | Stuffed2009 | Nysmith) => {
                let (outer, inner, core) =
                    (layer(&BUMPER), layer(&WALL), design.get(&keys::SPACING)).all()?;
                match (outer, inner) {
                    (Some(outer), Some(inner)) => Some(Self::Panel {
                        facing: Facing::Aluminium,
                        outer,
                        inner: inner.thickness,
                        core,
                    }),
                    _ => outer.or(inner).map(Self::Sheet),
                }
            }
            Formula::BuiltIn(TestScaled | AnyImpact) | Formula::Script(_) => None,
            Formula::BuiltIn(_) => layer(&WALL)?.map(Self::Sheet),
        })
    }
}

/// The wall of a piece of equipment, as the last of a spaced shield.
#[derive(Clone, Copy, Debug)]
pub struct InnerWall(Wall);

impl InnerWall {
    /// That of `shield`, whose keys are at `inputs`. Nothing unless it is one metal plate.
    pub fn read(shield: &Shield, inputs: &Inputs) -> Result<Option<Self>> {
        let Equation::SingleWall(plate) = shield.equation else { return Ok(None) };
        if matches!(plate.fit, PlateFit::Fibreglass) {
            return Ok(None);
        }
        let strength = Design { inputs, overrides: &[] }.property(&WALL, &YIELD_STRENGTH)?;
        let is_aluminium = matches!(plate.fit, PlateFit::Aluminium(_));
        // The spaced equations fail a wall at detached spall, or 2.2 crater depths. Incipient spall needs 3,
        // so the wall counts as 2.2 / 3 as thick.
        let share = if plate.failure == Failure::IncipientSpall { 2.2 / 3.0 } else { 1.0 };
        Ok(Some(Self(Wall {
            thickness: Layer::new(plate.thickness, plate.density).thickness * share,
            yield_strength: if is_aluminium { strength } else { strength.min(STRONGEST_STAND_IN) },
        })))
    }

    /// The shield that it makes with the `nearest` cover and the `next`, each at its distance.
    fn behind(self, (nearest, gap): (Cover, Length), next: Option<(Cover, Length)>) -> Equation {
        let Self(wall) = self;
        let triple = |facing, Layer { thickness, density }, inner, core: Length, gap| {
            let core = core.max(LEAST_SPACING);
            Equation::TripleWall(TripleWall {
                facing,
                outer: thickness,
                outer_density: density,
                inner,
                core,
                gap,
                wall,
            })
        };
        match ((nearest, gap), next) {
            ((Cover::Panel { facing, outer, inner, core }, gap), _)
            | (_, Some((Cover::Panel { facing, outer, inner, core }, gap))) => {
                triple(facing, outer, inner, core, gap)
            }
            ((Cover::Sheet(inner), _), Some((Cover::Sheet(outer), farther))) => {
                triple(Facing::Aluminium, outer, inner.thickness, farther - gap, gap)
            }
            ((Cover::Sheet(Layer { thickness, density }), _), None) => {
                let whipple = Whipple::new(thickness, density, gap.max(LEAST_SPACING), wall);
                Equation::ModifiedWhipple(ModifiedWhipple(whipple))
            }
        }
    }
}

impl Limit<'_> {
    /// The smallest particle that makes `wall`, which is this shield's, fail behind the `nearest` cover
    /// and the `next`. Each comes with its spacing from the wall.
    pub fn behind(
        self,
        wall: InnerWall,
        nearest: (Cover, Length),
        next: Option<(Cover, Length)>,
        impact: Impact,
    ) -> Result<Length> {
        let equation = wall.behind(nearest, next);
        let diameter = match self.derating {
            Some(derating) => equation.derated(impact, Area::ZERO, derating)?,
            None => equation.critical_diameter(impact, Area::ZERO)?,
        };
        // No cover leaves a wall weaker than it is bare and struck head-on.
        Ok(diameter.max(self.critical_diameter(Impact { cosine: 1.0, ..impact })?))
    }
}
