//! From an outcome and its limits to a verdict. Whatever is in doubt is not a GO.

use std::fmt;

use serde::{Deserialize, Serialize};
use standoff_core::Outcome;
use standoff_core::outcome::{Limit, Metric, Severity, Warning};
use standoff_core::text::significant;
use standoff_core::units::{Dimension, Quantity, Unit};

use super::accept::{self, Acceptance};
use super::{bad_cases, codes};

/// What a study comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// Every limit is kept.
    Go,
    /// A limit is broken.
    NoGo,
    /// No limit is known to be broken, but the study cannot be judged.
    Hold,
    /// There are no limits.
    None,
}

impl Verdict {
    /// The exit status of a command that ends in it.
    pub fn exit_status(self) -> u8 {
        match self {
            Self::Go | Self::None => 0,
            Self::NoGo => 1,
            Self::Hold => 3,
        }
    }

    /// Its name in JSON, CSV and scripts.
    pub fn name(self) -> &'static str {
        match self {
            Self::Go => "go",
            Self::NoGo => "no-go",
            Self::Hold => "hold",
            Self::None => "none",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Go => "GO",
            Self::NoGo => "NO-GO",
            Self::Hold => "HOLD",
            Self::None => "NO LIMITS",
        })
    }
}

/// How one limit came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// It is kept.
    Pass,
    /// It cannot be judged.
    Hold,
    /// It is broken.
    Fail,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "PASS",
            Self::Hold => "HOLD",
            Self::Fail => "FAIL",
        })
    }
}

/// A limit beside the value that it judges.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Judged {
    /// The limit.
    pub limit: Limit,
    /// The metric's value, if it has a finite one of the limit's dimension.
    pub value: Option<Quantity>,
    /// The unit to show them in.
    pub unit: Unit,
    /// How it came out.
    pub status: Status,
    /// The metric's numerical error.
    #[serde(default)]
    pub error: Option<Quantity>,
    /// The metric's note, such as the place that it is worst at.
    #[serde(default)]
    pub note: Option<String>,
}

impl Judged {
    pub(super) fn new(limit: Limit, metric: Option<&Metric>) -> Self {
        let bounds = || limit.min.iter().chain(&limit.max);
        let dimension = bounds().next().map_or(Dimension::NONE, |bound| bound.dimension());
        let usable = |value: Quantity| value.dimension() == dimension && value.si().is_finite();
        let sound = bounds().count() > 0 && bounds().all(|bound| usable(*bound));
        let metric = metric.filter(|metric| sound && usable(metric.value));
        let unit = metric.map_or_else(|| Unit::usual(dimension), |metric| metric.unit.clone());
        let mut judged = Self {
            limit,
            value: metric.map(|metric| metric.value),
            unit,
            status: Status::Hold,
            error: metric.and_then(|metric| metric.error),
            note: metric.and_then(|metric| metric.note.clone()),
        };
        judged.status = match judged.margin().map(Quantity::si) {
            Some(margin) if margin < 0.0 => Status::Fail,
            _ if judged.margin_after_error() >= 0.0 => Status::Pass,
            _ => Status::Hold,
        };
        judged
    }

    /// The margin less any numerical error, in SI. It is minus infinity if there is no value, or the
    /// error is not a number.
    pub(super) fn margin_after_error(&self) -> f64 {
        let error = self.error.map_or(0.0, |error| error.si().abs());
        let room = self.margin().map(|margin| margin.si() - error);
        room.filter(|room| !room.is_nan()).unwrap_or(f64::NEG_INFINITY)
    }

    /// How far the value is inside its nearer bound; negative if it is outside.
    pub fn margin(&self) -> Option<Quantity> {
        let value = self.value?;
        let room = |low: Quantity, high: Quantity| match low.compare(high) {
            Ok(Some(std::cmp::Ordering::Equal)) => 0.0,
            _ => high.si() - low.si(),
        };
        let rooms = [
            self.limit.min.map(|min| room(min, value)),
            self.limit.max.map(|max| room(value, max)),
        ];
        Some(Quantity::new(rooms.into_iter().flatten().reduce(f64::min)?, value.dimension()))
    }

