//! A flux with a spectrum for each cell, as it is gathered from a file.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::units::{Density, Flux};
use standoff_core::{Problem, Result};

use super::Run;
use crate::environment::SizeClass;
use crate::environment::cells::{Cell, CellSky, CellSpectra, first_overlap};

/// The most densities in a flux.
pub const MAX_CLASSES: usize = 64;

/// A cumulative flux may rise by this share, as rounded ones do.
const ROUNDING: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Directional {
    pub sky: Arc<CellSky>,
    pub spectra: Arc<CellSpectra>,
    pub classes: Vec<SizeClass>,
    pub run: Run,
    /// Why the file may be cut short, or lack a part.
    pub incomplete_because: Option<String>,
}

impl Directional {
    /// From the `cells` that have `spectra`. `key` is the same text for the same flux.
    pub fn new(
        file: &InputFile,
        key: String,
        cells: Vec<Cell>,
        spectra: CellSpectra,
        classes: Vec<SizeClass>,
    ) -> Result<Self> {
        if cells.is_empty() {
            let problem = Problem::new(format!("{} has no flux in any cell", file.name()));
            return Err(problem
                .help("is it cut short? To leave a threat out, set its environment to \"none\"")
                .into());
        }
        let densities: Vec<Density> = classes.iter().map(|class| class.density).collect();
        let sky = Arc::new(spectra.sky(key, cells, &densities));
        Ok(Self {
            sky,
            spectra: Arc::new(spectra),
            classes,
            run: Run::default(),
            incomplete_because: None,
        })
    }
}

/// Refuses `cells` of which two overlap. Each comes with its line.
pub fn refuse_overlap(file: &InputFile, cells: impl Iterator<Item = (usize, Cell)>) -> Result<()> {
    let (lines, cells): (Vec<usize>, Vec<Cell>) = cells.unzip();
    let Some([first, second]) = first_overlap(&cells) else { return Ok(()) };
    let problem = file.problem_on_line(
        lines[second],
        format!("this cell overlaps that of line {}", lines[first]),
    );
    Err(problem
        .help("each direction and speed may be in one cell only; were two files joined?")
        .into())
}

/// The place of the first of `fluxes`, by rising size, that is above the one before it.
pub fn first_rise(fluxes: &[Flux]) -> Option<usize> {
    fluxes.windows(2).position(|pair| pair[1] > pair[0] * (1.0 + ROUNDING)).map(|at| at + 1)
}
