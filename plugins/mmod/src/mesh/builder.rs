//! What the readers of meshes share: gathering faces into patches, and reading points.

use std::collections::HashMap;

use glam::DVec3;
use standoff_core::Problem;
use standoff_core::files::InputFile;

use super::{Label, MAX_PATCHES, MAX_TRIANGLES, Mesh, Patch, Triangle, area_vector};

/// The most corners of one face.
pub const MAX_CORNERS: usize = 10_000;

/// No coordinate of a real model is larger, in any unit.
const MAX_COORDINATE: f64 = 1e12;

/// Sorts triangles into patches as a reader finds them.
#[derive(Default)]
pub struct Builder {
    pub mesh: Mesh,
    known: HashMap<Label, usize>,
    label: Label,
    /// The patch of `label`, once it has been looked up.
    current: Option<usize>,
    count: usize,
}

impl Builder {
    /// The label of the triangles that follow, to be changed.
    pub fn label(&mut self) -> &mut Label {
        self.current = None;
        &mut self.label
    }

    pub fn add(&mut self, triangle: Triangle) -> Result<(), String> {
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

    pub fn add_polygon(&mut self, corners: &[DVec3]) -> Result<(), String> {
        match *corners {
            [a, b, c] => self.add([a, b, c]),
            _ if corners.len() < 3 => Err("a face needs three corners".into()),
            _ if corners.len() > MAX_CORNERS => {
                Err(format!("a face may have {MAX_CORNERS} corners at most"))
            }
            _ => triangulate(corners)
                .chunks_exact(3)
                .try_for_each(|at| self.add([0, 1, 2].map(|k| corners[at[k]]))),
        }
    }

    pub fn finish(mut self) -> Mesh {
        let mut first_seen = HashMap::new();
        for (at, patch) in self.mesh.patches.iter().enumerate() {
            first_seen.entry(patch.label.group.clone()).or_insert(at);
        }
        self.mesh.patches.sort_by_key(|patch| first_seen[&patch.label.group]);
        self.mesh
    }
}

/// `point`, unless no real model could have it.
pub fn checked(point: DVec3) -> Result<DVec3, String> {
    let is_sane = point.abs().cmple(DVec3::splat(MAX_COORDINATE)).all();
    if is_sane { Ok(point) } else { Err("a corner is not a finite point".to_owned()) }
}

/// Corner numbers in threes. A fan would cover the notches of a concave face, and hide what is
/// behind them.
fn triangulate(corners: &[DVec3]) -> Vec<usize> {
    let spokes: Vec<DVec3> = corners.iter().map(|corner| *corner - corners[0]).collect();
    let normal: DVec3 = spokes.windows(2).map(|pair| pair[0].cross(pair[1])).sum();
    let count = corners.len();
    let edge = |at: usize| spokes[(at + 1) % count] - spokes[at % count];
    let is_convex = (0..count).all(|at| edge(at).cross(edge(at + 1)).dot(normal) >= 0.0);
    let mut indices = Vec::new();
    if let Some(normal) = normal.try_normalize().filter(|_| !is_convex) {
        let (across, up) = normal.any_orthonormal_pair();
        let flat = spokes.iter().map(|spoke| [spoke.dot(across), spoke.dot(up)]);
        earcut::Earcut::new().earcut(flat, &[], &mut indices);
    }
    if indices.is_empty() {
        indices.extend((2..count).flat_map(|at| [0, at - 1, at]));
    }
    indices
}

/// A point from the first three of `words`.
pub fn point<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<DVec3, String> {
    let mut coordinate = || {
        let word = words.next().ok_or("a vertex needs three coordinates")?;
        let value = word.parse().ok().filter(|value: &f64| value.abs() <= MAX_COORDINATE);
        value.ok_or_else(|| format!("`{word}` is not a coordinate"))
    };
    Ok(DVec3::new(coordinate()?, coordinate()?, coordinate()?))
}

pub fn fault_on_line(file: &InputFile, line: usize, cause: String) -> Problem {
    file.problem_on_line(line, cause).help("export the mesh again, whole and as plain triangles")
}
