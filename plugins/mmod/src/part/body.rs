//! A part with geometry: a shape or a mesh, and where it is.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use standoff_core::files::InputFile;
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Length, METRE, Quantity, Unit};
use standoff_core::{All, Inputs, Param, Result, choice, declare};

use crate::codes::risk::{MESH_CUT, MESH_LINES};
use crate::geometry::{Body, Role, rotation, turns};
use crate::mesh::{Format, Mesh, MeshFiles, shapes};
use crate::notes::Notes;

choice! {
    /// A shape, centred on the part's position.
    pub enum Shape {
        /// Of `size` [x, y, z]. Its faces are ram, wake, port, starboard, zenith and nadir.
        Box = "box",
        /// Closed, of a `diameter` and a `length` along its `axis`. Its faces are front, back and
        /// side.
        Cylinder = "cylinder",
        /// Of a `diameter`.
        Sphere = "sphere",
        /// Flat and open to both sides, facing along its `axis`: a rectangle of `size` [y, z], or
        /// a disc of a `diameter`.
        Plate = "plate",
    }
}

const fn size<T: standoff_core::schema::ParamType>(
    path: &'static str,
    help: &'static str,
) -> Param<T> {
    Param::new(path, help).at_least("1 um").at_most("10 km")
}

pub const SHAPE: Param<Shape> = Param::new("part.*.shape", "The part's shape").optional();
const SIZE: Param<Vec<Length>> = size("part.*.size", "The sides of a box or a plate");
const DIAMETER: Param<Length> = size("part.*.diameter", "Diameter of a cylinder, sphere or disc");
const LENGTH: Param<Length> = size("part.*.length", "Length of a cylinder");
const AXIS: Param<[f64; 3]> = Param::new(
    "part.*.axis",
    "Where a shape's own x axis points, by the shortest turn, before roll, pitch and yaw",
)
.at_least("-1e9")
.at_most("1e9")
.default("[1, 0, 0]");
pub const MESH: Param<InputFile> =
    Param::new("part.*.mesh", "An OBJ, STL, PLY, glTF or NASTRAN file").optional();
const UNIT: Param<String> = Param::new(
    "part.*.unit",
    "The length of one unit of the mesh, such as \"mm\" or \"0.1 in\"; only glTF says, and has metres",
);
const POSITION: Param<[Length; 3]> = Param::new(
    "part.*.position",
    "Where the part's origin is, in the body's axes: +x ram, +y port, +z zenith",
)
.at_least("-100 km")
.at_most("100 km")
.default("[\"0 m\", \"0 m\", \"0 m\"]");
const TURNS: [Param<Angle>; 3] = turns!("part.*");
const SHADOW_ONLY: Param<bool> = Param::new(
    "part.*.shadow_only",
    "The part stops every particle that meets it, and damage to it does not count",
)
.default("false");
pub const INTERNAL: Param<bool> = Param::new(
    "part.*.internal",
    "The part is struck through the walls in front of it, which become its bumpers",
)
.default("false");

pub fn parameters() -> Vec<Declaration> {
    let [roll, pitch, yaw] = TURNS;
    declare![
        SHAPE,
        SIZE,
        DIAMETER,
        LENGTH,
        AXIS,
        MESH,
        UNIT,
        POSITION,
        roll,
        pitch,
        yaw,
        SHADOW_ONLY,
        INTERNAL
    ]
}

/// A mesh, what it is called in a cache, and how it is stretched and turned in its own place.
type Form = (Arc<Mesh>, String, DMat3);

pub fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Body> {
    let form = if inputs.is_given(&MESH) { mesh(inputs, notes) } else { shape(inputs) };
    let ((mesh, source, stretch), turn, position, role) =
        (form, rotation(inputs, &TURNS), inputs.get(&POSITION), role(inputs)).all()?;
    let placement =
        DAffine3::from_mat3_translation(turn * stretch, position.map(Length::si).into());
    Ok(Body { name: inputs.name().to_owned(), mesh, source, placement, role })
}

fn role(inputs: &Inputs) -> Result<Role> {
    match (inputs.get(&SHADOW_ONLY), inputs.get(&INTERNAL)).all()? {
        (true, true) => Err(inputs
            .problem(&INTERNAL, "the part is `shadow_only` too")
            .help("keep one of the two")
            .into()),
        (true, false) => Ok(Role::ShadowOnly),
        (false, true) => Ok(Role::Internal),
        (false, false) => Ok(Role::Outer),
    }
}

