//! The vehicle: when it may fail, in which ways, and where it then comes down.

mod breakup;
mod fit;
mod flown;
mod impacts;
mod mixture;
mod modes;
mod normality;
mod periods;
mod stages;
mod times;
mod unread;

use std::ops::Range;
use std::sync::Arc;

use standoff_core::schema::Declaration;
use standoff_core::text::significant;
use standoff_core::units::{Area, Mass, Speed, Time};
use standoff_core::{All, Inputs, Outcome, Result, collect_all};

pub use breakup::{Breakup, Cause};
pub use flown::{Flown, Landing, Landings};
pub use impacts::{Impact, Misfit};
pub use modes::{IMPACT_SPEED, PROPELLANT};
pub use periods::{FailureInterval, Period};

use crate::codes::flight::{NO_FAILURES, PAST_STAGE, UNMODELLED};
use crate::earth::Projection;
use crate::site::Site;
use crate::trajectory::{self, Trajectory};
use impacts::ImpactTable;
use modes::{Falls, Mode};
use stages::Stages;
use times::FailureTimes;

/// The keys under `vehicle`, `stage`, `trajectory`, `failure` and `planned`.
pub fn parameters() -> Vec<Declaration> {
    [
        stages::parameters(),
        times::parameters(),
        trajectory::parameters(),
        modes::parameters(),
        breakup::parameters(),
    ]
    .concat()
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

    /// The index and the weight of each component of its impact distribution, `seconds` into flight.
    pub fn components_at(&self, seconds: f64) -> impl Iterator<Item = (usize, f64)> {
        let time = Time::from_si(seconds).max(self.blocked_until);
        let components = &self.table.components;
        let present = components
            .iter()
            .enumerate()
            .filter(move |(_, one)| (one.times[0]..one.times[1]).contains(&time));
        present
            .map(|(index, one)| (index, one.weight))
            .chain(components.is_empty().then_some((0, 1.0)))
    }

    /// The same impact with the mean and the spread of one `component`.
    pub fn component_at(&self, component: usize, seconds: f64) -> Impact {
        self.table.component_at(component, Time::from_si(seconds).max(self.blocked_until))
    }

    /// The rows of its table.
    pub fn rows(&self) -> &[Impact] {
        &self.table.rows
    }

    /// How its impact points are unlike any one normal, if they are.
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

/// Every failure that the study models.
#[derive(Clone, Debug)]
pub struct Flight {
    pub sources: Vec<ImpactSource>,
    pub periods: Vec<Period>,
    pub intervals: Vec<FailureInterval>,
    /// The break-ups that are flown from a trajectory, if there are any.
    pub flown: Option<Arc<Flown>>,
    /// For each of them, the indices of its periods.
    flown_periods: Vec<Range<usize>>,
    /// Their pieces with propellant, once they have been flown.
    pub landings: Arc<[Landing]>,
    landings_by_second: Arc<[Landing]>,
    /// The share of failures that no mode covers.
    pub unmodelled_share: f64,
    /// The probability of any failure.
    pub probability: f64,
    stages: Stages,
}

impl Flight {
    /// Reads the keys of [`parameters`]. `site` places what is given on the Earth.
    pub fn read(inputs: &Inputs, site: &Site) -> Result<Self> {
        let stages = Stages::read(inputs);
        // A stand-in lets the rest be checked too.
        let assumed = stages.clone().unwrap_or(Stages::one(Time::from_si(86_400.0), 0.0));
        let (stages, times, modes, planned, trajectory) = (
            stages.clone(),
            FailureTimes::read(inputs, stages),
            Mode::read_all(inputs, site, &assumed),
            collect_all(inputs.each("planned").iter().map(Breakup::read_planned)),
            Self::is_flown(inputs).then(|| Trajectory::read(inputs, site)).transpose(),
        )
            .all()?;
        modes::check_coverage(inputs, &modes, stages.end())?;
        let mut flight = Self {
            sources: Vec::new(),
            periods: Vec::new(),
            intervals: Vec::new(),
            flown: None,
            flown_periods: Vec::new(),
            landings: Arc::default(),
            landings_by_second: Arc::default(),
            unmodelled_share: 1.0,
            probability: stages.probability(),
            stages,
        };
        let mut breakups = Vec::new();
        for Mode { name, share, span: [from, to], falls } in modes {
            flight.unmodelled_share -= share * times.share_between(from, to);
            match falls {
                Falls::Tabled(sources) => flight.add_tabled(&name, share, sources, &times),
                Falls::Flown(breakup) => breakups.push(breakup),
            }
        }
        // Rounding must not raise a warning when the modes cover everything.
        if flight.unmodelled_share < 1e-9 {
            flight.unmodelled_share = 0.0;
        }
        let Some(trajectory) = trajectory else { return Ok(flight) };
        if let Some(twin) =
            planned.iter().find(|one| inputs.member(&one.name).has_section("failure.*"))
        {
            let problem = inputs
                .member(&twin.name)
                .problem_at("planned.*", "a mode of failure has the same name");
            return Err(problem.help("rename one").into());
        }
        breakups.extend(planned);
        if breakups.is_empty() {
            let problem = inputs.problem(&trajectory::FILE, "nothing is flown from it");
            return Err(problem.help("give a mode `debris`, or add a [planned.NAME]").into());
        }
        let projection = Projection::new(site.frame("the trajectory")?);
        let flown =
            Flown { trajectory, projection, breakups, times, probability: flight.probability };
        flown.check(inputs)?;
        flight.add_flown(flown);
        Ok(flight)
    }

    /// Whether the study in `inputs` flies anything from a trajectory.
    pub fn is_flown(inputs: &Inputs) -> bool {
        let has_debris = inputs.each("failure").iter().any(|mode| mode.is_given(&breakup::DEBRIS));
        has_debris || inputs.has_section("planned") || inputs.has_section("trajectory")
    }

    /// The same flight with these pieces that land with propellant, and any that it has.
    pub fn with_landings(&self, more: &Landings) -> Self {
        Self {
            landings: [&self.landings[..], &more.merged].concat().into(),
            landings_by_second: [&self.landings_by_second[..], &more.by_second].concat().into(),
            ..self.clone()
        }
    }

    /// The same flight with each break-up's propellant in one piece, which lands where any of its own
    /// would; if any has several.
    pub fn with_tanks_together(&self) -> Option<Self> {
        let breakups = &self.flown.as_ref()?.breakups;
        let has_several = |one: &Breakup| {
            let fuelled = one.catalogue.classes.iter().filter(|class| class.propellant_share > 0.0);
            fuelled.map(|class| class.count).sum::<f64>() > 1.0
        };
        let together = |landing: &Landing| {
            let breakup = &breakups[landing.breakup];
            let factor = if has_several(breakup) {
                (breakup.catalogue.propellant_share() / landing.propellant_share).max(1.0)
            } else {
                1.0
            };
            let impact = Impact {
                propellant: landing.impact.propellant.map(|mass| mass * factor),
                ..landing.impact
            };
            Landing { probability: landing.probability / factor, impact, ..*landing }
        };
        breakups.iter().any(has_several).then(|| Self {
            landings: self.landings.iter().map(together).collect(),
            landings_by_second: self.landings_by_second.iter().map(together).collect(),
            ..self.clone()
        })
    }

    /// Every impact that may have propellant: the rows of the vehicle's tables, and the landings.
    pub fn fuelled_impacts(&self) -> impl Iterator<Item = &Impact> + Clone {
        let vehicles = self.sources.iter().filter(|source| source.is_vehicle);
        vehicles
            .flat_map(|source| source.rows())
            .chain(self.landings.iter().map(|landing| &landing.impact))
    }

    /// The least and the most propellant of any impact.
    pub fn propellant_range(&self) -> [Mass; 2] {
        let on_board = self.flown.iter().map(|flown| flown.most_propellant());
        let masses = self.fuelled_impacts().filter_map(|impact| impact.propellant).chain(on_board);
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
            table.components = std::mem::take(&mut table.widened_components);
        }
        Some(flight)
    }

    /// Adds the warnings and the assumptions of the failures and their tables.
    pub fn report(&self, outcome: &mut Outcome) {
        if self.unmodelled_share > 0.0 {
            let percent = significant(100.0 * self.unmodelled_share, 3);
            let text = format!("{percent} % of failures are in no mode; their risk is not counted");
            outcome.raise(UNMODELLED.warning(text).with_size(self.unmodelled_share));
        }
        for stage in self.stages.all().iter().filter(|stage| stage.failure_probability == 0.0) {
            let of_stage =
                if stage.name.is_empty() { String::new() } else { format!(" of {}", stage.name) };
            outcome
                .raise(NO_FAILURES.warning(format!("The probability of failure{of_stage} is 0")));
        }
        if let Some(flown) = &self.flown {
            flown.report(outcome);
        }
        let stage = self.stages.end();
        for ImpactSource { mode, table, is_vehicle, .. } in &self.sources {
            let [_, end] = table.span();
            if *is_vehicle && end > stage * (1.0 + 1e-9) {
                let text =
                    format!("The impacts of {mode} run to {end}, but the stage ends at {stage}");
                outcome.raise(PAST_STAGE.warning(text));
            }
            table.warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
            table.assumptions.iter().for_each(|assumption| outcome.assume(assumption));
        }
    }
}
