//! Sobol points in eight dimensions, in independent versions whose scatter gives the sampling error.
//!
//! One scrambled Sobol sequence is computed once. A version of it flips a random choice of the bits
//! of every coordinate, which keeps it as even, makes every point uniform, and costs next to nothing.

use std::sync::LazyLock;

use sobol_burley::parts::hash;
use sobol_burley::sample_4d;

/// The length of the sequence. Its first points are even too, in any power of two.
pub const LENGTH: usize = 16_384;

/// The bits of a coordinate.
const BITS: u32 = 23;
const ONE: f32 = (1 << BITS) as f32;

static POINTS: LazyLock<[Vec<[u32; 4]>; 2]> = LazyLock::new(|| {
    [0, 1].map(|half| {
        let point = |index| sample_4d(index, half, 0).map(|fraction| (fraction * ONE) as u32);
        (0..LENGTH as u32).map(point).collect()
    })
});

#[derive(Clone, Copy, Debug)]
pub struct Sobol {
    points: &'static [Vec<[u32; 4]>; 2],
    flips: [[u32; 4]; 2],
    /// One more random fraction that belongs to this version.
    pub offset: f64,
}

impl Sobol {
    pub fn new(seed: u32) -> Self {
        let mut state = hash(seed);
        let mut random = || {
            state = state.wrapping_add(0x9e37_79b9);
            hash(state)
        };
        let flips = [[(); 4]; 2].map(|half| half.map(|()| random() >> (32 - BITS)));
        Self { points: &POINTS, flips, offset: f64::from(random()) / 2_f64.powi(32) }
    }

    /// The first or the second four coordinates of a point, each strictly between 0 and 1.
    #[inline]
    pub fn fractions(&self, index: usize, half: usize) -> [f32; 4] {
        let point = self.points[half][index];
        let flips = self.flips[half];
        let fraction = |k: usize| ((point[k] ^ flips[k]) as i32 as f32 + 0.5) / ONE;
        [fraction(0), fraction(1), fraction(2), fraction(3)]
    }
}
