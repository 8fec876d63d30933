//! What drives the risk: its shares by hazard, by failure mode and by the time of the failure.
//!
//! Each hazard is counted alone, so ground that two of them reach counts for both.

use std::collections::BTreeMap;
use std::ops::Range;

use standoff_core::outcome::{Breakdown, Extent, Grid, Map, Metric, Point, Share};
use standoff_core::text::significant;
use standoff_core::units::{SECOND, Time};
use standoff_core::{Context, Outcome, Result};

use super::Case;
use super::hits::{ASSETS, Hits, SHIPS};
use super::limits::{PERSONNEL, PUBLIC};
use super::maps::{MapKind, point};
use super::periods::BySecond;
use super::place_risks::PlaceRisk;
use super::risk_grid::RiskGrid;
use crate::density::Density;
use crate::flight::{Flight, Period};
use crate::geometry::Patch;
use crate::hazard::Scenarios;
use crate::merge::Resolution;
use crate::people::{Group, Place};
use crate::risk::raster::Nodes;

/// The length in seconds of the first two spans of failure time. Each later one is twice the last.
const FIRST_SPAN: u32 = 10;

/// A map with more nodes than this is not broken down, since every part takes as many again.
const MOST_NODES: usize = 1 << 21;

/// The worst spot is looked for in so many of the worst places, among about so many spots of each.
const MOST_SEARCHED: usize = 64;
const SPOTS_TRIED: usize = 4096;

/// If the map has less than this share of a place's worst risk, it has missed that spot.
const LEAST_MAPPED: f64 = 0.5;

/// The failures of one mode within some whole seconds.
struct Failures<'a> {
    mode: &'a str,
    seconds: Range<u32>,
}

/// The parts of one breakdown as they build up, each under a key that orders them.
#[derive(Default)]
struct Sums(BTreeMap<usize, (String, Vec<f64>)>);

impl Sums {
    fn add(&mut self, key: usize, label: &str, values: &[f64]) {
        let (_, sums) =
            self.0.entry(key).or_insert_with(|| (label.to_owned(), vec![0.0; values.len()]));
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
    }

    fn finish(self, by: &str) -> Breakdown {
        Breakdown::new(by, self.0.into_values().collect())
    }
}

/// Breaks down the first map if that is wanted, and says what drives the worst risk at the `places`.
pub fn add(
    case: &Case,
    scenarios: &Scenarios,
    places: &[PlaceRisk],
    context: &Context,
    outcome: &mut Outcome,
) -> Result<()> {
    let map = &mut outcome.maps[0];
    let nodes: usize = map.grids.iter().map(|grid| grid.values().len()).sum();
    if !context.wants_breakdowns() || nodes > MOST_NODES {
        return Ok(());
    }
    map.breakdowns = breakdowns(case, scenarios, &map.grids, &context.quiet())?;
    for PlaceRisk { place, .. } in places.iter().take(MOST_SEARCHED) {
        let spot = worst_spot(map, place);
        let own = map
            .markers
            .iter_mut()
            .find(|marker| marker.at == point(place.at) && marker.label == place.name);
        own.into_iter().for_each(|marker| marker.worst_at = spot);
    }
    for criteria in [PUBLIC, PERSONNEL] {
        let leader =
            members(places, criteria.group).max_by(|a, b| a.risk.worst.total_cmp(&b.risk.worst));
        let metric = outcome
            .metrics
            .iter_mut()
            .find(|metric| metric.name == criteria.individual_metric.name);
        if let (Some(metric), Some(leader)) = (metric, leader.filter(|one| one.risk.worst > 0.0)) {
            metric.driver = causes(map, leader);
        }
    }
    Ok(())
}

