//! NASTRAN, PLY, glTF and sloppy STL files, each of half a square metre that faces ram.

use base64::Engine;
use standoff_core::Trial;

use crate::support::*;

const CORNERS: [f32; 9] = [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

const BULK: &str = "\
$ A comment
BEGIN BULK
GRID    1               0.      0.      0.
GRID*   2                               0.              10.-1
*       0.
GRID,3,,0.,0.,1.D0
CTRIA3  1       7       1       2       3
ENDDATA
";

fn ply_heading(format: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
         element face 1\nproperty list uchar uchar vertex_indices\nend_header\n"
    )
}

fn binary_ply(format: &str, bytes: fn(f32) -> [u8; 4]) -> Vec<u8> {
    ply_heading(format)
        .bytes()
        .chain(CORNERS.into_iter().flat_map(bytes))
        .chain([3, 0, 1, 2])
        .collect()
}

fn buffer() -> Vec<u8> {
    CORNERS.into_iter().flat_map(f32::to_le_bytes).collect()
}

/// The triangle is scaled down in one node, and up again in its parent.
fn gltf(uri: &str) -> String {
    format!(
        r#"{{"asset":{{"version":"2.0"}},"scene":0,"scenes":[{{"nodes":[0]}}],
        "nodes":[{{"scale":[4,4,4],"children":[1]}},{{"name":"panel","scale":[0.25,0.25,0.25],"mesh":0}}],
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}}}}]}}],
        "accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3","min":[0,0,0],"max":[0,1,1]}}],
        "bufferViews":[{{"buffer":0,"byteLength":36}}],"buffers":[{{"byteLength":36,"uri":"{uri}"}}]}}"#
    )
}

fn mesh(name: &str, contents: impl AsRef<[u8]>) -> Trial<'static> {
    scene(&[("a", &format!("mesh = '{name}', unit = 'm'"))]).file(name, contents)
}

#[test]
fn every_format_gives_the_same_triangle() {
    let embedded = format!(
        "data:application/octet-stream;base64,{}",
        base64::prelude::BASE64_STANDARD.encode(buffer())
    );
    let sloppy = "solid\r\n\r\nfacet  normal nan nan nan\r\nouter   loop\r\nvertex 0 0 0\r\nvertex 0 1 0\r\nvertex 0 0 1\r\n\
        end loop\r\nend facet\r\nend solid\r\n\0\0";
    for trial in [
        mesh("a.bdf", BULK),
        mesh("a.ply", ply_heading("ascii") + "0 0 0\n0 1 0\n0 0 1\n3 0 1 2\n"),
        mesh("a.ply", binary_ply("binary_little_endian", f32::to_le_bytes)),
        mesh("a.ply", binary_ply("binary_big_endian", f32::to_be_bytes)),
        mesh("a.gltf", gltf(&embedded)),
        mesh("a.gltf", gltf("the%20numbers.bin")).file("the numbers.bin", buffer()),
        mesh("a.stl", sloppy),
    ] {
        assert_near(value(&trial, "penetrations_debris"), 2.35066 / 2.0, 1e-3);
    }
}

#[test]
fn a_property_or_a_node_takes_a_shield() {
    for (trial, group) in [
        (mesh("a.bdf", BULK), "7"),
        (mesh("a.gltf", gltf("a.bin")).file("a.bin", buffer()), "panel"),
    ] {
        let stronger =
            trial.clone().set("shield.strong={ equation = 'any-impact', diameter = '1 mm' }");
        let by_group = stronger.set(format!("part.a.groups={{ {group} = 'strong' }}"));
        assert_near(
            value(&by_group, "penetrations"),
            value(&trial.set("shield.count.diameter=1 mm"), "penetrations"),
            1e-9,
        );
    }
}

#[test]
fn what_would_lose_a_surface_is_refused_or_doubted() {
    let ply = binary_ply("binary_little_endian", f32::to_le_bytes);
    assert!((0..ply.len()).all(|length| mesh("a.ply", &ply[..length]).run().is_err()));
    assert!(mesh("a.gltf", gltf("a.bin")).file("a.bin", &buffer()[..30]).run().is_err());
    assert_raises(&mesh("a.bdf", BULK.replace("ENDDATA\n", "")), "mesh-cut-short");
    assert_raises(&mesh("a.bdf", BULK.replace("ENDDATA", "CBAR,2,8,1,2\nENDDATA")), "mesh-lines");
    assert_refused(
        &mesh("a.bdf", BULK.replace("ENDDATA", "INCLUDE 'more.bdf'\nENDDATA")),
        "INCLUDE",
    );
    assert_raises(
        &mesh("a.bdf", BULK.replace("ENDDATA", "CQUADX,2,8,1,2,3,1\nENDDATA")),
        "mesh-lines",
    );
    assert_raises(&mesh("a.bdf", format!("{BULK}CTRIA3,2,7,1,2,3\n")), "mesh-cut-short");
    let morphed = gltf("a.bin").replace(r#""mesh":0"#, r#""mesh":0,"weights":[1]"#);
    assert_refused(&mesh("a.gltf", morphed).file("a.bin", buffer()), "morphed");
    assert_refused(&mesh("a.step", "ISO-10303-21;"), "gmsh");
}
