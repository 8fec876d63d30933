//! When in the stage failures happen.

use standoff_core::files::InputFile;
use standoff_core::formula::{Answer, Argument, Formula, Function, Returns, Scripted, Signature};
use standoff_core::numerics::linspace;
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, Table};
use standoff_core::units::{Measure, Time};
use standoff_core::{All, Inputs, Param, Result, choice, declare};

use super::stages::Stages;
use crate::codes::flight::{FAILURE_GAP, PAST_STAGE};
use crate::columns::check_rising;

choice! {
    /// How failures are spread over the stage.
    pub enum Distribution {
        /// Evenly.
        Uniform = "uniform",
        /// 25 % in the first 5 % of the time, 60 % up to 85 % of it, and 15 % in the rest
        /// (Hladkyi and Sheiko 2023, section 3.2).
        EarlyPeak = "early-peak",
        /// As the table `vehicle.failure_table` gives.
        Table = "table",
    }
}

const SIGNATURE: Signature = Signature {
    arguments: &[Argument::of::<Time>("time")],
    returns: Returns::Amount(Argument::of::<f64>("weight")),
};

const FAILURE_TIMES: Param<Formula<Distribution>> = Param::new(
    "vehicle.failure_times",
    "How failures are spread over each stage. A table or a function counts time from lift-off. A function's weights are relative: they are scaled to sum to 1",
)
.default("uniform")
.signature(&SIGNATURE)
.bind(bind);

const TIME: Column<Time> =
    Column::new("time", "Time into flight; the weight is linear between rows").not_negative();
const WEIGHT: Column<f64> =
    Column::new("weight", "The relative rate of failures then").aliases(&["rate"]).not_negative();
const FROM: Column<Time> = Column::new("from", "The start of an interval, instead of time")
    .aliases(&["start"])
    .not_negative();
const TO: Column<Time> =
    Column::new("to", "The end of the interval").aliases(&["end"]).not_negative();
const SHARE: Column<f64> = Column::new("share", "The share of all failures in the interval")
    .aliases(&["probability"])
    .not_negative();

const FAILURE_TABLE: Param<InputFile> = Param::new(
    "vehicle.failure_table",
    "Failures by time over the whole stage: time and weight, or from, to and share",
)
.table(
    "vehicle.failure_columns",
    &[TIME.spec(), WEIGHT.spec(), FROM.spec(), TO.spec(), SHARE.spec()],
);

pub fn parameters() -> Vec<Declaration> {
    declare![FAILURE_TIMES, FAILURE_TABLE]
}

/// The most straight pieces that follow a script's function.
const MOST_RAMPS: usize = 5000;

/// Seconds over which the density of failures is linear.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    pub times: [f64; 2],
    pub densities: [f64; 2],
}

impl Ramp {
    fn level(from: f64, to: f64, share: f64) -> Self {
        Self { times: [from, to], densities: [share / (to - from); 2] }
    }

    fn density(&self, time: f64) -> f64 {
        let [from, to] = self.times;
        let [first, last] = self.densities;
        first + (last - first) * (time - from) / (to - from)
    }

    fn share(&self) -> f64 {
        (self.times[1] - self.times[0]) * self.densities[0].midpoint(self.densities[1])
    }
}

/// The density of the time of failure, which sums to 1 over the flight.
#[derive(Clone, Debug)]
pub struct FailureTimes {
    ramps: Vec<Ramp>,
    stage: Time,
}

