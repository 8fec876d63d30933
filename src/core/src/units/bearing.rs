//! Angles as navigators write them: `80.58 W`, `28°29'24"N`, `28 29 24 N`.

use super::{Angle, DEGREE, Quantity, UnitError, split_number};

/// What an angle measures, which decides the hemisphere letters it may carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AngleKind {
    /// Any angle; no letter.
    Plain,
    /// North or south of the equator.
    Latitude,
    /// East or west of Greenwich.
    Longitude,
}

/// The nearest of the sixteen compass points, such as `ENE`.
pub fn compass_point(bearing: Angle) -> &'static str {
    const POINTS: [&str; 16] = [
        "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW",
        "NW", "NNW",
    ];
    POINTS[(bearing.wrapped().to(DEGREE) / 22.5).round() as usize % 16]
}

/// Reads an angle with a unit, with a hemisphere letter, or in degrees, minutes and seconds.
pub fn parse_angle(text: &str, kind: AngleKind) -> Result<Angle, UnitError> {
    let text = text.trim();
    let (letter, body) = split_hemisphere(text);
    let Some(letter) = letter else {
        return match sexagesimal(body)? {
            Some((angle, 2..)) => Ok(angle),
            _ => text.parse::<Quantity>()?.typed(),
        };
    };
    let sign = match (kind, letter) {
        (AngleKind::Latitude, 'N') | (AngleKind::Longitude, 'E') => 1.0,
        (AngleKind::Latitude, 'S') | (AngleKind::Longitude, 'W') => -1.0,
        (AngleKind::Plain, _) => return text.parse::<Quantity>()?.typed(),
        (AngleKind::Latitude, _) => return Err(wrong(text, "is a longitude, not a latitude")),
        (AngleKind::Longitude, _) => return Err(wrong(text, "is a latitude, not a longitude")),
    };
    match sexagesimal(body)? {
        Some((angle, _)) if angle.si().is_sign_negative() => {
            Err(wrong(text, "has both a minus sign and a hemisphere"))
        }
        Some((angle, _)) => Ok(angle * sign),
        None => Err(wrong(text, "is not in degrees, minutes and seconds")),
    }
}

fn wrong(text: &str, why: &str) -> UnitError {
    UnitError::Angle(format!("`{text}` {why}"))
}

fn split_hemisphere(text: &str) -> (Option<char>, &str) {
    let hemisphere =
        |c: Option<char>| c.map(|c| c.to_ascii_uppercase()).filter(|c| "NSEW".contains(*c));
    let no_letter = |c: Option<char>| c.is_some_and(|c| !c.is_ascii_alphabetic());
    let mut forward = text.chars();
    let mut backward = text.chars().rev();
    if let Some(letter) = hemisphere(forward.next())
        && no_letter(forward.next())
    {
        return (Some(letter), &text[1..]);
    }
    if let Some(letter) = hemisphere(backward.next())
        && no_letter(backward.next())
    {
        return (Some(letter), &text[..text.len() - 1]);
    }
    (None, text)
}

/// The angle and the number of its parts, if `text` is one to three numbers between degree marks.
fn sexagesimal(text: &str) -> Result<Option<(Angle, usize)>, UnitError> {
    let marks = |c: char| c.is_whitespace() || "°º˚'′’\"″”:".contains(c);
    let spaced = text.replace("deg", " ");
    let mut parts = Vec::new();
    for part in spaced.split(marks).filter(|part| !part.is_empty()) {
        match split_number(part) {
            Ok((number, "")) => parts.push(number),
            _ => return Ok(None),
        }
    }
    let Some((degrees, smaller)) = parts.split_first().filter(|_| parts.len() <= 3) else {
        return Ok(None);
    };
    let fraction_inside = parts[..parts.len() - 1].iter().any(|part| part.fract() != 0.0);
    if fraction_inside || smaller.iter().any(|part| !(0.0..=60.0).contains(part)) {
        return Err(wrong(text, "has minutes or seconds that cannot be right"));
    }
    // `28° 30"` skips the minutes, and reading it as 30 minutes would be 55 km out.
    if smaller.len() == 1 && text.contains(['"', '″', '”']) {
        return Err(wrong(text, "has seconds but no minutes"));
    }
    let extra: f64 = smaller.iter().zip([60.0, 3600.0]).map(|(part, per)| part / per).sum();
    Ok(Some(((degrees.abs() + extra).copysign(*degrees) * DEGREE, parts.len())))
}
