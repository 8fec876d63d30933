//! STL, as text or binary.

use glam::{DVec3, Vec3};
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::{Builder, MAX_COORDINATE, Mesh, fault_on_line, point};

const HEADER: usize = 84;
const FACET: usize = 50;

pub fn read(file: &InputFile) -> Result<Mesh> {
    let bytes = file.bytes();
    let count = bytes.get(HEADER - 4..).and_then(|rest| rest.first_chunk());
    let count = count.map(|count| u32::from_le_bytes(*count) as usize);
    // Many binary files also begin with `solid`, so the length decides first.
    if count.is_some_and(|count| HEADER + FACET * count == bytes.len()) {
        return binary(file);
    }
    let text = file.text();
    let first = text.trim_start().get(..5).unwrap_or_default();
    if first.eq_ignore_ascii_case("solid") && !text.contains('\0') {
        return ascii(file, &text);
    }
    let cause = match count {
        Some(count) => {
            format!("names {count} triangles but has room for {}", (bytes.len() - HEADER) / FACET)
        }
        None => "is too short to be an STL file".to_owned(),
    };
    let problem = Problem::new(format!("{} {cause}", file.name()));
    Err(problem.help("export the mesh again; is the file cut short?").into())
}

fn binary(file: &InputFile) -> Result<Mesh> {
    let mut builder = Builder::default();
    for (number, facet) in (1..).zip(file.bytes()[HEADER..].chunks_exact(FACET)) {
        let (floats, _) = facet.as_chunks::<4>();
        // The first three are a normal, which the corners make needless.
        let corner = |first: usize| [0, 1, 2].map(|k| f32::from_le_bytes(floats[first + k]));
        let triangle = [3, 6, 9].map(|first| Vec3::from(corner(first)).as_dvec3());
        let is_sane = |corner: &DVec3| corner.abs().cmple(DVec3::splat(MAX_COORDINATE)).all();
        let added = if triangle.iter().all(is_sane) {
            builder.add(triangle)
        } else {
            Err("a corner is not a finite point".to_owned())
        };
        added.map_err(|cause| {
            Problem::new(format!("{}, triangle {number}: {cause}", file.name()))
                .help("export the mesh again")
        })?;
    }
    Ok(builder.finish())
}

fn ascii(file: &InputFile, text: &str) -> Result<Mesh> {
    let mut builder = Builder::default();
    let mut corners = Vec::new();
    let mut is_open = false;
    let mut last = 1;
    for (line, content) in (1..).zip(text.lines()) {
        let mut words = content.split_whitespace();
        let Some(keyword) = words.next() else { continue };
        last = line;
        let is = |word: &str| keyword.eq_ignore_ascii_case(word);
        let outcome = if is("vertex") {
            point(words).map(|corner| corners.push(corner))
        } else if is("endloop") {
            let triangle = corners[..].try_into().map_err(|_| "a facet needs three corners".into());
            corners.clear();
            triangle.and_then(|triangle| builder.add(triangle))
        } else if !corners.is_empty() {
            Err("the facet above has no `endloop`".to_owned())
        } else if is("solid") {
            (is_open, builder.label().object) = (true, words.collect::<Vec<_>>().join(" "));
            Ok(())
        } else if is("endsolid") {
            is_open = false;
            Ok(())
        } else if is("facet") || is("outer") || is("endfacet") || is("color") {
            is_open = true;
            Ok(())
        } else {
            Err("this is not a line of an STL file".to_owned())
        };
        outcome.map_err(|cause| fault_on_line(file, line, cause))?;
    }
    if is_open || !corners.is_empty() {
        return Err(fault_on_line(file, last, "the file ends before `endsolid`".to_owned()).into());
    }
    Ok(builder.finish())
}
