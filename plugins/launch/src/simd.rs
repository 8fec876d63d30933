//! Vectors of single-precision numbers, and the normal distribution on them.
//!
//! Seven digits are ample for the positive terms of a map and for the place where a piece falls, and
//! twice as many fit in a register. There is no fused multiply-add, so every processor gives the
//! same bits.

use std::f32::consts::{LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

/// The normal density at its centre.
pub const PEAK: f64 = 0.398_942_280_401_432_7;

/// The widest interval, in standard deviations, for [`F32Lanes::narrow_probability`].
pub const NARROW: f32 = 0.1;

/// As many numbers as one of the processor's registers holds.
#[derive(Clone, Copy)]
pub struct F32Lanes<S: Simd>(pub S, pub S::f32s);

macro_rules! operators {
    ($($name:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd> $name for F32Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }

        impl<S: Simd> $name<f32> for F32Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.$method(self.all(other))
            }
        }
    )*};
}

operators!(Add add add_f32s, Sub sub sub_f32s, Mul mul mul_f32s, Div div div_f32s);

impl<S: Simd> F32Lanes<S> {
    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(simd, simd.splat_f32s(value))
    }

    /// Its numbers.
    #[inline(always)]
    pub fn lanes(&self) -> &[f32] {
        pulp::bytemuck::cast_slice(std::slice::from_ref(&self.1))
    }

    /// Its numbers, to be changed.
    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [f32] {
        pulp::bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.1))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f32s(self.1))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f32s(self.1, other.1))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f32s(self.1, other.1))
    }

    /// `value` in every lane of a vector like this one.
    #[inline(always)]
    pub fn all(self, value: f32) -> Self {
        Self(self.0, self.0.splat_f32s(value))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0, self.0.abs_f32s(self.1))
    }

    #[inline(always)]
    fn if_below(self, bound: f32, then: Self, otherwise: Self) -> Self {
        let below = self.0.less_than_f32s(self.1, self.all(bound).1);
        Self(self.0, self.0.select_f32s(below, then.1, otherwise.1))
    }

    /// The coefficients are in rising powers.
    #[inline(always)]
    fn polynomial<const TERMS: usize>(self, coefficients: [f32; TERMS]) -> Self {
        let mut sum = self.all(coefficients[TERMS - 1]);
        for power in (0..TERMS - 1).rev() {
            sum = sum * self + coefficients[power];
        }
        sum
    }

    /// 2^x, for x from -125 to 127.
    #[inline(always)]
    pub fn exp2(self) -> Self {
        // Adding this rounds to a whole number and leaves it in the lowest bits.
        const ROUNDER: f32 = (3 << 22) as f32;
        let simd = self.0;
        let rounded = self + ROUNDER;
        let rest = (self - (rounded - ROUNDER)) * LN_2;
        let series = rest.polynomial([1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0]);
        let exponent = simd.mul_u32s(simd.transmute_u32s_f32s(rounded.1), simd.splat_u32s(1 << 23));
        let bits = simd.add_u32s(simd.transmute_u32s_f32s(series.1), exponent);
        Self(simd, simd.transmute_f32s_u32s(bits))
    }

    /// exp(-z^2 / 2). Beyond z = 8 it is zero, which keeps products clear of the slow subnormals.
    #[inline(always)]
    pub fn gaussian(self) -> Self {
        let square = self * self;
        square.if_below(64.0, (square * (-0.5 * LOG2_E)).exp2(), self.all(0.0))
    }

    /// The normal probability beyond z, on its own side.
    #[inline(always)]
    fn tail(self) -> Self {
        // A least-squares fit of the tail over (t exp(-z^2 / 2)), in powers of t = 3 / (3 + |z|).
        const FIT: [f32; 7] = [
            0.133_480_6,
            0.125_854_33,
            0.160_075_62,
            -0.041_586_585,
            0.275_483_52,
            -0.193_467_63,
            0.040_159_89,
        ];
        let t = self.all(3.0) / (self.abs() + 3.0);
        t * t.polynomial(FIT) * self.gaussian()
    }

    /// The normal probability from z to z + `width`, with relative accuracy in both tails.
    #[inline(always)]
    pub fn probability_within(self, width: f32) -> Self {
        let end = self + width;
        let first = self.tail();
        let last = end.tail();
        (self * end).if_below(0.0, self.all(1.0) - first - last, (first - last).abs())
    }

    /// The normal probability in a narrow `width` about z, where a difference would lose digits.
    #[inline(always)]
    pub fn narrow_probability(self, width: f32) -> Self {
        let scale = width * PEAK as f32;
        self.gaussian() * ((self * self - 1.0) * (scale * width * width / 24.0) + scale)
    }
}

#[cfg(test)]
mod tests {
    use standoff_core::numerics::{linspace, normal};

    use super::*;

    #[test]
    fn intervals_keep_four_digits_in_both_tails() {
        let at = |z: f64| F32Lanes(pulp::Scalar::new(), z as f32);
        for low in linspace(-6.5, 6.5, 1301) {
            let error =
                |ours: f32, width: f64| f64::from(ours) / normal::between(low, low + width) - 1.0;
            assert!(error(at(low).probability_within(NARROW).1, 0.1).abs() < 1e-4, "{low}");
            assert!(error(at(low).probability_within(4.0).1, 4.0).abs() < 1e-4, "{low}");
            assert!(error(at(low + 0.025).narrow_probability(0.05).1, 0.05).abs() < 1e-4, "{low}");
        }
        assert_eq!([at(8.5).gaussian().1, at(-1e30).gaussian().1], [0.0; 2]);
    }
}
