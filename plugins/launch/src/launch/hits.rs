//! The probability that each aircraft, ship and critical asset is hit, and the limits on those.

use std::collections::HashSet;
use std::f64::consts::PI;

use kurbo::{Point, Rect};
use rayon::prelude::*;
use standoff_core::outcome::{Limit, Metric, MetricSpec, ResultTable};
use standoff_core::units::{Area, Length, Probability};
use standoff_core::{Context, Outcome, Result, row};

use super::Case;
use super::limits::AT_RISK;
use crate::flight::{Cause, ImpactSource};
use crate::geometry::{Patch, around};
use crate::grid::DebrisField;
use crate::hazard::{Harm, Target};
use crate::risk::{AreaRisk, Field};
use crate::targets::aircraft::Aircraft;
use crate::targets::ships::Ship;

/// What is asked for one kind of target.
#[derive(Clone, Copy)]
pub struct Criterion {
    pub metric: MetricSpec,
    /// That of its limit and of its table.
    name: &'static str,
    title: &'static str,
    source: &'static str,
    pub most: f64,
}

pub const AIRCRAFT: Criterion = Criterion {
    metric: MetricSpec::new::<Probability>(
        "max_aircraft_hit",
        "The highest probability that a listed aircraft is hit by harmful debris",
    )
    .labelled("Highest probability of a hit on an aircraft"),
    name: "aircraft",
    title: "Aircraft, by the probability of a hit",
    source: "14 CFR 450.101(a)(3)",
    most: 1e-6,
};
pub const SHIPS: Criterion = Criterion {
    metric: MetricSpec::new::<Probability>(
        "max_ship_hit",
        "The highest probability that a listed ship is hit",
    )
    .labelled("Highest probability of a hit on a ship"),
    name: "ships",
    title: "Ships, by the probability of a hit",
    source: "14 CFR 450.133(b)",
    most: 1e-5,
};
pub const ASSETS: Criterion = Criterion {
    metric: MetricSpec::new::<Probability>(
        "max_asset_loss",
        "The highest probability that a critical asset is lost",
    )
    .labelled("Highest probability of losing a critical asset"),
    name: "assets",
    title: "Critical assets, by the probability of their loss",
    source: "14 CFR 450.101(a)(4)",
    most: 1e-3,
};
pub const CRITERIA: [Criterion; 3] = [AIRCRAFT, SHIPS, ASSETS];

/// The relative error of a hit by what a table brings down.
const TABLE_ERROR: f64 = 1e-3;

/// Each size of deck costs an integral over the tables and the blasts. With more sizes than this,
/// each is rounded up to a power of two for that integral.
const MOST_SIZES: usize = 8;

/// One target and its risk.
#[derive(Clone, Copy)]
pub struct Hit<'a> {
    pub name: &'a String,
    pub at: Point,
    pub probability: f64,
}

/// The hits on each kind of target, the likeliest first; nothing where the study has no list.
#[derive(Default)]
pub struct Hits<'a> {
    pub aircraft: Option<Vec<Hit<'a>>>,
    pub ships: Option<Vec<Hit<'a>>>,
    pub assets: Option<Vec<Hit<'a>>>,
}

/// A ship or an asset.
struct SurfaceTarget<'a> {
    name: &'a String,
    at: Point,
    area: Area,
    /// The ground of which the worst spot counts; none if it stays where it is.
    reach: Vec<Patch>,
}

