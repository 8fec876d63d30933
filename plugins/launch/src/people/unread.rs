//! Which unread columns and properties of a list of places could bear on its risk.

use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::table::Heading;
use standoff_core::units::{Area, Length, Measure, Unit};

use crate::codes::people::SCALED_COUNT;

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
const NOT_COUNTS: [&str; 9] =
    ["density", "sqmi", "sqkm", "per", "year", "rank", "source", "percent", "pct"];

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

/// The doubt that the figures under `heading`, which the study may give a `mapped_unit`, are not
/// plain counts of people.
pub fn doubt_of_count(
    file: &InputFile,
    heading: &Heading,
    mapped_unit: Option<&str>,
) -> Option<Warning> {
    const SCALES: [&str; 14] = [
        "thou", "ths", "tsd", "million", "mil", "mio", "k", "dens", "den", "popden", "sqmi",
        "sqkm", "percent", "pct",
    ];
    let mut numbers = heading.name.split(|c: char| !c.is_ascii_digit());
    let is_year = |text: &str| text.parse().is_ok_and(|year: u16| (1800..=2200).contains(&year));
    let is_scaled = match mapped_unit.or(heading.unit.as_deref().filter(|unit| !is_year(unit))) {
        Some(unit) => {
            Heading::multiple_of(unit).is_none()
                && unit.parse::<Unit>().map_or(true, |unit| !unit.is_one())
        }
        None => {
            heading.mentions(&SCALES) && !heading.mentions(&["without", "house"])
                || numbers.any(|digits| ["000", "1000"].contains(&digits))
        }
    };
    is_scaled.then(|| {
        let file = file.short_name();
        let name = &heading.name;
        SCALED_COUNT.warning(format!(
            "{file}: `{name}` is read as single people, which its heading puts in doubt"
        ))
    })
}

/// Whether `heading` or the study says what each figure is worth, as `(thousands)` and `[people]` do.
pub fn has_stated_scale(heading: &Heading, mapped_unit: Option<&str>) -> bool {
    mapped_unit.is_some() || heading.unit.as_deref().and_then(Heading::multiple_of).is_some()
}

/// The doubt that `file` counts in thousands or millions, if its `caption` has such a word.
pub fn doubt_of_caption(file: &InputFile, caption: &str) -> Option<Warning> {
    let caption = caption.to_lowercase();
    let word = ["thousands", "millions", "'000"].into_iter().find(|word| caption.contains(word))?;
    let file = file.short_name();
    Some(SCALED_COUNT.warning(format!("{file} speaks of `{word}`, and is read as single people")))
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
