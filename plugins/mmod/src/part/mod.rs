//! The parts of a spacecraft: surfaces, each behind one shield.

pub mod effective;

mod body;
mod inside;
mod read;

use std::sync::Arc;

use glam::DMat3;
pub use inside::Inside;
pub use read::parameters;
use standoff_core::Inputs;
use standoff_core::units::Area;

use crate::geometry::{Attitude, Body, Scene};
use crate::mesh::Label;
use crate::shield::Shield;

/// How particles reach a surface.
#[derive(Clone, Copy, Debug)]
pub enum ExposedAs {
    /// On these areas, by threat.
    Effective([Area; 2]),
    /// On the region of the scene with this index.
    Region(usize),
}

#[derive(Clone, Debug)]
pub struct Surface {
    pub label: Label,
    /// Its index among the study's shields.
    pub shield: usize,
    /// What the shield covers, if that is known.
    pub area: Option<Area>,
    pub exposure: ExposedAs,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// Whether its surfaces come from a file.
    pub is_mesh: bool,
    /// Whether it is struck through the walls in front of it.
    pub is_internal: bool,
    pub count: u32,
    pub tolerated: u32,
    /// The area that an allowance for stray light applies to.
    pub lit_surface: Area,
    /// Those of one group follow each other.
    pub surfaces: Vec<Surface>,
    /// If it is a cylinder, what stretches and turns the unit cylinder into it.
    pub cylinder: Option<DMat3>,
}

impl Part {
    /// Its name, with that of the group of `surface` if it is in one.
    pub fn name_of(&self, surface: &Surface) -> String {
        match surface.label.group.as_str() {
            "" => self.name.clone(),
            group => format!("{}.{group}", self.name),
        }
    }

    /// Whether it is a shape or a mesh.
    pub fn has_geometry(&self) -> bool {
        matches!(self.surfaces[0].exposure, ExposedAs::Region(_))
    }
}

/// The shapes and meshes, and how they are to be sampled.
#[derive(Clone)]
pub struct Geometry {
    pub scene: Arc<Scene>,
    /// What the scene is made of.
    pub bodies: Vec<Body>,
    pub inside: Inside,
    pub attitude: Attitude,
    pub samples: u32,
    pub pixels: u32,
    /// Where samples are kept from one point of a sweep to the next.
    pub cache: Inputs,
}

/// The parts that are at risk, and the shields that they use.
#[derive(Clone)]
pub struct Spacecraft {
    pub parts: Vec<Part>,
    pub shields: Vec<Shield>,
    pub geometry: Option<Geometry>,
}
