//! The parts of a spacecraft: surfaces, each behind one shield.

pub mod effective;

use standoff_core::schema::Declaration;
use standoff_core::units::Area;
use standoff_core::{All, Inputs, Param, Problems, Result, declare};

use crate::notes::Notes;
use crate::shield::{self, Shield};
use effective::EffectiveAreas;

const SHIELD: Param<String> =
    Param::new("part.*.shield", "The name of the shield on every surface that has none of its own");
const COUNT: Param<u32> =
    Param::new("part.*.count", "How many such parts there are; the copies cast no shadow")
        .at_least("1")
        .default("1");
const TOLERATED: Param<u32> =
    Param::new("part.*.tolerated", "How many penetrations by each threat one such part survives")
        .at_most("10000")
        .default("0");

pub fn parameters() -> Vec<Declaration> {
    [declare![SHIELD, COUNT, TOLERATED], effective::parameters()].concat()
}

/// How particles reach a surface.
#[derive(Clone, Copy, Debug)]
pub enum Exposure {
    /// On these areas, by threat.
    Effective([Area; 2]),
}

#[derive(Clone, Debug)]
pub struct Surface {
    /// The group of a mesh that it belongs to; empty if there are none.
    pub group: String,
    /// Its index among the study's shields.
    pub shield: usize,
    /// What the shield covers, if that is known.
    pub area: Option<Area>,
    pub exposure: Exposure,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    pub count: u32,
    pub tolerated: u32,
    /// The area that an allowance for stray light applies to.
    pub lit_surface: Area,
    pub surfaces: Vec<Surface>,
}

/// The parts, and the shields that they use.
#[derive(Default)]
pub struct Spacecraft {
    pub parts: Vec<Part>,
    pub shields: Vec<Shield>,
}

impl Spacecraft {
    /// `threats` says which threats the study has.
    pub fn read(inputs: &Inputs, threats: [bool; 2], notes: &mut Notes) -> Result<Self> {
        let members = inputs.each("part");
        if members.is_empty() {
            let help = "add a [part.NAME] with a `shape`, a `mesh` or an `effective_area`";
            return Err(inputs.problem_at("part", "there are no parts").help(help).into());
        }
        let (mut spacecraft, mut problems) = (Self::default(), Problems::new());
        for member in members {
            let part = problems.keep(spacecraft.part(&member, threats, notes));
            spacecraft.parts.extend(part);
        }
        problems.finish().map(|()| spacecraft)
    }

    fn part(&mut self, inputs: &Inputs, threats: [bool; 2], notes: &mut Notes) -> Result<Part> {
        let (count, tolerated, (surfaces, lit_surface)) =
            (inputs.get(&COUNT), inputs.get(&TOLERATED), self.effective(inputs, threats, notes))
                .all()?;
        Ok(Part { name: inputs.name().to_owned(), count, tolerated, lit_surface, surfaces })
    }

    fn effective(
        &mut self,
        inputs: &Inputs,
        threats: [bool; 2],
        notes: &mut Notes,
    ) -> Result<(Vec<Surface>, Area)> {
        let (areas, shield) =
            (EffectiveAreas::read(inputs, threats), self.shield(inputs, &SHIELD, notes)).all()?;
        let lit_surface = match self.shields[shield].is_for_stray_light() {
            true => areas.lit_surface(inputs)?,
            false => Area::ZERO,
        };
        if areas.surface.is_none() && self.shields[shield].weight.is_some() {
            notes.assume("Where a part states no surface, its shield covers its meteoroid area.");
        }
        let (area, exposure) =
            (areas.surface.or(areas.meteoroids), Exposure::Effective(areas.exposed));
        Ok((vec![Surface { group: String::new(), shield, area, exposure }], lit_surface))
    }

    /// The index of the shield that `param` names, which is read on first use.
    fn shield(
        &mut self,
        inputs: &Inputs,
        param: &Param<String>,
        notes: &mut Notes,
    ) -> Result<usize> {
        let name = inputs.get(param)?;
        if let Some(known) = self.shields.iter().position(|shield| shield.name == name) {
            return Ok(known);
        }
        self.shields.push(Shield::read(&shield::named(inputs, param, &name)?, notes)?);
        Ok(self.shields.len() - 1)
    }
}
