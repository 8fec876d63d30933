//! Celsius and Fahrenheit do not start at absolute zero, so neither is a [`Unit`](super::Unit) or part of one.

use super::{Temperature, split_number};
use crate::text::significant;

/// The temperature of 0 degC, in kelvins.
const FREEZING: f64 = 273.15;

/// A scale of temperature that does not start at absolute zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TemperatureScale {
    /// `degC` or `°C`.
    Celsius,
    /// `degF` or `°F`.
    Fahrenheit,
}

impl TemperatureScale {
    /// The scale that `name` spells, if it is one.
    pub fn named(name: &str) -> Option<Self> {
        const SPELLINGS: [(TemperatureScale, &str, [&str; 3]); 2] = [
            (TemperatureScale::Celsius, "C", ["℃", "celsius", "Celsius"]),
            (TemperatureScale::Fahrenheit, "F", ["℉", "fahrenheit", "Fahrenheit"]),
        ];
        let name = name.trim();
        let after_degrees = ["degrees", "deg", "°", "º"]
            .into_iter()
            .find_map(|start| name.strip_prefix(start))
            .map(str::trim_start);
        let spells = |(_, letter, words): &(Self, &str, [&str; 3])| {
            after_degrees == Some(letter) || words.contains(&after_degrees.unwrap_or(name))
        };
        SPELLINGS.into_iter().find(spells).map(|(scale, ..)| scale)
    }

    /// The degrees and the scale of a text such as `20 degC`.
    pub fn split(text: &str) -> Option<(f64, Self)> {
        let (degrees, scale) = split_number(text).ok()?;
        Some((degrees, Self::named(scale)?))
    }

    /// Its usual spelling.
    pub fn name(self) -> &'static str {
        match self {
            Self::Celsius => "degC",
            Self::Fahrenheit => "degF",
        }
    }

    /// The temperature of so many `degrees`.
    pub fn of(self, degrees: f64) -> Temperature {
        Temperature::from_si(
            FREEZING + if self == Self::Celsius { degrees } else { (degrees - 32.0) / 1.8 },
        )
    }

    /// The degrees of `temperature`, rounded to a billionth so that 20 degC does not come back as 19.999...
    pub fn count(self, temperature: Temperature) -> f64 {
        let celsius = temperature.si() - FREEZING;
        let degrees = if self == Self::Celsius { celsius } else { 1.8 * celsius + 32.0 };
        (degrees * 1e9).round() / 1e9
    }

    /// `temperature` as text on this scale, to `digits` significant digits.
    pub fn show(self, temperature: Temperature, digits: usize) -> String {
        format!("{} {}", significant(self.count(temperature), digits), self.name())
    }
}
