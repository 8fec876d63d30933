//! The particles that reach each surface, drawn once and kept.
//!
//! Nothing here knows a shield or a size. So a sweep over walls reuses the samples, and a thicker
//! wall is judged on the very same impacts as a thinner one.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{Mat3A, Vec3A};
use rayon::prelude::*;
use standoff_core::units::{Area, KM_PER_SECOND};
use standoff_core::{Context, Result};

use super::tracer::BATCH;
use super::{Attitude, Scene, Sobol, sobol};
use crate::environment::{Arrival, Arrivals, Sky, anywhere};

/// Each region has at least this many independent blocks, whose scatter gives its error.
const LEAST_BLOCKS: usize = 12;

/// A block is a scrambled Sobol sequence, of a power of two in this range.
const BLOCK_SIZES: [usize; 2] = [32, sobol::LENGTH];

/// The share of the samples that goes to all regions alike, whatever their area.
const EVEN_SHARE: f64 = 0.3;

/// One particle that reached a surface.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The mean over a block, misses included, is the region's flux over a tumbling plate's.
    pub weight: f32,
    /// The square root of its speed, scaled from the slowest of the sky at 0 to the fastest at `u16::MAX`.
    pub speed: u16,
    /// From grazing at 0 to head-on at `u16::MAX`.
    pub cosine: u16,
    pub phase: u16,
    /// Where it came from in the body's axes, with `i16::MAX` for one.
    pub from: [i16; 3],
}

#[derive(Debug)]
pub struct Block {
    pub region: usize,
    pub drawn: usize,
    /// Those that were not hidden, by phase.
    pub samples: Box<[Sample]>,
}

/// A sky as the turning spacecraft sees it.
#[derive(Debug)]
pub struct ParticleSource {
    arrivals: Arrivals,
    /// The square root of the slowest speed in km/s, and the scale from there to `u16::MAX`.
    speed_scale: [f32; 2],
    is_head_on: bool,
    /// For each phase: the chance of drawing it or an earlier one, its weight, and the turn from
    /// flight axes to the body's.
    phases: Vec<(f32, f32, Option<Mat3A>)>,
}

/// A particle in the body's axes, and the phase in which it arrives.
pub type Particle = (Arrival, u16);

impl ParticleSource {
    fn new(sky: &Sky, attitude: &Attitude) -> Self {
        let [slowest, fastest] = sky.speeds().map(|speed| speed.to(KM_PER_SECOND).sqrt() as f32);
        let speed_scale = [slowest, f32::from(u16::MAX) / (fastest - slowest).max(1e-3)];
        // A short phase may be the dangerous one, so it gets more than its share.
        let period = attitude.period();
        let count = attitude.phases.len() as f64;
        let mut drawn = 0.0;
        let phases = attitude.phases.iter().map(|phase| {
            let chance = EVEN_SHARE / count + (1.0 - EVEN_SHARE) * (phase.duration / period);
            drawn += chance;
            let to_body = phase.rotation.map(|turn| turn.transpose().as_mat3().into());
            (drawn as f32, chance.recip() as f32, to_body)
        });
        let phases = phases.collect();
        Self { arrivals: sky.arrivals(), speed_scale, is_head_on: sky.is_head_on(), phases }
    }

    /// Particle number `index` of `sobol`, and a spare uniform variate.
    #[inline(always)]
    pub fn particle(&self, index: usize, sobol: &Sobol) -> (Particle, f32) {
        let [first, second, third, spare] = sobol.fractions(index, 0);
        let arrival = self.arrivals.draw([first, second, third]);
        if let [(_, _, Some(to_body))] = &self.phases[..] {
            return ((Arrival { from: *to_body * arrival.from, ..arrival }, 0), spare);
        }
        let [when, up, around, _] = sobol.fractions(index, 1);
        let phase = self.phases[..self.phases.len() - 1].partition_point(|phase| phase.0 <= when);
        let (_, weight, to_body) = self.phases[phase];
        let from = to_body.map_or_else(|| anywhere(up, around), |turn| turn * arrival.from);
        ((Arrival { from, weight: arrival.weight * weight, ..arrival }, phase as u16), spare)
    }

