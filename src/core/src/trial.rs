//! Runs a model on a study held in memory, with no host: for validation checks and tests.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::document::{Entry, Raw};
use crate::files::Files;
use crate::formula::Function;
use crate::{
    AnyModel, Context, Document, Example, Inputs, Key, Outcome, Problem, Result, Schema, Site,
};

/// The keys that belong to the host, which a trial passes over.
const HOST_KEYS: [&str; 8] =
    ["format", "title", "model", "script", "limit", "uncertainty", "accept", "sha256"];

#[derive(Clone)]
enum Change {
    Set(String),
    Function(String, Function),
    Unset(String),
}

/// A study with some changes, ready to run.
#[derive(Clone)]
pub struct Trial<'a> {
    model: &'a dyn AnyModel,
    study: String,
    files: BTreeMap<PathBuf, Arc<[u8]>>,
    changes: Vec<Change>,
}

impl<'a> Trial<'a> {
    /// A study given as TOML.
    pub fn new(model: &'a dyn AnyModel, study: &str) -> Self {
        Self { model, study: study.to_owned(), files: BTreeMap::new(), changes: Vec::new() }
    }

    /// One of the model's examples.
    pub fn example(model: &'a dyn AnyModel, example: &Example) -> Self {
        let trial = Self::new(model, example.file(&example.study_file()).unwrap_or_default());
        example.files.iter().fold(trial, |trial, (name, text)| trial.file(name, text))
    }

    /// Adds or replaces a file.
    pub fn file(mut self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.files.insert(name.into(), contents.as_ref().into());
        self
    }

    /// Sets a value, as `--set` does: `"wind.speed=12 kt"`.
    pub fn set(mut self, assignment: impl Into<String>) -> Self {
        self.changes.push(Change::Set(assignment.into()));
        self
    }

    /// Gives a formula key a function, as a script does.
    pub fn function(mut self, path: &str, function: Function) -> Self {
        self.changes.push(Change::Function(path.to_owned(), function));
        self
    }

    /// Removes a value or a table.
    pub fn unset(mut self, path: &str) -> Self {
        self.changes.push(Change::Unset(path.to_owned()));
        self
    }

    /// The checked inputs.
    pub fn inputs(&self) -> Result<Inputs> {
        let here = Path::new("");
        let mut document = Document::parse("study.toml", &self.study, here)?;
        for change in &self.changes {
            match change {
                Change::Set(text) => {
                    Entry::assignments(text, "--set", here)?
                        .into_iter()
                        .for_each(|e| document.set(e));
                }
                Change::Function(path, function) => {
                    let site = Site::in_line("function", 1, path, 0..path.len());
                    document.set(Entry::new(
                        path.parse()?,
                        Raw::Function(function.clone()),
                        site,
                        here,
                    ));
                }
                Change::Unset(path) if document.unset(&path.parse()?) => {}
                Change::Unset(path) => {
                    return Err(Problem::new(format!("`{path}` is not set")).into());
                }
            }
        }
        for name in HOST_KEYS {
            document.unset(&Key::plain(name));
        }
        let schema = Schema::new(self.model.declarations())?.into();
        let files = Files::new(Arc::new(self.files.clone()));
        let (inputs, mut problems) = Inputs::check(schema, document, files, &|_| None);
        if !problems.is_empty() {
            problems.keep(self.model.prepare(&inputs));
        }
        problems.finish().map(|()| inputs)
    }

    /// Computes everything.
    pub fn run(&self) -> Result<Outcome> {
        self.run_in(&Context::new())
    }

    /// Computes what `context` wants.
    pub fn run_in(&self, context: &Context) -> Result<Outcome> {
        self.model.prepare(&self.inputs()?)?(context)
    }
}
