//! The tables of what differs between two results.

use standoff_core::Key;
use standoff_core::inputs::Usage;
use standoff_core::text::significant;
use standoff_core::units::{Dimension, Unit};

use super::causes::Changed;
use super::side::{Setting, Side, is_same_value};
use crate::report::comparison::Listing;
use crate::report::saved::{SavedLimit, SavedWarning};
use crate::study::FileRecord;

/// Stands for what one side does not have.
const ABSENT: &str = "-";

/// A move of less than this share of a value is rounding.
const ROUNDING: f64 = 1e-12;

pub fn has_moved(before: f64, after: f64) -> bool {
    (after - before).abs() > ROUNDING * before.abs().max(after.abs())
}

/// The unit in which to show `metric`.
pub fn unit_of(sides: &[Side; 2], metric: &str, dimension: Dimension) -> Unit {
    let known = sides
        .iter()
        .rev()
        .flat_map(|side| &side.units)
        .find(|(name, unit)| name == metric && unit.dimension() == dimension);
    known.map_or_else(|| Unit::usual(dimension), |(_, unit)| unit.clone())
}

/// A move in SI as text, with its sign.
pub fn signed(unit: &Unit, si: f64) -> String {
    format!("{}{}", if si > 0.0 { "+" } else { "" }, unit.show(si, 3))
}

