//! Reads the meteoroids of MEM 3: the folder of a run, or only its cubes.

use std::path::Path;

use standoff_core::files::{InputFile, InputFolder};
use standoff_core::text::significant;
use standoff_core::units::{Density, GRAM, KM, Measure, PER_SQUARE_METRE_YEAR};
use standoff_core::{All, Inputs, Problem, Result};

use super::by_cell::{Convention, checked_sky, doubt_if_incomplete};
use super::{files, fit};
use crate::codes::environment as codes;
use crate::codes::risk::THREAT_MISSING;
use crate::environment::import::mem::{self, Options};
use crate::environment::import::{Cube, Orbit};
use crate::environment::keys::*;
use crate::environment::meteoroids::{EARTH_RADIUS_KM, MOON_RADIUS_KM, grun_flux};
use crate::environment::{Notes, PLATE_PER_SPHERE, Population, SizeClass, Sky, Spectrum, Threat};
use crate::mission::{BODY, Body};

const THREAT: Threat = Threat::Meteoroids;

/// The cells and the cube of one run agree within this share of the flux on a sphere, on every face.
const SAME_RUN: f64 = 0.02;

/// The folder of each population, and the file of its densities.
const POPULATIONS: [(&str, &str); 2] =
    [("HiDensity", "hidensity.txt"), ("LoDensity", "lodensity.txt")];

pub fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    files::refuse_files(inputs, THREAT)?;
    let Some(InputFolder(folder)) = inputs.optional(&FOLDER)? else { return cubes(inputs, notes) };
    if inputs.is_given(&THREAT.import_keys().file) {
        return Err(inputs
            .problem(&FOLDER, "the study gives `file` too")
            .help("keep the folder alone")
            .into());
    }
    let options = Options::read(&in_folder(inputs, &folder.join("options.txt"))?)?;
    let mass = options.limiting_mass;
    if inputs.is_given(&LIMITING_MASS) && (inputs.get(&LIMITING_MASS)? / mass - 1.0).abs() > 0.01 {
        let problem = inputs
            .problem(&LIMITING_MASS, format!("the run's own is {}", mass.quantity().show("g")));
        return Err(problem.help("remove the key").into());
    }
    check_trajectory(inputs, &folder, &options, notes)?;
    let [heavy, light] = [0, 1].map(|number| population(inputs, &folder, number, &options, notes));
    let (heavy, light) = (heavy, light).all()?;
    Ok(vec![heavy, light])
}

/// A file that every run has.
fn in_folder(inputs: &Inputs, path: &Path) -> Result<InputFile> {
    let placed = |problem: Problem| {
        let help =
            "give the folder that MEM wrote, with `options.txt`, `HiDensity` and `LoDensity` in it";
        inputs.problem(&FOLDER, problem.message).help(help).into()
    };
    inputs.open(path).map_err(placed)
}

/// Doubts a run about another body, or at another distance from it.
fn check_trajectory(
    inputs: &Inputs,
    folder: &Path,
    options: &Options,
    notes: &mut Notes,
) -> Result<()> {
    let body = inputs.get(&BODY)?;
    if options.output_origin != Some(body) {
        notes.raise(
            codes::OTHER_ORBIT.warning(format!(
                "the MEM run's output is not centred on mission.body, the {body}"
            )),
        );
    }
    let radius = KM * if body == Body::Earth { EARTH_RADIUS_KM } else { MOON_RADIUS_KM };
    let trajectory =
        inputs.open(&folder.join("input.txt")).ok().filter(|_| options.input_origin == Some(body));
    let distances = trajectory.and_then(|file| mem::read_distances(&file));
    let orbit = distances
        .map(|distances| Orbit { altitudes: distances.map(|own| own - radius), inclination: None });
    fit::check_orbit(inputs, "MEM", orbit, notes)
}

