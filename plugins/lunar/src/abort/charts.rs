//! The charts of `lander-abort`.

use standoff_core::numerics::{bisect, linspace};
use standoff_core::outcome::{Axis, Chart, Mark};
use standoff_core::units::{Length, MassRate, Pressure, Speed, Time};
use standoff_core::{Context, Result};

use super::Case;
use super::hazard_metrics::HazardWindows;
use super::lander::Hazard;
use super::maps::{Envelope, axes};
use super::profile::State;
use crate::chance_of_any;

const SAMPLES: usize = 160;

pub fn all(case: &Case, clearing: Option<MassRate>, context: &Context) -> Result<Vec<Chart>> {
    let lander = &case.lander;
    let units = case.units;
    let chart = |name: &str, title: &str, y| {
        Chart::new(name, title, Axis::new::<Time>("time to go", "s"), y)
    };
    let hits = |state| lander.hits(state).min(lander.fragments);
    let exploding = |value: &dyn Fn(State) -> f64| along(case, case.ruptures_before, value);
    let flying =
        |value: &dyn Fn(State) -> Length| along(case, Time::ZERO, &|state| value(state).si());

    let mut charts = vec![
        chart("hits", "Fragment hits on the ascent stage", Axis::number("hits").log())
            .with(Mark::Line, "chance of any", exploding(&|state| chance_of_any(hits(state))))
            .with(Mark::Line, "expected hits", exploding(&hits))
            .with_rule("allowed", lander.allowed_hits),
        chart(
            "peak-pressure",
            "Peak stagnation pressure",
            Axis::new::<Pressure>("pressure", units.pressure).log(),
        )
        .with(Mark::Line, "pressure", exploding(&|state| lander.pressure(state).si()))
        .with_rule("limit", lander.pressure_limit),
        chart(
            "separation",
            "The ascent stage after an abort",
            Axis::new::<Length>("height", units.length),
        )
        .with(Mark::Line, "above the impact", flying(&|state| lander.separation(state)))
        .with(Mark::Line, "at its lowest", flying(&|state| lander.lowest_altitude(state)))
        .with_rule("clearance", lander.clearance),
        boundaries(case),
    ];
    if let Some(clearing) = clearing.filter(|rate| *rate > MassRate::ZERO) {
        charts.push(dump(case, clearing, context)?);
    }
    Ok(charts)
}

/// A value in SI over the profile, at `from` or more to go, wherever it has a bound.
fn along(case: &Case, from: Time, value: &dyn Fn(State) -> f64) -> Vec<(Time, f64)> {
    let last = case.profile.last().time.max(from);
    let first = case.profile.first().time;
    let rows = case.profile.rows.iter().map(|row| row.time.si());
    let mut times: Vec<f64> = linspace(last.si(), first.si(), SAMPLES).chain(rows).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let times = times.into_iter().map(Time::from_si).filter(|time| (last..=first).contains(time));
    let points = times.map(|time| (time, value(case.profile.at(time))));
    points.filter(|(_, value)| value.is_finite()).collect()
}

/// Figure B-6: for each hazard, the altitude below which an abort meets it.
fn boundaries(case: &Case) -> Chart {
    let envelope = Envelope::of(case);
    let (x, y) = axes(case);
    let mut chart =
        Chart::new("boundaries", "Dead man's curves: an abort below one is hazardous", x, y);
    for hazard in Hazard::ALL {
        let highest = |sink_rate: Speed| {
            let meets = |altitude: f64| {
                case.lander.meets(hazard, envelope.state(sink_rate, Length::from_si(altitude)))
            };
            let heights = envelope.altitudes;
            let below = (0..heights.count()).rfind(|index| meets(heights.node(*index)))?;
            let above = (below + 1 < heights.count()).then(|| heights.node(below + 1))?;
            Some((sink_rate, Length::from_si(bisect(heights.node(below), above, meets))))
        };
        let sink_rates = envelope.sink_rates.nodes().step_by(2).map(Speed::from_si);
        chart = chart.with(Mark::Line, hazard.name(), sink_rates.filter_map(highest));
    }
    let descent = case.profile.rows.iter().map(|row| (row.state.sink_rate, row.state.altitude));
    chart.with(Mark::Line, "descent", descent)
}

/// How long each explosion hazard lasts, up to the dump rate that removes both.
fn dump(case: &Case, clearing: MassRate, context: &Context) -> Result<Chart> {
    let x = Axis::new::<MassRate>("dump rate", case.units.mass_rate);
    let y = Axis::new::<Time>("hazardous", "s");
    let mut chart = Chart::new("dump", "What a propellant dump would do", x, y);
    for hazard in Hazard::OF_EXPLOSION {
        let point = |share: f64| {
            context.checkpoint()?;
            let lander = case.lander.dumping(clearing * share);
            Ok((lander.dump_rate, HazardWindows::of(case, &lander, hazard).found.duration()))
        };
        let points = linspace(0.0, 1.1, 56).map(point).collect::<Result<Vec<_>>>()?;
        chart = chart.with(Mark::Line, hazard.name(), points);
    }
    Ok(chart)
}
