//! The journal: JSON Lines, each sealed with a hash that covers the one before it.

mod chain;
mod entry;
mod writer;

pub use chain::{Chain, Reader, starts_a_journal};
pub use entry::{Event, Inputs, Record};
pub use writer::Writer;
