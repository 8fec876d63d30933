//! Which unread columns and properties of a list of places could bear on its risk.

use standoff_core::table::Heading;
use standoff_core::units::{Area, Length, Measure, Unit};

/// Words for how large a place is.
const SIZES: [&str; 13] = [
    "radius", "radii", "rad", "r", "rayon", "radio", "diameter", "dia", "extent", "size", "buffer",
    "area", "width",
];

/// Words for a length that says nothing of a place's size.
const OTHER_LENGTHS: [&str; 15] = [
    "elev", "alt", "altitude", "height", "z", "dem", "dist", "range", "east", "north", "x", "y",
    "accuracy", "error", "depth",
];

/// Words for people who may come on top of those that were counted.
const MORE_PEOPLE: [&str; 15] = [
    "people",
    "person",
    "visitor",
    "resident",
    "spectator",
    "worker",
    "staff",
    "inhabitant",
    "occupan",
    "crowd",
    "guest",
    "tourist",
    "pupil",
    "student",
    "headcount",
];

/// Words for a figure that is about people, and is no count of them.
const NOT_COUNTS: [&str; 7] = ["density", "per", "year", "rank", "source", "percent", "pct"];

/// Whether a heading speaks of a place's size.
pub fn is_size(heading: &Heading) -> bool {
    let dimension =
        heading.unit.as_deref().and_then(|unit| Some(unit.parse::<Unit>().ok()?.dimension()));
    let is_measured = dimension == Some(Length::DIMENSION) || dimension == Some(Area::DIMENSION);
    // `marker-size` and `stroke-width` are how a map draws it.
    let is_style = heading.mentions(&["marker", "stroke", "font"]);
    heading.mentions(&SIZES) && !is_style || is_measured && !heading.mentions(&OTHER_LENGTHS)
}

/// Whether `value`, under `heading`, may be people whom the count of `people` leaves out. Another
/// figure for the population, as of another year, matters only if it is higher.
pub fn is_more_people(heading: &Heading, value: f64, people: f64) -> bool {
    let is_more = heading.mentions(&MORE_PEOPLE) && value > 0.0
        || heading.mentions(&["pop", "population"]) && value > people;
    is_more && !heading.mentions(&NOT_COUNTS)
}

/// Whether a number of people is written as `14.000`, which is fourteen thousand in much of Europe.
pub fn has_thousands_point(text: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(['.', ',']).is_some_and(|(whole, group)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && group.len() == 3
            && digits(whole)
            && digits(group)
    })
}

/// Whether a heading that is not the name of one of the study's `shelters` seems to be meant for one.
pub fn may_be_shelter(heading: &Heading, shelters: &[String]) -> bool {
    let resembles = |name: &String| {
        heading.mentions(&[&name.to_lowercase(), "shelter", "roof", "indoor", "outdoor", "inside"])
    };
    !shelters.iter().any(|name| heading.is(name)) && shelters.iter().any(resembles)
}
