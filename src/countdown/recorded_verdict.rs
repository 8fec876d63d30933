//! The verdict of record: a study's verdict, unless its data cannot be trusted now.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use standoff_core::Problems;
use standoff_core::outcome::{Ending, Observation, ObservationKind, ObservedAt};

use super::clock::span_text;
use crate::study::{Evaluation, Verdict};

/// How far ahead an observation may be stamped, for two clocks that differ a little.
pub const CLOCK_SLACK: SignedDuration = SignedDuration::from_secs(5);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordedVerdict {
    pub verdict: Verdict,
    /// Why it is HOLD. They hold no elapsed times, so the text changes only with its cause.
    pub reasons: Vec<String>,
}

impl RecordedVerdict {
    pub fn hold(reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::Hold, reasons: vec![reason.into()] }
    }

    /// The same with no GO, for `reasons`. A NO-GO stays one.
    pub fn withheld(self, reasons: &[String]) -> Self {
        let stands = reasons.is_empty() || self.verdict == Verdict::NoGo;
        let verdict = if stands { self.verdict } else { Verdict::Hold };
        Self { verdict, reasons: reasons.iter().cloned().chain(self.reasons).collect() }
    }

    /// The verdict at `now` on a run. It is a pure function, so that a replay can make it again.
    pub fn of(run: Result<&Evaluation, &Problems>, now: Timestamp, max_age: Duration) -> Self {
        let evaluation = match run {
            Ok(evaluation) => evaluation,
            Err(problems) => {
                return Self {
                    verdict: Verdict::Hold,
                    reasons: problems.iter().take(3).map(brief).collect(),
                };
            }
        };
        let faults: Vec<String> = evaluation
            .outcome
            .observations
            .iter()
            .filter_map(|seen| observation_fault(seen, now, max_age))
            .collect();
        if !faults.is_empty() {
            return Self { verdict: Verdict::Hold, reasons: faults };
        }
        if evaluation.limits.is_empty() {
            return Self::hold("the study has no limits, so there is nothing to judge");
        }
        let warnings = evaluation.outcome.warnings.iter();
        let doubts =
            warnings.filter(|warning| warning.is_doubt() && evaluation.verdict == Verdict::Hold);
        Self {
            verdict: evaluation.verdict,
            reasons: doubts.map(|doubt| format!("{} [{}]", doubt.text, doubt.code)).collect(),
        }
    }
}

fn brief(problem: &standoff_core::Problem) -> String {
    match &problem.site {
        Some(site) => format!("{} ({site})", problem.message),
        None => problem.message.clone(),
    }
}

/// Why an observation cannot be relied on at `now`, if it cannot.
fn observation_fault(
    Observation { label, at, file, ending, max_age: own_max_age, .. }: &Observation,
    now: Timestamp,
    max_age: Duration,
) -> Option<String> {
    if *ending == Ending::Open {
        return Some(format!("{file} looks half-written: its last line is not ended"));
    }
    if *at == ObservedAt::Climate {
        return Some(format!("the {label} is a climate, not the day's weather"));
    }
    let Some(time) = at.resolve(now) else {
        return Some(format!("the {label} has no time, so its age is unknown"));
    };
    let stamp = time.strftime("%Y-%m-%d %H:%M:%SZ");
    let limit =
        SignedDuration::try_from(own_max_age.unwrap_or(max_age)).unwrap_or(SignedDuration::MAX);
    match now.duration_since(time) {
        age if age < -CLOCK_SLACK => Some(format!("the {label} is stamped in the future: {stamp}")),
        age if age > limit => {
            Some(format!("the {label} is stale: stamped {stamp}, older than {}", span_text(limit)))
        }
        _ => None,
    }
}

/// The time of the surface wind that an evaluation rests on, or, if it has none, the time of its
/// oldest observation. One with its own greatest age is shown apart, by [`with_age`].
pub fn observed(evaluation: &Evaluation, now: Timestamp) -> Option<Timestamp> {
    let all = evaluation.outcome.observations.iter().filter(|seen| seen.max_age.is_none());
    let timed = all.filter_map(|seen| {
        Some((seen.kind != ObservationKind::SurfaceWind, seen.at.resolve(now)?))
    });
    timed.min().map(|(_, time)| time)
}

/// The `label` of an observation, and its age at `now` too if it has a greatest age of its own.
pub fn with_age(
    label: &str,
    time: Option<Timestamp>,
    max_age: Option<Duration>,
    now: Timestamp,
) -> String {
    let Some(max_age) = max_age else { return label.to_owned() };
    let limit = span_text(SignedDuration::try_from(max_age).unwrap_or(SignedDuration::MAX));
    match time {
        Some(time) if time <= now => {
            format!("{label} {} old (limit {limit})", span_text(now.duration_since(time)))
        }
        Some(time) => format!("{label} stamped {} ahead", span_text(now.duration_since(time))),
        None => format!("{label} of no known time"),
    }
}

#[cfg(test)]
mod tests {
    use standoff_core::files::InputFile;
    use standoff_core::units::SECOND;

    use super::*;

    #[test]
    fn an_observation_is_stale_by_its_own_greatest_age_or_else_the_countdowns() {
        let now = Timestamp::from_second(7200).unwrap();
        let file = InputFile::new("sounding.txt", "whole\n");
        let two_hours_old =
            Observation::new("sounding", ObservedAt::Moment(Timestamp::UNIX_EPOCH), &file);
        let is_stale = |seen: &Observation, hours: u64| {
            observation_fault(seen, now, Duration::from_secs(3600 * hours)).is_some()
        };
        assert!(is_stale(&two_hours_old, 1) && !is_stale(&two_hours_old, 3));
        assert!(!is_stale(&two_hours_old.clone().stale_after(9000.0 * SECOND), 1));
        assert!(is_stale(&two_hours_old.stale_after(60.0 * SECOND), 3));
    }
}
