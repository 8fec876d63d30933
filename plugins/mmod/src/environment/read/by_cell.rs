//! What the readers of every flux by cell share: its checks, and what the report says of it.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::text::significant;
use standoff_core::units::{MM, Measure, PER_SQUARE_METRE_YEAR};
use standoff_core::{Inputs, Result};

use super::fit;
use crate::codes::environment as codes;
use crate::environment::import::Directional;
use crate::environment::{CellSky, Notes, Population, Sky, Spectrum, Threat, Worse};

/// Where a flux is from, and how it counts azimuths.
#[derive(Clone, Copy)]
pub struct Convention {
    pub program: &'static str,
    pub positive_to: &'static str,
}

/// `sky`, or its mirror image if the study asks for that, once it has been checked and described.
pub fn checked_sky(
    inputs: &Inputs,
    threat: Threat,
    sky: &Arc<CellSky>,
    convention: Convention,
    notes: &mut Notes,
) -> Result<Sky> {
    let Convention { program, positive_to } = convention;
    let is_mirrored = inputs.get(&threat.import_keys().mirror)?;
    fit::check_directions(inputs, threat, sky, notes)?;
    notes.assume(format!(
        "The {program} flux gives where {} comes from, with azimuth positive to {positive_to}{}. It is counted normal to \
         the arrival, and nothing is added for focusing, shadow or the orbit's speed.",
        if threat == Threat::Debris { "debris" } else { "a meteoroid" },
        if is_mirrored { ", and is mirrored" } else { "" },
    ));
    Ok(Sky::Cells(if is_mirrored { sky.mirrored().into() } else { sky.clone() }))
}

pub fn doubt_if_incomplete(file: &InputFile, why: Option<&String>, notes: &mut Notes) {
    if let Some(why) = why {
        notes.raise(
            codes::FLUX_CUT.warning(format!("{} may be cut short: {why}", file.short_name())),
        );
    }
}

pub fn population(
    inputs: &Inputs,
    threat: Threat,
    flux: &Directional,
    convention: Convention,
    notes: &mut Notes,
) -> Result<Population> {
    let sky = checked_sky(inputs, threat, &flux.sky, convention, notes)?;
    Ok(Population::new(threat, Spectrum::ByCell(flux.spectra.clone()), flux.classes.clone(), sky))
}

/// Says how much flux `populations` have, and doubts those whose count ends short of the largest objects.
pub fn note_totals_and_cutoff(
    inputs: &Inputs,
    threat: Threat,
    populations: &[Population],
    notes: &mut Notes,
) -> Result<()> {
    let mut totals = Vec::new();
    let mut continued = populations.to_vec();
    let mut cut = None;
    let mut size = MM;
    for population in &mut continued {
        let (Spectrum::ByCell(spectra), Sky::Cells(sky)) = (&population.spectrum, &population.sky)
        else {
            continue;
        };
        size = if totals.is_empty() {
            MM.max(spectra.range()[0]).min(spectra.range()[1])
        } else {
            size
        };
        totals.push(significant(spectra.on_sphere(size).to(PER_SQUARE_METRE_YEAR), 4));
        let key = format!("{} {}", sky.key, spectra.fingerprint());
        if let Some((top, whole)) = &*inputs.cached(&key, || {
            Ok(spectra.continued_above().map(|(top, whole)| (top, Arc::new(whole))))
        })? {
            cut = Some(*top);
            population.spectrum = Spectrum::ByCell(Arc::clone(whole));
        }
    }
    if !totals.is_empty() {
        let size = size.quantity().show("mm");
        notes.assume(format!(
            "The cells of {} add up to {} per m^2 and year, from {size}.",
            threat.name(),
            totals.join(", ")
        ));
    }
    if let Some(top) = cut {
        let doubt = codes::CUT_SPECTRUM.warning(format!(
            "the flux has no {} above {}",
            threat.name(),
            top.quantity().show("cm")
        ));
        notes.bound(doubt, (threat, Worse::Populations(continued)));
    }
    Ok(())
}
