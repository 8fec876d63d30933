//! From a shield's keys to its equation. Each equation reads only what it uses.

use standoff_core::formula::Formula;
use standoff_core::outcome::Metric;
use standoff_core::units::{ArealDensity, Density, GRAM_PER_CC, KSI, Length, Pressure};
use standoff_core::{All, Result};

use super::equation::{ALUMINIUM, Equation};
use super::hubble::{TestShot, aluminium_equivalent};
use super::keys::*;
use super::material::*;
use super::single::{Failure, Hardness, PlateFit, SingleWall};
use super::spaced::{Fabric, FabricFit, Facing, TripleWall, Wall};
use super::whipple::{ModifiedWhipple, Whipple};
use crate::codes::shield::{LIGHT_STUFFING, MATERIAL};
use crate::notes::Notes;

/// The strength with which `srl` was fitted to bare panels of carbon fibre, whatever the laminate's
/// own: Ryan and others 2008, table 6.
const CFRP_STRENGTH: Pressure = KSI.times(59.5);

/// A sheet that is denser than this is no laminate of carbon fibre.
const DENSEST_CFRP: Density = GRAM_PER_CC.times(2.2);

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
            EquationName::Whipple1993 => self.whipple().map(Equation::Whipple),
            EquationName::Whipple => {
                self.whipple().map(ModifiedWhipple).map(Equation::ModifiedWhipple)
            }
            EquationName::Stuffed1995 | EquationName::Stuffed2009 => self.stuffed(name, notes),
            EquationName::MultiShock => self.multi_shock(),
            EquationName::SingleWall => self.plate(self.hardness().map(PlateFit::Aluminium)),
            EquationName::TitaniumPlate => self.plate(self.hardness().map(PlateFit::Titanium)),
            EquationName::SteelPlate => self.plate(Ok(PlateFit::Steel)),
            EquationName::FibreglassPlate => self.plate(Ok(PlateFit::Fibreglass)),
            EquationName::Srl => self.triple_wall(),
            EquationName::SinglePlate => self.single_plate(),
            EquationName::Nysmith => self.nysmith(),
            EquationName::HoleSize => (self.positive(&WALL.thickness), self.get(&HOLE))
                .all()
                .map(|(thickness, hole)| Equation::HoleSize { thickness, hole }),
            EquationName::TestScaled => self.test_scaled(),
            EquationName::AnyImpact => self.get(&DIAMETER).map(Equation::AnyImpact),
        }?;
        let mut doubt_material = |material: &str| {
            let text = format!(
                "shield {}: {name} was fitted to {material} walls only",
                self.inputs.name()
            );
            notes.raise(MATERIAL.warning(text));
        };
        if let Equation::SingleWall(plate) = &equation {
            let (material, densities) = plate.fit.material();
            if !densities.contains(&plate.density.to(GRAM_PER_CC)) {
                doubt_material(material);
            }
        }
        if let Equation::TripleWall(TripleWall { facing: Facing::Cfrp, .. }) = equation {
            for sheet in [&BUMPER, &INNER] {
                if self.property(sheet, &DENSITY)? > DENSEST_CFRP {
                    doubt_material("carbon fibre");
                }
            }
        }
        let walls: &[&Sheet] = match &equation {
            Equation::Whipple(_)
            | Equation::ModifiedWhipple(_)
            | Equation::Fabric(_)
            | Equation::HoleSize { .. } => &[&WALL],
            Equation::TripleWall(TripleWall { facing: Facing::Aluminium, .. }) => &[&INNER, &WALL],
            Equation::TripleWall(_) => &[&WALL],
            _ => &[],
        };
        for wall in walls {
            if !self.may_be_aluminium(wall, &equation)? {
                doubt_material("aluminium");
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

    fn whipple(&self) -> Result<Whipple> {
        let ((bumper, density), spacing, wall) =
            (self.sheet(&BUMPER), self.get(&SPACING), self.wall()).all()?;
        Ok(Whipple::new(bumper, density, spacing, wall))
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

    fn hardness(&self) -> Result<Hardness> {
        let (brinell, sound_speed) =
            (self.property(&WALL, &BRINELL), self.property(&WALL, &SOUND_SPEED)).all()?;
        Ok(Hardness { brinell, sound_speed })
    }

    fn plate(&self, fit: Result<PlateFit>) -> Result<Equation> {
        let (failure, (thickness, density), fit, blanket) =
            (self.inputs.get(&FAILURE), self.sheet(&WALL), fit, self.optional(&BLANKET)).all()?;
        if matches!(fit, PlateFit::Steel | PlateFit::Fibreglass) && failure != Failure::Perforation
        {
            let problem = self.inputs.problem(&FAILURE, "this equation knows perforation only");
            return Err(problem
                .help("remove the key, or give an equation for spall as a script function")
                .into());
        }
        let blanket = blanket.unwrap_or_default();
        Ok(Equation::SingleWall(SingleWall { fit, failure, thickness, density, blanket }))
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
        let no_wall =
            |yield_strength| (Length::ZERO, Wall { thickness: Length::ZERO, yield_strength });
        let behind = match self.optional(&WALL.thickness)? {
            Some(thickness) if thickness > Length::ZERO => {
                (self.get(&WALL_SPACING), self.wall()).all()
            }
            _ if facing == Facing::Cfrp => Ok(no_wall(CFRP_STRENGTH)),
            _ => self.property(&INNER, &YIELD_STRENGTH).map(no_wall),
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

    /// The mass per area that the study gives, or else that of the layers that the equation reads; for a
    /// script, of all that are given.
    pub(super) fn weight(&self, formula: &Formula<EquationName>) -> Result<Option<Weight>> {
        let given = self.optional(&AREAL_DENSITY)?;
        if self.inputs.is_given(&MASS)
            && let Formula::Script(mass) = self.inputs.for_cost().get(&MASS)?
        {
            // The formula itself is no value that a search could cut.
            self.inputs.get(&MASS)?;
            if given.is_some() {
                let problem = self.inputs.problem(&MASS, "the shield has an `areal_density` too");
                return Err(problem.help("keep one of the two").into());
            }
            return Ok(Some(Weight { areal_density: mass.amount(&[])?, is_assumed: false }));
        }
        match (given, formula) {
            (Some(areal_density), _) => Ok(Some(Weight { areal_density, is_assumed: false })),
            (None, Formula::Script(_)) => {
                Design { inputs: &self.inputs.for_cost(), ..*self }.sum_of_layers(formula)
            }
            (None, Formula::BuiltIn(_)) => self.sum_of_layers(formula),
        }
    }

    fn sum_of_layers(&self, formula: &Formula<EquationName>) -> Result<Option<Weight>> {
        use EquationName::*;
        let (sheets, fabrics): (&[&Sheet], &[_]) = match formula {
            Formula::BuiltIn(Whipple | Whipple1993 | Nysmith) => (&[&BUMPER, &WALL], &[]),
            Formula::BuiltIn(Stuffed1995 | Stuffed2009) => (&[&BUMPER, &WALL], &[&STUFFING]),
            Formula::BuiltIn(MultiShock) => (&[&WALL], &[&BUMPERS]),
            Formula::BuiltIn(SingleWall | TitaniumPlate | SteelPlate | FibreglassPlate) => {
                (&[&WALL], &[&BLANKET])
            }
            Formula::BuiltIn(SinglePlate | HoleSize) => (&[&WALL], &[]),
            Formula::BuiltIn(Srl) => (&[&BUMPER, &INNER, &WALL], &[]),
            Formula::BuiltIn(TestScaled | AnyImpact) => (&[], &[]),
            Formula::Script(_) => (&[&BUMPER, &INNER, &WALL], &[&STUFFING, &BUMPERS, &BLANKET]),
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
