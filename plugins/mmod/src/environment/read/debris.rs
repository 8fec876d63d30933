//! Reads `[debris]`.

use standoff_core::formula::Formula;
use standoff_core::units::{CM, DEGREE, KM, Length, Measure, Probability, SolarFlux, YEAR};
use standoff_core::{All, Inputs, Result};

use super::{by_size, cell_table, fit, ordem, stenvi};
use crate::codes::environment as codes;
use crate::environment::keys::*;
use crate::environment::nasa91::{Growth, Sizes};
use crate::environment::{
    Notes, Population, ScriptedFlux, SizeClass, Sky, Spectrum, Threat, Worse, ejecta,
};
use crate::mission::{self, BODY, Body, DURATION, INCLINATION};

const THREAT: Threat = Threat::Debris;

/// The smallest objects that are tracked in low orbit.
const TRACKED: Length = CM.times(10.0);

pub fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    use DebrisName::{
        Cells, Hubble1986, Master, Nasa91, None, Ordem, SecondaryEjecta, Stenvi, Table,
    };
    let formula = inputs.get(&DEBRIS)?;
    if matches!(formula, Formula::BuiltIn(Nasa91 | Hubble1986 | Master | Ordem | Stenvi)) {
        fit::require_earth(inputs, &DEBRIS, "`secondary-ejecta`, `cells` or `none`")?;
    }
    let with_borrowed_sky =
        |spectrum, notes: &mut Notes| one(inputs, spectrum, borrowed_sky(inputs, notes), notes);
    let mut populations = match &formula {
        Formula::BuiltIn(None) => return try_with_ejecta(inputs, &[], notes).map(|()| Vec::new()),
        Formula::BuiltIn(SecondaryEjecta) => return secondary_ejecta(inputs, notes),
        Formula::BuiltIn(Nasa91) => one(
            inputs,
            nasa91_sizes(inputs, notes),
            inputs.get(&INCLINATION).map(Sky::Horizontal),
            notes,
        ),
        Formula::BuiltIn(Hubble1986) => {
            one(inputs, hubble_sizes(inputs, notes), fit::hubble_sky(inputs, THREAT, notes), notes)
        }
        Formula::BuiltIn(Table) => with_borrowed_sky(by_size::table(inputs, THREAT, notes), notes),
        Formula::BuiltIn(Master) => {
            with_borrowed_sky(by_size::master(inputs, THREAT, notes), notes)
        }
        Formula::Script(function) => {
            with_borrowed_sky(Ok(Spectrum::Script(ScriptedFlux::new(function))), notes)
        }
        Formula::BuiltIn(Ordem) => ordem::read(inputs, |notes| borrowed_sky(inputs, notes), notes),
        Formula::BuiltIn(Stenvi) => stenvi::read(inputs, THREAT, notes),
        Formula::BuiltIn(Cells) => cell_table::read(inputs, THREAT, notes),
    }?;
    try_with_ejecta(inputs, &populations, notes)?;
    if let Some(avoided) = inputs.optional(&AVOIDED)? {
        let size = avoided.quantity().show("cm");
        notes.assume(format!("Every object above {size} is tracked and avoided."));
        let is_low = inputs.get(&BODY)? == Body::Earth
            && mission::optional_altitude(inputs)?.is_none_or(|own| own <= mission::LOW_ORBIT);
        if avoided < TRACKED * (1.0 - 1e-9) || !is_low {
            let doubt = codes::UNTRACKED
                .warning(format!("objects of {size} may not be tracked in this orbit"));
            notes.bound(doubt, (THREAT, Worse::Populations(populations.clone())));
        }
        for Population { spectrum, size_classes, .. } in &mut populations {
            for class in size_classes {
                // The last flux of a table that ends below that size may all be of smaller objects.
                if spectrum.at(avoided, class)?.too_large > 0.0 {
                    notes.assume(format!(
                        "The flux ends below {size}, so avoidance takes nothing off it."
                    ));
                } else {
                    class.to = Some(avoided);
                }
            }
        }
    }
    Ok(populations)
}

/// One population, of the study's density.
fn one(
    inputs: &Inputs,
    spectrum: Result<Spectrum>,
    sky: Result<Sky>,
    notes: &mut Notes,
) -> Result<Vec<Population>> {
    let (spectrum, sky, density) = (spectrum, sky, inputs.get(&DEBRIS_DENSITY)).all()?;
    notes.assume(format!("All debris has a density of {}.", density.quantity().show("g/cm^3")));
    Ok(vec![Population::new(THREAT, spectrum, SizeClass::uniform(density), sky)])
}

fn ejecta_population(inputs: &Inputs) -> Result<Population> {
    let density = if inputs.is_given(&DEBRIS_DENSITY) {
        inputs.get(&DEBRIS_DENSITY)?
    } else {
        ejecta::DENSITY
    };
    Ok(Population::new(
        THREAT,
        Spectrum::SecondaryEjecta,
        SizeClass::uniform(density),
        Sky::Cells(ejecta::SKY.clone()),
    ))
}

