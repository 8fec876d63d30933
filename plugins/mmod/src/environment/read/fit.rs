//! Whether an environment fits the mission: its body, its orbit, its years and its axes.

use std::f64::consts::TAU;

use standoff_core::schema::Declared;
use standoff_core::units::{DEGREE, KM, KM_PER_SECOND, YEAR};
use standoff_core::{All, Inputs, Result};

use crate::codes::environment as codes;
use crate::environment::cells::Cell;
use crate::environment::import::Orbit;
use crate::environment::{CellSky, Notes, Sky, Threat, Worse};
use crate::mission::{self, BODY, Body, DURATION, INCLINATION, LOW_ORBIT, START};

/// The flux that is tried for years that no file covers, over the nearest file's. A break-up or a
/// quiet Sun can raise it so far within a few years; the figure is our choice.
const UNKNOWN_YEARS: f64 = 3.0;

/// So small a share of a mission may lie outside its files' years, as its last few days may.
const SPILL: f64 = 0.02;

/// Refuses the environment at `key`, which is one of the Earth's, for a mission at the Moon.
pub fn require_earth(inputs: &Inputs, key: &dyn Declared, instead: &str) -> Result<()> {
    if inputs.get(&BODY)? == Body::Earth {
        return Ok(());
    }
    Err(inputs
        .problem(key, "it is of the Earth, and the mission is at the Moon")
        .help(format!("use {instead}"))
        .into())
}

pub fn hubble_sky(inputs: &Inputs, threat: Threat, notes: &mut Notes) -> Result<Sky> {
    if mission::optional_altitude(inputs)?
        .is_some_and(|altitude| (altitude.to(KM) - 500.0).abs() > 50.0)
    {
        notes.raise(
            codes::OTHER_ORBIT
                .warning("hubble-1986 is the environment at 500 km, whatever the altitude"),
        );
    }
    notes.assume("In hubble-1986 every particle strikes head-on, at one speed.");
    Ok(Sky::Hubble(threat))
}

/// Doubts a flux of the `program` that is for another `orbit`, or says that none is known.
pub fn check_orbit(
    inputs: &Inputs,
    program: &str,
    orbit: Option<Orbit>,
    notes: &mut Notes,
) -> Result<()> {
    let Some(Orbit { altitudes: [low, high], inclination: tilt }) = orbit else {
        notes.assume(format!(
            "The {program} flux states no orbit, and is taken to be for the mission's."
        ));
        return Ok(());
    };
    let (altitude, inclination) =
        (mission::altitude(inputs), inputs.optional(&INCLINATION)).all()?;
    let is_tilted =
        inclination.zip(tilt).is_some_and(|(own, tilt)| (own - tilt).abs() > 5.0 * DEGREE);
    let slack = (50.0 * KM).max(altitude * 0.02);
    if ((low + high) / 2.0 - altitude).abs() > slack
        || (high - low).abs() / 2.0 > slack
        || is_tilted
    {
        let tilt = tilt.map(|tilt| format!(", {tilt}")).unwrap_or_default();
        let text = format!(
            "the {program} flux is for another orbit: {:.0} by {:.0} km{tilt}",
            low.to(KM),
            high.to(KM)
        );
        notes.raise(codes::OTHER_ORBIT.warning(text));
    } else {
        notes.assume(format!(
            "The {program} flux, for {:.0} by {:.0} km, is taken to be the mission's.",
            low.to(KM),
            high.to(KM)
        ));
    }
    Ok(())
}

/// The share of the mission that lies within the spans of years that are `covered`.
pub fn covered_share(inputs: &Inputs, covered: &[[f64; 2]]) -> Result<f64> {
    let (start, duration) = (mission::start_year(inputs), inputs.get(&DURATION)).all()?;
    let years = duration.to(YEAR);
    Ok(covered
        .iter()
        .map(|[from, to]| (to.min(start + years) - from.max(start)).max(0.0))
        .sum::<f64>()
        / years)
}

/// Doubts a run of MASTER whose `years`, give or take one, have none of the mission's.
pub fn check_epoch(inputs: &Inputs, years: Option<[f64; 2]>, notes: &mut Notes) -> Result<()> {
    if let Some([from, to]) = years.filter(|_| inputs.is_given(&START))
        && covered_share(inputs, &[[from - 1.0, to + 1.0]])? == 0.0
    {
        notes.raise(
            codes::OTHER_YEAR.warning(format!(
                "the MASTER flux is for {}, not the mission's years",
                from.floor()
            )),
        );
    }
    Ok(())
}

/// Doubts a flux of `threat` whose files cover only a `share` of the mission. `covered` says what they do cover.
pub fn check_coverage(threat: Threat, share: f64, covered: &str, notes: &mut Notes) {
    let name = threat.name();
    if share < SPILL {
        notes.raise(
            codes::OTHER_YEAR
                .warning(format!("the flux of {name} is for {covered}, not the mission's years")),
        );
    } else if share < 1.0 - SPILL {
        let text = format!(
            "the flux of {name} is for {covered}, only {:.0} % of the mission",
            100.0 * share
        );
        notes.bound(
            codes::YEARS_MISSING.warning(text),
            (threat, Worse::Flux(share + UNKNOWN_YEARS * (1.0 - share))),
        );
    }
}

/// Doubts a `sky` that no real `threat` has where the mission is.
pub fn check_directions(
    inputs: &Inputs,
    threat: Threat,
    sky: &CellSky,
    notes: &mut Notes,
) -> Result<()> {
    let (altitude, body) = (mission::optional_altitude(inputs), inputs.get(&BODY)).all()?;
    if threat == Threat::Meteoroids && sky.speeds()[1] < 5.0 * KM_PER_SECOND {
        notes.raise(
            codes::OTHER_ORBIT.warning("the meteoroids are all slower than 5 km/s: check the unit"),
        );
    }
    let is_near_ram = |cell: &Cell| {
        cell.azimuth.iter().all(|edge| f64::from(edge.abs()) < (TAU + 0.01).to_radians())
    };
    if sky.cells.iter().all(is_near_ram)
        && sky.cells.iter().any(|cell| cell.azimuth != sky.cells[0].azimuth)
    {
        notes.raise(
            codes::OTHER_AXES
                .warning("every cell is within 7 deg of ram, as if its angles were radians"),
        );
    }
    if altitude.is_some_and(|altitude| altitude > LOW_ORBIT) {
        return Ok(());
    }
    let [ram, wake, port, starboard, zenith, nadir] = sky.on_faces();
    let is_orbital_debris = threat == Threat::Debris && body == Body::Earth;
    let odd = if !is_orbital_debris {
        (nadir > 1.1 * zenith && nadir > 0.1).then_some("from nadir")
    } else if wake > 1.1 * ram && wake > 0.1 {
        Some("from the wake")
    } else {
        (zenith + nadir > ram + wake + port + starboard).then_some("from above and below")
    };
    if let Some(odd) = odd {
        notes.raise(
            codes::OTHER_AXES.warning(format!("the flux of {} comes mostly {odd}", threat.name())),
        );
    }
    // Objects in low orbit cross at about 10 km/s, and in the geostationary ring at about 1.
    if is_orbital_debris && altitude.is_some() && sky.speeds()[1] < 3.0 * KM_PER_SECOND {
        notes.raise(
            codes::OTHER_ORBIT
                .warning("the debris is all slower than 3 km/s, unlike that of a low orbit"),
        );
    }
    Ok(())
}
