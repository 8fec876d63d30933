//! Charts of a cloud: at the receptor, along its axis, and at its source.

use standoff_core::numerics::{linspace, logspace};
use standoff_core::outcome::{Axis, Chart, Mark};
use standoff_core::units::{Density, Length, METRE, MassRate, Time};

use super::Case;
use super::levels::{Shown, ThreatZone};
use super::placed::PlacedCloud;
use crate::release::Form;

/// A curve has about this many points, or more.
const POINTS: usize = 200;

/// The least distances in metres from which and to which the axis is drawn.
const SHORTEST_AXIS: [f64; 2] = [100.0, 10_000.0];

pub fn all(case: &Case, winds: &[PlacedCloud], zones: &[ThreatZone]) -> Vec<Chart> {
    let charts =
        [at_receptor(case, winds), Some(along_axis(case, &winds[0], zones)), at_source(&winds[0])];
    charts.into_iter().flatten().collect()
}

/// The concentration at the receptor as each cloud passes, if it is downwind.
fn at_receptor(case: &Case, winds: &[PlacedCloud]) -> Option<Chart> {
    let receptor = case.receptor?;
    let x = Axis::new::<Time>("time from release", "s");
    let y = Axis::new::<Density>("concentration", "mg/m^3");
    let mut chart = Chart::new("concentration", "Concentration at the receptor", x, y);
    for placed in winds.iter().filter(|placed| placed.offset(receptor.at).downwind > Length::ZERO) {
        let passage = placed.passage(receptor.at, receptor.height)?;
        let samples = passage.outdoors();
        let cuts = (POINTS / samples.len()).max(1);
        let between =
            |pair: &[(Time, Density)]| linspace(pair[0].0.si(), pair[1].0.si(), cuts + 1).skip(1);
        let times = samples
            .windows(2)
            .flat_map(between)
            .map(Time::from_si)
            .filter(|time| *time >= Time::ZERO);
        let wind = format!("wind of {}", placed.released.wind.speed);
        chart =
            chart.with(Mark::Line, &wind, times.map(|time| (time, passage.concentration(time))));
        if let Some(air_changes) = case.air_changes {
            let indoors =
                passage.indoors(air_changes).into_iter().filter(|(time, _)| *time >= Time::ZERO);
            chart = chart.with(Mark::Line, format!("indoors, {wind}"), indoors);
        }
    }
    (!chart.series.is_empty()).then_some(chart)
}

fn along_axis(case: &Case, placed: &PlacedCloud, zones: &[ThreatZone]) -> Chart {
    let shown = Shown::of(case);
    let reaches = || zones.iter().map(|one| one.zone.reach.si()).filter(|reach| *reach > 0.0);
    let first = reaches().map(|reach| reach / 2.0).fold(SHORTEST_AXIS[0], f64::min);
    let last = reaches().map(|reach| reach * 2.0).fold(SHORTEST_AXIS[1], f64::max);
    // Far below every level, a value would only stretch the axis.
    let floor =
        zones.iter().map(|one| one.value(shown)).reduce(f64::min).unwrap_or_default() * 1e-4;
    let point = |metres: f64| {
        (
            metres,
            Some(shown.on_axis(placed, metres * METRE))
                .filter(|value| *value > floor)
                .unwrap_or_default(),
        )
    };
    let (name, title) = match shown {
        Shown::Dose => ("dose", "Dose on the wind's axis"),
        Shown::Peak => ("peak", "Peak concentration on the wind's axis"),
    };
    let chart = Chart::new(name, title, Axis::new::<Length>("downwind", "m").log(), shown.axis());
    let chart = chart.with(
        Mark::Line,
        format!("class {}", placed.released.class),
        logspace(first, last, POINTS).map(point),
    );
    zones.iter().fold(chart, |chart, one| chart.with_rule(&one.level.label, one.value(shown)))
}

/// The rate of a source that varies.
fn at_source(placed: &PlacedCloud) -> Option<Chart> {
    let source = placed.released.sources.first()?;
    let varies = matches!(placed.released.part(source).form, Form::Pool(..) | Form::Stepped(_));
    let x = Axis::new::<Time>("time from release", "min");
    let y = Axis::new::<MassRate>("rate", "kg/s");
    varies.then(|| {
        Chart::new("source", "Rate of release", x, y).with(
            Mark::Line,
            "vapour",
            source.emission.corners(),
        )
    })
}