/// The names that either side has, the earlier side's first.
fn names<'a, I: Iterator<Item = &'a String>>(
    sides: &'a [Side; 2],
    of: impl Fn(&'a Side) -> I,
) -> Vec<&'a String> {
    let mut names: Vec<&String> = Vec::new();
    for name in sides.iter().flat_map(of) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

fn listing(
    title: &str,
    headings: &[&'static str],
    rows: impl Iterator<Item = Vec<String>>,
) -> Listing {
    Listing { title: title.to_owned(), headings: headings.to_vec(), rows: rows.collect() }
}

pub fn limits(sides: &[Side; 2]) -> Listing {
    let row = |name: &String| {
        let both = sides
            .each_ref()
            .map(|side| side.result.limits.iter().find(|limit| limit.name == *name));
        let show = |limit: &SavedLimit, si: f64| {
            unit_of(sides, &limit.metric, limit.dimension()).show(si, 4)
        };
        let bounds = |limit: &SavedLimit| {
            let ends = [("min", limit.min), ("max", limit.max)].into_iter();
            ends.filter_map(|(end, si)| Some(format!("{end} {}", show(limit, si?))))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let margin =
            |limit: &SavedLimit| limit.margin.map_or(ABSENT.to_owned(), |si| show(limit, si));
        let used = |limit: &SavedLimit| {
            limit
                .used
                .map_or(ABSENT.to_owned(), |used| format!("{}%", significant(100.0 * used, 3)))
        };
        let cell = |text: &dyn Fn(&SavedLimit) -> String| {
            let [before, after] = both.map(|limit| limit.map_or(ABSENT.to_owned(), text));
            if before == after { after } else { format!("{before} to {after}") }
        };
        vec![
            name.clone(),
            cell(&|limit| limit.status.to_string()),
            cell(&used),
            cell(&margin),
            cell(&bounds),
        ]
    };
    let names = names(sides, |side| side.result.limits.iter().map(|limit| &limit.name));
    listing(
        "Limits and margins",
        &["limit", "status", "used", "margin", "bound"],
        names.into_iter().map(row),
    )
}

pub fn metrics(sides: &[Side; 2]) -> Listing {
    let row = |name: &String| {
        let both = sides.each_ref().map(|side| side.result.metric(name));
        let change = match both {
            [Some(before), Some(after)] if before.dimension() == after.dimension() => {
                let moved =
                    has_moved(before.si(), after.si()).then_some(after.si() - before.si())?;
                let share = (before.si() != 0.0).then(|| {
                    format!(
                        " ({}%)",
                        signed(&Unit::si(Dimension::NONE), 100.0 * moved / before.si().abs())
                    )
                });
                signed(&unit_of(sides, name, after.dimension()), moved)
                    + share.as_deref().unwrap_or_default()
            }
            _ => String::new(),
        };
        let [before, after] = both.map(|value| {
            value.map_or(ABSENT.to_owned(), |value| {
                unit_of(sides, name, value.dimension()).show(value.si(), 4)
            })
        });
        Some(vec![name.clone(), before, after, change])
    };
    listing(
        "Metrics that moved",
        &["metric", "before", "after", "change"],
        names(sides, |side| side.result.metric_names()).into_iter().filter_map(row),
    )
}

/// The default that `side` read for `key`, if it did.
fn default<'a>(side: &'a Side, key: &str) -> Option<&'a str> {
    side.result
        .inputs
        .iter()
        .find(|input| input.key == key && input.usage == Usage::Default)
        .map(|input| input.value.as_str())
}

/// The start of the hash of each of `files`.
fn hashes(files: &[FileRecord]) -> String {
    files
        .iter()
        .map(|file| file.sha256.chars().take(8).collect::<String>())
        .collect::<Vec<_>>()
        .join(" ")
}

/// The values that differ, and the defaults that do.
pub fn inputs(sides: &[Side; 2], changed: &[Changed<'_>]) -> Listing {
    let cell = |side: &Side, key: &Key, setting: Option<&Setting>| match (
        setting,
        default(side, &key.to_string()),
    ) {
        (Some(setting), _) if setting.files.is_empty() => setting.entry.raw.to_string(),
        (Some(setting), _) => format!("{} ({})", setting.entry.raw, hashes(&setting.files)),
        (None, Some(value)) => format!("{value} (default)"),
        (None, None) => ABSENT.to_owned(),
    };
    let given = changed.iter().map(|Changed { key, settings }| {
        vec![key.to_string(), cell(&sides[0], key, settings[0]), cell(&sides[1], key, settings[1])]
    });
    let defaults = sides[0].result.inputs.iter().filter_map(|input| {
        let [before, after] = sides.each_ref().map(|side| default(side, &input.key));
        let (before, after) =
            before.zip(after).filter(|(before, after)| !is_same_value(before, after))?;
        Some(vec![input.key.clone(), format!("{before} (default)"), format!("{after} (default)")])
    });
    listing("Inputs that differ", &["key", "before", "after"], given.chain(defaults))
}

/// The files that one side read, and the other did not in any place.
pub fn files(sides: &[Side; 2]) -> Listing {
    let only_in = |own: usize| {
        let others = &sides[1 - own].result.provenance.files;
        sides[own]
            .result
            .provenance
            .files
            .iter()
            .filter(move |file| others.iter().all(|other| other.sha256 != file.sha256))
    };
    let row = |name: &String| {
        let [before, after] = [0, 1].map(|side| only_in(side).find(|file| file.path == *name));
        let cell = |file: Option<&FileRecord>| {
            file.map_or(ABSENT.to_owned(), |file| {
                format!("{}, {} bytes", hashes(std::slice::from_ref(file)), file.bytes)
            })
        };
        before.or(after).map(|_| vec![name.clone(), cell(before), cell(after)])
    };
    let names = names(sides, |side| side.result.provenance.files.iter().map(|file| &file.path));
    listing("Files that differ", &["file", "before", "after"], names.into_iter().filter_map(row))
}

/// Every doubt, acceptance and thing not judged of the later result, and those of the earlier that are gone.
pub fn caveats(sides: &[Side; 2]) -> Listing {
    /// Its kind, what tells it from others, and its words.
    type Caveat = (&'static str, String, String);
    let of = |side: &Side| -> Vec<Caveat> {
        let result = &side.result;
        let coded = |kind, SavedWarning { code, text, reason }: &SavedWarning| {
            let reason =
                reason.iter().map(|reason| format!(", because: {reason}")).collect::<String>();
            (kind, format!("{code}{reason}"), format!("{text} [{code}]{reason}"))
        };
        let uncoded =
            result.holds.iter().filter(|_| result.doubts.is_empty()).map(|text| ("doubt", text));
        let plain = uncoded.chain(result.not_judged.iter().map(|text| ("not judged", text)));
        (result.doubts.iter().map(|doubt| coded("doubt", doubt)))
            .chain(result.accepted.iter().map(|doubt| coded("accepted", doubt)))
            .chain(plain.map(|(kind, text)| (kind, text.clone(), text.clone())))
            .collect()
    };
    let [before, after] = sides.each_ref().map(of);
    let is_in = |all: &[Caveat], own: &Caveat| {
        all.iter().any(|other| (other.0, &other.1) == (own.0, &own.1))
    };
    let now = after.iter().map(|own| (if is_in(&before, own) { "still" } else { "new" }, own));
    let gone = before.iter().filter(|own| !is_in(&after, own)).map(|own| ("gone", own));
    let rows = now
        .chain(gone)
        .map(|(state, (kind, _, text))| vec![format!("{kind}, {state}"), text.clone()]);
    listing("Doubts, acceptances and what is not judged", &["kind", "text"], rows)
}
