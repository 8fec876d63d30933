//! Reads the files of ORDEM, by cell and by size, for each year.

use standoff_core::files::InputFile;
use standoff_core::text::significant;
use standoff_core::units::{Density, GRAM_PER_CC, Measure};
use standoff_core::{All, Inputs, Problem, Result};

use super::by_cell::{Convention, doubt_if_incomplete, note_totals_and_cutoff, population};
use super::files::files;
use super::fit;
use super::years::{Dated, by_year};
use crate::codes::environment as codes;
use crate::environment::import::ordem::{self, BySize};
use crate::environment::import::{Directional, Run};
use crate::environment::keys::{DEBRIS, DEBRIS_DENSITY};
use crate::environment::{
    Notes, PLATE_PER_SPHERE, Population, SizeClass, Sky, Spectrum, Threat, Worse,
};

/// The density of ORDEM's heaviest class.
const STEEL: Density = GRAM_PER_CC.times(7.9);

/// The totals of two files of one run are within this ratio at the sizes that both have.
const SAME_RUN: f64 = 1.25;

/// Within this ratio, they differ only by rounding.
const ROUNDING: f64 = 1.01;

/// `borrowed_sky` gives the directions of a flux that is by size alone.
pub fn read(
    inputs: &Inputs,
    borrowed_sky: impl FnOnce(&mut Notes) -> Result<Sky>,
    notes: &mut Notes,
) -> Result<Vec<Population>> {
    let threat = Threat::Debris;
    let (by_size, by_cell): (Vec<_>, Vec<_>) =
        files(inputs, threat)?.into_iter().partition(ordem::is_by_size);
    if !by_cell.is_empty() && !by_size.is_empty() && by_cell.len() != by_size.len() {
        let message =
            format!("there are {} files by cell, but {} by size", by_cell.len(), by_size.len());
        return Err(inputs
            .problem(&DEBRIS, message)
            .help("give both files for every year, or only one kind")
            .into());
    }
    let mut years = Vec::new();
    if by_cell.is_empty() {
        let (sky, density) = (borrowed_sky(notes), inputs.get(&DEBRIS_DENSITY)).all()?;
        for file in &by_size {
            let sizes = inputs.cached(file.sha256(), || BySize::read(file))?;
            doubt_if_incomplete(file, sizes.incomplete_because.as_ref(), notes);
            let spectrum = Spectrum::Imported(sizes.curve.clone(), PLATE_PER_SPHERE);
            let population =
                Population::new(threat, spectrum, SizeClass::uniform(density), sky.clone());
            years.push(Dated { population, run: ordem_run(inputs, file, sizes.run, notes)? });
        }
        notes.assume(format!("All debris has a density of {}.", density.quantity().show("g/cm^3")));
        let doubt = codes::MIXED_DENSITIES
            .warning("ORDEM's flux by size mixes five densities, up to that of steel");
        notes.bound(doubt, (threat, Worse::Density(STEEL.max(density))));
    }
    let mut apart = 1.0;
    for (at, file) in by_cell.iter().enumerate() {
        let (year, own) = ordem_year(inputs, file, by_size.get(at), notes)?;
        years.push(year);
        apart = own.max(apart);
    }
    if apart > ROUNDING {
        let doubt =
            codes::TOTALS_DIFFER.warning("ORDEM's files by cell and by size give other totals");
        notes.bound(doubt, (threat, Worse::Flux(apart)));
    }
    let populations = by_year(inputs, threat, years, notes)?;
    note_totals_and_cutoff(inputs, threat, &populations, notes)?;
    Ok(populations)
}

/// The flux of one file by cell, with the total of its file `by_size` if there is one; and the greatest ratio
/// between the totals of the two.
fn ordem_year(
    inputs: &Inputs,
    file: &InputFile,
    by_size: Option<&InputFile>,
    notes: &mut Notes,
) -> Result<(Dated, f64)> {
    let read = || {
        let cells = ordem::read_cells(file)?;
        let Some(sizes) = by_size.map(BySize::read).transpose()? else { return Ok((cells, 1.0)) };
        if let (Some(size_file), Some([own, _]), Some([other, _])) =
            (by_size, cells.run.years, sizes.run.years)
            && own != other
        {
            let message =
                format!("{} is for {own}, but {} is for {other}", file.name(), size_file.name());
            return Err(Problem::new(message)
                .help("list the files of each kind in the order of their years")
                .into());
        }
        let run = Run {
            orbit: cells.run.orbit.or(sizes.run.orbit),
            years: cells.run.years.or(sizes.run.years),
        };
        let (spectra, apart) = sizes.give_total_to(&cells.spectra);
        Ok((
            Directional {
                spectra: spectra.into(),
                incomplete_because: cells.incomplete_because.clone().or(sizes.incomplete_because),
                run,
                ..cells
            },
            apart,
        ))
    };
    let key = format!("{} {}", file.sha256(), by_size.map_or("", InputFile::sha256));
    let (flux, apart) = &*inputs.cached(&key, read)?;
    doubt_if_incomplete(file, flux.incomplete_because.as_ref(), notes);
    if *apart > SAME_RUN {
        let text = format!(
            "ORDEM's files by cell and by size differ by up to {} times",
            significant(*apart, 3)
        );
        notes.raise(codes::FILES_DISAGREE.warning(text));
    }
    if let Some(file) = by_size
        && let Some(orbit) = inputs.cached(file.sha256(), || BySize::read(file))?.run.orbit
    {
        fit::check_orbit(inputs, "ORDEM", Some(orbit), notes)?;
    }
    notes.assume(match by_size {
        Some(_) => "The total at each size is that of SIZEFLUX_SC.OUT, and the cells give its shares.",
        None => "ORDEM's cells have two sizes a decade. Add its SIZEFLUX_SC.OUT to debris.files for those between.",
    });
    let population = population(
        inputs,
        Threat::Debris,
        flux,
        Convention { program: "ORDEM", positive_to: "starboard" },
        notes,
    )?;
    Ok((Dated { population, run: ordem_run(inputs, file, flux.run, notes)? }, *apart))
}

/// The run of `file`, by what it has `stated` or else by the `ORDEM.IN` beside it, once its orbit is checked.
fn ordem_run(inputs: &Inputs, file: &InputFile, stated: Run, notes: &mut Notes) -> Result<Run> {
    let is_whole = stated.orbit.is_some() && stated.years.is_some();
    let settings =
        (!is_whole).then(|| inputs.open(&file.path().with_file_name("ORDEM.IN")).ok()).flatten();
    let asked = settings.map(|file| ordem::read_settings(&file)).unwrap_or_default();
    let run = Run { orbit: stated.orbit.or(asked.orbit), years: stated.years.or(asked.years) };
    fit::check_orbit(inputs, "ORDEM", run.orbit, notes)?;
    Ok(run)
}
