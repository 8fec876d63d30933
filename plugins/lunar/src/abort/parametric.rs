//! The paper's charts that do not follow the descent: figures 5, 6, 10, B-2 and B-3.

use standoff_core::numerics::{linspace, logspace};
use standoff_core::outcome::{Axis, Chart, Mark};
use standoff_core::text::significant;
use standoff_core::units::{Length, METRE, Mass, Measure, Pressure, SECOND, Speed, Time};

use super::Case;
use super::gas::{Gas, GaussianCloud};
use super::maps::Envelope;

const SAMPLES: usize = 120;

/// The lines of a family.
const LINES: usize = 4;

/// The staging times of figures B-2 and B-3, in seconds.
const STAGING_TIMES: [f64; 2] = [2.0, 4.0];

pub fn all(case: &Case) -> Vec<Chart> {
    let mut charts: Vec<Chart> = cloud_history(case).into_iter().collect();
    charts.extend([pressure_by_distance(case), hits_by_separation(case)]);
    let own = case.lander.staging_time;
    let others =
        STAGING_TIMES.map(|seconds| seconds * SECOND).into_iter().filter(|time| *time != own);
    charts.extend([own].into_iter().chain(others).map(|time| separation_by_altitude(case, time)));
    charts
}

/// Distances from a fifth of the descent's greatest separation up to twice that.
fn distances(case: &Case) -> impl Iterator<Item = Length> + Clone {
    let farthest = case.farthest().max(METRE).si();
    logspace(farthest / 5.0, 2.0 * farthest, SAMPLES).map(Length::from_si)
}

/// Figure 5: the cloud as it passes the ascent stage after the earliest abort. A script's law has no history.
fn cloud_history(case: &Case) -> Option<Chart> {
    let Gas::Cloud(cloud) = *case.lander.gas else { return None };
    let distance = case.farthest().max(METRE);
    let title = format!("The gas cloud passing at {}", distance.quantity().show(case.units.length));
    let chart = Chart::new(
        "cloud-history",
        title,
        Axis::new::<Time>("time after impact", "ms"),
        Axis::number("share of peak"),
    );
    let line = |which: usize| {
        linspace(0.05, 5.0, SAMPLES).map(move |multiple| {
            (cloud.peak_time(distance) * multiple, GaussianCloud::history(multiple)[which])
        })
    };
    Some(chart.with(Mark::Line, "density", line(0)).with(Mark::Line, "pressure", line(1)))
}

/// Figure 6: the peak pressure against distance, for the propellant on board at some times to go.
fn pressure_by_distance(case: &Case) -> Chart {
    let x = Axis::new::<Length>("distance", case.units.length).log();
    let y = Axis::new::<Pressure>("pressure", case.units.pressure).log();
    let mut chart = Chart::new(
        "pressure-by-distance",
        "Peak pressure against distance from the explosion",
        x,
        y,
    );
    let first = case.profile.first().time;
    let last = case.profile.last().time.max(case.ruptures_before).min(first);
    for time in linspace(first.si(), last.si(), LINES).map(Time::from_si) {
        let propellant = case.profile.at(time).propellant;
        if propellant > Mass::ZERO {
            let points = distances(case)
                .map(|distance| (distance, case.lander.gas.peak_pressure(propellant, distance)));
            chart = chart.with(Mark::Line, format!("{time} to go"), points);
        }
    }
    chart.with_rule("limit", case.lander.pressure_limit)
}

/// Figure 10: expected hits against separation, for fewer fragments and more than the study's.
fn hits_by_separation(case: &Case) -> Chart {
    let lander = &case.lander;
    let x = Axis::new::<Length>("separation", case.units.length).log();
    let mut chart = Chart::new(
        "hits-by-separation",
        "Fragment hits against separation",
        x,
        Axis::number("hits").log(),
    );
    for count in [0.1, 0.2, 1.0, 2.0].map(|multiple| (multiple * lander.fragments).ceil()) {
        let points = distances(case)
            .map(|separation| (separation, lander.hits_of(count, separation).min(count)));
        chart = chart.with(Mark::Line, format!("{count} fragments"), points);
    }
    chart.with_rule("allowed", lander.allowed_hits)
}

/// Figures B-2 and B-3: the separation at impact against altitude, for some sink rates.
fn separation_by_altitude(case: &Case, staging_time: Time) -> Chart {
    let mut lander = case.lander.clone();
    lander.staging_time = staging_time;
    let envelope = Envelope::of(case);
    let length = |label: &str| Axis::new::<Length>(label, case.units.length);
    let name = format!("separation-{}s", significant(staging_time.si(), 4));
    let title = format!("Separation at impact, for a staging time of {staging_time}");
    let mut chart = Chart::new(name, title, length("altitude"), length("separation"));
    let rates = envelope.sink_rates;
    for sink_rate in
        linspace(rates.node(0), rates.node(rates.count() - 1), LINES).map(Speed::from_si)
    {
        let altitudes = envelope.altitudes.nodes().map(Length::from_si);
        let points = altitudes
            .map(|altitude| (altitude, lander.separation(envelope.state(sink_rate, altitude))));
        chart = chart.with(
            Mark::Line,
            format!("sinking at {}", sink_rate.quantity().show(case.units.speed)),
            points,
        );
    }
    chart
}
