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

/// A smaller correlation does not matter, however many points show it.
const LEAST_CORRELATION: f64 = 0.1;

/// A moment of the points, which is 0 for a normal.
struct Moment {
    name: &'static str,
    value: f64,
    /// The least size that matters.
    least_effect: f64,
    /// Its variance in samples of a normal, times their size.
    variance: f64,
}

fn moments(scores: &[Vec2]) -> Option<String> {
    let count = scores.len() as f64;
    let mean_of = |term: fn(&Vec2) -> f64| scores.iter().map(term).sum::<f64>() / count;
    let skew = |name, value| Moment { name, value, least_effect: 0.2, variance: 6.0 };
    let kurtosis =
        |name, fourth: f64| Moment { name, value: fourth - 3.0, least_effect: 0.5, variance: 24.0 };
    let product = mean_of(|z| z.x * z.y);
    let moments = [
        Moment {
            name: "correlation",
            value: product,
            least_effect: LEAST_CORRELATION,
            variance: 1.0,
        },
        skew("downrange skew", mean_of(|z| z.x.powi(3))),
        skew("crossrange skew", mean_of(|z| z.y.powi(3))),
        kurtosis("downrange excess kurtosis", mean_of(|z| z.x.powi(4))),
        kurtosis("crossrange excess kurtosis", mean_of(|z| z.y.powi(4))),
    ];
    let departure = |moment: &Moment| {
        let by_chance = STANDARD_ERRORS * (moment.variance / count).sqrt();
        moment.value.abs() / moment.least_effect.max(by_chance)
    };
    let worst = moments.iter().max_by(|a, b| departure(a).total_cmp(&departure(b)))?;
    if departure(worst) > 1.0 {
        return Some(format!("{} {:.2}", worst.name, worst.value));
    }
    // A correlation cannot pass 1, so a few points in a line need Fisher's transformation to show.
    let correlation = product * count / (count - 1.0);
    let is_slanted = correlation.abs().min(1.0).atanh() * (count - 3.0).sqrt() > STANDARD_ERRORS;
    (is_slanted && correlation.abs() > LEAST_CORRELATION)
        .then(|| format!("correlation {correlation:.2}"))
}

/// Finds a cluster, a ring or a stray point, which may leave every moment as a normal's.
fn crowding(scores: &[Vec2], side: f64) -> Option<String> {
    let mut counts: BTreeMap<[i64; 2], u32> = BTreeMap::new();
    for score in scores {
        *counts.entry([score.x, score.y].map(|z| (z / side).floor() as i64)).or_default() += 1;
    }
    let share = |index: i64| normal::between(index as f64 * side, (index + 1) as f64 * side);
    counts.into_iter().find_map(|([x, y], count)| {
        let expected = scores.len() as f64 * share(x) * share(y);
        let found = f64::from(count);
        // Chernoff's bound on the tail of a Poisson count.
        let log_chance = found - expected + found * (expected / found).ln();
        (found > 2.0 * expected && log_chance < CHANCE.ln()).then(|| {
            let distance = (x as f64 + 0.5).hypot(y as f64 + 0.5) * side;
            format!("{count} point(s) together at {distance:.1} standard deviations")
        })
    })
}
