//! The declaration of a table's columns.

use std::marker::PhantomData;

use super::{CellType, DecimalMark};
use crate::dates::DateOrder;
use crate::schema::{Declaration, Declared, Kind};
use crate::{Key, Param};

/// The least value that a column allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Floor {
    Any,
    NotNegative,
    Positive,
}

/// A column without its Rust type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ColumnSpec {
    /// Its heading. Case, spaces, hyphens and underscores do not count.
    pub name: &'static str,
    /// What it holds, in a phrase.
    pub help: &'static str,
    /// Other headings that mean the same, best first.
    pub aliases: &'static [&'static str],
    /// The kind of its values.
    pub kind: Kind,
    /// The unit when the file gives none, for the few columns that are only ever in one.
    pub assumed_unit: Option<&'static str>,
    pub(super) floor: Floor,
}

impl ColumnSpec {
    pub(super) const fn unnamed(kind: Kind) -> Self {
        Self { name: "", help: "", aliases: &[], kind, assumed_unit: None, floor: Floor::Any }
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Quantity(_) | Kind::Coordinate(_))
    }
}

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

    /// The declaration, for [`Param::table`].
    pub const fn spec(&self) -> ColumnSpec {
        self.spec
    }
}

/// The columns of a table parameter, and where a study maps its own headings onto them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// The path of the table of mappings.
    pub mapping: &'static str,
    /// The columns.
    pub columns: &'static [ColumnSpec],
}

pub(super) const DECIMAL_MARK: Param<DecimalMark> =
    Param::new("decimal_mark", "The decimal mark, for a table whose numbers read two ways")
        .optional();
pub(super) const DATE_ORDER: Param<DateOrder> =
    Param::new("date_order", "The order of day and month, for dates that read two ways").optional();

impl Layout {
    pub(crate) fn mapping_keys(self) -> impl Iterator<Item = (Key, Declaration)> {
        let columns = self.columns.iter();
        let columns =
            columns.map(|c| Param::<String>::new(c.name, c.help).optional().declaration());
        let dates = self.has_dates().then(|| DATE_ORDER.declaration());
        let keys = columns.chain([DECIMAL_MARK.declaration()]).chain(dates);
        keys.map(move |declared| (Key::plain(self.mapping).child(declared.path), declared))
    }

    pub(super) fn has_dates(self) -> bool {
        self.columns.iter().any(|column| matches!(column.kind, Kind::Date))
    }
}
