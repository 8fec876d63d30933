//! The contract between the host and a model.

use crate::outcome::{Code, MetricSpec};
use crate::schema::Declaration;
use crate::validation::Check;
use crate::{Context, Inputs, Outcome, Result};

/// What a model is, for `describe`, the reference and reports.
#[derive(Clone, Copy, Debug)]
pub struct ModelInfo {
    /// The name that a study's `model` key gives.
    pub name: &'static str,
    /// What it computes, in a line.
    pub summary: &'static str,
    /// The papers and rules that it follows, by title and number.
    pub sources: &'static [&'static str],
    /// What every run of it takes for granted or leaves out, a sentence each.
    pub assumptions: &'static [&'static str],
}

/// A file of an example: its name and its text.
pub type ExampleFile = (&'static str, &'static str);

/// A study that is built into the binary.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    /// Its name. Its study is the file `NAME.toml`.
    pub name: &'static str,
    /// The study, and every file that it reads.
    pub files: &'static [ExampleFile],
}

impl Example {
    /// The name of its study file.
    pub fn study_file(&self) -> String {
        format!("{}.toml", self.name)
    }

    /// The text of one of its files.
    pub fn file(&self, name: &str) -> Option<&'static str> {
        self.files.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
    }
}

/// Embeds `examples/NAME.toml` of the calling crate, and the other files named, as an [`Example`].
#[macro_export]
macro_rules! example {
    ($name:literal $(, $file:literal)* $(,)?) => {
        $crate::Example {
            name: $name,
            files: &[
                $crate::example!(@file concat!($name, ".toml")),
                $($crate::example!(@file $file)),*
            ],
        }
    };
    (@file $file:expr) => {
        ($file, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $file)))
    };
}

/// A pure function from checked inputs to an outcome.
///
/// The same inputs must give the same bits on any number of threads: split work into fixed pieces
/// and add them in order. A model reads no clock, no environment and no file but through [`Inputs`].
pub trait Model: Send + Sync + 'static {
    /// The inputs in the model's own types.
    type Case;

    /// What it is.
    fn info(&self) -> ModelInfo;

    /// Every key that a study may give. See [`declare!`](crate::declare).
    fn parameters(&self) -> Vec<Declaration>;

    /// Every metric that it can give. The first one present in an outcome is its headline.
    fn metrics(&self) -> Vec<MetricSpec>;

    /// Every note and doubt that it can raise. See [`codes!`](macro@crate::codes).
    fn codes(&self) -> Vec<Code> {
        Vec::new()
    }

    /// Studies that show what it does. The first is the one to start from.
    fn examples(&self) -> Vec<Example> {
        Vec::new()
    }

    /// Recomputes the published figures that it is validated against.
    fn checks(&self) -> Result<Vec<Check>> {
        Ok(Vec::new())
    }

    /// Reads every input and file, and reports all that is wrong with them. See [`All`](crate::All).
    fn read(&self, inputs: &Inputs) -> Result<Self::Case>;

    /// Computes.
    fn run(&self, case: &Self::Case, context: &Context) -> Result<Outcome>;
}

/// A case that has been read and is ready to compute.
pub type Prepared<'a> = Box<dyn Fn(&Context) -> Result<Outcome> + 'a>;

/// A [`Model`] with its case type hidden, as the registry holds it. Every model is one.
pub trait AnyModel: Send + Sync {
    /// See [`Model::info`].
    fn about(&self) -> ModelInfo;
    /// See [`Model::parameters`].
    fn declarations(&self) -> Vec<Declaration>;
    /// See [`Model::metrics`].
    fn metric_specs(&self) -> Vec<MetricSpec>;
    /// See [`Model::codes`].
    fn warning_codes(&self) -> Vec<Code> {
        Vec::new()
    }
    /// See [`Model::examples`].
    fn built_in_examples(&self) -> Vec<Example>;
    /// See [`Model::checks`].
    fn validate(&self) -> Result<Vec<Check>>;
    /// Reads the case. Its outcome carries the warnings that reading raised.
    fn prepare<'a>(&'a self, inputs: &'a Inputs) -> Result<Prepared<'a>>;
}

impl<M: Model> AnyModel for M {
    fn about(&self) -> ModelInfo {
        self.info()
    }

    fn declarations(&self) -> Vec<Declaration> {
        self.parameters()
    }

    fn metric_specs(&self) -> Vec<MetricSpec> {
        self.metrics()
    }

    fn warning_codes(&self) -> Vec<Code> {
        self.codes()
    }

    fn built_in_examples(&self) -> Vec<Example> {
        self.examples()
    }

    fn validate(&self) -> Result<Vec<Check>> {
        self.checks()
    }

    fn prepare<'a>(&'a self, inputs: &'a Inputs) -> Result<Prepared<'a>> {
        let case = self.read(inputs)?;
        Ok(Box::new(move |context| {
            let mut outcome = self.run(&case, context)?;
            // A model may fill a table's rows without `push`.
            outcome.tables.iter_mut().for_each(|table| table.check_rows_from(0));
            inputs.warnings().into_iter().for_each(|warning| outcome.raise(warning));
            Ok(outcome)
        }))
    }
}
