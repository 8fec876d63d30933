//! An assessment as metrics, tables, charts and maps.

pub mod charts;
pub mod metrics;
pub mod populations;
pub mod segments;

mod milestones;
mod solid;
mod tables;
mod views;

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
    outcome.tables.extend(populations::densities(case, assessment));
    outcome.tables.extend(populations::years(case, assessment));
    outcome.tables.extend(segments::table(case, assessment));
    outcome.charts.extend(charts::all(case, assessment));
    Ok(())
}

/// Adds the maps and the solid. There are none without shapes or meshes.
pub fn add_pictures(
    outcome: &mut Outcome,
    case: &Case,
    integral: &Assessment,
    sampled: &[Sampled<'_>],
    context: &Context,
) -> Result<()> {
    let Some(geometry) = &case.spacecraft.geometry else { return Ok(()) };
    let solid = solid::shaded(case, geometry, integral, sampled, context)?;
    let mut maps = views::maps(geometry, &solid, context)?;
    // Of a cylinder alone, the segments show the most.
    let at = if case.spacecraft.parts.len() == 1 { 0 } else { maps.len() };
    maps.splice(at..at, segments::maps(case, integral, "segments")?);
    maps.extend(charts::sky_map(integral)?);
    outcome.maps = maps;
    outcome.solids.push(solid);
    Ok(())
}
