//! Finds places whose latitude or longitude was left blank, lost its sign or changed columns.

use standoff_core::files::InputFile;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::outcome::Warning;
use standoff_core::text::some_of;
use standoff_core::units::{Area, DEGREE, KM, Length};
use standoff_core::{Problem, Result};

use super::{Ground, Place};
use crate::codes::people::UNPLACED;
use crate::site::{position, project, rough_distance};

/// A place within this of the flight is taken to be where its file says. A file with none so near
/// is probably of somewhere else.
pub const NEAR: Length = KM.times(200.0);

/// A distant place is tried at a mended position within this of the site, which few stages outfly.
const WITHIN_FLIGHT: Length = KM.times(2000.0);

/// A slip explains a place only if mending it brings the place this many times nearer.
const TIMES_NEARER: f64 = 4.0;

/// What programs and people write for a coordinate that they do not have, in degrees.
const BLANKS: [f64; 6] = [0.0, 90.0, 99.0, 99.99, 180.0, 360.0];

type Mend = fn(f64, f64) -> (f64, f64);

/// Common slips, each with what undoes it.
const SLIPS: [(&str, Mend); 7] = [
    ("latitude and longitude look swapped", |north, east| (east, north)),
    ("longitude seems to have the wrong sign", |north, east| (north, -east)),
    ("latitude seems to have the wrong sign", |north, east| (-north, east)),
    ("both signs seem to be wrong", |north, east| (-north, -east)),
    ("latitude and longitude look swapped, with a sign lost", |north, east| (east, -north)),
    ("latitude and longitude look swapped, with a sign lost", |north, east| (-east, north)),
    ("latitude and longitude look swapped, with their signs lost", |north, east| (-east, -north)),
];

/// What is suspect among the positions of a file.
#[derive(Default)]
pub struct Misplaced {
    /// Copies of distant places, each where it would be but for a slip.
    pub mirrored: Vec<Place>,
    pub doubt: Option<Warning>,
}

/// Looks at `places`, which stand at `positions`. If none is near the site, and a slip would explain
/// that, it is an error.
pub fn find(
    file: &InputFile,
    frame: SiteFrame,
    places: &[Place],
    positions: &[Position],
) -> Result<Misplaced> {
    let distance = |at: Position| rough_distance(frame.origin, at);

    let far: Vec<(&Place, &Position)> =
        places.iter().zip(positions).filter(|(_, at)| distance(**at) > NEAR).collect();
    let mut mirrored = Vec::new();
    for (slip, mend) in SLIPS {
        for (place, at) in &far {
            let Some(mended) = mended(frame, **at, mend) else { continue };
            if far.len() == places.len() && distance(mended) < NEAR {
                let message = format!(
                    "{slip} in {}: as written, no place is within 200 km of the site",
                    file.name()
                );
                return Err(Problem::new(message)
                    .help("correct the file or the site; south and west are negative")
                    .into());
            }
            if place.people() > 0.0 {
                mirrored.push(Place {
                    at: project(frame, mended),
                    ground: movable(place),
                    ..(*place).clone()
                });
            }
        }
    }
    let unplaced = far.iter().filter(|(place, at)| place.people() > 0.0 && is_unfilled(**at));
    let names: Vec<&str> = unplaced.map(|(place, _)| place.name.as_str()).collect();
    let doubt = (!names.is_empty()).then(|| {
        UNPLACED.warning(format!(
            "The position of {} in {} seems never to have been filled in",
            some_of(&names),
            file.short_name()
        ))
    });
    Ok(Misplaced { mirrored, doubt })
}

/// Where `at` would be but for the slip that `mend` undoes, if that slip would explain its distance.
fn mended(frame: SiteFrame, at: Position, mend: Mend) -> Option<Position> {
    let distance = |at: Position| rough_distance(frame.origin, at);
    let (north, east) = mend(at.latitude().to(DEGREE), at.longitude().to(DEGREE));
    (north.abs() <= 90.0)
        .then(|| position(north, east))
        .filter(|mended| distance(*mended) <= WITHIN_FLIGHT.min(distance(at) / TIMES_NEARER))
}

/// Whether `at` is what is written for want of a position.
fn is_unfilled(at: Position) -> bool {
    let [north, east] = [at.latitude(), at.longitude()].map(|angle| angle.to(DEGREE).abs());
    // A position may have been to the site's frame and back, which is good to a centimetre.
    let same = |a: f64, b: f64| (a - b).abs() < 1e-7;
    same(north, east) || BLANKS.iter().any(|blank| same(north, *blank) || same(east, *blank))
}

/// Whether a distant place at `at` may truly be near the site.
pub fn may_be_near(frame: SiteFrame, at: Position) -> bool {
    let mut mended = SLIPS.iter().filter_map(|(_, mend)| mended(frame, at, *mend));
    is_unfilled(at) || mended.any(|mended| rough_distance(frame.origin, mended) < NEAR)
}

/// Whether a place at `at` is one that [`find`] would try elsewhere too.
pub fn may_have_slipped(frame: SiteFrame, at: Position) -> bool {
    SLIPS.iter().any(|(_, mend)| mended(frame, at, *mend).is_some())
}

/// The ground of `place` in a form that follows its centre: a polygon becomes a disc as large.
fn movable(place: &Place) -> Ground {
    let Ground::Patches(patches) = &place.ground else { return place.ground.clone() };
    let area = Area::from_si(patches.iter().map(|patch| patch.area()).sum());
    Ground::Disc((area / std::f64::consts::PI).sqrt())
}
