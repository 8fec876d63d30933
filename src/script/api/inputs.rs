//! The keys that a script declares, and the checks of their values.

use std::path::Path;

use rhai::{Array, Dynamic, Map};
use standoff_core::document::{Entry, Raw};
use standoff_core::inputs::{Reading, Usage};
use standoff_core::text::suggest;
use standoff_core::units::{Angle, Measure, Quantity, TemperatureScale, Unit, split_number};
use standoff_core::{Key, Problem};

use super::Api;
use super::studies::parse_key;
use crate::script::callbacks::natural_order;
use crate::script::errors::{Fallible, fail, raise};
use crate::script::session::Session;
use crate::script::temperature::OnScale;
use crate::script::values::{as_quantity, from_quantity, kind_of, read_quantity, show};
use crate::study::domain::{Domain, ValueKind};
use crate::study::keys::belongs_to_host;
use crate::study::scripting::ScriptInput;

/// Each option that bounds a value, its words, and whether a value that compares so with the bound keeps it.
const BOUNDS: [(&str, &str, Keeps); 4] = [
    ("min", "at least", std::cmp::Ordering::is_ge),
    ("above", "above", std::cmp::Ordering::is_gt),
    ("max", "at most", std::cmp::Ordering::is_le),
    ("below", "below", std::cmp::Ordering::is_lt),
];
type Keeps = fn(std::cmp::Ordering) -> bool;

const OPTIONS: [&str; 9] =
    ["min", "max", "above", "below", "choices", "help", "whole", "direction", "file"];

pub fn register(api: &mut Api) {
    let session = api.session();
    let other = api.session();
    let help = "A value that a study, `--set`, a sweep or the console can change. It has the kind and dimension of its default. \
        The options may be left out: `min`, `max`, `above`, `below`, `choices`, `help`, `whole: true` for a count, `direction: true` for an angle from north, and \
        `file: true` for a path that is relative to the study which gives it.";
    api.add(
        "input(name, default, options)",
        help,
        move |name: &str, default: Dynamic, options: Map| input(&session, name, &default, &options),
    )
    .also(move |name: &str, default: Dynamic| input(&other, name, &default, &Map::new()));
}

/// What a value must be.
struct Rules {
    kind: ValueKind,
    bounds: Vec<(&'static str, Quantity, Keeps)>,
    choices: Array,
}

impl Rules {
    fn new(default: &Dynamic, options: &Map) -> Fallible<Self> {
        if let Some(name) = options.keys().find(|name| !OPTIONS.contains(&name.as_str())) {
            return fail(format!("an input has no option `{name}`"), suggest(name, OPTIONS));
        }
        let is_set = |name: &str| {
            options
                .get(name)
                .map_or(Ok(false), Dynamic::as_bool)
                .or_else(|_| fail(format!("`{name}` must be true or false"), "or leave it out"))
        };
        let item = default
            .as_array_ref()
            .ok()
            .and_then(|items| items.first().cloned())
            .unwrap_or_else(|| default.clone());
        let dimension = as_quantity(&item).map(Quantity::dimension);
        let mut kind = ValueKind::Other;
        for (option, own, fits, needed) in [
            ("whole", ValueKind::Count, item.is_int(), "a whole number"),
            ("direction", ValueKind::Direction, dimension == Some(Angle::DIMENSION), "an angle"),
            ("file", ValueKind::File, item.is_string(), "text"),
        ] {
            if is_set(option)? {
                if !fits {
                    return fail(
                        format!("the default is {}", kind_of(&item)),
                        format!("`{option}` needs {needed}"),
                    );
                }
                kind = own;
            }
        }
        let mut bounds = Vec::new();
        for (name, words, keeps) in BOUNDS {
            let Some(bound) = options.get(name) else { continue };
            let Some(dimension) = dimension else {
                return fail(
                    format!("{} cannot have a `{name}`", kind_of(&item)),
                    "give `choices`",
                );
            };
            bounds.push((words, read_quantity(bound)?.expect(dimension).map_err(raise)?, keeps));
        }
        let choices = match options.get("choices").map(|choices| choices.clone().into_array()) {
            None => Array::new(),
            Some(Ok(choices)) if !choices.is_empty() => choices,
            Some(_) => return fail("`choices` must be a list of values", "write them in [ ]"),
        };
        choices.iter().try_for_each(|choice| natural_order(choice, &item).map(drop))?;
        Ok(Self { kind, bounds, choices })
    }

    fn bounds_in_words(&self) -> String {
        self.bounds
            .iter()
            .map(|(words, bound, _)| format!("{words} {}", show(*bound)))
            .collect::<Vec<_>>()
            .join(" and ")
    }

    fn domain(&self) -> Domain {
        // A lower bound is one that a greater value keeps.
        let bound = |beyond| {
            self.bounds.iter().find(|(.., keeps)| keeps(beyond)).map(|(_, bound, _)| *bound)
        };
        let bounds = [std::cmp::Ordering::Greater, std::cmp::Ordering::Less].map(bound);
        Domain { kind: self.kind, bounds, bounds_in_words: self.bounds_in_words() }
    }

