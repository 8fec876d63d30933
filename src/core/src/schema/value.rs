//! Values that have been checked against their parameter.

use std::path::PathBuf;

use jiff::Timestamp;

use crate::files::InputFile;
use crate::formula::Scripted;
use crate::units::Quantity;

/// A checked value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A finite quantity or number, within its bounds.
    Quantity(Quantity),
    /// Yes or no.
    Flag(bool),
    /// Free text.
    Text(String),
    /// A moment.
    Date(Timestamp),
    /// The name of one of a parameter's options.
    Choice(&'static str),
    /// A script function standing in for a formula.
    Function(Scripted),
    /// A file, not yet read.
    Path(PathBuf),
    /// A table that a script made, in place of a file.
    File(InputFile),
    /// Several values.
    List(Vec<Value>),
}
