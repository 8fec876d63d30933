//! Warnings and assumptions that are found while reading, before there is an outcome.

use standoff_core::outcome::Warning;
use standoff_core::{Inputs, Outcome};

/// What a reader has found. `BadCase` says what would be so if one of its bounded doubts came true.
#[derive(Clone, Debug)]
pub struct Notes<BadCase = ()> {
    warnings: Vec<Warning>,
    assumptions: Vec<String>,
    not_judged: Vec<String>,
    pub bounded: Vec<(Warning, BadCase)>,
}

impl<BadCase> Default for Notes<BadCase> {
    fn default() -> Self {
        Self { warnings: vec![], assumptions: vec![], not_judged: vec![], bounded: vec![] }
    }
}

impl<BadCase> Notes<BadCase> {
    pub fn raise(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    /// Adds a doubt whose bad case is to be tried once there is a result.
    pub fn bound(&mut self, doubt: Warning, bad_case: BadCase) {
        self.bounded.push((doubt, bad_case));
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
