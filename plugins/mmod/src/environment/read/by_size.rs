//! Reads the imported fluxes that are by size alone: a table, and MASTER's spectra.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::units::Measure;
use standoff_core::{All, Inputs, Result, collect_all};

use super::files::{check_joints, files, refuse_files};
use super::fit;
use crate::codes::environment as codes;
use crate::environment::import::{self, Curve, Master};
use crate::environment::keys::{Import, Target};
use crate::environment::{Notes, PLATE_PER_SPHERE, Spectrum, Threat, Worse};

pub fn table(inputs: &Inputs, threat: Threat, notes: &mut Notes) -> Result<Spectrum> {
    let Import { file, target, .. } = threat.import_keys();
    refuse_files(inputs, threat)?;
    let (table, mapping, target) =
        (inputs.table(file), inputs.mapping(file), inputs.get(target)).all()?;
    let curve = inputs.cached(table.fingerprint(), || import::from_table(&table, &mapping))?;
    let (factor, counted_on) = match target {
        Target::Plate => (1.0, "the surface of a tumbling plate"),
        Target::Sphere => (PLATE_PER_SPHERE, "the cross-section of a sphere"),
    };
    let more_flux = table.unread_columns().filter(|column| import::may_be_flux(*column));
    more_flux.for_each(|column| notes.raise(column.doubt("may be more flux")));
    notes.assume(format!("The table of {} is a flux on {counted_on}.", threat.name()));
    Ok(Spectrum::Imported(curve, factor))
}

pub fn master(inputs: &Inputs, threat: Threat, notes: &mut Notes) -> Result<Spectrum> {
    let files = files(inputs, threat)?;
    let read = |file: &InputFile| {
        inputs
            .cached(&format!("{} {}", file.sha256(), threat.name()), || Master::read(file, threat))
    };
    let mut runs: Vec<_> = collect_all(files.iter().map(read))?.into_iter().zip(&files).collect();
    runs.sort_by(|a, b| a.0.smallest.si().total_cmp(&b.0.smallest.si()));
    let spans: Vec<_> =
        runs.iter().map(|(run, file)| (file.name(), [run.smallest, run.largest])).collect();
    check_joints(inputs, threat, &spans)?;
    for (master, _) in &runs {
        fit::check_orbit(inputs, "MASTER", master.run.orbit, notes)?;
        fit::check_epoch(inputs, master.run.years, notes)?;
    }
    let curve = match &runs[..] {
        [(only, _)] => only.curve.clone(),
        _ => Arc::new(Curve::joined(&runs.iter().map(|(run, _)| &*run.curve).collect::<Vec<_>>())),
    };
    let largest = runs[runs.len() - 1].0.largest;
    if let Some(whole) = curve.continued_above(largest) {
        let largest = largest.quantity().show("cm");
        let doubt = codes::CUT_SPECTRUM
            .warning(format!("the MASTER run leaves out {} above {largest}", threat.name()));
        notes.bound(
            doubt,
            (threat, Worse::Spectrum(Spectrum::Imported(whole.into(), PLATE_PER_SPHERE))),
        );
    }
    Ok(Spectrum::Imported(curve, PLATE_PER_SPHERE))
}
