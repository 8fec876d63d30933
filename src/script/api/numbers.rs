//! Units and arithmetic.

use std::cmp::Ordering;

use rhai::{Array, Dynamic};
use standoff_core::numerics;
use standoff_core::units::{Angle, Quantity, UNITS, Unit};

use super::Api;
use crate::script::errors::{Fallible, fail, raise};
use crate::script::language::order;
use crate::script::values::{
    from_quantity, parse_unit, read_quantity, series, to_number, to_quantity,
};

/// The longest list of evenly spaced values.
const MAX_STEPS: i64 = 1_000_000;

type Real = fn(f64) -> f64;

pub fn register(api: &mut Api) {
    api.document("4.inch", "A quantity. Every unit whose name is a word works so, on any number: `0.5.cm`, `12.kt`, `x.deg`.");
    let words = UNITS
        .iter()
        .flat_map(|unit| unit.names)
        .filter(|name| name.is_ascii() && name.starts_with(char::is_alphabetic));
    for name in words.chain(&["ton", "nm"]) {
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
        |text: Dynamic| read_quantity(&text).map(from_quantity),
    );
    api.add(
        "quantity(number, unit)",
        "So many of a unit: `quantity(2.8, \"g/cc\")`.",
        |count: Dynamic, unit: &str| -> Fallible<_> {
            Ok(from_quantity(parse_unit(unit)?.of(to_number(&count)?)))
        },
    );
    api.add(
        "value.to(unit)",
        "How many of the unit it is, as a plain number.",
        |value: Dynamic, unit: &str| to_quantity(&value)?.to(&parse_unit(unit)?).map_err(raise),
    );
    api.add(
        "value.show(unit, digits)",
        "Text in that unit. Both arguments may be left out; the digits are then four.",
        show,
    )
    .also(|value: Dynamic, unit: &str| show(value, unit, 4))
    .also(|value: Dynamic| show(value.clone(), &to_quantity(&value)?.dimension().usual_unit(), 4));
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
    for (usage, power) in [("sqrt(value)", 0.5), ("cbrt(value)", 1.0 / 3.0)] {
        api.add(usage, "A root, of the unit too.", move |value: Dynamic| {
            to_quantity(&value)?.pow(power).map(from_quantity).map_err(raise)
        });
    }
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
    let pure: [(&str, Real); 3] =
        [("exp(x)", f64::exp), ("ln(x)", f64::ln), ("log10(x)", f64::log10)];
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

fn show(value: Dynamic, unit: &str, digits: i64) -> Fallible<String> {
    let value = to_quantity(&value)?;
    let unit = parse_unit(unit)?;
    Ok(unit.show(value.expect(unit.dimension()).map_err(raise)?.si(), digits.clamp(1, 17) as usize))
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