    fn check(&self, value: &Dynamic) -> Result<(), Problem> {
        if let Ok(items) = value.as_array_ref() {
            return items.iter().try_for_each(|item| self.check(item));
        }
        let shown = written(value);
        if self.kind == ValueKind::Count && !value.is_int() {
            return Err(Problem::new(format!("expected a whole number, found {shown}")));
        }
        let is_kept = |(_, bound, keeps): &(&str, Quantity, Keeps)| {
            as_quantity(value).and_then(|value| value.compare(*bound).ok()?).is_some_and(keeps)
        };
        if !self.bounds.iter().all(is_kept) {
            return Err(Problem::new(format!("{shown} is out of bounds"))
                .help(format!("it must be {}", self.bounds_in_words())));
        }
        if !self.choices.is_empty()
            && !self
                .choices
                .iter()
                .any(|choice| natural_order(choice, value).is_ok_and(|order| order.is_eq()))
        {
            let names: Vec<String> = self.choices.iter().map(written).collect();
            return Err(Problem::new(format!("`{shown}` is not one of the choices"))
                .help(format!("choose from {}", names.join(", "))));
        }
        Ok(())
    }
}

/// `value` as a study would give it.
fn written(value: &Dynamic) -> String {
    match (value.as_array_ref(), OnScale::of(value), as_quantity(value)) {
        (Ok(items), ..) => {
            Raw::List(items.iter().map(|item| Raw::parse(&written(item))).collect()).to_string()
        }
        (_, Some(temperature), _) => temperature.show(),
        (.., Some(quantity)) => show(quantity),
        _ => value.to_string(),
    }
}

fn input(session: &Session, name: &str, default: &Dynamic, options: &Map) -> Fallible<Dynamic> {
    let key = parse_key(name)?;
    if belongs_to_host(&key) {
        return fail(format!("`{name}` is a key of every study"), "give the input another name");
    }
    let rules = Rules::new(default, options)?;
    let given = session.overrides().iter().find(|entry| entry.key == key);
    declare(session, &key, default, options, &rules, given.map(AsRef::as_ref));
    rules
        .check(default)
        .map_err(|problem| raise(problem.within(format!("the default of `{key}`"))))?;
    let Some(entry) = given else { return Ok(default.clone()) };
    let value = match (&entry.raw, rules.kind) {
        (Raw::File(file), _) => Ok(session.lend(file).into()),
        (Raw::Text(name), ValueKind::File) => {
            Ok(path_from(&session.folder, &entry.folder, name).into())
        }
        (raw, _) => converted(raw, default),
    };
    let checked = value.and_then(|value| rules.check(&value).map(|()| value));
    checked.map_err(|problem| raise(problem.within(&key).at(entry.site.clone()).about(&key)))
}

/// Records the input, and its value.
fn declare(
    session: &Session,
    key: &Key,
    default: &Dynamic,
    options: &Map,
    rules: &Rules,
    given: Option<&Entry>,
) {
    let published = &mut *session.published();
    if published.declared.iter().any(|known| known.key == key.to_string()) {
        return;
    }
    published.inputs.push(match given {
        Some(entry) => Reading::new(key, entry.raw.to_string(), Usage::Given),
        None => Reading::new(key, written(default), Usage::Default),
    });
    let kind = match rules.kind {
        ValueKind::Count => "a whole number".to_owned(),
        ValueKind::File => "a file".to_owned(),
        ValueKind::Direction | ValueKind::Other => kind_of(default),
    };
    let parts = [kind, rules.bounds_in_words(), format!("default {}", written(default))];
    let flags = ["true", "false"].map(String::from).into_iter().filter(|_| default.is_bool());
    published.declared.push(ScriptInput {
        key: key.to_string(),
        domain: rules.domain(),
        help: options.get("help").map(ToString::to_string).unwrap_or_default(),
        takes: parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; "),
        choices: rules.choices.iter().map(written).chain(flags).collect(),
    });
}

/// The file `name`, which is relative to `folder`, as a script in `own` must name it.
fn path_from(own: &Path, folder: &Path, name: &str) -> String {
    let name = name.replace('\\', "/");
    if own == folder {
        return name;
    }
    let path = folder.join(name);
    std::path::absolute(&path).unwrap_or(path).display().to_string()
}

/// `raw` as a value of the kind and the dimension of `default`.
fn converted(raw: &Raw, default: &Dynamic) -> Result<Dynamic, Problem> {
    if let Some(expected) = as_quantity(default) {
        let text = raw.to_string();
        let usual = Unit::usual(expected.dimension());
        let value = text.parse::<Quantity>().and_then(|value| value.expect(expected.dimension()));
        let value = value.map_err(|error| {
            error.where_wanted(split_number(&text).map_or("", |(_, unit)| unit), &usual)
        })?;
        let scale = TemperatureScale::split(&text)
            .map(|(_, scale)| scale)
            .or(OnScale::of(default).map(|own| own.scale));
        return Ok(match scale {
            Some(scale) => Dynamic::from(OnScale { temperature: value.typed()?, scale }),
            None if default.is_int() && value.si().fract() == 0.0 && value.si().abs() < 1e15 => {
                (value.si() as i64).into()
            }
            None => from_quantity(value),
        });
    }
    match (raw, default.as_array_ref().ok().and_then(|items| items.first().cloned())) {
        (Raw::List(items), Some(first)) => items
            .iter()
            .map(|item| converted(item, &first))
            .collect::<Result<Array, _>>()
            .map(Dynamic::from),
        (Raw::Flag(flag), _) if default.is_bool() => Ok((*flag).into()),
        _ if default.is_string() => Ok(raw.to_string().into()),
        _ => Err(Problem::new(format!("expected {}, found `{raw}`", kind_of(default)))),
    }
}
