//! The list functions that take a function, made strict.
//!
//! Rhai's own take any answer that they do not expect as "no" or "equal", and its `sort` and `dedup`
//! swallow errors too. With those, `sort(|x, y| x - y)` would leave fractions unsorted, without a word.

use std::cmp::Ordering;

use rhai::{Array, Dynamic, Engine, FnPtr, FuncRegistration, Map, NativeCallContext};

use super::errors::{Fallible, fail};
use super::language::{order, order_of_others};
use super::values::{as_quantity, kind_of};

/// A function of a list and a callback.
type WithCallback = fn(&NativeCallContext, &mut Array, &FnPtr) -> Fallible<Dynamic>;

/// Those that leave their list as it is.
const READING: [(&str, WithCallback); 7] = [
    ("order", |call, list, compare| by_callback(call, list, compare).map(Dynamic::from)),
    ("order_by", |call, list, compare| by_callback(call, list, compare).map(Dynamic::from)),
    ("filter", |call, list, test| Ok(partition(call, list, test)?.0.into())),
    ("some", |call, list, test| Ok(first(call, list, test, 0, true)?.is_some().into())),
    ("all", |call, list, test| Ok(first(call, list, test, 0, false)?.is_none().into())),
    ("index_of", |call, list, test| index_of(call, list, test, 0)),
    ("find", |call, list, test| find(call, list, test, 0)),
];

const CHANGING: [(&str, WithCallback); 5] = [
    ("sort", sort),
    ("sort_by", sort),
    ("dedup", |call, list, are_same| {
        dedup(list, |one, other| {
            yes_or_no(&are_same.call_raw(call, None, [one.clone(), other.clone()])?)
        })
    }),
    ("retain", |call, list, test| {
        let (passing, others) = partition(call, list, test)?;
        *list = passing;
        Ok(others.into())
    }),
    ("drain", |call, list, test| {
        let (passing, others) = partition(call, list, test)?;
        *list = others;
        Ok(passing.into())
    }),
];

pub fn register(engine: &mut Engine) {
    let reading = READING.map(|(name, function)| (name, function, true));
    let changing = CHANGING.map(|(name, function)| (name, function, false));
    for (name, function, is_pure) in reading.into_iter().chain(changing) {
        let named = || FuncRegistration::new(name).with_purity(is_pure);
        named().register_into_engine(
            engine,
            move |call: NativeCallContext, list: &mut Array, callback: FnPtr| {
                function(&call, list, &callback)
            },
        );
        // Rhai also takes a function by its name, but text given to `index_of` is an item to look for.
        if name != "index_of" {
            named().register_into_engine(
                engine,
                move |call: NativeCallContext, list: &mut Array, callback: &str| {
                    function(&call, list, &FnPtr::new(callback)?)
                },
            );
        }
    }
    let reading = |name: &str| FuncRegistration::new(name).with_purity(true);
    reading("index_of").register_into_engine(
        engine,
        |call: NativeCallContext, list: &mut Array, test: FnPtr, start: i64| {
            index_of(&call, list, &test, start)
        },
    );
    reading("find").register_into_engine(
        engine,
        |call: NativeCallContext, list: &mut Array, test: FnPtr, start: i64| {
            find(&call, list, &test, start)
        },
    );
    for (suffix, direction) in [("", Ordering::Less), ("_desc", Ordering::Greater)] {
        let ordered = move |list: &mut Array| {
            sorted(list, &|one, other| Ok(natural_order(one, other)? == direction))
        };
        reading(&format!("order{suffix}")).register_into_engine(engine, ordered);
        engine.register_fn(format!("sort{suffix}"), move |list: &mut Array| {
            ordered(list).map(|sorted| *list = sorted)
        });
    }
    reading("filter").register_into_engine(
        engine,
        |call: NativeCallContext, fields: &mut Map, test: FnPtr| {
            partition_fields(&call, fields, &test).map(|(passing, _)| passing)
        },
    );
    engine.register_fn("retain", |call: NativeCallContext, fields: &mut Map, test: FnPtr| {
        partition_fields(&call, fields, &test).map(|(passing, others)| {
            *fields = passing;
            others
        })
    });
    engine.register_fn("drain", |call: NativeCallContext, fields: &mut Map, test: FnPtr| {
        partition_fields(&call, fields, &test).map(|(passing, others)| {
            *fields = others;
            passing
        })
    });
}

