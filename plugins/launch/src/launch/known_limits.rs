//! The limits that will judge a run, which decide how much work its bad cases are worth.

use standoff_core::outcome::{Limit, MetricSpec};

use super::limits::Criteria;
use crate::people::{Group, Place};
use crate::risk::AreaRisk;

/// The limits of a run.
#[derive(Clone, Copy)]
pub struct KnownLimits<'a> {
    /// Nothing if they are not known, as when a script may set its own.
    limits: Option<&'a [Limit]>,
    /// Whether nothing more is asked of a run once it has broken a limit.
    stops_at_no_go: bool,
}

impl<'a> KnownLimits<'a> {
    /// For a run whose bad cases are all wanted.
    pub fn new(limits: Option<&'a [Limit]>) -> Self {
        Self { limits, stops_at_no_go: false }
    }

    /// For a point of a sweep, of which the verdict is enough: no bad case changes a NO-GO.
    pub fn until_no_go(limits: Option<&'a [Limit]>) -> Self {
        Self { limits, stops_at_no_go: true }
    }

    /// The most that `metric` may be, if that is known.
    pub fn most(self, metric: &MetricSpec) -> Option<f64> {
        let on_metric = self.limits?.iter().filter(|limit| limit.metric == metric.name);
        Some(on_metric.filter_map(|limit| limit.max).fold(f64::INFINITY, |a, max| a.min(max.si())))
    }

    /// Whether the run may stop, since `share` of these `risks` to `places` breaks a limit.
    pub fn may_stop(self, places: &[&Place], risks: &[AreaRisk], share: f64) -> bool {
        // Far above rounding, so that the host cannot judge otherwise.
        const CLEARLY: f64 = 1.0 + 1e-6;
        let is_broken = |group: Group| {
            let members = places.iter().zip(risks);
            let members = members.filter(|(place, _)| place.group == group && place.people() > 0.0);
            let (casualties, highest) = members.fold((0.0, 0.0), |so_far, (place, risk)| {
                (so_far.0 + place.people() * risk.mean, risk.worst.max(so_far.1))
            });
            let criteria = Criteria::of(group);
            [(&criteria.casualties_metric, casualties), (&criteria.individual_metric, highest)]
                .into_iter()
                .any(|(metric, value)| {
                    self.most(metric).is_some_and(|most| share * value > CLEARLY * most.abs())
                })
        };
        self.stops_at_no_go && [Group::Public, Group::Personnel].into_iter().any(is_broken)
    }
}
