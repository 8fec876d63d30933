//! What stands beside a verdict, in the words that every screen and report uses: doubts,
//! acceptances, notes, and what was not judged.

use standoff_core::outcome::{Observation, Severity, Warning};

use crate::study::Evaluation;

/// The word for a warning's kind.
pub fn kind(warning: &Warning) -> &'static str {
    match warning.severity {
        Severity::Caution => "note",
        Severity::Accepted => "accepted",
        _ => "doubt",
    }
}

/// A warning as one sentence: its kind, its code, its text and any reason for accepting it.
pub fn sentence(warning: &Warning) -> String {
    let Warning { code, text, .. } = warning;
    match (warning.severity, &warning.reason) {
        (Severity::Caution, _) => text.clone(),
        (_, Some(reason)) => format!("Accepted {code}: {text}. Reason: {reason}"),
        _ => format!("Forbids a GO: {text} [{code}]"),
    }
}

fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut all: Vec<String> = items.collect();
    all.sort();
    all.dedup();
    all
}

/// The codes of the doubts that forbid a GO.
pub fn doubt_codes(warnings: &[Warning]) -> Vec<String> {
    distinct(warnings.iter().filter(|warning| warning.is_doubt()).map(|doubt| doubt.code.clone()))
}

/// The codes of the doubts that are accepted, each with its reason.
pub fn acceptances(warnings: &[Warning]) -> Vec<String> {
    distinct(
        warnings
            .iter()
            .filter_map(|warning| Some(format!("{}: {}", warning.code, warning.reason.as_ref()?))),
    )
}

/// How many warnings there are of each kind: `1 doubt, 2 notes`. Nothing if there are none.
pub fn counts(warnings: &[Warning]) -> Option<String> {
    let count = |(severity, one, many): (Severity, &str, &str)| {
        let count = warnings.iter().filter(|warning| warning.severity == severity).count();
        (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { many }))
    };
    let kinds = [
        (Severity::Hold, "doubt", "doubts"),
        (Severity::Accepted, "accepted", "accepted"),
        (Severity::Caution, "note", "notes"),
    ];
    let parts: Vec<String> = kinds.into_iter().filter_map(count).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// What the verdict leaves out, as one sentence.
pub fn not_judged(evaluation: &Evaluation) -> Option<String> {
    let all = &evaluation.outcome.not_judged;
    (!all.is_empty()).then(|| format!("Not judged: {}", all.join("; ")))
}

/// A measurement with its time.
pub fn observation(Observation { label, at, .. }: &Observation) -> String {
    format!("{label}, {at}")
}

/// All that stands beside the verdict, a sentence each, for a format that holds only text.
pub fn sentences(evaluation: &Evaluation) -> Vec<String> {
    let outcome = &evaluation.outcome;
    let observed =
        outcome.observations.iter().map(|seen| format!("Observed: {}", observation(seen)));
    outcome.warnings.iter().map(sentence).chain(not_judged(evaluation)).chain(observed).collect()
}
