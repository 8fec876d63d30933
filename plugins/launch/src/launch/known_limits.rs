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
    /// The share of each limit that is not already taken by other hazards.
    share_left: f64,
}

impl<'a> KnownLimits<'a> {
    /// For a run whose bad cases are all wanted.
    pub fn new(limits: Option<&'a [Limit]>) -> Self {
        Self { limits, stops_at_no_go: false, share_left: 1.0 }
    }

    /// For a point of a sweep, of which the verdict is enough: no bad case changes a NO-GO.
    pub fn until_no_go(limits: Option<&'a [Limit]>) -> Self {
        Self { limits, stops_at_no_go: true, share_left: 1.0 }
    }

    /// What is left of them beside these `risks` to `places`, for deciding how closely to bound the rest.
    pub fn less(self, places: &[&Place], risks: &[AreaRisk]) -> Self {
        let taken = self.shares_taken(places, risks).fold(0.0, f64::max);
        Self { share_left: (1.0 - taken).max(0.0), stops_at_no_go: false, ..self }
    }

    /// The most that `metric` may be, if that is known.
    pub fn most(self, metric: &MetricSpec) -> Option<f64> {
        let on_metric = self.limits?.iter().filter(|limit| limit.metric == metric.name);
        let bounds = on_metric.filter_map(|limit| limit.max).map(|max| max.si() * self.share_left);
        Some(bounds.fold(f64::INFINITY, f64::min))
    }

    /// Whether the run may stop, since `share` of these `risks` to `places` breaks a limit.
    pub fn may_stop(self, places: &[&Place], risks: &[AreaRisk], share: f64) -> bool {
        // Far above rounding, so that the host cannot judge otherwise.
        const CLEARLY: f64 = 1.0 + 1e-6;
        self.stops_at_no_go && self.shares_taken(places, risks).any(|taken| share * taken > CLEARLY)
    }

    /// How much these `risks` to `places` take of each limit on people that is known.
    fn shares_taken(self, places: &[&Place], risks: &[AreaRisk]) -> impl Iterator<Item = f64> {
        let of_group = move |group: Group| {
            let members = places.iter().zip(risks);
            let members = members.filter(|(place, _)| place.group == group && place.people() > 0.0);
            let (casualties, highest) = members.fold((0.0, 0.0), |so_far, (place, risk)| {
                (so_far.0 + place.people() * risk.mean, risk.worst.max(so_far.1))
            });
            let criteria = Criteria::of(group);
            [(&criteria.casualties_metric, casualties), (&criteria.individual_metric, highest)]
                .map(|(metric, value)| Some(value / self.most(metric)?.abs()))
        };
        [Group::Public, Group::Personnel].into_iter().flat_map(of_group).flatten()
    }
}
