//! Tests whether impact points could have come from independent normals along and across the flight.

use std::collections::BTreeMap;

use kurbo::Vec2;
use standoff_core::numerics::normal;

/// A moment departs if it is this many standard errors from a normal's: about 1 sample in 16,000.
const STANDARD_ERRORS: f64 = 4.0;

/// The sides of the squares in which points are counted, in standard deviations.
const SQUARES: [f64; 2] = [0.25, 1.0];

/// A square is crowded if a normal would fill it so by chance less often than this. A sample is
/// counted in about a thousand squares, so about 1 normal sample in 1,000 is doubted.
const CHANCE: f64 = 1e-6;

/// How `scores`, which are in standard deviations from their mean, are unlike a normal's, if they are.
pub fn departure(scores: &[Vec2]) -> Option<String> {
    moments(scores).or_else(|| SQUARES.into_iter().find_map(|side| crowding(scores, side)))
}

fn moments(scores: &[Vec2]) -> Option<String> {
    let count = scores.len() as f64;
    let mean_of = |term: fn(&Vec2) -> f64| scores.iter().map(term).sum::<f64>() / count;
    // Each has its value, the least that matters, and its variance times the count.
    let measures = [
        ("correlation", mean_of(|z| z.x * z.y), 0.1, 1.0),
        ("downrange skew", mean_of(|z| z.x.powi(3)), 0.2, 6.0),
        ("crossrange skew", mean_of(|z| z.y.powi(3)), 0.2, 6.0),
        ("downrange excess kurtosis", mean_of(|z| z.x.powi(4)) - 3.0, 0.5, 24.0),
        ("crossrange excess kurtosis", mean_of(|z| z.y.powi(4)) - 3.0, 0.5, 24.0),
    ];
    let excess = measures.map(|(name, value, matters, variance): (_, f64, f64, f64)| {
        (value.abs() / matters.max(STANDARD_ERRORS * (variance / count).sqrt()), name, value)
    });
    let (excess, name, value) = excess.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    // A correlation cannot pass 1, so a few points in a line need Fisher's transformation to show.
    let correlation = measures[0].1 * count / (count - 1.0);
    let is_slanted = correlation.abs().min(1.0).atanh() * (count - 3.0).sqrt() > STANDARD_ERRORS;
    if excess > 1.0 {
        Some(format!("{name} {value:.2}"))
    } else {
        (is_slanted && correlation.abs() > measures[0].2)
            .then(|| format!("correlation {correlation:.2}"))
    }
}

/// Finds a cluster, a ring or a stray point, which may leave every moment as a normal's.
fn crowding(scores: &[Vec2], side: f64) -> Option<String> {
    let mut counts: BTreeMap<[i64; 2], u32> = BTreeMap::new();
    for score in scores {
        *counts.entry([score.x, score.y].map(|z| (z / side).floor() as i64)).or_default() += 1;
    }
    let share = |index: i64| normal::between(index as f64 * side, (index + 1) as f64 * side);
    counts.into_iter().find_map(|([x, y], count)| {
        let (expected, found) = (scores.len() as f64 * share(x) * share(y), f64::from(count));
        // Chernoff's bound on the tail of a Poisson count.
        let log_chance = found - expected + found * (expected / found).ln();
        (found > 2.0 * expected && log_chance < CHANCE.ln()).then(|| {
            let distance = (x as f64 + 0.5).hypot(y as f64 + 0.5) * side;
            format!("{count} point(s) together at {distance:.1} standard deviations")
        })
    })
}
