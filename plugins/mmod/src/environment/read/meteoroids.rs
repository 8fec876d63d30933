//! Reads `[meteoroids]`.

use standoff_core::formula::Formula;
use standoff_core::units::{Density, GRAM_PER_CC, Measure, YEAR};
use standoff_core::{All, Inputs, Result};

use super::{by_size, cell_table, fit, mem, stenvi};
use crate::codes::environment as codes;
use crate::environment::keys::*;
use crate::environment::meteoroids::{Planet, Speeds};
use crate::environment::{
    Notes, Population, ScriptedFlux, SizeClass, Sky, Spectrum, Threat, Worse,
};
use crate::mission::{self, BODY, Body};

const THREAT: Threat = Threat::Meteoroids;

/// The density of the meteoroids in MASTER, which is that of Grün's model.
const MASTER_METEOROID_DENSITY: Density = GRAM_PER_CC.times(2.5);

/// The year of MEM 3, before which a mission could know no better than the speeds of `grun`.
const MEM_3: f64 = 2019.0;

pub fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    use MeteoroidName::{Cells, CourPalais1969, Grun, Hubble1986, Master, Mem, Stenvi, Table};
    let formula = inputs.get(&METEOROIDS)?;
    if matches!(formula, Formula::BuiltIn(Hubble1986 | Master | Stenvi)) {
        fit::require_earth(inputs, &METEOROIDS, "`grun`, `mem` or `cells`")?;
    }
    let (spectrum, place) = match &formula {
        Formula::BuiltIn(MeteoroidName::None) => return Ok(Vec::new()),
        Formula::BuiltIn(Mem) => return mem::read(inputs, notes),
        Formula::BuiltIn(Stenvi) => return stenvi::read(inputs, THREAT, notes),
        Formula::BuiltIn(Cells) => return cell_table::read(inputs, THREAT, notes),
        Formula::BuiltIn(Grun) => (Ok(Spectrum::Grun(1.0)), Ok(Place::FreeSpace)),
        Formula::BuiltIn(CourPalais1969) => (Ok(Spectrum::CourPalais), Ok(Place::FreeSpace)),
        Formula::BuiltIn(Hubble1986) => (Ok(Spectrum::HubbleMeteoroids), Ok(Place::Orbit)),
        Formula::BuiltIn(Table) => (by_size::table(inputs, THREAT, notes), inputs.get(&PLACE)),
        Formula::BuiltIn(Master) => (by_size::master(inputs, THREAT, notes), Ok(Place::Orbit)),
        Formula::Script(function) => {
            (Ok(Spectrum::Script(ScriptedFlux::new(function))), inputs.get(&PLACE))
        }
    };
    let sky = match formula {
        Formula::BuiltIn(Hubble1986) => fit::hubble_sky(inputs, THREAT, notes),
        _ => place.and_then(|place| even_sky(inputs, place, notes)),
    };
    let usual_density = matches!(formula, Formula::BuiltIn(CourPalais1969 | Hubble1986))
        .then_some(0.5 * GRAM_PER_CC);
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
        notes.bound(doubt, (THREAT, Worse::Density(MASTER_METEOROID_DENSITY)));
    }
    let size_classes =
        density.map_or_else(|| SizeClass::stepped(spectrum.is_by_mass()), SizeClass::uniform);
    Ok(vec![Population::new(THREAT, spectrum, size_classes, sky)])
}

/// Meteoroids from all round the planet, of a flux that holds in `place`.
fn even_sky(inputs: &Inputs, place: Place, notes: &mut Notes) -> Result<Sky> {
    let (body, altitude) = (inputs.get(&BODY), mission::altitude(inputs)).all()?;
    let planet = Planet::seen_from(body, altitude);
    let scale = if place == Place::Orbit { 1.0 / planet.plate_factor() } else { 1.0 };
    let at_speeds = |speeds| Sky::Isotropic { planet, speeds, scale };
    if body == Body::Moon {
        notes.assume(
            "At the Moon, meteoroids come evenly from all the open sky, with the speeds of MEM 3.",
        );
        return Ok(at_speeds(Speeds::Mem(body)));
    }
    let text = "the meteoroids of grun are slower than those of MEM 3";
    let years = inputs.get(&mission::DURATION)?.to(YEAR);
    if inputs.is_given(&mission::START)
        && mission::start_year(inputs).is_ok_and(|start| start + years < MEM_3)
    {
        notes.assume(format!("As was usual at the mission's date, {text}."));
    } else {
        notes.bound(
            codes::SLOW_METEOROIDS.warning(text),
            (THREAT, Worse::Sky(at_speeds(Speeds::Mem(body)))),
        );
    }
    Ok(at_speeds(Speeds::Tm4527))
}
