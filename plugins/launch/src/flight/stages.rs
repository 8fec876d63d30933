//! The stages of a flight, each with its own probability of failure.

use standoff_core::schema::Declaration;
use standoff_core::text::suggest;
use standoff_core::units::{Probability, Time};
use standoff_core::{All, Inputs, Param, Result, collect_all, declare};

use crate::codes::trajectory::STAGE_GAP;

const FAILURE_PROBABILITY: Param<Probability> = Param::new(
    "vehicle.failure_probability",
    "The probability of a failure during the stage, if the study has no [stage.NAME]",
)
.fraction();
pub const STAGE_TIME: Param<Time> =
    Param::new("vehicle.stage_time", "How long that stage flies").above("0 s").at_most("1 day");
const START: Param<Time> =
    Param::new("stage.*.start", "When one of several stages starts, from lift-off")
        .at_least("0 s")
        .at_most("1 day");
const END: Param<Time> = Param::new("stage.*.end", "When it ends").above("0 s").at_most("1 day");
const OWN_PROBABILITY: Param<Probability> = Param::new(
    "stage.*.failure_probability",
    "The probability that it fails, given that the stages before it have not",
)
.fraction();

pub fn parameters() -> Vec<Declaration> {
    declare![FAILURE_PROBABILITY, STAGE_TIME, START, END, OWN_PROBABILITY]
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub name: String,
    pub start: Time,
    pub end: Time,
    /// Given that it is reached.
    pub failure_probability: f64,
}

/// One stage or more, in order of time.
#[derive(Clone, Debug)]
pub struct Stages(Vec<Stage>);

impl Stages {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let named = inputs.each("stage");
        if named.is_empty() {
            let (probability, end) =
                (inputs.get(&FAILURE_PROBABILITY), inputs.get(&STAGE_TIME)).all()?;
            return Ok(Self::one(end, probability.si()));
        }
        let mut all = collect_all(named.iter().map(read_stage))?;
        all.sort_by(|a, b| a.start.si().total_cmp(&b.start.si()));
        let mut reached = Time::ZERO;
        for Stage { name, start, end, .. } in &all {
            if *start < reached {
                let problem = inputs
                    .member(name)
                    .problem(&START, format!("the stage before ends later, at {reached}"));
                return Err(problem
                    .help("make the time in which both burn a stage of its own")
                    .into());
            }
            if *start > reached {
                inputs.raise(
                    STAGE_GAP
                        .warning(format!("No stage covers the flight from {reached} to {start}")),
                );
            }
            reached = *end;
        }
        let stages = Self(all);
        let (probability, end) =
            (inputs.optional(&FAILURE_PROBABILITY), inputs.optional(&STAGE_TIME)).all()?;
        if probability.is_some_and(|it| it.si() > stages.probability() * (1.0 + 1e-3))
            || end > Some(stages.end())
        {
            inputs.raise(STAGE_GAP.warning(
                "The stages take the place of a [vehicle] that fails more often or flies longer",
            ));
        }
        Ok(stages)
    }

    /// One stage from lift-off.
    pub fn one(end: Time, failure_probability: f64) -> Self {
        Self(vec![Stage { name: String::new(), start: Time::ZERO, end, failure_probability }])
    }

    pub fn all(&self) -> &[Stage] {
        &self.0
    }

    pub fn end(&self) -> Time {
        self.0[self.0.len() - 1].end
    }

    /// The probability that the flight fails in each stage.
    fn probabilities(&self) -> impl Iterator<Item = f64> {
        self.0.iter().scan(1.0, |reached, stage| {
            let fails = *reached * stage.failure_probability;
            *reached -= fails;
            Some(fails)
        })
    }

    /// The probability of any failure.
    pub fn probability(&self) -> f64 {
        self.probabilities().sum()
    }

    /// The share of the failures that each stage has.
    pub fn shares(&self) -> impl Iterator<Item = f64> {
        let total = self.probability();
        self.probabilities()
            .map(move |own| if total > 0.0 { own / total } else { 1.0 / self.0.len() as f64 })
    }

    /// The stage that `param` names, if the study gives it.
    pub fn named_by(&self, inputs: &Inputs, param: &Param<String>) -> Result<Option<&Stage>> {
        let Some(name) = inputs.optional(param)? else { return Ok(None) };
        let unknown = || {
            let names = self.0.iter().map(|stage| &stage.name);
            inputs.problem(param, format!("there is no [stage.{name}]")).help(suggest(&name, names))
        };
        Ok(Some(self.0.iter().find(|stage| stage.name == name).ok_or_else(unknown)?))
    }
}

fn read_stage(inputs: &Inputs) -> Result<Stage> {
    let (start, end, probability) =
        (inputs.get(&START), inputs.get(&END), inputs.get(&OWN_PROBABILITY)).all()?;
    if end <= start {
        return Err(inputs
            .problem(&END, "it is not after the start")
            .help("both count from lift-off")
            .into());
    }
    Ok(Stage { name: inputs.name().to_owned(), start, end, failure_probability: probability.si() })
}
