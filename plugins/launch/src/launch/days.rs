//! The share of a file's soundings in which the launch keeps the rule's limits, for planning.
//!
//! The pieces are flown once, in the sounding that the verdict is for, and moved by each other's wind.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use standoff_core::outcome::{Limit, Metric, MetricSpec, ResultTable};
use standoff_core::units::Probability;
use standoff_core::{Context, Outcome, Result, row};

use super::assess::{self, Assessment};
use super::hits::Hits;
use super::people_risk::Everyone;
use super::{Case, abort, flying, place_risks};
use crate::aloft::Record;
use crate::hazard::Scenarios;

pub const GO_SHARE: MetricSpec = MetricSpec::new::<Probability>(
    "go_share",
    "The share of the soundings of aloft.file in which the rule's limits hold, if it has several",
)
.labelled("Share of soundings that keep the limits")
.costly();

/// Of a longer record, this many soundings are taken in even steps.
const MOST_DAYS: usize = 1000;

/// The limit that one sounding takes the most of, and that share, without its error and with it.
struct Tightest {
    limit: String,
    used: f64,
    with_error: f64,
}

impl Tightest {
    fn is_go(&self) -> bool {
        self.with_error <= 1.0
    }

    fn verdict(&self) -> &'static str {
        if self.is_go() {
            "go"
        } else if self.used > 1.0 {
            "no-go"
        } else {
            "hold"
        }
    }
}

/// Adds the metric and the table `days`, if the study has several soundings and any limit. `case` is
/// `unflown` with its pieces flown.
pub fn add(
    unflown: &Case,
    case: &Case,
    scenarios: &Scenarios,
    context: &Context,
    outcome: &mut Outcome,
) -> Result<()> {
    let limits: Vec<&Limit> =
        outcome.limits.iter().filter(|limit| !abort::is_limit(limit)).collect();
    let (Some(aloft), Some(flown), Some(debris)) = (&case.aloft, &case.flight.flown, &case.debris)
    else {
        return Ok(());
    };
    let records = aloft.records();
    if records.len() < 2 || limits.is_empty() {
        return Ok(());
    }
    // An odd step takes soundings of both halves of the day.
    let records: Vec<&Record> =
        records.iter().step_by(records.len().div_ceil(MOST_DAYS) | 1).collect();
    let coverage = flying::coverage(flown);
    let done = AtomicUsize::new(0);
    let judge = |record: &&Record| {
        context.advance(done.fetch_add(1, Ordering::Relaxed), records.len())?;
        let Some(air) = aloft.air_if_whole(record, coverage) else { return Ok(None) };
        let moved = Arc::new(debris.in_other_air(air));
        let day = Case {
            flight: unflown.flight.with_landings(&moved.landings),
            debris: Some(moved),
            ..case.clone()
        };
        Ok(tightest(&metrics(&day, scenarios, &context.quiet())?, &limits))
    };
    let days: Vec<Result<Option<Tightest>>> = records.par_iter().map(judge).collect();

    let title = "Soundings, with the limit that each takes the most of";
    let mut table = ResultTable::new("days", title)
        .text("name")
        .text("verdict")
        .text("limit")
        .number("of_limit");
    let mut go = 0_u32;
    for (record, day) in records.iter().zip(days) {
        let day = day?;
        let verdict = day.as_ref().map_or("unusable", Tightest::verdict);
        go += u32::from(day.as_ref().is_some_and(Tightest::is_go));
        let (limit, used) = day.map(|day| (day.limit, day.used)).unzip();
        table.push(row![record.name(), verdict, limit, used]);
    }
    let note = format!("{go} of {} soundings, for planning", records.len());
    outcome.metrics.push(GO_SHARE.of(f64::from(go) / records.len() as f64).with_note(note));
    outcome.tables.extend(context.wants_details().then_some(table));
    Ok(())
}

fn metrics(day: &Case, scenarios: &Scenarios, context: &Context) -> Result<Vec<Metric>> {
    let everyone = Everyone::within(day, assess::reach(day, scenarios)?)?;
    let places = everyone.places();
    let risks = Assessment::new(day, &scenarios.all, &places, None, context)?.risks;
    let of_people =
        place_risks::metrics(&place_risks::place_risks(&places, &risks), everyone.groups(), day);
    Ok([of_people, Hits::of(day, context)?.metrics(day)].concat())
}

fn tightest(metrics: &[Metric], limits: &[&Limit]) -> Option<Tightest> {
    let judged = limits.iter().filter_map(|limit| {
        let metric = metrics.iter().find(|metric| metric.name == limit.metric)?;
        let most = limit.max?.si();
        let error = metric.error.map_or(0.0, |error| error.si());
        Some(Tightest {
            limit: limit.name.clone(),
            used: metric.value.si() / most,
            with_error: (metric.value.si() + error) / most,
        })
    });
    judged.max_by(|a, b| a.used.total_cmp(&b.used))
}
