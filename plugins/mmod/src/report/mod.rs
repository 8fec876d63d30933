//! An assessment as metrics, tables, charts and maps.

pub mod charts;
pub mod metrics;
pub mod segments;

mod milestones;
mod tables;
mod views;

use standoff_core::outcome::Map;
use standoff_core::{Context, Outcome, Result};

use crate::risk::{Assessment, Case, Sampled};

pub fn add_tables_and_charts(
    outcome: &mut Outcome,
    case: &Case,
    assessment: &Assessment,
    context: &Context,
) -> Result<()> {
    outcome.tables.push(tables::parts(case, assessment));
    outcome.tables.extend(milestones::tables(case, context)?);
    outcome.tables.extend(tables::surfaces(case, assessment));
    outcome.tables.push(tables::shields(case, assessment));
    outcome.tables.extend(segments::table(case, assessment));
    outcome.charts.extend(charts::all(case, assessment));
    Ok(())
}

/// There are none without shapes or meshes.
pub fn maps(
    case: &Case,
    integral: &Assessment,
    sampled: &[Sampled<'_>],
    context: &Context,
) -> Result<Vec<Map>> {
    let Some(geometry) = &case.spacecraft.geometry else { return Ok(Vec::new()) };
    let mut maps = views::maps(geometry, sampled, context)?;
    // Of a cylinder alone, the segments show the most.
    let at = if case.spacecraft.parts.len() == 1 { 0 } else { maps.len() };
    maps.splice(at..at, segments::maps(case, integral, "segments")?);
    maps.extend(charts::sky_map(integral)?);
    Ok(maps)
}
