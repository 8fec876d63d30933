//! Estimates the flux from every direction, given only the flux on the six faces of a cube.
//!
//! A cube says how much arrives on each face, but not from where. For each speed, an even sky is
//! reshaped by Richardson-Lucy iteration until it gives those six fluxes. That keeps it smooth and
//! never negative, and leaves an even sky even. The real sources are sharper.

use std::f32::consts::TAU;

use glam::DVec3;
use standoff_core::units::KM_PER_SECOND;

use super::arrival::{Arrival, at_height};
use super::import::Cube;

/// Cells of equal solid angle: rings of equal height, cut into sectors.
const RINGS: usize = 32;
const SECTORS: usize = 48;
const CELLS: usize = RINGS * SECTORS;

const MAX_ROUNDS: usize = 400;

/// The misfit on any face at which to stop, as a share of the flux on all six.
const GOOD_ENOUGH: f64 = 2e-5;

#[derive(Debug)]
struct Layer {
    speed: f32,
    weight: f32,
    /// The chance of drawing this speed or a slower one.
    chance: f32,
    /// The same for each ring, and for each sector within its ring.
    rings: Vec<f32>,
    sectors: Vec<f32>,
}

#[derive(Debug)]
pub struct Radiance {
    layers: Vec<Layer>,
}

impl Radiance {
    pub fn new(cube: &Cube) -> Self {
        let skies: Vec<Vec<f64>> = cube.faces.iter().map(fit).collect();
        let speeds: Vec<f64> = cube.speeds.iter().map(|speed| speed.to(KM_PER_SECOND)).collect();
        let totals: Vec<f64> = skies.iter().map(|sky| sky.iter().sum()).collect();
        let emphasis: Vec<f64> = totals.iter().zip(&speeds).map(|(total, v)| total * v).collect();
        let chances = running_shares(&emphasis);
        let all = emphasis.iter().sum::<f64>();
        let layer = |at: usize| {
            let rings = || skies[at].chunks(SECTORS);
            Layer {
                speed: speeds[at] as f32,
                weight: (all / speeds[at]) as f32,
                chance: chances[at],
                rings: running_shares(&rings().map(|ring| ring.iter().sum()).collect::<Vec<_>>()),
                sectors: rings().flat_map(running_shares).collect(),
            }
        };
        Self { layers: (0..speeds.len()).map(layer).collect() }
    }

    pub fn draw(&self, [around, up, speed]: [f32; 3]) -> Arrival {
        let at = self.layers.partition_point(|layer| layer.chance <= speed);
        let layer = &self.layers[at.min(self.layers.len() - 1)];
        let (ring, height) = place(&layer.rings, up);
        let (_, turn) = place(&layer.sectors[ring * SECTORS..][..SECTORS], around);
        let from = at_height(2.0 * height - 1.0, TAU * turn);
        Arrival { from, speed: layer.speed, weight: layer.weight, cell: 0 }
    }
}

fn running_shares(amounts: &[f64]) -> Vec<f32> {
    let total = amounts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut sum = 0.0;
    let share = |amount: &f64| {
        sum += amount;
        (sum / total) as f32
    };
    amounts.iter().map(share).collect()
}

/// The cell in which `fraction` falls, and how far along all the cells that is.
fn place(shares: &[f32], fraction: f32) -> (usize, f32) {
    let at = shares[..shares.len() - 1].partition_point(|share| *share <= fraction);
    let before = at.checked_sub(1).map_or(0.0, |at| shares[at]);
    let within = (fraction - before) / (shares[at] - before).max(f32::MIN_POSITIVE);
    (at, (at as f32 + within.min(1.0)) / shares.len() as f32)
}

/// The mean direction of a cell, which is a little short of unit length.
fn mean_direction(cell: usize) -> DVec3 {
    let z = |ring: usize| 2.0 * ring as f64 / RINGS as f64 - 1.0;
    let turn = |sector: usize| std::f64::consts::TAU * sector as f64 / SECTORS as f64;
    let ring = cell / SECTORS;
    let sector = cell % SECTORS;
    let swept = |z: f64| (z * (1.0 - z * z).sqrt() + z.asin()) / 2.0;
    let radius = (swept(z(ring + 1)) - swept(z(ring))) / (z(ring + 1) - z(ring));
    let from = turn(sector);
    let to = turn(sector + 1);
    let flat = DVec3::new(to.sin() - from.sin(), from.cos() - to.cos(), 0.0) / (to - from);
    flat * radius + DVec3::Z * z(ring).midpoint(z(ring + 1))
}

/// The flux through a surface that faces each cell, such that the six faces get `wanted`.
fn fit(wanted: &[f64; 6]) -> Vec<f64> {
    // Each cell strikes one face of each pair, at these cosines.
    let strikes = |cell: usize| {
        let direction = mean_direction(cell);
        [0, 1, 2].map(|axis| (2 * axis + usize::from(direction[axis] < 0.0), direction[axis].abs()))
    };
    let cells: Vec<[(usize, f64); 3]> = (0..CELLS).map(strikes).collect();
    let total: f64 = wanted.iter().sum();
    let mut sky = vec![total / CELLS as f64; CELLS];
    for _ in 0..MAX_ROUNDS {
        let mut got = [0.0; 6];
        for (flux, strikes) in sky.iter().zip(&cells) {
            strikes.iter().for_each(|(face, cosine)| got[*face] += flux * cosine);
        }
        if got.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < GOOD_ENOUGH * total) {
            break;
        }
        let short: [f64; 6] = std::array::from_fn(|k| wanted[k] / got[k].max(f64::MIN_POSITIVE));
        for (flux, strikes) in sky.iter_mut().zip(&cells) {
            let (sum, cosines) =
                strikes.iter().fold((0.0, 0.0), |(sum, cosines), (face, cosine)| {
                    (sum + cosine * short[*face], cosines + cosine)
                });
            *flux *= sum / cosines;
        }
    }
    sky
}
