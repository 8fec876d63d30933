//! Tries each doubt that can be bounded, for the metrics that it would give if it came true.
//!
//! The host compares those with the limits, and lets a doubt stand only if one would break.

use std::cell::LazyCell;
use std::sync::Arc;

use kurbo::Rect;
use rayon::prelude::*;
use standoff_core::outcome::{Limit, Metric, Warning};
use standoff_core::text::some_of;
use standoff_core::units::MINUTE;
use standoff_core::{Context, Outcome, Result};

use super::assess::{self, Assessment};
use super::hits::Hits;
use super::known_limits::KnownLimits;
use super::limits::Criteria;
use super::periods::BySecond;
use super::place_risks::{self, PlaceRisk};
use super::{Case, abort, danger_area, may_judge_danger_area};
use crate::codes::flight::FEW_POINTS;
use crate::codes::people::{COARSE_GRID, MIRRORED, TOWN};
use crate::codes::targets::UNDER_WAY;
use crate::codes::trajectory::{LOW_EXPLOSION, TANKS_TOGETHER};
use crate::flight::Landings;
use crate::geometry::Patch;
use crate::hazard::Scenarios;
use crate::people::{Ground, Group, Place, PlaceFile};
use crate::risk::AreaRisk;
use crate::targets::ships::Ship;
use crate::wind::Weather;

/// A study that may be the true one, with the doubt that stands if a limit would break in it.
pub struct BadCase {
    doubt: Warning,
    case: Case,
    scenarios: Scenarios,
    /// The ground outside which its risk is that of the study itself.
    pub differs_within: Rect,
}

/// Every bad case of the weather, the hazards and the flight. One that cannot be computed is raised unbounded.
pub fn of(case: &Case, scenarios: &Scenarios, outcome: &mut Outcome) -> Result<Vec<BadCase>> {
    let of_weather = case.weather.iter().flat_map(Weather::bad_cases).map(|(doubt, weather)| {
        (doubt, Case { weather: Some(weather), ..case.clone() }, Differs::InZones)
    });
    let mut of_hazards = Vec::new();
    for (doubt, hazards) in case.hazards.bad_cases(case.weather.as_ref(), &case.flight)? {
        match hazards {
            Some(hazards) => {
                of_hazards.push((doubt, Case { hazards, ..case.clone() }, Differs::InZones))
            }
            None => outcome.raise(doubt),
        }
    }
    let of_tanks =
        case.flight.with_tanks_together().filter(|_| case.hazards.has_zones()).map(|flight| {
            let doubt = TANKS_TOGETHER
                .warning("The pieces with propellant may land together, and make one zone");
            (doubt, Case { flight, ..case.clone() }, Differs::InZones)
        });
    let of_flight = case.flight.widened().map(|flight| {
        let doubt =
            FEW_POINTS.warning("The spread of impacts is fitted to a sample, and may be wider");
        (doubt, Case { flight, ..case.clone() }, Differs::Everywhere)
    });
    let mut all = Vec::new();
    let own_zones = LazyCell::new(|| assess::zone_reach(case, scenarios));
    for (mut doubt, bad, differs) in
        of_weather.chain(of_hazards).chain(of_flight).chain(of_tanks).chain(low_explosion(case))
    {
        let prepared = bad.scenarios(&mut Outcome::new()).and_then(|own| {
            let ground = match differs {
                Differs::InZones => assess::zone_reach(&bad, &own)?.union((*own_zones).clone()?),
                Differs::Everywhere => assess::reach(&bad, &own)?,
            };
            Ok((own, ground))
        });
        match prepared {
            Ok((scenarios, differs_within)) => {
                all.push(BadCase { doubt, case: bad, scenarios, differs_within })
            }
            Err(_) => {
                doubt.bad_case = None;
                outcome.raise(doubt);
            }
        }
    }
    Ok(all)
}

/// The case in which the propellant of a break-up near the ground explodes there, if there is any.
fn low_explosion(case: &Case) -> Option<(Warning, Case, Differs)> {
    let (flown, aloft) =
        case.flight.flown.as_ref().zip(case.aloft.as_ref()).filter(|_| case.hazards.has_zones())?;
    let low: Arc<[_]> = flown.low_explosions(aloft.ground.si()).into();
    let last = low.iter().map(|landing| landing.second + 1).max()?;
    let flight = case.flight.with_landings(&Landings { merged: low.clone(), by_second: low });
    let text = format!(
        "In the first {last} s, the propellant that no piece holds may explode near the ground"
    );
    Some((LOW_EXPLOSION.warning(text), Case { flight, ..case.clone() }, Differs::InZones))
}

enum Differs {
    /// Only the toxic zone or the blast is another.
    InZones,
    Everywhere,
}

