//! Temperatures in degrees Celsius or Fahrenheit, which can be neither added together nor scaled.
//!
//! Twice 20 degC is not 40 degC, so arithmetic that looks as if it gave that is refused. A temperature in
//! kelvins is an ordinary quantity, and also stands for a difference.

use rhai::{Dynamic, Engine};
use standoff_core::units::{Measure, Quantity, Temperature, TemperatureScale, Unit};

use super::errors::{Fallible, fail};

/// A temperature, with the scale that it was given on.
#[derive(Clone, Copy)]
pub struct OnScale {
    pub temperature: Temperature,
    pub scale: TemperatureScale,
}

impl OnScale {
    pub fn new(degrees: f64, scale: TemperatureScale) -> Self {
        Self { temperature: scale.of(degrees), scale }
    }

    pub fn of(value: &Dynamic) -> Option<Self> {
        value.read_lock::<Self>().map(|own| *own)
    }

    pub fn show(self) -> String {
        self.scale.show(self.temperature, 10)
    }
}

/// The difference of two temperatures. It is a quantity in kelvins, but is on no scale.
#[derive(Clone, Copy)]
pub struct Difference(pub Quantity);

/// Refuses to compare a difference with a temperature on a scale.
pub fn check_comparable(one: &Dynamic, other: &Dynamic) -> Fallible<()> {
    let clash = |a: &Dynamic, b: &Dynamic| a.is::<Difference>() && b.is::<OnScale>();
    if clash(one, other) || clash(other, one) { refuse_scale() } else { Ok(()) }
}

pub fn refuse_scale<T>() -> Fallible<T> {
    fail(
        "a difference of temperatures is not on the scale of degC or degF",
        "use `K` for a difference, or `degR` for one in degrees Fahrenheit",
    )
}

pub fn register(engine: &mut Engine) {
    engine.register_type_with_name::<OnScale>("Temperature");
    for name in ["to_string", "to_debug"] {
        engine.register_fn(name, |value: &mut OnScale| value.show());
    }
    engine.register_type_with_name::<Difference>("Quantity");
    for name in ["to_string", "to_debug"] {
        engine.register_fn(name, |value: &mut Difference| {
            Unit::si(Temperature::DIMENSION).show(value.0.si(), 10)
        });
    }
    engine.register_fn("-", |value: Difference| Difference(value.0.scaled(-1.0)));
    engine
        .register_fn("abs", |value: Difference| Difference(value.0.scaled(value.0.si().signum())));
    engine.register_get("K", |value: &mut OnScale| value.temperature.quantity());
    for scale in [TemperatureScale::Celsius, TemperatureScale::Fahrenheit] {
        engine.register_get(scale.name(), move |degrees: &mut f64| OnScale::new(*degrees, scale));
        engine.register_get(scale.name(), move |degrees: &mut i64| {
            OnScale::new(*degrees as f64, scale)
        });
    }
    // `-5.degC` is read as the negative of `5.degC`.
    engine.register_fn("-", |value: OnScale| {
        OnScale::new(-value.scale.count(value.temperature), value.scale)
    });
}

/// The `result` in kelvins of `left symbol right`, of which at least one is on a scale or a difference, unless it would mislead.
pub fn checked(symbol: &str, [left, right]: [&Dynamic; 2], result: Quantity) -> Fallible<Dynamic> {
    let is_temperature = result.dimension() == Temperature::DIMENSION;
    match (symbol, OnScale::of(left), OnScale::of(right)) {
        ("+", Some(_), Some(_)) => refuse_sum(),
        ("+", Some(own), None) | ("+", None, Some(own)) | ("-", Some(own), None) => {
            Ok(Dynamic::from(OnScale { temperature: Temperature::from_si(result.si()), ..own }))
        }
        ("-", Some(_), Some(_)) => Ok(Dynamic::from(Difference(result))),
        ("*" | "/" | "%", None, None) if is_temperature => Ok(Dynamic::from(Difference(result))),
        ("*" | "/" | "%", ..) if is_temperature => fail(
            "cannot scale a temperature that is in degC or degF",
            "to scale its kelvins, write `t.K`",
        ),
        _ => Ok(if result.dimension().is_none() {
            result.si().into()
        } else {
            Dynamic::from(result)
        }),
    }
}

pub fn refuse_sum<T>() -> Fallible<T> {
    fail("cannot add two temperatures", "add a difference in kelvins, as in `20.degC + 5.K`")
}
