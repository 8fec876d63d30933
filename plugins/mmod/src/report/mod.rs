//! An assessment as metrics, tables, charts and maps.

pub mod charts;
pub mod metrics;
pub mod milestones;
pub mod tables;
