//! Units and arithmetic.

use std::cmp::Ordering;

use rhai::{Array, Dynamic};
use standoff_core::numerics;
use standoff_core::text::significant;
use standoff_core::units::{Angle, Quantity, TemperatureScale, UNITS, Unit};
use statrs::function::erf::{erf, erfc};

use super::Api;
use crate::script::errors::{Fallible, fail, raise};
use crate::script::language::order;
use crate::script::temperature::{self, Difference, OnScale};
use crate::script::values::{
    from_quantity, parse_unit, read_quantity, series, to_number, to_quantity, unit_for,
};

/// The longest list of evenly spaced values.
const MAX_STEPS: i64 = 1_000_000;

type Real = fn(f64) -> f64;

pub fn register(api: &mut Api) {
    api.document("4.inch", "A quantity. Every unit whose name is a word works so, on any number: `0.5.cm`, `12.kt`, `x.deg`.");
    api.document("20.degC", "A temperature; also `degF`. Adding two, or scaling one, is an error. Add a difference in `K`; `t.K` is its kelvins.");
    let words = UNITS
        .iter()
        .flat_map(|unit| unit.names)
        .filter(|name| name.is_ascii() && name.starts_with(char::is_alphabetic));
    for name in words.chain(&["ton", "nm", "psig"]) {
        let of = move |count: f64| Ok(from_quantity(parse_unit(name)?.of(count)));
        let size = name.parse::<Unit>().map(|unit| unit.of(1.0)).ok();
        let of = move |count: f64| -> Fallible<Dynamic> {
            size.map_or_else(|| of(count), |size| Ok(from_quantity(size.scaled(count))))
        };
        api.engine.register_get(name, move |count: &mut f64| of(*count));
        api.engine.register_get(name, move |count: &mut i64| of(*count as f64));
    }
    api.add(
        "quantity(text)",
        "Reads a number and its unit: `quantity(\"7 km/s\")`.",
        |text: Dynamic| match TemperatureScale::split(&text.to_string()) {
            Some((degrees, scale)) => Ok(Dynamic::from(OnScale::new(degrees, scale))),
            None if OnScale::of(&text).is_some() => Ok(text),
            None => read_quantity(&text).map(from_quantity),
        },
    );
    api.add(
        "quantity(number, unit)",
        "So many of a unit: `quantity(2.8, \"g/cc\")`.",
        |count: Dynamic, unit: &str| -> Fallible<_> {
            Ok(match TemperatureScale::named(unit) {
                Some(scale) => Dynamic::from(OnScale::new(to_number(&count)?, scale)),
                None => from_quantity(parse_unit(unit)?.of(to_number(&count)?)),
            })
        },
    );
    api.add(
        "value.to(unit)",
        "How many of the unit it is, as a plain number.",
        |value: Dynamic, unit: &str| {
            refuse_difference_on_scale(&value, unit)?;
            let value = to_quantity(&value)?;
            match TemperatureScale::named(unit) {
                Some(scale) => value.typed().map(|temperature| scale.count(temperature)),
                None => value.to(&unit_for(unit, value.dimension())?),
            }
            .map_err(raise)
        },
    );
    api.add(
        "value.show(unit, digits)",
        "Text in that unit. Both arguments may be left out; the digits are then four.",
        show,
    )
    .also(|value: Dynamic, unit: &str| show(value, unit, 4))
    .also(|value: Dynamic| match OnScale::of(&value) {
        Some(own) => show(value, own.scale.name(), 4),
        None => show(value.clone(), &to_quantity(&value)?.dimension().usual_unit(), 4),
    });
    api.add(
        "div(a, b)",
        "Whole-number division, rounding down. `/` always gives the fraction.",
        |above: i64, below: i64| match above.checked_div(below) {
            Some(whole) => Ok(whole - i64::from(above % below != 0 && (above < 0) != (below < 0))),
            None => fail(format!("cannot divide {above} by {below}"), "check the divisor"),
        },
    );
    functions(api);
    api.add(
        "sum(list)",
        "The sum of quantities of one dimension.",
        |values: Array| -> Fallible<_> {
            if values.iter().filter_map(OnScale::of).count() > 1 {
                return temperature::refuse_sum();
            }
            let (dimension, values) = series(&values)?;
            Ok(from_quantity(Quantity::new(values.iter().sum(), dimension)))
        },
    );
    api.add(
        "linspace(first, last, count)",
        "A list in equal steps, both ends included.",
        |first: Dynamic, last: Dynamic, count: i64| {
            spaced(&first, &last, count, |first, last, count| {
                numerics::linspace(first, last, count).collect()
            })
        },
    );
    api.add(
        "logspace(first, last, count)",
        "A list in equal ratios, both ends included.",
        |first: Dynamic, last: Dynamic, count: i64| {
            if read_quantity(&first)?.si() <= 0.0 || read_quantity(&last)?.si() <= 0.0 {
                return fail("equal ratios need both ends above zero", "use linspace");
            }
            spaced(&first, &last, count, |first, last, count| {
                numerics::logspace(first, last, count).collect()
            })
        },
    );
}

