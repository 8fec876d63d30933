//! From the keys of an environment to its populations, and what a user must know about them.

use standoff_core::files::InputFile;
use standoff_core::formula::Formula;
use standoff_core::units::{DEGREE, Density, GRAM, GRAM_PER_CC, KM, Measure, YEAR};
use standoff_core::{All, Inputs, Param, Result};

use super::import::{self, Cube, Master};
use super::keys::*;
use super::meteoroids::{Earth, grun_flux};
use super::population::Band;
use super::{Population, Sky, Spectrum, Threat, nasa91};
use crate::mission::{self, ALTITUDE, DURATION, INCLINATION};
use crate::notes::Notes;

pub fn debris(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    let threat = Threat::Debris;
    let formula = inputs.get(&DEBRIS)?;
    let spectrum = match &formula {
        Formula::BuiltIn(DebrisName::None) => return Ok(Vec::new()),
        Formula::BuiltIn(DebrisName::Nasa91) => nasa91_sizes(inputs, notes),
        Formula::BuiltIn(DebrisName::Hubble1986) => Ok(Spectrum::HubbleDebris),
        Formula::BuiltIn(DebrisName::Table) => {
            table(inputs, &DEBRIS_FILE, &DEBRIS_TARGET, threat, notes)
        }
        Formula::BuiltIn(DebrisName::Master) => master(inputs, &DEBRIS_FILE, threat, notes),
        Formula::Script(function) => Ok(Spectrum::Script(function.clone())),
    };
    let sky = match formula {
        Formula::BuiltIn(DebrisName::Hubble1986) => hubble_sky(inputs, threat, notes),
        Formula::BuiltIn(DebrisName::Nasa91) => inputs.get(&INCLINATION).map(Sky::Horizontal),
        _ => borrowed_debris_sky(inputs, notes),
    };
    let (spectrum, sky, density) = (spectrum, sky, inputs.get(&DEBRIS_DENSITY)).all()?;
    Ok(vec![Population { threat, spectrum, bands: Band::uniform(density), sky }])
}

fn nasa91_sizes(inputs: &Inputs, notes: &mut Notes) -> Result<Spectrum> {
    let (altitude, inclination, sun, start, duration) = (
        inputs.get(&ALTITUDE),
        inputs.get(&INCLINATION),
        inputs.get(&SOLAR_FLUX),
        mission::start_year(inputs),
        inputs.get(&DURATION),
    )
        .all()?;
    const INSTEAD: &str = "import an ORDEM or MASTER flux";
    if altitude > 1000.0 * KM {
        notes.warn(format!("nasa-91 does not hold above 1000 km: {INSTEAD}"));
    }
    if start + duration.to(YEAR) > 2011.0 {
        notes.warn(format!("nasa-91 is out of date after 2010: {INSTEAD}"));
    }
    if start < 1988.0 {
        notes.warn("nasa-91 is extrapolated before 1988");
    }
    if inclination < 28.5 * DEGREE || inclination > 120.0 * DEGREE {
        notes.warn("nasa-91 covers inclinations of 28.5 to 120 deg: the nearest flux is used");
    }
    Ok(Spectrum::Nasa91(nasa91::Sizes::new(altitude, inclination, sun, start)))
}

fn borrowed_debris_sky(inputs: &Inputs, notes: &mut Notes) -> Result<Sky> {
    let (altitude, inclination) = (inputs.get(&ALTITUDE), inputs.get(&INCLINATION)).all()?;
    notes.assume("The debris flux is steady, and has the speeds and directions of nasa-91.");
    if altitude > 2000.0 * KM {
        notes.warn("debris speeds and directions are those of a low orbit");
    }
    Ok(Sky::Horizontal(inclination))
}

fn hubble_sky(inputs: &Inputs, threat: Threat, notes: &mut Notes) -> Result<Sky> {
    if inputs.optional(&ALTITUDE)?.is_some_and(|altitude| (altitude.to(KM) - 500.0).abs() > 50.0) {
        notes.warn("hubble-1986 is the environment at 500 km, whatever the altitude");
    }
    notes.assume("In hubble-1986 every particle strikes head-on, at one speed.");
    Ok(Sky::Hubble(threat))
}

