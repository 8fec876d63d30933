//! The risk to every place, over every wind.

use kurbo::{Point, Rect};
use rayon::prelude::*;
use standoff_core::{Context, Result};

use super::Case;
use super::allowance::Allowance;
use super::towns;
use crate::geometry::around;
use crate::hazard::{Harm, Scenario, Scenarios, Target};
use crate::people::{Group, Occupancy, Place};
use crate::risk::{Exposure, Field};

/// Places that one thread takes at a time. It fixes the order of every sum.
const CHUNK: usize = 32;

/// About how many results are held at once, over the winds being computed together.
const HELD: usize = 200_000;

/// A cell with no data is only looked at closely if its risk could pass this.
const WORTH_A_LOOK: f64 = super::limits::DANGER;

/// The risk to some places.
pub struct Assessment {
    /// For each place.
    pub exposures: Vec<Exposure>,
    /// The same, or more, if each place with no radius were a town; empty unless that was asked for.
    pub as_towns: Vec<Exposure>,
    /// The expected casualties among the public, for each period of the flight.
    pub by_period: Vec<f64>,
}

/// The ground outside which no wind brings any risk.
pub fn reach(case: &Case, scenarios: &Scenarios) -> Result<Rect> {
    reach_of(case, scenarios, Some(Target::Person))
}

/// The same for the toxic zone and the blast alone.
pub fn zone_reach(case: &Case, scenarios: &Scenarios) -> Result<Rect> {
    reach_of(case, scenarios, None)
}

fn reach_of(case: &Case, scenarios: &Scenarios, target: Option<Target>) -> Result<Rect> {
    let reach = |scenario: &Scenario| {
        Ok(Field::new(&case.flight, &Harm { target, ..scenario.harm(&case.hazards) })?.reach())
    };
    let reaches: Vec<Result<Option<Rect>>> = scenarios.all.par_iter().map(reach).collect();
    let reaches = reaches.into_iter().collect::<Result<Vec<_>>>()?;
    Ok(around(reaches.into_iter().flatten())
        .unwrap_or(Rect::from_points(Point::ORIGIN, Point::ORIGIN)))
}

impl Assessment {
    fn nothing(places: usize, periods: usize) -> Self {
        Self {
            exposures: vec![Exposure::default(); places],
            as_towns: Vec::new(),
            by_period: vec![0.0; periods],
        }
    }

    /// With `towns`, it also bounds the risk to places with no radius, as closely as those limits ask.
    pub fn new(
        case: &Case,
        scenarios: &[Scenario],
        places: &[&Place],
        towns: Option<Allowance>,
        context: &Context,
    ) -> Result<Self> {
        let mut all = Self::nothing(places.len(), case.flight.periods.len());
        let together = (HELD / places.len().max(1)).clamp(1, 64);
        for (round, batch) in scenarios.chunks(together).enumerate() {
            let each = batch
                .par_iter()
                .map(|scenario| Self::in_wind(case, scenario, places, towns, context));
            for (scenario, one) in batch.iter().zip(each.collect::<Vec<_>>()) {
                all.add(scenario, one?);
            }
            context.advance(round * together + batch.len(), 2 * scenarios.len())?;
        }
        Ok(all)
    }

    fn add(&mut self, scenario: &Scenario, one: Self) {
        self.as_towns.resize(one.as_towns.len(), Exposure::default());
        let sums = self.exposures.iter_mut().chain(&mut self.as_towns);
        for (all, one) in sums.zip(one.exposures.into_iter().chain(one.as_towns)) {
            *all = Exposure {
                mean: scenario.combine(all.mean, one.mean),
                worst: scenario.combine(all.worst, one.worst),
            };
        }
        for (all, one) in self.by_period.iter_mut().zip(one.by_period) {
            *all = scenario.combine(*all, one);
        }
    }

    fn in_wind(
        case: &Case,
        scenario: &Scenario,
        places: &[&Place],
        towns: Option<Allowance>,
        context: &Context,
    ) -> Result<Self> {
        let harm = scenario.harm(&case.hazards);
        let (field, periods) = (Field::new(&case.flight, &harm)?, case.flight.periods.len());
        let mut all = Self::nothing(places.len(), periods);
        let assess = |(exposures, places): (&mut [Exposure], &[&Place])| {
            context.checkpoint()?;
            let (mut probe, mut by_period) = (field.probe(), vec![0.0; periods]);
            for (exposure, place) in exposures.iter_mut().zip(places) {
                if place.occupancy == Occupancy::Unknown
                    && probe.ceiling(place.bounds()) < WORTH_A_LOOK
                {
                    continue;
                }
                let public = if place.group == Group::Public { place.people() } else { 0.0 };
                *exposure = place.patches(|patches| match patches {
                    [] => probe.at_point(place.at, public, &mut by_period),
                    _ => probe.over(patches, public, &mut by_period, context),
                })?;
            }
            Ok(by_period)
        };
        // A round at a time, so that the sums waiting to be added stay few.
        let round = CHUNK * (HELD / periods.max(1)).max(2);
        for (exposures, places) in all.exposures.chunks_mut(round).zip(places.chunks(round)) {
            let chunks = exposures.par_chunks_mut(CHUNK).zip(places.par_chunks(CHUNK));
            for by_period in chunks.map(assess).collect::<Vec<Result<Vec<f64>>>>() {
                all.by_period.iter_mut().zip(by_period?).for_each(|(sum, part)| *sum += part);
            }
        }
        if let Some(allowance) = towns {
            let share = scenario.share.unwrap_or(1.0);
            all.as_towns = match allowance.may_stop(places, &all.exposures, share) {
                true => all.exposures.clone(),
                false => towns::bounds(&field, places, &all.exposures, allowance, context)?,
            };
        }
        Ok(all)
    }
}
