//! The file or the files that a threat is imported from.

use standoff_core::files::InputFile;
use standoff_core::units::{Length, Measure};
use standoff_core::{Inputs, Result};

use crate::environment::Threat;
use crate::environment::keys::Import;

/// The one file of `threat`, or its several.
pub fn files(inputs: &Inputs, threat: Threat) -> Result<Vec<InputFile>> {
    /// A file a year for the longest mission that ORDEM covers, by cell and by size.
    const MOST: usize = 100;
    let Import { file, files, .. } = threat.import_keys();
    if !inputs.is_given(files) {
        return Ok(vec![inputs.get(file)?]);
    }
    if inputs.is_given(file) {
        return Err(inputs
            .problem(files, "the study gives `file` too")
            .help("keep one of the two")
            .into());
    }
    let all = inputs.get(files)?;
    if all.is_empty() || all.len() > MOST {
        return Err(inputs.problem(files, format!("give from 1 to {MOST} files")).into());
    }
    Ok(all)
}

/// Refuses `files` for an environment that reads one `file`, and would leave them out.
pub fn refuse_files(inputs: &Inputs, threat: Threat) -> Result<()> {
    let files = &threat.import_keys().files;
    if inputs.is_given(files) {
        return Err(inputs
            .problem(files, "this environment reads one file")
            .help("give it as `file`")
            .into());
    }
    Ok(())
}

/// Refuses runs whose spans of diameter, by rising size, overlap or leave a gap. Each comes with its file's name.
pub fn check_joints(inputs: &Inputs, threat: Threat, spans: &[(&str, [Length; 2])]) -> Result<()> {
    const ROUNDING: f64 = 0.01;
    let Some(pair) =
        spans.windows(2).find(|pair| (pair[1].1[0] / pair[0].1[1] - 1.0).abs() > ROUNDING)
    else {
        return Ok(());
    };
    let [end, start] = [pair[0].1[1], pair[1].1[0]].map(|size| size.quantity().show("mm"));
    let message = format!("{} ends at {end}, but {} begins at {start}", pair[0].0, pair[1].0);
    let help = "each run's lower threshold must be the upper one of the run before";
    Err(inputs.problem(&threat.import_keys().files, message).help(help).into())
}
