//! The charts of `lunar-ejecta`.

use standoff_core::numerics::{linspace, logspace};
use standoff_core::outcome::{Axis, Chart, Mark};
use standoff_core::schema::Choice;
use standoff_core::units::{Angle, DEGREE, Length, METRE, Speed};

use super::charge::Charge;
use super::orbiter::{Method, Orbiter, VERTICAL};
use super::target::{Exposure, Target};
use crate::body::Arc;
use crate::chance_of_any;

/// More charges than this crowd a small screen, so a chart shows a spread of them.
const SHOWN: usize = 3;

/// The least, the greatest and some between, by `size`.
fn spread<T>(items: impl Iterator<Item = T>, size: impl Fn(&T) -> f64) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_by(|a, b| size(a).total_cmp(&size(b)));
    items.dedup_by(|a, b| size(a) == size(b));
    let last = items.len().saturating_sub(1);
    let picked = |index: usize| (0..SHOWN).any(|step| step * last / (SHOWN - 1) == index);
    items
        .into_iter()
        .enumerate()
        .filter(|(index, _)| picked(*index))
        .map(|(_, item)| item)
        .collect()
}

pub fn hits_by_distance(target: &Target, exposures: &[Exposure]) -> Chart {
    let distances = || exposures.iter().map(|each| each.placement.distance.si());
    let near = distances().fold(f64::INFINITY, f64::min) / 4.0;
    let far = distances().chain(exposures.iter().map(|each| each.range().si())).fold(0.0, f64::max);
    let far = (1.3 * far).min(1e4 * near);
    let peaks = exposures.iter().take(20).flat_map(Exposure::peaks).map(Length::si);
    let peaks = peaks.filter(|peak| (near..far).contains(peak));
    let mut places: Vec<f64> = logspace(near, far, 200).chain(peaks).collect();
    places.sort_by(f64::total_cmp);
    let chance = |at: f64| chance_of_any(exposures.iter().map(|each| each.hits(at * METRE)).sum());
    // The faint tail of case hits would take up most of the axis, and a zero is not drawn.
    let faint = target.safe_probability.min(chance(near)) / 1000.0;
    let point = |at: f64| (at, Some(chance(at)).filter(|chance| *chance >= faint).unwrap_or(0.0));
    let x = Axis::new::<Length>("distance", "m").log();
    let y = Axis::number("chance of a hit").log();
    Chart::new("distance", "Chance of a hit, were every charge at one distance", x, y)
        .with_rule("safe_probability", target.safe_probability)
        .with(Mark::Line, "all charges", places.into_iter().map(point))
}

fn elevations() -> impl Iterator<Item = Angle> {
    linspace(0.0, 90.0, 181).map(|degrees| degrees * DEGREE)
}

/// The speed against the lowest elevation, then the summit and the half range angle of the cases.
pub fn of_flight(orbiter: &Orbiter, charges: &[Charge]) -> Vec<Chart> {
    let elevation = |label: &str| Axis::new::<Angle>(label, "deg");
    let title = "The lowest elevation that reaches the orbit (ATM 1079, figure 2)";
    let mut lowest = Chart::new(
        "lowest-elevation",
        title,
        Axis::new::<Speed>("speed", "m/s"),
        elevation("lowest"),
    );
    let fastest = orbiter.cases.iter().map(|each| each.speed).fold(Speed::ZERO, Speed::max);
    let edge = 1.1 * fastest.max(orbiter.speed_needed(Method::Corrected, Angle::ZERO));
    for &method in Method::ALL {
        let curve = elevations().map(|angle| (orbiter.speed_needed(method, angle), angle));
        lowest = lowest.with(Mark::Line, method.name(), curve.filter(|(speed, _)| *speed <= edge));
    }
    let place =
        |speed| (speed, orbiter.lowest_elevation(orbiter.method, speed).unwrap_or(VERTICAL));
    lowest = lowest.with(Mark::Points, "cases", orbiter.cases.iter().map(|each| place(each.speed)));

    let returning =
        charges.iter().zip(&orbiter.cases).filter(|(_, each)| !orbiter.body.escapes(each.speed));
    let shown = spread(returning, |(_, each)| each.speed.si());
    let by_elevation = |name: &str, title: &str, y: Axis, value: fn(Arc) -> f64| {
        shown.iter().fold(
            Chart::new(name, title, elevation("elevation"), y),
            |chart, (charge, each)| {
                let point = |angle| Some((angle, value(orbiter.body.arc(each.speed, angle)?)));
                chart.with(Mark::Line, &charge.name, elevations().filter_map(point))
            },
        )
    };
    let mut charts = vec![lowest];
    if !shown.is_empty() {
        let height = Axis::new::<Length>("summit", "km");
        let summit =
            by_elevation("summit", "How high the fragments go", height, |arc| arc.summit.si());
        let title = "Half the arc that the fragments fly";
        let angle = elevation("half range angle");
        charts.push(summit.with_rule("orbit", orbiter.altitude));
        charts.push(by_elevation("half-angle", title, angle, |arc| arc.half_angle.si()));
    }
    charts
}
