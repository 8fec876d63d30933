//! Physical dimensions with rational exponents.

use std::fmt;
use std::hash::{Hash, Hasher};

use num_rational::Rational32;
use num_traits::{CheckedAdd, CheckedMul, Zero};
use serde::{Deserialize, Serialize};

/// SI symbols of the base dimensions, in the order in which they are written.
const BASES: [&str; 6] = ["kg", "m", "s", "rad", "mol", "K"];

/// The largest denominator of an exponent. Shield equations reach 18/19 of a 2/3 power.
const MAX_DENOMINATOR: i32 = 1000;

/// The largest size of an exponent, which keeps the arithmetic on exponents far from overflow.
const MAX_EXPONENT: f64 = 1000.0;

/// Exponents of mass, length, time, angle, amount and temperature.
#[derive(Clone, Copy, Eq, Serialize, Deserialize)]
pub struct Dimension([Rational32; 6]);

/// Exponents are kept in lowest terms, so they can be compared without dividing.
impl PartialEq for Dimension {
    fn eq(&self, other: &Self) -> bool {
        self.0.map(Rational32::into_raw) == other.0.map(Rational32::into_raw)
    }
}

impl Hash for Dimension {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.map(Rational32::into_raw).hash(state);
    }
}

impl Dimension {
    /// The dimension of a pure number.
    pub const NONE: Self = Self::whole([0; 6]);

    /// A dimension from whole exponents of kg, m, s, rad, mol and K.
    pub const fn whole(exponents: [i32; 6]) -> Self {
        let mut ratios = [Rational32::new_raw(0, 1); 6];
        let mut i = 0;
        while i < 6 {
            ratios[i] = Rational32::new_raw(exponents[i], 1);
            i += 1;
        }
        Self(ratios)
    }

    /// Whether this is the dimension of a pure number.
    pub fn is_none(self) -> bool {
        self.0.iter().all(Zero::is_zero)
    }

    /// The dimension of a product, unless an exponent leaves its range.
    pub fn times(self, other: Self) -> Option<Self> {
        self.each(|i, exponent| sum(exponent, other.0[i]))
    }

    /// The dimension of a quotient, unless an exponent leaves its range.
    pub fn over(self, other: Self) -> Option<Self> {
        self.each(|i, exponent| sum(exponent, -other.0[i]))
    }

    /// The dimension of a power, if `power` is a ratio of small whole numbers.
    pub fn pow(self, power: f64) -> Option<Self> {
        if self.is_none() {
            return Some(self);
        }
        let ratio = small_ratio(power)?;
        self.each(|_, exponent| exponent.checked_mul(&ratio))
    }

    fn each(self, change: impl Fn(usize, Rational32) -> Option<Rational32>) -> Option<Self> {
        let mut exponents = self.0;
        for (i, exponent) in exponents.iter_mut().enumerate() {
            *exponent = change(i, *exponent)?;
            let size = f64::from(*exponent.numer()) / f64::from(*exponent.denom());
            if size.abs() > MAX_EXPONENT {
                return None;
            }
        }
        Some(Self(exponents))
    }

    /// What a person would call it: "a length", or "a quantity in kg/m".
    pub fn describe(self) -> String {
        match super::typed::named(self) {
            _ if self.is_none() => "a plain number".to_owned(),
            Some(named) => named.noun.to_owned(),
            None => format!("a quantity in {self}"),
        }
    }

    /// A unit that people commonly write for this dimension.
    pub fn usual_unit(self) -> String {
        match super::typed::named(self) {
            Some(named) if !self.is_none() => named.unit.to_owned(),
            _ => self.to_string(),
        }
    }
}

/// Nearly all exponents are whole, and need no common denominator.
fn sum(one: Rational32, other: Rational32) -> Option<Rational32> {
    if one.is_integer() && other.is_integer() {
        return one.numer().checked_add(other.numer()).map(Rational32::from_integer);
    }
    one.checked_add(&other)
}

fn small_ratio(value: f64) -> Option<Rational32> {
    if value.is_nan() || value.abs() > MAX_EXPONENT {
        return None;
    }
    (1..=MAX_DENOMINATOR).find_map(|denominator| {
        let scaled = value * f64::from(denominator);
        ((scaled - scaled.round()).abs() < 1e-10)
            .then(|| Rational32::new(scaled.round() as i32, denominator))
    })
}

/// Writes the coherent SI unit, such as `kg*s/m^3`, in a form that parses back.
impl fmt::Display for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let factors = |sign: i32| {
            BASES.iter().zip(self.0).filter_map(move |(base, exponent)| {
                let exponent = exponent * sign;
                match (*exponent.numer(), *exponent.denom()) {
                    (..=0, _) => None,
                    (1, 1) => Some((*base).to_owned()),
                    (whole, 1) => Some(format!("{base}^{whole}")),
                    (above, below) => Some(format!("{base}^({above}/{below})")),
                }
            })
        };
        let above = factors(1).collect::<Vec<_>>().join("*");
        f.write_str(if above.is_empty() { "1" } else { &above })?;
        factors(-1).try_for_each(|factor| write!(f, "/{factor}"))
    }
}

impl fmt::Debug for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}
