//! Constrained minimisation: the inputs that give the least value of a metric within the study's
//! limits.
//!
//! A coarse scan picks starting points, and Powell's COBYLA, which needs no derivatives, descends from
//! each. The answer is the best GO that was run or, with none, the best HOLD that keeps every limit.

use std::cell::RefCell;

use cobyla::{RhoBeg, StopTols};
use rayon::prelude::*;
use standoff_core::{Context, Problem, Result};

use super::plan::reason;
use super::solve::Space;
use super::vary::Variation;
use crate::study::bad_cases::worst_case;
use crate::study::codes::SEARCH;
use crate::study::{Evaluation, Judged, Study, Verdict};

/// COBYLA needs too many runs for more keys than this.
const MAX_KEYS: usize = 12;

/// The scan has this many points for each key, and at most about this many corners of the ranges.
const SCAN_PER_KEY: usize = 24;
const MAX_CORNERS: usize = 64;

/// How many of the scan's best points start a search, and the most runs of one for each key.
const STARTS: usize = 3;
const RUNS_PER_KEY: usize = 250;

/// The halvings that bring a search back inside a limit: 2^-30 is about [`LAST_STEP`].
const EDGE_BISECTIONS: usize = 30;

/// The optimiser's first and last step, as a share of each key's range. It aims for that last share
/// inside each limit too, so that rounding cannot leave its answer on the wrong side.
const FIRST_STEP: f64 = 0.15;
const LAST_STEP: f64 = 1e-9;

/// Stands for the cost and the shortfall of a point that fails to run.
const FAILED_RUN_PENALTY: f64 = 1e3;

#[derive(Clone, Debug)]
struct Trial {
    /// From 0 to 1 along each range.
    at: Vec<f64>,
    cost: Option<f64>,
    /// For each limit, a measure of its margin that is negative when it is broken.
    slack: Vec<f64>,
    /// The same in the worst bad case of any bounded doubt.
    slack_in_doubt: Vec<f64>,
    standing: Standing,
    failure: Option<String>,
}

/// How a point stands with the study's limits, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Go,
    /// It keeps every limit, with a doubt. If no point is GO the best of these is given, as a HOLD.
    InDoubt,
    Broken,
}

impl Trial {
    fn shortfall(&self) -> f64 {
        if self.cost.is_none() {
            FAILED_RUN_PENALTY
        } else {
            self.slack.iter().map(|slack| (-slack).max(0.0)).sum()
        }
    }

    /// Allowed points by cost, and then the others by how near they come.
    fn order(&self, other: &Self) -> std::cmp::Ordering {
        let merit = |trial: &Self| {
            trial
                .cost
                .filter(|_| trial.standing != Standing::Broken)
                .unwrap_or_else(|| trial.shortfall())
        };
        self.standing.cmp(&other.standing).then(merit(self).total_cmp(&merit(other)))
    }
}

struct Search<'a> {
    space: Space<'a>,
    sign: f64,
    context: &'a Context,
}

impl Search<'_> {
    fn numbers(&self, at: &[f64]) -> Vec<f64> {
        self.space
            .ranges
            .iter()
            .zip(at)
            .map(|(range, fraction)| range.at(fraction.clamp(0.0, 1.0)))
            .collect()
    }

    fn trial(&self, at: &[f64]) -> Trial {
        let run = self.space.try_at(&self.numbers(at), self.context);
        let cost = run
            .as_ref()
            .ok()
            .and_then(|run| self.space.reader.read(&run.outcome))
            .map(|value| self.sign * value);
        let slack: Vec<f64> = run.iter().flat_map(|run| &run.limits).map(slack_of).collect();
        let slack_in_doubt = run.as_ref().map(least_slacks).unwrap_or_default();
        let standing = match run.as_ref().ok().filter(|_| cost.is_some()).map(|run| run.verdict) {
            Some(Verdict::Go | Verdict::None) => Standing::Go,
            Some(Verdict::Hold) if slack.iter().all(|slack| *slack >= 0.0) => Standing::InDoubt,
            _ => Standing::Broken,
        };
        let failure = run.as_ref().err().map(reason);
        Trial { at: at.to_vec(), cost, slack, slack_in_doubt, standing, failure }
    }

    /// The corners, and points spread evenly by the additive recurrence on square roots of primes.
    fn scan(&self) -> Vec<Trial> {
        const PRIMES: [f64; MAX_KEYS] = [2., 3., 5., 7., 11., 13., 17., 19., 23., 29., 31., 37.];
        let keys = self.space.ranges.len();
        let corners = (0..1_usize << keys)
            .step_by(((1 << keys) - 1) / (MAX_CORNERS - 1) + 1)
            .chain([(1 << keys) - 1]);
        let corners =
            corners.map(|bits| (0..keys).map(|key| (bits >> key & 1) as f64).collect::<Vec<_>>());
        let spread = (0..SCAN_PER_KEY * keys)
            .map(|n| PRIMES[..keys].iter().map(|p| (0.5 + n as f64 * p.sqrt()).fract()).collect());
        corners
            .chain(spread)
            .collect::<Vec<Vec<f64>>>()
            .par_iter()
            .map(|at| self.trial(at))
            .collect()
    }

    /// The best trial met on the way down from `start`.
    fn descend(&self, start: &Trial, scale: f64) -> Trial {
        let last = RefCell::new(start.clone());
        let best = RefCell::new(start.clone());
        let visit = |at: &[f64]| {
            if last.borrow().at != at && !self.context.is_cancelled() {
                let trial = self.trial(at);
                if trial.order(&best.borrow()).is_lt() {
                    best.replace(trial.clone());
                }
                last.replace(trial);
            }
            last.borrow().clone()
        };
        let cost =
            |at: &[f64], _: &mut ()| visit(at).cost.map_or(FAILED_RUN_PENALTY, |cost| cost / scale);
        let visit = &visit;
        // From a GO the search keeps clear of the bad cases too, so that it ends on a GO.
        let slack = |trial: Trial| match start.standing {
            Standing::Go => trial.slack_in_doubt,
            Standing::InDoubt | Standing::Broken => trial.slack,
        };
        let limit = |index: usize| {
            move |at: &[f64], _: &mut ()| {
                slack(visit(at)).get(index).map_or(-FAILED_RUN_PENALTY, |slack| slack - LAST_STEP)
            }
        };
        let limits: Vec<_> = (0..start.slack.len()).map(limit).collect();
        let keys = start.at.len();
        let stop = StopTols { xtol_abs: vec![LAST_STEP; keys], ..StopTols::default() };
        let end = match cobyla::minimize(
            cost,
            &start.at,
            &vec![(0.0, 1.0); keys],
            &limits,
            (),
            RUNS_PER_KEY * keys,
            RhoBeg::All(FIRST_STEP),
            Some(stop),
        ) {
            Ok((_, end, _)) | Err((_, end, _)) => end,
        };
        // The method ends on the edge of the limits, as often just outside as just inside.
        let mut inside = best.borrow().at.clone();
        let mut outside = end;
        let standing = best.borrow().standing;
        let steps = if visit(&outside).standing > standing { EDGE_BISECTIONS } else { 0 };
        for _ in 0..steps {
            let middle: Vec<f64> =
                inside.iter().zip(&outside).map(|(a, b)| a.midpoint(*b)).collect();
            *(if visit(&middle).standing <= standing { &mut inside } else { &mut outside }) =
                middle.clone();
        }
        best.borrow().clone()
    }
}

