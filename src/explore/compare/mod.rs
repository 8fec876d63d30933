//! What changed between two results, and why.

mod causes;
mod differences;
mod side;

use causes::{Cause, Causes, Changed};
use differences::{has_moved, signed, unit_of};
pub use side::Side;
use standoff_core::text::{significant, some_of, suggest};
use standoff_core::units::Unit;
use standoff_core::{Context, Problem, Result};

use crate::report::comparison::{Comparison, Listing};
use crate::study::Host;

/// A part of a move that is below this share of it is not listed.
const NEGLIGIBLE: f64 = 1e-6;

/// A metric that both sides have, in SI.
struct Moved {
    name: String,
    unit: Unit,
    values: [f64; 2],
}

/// Compares the earlier of `sides` with the later. The moves of `metrics` are explained; if there are
/// none, those of the metrics that limits judge, or else of the first.
pub fn compare(
    host: &Host,
    sides: &[Side; 2],
    metrics: &[String],
    context: &Context,
) -> Result<Comparison> {
    let [before, after] = sides.each_ref().map(|side| &side.result);
    let changed = Changed::all(sides);
    let moved = moved_metrics(sides, metrics)?;
    let mut notes = Vec::new();
    if before.provenance.version != after.provenance.version {
        notes.push(format!(
            "The results are from releases {} and {}.",
            before.provenance.version, after.provenance.version
        ));
    }
    let gone: Vec<String> =
        changed.iter().filter(|own| !own.can_be_run()).map(|own| own.key.to_string()).collect();
    if !gone.is_empty() {
        notes.push(format!("The files of {} are no longer as they were, so their share is in what is not explained.", some_of(&gone)));
    }
    let names: Vec<String> = moved.iter().map(|metric| metric.name.clone()).collect();
    let causes = if before.model != after.model {
        notes.push(format!(
            "The models differ, {} and {}, so no move is explained.",
            before.model, after.model
        ));
        None
    } else if changed.is_empty() && moved.iter().all(|metric| !metric.has_moved()) {
        None
    } else {
        let found = causes::find(host, sides, &changed, &names, context);
        context.checkpoint()?;
        notes.push(match found.as_ref().err().and_then(|problems| problems.iter().next()) {
            Some(problem) => format!("No move is explained, since the results cannot be computed again: {}.", problem.message),
            None => "An input's share is the mean of its effect when it is changed first and when it is changed last.".to_owned(),
        });
        found.ok()
    };
    let mut tables = vec![differences::limits(sides)];
    tables.extend(causes.iter().flat_map(|causes| {
        moved.iter().enumerate().map(|(at, metric)| explanation(metric, at, causes))
    }));
    tables.extend([
        differences::inputs(sides, &changed),
        differences::files(sides),
        differences::caveats(sides),
        differences::metrics(sides),
    ]);
    Ok(Comparison {
        names: sides.each_ref().map(|side| format!("{} ({})", side.result.title, side.name)),
        verdicts: [before.verdict, after.verdict],
        summary: summary(sides, changed.len(), moved.first(), causes.as_ref()),
        tables,
        notes,
    })
}

/// The metrics to explain, which may have stood still since changes cancel: first that of the later result's tightest limit.
fn moved_metrics(sides: &[Side; 2], asked: &[String]) -> Result<Vec<Moved>> {
    let after = &sides[1].result;
    if let Some(name) =
        asked.iter().find(|name| sides.iter().any(|side| side.result.metric(name).is_none()))
    {
        let problem = Problem::new(format!("the two results do not both have a metric `{name}`"));
        return Err(problem.help(suggest(name, after.metric_names())).into());
    }
    let mut limits: Vec<_> = after.limits.iter().collect();
    limits.sort_by(|a, b| b.used.unwrap_or(0.0).total_cmp(&a.used.unwrap_or(0.0)));
    let judged = limits.into_iter().chain(&sides[0].result.limits).map(|limit| &limit.metric);
    let usual = judged.chain(after.metric_names().take(usize::from(after.limits.is_empty())));
    let mut moved: Vec<Moved> = Vec::new();
    for name in asked.iter().chain(usual.filter(|_| asked.is_empty())) {
        if let [Some(before), Some(after)] = sides.each_ref().map(|side| side.result.metric(name))
            && before.dimension() == after.dimension()
            && moved.iter().all(|known| known.name != *name)
        {
            moved.push(Moved {
                name: name.clone(),
                unit: unit_of(sides, name, after.dimension()),
                values: [before.si(), after.si()],
            });
        }
    }
    Ok(moved)
}

