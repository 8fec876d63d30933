//! The standard normal probability of a region, as a line integral around its edge.
//!
//! With r the distance from the distribution's centre,
//!
//! ```text
//! P = 1/(2 pi) * integral of (1 - exp(-r^2 / 2)) d(bearing)
//! ```
//!
//! The 1 integrates to the winding number, exactly, which leaves only the edge within a few
//! standard deviations to be summed. So the cost hardly depends on the region's size, any shape will
//! do, and a small probability is never the difference of two large ones.

use std::f64::consts::{LN_2, LOG2_E, TAU};
use std::sync::LazyLock;

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};
use standoff_core::numerics::normal;

use crate::gauss;
use crate::geometry::chord_winding;

/// How many nodes are computed at once.
const LANES: usize = 8;

/// One value for each. Loops over them have no branch or fused multiply-add, so that they become
/// vector instructions and every processor gives the same bits.
type Lanes = [f64; LANES];

/// The largest radius of a piece that one rule integrates. Such a piece is about 3 standard
/// deviations long, which is what [`gauss`] trusts a rule of 8 nodes with.
const LARGEST_PIECE: f64 = 1.4;

/// The largest radius of a whole edge whose nodes are worked out in advance.
const LARGEST_COMPACT: f64 = 4.0;

/// The integrand without its 1 has a pole at the centre of the distribution. It is used only for a
/// whole edge that is this many standard deviations clear of the pole...
const CLEAR_OF_POLE: f64 = 1.2;

/// ...and for a piece whose centre is this many of its radii away, and at least 1 deviation.
const RADII_FROM_POLE: f64 = 2.5;

/// The near and the far side of a compact edge partly cancel, so a piece gets the nodes of a path
/// this many radii long, where its length is about 2.
const COMPACT_PATH_RADII: f64 = 3.0;

/// [`gaussian`] levels out at this square, where it is 1e-100, clear of the slow subnormal numbers.
const LARGEST_SQUARE: f64 = 460.0;

/// Below this square, 1 - exp(-r^2 / 2) would lose 5 digits, and two terms of its series give 11.
const SERIES_BELOW: f64 = 1e-5;

/// The nodes and the weights of the rule for one piece.
static RULE: LazyLock<[Lanes; 2]> = LazyLock::new(|| {
    let rule = gauss::rule(LANES);
    [std::array::from_fn(|lane| rule[lane].0), std::array::from_fn(|lane| rule[lane].1)]
});

/// exp(-`square` / 2), to 13 digits, in a form that the compiler can vectorise.
#[inline(always)]
pub fn gaussian(square: f64) -> f64 {
    // Adding this rounds to a whole number and leaves it in the lowest bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let power = -0.5 * if square < LARGEST_SQUARE { square } else { LARGEST_SQUARE };
    let rounded = power * LOG2_E + ROUNDER;
    let r = power - (rounded - ROUNDER) * LN_2;
    // Taylor's series of exp(r), whose divisors are the factorials up to 11!, in three independent
    // parts that a processor overlaps.
    let r2 = r * r;
    let four_terms =
        |[a, b, c, d]: [f64; 4]| (1.0 / a + r * (1.0 / b)) + r2 * (1.0 / c + r * (1.0 / d));
    let rest = four_terms([24.0, 120.0, 720.0, 5040.0])
        + r2 * r2 * four_terms([40_320.0, 362_880.0, 3_628_800.0, 39_916_800.0]);
    let series = four_terms([1.0, 1.0, 2.0, 6.0]) + r2 * r2 * rest;
    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52))
}

/// (`one` - exp(-r^2 / 2)) d(bearing), for a step from (x, y). Without the 1 it has a pole at r = 0.
#[inline(always)]
fn integrand([x, y]: [f64; 2], [dx, dy]: [f64; 2], one: f64) -> f64 {
    let square = x * x + y * y;
    let turn = x * dy - y * dx;
    let value = (one - gaussian(square)) * (turn / square);
    if square < SERIES_BELOW { (0.5 - square / 8.0) * turn } else { value }
}

/// A piece of an edge inside a circle.
#[derive(Clone, Copy, Debug)]
struct Piece {
    curve: CubicBez,
    centre: Point,
    radius: f64,
}

impl Piece {
    #[inline(always)]
    fn new(curve: CubicBez) -> Self {
        let centre = curve.p0.midpoint(curve.p3);
        let square = |point: Point| (point - centre).hypot2();
        let radius = square(curve.p0).max(square(curve.p1)).max(square(curve.p2)).sqrt();
        Self { curve, centre, radius }
    }

    #[inline(always)]
    fn halves(&self) -> [Self; 2] {
        let (first, second) = self.curve.subdivide();
        [Self::new(second), Self::new(first)]
    }
}

