//! Rhai with arithmetic that an engineer can trust.
//!
//! Division of whole numbers gives a fraction, comparisons of numbers are exact, comparing things
//! of different kinds is an error, and quantities carry their dimensions through every operator.

use std::any::TypeId;
use std::cmp::Ordering;

use rhai::{Dynamic, Engine, ImmutableString, OptimizationLevel};
use standoff_core::units::{Quantity, UnitError};
use standoff_core::{Problem, Problems};

use super::errors::{Fallible, fail, raise};
use super::temperature::{self, Difference, OnScale};
use super::values::{self, from_quantity, kind_of, to_quantity};
use super::{lint, switch};
use crate::study::scripting::Sandbox;

/// How deep an expression may nest. Rhai's own default differs between debug and release builds.
const EXPRESSION_DEPTH: usize = 96;

type Operation = fn(Quantity, Quantity) -> Result<Quantity, UnitError>;
type Relation = fn(Option<Ordering>) -> bool;

pub fn engine(sandbox: &Sandbox) -> Engine {
    let mut engine = Engine::new();
    // Both the fast path and the optimiser would use the built-in operators in place of ours.
    engine.set_fast_operators(false).set_optimization_level(OptimizationLevel::None);
    engine.set_strict_variables(true).set_fail_on_invalid_map_property(true);
    engine
        .set_max_call_levels(sandbox.depth)
        .set_max_expr_depths(EXPRESSION_DEPTH, EXPRESSION_DEPTH);
    engine.disable_symbol("eval");
    #[expect(deprecated, reason = "Rhai marks its volatile interfaces so")]
    engine.on_parse_token(|token, at, _| {
        switch::observe(&token, at);
        lint::check(token)
    });

    engine
        .register_type_with_name::<Quantity>("Quantity")
        .register_type_with_name::<Problems>("Error");
    for name in ["to_string", "to_debug"] {
        engine.register_fn(name, |value: &mut Quantity| values::show(*value));
        engine.register_fn(name, |problems: &mut Problems| problems.to_string());
    }
    whole_numbers(&mut engine);
    quantities(&mut engine);
    temperature::register(&mut engine);
    comparisons(&mut engine);
    switch::register(&mut engine);
    withdraw(&mut engine);
    engine
}

fn whole_numbers(engine: &mut Engine) {
    let divide: fn(i64, i64) -> Dynamic = |above, below| (above as f64 / below as f64).into();
    let power: fn(i64, i64) -> Dynamic = |base, exponent| {
        let whole = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
        whole.map_or_else(|| (base as f64).powf(exponent as f64).into(), Dynamic::from)
    };
    for (symbol, operation) in [("/", divide), ("**", power)] {
        engine.register_fn(symbol, operation);
        // The variable changes its type, which only a raw function can do.
        engine.register_raw_fn(
            format!("{symbol}="),
            [TypeId::of::<i64>(); 2],
            move |_, arguments| {
                *arguments[0] = operation(arguments[0].as_int()?, arguments[1].as_int()?);
                Ok(())
            },
        );
    }
}

/// The pairs of types that numbers come in.
fn numeric_pairs() -> impl Iterator<Item = [TypeId; 2]> {
    let types = [
        TypeId::of::<Quantity>(),
        TypeId::of::<OnScale>(),
        TypeId::of::<Difference>(),
        TypeId::of::<f64>(),
        TypeId::of::<i64>(),
    ];
    types.into_iter().flat_map(move |left| types.map(|right| [left, right]))
}

fn quantities(engine: &mut Engine) {
    let operations: [(&str, &str, Operation); 6] = [
        ("+", "add", Quantity::plus),
        ("-", "subtract", Quantity::minus),
        ("*", "multiply", Quantity::times),
        ("/", "divide", Quantity::over),
        ("%", "divide", |a, b| {
            Ok(Quantity::new(a.si() % b.expect(a.dimension())?.si(), a.dimension()))
        }),
        ("**", "raise", |base, exponent| base.pow(exponent.typed()?)),
    ];
    for (symbol, verb, operation) in operations {
        for types in numeric_pairs() {
            let is_temperature = types.contains(&TypeId::of::<OnScale>())
                || types.contains(&TypeId::of::<Difference>());
            if !is_temperature && !types.contains(&TypeId::of::<Quantity>()) {
                continue;
            }
            engine.register_raw_fn(symbol, types, move |_, arguments| {
                let left = to_quantity(arguments[0])?;
                let right = to_quantity(arguments[1])?;
                let result =
                    operation(left, right).or_else(|error| mismatch(verb, left, right, error))?;
                if is_temperature {
                    temperature::checked(symbol, [arguments[0], arguments[1]], result)
                } else {
                    Ok(from_quantity(result))
                }
            });
        }
    }
    engine.register_fn("-", |value: Quantity| value.scaled(-1.0));
    engine.register_fn("+", |value: Quantity| value);
    // Rhai would join the two as text.
    for [number, _] in numeric_pairs() {
        engine.register_raw_fn("+", [number, TypeId::of::<ImmutableString>()], |_, arguments| {
            let text = arguments[1].to_string();
            let quantity =
                || values::as_quantity(arguments[0]).filter(|value| !value.dimension().is_none());
            let own = OnScale::of(arguments[0])
                .map(OnScale::show)
                .or_else(|| quantity().map(values::show));
            if text.parse::<Quantity>().is_ok() && !text.starts_with(' ') {
                return fail(
                    format!("cannot add the text \"{text}\" to a number"),
                    "read it with quantity(text)",
                );
            }
            Ok(own.unwrap_or_else(|| arguments[0].to_string()) + text.as_str())
        });
    }
}

