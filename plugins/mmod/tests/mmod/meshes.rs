//! OBJ and STL files, good and bad.

use standoff_core::Trial;
use standoff_core::outcome::Severity;
use standoff_core::units::Area;

use crate::support::*;

/// Half a square metre, facing ram.
const TRIANGLE: &str = "v 0 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\n";
const FACET: &str = "solid one\nfacet normal 0 0 0\n outer loop\n vertex 0 0 0\n vertex 0 1 0\n \
    vertex 0 0 1\n endloop\nendfacet\nendsolid one\n";

fn binary_stl(corners: [f32; 9]) -> Vec<u8> {
    let floats = [0.0; 3].into_iter().chain(corners).flat_map(f32::to_le_bytes);
    format!("{:80}", "solid, yet binary")
        .bytes()
        .chain([1, 0, 0, 0])
        .chain(floats)
        .chain([0; 2])
        .collect()
}

fn mesh(name: &str, contents: impl AsRef<[u8]>) -> Trial<'static> {
    scene(&[("a", &format!("mesh = '{name}', unit = 'm'"))]).file(name, contents)
}

fn debris(trial: &Trial<'_>) -> f64 {
    value(trial, "penetrations_debris")
}

#[test]
fn every_form_of_one_triangle_gives_the_same_result() {
    let expected = debris(&mesh("a.obj", TRIANGLE));
    assert_near(expected, 2.35066 / 2.0, 1e-3);
    let relative =
        "mtllib gone.mtl\r\nv 0 0 0 1\r\nv 0 1 0\r\nv 0 0 1\r\nf -3/1/1 \\\r\n-2//1 -1 # c\r\n";
    let millimetres =
        mesh("a.obj", TRIANGLE.replace(" 1 0\n", " 1e3 0\n").replace("0 1\n", "0 1e3\n"));
    for trial in [
        mesh("a.obj", relative),
        mesh("a.obj", TRIANGLE.replace("f 1 2 3", "f 3 2 1")),
        mesh("a.obj", format!("{TRIANGLE}f 3 2 1\nf 1 1 2\n")),
        mesh("a.STL", FACET),
        mesh("a.stl", FACET.to_uppercase()),
        mesh("a.stl", binary_stl([0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0])),
        millimetres.clone().set("part.a.unit=mm"),
        millimetres.set("part.a.unit=0.1 cm"),
    ] {
        assert_near(debris(&trial), expected, 1e-3);
    }
}

#[test]
fn degenerate_triangles_and_material_files_are_counted() {
    let outcome = metrics(&mesh("a.obj", format!("mtllib gone.mtl\n{TRIANGLE}f 1 1 2\nf 3 3 3\n")));
    assert!(
        outcome
            .assumptions
            .iter()
            .any(|text| text.contains("2 degenerate") && text.contains(": 1."))
    );
}

#[test]
fn a_concave_face_keeps_its_notch() {
    let corners = "v 0 2 1\nv 0 1 1\nv 0 1 2\nv 0 0 2\nv 0 0 0\nv 0 2 0\nf 1 2 3 4 5 6\n";
    let outcome = mesh("a.obj", corners).run().unwrap();
    let area: Area = outcome.table("shields").unwrap().value("count", "area").unwrap();
    assert_near(area.si(), 3.0, 1e-12);
}

#[test]
fn shields_go_by_material_then_group_then_part() {
    let text = "v 0 0 0\nv 0 1 0\nv 0 0 1\nv 0 0 -1\nv 0 -1 0\n\
        g left\nf 1 2 3\ng right\nf 1 3 5\nusemtl glass\nf 1 5 4\ng left\nf 1 4 2\n";
    let trial = mesh("a.obj", text)
        .set("shield.fine={ equation = 'any-impact', diameter = '1 mm' }")
        .set("shield.coarse={ equation = 'any-impact', diameter = '1 cm' }")
        .set("part.a={ groups.right = 'fine', materials.glass = 'coarse' }");
    let outcome = trial.run().unwrap();
    let area =
        |shield| outcome.table("shields").unwrap().value::<Area>(shield, "area").unwrap().si();
    assert_eq!(["count", "fine", "coarse"].map(area), [0.5, 0.5, 1.0]);
    assert_eq!(outcome.table("parts").unwrap().rows.len(), 2);
    assert_refused(&trial.clone().unset("part.a.shield"), "no shield on group `left`");
    assert_refused(
        &trial.set("part.a.groups.rigth=fine"),
        "no group `rigth` (did you mean `right`?)",
    );
}

#[test]
fn a_mesh_needs_a_unit_of_length() {
    assert_refused(&mesh("a.obj", TRIANGLE).unset("part.a.unit"), "`part.a.unit` is missing");
    assert_refused(&mesh("a.obj", TRIANGLE).set("part.a.unit=kg"), "not a unit of length");
    let outcome = metrics(&mesh("a.obj", TRIANGLE).set("part.a.unit=mm"));
    assert_warns(&outcome, Severity::Hold, "are its units right?");
}

#[test]
fn broken_files_are_refused_at_their_line() {
    let whole = binary_stl([0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
    for (name, contents, words) in [
        ("a.obj", TRIANGLE.replace("1 2 3", "1 2").into_bytes(), "a.obj:4: a face needs three"),
        ("a.obj", TRIANGLE.replace("1 2 3", "1 2 4").into(), "no vertex 4"),
        ("a.obj", TRIANGLE.replace("1 2 3", "0 1 2").into(), "no vertex 0"),
        ("a.obj", TRIANGLE.replace("v 0 1 0", "v 0 nan 0").into(), "a.obj:2: `nan` is not"),
        ("a.obj", TRIANGLE.replace("v 0 1 0", "v 0,5 1 0").into(), "`0,5` is not"),
        ("a.obj", TRIANGLE.replace("f 1 2 3\n", "").into(), "no face with any area"),
        ("a.obj", format!("# Faces: 2\n{TRIANGLE}").into(), "after 1 of the 2 faces"),
        ("a.obj", format!("{TRIANGLE}\0\0\0").into(), "a.obj:5: this is not a line"),
        ("a.obj", format!("{TRIANGLE}surf 0 1 0 1 1 2 3\n").into(), "need to be meshed"),
        ("a.stl", FACET.replace("endsolid one\n", "").into(), "ends before `endsolid`"),
        ("a.stl", FACET.replace(" vertex 0 1 0\n", "").into(), "needs three corners"),
        ("a.stl", whole[..120].to_vec(), "names 1 triangles but has room for 0"),
        ("a.stl", binary_stl([f32::NAN; 9]), "triangle 1: a corner is not"),
        ("a.stl", Vec::new(), "too short"),
        ("a.3ds", TRIANGLE.into(), "not an OBJ, STL, PLY"),
    ] {
        assert_refused(&mesh(name, contents), words);
    }
}

#[test]
fn a_file_that_may_be_cut_short_says_so() {
    for text in
        [format!("{TRIANGLE}v 1 1 1\n"), format!("{TRIANGLE}g next\n"), TRIANGLE.trim().into()]
    {
        assert_warns(&metrics(&mesh("a.obj", text)), Severity::Hold, "may be cut short");
    }
}
