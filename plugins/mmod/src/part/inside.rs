//! What the shields of a spacecraft are to the parts inside it.

use standoff_core::text::some_of;
use standoff_core::{Inputs, Result, collect_all};

use super::{ExposedAs, Part};
use crate::geometry::Walls;
use crate::notes::Notes;
use crate::shield::{Cover, InnerWall, Shield};

/// All empty if no part is internal.
#[derive(Clone, Debug, Default)]
pub struct Inside {
    pub walls: Walls,
    /// By the number of a wall.
    pub covers: Vec<Cover>,
    /// By shield: its plate, if it is one and is on an internal part.
    pub inner_walls: Vec<Option<InnerWall>>,
}

impl Inside {
    /// For `parts` in a scene of so many `regions`.
    pub fn read(
        inputs: &Inputs,
        parts: &[Part],
        shields: &[Shield],
        regions: usize,
        notes: &mut Notes,
    ) -> Result<Self> {
        let internal = || parts.iter().filter(|part| part.is_internal);
        if internal().next().is_none() {
            return Ok(Self::default());
        }
        let keys = |shield: &Shield| inputs.top().member(&shield.name);
        let is_inside = |at: usize| {
            internal().flat_map(|part| &part.surfaces).any(|surface| surface.shield == at)
        };
        let inner_wall = |(at, shield): (usize, &Shield)| {
            if is_inside(at) { InnerWall::read(shield, &keys(shield)) } else { Ok(None) }
        };
        let inner_walls = collect_all(shields.iter().enumerate().map(inner_wall))?;
        let of_shields =
            collect_all(shields.iter().map(|shield| Cover::read(shield, &keys(shield))))?;
        let mut inside =
            Self { walls: Walls(vec![None; regions]), covers: Vec::new(), inner_walls };
        for part in parts {
            // The surfaces of one part that have one shield are one wall.
            let mut numbers = vec![None; shields.len()];
            for surface in &part.surfaces {
                let (ExposedAs::Region(region), Some(cover)) =
                    (surface.exposure, of_shields[surface.shield])
                else {
                    continue;
                };
                inside.walls.0[region] = Some(*numbers[surface.shield].get_or_insert_with(|| {
                    inside.covers.push(cover);
                    inside.covers.len() as u16 - 1
                }));
            }
        }
        notes.assume("An internal part is shielded by the two nearest walls that a particle crosses: as `whipple` by one sheet, and as `srl` by a panel or two sheets.");
        let counted: Vec<&str> = internal().map(|part| part.name.as_str()).collect();
        notes.assume(format!("`internal_risk` counts {}, and no other part.", some_of(&counted)));
        let names = |holds: &dyn Fn(usize) -> bool| -> Vec<&str> {
            (0..shields.len()).filter(|at| holds(*at)).map(|at| shields[at].name.as_str()).collect()
        };
        let alone = names(&|at| is_inside(at) && inside.inner_walls[at].is_none());
        if !alone.is_empty() {
            notes.assume(format!("Only a metal plate gets credit for the walls in front of it, so shield {} gets none.", some_of(&alone)));
        }
        let unknown = names(&|at| of_shields[at].is_none());
        if !unknown.is_empty() {
            notes.assume(format!(
                "Shield {} has no known sheet, and so protects nothing behind it.",
                some_of(&unknown)
            ));
        }
        Ok(inside)
    }

    /// The same for a scene of only the regions that are `kept`.
    pub fn keeping(&self, kept: impl Fn(usize) -> bool) -> Self {
        let walls = self
            .walls
            .0
            .iter()
            .enumerate()
            .filter(|(region, _)| kept(*region))
            .map(|(_, wall)| *wall);
        Self { walls: Walls(walls.collect()), ..self.clone() }
    }
}
