//! The public's casualties for each second of flight, as 14 CFR 450.101(c) and 450.135(c) count them.
//!
//! The verdict's own integral is cut at the rows of the impact tables, and a mean over a long row
//! hides a peak. So the places that matter are integrated again, a second at a time. Flown pieces
//! keep a coarser mixture for each second, under which every place is counted.

use kurbo::Point;
use rayon::prelude::*;
use standoff_core::{Context, Result};

use super::Case;
use super::assess::Assessment;
use super::place_risks::PlaceRisk;
use crate::debris::{Debris, PeopleTree, SecondOfFailure};
use crate::earth::area_scale;
use crate::flight::{Flight, Period};
use crate::hazard::Scenarios;
use crate::people::{Group, Occupancy, Place};

/// The most places that are integrated again, unless the study declares its abort system. Of more, a
/// sample is, by their casualties.
const MOST_PLACES: usize = 256;

/// A place with less than this share of the casualties cannot shape them.
const NEGLIGIBLE: f64 = 1e-7;

/// The relative error of one second's casualties: from tables, and from a sample of the places.
const ERROR: f64 = 0.01;
const SAMPLED_ERROR: f64 = 0.5;

/// The public's casualties by the time of the failure.
pub struct BySecond {
    /// The flight with a period for each second, and the casualties in each.
    pub flight: Flight,
    pub casualties: Vec<f64>,
    /// The casualties for the periods of the study's own flight. Each mode has the same sum.
    pub by_period: Vec<f64>,
    pub relative_error: f64,
}