/// The order of two numbers, quantities or texts. Anything else, and NaN, is an error.
pub fn natural_order(one: &Dynamic, other: &Dynamic) -> Fallible<Ordering> {
    let are_numbers = as_quantity(one).is_some() && as_quantity(other).is_some();
    match if are_numbers { order(one, other)? } else { order_of_others("<", one, other)? } {
        Some(order) => Ok(order),
        None => fail(
            "one of the values is not a number (NaN)",
            "look for 0/0 or the root of a negative number",
        ),
    }
}

fn sort(call: &NativeCallContext, list: &mut Array, compare: &FnPtr) -> Fallible<Dynamic> {
    *list = by_callback(call, list, compare)?;
    Ok(Dynamic::UNIT)
}

fn by_callback(call: &NativeCallContext, list: &Array, compare: &FnPtr) -> Fallible<Array> {
    sorted(list, &|one, other| Ok(compared(call, compare, one, other)?.is_lt()))
}

fn index_of(
    call: &NativeCallContext,
    list: &mut Array,
    test: &FnPtr,
    start: i64,
) -> Fallible<Dynamic> {
    Ok(first(call, list, test, start, true)?.map_or(-1, |at| at as i64).into())
}

fn find(call: &NativeCallContext, list: &mut Array, test: &FnPtr, start: i64) -> Fallible<Dynamic> {
    Ok(first(call, list, test, start, true)?.map_or(Dynamic::UNIT, |at| list[at].clone()))
}

/// The fields that pass `test`, and the others. As in Rhai, it takes the name, and the value as `this` or after that.
fn partition_fields(
    call: &NativeCallContext,
    fields: &mut Map,
    test: &FnPtr,
) -> Fallible<(Map, Map)> {
    let mut passing = Map::new();
    let mut others = Map::new();
    for (name, value) in fields {
        let answer = test.call_raw_with_extra_args(
            call.fn_name(),
            call,
            Some(value),
            [name.as_str().into()],
            [],
            Some(1),
        )?;
        let side = if yes_or_no(&answer)? { &mut passing } else { &mut others };
        side.insert(name.clone(), value.clone());
    }
    Ok((passing, others))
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

/// The index of the first item from `start` for which `test` gives `wanted`. A negative one counts from the end.
fn first(
    call: &NativeCallContext,
    list: &mut Array,
    test: &FnPtr,
    start: i64,
    wanted: bool,
) -> Fallible<Option<usize>> {
    let skipped = if start < 0 { start.saturating_add(list.len() as i64).max(0) } else { start };
    for (index, item) in list.iter_mut().enumerate().skip(skipped as usize) {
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

fn dedup(
    list: &mut Array,
    are_same: impl Fn(&Dynamic, &Dynamic) -> Fallible<bool>,
) -> Fallible<Dynamic> {
    let mut kept = Array::new();
    for item in list.iter() {
        let is_repeat = kept.last().map_or(Ok(false), |last| are_same(last, item))?;
        kept.extend((!is_repeat).then(|| item.clone()));
    }
    *list = kept;
    Ok(Dynamic::UNIT)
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
pub fn sorted<T: Clone>(
    list: &[T],
    comes_before: &impl Fn(&T, &T) -> Fallible<bool>,
) -> Fallible<Vec<T>> {
    if list.len() < 2 {
        return Ok(list.to_vec());
    }
    let (left, right) = list.split_at(list.len() / 2);
    let mut right = sorted(right, comes_before)?.into_iter().peekable();
    let mut merged = Vec::with_capacity(list.len());
    for item in sorted(left, comes_before)? {
        while let Some(next) = right.peek()
            && comes_before(next, &item)?
        {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}
