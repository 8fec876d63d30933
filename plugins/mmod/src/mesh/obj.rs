//! Wavefront OBJ: vertices, polygons, groups, objects and the names of materials.

use glam::DVec3;
use standoff_core::Result;
use standoff_core::files::InputFile;

use super::Mesh;
use super::builder::{Builder, MAX_CORNERS, fault_on_line, point};

/// Statements that add no surface.
const PASSED_OVER: [&str; 16] = [
    "vt",
    "vn",
    "vp",
    "vc",
    "s",
    "l",
    "p",
    "mg",
    "lod",
    "bevel",
    "usemap",
    "maplib",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
];

#[derive(Default)]
struct Reader {
    builder: Builder,
    vertices: Vec<DVec3>,
    is_used: Vec<bool>,
    faces: usize,
    /// Those of the last face, kept for their memory.
    corners: Vec<DVec3>,
    /// What the exporter's comments say, added up over objects.
    promised_faces: usize,
}

pub fn read(file: &InputFile) -> Result<Mesh> {
    let text = file.text();
    let mut reader = Reader::default();
    let mut joined = String::new();
    let mut last = 0;
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        last = line;
        // A backslash continues a line, except at the end of a name, which may be a folder's.
        let may_continue = !joined.is_empty() || content.starts_with(['f', 'v']);
        if let Some(start) = content.strip_suffix('\\').filter(|_| may_continue) {
            joined.extend([start, " "]);
            continue;
        }
        let outcome = if joined.is_empty() {
            reader.statement(content)
        } else {
            reader.statement(&(std::mem::take(&mut joined) + content))
        };
        outcome.map_err(|cause| fault_on_line(file, line, cause))?;
    }
    let Reader { builder, is_used, faces, promised_faces, .. } = reader;
    if !joined.is_empty() {
        return Err(fault_on_line(file, last, "the last line is not finished".to_owned()).into());
    }
    let unused = is_used.iter().filter(|is_used| !**is_used).count();
    if faces < promised_faces {
        let cause =
            format!("the file ends after {faces} of the {promised_faces} faces that it names");
        let fix = "export the mesh again; if faces were removed on purpose, remove the comment too";
        return Err(file.problem_on_line(last, cause).help(fix).into());
    }
    let last_words: Vec<&str> =
        text.trim_end().rsplit('\n').take(1).flat_map(str::split_whitespace).collect();
    let incomplete_because = match last_words[..] {
        _ if unused > 0 => Some(format!("{unused} of its vertices are in no face")),
        ["g" | "o" | "usemtl", _, ..] => Some("it ends in a name with no faces".to_owned()),
        ["f", ..] if !text.ends_with('\n') => Some("its last line has no end".to_owned()),
        _ => None,
    };
    Ok(Mesh { incomplete_because, ..builder.finish() })
}

impl Reader {
    fn statement(&mut self, line: &str) -> Result<(), String> {
        if let Some(comment) = line.strip_prefix('#') {
            self.promised_faces = self.promised_faces.saturating_add(face_count(comment));
            return Ok(());
        }
        let (keyword, rest) = line.split_at(
            line.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(line.len()),
        );
        let words = || rest.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
        let name = || rest.split_whitespace().collect::<Vec<_>>().join(" ");
        match keyword {
            "v" => {
                self.vertices.push(point(words())?);
                self.is_used.push(false);
            }
            "f" | "fo" => self.face(words())?,
            "g" => self.builder.label().group = name(),
            "o" => self.builder.label().object = name(),
            "usemtl" => self.builder.label().material = name(),
            "mtllib" => self.builder.mesh.material_files += 1,
            // Lines and points have no area, but their vertices are accounted for.
            "l" | "p" => {
                words().try_for_each(|word| self.vertex(word).map(drop))?;
                self.builder.mesh.lines += 1;
            }
            "cstype" | "curv" | "surf" => return Err("curved surfaces need to be meshed".into()),
            _ if keyword.is_empty() || PASSED_OVER.contains(&keyword) => {}
            _ => return Err("this is not a line of an OBJ file".into()),
        }
        Ok(())
    }

    fn vertex(&mut self, word: &str) -> Result<DVec3, String> {
        let number = &word[..word.bytes().position(|byte| byte == b'/').unwrap_or(word.len())];
        let index: i64 = number.parse().map_err(|_| format!("`{word}` is not a vertex number"))?;
        let count = self.vertices.len();
        let at = if index < 0 { index + count as i64 } else { index - 1 };
        let at = usize::try_from(at).ok().filter(|at| *at < count);
        let at =
            at.ok_or_else(|| format!("there is no vertex {index} among the {count} so far"))?;
        self.is_used[at] = true;
        Ok(self.vertices[at])
    }

    fn face<'a>(&mut self, words: impl Iterator<Item = &'a str>) -> Result<(), String> {
        let mut corners = std::mem::take(&mut self.corners);
        corners.clear();
        for word in words.take(MAX_CORNERS + 1) {
            corners.push(self.vertex(word)?);
        }
        self.faces += 1;
        self.corners = corners;
        self.builder.add_polygon(&self.corners)
    }
}

/// The faces that a comment counts, as Wings 3D and MeshLab write them at the head of a file.
fn face_count(comment: &str) -> usize {
    match comment.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        [_, "vertices,", count, "faces"] | ["Faces:", count] => count.parse().unwrap_or(0),
        _ => 0,
    }
}
