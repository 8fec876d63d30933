//! Carries the numerical errors and the bounded doubts of the studies that a script runs over to
//! the metrics that the script publishes.
//!
//! A script's arithmetic is not followed. A metric that it passes on unchanged is known by its
//! value, and keeps its error and its bad cases. Any other is taken to err, in either direction, by
//! as much as any metric that the script has read.

use std::collections::{BTreeMap, HashMap, HashSet};

use standoff_core::Outcome;
use standoff_core::outcome::{Limit, Metric, Warning};
use standoff_core::units::Quantity;

use crate::study::Evaluation;

/// The most values that are remembered one by one. Later ones all count as read.
const MOST_VALUES: usize = 50_000;

/// The ratio of anything to zero: it breaks any limit, and keeps products finite.
const HUGE_RATIO: f64 = 1e30;

/// A change from zero to less than this, in SI, is no change.
const NEXT_TO_NOTHING: f64 = 1e-15;

/// A value of a metric, by its bits.
type Bits = u64;

fn bits(metric: &Metric) -> Bits {
    metric.value.si().to_bits()
}

/// Whether `value` is likely a chance of success, which changes as what it leaves of certainty does.
fn is_near_certainty(value: f64) -> bool {
    (0.5..1.0).contains(&value)
}

/// The most by which some values may change.
#[derive(Clone, Copy)]
struct Sway {
    /// The largest ratio between a value and its changed one. For a chance of success it is that of
    /// the chances of failure.
    ratio: f64,
    /// The largest difference, in SI.
    difference: f64,
    /// Whether a zero may become something, which no ratio describes.
    leaves_zero: bool,
}

impl Default for Sway {
    fn default() -> Self {
        Self { ratio: 1.0, difference: 0.0, leaves_zero: false }
    }
}

impl Sway {
    /// Widens it to hold a change `from` one value `to` another.
    fn with(self, from: f64, to: f64) -> Self {
        if from == 0.0 {
            return Self { leaves_zero: self.leaves_zero || to.abs() > NEXT_TO_NOTHING, ..self };
        }
        let ratio = |a: f64, b: f64| (a / b).abs().max((b / a).abs()).min(HUGE_RATIO);
        let of_failure =
            if is_near_certainty(from) && to < 1.0 { ratio(1.0 - from, 1.0 - to) } else { 1.0 };
        Self {
            ratio: self.ratio.max(ratio(from, to)).max(of_failure),
            difference: self.difference.max((to - from).abs()),
            ..self
        }
    }

    /// The values that `metric`, which a script has computed, may then have. A chance of success is
    /// told from other numbers by having no `max` among `limits`.
    fn values_of(self, metric: &Metric, limits: &[Limit]) -> Vec<f64> {
        let value = metric.value.si();
        let own = || limits.iter().filter(|limit| limit.metric == metric.name);
        let is_chance = metric.value.dimension().is_none() && is_near_certainty(value);
        let mut values = if is_chance && own().all(|limit| limit.max.is_none()) {
            let failure = 1.0 - value;
            vec![1.0 - failure * self.ratio, 1.0 - failure / self.ratio]
        } else {
            vec![value / self.ratio, value * self.ratio]
        };
        // No ratio carries a value across zero, and a limit there is on a difference.
        if own().any(|limit| limit.min.iter().chain(&limit.max).any(|bound| bound.si() == 0.0)) {
            let shift = self.difference.max(value.abs() * (self.ratio - 1.0));
            values.extend([value - shift, value + shift]);
        }
        values
    }
}

/// How one cause may change the values that studies have given.
#[derive(Default)]
struct Changes {
    values: HashMap<Bits, Vec<f64>>,
    /// That of the values which there was no room to remember.
    overflow: Sway,
}

impl Changes {
    fn add(&mut self, metric: &Metric, to: f64, given: &HashSet<Bits>) {
        if given.contains(&bits(metric)) {
            let known = self.values.entry(bits(metric)).or_default();
            known.extend((!known.contains(&to)).then_some(to));
        } else {
            self.overflow = self.overflow.with(metric.value.si(), to);
        }
    }