impl BySecond {
    /// `of_zones` is what [`Assessment`] gives for the periods of the study's own flight.
    pub fn new(
        case: &Case,
        scenarios: &Scenarios,
        place_risks: &[PlaceRisk],
        of_zones: &[f64],
        context: &Context,
    ) -> Result<Self> {
        let public: Vec<PlaceRisk> = place_risks
            .iter()
            .filter(|one| one.place.group == Group::Public && one.is_inhabited())
            .copied()
            .collect();
        let of_debris: Vec<f64> = match &case.debris {
            Some(debris) => public.par_iter().map(|one| debris.risk_at(one.place).mean).collect(),
            None => vec![0.0; public.len()],
        };
        let less_debris =
            |(one, of_debris): (&PlaceRisk<'_>, &f64)| (one.risk.mean - of_debris).max(0.0);
        let in_zones: Vec<(&Place, f64)> = public
            .iter()
            .map(|one| one.place)
            .zip(public.iter().zip(&of_debris).map(less_debris))
            .collect();
        let most = if case.abort.and_then(|abort| abort.limit()).is_some() {
            usize::MAX
        } else {
            MOST_PLACES
        };
        let (places, sampling) = representatives(&in_zones, most);

        let fine = Case { flight: case.flight.by_second(), debris: None, ..case.clone() };
        let places: Vec<&Place> = places.iter().collect();
        let mut casualties =
            Assessment::new(&fine, &scenarios.all, &places, None, &context.quiet())?.by_period;
        let flight = fine.flight;
        match_modes(&flight.periods, &mut casualties, &case.flight.periods, of_zones);
        let mut by_period = of_zones.to_vec();
        if let Some(debris) = &case.debris {
            let risks = public.iter().map(|one| one.place).zip(of_debris);
            for (SecondOfFailure { breakup, second, .. }, more) in
                debris.seconds.iter().zip(debris_casualties(debris, risks.collect()))
            {
                casualties[flight.period_of(*breakup, *second)] += more;
                by_period[case.flight.period_of(*breakup, *second)] += more;
            }
        }
        // Any place with a part in the casualties may be the one that sets the worst second.
        let total: f64 = public.iter().map(PlaceRisk::casualties).sum();
        let bearing = public
            .iter()
            .filter(|one| one.casualties() * flight.periods.len() as f64 > total / 10.0);
        let least =
            if sampling == Sampling::Some { SAMPLED_ERROR } else { case.relative_error(ERROR) };
        let relative_error = bearing.map(|one| one.relative_error(case)).fold(least, f64::max);
        Ok(Self { flight, casualties, by_period, relative_error })
    }
}

/// Scales the `casualties` of `periods`, so that each mode has the sum that it has in `wanted`.
fn match_modes(
    periods: &[Period],
    casualties: &mut [f64],
    wanted_periods: &[Period],
    wanted: &[f64],
) {
    let mut rest = casualties;
    for of_mode in periods.chunk_by(|a, b| a.mode == b.mode) {
        let own;
        (own, rest) = rest.split_at_mut(of_mode.len());
        let alike =
            wanted_periods.iter().zip(wanted).filter(|(period, _)| period.mode == of_mode[0].mode);
        let wanted: f64 = alike.map(|(_, part)| part).sum();
        let found: f64 = own.iter().sum();
        let chance: f64 = of_mode.iter().map(|period| period.probability).sum();
        for (period, part) in of_mode.iter().zip(own) {
            let share = if found > 0.0 { *part / found } else { period.probability / chance };
            *part = if wanted > 0.0 { wanted * share } else { 0.0 };
        }
    }
}

/// The casualties from each of the seconds of `debris`. They sum to those of `risks`, its mean risk at
/// each place.
fn debris_casualties(debris: &Debris, risks: Vec<(&Place, f64)>) -> Vec<f64> {
    let open = debris.open();
    let points_of = |(place, risk): &(&Place, f64)| {
        let mut points: Vec<(f64, Point)> = Vec::new();
        place.patches(|patches| {
            // Shelter is taken to change a place's risk by the same factor in every second.
            let people =
                place.people() * risk / open.over(place.at, patches).mean * area_scale(place.at);
            let size = place.bounds().size();
            match open.finest_in(place.bounds()).filter(|_| people.is_normal()) {
                Some(finest) if size.width <= finest.width && size.height <= finest.height => {
                    points.push((people, place.at))
                }
                Some(_) => open
                    .sample(patches, &mut |sample| points.push((people * sample.share, sample.at))),
                None => {}
            }
        });
        points.retain(|(people, _)| *people > 0.0);
        points
    };
    let mut points: Vec<(f64, Point)> = risks.par_iter().flat_map_iter(points_of).collect();
    let Some(people_tree) = PeopleTree::new(&mut points) else {
        return vec![0.0; debris.seconds.len()];
    };
    let in_second = |second: &SecondOfFailure| {
        second.kernels.iter().map(|one| one.weight * people_tree.under(&one.normal)).sum()
    };
    let casualties: Vec<f64> = debris.seconds.par_iter().map(in_second).collect();
    let wanted: f64 = risks.iter().map(|(place, risk)| place.people() * risk).sum();
    let scale = wanted / casualties.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    casualties.into_iter().map(|part| if part > 0.0 { part * scale } else { 0.0 }).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sampling {
    All,
    Some,
}

/// Those of some places, each with its mean risk, that bear on the casualties. Of more than `most`,
/// each that is kept takes on the people needed to stand for its neighbours in the list.
fn representatives(risks: &[(&Place, f64)], most: usize) -> (Vec<Place>, Sampling) {
    let casualties = |(place, risk): &(&Place, f64)| place.people() * risk;
    let total: f64 = risks.iter().map(casualties).sum();
    let mut bearing: Vec<&(&Place, f64)> = risks
        .iter()
        .filter(|one| casualties(one) > NEGLIGIBLE * total / risks.len() as f64)
        .collect();
    if bearing.len() <= most {
        return (bearing.into_iter().map(|(place, _)| (*place).clone()).collect(), Sampling::All);
    }
    // Places that are as far downrange are at risk in the same seconds.
    bearing.sort_by(|a, b| a.0.at.x.total_cmp(&b.0.at.x));
    let mut kept = Vec::new();
    let mut carried = 0.0;
    for (at, one @ (place, risk)) in bearing.iter().enumerate() {
        carried += casualties(one);
        if carried >= total / most as f64 || at + 1 == bearing.len() {
            kept.push(Place { occupancy: Occupancy::People(carried / risk), ..(*place).clone() });
            carried = 0.0;
        }
    }
    (kept, Sampling::Some)
}
