//! Warnings and assumptions that are found while reading, before there is an outcome.

use standoff_core::Outcome;
use standoff_core::outcome::Warning;

#[derive(Clone, Debug, Default)]
pub struct Notes {
    warnings: Vec<Warning>,
    assumptions: Vec<String>,
}

impl Notes {
    pub fn warn(&mut self, text: impl Into<String>) {
        self.warnings.push(Warning::caution(text));
    }

    /// A warning that forbids a GO.
    pub fn hold(&mut self, text: impl Into<String>) {
        self.warnings.push(Warning::hold(text));
    }

    pub fn assume(&mut self, text: impl Into<String>) {
        self.assumptions.push(text.into());
    }

    pub fn add_to(&self, outcome: &mut Outcome) {
        for warning in &self.warnings {
            if !outcome.warnings.contains(warning) {
                outcome.warnings.push(warning.clone());
            }
        }
        self.assumptions.iter().for_each(|text| outcome.assume(text));
    }
}

/// The first few of some names, for a warning that must fit a line.
pub fn some_of<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