impl FailureTimes {
    pub fn read(inputs: &Inputs, stages: Result<Stages>) -> Result<Self> {
        let (formula, stages) = (inputs.get(&FAILURE_TIMES), stages).all()?;
        let stage = stages.end();
        let end = stage.si();
        let in_each_stage = |steps: &[([f64; 2], f64)]| {
            let ramps = stages.all().iter().flat_map(|stage| {
                let time = |along: f64| (stage.start + (stage.end - stage.start) * along).si();
                steps
                    .iter()
                    .map(move |([from, to], share)| Ramp::level(time(*from), time(*to), *share))
            });
            ramps.collect()
        };
        let ramps = match formula {
            Formula::BuiltIn(Distribution::Uniform) => in_each_stage(&[([0.0, 1.0], 1.0)]),
            Formula::BuiltIn(Distribution::EarlyPeak) => {
                in_each_stage(&[([0.0, 0.05], 0.25), ([0.05, 0.85], 0.60), ([0.85, 1.0], 0.15)])
            }
            Formula::BuiltIn(Distribution::Table) => {
                let table = inputs.table(&FAILURE_TABLE)?;
                let ramps = tabled(inputs, &table, stage)?;
                table.unused_mappings().into_iter().for_each(|doubt| inputs.raise(doubt));
                if ramps.iter().any(|ramp| ramp.times[1] > end * (1.0 + 1e-9) && ramp.share() > 0.0)
                {
                    let text = format!(
                        "{} has failures after the stage's {stage}",
                        table.file().short_name()
                    );
                    inputs.raise(PAST_STAGE.warning(text));
                }
                ramps
            }
            Formula::Script(function) => scripted(&function, end)?,
        };
        let weights = Self { ramps, stage };
        let mut ramps = Vec::new();
        for (one, share) in stages.all().iter().zip(stages.shares()) {
            let total = weights.share_between(one.start, one.end);
            if !total.is_normal() {
                let problem = inputs
                    .problem(&FAILURE_TIMES, format!("the weights sum to {total} over the stage"));
                return Err(problem
                    .help("give some time within each stage a weight above zero")
                    .into());
            }
            let scaled = |ramp: Ramp| Ramp {
                densities: ramp.densities.map(|it| it / total * share),
                ..ramp
            };
            ramps.extend(weights.between(one.start, one.end).map(scaled));
        }
        Ok(Self { ramps, stage })
    }

    /// When the last stage ends.
    pub fn end(&self) -> Time {
        self.stage
    }

    /// The ramps from one time to another, cut to fit.
    pub fn between(&self, from: Time, to: Time) -> impl Iterator<Item = Ramp> + '_ {
        let first = self.ramps.partition_point(|ramp| ramp.times[1] <= from.si());
        let overlapping =
            self.ramps[first..].iter().take_while(move |ramp| ramp.times[0] < to.si());
        overlapping.filter_map(move |ramp| {
            let times = [ramp.times[0].max(from.si()), ramp.times[1].min(to.si())];
            (times[0] < times[1])
                .then(|| Ramp { times, densities: times.map(|at| ramp.density(at)) })
        })
    }

    /// The share of all failures that fall between two times.
    pub fn share_between(&self, from: Time, to: Time) -> f64 {
        self.between(from, to).map(|ramp| ramp.share()).sum()
    }
}

fn bind(inputs: &Inputs) -> Result<Function> {
    let times = FailureTimes::read(inputs, Stages::read(inputs))?;
    Ok(Function::new("failure_times", move |arguments| {
        let time = arguments[0].si();
        let ramp = times.ramps.iter().rfind(|ramp| (ramp.times[0]..=ramp.times[1]).contains(&time));
        // Against the even spread, which is 1 throughout.
        Ok(Answer::One(ramp.map_or(0.0, |ramp| ramp.density(time) * times.stage.si()).quantity()))
    }))
}

fn tabled(inputs: &Inputs, table: &Table, stage: Time) -> Result<Vec<Ramp>> {
    if table.has(&FROM) {
        return intervals(inputs, table, stage);
    }
    let (times, weights) = (table.column(&TIME), table.column(&WEIGHT)).all()?;
    check_rising(table, &TIME, &times)?;
    let first = times[0];
    let last = times[times.len() - 1];
    if first > Time::ZERO || last < stage * (1.0 - 1e-9) {
        let problem = table.heading_problem(format!(
            "the table runs from {first} to {last}, but the stage from 0 s to {stage}"
        ));
        return Err(problem
            .help("give weights for the whole stage: a gap is never taken as zero")
            .into());
    }
    let ramp = |(times, weights): (&[Time], &[f64])| Ramp {
        times: [times[0].si(), times[1].si()],
        densities: [weights[0], weights[1]],
    };
    Ok(times.windows(2).zip(weights.windows(2)).map(ramp).collect())
}

