//! Reads units as people type them: `g/cm³`, `ft-lbf`, `mg·min/m^3`, `m s-1`.

use std::cell::RefCell;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::table::{AMBIGUOUS, UNITS, look_up};
use super::{Dimension, Quantity};
use crate::Problem;
use crate::text::{nearest, significant};

/// The deepest nesting of parentheses in a unit.
const MAX_NESTING: usize = 16;

/// Why a text is not a quantity, or two quantities do not combine.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum UnitError {
    /// The text does not start with a number.
    NoNumber(String),
    /// A comma in a number could be a decimal mark or a thousands separator.
    Comma(String),
    /// The number is NaN or infinite.
    NotFinite,
    /// No unit has this name.
    Unknown(String),
    /// The name means different units to different people.
    Ambiguous(String),
    /// A pressure above that of the air around, which is not known.
    Gauge(String),
    /// The unit is not well formed.
    Malformed(String),
    /// A dimension other than the one needed.
    Mismatch {
        /// What was needed.
        expected: Dimension,
        /// What was given.
        found: Dimension,
    },
    /// A unit was raised to a power that is not a simple fraction.
    Exponent,
    /// A latitude, longitude or bearing that cannot be right.
    Angle(String),
}

impl fmt::Display for UnitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoNumber(text) if text.is_empty() => write!(f, "a number is missing"),
            Self::NoNumber(text) => write!(f, "`{text}` does not start with a number"),
            Self::Comma(text) => write!(f, "the comma in `{text}` is ambiguous"),
            Self::NotFinite => write!(f, "the value is not a finite number"),
            Self::Unknown(name) => write!(f, "unknown unit `{name}`"),
            Self::Ambiguous(name) => write!(f, "the unit `{name}` is ambiguous"),
            Self::Gauge(name) => {
                write!(f, "`{name}` is a pressure above that of the air around, which is not known")
            }
            Self::Malformed(text) => write!(f, "cannot read the unit `{text}`"),
            Self::Mismatch { expected, found } => {
                write!(f, "expected {}, found {}", expected.describe(), found.describe())
            }
            Self::Exponent => write!(f, "a unit can only be raised to a simple fraction"),
            Self::Angle(why) => f.write_str(why),
        }
    }
}

impl std::error::Error for UnitError {}

impl UnitError {
    /// How to put it right.
    pub fn help(&self) -> Option<String> {
        match self {
            Self::NoNumber(_) => Some("write a number, then its unit: \"4 m/s\"".to_owned()),
            Self::Comma(_) => Some("use a decimal point and no thousands separator".to_owned()),
            Self::Unknown(name) => {
                let names = UNITS.iter().flat_map(|unit| unit.names.iter().copied());
                nearest(name, names).map(|name| format!("did you mean `{name}`?"))
            }
            Self::Ambiguous(name) => ambiguity(name).map(str::to_owned),
            Self::Gauge(_) => Some(
                "write `psi` or `bar`: as it is for an overpressure, or with the air's pressure added for an absolute one".to_owned(),
            ),
            Self::Malformed(_) => Some("write units like `kg/m^3` or `ft*lbf`".to_owned()),
            Self::Mismatch { expected, .. } if !expected.is_none() => {
                Some(format!("give it in a unit such as `{}`", expected.usual_unit()))
            }
            Self::Exponent => {
                Some("divide by a reference value first, as in `(d / 1.cm) ** x`".to_owned())
            }
            _ => None,
        }
    }

    /// As a problem with the unit `written` for something that is usually given in `usual`. Only a unit
    /// of that dimension is suggested.
    pub fn where_wanted(self, written: &str, usual: &Unit) -> Problem {
        let Self::Unknown(wrong) = &self else { return self.into() };
        let fits = |name: &&str| {
            written
                .replacen(wrong, name, 1)
                .parse::<Unit>()
                .is_ok_and(|unit| unit.dimension() == usual.dimension())
        };
        let names = UNITS.iter().flat_map(|unit| unit.names.iter().copied()).filter(fits);
        let help = match nearest(wrong, names) {
            Some(name) => format!("did you mean `{name}`?"),
            None if usual.is_one() => "give a plain number".to_owned(),
            None => format!("give it in a unit such as `{}`", usual.name()),
        };
        Problem::new(self.to_string()).help(help)
    }
}

impl From<UnitError> for Problem {
    fn from(error: UnitError) -> Self {
        Problem::new(error.to_string()).maybe_help(error.help())
    }
}

fn ambiguity(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    let found = AMBIGUOUS.iter().find(|(names, _)| names.contains(&name.as_str()));
    found.map(|(_, help)| *help)
}

/// A unit: its spelling and its size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    text: String,
    size: Quantity,
}

impl Unit {
    /// The coherent SI unit of a dimension.
    pub fn si(dimension: Dimension) -> Self {
        Self { text: dimension.to_string(), size: Quantity::new(1.0, dimension) }
    }

