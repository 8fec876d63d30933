//! The Stanford polygon format, as text or binary in either byte order.

use glam::DVec3;
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::Mesh;
use super::builder::{Builder, MAX_CORNERS, checked, fault_on_line};

const ENDS_EARLY: &str = "the file ends too soon";

/// The type of a number, with its size in bytes.
#[derive(Clone, Copy)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

impl Scalar {
    fn named(name: &str) -> Result<Self, String> {
        Ok(match name {
            "char" | "int8" => Self::Signed(1),
            "uchar" | "uint8" => Self::Unsigned(1),
            "short" | "int16" => Self::Signed(2),
            "ushort" | "uint16" => Self::Unsigned(2),
            "int" | "int32" => Self::Signed(4),
            "uint" | "uint32" => Self::Unsigned(4),
            "float" | "float32" => Self::Single,
            "double" | "float64" => Self::Double,
            _ => return Err(format!("`{name}` is not a type of number")),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    fn value(self, bits: u64) -> f64 {
        match self {
            Self::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        }
    }
}

struct Property {
    name: String,
    scalar: Scalar,
    /// The type of its length, if it is a list.
    length: Option<Scalar>,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// What follows the header.
struct Body<'a> {
    encoding: Encoding,
    rest: &'a [u8],
    /// The number of the line that `rest` begins on, if it is text.
    line: usize,
}

impl Body<'_> {
    fn number(&mut self, scalar: Scalar) -> Result<f64, String> {
        if self.encoding != Encoding::Text {
            let bytes = self.rest.split_off(..scalar.size()).ok_or(ENDS_EARLY)?.iter();
            let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
            let is_big_endian = self.encoding == Encoding::BigEndian;
            return Ok(scalar.value(if is_big_endian {
                bytes.fold(0, append)
            } else {
                bytes.rfold(0, append)
            }));
        }
        let start =
            self.rest.iter().position(|byte| !byte.is_ascii_whitespace()).ok_or(ENDS_EARLY)?;
        let (space, rest) = self.rest.split_at(start);
        self.line += space.iter().filter(|byte| **byte == b'\n').count();
        let (word, rest) =
            rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        self.rest = rest;
        let word = String::from_utf8_lossy(word);
        word.parse().map_err(|_| format!("`{word:.20}` is not a number"))
    }
}

pub fn read(file: &InputFile) -> Result<Mesh> {
    let text;
    let bytes = if file.contents().starts_with(b"ply") && !file.contents().starts_with(b"ply\rf") {
        file.contents()
    } else {
        text = file.text();
        text.trim_start().as_bytes()
    };
    let (elements, mut body) =
        header(bytes).map_err(|(line, cause)| fault_on_line(file, line, cause))?;
    let mut reader = Reader::default();
    let fault = |body: &Body, place: String, cause: String| match body.encoding {
        Encoding::Text => fault_on_line(file, body.line, format!("{place}: {cause}")),
        _ => {
            Problem::new(format!("{}, {place}: {cause}", file.name())).help("export the mesh again")
        }
    };
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        for number in 1..=element.count {
            reader.item(element, &mut body).map_err(|cause| {
                fault(&body, format!("{} {number} of {}", element.name, element.count), cause)
            })?;
        }
    }
    if body.rest.iter().any(|byte| *byte != 0 && !byte.is_ascii_whitespace()) {
        let cause = "there is more than the header counts".to_owned();
        return Err(fault(&body, "after the last element".to_owned(), cause).into());
    }
    let is_unfinished = body.encoding == Encoding::Text && body.rest.is_empty();
    let incomplete_because = is_unfinished.then(|| "its last line has no end".to_owned());
    Ok(Mesh { incomplete_because, ..reader.builder.finish() })
}

/// The elements that the header lists, and what follows it; or a line and its fault.
fn header(bytes: &[u8]) -> Result<(Vec<Element>, Body<'_>), (usize, String)> {
    let mut elements: Vec<Element> = Vec::new();
    let mut encoding = None;
    let mut read = 0;
    let mut last = 1;
    for (line, content) in (1..).zip(bytes.split_inclusive(|byte| *byte == b'\n')) {
        read += content.len();
        last = line;
        let scalar = |name| Scalar::named(name).map_err(|cause| (line, cause));
        let content = String::from_utf8_lossy(content);
        let words: Vec<&str> = content.split_whitespace().collect();
        match (&words[..], elements.last_mut(), encoding) {
            (["ply"], ..) => {}
            _ if line == 1 => return Err((line, "a PLY file begins with `ply`".to_owned())),
            ([] | ["comment" | "obj_info", ..], ..) => {}
            (["format", "ascii", _], ..) => encoding = Some(Encoding::Text),
            (["format", "binary_little_endian", _], ..) => encoding = Some(Encoding::LittleEndian),
            (["format", "binary_big_endian", _], ..) => encoding = Some(Encoding::BigEndian),
            (["element", "tristrips", _], ..) => {
                return Err((line, "triangle strips need to be saved as faces".to_owned()));
            }
            (["element", name, count], ..) => {
                let count =
                    count.parse().map_err(|_| (line, format!("`{count}` is not a count")))?;
                elements.push(Element { name: (*name).to_owned(), count, properties: Vec::new() });
            }
            (["property", "list", length, kind, name], Some(element), _) => {
                let length = Some(scalar(length)?);
                element.properties.push(Property {
                    name: (*name).to_owned(),
                    scalar: scalar(kind)?,
                    length,
                });
            }
            (["property", kind, name], Some(element), _) => {
                element.properties.push(Property {
                    name: (*name).to_owned(),
                    scalar: scalar(kind)?,
                    length: None,
                });
            }
            (["end_header"], _, Some(encoding)) => {
                return Ok((elements, Body { encoding, rest: &bytes[read..], line: line + 1 }));
            }
            _ => return Err((line, "this is not a line of a PLY header".to_owned())),
        }
    }
    Err((last, "the file ends before `end_header`".to_owned()))
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    vertices: Vec<DVec3>,
    corners: Vec<DVec3>,
}

impl Reader {
    /// Reads one vertex, face or other item.
    fn item(&mut self, element: &Element, body: &mut Body) -> Result<(), String> {
        let is_face = element.name == "face";
        let mut point = DVec3::NAN;
        self.corners.clear();
        for Property { name, scalar, length } in &element.properties {
            let Some(length) = length else {
                let value = body.number(*scalar)?;
                ["x", "y", "z"]
                    .iter()
                    .position(|axis| axis == name)
                    .into_iter()
                    .for_each(|axis| point[axis] = value);
                continue;
            };
            let are_corners = is_face && matches!(name.as_str(), "vertex_indices" | "vertex_index");
            for _ in 0..body.number(*length)? as usize {
                let index = body.number(*scalar)?;
                if are_corners && self.corners.len() <= MAX_CORNERS {
                    let vertex = self
                        .vertices
                        .get(index as usize)
                        .filter(|_| index >= 0.0 && index.fract() == 0.0);
                    self.corners
                        .push(*vertex.ok_or_else(|| format!("there is no vertex {index}"))?);
                }
            }
        }
        match element.name.as_str() {
            "vertex" => self.vertices.push(checked(point)?),
            "face" => self.builder.add_polygon(&self.corners)?,
            "edge" => self.builder.mesh.lines += 1,
            _ => {}
        }
        Ok(())
    }
}