    /// How much of what the limit allows is used: above one it is broken. A floor on a probability
    /// counts what is left of certainty, so 0.98 against 0.99 uses twice the allowance.
    pub fn used(&self) -> Option<f64> {
        let value = self.value?.si();
        let of_max =
            self.limit.max.map(|max| (max.si() > 0.0 && value >= 0.0).then(|| value / max.si()));
        let of_min = self.limit.min.map(|min| match min.si() {
            floor if is_floor_on_probability(min) && value <= 1.0 => {
                Some((1.0 - value) / (1.0 - floor))
            }
            floor => (floor > 0.0 && value > 0.0).then(|| floor / value),
        });
        of_max.into_iter().chain(of_min).collect::<Option<Vec<_>>>()?.into_iter().reduce(f64::max)
    }

    /// Orders limits from the easily kept to the badly broken.
    pub fn tightness(&self, other: &Self) -> std::cmp::Ordering {
        // A bound of zero allows nothing, so any breach of it is the worst.
        let unknown =
            |judged: &Self| if judged.status == Status::Fail { f64::INFINITY } else { 0.0 };
        let used = |judged: &Self| judged.used().unwrap_or(unknown(judged));
        self.status.cmp(&other.status).then(used(self).total_cmp(&used(other)))
    }

    /// The value, to four digits, or more if that is what it takes to tell it from its bound.
    pub fn value_text(&self) -> String {
        let Some(value) = self.value else { return "no value".to_owned() };
        let text = |si: f64, digits: usize| self.unit.show(si, digits);
        let bounds =
            || self.limit.min.iter().chain(&self.limit.max).filter(|bound| **bound != value);
        let apart =
            |digits: &usize| bounds().all(|b| text(b.si(), *digits) != text(value.si(), *digits));
        text(value.si(), (4..17).find(apart).unwrap_or(17))
    }

    /// The bounds: `max 1e-4`.
    pub fn bounds_text(&self) -> String {
        let text = |bound: Quantity| self.unit.show(bound.si(), 9);
        match (self.limit.min.map(text), self.limit.max.map(text)) {
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("min {min}"),
            (None, Some(max)) => format!("max {max}"),
            (None, None) => "no bound".to_owned(),
        }
    }

    /// The margin in a few words: `84x limit`, `13% of limit`.
    pub fn margin_text(&self) -> String {
        if self.status == Status::Hold && self.value.is_some() {
            "in doubt".to_owned()
        } else {
            self.share_text()
        }
    }

    /// How far a value is under its floor, if it is: `20% under`. A probability has [`Self::used`] instead.
    pub(crate) fn shortfall_text(&self) -> Option<String> {
        let min = self
            .limit
            .min
            .filter(|min| self.status == Status::Fail && !is_floor_on_probability(*min))?;
        let short = Some(min.si() - self.value?.si()).filter(|short| *short > 0.0)?;
        Some(if short <= min.si() {
            format!("{}% under", significant(100.0 * short / min.si(), 2))
        } else {
            format!("{} under", self.unit.show(short, 3))
        })
    }

    /// The margin, whatever doubt there is of it.
    pub(crate) fn share_text(&self) -> String {
        if let Some(shortfall) = self.shortfall_text() {
            return shortfall;
        }
        match (self.status, self.used(), self.margin()) {
            (_, _, None) => "not judged".to_owned(),
            (Status::Fail, Some(used), _) if used >= 2.0 => {
                format!("{}x limit", significant(used, 2))
            }
            (Status::Fail, Some(used), _) => {
                format!("{}% over", significant(100.0 * (used - 1.0), 2))
            }
            (_, Some(used), _) if used < 1e-4 => "<0.01% of limit".to_owned(),
            (_, Some(used), _) => format!("{}% of limit", significant(100.0 * used, 2)),
            (Status::Fail, None, Some(margin)) => {
                format!("{} over", self.unit.show(-margin.si(), 3))
            }
            (_, None, Some(margin)) => format!("{} spare", self.unit.show(margin.si(), 3)),
        }
    }
}

fn is_floor_on_probability(min: Quantity) -> bool {
    min.dimension().is_none() && (0.5..1.0).contains(&min.si())
}

/// What a study asks of its outcome.
#[derive(Clone, Debug, Default)]
pub(super) struct Terms {
    pub limits: Vec<Limit>,
    pub acceptances: Vec<Acceptance>,
    /// A script may go on to hold the metrics to limits of its own.
    pub is_run_by_script: bool,
}

/// What an outcome comes to.
pub(super) struct Judgement {
    pub verdict: Verdict,
    pub limits: Vec<Judged>,
    /// The doubts whose bad cases break no limit.
    pub cleared: Vec<Warning>,
}

