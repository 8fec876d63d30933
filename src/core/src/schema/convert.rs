//! Checks one written value against its parameter.

use std::path::Path;

use super::{Bound, ChoiceOption, Kind, Spec, Value};
use crate::Problem;
use crate::dates::parse_date;
use crate::document::Raw;
use crate::formula::Function;
use crate::geo::check_coordinate;
use crate::text::suggest;
use crate::units::{
    Angle, AngleKind, Dimension, Measure, Quantity, UnitError, parse_angle, split_number,
};

/// Finds a function of the study's script by name.
pub(crate) type Library<'a> = &'a dyn Fn(&str) -> Option<Function>;

impl Spec {
    /// Checks `raw`. File names in it are relative to `folder`.
    pub(crate) fn convert(
        &self,
        raw: &Raw,
        folder: &Path,
        library: Library,
    ) -> Result<Value, Problem> {
        Converter { spec: self, folder, library }.value(self.declared.kind, raw)
    }
}

struct Converter<'a> {
    spec: &'a Spec,
    folder: &'a Path,
    library: Library<'a>,
}

impl Converter<'_> {
    fn value(&self, kind: Kind, raw: &Raw) -> Result<Value, Problem> {
        let misfit = || Problem::new(format!("expected {}, found `{raw}`", kind.describe()));
        match (kind, raw) {
            (Kind::Either(first, second), _) => self.value(*first, raw).or_else(|problem| {
                let list_meant = matches!((second, raw), (Kind::List(_), Raw::List(_)));
                self.value(*second, raw).map_err(|other| if list_meant { other } else { problem })
            }),
            (Kind::Array(item, count), Raw::List(items)) if items.len() == count => {
                self.list(*item, items)
            }
            (Kind::List(item), Raw::List(items)) => self.list(*item, items),
            (Kind::List(item), _) => self.list(*item, std::slice::from_ref(raw)),
            (
                Kind::Quantity(_) | Kind::AnyQuantity | Kind::Coordinate(_) | Kind::Count,
                Raw::Text(_) | Raw::Number(_) | Raw::Quantity(_),
            ) => self.bounded(self.quantity(kind, raw)?, raw),
            (Kind::Flag, Raw::Flag(flag)) => Ok(Value::Flag(*flag)),
            (Kind::Text, Raw::Text(_) | Raw::Number(_) | Raw::Quantity(_) | Raw::Flag(_)) => {
                Ok(Value::Text(raw.to_string()))
            }
            (Kind::Date, Raw::Text(text)) => parse_date(text, None).map(Value::Date),
            (Kind::Choice(options), Raw::Text(_) | Raw::Number(_)) => {
                choose(options, &raw.to_string())
            }
            // The script comes first, so that a new built-in name cannot change an older study.
            (Kind::Formula(options), Raw::Text(name)) => match (self.library)(name) {
                Some(function) => self.function(function),
                None => choose(options, name),
            },
            (Kind::Formula(_), Raw::Function(function)) => self.function(function.clone()),
            (Kind::File, Raw::Text(name)) if !name.trim().is_empty() => {
                // A study saved on Windows names its files with backslashes.
                Ok(Value::Path(self.folder.join(name.trim().replace('\\', "/"))))
            }
            (Kind::File, Raw::File(file)) => Ok(Value::File(file.clone())),
            _ => Err(misfit()),
        }
    }

    fn list(&self, item: Kind, items: &[Raw]) -> Result<Value, Problem> {
        items.iter().map(|raw| self.value(item, raw)).collect::<Result<_, _>>().map(Value::List)
    }

    fn function(&self, function: Function) -> Result<Value, Problem> {
        let signature = self.spec.declared.signature;
        let signature =
            signature.ok_or_else(|| Problem::new("this key takes no script function"))?;
        function.checked(signature).map(Value::Function)
    }

    fn quantity(&self, kind: Kind, raw: &Raw) -> Result<Quantity, Problem> {
        if self.spec.declared.needs_unit && raw.to_string().trim().parse::<f64>().is_ok() {
            let problem = Problem::new(format!("{raw} has no unit"));
            return Err(
                problem.help(format!("write one, as in \"{raw} {}\"", self.spec.unit().name()))
            );
        }
        let value = match (kind, raw) {
            (_, Raw::Number(number)) => Ok(Quantity::new(*number, Dimension::NONE)),
            (_, Raw::Quantity(value)) => Ok(*value),
            (Kind::Coordinate(angle), _) => {
                parse_angle(&raw.to_string(), angle).map(Angle::quantity)
            }
            _ if kind.dimension() == Angle::DIMENSION => {
                parse_angle(&raw.to_string(), AngleKind::Plain).map(Angle::quantity)
            }
            _ => raw.to_string().parse(),
        };
        let value = value.and_then(|value| match kind {
            _ if !value.si().is_finite() => Err(UnitError::NotFinite),
            Kind::AnyQuantity => Ok(value),
            _ => value.expect(kind.dimension()),
        });
        let value = value.map_err(|error| self.unit_problem(error, raw))?;
        match kind {
            Kind::Coordinate(angle) => check_coordinate(value.typed()?, angle)?,
            Kind::Count if f64::from(value.si() as u32) != value.si() => {
                let most = u32::MAX;
                return Err(Problem::new(format!(
                    "expected a whole number from 0 to {most}, found {raw}"
                )));
            }
            _ => {}
        }
        Ok(value)
    }

    fn unit_problem(&self, error: UnitError, raw: &Raw) -> Problem {
        let unit = self.spec.unit();
        match error {
            UnitError::Mismatch { expected, found } if found.is_none() => {
                Problem::new(format!("expected {}, but {raw} has no unit", expected.describe()))
                    .help(format!("write its unit, as in \"{raw} {}\"", unit.name()))
            }
            UnitError::Mismatch { expected, .. } if !expected.is_none() => {
                Problem::from(error).help(format!("give it in a unit such as `{}`", unit.name()))
            }
            _ if matches!(self.spec.declared.kind, Kind::AnyQuantity) => error.into(),
            _ => error.where_wanted(
                split_number(&raw.to_string()).map_or("", |(_, written)| written),
                &unit,
            ),
        }
    }

    fn bounded(&self, value: Quantity, raw: &Raw) -> Result<Value, Problem> {
        let holds = |bound: Option<Bound>, limit: Option<Quantity>, sign: f64| {
            let room = limit.map_or(f64::INFINITY, |limit| sign * (value.si() - limit.si()));
            if matches!(bound, Some(Bound::Excluded(_))) { room > 0.0 } else { room >= 0.0 }
        };
        let Spec { declared, limits: [lower, upper, ..], .. } = self.spec;
        if holds(declared.lower, *lower, 1.0) && holds(declared.upper, *upper, -1.0) {
            return Ok(Value::Quantity(value));
        }
        let bounds = self.spec.bounds().unwrap_or_default();
        Err(Problem::new(format!("{raw} is out of bounds")).help(format!("it must be {bounds}")))
    }
}

fn choose(options: &'static [ChoiceOption], name: &str) -> Result<Value, Problem> {
    let names = || options.iter().map(|option| option.name);
    names()
        .find(|known| known.eq_ignore_ascii_case(name.trim()))
        .map(Value::Choice)
        .ok_or_else(|| Problem::new(format!("unknown name `{name}`")).help(suggest(name, names())))
}
