//! Triangles with names, from a file or a shape.
//!
//! But for glTF, the readers are written here because a wrong file must be refused at its line, and a file that
//! was cut short must not pass for a smaller spacecraft.

mod builder;
mod gltf;
mod nastran;
mod obj;
mod ply;
pub mod shapes;
mod stl;

use glam::DVec3;
use standoff_core::files::InputFile;
use standoff_core::{Inputs, Problem, Result};

/// The most triangles in a study.
pub const MAX_TRIANGLES: usize = 4_000_000;

/// The most differently named surfaces in a study.
pub const MAX_PATCHES: usize = 10_000;

pub type Triangle = [DVec3; 3];

/// Twice the triangle's area, along its normal.
pub fn area_vector([a, b, c]: Triangle) -> DVec3 {
    (b - a).cross(c - a)
}

/// What a file calls some triangles. A name that it does not give is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    pub group: String,
    /// An OBJ object, an STL solid or a face of a shape.
    pub object: String,
    pub material: String,
}

impl Label {
    /// The groups that its faces are in. OBJ names several on a line, as in `g bus tank`; but some
    /// programs write one name with a space in it, so the whole line counts too, and first.
    pub fn groups(&self) -> impl Iterator<Item = &str> + Clone {
        [self.group.as_str()].into_iter().chain(self.group.split(' '))
    }
}

#[derive(Clone, Debug)]
pub struct Patch {
    pub label: Label,
    /// At least one, and none degenerate.
    pub triangles: Vec<Triangle>,
}

#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// Those of one group follow each other.
    pub patches: Vec<Patch>,
    /// Triangles with no area, which were left out.
    pub degenerate: usize,
    /// Material files that it names. Only the materials' names are needed.
    pub material_files: usize,
    /// Why the file may be cut short, or lack a part.
    pub incomplete_because: Option<String>,
    /// Lines, points and solid elements, which were left out.
    pub lines: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Obj,
    Stl,
    Ply,
    Gltf,
    Nastran,
}

impl Format {
    pub fn of(file: &InputFile) -> Result<Self, Problem> {
        let refuse = |what: &str, fix: &str| {
            Err(Problem::new(format!("{} is {what}", file.name())).help(fix))
        };
        Ok(match file.extension().as_str() {
            "obj" => Self::Obj,
            "stl" => Self::Stl,
            "ply" => Self::Ply,
            "gltf" | "glb" => Self::Gltf,
            "bdf" | "nas" | "dat" | "blk" | "bulk" | "fem" => Self::Nastran,
            "step" | "stp" | "iges" | "igs" => {
                return refuse(
                    "a STEP or IGES model, whose curved surfaces have no triangles",
                    "convert it: export STL from your CAD program or FreeCAD, or run `gmsh MODEL.step -2 -o MODEL.stl`",
                );
            }
            _ => {
                return refuse(
                    "not an OBJ, STL, PLY, glTF or NASTRAN file",
                    "export the model as `.obj`, `.stl`, `.ply`, `.glb` or `.bdf`",
                );
            }
        })
    }
}

/// The files of a mesh.
pub struct MeshFiles {
    format: Format,
    main: InputFile,
    /// Those that a glTF file keeps its numbers in, with the names that it has for them.
    buffers: Vec<(String, InputFile)>,
}

impl MeshFiles {
    pub fn open(main: InputFile, inputs: &Inputs) -> Result<Self> {
        let format = Format::of(&main)?;
        let buffers =
            if format == Format::Gltf { gltf::open_buffers(&main, inputs)? } else { Vec::new() };
        Ok(Self { format, main, buffers })
    }

    /// The same text for the same mesh.
    pub fn fingerprint(&self) -> String {
        let buffers: String = self.buffers.iter().map(|(_, file)| file.sha256()).collect();
        format!("{}{buffers}.{:?}", self.main.sha256(), self.format)
    }
}

impl Mesh {
    pub fn read(MeshFiles { format, main: file, buffers }: &MeshFiles) -> Result<Self> {
        let mesh = match format {
            Format::Obj => obj::read(file),
            Format::Stl => stl::read(file),
            Format::Ply => ply::read(file),
            Format::Gltf => gltf::read(file, buffers),
            Format::Nastran => nastran::read(file),
        }?;
        if mesh.patches.is_empty() {
            let problem = Problem::new(format!("{} has no face with any area", file.name()));
            return Err(problem.help("is it cut short, or made of curves or points?").into());
        }
        Ok(mesh)
    }

    pub fn triangle_count(&self) -> usize {
        self.patches.iter().map(|patch| patch.triangles.len()).sum()
    }
}
