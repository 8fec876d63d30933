//! The kinds of parameter, and the Rust type that each is read as.

use jiff::Timestamp;

use super::Value;
use crate::files::{InputFile, InputFolder};
use crate::formula::Formula;
use crate::geo::{Latitude, Longitude};
use crate::units::{Angle, AngleKind, Dimension, Measure, Quantity};
use crate::{Inputs, Problem};

/// One of the names that a choice or a formula key accepts.
#[derive(Clone, Copy, Debug)]
pub struct ChoiceOption {
    /// The name.
    pub name: &'static str,
    /// What choosing it means.
    pub help: &'static str,
}

/// What a parameter holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// A quantity of this dimension, or a pure number.
    Quantity(Dimension),
    /// A quantity of any dimension.
    AnyQuantity,
    /// A latitude or a longitude.
    Coordinate(AngleKind),
    /// A whole number that is not negative.
    Count,
    /// Yes or no.
    Flag,
    /// Free text.
    Text,
    /// A date, with or without a time; UTC.
    Date,
    /// One of some names.
    Choice(&'static [ChoiceOption]),
    /// A built-in name or a script function.
    Formula(&'static [ChoiceOption]),
    /// The path of a file.
    File,
    /// A list of exactly this length.
    Array(&'static Kind, usize),
    /// A list of any length. A single value counts as a list of one.
    List(&'static Kind),
    /// The first of two kinds that the value fits.
    Either(&'static Kind, &'static Kind),
}

impl Kind {
    /// The dimension of its numbers.
    pub fn dimension(self) -> Dimension {
        match self {
            Self::Quantity(dimension) => dimension,
            Self::Coordinate(_) => Angle::DIMENSION,
            Self::Array(item, _) | Self::List(item) | Self::Either(item, _) => item.dimension(),
            _ => Dimension::NONE,
        }
    }

    /// The names that it accepts.
    pub fn options(self) -> &'static [ChoiceOption] {
        match self {
            Self::Choice(options) | Self::Formula(options) => options,
            Self::Array(item, _) | Self::List(item) => item.options(),
            Self::Either(first, second) if first.options().is_empty() => second.options(),
            Self::Either(first, _) => first.options(),
            _ => &[],
        }
    }

    /// What a person would call it: "a length", "a list of 2, each a length".
    pub fn describe(self) -> String {
        match self {
            Self::Quantity(dimension) => dimension.describe(),
            Self::AnyQuantity => "a quantity".to_owned(),
            Self::Coordinate(AngleKind::Latitude) => "a latitude".to_owned(),
            Self::Coordinate(_) => "a longitude".to_owned(),
            Self::Count => "a whole number".to_owned(),
            Self::Flag => "true or false".to_owned(),
            Self::Text => "text".to_owned(),
            Self::Date => "a date".to_owned(),
            Self::Choice(_) => "a name".to_owned(),
            Self::Formula(_) => "a name or a script function".to_owned(),
            Self::File => "a file".to_owned(),
            Self::Array(item, count) => format!("a list of {count}, each {}", item.describe()),
            Self::List(item) => format!("a list, each {}", item.describe()),
            Self::Either(first, second) => {
                format!("{}, or {}", first.describe(), second.describe())
            }
        }
    }
}

/// A Rust type that a parameter can be read as.
///
/// Implement it for an enum of your own, with [`Kind::Either`], for a key that takes two kinds.
pub trait ParamType: Sized {
    /// What a value must be.
    const KIND: Kind;
    /// From a value that was checked against [`Self::KIND`].
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem>;
}

/// An enum of named options. Define one with [`choice!`](crate::choice).
pub trait Choice: Copy + 'static {
    /// The names and their help.
    const OPTIONS: &'static [ChoiceOption];
    /// The variants, in the same order.
    const ALL: &'static [Self];
    /// The name of this variant.
    fn name(self) -> &'static str;

    /// The variant that a checked value names.
    fn chosen(value: &Value) -> Result<Self, Problem> {
        let named = |option: &&Self| matches!(value, Value::Choice(name) if *name == option.name());
        Self::ALL.iter().find(named).copied().ok_or_else(misdeclared)
    }
}

/// Defines an enum whose variants a study picks by name. Each doc comment is the option's help.
///
/// ```
/// standoff_core::choice! {
///     /// The shape of a zone.
///     pub enum Zone {
///         /// The same reach all round.
///         Circle = "circle",
///         /// Stretched downwind.
///         HalfEllipse = "half-ellipse",
///     }
/// }
/// assert_eq!(Zone::HalfEllipse.to_string(), "half-ellipse");
/// ```
#[macro_export]
macro_rules! choice {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident {
        $($(#[doc = $help:literal])+ $variant:ident = $text:literal),+ $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility enum $name { $($(#[doc = $help])+ $variant),+ }

        impl $crate::schema::Choice for $name {
            const OPTIONS: &'static [$crate::schema::ChoiceOption] = &[$(
                $crate::schema::ChoiceOption { name: $text, help: concat!($($help),+).trim_ascii() }
            ),+];
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),+ }
            }
        }

        impl $crate::schema::ParamType for $name {
            const KIND: $crate::schema::Kind =
                $crate::schema::Kind::Choice(<Self as $crate::schema::Choice>::OPTIONS);
            fn from_value(
                value: &$crate::schema::Value,
                _: &$crate::Inputs,
            ) -> ::std::result::Result<Self, $crate::Problem> {
                $crate::schema::Choice::chosen(value)
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str($crate::schema::Choice::name(*self))
            }
        }
    };
}

