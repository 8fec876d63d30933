//! The charts and tables of `ballistic-limit`: the curves, and the test shots beside them.

use standoff_core::numerics::linspace;
use standoff_core::outcome::{Axis, Chart, Mark, ResultTable};
use standoff_core::units::{Angle, DEGREE, Density, KM_PER_SECOND, Length, Measure, Speed};
use standoff_core::{Result, row};

use super::shots::{Call, Shot};
use super::{Case, Placed};
use crate::particle::Impact;

/// The most charts of shots on curves.
const MAX_CHARTS: usize = 12;

fn chart(name: String, title: String) -> Chart {
    let x = Axis::new::<Speed>("speed", "km/s");
    let y = Axis::new::<Length>("diameter", "cm");
    Chart::new(name, title, x, y)
}

fn curve(
    placed: &Placed,
    angle: Angle,
    density: Density,
    [slowest, fastest]: [Speed; 2],
) -> Result<Vec<(Speed, Length)>> {
    let point = |speed: Speed| {
        Ok((speed, placed.limit().critical_diameter(Impact::new(speed, angle, density))?))
    };
    linspace(slowest.si(), fastest.si(), 281).map(Speed::from_si).map(point).collect()
}

/// All the shields together, then each by angle.
pub fn curves(case: &Case) -> Result<Vec<Chart>> {
    let angle = case.impact.angle();
    let density = case.impact.density;
    let mut charts = Vec::new();
    if case.shields.len() > 1 {
        let mut together = chart("shields".to_owned(), format!("Ballistic limits at {angle}"));
        for placed in &case.shields {
            let points = curve(placed, angle, density, case.speeds)?;
            together = together.with(Mark::Line, &placed.shield.name, points);
        }
        charts.push(together);
    }
    for placed in &case.shields {
        let name = &placed.shield.name;
        let mut own =
            chart(format!("{name}.angles"), format!("Ballistic limit of {name} by angle"));
        for angle in &case.angles {
            own = own.with(
                Mark::Line,
                angle.to_string(),
                curve(placed, *angle, density, case.speeds)?,
            );
        }
        charts.push(own);
    }
    Ok(charts)
}

/// Adds the points of the shots that were stopped, and of those that perforated.
fn with_shots<Y: Measure>(chart: Chart, points: &[(&Shot, Speed, Y)]) -> Chart {
    [("stopped", false), ("perforated", true)].into_iter().fold(chart, |chart, (label, result)| {
        let own = points.iter().filter(|(shot, ..)| shot.has_perforated == result);
        let own: Vec<_> = own.map(|(_, speed, size)| (*speed, *size)).collect();
        if own.is_empty() { chart } else { chart.with(Mark::Points, label, own) }
    })
}

/// Every shot against its own limit, whatever its shield, angle and density.
pub fn ratios(shots: &[Shot]) -> Chart {
    let x = Axis::new::<Speed>("normal speed", "km/s");
    let y = Axis::number("diameter / limit");
    let title = "Shots against their limits; a perforation below 1 is unsafe";
    let points = shots.iter().map(|shot| {
        (shot, shot.impact.speed * shot.impact.cosine, shot.diameter / shot.critical_diameter)
    });
    with_shots(Chart::new("shots", title, x, y.log()), &points.collect::<Vec<_>>())
        .with_rule("limit", 1.0)
}

/// For each shield and angle that was shot at, the curve with its shots. A shot of another density,
/// or at a shield of other sizes, is drawn as far from the curve as it was from its own limit.
pub fn shots_on_curves(case: &Case, shots: &[Shot]) -> Result<Vec<Chart>> {
    let degrees = |shot: &Shot| shot.impact.angle().to(DEGREE).round() as u32;
    let mut sorted: Vec<&Shot> = shots.iter().collect();
    sorted.sort_by_key(|shot| (&shot.shield, degrees(shot)));
    let mut sets: Vec<_> =
        sorted.chunk_by(|a, b| a.shield == b.shield && degrees(a) == degrees(b)).collect();
    sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
    let mut charts = Vec::new();
    for set in sets.into_iter().take(MAX_CHARTS) {
        let name = &set[0].shield;
        let Some(placed) = case.shields.iter().find(|placed| placed.shield.name == *name) else {
            continue;
        };
        let whole = degrees(set[0]);
        let density = case.impact.density;
        let angle = f64::from(whole).min(89.9) * DEGREE;
        let speeds = || set.iter().map(|shot| shot.impact.speed);
        let slowest = speeds().fold(case.speeds[0], Speed::min);
        let fastest = speeds().fold(Speed::ZERO, Speed::max) + 2.0 * KM_PER_SECOND;
        let mut points = Vec::new();
        for shot in set {
            let impact = Impact::new(shot.impact.speed, angle, density);
            let limit = placed.limit().critical_diameter(impact)?;
            let scaled = limit * (shot.diameter / shot.critical_diameter);
            points.push((*shot, impact.speed, scaled));
        }
        let title = format!("Shots at {name}, {whole} deg, scaled to its curve");
        let limit = curve(placed, angle, density, [slowest, fastest])?;
        let own = chart(format!("{name}.shots.{whole}"), title).with(Mark::Line, "limit", limit);
        let own = with_shots(own, &points);
        charts.push(own);
    }
    Ok(charts)
}

/// Every shot, the unsafe calls first.
pub fn table(shots: &[Shot]) -> ResultTable {
    let mut table = ResultTable::new("shots", "Test shots, the unsafe calls first")
        .text("name")
        .text("call")
        .quantity::<Length>("diameter", "cm")
        .quantity::<Length>("limit", "cm")
        .quantity::<Speed>("speed", "km/s")
        .quantity::<Angle>("angle", "deg")
        .text("result")
        .text("shield");
    for (call, word) in
        [(Call::Unsafe, "UNSAFE"), (Call::Cautious, "cautious"), (Call::Right, "right")]
    {
        for shot in shots.iter().filter(|shot| shot.call() == call) {
            table.push(row![
                shot.name.as_str(),
                word,
                shot.diameter,
                shot.critical_diameter,
                shot.impact.speed,
                shot.impact.angle(),
                if shot.has_perforated { "perforated" } else { "stopped" },
                shot.shield.as_str(),
            ]);
        }
    }
    table
}
