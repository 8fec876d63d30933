//! What gets through one shield, tabulated by speed and angle, so that a sample costs no powers.

use standoff_core::Result;
use standoff_core::numerics::linspace;
use standoff_core::units::Speed;

use crate::environment::{Population, Rate};
use crate::geometry::Sample;
use crate::shield::Limit;

/// Nodes are even in the square root of the speed, and in the cosine.
const SPEEDS: usize = 97;
const COSINES: usize = 49;

/// Stands for the cosine of a grazing impact, where equations divide by zero.
const GRAZING: f64 = 1e-3;

/// A flux, and a bound on its error from interpolation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub rate: Rate,
    pub error: f64,
}

impl Estimate {
    #[inline]
    pub fn plus(self, other: &Self, weight: f64) -> Self {
        Self { rate: self.rate + other.rate * weight, error: self.error + other.error * weight }
    }
}

pub struct Response {
    /// By cosine and then speed.
    nodes: Vec<Estimate>,
    root_speeds: [f64; 2],
}

impl Response {
    pub fn new(population: &Population, limit: Limit<'_>) -> Result<Self> {
        let root_speeds = population.sky.speeds().map(|speed| speed.si().sqrt());
        let row = |cosine: f64| {
            let roots = linspace(root_speeds[0], root_speeds[1], SPEEDS);
            roots.map(move |root| (Speed::from_si(root * root), cosine.max(GRAZING)))
        };
        let least = if population.sky.is_head_on() { 1.0 } else { 0.0 };
        let impacts: Vec<_> = linspace(least, 1.0, COSINES).flat_map(row).collect();
        let found = population.penetrating(limit, impacts.chunks(SPEEDS))?;
        let base = |at: usize| found.rates[at].base();
        // A straight line errs by an eighth of the second difference at most, and by a twelfth on
        // average. At an edge, the difference next to it stands in.
        let bend = |at: usize, place: usize, count: usize, stride: usize| {
            let middle = at + place.clamp(1, count - 2) * stride - place * stride;
            (base(middle - stride) - 2.0 * base(middle) + base(middle + stride)).abs() / 8.0
        };
        let node = |at: usize| {
            let bends = bend(at, at % SPEEDS, SPEEDS, 1) + bend(at, at / SPEEDS, COSINES, SPEEDS);
            Estimate { rate: found.rates[at], error: bends + found.error * base(at) }
        };
        Ok(Self { nodes: (0..impacts.len()).map(node).collect(), root_speeds })
    }

    /// The flux that `sample` stands for, weight included.
    #[inline(always)]
    pub fn to(&self, sample: &Sample) -> Estimate {
        let place = |position: u16, count: usize| {
            let place = f64::from(position) * ((count - 1) as f64 / f64::from(u16::MAX));
            let below = (place as i32).min(count as i32 - 2);
            (below as usize, place - f64::from(below))
        };
        let (column, faster) = place(sample.speed, SPEEDS);
        let (row, steeper) = place(sample.cosine, COSINES);
        let nodes = &self.nodes[row * SPEEDS + column..];
        let weight = f64::from(sample.weight);
        let low = weight * (1.0 - steeper);
        let high = weight * steeper;
        Estimate::default()
            .plus(&nodes[0], low * (1.0 - faster))
            .plus(&nodes[1], low * faster)
            .plus(&nodes[SPEEDS], high * (1.0 - faster))
            .plus(&nodes[SPEEDS + 1], high * faster)
    }

    pub fn speed_of(&self, sample: &Sample) -> Speed {
        let [slowest, fastest] = self.root_speeds;
        let along = f64::from(sample.speed) / f64::from(u16::MAX);
        Speed::from_si((slowest + (fastest - slowest) * along).powi(2))
    }
}
