//! From a shield's keys to its equation. Each equation reads only what it uses.

use standoff_core::formula::Formula;
use standoff_core::outcome::Metric;
use standoff_core::units::{ArealDensity, Density, GRAM_PER_CC, KSI, Length, Pressure};
use standoff_core::{All, Result};

use super::Equation;
use super::hubble::{TestShot, aluminium_equivalent};
use super::keys::*;
use super::material::*;
use super::single::SingleWall;
use super::spaced::{Fabric, FabricFit, Facing, TripleWall, Wall, Whipple};
use crate::codes::shield::{LIGHT_STUFFING, MATERIAL};
use crate::notes::Notes;

/// What carbon fibre is converted to, and what a sheet of unstated density is weighed as.
const ALUMINIUM: Density = GRAM_PER_CC.times(2.7);

/// The densities of aluminium alloys.
const ALLOYS: std::ops::RangeInclusive<f64> = 2.5..=3.0;

/// No aluminium alloy yields later.
const STRONGEST_ALLOY: Pressure = KSI.times(100.0);

/// A shield's mass per area.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    pub areal_density: ArealDensity,
    /// Whether some sheet of unstated density was weighed as aluminium.
    pub is_assumed: bool,
}

impl Weight {
    /// `metric`, saying so if it rests on an assumed density.
    pub fn noted(self, metric: Metric) -> Metric {
        if self.is_assumed { metric.with_note("aluminium assumed") } else { metric }
    }
}

