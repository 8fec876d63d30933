//! Cuts the turn and the imparted velocity into parts.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

use super::{Turn, step_variance};
use crate::gauss;

/// The widest ring of a turn, in standard deviations of the impact, unless there are too many.
const RING_WIDTH: f64 = 2.0;
const MOST_RINGS: f64 = 7.0;

/// A disc of directions this small is as good as normal: its fourth moment is within 10 %.
const NORMAL_DISC: f64 = 2.5;

/// The fewest parts of a ring. Six give it the moments of a circle up to the fifth.
const FEWEST_SECTORS: f64 = 6.0;

/// The most times that the central disc is halved. Directions crowd towards its middle.
const MOST_HALVINGS: u32 = 2;

/// A part with a smaller share than this is left out.
const LEAST_WEIGHT: f64 = 2e-6;

/// A part of a turn: some directions n, as n - n0 along the velocity n0 and two axes across it.
#[derive(Clone, Copy, Debug)]
pub struct Directions {
    pub weight: f64,
    pub mean: DVec3,
    pub covariance: DMat3,
}

impl Directions {
    /// No turn at all.
    pub const STRAIGHT: Self = Self { weight: 1.0, mean: DVec3::ZERO, covariance: DMat3::ZERO };

    /// The one direction at `angle` from the velocity and `around` it.
    pub fn one(angle: f64, around: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        let mean = DVec3::new(cos - 1.0, sin * around.cos(), sin * around.sin());
        Self { mean, ..Self::STRAIGHT }
    }

    /// Those between two `angles` from the velocity and two more `around` it.
    fn between(turn: Turn, angles: [f64; 2], around: [f64; 2], widening: f64) -> Self {
        let at = |[first, last]: [f64; 2], along: f64| first + (last - first) * along;
        let mut mean = DVec3::ZERO;
        let mut square = DMat3::ZERO;
        for (out, out_weight) in gauss::rule(3) {
            for (round, round_weight) in gauss::rule(8) {
                let direction = Self::one(at(angles, *out), at(around, *round)).mean;
                mean += direction * (out_weight * round_weight);
                square += outer(direction) * (out_weight * round_weight);
            }
        }
        let weight = (angles[1] - angles[0]) / turn.angle * (around[1] - around[0]) / TAU;
        Self { weight, mean, covariance: (square - outer(mean)) * widening }
    }

    /// The parts of `turn`, whose greatest angle moves the impact by `reach` standard deviations.
    pub fn of(turn: Turn, reach: f64) -> Vec<Self> {
        if reach <= NORMAL_DISC {
            return vec![Self::between(turn, [0.0, turn.angle], [0.0, TAU], 1.0)];
        }
        let rings = (reach / RING_WIDTH).ceil().min(MOST_RINGS);
        let width = turn.angle / rings;
        let mut disc_reach = reach / rings;
        let mut parts = Vec::new();
        let mut add_ring = |angles: [f64; 2], sigmas: f64| {
            let length = TAU * angles[0].midpoint(angles[1]).sin();
            let sectors = (length / (angles[1] - angles[0]) / 2.0).ceil().max(FEWEST_SECTORS / 2.0);
            let around = |sector: u32| TAU * f64::from(sector) / (2.0 * sectors);
            let widening = 12.0 * step_variance(sigmas * sigmas);
            parts.extend((0..2 * sectors as u32).map(|sector| {
                Self::between(turn, angles, [around(sector), around(sector + 1)], widening)
            }));
        };
        for ring in (1..rings as u32).map(f64::from) {
            add_ring([ring * width, (ring + 1.0) * width], reach / rings);
        }
        let mut disc = width;
        for _ in 0..MOST_HALVINGS {
            if disc_reach > NORMAL_DISC {
                disc_reach /= 2.0;
                add_ring([disc / 2.0, disc], disc_reach);
                disc /= 2.0;
            }
        }
        parts.push(Self::between(turn, [0.0, disc], [0.0, TAU], 1.0));
        parts
    }
}

/// The matrix `vector` times its transpose.
pub fn outer(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z)
}

/// A standard normal as a mixture of narrower ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    Whole,
    /// At the nodes of Gauss-Hermite quadrature. It keeps the density to 4.5 standard deviations.
    Five,
    /// In even steps, which keep it as far.
    Eleven,
    TwentyOne,
}

