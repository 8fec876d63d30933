//! The models that a binary holds.

use std::sync::{Arc, OnceLock};

use crate::outcome::MetricSpec;
use crate::schema::Declaration;
use crate::text::suggest;
use crate::{AnyModel, Example, Model, Problem, Result, Schema};

/// A crate's entry point: it adds its models to a registry.
pub type Plugin = fn(&mut Registry);

/// A model in a registry.
pub struct Registered {
    model: Box<dyn AnyModel>,
    field: Option<&'static str>,
    schema: OnceLock<Result<Arc<Schema>>>,
    metric_specs: OnceLock<Vec<MetricSpec>>,
}

impl Registered {
    /// The model.
    pub fn model(&self) -> &dyn AnyModel {
        &*self.model
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.model.about().name
    }

    /// The field of work that it is listed under.
    pub fn field(&self) -> &'static str {
        self.field.unwrap_or("Other models")
    }

    /// Every metric that it can give.
    pub fn metric_specs(&self) -> &[MetricSpec] {
        self.metric_specs.get_or_init(|| self.model.metric_specs())
    }

    /// Its schema, with the keys that the host gives every study in front. Built on first use.
    pub fn schema(&self, host_keys: fn() -> Vec<Declaration>) -> Result<Arc<Schema>> {
        let build = || Schema::new(host_keys().into_iter().chain(self.model.declarations()));
        self.schema.get_or_init(|| build().map(Arc::new)).clone()
    }
}

/// Models by name. Cheap to clone.
#[derive(Clone, Default)]
pub struct Registry {
    models: Vec<Arc<Registered>>,
    /// That of the models that are added next.
    field: Option<&'static str>,
}

impl Registry {
    /// A registry with no models.
    pub fn new() -> Self {
        Self::default()
    }

    /// This registry with a plugin's models added.
    pub fn with(mut self, plugin: Plugin) -> Self {
        plugin(&mut self);
        Self { field: None, ..self }
    }

    /// Names the field of work that the plugin's next models are listed under.
    pub fn begin_field(&mut self, field: &'static str) {
        self.field = Some(field);
    }

    /// Adds a model.
    ///
    /// # Panics
    /// If its name is taken: a study must never be run by another model than its author meant.
    pub fn add(&mut self, model: impl Model) {
        let name = model.info().name;
        assert!(self.model(name).is_err(), "two models are called `{name}`");
        self.models.push(Arc::new(Registered {
            model: Box::new(model),
            field: self.field,
            schema: OnceLock::new(),
            metric_specs: OnceLock::new(),
        }));
    }

    /// Every model, in the order added.
    pub fn models(&self) -> &[Arc<Registered>] {
        &self.models
    }

    /// The model called `name`.
    pub fn model(&self, name: &str) -> Result<&Arc<Registered>, Problem> {
        self.models.iter().find(|model| model.name() == name).ok_or_else(|| {
            let names = self.models.iter().map(|model| model.name());
            Problem::new(format!("unknown model `{name}`")).help(suggest(name, names))
        })
    }

    /// The examples of every model.
    pub fn examples(&self) -> Vec<Example> {
        self.models.iter().flat_map(|model| model.model.built_in_examples()).collect()
    }

    /// The example called `name`.
    pub fn example(&self, name: &str) -> Option<Example> {
        self.examples().into_iter().find(|example| example.name == name)
    }
}