fn functions(api: &mut Api) {
    api.add("sqrt(value)", "The square root, of the unit too.", |value: Dynamic| {
        to_quantity(&value)?.pow(0.5).map(from_quantity).map_err(raise)
    });
    api.add(
        "cbrt(value)",
        "The cube root, of the unit too. It keeps the sign.",
        |value: Dynamic| -> Fallible<_> {
            let value = to_quantity(&value)?;
            Ok(from_quantity(Quantity::new(
                value.si().cbrt(),
                value.pow(1.0 / 3.0).map_err(raise)?.dimension(),
            )))
        },
    );
    let alike = |a: &Dynamic, b: &Dynamic| {
        series(&vec![a.clone(), b.clone()]).map(|(dimension, both)| (dimension, both[0], both[1]))
    };
    api.add("hypot(a, b)", "The root of the sum of the squares.", move |a: Dynamic, b: Dynamic| {
        alike(&a, &b).map(|(dimension, a, b)| from_quantity(Quantity::new(a.hypot(b), dimension)))
    });
    api.add(
        "atan2(y, x)",
        "The angle of the point from the x axis, in plain radians.",
        move |y: Dynamic, x: Dynamic| alike(&y, &x).map(|(_, y, x)| y.atan2(x)),
    );
    api.add(
        "round(x, decimals)",
        "To so many decimals. A quantity takes a step instead: `round(wall, 0.1.mm)`.",
        round,
    );
    api.add(
        "significant(x, digits)",
        "A plain number to so many significant digits.",
        |x: Dynamic, digits: i64| -> Fallible<f64> {
            let x = to_number(&x)?;
            Ok(significant(x, digits.clamp(1, 17) as usize).parse().unwrap_or(x))
        },
    );
    api.add("abs(value)", "The size without its sign.", |value: Quantity| {
        Quantity::new(value.si().abs(), value.dimension())
    });
    for (usage, wanted) in [("min(a, b)", Ordering::Less), ("max(a, b)", Ordering::Greater)] {
        let pick = move |a: Dynamic, b: Dynamic| match order(&a, &b)? {
            Some(order) => Ok(if order == wanted { a } else { b }),
            None => fail(
                "one of the two is not a number (NaN)",
                "look for 0/0 or the root of a negative number",
            ),
        };
        api.add(
            usage,
            "Of two quantities of one dimension. NaN is an error, not passed over.",
            pick,
        )
        .also(move |a: f64, b: f64| pick(a.into(), b.into()))
        .also(move |a: i64, b: f64| pick(a.into(), b.into()))
        .also(move |a: f64, b: i64| pick(a.into(), b.into()));
    }
    let circular: [(&str, Real); 3] =
        [("sin(angle)", f64::sin), ("cos(angle)", f64::cos), ("tan(angle)", f64::tan)];
    for (usage, function) in circular {
        let help = "Of an angle, or of a plain number of radians. The inverses give plain radians: write `acos(x).rad`.";
        api.add(usage, help, move |angle: Dynamic| match to_quantity(&angle)?.typed::<Angle>() {
            Ok(angle) => Ok(function(angle.si())),
            Err(_) => to_number(&angle).map(function),
        });
    }
    let pure: [(&str, Real); 5] = [
        ("exp(x)", f64::exp),
        ("ln(x)", f64::ln),
        ("log10(x)", f64::log10),
        ("erf(x)", erf),
        ("erfc(x)", erfc),
    ];
    for (usage, function) in pure {
        api.add(
            usage,
            "Of a plain number. Divide a quantity by a unit first.",
            move |x: Dynamic| to_number(&x).map(function),
        );
    }
    api.add("is_finite(value)", "Whether it is neither infinite nor NaN.", |value: Dynamic| {
        to_quantity(&value).map(|value| value.si().is_finite())
    });
}

