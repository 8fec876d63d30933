//! How a study maps its own file's headings and units onto a table's columns.

use super::{ColumnSpec, DecimalMark, Heading, Layout};
use crate::dates::DateOrder;
use crate::files::InputFile;
use crate::schema::layout::{DATE_ORDER, DECIMAL_MARK};
use crate::schema::{Choice, Kind, Value};
use crate::units::Unit;
use crate::{Inputs, Key, Result};

/// The columns that a table is expected to have, and what the study says about them.
///
/// A mapping's value is a heading (`"pop_max"`), a heading with its unit (`"ws [m/s]"`), or a unit
/// alone (`"[km]"`).
#[derive(Clone, Debug, Default)]
pub struct Mapping {
    columns: Vec<ColumnSpec>,
    headings: Vec<(&'static str, Heading)>,
    section: Option<Key>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) date_order: Option<DateOrder>,
    reads_unit_suffixes: bool,
}

impl Mapping {
    /// Expects `columns`, which helps to find the row of headings, and maps nothing.
    pub fn expecting(columns: &[ColumnSpec]) -> Self {
        Self { columns: columns.to_vec(), ..Self::default() }
    }

    /// Settles numbers that read two ways.
    pub fn with_decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Also reads a heading that is an expected column's name with a unit joined to it, as in
    /// `beta_min_lb_ft2` or `AltM`. An underscore within the unit divides.
    pub fn with_unit_suffixes(self) -> Self {
        Self { reads_unit_suffixes: true, ..self }
    }

    /// The heading that `text` stands for.
    pub(super) fn heading(&self, text: &str) -> Heading {
        let heading = Heading::parse(text);
        if !self.reads_unit_suffixes || heading.unit.is_some() || self.column_of(&heading).is_some()
        {
            return heading;
        }
        let split_at = |(at, _): (usize, char)| {
            let (name, suffix) = heading.name.split_at(at);
            let name = Heading::parse(name.trim_end_matches(['_', ' ']));
            let column = self.column_of(&name).filter(|column| column.is_numeric())?;
            let written = suffix.trim_start_matches(['_', ' ']).replace('_', "/");
            let is_fitting = |unit: &String| {
                unit.parse::<Unit>().is_ok_and(|unit| unit.dimension() == column.kind.dimension())
            };
            let unit = [written.to_lowercase(), written].into_iter().rfind(is_fitting)?;
            Some(Heading { unit: Some(unit), ..name })
        };
        heading.name.char_indices().skip(1).find_map(split_at).unwrap_or(heading)
    }

    pub(crate) fn read(layout: Layout, section: &Key, inputs: &Inputs) -> Result<Self> {
        let mut mapping =
            Self { section: Some(section.clone()), ..Self::expecting(layout.columns) };
        if !inputs.has_section(layout.mapping) {
            return Ok(mapping);
        }
        for column in layout.columns {
            if let Some(Value::Text(text)) = inputs.value(&section.child(column.name))? {
                mapping.headings.push((column.name, Heading::parse(text)));
            }
        }
        let mark = inputs.value(&section.child(DECIMAL_MARK.path()))?;
        mapping.decimal_mark = mark.map(DecimalMark::chosen).transpose()?;
        if layout.has_dates() {
            let order = inputs.value(&section.child(DATE_ORDER.path()))?;
            mapping.date_order = order.map(DateOrder::chosen).transpose()?;
        }
        Ok(mapping)
    }

    /// The same text for the same file mapped the same way: a key for [`Inputs::cached`].
    pub fn fingerprint(&self, file: &InputFile) -> String {
        let Self { headings, section, decimal_mark, date_order, .. } = self;
        format!(
            "{} {} {section:?} {headings:?} {decimal_mark:?} {date_order:?}",
            file.sha256(),
            file.name()
        )
    }

    fn heading_of(&self, column: &str) -> Option<&Heading> {
        self.headings.iter().find(|(name, _)| *name == column).map(|(_, heading)| heading)
    }

    /// Whether the study names a heading for `column`.
    pub fn renames(&self, column: &str) -> bool {
        self.heading_of(column).is_some_and(|heading| !heading.name.is_empty())
    }

    /// The columns to which the study gives a heading or a unit.
    pub fn mapped_columns(&self) -> impl Iterator<Item = &ColumnSpec> {
        self.columns.iter().filter(|column| self.heading_of(column.name).is_some())
    }

    /// The expected column that `heading` stands for, or would if the study did not map another.
    pub(super) fn column_of(&self, heading: &Heading) -> Option<&ColumnSpec> {
        let is_mapped =
            |column: &&ColumnSpec| self.names_of(column).iter().any(|name| heading.is(name));
        let is_usual = |column: &&ColumnSpec| heading.is(column.name);
        self.columns.iter().find(is_mapped).or_else(|| self.columns.iter().find(is_usual))
    }

    /// The headings that stand for `column`, best first. Readers of other formats use it too.
    pub fn names_of(&self, column: &ColumnSpec) -> Vec<&str> {
        match self.heading_of(column.name) {
            Some(heading) if self.renames(column.name) => vec![&heading.name],
            _ => [column.name].iter().chain(column.aliases).copied().collect(),
        }
    }

    /// The unit that the study gives `column`.
    pub fn unit_of(&self, column: &str) -> Option<&str> {
        self.heading_of(column)?.unit.as_deref()
    }

    /// The study key that maps `column`.
    pub(super) fn key_of(&self, column: &str) -> Option<Key> {
        self.section.as_ref().map(|section| section.child(column))
    }

    /// Headings that nothing reads, each with the absent column that it resembles. An optional
    /// column that is misspelt would otherwise count as left out.
    pub(super) fn near_misses<'a>(
        &'a self,
        row: &'a [Heading],
    ) -> impl Iterator<Item = (&'a str, &'static str)> {
        let reads = |column: &ColumnSpec, heading: &Heading| {
            self.names_of(column).iter().any(|name| heading.is(name))
        };
        let absent = self.columns.iter().filter(move |column| {
            column.is_numeric() && !row.iter().any(|heading| reads(column, heading))
        });
        absent.filter_map(move |column| {
            let unread = row
                .iter()
                .filter(|heading| !self.columns.iter().any(|column| reads(column, heading)));
            let mut names = unread.map(|heading| heading.name.as_str());
            let resembles = |name: &&str| {
                let name = name.to_lowercase();
                name.starts_with(column.name)
                    || strsim::normalized_damerau_levenshtein(&name, column.name) >= 0.8
            };
            Some((names.find(resembles).filter(|_| column.name.len() >= 4)?, column.name))
        })
    }

    /// Whether `heading` is that of an expected column of text.
    pub(super) fn is_text(&self, heading: &Heading) -> bool {
        let texts = self.columns.iter().filter(|column| matches!(column.kind, Kind::Text));
        texts.flat_map(|column| self.names_of(column)).any(|name| heading.is(name))
    }

    /// How many of the expected columns a row of headings has.
    pub(super) fn recognised(&self, row: &[Heading]) -> usize {
        let present = |name: &&str| row.iter().any(|heading| heading.is(name));
        self.columns.iter().filter(|column| self.names_of(column).iter().any(present)).count()
    }
}
