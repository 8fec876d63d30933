//! Cuts a flight into periods, for which casualties are counted apart, and into the intervals of
//! failure time that the risk integral takes one by one.

use std::collections::HashMap;
use std::ops::Range;

use standoff_core::units::Time;

use super::times::FailureTimes;
use super::{Cause, Flight, Flown, ImpactSource, Landing};

/// The failures of one mode within some times; or a planned impact.
#[derive(Clone, Debug)]
pub struct Period {
    pub mode: String,
    pub from: Time,
    pub to: Time,
    pub probability: f64,
    pub is_planned: bool,
}

/// Failure times, in seconds, over which the impact and the density of failures are both linear.
#[derive(Clone, Copy, Debug)]
pub struct FailureInterval {
    /// Its index among the flight's sources.
    pub source: usize,
    /// Its index among the flight's periods.
    pub period: usize,
    times: [f64; 2],
    /// The probability density of this failure, per second, at either end.
    densities: [f64; 2],
}

impl FailureInterval {
    /// One that stands for a single impact, with this `probability`. It has no source.
    pub fn instant(period: usize, probability: f64) -> Self {
        Self { source: usize::MAX, period, times: [0.0, 1.0], densities: [probability; 2] }
    }

    /// The time at `along`, from 0 to 1.
    pub fn time(&self, along: f64) -> f64 {
        self.times[0] + self.duration() * along
    }

    /// The probability for each second at `along`, from 0 to 1.
    pub fn density(&self, along: f64) -> f64 {
        self.densities[0] + (self.densities[1] - self.densities[0]) * along
    }

    /// Its length in seconds.
    pub fn duration(&self) -> f64 {
        self.times[1] - self.times[0]
    }

    /// The probability of this failure within it.
    pub fn probability(&self) -> f64 {
        self.duration() * self.density(0.5)
    }

    /// The same times, with `share` of its probability.
    pub fn scaled(&self, share: f64) -> Self {
        Self { densities: self.densities.map(|density| density * share), ..*self }
    }

    /// The part between two values of `along`.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let times = [from, to].map(|at| self.time(at));
        let densities = [from, to].map(|at| self.density(at));
        Self { times, densities, ..*self }
    }
}

impl Flight {
    /// Adds a mode with tables, which has a period between each two rows of the first.
    pub(super) fn add_tabled(
        &mut self,
        name: &str,
        share: f64,
        sources: Vec<ImpactSource>,
        times: &FailureTimes,
    ) {
        let probability = self.probability * share;
        for pair in sources[0].rows().windows(2) {
            let from = pair[0].time;
            let to = pair[1].time.min(times.end());
            let in_period = share * times.share_between(from, to);
            if in_period <= 0.0 {
                continue;
            }
            for (index, source) in sources.iter().enumerate() {
                let rows = source.rows().iter().map(|row| row.time).chain([source.blocked_until]);
                let changes = rows.chain(source.table.components.iter().map(|one| one.times[0]));
                let mut cuts: Vec<Time> =
                    changes.filter(|time| from < *time && *time < to).chain([from, to]).collect();
                cuts.sort_by(|a, b| a.si().total_cmp(&b.si()));
                let ramps = cuts.windows(2).flat_map(|cut| times.between(cut[0], cut[1]));
                self.intervals.extend(ramps.map(|ramp| FailureInterval {
                    source: self.sources.len() + index,
                    period: self.periods.len(),
                    times: ramp.times,
                    densities: ramp.densities.map(|density| probability * density),
                }));
            }
            let probability = self.probability * in_period;
            self.periods.push(Period {
                mode: name.to_owned(),
                from,
                to,
                probability,
                is_planned: false,
            });
        }
        self.sources.extend(sources);
    }

    /// Adds the break-ups of `flown`, each as one period.
    pub(super) fn add_flown(&mut self, flown: Flown) {
        for (index, breakup) in flown.breakups.iter().enumerate() {
            self.flown_periods.push(self.periods.len()..self.periods.len() + 1);
            self.periods.push(flown_period(&flown, index, breakup.times));
        }
        self.flown = Some(flown.into());
    }

