//! A span of values in equal steps or ratios.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use standoff_core::Problem;
use standoff_core::document::Raw;
use standoff_core::outcome::Scale;
use standoff_core::text::significant;
use standoff_core::units::{Quantity, TemperatureScale, Unit, split_number};

/// The points of a range that gives no count.
const DEFAULT_COUNT: u64 = 11;

/// A span of values in one unit.
#[derive(Clone, Debug)]
pub struct Range {
    pub from: f64,
    pub to: f64,
    pub unit: Unit,
    pub scale: Scale,
    pub count: u64,
    /// For directions that go round through north, the number of its unit in a whole turn.
    pub turn: Option<f64>,
}

impl Range {
    /// The number a `fraction` of the way along, in the range's unit.
    pub fn at(&self, fraction: f64) -> f64 {
        match self.scale {
            _ if fraction >= 1.0 => self.to,
            Scale::Linear => self.from + (self.to - self.from) * fraction,
            Scale::Log => self.from * (self.to / self.from).powf(fraction),
        }
    }

    /// Point number `index`, rounded so that 0.3 is not 0.30000000000000004.
    pub fn point(&self, index: u64) -> f64 {
        let exact = self.at(index as f64 / (self.count - 1).max(1) as f64);
        if self.scale == Scale::Linear
            && exact.abs() < 1e-14 * self.from.abs().max(self.to.abs())
            && index > 0
        {
            0.0
        } else {
            rounded(exact)
        }
    }

    /// A number of the range's unit, as `--set` would give it.
    pub fn raw(&self, number: f64) -> Raw {
        let number = self.wrapped(number);
        if self.unit.is_one() {
            Raw::Number(number)
        } else {
            Raw::Text(format!("{} {}", significant(number, 17), self.unit.name()))
        }
    }

    /// `number`, brought within one turn if the range goes round.
    pub fn wrapped(&self, number: f64) -> f64 {
        self.turn.map_or(number, |turn| rounded(number.rem_euclid(turn)))
    }

    /// Takes it as a range of directions, of a key with `bounds`. It goes round if it leaves them, or if it
    /// falls by more than half a turn, as from 350 to 10 deg.
    pub fn go_round(&mut self, [lower, upper]: [Option<Quantity>; 2]) {
        let turn = self.unit.count(TAU);
        let fall = self.from - self.to;
        let passes_north = fall > turn / 2.0 && fall < turn && self.to >= 0.0;
        let is_beyond = |end: f64, bound: Option<Quantity>, side| {
            bound.is_some_and(|bound| self.unit.of(end).compare(bound) == Ok(Some(side)))
        };
        let leaves = |end: f64| {
            is_beyond(end, lower, Ordering::Less) || is_beyond(end, upper, Ordering::Greater)
        };
        self.turn = (passes_north || leaves(self.from) || leaves(self.to)).then_some(turn);
        if passes_north {
            self.to += turn;
        }
    }

    /// The whole numbers that are nearest to its points, each once. Nothing if its points are whole already.
    pub fn whole_numbers(&self) -> Option<Vec<f64>> {
        let points = || (0..self.count).map(|index| self.point(index));
        if points().all(|point| point.fract() == 0.0) {
            return None;
        }
        let within = self.from.min(self.to)..=self.from.max(self.to);
        let mut numbers: Vec<f64> =
            points().map(f64::round).filter(|number| within.contains(number)).collect();
        numbers.dedup();
        Some(numbers)
    }
}

fn rounded(number: f64) -> f64 {
    significant(number, 14).parse().unwrap_or(number)
}

/// `text` in kelvins, if it is a temperature on `scale`.
fn in_kelvins(text: &str, scale: TemperatureScale) -> Result<String, Problem> {
    let (degrees, own) = split_number(text)?;
    let scale = if own.is_empty() { Some(scale) } else { TemperatureScale::named(own) };
    Ok(scale
        .map_or_else(|| text.to_owned(), |scale| format!("{} K", rounded(scale.of(degrees).si()))))
}

/// The number of `text` and its unit. One that has a fraction or several units comes in its usual unit.
pub fn number_and_unit(text: &str) -> Result<(f64, String), Problem> {
    let value: Quantity = text.parse()?;
    let plain = split_number(text)
        .ok()
        .filter(|(number, unit)| unit.parse::<Unit>().is_ok_and(|unit| unit.of(*number) == value));
    let usual = || {
        let unit = Unit::usual(value.dimension());
        (rounded(unit.count(value.si())), unit.name().to_owned())
    };
    Ok(plain.map_or_else(usual, |(number, unit)| (number, unit.to_owned())))
}

/// Reads `FROM..TO:OPTIONS`, given the texts before and after the dots.
pub fn parse(from: &str, rest: &str) -> Result<Range, Problem> {
    let (to, options) = rest.split_once(':').unwrap_or((rest, ""));
    if let Some((_, scale)) = TemperatureScale::split(to).or(TemperatureScale::split(from)) {
        return parse(&in_kelvins(from, scale)?, &format!("{}:{options}", in_kelvins(to, scale)?));
    }
    let is_plain = split_number(to)
        .is_ok_and(|(number, _)| number_and_unit(to).is_ok_and(|(own, _)| own == number));
    let (from, from_unit) = number_and_unit(from)?;
    let (to, to_unit) = number_and_unit(to)?;
    // `2..12 in` gives its unit once.
    if from_unit.is_empty() && !is_plain && to_unit != "1" {
        return Err(Problem::new("the start has no unit, and the end has a fraction or several")
            .help("give both ends a unit"));
    }
    let to_unit: Unit = to_unit.parse()?;
    let unit: Unit = if from_unit.is_empty() { to_unit.clone() } else { from_unit.parse()? };
    let to = if unit == to_unit { to } else { to_unit.of(to).to(&unit)? };
    let mut range =
        Range { from, to, unit, scale: Scale::Linear, count: DEFAULT_COUNT, turn: None };
    for option in options.split([':', ' ']).filter(|option| !option.is_empty()) {
        match (option, option.parse::<f64>()) {
            ("log", _) => range.scale = Scale::Log,
            ("lin" | "linear", _) => range.scale = Scale::Linear,
            (_, Ok(count)) if count >= 2.0 && count.fract() == 0.0 => range.count = count as u64,
            _ => {
                return Err(Problem::new(format!(
                    "`{option}` is neither `log` nor a count of 2 or more"
                )));
            }
        }
    }
    if range.scale == Scale::Log && (from <= 0.0 || to <= 0.0) {
        return Err(Problem::new("a logarithmic range needs both ends above zero"));
    }
    Ok(range)
}
