//! From the risk at each place to metrics, limits and warnings.

use kurbo::Point;
use standoff_core::outcome::{self, Warning};
use standoff_core::text::significant;
use standoff_core::{Context, Outcome, Result};

use super::Case;
use super::assess::Assessment;
use super::limits::{Criteria, DANGER, PERSONNEL, PUBLIC};
use crate::hazard::Scenarios;
use crate::people::{Census, Ground, Group, Occupancy, Place, Population};
use crate::risk::{Exposure, Field};
use crate::site::Site;

/// A place and its risk.
#[derive(Clone, Copy)]
pub struct Finding<'a> {
    pub place: &'a Place,
    pub exposure: Exposure,
}

impl Finding<'_> {
    pub fn casualties(&self) -> f64 {
        self.place.people() * self.exposure.mean
    }

    pub fn is_inhabited(&self) -> bool {
        self.place.people() > 0.0
    }

    /// Its name; for a cell of a grid, where it is.
    pub fn name(&self, site: &Site) -> String {
        let Point { x, y } = self.place.at;
        match (&self.place.ground, self.place.name.as_str()) {
            (Ground::Cell(_), _) => site
                .plane()
                .position(outcome::Point { x, y })
                .map(|at| at.to_string())
                .unwrap_or_default(),
            (_, name) => name.to_owned(),
        }
    }
}

/// The risk to everyone.
pub struct Findings<'a> {
    pub all: Vec<Finding<'a>>,
    /// The expected casualties among the public, for each period of the flight.
    pub by_period: Vec<f64>,
}

impl<'a> Findings<'a> {
    pub fn new(
        case: &Case,
        scenarios: &Scenarios,
        census: &'a [Census],
        context: &Context,
    ) -> Result<Self> {
        let places: Vec<&Place> = census.iter().flat_map(|file| file.places.iter()).collect();
        let Assessment { exposures, by_period } =
            Assessment::new(case, scenarios, &places, context)?;
        let all =
            places.into_iter().zip(exposures).map(|(place, exposure)| Finding { place, exposure });
        Ok(Self { all: all.collect(), by_period })
    }

    pub fn has_personnel(&self) -> bool {
        self.all.iter().any(|finding| finding.place.group == Group::Personnel)
    }

    /// Adds the metrics and the limits of each group.
    pub fn judge(&self, outcome: &mut Outcome) {
        for criteria in [&PUBLIC].into_iter().chain(self.has_personnel().then_some(&PERSONNEL)) {
            let group = || self.all.iter().filter(|finding| finding.place.group == criteria.group);
            let risks = group()
                .filter(|finding| finding.is_inhabited())
                .map(|finding| finding.exposure.worst);
            outcome.add(
                &criteria.casualties_metric,
                group().fold(0.0, |sum, finding| sum + finding.casualties()),
            );
            outcome.add(&criteria.individual_metric, risks.fold(0.0, f64::max));
            outcome.limits.extend(criteria.limits());
        }
    }

    /// Warns of whatever in the population may hide people from the verdict.
    pub fn caution(&self, population: &Population, census: &[Census], outcome: &mut Outcome) {
        for file in census {
            if !file.is_near {
                let text = format!(
                    "No place in {} is within 200 km of the flight: is it the right file?",
                    file.file
                );
                outcome.warnings.push(Warning::hold(text));
            }
            file.warnings.iter().for_each(|warning| outcome.warn(warning));
        }
        if !population.cleared.is_empty() {
            outcome.warn(format!("Counted as cleared of people: {}", listed(&population.cleared)));
        }
        let at_risk = |occupancy: Occupancy| {
            let over = |finding: &&Finding| {
                finding.exposure.worst > Criteria::of(finding.place.group).individual
            };
            self.all.iter().filter(move |finding| finding.place.occupancy == occupancy).filter(over)
        };
        let empty: Vec<&String> =
            at_risk(Occupancy::People(0.0)).map(|finding| &finding.place.name).collect();
        if !empty.is_empty() {
            outcome.warn(format!("In the danger zone with a population of 0: {}", listed(&empty)));
        }
        let unknown = at_risk(Occupancy::Unknown).count();
        if unknown > 0 {
            outcome
                .warn(format!("{unknown} no-data cell(s) in the danger zone are counted as empty"));
        }
        // A cell's people may be anywhere in it, so what is at stake is all of them at its worst spot.
        let cells =
            || self.all.iter().filter(|finding| matches!(finding.place.ground, Ground::Cell(_)));
        let even: f64 = cells().map(Finding::casualties).sum();
        let worst: f64 = cells().map(|cell| cell.place.people() * cell.exposure.worst).sum();
        if worst > 3.0 * even && worst > 0.1 * PUBLIC.casualties {
            let times = significant(worst / even.max(worst * 1e-9), 2);
            outcome.warn(format!(
                "Population grid is too coarse: casualties could be {times} times higher"
            ));
        }
    }
}

/// Warns if a grid ends where the mean impacts are still dangerous, since beyond it is no one.
pub fn check_grid_edge(
    case: &Case,
    population: &Population,
    scenarios: &Scenarios,
    outcome: &mut Outcome,
) -> Result<()> {
    let means = case.flight.falls.iter().flat_map(|fall| fall.rows()).map(|row| row.mean_metres());
    let outside: Vec<Point> =
        means.filter(|mean| population.grid_short_of(*mean).is_some()).collect();
    if outside.is_empty() {
        return Ok(());
    }
    let harm = scenarios.all[0].harm(&case.hazards);
    let field = Field::new(&case.flight, &harm)?;
    let mut probe = field.probe();
    for point in outside {
        if let Some(grid) = population.grid_short_of(point)
            && probe.at_point(point, 0.0, &mut [])?.worst > DANGER
        {
            outcome.warn(format!(
                "The danger zone runs off the edge of {grid}: no one is counted there"
            ));
            break;
        }
    }
    Ok(())
}

/// The first few names, and how many more.
fn listed(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
