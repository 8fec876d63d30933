//! The vehicle: when it may fail, in which ways, and where it then comes down.

mod fit;
mod impacts;
mod mixture;
mod modes;
mod normality;
mod times;
mod unread;

use std::collections::HashMap;
use std::sync::Arc;

use standoff_core::schema::Declaration;
use standoff_core::text::significant;
use standoff_core::units::{Area, Mass, Probability, Speed, Time};
use standoff_core::{All, Inputs, Outcome, Param, Result, declare};

pub use impacts::{Impact, Misfit};
pub use modes::{IMPACT_SPEED, PROPELLANT};

use crate::codes::flight::{NO_FAILURES, PAST_STAGE, UNMODELLED};
use crate::site::Site;
use impacts::ImpactTable;
use modes::Mode;
use times::FailureTimes;

const FAILURE_PROBABILITY: Param<Probability> =
    Param::new("vehicle.failure_probability", "The probability of a failure during the stage")
        .fraction();
const STAGE_TIME: Param<Time> =
    Param::new("vehicle.stage_time", "How long the stage flies").above("0 s").at_most("1 day");

/// The keys under `vehicle` and `failure`.
pub fn parameters() -> Vec<Declaration> {
    [declare![FAILURE_PROBABILITY, STAGE_TIME], times::parameters(), modes::parameters()].concat()
}

/// Pieces that are alike.
#[derive(Clone, Copy, Debug)]
pub struct Fragments {
    pub count: f64,
    /// Where one piece would hurt a person.
    pub casualty_area: Area,
}

/// What comes down along one table of impacts.
#[derive(Clone, Debug)]
pub struct ImpactSource {
    /// The name of its failure mode.
    pub mode: String,
    table: Arc<ImpactTable>,
    /// An earlier failure comes down as one at this time does.
    blocked_until: Time,
    /// Whether it is the vehicle, with any propellant, rather than a class of its fragments.
    pub is_vehicle: bool,
    pub fragments: Vec<Fragments>,
}

impl ImpactSource {
    /// The impact of a failure `seconds` into flight.
    pub fn impact_at(&self, seconds: f64) -> Impact {
        self.table.at(Time::from_si(seconds).max(self.blocked_until))
    }

    /// The weight of each component of its impact distribution.
    pub fn component_weights(&self) -> impl Iterator<Item = f64> {
        let components = &self.table.components;
        components.iter().map(|one| one.weight).chain(components.is_empty().then_some(1.0))
    }

    /// The same impact with the mean and the spread of one `component`, which has no correlation.
    pub fn component_at(&self, component: usize, seconds: f64) -> Impact {
        self.table.component_at(component, Time::from_si(seconds).max(self.blocked_until))
    }

    /// The rows of its table.
    pub fn rows(&self) -> &[Impact] {
        &self.table.rows
    }

    /// How its impact points are unlike the normal fitted to them, if they are.
    pub fn misfit(&self) -> Option<&Misfit> {
        self.table.misfit.as_ref()
    }

    /// Whether its speeds of impact are only upper bounds.
    pub fn speed_is_bound(&self) -> bool {
        self.table.speed_is_bound
    }

    /// Whether it has fragments that can hurt someone.
    pub fn has_fragments(&self) -> bool {
        self.fragments.iter().any(|class| class.count > 0.0 && class.casualty_area > Area::ZERO)
    }

    /// Whether it ever lands with propellant.
    pub fn has_propellant(&self) -> bool {
        self.is_vehicle
            && self.rows().iter().any(|row| row.propellant.is_none_or(|mass| mass.si() > 0.0))
    }

    /// Whether its table or its mode gives the speed of impact.
    pub fn has_impact_speed(&self) -> bool {
        self.rows().iter().all(|row| row.speed.is_some_and(|speed| speed >= Speed::ZERO))
    }
}

