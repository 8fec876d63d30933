//! The risk to everyone on land and at sea: its metrics, limits, doubts and tables.

use kurbo::Rect;
use standoff_core::outcome::{Limit, Metric};
use standoff_core::{Context, Outcome, Result};

use super::assess::Assessment;
use super::bad_cases::{BadCase, Baseline};
use super::known_limits::KnownLimits;
use super::limits::{Criteria, PERSONNEL, PUBLIC};
use super::periods::BySecond;
use super::place_risks::{self, PlaceRisk};
use super::{Case, abort, population_doubts, tables};
use crate::hazard::Scenarios;
use crate::people::{Group, Occupancy, Place, PlaceFile};

/// The people of a study.
pub struct Everyone<'a> {
    pub files: Vec<PlaceFile<'a>>,
    /// One for each ship.
    aboard: Vec<Place>,
}

impl<'a> Everyone<'a> {
    /// Everyone who is listed, and the cells of a grid that touch `reach`.
    pub fn within(case: &'a Case, reach: Rect) -> Result<Self> {
        let files =
            case.population.as_ref().map(|population| population.place_files(reach)).transpose()?;
        let ships = case.targets.fleet.iter().flat_map(|fleet| fleet.ships());
        let aboard = ships.map(|ship| {
            Place::in_the_open(ship.name.clone(), ship.at, Occupancy::People(ship.people))
        });
        Ok(Self { files: files.unwrap_or_default(), aboard: aboard.collect() })
    }

    /// The places on land, and then the ships.
    pub fn places(&self) -> Vec<&Place> {
        self.files.iter().flat_map(|file| file.places.iter()).chain(&self.aboard).collect()
    }

    /// The groups whose limits apply.
    pub fn groups(&self) -> &'static [&'static Criteria] {
        let mut on_land = self.files.iter().flat_map(|file| file.places.iter());
        if on_land.any(|place| place.group == Group::Personnel) {
            &[&PUBLIC, &PERSONNEL]
        } else if self.files.is_empty() && self.aboard.is_empty() {
            &[]
        } else {
            &[&PUBLIC]
        }
    }
}

/// What the rest of a run needs of the people's risk.
#[derive(Default)]
pub struct Assessed<'a> {
    /// The places to show, the highest risk first; none unless details are wanted.
    pub shown: Vec<PlaceRisk<'a>>,
    /// The casualties given a failure, if they are wanted.
    pub conditional: Option<Metric>,
}

/// Adds the metrics, limits, doubts and tables of `everyone`.
pub fn assess<'a>(
    case: &Case,
    scenarios: &Scenarios,
    everyone: &'a Everyone,
    bad_cases: Vec<BadCase>,
    context: &Context,
    outcome: &mut Outcome,
) -> Result<Assessed<'a>> {
    let places = everyone.places();
    let groups = everyone.groups();
    let of_people = groups.iter().flat_map(|criteria| criteria.limits());
    outcome.limits.splice(0..0, of_people);
    outcome
        .limits
        .extend(case.abort.and_then(|abort| abort.limit()).filter(|_| !groups.is_empty()));
    let limits: Option<Vec<Limit>> = context.limits(&outcome.limits);
    let known_limits = if context.wants_details() {
        KnownLimits::new(limits.as_deref())
    } else {
        KnownLimits::until_no_go(limits.as_deref())
    };
    let assessment = Assessment::new(case, &scenarios.all, &places, Some(known_limits), context)?;
    let place_risks = place_risks::place_risks(&places, &assessment.risks);
    outcome.metrics.extend(place_risks::metrics(&place_risks, groups, case));

    let is_judged = known_limits.most(&abort::CONDITIONAL).is_some_and(f64::is_finite)
        || outcome.limits.iter().any(abort::is_limit);
    let is_wanted = !groups.is_empty() && (is_judged || context.wants(&abort::CONDITIONAL));
    let by_second = is_wanted
        .then(|| BySecond::new(case, scenarios, &place_risks, &assessment.by_period, context))
        .transpose()?;
    let conditional = by_second.as_ref().map(abort::conditional);

    let baseline = Baseline {
        case,
        scenarios,
        places: &places,
        assessment: &assessment,
        groups,
        limits: limits.as_deref(),
        conditional: conditional.as_ref().filter(|_| is_judged),
    };
    if !known_limits.may_stop(&places, &assessment.risks, 1.0) {
        let doubts = baseline.try_all(bad_cases, &everyone.files, context)?;
        doubts.into_iter().for_each(|doubt| outcome.raise(doubt));
    }
    match &case.population {
        Some(population) => {
            population_doubts::of_files(population, &everyone.files, &place_risks, outcome);
            population_doubts::of_grid_edges(case, population, scenarios, context, outcome)?;
            population_doubts::of_shelters(case, &places, outcome);
        }
        None if groups.is_empty() => {
            outcome.leave_unjudged("risk to people (the study has no [population])")
        }
        None => outcome.leave_unjudged("risk to people on land (the study has no [population])"),
    }
    if !outcome.limits.is_empty() {
        unjudged_criteria(case).for_each(|criterion| outcome.leave_unjudged(criterion));
    }
    let Some(by_second) = by_second.filter(|_| context.wants_details()) else {
        return Ok(Assessed { shown: Vec::new(), conditional });
    };

    let shown = tables::by_risk(&place_risks);
    let site = &case.site;
    outcome.tables = vec![
        tables::places(&shown, site),
        tables::casualty_places(&shown, site),
        tables::individual_places(&shown, site),
        tables::modes(&case.flight, &by_second.by_period),
        tables::periods(&by_second.flight, &by_second.casualties),
    ];
    outcome.charts.push(tables::conditional_chart(&by_second.flight, &by_second.casualties));
    Ok(Assessed { shown, conditional })
}

/// The criteria of the rule that the study gives nothing to judge by.
fn unjudged_criteria(case: &Case) -> impl Iterator<Item = &'static str> {
    let has_aircraft = case.targets.airspace.as_ref().is_some_and(|air| air.listed().is_some());
    let others = if case.targets.fleet.is_some() {
        "distant window breakage and fire, and anyone not listed, 450.101(a)(1) and (2)"
    } else {
        "distant window breakage and fire, and anyone not listed, as on ships, 450.101(a)(1) and (2)"
    };
    let criteria = [
        (!has_aircraft).then_some("aircraft, 14 CFR 450.101(a)(3)"),
        case.targets.assets.is_none().then_some("critical assets, 450.101(a)(4)"),
        case.abort.is_none().then_some("high-consequence events, 450.101(c)"),
        Some(others),
    ];
    criteria.into_iter().flatten()
}