    /// What a particle does on a surface, whichever side it strikes.
    #[inline(always)]
    pub fn strike(&self, (arrival, phase): &Particle, normal: Vec3A) -> Sample {
        let cosine = normal.dot(arrival.from).abs();
        let [slowest, scale] = self.speed_scale;
        let from = arrival.from * f32::from(i16::MAX);
        let counted = if self.is_head_on { 1.0 } else { cosine };
        Sample {
            weight: arrival.weight * cosine,
            speed: ((arrival.speed.sqrt() - slowest) * scale + 0.5) as u16,
            cosine: (counted * f32::from(u16::MAX) + 0.5) as u16,
            phase: *phase,
            from: [from.x as i16, from.y as i16, from.z as i16],
        }
    }
}

#[derive(Debug)]
pub struct Samples {
    pub particles: ParticleSource,
    /// Those of one region follow each other.
    pub blocks: Vec<Block>,
}

/// What to draw.
pub struct Request<'a> {
    pub scene: &'a Scene,
    pub sky: &'a Sky,
    pub attitude: &'a Attitude,
    pub count: u32,
    /// Keeps the samples of different populations independent.
    pub stream: u32,
}

impl Request<'_> {
    /// The same text for the same samples.
    pub fn key(&self) -> String {
        let Self { scene, sky, attitude, count, stream } = self;
        format!("{count} {stream} {} {attitude:?} {}", sky.key(), scene.key)
    }

    /// `progress` hears how many samples of how many are done.
    pub fn draw(
        &self,
        context: &Context,
        progress: impl Fn(usize, usize) -> Result<()> + Sync,
    ) -> Result<Samples> {
        context.checkpoint()?;
        let particles = ParticleSource::new(self.sky, self.attitude);
        let plan = self.plan();
        let done = AtomicUsize::new(0);
        let total = plan.iter().map(|block| block.drawn).sum();
        let blocks = plan.into_par_iter().enumerate().map(|(number, block)| {
            progress(done.fetch_add(block.drawn, Ordering::Relaxed), total)?;
            let sobol = Sobol::new(self.stream << 24 | number as u32);
            Ok(Block { samples: self.fill(&block, &particles, &sobol), ..block })
        });
        Ok(Samples { blocks: blocks.collect::<Result<_>>()?, particles })
    }

    /// Empty blocks for every region that is at risk.
    fn plan(&self) -> Vec<Block> {
        let regions = || self.scene.regions.iter().enumerate().filter(|(_, r)| !r.is_shadow_only);
        let count = regions().count() as f64;
        let area = regions().map(|(_, r)| r.area).sum::<Area>();
        let blocks = regions().flat_map(|(region, own)| {
            let share = EVEN_SHARE / count + (1.0 - EVEN_SHARE) * (own.area / area);
            let wanted = (share * f64::from(self.count)) as usize;
            let [least, most] = BLOCK_SIZES;
            let drawn = 1_usize << (wanted / LEAST_BLOCKS).clamp(least, most).ilog2();
            let siblings = ((wanted + drawn / 2) / drawn).max(LEAST_BLOCKS);
            (0..siblings).map(move |_| Block { region, drawn, samples: Box::default() })
        });
        blocks.collect()
    }

    fn fill(&self, block: &Block, particles: &ParticleSource, sobol: &Sobol) -> Box<[Sample]> {
        // Points step evenly over the area from a random start, which also keeps rays that follow
        // each other close together in the tree.
        let step = 1.0 / block.drawn as f64;
        let mut walk = self.scene.walk(block.region);
        let mut tracer = self.scene.tracer();
        let mut batch = Vec::with_capacity(BATCH);
        let mut samples = Vec::with_capacity(block.drawn);
        let mut open = [0; BATCH];
        for first in (0..block.drawn).step_by(BATCH) {
            batch.clear();
            for index in first..block.drawn.min(first + BATCH) {
                let (particle, across) = particles.particle(index, sobol);
                batch.push((particle, walk.spot((index as f64 + sobol.offset) * step, across)));
            }
            let rays = batch.iter().map(|(particle, spot)| (spot, particle.0.from));
            let mut count = 0;
            for (at, is_open) in tracer.trace(rays).enumerate() {
                open[count % BATCH] = at;
                count += usize::from(is_open);
            }
            for (particle, spot) in open[..count].iter().map(|at| &batch[*at]) {
                samples.push(particles.strike(particle, spot.normal()));
            }
        }
        if particles.phases.len() > 1 {
            samples.sort_by_key(|sample| sample.phase);
        }
        samples.into()
    }
}
