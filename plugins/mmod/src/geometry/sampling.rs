//! The particles that reach each surface, drawn once and kept.
//!
//! Nothing here knows a shield or a size. So a sweep over walls reuses the samples, and a thicker
//! wall is judged on the very same impacts as a thinner one.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use standoff_core::units::Area;
use standoff_core::{Context, Result};

use super::particles::{Particle, ParticleSource};
use super::surface_sampler::{Place, SurfaceSampler};
use super::tracer::{BATCH, Spot, Tracer};
use super::{Attitude, Crossings, Role, Sample, Scene, Sobol, WallTracer, Walls, sobol};
use crate::environment::Sky;

/// Each region has at least this many independent blocks, whose scatter gives its error.
const LEAST_BLOCKS: usize = 12;

/// A block is a scrambled Sobol sequence, of a power of two in this range.
const BLOCK_SIZES: [usize; 2] = [32, sobol::LENGTH];

/// The most blocks that one thread fills together. The samples do not depend on it.
const GROUP: usize = 16;

/// The share of the samples that goes to all regions alike, whatever their area.
const EVEN_SHARE: f64 = 0.3;

#[derive(Debug)]
pub struct Block {
    pub region: usize,
    pub drawn: usize,
    sobol: Sobol,
    /// Those that were not hidden, by phase.
    pub samples: Vec<Sample>,
    /// For an internal part, the walls that each of those came through.
    pub crossings: Box<[Crossings]>,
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
    pub walls: &'a Walls,
    pub count: u32,
    /// Keeps the samples of different populations independent.
    pub stream: u32,
}

impl Request<'_> {
    /// The same text for the same samples.
    pub fn key(&self) -> String {
        let Self { scene, sky, attitude, walls, count, stream } = self;
        format!("{count} {stream} {} {attitude:?} {walls:?} {}", sky.key(), scene.key)
    }

    /// `progress` hears how many samples of how many are done.
    pub fn draw(
        &self,
        context: &Context,
        progress: impl Fn(usize, usize) -> Result<()> + Sync,
    ) -> Result<Samples> {
        context.checkpoint()?;
        let particles = ParticleSource::new(self.sky, self.attitude);
        let mut blocks = self.plan();
        let done = AtomicUsize::new(0);
        let total = blocks.iter().map(|block| block.drawn).sum();
        let groups: Vec<&mut [Block]> = blocks
            .chunk_by_mut(|a, b| a.region == b.region)
            .flat_map(|region| {
                let most = region.len().div_ceil(2 * rayon::current_num_threads());
                region.chunks_mut(most.min(GROUP))
            })
            .collect();
        groups.into_par_iter().try_for_each(|group| {
            progress(done.fetch_add(group.len() * group[0].drawn, Ordering::Relaxed), total)?;
            match self.scene.regions[group[0].region].role {
                Role::Internal => {
                    group.iter_mut().for_each(|block| self.fill_internal(block, &particles));
                }
                _ => self.fill(group, &particles),
            }
            Result::<()>::Ok(())
        })?;
        Ok(Samples { blocks, particles })
    }

    /// Empty blocks for every region that is at risk.
    fn plan(&self) -> Vec<Block> {
        let regions =
            || self.scene.regions.iter().enumerate().filter(|(_, r)| r.role != Role::ShadowOnly);
        let count = regions().count() as f64;
        let area = regions().map(|(_, r)| r.area).sum::<Area>();
        let blocks = regions().flat_map(|(region, own)| {
            let share = EVEN_SHARE / count + (1.0 - EVEN_SHARE) * (own.area / area);
            let wanted = (share * f64::from(self.count)) as usize;
            let [least, most] = BLOCK_SIZES;
            let drawn = 1_usize << (wanted / LEAST_BLOCKS).clamp(least, most).ilog2();
            let siblings = ((wanted + drawn / 2) / drawn).max(LEAST_BLOCKS);
            std::iter::repeat_n((region, drawn), siblings)
        });
        let block = |((region, drawn), number): (_, u32)| Block {
            region,
            drawn,
            sobol: Sobol::new(self.stream << 24 | number),
            samples: Vec::new(),
            crossings: Box::default(),
        };
        blocks.zip(0..).map(block).collect()
    }

    /// Fills a `group` of blocks of one region. Each steps evenly over the area from a random start,
    /// and they take turns, so that the triangles under them are fetched from memory only once.
    fn fill(&self, group: &mut [Block], particles: &ParticleSource) {
        let Block { region, drawn, .. } = group[0];
        let mut samplers = vec![self.scene.sampler(region); group.len()];
        let mut batch = Batch::new(self.scene.tracer());
        group.iter_mut().for_each(|block| block.samples.reserve_exact(drawn));
        for first in (0..drawn).step_by(BATCH) {
            for (block, sampler) in group.iter_mut().zip(&mut samplers) {
                batch.add_to(block, first..drawn.min(first + BATCH), sampler, particles);
            }
        }
        for block in group {
            block.samples.shrink_to_fit();
            if particles.has_phases() {
                block.samples.sort_by_key(|sample| sample.phase);
            }
        }
    }

    /// Fills `block` with the particles that reach its internal region, through walls or past them.
    fn fill_internal(&self, block: &mut Block, particles: &ParticleSource) {
        let mut sampler = self.scene.sampler(block.region);
        let mut tracer = WallTracer::new(self.scene, self.walls);
        let draw = |index: usize| {
            let (particle, across) = particles.particle(index, &block.sobol);
            let place = sampler.place((index as f64 + block.sobol.offset) / block.drawn as f64);
            let spot = sampler.spot(place, across);
            let crossings = tracer.trace(block.region, &spot, particle.0.from)?;
            Some((particles.strike(&particle, spot.normal()), crossings))
        };
        let mut struck: Vec<(Sample, Crossings)> = (0..block.drawn).filter_map(draw).collect();
        struck.sort_by_key(|(sample, _)| sample.phase);
        let (samples, crossings): (Vec<_>, Vec<_>) = struck.into_iter().unzip();
        block.samples = samples;
        block.crossings = crossings.into();
    }
}

