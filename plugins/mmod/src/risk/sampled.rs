//! The integral over shapes and meshes: stored samples, weighed by each shield's response.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;
use standoff_core::units::Time;
use standoff_core::{Context, Result};

use super::response::{Estimate, Response, sum_count};
use super::{AssessmentOptions, Breakdown, Case, Tally, table};
use crate::environment::Population;
use crate::geometry::{Block, Crossings, Request, Sample, Samples};
use crate::part::{ExposedAs, Geometry};

/// The pieces that the work is cut into, however many threads there are.
const PIECES: usize = 64;

/// The least share of the samples that a population gets, however short its period.
const LEAST_SHARE: f64 = 0.05;

/// Charts need no more samples than this.
const ENOUGH_FOR_CHARTS: usize = 1 << 17;

/// The surface of a part that a region of the scene is.
pub struct Owner {
    pub part: usize,
    pub surface: usize,
    response: usize,
}

/// One population on the spacecraft's geometry.
pub struct Sampled<'a> {
    case: &'a Case,
    geometry: &'a Geometry,
    population: &'a Population,
    pub samples: Arc<Samples>,
    /// By region; nothing for one that only casts a shadow.
    pub owners: Vec<Option<Owner>>,
    responses: Vec<Response<'a>>,
    /// The share of the study's samples that it has.
    pub share: f64,
    root_speeds: [f64; 2],
    /// By phase of the attitude, over the mission.
    exposures: Vec<[Time; 2]>,
}

impl<'a> Sampled<'a> {
    /// For population number `index` of the case.
    pub fn new(
        case: &'a Case,
        geometry: &'a Geometry,
        index: usize,
        degradation: f64,
        context: &Context,
    ) -> Result<Self> {
        let population = &case.populations[index];
        let Geometry { scene, attitude, samples: count, cache, .. } = geometry;
        // A bad case that changes one threat then keeps the other's samples.
        let earlier = case.populations[..index]
            .iter()
            .filter(|other| other.threat == population.threat)
            .count();
        let stream = 2 * earlier as u32 + population.threat as u32;
        let share = population.period.map_or(1.0, |[from, to]| {
            ((to.min(case.duration) - from) / case.duration).max(LEAST_SHARE)
        });
        let count = (f64::from(*count) * share) as u32;
        let request = Request {
            scene,
            sky: &population.sky,
            attitude,
            walls: &geometry.inside.walls,
            count,
            stream,
        };
        let progress = |done: usize, total: usize| {
            context.advance(index * total + done, case.populations.len() * total)
        };
        let (samples, tables) = rayon::join(
            || cache.cached(&request.key(), || request.draw(context, progress)),
            || responses(case, geometry, population, degradation, context),
        );
        let (owners, responses) = tables?;
        let samples = samples?;
        let exposures = attitude.exposures(population, case.duration);
        Ok(Self {
            case,
            geometry,
            population,
            samples,
            owners,
            responses,
            share,
            root_speeds: table::root_speeds(&population.sky),
            exposures,
        })
    }

    /// How many points were drawn, traced and weighed.
    pub fn count(&self) -> usize {
        self.samples.blocks.iter().map(|block| block.drawn).sum()
    }

    /// Room for the sums of [`Self::per_area`].
    pub fn blank_sums(&self) -> Vec<Estimate> {
        vec![Estimate::default(); sum_count(self.population)]
    }

    /// The penetrations per area in the mission, if all a region's samples were like this one. `sums` is
    /// only room to work in.
    pub fn per_area(
        &self,
        owner: &Owner,
        sample: Sample,
        crossings: Crossings,
        sums: &mut [Estimate],
    ) -> Result<f64> {
        sums.fill(Estimate::default());
        self.responses[owner.response].add(&[sample], &[crossings], sums)?;
        Ok(sums.iter().map(|sum| sum.rate.over(self.exposures[usize::from(sample.phase)])).sum())
    }

    /// Each region's owner and tally, and where the penetrations come from if that is asked.
    pub fn tallies(
        &self,
        options: AssessmentOptions<'_>,
    ) -> Result<(Vec<(&Owner, Tally)>, Breakdown)> {
        let until = |time: &Time| self.geometry.attitude.exposures(self.population, *time);
        let histories: Vec<_> = options.times.iter().map(until).collect();
        let blocks = &self.samples.blocks;
        let owned = |block: &Block| self.owners[block.region].as_ref();
        let weighed = |block: &Block| {
            owned(block).map_or(Ok(Tally::default()), |owner| self.weigh(block, owner, &histories))
        };
        let estimates: Vec<Result<Tally>> = blocks.par_iter().map(weighed).collect();
        let estimates: Vec<Tally> = estimates.into_iter().collect::<Result<_>>()?;
        let charted_share = (ENOUGH_FOR_CHARTS as f64 * self.share / self.count() as f64).min(1.0);
        let mut tallies = Vec::new();
        let mut charted = Vec::new();
        let mut first = 0;
        for region in blocks.chunk_by(|a, b| a.region == b.region) {
            let own = &estimates[first..first + region.len()];
            first += region.len();
            let Some(owner) = owned(&region[0]) else { continue };
            tallies.push((owner, mean(own)));
            let few = &region[..(region.len() as f64 * charted_share).ceil() as usize];
            charted.extend(few.iter().map(|block| (block, owner, few.len())));
        }
        let mut breakdown = Breakdown::default();
        if options.wants_breakdown {
            let pieces = charted.par_chunks(charted.len().div_ceil(PIECES).max(1));
            for piece in pieces.map(|piece| self.break_down(piece)).collect::<Vec<_>>() {
                breakdown.merge(&piece?);
            }
        }
        Ok((tallies, breakdown))
    }

