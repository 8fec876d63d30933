//! The cumulative flux by diameter of each cell, for each class of particle.

use std::hash::{DefaultHasher, Hasher};
use std::ops::Range;

use standoff_core::units::{Density, Flux, Length, METRE, MM};

use super::{Cell, CellSky, importance_of_speed};
use crate::environment::{Rate, STEEPEST};

/// The slope that is continued below a curve with only one size that has any flux.
const LONE_SLOPE: f32 = -STEEPEST as f32;

/// The diameters in mm whose particles decide how often a cell is drawn.
const SIZES_THAT_MATTER: [f64; 8] = [0.01, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 300.0];

/// The flux of one class in one cell.
#[derive(Clone, Copy, Debug)]
struct Curve {
    class: u16,
    /// Which list of diameters it is known at.
    sizes: u32,
    /// Where its fluxes begin.
    first: u32,
}

#[derive(Clone, Debug, Default)]
pub struct CellSpectra {
    /// Lists of the logarithms of rising diameters in metres.
    sizes: Vec<Vec<f32>>,
    curves: Vec<Curve>,
    /// The curves of each cell.
    of_cell: Vec<Range<u32>>,
    /// The logarithms of fluxes in SI, normal to the arrival; minus infinity for none.
    fluxes: Vec<f32>,
}

/// The flux at or above a diameter, and the power of the diameter by which it falls there.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub rate: Rate,
    pub steepness: f64,
}

impl CellSpectra {
    /// Adds a list of rising diameters, and gives its number.
    pub fn add_sizes(&mut self, diameters: &[Length]) -> usize {
        let sizes: Vec<f32> = diameters.iter().map(|diameter| diameter.si().ln() as f32).collect();
        if self.sizes.last() != Some(&sizes) {
            self.sizes.push(sizes);
        }
        self.sizes.len() - 1
    }

    /// Adds to the open cell the falling `fluxes` of `class` at list number `sizes`, unless all are zero.
    pub fn add_curve(&mut self, class: usize, sizes: usize, fluxes: &[Flux]) {
        if fluxes[0] > Flux::ZERO {
            self.curves.push(Curve {
                class: class as u16,
                sizes: sizes as u32,
                first: self.fluxes.len() as u32,
            });
            self.fluxes.extend(fluxes.iter().map(|flux| flux.si().ln() as f32));
        }
    }

    /// Closes the open cell, and says whether it has any flux. One that has none gets no number.
    pub fn close_cell(&mut self) -> bool {
        let own = self.of_cell.last().map_or(0, |last| last.end)..self.curves.len() as u32;
        let has_flux = !own.is_empty();
        self.of_cell.extend(has_flux.then_some(own));
        has_flux
    }

    fn curves(&self, cell: usize) -> &[Curve] {
        let Range { start, end } = self.of_cell[cell];
        &self.curves[start as usize..end as usize]
    }

    /// Gives `add` the number of each class that `cell` has, and its flux between two diameters.
    /// `diameters` gives those for a class, in metres and as logarithms; there may be no upper one.
    #[inline(always)]
    pub fn read_cell(
        &self,
        cell: usize,
        diameters: impl Fn(usize) -> (f32, Option<f32>),
        mut add: impl FnMut(usize, Reading),
    ) {
        for curve in self.curves(cell) {
            let class = usize::from(curve.class);
            let (from, to) = diameters(class);
            let reading = self.read(curve, from);
            let rate =
                to.map_or(reading.rate, |to| reading.rate.without(self.read(curve, to).rate));
            add(class, Reading { rate, ..reading });
        }
    }

    /// The flux of `class` from all cells at or above `diameter`, which is that on a sphere's cross-section.
    pub fn total(&self, class: usize, diameter: Length) -> Rate {
        let size = diameter.si().ln() as f32;
        let own = self.curves.iter().filter(|curve| usize::from(curve.class) == class);
        own.fold(Rate::default(), |sum, curve| sum + self.read(curve, size).rate)
    }