/// Says where the expected casualties of each group are; and of the public's, in which mode and when.
pub fn explain_casualties(
    case: &Case,
    places: &[PlaceRisk],
    by_second: &BySecond,
    metrics: &mut [Metric],
) {
    for criteria in [PUBLIC, PERSONNEL] {
        let leader = members(places, criteria.group)
            .max_by(|a, b| a.casualties().total_cmp(&b.casualties()));
        let metric =
            metrics.iter_mut().find(|metric| metric.name == criteria.casualties_metric.name);
        let (Some(metric), Some(leader)) = (metric, leader.filter(|one| one.casualties() > 0.0))
        else {
            continue;
        };
        let percent = significant(100.0 * leader.casualties() / metric.value.si(), 2);
        let causes = (criteria.group == Group::Public).then(|| mode_and_time(by_second)).flatten();
        metric.driver = Some(format!(
            "{} has {percent} % of them.{}",
            leader.name(&case.site),
            causes.unwrap_or_default()
        ));
    }
}

fn members<'a>(places: &'a [PlaceRisk], group: Group) -> impl Iterator<Item = &'a PlaceRisk<'a>> {
    places.iter().filter(move |one| one.place.group == group && one.is_inhabited())
}

/// The mode and the span of time with the most casualties, as a sentence after a space.
fn mode_and_time(BySecond { flight, casualties, .. }: &BySecond) -> Option<String> {
    let end = end_of(flight);
    let total: f64 = casualties.iter().sum();
    let largest = |label_of: &dyn Fn(&Period) -> Option<String>| {
        let mut sums: BTreeMap<String, f64> = BTreeMap::new();
        for (period, part) in flight.periods.iter().zip(casualties) {
            *sums.entry(label_of(period)?).or_default() += part;
        }
        let (label, sum) = sums.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        (sum > 0.0).then(|| format!("{label} ({:.0} %)", 100.0 * sum / total))
    };
    let mode = largest(&|period| Some(period.mode.clone()))?;
    let time = largest(&|period| {
        let span = spans(end).find(|span| period.from.to(SECOND) < span.end.into())?;
        Some(span_label(&span, end))
    })?;
    Some(format!(
        " The largest shares of the whole are from the failure mode {mode} and failures at {time}."
    ))
}

/// The spot of `place` at which the map is highest; nothing if it shows no risk there.
fn worst_spot(map: &Map, place: &Place) -> Option<Point> {
    let mut spots = vec![place.at];
    place.patches(|patches| {
        let steps = (SPOTS_TRIED / patches.len().max(1)).isqrt().max(1);
        let shares = || (0..=steps).map(|step| step as f64 / steps as f64);
        if !patches.is_empty() {
            let on =
                |patch| shares().flat_map(move |u| shares().map(move |v| Patch::at(patch, u, v).0));
            spots = patches.iter().flat_map(on).collect();
        }
    });
    let risks = spots
        .into_iter()
        .map(point)
        .filter_map(|at| Some((at, map.largest_under(Extent::of_point(at))?)));
    risks.filter(|(_, risk)| *risk > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
}

/// The largest share of each breakdown at the worst spot of a place, if the map shows that spot.
fn causes(map: &Map, PlaceRisk { place, risk }: &PlaceRisk) -> Option<String> {
    let spot = Extent::of_point(worst_spot(map, place)?);
    if map.largest_under(spot)? < LEAST_MAPPED * risk.worst {
        return None;
    }
    Some(format!("The largest shares of the risk there are from {}.", largest_shares(map, spot)?))
}

/// Says what a person would be at risk from where the worst ship and the worst asset are.
pub fn explain_hits(hits: &Hits, outcome: &mut Outcome) {
    let Some(map) = outcome.maps.first() else { return };
    for (criterion, list) in [(SHIPS, &hits.ships), (ASSETS, &hits.assets)] {
        let metric = outcome.metrics.iter_mut().find(|metric| metric.name == criterion.metric.name);
        if let (Some(metric), Some(worst)) = (metric, list.iter().flatten().next()) {
            metric.driver = largest_shares(map, Extent::of_point(point(worst.at))).map(|shares| {
                format!("For a person there, the largest shares of the risk are from {shares}.")
            });
        }
    }
}

/// The largest share of each breakdown at `spot`, in words.
fn largest_shares(map: &Map, spot: Extent) -> Option<String> {
    let said = |Share { label, percent, .. }: Share| format!("{label} ({percent} %)");
    match &map.shares_under(spot).iter().map(|(_, shares)| said(shares[0])).collect::<Vec<_>>()[..]
    {
        [hazard, mode, time] => {
            Some(format!("{hazard}, the failure mode {mode} and failures at {time}"))
        }
        _ => None,
    }
}

/// The time of the last failure, in seconds.
fn end_of(flight: &Flight) -> f64 {
    flight.periods.iter().map(|period| period.to).fold(Time::ZERO, Time::max).to(SECOND)
}

fn span_label(seconds: &Range<u32>, end: f64) -> String {
    format!("{} to {:.0} s", seconds.start, end.ceil().min(seconds.end.into()))
}

fn breakdowns(
    case: &Case,
    scenarios: &Scenarios,
    grids: &[Grid],
    context: &Context,
) -> Result<Vec<Breakdown>> {
    let nodes =
        |grid: &Grid| Nodes { x: grid.x().nodes().collect(), y: grid.y().nodes().collect() };
    let grids: Vec<Nodes> = grids.iter().map(nodes).collect();
    let periods = &case.flight.periods;
    let end = end_of(&case.flight);
    let mut by_hazard = Sums::default();
    let mut by_mode = Sums::default();
    let mut by_time = Sums::default();
    for (mode_index, of_mode) in periods.chunk_by(|a, b| a.mode == b.mode).enumerate() {
        for seconds in spans(end) {
            let time = span_label(&seconds, end);
            let failures = Failures { mode: &of_mode[0].mode, seconds };
            for kind in MapKind::of_hazards(case) {
                let Some(risk) = failures.risk(case, scenarios, kind, &grids, context)? else {
                    continue;
                };
                by_hazard.add(kind as usize, hazard_label(kind), &risk);
                by_mode.add(mode_index, failures.mode, &risk);
                by_time.add(failures.seconds.start as usize, &time, &risk);
            }
        }
    }
    Ok(vec![by_hazard.finish("hazard"), by_mode.finish("mode"), by_time.finish("time")])
}

fn hazard_label(kind: MapKind) -> &'static str {
    match kind {
        MapKind::Toxic => "the toxic zone",
        MapKind::Blast => "blast",
        _ => "fragments",
    }
}

