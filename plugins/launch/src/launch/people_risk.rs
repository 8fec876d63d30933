//! The risk to everyone on land and at sea: its metrics, limits, doubts and tables.

use kurbo::Rect;
use standoff_core::outcome::{Limit, Metric};
use standoff_core::{Context, Outcome, Result};

use super::assess::Assessment;
use super::bad_cases::{BadCase, Baseline};
use super::known_limits::KnownLimits;
use super::limits::{AT_RISK, Criteria, PERSONNEL, PUBLIC};
use super::periods::BySecond;
use super::place_risks::{self, PlaceRisk};
use super::{Case, abort, drivers, population_doubts, tables};
use crate::hazard::Scenarios;
use crate::people::{self, Group, Occupancy, Place, PlaceFile};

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
pub struct Assessed<'a> {
    /// The places to show, the highest risk first; none unless details are wanted.
    pub shown: Vec<PlaceRisk<'a>>,
    /// The casualties given a failure, if they are wanted.
    pub conditional: Option<Metric>,
    /// For each ship, whether its people are at risk.
    pub aboard_at_risk: Vec<bool>,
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
    add_limits(case, groups, outcome);
    let limits: Option<Vec<Limit>> = context.limits(&outcome.limits);
    let known_limits = if context.wants_details() {
        KnownLimits::new(limits.as_deref())
    } else {
        KnownLimits::until_no_go(limits.as_deref())
    };
    let assessment = Assessment::new(case, &scenarios.all, &places, Some(known_limits), context)?;
    let place_risks = place_risks::place_risks(&places, &assessment.risks);
    outcome.metrics.extend(place_risks::metrics(&place_risks, groups, case));

    let judges_abort = limits.as_ref().unwrap_or(&outcome.limits).iter().any(abort::is_limit);
    let is_wanted = !groups.is_empty() && (judges_abort || context.wants(&abort::CONDITIONAL));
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
        conditional: conditional.as_ref().filter(|_| judges_abort),
    };
    if !known_limits.may_stop(&places, &assessment.risks, 1.0) {
        let doubts = baseline.try_all(bad_cases, &everyone.files, context)?;
        doubts.into_iter().for_each(|doubt| outcome.raise(doubt));
    }
    if let Some(population) = &case.population {
        let is_over = |one: &&PlaceRisk| one.risk.worst > Criteria::of(one.place.group).individual;
        let in_danger: Vec<&Place> =
            place_risks.iter().filter(is_over).map(|one| one.place).collect();
        people::doubts::of_files(population, &everyone.files, &in_danger, "the flight", outcome);
        population_doubts::of_grid_edges(case, population, scenarios, context, outcome)?;
        population_doubts::of_shelters(case, &places, outcome);
    }

    let is_at_risk = |one: &PlaceRisk| {
        one.risk.worst > AT_RISK * PUBLIC.individual
            || one.casualties() > AT_RISK * PUBLIC.casualties
    };
    let aboard_at_risk =
        place_risks[places.len() - everyone.aboard.len()..].iter().map(is_at_risk).collect();
    let by_second = by_second.filter(|_| context.wants_details());
    if let Some(by_second) = by_second.as_ref().filter(|_| context.wants_breakdowns()) {
        drivers::explain_casualties(case, &place_risks, by_second, &mut outcome.metrics);
    }
    let shown = by_second
        .map(|by_second| add_tables(case, &place_risks, &by_second, outcome))
        .unwrap_or_default();
    Ok(Assessed { shown, conditional, aboard_at_risk })
}

/// Adds the limits on `groups` before any others, and the criteria that the study gives nothing to judge by.
fn add_limits(case: &Case, groups: &[&Criteria], outcome: &mut Outcome) {
    let abort = case.abort.filter(|_| !groups.is_empty());
    outcome.limits.splice(0..0, groups.iter().flat_map(|criteria| criteria.limits()));
    outcome.limits.extend(abort.and_then(|abort| abort.limit()));
    if case.population.is_none() {
        let whom = if groups.is_empty() { "people" } else { "people on land" };
        outcome.leave_unjudged(format!("risk to {whom} (the study has no [population])"));
    }
    if outcome.limits.is_empty() {
        return;
    }
    let has_aircraft = case.targets.airspace.as_ref().is_some_and(|air| air.listed().is_some());
    let at_sea = if case.targets.fleet.is_some() { "" } else { " as on ships," };
    let others = format!(
        "distant window breakage and fire, and anyone not listed,{at_sea} 450.101(a)(1) and (2)"
    );
    let criteria = [
        (!has_aircraft).then_some("aircraft, 14 CFR 450.101(a)(3)"),
        case.targets.assets.is_none().then_some("critical assets, 450.101(a)(4)"),
        abort.is_none().then_some("high-consequence events, 450.101(c)"),
        Some(&others),
    ];
    criteria.into_iter().flatten().for_each(|criterion| outcome.leave_unjudged(criterion));
}

/// Adds the tables and the chart of 14 CFR 450.135(c), and gives the places that they show.
fn add_tables<'a>(
    case: &Case,
    place_risks: &[PlaceRisk<'a>],
    by_second: &BySecond,
    outcome: &mut Outcome,
) -> Vec<PlaceRisk<'a>> {
    let shown = tables::by_risk(place_risks);
    let site = &case.site;
    outcome.tables = vec![
        tables::places(&shown, site),
        tables::casualty_places(&shown, site),
        tables::individual_places(&shown, site),
        tables::modes(&case.flight, &by_second.by_period),
        tables::periods(&by_second.flight, &by_second.casualties),
    ];
    outcome.charts.push(tables::conditional_chart(&by_second.flight, &by_second.casualties));
    shown
}
