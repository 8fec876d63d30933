//! Reads and joins the STENVI files of MASTER.

use standoff_core::files::InputFile;
use standoff_core::units::{Density, GRAM_PER_CC, Measure};
use standoff_core::{Inputs, Result, collect_all};

use super::by_cell::{Convention, doubt_if_incomplete, note_totals_and_cutoff, population};
use super::files::{check_joints, files};
use super::fit;
use crate::codes::environment as codes;
use crate::environment::import::stenvi::{self, Stenvi};
use crate::environment::{Notes, Population, SizeClass, Sky, Threat, Worse};

pub fn read(inputs: &Inputs, threat: Threat, notes: &mut Notes) -> Result<Vec<Population>> {
    let files = files(inputs, threat)?;
    let read = |file: &InputFile| inputs.cached(file.sha256(), || Stenvi::read(file));
    let mut runs: Vec<_> = collect_all(files.iter().map(read))?.into_iter().zip(&files).collect();
    runs.sort_by(|a, b| a.0.diameters[0].si().total_cmp(&b.0.diameters[0].si()));
    check_joints(
        inputs,
        threat,
        &runs.iter().map(|(run, file)| (file.name(), run.diameters)).collect::<Vec<_>>(),
    )?;
    let most_azimuths = runs.iter().map(|(run, _)| run.azimuth_count()).max().unwrap_or(0);
    let mut bins: Vec<[Density; 2]> = Vec::new();
    for (own, file) in &runs {
        fit::check_orbit(inputs, "STENVI", own.run.orbit, notes)?;
        if 2 * own.azimuth_count() < most_azimuths {
            let why = "it has flux from under half of the azimuths of another run".to_owned();
            doubt_if_incomplete(file, Some(&why), notes);
        }
        doubt_if_incomplete(file, own.incomplete_because.as_ref(), notes);
        if let Some(years @ [from, to]) = own.run.years {
            // A run for one instant stands for the year about it.
            let span = [from.min(years[0].midpoint(to) - 0.5), to.max(years[0].midpoint(to) + 0.5)];
            fit::check_coverage(
                threat,
                fit::covered_share(inputs, &[span])?,
                &format!("{from:.1} to {to:.1}"),
                notes,
            );
        }
        let new: Vec<_> = own.densities.iter().filter(|bin| !bins.contains(bin)).collect();
        bins.extend(new);
    }
    let key: String = files.iter().map(InputFile::sha256).collect();
    let flux = inputs.cached(&key, || {
        stenvi::join(&runs.iter().map(|(run, _)| &**run).collect::<Vec<_>>(), &bins)
    })?;
    let convention = Convention { program: "STENVI", positive_to: "starboard" };
    let mut own = population(inputs, threat, &flux, convention, notes)?;
    stenvi_densities(inputs, &mut own, &bins, notes)?;
    if !inputs.is_given(&threat.import_keys().mirror) {
        let doubt = codes::MIRRORED.warning("a STENVI file may count its azimuths to port");
        notes.bound(doubt, (threat, Worse::Sky(Sky::Cells(flux.sky.mirrored().into()))));
    }
    let populations = vec![own];
    note_totals_and_cutoff(inputs, threat, &populations, notes)?;
    Ok(populations)
}

/// Gives `population` the study's density, if its `bins` are one that is too wide to tell any; or else
/// doubts the middles of wide ones.
fn stenvi_densities(
    inputs: &Inputs,
    population: &mut Population,
    bins: &[[Density; 2]],
    notes: &mut Notes,
) -> Result<()> {
    let threat = population.threat;
    let key = threat.density_key();
    match bins {
        [[low, high]] if *high > *low * 2.0 => {
            if !inputs.is_given(&key) {
                let [low, high] = [low, high].map(|edge| edge.to(GRAM_PER_CC));
                let help = format!(
                    "the file has one bin of density, from {low} to {high} g/cm^3: give the particles' own"
                );
                return Err(inputs.missing(&key).help(help).into());
            }
            let density = inputs.get(&key)?;
            population.size_classes = SizeClass::uniform(density);
            notes.assume(format!(
                "The {} have a density of {}.",
                threat.name(),
                density.quantity().show("g/cm^3")
            ));
            if density < *high {
                let doubt = codes::MIXED_DENSITIES.warning("the file has one wide bin of density");
                notes.bound(doubt, (threat, Worse::Density(*high)));
            }
        }
        _ if bins.iter().any(|[low, high]| *high > *low * 1.1) => {
            let mut heaviest = population.clone();
            heaviest
                .size_classes
                .iter_mut()
                .zip(bins)
                .for_each(|(class, [_, high])| class.density = *high);
            let doubt =
                codes::MIXED_DENSITIES.warning("each bin of density is taken at its middle");
            notes.bound(doubt, (threat, Worse::Populations(vec![heaviest])));
        }
        _ => {}
    }
    Ok(())
}