    fn sway(&self, read: &HashSet<Bits>) -> Sway {
        let read = self.values.iter().filter(|(from, _)| read.contains(from));
        let changes =
            read.flat_map(|(from, all)| all.iter().map(|to| (f64::from_bits(*from), *to)));
        changes.fold(self.overflow, |sway, (from, to)| sway.with(from, to))
    }
}

/// What the studies that a script has run leave uncertain.
#[derive(Default)]
pub struct Inherited {
    /// Every value that a study has given, and those that the script has looked at.
    given: HashSet<Bits>,
    read: HashSet<Bits>,
    errors: Changes,
    /// By code and acceptance: the first such doubt, and what all of them would change.
    doubts: BTreeMap<(String, Option<String>), (Warning, Changes)>,
}

impl Inherited {
    /// Notes the metrics of `evaluation`, and its `bounded` doubts.
    pub fn take(&mut self, evaluation: &Evaluation, bounded: impl Iterator<Item = Warning>) {
        let metrics = &evaluation.outcome.metrics;
        for metric in metrics {
            if self.given.len() < MOST_VALUES {
                self.given.insert(bits(metric));
            }
            if let Some(error) = metric.error {
                self.errors.add(metric, metric.value.si() - error.si(), &self.given);
            }
        }
        for doubt in bounded {
            let kind = (doubt.code.clone(), doubt.reason.clone());
            let (_, changes) = self.doubts.entry(kind).or_insert_with(|| {
                let mut first = doubt.clone();
                first.text = format!("{}: {}", evaluation.title, doubt.text);
                (first, Changes::default())
            });
            for bad in doubt.bad_case.iter().flatten() {
                let own = metrics.iter().filter(|own| own.name == bad.name);
                own.for_each(|own| changes.add(own, bad.value.si(), &self.given));
            }
        }
    }

    /// Notes that the script has looked at `metrics`.
    pub fn note_read<'a>(&mut self, metrics: impl IntoIterator<Item = &'a Metric>) {
        self.read.extend(metrics.into_iter().map(bits).filter(|value| self.given.contains(value)));
    }

    /// Notes that the script has looked at a value that may depend on any metric so far.
    pub fn note_all_read(&mut self) {
        if self.read.len() < self.given.len() {
            self.read.clone_from(&self.given);
        }
    }

    /// Gives the metrics of `outcome` their errors, and raises the doubts with their bad cases.
    pub fn pass_to(&self, outcome: &mut Outcome) {
        let limits = outcome.limits.clone();
        let values_of = |metric: &Metric, changes: &Changes, sway: Sway| {
            if self.given.contains(&bits(metric)) {
                changes.values.get(&bits(metric)).cloned().unwrap_or_default()
            } else {
                sway.values_of(metric, &limits)
            }
        };
        let like = |metric: &Metric, si: f64| Quantity::new(si, metric.value.dimension());
        let of_errors = self.errors.sway(&self.read);
        for metric in outcome.metrics.iter_mut().filter(|metric| metric.error.is_none()) {
            let values = values_of(metric, &self.errors, of_errors);
            let gap = values.iter().map(|other| (other - metric.value.si()).abs()).reduce(f64::max);
            metric.error = gap.filter(|gap| *gap > 0.0).map(|gap| like(metric, gap));
        }
        for (doubt, changes) in self.doubts.values() {
            let sway = changes.sway(&self.read);
            let mut bad_case = Vec::new();
            for metric in &outcome.metrics {
                for value in values_of(metric, changes, sway) {
                    let mut bad = metric.clone();
                    bad.value = like(metric, value);
                    bad_case.push(bad);
                }
            }
            let mut doubt = doubt.clone().with_bad_case(bad_case);
            if sway.leaves_zero {
                doubt.text += "; the script reads a zero that would then not be one";
                doubt.bad_case = None;
            }
            outcome.raise(doubt);
        }
    }
}