fn round(value: Dynamic, to: Dynamic) -> Fallible<Dynamic> {
    if value.is::<OnScale>() || to.is::<OnScale>() {
        return fail(
            "cannot round a temperature that is in degC or degF",
            "round its degrees: `round(t.to(\"degC\"), 1)`",
        );
    }
    let value = to_quantity(&value)?;
    let rounded = match to.as_int() {
        Ok(_) if !value.dimension().is_none() => {
            return fail(
                "a quantity has no decimals of its own",
                "give a step, as in `round(wall, 0.1.mm)`, or use `show`",
            );
        }
        Ok(decimals) => {
            let scale = 10_f64.powi(decimals.clamp(-300, 300).abs() as i32);
            let scaled = if decimals < 0 { value.si() / scale } else { value.si() * scale }.round();
            if !scaled.is_finite() {
                value.si()
            } else if decimals < 0 {
                scaled * scale
            } else {
                scaled / scale
            }
        }
        Err(_) => {
            let step = to_quantity(&to)?.expect(value.dimension()).map_err(raise)?.si();
            if !step.is_normal() || value.dimension().is_none() {
                return fail(
                    format!("cannot round to {}", step),
                    "give a whole number of decimals, or for a quantity a step above zero",
                );
            }
            (value.si() / step).round() * step
        }
    };
    Ok(from_quantity(Quantity::new(rounded, value.dimension())))
}

fn refuse_difference_on_scale(value: &Dynamic, unit: &str) -> Fallible<()> {
    if value.is::<Difference>() && TemperatureScale::named(unit).is_some() {
        temperature::refuse_scale()
    } else {
        Ok(())
    }
}

fn show(value: Dynamic, unit: &str, digits: i64) -> Fallible<String> {
    refuse_difference_on_scale(&value, unit)?;
    let value = to_quantity(&value)?;
    let digits = digits.clamp(1, 17) as usize;
    if let Some(scale) = TemperatureScale::named(unit) {
        return Ok(scale.show(value.typed().map_err(raise)?, digits));
    }
    let unit = unit_for(unit, value.dimension())?;
    Ok(unit.show(value.expect(unit.dimension()).map_err(raise)?.si(), digits))
}

fn spaced(
    first: &Dynamic,
    last: &Dynamic,
    count: i64,
    steps: fn(f64, f64, usize) -> Vec<f64>,
) -> Fallible<Array> {
    let first = read_quantity(first)?;
    let last = read_quantity(last)?.expect(first.dimension()).map_err(raise)?;
    if !(2..=MAX_STEPS).contains(&count) {
        return fail(format!("cannot make {count} steps"), format!("ask for 2 to {MAX_STEPS}"));
    }
    let values = steps(first.si(), last.si(), count as usize).into_iter();
    Ok(values.map(|si| from_quantity(Quantity::new(si, first.dimension()))).collect())
}