/// Judges `outcome` by its model's limits and the study's `terms`, and settles its warnings.
pub(super) fn judge(outcome: &mut Outcome, terms: Terms) -> Judgement {
    let with_value = |limit: Limit, outcome: &Outcome| {
        let metric = outcome.metrics.iter().find(|metric| metric.name == limit.metric);
        Judged::new(limit, metric)
    };
    let limits = all_limits(outcome, terms.limits);
    let mut limits: Vec<Judged> =
        limits.into_iter().map(|limit| with_value(limit, outcome)).collect();
    raise_unsound_figures(outcome, &limits);

    let mut cleared = Vec::new();
    if !limits.is_empty() {
        cleared = bad_cases::settle(&mut outcome.warnings, &limits);
    } else if !terms.is_run_by_script {
        // With no limit to break, a bad case is only something to know.
        let bounded = outcome.warnings.iter_mut().filter(|warning| warning.is_bounded_doubt());
        bounded.for_each(|warning| warning.severity = Severity::Caution);
    }
    accept::apply(&terms.acceptances, &mut outcome.warnings);
    outcome
        .warnings
        .sort_by_key(|warning| (!warning.is_doubt(), warning.severity == Severity::Caution));

    // No limit reads as passed on a result that cannot support a GO.
    let least =
        if outcome.warnings.iter().any(Warning::is_doubt) { Status::Hold } else { Status::Pass };
    for judged in &mut limits {
        judged.status = if judged.status == Status::Fail { Status::Fail } else { least };
    }
    let verdict = match limits.iter().map(|judged| judged.status).max() {
        None => Verdict::None,
        Some(Status::Fail) => Verdict::NoGo,
        Some(Status::Hold) => Verdict::Hold,
        Some(Status::Pass) => Verdict::Go,
    };
    Judgement { verdict, limits, cleared }
}

/// The model's limits, with the study's `own` among them or in their place.
fn all_limits(outcome: &mut Outcome, own: Vec<Limit>) -> Vec<Limit> {
    let mut limits = outcome.limits.clone();
    for limit in own {
        let Some(old) = limits.iter_mut().find(|old| limit.replaces(old)) else {
            limits.push(limit);
            continue;
        };
        let bounds = |limit: &Limit| {
            (
                limit.min.map_or(f64::NEG_INFINITY, Quantity::si),
                limit.max.map_or(f64::INFINITY, Quantity::si),
            )
        };
        let (old_min, old_max) = bounds(old);
        let (min, max) = bounds(&limit);
        if (old_min, old_max) != (min, max) {
            let text = format!("the study replaces the limit `{}` of {}", old.name, old.source);
            outcome.raise(codes::LIMIT_REPLACED.warning(text));
        }
        if min < old_min || max > old_max {
            outcome
                .leave_unjudged(format!("{}, as the study's `{}` is looser", old.source, old.name));
        }
        *old = limit;
    }
    limits
}

/// Raises a doubt for each metric that is not finite, and each limit that its metric cannot settle.
fn raise_unsound_figures(outcome: &mut Outcome, limits: &[Judged]) {
    let unsound = outcome.metrics.iter().filter(|metric| !metric.value.si().is_finite());
    let not_finite = |metric: &Metric| {
        codes::NOT_FINITE.warning(format!("{} is not a finite number", metric.name))
    };
    let mut doubts: Vec<Warning> = unsound.map(not_finite).collect();
    for judged in limits.iter().filter(|judged| judged.status == Status::Hold) {
        let Limit { name, metric, .. } = &judged.limit;
        doubts.push(match judged.value {
            Some(_) => codes::WITHIN_ERROR
                .warning(format!("the limit `{name}` lies within the numerical error of {metric}")),
            None => codes::NO_VALUE.warning(format!(
                "the limit `{name}` cannot be judged: {metric} has no value in its units"
            )),
        });
    }
    outcome.warnings.extend(doubts);
}

#[cfg(test)]
mod tests {
    use standoff_core::outcome::Code;
    use standoff_core::units::{FOOT, INCH, METRE, Measure};

    use super::*;

    fn verdict(metric: Metric, limit: Limit) -> Verdict {
        let mut outcome = Outcome::new();
        outcome.metrics.push(metric);
        judge(&mut outcome, vec![limit]).0
    }

    fn judge(outcome: &mut Outcome, limits: Vec<Limit>) -> (Verdict, Vec<Warning>) {
        let judgement = super::judge(outcome, Terms { limits, ..Terms::default() });
        (judgement.verdict, judgement.cleared)
    }

    const WET: Code = Code::bounded("wet", "", "");
    const WARM: Code = Code::bounded("warm", "", "");

