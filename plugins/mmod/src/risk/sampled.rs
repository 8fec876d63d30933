//! The integral over shapes and meshes: stored samples, weighed by each shield's response.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;
use standoff_core::units::Time;
use standoff_core::{Context, Result};

use super::response::{Estimate, Response};
use super::{AssessmentOptions, Breakdown, Case, Tally};
use crate::environment::Population;
use crate::geometry::{Block, Request, Sample, Samples};
use crate::part::{ExposedAs, Geometry};

/// The pieces that the work is cut into, however many threads there are.
const PIECES: usize = 64;

/// Charts need no more samples of one region than this.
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
    responses: Vec<Response>,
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
        let stream = index as u32;
        let request = Request { scene, sky: &population.sky, attitude, count: *count, stream };
        let progress = |done: usize, total: usize| {
            context.advance(index * total + done, case.populations.len() * total)
        };
        let (samples, tables) = rayon::join(
            || cache.cached(&request.key(), || request.draw(context, progress)),
            || responses(case, geometry, population, degradation, context),
        );
        let (owners, responses) = tables?;
        let samples = samples?;
        let exposures = attitude.exposures(&population.spectrum, case.duration);
        Ok(Self { case, geometry, population, samples, owners, responses, exposures })
    }

    /// How many points were drawn, traced and weighed.
    pub fn count(&self) -> usize {
        self.samples.blocks.iter().map(|block| block.drawn).sum()
    }

    /// The penetrations per area in the mission, if all a region's samples were like this one.
    pub fn per_area(&self, owner: &Owner, sample: &Sample) -> f64 {
        self.responses[owner.response]
            .to(sample)
            .rate
            .over(self.exposures[usize::from(sample.phase)])
    }

    /// Each region's owner and tally, and where the penetrations come from if that is asked.
    pub fn tallies(&self, options: AssessmentOptions<'_>) -> (Vec<(&Owner, Tally)>, Breakdown) {
        let attitude = &self.geometry.attitude;
        let spectrum = &self.population.spectrum;
        let histories: Vec<_> =
            options.times.iter().map(|time| attitude.exposures(spectrum, *time)).collect();
        let blocks = &self.samples.blocks;
        let owned = |block: &Block| self.owners[block.region].as_ref();
        let estimates: Vec<Tally> = (blocks.par_iter())
            .map(|block| owned(block).map(|owner| self.weigh(block, owner, &histories)))
            .map(Option::unwrap_or_default)
            .collect();
        let mut tallies = Vec::new();
        let mut charted = Vec::new();
        let mut first = 0;
        for region in blocks.chunk_by(|a, b| a.region == b.region) {
            let own = &estimates[first..first + region.len()];
            first += region.len();
            let Some(owner) = owned(&region[0]) else { continue };
            tallies.push((owner, mean(own)));
            let few = &region[..region.len().min(ENOUGH_FOR_CHARTS / region[0].drawn)];
            charted.extend(few.iter().map(|block| (block, owner, few.len())));
        }
        let mut breakdown = Breakdown::default();
        if options.wants_breakdown {
            let pieces = charted.par_chunks(charted.len().div_ceil(PIECES).max(1));
            let pieces: Vec<Breakdown> = pieces.map(|piece| self.break_down(piece)).collect();
            pieces.iter().for_each(|piece| breakdown.merge(piece));
        }
        (tallies, breakdown)
    }

    /// The area that each of a block's draws stands for.
    fn area_per_draw(&self, block: &Block) -> f64 {
        self.geometry.scene.regions[block.region].area.si() / block.drawn as f64
    }

    /// One block's estimate of its whole region.
    fn weigh(&self, block: &Block, owner: &Owner, histories: &[Vec<[Time; 2]>]) -> Tally {
        let response = &self.responses[owner.response];
        let area = self.area_per_draw(block);
        let mut tally = Tally { history: vec![0.0; histories.len()], ..Tally::default() };
        for run in block.samples.chunk_by(|a, b| a.phase == b.phase) {
            let phase = usize::from(run[0].phase);
            let Estimate { rate, error } =
                run.iter().fold(Estimate::default(), |sum, s| sum.plus(&response.to(s), area));
            let expected = rate.over(self.exposures[phase]);
            let bias = if expected > 0.0 { expected * error / rate.base() } else { 0.0 };
            tally += &Tally { bias, ..Tally::of(rate, expected) };
            for (sum, exposures) in tally.history.iter_mut().zip(histories) {
                *sum += rate.over(exposures[phase]);
            }
        }
        tally
    }

    /// Each block comes with its owner, and the number of its region's blocks that are used.
    fn break_down(&self, blocks: &[(&Block, &Owner, usize)]) -> Breakdown {
        let mut breakdown = Breakdown::default();
        for (block, owner, used) in blocks {
            let copies = f64::from(self.case.spacecraft.parts[owner.part].count);
            let area = copies * self.area_per_draw(block) / *used as f64;
            for sample in &block.samples {
                let expected = area * self.per_area(owner, sample);
                let speed = self.responses[owner.response].speed_of(sample);
                breakdown.add(speed, f64::from(sample.cosine) / f64::from(u16::MAX), expected);
                breakdown.add_direction(sample.from.map(f32::from).into(), expected);
            }
        }
        breakdown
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
fn responses(
    case: &Case,
    geometry: &Geometry,
    population: &Population,
    degradation: f64,
    context: &Context,
) -> Result<(Vec<Option<Owner>>, Vec<Response>)> {
    let mut owners: Vec<Option<Owner>> = geometry.scene.regions.iter().map(|_| None).collect();
    let mut responses = Vec::new();
    let mut known = HashMap::new();
    for (part, whole) in case.spacecraft.parts.iter().enumerate() {
        for (surface, own) in whole.surfaces.iter().enumerate() {
            let ExposedAs::Region(region) = own.exposure else { continue };
            let limit = case.limit(whole, own, degradation);
            let key = (own.shield, limit.shield.is_for_stray_light().then_some(part));
            let response = *known.entry(key).or_insert(responses.len());
            if response == responses.len() {
                context.checkpoint()?;
                responses.push(Response::new(population, limit)?);
            }
            owners[region] = Some(Owner { part, surface, response });
        }
    }
    Ok((owners, responses))
}
