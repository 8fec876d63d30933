//! Quantities that are written with more than one number: `5 ft 3 in`, `4°45'`, `1/8 lb` and `1 1/2 in`.

use super::table::look_up;
use super::{ARCMINUTE, ARCSECOND, Angle, Dimension, Measure, Quantity, Speed, Unit, UnitError};

/// The fractions that have a character of their own.
const FRACTIONS: [(char, &str); 9] = [
    ('½', "1/2"),
    ('⅓', "1/3"),
    ('⅔', "2/3"),
    ('¼', "1/4"),
    ('¾', "3/4"),
    ('⅛', "1/8"),
    ('⅜', "3/8"),
    ('⅝', "5/8"),
    ('⅞', "7/8"),
];

/// A number without a sign or an exponent.
struct Number<'a> {
    value: f64,
    has_fraction: bool,
    /// The text after it.
    rest: &'a str,
}

/// The quantity that `text` is, if it has a fraction or several units. Nothing if it is of the plain kind.
pub fn read(text: &str) -> Result<Option<Quantity>, UnitError> {
    let spelled;
    let mut text = text.trim();
    if !text.is_ascii() {
        spelled = FRACTIONS
            .iter()
            .fold(text.to_owned(), |text, (sign, plain)| text.replace(*sign, &format!(" {plain}")));
        text = spelled.trim();
    }
    let unsigned = text.strip_prefix(['-', '−', '–']);
    let sign = if unsigned.is_some() { -1.0 } else { 1.0 };
    let Some(first) = number(unsigned.unwrap_or(text.trim_start_matches('+'))) else {
        return Ok(None);
    };
    let quantity = match parts(&first, text)? {
        Some(sum) => sum,
        None if first.has_fraction => first.rest.parse::<Unit>()?.of(first.value),
        None => return Ok(None),
    };
    // `10/15 kt` and `5/8 kt` are more likely a wind and its gust.
    if first.has_fraction && quantity.dimension() == Speed::DIMENSION {
        return Err(UnitError::Malformed(text.to_owned()));
    }
    Ok(quantity.si().is_finite().then(|| quantity.scaled(sign)))
}

/// Splits `text` after the characters that `belong`.
fn split_run(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|letter| !belongs(letter)).unwrap_or(text.len()))
}

fn number(text: &str) -> Option<Number<'_>> {
    if let Some((value, rest)) = fraction(text) {
        return Some(Number { value, has_fraction: true, rest });
    }
    let (digits, rest) =
        split_run(text.trim_start(), |letter| letter.is_ascii_digit() || letter == '.');
    let value: f64 = digits.parse().ok()?;
    let part = rest.strip_prefix([' ', '-']).and_then(fraction).filter(|_| value.fract() == 0.0);
    Some(match part {
        Some((part, rest)) => Number { value: value + part, has_fraction: true, rest },
        None => Number { value, has_fraction: false, rest },
    })
}

/// A fraction that a ruler or a chance might have, and the text after it. Any other, such as `270/8` or
/// `10/15`, is more likely two numbers.
fn fraction(text: &str) -> Option<(f64, &str)> {
    let (above, rest) = split_run(text.trim_start(), |letter| letter.is_ascii_digit());
    let (below, rest) = split_run(rest.strip_prefix('/')?, |letter| letter.is_ascii_digit());
    let above: u32 = above.parse().ok()?;
    let below: u32 = below.parse().ok()?;
    let is_usual = above == 1 || below == 3 || below.is_power_of_two() && above % 2 == 1;
    let goes_on = rest.starts_with(['.', ',', '/']);
    (is_usual && above < below && !goes_on).then(|| (f64::from(above) / f64::from(below), rest))
}

/// The size of the one unit at the start of `text`, and the text after it. After degrees, the marks of
/// feet and inches are minutes and seconds.
fn unit(text: &str, previous: Option<Dimension>) -> Option<(Quantity, &str)> {
    let text = text.trim_start();
    let (name, rest) = match split_run(text, |letter| letter.is_ascii_alphabetic()) {
        ("", _) => text.split_at(text.chars().next()?.len_utf8()),
        word => word,
    };
    let is_after_angle = previous == Some(Angle::DIMENSION);
    let size = match name {
        "'" | "′" | "’" | "min" if is_after_angle => ARCMINUTE.quantity(),
        "\"" | "″" | "”" | "sec" if is_after_angle => ARCSECOND.quantity(),
        _ => look_up(name)?,
    };
    Some((size, rest))
}

/// The sum of two or more numbers in units of one kind, if `first` and what follows it are that.
fn parts(first: &Number<'_>, whole: &str) -> Result<Option<Quantity>, UnitError> {
    if !first.rest.contains(|letter: char| letter.is_ascii_digit()) {
        return Ok(None);
    }
    let Some((mut larger, mut rest)) = unit(first.rest, None) else { return Ok(None) };
    let mut sum = larger.scaled(first.value);
    while !rest.trim().is_empty() {
        // Drawings write 5'-3".
        let is_feet_mark = first.rest.starts_with('\'');
        let Some(next) = number(rest.strip_prefix('-').filter(|_| is_feet_mark).unwrap_or(rest))
        else {
            return Ok(None);
        };
        let Some((size, after)) = unit(next.rest, Some(sum.dimension()))
            .filter(|(size, _)| size.dimension() == sum.dimension())
        else {
            return Ok(None);
        };
        if size.si() >= larger.si() || next.value * size.si() > larger.si() * (1.0 + 1e-9) {
            return Err(UnitError::Malformed(whole.to_owned()));
        }
        sum = sum.plus(size.scaled(next.value))?;
        larger = size;
        rest = after;
    }
    Ok(Some(sum))
}
