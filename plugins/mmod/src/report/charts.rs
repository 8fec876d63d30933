//! Risk by time, speed, angle and direction.

use standoff_core::Result;
use standoff_core::numerics::linspace;
use standoff_core::outcome::{Axis, Chart, Grid, Map, Mark, Plane, Shading, Spacing};
use standoff_core::units::{Angle, DEGREE, Probability, Speed, Time};

use crate::environment::Threat;
use crate::part::Part;
use crate::risk::{
    ANGLE_BINS, AZIMUTHS, Assessment, Breakdown, Case, ELEVATIONS, SPEED_STEP, Survival, Tally,
};

/// The times on the chart of a mission.
pub fn times(duration: Time) -> Vec<Time> {
    linspace(0.0, 1.0, 49).map(|share| duration * share).collect()
}

pub fn all(case: &Case, assessment: &Assessment) -> Vec<Chart> {
    let mut charts = vec![by_speed(case, assessment), by_angle(case, assessment)];
    charts.extend(case.spacecraft.geometry.as_ref().map(|_| by_azimuth(case, assessment)));
    charts.push(by_time(case, assessment, &times(case.duration)));
    charts
}

/// `bins` in per cent of their sum, so that threats of very different size share a chart.
fn shares(bins: &[f64]) -> impl Iterator<Item = (f64, Probability)> {
    let total = bins.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    (0..).zip(bins).map(move |(at, bin)| (f64::from(at), Probability::from_si(bin / total)))
}

fn share_axis() -> Axis {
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

fn azimuth_axis() -> Axis {
    Axis::new::<Angle>("azimuth, from +x toward +y", "deg")
}

fn by_azimuth(case: &Case, assessment: &Assessment) -> Chart {
    let title = "Risk by direction of arrival, per 10 deg";
    let chart = Chart::new("direction", title, azimuth_axis(), share_axis());
    case.threats().fold(chart, |chart, threat| {
        let cells = &assessment.breakdown[threat as usize].by_direction;
        let column = |at: usize| cells.iter().skip(at).step_by(AZIMUTHS).sum();
        let columns: Vec<f64> = (0..AZIMUTHS).map(column).collect();
        let azimuth = |at: f64| 360.0 * DEGREE * (at / AZIMUTHS as f64 - 0.5);
        chart.with(Mark::Line, threat.name(), shares(&columns).map(|(at, s)| (azimuth(at), s)))
    })
}

/// Where in the body's sky the penetrations of shapes and meshes come from, if there are any.
pub fn sky_map(assessment: &Assessment) -> Result<Option<Map>> {
    let mut both = Breakdown::default();
    assessment.breakdown.iter().for_each(|threat| both.merge(threat));
    let largest = both.by_direction.iter().copied().fold(0.0, f64::max);
    if largest == 0.0 {
        return Ok(None);
    }
    let value = Axis::number("penetrations per 10 deg cell").log();
    let axes = [azimuth_axis(), Axis::new::<Angle>("elevation", "deg"), value];
    let mut map = Map::new("sky", "Risk by direction of arrival", Plane::Diagram, axes);
    let azimuths = Spacing::new(-180.0 * DEGREE, 170.0 * DEGREE, AZIMUTHS);
    let elevations = Spacing::new(-90.0 * DEGREE, 90.0 * DEGREE, ELEVATIONS);
    map.grids.push(Grid::new(azimuths, elevations, both.by_direction)?);
    map.shading = Shading::Above(largest * 1e-5);
    Ok(Some(map))
}

fn by_time(case: &Case, assessment: &Assessment, times: &[Time]) -> Chart {
    let time = Axis::new::<Time>("time", "yr");
    let risk = Axis::number("risk so far");
    let by_part = assessment.by_part();
    let survival = |threat: Threat, at: usize| -> Survival {
        let parts = case.spacecraft.parts.iter().zip(&by_part);
        let of_part = |(part, tallies): (&Part, &[Tally; 2])| {
            let tally = &tallies[threat as usize];
            part.one_survives(tally, tally.history[at]).copies(part.count)
        };
        parts.map(of_part).product()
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
