//! Triangles with names, from a file or a shape.
//!
//! The readers are written here because a wrong file must be refused at its line, and a file that
//! was cut short must not pass for a smaller spacecraft.

mod obj;
pub mod shapes;
mod stl;

use std::collections::HashMap;

use glam::DVec3;
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

/// The most triangles in a study.
pub const MAX_TRIANGLES: usize = 4_000_000;

/// The most differently named surfaces in a study.
pub const MAX_PATCHES: usize = 10_000;

/// No coordinate of a real model is larger, in any unit.
const MAX_COORDINATE: f64 = 1e12;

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
    /// Why the file may have been cut short.
    pub doubt: Option<String>,
    /// Lines and points, which have no area and were left out.
    pub lines: usize,
}

impl Mesh {
    pub fn read(file: &InputFile) -> Result<Self> {
        let mesh = match file.extension().as_str() {
            "obj" => obj::read(file)?,
            "stl" => stl::read(file)?,
            _ => {
                let problem = Problem::new(format!("{} is not an OBJ or STL file", file.name()));
                return Err(problem.help("export the model as `.obj` or `.stl`").into());
            }
        };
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

/// Sorts triangles into patches as a reader finds them.
#[derive(Default)]
struct Builder {
    mesh: Mesh,
    known: HashMap<Label, usize>,
    label: Label,
    /// The patch of `label`, once it has been looked up.
    current: Option<usize>,
    count: usize,
}

impl Builder {
    /// The label of the triangles that follow, to be changed.
    fn label(&mut self) -> &mut Label {
        self.current = None;
        &mut self.label
    }

    fn add(&mut self, triangle: Triangle) -> Result<(), String> {
        self.count += 1;
        if self.count > MAX_TRIANGLES {
            return Err(format!("a study may have {MAX_TRIANGLES} triangles at most"));
        }
        let [a, b, c] = triangle;
        let longest = (b - a).length_squared().max((c - a).length_squared());
        if area_vector(triangle).length() <= 1e-12 * longest {
            self.mesh.degenerate += 1;
            return Ok(());
        }
        let patches = &mut self.mesh.patches;
        let at = *self.current.get_or_insert_with(|| {
            *self.known.entry(self.label.clone()).or_insert_with(|| {
                patches.push(Patch { label: self.label.clone(), triangles: Vec::new() });
                patches.len() - 1
            })
        });
        patches[at].triangles.push(triangle);
        if patches.len() > MAX_PATCHES {
            Err(format!("a study may have {MAX_PATCHES} groups and materials at most"))
        } else {
            Ok(())
        }
    }

    fn finish(mut self) -> Mesh {
        let mut first_seen = HashMap::new();
        for (at, patch) in self.mesh.patches.iter().enumerate() {
            first_seen.entry(patch.label.group.clone()).or_insert(at);
        }
        self.mesh.patches.sort_by_key(|patch| first_seen[&patch.label.group]);
        self.mesh
    }
}

/// A point from the first three of `words`.
fn point<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<DVec3, String> {
    let mut coordinate = || {
        let word = words.next().ok_or("a vertex needs three coordinates")?;
        let value = word.parse().ok().filter(|value: &f64| value.abs() <= MAX_COORDINATE);
        value.ok_or_else(|| format!("`{word}` is not a coordinate"))
    };
    Ok(DVec3::new(coordinate()?, coordinate()?, coordinate()?))
}

fn fault_on_line(file: &InputFile, line: usize, cause: String) -> Problem {
    file.problem_on_line(line, cause).help("export the mesh again; is the file cut short?")
}
