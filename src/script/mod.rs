//! The Rhai host: studies driven, extended and composed from scripts, with units checked.
//!
//! Rhai's defaults give wrong answers in engineering work (`2/3` is 0, `1e-17 > 0.0` is false), so
//! [`language`] replaces them. [`Sandbox`] bounds what a script can read and use; what no limit
//! inside a process can stop is left to `crate::worker`, which runs scripts in a child.

mod api;
pub mod bundled;
mod callbacks;
mod errors;
mod formula;
mod imports;
mod inherited;
mod language;
mod lint;
mod prompt;
mod sandbox;
mod session;
mod switch;
mod timer;
mod values;

use std::sync::Arc;

pub use api::reference;
pub use formula::Library;
pub use prompt::Prompt;
pub use sandbox::Sandbox;
use session::Session;
pub use session::{Printing, Published};
use standoff_core::files::{Files, InputFile};
use standoff_core::{Context, Result};
pub use timer::is_stuck;

use crate::study::{Host, Study};

/// Runs a study that is a script, and gives what it published.
pub fn run_study(study: &Study, context: &Context, printing: Printing) -> Result<Published> {
    let folder = study.document().folder();
    let (session, engine) = Session::start(study.host(), study.files(), folder, context, printing);
    session.take_inputs_from(study.document());
    let ast =
        session.compile(&engine, study.file().name(), &study.file().text(), &rhai::Scope::new())?;
    let ran = session.guarded(study.file().name(), || engine.run_ast(&ast));
    session.finish(ran)
}

/// Finds what is wrong with a script short of running it.
pub fn compile_only(host: &Host, files: &Arc<Files>, file: &InputFile) -> Result<()> {
    let (session, engine) =
        Session::start(host, files, "".as_ref(), &Context::new(), Printing::Keep);
    session.compile(&engine, file.name(), &file.text(), &rhai::Scope::new()).map(drop)
}
