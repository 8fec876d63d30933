//! Settles the doubts that come with a bad case: each stands only if a limit would break in it.

use std::collections::BTreeMap;

use standoff_core::outcome::{Metric, Warning};

use super::judge::{Judged, Status};

/// Takes the bounded doubts that break none of `limits` out of `warnings`, and gives them.
///
/// Doubts that each break nothing may still do so together, so what they take of a margin is added
/// up. Those of one code are alternatives, of which the worst counts.
pub fn settle(warnings: &mut Vec<Warning>, limits: &[Judged]) -> Vec<Warning> {
    let is_bounded = |warning: &Warning| warning.is_doubt() && warning.bad_case.is_some();
    let bounded: Vec<usize> = (0..warnings.len()).filter(|at| is_bounded(&warnings[*at])).collect();
    // For each doubt that stands, the worst that it does to a limit, and whether it does so alone.
    let mut standing: BTreeMap<usize, (Judged, bool)> = BTreeMap::new();
    for limit in limits.iter().filter(|limit| limit.status == Status::Pass) {
        let room = limit.room();
        let tried = bounded
            .iter()
            .filter_map(|at| Some((*at, worst_case(limit, warnings[*at].bad_case.as_ref()?)?)));
        let (breaking, others): (Vec<_>, Vec<_>) =
            tried.filter(|(_, bad)| bad.room() < room).partition(|(_, bad)| bad.room() < 0.0);
        let mut taken: BTreeMap<&str, f64> = BTreeMap::new();
        for (at, bad) in &others {
            let most = taken.entry(&warnings[*at].code).or_default();
            *most = most.max(room - bad.room());
        }
        let break_together = taken.values().sum::<f64>() > room;
        let together =
            others.into_iter().filter(|_| break_together).map(|(at, bad)| (at, (bad, false)));
        for (at, effect) in breaking.into_iter().map(|(at, bad)| (at, (bad, true))).chain(together)
        {
            if standing.get(&at).is_none_or(|(known, _)| effect.0.tightness(known).is_gt()) {
                standing.insert(at, effect);
            }
        }
    }
    for (at, (bad, is_alone)) in &standing {
        let warning = &mut warnings[*at];
        let company = if *is_alone { "" } else { ", and break with the other doubts" };
        warning.text +=
            &format!("; then `{}` would be {}{company}", bad.limit.name, bad.share_text());
        warning.size = bad.used().filter(|used| used.is_finite());
    }
    let cleared = bounded.into_iter().rev().filter(|at| !standing.contains_key(at));
    let mut cleared: Vec<Warning> = cleared.map(|at| warnings.remove(at)).collect();
    cleared.reverse();
    cleared
}

/// `limit` judged on the worst value that `bad_case` gives its metric, if it gives one.
pub fn worst_case(limit: &Judged, bad_case: &[Metric]) -> Option<Judged> {
    let values = bad_case.iter().filter(|metric| metric.name == limit.limit.metric);
    let judged = values.map(|metric| Judged::new(limit.limit.clone(), Some(metric)));
    judged.min_by(|a, b| a.room().total_cmp(&b.room()))
}
