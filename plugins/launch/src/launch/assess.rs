//! The risk to every place, over every wind.

use kurbo::{Point, Rect};
use rayon::prelude::*;
use standoff_core::{Context, Result};

use super::Case;
use super::known_limits::KnownLimits;
use super::towns;
use crate::geometry::around;
use crate::hazard::{Harm, Scenario, Scenarios, Target};
use crate::people::{Group, Occupancy, Place};
use crate::risk::{AreaRisk, Field};

/// Places that one thread takes at a time. It fixes the order of every sum.
const CHUNK: usize = 32;

/// About how many results are held at once, over the winds being computed together.
const HELD: usize = 200_000;

/// A cell with no data is only looked at closely if its risk could pass this.
const WORTH_A_LOOK: f64 = super::limits::DANGER;

/// The risk to some places.
pub struct Assessment {
    /// For each place.
    pub risks: Vec<AreaRisk>,
    /// The same, or more, if each place with no radius were a town; empty unless that was asked for.
    pub as_towns: Vec<AreaRisk>,
    /// The expected casualties among the public for each period of the flight, but for flown debris.
    pub by_period: Vec<f64>,
}

/// The ground outside which no wind brings any risk.
pub fn reach(case: &Case, scenarios: &Scenarios) -> Result<Rect> {
    let of_debris = case.debris.as_ref().and_then(|debris| debris.open().reach());
    Ok(of_debris
        .into_iter()
        .fold(reach_of(case, scenarios, Some(Target::Person))?, |a, b| a.union(b)))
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
            risks: vec![AreaRisk::default(); places],
            as_towns: Vec::new(),
            by_period: vec![0.0; periods],
        }
    }

    /// With `towns`, it also bounds the risk to places with no radius, as closely as those limits ask.
    pub fn new(
        case: &Case,
        scenarios: &[Scenario],
        places: &[&Place],
        towns: Option<KnownLimits>,
        context: &Context,
    ) -> Result<Self> {
        let Some(debris) = &case.debris else {
            return Self::of_zones_and_tables(case, scenarios, places, towns, context);
        };
        let of_place = |place: &&Place| {
            context.checkpoint()?;
            let risk = debris.risk_at(place);
            let as_town = towns.and(place.as_town()).map_or(risk, |town| debris.risk_at(&town));
            Ok((
                risk,
                AreaRisk {
                    mean: as_town.mean.max(risk.mean),
                    worst: as_town.worst.max(risk.worst),
                },
            ))
        };
        let (risks, as_towns): (Vec<AreaRisk>, Vec<AreaRisk>) =
            places.par_iter().map(of_place).collect::<Result<_>>()?;
        let towns = towns.map(|limits| limits.less(places, &as_towns));
        let mut all = Self::of_zones_and_tables(case, scenarios, places, towns, context)?;
        // The worst spots of the two are taken to be the same, which errs high.
        for (sum, more) in
            all.risks.iter_mut().zip(risks).chain(all.as_towns.iter_mut().zip(as_towns))
        {
            *sum = AreaRisk {
                mean: (sum.mean + more.mean).min(1.0),
                worst: (sum.worst + more.worst).min(1.0),
            };
        }
        Ok(all)
    }

    fn of_zones_and_tables(
        case: &Case,
        scenarios: &[Scenario],
        places: &[&Place],
        towns: Option<KnownLimits>,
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
        self.as_towns.resize(one.as_towns.len(), AreaRisk::default());
        let sums = self.risks.iter_mut().chain(&mut self.as_towns);
        for (all, one) in sums.zip(one.risks.into_iter().chain(one.as_towns)) {
            *all = AreaRisk {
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
        towns: Option<KnownLimits>,
        context: &Context,
    ) -> Result<Self> {
        let harm = scenario.harm(&case.hazards);
        let field = Field::new(&case.flight, &harm)?;
        let periods = case.flight.periods.len();
        let mut all = Self::nothing(places.len(), periods);
        if field.reach().is_none() {
            all.as_towns.extend(towns.iter().flat_map(|_| &all.risks));
            return Ok(all);
        }
        let assess = |(risks, places): (&mut [AreaRisk], &[&Place])| {
            context.checkpoint()?;
            let mut integrator = field.integrator();
            let mut by_period = vec![0.0; periods];
            for (risk, place) in risks.iter_mut().zip(places) {
                if place.occupancy == Occupancy::Unknown
                    && integrator.ceiling(place.bounds()) < WORTH_A_LOOK
                {
                    continue;
                }
                let public = if place.group == Group::Public { place.people() } else { 0.0 };
                *risk = place.patches(|patches| match patches {
                    [] => integrator.at_point(place.at, public, &mut by_period),
                    _ => integrator.over(patches, public, &mut by_period, context),
                })?;
            }
            Ok(by_period)
        };
        // A round at a time, so that the sums waiting to be added stay few.
        let round = CHUNK * (HELD / periods.max(1)).max(2);
        for (risks, places) in all.risks.chunks_mut(round).zip(places.chunks(round)) {
            let chunks = risks.par_chunks_mut(CHUNK).zip(places.par_chunks(CHUNK));
            for by_period in chunks.map(assess).collect::<Vec<Result<Vec<f64>>>>() {
                all.by_period.iter_mut().zip(by_period?).for_each(|(sum, part)| *sum += part);
            }
        }
        if let Some(known_limits) = towns {
            let share = scenario.share.unwrap_or(1.0);
            all.as_towns = if known_limits.may_stop(places, &all.risks, share) {
                all.risks.clone()
            } else {
                towns::upper_bounds(&field, places, &all.risks, known_limits, context)?
            };
        }
        Ok(all)
    }
}

#[cfg(test)]
mod tests {
    use standoff_core::outcome::MetricSpec;
    use standoff_core::schema::Declaration;
    use standoff_core::{Inputs, Model, ModelInfo, Outcome, Trial};

    use super::*;
    use crate::hazard::Vulnerability;
    use crate::launch::{Launch, TOXIC_EXAMPLE};

    /// Runs the test's assertions on the case that `launch` has read.
    struct Probed;

    impl Model for Probed {
        type Case = Case;

        fn info(&self) -> ModelInfo {
            Launch.info()
        }

        fn parameters(&self) -> Vec<Declaration> {
            Launch.parameters()
        }

        fn metrics(&self) -> Vec<MetricSpec> {
            Vec::new()
        }

        fn read(&self, inputs: &Inputs) -> Result<Case> {
            Launch.read(inputs)
        }

        fn run(&self, case: &Case, _: &Context) -> Result<Outcome> {
            let scenarios = case.scenarios(&mut Outcome::new())?;
            let both = scenarios.all[0].harm(&case.hazards);
            let risk = |harm: Harm| -> Result<f64> {
                Ok(Field::new(&case.flight, &harm)?
                    .integrator()
                    .at_point(Point::new(1500.0, -500.0), 0.0, &mut [])?
                    .mean)
            };
            let toxic = risk(Harm { blast: None, ..both })?;
            let blast = risk(Harm { toxic: None, ..both })?;
            let in_both = toxic + blast - risk(both)?;
            let expected = 0.3 * toxic + 0.5 * blast - 0.3 * 0.5 * in_both;
            let found =
                risk(Harm { vulnerability: Vulnerability { toxic: 0.3, blast: 0.5 }, ..both })?;
            assert!(in_both > 1e-4 && (found / expected - 1.0).abs() < 1e-4, "{found}, {expected}");
            Ok(Outcome::new())
        }
    }

    #[test]
    fn a_zone_may_harm_only_some_of_those_inside_it() {
        Trial::example(&Probed, &TOXIC_EXAMPLE).set("blast.tnt_fraction=0.6").run().unwrap();
    }
}
