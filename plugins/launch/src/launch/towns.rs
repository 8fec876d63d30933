//! The risk to places with no radius, were they towns.
//!
//! An integral over a disc costs a hundred times the risk at a point. So every place first gets a
//! quick upper bound, and only those whose bound could matter to a limit are integrated.

use rayon::prelude::*;
use standoff_core::outcome::{Limit, MetricSpec};
use standoff_core::{Context, Result};

use super::limits::Criteria;
use crate::people::{Ground, Group, Place};
use crate::risk::{Exposure, Field};

/// A bound may take this share of the room that is left under a limit.
const ROOM_TAKEN: f64 = 0.5;

/// With no room, or no known limit, a bound may be this share above what has been integrated.
const LOOSENESS: f64 = 0.01;

/// A bound below this share of the rule's limit is never worth an integral.
const NEGLIGIBLE: f64 = 1e-6;

/// The limits that will judge a run, if they are known.
#[derive(Clone, Copy)]
pub struct Allowance<'a>(pub Option<&'a [Limit]>);

impl Allowance<'_> {
    /// How far a bound may stand above `value`, a `metric` whose limit in the rule is `usual`.
    fn slack(self, metric: &MetricSpec, value: f64, usual: f64) -> f64 {
        let ceiling = self.0.map_or(0.0, |limits| {
            let on_metric = limits.iter().filter(|limit| limit.metric == metric.name);
            on_metric
                .filter_map(|limit| limit.max)
                .fold(f64::INFINITY, |least, max| least.min(max.si()))
        });
        (ROOM_TAKEN * (ceiling - value)).max(LOOSENESS * value).max(NEGLIGIBLE * usual)
    }
}

/// Replaces the quick `bounds` of `places` by integrals, the loosest first, until the rest cannot
/// matter. `at_points` are their risks as the study gives them.
pub fn tighten(
    field: &Field,
    places: &[&Place],
    at_points: &[Exposure],
    bounds: &mut [Exposure],
    allowance: Allowance,
    context: &Context,
) -> Result<()> {
    for group in [Group::Public, Group::Personnel] {
        let members =
            (0..places.len()).filter(|at| places[*at].group == group && places[*at].people() > 0.0);
        let (mut loose, mut settled): (Vec<usize>, Vec<usize>) =
            members.partition(|at| places[*at].town_radius().is_some());
        let criteria = Criteria::of(group);
        for batch in (0..).map(|round: u32| 1 << round.min(16)) {
            let known = || {
                settled
                    .iter()
                    .map(|at| (at, bounds[*at]))
                    .chain(loose.iter().map(|at| (at, at_points[*at])))
            };
            let casualties: f64 = known().map(|(at, risk)| places[*at].people() * risk.mean).sum();
            let highest = known().map(|(_, risk)| risk.worst).fold(0.0, f64::max);
            let casualty_slack =
                allowance.slack(&criteria.casualties_metric, casualties, criteria.casualties);
            let risk_slack =
                allowance.slack(&criteria.individual_metric, highest, criteria.individual);
            // Each in shares of the slack: the first adds up over the places, and the second does not.
            let excess = |at: &usize| {
                places[*at].people() * (bounds[*at].mean - at_points[*at].mean) / casualty_slack
            };
            let overshoot = |at: &usize| (bounds[*at].worst - highest) / risk_slack;
            if loose.iter().map(excess).sum::<f64>() <= 1.0
                && loose.iter().all(|at| overshoot(at) <= 1.0)
            {
                break;
            }
            let looseness = |at: &usize| {
                excess(at).max(Some(overshoot(at)).filter(|share| *share > 1.0).unwrap_or(0.0))
            };
            loose.sort_by(|a, b| looseness(a).total_cmp(&looseness(b)));
            let loosest = loose.split_off(loose.len().saturating_sub(batch));
            let integrals: Vec<Result<Exposure>> = loosest
                .par_iter()
                .map(|at| as_town(field, places[*at], bounds[*at], context))
                .collect();
            for (at, integral) in loosest.iter().zip(integrals) {
                bounds[*at] = integral?;
            }
            settled.extend(loosest);
        }
    }
    Ok(())
}

fn as_town(field: &Field, place: &Place, ceiling: Exposure, context: &Context) -> Result<Exposure> {
    let town =
        Place { ground: Ground::Disc(place.town_radius().unwrap_or_default()), ..place.clone() };
    town.patches(|patches| field.probe().bound_over(patches, ceiling, context))
}