/// Spans of whole seconds, up to one that holds `end`.
fn spans(end: f64) -> impl Iterator<Item = Range<u32>> {
    let next = move |last: &Range<u32>| {
        Some(last.end..last.end.checked_mul(2)?).filter(|span| f64::from(span.start) <= end)
    };
    std::iter::successors(Some(0..FIRST_SPAN), next)
}

impl Failures<'_> {
    /// Their risk from one hazard at every node of `grids`; nothing if nothing of theirs falls.
    fn risk(
        &self,
        case: &Case,
        scenarios: &Scenarios,
        kind: MapKind,
        grids: &[Nodes],
        context: &Context,
    ) -> Result<Option<Vec<f64>>> {
        let flight = &case.flight.only(self.mode, &self.seconds);
        let harm = |scenario| kind.harm(case, scenario);
        let of_zones = RiskGrid {
            flight,
            scenarios: kind.winds(scenarios),
            harm: &harm,
            debris: None,
            levels: &[],
        };
        let has_impacts =
            !flight.intervals.is_empty() || kind != MapKind::Debris && !flight.landings.is_empty();
        let mut risk = has_impacts
            .then(|| of_zones.values(grids, context))
            .transpose()?
            .map(|(values, _)| values.concat());
        if let Some(pieces) = self.flown_pieces(case).filter(|_| kind == MapKind::Debris) {
            let more: Vec<f64> =
                grids.iter().flat_map(|Nodes { x, y }| pieces.on_grid(x, y)).collect();
            let risk = risk.get_or_insert_with(|| vec![0.0; more.len()]);
            risk.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        }
        Ok(risk)
    }

    /// The risk in the open from their flown pieces, if they have any.
    fn flown_pieces(&self, case: &Case) -> Option<Density> {
        let flight = &case.flight;
        let own = case.debris.as_ref()?.seconds.iter().filter(|one| {
            self.seconds.contains(&one.second)
                && flight.periods[flight.period_of(one.breakup, one.second)].mode == self.mode
        });
        let pieces =
            Density::new(own.flat_map(|one| one.kernels.iter().copied()), Resolution::COARSE);
        pieces.reach().map(|_| pieces)
    }
}
