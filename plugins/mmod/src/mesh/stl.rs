//! STL, as text or binary, and as sloppy exporters write either.

use glam::{DVec3, Vec3};
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::Mesh;
use super::builder::{Builder, MAX_CORNERS, checked, fault_on_line, point};

const HEADER: usize = 84;
const FACET: usize = 50;

pub fn read(file: &InputFile) -> Result<Mesh> {
    let bytes = file.contents();
    let count = bytes.get(HEADER - 4..).and_then(|rest| rest.first_chunk());
    let count = count.map(|count| u32::from_le_bytes(*count) as usize);
    // Many binary files also begin with `solid`, so the length decides first.
    if count.is_some_and(|count| HEADER + FACET * count == bytes.len()) {
        return binary(file, &bytes[HEADER..]);
    }
    let text = file.text();
    // Some programs end a text with zeros, or with the end-of-file mark of DOS.
    let text = text.trim_end_matches(['\0', '\x1a', ' ', '\n']);
    let first = text.trim_start().get(..5).unwrap_or_default();
    if ["solid", "facet"].iter().any(|word| first.eq_ignore_ascii_case(word))
        && !text.contains('\0')
    {
        return ascii(file, text);
    }
    let cause = match count.map(|count| (count, &bytes[HEADER..])) {
        // A count that was never filled in, or is too low, must not drop the rest.
        Some((count, body)) if body.len().is_multiple_of(FACET) && FACET * count < body.len() => {
            return binary(file, body);
        }
        Some((count, body)) => match body.split_at_checked(FACET * count) {
            Some((facets, rest)) if count > 0 && is_padding(rest) => return binary(file, facets),
            _ => format!("names {count} triangles but has room for {}", body.len() / FACET),
        },
        None => "is too short to be an STL file".to_owned(),
    };
    let problem = Problem::new(format!("{} {cause}", file.name()));
    Err(problem.help("export the mesh again; is the file cut short?").into())
}

/// Whether the bytes after the last triangle can hold no other.
fn is_padding(rest: &[u8]) -> bool {
    rest.len() < FACET - 2 || rest.iter().all(|byte| *byte == rest[0])
}

fn binary(file: &InputFile, facets: &[u8]) -> Result<Mesh> {
    let mut builder = Builder::default();
    for (number, facet) in (1..).zip(facets.chunks_exact(FACET)) {
        let (floats, _) = facet.as_chunks::<4>();
        // The first three are a normal, which the corners make needless.
        let corner = |first: usize| {
            checked(Vec3::from([0, 1, 2].map(|k| f32::from_le_bytes(floats[first + k]))).as_dvec3())
        };
        let mut add = || builder.add([corner(3)?, corner(6)?, corner(9)?]);
        add().map_err(|cause| {
            Problem::new(format!("{}, triangle {number}: {cause}", file.name()))
                .help("export the mesh again")
        })?;
    }
    Ok(builder.finish())
}

fn ascii(file: &InputFile, text: &str) -> Result<Mesh> {
    let mut reader = TextReader::default();
    let mut last = 1;
    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.trim().is_empty())
    {
        last = line;
        reader.line(content).map_err(|cause| fault_on_line(file, line, cause))?;
    }
    if reader.is_open || !reader.corners.is_empty() {
        return Err(fault_on_line(file, last, "the file ends before `endsolid`".to_owned()).into());
    }
    Ok(reader.builder.finish())
}

#[derive(Default)]
struct TextReader {
    builder: Builder,
    corners: Vec<DVec3>,
    /// Whether it is within a solid.
    is_open: bool,
}

impl TextReader {
    /// Reads a line, which may hold several statements.
    fn line(&mut self, line: &str) -> Result<(), String> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let mut rest = &words[..];
        while let [first, after @ ..] = rest {
            let (keyword, after) = match after {
                [second, after @ ..] if first.eq_ignore_ascii_case("end") => {
                    (format!("end{second}"), after)
                }
                _ => ((*first).to_owned(), after),
            };
            let taken = self.statement(&keyword.to_ascii_lowercase(), after)?;
            rest = &after[taken.min(after.len())..];
        }
        Ok(())
    }

    /// Reads the statement of `keyword`, and gives how many of the words `after` it belong to it.
    fn statement(&mut self, keyword: &str, after: &[&str]) -> Result<usize, String> {
        // Where a statement of no fixed length ends.
        let until = |next: &[&str]| {
            let is_next =
                |pair: &[&str]| pair.iter().zip(next).all(|(a, b)| a.eq_ignore_ascii_case(b));
            after.windows(next.len()).position(is_next).unwrap_or(after.len())
        };
        match keyword {
            "vertex" if self.corners.len() < MAX_CORNERS => {
                // Fortran writes an exponent with D, and some locales a decimal comma.
                let plain = |word: &&str| {
                    word.trim_end_matches(',').replace(',', ".").replace(['D', 'd'], "e")
                };
                let corner = point(after.iter().copied()).or_else(|fault| {
                    let words: Vec<String> = after.iter().take(3).map(plain).collect();
                    point(words.iter().map(String::as_str)).map_err(|_| fault)
                })?;
                self.corners.push(corner);
                Ok(3)
            }
            "endloop" | "endfacet" if keyword == "endloop" || !self.corners.is_empty() => {
                if self.corners.len() < 3 {
                    return Err("a facet needs three corners".to_owned());
                }
                self.builder.add_polygon(&self.corners)?;
                self.corners.clear();
                Ok(0)
            }
            _ if !self.corners.is_empty() => Err("the facet above has no `endloop`".to_owned()),
            "solid" => {
                let name = &after[..until(&["facet", "normal"])];
                self.is_open = true;
                self.builder.label().object = name.join(" ");
                Ok(name.len())
            }
            "endsolid" => {
                self.is_open = false;
                Ok(until(&["solid"]))
            }
            "facet" | "facetnormal" | "color" => {
                self.is_open = true;
                Ok(until(&["outer"]).min(until(&["outerloop"])).min(until(&["vertex"])))
            }
            "outer" | "loop" | "outerloop" | "endfacet" => Ok(0),
            _ => Err("this is not a line of an STL file".to_owned()),
        }
    }
}
