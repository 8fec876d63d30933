//! Draws particles from a sky: where each comes from, how fast, and how much flux it stands for.
//!
//! Fast particles do most of the damage, so they are drawn more often than they occur and weighted
//! down to match.

use glam::Vec3A;
use standoff_core::numerics::linspace;
use standoff_core::units::{KM_PER_SECOND, Speed};

use super::arrival::{Arrival, anywhere, at_height};
use super::cells::CellSampler;
use super::meteoroids::{Planet, Speeds};
use super::radiance::Radiance;
use super::{Sky, Threat, hubble, nasa91};

/// The slowest debris that is told apart from any slower.
const SLOWEST_DEBRIS: Speed = KM_PER_SECOND.times(0.05);

/// Turns an even fraction into a value that is drawn in proportion to some emphasis.
#[derive(Debug)]
pub struct Quantiles {
    /// For each of many equally likely bins: its start and width, and the weight of a draw at its
    /// start and how much that rises across it.
    bins: Vec<[f32; 4]>,
}

impl Quantiles {
    const BINS: usize = 1024;
    const STEPS: usize = 16 * Self::BINS;

    /// Weights make the draws stand for `density`, scaled to a total of one.
    fn new([low, high]: [f64; 2], density: impl Fn(f64) -> f64, emphasis: fn(f64) -> f64) -> Self {
        let step = (high - low) / Self::STEPS as f64;
        // The running totals of draws and of density at the end of each step.
        let mut totals = vec![(0.0, 0.0)];
        for at in 0..Self::STEPS {
            let middle = low + step * (at as f64 + 0.5);
            let (drawn, true_total) = totals[at];
            let density = density(middle);
            totals.push((drawn + density * emphasis(middle), true_total + density));
        }
        let (all_drawn, all) = totals[Self::STEPS];
        let edge = |drawn: f64| {
            let at = totals[1..Self::STEPS].partition_point(|t| t.0 < drawn || t.0 == 0.0);
            let (drawn_before, before) = totals[at];
            let (drawn_after, after) = totals[at + 1];
            let along = (drawn - drawn_before) / (drawn_after - drawn_before);
            (low + step * (at as f64 + along), (before + along * (after - before)) / all)
        };
        let edges: Vec<_> = linspace(0.0, all_drawn, Self::BINS + 1).map(edge).collect();
        let bin = |pair: &[(f64, f64)]| {
            let (start, before) = pair[0];
            let (end, after) = pair[1];
            let first = density(start);
            let last = density(end);
            let tilt = (last - first) / (last + first).max(f64::MIN_POSITIVE);
            let mean = (after - before) * Self::BINS as f64;
            [start, end - start, mean * (1.0 - tilt), 2.0 * mean * tilt].map(|value| value as f32)
        };
        Self { bins: edges.windows(2).map(bin).collect() }
    }

    #[inline(always)]
    fn draw(&self, fraction: f32) -> (f32, f32) {
        let place = fraction * Self::BINS as f32;
        let at = (place as i32).clamp(0, Self::BINS as i32 - 1);
        let [start, width, weight, rise] = self.bins[at as usize];
        let along = place - at as f32;
        (start + width * along, weight + rise * along)
    }
}

#[derive(Debug)]
pub enum Arrivals {
    Horizontal(Quantiles),
    Isotropic { speeds: Quantiles, azimuths: Quantiles, planet: [f32; 2], weight: f32 },
    Hubble(Threat),
    Cube(Radiance),
    Cells(CellSampler),
}

impl Sky {
    /// The sampler of this sky. Fast particles and those from ahead do most of the harm, so they are
    /// drawn more often and weigh less. The emphasis, which is the last argument of
    /// [`Quantiles::new`], changes only the variance of the result and not its mean.
    pub fn arrivals(&self) -> Arrivals {
        match self {
            Self::Horizontal(inclination) => {
                let density = |v: f64| nasa91::speed_weight(v * KM_PER_SECOND, *inclination);
                let span = [0.0, nasa91::HEAD_ON.to(KM_PER_SECOND)];
                Arrivals::Horizontal(Quantiles::new(span, density, |v| v + 3.0))
            }
            Self::Isotropic { planet, speeds, scale } => {
                Arrivals::isotropic(*planet, *speeds, *scale)
            }
            Self::Cells(cells) => Arrivals::Cells(CellSampler::new(cells)),
            Self::Hubble(threat) => Arrivals::Hubble(*threat),
            Self::Cube(cube) => Arrivals::Cube(Radiance::new(cube)),
        }
    }

