//! The list functions that take a function, made strict.
//!
//! Rhai's own take any answer that they do not expect as "no" or "equal", and its `sort` and `dedup`
//! swallow errors too. So `sort(|x, y| x - y)` left fractions unsorted, without a word.

use std::cmp::Ordering;

use rhai::{Array, Dynamic, Engine, FnPtr, FuncRegistration, NativeCallContext};

use super::errors::{Fallible, fail};
use super::values::{as_quantity, kind_of};

pub fn register(engine: &mut Engine) {
    let reading = |name: &str| FuncRegistration::new(name).with_purity(true);
    for name in ["sort", "sort_by"] {
        engine.register_fn(name, |call: NativeCallContext, list: &mut Array, compare: FnPtr| {
            sorted(&call, list, &compare).map(|sorted| *list = sorted)
        });
    }
    for name in ["order", "order_by"] {
        reading(name).register_into_engine(
            engine,
            |call: NativeCallContext, list: &mut Array, compare: FnPtr| {
                sorted(&call, list, &compare)
            },
        );
    }
    engine.register_fn("dedup", dedup);
    reading("filter").register_into_engine(
        engine,
        |call: NativeCallContext, list: &mut Array, test: FnPtr| {
            partition(&call, list, &test).map(|(passing, _)| passing)
        },
    );
    engine.register_fn("retain", |call: NativeCallContext, list: &mut Array, test: FnPtr| {
        partition(&call, list, &test).map(|(passing, others)| {
            *list = passing;
            others
        })
    });
    engine.register_fn("drain", |call: NativeCallContext, list: &mut Array, test: FnPtr| {
        partition(&call, list, &test).map(|(passing, others)| {
            *list = others;
            passing
        })
    });
    reading("some").register_into_engine(
        engine,
        |call: NativeCallContext, list: &mut Array, test: FnPtr| {
            first(&call, list, &test, true).map(|at| at.is_some())
        },
    );
    reading("all").register_into_engine(
        engine,
        |call: NativeCallContext, list: &mut Array, test: FnPtr| {
            first(&call, list, &test, false).map(|at| at.is_none())
        },
    );
    reading("index_of").register_into_engine(
        engine,
        |call: NativeCallContext, list: &mut Array, test: FnPtr| {
            first(&call, list, &test, true).map(|at| at.map_or(-1, |at| at as i64))
        },
    );
    reading("find").register_into_engine(
        engine,
        |call: NativeCallContext, list: &mut Array, test: FnPtr| {
            first(&call, list, &test, true)
                .map(|at| at.map_or(Dynamic::UNIT, |at| list[at].clone()))
        },
    );
}

fn yes_or_no(answer: &Dynamic) -> Fallible<bool> {
    answer.as_bool().or_else(|_| {
        fail(
            format!("the test gave {} where true or false is needed", kind_of(answer)),
            "end it with a comparison",
        )
    })
}

/// Whether `item`, which stands at `index`, passes `test`. As in Rhai, the test may take the item as
/// `this` or as an argument, and the index after it.
fn passes(
    call: &NativeCallContext,
    test: &FnPtr,
    item: &mut Dynamic,
    index: usize,
) -> Fallible<bool> {
    let index = [Dynamic::from(index as i64)];
    yes_or_no(&test.call_raw_with_extra_args(
        call.fn_name(),
        call,
        Some(item),
        [],
        index,
        Some(0),
    )?)
}

/// The index of the first item for which `test` gives `wanted`.
fn first(
    call: &NativeCallContext,
    list: &mut Array,
    test: &FnPtr,
    wanted: bool,
) -> Fallible<Option<usize>> {
    for (index, item) in list.iter_mut().enumerate() {
        if passes(call, test, item, index)? == wanted {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// The items that pass `test`, and the others.
fn partition(call: &NativeCallContext, list: &mut Array, test: &FnPtr) -> Fallible<(Array, Array)> {
    let mut passing = Array::new();
    let mut others = Array::new();
    for (index, item) in list.iter_mut().enumerate() {
        let side = if passes(call, test, item, index)? { &mut passing } else { &mut others };
        side.push(item.clone());
    }
    Ok((passing, others))
}

fn dedup(call: NativeCallContext, list: &mut Array, are_same: FnPtr) -> Fallible<()> {
    let mut kept = Array::new();
    for item in list.iter() {
        let is_repeat = match kept.last() {
            Some(last) => {
                yes_or_no(&are_same.call_raw(&call, None, [last.clone(), item.clone()])?)?
            }
            None => false,
        };
        kept.extend((!is_repeat).then(|| item.clone()));
    }
    *list = kept;
    Ok(())
}

/// The order of two items: by the sign of a number or a quantity, or `true` if the first comes first.
fn compared(
    call: &NativeCallContext,
    compare: &FnPtr,
    one: &Dynamic,
    other: &Dynamic,
) -> Fallible<Ordering> {
    let answer = compare.call_raw(call, None, [one.clone(), other.clone()])?;
    let by_flag = answer
        .as_bool()
        .ok()
        .map(|is_first| if is_first { Ordering::Less } else { Ordering::Greater });
    match by_flag.or_else(|| as_quantity(&answer)?.si().partial_cmp(&0.0)) {
        Some(order) => Ok(order),
        None => fail(
            format!("the comparison gave {answer}, {}", kind_of(&answer)),
            "give `x - y` to sort upwards",
        ),
    }
}

/// A stable merge sort, since the standard one can neither stop at an error nor bear a wrong order.
fn sorted(call: &NativeCallContext, list: &[Dynamic], compare: &FnPtr) -> Fallible<Array> {
    if list.len() < 2 {
        return Ok(list.to_vec());
    }
    let (left, right) = list.split_at(list.len() / 2);
    let mut right = sorted(call, right, compare)?.into_iter().peekable();
    let mut merged = Array::with_capacity(list.len());
    for item in sorted(call, left, compare)? {
        while let Some(next) = right.peek()
            && compared(call, compare, next, &item)?.is_lt()
        {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}