/// On the Moon's surface, doubts `populations` for leaving out the secondary ejecta.
fn try_with_ejecta(inputs: &Inputs, populations: &[Population], notes: &mut Notes) -> Result<()> {
    if mission::is_on_surface(inputs)? {
        let doubt = codes::NO_EJECTA.warning("the soil that meteoroids throw up is left out");
        let both = [populations, &[ejecta_population(inputs)?]].concat();
        notes.bound(doubt, (THREAT, Worse::Populations(both)));
    }
    Ok(())
}

fn secondary_ejecta(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    if !mission::is_on_surface(inputs)? {
        let problem = inputs.problem(&DEBRIS, "this flux is that on the Moon's surface");
        return Err(problem
            .help("set mission.body = \"moon\" and mission.surface = true, or use `none`")
            .into());
    }
    let population = ejecta_population(inputs)?;
    notes.assume(format!(
        "Secondary ejecta, of {}, come evenly from above the ground at 0.1, 0.25 and 1 km/s. Their flux is second-hand.",
        population.size_classes[0].density.quantity().show("g/cm^3")
    ));
    Ok(vec![population])
}

fn nasa91_sizes(inputs: &Inputs, notes: &mut Notes) -> Result<Spectrum> {
    let (altitude, inclination, sun, start, duration, growth) = (
        mission::altitude(inputs),
        inputs.get(&INCLINATION),
        solar_fluxes(inputs),
        mission::start_year(inputs),
        inputs.get(&DURATION),
        growth(inputs),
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
    let sizes = |inclination, growth| {
        Spectrum::Nasa91(Sizes::new(altitude, inclination, &sun, start, growth))
    };
    if inclination < 28.5 * DEGREE || inclination > 120.0 * DEGREE {
        // The inclination at which NASA TM-4527 has the most debris.
        let worst = sizes(100.0 * DEGREE, growth);
        let text = "nasa-91 covers inclinations of 28.5 to 120 deg: the nearest flux is used";
        notes.bound(codes::INCLINATION.warning(text), (THREAT, Worse::Spectrum(worst)));
    }
    let at_least = |own: f64, baseline: f64| if own < baseline - 1e-12 { baseline } else { own };
    let faster = Growth {
        mass: at_least(growth.mass, Growth::BASELINE.mass),
        fragments: [0, 1].map(|at| at_least(growth.fragments[at], Growth::BASELINE.fragments[at])),
    };
    if faster != growth {
        let doubt =
            codes::SLOW_GROWTH.warning("debris is taken to grow more slowly than in nasa-91");
        notes.bound(doubt, (THREAT, Worse::Spectrum(sizes(inclination, faster))));
    }
    Ok(sizes(inclination, growth))
}

fn growth(inputs: &Inputs) -> Result<Growth> {
    let rate = |key| inputs.get(key).map(Probability::si);
    let (mass, early, late) =
        (rate(&MASS_GROWTH), rate(&FRAGMENT_GROWTH[0]), rate(&FRAGMENT_GROWTH[1])).all()?;
    Ok(Growth { mass, fragments: [early, late] })
}

/// One for each year of the mission, or one for them all.
fn solar_fluxes(inputs: &Inputs) -> Result<Vec<SolarFlux>> {
    if !inputs.is_given(&SOLAR_FLUXES) {
        return Ok(vec![inputs.get(&SOLAR_FLUX)?]);
    }
    if inputs.is_given(&SOLAR_FLUX) {
        return Err(inputs
            .problem(&SOLAR_FLUXES, "the study gives `solar_flux` too")
            .help("keep one of the two")
            .into());
    }
    let (fluxes, duration) = (inputs.get(&SOLAR_FLUXES), inputs.get(&DURATION)).all()?;
    let years = (duration.to(YEAR) - 0.01).ceil().max(1.0);
    if (fluxes.len() as f64) < years {
        let problem = inputs.problem(
            &SOLAR_FLUXES,
            format!("it has {} of the mission's {years} years", fluxes.len()),
        );
        return Err(problem.help("give one for each; a low flux gives more debris").into());
    }
    Ok(fluxes)
}

fn hubble_sizes(inputs: &Inputs, notes: &mut Notes) -> Result<Spectrum> {
    if inputs.is_given(&mission::START) && mission::start_year(inputs)? >= 2011.0 {
        notes.raise(codes::OUT_OF_DATE.warning("hubble-1986 is out of date after 2010"));
    }
    Ok(Spectrum::HubbleDebris)
}

fn borrowed_sky(inputs: &Inputs, notes: &mut Notes) -> Result<Sky> {
    let (altitude, inclination, body) =
        (mission::altitude(inputs), inputs.get(&INCLINATION), inputs.get(&BODY)).all()?;
    notes.assume("The debris flux is steady, and has the speeds and directions of nasa-91.");
    if altitude > mission::LOW_ORBIT || body != Body::Earth {
        notes.raise(
            codes::OTHER_ORBIT
                .warning("debris speeds and directions are those of a low orbit of the Earth"),
        );
    }
    Ok(Sky::Horizontal(inclination))
}
