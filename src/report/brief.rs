//! A result in a few plain sentences, for a reader who may read nothing else.

use standoff_core::outcome::{Severity, Warning};
use standoff_core::text::significant;
use standoff_core::units::Quantity;

use crate::study::{Evaluation, Judged, Status, Verdict};

/// The most doubts, or broken limits, that are spelt out.
const MOST_NAMED: usize = 3;

/// The verdict, the least margin and what drives it, the doubts, the conditions, what was accepted and what was not judged.
pub fn paragraph(evaluation: &Evaluation) -> String {
    let sentences = [
        Some(verdict(evaluation)),
        evaluation.tightest_limit().map(|judged| least_margin(evaluation, judged)),
        others_broken(evaluation),
        doubts(evaluation),
        conditions(evaluation),
        accepted(evaluation),
        not_judged(evaluation),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn verdict(evaluation: &Evaluation) -> String {
    let count = evaluation.limits.len();
    let broken = evaluation.limits.iter().filter(|judged| judged.status == Status::Fail).count();
    let why = match (evaluation.verdict, count) {
        (Verdict::None, _) => return without_limits(evaluation),
        (Verdict::Go, 1) => "the one limit is kept".to_owned(),
        (Verdict::Go, 2) => "both limits are kept".to_owned(),
        (Verdict::Go, _) => format!("all {count} limits are kept"),
        (Verdict::NoGo, 1) => "the one limit is broken".to_owned(),
        (Verdict::NoGo, _) => format!(
            "{broken} of the {count} limits {} broken",
            if broken == 1 { "is" } else { "are" }
        ),
        (Verdict::Hold, _) => {
            "no limit is known to be broken, but the result cannot support a GO".to_owned()
        }
    };
    format!("The verdict is {}: {why}.", evaluation.verdict)
}

fn without_limits(evaluation: &Evaluation) -> String {
    let standing = if evaluation.is_summary() {
        "Each point has a verdict of its own, and they are counted below."
    } else {
        "The study sets no limits, so nothing is judged."
    };
    let headline = evaluation.outcome.metrics.first().map(|metric| {
        let driver = metric.driver.as_deref().unwrap_or_default();
        format!(
            " Its first result, \u{201c}{}\u{201d}, is {}. {driver}",
            metric.label(),
            metric.shown()
        )
    });
    format!("{standing}{}", headline.unwrap_or_default().trim_end())
}

fn least_margin(evaluation: &Evaluation, judged: &Judged) -> String {
    let label = evaluation.label_of(judged);
    if judged.value.is_none() {
        return format!(
            "The limit on \u{201c}{label}\u{201d} could not be judged, since there is no such value."
        );
    }
    let opening = match judged.status {
        Status::Fail => "The worst breach is of",
        Status::Hold => "Leaving the doubts aside, the least margin is on",
        Status::Pass => "The least margin is on",
    };
    let shown = |bound: Quantity| judged.unit.show(bound.si(), 9);
    let bound = match (judged.limit.min, judged.limit.max) {
        (Some(min), None) => format!("at least {}", shown(min)),
        (None, Some(max)) => format!("at most {}", shown(max)),
        _ => judged.bounds_text(),
    };
    let driver = evaluation
        .outcome
        .metric(&judged.limit.metric)
        .ok()
        .and_then(|metric| metric.driver.as_ref());
    let note = judged.note.as_ref().map(|note| format!(" ({note})")).unwrap_or_default();
    let margin = share_of_allowance(judged);
    let sentence = format!(
        "{opening} \u{201c}{label}\u{201d}, which is {}{note} and must be {bound} ({}): that is {margin}.",
        judged.value_text(),
        judged.limit.source,
    );
    driver.map_or(sentence.clone(), |driver| format!("{sentence} {driver}"))
}

fn share_of_allowance(judged: &Judged) -> String {
    match judged.used().filter(|_| judged.shortfall_text().is_none()) {
        Some(used) if used < 1e-4 => "under 0.01 % of the allowance".to_owned(),
        Some(used) if judged.status != Status::Fail => {
            format!("{} % of the allowance", significant(100.0 * used, 2))
        }
        Some(used) if used >= 2.0 => format!("{} times the allowance", significant(used, 2)),
        Some(used) => format!("{} % over", significant(100.0 * (used - 1.0), 2)),
        None => judged.share_text(),
    }
}

fn others_broken(evaluation: &Evaluation) -> Option<String> {
    let worst = evaluation.tightest_limit()?;
    let others =
        evaluation.limits.iter().filter(|judged| judged.status == Status::Fail && *judged != worst);
    let labels = others.map(|judged| format!("\u{201c}{}\u{201d}", evaluation.label_of(judged)));
    Some(format!("Also broken: {}.", first_few(labels.collect())?))
}

fn of_severity(evaluation: &Evaluation, severity: Severity) -> impl Iterator<Item = &Warning> {
    evaluation.outcome.warnings.iter().filter(move |warning| warning.severity == severity)
}

fn doubts(evaluation: &Evaluation) -> Option<String> {
    let texts: Vec<String> =
        of_severity(evaluation, Severity::Hold).map(|doubt| doubt.text.clone()).collect();
    let opening = if texts.len() == 1 {
        "One doubt forbids".to_owned()
    } else {
        format!("{} doubts forbid", texts.len())
    };
    Some(format!("{opening} a GO: {}.", first_few(texts)?))
}

fn conditions(evaluation: &Evaluation) -> Option<String> {
    let all = &evaluation.outcome.conditions;
    (!all.is_empty()).then(|| format!("The result holds only if {}.", all.join(", and ")))
}

/// Every acceptance is spelt out, since a GO rests on each.
fn accepted(evaluation: &Evaluation) -> Option<String> {
    let said = |doubt: &Warning| {
        format!(
            "{} (the reason given: \u{201c}{}\u{201d})",
            doubt.text,
            doubt.reason.as_deref().unwrap_or_default()
        )
    };
    let all: Vec<String> = of_severity(evaluation, Severity::Accepted).map(said).collect();
    match all.len() {
        0 => (evaluation.verdict != Verdict::None).then(|| "No doubt was accepted.".to_owned()),
        1 => Some(format!("The study accepts one doubt: {}.", all[0])),
        count => Some(format!("The study accepts {count} doubts: {}.", all.join("; "))),
    }
}

fn not_judged(evaluation: &Evaluation) -> Option<String> {
    match &evaluation.outcome.not_judged[..] {
        [] => (evaluation.verdict != Verdict::None)
            .then(|| "Nothing was judged but the limits below.".to_owned()),
        all => Some(format!("Not judged: {}.", all.join("; "))),
    }
}

/// The first of `items` as one list, with a count of the rest; nothing if there are none.
fn first_few(mut items: Vec<String>) -> Option<String> {
    let rest = items.len().saturating_sub(MOST_NAMED);
    items.truncate(MOST_NAMED);
    items.extend((rest > 0).then(|| format!("and {rest} more")));
    (!items.is_empty()).then(|| items.join("; "))
}
