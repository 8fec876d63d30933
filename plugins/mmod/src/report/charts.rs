//! Risk by time, speed and angle.

use standoff_core::numerics::linspace;
use standoff_core::outcome::{Axis, Chart, Mark};
use standoff_core::units::{Angle, DEGREE, Probability, Speed, Time};

use crate::environment::Threat;
use crate::risk::{ANGLE_BINS, Assessment, Case, SPEED_STEP, Survival};

/// The times on the chart of a mission.
pub fn times(duration: Time) -> Vec<Time> {
    linspace(0.0, 1.0, 49).map(|share| duration * share).collect()
}

pub fn all(case: &Case, assessment: &Assessment, times: &[Time]) -> Vec<Chart> {
    vec![by_speed(case, assessment), by_angle(case, assessment), by_time(case, assessment, times)]
}

/// `bins` in per cent of their sum, so that threats of very different size share a chart.
pub fn shares(bins: &[f64]) -> impl Iterator<Item = (f64, Probability)> {
    let total = bins.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    (0..).zip(bins).map(move |(at, bin)| (f64::from(at), Probability::from_si(bin / total)))
}

pub fn share_axis() -> Axis {
    Axis::new::<Probability>("share of the threat's risk", "%")
}

fn by_speed(case: &Case, assessment: &Assessment) -> Chart {
    let speed = Axis::new::<Speed>("impact speed", "km/s");
    let chart = Chart::new("speed", "Risk by impact speed, per km/s", speed, share_axis());
    case.threats().fold(chart, |chart, threat| {
        let bins = shares(&assessment.breakdown[threat as usize].by_speed);
        chart.with(Mark::Line, threat.name(), bins.map(|(at, share)| (SPEED_STEP * at, share)))
    })
}

fn by_angle(case: &Case, assessment: &Assessment) -> Chart {
    let angle = Axis::new::<Angle>("angle from the normal", "deg");
    let chart = Chart::new("angle", "Risk by impact angle, per 5 deg", angle, share_axis());
    let step = 90.0 * DEGREE / ANGLE_BINS as f64;
    case.threats().fold(chart, |chart, threat| {
        let bins = shares(&assessment.breakdown[threat as usize].by_angle);
        let struck = bins.filter(|(_, share)| *share > Probability::ZERO);
        let points: Vec<_> = struck.map(|(at, share)| (step * (at + 0.5), share)).collect();
        // An effective area is struck at a few angles only, and a line would invent the rest.
        let mark = if points.len() > ANGLE_BINS / 2 { Mark::Line } else { Mark::Points };
        chart.with(mark, threat.name(), points)
    })
}

fn by_time(case: &Case, assessment: &Assessment, times: &[Time]) -> Chart {
    let (time, risk) = (Axis::new::<Time>("time", "yr"), Axis::number("risk so far"));
    let by_part = assessment.by_part();
    let survival = |threat: Threat, at: usize| -> Survival {
        let parts = case.spacecraft.parts.iter().zip(&by_part);
        parts.map(|(part, tallies)| part.survival(tallies[threat as usize].history[at])).product()
    };
    let curve = |threats: Vec<Threat>| {
        times.iter().enumerate().map(move |(at, time)| {
            let chance: Survival = threats.iter().map(|threat| survival(*threat, at)).product();
            (*time, chance.risk())
        })
    };
    let mut chart = Chart::new("time", "Chance of penetration by time", time, risk);
    if case.threats().count() > 1 {
        chart = chart.with(Mark::Line, "both", curve(case.threats().collect()));
    }
    case.threats().fold(chart, |chart, t| chart.with(Mark::Line, t.name(), curve(vec![t])))
}