/// The failures of one mode between two rows of its table.
#[derive(Clone, Debug)]
pub struct Period {
    pub mode: String,
    pub from: Time,
    pub to: Time,
    pub probability: f64,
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

/// Every failure that the study models.
#[derive(Clone, Debug)]
pub struct Flight {
    pub sources: Vec<ImpactSource>,
    pub periods: Vec<Period>,
    pub intervals: Vec<FailureInterval>,
    /// The share of failures that no mode covers.
    pub unmodelled_share: f64,
    /// The probability of any failure.
    pub probability: f64,
    stage: Time,
}

impl Flight {
    /// Reads `vehicle` and `failure`. `site` places impact points that are given on the Earth.
    pub fn read(inputs: &Inputs, site: &Site) -> Result<Self> {
        let stage = inputs.get(&STAGE_TIME);
        // A stand-in lets the rest be checked too.
        let assumed = stage.clone().unwrap_or(Time::from_si(1.0));
        let times = FailureTimes::read(inputs, stage.clone());
        let modes = Mode::read_all(inputs, site, assumed);
        let (probability, stage, times, modes) =
            (inputs.get(&FAILURE_PROBABILITY), stage, times, modes).all()?;
        modes::check_coverage(inputs, &modes, stage)?;
        let mut flight = Self {
            sources: Vec::new(),
            periods: Vec::new(),
            intervals: Vec::new(),
            unmodelled_share: 1.0,
            probability: probability.si(),
            stage,
        };
        for mode in modes {
            flight.add(mode, &times, probability.si());
        }
        // Rounding must not raise a warning when the modes cover everything.
        if flight.unmodelled_share < 1e-9 {
            flight.unmodelled_share = 0.0;
        }
        Ok(flight)
    }

    fn add(&mut self, mode: Mode, times: &FailureTimes, probability: f64) {
        for pair in mode.sources[0].rows().windows(2) {
            let from = pair[0].time;
            let to = pair[1].time.min(times.stage());
            let share = mode.share * times.share_between(from, to);
            if share <= 0.0 {
                continue;
            }
            self.unmodelled_share -= share;
            for (index, source) in mode.sources.iter().enumerate() {
                let rows = source.rows().iter().map(|row| row.time).chain([source.blocked_until]);
                let mut cuts: Vec<Time> =
                    rows.filter(|time| from < *time && *time < to).chain([from, to]).collect();
                cuts.sort_by(|a, b| a.si().total_cmp(&b.si()));
                let ramps = cuts.windows(2).flat_map(|cut| times.between(cut[0], cut[1]));
                self.intervals.extend(ramps.map(|ramp| FailureInterval {
                    source: self.sources.len() + index,
                    period: self.periods.len(),
                    times: ramp.times,
                    densities: ramp.densities.map(|density| probability * mode.share * density),
                }));
            }
            self.periods.push(Period {
                mode: mode.name.clone(),
                from,
                to,
                probability: probability * share,
            });
        }
        self.sources.extend(mode.sources);
    }

    /// The least and the most propellant of any impact.
    pub fn propellant_range(&self) -> [Mass; 2] {
        let vehicles = self.sources.iter().filter(|source| source.is_vehicle);
        let masses = vehicles.flat_map(|source| source.rows()).filter_map(|row| row.propellant);
        let most = masses.clone().fold(Mass::ZERO, Mass::max);
        [masses.fold(most, Mass::min), most]
    }

    /// The same flight with each fit to points as bad as its sampling error allows, if it has any.
    pub fn widened(&self) -> Option<Self> {
        let is_fitted = |source: &ImpactSource| !source.table.widened.is_empty();
        let mut flight = self.sources.iter().any(is_fitted).then(|| self.clone())?;
        for source in flight.sources.iter_mut().filter(|source| is_fitted(source)) {
            let table = Arc::make_mut(&mut source.table);
            table.rows = std::mem::take(&mut table.widened);
        }
        Some(flight)
    }

    /// The same flight with a period for each second of each mode, wherever its tables have rows.
    pub fn by_second(&self) -> Self {
        // A stage of more seconds than this has longer periods.
        const MOST_PERIODS: f64 = 2000.0;
        let step = (self.stage.si() / MOST_PERIODS).ceil();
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
        Self { periods, intervals, ..self.clone() }
    }

    /// Adds the warnings and the assumptions of the failures and their tables.
    pub fn report(&self, outcome: &mut Outcome) {
        if self.unmodelled_share > 0.0 {
            let percent = significant(100.0 * self.unmodelled_share, 3);
            let text = format!("{percent} % of failures are in no mode; their risk is not counted");
            outcome.raise(UNMODELLED.warning(text).with_size(self.unmodelled_share));
        }
        if self.probability == 0.0 {
            outcome.raise(NO_FAILURES.warning("The probability of failure is 0"));
        }
        for ImpactSource { mode, table, is_vehicle, .. } in &self.sources {
            let [_, end] = table.span();
            if *is_vehicle && end > self.stage * (1.0 + 1e-9) {
                let text = format!(
                    "The impacts of {mode} run to {end}, but the stage ends at {}",
                    self.stage
                );
                outcome.raise(PAST_STAGE.warning(text));
            }
            table.warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
            table.assumptions.iter().for_each(|assumption| outcome.assume(assumption));
        }
    }
}
