//! The `[uncertainty]` table: a distribution, with units, for each uncertain key, and their correlations.

mod continuous;
mod correlation;
mod keys;
mod listed;

use continuous::Continuous;
pub use correlation::Correlations;
use keys::{FAMILY, Family};
pub use keys::{UNCERTAINTY, declarations};
use listed::Listed;
use standoff_core::document::{Entry, Raw};
use standoff_core::units::Unit;
use standoff_core::{Inputs, Key, Problem, Result, Site, collect_all};

use super::Study;
use super::scripting::InputKind;

/// Finds what is wrong with the table, if there is one.
pub fn check(study: &Study, inputs: &Inputs) -> Result<()> {
    read(study, inputs).map(drop)
}

/// Every uncertain key, and how they move together.
pub fn read(study: &Study, inputs: &Inputs) -> Result<(Vec<Uncertain>, Correlations)> {
    let members = inputs.each(UNCERTAINTY);
    let declared = if members.is_empty() { Vec::new() } else { study.script_inputs() };
    let counts: Vec<&str> = declared
        .iter()
        .filter(|input| input.kind == InputKind::Count)
        .map(|input| input.key.as_str())
        .collect();
    let all: Vec<Uncertain> =
        collect_all(members.iter().map(|member| Uncertain::read(study, member, &counts)))?;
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

impl Uncertain {
    /// `counts` are the keys of a script that take whole numbers.
    fn read(study: &Study, inputs: &Inputs, counts: &[&str]) -> Result<Self> {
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
            _ => Distribution::Continuous(Continuous::read(
                study,
                inputs,
                &key,
                counts.contains(&key.to_string().as_str()),
            )?),
        };
        let table = Key::plain(UNCERTAINTY).child(inputs.name());
        let is_unread = |entry: &&std::sync::Arc<Entry>| {
            entry.key.starts_with(&table) && !inputs.was_read(&entry.key)
        };
        // Older studies may carry keys of other families, but never these.
        let lists =
            [keys::VALUES.path(), keys::WEIGHTS.path(), keys::FILE.path(), keys::COLUMN.path()];
        let is_listed = matches!(distribution, Distribution::Listed(_));
        let is_misplaced = |entry: &&std::sync::Arc<Entry>| {
            !entry.key.last().starts_with("correlat")
                && (is_listed || lists.iter().any(|path| path.ends_with(entry.key.last())))
        };
        if let Some(entry) = study.document().entries().iter().filter(is_unread).find(is_misplaced)
        {
            let problem =
                Problem::new(format!("this distribution takes no `{}`", entry.key.last()));
            return Err(problem.at(entry.key_site.clone()).help("remove the key").into());
        }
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
    pub fn remark(&self) -> Option<&String> {
        match &self.distribution {
            Distribution::Continuous(own) => own.remark.as_ref(),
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
