//! Reads one cell as a typed value.

use jiff::Timestamp;
use jiff::tz::Offset;

use super::number::{Notation, NumberFault};
use super::{ColumnSpec, Mapping};
use crate::Problem;
use crate::dates::{DateOrder, parse_date, parse_date_in};
use crate::geo::{Latitude, Longitude, check_coordinate};
use crate::schema::layout::{DATE_ORDER, DECIMAL_MARK, Floor};
use crate::schema::{Kind, ParamType};
use crate::units::{Angle, AngleKind, Dimension, Measure, Quantity, Unit, UnitError, parse_angle};

/// A Rust type that a column can be read as.
pub trait CellType: ParamType {
    /// From the text of a cell that is not blank.
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem>;
}

/// What is known about a column: its unit, and how the file writes numbers and dates.
pub struct CellReader<'a> {
    pub(super) spec: &'a ColumnSpec,
    pub(super) unit: Option<Unit>,
    pub(super) notation: Notation,
    pub(super) date_order: Option<DateOrder>,
    pub(super) zone: Offset,
    pub(super) mapping: &'a Mapping,
}

impl CellReader<'_> {
    /// A cell as a quantity: a number in the column's unit, or one with a unit of its own.
    pub fn quantity(&self, text: &str) -> Result<Quantity, Problem> {
        let dimension = self.spec.kind.dimension();
        let value = match (self.notation.parse(text), &self.unit) {
            (Ok(number), Some(unit)) => unit.of(number),
            (Ok(number), None) => Quantity::new(number, Dimension::NONE),
            (Err(NumberFault::NotANumber), _) => self.with_own_unit(text, dimension)?,
            (Err(fault), _) => {
                let fix = match self.mapping.key_of(DECIMAL_MARK.path()) {
                    Some(key) => {
                        format!("set {key} to \"point\" or \"comma\", or write it plainly")
                    }
                    None => "write it with a decimal point and no thousands separator".to_owned(),
                };
                return Err(Problem::new(fault.describe(text)).help(fix));
            }
        };
        let si = value.expect(dimension)?.si();
        match self.spec.floor {
            _ if !si.is_finite() => Err(UnitError::NotFinite.into()),
            Floor::NotNegative if si < 0.0 => Err(impossible(text, "zero or more")),
            Floor::Positive if si <= 0.0 => Err(impossible(text, "above zero")),
            _ => Ok(value),
        }
    }

    fn with_own_unit(&self, text: &str, dimension: Dimension) -> Result<Quantity, Problem> {
        let text = self.notation.with_decimal_point(text);
        let value = match self.spec.kind {
            Kind::Coordinate(kind) => parse_angle(&text, kind).map(Angle::quantity),
            _ if dimension == Angle::DIMENSION => {
                parse_angle(&text, AngleKind::Plain).map(Angle::quantity)
            }
            _ => text.parse(),
        };
        value.map_err(|error| match error {
            UnitError::NoNumber(_) | UnitError::Malformed(_) | UnitError::Unknown(_) => {
                Problem::new(format!("`{text}` is not a number")).help("correct the cell")
            }
            _ => error.into(),
        })
    }

    fn coordinate(&self, text: &str, kind: AngleKind) -> Result<Angle, Problem> {
        let angle = self.quantity(text)?.typed()?;
        check_coordinate(angle, kind).map(|()| angle)
    }
}

fn impossible(text: &str, allowed: &str) -> Problem {
    Problem::new(format!("{text} is out of bounds")).help(format!("it must be {allowed}"))
}

impl<T: Measure> CellType for T {
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem> {
        Ok(T::from_si(reader.quantity(text)?.si()))
    }
}

impl CellType for Quantity {
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem> {
        reader.quantity(text)
    }
}

impl CellType for String {
    fn from_cell(text: &str, _: &CellReader<'_>) -> Result<Self, Problem> {
        Ok(text.to_owned())
    }
}

impl CellType for Latitude {
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem> {
        reader.coordinate(text, AngleKind::Latitude).map(Self)
    }
}

impl CellType for Longitude {
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem> {
        reader.coordinate(text, AngleKind::Longitude).map(Self)
    }
}

impl CellType for Timestamp {
    fn from_cell(text: &str, reader: &CellReader<'_>) -> Result<Self, Problem> {
        let key = reader.mapping.key_of(DATE_ORDER.path());
        parse_date_in(text, reader.date_order, reader.zone).map_err(|problem| match key {
            Some(key) if parse_date(text, Some(DateOrder::DayFirst)).is_ok() => problem.help(
                format!("set {key} to \"day-first\" or \"month-first\", or write 2027-04-03"),
            ),
            _ => problem,
        })
    }
}
