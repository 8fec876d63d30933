//! Reads `[debris]` and `[meteoroids]` into populations of particles, with their warnings.

use standoff_core::files::InputFile;
use standoff_core::formula::Formula;
use standoff_core::units::{DEGREE, Density, GRAM, GRAM_PER_CC, KM, Measure, YEAR};
use standoff_core::{All, Inputs, Param, Result};

use super::Notes;
use super::Worse;
use super::import::{self, Cube, Master, Orbit};
use super::keys::*;
use super::meteoroids::{Earth, grun_flux};
use super::population::SizeClass;
use super::{Population, ScriptedFlux, Sky, Spectrum, Threat, nasa91};
use crate::codes::risk as codes;
use crate::mission::{self, ALTITUDE, DURATION, INCLINATION};

/// The density of the meteoroids in MASTER, which is that of Grün's model.
const MASTER_METEOROID_DENSITY: Density = GRAM_PER_CC.times(2.5);

pub fn debris(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    let threat = Threat::Debris;
    let formula = inputs.get(&DEBRIS)?;
    let spectrum = match &formula {
        Formula::BuiltIn(DebrisName::None) => return Ok(Vec::new()),
        Formula::BuiltIn(DebrisName::Nasa91) => nasa91_sizes(inputs, notes),
        Formula::BuiltIn(DebrisName::Hubble1986) => hubble_sizes(inputs, notes),
        Formula::BuiltIn(DebrisName::Table) => {
            table(inputs, &DEBRIS_FILE, &DEBRIS_TARGET, threat, notes)
        }
        Formula::BuiltIn(DebrisName::Master) => master(inputs, &DEBRIS_FILE, threat, notes),
        Formula::Script(function) => Ok(Spectrum::Script(ScriptedFlux::new(function))),
    };
    let sky = match formula {
        Formula::BuiltIn(DebrisName::Hubble1986) => hubble_sky(inputs, threat, notes),
        Formula::BuiltIn(DebrisName::Nasa91) => inputs.get(&INCLINATION).map(Sky::Horizontal),
        _ => borrowed_debris_sky(inputs, notes),
    };
    let (spectrum, sky, density) = (spectrum, sky, inputs.get(&DEBRIS_DENSITY)).all()?;
    notes.assume(format!("All debris has a density of {}.", density.quantity().show("g/cm^3")));
    Ok(vec![Population { threat, spectrum, size_classes: SizeClass::uniform(density), sky }])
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
    if altitude > 1000.0 * KM {
        notes.raise(codes::OTHER_ORBIT.warning("nasa-91 does not hold above 1000 km"));
    }
    if start + duration.to(YEAR) > 2011.0 {
        notes.raise(codes::OUT_OF_DATE.warning("nasa-91 is out of date after 2010"));
    }
    if start < 1988.0 {
        notes.raise(codes::OUT_OF_DATE.warning("nasa-91 is extrapolated before 1988"));
    }
    if inclination < 28.5 * DEGREE || inclination > 120.0 * DEGREE {
        // The inclination at which NASA TM-4527 has the most debris.
        let worst = Spectrum::Nasa91(nasa91::Sizes::new(altitude, 100.0 * DEGREE, sun, start));
        let text = "nasa-91 covers inclinations of 28.5 to 120 deg: the nearest flux is used";
        notes.bound(codes::INCLINATION.warning(text), (Threat::Debris, Worse::Spectrum(worst)));
    }
    Ok(Spectrum::Nasa91(nasa91::Sizes::new(altitude, inclination, sun, start)))
}

fn hubble_sizes(inputs: &Inputs, notes: &mut Notes) -> Result<Spectrum> {
    if inputs.is_given(&mission::START) && mission::start_year(inputs)? >= 2011.0 {
        notes.raise(codes::OUT_OF_DATE.warning("hubble-1986 is out of date after 2010"));
    }
    Ok(Spectrum::HubbleDebris)
}

fn borrowed_debris_sky(inputs: &Inputs, notes: &mut Notes) -> Result<Sky> {
    let (altitude, inclination) = (inputs.get(&ALTITUDE), inputs.get(&INCLINATION)).all()?;
    notes.assume("The debris flux is steady, and has the speeds and directions of nasa-91.");
    if altitude > 2000.0 * KM {
        notes.raise(
            codes::OTHER_ORBIT.warning("debris speeds and directions are those of a low orbit"),
        );
    }
    Ok(Sky::Horizontal(inclination))
}

