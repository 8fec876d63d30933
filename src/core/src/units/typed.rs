//! Quantities whose dimension the compiler checks.

use super::{Dimension, Quantity};

/// A number with a dimension known at compile time. `f64` is the measure of a pure number.
pub trait Measure: Copy + PartialOrd + Send + Sync + 'static {
    /// The dimension.
    const DIMENSION: Dimension;
    /// The unit shown when nothing else is asked for.
    const UNIT: &'static str;
    /// From a value in coherent SI.
    fn from_si(value: f64) -> Self;
    /// The value in coherent SI.
    fn si(self) -> f64;
    /// The same value with its dimension attached at run time.
    fn quantity(self) -> Quantity {
        Quantity::new(self.si(), Self::DIMENSION)
    }
}

impl Measure for f64 {
    const DIMENSION: Dimension = Dimension::NONE;
    const UNIT: &'static str = "1";
    fn from_si(value: f64) -> Self {
        value
    }
    fn si(self) -> f64 {
        self
    }
}

/// Defines a typed quantity from its usual unit and its exponents of kg, m, s, rad, mol and K.
///
/// ```
/// standoff_core::measure!(
///     /// Energy per unit of time.
///     Power, "W", [1, 2, -3, 0, 0, 0]
/// );
/// assert_eq!(Power::from_si(6.0) / Power::from_si(2.0), 3.0);
/// ```
#[macro_export]
macro_rules! measure {
    ($(#[$doc:meta])* $name:ident, $unit:literal, $exponents:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub struct $name(f64);

        impl $name {
            /// Nothing of it.
            pub const ZERO: Self = Self(0.0);
            /// From a value in coherent SI.
            pub const fn from_si(value: f64) -> Self { Self(value) }
            /// The value in coherent SI.
            pub const fn si(self) -> f64 { self.0 }
            /// How many of `unit` this is.
            pub const fn to(self, unit: Self) -> f64 { self.0 / unit.0 }
            /// `self * factor`, for constants.
            pub const fn times(self, factor: f64) -> Self { Self(self.0 * factor) }
            /// The size without its sign.
            pub fn abs(self) -> Self { Self(self.0.abs()) }
            /// The smaller of two.
            pub fn min(self, other: Self) -> Self { Self(self.0.min(other.0)) }
            /// The larger of two.
            pub fn max(self, other: Self) -> Self { Self(self.0.max(other.0)) }
        }

        impl $crate::units::Measure for $name {
            const DIMENSION: $crate::units::Dimension = $crate::units::Dimension::whole($exponents);
            const UNIT: &'static str = $unit;
            fn from_si(value: f64) -> Self { Self(value) }
            fn si(self) -> f64 { self.0 }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str(&$crate::units::Measure::quantity(*self).show($unit))
            }
        }

        impl ::std::ops::Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self { Self(self.0 + other.0) }
        }
        impl ::std::ops::Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self { Self(self.0 - other.0) }
        }
        impl ::std::ops::AddAssign for $name {
            fn add_assign(&mut self, other: Self) { self.0 += other.0 }
        }
        impl ::std::ops::Neg for $name {
            type Output = Self;
            fn neg(self) -> Self { Self(-self.0) }
        }
        impl ::std::ops::Mul<f64> for $name {
            type Output = Self;
            fn mul(self, factor: f64) -> Self { Self(self.0 * factor) }
        }
        impl ::std::ops::Mul<$name> for f64 {
            type Output = $name;
            fn mul(self, unit: $name) -> $name { $name(self * unit.0) }
        }
        impl ::std::ops::Div<f64> for $name {
            type Output = Self;
            fn div(self, divisor: f64) -> Self { Self(self.0 / divisor) }
        }
        impl ::std::ops::Div for $name {
            type Output = f64;
            fn div(self, other: Self) -> f64 { self.0 / other.0 }
        }
        impl ::std::iter::Sum for $name {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, |sum, term| sum + term)
            }
        }
    };
}

/// How messages speak of a dimension.
pub(super) struct Named {
    dimension: Dimension,
    pub noun: &'static str,
    pub unit: &'static str,
}

pub(super) fn named(dimension: Dimension) -> Option<&'static Named> {
    NAMED.iter().find(|named| named.dimension == dimension)
}