/// The pieces still to be integrated. It is kept between points so that none allocates.
#[derive(Debug, Default)]
pub struct Pending(Vec<Piece>);

/// The edge of a region, in standard deviations.
#[derive(Clone, Debug, Default)]
pub struct Boundary {
    pieces: Vec<Piece>,
    /// A circle that holds it.
    centre: Point,
    radius: f64,
    /// If it is compact: x, y, dx and dy at the nodes of a quadrature around the whole of it.
    nodes: Vec<[Lanes; 4]>,
}

impl Boundary {
    pub fn new(curves: impl Iterator<Item = CubicBez>) -> Self {
        let pieces: Vec<Piece> = curves.map(Piece::new).collect();
        let sum = pieces.iter().fold(Vec2::ZERO, |sum, piece| sum + piece.centre.to_vec2());
        let centre = (sum / pieces.len().max(1) as f64).to_point();
        let controls =
            pieces.iter().flat_map(|piece| [piece.curve.p0, piece.curve.p1, piece.curve.p2]);
        let radius = controls.map(|point| (point - centre).hypot2()).fold(0.0, f64::max).sqrt();
        let mut edge = Self { pieces, centre, radius, nodes: Vec::new() };
        if radius <= LARGEST_COMPACT {
            edge.nodes = edge.quadrature();
        }
        edge
    }

    fn quadrature(&self) -> Vec<[Lanes; 4]> {
        let mut nodes = Vec::with_capacity(8);
        let mut count = 0;
        for Piece { curve, radius, .. } in &self.pieces {
            let slope = curve.deriv();
            for (t, weight) in gauss::nodes_for(COMPACT_PATH_RADII * radius, 3) {
                let at = curve.eval(t);
                let step = slope.eval(t).to_vec2() * weight;
                if count % LANES == 0 {
                    nodes.push([at.x, at.y, 0.0, 0.0].map(|spare| [spare; LANES]));
                }
                for (lanes, value) in
                    nodes[count / LANES].iter_mut().zip([at.x, at.y, step.x, step.y])
                {
                    lanes[count % LANES] = value;
                }
                count += 1;
            }
        }
        nodes
    }

    /// The probability of the region under a distribution centred on `centre`, leaving out what
    /// lies beyond `horizon`.
    #[inline(always)]
    pub fn probability(&self, centre: Point, horizon: f64, pending: &mut Pending) -> f64 {
        let square = (self.centre - centre).hypot2();
        if self.pieces.is_empty() || square > (horizon + self.radius).powi(2) {
            return 0.0;
        }
        let is_outside = square > (self.radius + CLEAR_OF_POLE).powi(2);
        if self.nodes.is_empty() || !is_outside && self.radius > LARGEST_PIECE {
            return self.piece_by_piece(centre, horizon, pending);
        }
        let mut sum = [0.0; LANES];
        let one = f64::from(u8::from(!is_outside));
        for [x, y, dx, dy] in &self.nodes {
            for lane in 0..LANES {
                sum[lane] +=
                    integrand([x[lane] - centre.x, y[lane] - centre.y], [dx[lane], dy[lane]], one);
            }
        }
        turns(sum).max(0.0)
    }

    #[inline(always)]
    fn piece_by_piece(&self, origin: Point, horizon: f64, Pending(pending): &mut Pending) -> f64 {
        let mut circuit = Circuit::default();
        let rule = &*RULE;
        let mut pieces = self.pieces.iter();
        while let Some(piece) = pending.pop().or_else(|| pieces.next().copied()) {
            let Piece { curve, centre, radius } = piece;
            let from = curve.p0 - origin;
            let to = curve.p3 - origin;
            let square = (centre - origin).hypot2();
            if square > (horizon + radius).powi(2) {
                circuit.winding += chord_winding(from, to);
            } else if radius > LARGEST_PIECE {
                pending.extend(piece.halves());
            } else if square < (RADII_FROM_POLE * radius).max(1.0).powi(2) {
                circuit.integrate(&curve, from, 1.0, rule);
                circuit.add_near(from, to);
            } else {
                circuit.integrate(&curve, from, 0.0, rule);
                circuit.winding += chord_winding(from, to);
            }
        }
        circuit.close_run();
        (f64::from(circuit.winding) - circuit.turned / TAU + turns(circuit.lanes)).max(0.0)
    }