impl Design<'_> {
    pub(super) fn equation(
        &self,
        formula: &Formula<EquationName>,
        notes: &mut Notes,
    ) -> Result<Equation> {
        let name = match formula {
            Formula::BuiltIn(name) => *name,
            Formula::Script(function) => return Ok(Equation::Script(function.clone())),
        };
        let equation = match name {
            EquationName::Whipple1993 => self.whipple(),
            EquationName::Stuffed1995 | EquationName::Stuffed2009 => self.stuffed(name, notes),
            EquationName::MultiShock => self.multi_shock(),
            EquationName::SingleWall => self.single_wall(),
            EquationName::Srl => self.triple_wall(),
            EquationName::SinglePlate => self.single_plate(),
            EquationName::Nysmith => self.nysmith(),
            EquationName::HoleSize => (self.positive(&WALL.thickness), self.get(&HOLE))
                .all()
                .map(|(thickness, hole)| Equation::HoleSize { thickness, hole }),
            EquationName::TestScaled => self.test_scaled(),
            EquationName::AnyImpact => self.get(&DIAMETER).map(Equation::AnyImpact),
        }?;
        let walls: &[&Sheet] = match &equation {
            Equation::Whipple(_)
            | Equation::Fabric(_)
            | Equation::HoleSize { .. }
            | Equation::SingleWall(_) => &[&WALL],
            Equation::TripleWall(TripleWall { facing: Facing::Aluminium, .. }) => &[&INNER, &WALL],
            Equation::TripleWall(_) => &[&WALL],
            _ => &[],
        };
        for wall in walls {
            if !self.may_be_aluminium(wall, &equation)? {
                let text = format!(
                    "shield {}: {name} was fitted to aluminium walls only",
                    self.inputs.name()
                );
                notes.raise(MATERIAL.warning(text));
            }
        }
        Ok(equation)
    }

    /// By its density, or else by its strength if `equation` reads that.
    fn may_be_aluminium(&self, sheet: &Sheet, equation: &Equation) -> Result<bool> {
        if self.optional(&sheet.thickness)?.is_none_or(|thickness| thickness == Length::ZERO) {
            return Ok(true);
        }
        Ok(match self.known(sheet, &DENSITY)? {
            Some(density) => ALLOYS.contains(&density.to(GRAM_PER_CC)),
            None if matches!(equation, Equation::HoleSize { .. }) => true,
            None => self
                .known(sheet, &YIELD_STRENGTH)?
                .is_none_or(|strength| strength <= STRONGEST_ALLOY),
        })
    }

    fn wall(&self) -> Result<Wall> {
        let (thickness, yield_strength) =
            (self.positive(&WALL.thickness), self.property(&WALL, &YIELD_STRENGTH)).all()?;
        Ok(Wall { thickness, yield_strength })
    }

    fn sheet(&self, sheet: &Sheet) -> Result<(Length, Density)> {
        (self.positive(&sheet.thickness), self.property(sheet, &DENSITY)).all()
    }

    fn whipple(&self) -> Result<Equation> {
        let ((bumper, density), spacing, wall) =
            (self.sheet(&BUMPER), self.get(&SPACING), self.wall()).all()?;
        Ok(Equation::Whipple(Whipple::new(bumper, density, spacing, wall)))
    }

    fn stuffed(&self, name: EquationName, notes: &mut Notes) -> Result<Equation> {
        let ((bumper, density), stuffing, spacing, wall, wall_density) = (
            self.sheet(&BUMPER),
            self.get(&STUFFING),
            self.get(&SPACING),
            self.wall(),
            self.property(&WALL, &DENSITY),
        )
            .all()?;
        let bumpers = density * bumper + stuffing;
        let share = stuffing / (bumpers + wall_density * wall.thickness);
        let (fit, least) = match name {
            EquationName::Stuffed2009 => match self.inputs.get(&STUFFING_CLASS)? {
                StuffingClass::Light => (FabricFit::LIGHTLY_STUFFED_2009, 0.10),
                StuffingClass::ByMass if share <= 0.15 => (FabricFit::LIGHTLY_STUFFED_2009, 0.10),
                _ => (FabricFit::STUFFED_2009, 0.20),
            },
            _ => (FabricFit::STUFFED_1995, 0.20),
        };
        if share < least {
            notes.raise(LIGHT_STUFFING.warning(format!(
                "shield {}: overrated, with stuffing of only {:.0} % of its mass",
                self.inputs.name(),
                100.0 * share
            )));
        }
        Ok(Equation::Fabric(Fabric::new(fit, bumpers, spacing, wall, wall_density)))
    }

    fn multi_shock(&self) -> Result<Equation> {
        let (bumpers, spacing, wall, density) =
            (self.get(&BUMPERS), self.get(&SPACING), self.wall(), self.property(&WALL, &DENSITY))
                .all()?;
        Ok(Equation::Fabric(Fabric::new(FabricFit::MULTI_SHOCK, bumpers, spacing, wall, density)))
    }

    fn single_wall(&self) -> Result<Equation> {
        let (failure, (thickness, density), brinell, sound_speed) = (
            self.inputs.get(&FAILURE),
            self.sheet(&WALL),
            self.property(&WALL, &BRINELL),
            self.property(&WALL, &SOUND_SPEED),
        )
            .all()?;
        Ok(Equation::SingleWall(SingleWall { failure, thickness, density, brinell, sound_speed }))
    }

    fn triple_wall(&self) -> Result<Equation> {
        let facing = self.inputs.get(&FACING)?;
        let as_aluminium = |sheet: &Sheet| match facing {
            Facing::Aluminium => self.positive(&sheet.thickness),
            Facing::Cfrp => self.sheet(sheet).map(|(t, density)| t * (density / ALUMINIUM)),
        };
        let outer_density = match facing {
            Facing::Aluminium => self.property(&BUMPER, &DENSITY),
            Facing::Cfrp => Ok(ALUMINIUM),
        };
        let behind = match self.optional(&WALL.thickness)? {
            Some(thickness) if thickness > Length::ZERO => {
                (self.get(&WALL_SPACING), self.wall()).all()
            }
            _ => self.property(&INNER, &YIELD_STRENGTH).map(|yield_strength| {
                (Length::ZERO, Wall { thickness: Length::ZERO, yield_strength })
            }),
        };
        let (outer, outer_density, inner, core, (gap, wall)) = (
            as_aluminium(&BUMPER),
            outer_density,
            as_aluminium(&INNER),
            self.get(&SPACING),
            behind,
        )
            .all()?;
        Ok(Equation::TripleWall(TripleWall {
            facing,
            outer,
            outer_density,
            inner,
            core,
            gap,
            wall,
        }))
    }

    fn single_plate(&self) -> Result<Equation> {
        let (thickness, k) = (self.positive(&WALL.thickness), self.plate_constant(&WALL)).all()?;
        let help = "give the wall a `k`, or an `elongation` and a `density`, or a `material`";
        let k = k.ok_or_else(|| self.inputs.missing(&WALL.own.k).help(help))?;
        Ok(Equation::SinglePlate { thickness, k })
    }

    fn nysmith(&self) -> Result<Equation> {
        let as_aluminium = |sheet: &Sheet| {
            let (thickness, k) =
                (self.positive(&sheet.thickness), self.plate_constant(sheet)).all()?;
            Ok(k.map_or(thickness, |k| aluminium_equivalent(thickness, k)))
        };
        let sizes = (as_aluminium(&BUMPER), as_aluminium(&WALL), self.get(&SPACING)).all()?;
        Ok(Equation::Nysmith(sizes.into()))
    }

    fn test_scaled(&self) -> Result<Equation> {
        let (mass, speed, density, hole, allowed) = (
            self.get(&SHOT_MASS),
            self.get(&SHOT_SPEED),
            self.get(&SHOT_DENSITY),
            self.get(&SHOT_HOLE),
            self.get(&ALLOWED),
        )
            .all()?;
        Ok(Equation::TestScaled { shot: TestShot { mass, speed, density, hole }, allowed })
    }

    /// The mass per area of the layers that the equation reads; for a script, of all that are given.
    pub(super) fn weight(&self, formula: &Formula<EquationName>) -> Result<Option<Weight>> {
        use EquationName::*;
        if let Some(areal_density) = self.optional(&AREAL_DENSITY)? {
            return Ok(Some(Weight { areal_density, is_assumed: false }));
        }
        let (sheets, fabrics): (&[&Sheet], &[_]) = match formula {
            Formula::BuiltIn(Whipple1993 | Nysmith) => (&[&BUMPER, &WALL], &[]),
            Formula::BuiltIn(Stuffed1995 | Stuffed2009) => (&[&BUMPER, &WALL], &[&STUFFING]),
            Formula::BuiltIn(MultiShock) => (&[&WALL], &[&BUMPERS]),
            Formula::BuiltIn(SingleWall | SinglePlate | HoleSize) => (&[&WALL], &[]),
            Formula::BuiltIn(Srl) => (&[&BUMPER, &INNER, &WALL], &[]),
            Formula::BuiltIn(TestScaled | AnyImpact) => (&[], &[]),
            Formula::Script(_) => (&[&BUMPER, &INNER, &WALL], &[&STUFFING, &BUMPERS]),
        };
        let mut layers = Vec::new();
        let mut is_assumed = false;
        for sheet in sheets {
            if let Some(thickness) = self.optional(&sheet.thickness)? {
                let density = self.known(sheet, &DENSITY)?;
                is_assumed |= density.is_none() && thickness > Length::ZERO;
                layers.push(density.unwrap_or(ALUMINIUM) * thickness);
            }
        }
        for fabric in fabrics {
            layers.extend(self.optional(fabric)?);
        }
        let areal_density = layers.into_iter().reduce(|sum, layer| sum + layer);
        Ok(areal_density.map(|areal_density| Weight { areal_density, is_assumed }))
    }
}
