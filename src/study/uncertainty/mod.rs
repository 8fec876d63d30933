//! The `[uncertainty]` table: a distribution, with units, for each uncertain key, and their correlations.

mod continuous;
mod correlation;
mod keys;
mod listed;

use continuous::Continuous;
pub use correlation::Correlations;
use keys::*;
pub use keys::{UNCERTAINTY, declarations};
use listed::Listed;
use standoff_core::document::{Entry, Raw};
use standoff_core::schema::Declared;
use standoff_core::units::Unit;
use standoff_core::{Inputs, Key, Problem, Result, Site, collect_all};

use super::Study;

/// Finds what is wrong with the table, if there is one.
pub fn check(study: &Study, inputs: &Inputs) -> Result<()> {
    read(study, inputs).map(drop)
}

/// Every uncertain key, and how they move together.
pub fn read(study: &Study, inputs: &Inputs) -> Result<(Vec<Uncertain>, Correlations)> {
    let members = inputs.each(UNCERTAINTY);
    let all: Vec<Uncertain> =
        collect_all(members.iter().map(|member| Uncertain::read(study, member)))?;
    let correlations =
        Correlations::read(&members, &all.iter().map(|input| &input.key).collect::<Vec<_>>())?;
    Ok((all, correlations))
}

enum Distribution {
    Continuous(Continuous),
    Listed(Listed),
}

/// One uncertain key.
pub struct Uncertain {
    pub key: Key,
    distribution: Distribution,
    pub site: Site,
}

/// One value of an uncertain key.
#[derive(Clone)]
pub struct Draw {
    pub raw: Raw,
    /// In the key's unit, if it is a quantity.
    pub number: Option<f64>,
}

/// A continuous distribution may carry another continuous one's keys, as older studies do. Any other key
/// that was not read is a mistake.
fn refuse_keys_of_other_families(
    study: &Study,
    inputs: &Inputs,
    distribution: &Distribution,
) -> Result<()> {
    let of_lists: [&dyn Declared; 4] = [&VALUES, &WEIGHTS, &FILE, &COLUMN];
    let of_curves: [&dyn Declared; 7] = [&MIN, &MAX, &MODE, &MEAN, &SIGMA, &MEDIAN, &FACTOR];
    let mut suspects = of_lists
        .into_iter()
        .chain(of_curves.into_iter().filter(|_| matches!(distribution, Distribution::Listed(_))));
    let unread = suspects.find(|param| {
        study.document().get(&inputs.key(*param)).is_some() && !inputs.was_read(&inputs.key(*param))
    });
    unread.map_or(Ok(()), |param| {
        Err(inputs
            .problem(param, "this distribution does not use it")
            .help("remove the key")
            .into())
    })
}

impl Uncertain {
    fn read(study: &Study, inputs: &Inputs) -> Result<Self> {
        let here = |message: String| inputs.problem_at("uncertainty.*", message);
        let key: Key = inputs.name().parse().map_err(|problem: Problem| here(problem.message))?;
        let spec = inputs.schema().find(&key);
        if spec.is_none() && !study.is_script() {
            return Err(here(format!("unknown key `{key}`"))
                .maybe_help(inputs.schema().unknown(&key).help)
                .into());
        }
        let distribution = match inputs.get(&FAMILY)? {
            Family::Discrete | Family::Empirical => {
                Distribution::Listed(Listed::read(study, inputs, &key)?)
            }
            _ => Distribution::Continuous(Continuous::read(study, inputs, &key)?),
        };
        refuse_keys_of_other_families(study, inputs, &distribution)?;
        Ok(Self { key, distribution, site: study.document().site_near(&inputs.key(&FAMILY)) })
    }

    /// That of its draws, unless they are not quantities.
    pub fn unit(&self) -> Option<&Unit> {
        match &self.distribution {
            Distribution::Continuous(own) => Some(&own.unit),
            Distribution::Listed(own) => own.unit.as_ref(),
        }
    }

    /// What was done to keep it physical.
    pub fn truncation_note(&self) -> Option<&String> {
        match &self.distribution {
            Distribution::Continuous(own) => own.truncation_note.as_ref(),
            Distribution::Listed(_) => None,
        }
    }

    /// How many observations it is drawn from, if it is empirical.
    pub fn observations(&self) -> Option<usize> {
        match &self.distribution {
            Distribution::Continuous(_) => None,
            Distribution::Listed(own) => own.observations,
        }
    }

    /// The value below which a share `probability` of the draws lie.
    pub fn quantile(&self, probability: f64) -> Draw {
        match &self.distribution {
            Distribution::Continuous(own) => {
                let number = own.quantile(probability);
                Draw { raw: Raw::Quantity(own.unit.of(number)), number: Some(number) }
            }
            Distribution::Listed(own) => {
                let (raw, number) = own.quantile(probability);
                Draw { raw: raw.clone(), number }
            }
        }
    }

    pub fn entry(&self, draw: &Draw, study: &Study) -> Entry {
        Entry::new(self.key.clone(), draw.raw.clone(), self.site.clone(), study.document().folder())
    }
}
