//! A function of an impact's speed and angle, tabulated so that a sample costs no powers.

use standoff_core::numerics::linspace;
use standoff_core::units::Speed;

use crate::environment::Sky;
use crate::geometry::Sample;

/// Nodes are even in the square root of the speed, and in that of the cosine.
pub const SPEEDS: usize = 97;
const COSINES: usize = 97;

/// Stands for the cosine of a grazing impact, where equations divide by zero.
pub const GRAZING: f64 = 1e-4;

/// The square roots of the slowest and the fastest speed of `sky`, in SI.
pub fn root_speeds(sky: &Sky) -> [f64; 2] {
    sky.speeds().map(|speed| speed.si().sqrt())
}

/// The speed and the cosine of each node, in rows of [`SPEEDS`].
pub fn nodes(sky: &Sky) -> Vec<(Speed, f64)> {
    let [slowest, fastest] = root_speeds(sky);
    let row = |root: f64| {
        let cosine = (root * root).max(GRAZING);
        linspace(slowest, fastest, SPEEDS).map(move |root| (Speed::from_si(root * root), cosine))
    };
    linspace(if sky.is_head_on() { 1.0 } else { 0.0 }, 1.0, COSINES).flat_map(row).collect()
}

/// A bound on the error of interpolating `value` about node number `at`. A straight line errs by an
/// eighth of the second difference at most. At an edge, the difference next to it stands in.
pub fn interpolation_error(at: usize, value: impl Fn(usize) -> f64) -> f64 {
    let bend = |place: usize, count: usize, stride: usize| {
        let middle = at + place.clamp(1, count - 2) * stride - place * stride;
        (value(middle - stride) - 2.0 * value(middle) + value(middle + stride)).abs() / 8.0
    };
    bend(at % SPEEDS, SPEEDS, 1) + bend(at / SPEEDS, COSINES, SPEEDS)
}

/// The numbers of the four nodes about `sample`, each with its weight.
#[inline(always)]
pub fn bilinear_weights(sample: &Sample) -> [(usize, f32); 4] {
    let place = |position: u16, count: usize| {
        let place = f32::from(position) * ((count - 1) as f32 / f32::from(u16::MAX));
        let below = (place as i32).min(count as i32 - 2);
        (below as usize, (place - below as f32).min(1.0))
    };
    let (column, faster) = place(sample.root_speed, SPEEDS);
    let (row, steeper) = place(sample.root_cosine, COSINES);
    let first = row * SPEEDS + column;
    [
        (first, (1.0 - steeper) * (1.0 - faster)),
        (first + 1, (1.0 - steeper) * faster),
        (first + SPEEDS, steeper * (1.0 - faster)),
        (first + SPEEDS + 1, steeper * faster),
    ]
}