fn misdeclared() -> Problem {
    Problem::new("the model reads this key as another kind than it declares")
}

impl<T: Measure> ParamType for T {
    const KIND: Kind = Kind::Quantity(T::DIMENSION);
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        Ok(Quantity::from_value(value, inputs)?.typed()?)
    }
}

macro_rules! param_types {
    ($($name:ty: $kind:expr, $pattern:pat => $value:expr;)*) => {$(
        impl ParamType for $name {
            const KIND: Kind = $kind;
            fn from_value(value: &Value, _: &Inputs) -> Result<Self, Problem> {
                match value {
                    $pattern => Ok($value),
                    _ => Err(misdeclared()),
                }
            }
        }
    )*};
}

param_types! {
    Quantity: Kind::AnyQuantity, Value::Quantity(value) => *value;
    u32: Kind::Count, Value::Quantity(value) => value.si() as u32;
    bool: Kind::Flag, Value::Flag(flag) => *flag;
    String: Kind::Text, Value::Text(text) => text.clone();
    Timestamp: Kind::Date, Value::Date(date) => *date;
    Latitude: Kind::Coordinate(AngleKind::Latitude), Value::Quantity(v) => Self(v.typed()?);
    Longitude: Kind::Coordinate(AngleKind::Longitude), Value::Quantity(v) => Self(v.typed()?);
}

impl ParamType for InputFile {
    const KIND: Kind = Kind::File;
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        match value {
            Value::Path(path) => inputs.open(path),
            Value::File(file) => Ok(file.clone()),
            _ => Err(misdeclared()),
        }
    }
}

impl ParamType for InputFolder {
    const KIND: Kind = Kind::File;
    fn from_value(value: &Value, _: &Inputs) -> Result<Self, Problem> {
        match value {
            Value::Path(path) => Ok(Self(path.clone())),
            _ => Err(misdeclared()),
        }
    }
}

impl<C: Choice> ParamType for Formula<C> {
    const KIND: Kind = Kind::Formula(C::OPTIONS);
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        match value {
            Value::Function(function) => {
                let name = function.name();
                if function.is_written() && C::OPTIONS.iter().any(|option| option.name == name) {
                    let text = format!(
                        "the script's `{name}` is used, and not the built-in formula of that name"
                    );
                    inputs.raise(crate::codes::SHADOWED.warning(text));
                }
                Ok(Self::Script(function.for_run(inputs)))
            }
            _ => C::chosen(value).map(Self::BuiltIn),
        }
    }
}

impl<T: ParamType> ParamType for Vec<T> {
    const KIND: Kind = Kind::List(&T::KIND);
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        match value {
            Value::List(items) => items.iter().map(|item| T::from_value(item, inputs)).collect(),
            _ => Err(misdeclared()),
        }
    }
}

impl<T: ParamType, const N: usize> ParamType for [T; N] {
    const KIND: Kind = Kind::Array(&T::KIND, N);
    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        Vec::from_value(value, inputs)?.try_into().map_err(|_| misdeclared())
    }
}
