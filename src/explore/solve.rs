//! Root finding: the value of one input at which a metric reaches a target.
//!
//! A metric need not rise steadily, so the whole range is scanned first and every crossing found is
//! narrowed by bisection, which also copes with steps.

use rayon::prelude::*;
use standoff_core::numerics::linspace;
use standoff_core::outcome::{Metric, Scale};
use standoff_core::text::significant;
use standoff_core::units::Quantity;
use standoff_core::{Context, Problem, Result, Site};

use super::metric_reader::MetricReader;
use super::plan::{check_fixed_part, check_variations, reason, varied};
use super::range::Range;
use super::vary::Variation;
use crate::study::codes::SEARCH;
use crate::study::{Evaluation, Study, Verdict, bad_cases};

/// The points of the first scan, unless the range gives more.
const SCAN: u64 = 41;

/// The most points of the first scan.
const MAX_SCAN: u64 = 100_000;

/// The relative width to which a crossing is narrowed.
const TOLERANCE: f64 = 1e-9;

/// The ranges of some variations, and the study at any point in them.
pub(super) struct Space<'a> {
    study: &'a Study,
    pub variations: Vec<Variation>,
    pub ranges: Vec<Range>,
    pub reader: MetricReader,
}

impl<'a> Space<'a> {
    pub fn new(study: &'a Study, mut variations: Vec<Variation>, metric: &str) -> Result<Self> {
        check_variations(study, &variations)?;
        variations.iter_mut().for_each(|variation| variation.go_round_if_direction(study));
        let range = |variation: &Variation| match variation.range() {
            Some(range) if range.from != range.to => Ok(range.clone()),
            _ => Err(variation.problem("a solve needs a range").help("write PATH=1 mm..30 mm")),
        };
        let ranges = variations.iter().map(range).collect::<Result<Vec<_>, _>>()?;
        let upper_ends = variations
            .iter()
            .zip(&ranges)
            .flat_map(|(variation, range)| variation.entries(vec![range.raw(range.to)]));
        let end = varied(study, upper_ends);
        check_fixed_part(study, &end, |key| {
            variations.iter().any(|variation| variation.keys[0].0.to_string() == key)
        })?;
        let reader = MetricReader::named(&end, &[metric.trim().to_owned()])?.remove(0);
        Ok(Self { study, variations, ranges, reader })
    }

    fn entries(&self, numbers: &[f64]) -> impl Iterator<Item = standoff_core::document::Entry> {
        let each = self.variations.iter().zip(&self.ranges).zip(numbers);
        each.flat_map(|((variation, range), number)| variation.entries(vec![range.raw(*number)]))
    }

    /// The verdict and the metric at `numbers`, each in its range's unit.
    pub fn try_at(&self, numbers: &[f64], context: &Context) -> Result<Evaluation> {
        varied(self.study, self.entries(numbers))
            .evaluate(&MetricReader::context(std::slice::from_ref(&self.reader), &context.quiet()))
    }

    /// The whole result at `numbers`, with them as its first metrics.
    pub fn solution(&self, numbers: &[f64], context: &Context) -> Result<Evaluation> {
        let mut study = self.study.clone();
        self.entries(numbers).for_each(|entry| study.set(entry));
        let mut evaluation = study.evaluate(context)?;
        let metric = |name: String, at: usize| {
            Metric::new(
                name,
                self.ranges[at].unit.of(self.ranges[at].wrapped(numbers[at])),
                self.ranges[at].unit.name(),
            )
        };
        let key = |at: usize| self.variations[at].keys[0].0.to_string();
        let only = (numbers.len() == 1).then(|| metric("solution".to_owned(), 0).with_note(key(0)));
        let each = (0..numbers.len()).map(|at| metric(format!("solution.{}", key(at)), at));
        let solutions: Vec<(Metric, &Range)> =
            only.into_iter().zip(&self.ranges).chain(each.zip(&self.ranges)).collect();
        // A bad case that moves the metric may move the solution anywhere in its range.
        let at_ends = solutions.iter().flat_map(|(metric, range)| {
            [range.from, range.to]
                .map(|end| Metric::new(&metric.name, range.unit.of(end), range.unit.name()))
        });
        let at_ends: Vec<Metric> = at_ends.collect();
        let outcome = evaluation.outcome.clone();
        for doubt in evaluation.outcome.warnings.iter_mut().chain(&mut evaluation.cleared) {
            let moves_a_limit = evaluation.limits.iter().any(|judged| {
                outcome
                    .metric(&judged.limit.metric)
                    .is_ok_and(|metric| bad_cases::changes(doubt, metric))
            });
            if moves_a_limit || self.reader.is_changed_by(doubt, &outcome) {
                doubt.bad_case.iter_mut().for_each(|metrics| metrics.extend(at_ends.clone()));
            }
        }
        evaluation.outcome.metrics.splice(0..0, solutions.into_iter().map(|(metric, _)| metric));
        Ok(evaluation)
    }
}

