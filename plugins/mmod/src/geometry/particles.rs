//! Particles as the turning spacecraft meets them, and what is kept of each that strikes.

use glam::{Mat3A, Vec3, Vec3A};
use standoff_core::units::{KM_PER_SECOND, Speed};

use super::sun::SunPointing;
use super::{Attitude, Pointing, Sobol};
use crate::environment::{Arrival, Arrivals, Sky, anywhere};

/// The share of the draws that goes to all phases alike. A short one may be the dangerous one.
const EVEN_SHARE: f64 = 0.3;

/// One particle that reached a surface, in 16 bytes.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The mean over a block, misses included, is the region's flux over that of the spectrum.
    pub weight: f32,
    /// The square root of its speed, scaled from the slowest of the sky at 0 to the fastest at `u16::MAX`.
    pub root_speed: u16,
    /// The square root of its cosine, from grazing at 0 to head-on at `u16::MAX`.
    pub root_cosine: u16,
    pub phase: u16,
    /// Where it came from in the body's axes, with `i8::MAX` for one.
    from: [i8; 3],
    /// The low bytes of the number of its cell.
    cell: [u8; 3],
}

impl Sample {
    pub fn cosine(&self) -> f64 {
        (f64::from(self.root_cosine) / f64::from(u16::MAX)).powi(2)
    }

    /// Its speed, if the square roots of its sky's slowest and fastest are `roots`, in SI.
    pub fn speed(&self, [slowest, fastest]: [f64; 2]) -> Speed {
        let along = f64::from(self.root_speed) / f64::from(u16::MAX);
        Speed::from_si((slowest + (fastest - slowest) * along).powi(2))
    }

    /// Toward where it came from, in the body's axes; not of unit length.
    pub fn from(&self) -> Vec3 {
        self.from.map(f32::from).into()
    }

    #[inline(always)]
    pub fn cell(&self) -> usize {
        let [low, middle, high] = self.cell;
        u32::from_le_bytes([low, middle, high, 0]) as usize
    }
}

/// How a direction in flight axes becomes one in the body's.
#[derive(Debug)]
enum Turn {
    Fixed(Mat3A),
    Tumbling,
    Sun(SunPointing),
}

#[derive(Debug)]
struct PhaseDraw {
    /// The chance of drawing it or an earlier phase.
    chance: f32,
    weight: f32,
    turn: Turn,
}

/// A sky as the turning spacecraft sees it.
#[derive(Debug)]
pub struct ParticleSource {
    arrivals: Arrivals,
    /// The square root of the slowest speed in km/s, and the scale from there to `u16::MAX`.
    speed_scale: [f32; 2],
    is_head_on: bool,
    phases: Vec<PhaseDraw>,
}

/// A particle in the body's axes, and the phase in which it arrives.
pub type Particle = (Arrival, u16);

impl ParticleSource {
    pub fn new(sky: &Sky, attitude: &Attitude) -> Self {
        let [slowest, fastest] = sky.speeds().map(|speed| speed.to(KM_PER_SECOND).sqrt() as f32);
        let speed_scale = [slowest, f32::from(u16::MAX) / (fastest - slowest).max(1e-6)];
        let period = attitude.period();
        let count = attitude.phases.len() as f64;
        let mut drawn = 0.0;
        let phases = attitude.phases.iter().map(|phase| {
            let chance = EVEN_SHARE / count + (1.0 - EVEN_SHARE) * (phase.duration / period);
            drawn += chance;
            let turn = match &phase.pointing {
                Pointing::Fixed(rotation) => Turn::Fixed(rotation.transpose().as_mat3().into()),
                Pointing::Tumbling => Turn::Tumbling,
                Pointing::Sun(pointing) => Turn::Sun(pointing.clone()),
            };
            PhaseDraw { chance: drawn as f32, weight: chance.recip() as f32, turn }
        });
        let phases = phases.collect();
        Self { arrivals: sky.arrivals(), speed_scale, is_head_on: sky.is_head_on(), phases }
    }

    pub fn has_phases(&self) -> bool {
        self.phases.len() > 1
    }

    /// Particle number `index` of `sobol`, and a spare uniform variate.
    #[inline(always)]
    pub fn particle(&self, index: usize, sobol: &Sobol) -> (Particle, f32) {
        let [first, second, third, spare] = sobol.fractions(index, 0);
        let arrival = self.arrivals.draw([first, second, third]);
        if let [PhaseDraw { turn: Turn::Fixed(to_body), .. }] = &self.phases[..] {
            return ((Arrival { from: *to_body * arrival.from, ..arrival }, 0), spare);
        }
        let [when, up, around, spin] = sobol.fractions(index, 1);
        let phase =
            self.phases[..self.phases.len() - 1].partition_point(|phase| phase.chance <= when);
        let PhaseDraw { weight, turn, .. } = &self.phases[phase];
        let from = match turn {
            Turn::Fixed(to_body) => *to_body * arrival.from,
            Turn::Tumbling => anywhere(up, around),
            Turn::Sun(pointing) => pointing.to_body(arrival.from, [up, around, spin]),
        };
        ((Arrival { from, weight: arrival.weight * weight, ..arrival }, phase as u16), spare)
    }

    /// What a particle does on a surface, whichever side it strikes.
    #[inline(always)]
    pub fn strike(&self, (arrival, phase): &Particle, normal: Vec3A) -> Sample {
        let cosine = normal.dot(arrival.from).abs();
        let [slowest, scale] = self.speed_scale;
        let from = arrival.from * f32::from(i8::MAX);
        let from = from + from.signum() * 0.5;
        let counted = if self.is_head_on { 1.0 } else { cosine };
        let [low, middle, high, _] = arrival.cell.to_le_bytes();
        Sample {
            weight: arrival.weight * cosine,
            root_speed: ((arrival.speed.sqrt() - slowest) * scale + 0.5) as u16,
            root_cosine: (counted.sqrt() * f32::from(u16::MAX) + 0.5) as u16,
            phase: *phase,
            from: [from.x as i8, from.y as i8, from.z as i8],
            cell: [low, middle, high],
        }
    }
}
