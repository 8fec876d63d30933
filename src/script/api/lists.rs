//! Lists of quantities: their order, and curves through them.

use std::cmp::Ordering;

use rhai::{Array, Dynamic, FnPtr, NativeCallContext};
use standoff_core::numerics;
use standoff_core::units::{Quantity, Temperature};

use super::Api;
use crate::script::callbacks::{natural_order, sorted};
use crate::script::errors::{Fallible, fail, raise};
use crate::script::temperature::OnScale;
use crate::script::values::{from_quantity, read_quantity, series, show, to_quantity};

pub fn register(api: &mut Api) {
    api.document("list.sort()", "Sorts numbers, quantities of one dimension, or texts; also `sort_desc`. Any other mix, or NaN, is an error.");
    api.add(
        "list.sort_by_key(key)",
        "Sorts by what a function gives for each item: `rows.sort_by_key(|row| row.mass)`.",
        sort_by_key,
    );
    for (usage, wanted) in [("min(list)", Ordering::Less), ("max(list)", Ordering::Greater)] {
        api.add(
            usage,
            "Of a list that can be sorted. An empty one is an error.",
            move |list: Array| extreme(list, wanted),
        );
    }
    api.add("interpolate(xs, ys, x)", "On straight lines through the points, whose `xs` rise or fall. An `x` beyond them is an error.", interpolate);
    let help = "The integral of `f` between two quantities, to a relative 1e-9 if it is smooth. It looks closely near the ends; split the range at a step or a narrow peak between them.";
    api.add("integrate(f, from, to)", help, integrate);
    api.add(
        "integrate(xs, ys)",
        "The area under straight lines through the points.",
        |xs: Array, ys: Array| -> Fallible<_> {
            let curve = Curve::new(&xs, &ys)?;
            let area: f64 = curve
                .points
                .windows(2)
                .map(|pair| (pair[1].0 - pair[0].0) * pair[0].1.midpoint(pair[1].1))
                .sum();
            curve.units[0].times(curve.units[1].scaled(area)).map(from_quantity).map_err(raise)
        },
    );
}

fn sort_by_key(call: NativeCallContext, list: &mut Array, key: FnPtr) -> Fallible<()> {
    let keyed = |item: &Dynamic| Ok((key.call_raw(&call, None, [item.clone()])?, item.clone()));
    let keyed: Vec<(Dynamic, Dynamic)> = list.iter().map(keyed).collect::<Fallible<_>>()?;
    let sorted = sorted(&keyed, &|one, other| Ok(natural_order(&one.0, &other.0)?.is_lt()))?;
    *list = sorted.into_iter().map(|(_, item)| item).collect();
    Ok(())
}

fn extreme(list: Array, wanted: Ordering) -> Fallible<Dynamic> {
    let Some(first) = list.first().cloned() else {
        return fail("the list is empty", "give it at least one value");
    };
    list.into_iter().try_fold(first, |best, item| {
        Ok(if natural_order(&item, &best)? == wanted { item } else { best })
    })
}

/// Points in SI, in the order given, and one of the SI unit of each axis.
struct Curve {
    points: Vec<(f64, f64)>,
    units: [Quantity; 2],
}

impl Curve {
    fn new(xs: &Array, ys: &Array) -> Fallible<Self> {
        let (across, xs) = series(xs)?;
        let (up, ys) = series(ys)?;
        if xs.len() != ys.len() || xs.len() < 2 {
            return fail(
                format!("there are {} xs and {} ys", xs.len(), ys.len()),
                "give two lists of one length, of two or more",
            );
        }
        if xs.iter().chain(&ys).any(|value| !value.is_finite()) {
            return fail("a point is not finite", "look for a division by zero");
        }
        if !xs.is_sorted_by(|a, b| a < b) && !xs.is_sorted_by(|a, b| a > b) {
            return fail(
                "the xs neither rise nor fall throughout",
                "sort the points, and give each x once",
            );
        }
        Ok(Self {
            points: xs.into_iter().zip(ys).collect(),
            units: [across, up].map(|dimension| Quantity::new(1.0, dimension)),
        })
    }
}

fn interpolate(xs: Array, ys: Array, x: Dynamic) -> Fallible<Dynamic> {
    /// The share of the range by which a conversion of units may put an end outside it.
    const ROUNDING: f64 = 1e-12;
    let Curve { mut points, units: [across, up] } = Curve::new(&xs, &ys)?;
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let x = to_quantity(&x)?.expect(across.dimension()).map_err(raise)?;
    let from = points[0].0;
    let to = points[points.len() - 1].0;
    let slack = ROUNDING * (to - from);
    if !(from - slack..=to + slack).contains(&x.si()) {
        let [from, to] = [from, to].map(|end| show(across.scaled(end)));
        return fail(
            format!("{} is outside the points, {from} to {to}", show(x)),
            "add a point, or keep x within them with `min` and `max`",
        );
    }
    let y = numerics::interpolate(&points, x.si());
    Ok(match OnScale::of(&ys[0]) {
        Some(first) => Dynamic::from(OnScale { temperature: Temperature::from_si(y), ..first }),
        None => from_quantity(up.scaled(y)),
    })
}

fn integrate(call: NativeCallContext, f: FnPtr, from: Dynamic, to: Dynamic) -> Fallible<Dynamic> {
    let from = read_quantity(&from)?;
    let to = read_quantity(&to)?.expect(from.dimension()).map_err(raise)?;
    if !(to.si() - from.si()).is_finite() {
        return fail(
            "an end of the integral is not finite",
            "end it where the function no longer counts",
        );
    }
    let mut dimension = None;
    let value = |x: f64| {
        let x = Quantity::new(x, from.dimension());
        let y = to_quantity(&f.call_raw(&call, None, [from_quantity(x)])?)?;
        match y.expect(*dimension.get_or_insert(y.dimension())).map_err(raise)?.si() {
            y if y.is_finite() => Ok(y),
            y => fail(
                format!("the function gives {y} at {}", show(x)),
                "look for a division by zero",
            ),
        }
    };
    match (numerics::integrate(from.si(), to.si(), 1e-9, value)?, dimension) {
        (Some(sum), Some(dimension)) => Quantity::new(sum, dimension)
            .times(Quantity::new(1.0, from.dimension()))
            .map(from_quantity)
            .map_err(raise),
        _ => fail(
            "the integral does not settle",
            "split the range where the function has no bound, or swings fast",
        ),
    }
}
