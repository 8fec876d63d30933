//! Interpolation and evenly spaced samples.

/// The value at `x` of the straight lines through `points`, which rise in x. Beyond the ends it is
/// the end value, so a caller that must not extrapolate in silence checks the range itself.
/// No points give NaN.
pub fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    let after = points.partition_point(|point| point.0 <= x);
    match (after.checked_sub(1).map(|before| points[before]), points.get(after)) {
        _ if x.is_nan() => f64::NAN,
        (Some((x0, y0)), Some((x1, y1))) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        (Some((_, y)), None) | (None, Some(&(_, y))) => y,
        (None, None) => f64::NAN,
    }
}

/// `count` numbers in equal steps from `first` to `last`, both included exactly.
pub fn linspace(first: f64, last: f64, count: usize) -> impl ExactSizeIterator<Item = f64> + Clone {
    spaced(first, last, count, move |along| first + (last - first) * along)
}

/// `count` numbers in equal ratios from `first` to `last`, both included exactly.
pub fn logspace(first: f64, last: f64, count: usize) -> impl ExactSizeIterator<Item = f64> + Clone {
    spaced(first, last, count, move |along| first * (last / first).powf(along))
}

fn spaced(
    first: f64,
    last: f64,
    count: usize,
    at: impl Fn(f64) -> f64 + Clone,
) -> impl ExactSizeIterator<Item = f64> + Clone {
    (0..count).map(move |index| match index {
        0 => first,
        _ if index == count - 1 => last,
        _ => at(index as f64 / (count - 1) as f64),
    })
}
