//! The bad case of places that are given as points: their risk if their people were spread out as
//! in a town.
//!
//! An integral over a disc costs a hundred times the risk at a point. So every place first gets a
//! quick upper bound. Those whose bound could matter to a limit get a closer one, and only those
//! that still could are integrated.

use kurbo::Circle;
use rayon::prelude::*;
use standoff_core::outcome::MetricSpec;
use standoff_core::{Context, Result};

use super::known_limits::KnownLimits;
use super::limits::Criteria;
use crate::geometry::Patch;
use crate::people::{Group, Place};
use crate::risk::{AreaRisk, Field};

/// A bound may take this share of the margin to a limit. Another doubt may multiply it
/// by four.
const MARGIN_SHARE: f64 = 0.2;

/// With no room, or no known limit, a bound may be this share above what has been integrated.
const LOOSENESS: f64 = 0.01;

/// A bound below this share of the rule's limit is never worth an integral.
const NEGLIGIBLE: f64 = 1e-6;

/// A closer bound does not look into a part of the flight that takes less than this share of the slack.
const SLIGHT: f64 = 1e-3;

/// The fewest places that are worth a thread's while for their quick bounds.
const LEAST_BATCH: usize = 256;

/// Bounds on the risk to each of `places` as a town, as close as `known_limits` asks. `at_points` are
/// their risks as the study gives them.
pub fn upper_bounds(
    field: &Field,
    places: &[&Place],
    at_points: &[AreaRisk],
    known_limits: KnownLimits,
    context: &Context,
) -> Result<Vec<AreaRisk>> {
    let quick = |(place, risk): (&&Place, &AreaRisk)| match place.town_radius() {
        Some(radius) => field.integrator().ceiling_around(place.at, radius.si(), risk.mean),
        None => *risk,
    };
    let bounds = places.par_iter().zip(at_points).with_min_len(LEAST_BATCH).map(quick).collect();
    let mut towns = Towns { field, places, at_points, bounds, known_limits };
    for group in [Group::Public, Group::Personnel] {
        towns.tighten(group, context)?;
    }
    Ok(towns.bounds)
}

struct Towns<'a, 'f> {
    field: &'a Field<'f>,
    places: &'a [&'a Place],
    at_points: &'a [AreaRisk],
    bounds: Vec<AreaRisk>,
    known_limits: KnownLimits<'a>,
}

/// How far the bounds of one group may stand above what is known of its risk.
#[derive(Clone, Copy)]
struct Slack {
    casualties: f64,
    individual: f64,
    /// The highest individual risk that is known.
    highest: f64,
}

impl Towns<'_, '_> {
    /// Improves the bounds of `group`, the loosest first, until the rest cannot matter.
    fn tighten(&mut self, group: Group, context: &Context) -> Result<()> {
        let places = self.places;
        let members =
            (0..places.len()).filter(|at| places[*at].group == group && places[*at].people() > 0.0);
        let (mut loose, mut settled): (Vec<usize>, Vec<usize>) =
            members.partition(|at| places[*at].town_radius().is_some());
        let mut slack = self.slack(group, &loose, &settled);
        if !self.are_close_enough(&loose, slack) {
            let share = 1.0 / loose.len() as f64;
            let mattering: Vec<usize> =
                loose.iter().copied().filter(|at| self.looseness(*at, slack) > share).collect();
            self.replace(&mattering, |towns, at| towns.closer_bound(at, slack))?;
        }
        let mut batch = 1;
        while !self.are_close_enough(&loose, slack) {
            loose.sort_by(|a, b| self.looseness(*a, slack).total_cmp(&self.looseness(*b, slack)));
            let loosest = loose.split_off(loose.len().saturating_sub(batch));
            self.replace(&loosest, |towns, at| towns.integral(at, context))?;
            settled.extend(loosest);
            slack = self.slack(group, &loose, &settled);
            batch *= 2;
        }
        Ok(())
    }

    fn slack(&self, group: Group, loose: &[usize], settled: &[usize]) -> Slack {
        let known = || {
            let of_settled = settled.iter().map(|at| (*at, self.bounds[*at]));
            of_settled.chain(loose.iter().map(|at| (*at, self.at_points[*at])))
        };
        let casualties: f64 = known().map(|(at, risk)| self.places[at].people() * risk.mean).sum();
        let highest = known().map(|(_, risk)| risk.worst).fold(0.0, f64::max);
        let above = |metric: &MetricSpec, value: f64, usual_limit: f64| {
            let room = self.known_limits.most(metric).unwrap_or(0.0) - value;
            (MARGIN_SHARE * room).max(LOOSENESS * value).max(NEGLIGIBLE * usual_limit)
        };
        let criteria = Criteria::of(group);
        Slack {
            casualties: above(&criteria.casualties_metric, casualties, criteria.casualties),
            individual: above(&criteria.individual_metric, highest, criteria.individual),
            highest,
        }
    }

    /// The share of the slack in casualties that a place's bound takes. These add up.
    fn casualty_slack_used(&self, at: usize, slack: Slack) -> f64 {
        let rise = self.bounds[at].mean - self.at_points[at].mean;
        self.places[at].people() * rise / slack.casualties
    }

    /// The same in individual risk, of which only the highest counts.
    fn individual_slack_used(&self, at: usize, slack: Slack) -> f64 {
        (self.bounds[at].worst - slack.highest) / slack.individual
    }

    fn looseness(&self, at: usize, slack: Slack) -> f64 {
        let individual_slack_used = self.individual_slack_used(at, slack);
        self.casualty_slack_used(at, slack).max(if individual_slack_used > 1.0 {
            individual_slack_used
        } else {
            0.0
        })
    }

    fn are_close_enough(&self, loose: &[usize], slack: Slack) -> bool {
        loose.iter().map(|at| self.casualty_slack_used(*at, slack)).sum::<f64>() <= 1.0
            && loose.iter().all(|at| self.individual_slack_used(*at, slack) <= 1.0)
    }

    fn replace(
        &mut self,
        indices: &[usize],
        better: impl Fn(&Self, usize) -> Result<AreaRisk> + Sync,
    ) -> Result<()> {
        let found: Vec<Result<AreaRisk>> = indices.par_iter().map(|at| better(self, *at)).collect();
        for (at, bound) in indices.iter().zip(found) {
            self.bounds[*at] = bound?;
        }
        Ok(())
    }

    fn closer_bound(&self, at: usize, slack: Slack) -> Result<AreaRisk> {
        let place = self.places[at];
        let known = self.bounds[at];
        let disc = Circle::new(place.at, place.town_radius().unwrap_or_default().si());
        let slight = SLIGHT * slack.individual.min(slack.casualties / place.people());
        let ceiling =
            self.field.integrator().close_ceiling(disc, slight)?.max(self.at_points[at].mean);
        Ok(AreaRisk { mean: known.mean.min(ceiling), worst: known.worst.min(ceiling) })
    }

    fn integral(&self, at: usize, context: &Context) -> Result<AreaRisk> {
        let place = self.places[at];
        let patches = Patch::disc(place.at, place.town_radius().unwrap_or_default().si());
        self.field.integrator().bound_over(&patches, self.bounds[at], context)
    }
}