fn hubble_sky(inputs: &Inputs, threat: Threat, notes: &mut Notes) -> Result<Sky> {
    if inputs.optional(&ALTITUDE)?.is_some_and(|altitude| (altitude.to(KM) - 500.0).abs() > 50.0) {
        notes.raise(
            codes::OTHER_ORBIT
                .warning("hubble-1986 is the environment at 500 km, whatever the altitude"),
        );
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
        Formula::Script(function) => {
            (Ok(Spectrum::Script(ScriptedFlux::new(function))), inputs.get(&PLACE))
        }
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
    let density = density.or(usual_density);
    notes.assume(match density {
        Some(density) => {
            format!("All meteoroids have a density of {}.", density.quantity().show("g/cm^3"))
        }
        None => {
            "Meteoroids have a density of 2 g/cm^3 up to 1e-6 g, 1 up to 0.01 g, and 0.5 above."
                .to_owned()
        }
    });
    if density.is_none() && matches!(spectrum, Spectrum::Imported(..)) && !spectrum.is_by_mass() {
        let doubt = codes::DENSITY.warning("the imported meteoroids have no stated density");
        notes.bound(doubt, (threat, Worse::Density(MASTER_METEOROID_DENSITY)));
    }
    let size_classes = density.map_or_else(|| SizeClass::stepped(&spectrum), SizeClass::uniform);
    Ok(vec![Population { threat, spectrum, size_classes, sky }])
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
    let more_flux = table.unread_columns().filter(|column| import::may_be_flux(*column));
    more_flux.for_each(|column| notes.raise(column.doubt("may be more flux")));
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
    if let Some(Orbit { mean_altitude, swing, inclination: tilt }) = master.orbit {
        let is_tilted = inclination.is_some_and(|own| (own - tilt).abs() > 5.0 * DEGREE);
        let slack = (50.0 * KM).max(altitude * 0.02);
        if (mean_altitude - altitude).abs() > slack || swing > slack || is_tilted {
            let [low, high] =
                [mean_altitude - swing, mean_altitude + swing].map(|height| height.to(KM));
            let text =
                format!("the MASTER flux is for another orbit: {low:.0} by {high:.0} km, {tilt}");
            notes.raise(codes::OTHER_ORBIT.warning(text));
        }
    }
    if let Some(whole) = master.curve.continued_above(master.largest) {
        let largest = master.largest.quantity().show("cm");
        let doubt = codes::CUT_SPECTRUM
            .warning(format!("the MASTER run leaves out {} above {largest}", threat.name()));
        notes.bound(doubt, (threat, Worse::Spectrum(Spectrum::Imported(whole.into(), 0.25))));
    }
    Ok(Spectrum::Imported(master.curve.clone(), 0.25))
}

fn mem(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    let limiting_mass = inputs.get(&LIMITING_MASS)?;
    let population = |file: Result<InputFile>, density: Result<Density>| {
        let cube = file.and_then(|file| inputs.cached(file.sha256(), || Cube::read(&file)));
        let (cube, density) = (cube, density).all()?;
        let spectrum = Spectrum::Grun(cube.plate_flux / grun_flux(limiting_mass));
        let threat = Threat::Meteoroids;
        let size_classes = SizeClass::uniform(density);
        Ok(Population { threat, spectrum, size_classes, sky: Sky::Cube(cube) })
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
        let text = "one of MEM's two populations is missing: add meteoroids.twin.file";
        notes.raise(codes::THREAT_MISSING.warning(text));
    }
    if !inputs.is_given(&LIMITING_MASS) {
        notes.raise(codes::LIMITING_MASS.warning("the MEM cube does not state its limiting mass"));
    }
    notes.assume(format!(
        "The MEM cube counts masses above {:e} g, and other masses follow Grün's flux.",
        (limiting_mass.to(GRAM) * 1e12).round() / 1e12
    ));
    notes.assume("Meteoroid directions are a smooth sky that gives the fluxes on the MEM cube.");
    Ok([first].into_iter().chain(twin).collect())
}