    /// The probability of the region is no higher than this for any centre within an ellipse about
    /// `centre`, with half-axes `axes`. It is that of a half-plane which holds the region.
    pub fn ceiling(&self, centre: Point, axes: Vec2) -> f64 {
        let controls = || {
            let curves = self.pieces.iter().map(|piece| piece.curve);
            curves.flat_map(|curve| [curve.p0, curve.p1, curve.p2]).map(|point| point - centre)
        };
        let Some(nearest) = controls().min_by(|a, b| a.hypot2().total_cmp(&b.hypot2())) else {
            return 0.0;
        };
        let clearance = |towards: Vec2| {
            let way = towards.normalize();
            let region = controls().map(|point| point.dot(way)).fold(f64::INFINITY, f64::min);
            region - Vec2::new(way.x * axes.x, way.y * axes.y).length()
        };
        let ways = [nearest, self.centre - centre].into_iter().filter(|way| way.hypot2() > 0.0);
        normal::above(ways.map(clearance).fold(f64::NEG_INFINITY, f64::max))
    }

    /// Whether `point` is in the region, if the edge is more than `clearance` away.
    pub fn is_deep_inside(&self, point: Point, clearance: f64) -> Option<bool> {
        let mut winding = 0;
        let mut pending = self.pieces.clone();
        while let Some(piece @ Piece { curve, centre, radius }) = pending.pop() {
            if (centre - point).length() > clearance + radius {
                winding += chord_winding(curve.p0 - point, curve.p3 - point);
            } else if radius > clearance / 4.0 {
                pending.extend(piece.halves());
            } else {
                return None;
            }
        }
        Some(winding != 0)
    }
}

/// The sum of some angles, in turns.
#[inline(always)]
fn turns([a, b, c, d, e, f, g, h]: Lanes) -> f64 {
    (((a + e) + (c + g)) + ((b + f) + (d + h))) * (1.0 / TAU)
}

/// The integral around an edge, as it builds up.
#[derive(Default)]
struct Circuit {
    lanes: Lanes,
    winding: i32,
    /// The bearings turned through by near pieces, whose sum in `lanes` includes them already.
    turned: f64,
    /// The ends of the latest unbroken run of near pieces.
    run: Option<[Vec2; 2]>,
}

impl Circuit {
    #[inline(always)]
    fn add_near(&mut self, from: Vec2, to: Vec2) {
        match &mut self.run {
            Some([_, end]) if *end == from => *end = to,
            _ => {
                self.close_run();
                self.run = Some([from, to]);
            }
        }
    }

    #[inline(always)]
    fn close_run(&mut self) {
        // Adding zero clears the sign of -0, to agree with `chord_winding`.
        let bearing = |at: Vec2| (at.y + 0.0).atan2(at.x);
        if let Some([from, to]) = self.run.take()
            && from != to
        {
            self.turned += bearing(to) - bearing(from);
        }
    }

    #[inline(always)]
    fn integrate(
        &mut self,
        piece: &CubicBez,
        start: Vec2,
        one: f64,
        [nodes, weights]: &[Lanes; 2],
    ) {
        let linear = 3.0 * (piece.p1 - piece.p0);
        let square = 3.0 * (piece.p2 - piece.p1) - linear;
        let cubic = (piece.p3 - piece.p0) - linear - square;
        for lane in 0..LANES {
            let t = nodes[lane];
            let at = start + t * linear + t * t * (square + t * cubic);
            let step = weights[lane] * (linear + t * (2.0 * square + t * (3.0 * cubic)));
            self.lanes[lane] += integrand([at.x, at.y], [step.x, step.y], one);
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Affine;
    use standoff_core::numerics::{linspace, normal};

    use super::*;
    use crate::geometry::Outline;

    #[test]
    fn the_fast_gaussian_is_the_exponential() {
        for square in linspace(0.0, 400.0, 5001) {
            assert!((gaussian(square) / (-square / 2.0).exp() - 1.0).abs() < 1e-13, "{square}");
        }
    }

    #[test]
    fn a_rectangle_of_any_size_has_the_product_of_two_intervals() {
        let turn = Affine::rotate(0.4);
        for (length, width) in
            [(1e-4, 1e-4), (0.5, 0.01), (2.0, 1.0), (6.0, 0.02), (7.0, 3.0), (1e5, 30.0)]
        {
            let corners = [(0.0, 0.0), (length, 0.0), (length, width), (0.0, width)];
            let outline = Outline::polygon(&corners.map(|corner| turn * Point::from(corner)));
            let edge = Boundary::new(outline.pieces().iter().copied());
            for (x, y) in
                linspace(-6.0, 6.0, 25).flat_map(|x| linspace(-6.0, 6.0, 25).map(move |y| (x, y)))
            {
                let exact = normal::between(-x, length - x) * normal::between(-y, width - y);
                let ours = edge.probability(turn * Point::new(x, y), 12.0, &mut Pending::default());
                assert!(
                    (ours / exact - 1.0).abs() < 5e-4,
                    "{length} by {width} at {x}, {y}: {ours} for {exact}"
                );
            }
        }
    }
}
