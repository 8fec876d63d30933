//! The chance that a failure at one instant harms a person at one point.
//!
//! Measured in standard deviations from the person, the normal probability of a region is a line
//! integral around its edge,
//!
//! ```text
//! P = 1/(2 pi) * integral of (1 - exp(-r^2 / 2)) d(bearing)
//! ```
//!
//! The 1 integrates to the winding number, exactly, which leaves only the edge within a few
//! standard deviations to be summed. So the cost hardly depends on the zone's size against the
//! spread, any shape will do, and a small probability is never the difference of two large ones.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};

use super::lanes::{LANES, Lanes, bell};
use crate::gauss;
use crate::geometry::{Outline, chord_winding, in_units};

/// The largest radius, in standard deviations, of a piece that one rule integrates.
const LARGEST_PIECE: f64 = 1.4;

/// The nodes and the weights of that rule.
static RULE: LazyLock<[Lanes; 2]> = LazyLock::new(|| {
    let rule = gauss::rule(LANES);
    [std::array::from_fn(|lane| rule[lane].0), std::array::from_fn(|lane| rule[lane].1)]
});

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
}

/// The impact of a failure at one instant, and what it does.
#[derive(Clone, Debug)]
pub struct Footprint {
    mean: Point,
    sigma: Vec2,
    /// The zone's edge about the mean impact, in standard deviations.
    edge: Vec<Piece>,
    /// The expected number of fragments that hit a person at the mean impact.
    peak_hits: f64,
}

/// Room to work in, kept between points so that none allocates.
#[derive(Debug, Default)]
pub struct Pending(Vec<Piece>);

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

    /// Adds the integral of (`one` - exp(-r^2 / 2)) d(bearing) along a piece.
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
            let x = start.x + t * (linear.x + t * (square.x + t * cubic.x));
            let y = start.y + t * (linear.y + t * (square.y + t * cubic.y));
            let dx = linear.x + t * (2.0 * square.x + t * (3.0 * cubic.x));
            let dy = linear.y + t * (2.0 * square.y + t * (3.0 * cubic.y));
            let r2 = x * x + y * y;
            let ratio = (one - bell::<12>(r2)) / r2;
            let ratio = if r2 < 1e-5 { 0.5 - r2 / 8.0 } else { ratio };
            self.lanes[lane] += weights[lane] * ratio * (x * dy - y * dx);
        }
    }
}

impl Footprint {
    /// An impact with `zone` about it, whose fragments have `fragment_area` between them.
    pub fn new(mean: Point, sigma: Vec2, zone: &Outline, fragment_area: f64) -> Self {
        let scale = Affine::scale_non_uniform(1.0 / sigma.x, 1.0 / sigma.y);
        let edge = zone.pieces().iter().map(|piece| Piece::new(scale * *piece)).collect();
        Self { mean, sigma, edge, peak_hits: fragment_area / (TAU * sigma.x * sigma.y) }
    }

    /// Its standard deviations.
    pub fn sigma(&self) -> Vec2 {
        self.sigma
    }

    /// The chance of harm at `point`, leaving out what lies beyond `horizon` standard deviations.
    #[inline(always)]
    pub fn chance(&self, point: Point, horizon: f64, pending: &mut Pending) -> f64 {
        let person = in_units(point - self.mean, self.sigma).to_point();
        let hits = match self.peak_hits > 0.0 {
            true => self.peak_hits * bell::<12>(person.to_vec2().hypot2()),
            false => 0.0,
        };
        (self.chance_in_zone(person, horizon, pending) + hits).min(1.0)
    }

    #[inline(always)]
    fn chance_in_zone(&self, person: Point, horizon: f64, Pending(pending): &mut Pending) -> f64 {
        let (mut circuit, rule) = (Circuit::default(), &*RULE);
        let mut edge = self.edge.iter();
        while let Some(piece) = pending.pop().or_else(|| edge.next().copied()) {
            let Piece { curve, centre, radius } = piece;
            let (from, to, square) =
                (curve.p0 - person, curve.p3 - person, (centre - person).hypot2());
            if square > (horizon + radius).powi(2) {
                circuit.winding += chord_winding(from, to);
            } else if radius > LARGEST_PIECE {
                let (first, second) = curve.subdivide();
                pending.extend([Piece::new(second), Piece::new(first)]);
            } else {
                // Without the 1 the integrand has a pole at the person, so near pieces keep it.
                let near = square < (2.5 * radius).max(1.0).powi(2);
                circuit.integrate(&curve, from, f64::from(u8::from(near)), rule);
                match near {
                    true => circuit.add_near(from, to),
                    false => circuit.winding += chord_winding(from, to),
                }
            }
        }
        circuit.close_run();
        let turns = f64::from(circuit.winding) - circuit.turned / TAU;
        (turns + circuit.lanes.iter().sum::<f64>() / TAU).max(0.0)
    }

    /// Whether `point` is in the zone of the mean impact, if its edge is more than `clearance`
    /// standard deviations away.
    pub fn is_deep_inside(&self, point: Point, clearance: f64) -> Option<bool> {
        let person = in_units(point - self.mean, self.sigma).to_point();
        let (mut winding, mut pending) = (0, self.edge.clone());
        while let Some(Piece { curve, centre, radius }) = pending.pop() {
            if (centre - person).length() > clearance + radius {
                winding += chord_winding(curve.p0 - person, curve.p3 - person);
            } else if radius > clearance / 4.0 {
                let (first, second) = curve.subdivide();
                pending.extend([Piece::new(first), Piece::new(second)]);
            } else {
                return None;
            }
        }
        Some(winding != 0)
    }
}
