//! The ways in which the vehicle fails.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::schema::Declaration;
use standoff_core::units::{Area, Mass, Probability, Speed, Time};
use standoff_core::{All, Inputs, Param, Problem, Result, collect_all, declare};

use super::breakup::{Breakup, DEBRIS};
use super::impacts::{COLUMNS, ImpactTable};
use super::stages::{STAGE_TIME, Stages};
use super::{Fragments, ImpactSource};
use crate::site::Site;

const SHARE: Param<Probability> = Param::new(
    "failure.*.share",
    "The share of failures that are of this mode, during the times that it covers",
)
.fraction();
const IMPACTS: Param<InputFile> = Param::new(
    "failure.*.impacts",
    "Impacts by time of failure: a table of means and standard deviations, or Monte Carlo impact points (CSV or RocketPy output) to fit one to",
)
.table("failure.*.columns", COLUMNS)
.optional();
const BLOCKED_UNTIL: Param<Time> = Param::new(
    "failure.*.shutdown_blocked_until",
    "Engines cannot be shut down before this, so an earlier failure comes down as one at this time does",
)
.at_least("0 s")
.optional();
pub const PROPELLANT: Param<Mass> =
    Param::new("failure.*.propellant", "Propellant left at impact, in place of the table's column")
        .at_least("0 kg")
        .at_most("100000 t")
        .unit("t")
        .optional();
pub const IMPACT_SPEED: Param<Speed> =
    Param::new("failure.*.impact_speed", "Speed at impact, in place of the table's column")
        .at_least("0 m/s")
        .optional();
const FRAGMENTS: Param<f64> =
    Param::new("failure.*.fragments", "The number of fragments that can hurt a person")
        .at_least("0")
        .at_most("1e9")
        .optional();
const CASUALTY_AREA: Param<Area> =
    Param::new("failure.*.casualty_area", "The area within which one fragment hurts a person")
        .at_least("0 m^2")
        .at_most("100 km^2")
        .optional();
const CLASS_FRAGMENTS: Param<f64> =
    Param::new("failure.*.class.*.fragments", "The number of fragments in a further class")
        .at_least("0")
        .at_most("1e9");
const CLASS_CASUALTY_AREA: Param<Area> = Param::new(
    "failure.*.class.*.casualty_area",
    "The area within which one of them hurts a person",
)
.at_least("0 m^2")
.at_most("100 km^2");
const CLASS_IMPACTS: Param<InputFile> = Param::new(
    "failure.*.class.*.impacts",
    "Where the class comes down, if not where the rest of the mode does",
)
.table("failure.*.class.*.columns", COLUMNS)
.optional();

pub fn parameters() -> Vec<Declaration> {
    declare![
        SHARE,
        IMPACTS,
        BLOCKED_UNTIL,
        PROPELLANT,
        IMPACT_SPEED,
        FRAGMENTS,
        CASUALTY_AREA,
        CLASS_FRAGMENTS,
        CLASS_CASUALTY_AREA,
        CLASS_IMPACTS,
    ]
}

/// One way of failing.
pub struct Mode {
    pub name: String,
    pub share: f64,
    /// The first and the last time that it covers.
    pub span: [Time; 2],
    pub falls: Falls,
}

/// How a mode says what comes down.
pub enum Falls {
    /// The vehicle, then each class of fragments that has a table of its own.
    Tabled(Vec<ImpactSource>),
    Flown(Breakup),
}

/// The keys that only a mode with a table of impacts has, and those that only one with debris has.
const OF_TABLES: [&str; 7] = [
    "failure.*.impacts",
    "failure.*.shutdown_blocked_until",
    "failure.*.propellant",
    "failure.*.impact_speed",
    "failure.*.fragments",
    "failure.*.casualty_area",
    "failure.*.class",
];
const OF_DEBRIS: [&str; 4] =
    ["failure.*.turn", "failure.*.stage", "failure.*.start", "failure.*.end"];

impl Mode {
    pub fn read_all(inputs: &Inputs, site: &Site, stages: &Stages) -> Result<Vec<Self>> {
        let modes = inputs.each("failure");
        if modes.is_empty() {
            let help = "add a table such as [failure.loss_of_control], with `share`, and `debris` or `impacts`";
            return Err(Problem::new("the study has no failure mode").help(help).into());
        }
        collect_all(modes.iter().map(|mode| Self::read(mode, site, stages)))
    }

    fn read(inputs: &Inputs, site: &Site, stages: &Stages) -> Result<Self> {
        let is_flown = inputs.is_given(&DEBRIS);
        let (foreign, own) =
            if is_flown { (&OF_TABLES[..], "debris") } else { (&OF_DEBRIS[..], "impacts") };
        if let Some(path) = foreign.iter().find(|path| inputs.has_section(path)) {
            let problem = inputs.problem_at(path, format!("a mode with `{own}` cannot use it"));
            return Err(problem
                .help("give a mode either `debris`, to be flown, or a table of `impacts`")
                .into());
        }
        if !is_flown {
            return Self::read_tabled(inputs, site, stages.end());
        }
        let share = inputs.get(&SHARE).map(Probability::si);
        let breakup = Breakup::read_failure(inputs, share.clone(), stages)?;
        Ok(Self {
            name: breakup.name.clone(),
            share: share?,
            span: breakup.times,
            falls: Falls::Flown(breakup),
        })
    }