    /// The slowest and the fastest impact.
    pub fn speeds(&self) -> [Speed; 2] {
        match self {
            Self::Horizontal(_) => [SLOWEST_DEBRIS, nasa91::HEAD_ON],
            Self::Isotropic { planet, speeds, .. } => {
                let [slowest, fastest] = speeds.range();
                [slowest - planet.orbital_speed, fastest + planet.orbital_speed]
            }
            Self::Cells(cells) => cells.speeds(),
            Self::Hubble(_) => [self.typical_speed(); 2],
            Self::Cube(cube) => [cube.speeds[0], cube.speeds[cube.speeds.len() - 1]],
        }
    }

    /// Whether every impact counts as head-on, whatever its angle.
    pub fn is_head_on(&self) -> bool {
        matches!(self, Self::Hubble(_))
    }

    /// The same text for the same sky.
    pub fn key(&self) -> String {
        match self {
            Self::Cube(cube) => cube.sha256.clone(),
            Self::Cells(cells) => cells.key.clone(),
            other => format!("{other:?}"),
        }
    }
}

impl Arrivals {
    fn isotropic(planet: Planet, speeds: Speeds, scale: f64) -> Self {
        let span = speeds.range().map(|speed| speed.to(KM_PER_SECOND));
        let density = |v: f64| speeds.weight(v * KM_PER_SECOND);
        let half_turn = std::f64::consts::PI;
        Self::Isotropic {
            speeds: Quantiles::new(span, density, |v| v * v),
            azimuths: Quantiles::new([-half_turn, half_turn], |_| 1.0, |a| 1.0 + 0.6 * a.cos()),
            planet: [planet.shadow() as f32, planet.orbital_speed.to(KM_PER_SECOND) as f32],
            weight: (4.0 * scale * planet.plate_factor()) as f32,
        }
    }

    /// One particle from three even fractions.
    #[inline(always)]
    pub fn draw(&self, [first, second, third]: [f32; 3]) -> Arrival {
        let side = (first - 0.5).signum();
        match self {
            Self::Horizontal(speeds) => {
                let (speed, weight) = speeds.draw(1.0 - (2.0 * first - 1.0).abs());
                let ahead = speed / nasa91::HEAD_ON.to(KM_PER_SECOND) as f32;
                let from = Vec3A::new(ahead, side * (1.0 - ahead * ahead).max(0.0).sqrt(), 0.0);
                Arrival { from, speed, weight: 4.0 * weight, cell: 0 }
            }
            Self::Isotropic { speeds, azimuths, planet: [shadow, orbital], weight } => {
                let (azimuth, by_azimuth) = azimuths.draw(first);
                let (own, by_speed) = speeds.draw(third);
                let from = at_height((1.0 + shadow) * second - shadow, azimuth);
                // The direction is drawn as the spacecraft sees it, so none is lost to the planet.
                // Its weight is the relative speed over the particle's own, times the solid angle
                // in the planet's frame per solid angle in the spacecraft's.
                let along = (own * own - orbital * orbital * (1.0 - from.x * from.x)).sqrt();
                let speed = orbital * from.x + along;
                let moving = speed * speed * speed / (own * own * along);
                Arrival { from, speed, weight: weight * by_azimuth * by_speed * moving, cell: 0 }
            }
            Self::Hubble(Threat::Debris) => {
                // Two streams, slanted so that a box gets the report's flux factors.
                let front = hubble::FRONT_FACTOR;
                let beside = 2.0 * hubble::SIDE_FACTOR;
                let stream = Vec3A::new(front as f32, side * beside as f32, 0.0);
                let speed = hubble::DEBRIS_SPEED.to(KM_PER_SECOND) as f32;
                Arrival { from: stream.normalize(), speed, weight: stream.length(), cell: 0 }
            }
            Self::Hubble(Threat::Meteoroids) => Arrival {
                from: anywhere(second, first),
                speed: hubble::METEOROID_SPEED.to(KM_PER_SECOND) as f32,
                weight: 4.0,
                cell: 0,
            },
            Self::Cells(sampler) => sampler.draw([first, second, third]),
            Self::Cube(radiance) => radiance.draw([first, second, third]),
        }
    }
}
