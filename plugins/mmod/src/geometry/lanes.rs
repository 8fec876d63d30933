//! Sixteen numbers that vector instructions take together, in as many registers as they need.
//!
//! There is no fused multiply-add, so every processor gives the same bits.

use pulp::Simd;

/// The boxes of a node, and the triangles of a leaf.
pub const WIDTH: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f32; WIDTH]);

/// The value of each lane's bit.
static BITS: Lanes = {
    let mut bits = [0.0; WIDTH];
    let mut lane = 0;
    while lane < WIDTH {
        bits[lane] = (1 << lane) as f32;
        lane += 1;
    }
    Lanes(bits)
};

impl Lanes {
    /// Those of its numbers that go in `register`.
    #[inline(always)]
    pub fn register<S: Simd>(&self, register: usize) -> S::f32s {
        S::as_simd_f32s(&self.0).0[register]
    }
}

/// Gathers a bit for each lane from the masks of its registers.
pub struct Bits<S: Simd>(S, S::f32s);

impl<S: Simd> Bits<S> {
    /// How many registers the lanes take.
    pub const REGISTERS: usize = WIDTH / S::F32_LANES;

    #[inline(always)]
    pub fn none(simd: S) -> Self {
        Self(simd, simd.splat_f32s(0.0))
    }

    /// Sets the bits of the lanes of `register` that `mask` has.
    #[inline(always)]
    pub fn set(&mut self, register: usize, mask: S::m32s) {
        let Self(simd, sum) = self;
        let own = simd.select_f32s(mask, BITS.register::<S>(register), simd.splat_f32s(0.0));
        *sum = if register == 0 { own } else { simd.add_f32s(*sum, own) };
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        // Added to 2^23, a small whole number is the low bits of the sum. That is quicker than a cast.
        (self.0.reduce_sum_f32s(self.1) + 8_388_608.0).to_bits() & 0xffff
    }
}

/// The number of each lane whose bit is set.
#[inline(always)]
pub fn each_lane(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % WIDTH);
        bits &= bits.wrapping_sub(1);
        lane
    })
}