/// Room for the stages of [`BATCH`] samples. Each stage is a loop of its own, in which the processor
/// can work on many samples at once.
struct Batch<'a> {
    tracer: Tracer<'a>,
    /// Each particle, and how far across its triangle it strikes.
    drawn: Vec<(Particle, f32)>,
    places: Vec<Place>,
    spots: Vec<Spot>,
}

impl<'a> Batch<'a> {
    fn new(tracer: Tracer<'a>) -> Self {
        Self { tracer, drawn: Vec::new(), places: Vec::new(), spots: Vec::new() }
    }

    /// Draws the particles of `block` that have `indices`, and adds those that are not hidden.
    #[inline(always)]
    fn add_to(
        &mut self,
        block: &mut Block,
        indices: Range<usize>,
        sampler: &mut SurfaceSampler<'_>,
        particles: &ParticleSource,
    ) {
        let Self { tracer, drawn, places, spots } = self;
        let sobol = &block.sobol;
        let step = 1.0 / block.drawn as f64;
        drawn.clear();
        drawn.extend(indices.clone().map(|index| particles.particle(index, sobol)));
        places.clear();
        places.extend(
            indices.map(|index| sampler.place((index as i32 as f64 + sobol.offset) * step)),
        );
        spots.clear();
        spots.extend(
            places.iter().zip(&*drawn).map(|(place, (_, across))| sampler.spot(*place, *across)),
        );
        let rays = spots.iter().zip(&*drawn).map(|(spot, ((arrival, _), _))| (spot, arrival.from));
        // The numbers of the open rays are gathered without a branch, which would be a guess each time.
        let mut open = [0; BATCH];
        let mut count = 0;
        for (at, is_open) in tracer.trace(rays).enumerate() {
            open[count % BATCH] = at;
            count += usize::from(is_open);
        }
        let strike = |at: &usize| particles.strike(&drawn[*at].0, spots[*at].normal());
        block.samples.extend(open[..count].iter().map(strike));
    }
}