fn shape(inputs: &Inputs) -> Result<Form> {
    let shape = inputs.get(&SHAPE)?;
    let diameter = || inputs.get(&DIAMETER).map(Length::si);
    let sides = |count: usize| {
        let sides: Vec<f64> = inputs.get(&SIZE)?.into_iter().map(Length::si).collect();
        if sides.len() == count {
            Ok(sides)
        } else {
            Err(inputs.problem(&SIZE, format!("a {shape} has {count} sizes")).into())
        }
    };
    let (mesh, name, size): (_, _, Result<_>) = match shape {
        Shape::Box => (&shapes::BOX, "box", sides(3).map(|sides| DVec3::from_slice(&sides))),
        Shape::Sphere => (&shapes::SPHERE, "sphere", diameter().map(DVec3::splat)),
        Shape::Cylinder => {
            let size = (inputs.get(&LENGTH), diameter()).all();
            (&shapes::CYLINDER, "cylinder", size.map(|(length, d)| DVec3::new(length.si(), d, d)))
        }
        Shape::Plate if inputs.is_given(&DIAMETER) && !inputs.is_given(&SIZE) => {
            (&shapes::DISC, "disc", diameter().map(DVec3::splat))
        }
        Shape::Plate => (&shapes::PLATE, "plate", sides(2).map(|s| DVec3::new(1.0, s[0], s[1]))),
    };
    let axis = inputs.get(&AXIS).and_then(|axis| {
        let problem = || inputs.problem(&AXIS, "it points nowhere").help("try [1, 0, 0]").into();
        DVec3::from(axis).try_normalize().ok_or_else(problem)
    });
    let (size, axis) = (size, axis).all()?;
    let turn = DMat3::from_quat(DQuat::from_rotation_arc(DVec3::X, axis));
    Ok((Arc::clone(mesh), name.to_owned(), turn * DMat3::from_diagonal(size)))
}

fn mesh(inputs: &Inputs, notes: &mut Notes) -> Result<Form> {
    let file = inputs.get(&MESH);
    let is_gltf = file.as_ref().is_ok_and(|file| matches!(Format::of(file), Ok(Format::Gltf)));
    let files = file.and_then(|file| MeshFiles::open(file, inputs));
    let read = files.and_then(|files| {
        let source = files.fingerprint();
        Ok((inputs.cached(&source, || Mesh::read(&files))?, source))
    });
    let unit = if is_gltf && !inputs.is_given(&UNIT) { Ok(METRE) } else { unit(inputs) };
    let ((mesh, source), unit) = (read, unit).all()?;
    if is_gltf {
        notes.assume("The axes of a glTF file are taken as the body's, though its own up is +y.");
    }
    let part = inputs.name();
    if let Some(why) = &mesh.incomplete_because {
        notes.raise(MESH_CUT.warning(format!("the mesh of {part} may be cut short: {why}")));
    }
    if mesh.lines > 0 {
        let text = format!(
            "the mesh of {part} has {} line(s), point(s) or solid element(s), which are not assessed",
            mesh.lines
        );
        notes.raise(MESH_LINES.warning(text));
    }
    notes.assume(format!(
        "The mesh of {part} has {} triangles. Left out: {} degenerate; material files not read: {}.",
        mesh.triangle_count(),
        mesh.degenerate,
        mesh.material_files
    ));
    Ok((mesh, source, DMat3::from_diagonal(DVec3::splat(unit.si()))))
}

fn unit(inputs: &Inputs) -> Result<Length> {
    let text = inputs.get(&UNIT)?;
    let named = text.parse::<Unit>().map(|unit| unit.of(1.0));
    let length = named.or_else(|_| text.parse::<Quantity>()).and_then(Quantity::typed::<Length>);
    length.ok().filter(|length| (1e-9..=1e4).contains(&length.si())).ok_or_else(|| {
        let problem = inputs.problem(&UNIT, format!("`{text}` is not a unit of length"));
        problem.help("give one such as \"m\", \"mm\" or \"in\"").into()
    })
}
