//! Carries the numerical errors and the bounded doubts of the studies that a script runs over to
//! the metrics that the script publishes.
//!
//! A script's arithmetic is not followed. A metric that it passes on unchanged is known by its
//! value, and keeps its error and its bad cases. Any other is taken to err, in either direction, by
//! the largest factor of any metric that the script has read.

use std::collections::{BTreeMap, HashMap, HashSet};

use standoff_core::Outcome;
use standoff_core::outcome::{Metric, Warning};
use standoff_core::units::Quantity;

use crate::study::Evaluation;

/// The most values that are remembered one by one. Of later ones only the factor is.
const MOST_VALUES: usize = 50_000;

/// A value of a metric, by its bits.
type Bits = u64;

fn bits(metric: &Metric) -> Bits {
    metric.value.si().to_bits()
}

/// How one cause may change the values that studies have given.
#[derive(Default)]
struct Changes {
    values: HashMap<Bits, Vec<f64>>,
    /// The largest factor among the values that there was no room for.
    overflow: f64,
}

impl Changes {
    fn add(&mut self, metric: &Metric, to: f64) {
        if self.values.len() < MOST_VALUES {
            let known = self.values.entry(bits(metric)).or_default();
            known.extend((!known.contains(&to)).then_some(to));
        } else {
            self.overflow = self.overflow.max(factor(metric.value.si(), to));
        }
    }

    /// The largest factor by which any of the values that were `read` may change.
    fn factor(&self, read: &HashSet<Bits>) -> f64 {
        let read = self.values.iter().filter(|(from, _)| read.contains(from));
        let factors =
            read.flat_map(|(from, all)| all.iter().map(|to| factor(f64::from_bits(*from), *to)));
        factors.fold(self.overflow.max(1.0), f64::max)
    }
}

/// Whether `value` is likely a chance of success, which changes as what it leaves of certainty does.
fn is_near_certainty(value: f64) -> bool {
    (0.5..1.0).contains(&value)
}

/// The factor, at least 1, between two values of a metric.
fn factor(from: f64, to: f64) -> f64 {
    let ratio =
        |a: f64, b: f64| if a == b { 1.0 } else { (a / b).abs().max((b / a).abs()).min(1e30) };
    let of_the_rest =
        if is_near_certainty(from) && to < 1.0 { ratio(1.0 - from, 1.0 - to) } else { 1.0 };
    ratio(from, to).max(of_the_rest)
}

/// The least and the most that `value` may be if it errs by `factor`.
fn range(value: Quantity, factor: f64) -> [f64; 2] {
    let si = value.si();
    if value.dimension().is_none() && is_near_certainty(si) {
        [1.0 - (1.0 - si) * factor, 1.0 - (1.0 - si) / factor]
    } else {
        [si / factor, si * factor]
    }
}

/// What the studies that a script has run leave uncertain.
#[derive(Default)]
pub struct Inherited {
    /// Every value that a study has given, and those that the script has looked at.
    given: HashSet<Bits>,
    read: HashSet<Bits>,
    errors: Changes,
    /// By code: the first such doubt, and what all of them would change.
    doubts: BTreeMap<String, (Warning, Changes)>,
}

impl Inherited {
    /// Notes the metrics of `evaluation`, and its `bounded` doubts.
    pub fn take<'a>(
        &mut self,
        evaluation: &Evaluation,
        bounded: impl Iterator<Item = &'a Warning>,
    ) {
        let metrics = &evaluation.outcome.metrics;
        for metric in metrics {
            if self.given.len() < MOST_VALUES {
                self.given.insert(bits(metric));
            }
            metric
                .error
                .iter()
                .for_each(|error| self.errors.add(metric, metric.value.si() - error.si()));
        }
        for doubt in bounded {
            let (_, changes) = self.doubts.entry(doubt.code.clone()).or_insert_with(|| {
                let mut first = doubt.clone();
                first.text = format!("{}: {}", evaluation.title, doubt.text);
                (first, Changes::default())
            });
            for bad in doubt.bad_case.iter().flatten() {
                let own = metrics.iter().filter(|own| own.name == bad.name);
                own.for_each(|own| changes.add(own, bad.value.si()));
            }
        }
    }

    /// Notes that the script has looked at `metrics`.
    pub fn note_read<'a>(&mut self, metrics: impl IntoIterator<Item = &'a Metric>) {
        self.read.extend(metrics.into_iter().map(bits).filter(|value| self.given.contains(value)));
    }

    /// Gives the metrics of `outcome` their errors, and raises the doubts with their bad cases.
    pub fn pass_to(&self, outcome: &mut Outcome) {
        let values_of = |metric: &Metric, changes: &Changes| -> Vec<f64> {
            if self.given.contains(&bits(metric)) {
                changes.values.get(&bits(metric)).cloned().unwrap_or_default()
            } else {
                range(metric.value, changes.factor(&self.read)).into()
            }
        };
        let like = |metric: &Metric, si: f64| Quantity::new(si, metric.value.dimension());
        for metric in outcome.metrics.iter_mut().filter(|metric| metric.error.is_none()) {
            let gaps = values_of(metric, &self.errors)
                .into_iter()
                .map(|other| (other - metric.value.si()).abs());
            metric.error =
                gaps.reduce(f64::max).filter(|gap| *gap > 0.0).map(|gap| like(metric, gap));
        }
        for (doubt, changes) in self.doubts.values() {
            let mut bad_case = Vec::new();
            for metric in &outcome.metrics {
                for value in values_of(metric, changes) {
                    let mut bad = metric.clone();
                    bad.value = like(metric, value);
                    bad_case.push(bad);
                }
            }
            outcome.raise(doubt.clone().with_bad_case(bad_case));
        }
    }
}