pub fn meteoroids(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    let threat = Threat::Meteoroids;
    let formula = inputs.get(&METEOROIDS)?;
    let mut usual_density = None;
    let (spectrum, place) = match &formula {
        Formula::BuiltIn(MeteoroidName::None) => return Ok(Vec::new()),
        Formula::BuiltIn(MeteoroidName::Mem) => return mem(inputs, notes),
        Formula::BuiltIn(MeteoroidName::Grun) => (Ok(Spectrum::Grun(1.0)), Ok(Place::FreeSpace)),
        Formula::BuiltIn(MeteoroidName::CourPalais1969) => {
            usual_density = Some(0.5 * GRAM_PER_CC);
            (Ok(Spectrum::CourPalais), Ok(Place::FreeSpace))
        }
        Formula::BuiltIn(MeteoroidName::Hubble1986) => {
            usual_density = Some(0.5 * GRAM_PER_CC);
            (Ok(Spectrum::HubbleMeteoroids), Ok(Place::Orbit))
        }
        Formula::BuiltIn(MeteoroidName::Table) => {
            (table(inputs, &METEOROID_FILE, &METEOROID_TARGET, threat, notes), inputs.get(&PLACE))
        }
        Formula::BuiltIn(MeteoroidName::Master) => {
            (master(inputs, &METEOROID_FILE, threat, notes), Ok(Place::Orbit))
        }
        Formula::Script(function) => (Ok(Spectrum::Script(function.clone())), inputs.get(&PLACE)),
    };
    let sky = match formula {
        Formula::BuiltIn(MeteoroidName::Hubble1986) => hubble_sky(inputs, threat, notes),
        _ => (inputs.get(&ALTITUDE), place).all().map(|(altitude, place)| {
            let earth = Earth::seen_from(altitude);
            let scale = if place == Place::Orbit { 1.0 / earth.plate_factor() } else { 1.0 };
            Sky::Isotropic { earth, scale }
        }),
    };
    let (spectrum, sky, density) = (spectrum, sky, inputs.optional(&METEOROID_DENSITY)).all()?;
    if matches!(spectrum, Spectrum::Imported(..) | Spectrum::Script(_)) {
        notes.assume("The meteoroid flux is steady, and has the speeds and directions of grun.");
    }
    let bands = density.or(usual_density).map_or_else(|| Band::stepped(&spectrum), Band::uniform);
    Ok(vec![Population { threat, spectrum, bands, sky }])
}

fn table(
    inputs: &Inputs,
    file: &Param<InputFile>,
    target: &Param<Target>,
    threat: Threat,
    notes: &mut Notes,
) -> Result<Spectrum> {
    let (table, mapping, target) =
        (inputs.table(file), inputs.mapping(file), inputs.get(target)).all()?;
    let curve = inputs.cached(table.fingerprint(), || import::from_table(&table, &mapping))?;
    let (factor, counted_on) = match target {
        Target::Plate => (1.0, "the surface of a tumbling plate"),
        Target::Sphere => (0.25, "the cross-section of a sphere"),
    };
    notes.assume(format!("The table of {} is a flux on {counted_on}.", threat.name()));
    Ok(Spectrum::Imported(curve, factor))
}

fn master(
    inputs: &Inputs,
    file: &Param<InputFile>,
    threat: Threat,
    notes: &mut Notes,
) -> Result<Spectrum> {
    let (file, altitude, inclination) =
        (inputs.get(file), inputs.get(&ALTITUDE), inputs.optional(&INCLINATION)).all()?;
    let key = format!("{} {}", file.sha256(), threat.name());
    let master = inputs.cached(&key, || Master::read(&file, threat))?;
    if let Some((height, tilt)) = master.orbit {
        let is_tilted = inclination.is_some_and(|own| (own - tilt).abs() > 5.0 * DEGREE);
        if (height - altitude).abs() > (50.0 * KM).max(altitude * 0.02) || is_tilted {
            let height = height.to(KM);
            notes.hold(format!("the MASTER flux is for another orbit: {height:.0} km, {tilt}"));
        }
    }
    if let Some(largest) = master.largest {
        let largest = largest.quantity().show("cm");
        notes.assume(format!("The MASTER run leaves out objects above {largest}."));
    }
    Ok(Spectrum::Imported(master.curve.clone(), 0.25))
}

fn mem(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    let limiting_mass = inputs.get(&LIMITING_MASS)?;
    let population = |file: Result<InputFile>, density: Result<Density>| {
        let cube = file.and_then(|file| inputs.cached(file.sha256(), || Cube::read(&file)));
        let (cube, density) = (cube, density).all()?;
        let spectrum = Spectrum::Grun(cube.plate_flux / grun_flux(limiting_mass));
        let (threat, bands) = (Threat::Meteoroids, Band::uniform(density));
        Ok(Population { threat, spectrum, bands, sky: Sky::Cube(cube) })
    };
    let density = inputs.optional(&METEOROID_DENSITY)?.ok_or_else(|| {
        let help = "a MEM cube does not state it: give the mean of the run's density file";
        inputs.missing(&METEOROID_DENSITY).help(help).into()
    });
    let first = population(inputs.get(&METEOROID_FILE), density);
    let twin = inputs.optional(&TWIN_FILE).transpose();
    let twin = twin.map(|file| population(file, inputs.get(&TWIN_DENSITY))).transpose();
    let (first, twin) = (first, twin).all()?;
    if twin.is_none() && !inputs.get(&COMPLETE)? {
        notes.hold("one of MEM's two populations is missing: add meteoroids.twin.file");
    }
    notes.assume(format!(
        "The MEM cube counts masses above {:e} g, and other masses follow Grün's flux.",
        (limiting_mass.to(GRAM) * 1e12).round() / 1e12
    ));
    notes.assume("Meteoroid directions are a smooth sky that gives the fluxes on the MEM cube.");
    Ok([first].into_iter().chain(twin).collect())
}