/// One run of the search.
#[derive(Clone)]
struct Sample {
    at: f64,
    /// The metric less the target; or why there is none.
    excess: Result<f64, String>,
    verdict: Option<Verdict>,
}

impl Sample {
    fn side(&self) -> Option<std::cmp::Ordering> {
        self.excess.as_ref().ok()?.partial_cmp(&0.0)
    }
}

struct Search<'a> {
    space: Space<'a>,
    target: f64,
    whole: bool,
    context: &'a Context,
}

impl Search<'_> {
    fn sample(&self, at: f64) -> Sample {
        let run = self.space.try_at(&[at], self.context);
        let value = run.as_ref().map_err(reason).and_then(|run| {
            self.space
                .reader
                .read(&run.outcome)
                .ok_or(format!("{} has no value", self.space.reader.name))
        });
        Sample {
            at,
            excess: value.map(|value| value - self.target),
            verdict: run.ok().map(|run| run.verdict),
        }
    }

    fn scan(&self) -> Vec<Sample> {
        let range = &self.space.ranges[0];
        let fractions = || linspace(0.0, 1.0, range.count.clamp(SCAN, MAX_SCAN) as usize);
        let mut points: Vec<f64> = fractions().map(|fraction| range.at(fraction)).collect();
        // A range wider than e^3, or twentyfold, would otherwise have its low end in a single step.
        if range.from > 0.0 && range.to > 0.0 && (range.to / range.from).ln().abs() > 3.0 {
            let by_ratios = Range { scale: Scale::Log, ..range.clone() };
            points.extend(fractions().map(|fraction| by_ratios.at(fraction)));
        }
        points.iter_mut().filter(|_| self.whole).for_each(|point| *point = point.round());
        points.sort_by(f64::total_cmp);
        points.dedup_by(|a, b| (*a - *b).abs() <= 1e-12 * b.abs());
        points.par_iter().map(|at| self.sample(*at)).collect()
    }

    /// Narrows two samples that differ until they are neighbours, keeping `low`'s side at `low`.
    fn narrow(&self, mut low: Sample, mut high: Sample) -> Result<[Sample; 2]> {
        let floor = 1e-6 * TOLERANCE * (high.at - low.at).abs();
        loop {
            self.context.checkpoint()?;
            let middle = if self.whole {
                low.at.midpoint(high.at).floor()
            } else {
                low.at.midpoint(high.at)
            };
            if middle == low.at
                || middle == high.at
                || (high.at - low.at).abs() <= floor.max(TOLERANCE * middle.abs())
            {
                return Ok([low, high]);
            }
            let middle = self.sample(middle);
            let end = if middle.side() == low.side() { &mut low } else { &mut high };
            *end = middle;
        }
    }

    /// The scan with the edges of its gaps found, since a crossing may lie just beside one.
    fn with_edges(&self, scan: Vec<Sample>) -> Result<Vec<Sample>> {
        let mut all = scan.clone();
        for pair in
            scan.windows(2).filter(|pair| pair[0].side().is_some() != pair[1].side().is_some())
        {
            let (gap, known) =
                if pair[0].side().is_none() { (&pair[0], &pair[1]) } else { (&pair[1], &pair[0]) };
            let [_, edge] = self.narrow(gap.clone(), known.clone())?;
            all.push(edge);
        }
        all.sort_by(|a, b| a.at.total_cmp(&b.at));
        all.dedup_by_key(|sample| sample.at);
        Ok(all)
    }

    fn shown(&self, at: f64) -> String {
        let unit = &self.space.ranges[0].unit;
        unit.show(unit.of(at).si(), 7)
    }

    fn metric_shown(&self, excess: f64) -> String {
        let unit = &self.space.reader.unit;
        unit.show(unit.of(excess + self.target).si(), 5)
    }
}

