//! The places, and the products that 14 CFR 450.135(c) asks for.

use rayon::prelude::*;
use standoff_core::outcome::{Axis, Chart, Mark, ResultTable};
use standoff_core::row;
use standoff_core::units::{Length, Time};

use super::limits::Criteria;
use super::maps::point;
use super::place_risks::PlaceRisk;
use crate::flight::{Flight, Period};
use crate::people::{Ground, Group, Occupancy};
use crate::site::Site;

/// The most rows in a table of places.
const MOST_ROWS: usize = 200_000;

/// The rule asks for this many places, whatever their risk.
const LEADING: usize = 10;

/// The places that tables and maps show, the highest risk first.
pub fn by_risk<'a>(place_risks: &[PlaceRisk<'a>]) -> Vec<PlaceRisk<'a>> {
    let is_shown = |finding: &&PlaceRisk| {
        !matches!(finding.place.ground, Ground::Cell(_))
            || finding.is_inhabited() && finding.risk.worst > 0.0
    };
    let mut sorted: Vec<PlaceRisk> = place_risks.iter().filter(is_shown).copied().collect();
    sorted.par_sort_by(|a, b| b.risk.worst.total_cmp(&a.risk.worst));
    sorted
}

/// Every place, from [`by_risk`].
pub fn places(sorted: &[PlaceRisk], site: &Site) -> ResultTable {
    let title = match sorted.len() {
        count if count > MOST_ROWS => format!("The {MOST_ROWS} places of highest risk, of {count}"),
        _ => "Places, by individual risk".to_owned(),
    };
    let note = |finding: &PlaceRisk| match (finding.place.occupancy, finding.place.group) {
        (Occupancy::Cleared, _) => Some("cleared"),
        (_, Group::Personnel) => Some("personnel"),
        _ => None,
    };
    let table = ResultTable::new("places", title)
        .text("name")
        .number("risk")
        .number("casualties")
        .number("people");
    let table = table.quantity::<Length>("down", "km").quantity::<Length>("cross", "km");
    let has_notes = sorted.iter().any(|finding| note(finding).is_some());
    let mut table = if has_notes { table.text("note") } else { table };
    for finding in sorted.iter().take(MOST_ROWS) {
        let PlaceRisk { place, risk } = finding;
        let mut row = row![
            finding.name(site),
            risk.worst,
            finding.casualties(),
            place.people(),
            place.at.x,
            place.at.y
        ];
        row.extend(has_notes.then(|| note(finding).into()));
        table.push(row);
        table.locations.push(point(place.at));
    }
    table
}

/// The ten places that add most to the casualties, and all above 1 % of that limit.
pub fn casualty_places(sorted: &[PlaceRisk], site: &Site) -> ResultTable {
    let table = ResultTable::new("top_casualties", "Places adding most to casualties, 450.135(c)");
    let measure =
        |finding: &PlaceRisk| (finding.casualties(), Criteria::of(finding.place.group).casualties);
    leading(table.text("name").number("casualties"), sorted, site, measure, 0.01)
}

/// The ten highest individual risks, and all above 10 % of that limit.
pub fn individual_places(sorted: &[PlaceRisk], site: &Site) -> ResultTable {
    let table = ResultTable::new("top_individual", "Highest individual risks, 450.135(c)");
    let measure =
        |finding: &PlaceRisk| (finding.risk.worst, Criteria::of(finding.place.group).individual);
    leading(table.text("name").number("risk"), sorted, site, measure, 0.1)
}

/// `measure` gives a place's value and its limit.
fn leading(
    table: ResultTable,
    place_risks: &[PlaceRisk],
    site: &Site,
    measure: fn(&PlaceRisk) -> (f64, f64),
    share: f64,
) -> ResultTable {
    let mut table = table.number("of_limit").number("people").text("group");
    for group in [Group::Public, Group::Personnel] {
        let members = place_risks
            .iter()
            .filter(|finding| finding.place.group == group && finding.is_inhabited());
        let mut members: Vec<_> = members.map(|finding| (measure(finding), finding)).collect();
        members.par_sort_by(|a, b| b.0.0.total_cmp(&a.0.0));
        for (rank, ((value, limit), finding)) in members.into_iter().take(MOST_ROWS).enumerate() {
            if rank >= LEADING && value <= share * limit {
                break;
            }
            table.push(row![
                finding.name(site),
                value,
                value / limit,
                finding.place.people(),
                group.to_string()
            ]);
            table.locations.push(point(finding.place.at));
        }
    }
    table
}

/// The periods of each mode, with their expected casualties.
fn by_mode<'a>(flight: &'a Flight, casualties: &[f64]) -> Vec<Vec<(&'a Period, f64)>> {
    let periods: Vec<(&Period, f64)> =
        flight.periods.iter().zip(casualties.iter().copied()).collect();
    periods.chunk_by(|a, b| a.0.mode == b.0.mode).map(<[_]>::to_vec).collect()
}

fn conditional(casualties: f64, probability: f64) -> Option<f64> {
    (probability > 0.0).then(|| casualties / probability)
}

/// The public's casualties for each failure mode, and given that it happens.
pub fn modes(flight: &Flight, casualties: &[f64]) -> ResultTable {
    let table = ResultTable::new("modes", "Public casualties by failure mode, 450.135(c)");
    let mut table =
        table.text("name").number("probability").number("conditional").number("casualties");
    for periods in by_mode(flight, casualties) {
        let probability: f64 = periods.iter().map(|(period, _)| period.probability).sum();
        let casualties: f64 = periods.iter().map(|(_, casualties)| casualties).sum();
        table.push(row![
            periods[0].0.mode.as_str(),
            probability,
            conditional(casualties, probability),
            casualties
        ]);
    }
    table
}

/// The same for each second of flight.
pub fn periods(flight: &Flight, casualties: &[f64]) -> ResultTable {
    let table =
        ResultTable::new("periods", "Public casualties by mode and second of flight, 450.135(c)");
    let table = table.text("name").quantity::<Time>("from", "s").quantity::<Time>("to", "s");
    let mut table = table.number("probability").number("conditional").number("casualties");
    for (Period { mode, from, to, probability, .. }, casualties) in
        flight.periods.iter().zip(casualties)
    {
        table.push(row![
            mode.as_str(),
            *from,
            *to,
            *probability,
            conditional(*casualties, *probability),
            *casualties
        ]);
    }
    table
}

/// The conditional casualties against the time of failure.
pub fn conditional_chart(flight: &Flight, casualties: &[f64]) -> Chart {
    let x = Axis::new::<Time>("time of failure", "s");
    let y = Axis::number("casualties").log();
    let chart = Chart::new("conditional", "Public casualties, given a failure", x, y);
    let steps = |(period, casualties): &(&Period, f64)| {
        let level = conditional(*casualties, period.probability).filter(|level| *level > 1e-12);
        [period.from, period.to].map(|time| (time, level.unwrap_or(0.0)))
    };
    by_mode(flight, casualties)
        .iter()
        .filter(|periods| !periods[0].0.is_planned)
        .fold(chart, |chart, periods| {
            chart.with(Mark::Line, &periods[0].0.mode, periods.iter().flat_map(steps))
        })
}
