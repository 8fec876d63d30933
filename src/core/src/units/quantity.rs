//! Quantities whose dimension is known only at run time.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Dimension, Measure, TemperatureScale, Unit, UnitError, compound, split_number};
use crate::text::significant;

/// A value in coherent SI with its dimension.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quantity {
    si: f64,
    dimension: Dimension,
}

impl<T: Measure> From<T> for Quantity {
    fn from(value: T) -> Self {
        value.quantity()
    }
}

impl Quantity {
    /// From a value in coherent SI.
    pub const fn new(si: f64, dimension: Dimension) -> Self {
        Self { si, dimension }
    }

    /// The value in coherent SI.
    pub const fn si(self) -> f64 {
        self.si
    }

    /// The dimension.
    pub const fn dimension(self) -> Dimension {
        self.dimension
    }

    /// This quantity, if it has the `expected` dimension.
    pub fn expect(self, expected: Dimension) -> Result<Self, UnitError> {
        if self.dimension == expected {
            Ok(self)
        } else {
            Err(UnitError::Mismatch { expected, found: self.dimension })
        }
    }

    /// As a typed quantity.
    pub fn typed<T: Measure>(self) -> Result<T, UnitError> {
        Ok(T::from_si(self.expect(T::DIMENSION)?.si))
    }

    /// How many of `unit` this is.
    pub fn to(self, unit: &Unit) -> Result<f64, UnitError> {
        Ok(unit.count(self.expect(unit.dimension())?.si))
    }

    /// The sum of two quantities of one dimension.
    pub fn plus(self, other: Self) -> Result<Self, UnitError> {
        Ok(Self::new(self.si + other.expect(self.dimension)?.si, self.dimension))
    }

    /// The difference of two quantities of one dimension.
    pub fn minus(self, other: Self) -> Result<Self, UnitError> {
        self.plus(other.scaled(-1.0))
    }

    /// The product.
    pub fn times(self, other: Self) -> Result<Self, UnitError> {
        let dimension = self.dimension.times(other.dimension);
        Ok(Self::new(self.si * other.si, dimension.ok_or(UnitError::Exponent)?))
    }

    /// The quotient.
    pub fn over(self, other: Self) -> Result<Self, UnitError> {
        let dimension = self.dimension.over(other.dimension);
        Ok(Self::new(self.si / other.si, dimension.ok_or(UnitError::Exponent)?))
    }

    /// A power. Unless the quantity is a pure number, `power` must be a simple fraction.
    pub fn pow(self, power: f64) -> Result<Self, UnitError> {
        let dimension = self.dimension.pow(power).ok_or(UnitError::Exponent)?;
        Ok(Self::new(self.si.powf(power), dimension))
    }

    /// This quantity times a pure number.
    pub fn scaled(self, factor: f64) -> Self {
        Self::new(self.si * factor, self.dimension)
    }

    /// Orders two quantities of one dimension; `None` if either is NaN. Pure numbers compare exactly.
    /// Others are equal within the rounding of a conversion, so that a foot is twelve inches.
    pub fn compare(self, other: Self) -> Result<Option<Ordering>, UnitError> {
        let gap = (self.si - other.expect(self.dimension)?.si).abs();
        let rounding = gap.is_finite() && gap <= 4.0 * f64::EPSILON * self.si.abs();
        Ok(if rounding && !self.dimension.is_none() {
            Some(Ordering::Equal)
        } else {
            self.si.partial_cmp(&other.si)
        })
    }

    /// Text to four digits in `unit`, or in SI if `unit` does not fit.
    pub fn show(self, unit: &str) -> String {
        Unit::fitting(unit, self.dimension).show(self.si, 4)
    }
}

/// Writes every digit, in SI, in a form that parses back to the same bits.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&significant(self.si, 17))?;
        if self.dimension.is_none() { Ok(()) } else { write!(f, " {}", self.dimension) }
    }
}

impl FromStr for Quantity {
    type Err = UnitError;

    fn from_str(text: &str) -> Result<Self, UnitError> {
        if let Some(quantity) = compound::read(text)? {
            return Ok(quantity);
        }
        let (number, unit) = split_number(text)?;
        let quantity = match TemperatureScale::named(unit) {
            Some(scale) => scale.of(number).quantity(),
            None => unit.parse::<Unit>()?.of(number),
        };
        if quantity.si.is_finite() { Ok(quantity) } else { Err(UnitError::NotFinite) }
    }
}
