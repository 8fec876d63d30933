//! Built-in formulas as functions that a script can call, wrap or blend.
//!
//! A script takes the formula from a study, and may change that study's values before it is run.
//! So the formula looks its values up when it is called, in the run that calls it.

use std::sync::Mutex;

use super::{Inputs, Shared};
use crate::codes::FORMULA_MOVED;
use crate::document::Entry;
use crate::files::lock;
use crate::formula::{Function, Scripted, calling_run};
use crate::schema::Value;
use crate::text::some_of;
use crate::{Key, Problem, Result};

impl Inputs {
    /// The formula at `key`, built in or not, as a function that a script can call. Called within a
    /// run, a built-in one follows that run's values.
    pub fn formula(&self, key: &Key) -> Result<Scripted> {
        let choice = self.value(key)?.cloned();
        if let Some(Value::Function(function)) = choice {
            // Outside any run, a script's function sees the values of the study that it was taken from.
            let own = function.for_run(self);
            let name = function.name().to_owned();
            let signature = function.signature();
            let call = move |arguments: &[_]| {
                if calling_run().is_some() { function.call(arguments) } else { own.call(arguments) }
            };
            return Ok(Function::new(&name, call).checked(signature)?);
        }
        let as_taken = self.built_in(key)?;
        let name = as_taken.name().to_owned();
        let signature = as_taken.signature();
        let chosen_as = self.shared.document.get(key).map(|entry| entry.raw.to_string());
        let source = self.clone();
        let id = (key.clone(), chosen_as);
        let follow = move |arguments: &[_]| {
            let Some(run) = calling_run() else { return as_taken.call(arguments) };
            let known = lock(&run.shared.wrapped).get(&id).cloned();
            let formula = match known {
                Some(formula) => formula,
                None => {
                    let formula = run.bind_like(&source, &id.0, choice.as_ref())?;
                    lock(&run.shared.wrapped).insert(id.clone(), formula.clone());
                    formula
                }
            };
            formula.call(arguments)
        };
        Ok(Function::new(&name, follow).checked(signature)?)
    }

    /// The built-in formula `choice`, which was taken from `key` of `source`, as this run sees it.
    ///
    /// If it stands in for that same key, all its values are this run's. Otherwise a script has lent
    /// it to another shield or study, perhaps after changing it on purpose: it keeps the values of
    /// `source`, but for those that have been set on this run.
    fn bind_like(&self, source: &Self, key: &Key, choice: Option<&Value>) -> Result<Scripted> {
        let stands_in = matches!(self.shared.values.get(key), Some(Ok(Value::Function(_))));
        if stands_in {
            self.doubt_lost_values(source, key);
        }
        let base = if stands_in { &self.shared } else { &source.shared };
        let mut values = base.values.clone();
        let mut document = base.document.clone();
        for entry in self.shared.document.overrides().filter(|_| !stands_in) {
            if let Some(value) = self
                .shared
                .values
                .get(&entry.key)
                .filter(|_| base.schema.find(&entry.key).is_some())
            {
                values.set(&entry.key, Some(value.clone()));
                document.set(entry.clone());
            }
        }
        values.set(key, choice.cloned().map(Ok));
        let shared = Shared {
            schema: base.schema.clone(),
            document,
            values,
            files: base.files.clone(),
            // What the formula reads and doubts belongs to this run.
            record: self.shared.record.clone(),
            wrapped: Mutex::default(),
        };
        Self { purpose: self.purpose, ..Self::of(shared.into()) }.built_in(key)
    }

    /// Doubts the values that were set on `source` for its formula at `key`, and that this run has otherwise
    /// without their having been set on it.
    fn doubt_lost_values(&self, source: &Self, key: &Key) {
        let own = &self.shared.document;
        let is_lost = |entry: &&Entry| {
            entry.key != *key
                && source.was_read(&entry.key)
                && own.overrides().all(|set| set.key != entry.key)
                && own
                    .get(&entry.key)
                    .is_none_or(|here| here.raw.to_string() != entry.raw.to_string())
        };
        let lost: Vec<String> = source
            .shared
            .document
            .overrides()
            .filter(is_lost)
            .map(|entry| entry.key.to_string())
            .collect();
        if !lost.is_empty() {
            self.raise(FORMULA_MOVED.warning(format!(
                "the formula for {key} has this study's {}, not what was set where it came from",
                some_of(&lost)
            )));
        }
    }

    fn built_in(&self, key: &Key) -> Result<Scripted> {
        let spec = self.shared.schema.find(key);
        let parts = spec.and_then(|s| Some((s, s.declared.bind?, s.declared.signature?)));
        let (spec, bind, signature) = parts
            .ok_or_else(|| Problem::new(format!("`{key}` is not a formula that can be called")))?;
        let member = Self { members: key.members(&spec.pattern).into(), ..self.clone() };
        Ok(bind(&member)?.checked(signature)?)
    }
}
