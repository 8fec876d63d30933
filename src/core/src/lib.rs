//! The library that every Standoff plugin is built on: units, parameters, input files, results and
//! the [`Model`] trait.
//!
//! Data flows one way. A [`Document`] holds what a person wrote. A [`Schema`] checks it into
//! [`Inputs`]. A [`Model`] reads those and computes an [`Outcome`], which is data only. Anything
//! wrong on the way is one of a list of [`Problems`].

pub mod codes;
pub mod dates;
pub mod document;
pub mod files;
pub mod formula;
pub mod geo;
pub mod inputs;
pub mod numerics;
pub mod outcome;
pub mod schema;
pub mod table;
pub mod text;
pub mod units;
pub mod validation;

mod context;
mod key;
mod model;
mod problem;
mod registry;
mod trial;

pub use context::{Context, Pictures, Scope};
pub use document::Document;
pub use inputs::Inputs;
pub use key::Key;
pub use model::{AnyModel, Example, ExampleFile, Model, ModelInfo};
pub use outcome::Outcome;
pub use problem::{All, Problem, Problems, Result, Site, collect_all};
pub use registry::{Plugin, Registered, Registry};
pub use schema::{Param, Schema};
pub use trial::Trial;
