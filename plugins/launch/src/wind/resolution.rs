//! How finely a table gives its winds, judged by the values in it.

use std::collections::BTreeSet;

use standoff_core::units::{Angle, DEGREE, Speed, compass_point};

/// The steps in which directions are given, in hundredths of a degree, the coarsest first; each with
/// the number of different directions that must fit it before it is believed. One `W` is read as a
/// point of the sixteen, and one `270` as rounded to ten degrees.
const STEPS: [(u32, usize); 7] =
    [(9000, 4), (4500, 3), (3000, 5), (2250, 3), (1000, 1), (500, 1), (100, 1)];

/// A compass has this many points, unless a table shows that its own has fewer.
const COMPASS_POINTS: u32 = 16;

/// The direction that `text` names, if it is a point of the compass such as `WSW`.
pub fn named_point(text: &str) -> Option<Angle> {
    let mut points = (0..COMPASS_POINTS)
        .map(|point| 360.0 / f64::from(COMPASS_POINTS) * f64::from(point) * DEGREE);
    points.find(|point| compass_point(*point).eq_ignore_ascii_case(text))
}

/// The step to which `directions` are rounded; nothing for those with fractions of a degree.
pub fn of_directions(directions: impl Iterator<Item = Angle>, has_compass_points: bool) -> Angle {
    let hundredths: BTreeSet<u32> =
        directions.map(|from| (from.to(DEGREE) * 100.0).round() as u32 % 36_000).collect();
    let fits = |(step, fewest): &(u32, usize)| {
        hundredths.len() >= *fewest && hundredths.iter().all(|from| from % step == 0)
    };
    let step = STEPS.into_iter().find(fits).map_or(0.0, |(step, _)| f64::from(step) / 100.0);
    step.max(if has_compass_points { 360.0 / f64::from(COMPASS_POINTS) } else { 0.0 }) * DEGREE
}

/// The unit of a `speed` that is written as `text`, and the worth of its last digit.
pub fn of_speed(speed: Speed, text: &str) -> Option<(Speed, Speed)> {
    let digits = text.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').next()?;
    let number = digits.replace(',', ".").parse::<f64>().ok().filter(|number| *number > 0.0)?;
    let decimals = digits.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
    let unit = speed / number;
    Some((unit, unit / 10_f64.powi(decimals as i32)))
}