impl<'a> Hits<'a> {
    pub fn of(case: &'a Case, context: &Context) -> Result<Self> {
        let listed = case.targets.airspace.as_ref().and_then(|airspace| airspace.listed());
        let aircraft = listed.zip(case.debris.as_ref()).map(|(listed, debris)| {
            let hit = |Aircraft { name, at, levels: [low, high], airframe, .. }: &'a Aircraft| {
                let at_level = |level: &Length| debris.aircraft_hit(*airframe, *level, *at);
                let probability =
                    if low == high { at_level(low) } else { at_level(low).max(at_level(high)) };
                Hit { name, at: *at, probability }
            };
            let mut hits = likeliest_first(listed.par_iter().map(hit).collect());
            // A route is as bad as its worst point.
            let mut names = HashSet::new();
            hits.retain(|hit| names.insert(hit.name));
            hits
        });
        Ok(Self { aircraft, ..Self::at_surface(case, context)? })
    }

    /// Those of the ships and the assets alone.
    pub fn at_surface(case: &'a Case, context: &Context) -> Result<Self> {
        let ships = case.targets.fleet.as_ref().map(|fleet| {
            let decks = fleet.ships().iter().map(|ship| SurfaceTarget {
                name: &ship.name,
                at: ship.at,
                area: ship.deck,
                reach: Vec::new(),
            });
            on_decks(case, decks.collect(), context)
        });
        let assets = case.targets.assets.as_ref().map(|assets| {
            let decks = assets.all().iter().map(|one| SurfaceTarget {
                name: &one.name,
                at: one.at,
                area: one.area,
                reach: Vec::new(),
            });
            on_decks(case, decks.collect(), context)
        });
        Ok(Self { aircraft: None, ships: ships.transpose()?, assets: assets.transpose()? })
    }

    /// Those of some ships, each at the worst spot of the water that it can reach.
    pub fn under_way(
        case: &Case,
        moving: impl Iterator<Item = (&'a Ship, Vec<Patch>)>,
        context: &Context,
    ) -> Result<Self> {
        let decks = moving.map(|(ship, reach)| SurfaceTarget {
            name: &ship.name,
            at: ship.at,
            area: ship.deck,
            reach,
        });
        Ok(Self { ships: Some(on_decks(case, decks.collect(), context)?), ..Self::default() })
    }

    pub fn worst_ship(&self) -> Option<&'a String> {
        Some(self.ships.as_ref()?.first()?.name)
    }

    fn lists(&self) -> impl Iterator<Item = (Criterion, &[Hit<'a>])> {
        let lists = [&self.aircraft, &self.ships, &self.assets];
        CRITERIA
            .into_iter()
            .zip(lists)
            .filter_map(|(criterion, list)| Some((criterion, list.as_deref()?)))
    }

    pub fn limits(&self) -> Vec<Limit> {
        let limit =
            |one: Criterion| Limit::on(one.metric.name, one.name, one.source).at_most(one.most);
        self.lists().map(|(criterion, _)| limit(criterion)).collect()
    }

    pub fn metrics(&self, case: &Case) -> Vec<Metric> {
        let metric = |(criterion, hits): (Criterion, &[Hit])| match hits
            .first()
            .filter(|worst| worst.probability > 0.0)
        {
            Some(Hit { name, probability, .. }) => {
                // One that is a little less likely to be hit may have the greater error.
                let at_most = |hit: &Hit| {
                    hit.probability
                        * (1.0
                            + case
                                .relative_error_in(Rect::from_points(hit.at, hit.at), TABLE_ERROR))
                };
                let error = hits.iter().map(at_most).fold(0.0, f64::max) - probability;
                criterion.metric.of(*probability).with_error(error).with_note(format!("at {name}"))
            }
            None => criterion.metric.of(0.0),
        };
        self.lists().map(metric).collect()
    }

    /// Adds the metrics, and the tables if they are wanted.
    /// `aboard` says for each ship whether its people are at risk.
    pub fn report(&self, case: &Case, aboard: &[bool], context: &Context, outcome: &mut Outcome) {
        outcome.metrics.extend(self.metrics(case));
        if let Some(fleet) = &case.targets.fleet {
            let exposed =
                self.ships.iter().flatten().filter(|hit| hit.probability > AT_RISK * SHIPS.most);
            let exposed: HashSet<&String> = exposed.map(|hit| hit.name).collect();
            let at_risk: Vec<bool> = fleet
                .ships()
                .iter()
                .zip(aboard)
                .map(|(ship, aboard)| *aboard || exposed.contains(&ship.name))
                .collect();
            fleet.report(&at_risk, outcome);
        }
        let table = |(criterion, hits): (Criterion, &[Hit])| {
            let table = ResultTable::new(criterion.name, criterion.title)
                .text("name")
                .number("probability")
                .number("of_limit");
            let mut table =
                table.quantity::<Length>("down", "km").quantity::<Length>("cross", "km");
            for Hit { name, at, probability } in hits {
                table.push(row![
                    name.as_str(),
                    *probability,
                    probability / criterion.most,
                    at.x,
                    at.y
                ]);
            }
            table
        };
        // They follow the table of places.
        let after = outcome.tables.iter().take_while(|table| table.name == "places").count();
        outcome
            .tables
            .splice(after..after, self.lists().filter(|_| context.wants_details()).map(table));
    }
}