    /// The index of the period that holds a whole `second` of the flown break-up at `index`.
    pub fn period_of(&self, index: usize, second: u32) -> usize {
        let periods = &self.flown_periods[index];
        let first = self.flown.as_ref().map_or(0, |flown| flown.breakups[index].seconds().start);
        (periods.start + second.saturating_sub(first) as usize).min(periods.end - 1)
    }

    /// The same flight with only the failures of one `mode` within some whole `seconds`.
    pub fn only(&self, mode: &str, seconds: &Range<u32>) -> Self {
        let within = |interval: &FailureInterval| {
            let along = |second: u32| {
                ((f64::from(second) - interval.times[0]) / interval.duration()).clamp(0.0, 1.0)
            };
            let [first, last] = [seconds.start, seconds.end].map(along);
            (first < last && self.periods[interval.period].mode == mode)
                .then(|| interval.part(first, last))
        };
        let is_own = |one: &&Landing| {
            seconds.contains(&one.second)
                && self.periods[self.period_of(one.breakup, one.second)].mode == mode
        };
        Self {
            intervals: self.intervals.iter().filter_map(within).collect(),
            landings: self.landings_by_second.iter().filter(is_own).cloned().collect(),
            ..self.clone()
        }
    }

    /// The same flight with a period for each second of each mode, wherever its tables have rows.
    pub fn by_second(&self) -> Self {
        // A stage of more seconds than this has longer periods.
        const MOST_PERIODS: f64 = 2000.0;
        let step = (self.stages.end().si() / MOST_PERIODS).ceil();
        let mut periods: Vec<Period> = Vec::new();
        let mut known: HashMap<(&str, u32), usize> = HashMap::new();
        let mut intervals = Vec::new();
        for interval in &self.intervals {
            let source = &self.sources[interval.source];
            let [start, end] = interval.times;
            for second in (start / step).floor() as u32..(end / step).ceil() as u32 {
                let from = (f64::from(second) * step).max(start);
                let to = (f64::from(second + 1) * step).min(end);
                let period = *known.entry((&source.mode, second)).or_insert(periods.len());
                if period == periods.len() {
                    let from = Time::from_si(from);
                    periods.push(Period {
                        mode: source.mode.clone(),
                        from,
                        to: from,
                        probability: 0.0,
                        is_planned: false,
                    });
                }
                let [first, last] = [from, to].map(|time| (time - start) / interval.duration());
                let part = FailureInterval { period, ..interval.part(first, last) };
                // A class of fragments falls in the same failure as its vehicle.
                if source.is_vehicle {
                    periods[period].to = Time::from_si(to);
                    periods[period].probability += part.probability();
                }
                intervals.push(part);
            }
        }
        let mut flown_periods = Vec::new();
        for (flown, index) in self
            .flown
            .iter()
            .flat_map(|flown| (0..flown.breakups.len()).map(move |index| (flown, index)))
        {
            let first = periods.len();
            let breakup = &flown.breakups[index];
            periods.extend(breakup.seconds().map(|second| {
                let [from, to] = [second, second + 1].map(|it| Time::from_si(it.into()));
                flown_period(flown, index, [from.max(breakup.times[0]), to.min(breakup.times[1])])
            }));
            flown_periods.push(first..periods.len());
        }
        Self {
            periods,
            intervals,
            flown_periods,
            landings: self.landings_by_second.clone(),
            ..self.clone()
        }
    }
}

fn flown_period(flown: &Flown, index: usize, [from, to]: [Time; 2]) -> Period {
    let breakup = &flown.breakups[index];
    Period {
        mode: breakup.name.clone(),
        from,
        to,
        probability: flown.probability(breakup, from.si(), to.si()),
        is_planned: breakup.cause == Cause::Planned,
    }
}