    #[test]
    fn bad_cases_stand_if_they_break_a_limit_alone_or_together() {
        let wet = |value: f64| WET.warning("wet").with_bad_case(vec![risk(value)]);
        let warm = |value: f64| WARM.warning("warm").with_bad_case(vec![risk(value)]);
        let cases = [
            (vec![wet(0.9)], Verdict::Go, 1),
            (vec![wet(1.1), warm(0.4)], Verdict::Hold, 1),
            (vec![wet(0.7), warm(0.7)], Verdict::Hold, 0),
            (vec![wet(0.6), warm(0.6)], Verdict::Hold, 0),
            (vec![wet(0.6), warm(0.4)], Verdict::Go, 2),
            (vec![wet(0.7), wet(0.8)], Verdict::Hold, 0),
            (vec![wet(0.7).as_alternative(), wet(0.8).as_alternative()], Verdict::Go, 2),
            (vec![wet(0.7).as_part_of(&WARM), warm(0.8)], Verdict::Go, 2),
            (vec![wet(0.7).as_part_of(&WARM), wet(0.8).as_part_of(&WARM)], Verdict::Hold, 0),
            (vec![wet(f64::NAN)], Verdict::Hold, 0),
        ];
        for (doubts, expected, cleared) in cases {
            let mut outcome = Outcome::new();
            outcome.metrics.push(risk(0.3));
            outcome.warnings.clone_from(&doubts);
            let (verdict, found) = judge(&mut outcome, vec![ceiling(1.0)]);
            assert_eq!((verdict, found.len()), (expected, cleared), "{doubts:?}");
        }
    }

    fn risk(value: f64) -> Metric {
        Metric::new("risk", value.quantity(), "1")
    }

    fn ceiling(max: f64) -> Limit {
        Limit::on("risk", "ceiling", "a test").at_most(max)
    }

    #[test]
    fn a_value_equal_to_its_limit_passes_and_the_next_number_fails() {
        assert_eq!(verdict(risk(1e-6), ceiling(1e-6)), Verdict::Go);
        let foot = Metric::new("risk", FOOT.quantity(), "ft");
        let limit = ceiling(0.0).at_most(12.0 * INCH);
        assert_eq!(verdict(foot, limit), Verdict::Go);
        assert_eq!(verdict(risk(1e-6_f64.next_up()), ceiling(1e-6)), Verdict::NoGo);
    }

    #[test]
    fn nothing_doubtful_is_a_go() {
        let doubtful = [
            (risk(f64::NAN), ceiling(1.0)),
            (risk(f64::NEG_INFINITY), ceiling(1.0)),
            (risk(0.5), ceiling(f64::NAN)),
            (risk(0.99).with_error(0.02), ceiling(1.0)),
            (risk(0.5).with_error(f64::NAN), ceiling(1.0)),
            (risk(0.5), Limit::on("other", "absent", "a test").at_most(1.0)),
            (risk(0.5), Limit::on("risk", "length", "a test").at_most(METRE)),
            (risk(0.5), Limit::on("risk", "unbounded", "a test")),
        ];
        for (metric, limit) in doubtful {
            assert_eq!(
                verdict(metric.clone(), limit.clone()),
                Verdict::Hold,
                "{metric:?} {limit:?}"
            );
        }
    }

    #[test]
    fn a_hold_warning_forbids_a_go_but_does_not_soften_a_no_go() {
        for (value, expected) in [(0.5, Verdict::Hold), (2.0, Verdict::NoGo)] {
            let mut outcome = Outcome::new();
            outcome.metrics.push(risk(value));
            outcome.warnings.push(Warning::hold("doubt"));
            assert_eq!(judge(&mut outcome, vec![ceiling(1.0)]).0, expected);
        }
    }

    #[test]
    fn a_study_cannot_drop_a_default_limit_by_reusing_its_name() {
        let mut outcome = Outcome::new();
        outcome.metrics = vec![risk(2.0), Metric::new("other", 0.0.quantity(), "1")];
        outcome.limits.push(ceiling(1.0));
        let own = Limit::on("other", "ceiling", "the study").at_most(1.0);
        assert_eq!(judge(&mut outcome, vec![own]).0, Verdict::NoGo);
    }

    #[test]
    fn a_value_just_over_its_limit_is_not_shown_as_equal_to_it() {
        let judged = Judged::new(ceiling(1e-4), Some(&risk(1.000_02e-4)));
        assert_eq!(judged.value_text(), "1.00002e-4");
        assert_eq!(judged.margin_text(), "0.002% over");
    }
}
