//! Warnings and assumptions that are found while reading, before there is an outcome.

use standoff_core::outcome::Warning;
use standoff_core::{Inputs, Outcome};

use crate::environment::{Threat, Worse};

#[derive(Clone, Debug, Default)]
pub struct Notes {
    warnings: Vec<Warning>,
    assumptions: Vec<String>,
    not_judged: Vec<String>,
    /// Doubts about a threat, each with what would be so if it came true.
    pub bounded: Vec<(Warning, Threat, Worse)>,
}

impl Notes {
    pub fn raise(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    pub fn bound(&mut self, doubt: Warning, threat: Threat, worse: Worse) {
        self.bounded.push((doubt, threat, worse));
    }

    pub fn leave_unjudged(&mut self, what: impl Into<String>) {
        self.not_judged.push(what.into());
    }

    pub fn assume(&mut self, text: impl Into<String>) {
        self.assumptions.push(text.into());
    }

    pub fn add_to(&self, outcome: &mut Outcome) {
        self.warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
        self.assumptions.iter().for_each(|text| outcome.assume(text));
        self.not_judged.iter().for_each(|what| outcome.leave_unjudged(what));
    }

    /// Gives its warnings to the run of `inputs`, for a formula that a script has wrapped. What the
    /// script makes of the formula is not known, so nothing bounds them.
    pub fn raise_in(self, inputs: &Inputs) {
        let bounded = self.bounded.into_iter().map(|(doubt, ..)| doubt);
        self.warnings.into_iter().chain(bounded).for_each(|warning| inputs.raise(warning));
    }
}