    /// The area that each of a block's draws stands for.
    fn area_per_draw(&self, block: &Block) -> f64 {
        self.geometry.scene.regions[block.region].area.si() / block.drawn as f64
    }

    /// One block's estimate of its whole region.
    fn weigh(&self, block: &Block, owner: &Owner, histories: &[Vec<[Time; 2]>]) -> Result<Tally> {
        let area = self.area_per_draw(block);
        let mut tally = Tally { history: vec![0.0; histories.len()], ..Tally::default() };
        let mut sums = self.blank_sums();
        let mut first = 0;
        for run in block.samples.chunk_by(|a, b| a.phase == b.phase) {
            let phase = usize::from(run[0].phase);
            sums.fill(Estimate::default());
            self.responses[owner.response].add(
                run,
                block.crossings.get(first..).unwrap_or_default(),
                &mut sums,
            )?;
            first += run.len();
            let Estimate { rate, error } =
                sums.iter().fold(Estimate::default(), |all, sum| all.plus(sum, area));
            let expected = rate.over(self.exposures[phase]);
            let bias = if expected > 0.0 { expected * error / rate.base() } else { 0.0 };
            let by_class =
                sums.iter().map(|sum| area * sum.rate.over(self.exposures[phase])).collect();
            tally += &Tally { bias, by_class, ..Tally::of(rate, expected) };
            for (sum, exposures) in tally.history.iter_mut().zip(histories) {
                *sum += rate.over(exposures[phase]);
            }
        }
        Ok(tally)
    }

    /// Each block comes with its owner, and the number of its region's blocks that are used.
    fn break_down(&self, blocks: &[(&Block, &Owner, usize)]) -> Result<Breakdown> {
        let mut breakdown = Breakdown::default();
        let mut sums = self.blank_sums();
        for (block, owner, used) in blocks {
            let copies = f64::from(self.case.spacecraft.parts[owner.part].count);
            let area = copies * self.area_per_draw(block) / *used as f64;
            for (at, sample) in block.samples.iter().enumerate() {
                let crossings = block.crossings.get(at).copied().unwrap_or_default();
                let expected = area * self.per_area(owner, *sample, crossings, &mut sums)?;
                breakdown.add(sample.speed(self.root_speeds), sample.cosine(), expected);
                breakdown.add_direction(sample.from(), expected);
            }
        }
        Ok(breakdown)
    }
}

/// The mean of independent estimates, with its variance from their scatter.
fn mean(estimates: &[Tally]) -> Tally {
    let count = estimates.len() as f64;
    let mean = Tally::sum(estimates).times(1.0 / count);
    let scatter: f64 = estimates.iter().map(|one| (one.expected - mean.expected).powi(2)).sum();
    Tally { variance: scatter / (count * (count - 1.0)), ..mean }
}

/// Each region's owner, and the responses that they share.
fn responses<'a>(
    case: &'a Case,
    geometry: &'a Geometry,
    population: &'a Population,
    degradation: f64,
    context: &Context,
) -> Result<(Vec<Option<Owner>>, Vec<Response<'a>>)> {
    let mut owners: Vec<Option<Owner>> = geometry.scene.regions.iter().map(|_| None).collect();
    let mut responses = Vec::new();
    let mut known = HashMap::new();
    for (part, whole) in case.spacecraft.parts.iter().enumerate() {
        for (surface, own) in whole.surfaces.iter().enumerate() {
            let ExposedAs::Region(region) = own.exposure else { continue };
            let limit = case.limit(whole, own, degradation);
            let wall = whole.is_internal.then(|| geometry.inside.inner_walls[own.shield]).flatten();
            let key =
                (own.shield, wall.is_some(), limit.shield.is_for_stray_light().then_some(part));
            let response = *known.entry(key).or_insert(responses.len());
            if response == responses.len() {
                context.checkpoint()?;
                responses.push(match wall {
                    Some(wall) => {
                        Response::behind(population, limit, wall, &geometry.inside.covers)
                    }
                    None => Response::new(population, limit)?,
                });
            }
            owners[region] = Some(Owner { part, surface, response });
        }
    }
    Ok((owners, responses))
}
