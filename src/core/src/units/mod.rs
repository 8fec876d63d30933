//! Units, checked twice.
//!
//! Plugins use the typed quantities ([`Length`], [`Pressure`]), which the compiler checks. Files and
//! scripts use [`Quantity`], which carries its [`Dimension`] at run time. Both take their factors
//! from one table, and both hold values in coherent SI, with angles in radians.
//!
//! A unit constant is simply a quantity of that size, so an empirical formula names the units it
//! was fitted in on entry and on exit:
//!
//! ```
//! use standoff_core::units::{CM, INCH, Length};
//!
//! let spacing: Length = 4.0 * INCH;
//! assert!((spacing.to(CM) - 10.16).abs() < 1e-12);
//! ```

mod bearing;
mod compound;
mod dimension;
mod parse;
mod quantity;
mod table;
mod temperature;
mod typed;

pub use bearing::{AngleKind, compass_point, parse_angle};
pub use dimension::Dimension;
pub use parse::{Unit, UnitError, split_number};
pub use quantity::Quantity;
pub use table::*;
pub use temperature::TemperatureScale;
pub use typed::*;
