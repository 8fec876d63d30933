//! The tables of `lander-abort`.

use standoff_core::outcome::ResultTable;
use standoff_core::row;
use standoff_core::text::significant;
use standoff_core::units::{Energy, Length, Mass, Pressure, Speed, Time};

use super::Case;
use super::hazard_metrics::HazardWindows;
use super::lander::Hazard;
use super::profile::Row;
use crate::chance_of_any;

pub fn all(case: &Case, hazards: &[HazardWindows]) -> Vec<ResultTable> {
    vec![windows(case, hazards), timeline(case), impact(case)]
}

/// The rows in the order flown, each named by its seconds to go.
fn flown(case: &Case) -> impl Iterator<Item = (String, &Row)> {
    case.profile.rows.iter().rev().map(|row| (significant(row.time.si(), 12), row))
}

fn timeline(case: &Case) -> ResultTable {
    let mut table = ResultTable::new("timeline", "An abort at each row, named by seconds to go")
        .text("name")
        .text("hazards")
        .quantity::<Length>("separation", case.units.length)
        .number("hits")
        .number("chance")
        .quantity::<Pressure>("pressure", case.units.pressure)
        .quantity::<Length>("lowest", case.units.length);
    let lander = &case.lander;
    for (name, &Row { time, state, .. }) in flown(case) {
        let ruptures = time >= case.ruptures_before;
        let met = |hazard: &&Hazard| {
            (ruptures || **hazard == Hazard::Recontact) && lander.meets(**hazard, state)
        };
        let hazards = match Hazard::ALL.iter().filter(met).map(|h| h.name()).collect::<Vec<_>>()[..]
        {
            [] => "none".to_owned(),
            [_, _, _] => "all three".to_owned(),
            ref some => some.join(", "),
        };
        // With no separation every fragment hits, and the pressure has no bound to show.
        let hits = if ruptures { lander.hits(state).min(lander.fragments) } else { 0.0 };
        let pressure = if ruptures { lander.pressure(state) } else { Pressure::ZERO };
        let pressure = pressure.si().is_finite().then_some(pressure);
        let separation = lander.separation(state);
        let lowest = lander.lowest_altitude(state);
        table.push(row![name, hazards, separation, hits, chance_of_any(hits), pressure, lowest]);
    }
    table
}

fn windows(case: &Case, hazards: &[HazardWindows]) -> ResultTable {
    let mut table = ResultTable::new("windows", "When an abort is hazardous, in time to go")
        .text("name")
        .quantity::<Time>("start", "s")
        .quantity::<Time>("end", "s")
        .quantity::<Length>("altitude", case.units.length)
        .text("note");
    let first = case.profile.first().time;
    let last = case.profile.last().time;
    for finding in hazards {
        for (index, window) in finding.counted().0.iter().rev().enumerate() {
            let name = match index {
                0 => finding.hazard.name().to_owned(),
                _ => format!("{} {}", finding.hazard.name(), index + 1),
            };
            let note = match window {
                _ if window.start == first => "open-ended".to_owned(),
                _ if window.end < last => format!("assumed below {last}"),
                _ => String::new(),
            };
            table.push(row![
                name,
                window.start,
                window.end,
                case.profile.at(window.start).altitude,
                note
            ]);
        }
    }
    table
}

fn impact(case: &Case) -> ResultTable {
    let units = case.units;
    let mut table =
        ResultTable::new("impact", "The descent stage at impact (Working Paper 1203, table I)")
            .text("name")
            .quantity::<Speed>("vertical", units.speed)
            .quantity::<Speed>("horizontal", units.speed)
            .quantity::<Energy>("energy_v", units.energy)
            .quantity::<Energy>("energy_h", units.energy)
            .quantity::<Length>("altitude", units.length)
            .quantity::<Speed>("sink_rate", units.speed)
            .quantity::<Time>("fall", "s")
            .quantity::<Mass>("propellant", units.mass);
    let energy = |speed: Speed| case.impact_mass.map(|mass| speed * speed * mass / 2.0);
    for (name, &Row { state, ground_speed, .. }) in flown(case) {
        let vertical = case.lander.impact_speed(state);
        table.push(row![
            name,
            vertical,
            ground_speed,
            energy(vertical),
            ground_speed.and_then(energy),
            state.altitude,
            state.sink_rate,
            case.lander.fall_time(state),
            case.lander.propellant_at_impact(state),
        ]);
    }
    table
}