macro_rules! measures {
    ($($name:ident, $noun:literal, $unit:literal, $exponents:expr;)*) => {
        $(measure!(#[doc = concat!("The type of ", $noun, ".")] $name, $unit, $exponents);)*
        const NAMED: &[Named] = &[
            $(Named { dimension: $name::DIMENSION, noun: $noun, unit: $unit }),*
        ];
    };
}

measures! {
    Probability, "a probability", "1", [0, 0, 0, 0, 0, 0];
    Mass, "a mass", "kg", [1, 0, 0, 0, 0, 0];
    Length, "a length", "m", [0, 1, 0, 0, 0, 0];
    Time, "a time", "s", [0, 0, 1, 0, 0, 0];
    Angle, "an angle", "deg", [0, 0, 0, 1, 0, 0];
    Amount, "an amount of substance", "mol", [0, 0, 0, 0, 1, 0];
    Temperature, "a temperature", "K", [0, 0, 0, 0, 0, 1];
    Area, "an area", "m^2", [0, 2, 0, 0, 0, 0];
    Volume, "a volume", "m^3", [0, 3, 0, 0, 0, 0];
    Speed, "a speed", "m/s", [0, 1, -1, 0, 0, 0];
    Acceleration, "an acceleration", "m/s^2", [0, 1, -2, 0, 0, 0];
    Frequency, "a rate", "1/s", [0, 0, -1, 0, 0, 0];
    Density, "a density", "kg/m^3", [1, -3, 0, 0, 0, 0];
    ArealDensity, "an areal density", "g/cm^2", [1, -2, 0, 0, 0, 0];
    MassRate, "a mass per time", "kg/s", [1, 0, -1, 0, 0, 0];
    Force, "a force", "N", [1, 1, -2, 0, 0, 0];
    Pressure, "a pressure", "kPa", [1, -1, -2, 0, 0, 0];
    Energy, "an energy", "J", [1, 2, -2, 0, 0, 0];
    Power, "a power", "W", [1, 2, -3, 0, 0, 0];
    SpecificEnergy, "an energy per mass", "MJ/kg", [0, 2, -2, 0, 0, 0];
    Dose, "a dose", "mg*min/m^3", [1, -3, 1, 0, 0, 0];
    Fluence, "a number per area", "1/m^2", [0, -2, 0, 0, 0, 0];
    Flux, "a flux", "1/m^2/yr", [0, -2, -1, 0, 0, 0];
    SolarFlux, "a solar flux", "sfu", [1, 0, -2, 0, 0, 0];
    MolarMass, "a molar mass", "g/mol", [1, 0, 0, 0, -1, 0];
}

/// `A * B = C`, and the quotients that follow from it.
macro_rules! products {
    ($($a:ident * $b:ident = $c:ident;)*) => {
        $(
            products!(@one $a, $b, $c);
            products!(@one $b, $a, $c);
        )*
        #[test]
        fn products_have_the_dimension_of_their_factors() {
            $(assert_eq!($a::DIMENSION.times($b::DIMENSION), Some($c::DIMENSION));)*
        }
    };
    (@one $a:ident, $b:ident, $c:ident) => {
        impl std::ops::Mul<$b> for $a {
            type Output = $c;
            fn mul(self, other: $b) -> $c { $c(self.0 * other.0) }
        }
        impl std::ops::Div<$b> for $c {
            type Output = $a;
            fn div(self, other: $b) -> $a { $a(self.0 / other.0) }
        }
    };
}

products! {
    Area * Length = Volume;
    Speed * Time = Length;
    Acceleration * Time = Speed;
    Acceleration * Length = SpecificEnergy;
    Density * Volume = Mass;
    Density * Length = ArealDensity;
    Density * Time = Dose;
    ArealDensity * Area = Mass;
    MassRate * Time = Mass;
    Mass * Acceleration = Force;
    Pressure * Area = Force;
    Pressure * Volume = Energy;
    Force * Length = Energy;
    SpecificEnergy * Mass = Energy;
    Flux * Time = Fluence;
}
products!(@one Length, Length, Area);
products!(@one Speed, Speed, SpecificEnergy);

impl std::ops::Mul<Area> for Fluence {
    type Output = f64;
    fn mul(self, area: Area) -> f64 {
        self.0 * area.0
    }
}

impl Area {
    /// The side of a square of this area.
    pub fn sqrt(self) -> Length {
        Length(self.0.sqrt())
    }
}

impl SpecificEnergy {
    /// The speed whose square this is.
    pub fn sqrt(self) -> Speed {
        Speed(self.0.sqrt())
    }
}

impl Angle {
    /// The sine.
    pub fn sin(self) -> f64 {
        self.0.sin()
    }

    /// The cosine.
    pub fn cos(self) -> f64 {
        self.0.cos()
    }

    /// The tangent.
    pub fn tan(self) -> f64 {
        self.0.tan()
    }

    /// The same direction, from zero up to one turn.
    pub fn wrapped(self) -> Self {
        Self(self.0.rem_euclid(std::f64::consts::TAU))
    }
}