fn mismatch<T>(verb: &str, left: Quantity, right: Quantity, error: UnitError) -> Fallible<T> {
    let left = left.dimension().describe();
    let right = right.dimension().describe();
    match error {
        UnitError::Mismatch { .. } if verb == "raise" => {
            fail(format!("an exponent cannot be {right}"), "divide it by its unit")
        }
        UnitError::Mismatch { .. } => fail(
            format!("cannot {verb} {left} and {right}"),
            "give both a unit of the same kind, as in `2.cm`",
        ),
        _ => Err(raise(error)),
    }
}

/// Orders two numbers or quantities of one dimension.
pub fn order(left: &Dynamic, right: &Dynamic) -> Fallible<Option<Ordering>> {
    if let (Ok(left), Ok(right)) = (left.as_int(), right.as_int()) {
        return Ok(Some(left.cmp(&right)));
    }
    temperature::check_comparable(left, right)?;
    let left = to_quantity(left)?;
    let right = to_quantity(right)?;
    left.compare(right).or_else(|error| mismatch("compare", left, right, error))
}

fn comparisons(engine: &mut Engine) {
    let relations: [(&str, Relation); 6] = [
        ("==", |order| order == Some(Ordering::Equal)),
        ("!=", |order| order != Some(Ordering::Equal)),
        ("<", |order| order.is_some_and(Ordering::is_lt)),
        ("<=", |order| order.is_some_and(Ordering::is_le)),
        (">", |order| order.is_some_and(Ordering::is_gt)),
        (">=", |order| order.is_some_and(Ordering::is_ge)),
    ];
    for (symbol, holds) in relations {
        for types in numeric_pairs() {
            engine.register_raw_fn(symbol, types, move |_, arguments| {
                order(arguments[0], arguments[1]).map(holds)
            });
        }
        engine.register_fn(symbol, move |left: Dynamic, right: Dynamic| {
            order_of_others(symbol, &left, &right).map(holds)
        });
    }
}

/// Orders what is not two numbers. Anything may be tested for equality with `()`.
pub fn order_of_others(
    symbol: &str,
    left: &Dynamic,
    right: &Dynamic,
) -> Fallible<Option<Ordering>> {
    let text = |value: &Dynamic| match value.as_char() {
        Ok(letter) => Some(ImmutableString::from(letter.to_string())),
        Err(_) => value.clone().into_immutable_string().ok(),
    };
    match (text(left), text(right), left.as_bool(), right.as_bool()) {
        (Some(left), Some(right), ..) => Ok(Some(left.cmp(&right))),
        (.., Ok(left), Ok(right)) => Ok(Some(left.cmp(&right))),
        _ if matches!(symbol, "==" | "!=") && (left.is_unit() || right.is_unit()) => {
            Ok((left.is_unit() && right.is_unit()).then_some(Ordering::Equal))
        }
        _ => fail(
            format!("cannot compare {} and {}", kind_of(left), kind_of(right)),
            "compare like with like; quantity(text) reads a number from text",
        ),
    }
}

/// Takes away functions that mislead, or that no time limit can stop.
fn withdraw(engine: &mut Engine) {
    let log = ("`log` is ambiguous", "write `ln(x)` or `log10(x)`");
    let sleep = ("a script cannot sleep", "take the call out");
    let float = TypeId::of::<f64>();
    let whole = TypeId::of::<i64>();
    let withdrawn: [(&str, &[TypeId], _); 5] = [
        ("log", &[float], log),
        ("log", &[whole], log),
        ("log", &[float, float], log),
        ("sleep", &[float], sleep),
        ("sleep", &[whole], sleep),
    ];
    for (name, types, (message, help)) in withdrawn {
        engine.register_raw_fn(name, types, move |_, _| {
            Err::<(), _>(raise(Problem::new(message).help(help)))
        });
    }
}