fn likeliest_first(mut hits: Vec<Hit>) -> Vec<Hit> {
    hits.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    hits
}

/// The hits on each of `decks`: by flown pieces, by what the tables bring down, and by a blast.
fn on_decks<'a>(
    case: &Case,
    decks: Vec<SurfaceTarget<'a>>,
    context: &Context,
) -> Result<Vec<Hit<'a>>> {
    let distinct = |size: &dyn Fn(&SurfaceTarget) -> f64| {
        let mut sizes: Vec<f64> = decks.iter().map(size).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        sizes
    };
    let are_few = distinct(&|deck| deck.area.si()).len() <= MOST_SIZES;
    let size = |deck: &SurfaceTarget| {
        if are_few { deck.area.si() } else { deck.area.si().log2().ceil().exp2() }
    };
    // Hits are counted piece by piece, and many pieces of one failure are still one loss.
    let mut breakups = case.flight.flown.iter().flat_map(|flown| &flown.breakups);
    let certain =
        if breakups.any(|one| one.cause == Cause::Planned) { 1.0 } else { case.flight.probability };
    let of_size = |area: f64| {
        let target = Some(Target::Ship(Area::from_si(area)));
        let harm = Harm { blast: case.hazards.blast.as_ref(), target, ..Harm::default() };
        let field = Field::new(&case.flight, &harm)?;
        let hit = |deck: &SurfaceTarget<'a>| {
            let probability =
                by_tables_and_blast(case, &field, deck, context)? + by_debris(case, deck);
            Ok(Hit { name: deck.name, at: deck.at, probability: probability.min(certain) })
        };
        decks.iter().filter(|deck| size(deck) == area).map(hit).collect::<Result<Vec<Hit>>>()
    };
    let hits: Vec<Result<Vec<Hit>>> = distinct(&size).into_par_iter().map(of_size).collect();
    Ok(likeliest_first(hits.into_iter().collect::<Result<Vec<_>>>()?.concat()))
}

impl SurfaceTarget<'_> {
    fn disc(&self) -> [Patch; 4] {
        Patch::disc(self.at, (self.area / PI).sqrt().si())
    }
}

fn by_tables_and_blast(
    case: &Case,
    field: &Field,
    deck: &SurfaceTarget,
    context: &Context,
) -> Result<f64> {
    let mut integrator = field.integrator();
    let here = integrator.at_point(deck.at, 0.0, &mut [])?.mean;
    // A table's fragments count by their density at one point, so that is taken at the deck's worst.
    let has_fragments = case.flight.sources.iter().any(ImpactSource::has_fragments);
    let ground: Vec<Patch> = deck
        .reach
        .iter()
        .copied()
        .chain(deck.disc().into_iter().filter(|_| has_fragments))
        .collect();
    let Some(bounds) = around(ground.iter().map(Patch::bounds)) else { return Ok(here) };
    let ceiling = integrator.ceiling(bounds);
    Ok(integrator
        .bound_over(&ground, AreaRisk { mean: ceiling, worst: ceiling }, context)?
        .worst
        .max(here))
}

fn by_debris(case: &Case, deck: &SurfaceTarget) -> f64 {
    let Some(debris) = &case.debris else { return 0.0 };
    let [pieces, casualty_area] = [debris.harmful(), debris.open()].map(|density| {
        let on_deck = density.over(deck.at, &deck.disc()).mean;
        if deck.reach.is_empty() {
            on_deck
        } else {
            on_deck.max(density.over(deck.at, &deck.reach).highest)
        }
    });
    DebrisField::hits(deck.area, pieces, casualty_area)
}
