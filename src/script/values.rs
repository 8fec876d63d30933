//! Values between Rhai and the core. A dimensionless quantity is a plain number in a script.

use rhai::{Array, Dynamic};
use standoff_core::outcome::{Cell, ResultColumn};
use standoff_core::schema::Value;
use standoff_core::units::{Dimension, Measure, Quantity, Unit};

use super::errors::{Fallible, fail, raise};
use super::formula;
use super::temperature::{Difference, OnScale};

/// What a person would call a value, for messages.
pub fn kind_of(value: &Dynamic) -> String {
    match as_quantity(value) {
        Some(quantity) => quantity.dimension().describe(),
        None if value.is_unit() => "nothing, `()`".to_owned(),
        None if value.is_string() || value.is_char() => "text".to_owned(),
        None if value.is_bool() => "true or false".to_owned(),
        None if value.is_array() => "a list".to_owned(),
        None if value.is_map() => "an object map".to_owned(),
        None if value.is_fnptr() => "a function".to_owned(),
        None => "an object".to_owned(),
    }
}

pub fn as_quantity(value: &Dynamic) -> Option<Quantity> {
    let number = value.as_float().ok().or_else(|| value.as_int().ok().map(|whole| whole as f64));
    let quantity = || value.read_lock::<Quantity>().map(|quantity| *quantity);
    number
        .map(f64::quantity)
        .or_else(quantity)
        .or_else(|| value.read_lock::<Difference>().map(|own| own.0))
        .or_else(|| Some(OnScale::of(value)?.temperature.quantity()))
}

/// A number or a quantity.
pub fn to_quantity(value: &Dynamic) -> Fallible<Quantity> {
    match as_quantity(value) {
        Some(quantity) => Ok(quantity),
        None => fail(
            format!("expected a number or a quantity, found {}", kind_of(value)),
            "write one such as `4.inch`",
        ),
    }
}

/// A number, a quantity, or text such as `"4 in"`.
pub fn read_quantity(value: &Dynamic) -> Fallible<Quantity> {
    match value.as_immutable_string_ref() {
        Ok(text) => text.parse::<Quantity>().map_err(raise),
        Err(_) => to_quantity(value),
    }
}

pub fn to_number(value: &Dynamic) -> Fallible<f64> {
    to_quantity(value)?.typed().map_err(raise)
}

pub fn from_quantity(quantity: Quantity) -> Dynamic {
    if quantity.dimension().is_none() { quantity.si().into() } else { Dynamic::from(quantity) }
}

/// Values of one dimension, in SI.
pub fn series(values: &Array) -> Fallible<(Dimension, Vec<f64>)> {
    let Some(first) = values.first() else {
        return fail("the list is empty", "give it at least one value");
    };
    let dimension = to_quantity(first)?.dimension();
    let si =
        |value: &Dynamic| to_quantity(value)?.expect(dimension).map(Quantity::si).map_err(raise);
    Ok((dimension, values.iter().map(si).collect::<Fallible<_>>()?))
}

pub fn texts(values: &Array) -> Fallible<Vec<String>> {
    let text = |value: &Dynamic| match value.clone().into_string() {
        Ok(text) => Ok(text),
        Err(_) => fail(format!("expected text, found {}", kind_of(value)), "put it in quotes"),
    };
    values.iter().map(text).collect()
}

pub fn parse_unit(text: &str) -> Fallible<Unit> {
    text.parse::<Unit>().map_err(raise)
}

/// The unit `text`, in which something of `dimension` is wanted.
pub fn unit_for(text: &str, dimension: Dimension) -> Fallible<Unit> {
    text.parse::<Unit>().map_err(|error| raise(error.where_wanted(text, &Unit::usual(dimension))))
}

/// How `print` shows a quantity.
pub fn show(quantity: Quantity) -> String {
    Unit::usual(quantity.dimension()).show(quantity.si(), 10)
}

pub fn from_value(value: &Value) -> Fallible<Dynamic> {
    Ok(match value {
        Value::Quantity(quantity) => from_quantity(*quantity),
        Value::Flag(flag) => (*flag).into(),
        Value::Text(text) => text.into(),
        Value::Choice(name) => (*name).into(),
        Value::Date(date) => date.to_string().into(),
        Value::Path(path) => path.display().to_string().into(),
        Value::File(file) => file.name().into(),
        Value::Function(function) => formula::callable(function.clone(), || ())?.into(),
        Value::List(items) => items.iter().map(from_value).collect::<Fallible<Array>>()?.into(),
        _ => Dynamic::UNIT,
    })
}

/// An empty cell is `()`, which no arithmetic or ordering accepts.
pub fn from_cell(cell: &Cell, column: &ResultColumn) -> Dynamic {
    match cell {
        Cell::Text(text) => text.into(),
        Cell::Number(si) => from_quantity(Quantity::new(
            *si,
            column.unit.as_ref().map_or(Dimension::NONE, Unit::dimension),
        )),
        _ => Dynamic::UNIT,
    }
}
