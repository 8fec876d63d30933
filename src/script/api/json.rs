//! A script's values as JSON.

use rhai::Dynamic;
use serde_json::Value;

use super::Api;
use super::results::{SharedResult, SharedTable};
use crate::report::json;
use crate::script::errors::{Fallible, fail};
use crate::script::values::{as_quantity, kind_of};

/// How deep lists and maps may nest.
const MAX_NESTING: usize = 64;

pub fn register(api: &mut Api) {
    let help = "JSON text. A quantity is `{\"value\": ..., \"unit\": ...}` in SI, a result or a table is as in a report, and NaN is `null`.";
    api.add("to_json(value)", help, |value: Dynamic| {
        converted(&value, 0).map(|json| json.to_string())
    })
    .also(|fields: &mut rhai::Map| {
        converted(&fields.clone().into(), 0).map(|json| json.to_string())
    });
}

fn converted(value: &Dynamic, depth: usize) -> Fallible<Value> {
    let value = value.flatten_clone();
    if depth > MAX_NESTING {
        return fail(
            format!("the value nests more than {MAX_NESTING} deep"),
            "does it hold itself?",
        );
    }
    if let Ok(items) = value.as_array_ref() {
        return items.iter().map(|item| converted(item, depth + 1)).collect();
    }
    if let Ok(fields) = value.as_map_ref() {
        return fields
            .iter()
            .map(|(name, item)| Ok((name.to_string(), converted(item, depth + 1)?)))
            .collect();
    }
    let quantity = || {
        as_quantity(&value).map(|own| {
            if own.dimension().is_none() { own.si().into() } else { json::quantity(own) }
        })
    };
    let text = || (value.is_string() || value.is_char()).then(|| value.to_string().into());
    let found = (value.is_unit().then_some(Value::Null))
        .or_else(|| value.as_bool().ok().map(Value::from))
        .or_else(|| value.as_int().ok().map(Value::from))
        .or_else(quantity)
        .or_else(text)
        .or_else(|| value.read_lock::<SharedResult>().map(|result| json::report(&result)))
        .or_else(|| value.read_lock::<SharedTable>().map(|table| json::table(&table)));
    found.map_or_else(|| fail(format!("JSON cannot hold {}", kind_of(&value)), "leave it out"), Ok)
}