/// Number `number` of [`POPULATIONS`].
fn population(
    inputs: &Inputs,
    run: &Path,
    number: usize,
    options: &Options,
    notes: &mut Notes,
) -> Result<Population> {
    let (name, densities) = POPULATIONS[number];
    let folder = run.join(name);
    // The two files hold the same flux in different cells.
    let file = in_folder(inputs, &folder.join("flux_avg.txt"))
        .or_else(|missing| inputs.open(&folder.join("igloo_avg.txt")).map_err(|_| missing))?;
    let flux = inputs.cached(&format!("{} {}", file.sha256(), options.resolution), || {
        mem::Population::read(&file, options)
    })?;
    doubt_if_incomplete(&file, flux.incomplete_because.as_ref(), notes);
    if let Ok(cube) = inputs.open(&folder.join("cube_avg.txt")) {
        compare(name, &flux, &*inputs.cached(cube.sha256(), || Cube::read(&cube))?, notes);
    }
    let classes = match inputs
        .open(&run.join(densities))
        .or_else(|_| inputs.open(&folder.join(densities)))
    {
        Ok(file) => mem::read_densities(&file)?,
        Err(_) => {
            let key = if number == 1 && inputs.is_given(&TWIN_DENSITY) {
                TWIN_DENSITY
            } else {
                METEOROID_DENSITY
            };
            let help = format!(
                "the run has no {densities}: give the density of its particles, and `twin.density` for the light ones"
            );
            let density = inputs.optional(&key)?.ok_or_else(|| inputs.missing(&key).help(help))?;
            notes.assume(format!(
                "MEM's {name} meteoroids have a density of {}.",
                density.quantity().show("g/cm^3")
            ));
            SizeClass::uniform(density)
        }
    };
    let sky = checked_sky(
        inputs,
        THREAT,
        &flux.sky,
        Convention { program: "MEM", positive_to: "port" },
        notes,
    )?;
    notes.assume(format!(
        "MEM's {name} cells add up to {} per m^2 and year, from {}. Other masses follow Grün's flux.",
        significant(flux.on_sphere.to(PER_SQUARE_METRE_YEAR), 4),
        options.limiting_mass.quantity().show("g"),
    ));
    let spectrum =
        Spectrum::Grun(flux.on_sphere * PLATE_PER_SPHERE / grun_flux(options.limiting_mass));
    Ok(Population { name, ..Population::new(THREAT, spectrum, classes, sky) })
}

/// Doubts the cells of the population called `name` if they do not give the total and the faces of its `cube`.
fn compare(name: &str, cells: &mem::Population, cube: &Cube, notes: &mut Notes) {
    let on_cube = |face: usize| {
        cube.plate_flux * cube.faces.iter().map(|faces| faces[face]).sum::<f64>() / cells.on_sphere
    };
    let faces = cells.sky.on_faces().into_iter().enumerate().map(|(face, own)| own - on_cube(face));
    let total = cube.on_sphere.map(|total| total / cells.on_sphere - 1.0);
    let apart = faces.chain(total).map(f64::abs).fold(0.0, f64::max);
    if apart > SAME_RUN {
        let text = format!(
            "MEM's {name} cells and cube differ by {:.0} % of the whole flux",
            100.0 * apart
        );
        notes.raise(codes::FILES_DISAGREE.warning(text));
    }
}

fn cubes(inputs: &Inputs, notes: &mut Notes) -> Result<Vec<Population>> {
    let limiting_mass = inputs.get(&LIMITING_MASS)?;
    let population = |file: Result<InputFile>, density: Result<Density>| {
        let cube = file.and_then(|file| inputs.cached(file.sha256(), || Cube::read(&file)));
        let (cube, density) = (cube, density).all()?;
        let spectrum = Spectrum::Grun(cube.plate_flux / grun_flux(limiting_mass));
        Ok(Population::new(THREAT, spectrum, SizeClass::uniform(density), Sky::Cube(cube)))
    };
    let density = inputs.optional(&METEOROID_DENSITY)?.ok_or_else(|| {
        let help = "a MEM cube does not state it: give the mean of the run's density file";
        inputs.missing(&METEOROID_DENSITY).help(help).into()
    });
    let first = population(inputs.get(&THREAT.import_keys().file), density);
    let twin = inputs.optional(&TWIN_FILE).transpose();
    let twin = twin.map(|file| population(file, inputs.get(&TWIN_DENSITY))).transpose();
    let (first, twin) = (first, twin).all()?;
    if twin.is_none() && !inputs.get(&COMPLETE)? {
        let text = "one of MEM's two populations is missing: add meteoroids.twin.file";
        notes.raise(THREAT_MISSING.warning(text));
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
