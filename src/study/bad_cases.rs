//! Settles the doubts that come with a bad case: each stands only if a limit would break in it.
//!
//! Doubts that each break nothing may still do so together. Their bad cases are not run together,
//! so that is estimated in two ways, and the worse counts: their effects add, or they multiply.

use std::collections::BTreeMap;

use standoff_core::outcome::{Metric, Warning};

use super::judge::{Judged, Status};

/// The most by which a doubt is taken to multiply the effect of a greater one: two doublings. A
/// larger ratio comes of a risk that was negligible before, and such a risk adds.
const MOST_COMPOUNDING: f64 = 4.0;

/// A bad case that changes a metric by less than this share of it leaves it as it was.
const NO_CHANGE: f64 = 0.01;

/// What the doubt at `index` among the warnings does to one limit.
struct Effect {
    index: usize,
    judged: Judged,
    breaks: Breaks,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Breaks {
    Alone,
    /// If at all, then only with the other doubts.
    Together,
}

/// Takes the bounded doubts that break none of `limits` out of `warnings`, and gives them.
pub fn settle(warnings: &mut Vec<Warning>, limits: &[Judged]) -> Vec<Warning> {
    let mut standing: BTreeMap<usize, Effect> = BTreeMap::new();
    let kept = limits.iter().filter(|limit| limit.value.is_some() && limit.status != Status::Fail);
    for effect in kept.flat_map(|limit| effects_that_break(limit, warnings)) {
        let known = standing.get(&effect.index);
        if known.is_none_or(|known| effect.judged.tightness(&known.judged).is_gt()) {
            standing.insert(effect.index, effect);
        }
    }
    let mut cleared = Vec::new();
    for (index, mut warning) in std::mem::take(warnings).into_iter().enumerate() {
        match standing.get(&index) {
            Some(effect) => describe(effect, &mut warning),
            None if warning.is_bounded_doubt() => {
                cleared.push(warning);
                continue;
            }
            None => {}
        }
        warnings.push(warning);
    }
    cleared
}

/// The effects of those of `warnings` whose bad cases break `limit`, alone or together.
fn effects_that_break(limit: &Judged, warnings: &[Warning]) -> Vec<Effect> {
    let effect = |(index, doubt): (usize, &Warning)| {
        let judged = worst_case(limit, doubt.bad_case.as_ref().filter(|_| doubt.is_doubt())?)?;
        let margin = judged.margin_after_error();
        let breaks = if margin < 0.0 { Breaks::Alone } else { Breaks::Together };
        (margin < limit.margin_after_error()).then_some(Effect { index, judged, breaks })
    };
    let mut effects: Vec<Effect> = warnings.iter().enumerate().filter_map(effect).collect();
    if !break_together(limit, &effects, warnings) {
        effects.retain(|effect| effect.breaks == Breaks::Alone);
    }
    effects
}

/// Whether the `effects` that do not break `limit` alone would do so together.
fn break_together(limit: &Judged, effects: &[Effect], warnings: &[Warning]) -> bool {
    // For each code, the margin that it takes, and the share of the limit that it adds.
    let mut by_code: BTreeMap<&str, [f64; 2]> = BTreeMap::new();
    let margin = limit.margin_after_error();
    let used = limit.used().unwrap_or(0.0);
    let counted = || effects.iter().filter(|one| one.breaks == Breaks::Together);
    let is_counted = |code: &str| counted().any(|one| warnings[one.index].code == code);
    let (parts, wholes): (Vec<_>, Vec<_>) =
        counted().partition(|one| warnings[one.index].part_of.is_some());
    for Effect { index, judged, .. } in wholes.into_iter().chain(parts) {
        let doubt = &warnings[*index];
        let own = [margin - judged.margin_after_error(), judged.used().unwrap_or(0.0) - used];
        // A whole that is accepted, or breaks the limit alone, is not counted here: its parts are.
        let whole = doubt.part_of.as_ref().filter(|whole| is_counted(whole));
        let is_alternative = doubt.is_alternative || whole.is_some();
        for (total, own) in
            by_code.entry(whole.unwrap_or(&doubt.code)).or_default().iter_mut().zip(own)
        {
            *total = if is_alternative { total.max(own) } else { *total + own };
        }
    }
    let added: f64 = by_code.values().map(|[taken, _]| taken).sum();
    let mut shares: Vec<f64> = by_code.values().map(|[_, more]| used + more).collect();
    shares.sort_by(f64::total_cmp);
    let greatest = shares.pop().unwrap_or(0.0);
    let factor =
        |share: &f64| if *share > used { (share / used).min(MOST_COMPOUNDING) } else { 1.0 };
    !by_code.is_empty()
        && (added > margin || greatest * shares.iter().map(factor).product::<f64>() > 1.0)
}

/// Adds `effect` to the text of `doubt`, and gives it its size.
fn describe(Effect { judged, breaks, .. }: &Effect, doubt: &mut Warning) {
    let company = if *breaks == Breaks::Alone { "" } else { ", and break with the other doubts" };
    doubt.text +=
        &format!("; then `{}` would be {}{company}", judged.limit.name, judged.share_text());
    doubt.size = judged.used().filter(|used| used.is_finite());
}

/// `limit` judged on the worst value that `bad_case` gives its metric, if it gives one.
pub fn worst_case(limit: &Judged, bad_case: &[Metric]) -> Option<Judged> {
    let values = bad_case.iter().filter(|metric| metric.name == limit.limit.metric);
    let judged = values.map(|metric| Judged::new(limit.limit.clone(), Some(metric)));
    judged.min_by(|a, b| a.margin_after_error().total_cmp(&b.margin_after_error()))
}

/// Whether the bad case of `doubt` changes `metric`. A chance near 1 is measured by what it lacks.
pub fn changes(doubt: &Warning, metric: &Metric) -> bool {
    let value = metric.value.si();
    let scale = if metric.value.dimension().is_none() {
        value.abs().min((1.0 - value).abs())
    } else {
        value.abs()
    };
    let mut bad = doubt.bad_case.iter().flatten().filter(|bad| bad.name == metric.name);
    bad.any(|bad| (bad.value.si() - value).abs() > NO_CHANGE * scale)
}
