//! Numerical methods that more than one plugin needs. They work on pure numbers.

pub mod fit;
pub mod normal;

mod interpolate;
mod quadrature;
mod roots;
mod tabulate;

pub use interpolate::{interpolate, linspace, logspace};
pub use quadrature::{GaussLegendre, integrate};
pub use roots::bisect;
pub use tabulate::{Tabulated, tabulate};