impl Split {
    /// The standard deviation of each part.
    fn sigma(self) -> f64 {
        match self {
            Self::Whole => 1.0,
            Self::Five => 0.7,
            Self::Eleven => 0.5,
            Self::TwentyOne => 0.27,
        }
    }

    /// The weight and the mean of each part.
    fn parts(self) -> Vec<(f64, f64)> {
        const HERMITE: [(f64, f64); 3] =
            [(0.533_333_33, 0.0), (0.222_075_92, 1.355_626_2), (0.011_257_41, 2.856_97)];
        const FARTHEST: f64 = 4.75;
        let scale = (1.0 - self.sigma().powi(2)).sqrt();
        let evenly = |steps: u8| {
            let node = |step: u8| FARTHEST * f64::from(step) / f64::from(steps);
            (0..=steps).map(|step| ((-0.5 * node(step).powi(2)).exp(), node(step))).collect()
        };
        let half: Vec<(f64, f64)> = match self {
            Self::Whole => vec![(1.0, 0.0)],
            Self::Five => HERMITE.to_vec(),
            Self::Eleven => evenly(5),
            Self::TwentyOne => evenly(10),
        };
        let total = 2.0 * half.iter().map(|(weight, _)| weight).sum::<f64>() - half[0].0;
        let mirrored = half[1..].iter().map(|(weight, node)| (*weight, -node));
        let all = half.iter().copied().chain(mirrored);
        all.map(|(weight, node)| (weight / total, node * scale)).collect()
    }

    pub fn count(self) -> usize {
        self.parts().len()
    }
}

/// One part of all that is added to the vehicle's velocity.
#[derive(Clone, Copy, Debug)]
pub struct Offset {
    pub weight: f64,
    pub turn: Directions,
    /// The mean of its normal part along the flight, across it and up, in standard deviations...
    pub mean: DVec3,
    /// ...and the share of the standard deviation that is left to it.
    pub sigma: DVec3,
}

impl Offset {
    /// The whole normal part, with no turn.
    pub const CENTRAL: Self =
        Self { weight: 1.0, turn: Directions::STRAIGHT, mean: DVec3::ZERO, sigma: DVec3::ONE };

    /// Every part of a `turn` with every part of the normal, which is split along each axis.
    pub fn product(turn: &[Directions], splits: [Split; 3]) -> Vec<Self> {
        let part = |turn: &Directions| Self { weight: turn.weight, turn: *turn, ..Self::CENTRAL };
        let mut all: Vec<Self> = turn.iter().map(part).collect();
        for (axis, split) in splits.into_iter().enumerate() {
            let parts = split.parts();
            let cut = |mut offset: Self, (weight, mean): (f64, f64)| {
                offset.weight *= weight;
                offset.mean[axis] = mean;
                offset.sigma[axis] = split.sigma();
                offset
            };
            all = all.iter().flat_map(|one| parts.iter().map(|part| cut(*one, *part))).collect();
        }
        all.retain(|offset| offset.weight >= LEAST_WEIGHT * offset.turn.weight);
        all
    }
}

#[cfg(test)]
mod tests {
    use standoff_core::numerics::{linspace, normal};

    use super::*;

    #[test]
    fn a_split_keeps_the_density_far_into_the_tail() {
        for (split, reach) in [(Split::Five, 4.5), (Split::Eleven, 5.0), (Split::TwentyOne, 4.5)] {
            for z in linspace(0.0, reach, 46) {
                let sigma = split.sigma();
                let part =
                    |(weight, mean): (f64, f64)| weight * normal::density((z - mean) / sigma);
                let ratio =
                    split.parts().into_iter().map(part).sum::<f64>() / sigma / normal::density(z);
                assert!((0.85..1.1).contains(&ratio), "{split:?} at {z}: {ratio}");
            }
        }
    }

    #[test]
    fn the_parts_of_a_turn_have_its_weight_and_its_mean() {
        let turn = Turn { angle: 2.0, duration: 4.0, acceleration: 20.0 };
        for reach in [1.0, 3.0, 9.0, 200.0] {
            let parts = Directions::of(turn, reach);
            let weight: f64 = parts.iter().map(|part| part.weight).sum();
            let mean: DVec3 = parts.iter().map(|part| part.mean * part.weight).sum();
            let exact = DVec3::X * (turn.angle.sin() / turn.angle - 1.0);
            assert!((weight - 1.0).abs() < 1e-12 && mean.abs_diff_eq(exact, 1e-3), "{reach}");
        }
    }
}
