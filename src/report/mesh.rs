//! A solid with its field on each face, as legacy VTK and as PLY. Lengths are in metres, and values in SI.

use std::collections::HashMap;
use std::fmt::Write;

use standoff_core::outcome::{Face, Solid};

use super::svg::{Colour, GREY, RAMP};
use crate::picture::SolidScene;

type Field = fn(&Face) -> f32;

/// The numbers that each face gets beside its part, by name. One with no value has zeros.
const FIELDS: [(&str, Field); 4] = [
    ("per_area", per_area),
    ("front", |face| side(face, 0)),
    ("back", |face| side(face, 1)),
    ("total", |face| {
        per_area(face) * face.area_vector().iter().map(|part| part * part).sum::<f32>().sqrt() / 2.0
    }),
];

fn side(face: &Face, side: usize) -> f32 {
    // The greater of NaN and zero is zero.
    face.values[side].max(0.0)
}

fn per_area(face: &Face) -> f32 {
    side(face, 0) + side(face, 1)
}

/// `text` with nothing but letters, digits and a few marks, so that it is one word in either format.
fn word(text: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
    text.bytes()
        .map(
            |byte| {
                if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") }
            },
        )
        .collect()
}

pub fn vtk(solid: &Solid) -> String {
    let mut numbers = HashMap::new();
    let mut points = String::new();
    let mut cells = String::new();
    for face in &solid.faces {
        let [a, b, c] = face.corners.map(|corner @ [x, y, z]| {
            let next = numbers.len();
            *numbers.entry(corner.map(f32::to_bits)).or_insert_with(|| {
                let _ = writeln!(points, "{x} {y} {z}");
                next
            })
        });
        let _ = writeln!(cells, "3 {a} {b} {c}");
    }
    /// The kind of cell that is a triangle.
    const TRIANGLE: &str = "5\n";
    let count = solid.faces.len();
    let mut text = format!(
        "# vtk DataFile Version 3.0\n{}\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {} float\n{points}\
         CELLS {count} {}\n{cells}CELL_TYPES {count}\n{}CELL_DATA {count}\n",
        word(&solid.name),
        numbers.len(),
        4 * count,
        TRIANGLE.repeat(count),
    );
    for (name, field) in FIELDS {
        let _ = writeln!(
            text,
            "SCALARS {}_{name} float 1\nLOOKUP_TABLE default",
            word(&solid.value.label)
        );
        text.extend(solid.faces.iter().map(|face| format!("{:e}\n", field(face))));
    }
    text += "SCALARS part int 1\nLOOKUP_TABLE default\n";
    text.extend(solid.faces.iter().map(|face| format!("{}\n", face.part)));
    text
}

/// Each face has corners of its own, since Blender takes colours from those alone.
pub fn ply(solid: &Solid) -> String {
    let scene = SolidScene::of(solid);
    let count = solid.faces.len();
    let label = word(&solid.value.label);
    let mut text = "ply\nformat ascii 1.0\n".to_owned();
    text.extend(
        solid
            .parts
            .iter()
            .enumerate()
            .map(|(number, part)| format!("comment part {number} {}\n", word(&part.name))),
    );
    let _ = write!(
        text,
        "element vertex {}\nproperty float x\nproperty float y\nproperty float z\nproperty uchar red\nproperty uchar green\n\
         property uchar blue\nproperty float {label}\nelement face {count}\nproperty list uchar int vertex_indices\n",
        3 * count,
    );
    text.extend(FIELDS.map(|(name, _)| format!("property float {label}_{name}\n")));
    text += "property int part\nend_header\n";
    for face in &solid.faces {
        let worse = f64::from(face.values[0].max(face.values[1]));
        let Colour([red, green, blue]) = scene.bands.shade(worse).map_or(GREY, |shade| RAMP[shade]);
        text.extend(
            face.corners.map(|[x, y, z]| {
                format!("{x} {y} {z} {red} {green} {blue} {:e}\n", per_area(face))
            }),
        );
    }
    for (first, face) in (0_usize..).step_by(3).zip(&solid.faces) {
        let _ = write!(text, "3 {first} {} {}", first + 1, first + 2);
        text.extend(FIELDS.map(|(_, field)| format!(" {:e}", field(face))));
        let _ = writeln!(text, " {}", face.part);
    }
    text
}