/// The study's own result, against which its bad cases are measured.
pub struct Baseline<'a> {
    pub case: &'a Case,
    pub scenarios: &'a Scenarios,
    pub places: &'a [&'a Place],
    pub assessment: &'a Assessment,
    pub groups: &'a [&'static Criteria],
    pub limits: Option<&'a [Limit]>,
    /// The casualties given a failure, if a limit judges them.
    pub conditional: Option<&'a Metric>,
}

impl Baseline<'_> {
    /// The metrics of its places if they had these `risks`.
    fn metrics(&self, risks: &[AreaRisk]) -> Vec<Metric> {
        self.metrics_of(&place_risks::place_risks(self.places, risks))
    }

    /// The metrics of `place_risks`. The casualties given a failure are taken to grow as the public's do.
    fn metrics_of(&self, place_risks: &[PlaceRisk]) -> Vec<Metric> {
        let mut metrics = place_risks::metrics(place_risks, self.groups, self.case);
        if let Some(own) = self.conditional {
            let public = |all: &[PlaceRisk]| -> f64 {
                all.iter()
                    .filter(|one| one.place.group == Group::Public)
                    .map(PlaceRisk::casualties)
                    .sum()
            };
            let before = public(&place_risks::place_risks(self.places, &self.assessment.risks));
            let growth = if before > 0.0 { public(place_risks) / before } else { 1.0 };
            let error = own.error.map_or(0.0, |error| error.si());
            metrics.push(abort::CONDITIONAL.of(own.value.si() * growth).with_error(error * growth));
        }
        metrics
    }

    /// Tries each of `bad_cases` and those of the people in `place_files`, and gives their doubts.
    pub fn try_all(
        &self,
        bad_cases: Vec<BadCase>,
        place_files: &[PlaceFile],
        context: &Context,
    ) -> Result<Vec<Warning>> {
        let tried: Vec<Result<Warning>> =
            bad_cases.into_par_iter().map(|bad| self.try_case(bad, context)).collect();
        let mut doubts = tried.into_iter().collect::<Result<Vec<_>>>()?;
        let mirrored: Vec<&Place> = place_files.iter().flat_map(|file| file.mirrored).collect();
        let of_people = [
            self.towns(),
            self.cells(),
            self.mirrored(&mirrored, context)?,
            self.ships_under_way(context)?,
        ];
        doubts.extend(of_people.into_iter().flatten());
        Ok(doubts)
    }

    /// Tries `bad`, and gives its doubt.
    fn try_case(&self, bad: BadCase, context: &Context) -> Result<Warning> {
        let is_touched = |place: &Place| {
            let margin = place.town_radius().unwrap_or_default().si();
            place.people() > 0.0
                && place.bounds().inflate(margin, margin).overlaps(bad.differs_within)
        };
        let touched: Vec<usize> =
            (0..self.places.len()).filter(|at| is_touched(self.places[*at])).collect();
        let places: Vec<&Place> = touched.iter().map(|at| self.places[*at]).collect();
        let tried = Assessment::new(
            &bad.case,
            &bad.scenarios.all,
            &places,
            Some(KnownLimits::new(self.limits)),
            &context.quiet(),
        )?;
        let own = self.assessment;
        let mut risks = self.assessment.risks.clone();
        for (index, at) in touched.into_iter().enumerate() {
            // What spreading a town adds in the study's own case is a doubt of its own.
            let worse = |part: fn(&AreaRisk) -> f64| {
                let as_town = part(&tried.as_towns[index])
                    - (part(&own.as_towns[at]) - part(&own.risks[at])).max(0.0);
                part(&tried.risks[index]).max(as_town)
            };
            risks[at] = AreaRisk { mean: worse(|risk| risk.mean), worst: worse(|risk| risk.worst) };
        }
        let mut metrics = self.metrics(&risks);
        metrics.extend(bad.doubt.bad_case.iter().flatten().cloned());
        metrics.extend(Hits::at_surface(&bad.case, context)?.metrics(&bad.case));
        if self.conditional.is_some() {
            let all = Assessment::new(
                &bad.case,
                &bad.scenarios.all,
                self.places,
                None,
                &context.quiet(),
            )?;
            let risks = place_risks::place_risks(self.places, &all.risks);
            metrics.push(abort::conditional(&BySecond::new(
                &bad.case,
                &bad.scenarios,
                &risks,
                &all.by_period,
                context,
            )?));
        }
        if may_judge_danger_area(context) {
            let context = context.quiet().with_scope(standoff_core::Scope::Metrics([].into()));
            metrics.push(danger_area(
                &bad.case,
                &super::MapKind::Combined.on_grid(&bad.case, &bad.scenarios, &context)?,
            ));
        }
        Ok(bad.doubt.with_bad_case(metrics))
    }

    /// The doubt that places with no radius are towns, if there are any.
    fn towns(&self) -> Option<Warning> {
        let Assessment { risks, as_towns, .. } = self.assessment;
        let rise = |at: &usize| {
            let criteria = Criteria::of(self.places[*at].group);
            let casualties = self.places[*at].people() * (as_towns[*at].mean - risks[*at].mean);
            (casualties / criteria.casualties)
                .max((as_towns[*at].worst - risks[*at].worst) / criteria.individual)
        };
        let towns: Vec<usize> =
            (0..self.places.len()).filter(|at| self.places[*at].town_radius().is_some()).collect();
        let worst = self.places[*towns.iter().max_by(|a, b| rise(a).total_cmp(&rise(b)))?];
        let text = format!(
            "{} place(s) have no radius: as a town, {} would reach {} from its centre",
            towns.len(),
            worst.name,
            worst.town_radius()?
        );
        Some(TOWN.warning(text).with_bad_case(self.metrics(as_towns)))
    }

    /// The doubt that the people of each cell of a grid stand at its worst spot, if there are any.
    fn cells(&self) -> Option<Warning> {
        let is_cell = |place: &Place| matches!(place.ground, Ground::Cell(_));
        let at_worst = |(place, risk): (&&Place, &AreaRisk)| {
            if is_cell(place) { AreaRisk { mean: risk.worst, ..*risk } } else { *risk }
        };
        self.places.iter().any(|place| is_cell(place)).then(|| {
            let risks: Vec<AreaRisk> =
                self.places.iter().zip(&self.assessment.risks).map(at_worst).collect();
            let text = "The people of a grid's cell may all be at its worst spot";
            COARSE_GRID.warning(text).with_bad_case(self.metrics(&risks))
        })
    }

    /// The doubt that distant places stand where their `mirrored` copies do, if there are any.
    fn mirrored(&self, mirrored: &[&Place], context: &Context) -> Result<Option<Warning>> {
        if mirrored.is_empty() {
            return Ok(None);
        }
        let tried = Assessment::new(
            self.case,
            &self.scenarios.all,
            mirrored,
            Some(KnownLimits::new(self.limits)),
            &context.quiet(),
        )?;
        let mut all: Vec<PlaceRisk> = place_risks::place_risks(mirrored, &tried.as_towns);
        all.sort_by(|a, b| b.casualties().total_cmp(&a.casualties()));
        let names: Vec<&str> = all.iter().map(|one| one.place.name.as_str()).collect();
        let text = format!(
            "With a sign changed or its coordinates swapped, {} would be near the flight",
            some_of(&names)
        );
        all.extend(place_risks::place_risks(self.places, &self.assessment.risks));
        Ok(Some(MIRRORED.warning(text).with_bad_case(self.metrics_of(&all))))
    }

    /// The doubt that each ship under way reaches the worst spot that it can, if there are any.
    fn ships_under_way(&self, context: &Context) -> Result<Option<Warning>> {
        let Some(fleet) = &self.case.targets.fleet else { return Ok(None) };
        let ships = fleet.ships();
        let horizon = fleet.horizon(
            self.case.debris.as_ref().map(|debris| debris.ground_clear_time()).unwrap_or_default(),
        );
        let reach = |(at, ship): (usize, &Ship)| Some((at, ship.reach(&self.case.site, horizon)?));
        let (moving, reaches): (Vec<usize>, Vec<Vec<Patch>>) =
            ships.iter().enumerate().filter_map(reach).unzip();
        if moving.is_empty() {
            return Ok(None);
        }
        // The ships are the last of the places.
        let first = self.places.len() - ships.len();
        let spread = |(at, reach): (&usize, &Vec<Patch>)| Place {
            ground: Ground::Patches(reach[..].into()),
            ..self.places[first + at].clone()
        };
        let spread: Vec<Place> = moving.iter().zip(&reaches).map(spread).collect();
        let tried = Assessment::new(
            self.case,
            &self.scenarios.all,
            &spread.iter().collect::<Vec<_>>(),
            None,
            &context.quiet(),
        )?;
        let mut risks = self.assessment.risks.clone();
        for (at, risk) in moving.iter().zip(&tried.risks) {
            let worst = risk.worst.max(risks[first + at].worst);
            risks[first + at] = AreaRisk { mean: worst, worst };
        }
        let hits =
            Hits::under_way(self.case, moving.iter().map(|at| &ships[*at]).zip(reaches), context)?;
        let name = hits.worst_ship().unwrap_or(&ships[moving[0]].name);
        let text = format!(
            "{} ship(s) may be under way, and {name} would come nearest to harm within {:.0} min",
            moving.len(),
            horizon.to(MINUTE)
        );
        Ok(Some(
            UNDER_WAY
                .warning(text)
                .with_bad_case([self.metrics(&risks), hits.metrics(self.case)].concat()),
        ))
    }
}
