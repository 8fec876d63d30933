//! Maps and charts as SVG, with no scripts and no outside references.

mod chart;
mod map;

pub use chart::chart;
pub use map::map;
