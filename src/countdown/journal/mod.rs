//! The journal: JSON Lines, each sealed with a hash that covers the one before it.

mod chain;
mod entry;
pub mod heartbeat;
mod writer;

pub use chain::{Chain, Reader};
pub use entry::{Event, FileHash, Inputs, Observed, Record, WindRecord};
pub use writer::{Resumed, Writer};
