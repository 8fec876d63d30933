//! Reads the study's own tables of cells.

use standoff_core::table::Table;
use standoff_core::units::MICRON;
use standoff_core::{All, Inputs, Result};

use super::by_cell::{Convention, doubt_if_incomplete, note_totals_and_cutoff, population};
use super::files::files;
use super::years::{Dated, by_year};
use crate::codes::environment::SMALL_SIZES;
use crate::environment::import::{self, cell_table};
use crate::environment::{Notes, Population, Threat};

pub fn read(inputs: &Inputs, threat: Threat, notes: &mut Notes) -> Result<Vec<Population>> {
    let convention = Convention { program: "tabulated", positive_to: "port" };
    let keys = threat.import_keys();
    if inputs.is_given(&keys.target) {
        let problem =
            inputs.problem(&keys.target, "the flux of a cell is always normal to its arrival");
        return Err(problem
            .help("remove the key; a flux on a tumbling plate needs multiplying by 4")
            .into());
    }
    let (files, mapping) = (files(inputs, threat), inputs.mapping(&keys.file)).all()?;
    let mut years = Vec::new();
    let mut counts = Vec::new();
    for file in &files {
        let read = || {
            let table = Table::read(file, mapping.clone())?;
            let flux = cell_table::read(&table)?;
            let more_flux = table.unread_columns().filter(|column| import::may_be_flux(*column));
            let doubts: Vec<_> = more_flux.map(|column| column.doubt("may be more flux")).collect();
            Ok((flux, [table.doubts(), &doubts].concat()))
        };
        let (flux, doubts) = &*inputs.cached(&mapping.fingerprint(file), read)?;
        doubts.iter().for_each(|doubt| notes.raise(doubt.clone()));
        doubt_if_incomplete(file, flux.incomplete_because.as_ref(), notes);
        if flux.spectra.range()[0] < 0.99 * MICRON {
            notes.raise(
                SMALL_SIZES
                    .warning(format!("the diameters of {} begin below 1 um", file.short_name())),
            );
        }
        counts.push(flux.sky.cells.len());
        years.push(Dated {
            population: population(inputs, threat, flux, convention, notes)?,
            run: flux.run,
        });
    }
    let most = counts.iter().copied().max().unwrap_or(0);
    for (file, count) in files.iter().zip(counts).filter(|(_, count)| *count < most) {
        doubt_if_incomplete(
            file,
            Some(&format!("it has flux in {count} cells, and another year in {most}")),
            notes,
        );
    }
    // A table of one's own may be the mean over a whole mission.
    let is_mean = years.len() == 1 && !inputs.is_given(&keys.year);
    let populations = if is_mean {
        vec![years.remove(0).population]
    } else {
        by_year(inputs, threat, years, notes)?
    };
    note_totals_and_cutoff(inputs, threat, &populations, notes)?;
    Ok(populations)
}