impl Cause {
    fn name(&self) -> String {
        some_of(&self.keys.iter().map(ToString::to_string).collect::<Vec<_>>())
    }
}

impl Moved {
    fn has_moved(&self) -> bool {
        has_moved(self.values[0], self.values[1])
    }

    /// Whether a `part` of its move is worth listing.
    fn counts(&self, part: f64) -> bool {
        part.abs() > NEGLIGIBLE * self.total().abs()
            && has_moved(self.values[0], self.values[0] + part)
    }

    fn total(&self) -> f64 {
        self.values[1] - self.values[0]
    }

    /// A `part` of its move, as a share of the whole.
    fn share(&self, part: f64) -> String {
        if !self.has_moved() {
            return "-".to_owned();
        }
        format!("{}%", significant((1000.0 * part / self.total()).round() / 10.0, 4))
    }

    fn in_words(&self) -> String {
        let [before, after] = self.values.map(|si| self.unit.show(si, 4));
        if self.has_moved() {
            format!("{} went from {before} to {after}", self.name)
        } else {
            format!("{} stayed at {after}", self.name)
        }
    }
}

/// The causes that move `metric`, which is number `at`, each with its move, the largest first.
fn ranked<'a>(causes: &'a Causes, metric: &Moved, at: usize) -> Vec<(&'a Cause, f64)> {
    let mut ranked: Vec<_> = causes
        .each
        .iter()
        .filter_map(|cause| Some((cause, cause.moves[at].filter(|own| metric.counts(*own))?)))
        .collect();
    ranked.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    ranked
}

/// The table of why `metric`, which is number `at`, moved.
fn explanation(metric: &Moved, at: usize, causes: &Causes) -> Listing {
    let ranked = ranked(causes, metric, at);
    let row = |name: String, part: f64, verdict: String| {
        vec![name, signed(&metric.unit, part), metric.share(part), verdict]
    };
    let explained: f64 = ranked.iter().map(|(_, part)| part).sum();
    let whole = causes.whole[at].unwrap_or(explained);
    let rests = [
        ("(the changes together)", whole - explained),
        ("(not explained)", metric.total() - whole),
    ];
    let rests = rests.into_iter().filter(|(_, part)| metric.counts(*part));
    let each = ranked.iter().map(|(cause, part)| {
        row(cause.name(), *part, cause.verdict_alone.iter().map(ToString::to_string).collect())
    });
    Listing {
        title: format!("Why {}", metric.in_words()),
        headings: vec!["change", "move", "share", "verdict with it alone"],
        rows: each
            .chain(rests.map(|(name, part)| row(name.to_owned(), part, String::new())))
            .collect(),
    }
}

/// `first` is the first metric of `causes`.
fn summary(
    sides: &[Side; 2],
    changes: usize,
    first: Option<&Moved>,
    causes: Option<&Causes>,
) -> String {
    let [before, after] = sides.each_ref().map(|side| side.result.verdict);
    let mut sentences = vec![
        if before == after {
            format!("The verdict is still {after}.")
        } else {
            format!("The verdict went from {before} to {after}.")
        },
        match changes {
            0 => "No given input differs.".to_owned(),
            1 => "One input differs.".to_owned(),
            _ => format!("{changes} inputs differ."),
        },
    ];
    if let Some(metric) = first {
        let largest = causes.and_then(|causes| ranked(causes, metric, 0).first().copied());
        let why = largest.filter(|_| metric.has_moved()).map(|(cause, part)| {
            format!("; {} explains {} of that", cause.name(), metric.share(part))
        });
        let cancel = largest.map(|_| ", since changes cancel".to_owned());
        sentences.push(format!(
            "The metric {}{}.",
            metric.in_words(),
            why.or(cancel).unwrap_or_default()
        ));
    }
    let deciding = causes
        .iter()
        .flat_map(|causes| &causes.each)
        .filter(|cause| before != after && cause.verdict_alone == Some(after));
    let deciding: Vec<String> = deciding.map(Cause::name).collect();
    if !deciding.is_empty() {
        sentences.push(format!("Enough alone for {after}: {}.", deciding.join("; ")));
    }
    sentences.join(" ")
}
