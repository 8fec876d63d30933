//! Approximates a parametric curve by cubic Bezier pieces.

use kurbo::{CubicBez, ParamCurve, Point};

/// How often a span is halved at a corner or a jump, where no cubic will ever fit.
const MOST_HALVINGS: u32 = 14;

/// Cubic pieces within `tolerance` of `curve`, from the first of `stations` to the last.
/// Nothing narrower than about a sixth of the gap between stations is sure to be seen.
pub fn trace(curve: impl Fn(f64) -> Point, stations: &[f64], tolerance: f64) -> Vec<CubicBez> {
    let mut pieces = Vec::new();
    for pair in stations.windows(2) {
        let from = pair[0];
        let to = pair[1];
        let through = [from, (2.0 * from + to) / 3.0, (from + 2.0 * to) / 3.0, to].map(&curve);
        follow(&curve, [from, to], through, tolerance, MOST_HALVINGS, &mut pieces);
    }
    pieces
}

fn follow(
    curve: &impl Fn(f64) -> Point,
    [from, to]: [f64; 2],
    through: [Point; 4],
    tolerance: f64,
    halvings: u32,
    pieces: &mut Vec<CubicBez>,
) {
    let piece = cubic_through(through);
    let sixths = [1.0 / 6.0, 0.5, 5.0 / 6.0];
    let between = sixths.map(|along| curve(from + (to - from) * along));
    let fits = sixths.iter().zip(between).all(|(t, at)| piece.eval(*t).distance(at) <= tolerance);
    let [a, b, c, d] = through;
    if fits {
        pieces.push(piece);
    } else if halvings == 0 {
        pieces.push(CubicBez::new(a, a.lerp(d, 1.0 / 3.0), a.lerp(d, 2.0 / 3.0), d));
    } else {
        let middle = from.midpoint(to);
        let [ab, bc, cd] = between;
        follow(curve, [from, middle], [a, ab, b, bc], tolerance, halvings - 1, pieces);
        follow(curve, [middle, to], [bc, c, cd, d], tolerance, halvings - 1, pieces);
    }
}

/// The cubic that passes through four points at equal steps of its parameter.
fn cubic_through(points: [Point; 4]) -> CubicBez {
    let [a, b, c, d] = points.map(Point::to_vec2);
    let first = (18.0 * b - 9.0 * c + 2.0 * d - 5.0 * a) / 6.0;
    let second = (18.0 * c - 9.0 * b + 2.0 * a - 5.0 * d) / 6.0;
    CubicBez::new(points[0], first.to_point(), second.to_point(), points[3])
}
