//! The "dead man's" maps: each hazard over sink rate and altitude (appendix B).

use standoff_core::Result;
use standoff_core::numerics::interpolate;
use standoff_core::outcome::{
    Axis, Contour, Grid, Map, Marker, MarkerKind, Path, PathKind, Plane, Point, Shading, Spacing,
};
use standoff_core::units::{Length, METRE, Mass, Pressure, Speed};

use super::Case;
use super::hazard_metrics::HazardWindows;
use super::lander::Hazard;
use super::profile::State;

/// The nodes along each axis.
const NODES: usize = 101;
/// Values are cut off at this many times their limit, since they have no bound where the stages
/// have not parted.
const SPAN: f64 = 100.0;

/// The sink rates and altitudes about a descent.
pub struct Envelope {
    pub sink_rates: Spacing,
    pub altitudes: Spacing,
    propellant: Vec<(f64, f64)>,
}

impl Envelope {
    pub fn of(case: &Case) -> Self {
        let top = (1.25 * case.profile.highest()).max(2.0 * case.lander.clearance).max(METRE);
        let sink_rates = || case.profile.rows.iter().map(|row| row.state.sink_rate);
        let usual = (case.lander.gravity * top).sqrt() / 2.0;
        let slowest = sink_rates().fold(Speed::ZERO, Speed::min);
        let fastest = sink_rates().fold(usual / 1.5, Speed::max);
        Self {
            sink_rates: Spacing::new(1.25 * slowest, 1.5 * fastest, NODES),
            altitudes: Spacing::new(Length::ZERO, top, NODES),
            propellant: case.profile.propellant_by_altitude(),
        }
    }

    pub fn state(&self, sink_rate: Speed, altitude: Length) -> State {
        let propellant = Mass::from_si(interpolate(&self.propellant, altitude.si()));
        State { altitude, sink_rate, propellant }
    }
}

pub fn axes(case: &Case) -> (Axis, Axis) {
    let units = case.units;
    (Axis::new::<Speed>("sink rate", units.speed), Axis::new::<Length>("altitude", units.length))
}

pub fn all(case: &Case, hazards: &[HazardWindows]) -> Result<Vec<Map>> {
    let envelope = Envelope::of(case);
    hazards.iter().map(|finding| map(case, &envelope, finding)).collect()
}

fn map(case: &Case, envelope: &Envelope, finding: &HazardWindows) -> Result<Map> {
    let lander = &case.lander;
    let hazard = finding.hazard;
    let (title, legend, limit) = match hazard {
        Hazard::Fragments => {
            ("Fragment hits, if the tanks rupture", Axis::number("hits").log(), lander.allowed_hits)
        }
        Hazard::Pressure => {
            let legend = Axis::new::<Pressure>("pressure", case.units.pressure).log();
            ("Peak pressure, if the tanks rupture", legend, lander.pressure_limit.si())
        }
        Hazard::Recontact => {
            let legend = Axis::new::<Length>("shortfall", case.units.length);
            ("Recontact: height lacking to stop the fall", legend, 0.0)
        }
    };
    // A goal of certain safety allows no hits at all, and a logarithmic legend cannot start there.
    let limit = if hazard == Hazard::Fragments { limit.max(1e-15) } else { limit };
    let value = |state: State| match hazard {
        Hazard::Fragments => lander.hits(state).min((SPAN * limit).max(1.0)),
        Hazard::Pressure => lander.pressure(state).si().min(SPAN * limit),
        Hazard::Recontact => (lander.clearance - lander.lowest_altitude(state)).si(),
    };
    let grid = Grid::sample(envelope.sink_rates, envelope.altitudes, |sink_rate, altitude| {
        value(envelope.state(sink_rate, altitude))
    })?;
    let regions = grid.regions_above(limit, legend.scale)?;

    let (x, y) = axes(case);
    let mut map = Map::new(hazard.name(), title, Plane::Diagram, [x, y, legend]);
    let place = |state: State| Point::new(state.sink_rate, state.altitude);
    let track = case.profile.rows.iter().rev().map(|row| place(row.state)).collect();
    map.shading = Shading::Above(limit);
    map.contours.push(Contour::new("limit", limit, regions));
    map.paths.push(Path::new(PathKind::Track, "descent", track));
    map.grids.push(grid);
    if let Some(start) = finding.found.start() {
        let label =
            format!("{} at {start} to go", if finding.open_ended { "already" } else { "begins" });
        map.markers.push(Marker::new(MarkerKind::Place, label, place(case.profile.at(start))));
    }
    let cut_off = case.ruptures_before;
    if hazard != Hazard::Recontact
        && case.profile.last().time < cut_off
        && cut_off < case.profile.first().time
    {
        let label = format!("tanks survive below {cut_off}");
        map.markers.push(Marker::new(MarkerKind::Place, label, place(case.profile.at(cut_off))));
    }
    Ok(map)
}
