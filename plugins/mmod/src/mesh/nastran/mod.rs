//! NASTRAN bulk data: its shell elements, grouped by the number of their property.

mod cards;

use std::collections::HashMap;

use cards::Card;
use glam::{DAffine3, DVec3};
use standoff_core::Result;
use standoff_core::files::InputFile;

use super::builder::{Builder, checked, fault_on_line};
use super::{Label, Mesh};

/// How the names begin of the cards in C that stand for nothing a particle can strike: coordinates,
/// masses, springs, joints, and the surfaces and loads of other analyses.
const NO_SURFACE: [&str; 16] = [
    "CORD", "CONM", "CMASS", "CELAS", "CDAMP", "CBUSH", "CGAP", "CVISC", "CWELD", "CFAST", "CSEAM",
    "CAERO", "CHBDY", "CONV", "CSET", "CLOAD",
];

/// Whether a card called `name` is, or may be, an element that is no shell: a beam, a solid or one unknown.
fn is_left_out(name: &str) -> bool {
    name.starts_with('C')
        && corner_count(name).is_none()
        && !NO_SURFACE.iter().any(|start| name.starts_with(start))
}

/// No real model defines one system of coordinates in another more often than this.
const DEEPEST_SYSTEM: usize = 64;

/// The corners of a shell element called `name`. Nodes in the middle of its sides are passed over.
fn corner_count(name: &str) -> Option<usize> {
    match name {
        "CTRIA3" | "CTRIA6" | "CTRIAR" => Some(3),
        "CQUAD" | "CQUAD4" | "CQUAD8" | "CQUAD9" | "CQUADR" | "CSHEAR" => Some(4),
        _ => None,
    }
}

/// The cards that place things, by their numbers.
#[derive(Default)]
struct Model<'a> {
    grids: HashMap<u64, &'a Card<'a>>,
    systems: HashMap<u64, &'a Card<'a>>,
    /// The system of a grid point that names none.
    usual_system: u64,
}

type Fault = (usize, String);

fn on(card: &Card) -> impl Fn(String) -> Fault + use<> {
    let line = card.line;
    move |cause| (line, cause)
}

pub fn read(file: &InputFile) -> Result<Mesh> {
    let text = file.text();
    let mesh = cards::read(&text).and_then(|cards| mesh(&cards));
    Ok(mesh.map_err(|(line, cause)| fault_on_line(file, line, cause))?)
}

fn mesh(cards: &[Card]) -> Result<Mesh, Fault> {
    let end = cards.iter().position(|card| card.name.starts_with("ENDDATA"));
    let (cards, after) = cards.split_at(end.unwrap_or(cards.len()));
    let goes_on = after.iter().any(|card| corner_count(&card.name).is_some());
    let fault = if goes_on {
        Some("it has elements after its ENDDATA")
    } else {
        end.is_none().then_some("it has no ENDDATA")
    };
    let mut model = Model::default();
    for card in cards {
        model.add(card).map_err(on(card))?;
    }
    let mut builder = Builder::default();
    let mut last_property = None;
    for card in cards {
        builder.mesh.lines += usize::from(is_left_out(&card.name));
        let Some(count) = corner_count(&card.name) else { continue };
        // An element that names no property has the one of its own number.
        let property =
            card.optional_number(1).and_then(|own| own.map_or_else(|| card.number(0), Ok));
        let property = property.map_err(on(card))?;
        if last_property.replace(property) != Some(property) {
            let name = property.to_string();
            *builder.label() = Label { group: name.clone(), material: name, ..Label::default() };
        }
        let corners: Vec<DVec3> =
            (2..2 + count).map(|at| model.corner(card, at)).collect::<Result<_, _>>()?;
        builder.add_polygon(&corners).map_err(on(card))?;
    }
    Ok(Mesh { incomplete_because: fault.map(str::to_owned), ..builder.finish() })
}

impl<'a> Model<'a> {
    fn add(&mut self, card: &'a Card<'a>) -> Result<(), String> {
        let earlier = match card.name.as_str() {
            "GRID" => self.grids.insert(card.number(0)?, card),
            "CORD2R" | "CORD2C" | "CORD2S" => self.systems.insert(card.number(0)?, card),
            "GRDSET" => {
                self.usual_system = card.optional_number(1)?.unwrap_or(0);
                None
            }
            name if name.starts_with("INCLUDE") => {
                return Err("an INCLUDE needs its file put in its place".into());
            }
            name if name.starts_with("BEGIN") => {
                return Err("superelements need to be merged".into());
            }
            name if name.starts_with('=') => {
                return Err("a repeated card needs to be written out".into());
            }
            // Passing over a card whose fields are out of their columns could lose an element.
            name if !name.bytes().all(|letter| letter.is_ascii_alphanumeric()) => {
                return Err(
                    "this is not a card: its fields need columns of eight, or commas".into()
                );
            }
            _ => None,
        };
        earlier.map_or(Ok(()), |earlier| Err(format!("line {} has this number too", earlier.line)))
    }

    /// Where the grid point in field `at` of `element` is.
    fn corner(&self, element: &Card, at: usize) -> Result<DVec3, Fault> {
        let number = element.number(at).map_err(on(element))?;
        let grid = self
            .grids
            .get(&number)
            .ok_or_else(|| (element.line, format!("there is no GRID {number}")))?;
        let system = grid.optional_number(1).map_err(on(grid))?.unwrap_or(self.usual_system);
        let [point] = self.in_basic_system([grid.point(2).map_err(on(grid))?], system, grid, 0)?;
        checked(point).map_err(on(grid))
    }

    /// `points` of the coordinate `system` that `user` names, `depth` systems down from a grid point.
    fn in_basic_system<const N: usize>(
        &self,
        points: [DVec3; N],
        system: u64,
        user: &Card,
        depth: usize,
    ) -> Result<[DVec3; N], Fault> {
        if system == 0 {
            return Ok(points);
        }
        let card = self.systems.get(&system).filter(|_| depth < DEEPEST_SYSTEM).ok_or_else(|| {
            (user.line, format!("system {system} is not defined by a CORD2R, CORD2C or CORD2S, or rests on itself"))
        })?;
        let given =
            || Ok(([card.point(2)?, card.point(5)?, card.point(8)?], card.optional_number(1)?));
        let (given, parent) = given().map_err(on(card))?;
        // Its origin, a point on its z axis and one in its xz plane.
        let [origin, up, aside] =
            self.in_basic_system(given, parent.unwrap_or(0), card, depth + 1)?;
        let z = (up - origin).normalize_or_zero();
        let y = z.cross(aside - origin).try_normalize();
        let y = y.ok_or_else(|| (card.line, "its three points lie on one line".to_owned()))?;
        let axes = DAffine3::from_cols(y.cross(z), y, z, origin);
        Ok(points.map(|point| axes.transform_point3(rectangular(point, &card.name))))
    }
}

/// `point` in the rectangular axes of a system whose card is called `name`. Its angles are in degrees.
fn rectangular(point: DVec3, name: &str) -> DVec3 {
    let (sine, cosine) = point.y.to_radians().sin_cos();
    match name {
        "CORD2C" => DVec3::new(point.x * cosine, point.x * sine, point.z),
        "CORD2S" => {
            let (north, east) = point.z.to_radians().sin_cos();
            DVec3::new(sine * east, sine * north, cosine) * point.x
        }
        _ => point,
    }
}
