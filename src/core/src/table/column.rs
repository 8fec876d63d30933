//! A table's column with the Rust type that its cells are read as.

use std::marker::PhantomData;

use super::CellType;
use crate::schema::Kind;
use crate::schema::layout::{ColumnSpec, Floor};

/// A column that is read as values of type `T`.
#[derive(Debug)]
pub struct Column<T> {
    spec: ColumnSpec,
    read_as: PhantomData<fn() -> T>,
}

impl<T: CellType> Column<T> {
    /// A column headed `name`.
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        let mut spec = ColumnSpec { name, help, ..ColumnSpec::unnamed(T::KIND) };
        if matches!(T::KIND, Kind::Coordinate(_)) {
            spec.assumed_unit = Some("deg");
        }
        Self { spec, read_as: PhantomData }
    }
}

impl<T> Column<T> {
    /// Other headings that mean the same, best first.
    pub const fn aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.spec.aliases = aliases;
        self
    }

    /// The unit when the file gives none. Only for a column that nobody writes in another.
    pub const fn assume_unit(mut self, unit: &'static str) -> Self {
        self.spec.assumed_unit = Some(unit);
        self
    }

    /// A negative value is an error.
    pub const fn not_negative(mut self) -> Self {
        self.spec.floor = Floor::NotNegative;
        self
    }

    /// Zero or a negative value is an error.
    pub const fn positive(mut self) -> Self {
        self.spec.floor = Floor::Positive;
        self
    }

    /// The declaration, for [`Param::table`](crate::Param::table).
    pub const fn spec(&self) -> ColumnSpec {
        self.spec
    }
}