    /// The same number for the same fluxes.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.fluxes.iter().for_each(|flux| hasher.write_u32(flux.to_bits()));
        hasher.finish()
    }

    pub fn has_class(&self, class: usize) -> bool {
        self.curves.iter().any(|curve| usize::from(curve.class) == class)
    }

    /// The flux of all classes from all cells at or above `diameter`.
    pub fn on_sphere(&self, diameter: Length) -> Flux {
        let size = diameter.si().ln() as f32;
        Flux::from_si(self.curves.iter().map(|curve| self.read(curve, size).rate.base()).sum())
    }

    /// Between sizes the logarithms are interpolated. Toward a size with no flux, the particles are
    /// spread evenly in the logarithm of size, which is more large ones than any real population has.
    /// Below the curve its first slope goes on, and above it the last flux is kept.
    #[inline(always)]
    fn read(&self, curve: &Curve, size: f32) -> Reading {
        /// Rounding may put a diameter this far outside a curve that ends at it.
        const ROUNDING: f32 = 1e-5;
        let sizes = &self.sizes[curve.sizes as usize][..];
        let fluxes = &self.fluxes[curve.first as usize..][..sizes.len()];
        let last = sizes.len() - 1;
        let below = sizes[1..last].partition_point(|own| *own <= size);
        let width = sizes[below + 1] - sizes[below];
        let slope = (fluxes[below + 1] - fluxes[below]) / width;
        let past = size - sizes[below];
        let (flux, slope) = if size >= sizes[last] {
            (fluxes[last].exp(), 0.0)
        } else if slope.is_finite() {
            ((fluxes[below] + slope * past).exp(), slope)
        } else if past < 0.0 {
            ((fluxes[0] + LONE_SLOPE * past).exp(), LONE_SLOPE)
        } else {
            (fluxes[below].exp() * (1.0 - past / width), LONE_SLOPE)
        };
        let flux = f64::from(flux);
        let too_small = if size < sizes[0] - ROUNDING { flux } else { 0.0 };
        let too_large = if size > sizes[last] + ROUNDING { flux } else { 0.0 };
        Reading {
            rate: Rate { terms: [flux, 0.0], too_small, too_large },
            steepness: f64::from(-slope),
        }
    }

    /// The smallest diameter that any curve has, and the largest.
    pub fn range(&self) -> [Length; 2] {
        let smallest = self.sizes.iter().map(|sizes| sizes[0]).fold(f32::MAX, f32::min);
        let largest =
            self.sizes.iter().map(|sizes| sizes[sizes.len() - 1]).fold(f32::MIN, f32::max);
        [smallest, largest].map(|size| f64::from(size).exp() * METRE)
    }

    /// The sky of its `cells`, whose classes have `densities`.
    pub fn sky(&self, key: String, cells: Vec<Cell>, densities: &[Density]) -> CellSky {
        let mut shares = vec![0.0; cells.len()];
        let mut importance = shares.clone();
        let mut counted = 0.0;
        for diameter in SIZES_THAT_MATTER.map(|size| size * MM) {
            let size = diameter.max(self.range()[0]).si().ln() as f32;
            let of_cell = |(at, cell): (usize, &Cell)| {
                let fluxes =
                    self.curves(at).iter().map(|curve| (curve, self.read(curve, size).rate.base()));
                fluxes.fold([0.0; 2], |[sum, importance], (curve, flux)| {
                    let weight = densities[usize::from(curve.class)].si()
                        * f64::from(importance_of_speed(cell));
                    [sum + flux, importance + flux * weight]
                })
            };
            let own: Vec<[f64; 2]> = cells.iter().enumerate().map(of_cell).collect();
            let totals =
                own.iter().fold([0.0; 2], |sums, one| [sums[0] + one[0], sums[1] + one[1]]);
            if totals[0] > 0.0 {
                counted += 1.0;
                for (at, one) in own.iter().enumerate() {
                    shares[at] += (one[0] / totals[0]) as f32;
                    importance[at] += (one[1] / totals[1]) as f32;
                }
            }
        }
        shares.iter_mut().for_each(|share| *share /= counted);
        CellSky { key, cells, shares, importance, has_one_spectrum: false }
    }

    /// The same at other `diameters`, at each of which every flux is multiplied by its factor.
    pub fn rescaled(&self, diameters: &[(Length, f64)]) -> Self {
        let sizes: Vec<f32> =
            diameters.iter().map(|(diameter, _)| diameter.si().ln() as f32).collect();
        let mut rescaled = Self { of_cell: self.of_cell.clone(), ..Self::default() };
        for curve in &self.curves {
            let first = rescaled.fluxes.len();
            rescaled.curves.push(Curve { sizes: 0, first: first as u32, ..*curve });
            let flux = |(size, (_, factor)): (&f32, &(Length, f64))| {
                ((self.read(curve, *size).rate.base() * factor) as f32).ln()
            };
            rescaled.fluxes.extend(sizes.iter().zip(diameters).map(flux));
            // A cumulative flux cannot rise, so where it would, the smaller sizes are raised to it.
            for at in (first + 1..rescaled.fluxes.len()).rev() {
                rescaled.fluxes[at - 1] = rescaled.fluxes[at - 1].max(rescaled.fluxes[at]);
            }
        }
        Self { sizes: vec![sizes], ..rescaled }
    }

    /// If its count ends short of 10 m: the diameter where, and the same with as many objects in each
    /// decade from there on as in its last. Real populations thin out with size, so that is an upper bound.
    pub fn continued_above(&self) -> Option<(Length, Self)> {
        const LN_LARGEST_DIAMETER: f32 = std::f32::consts::LN_10;
        let end = |curve: &Curve| {
            let sizes = &self.sizes[curve.sizes as usize];
            let none = self.fluxes[curve.first as usize..][..sizes.len()]
                .iter()
                .position(|flux| !flux.is_finite());
            none.map_or(f32::INFINITY, |at| sizes[at])
        };
        let top = self.curves.iter().map(end).fold(f32::MIN, f32::max);
        if top >= LN_LARGEST_DIAMETER {
            return None;
        }
        // The last few sizes are noisy, so the count is taken from a halving of diameter below them.
        let halving = std::f32::consts::LN_2;
        let mut continued = self.clone();
        for curve in &self.curves {
            let missing = self.read(curve, top - halving).rate.base() as f32
                * (LN_LARGEST_DIAMETER - top)
                / halving;
            let own = &mut continued.fluxes[curve.first as usize..]
                [..self.sizes[curve.sizes as usize].len()];
            own.iter_mut().for_each(|flux| *flux = (flux.exp() + missing).ln());
        }
        Some((f64::from(top).exp() * METRE, continued))
    }
}