/// Risks span decades, so a limit's slack is the logarithm of its allowance over what is used,
/// with the metric's numerical error counted against it.
fn slack_of(judged: &Judged) -> f64 {
    let error = judged.error.map_or(0.0, |error| error.si().abs());
    let (Some(margin), Some(bound)) = (judged.margin(), judged.limit.max.or(judged.limit.min))
    else {
        return -FAILED_RUN_PENALTY;
    };
    let slack = match judged.used() {
        Some(used) if used > 0.0 && margin.si() != 0.0 => {
            -(used + error * ((1.0 - used) / margin.si()).abs()).ln()
        }
        _ => ((margin.si() - error) / bound.si().abs().max(1e-300)).asinh(),
    };
    slack.clamp(-FAILED_RUN_PENALTY, FAILED_RUN_PENALTY)
}

/// The slack of each limit of `run`, in the worst bad case of the doubts that it does not accept.
fn least_slacks(run: &Evaluation) -> Vec<f64> {
    let doubts = || run.outcome.warnings.iter().filter(|one| one.is_doubt()).chain(&run.cleared);
    let least = |judged: &Judged| {
        let bad_cases = doubts().filter_map(|doubt| worst_case(judged, doubt.bad_case.as_ref()?));
        bad_cases.map(|bad| slack_of(&bad)).fold(slack_of(judged), f64::min)
    };
    run.limits.iter().map(least).collect()
}

/// The result where `sign` times `metric` is least.
pub fn best(
    study: &Study,
    variations: Vec<Variation>,
    metric: &str,
    sign: f64,
    context: &Context,
) -> Result<Evaluation> {
    if let Some(variation) = variations.iter().find(|variation| variation.is_whole(study)) {
        return Err(variation
            .problem("a key that takes whole numbers cannot be optimised")
            .help("sweep it instead")
            .into());
    }
    if variations.len() > MAX_KEYS {
        return Err(
            Problem::new(format!("at most {MAX_KEYS} keys can be optimised at once")).into()
        );
    }
    let search = Search { space: Space::new(study, variations, metric)?, sign, context };
    let mut trials = search.scan();
    context.advance(1, 4)?;
    trials.sort_by(Trial::order);
    trials.dedup_by(|a, b| a.at == b.at);
    let scale = trials
        .iter()
        .filter_map(|trial| trial.cost)
        .map(f64::abs)
        .find(|size| *size > 0.0)
        .unwrap_or(1.0);
    let starts: Vec<&Trial> =
        trials.iter().filter(|trial| trial.cost.is_some()).take(STARTS).collect();
    let ends: Vec<Trial> = starts.par_iter().map(|start| search.descend(start, scale)).collect();
    context.checkpoint()?;

    let name = &search.space.reader.name;
    let Some(best) =
        ends.into_iter().min_by(Trial::order).filter(|best| best.standing != Standing::Broken)
    else {
        let problem = match trials.iter().find_map(|trial| trial.failure.as_ref()) {
            _ if !starts.is_empty() => {
                Problem::new("no point found in the ranges keeps the study's limits")
                    .help("widen the ranges")
            }
            Some(failure) => {
                Problem::new(format!("no point in the ranges could be run: {failure}"))
            }
            None => Problem::new(format!("{name} has no value anywhere in the ranges")),
        };
        return Err(problem.into());
    };
    let mut evaluation = search.space.solution(&search.numbers(&best.at), context)?;
    for (variation, at) in search.space.variations.iter().zip(&best.at) {
        if !(1e-6..1.0 - 1e-6).contains(at) {
            evaluation.outcome.raise(SEARCH.warning(format!(
                "{} is at the end of its range; a wider one may give a better {name}",
                variation.keys[0].0
            )));
        }
    }
    evaluation.outcome.assume(format!("The solution is the best of {STARTS} local searches; a better one may lie elsewhere in the ranges."));
    Ok(evaluation)
}
