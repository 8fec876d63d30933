//! The columns that a file parameter declares, and the keys with which a study maps them.

use super::{Declaration, Declared, Kind};
use crate::dates::DateOrder;
use crate::{Key, Param};

crate::choice! {
    /// What separates the whole part of a number from its fraction.
    pub enum DecimalMark {
        /// 1,250.5
        Point = "point",
        /// 1.250,5
        Comma = "comma",
    }
}

/// The least value that a column allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Floor {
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
    pub(crate) floor: Floor,
}

impl ColumnSpec {
    pub(crate) const fn unnamed(kind: Kind) -> Self {
        Self { name: "", help: "", aliases: &[], kind, assumed_unit: None, floor: Floor::Any }
    }

    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Quantity(_) | Kind::Coordinate(_))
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

pub(crate) const DECIMAL_MARK: Param<DecimalMark> =
    Param::new("decimal_mark", "The decimal mark, for a table whose numbers read two ways")
        .optional();
pub(crate) const DATE_ORDER: Param<DateOrder> =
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

    pub(crate) fn has_dates(self) -> bool {
        self.columns.iter().any(|column| matches!(column.kind, Kind::Date))
    }
}
