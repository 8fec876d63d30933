//! A size spectrum that a script gives, checked for being cumulative.

use std::sync::{Arc, Mutex};

use standoff_core::Result;
use standoff_core::files::lock;
use standoff_core::formula::Scripted;
use standoff_core::outcome::Warning;
use standoff_core::units::{Flux, Length, Measure};

use crate::codes::risk::RISING_FLUX;

/// A flux may rise by this share, as a piecewise fit does where two pieces meet.
const JOINT: f64 = 0.05;

/// A script's function of diameter, and every answer that it has given.
#[derive(Clone, Debug)]
pub struct ScriptedFlux {
    function: Scripted,
    answers: Arc<Mutex<Vec<(Length, Flux)>>>,
}

impl ScriptedFlux {
    pub fn new(function: &Scripted) -> Self {
        Self { function: function.clone(), answers: Arc::default() }
    }

    /// The flux at or above `diameter`.
    pub fn at(&self, diameter: Length) -> Result<Flux> {
        let flux = self.function.amount(&[diameter.quantity()])?;
        lock(&self.answers).push((diameter, flux));
        Ok(flux)
    }

    /// The doubt, if the flux rises anywhere among the sizes that were asked for. Others are left
    /// alone, since a fit need not hold there; but one size alone shows no slope.
    pub fn doubt(&self) -> Result<Option<Warning>> {
        let mut answers = lock(&self.answers).clone();
        answers.sort_by(|a, b| a.0.si().total_cmp(&b.0.si()));
        let (Some(&(smallest, _)), Some(&(largest, _))) = (answers.first(), answers.last()) else {
            return Ok(None);
        };
        if largest < smallest * 2.0 {
            answers.push((smallest * 2.0, self.at(smallest * 2.0)?));
        }
        let mut least = answers[0];
        for (diameter, flux) in answers {
            if flux > least.1 * (1.0 + JOINT) {
                let [from, to] = [least.0, diameter].map(|size| size.quantity().show("mm"));
                let text =
                    format!("the flux `{}` is higher at {to} than at {from}", self.function.name());
                return Ok(Some(RISING_FLUX.warning(text)));
            }
            if flux < least.1 {
                least = (diameter, flux);
            }
        }
        Ok(None)
    }
}