    fn read_tabled(inputs: &Inputs, site: &Site, stage: Time) -> Result<Self> {
        let class = |class: &Inputs| {
            let own_table = class
                .is_given(&CLASS_IMPACTS)
                .then(|| ImpactTable::read(class, &CLASS_IMPACTS, site, stage));
            let (count, casualty_area, table) = (
                class.get(&CLASS_FRAGMENTS),
                class.get(&CLASS_CASUALTY_AREA),
                own_table.transpose(),
            )
                .all()?;
            Ok((class.clone(), Fragments { count, casualty_area }, table))
        };
        let (share, table, blocked, fragments, classes) = (
            inputs.get(&SHARE),
            read_table(inputs, site, stage),
            inputs.optional(&BLOCKED_UNTIL),
            read_fragments(inputs),
            collect_all(inputs.each("failure.*.class").iter().map(class)),
        )
            .all()?;
        let [start, end] = table.span();
        let blocked_until = blocked.unwrap_or_default();
        if blocked_until > end {
            let problem =
                inputs.problem(&BLOCKED_UNTIL, format!("the impact table ends earlier, at {end}"));
            return Err(problem.help("extend the table to this time").into());
        }
        let name = inputs.name().to_owned();
        let vehicle = ImpactSource {
            mode: name.clone(),
            table,
            blocked_until,
            is_vehicle: true,
            fragments: Vec::from_iter(fragments),
        };
        let mut sources = vec![vehicle];
        for (class, fragments, table) in classes {
            let Some(table) = table else {
                sources[0].fragments.push(fragments);
                continue;
            };
            let [first, last] = table.span();
            if first > start.max(blocked_until) || last < end.min(stage).max(blocked_until) {
                let message = format!("it covers {first} to {last}, but the mode {start} to {end}");
                return Err(class
                    .problem(&CLASS_IMPACTS, message)
                    .help("extend the class's table")
                    .into());
            }
            sources.push(ImpactSource {
                table,
                is_vehicle: false,
                fragments: vec![fragments],
                ..sources[0].clone()
            });
        }
        Ok(Self { name, share: share.si(), span: [start, end], falls: Falls::Tabled(sources) })
    }
}

fn read_table(inputs: &Inputs, site: &Site, stage: Time) -> Result<Arc<ImpactTable>> {
    let (mut table, propellant, speed) = (
        ImpactTable::read(inputs, &IMPACTS, site, stage),
        inputs.optional(&PROPELLANT),
        inputs.optional(&IMPACT_SPEED),
    )
        .all()?;
    if propellant.is_some() || speed.is_some() {
        let table = Arc::make_mut(&mut table);
        table.speed_is_bound &= speed.is_none();
        for row in table.rows.iter_mut().chain(&mut table.widened) {
            (row.propellant, row.speed) = (propellant.or(row.propellant), speed.or(row.speed));
        }
    }
    Ok(table)
}

fn read_fragments(inputs: &Inputs) -> Result<Option<Fragments>> {
    match (inputs.optional(&FRAGMENTS), inputs.optional(&CASUALTY_AREA)).all()? {
        (Some(count), Some(casualty_area)) => Ok(Some(Fragments { count, casualty_area })),
        (None, None) => Ok(None),
        (Some(_), None) => Err(inputs.missing(&CASUALTY_AREA).into()),
        (None, Some(_)) => Err(inputs.missing(&FRAGMENTS).into()),
    }
}

/// An error if the modes that cover some instant have shares above 1, or none covers any.
pub fn check_coverage(inputs: &Inputs, modes: &[Mode], stage: Time) -> Result<()> {
    let span = |mode: &Mode| mode.span;
    let starts: Vec<Time> =
        modes.iter().map(|mode| span(mode)[0]).filter(|start| *start < stage).collect();
    if starts.is_empty() {
        let problem = inputs.problem(&STAGE_TIME, "every impact table starts after the stage ends");
        return Err(problem.help("check the units of both").into());
    }
    for time in starts {
        let covering =
            || modes.iter().filter(|mode| (span(mode)[0]..span(mode)[1]).contains(&time));
        let total: f64 = covering().map(|mode| mode.share).sum();
        if let Some(last) = covering().next_back().filter(|_| total > 1.0 + 1e-9) {
            let names: Vec<&str> = covering().map(|mode| mode.name.as_str()).collect();
            let total = standoff_core::text::significant(total, 6);
            let message = format!("the shares of {} sum to {total} at {time}", names.join(" and "));
            let problem = inputs.member(&last.name).problem(&SHARE, message);
            return Err(problem
                .help("modes that cover the same instant may share 1 at most")
                .into());
        }
    }
    Ok(())
}