/// The result where `goal`, which is `METRIC=VALUE`, is met.
pub fn crossing(
    study: &Study,
    variations: Vec<Variation>,
    goal: &str,
    context: &Context,
) -> Result<Evaluation> {
    let place = |problem: Problem| problem.at(Site::in_line("--until", 1, goal, 0..goal.len()));
    let (metric, target) = goal.rsplit_once('=').ok_or_else(|| {
        place(Problem::new("expected METRIC=VALUE").help("for example pnp=0.995"))
    })?;
    if let Some(second) = variations.get(1) {
        return Err(second
            .problem("--until takes one --vary")
            .help("with several, use --minimise METRIC and the study's limits")
            .into());
    }
    let space = Space::new(study, variations, metric)?;
    let target = target
        .parse::<Quantity>()
        .and_then(|target| target.to(&space.reader.unit))
        .map_err(|error| place(error.into()))?;
    let search = Search { whole: space.variations[0].is_whole(study), space, target, context };
    let samples = search.with_edges(search.scan())?;
    context.advance(1, 2)?;

    let mut found: Vec<[Sample; 2]> = Vec::new();
    for (index, sample) in samples.iter().enumerate() {
        match (sample.side(), samples.get(index + 1)) {
            (Some(side), _) if side.is_eq() => found.push([sample.clone(), sample.clone()]),
            (Some(side), Some(next)) if next.side() == Some(side.reverse()) => {
                found.push(search.narrow(sample.clone(), next.clone())?)
            }
            _ => {}
        }
    }
    let name = &search.space.reader.name;
    let key = &search.space.variations[0].keys[0].0;
    let gap = samples.iter().find_map(|sample| {
        Some(format!("at {}, {}", search.shown(sample.at), sample.excess.as_ref().err()?))
    });
    let [ends] = &found[..] else {
        let problem =
            search.space.variations[0].problem(no_single_crossing(&search, &samples, &found));
        let advice =
            if found.is_empty() { "widen the range" } else { "narrow the range to one of them" };
        return Err(problem
            .help(gap.map_or(advice.to_owned(), |gap| format!("{advice}; {gap}")))
            .into());
    };
    // Of two ends a billionth apart, take the one that keeps the study's limits.
    let rank = |end: &&Sample| {
        let is_go = matches!(end.verdict, Some(Verdict::Go | Verdict::None));
        (end.excess.is_err(), end.verdict == Some(Verdict::NoGo), !is_go)
    };
    let size = |end: &Sample| end.excess.as_ref().map_or(f64::INFINITY, |excess| excess.abs());
    let best = ends
        .iter()
        .min_by(|a, b| rank(a).cmp(&rank(b)).then(size(a).total_cmp(&size(b))))
        .unwrap_or(&ends[0]);
    let mut evaluation = search.space.solution(&[best.at], context)?;
    // A jump across the answer is a step in the metric if it is this share of the scan's least miss.
    const STEP_SHARE: f64 = 1e-3;
    let least_miss = samples
        .iter()
        .filter(|sample| sample.excess.is_ok())
        .map(size)
        .filter(|size| *size > 0.0)
        .fold(f64::MAX, f64::min);
    if let (Ok(before), Ok(after)) = (&ends[0].excess, &ends[1].excess)
        && (after - before).abs() > STEP_SHARE * least_miss.max(STEP_SHARE * target.abs())
    {
        let before = search.metric_shown(*before);
        let after = search.metric_shown(*after);
        evaluation.outcome.raise(SEARCH.warning(format!(
            "{name} steps from {before} to {after} at this {key}, and never equals the target"
        )));
    }
    gap.into_iter().for_each(|gap| {
        evaluation
            .outcome
            .raise(SEARCH.warning(format!("part of the range could not be searched: {gap}")))
    });
    Ok(evaluation)
}

fn no_single_crossing(search: &Search, samples: &[Sample], found: &[[Sample; 2]]) -> String {
    let name = &search.space.reader.name;
    let target = search.metric_shown(0.0);
    if !found.is_empty() {
        let places: Vec<String> =
            found.iter().take(6).map(|ends| search.shown(ends[0].at)).collect();
        let more = if found.len() > places.len() { ", ..." } else { "" };
        return format!(
            "there are several crossings: {name} is {target} at {}{more}",
            places.join(", ")
        );
    }
    let values = || samples.iter().filter_map(|sample| sample.excess.clone().ok());
    match (values().reduce(f64::min), values().reduce(f64::max)) {
        (Some(least), Some(most)) => {
            let least = search.metric_shown(least);
            let most = search.metric_shown(most);
            let tried = significant(samples.len() as f64, 6);
            format!(
                "no crossing lies in the range: at {tried} points {name} is from {least} to {most}, never {target}"
            )
        }
        _ => format!("no crossing lies in the range: {name} has no value anywhere in it"),
    }
}