    /// A unit, spelt `text`, that counts things so many at a time.
    pub(crate) fn multiple(text: &str, count: f64) -> Self {
        Self { text: text.to_owned(), size: Quantity::new(count, Dimension::NONE) }
    }

    /// The unit that people commonly write for a dimension.
    pub fn usual(dimension: Dimension) -> Self {
        Self::fitting(&dimension.usual_unit(), dimension)
    }

    /// `text` if it names a unit of this dimension; otherwise SI, which is never wrong to show.
    pub fn fitting(text: &str, dimension: Dimension) -> Self {
        /// The most spellings that a thread remembers.
        const REMEMBERED: usize = 32;
        thread_local! {
            // Every point of a sweep shows its metrics in the same few units.
            static KNOWN: RefCell<Vec<Unit>> = const { RefCell::new(Vec::new()) };
        }
        let unit = KNOWN.with_borrow_mut(|known| {
            known.iter().find(|unit| unit.text == text).cloned().or_else(|| {
                let unit = text.parse::<Self>().ok()?;
                known.truncate(REMEMBERED - 1);
                known.insert(0, unit.clone());
                Some(unit)
            })
        });
        unit.filter(|unit| unit.dimension() == dimension).unwrap_or_else(|| Self::si(dimension))
    }

    /// The spelling; `1` for a pure number.
    pub fn name(&self) -> &str {
        &self.text
    }

    /// Whether this is the unit of a pure number, which is not written.
    pub fn is_one(&self) -> bool {
        self.text == "1"
    }

    /// The dimension.
    pub fn dimension(&self) -> Dimension {
        self.size.dimension()
    }

    /// `count` of this unit.
    pub fn of(&self, count: f64) -> Quantity {
        self.size.scaled(count)
    }

    /// How many of this unit make `si`.
    pub fn count(&self, si: f64) -> f64 {
        si / self.size.si()
    }

    /// A value in SI as text in this unit, to `digits` significant digits.
    pub fn show(&self, si: f64, digits: usize) -> String {
        let number = self.number(si, digits);
        if self.is_one() { number } else { format!("{number} {}", self.text) }
    }

    /// The same without the unit's name. A pure number just below one keeps the digits of its
    /// distance from one, since a probability of no penetration of 0.999996 must not be shown as 1.
    pub fn number(&self, si: f64, digits: usize) -> String {
        let near_one = self.is_one() && si > 0.99 && si < 1.0;
        let nines = if near_one { (-(1.0 - si).log10()) as usize - 1 } else { 0 };
        significant(self.count(si), digits + nines)
    }

    /// `label [unit]`, or the bare label of a pure number.
    pub fn heading(&self, label: &str) -> String {
        if self.is_one() { label.to_owned() } else { format!("{label} [{}]", self.text) }
    }
}

impl FromStr for Unit {
    type Err = UnitError;

    fn from_str(text: &str) -> Result<Self, UnitError> {
        let text = text.trim();
        if matches!(text, "" | "-" | "1") {
            return Ok(Self::si(Dimension::NONE));
        }
        let plain = plain_symbols(text);
        let mut parser = Parser { whole: text, rest: &plain };
        let size = parser.product(0)?;
        if !parser.rest.is_empty() || !size.si().is_normal() {
            return Err(parser.malformed());
        }
        Ok(Self { text: text.to_owned(), size })
    }
}

/// Splits `"4.5e3 m/s"` into its number and the rest.
pub fn split_number(text: &str) -> Result<(f64, &str), UnitError> {
    let text = text.trim();
    let (sign, unsigned) = match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let digits = |s: &str| s.len() - s.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let mut end = digits(unsigned);
    if unsigned[end..].starts_with('.') {
        end += 1 + digits(&unsigned[end + 1..]);
    }
    if let Some(exponent) = unsigned[end..].strip_prefix(['e', 'E']) {
        let magnitude = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
        if digits(magnitude) > 0 {
            end = unsigned.len() - magnitude.len() + digits(magnitude);
        }
    }
    let (number, rest) = unsigned.split_at(end);
    if rest.starts_with(',') {
        return Err(UnitError::Comma(text.to_owned()));
    }
    let first_word = unsigned.split_whitespace().next().unwrap_or_default();
    match number.replace('−', "-").parse::<f64>() {
        // "1 000 m" and "4.5.6" must not read as a number followed by a unit.
        Ok(_) if starts_another_number(rest) => Err(UnitError::Malformed(rest.trim().to_owned())),
        Ok(value) if value.is_finite() => Ok((sign * value, rest.trim())),
        Ok(_) => Err(UnitError::NotFinite),
        Err(_) if first_word.parse::<f64>().is_ok() => Err(UnitError::NotFinite),
        Err(_) => Err(UnitError::NoNumber(text.to_owned())),
    }
}

