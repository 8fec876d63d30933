//! The risk at each place, and the metrics that sum it up.

use standoff_core::outcome::Metric;

use super::Case;
use super::limits::Criteria;
use crate::people::{Ground, Place};
use crate::risk::AreaRisk;
use crate::site::Site;

/// The relative error of the risk at a point. Against closed forms and an independent integral it is
/// at most half of this; the tests hold it there.
const POINT_ERROR: f64 = 1e-3;

/// That of the risk over an area: the tolerance of its integral, and of the search for its worst spot.
const AREA_ERROR: f64 = 5e-3;

/// A place and its risk.
#[derive(Clone, Copy)]
pub struct PlaceRisk<'a> {
    pub place: &'a Place,
    pub risk: AreaRisk,
}

impl PlaceRisk<'_> {
    pub fn casualties(&self) -> f64 {
        self.place.people() * self.risk.mean
    }

    pub fn is_inhabited(&self) -> bool {
        self.place.people() > 0.0
    }

    pub fn relative_error(&self, case: &Case) -> f64 {
        let is_point = matches!(self.place.ground, Ground::Point | Ground::Unstated);
        case.relative_error_in(self.place.bounds(), if is_point { POINT_ERROR } else { AREA_ERROR })
    }

    /// Its name; for a cell of a grid, where it is.
    pub fn name(&self, site: &Site) -> String {
        self.place.name_or_position(site)
    }
}

/// Each of `places` with its risk.
pub fn place_risks<'a>(places: &[&'a Place], risks: &[AreaRisk]) -> Vec<PlaceRisk<'a>> {
    places.iter().zip(risks).map(|(place, risk)| PlaceRisk { place, risk: *risk }).collect()
}

/// The expected casualties and the highest individual risk of each of `groups`, each with its
/// numerical error and the place that it is mostly due to.
pub fn metrics(place_risks: &[PlaceRisk], groups: &[&Criteria], case: &Case) -> Vec<Metric> {
    let site = &case.site;
    let of_group = |criteria: &&Criteria| {
        let members = || {
            place_risks.iter().filter(|one| one.place.group == criteria.group && one.is_inhabited())
        };
        let sum = |term: &dyn Fn(&PlaceRisk) -> f64| {
            members().map(term).fold(0.0, |sum, term| sum + term)
        };
        let leader = |measure: fn(&PlaceRisk) -> f64| {
            members()
                .filter(|one| measure(one) > 0.0)
                .max_by(|a, b| measure(a).total_cmp(&measure(b)))
        };
        let mut casualties = criteria.casualties_metric.of(sum(&|one| one.casualties()));
        let mut individual = criteria.individual_metric.of(0.0);
        if let Some(most) = leader(|one| one.casualties()) {
            let error = sum(&|one| one.casualties() * one.relative_error(case));
            casualties =
                casualties.with_error(error).with_note(format!("most at {}", most.name(site)));
        }
        if let Some(worst) = leader(|one| one.risk.worst) {
            let risk = worst.risk.worst;
            // A place with a little less risk may have the greater error.
            let near = members().filter(|one| 2.0 * one.risk.worst > risk);
            let error = near
                .map(|one| one.risk.worst - risk + one.risk.worst * one.relative_error(case))
                .fold(0.0, f64::max);
            individual = criteria.individual_metric.of(risk).with_error(error);
            individual = individual.with_note(format!("at {}", worst.name(site)));
        }
        [casualties, individual]
    };
    groups.iter().flat_map(of_group).collect()
}
