//! The Rhai host: studies driven, extended and composed from scripts, with units checked.
//!
//! Rhai's defaults give wrong answers in engineering work (`2/3` is 0, `1e-17 > 0.0` is false), so
//! [`language`] replaces them. The host's `Sandbox` bounds what a script can read and use; what no limit
//! inside a process can stop is left to `crate::worker`, which runs scripts in a child.

mod api;
mod callbacks;
mod confined;
mod errors;
mod formula;
mod imports;
mod inherited;
mod language;
mod lint;
mod plain_words;
mod prompt;
mod session;
mod switch;
mod temperature;
mod timer;
mod values;

use std::sync::Arc;

pub use api::reference;
use formula::Library;
pub use prompt::Prompt;
use session::Session;
use standoff_core::files::{Files, InputFile};
use standoff_core::{Context, Result};
pub use timer::is_stuck;

use crate::study::scripting::{FormulaLibrary, Printing, Published, ScriptEngine};
use crate::study::{Host, Study};

/// The script engine of every host.
pub struct Rhai;

impl ScriptEngine for Rhai {
    fn run(
        &self,
        study: &Study,
        file: &InputFile,
        context: &Context,
        printing: Printing,
    ) -> Result<Published> {
        let folder = file.path().parent().unwrap_or("".as_ref());
        // A study that names the script may give it files from its own folder.
        let mut sandbox = study.host().sandbox().clone();
        sandbox
            .allowed
            .extend((study.path() != file.path()).then(|| study.document().folder().to_owned()));
        let host = study.host().with_sandbox(sandbox);
        let (session, engine) = Session::start(&host, study.files(), folder, context, printing);
        session.take_inputs_from(study.document());
        let ast = session.compile(&engine, file.name(), &file.text(), &rhai::Scope::new())?;
        let ran = session.guarded(file.name(), || engine.run_ast(&ast));
        session.finish(ran)
    }

    fn compile(&self, host: &Host, files: &Arc<Files>, file: &InputFile) -> Result<()> {
        let (session, engine) =
            Session::start(host, files, "".as_ref(), &Context::new(), Printing::Keep);
        session.compile(&engine, file.name(), &file.text(), &rhai::Scope::new()).map(drop)
    }

    fn load_library(
        &self,
        host: &Host,
        files: &Arc<Files>,
        file: &InputFile,
    ) -> Result<Box<dyn FormulaLibrary>> {
        Ok(Box::new(Library::load(host, files, file)?))
    }
}