fn intervals(inputs: &Inputs, table: &Table, stage: Time) -> Result<Vec<Ramp>> {
    let (starts, ends, shares) =
        (table.column(&FROM), table.column(&TO), table.column(&SHARE)).all()?;
    let mut reached = Time::ZERO;
    for (row, (start, end)) in starts.iter().zip(&ends).enumerate() {
        if *start < reached || end <= start || *end > stage * (1.0 + 1e-9) {
            let problem = table
                .row_problem(row, format!("the interval from {start} to {end} is out of order"));
            let help =
                format!("intervals must rise, not overlap, and end by the stage time, {stage}");
            return Err(problem.help(help).into());
        }
        reached = *end;
    }
    let total: f64 = shares.iter().sum();
    if (total - 1.0).abs() > 0.01 {
        let problem = table.heading_problem(format!("the shares sum to {total:.3}, not 1"));
        return Err(problem.help("list every interval in which the stage can fail").into());
    }
    let covered: Time = starts.iter().zip(&ends).map(|(start, end)| *end - *start).sum();
    if covered < stage * (1.0 - 1e-9) && total < 1.0 - 1e-9 {
        let file = table.file().short_name();
        let gap = stage - covered;
        let text = format!("{file} leaves out {gap} of the stage, and its shares sum to under 1");
        inputs.raise(FAILURE_GAP.warning(text));
    }
    let rows = starts.iter().zip(ends).zip(shares);
    Ok(rows.map(|((start, end), share)| Ramp::level(start.si(), end.si(), share)).collect())
}

/// Follows `function` with straight pieces, to about 2 parts in 10,000.
fn scripted(function: &Scripted, end: f64) -> Result<Vec<Ramp>> {
    // The function is looked at this many times before any halving, so that a brief peak is seen.
    const LOOKS: usize = 1025;
    let weight = |time: f64| function.amount::<f64>(&[Time::from_si(time).quantity()]);
    let mut pending = linspace(0.0, end, LOOKS)
        .map(|time| Ok((time, weight(time)?)))
        .collect::<Result<Vec<_>>>()?;
    let floor = 1e-6 * pending.iter().map(|(_, weight)| weight).sum::<f64>() / LOOKS as f64;
    let fits = |from: (f64, f64), to: (f64, f64), (time, weight): (f64, f64)| {
        let line = Ramp { times: [from.0, to.0], densities: [from.1, to.1] };
        (line.density(time) - weight).abs() <= 2e-4 * (weight + floor)
    };
    pending.reverse();
    let mut samples = Vec::from_iter(pending.pop());
    while let (Some(&from), Some(&to)) = (samples.last(), pending.last()) {
        let time = from.0.midpoint(to.0);
        let middle = (time, weight(time)?);
        if fits(from, to, middle) || to.0 - from.0 < 1e-9 * end {
            samples.extend(pending.pop());
        } else {
            pending.push(middle);
        }
        if samples.len() > MOST_RAMPS {
            return Err(function
                .problem(format!("needs more than {MOST_RAMPS} straight pieces to follow"))
                .into());
        }
    }
    // Every ramp costs each place a quadrature, so join those that lie on one line.
    let mut ramps = Vec::new();
    let mut start = 0;
    for last in 1..samples.len() {
        let from = samples[start];
        let to = samples[last];
        let reaches =
            |next: &(f64, f64)| samples[start..=last].iter().all(|at| fits(from, *next, *at));
        if !samples.get(last + 1).is_some_and(reaches) {
            ramps.push(Ramp { times: [from.0, to.0], densities: [from.1, to.1] });
            start = last;
        }
    }
    Ok(ramps)
}
