//! Makes a large mixture of normals small, by merging those of like size, slant and place.
//!
//! A merged normal has the weight, the mean and the covariance of its parts together, so the error
//! is of the third and the fourth order in their differences.

use rustc_hash::FxHashMap;

use crate::bivariate::{Moments, Normal};

/// How alike normals must be to merge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    /// The width of a bin, in standard deviations.
    width: f64,
    /// There are two to this power of bins for each doubling of a standard deviation.
    size_bits: u32,
    /// The width of a bin of slant, as the shear of a round normal.
    shear: f64,
}

impl Resolution {
    /// For the risk to a place, a ship or a listed aircraft.
    pub const FINE: Self = Self { width: 1.0, size_bits: 2, shear: 0.4 };

    /// For the map of the air, and for dividing a known total of casualties among the seconds.
    pub const COARSE: Self = Self { width: 1.6, size_bits: 1, shear: 0.8 };

    /// The bin of a positive `size`, and the least size in that bin.
    pub fn size_bin(self, size: f64) -> (u16, f64) {
        let dropped = f32::MANTISSA_DIGITS - 1 - self.size_bits;
        let bin = (size as f32).to_bits() >> dropped;
        (bin as u16, f32::from_bits(bin << dropped).into())
    }

    fn bin(self, normal: &Normal, label: u32) -> Bin {
        let covariance = normal.covariance;
        let (size_x, sigma_x) = self.size_bin(covariance.xx.sqrt());
        let (size_y, sigma_y) = self.size_bin(covariance.sigma_y_given_x());
        let slope_step = self.shear * sigma_y / sigma_x;
        let slant = nearest(covariance.slope() / slope_step);
        let width = self.width * sigma_x;
        let column = nearest(normal.mean.x / width);
        // Bins are sheared as the normals in them are.
        let rise = f64::from(slant) * slope_step * (normal.mean.x - f64::from(column) * width);
        let row = nearest((normal.mean.y - rise) / (self.width * sigma_y));
        let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        let sizes = u32::from(size_x) << 16 | u32::from(size_y);
        (pair(column as u32, row as u32), pair(sizes, slant as u32), label)
    }
}

/// The nearest whole number, without the call that `round` costs on a baseline x86 processor.
fn nearest(value: f64) -> i32 {
    (value + 0.5_f64.copysign(value)) as i32
}

/// The place, the shape and the caller's label, packed for quick hashing.
type Bin = (u64, u64, u32);

/// What is carried along with a normal, and summed in merging.
pub trait Attributes: Copy + Default {
    /// Adds `weight` times `other`.
    fn add(&mut self, weight: f64, other: &Self);
    /// The mean of a sum that has this `weight` in all.
    fn mean(self, weight: f64) -> Self;
}

impl Attributes for () {
    fn add(&mut self, _: f64, _: &Self) {}
    fn mean(self, _: f64) -> Self {}
}

/// One normal of a mixture.
#[derive(Clone, Copy, Debug)]
pub struct Kernel<A = ()> {
    pub weight: f64,
    pub normal: Normal,
    pub attributes: A,
}

impl<A> Kernel<A> {
    /// The same normal with `factor` times the weight, and nothing else.
    pub fn times(&self, factor: f64) -> Kernel {
        Kernel { weight: self.weight * factor, normal: self.normal, attributes: () }
    }
}

/// Merges kernels as they come. The result depends on their order, and on nothing else.
pub struct Merger<A> {
    resolution: Resolution,
    bins: FxHashMap<Bin, u32>,
    sums: Vec<(Moments, A)>,
}

impl<A: Attributes> Merger<A> {
    pub fn new(resolution: Resolution) -> Self {
        Self { resolution, bins: FxHashMap::default(), sums: Vec::new() }
    }

    /// Adds `kernel`, which merges only with those of the same `label`.
    pub fn add(&mut self, kernel: &Kernel<A>, label: u32) {
        if kernel.weight <= 0.0 {
            return;
        }
        let bin = self.resolution.bin(&kernel.normal, label);
        let index = *self.bins.entry(bin).or_insert_with(|| {
            self.sums.push((Moments::about(kernel.normal.mean), A::default()));
            self.sums.len() as u32 - 1
        });
        let (moments, attributes) = &mut self.sums[index as usize];
        moments.add(kernel.weight, &kernel.normal);
        attributes.add(kernel.weight, &kernel.attributes);
    }

    pub fn finish(self) -> Vec<Kernel<A>> {
        let merged = |(moments, sum): &(Moments, A)| Kernel {
            weight: moments.weight(),
            normal: moments.normal(),
            attributes: sum.mean(moments.weight()),
        };
        self.sums.iter().map(merged).collect()
    }
}

/// `kernels`, merged.
pub fn merged(kernels: impl IntoIterator<Item = Kernel>, resolution: Resolution) -> Vec<Kernel> {
    let mut merger = Merger::new(resolution);
    kernels.into_iter().for_each(|kernel| merger.add(&kernel, 0));
    merger.finish()
}