fn starts_another_number(rest: &str) -> bool {
    let rest = rest.trim_start();
    let reciprocal = rest.strip_prefix('1').is_some_and(|tail| tail.trim_start().starts_with('/'));
    rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') && !reciprocal
}

/// Rewrites typographic operators and superscripts in ASCII.
fn plain_symbols(text: &str) -> String {
    const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    const PLAIN: &str = "0123456789-";
    let plain = |c: char| match c {
        '·' | '⋅' | '×' | '∙' => '*',
        '−' | '–' => '-',
        _ => SUPERSCRIPTS.chars().zip(PLAIN.chars()).find(|pair| pair.0 == c).map_or(c, |p| p.1),
    };
    text.replace("**", "^").replace("°K", "K").replace("degK", "K").chars().map(plain).collect()
}

struct Parser<'a> {
    whole: &'a str,
    rest: &'a str,
}

impl Parser<'_> {
    fn malformed(&self) -> UnitError {
        UnitError::Malformed(self.whole.to_owned())
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.trim_start().strip_prefix(symbol);
        self.rest = found.unwrap_or(self.rest);
        found.is_some()
    }

    fn product(&mut self, depth: usize) -> Result<Quantity, UnitError> {
        let mut size = Quantity::new(1.0, Dimension::NONE);
        let mut first = true;
        loop {
            self.rest = self.rest.trim_start();
            if !first && (self.rest.is_empty() || self.rest.starts_with(')')) {
                return Ok(size);
            }
            size = if self.eat("/") || self.eat("per ") {
                size.over(self.power(depth)?)?
            } else {
                if !first {
                    let _ = self.eat("*") || self.eat("-") || self.eat(".");
                }
                size.times(self.power(depth)?)?
            };
            first = false;
        }
    }

    fn power(&mut self, depth: usize) -> Result<Quantity, UnitError> {
        let base = if self.eat("(") {
            if depth == MAX_NESTING {
                return Err(self.malformed());
            }
            let inner = self.product(depth + 1)?;
            if !self.eat(")") {
                return Err(self.malformed());
            }
            inner
        } else {
            self.name()?
        };
        let unsigned = self.rest.strip_prefix('-').unwrap_or(self.rest);
        let bare = unsigned.starts_with(|c: char| c.is_ascii_digit());
        if !(bare || self.eat("^")) {
            return Ok(base);
        }
        let exponent = if self.eat("(") {
            let above = self.number()?;
            let below = if self.eat("/") { self.number()? } else { 1.0 };
            if !self.eat(")") {
                return Err(self.malformed());
            }
            above / below
        } else {
            self.number()?
        };
        // `cm3` is a cube, but `4"0.5` and `5'10` are not powers.
        if bare && (exponent.fract() != 0.0 || exponent.abs() > 9.0) {
            return Err(self.malformed());
        }
        base.pow(exponent)
    }

    fn number(&mut self) -> Result<f64, UnitError> {
        let sign = if self.eat("-") { -1.0 } else { 1.0 };
        let text = self.rest.trim_start();
        let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let digits = text[..end].trim_end_matches('.');
        self.rest = &text[digits.len()..];
        digits.parse::<f64>().map(|number| sign * number).map_err(|_| self.malformed())
    }

    fn name(&mut self) -> Result<Quantity, UnitError> {
        let text = self.rest.trim_start();
        let letters = text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len());
        let end = match text.chars().next() {
            None => return Err(self.malformed()),
            Some(_) if text.starts_with("g0") => 2,
            Some(symbol) if letters == 0 => symbol.len_utf8(),
            Some(_) => letters,
        };
        let (name, rest) = text.split_at(end);
        self.rest = rest;
        match look_up(name) {
            Some(_) if name == "1" && rest.starts_with(|c: char| c.is_ascii_digit()) => {
                Err(self.malformed())
            }
            Some(size) => Ok(size),
            None if letters == 0 => Err(self.malformed()),
            None if ["psig", "barg", "kpag"].contains(&name.to_lowercase().as_str()) => {
                Err(UnitError::Gauge(name.to_owned()))
            }
            None if ambiguity(name).is_some() => Err(UnitError::Ambiguous(name.to_owned())),
            None => in_any_case(name).ok_or_else(|| UnitError::Unknown(name.to_owned())),
        }
    }
}

/// Headers are often all in capitals. Case is forgiven except where it could be the difference
/// between milli and mega (`Mg`, `mPa`) or between two units (`kn`, `kN`).
fn in_any_case(name: &str) -> Option<Quantity> {
    const CASE_MATTERS: [&str; 10] = ["mw", "mpa", "mj", "mg", "ms", "kn", "n", "k", "w", "ml"];
    let lower = name.to_lowercase();
    if CASE_MATTERS.contains(&lower.as_str()) || name == "Mm" {
        return None;
    }
    let spelled = |unit: &&super::UnitDefinition| {
        unit.names.iter().any(|known| known.to_lowercase() == lower)
    };
    UNITS.iter().find(spelled).map(|unit| unit.size)
}
