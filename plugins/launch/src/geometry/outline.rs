//! The edge of a region.

use std::f64::consts::{PI, TAU};

use kurbo::{Affine, CubicBez, ParamCurveArea, Point, Rect, Vec2};

use super::around;

/// Closed loops of cubic pieces, with the region on their left. Where one piece ends another starts
/// at the very same bits, which counting the crossings of a ray relies on.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pieces: Vec<CubicBez>,
    curved: bool,
}

impl Outline {
    /// The region that `pieces` enclose, anticlockwise.
    pub fn curved(pieces: Vec<CubicBez>) -> Self {
        Self { pieces, curved: true }
    }

    /// The polygon with these vertices, in either order.
    pub fn polygon(vertices: &[Point]) -> Self {
        let edges = vertices.iter().zip(vertices.iter().cycle().skip(1));
        let edges = edges.filter(|(from, to)| from != to);
        let mut pieces: Vec<_> = edges
            .map(|(&from, &to)| {
                CubicBez::new(from, from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0), to)
            })
            .collect();
        if pieces.iter().map(ParamCurveArea::signed_area).sum::<f64>() < 0.0 {
            pieces = pieces.iter().rev().map(reversed).collect();
        }
        Self { pieces, curved: false }
    }

    /// The disc about the origin, to within `tolerance`.
    pub fn disc(radius: f64, tolerance: f64) -> Self {
        if radius <= 0.0 {
            return Self::default();
        }
        let right = Point::new(radius, 0.0);
        let left = Point::new(-radius, 0.0);
        let halves = arc(right, left, PI, tolerance).chain(arc(left, right, PI, tolerance));
        Self::curved(halves.collect())
    }

    /// The region between `upper`, which runs from right to left above the x axis, and its mirror.
    pub fn mirrored(mut upper: Vec<CubicBez>) -> Self {
        let lower = upper.iter().rev().map(|piece| reversed(&(Affine::FLIP_Y * *piece)));
        upper.extend(lower.collect::<Vec<_>>());
        Self::curved(upper)
    }

    /// Its pieces.
    pub fn pieces(&self) -> &[CubicBez] {
        &self.pieces
    }

    /// Whether any piece may be other than straight.
    pub fn is_curved(&self) -> bool {
        self.curved
    }

    /// The same region after `change`, which must not mirror it.
    pub fn transformed(mut self, change: Affine) -> Self {
        self.pieces.iter_mut().for_each(|piece| *piece = change * *piece);
        self
    }

    /// The area enclosed.
    pub fn area(&self) -> f64 {
        self.pieces.iter().map(ParamCurveArea::signed_area).sum()
    }

    /// A rectangle that holds it, not always the smallest.
    pub fn bounds(&self) -> Rect {
        let hull = |piece: &CubicBez| {
            Rect::from_points(piece.p0, piece.p3).union_pt(piece.p1).union_pt(piece.p2)
        };
        around(self.pieces.iter().map(hull)).unwrap_or(Rect::ZERO)
    }
}

fn reversed(piece: &CubicBez) -> CubicBez {
    CubicBez::new(piece.p3, piece.p2, piece.p1, piece.p0)
}

/// The arc about the origin that turns anticlockwise by `turn` from `from` and ends at `to`.
pub fn arc(from: Point, to: Point, turn: f64, tolerance: f64) -> impl Iterator<Item = CubicBez> {
    // A cubic strays from a unit arc of angle a by a^6 / 55296.
    let allowed = (55_296.0 * tolerance / from.to_vec2().length()).cbrt().sqrt();
    let count = (turn / allowed.clamp(TAU / 64.0, TAU / 8.0) - 1e-9).ceil().max(1.0);
    let step = Affine::rotate(turn / count);
    let handle = 4.0 / 3.0 * (turn / count / 4.0).tan();
    let ahead = move |at: Point| Vec2::new(-at.y, at.x) * handle;
    (1..=count as usize).scan(from, move |start, index| {
        let end = if index == count as usize { to } else { step * *start };
        let piece = CubicBez::new(*start, *start + ahead(*start), end - ahead(end), end);
        *start = end;
        Some(piece)
    })
}

/// Whether two edges of the polygon with these vertices cross.
pub fn crosses_itself(vertices: &[Point]) -> bool {
    let edge = |index: usize| (vertices[index], vertices[(index + 1) % vertices.len()]);
    let parts = |(from, to): (Point, Point), (a, b): (Point, Point)| {
        let along = to - from;
        // Rounding must not turn a last vertex that repeats the first into a crossing.
        along.cross(a - from) * along.cross(b - from) < -1e-12 * along.hypot2() * (b - a).hypot2()
    };
    (0..vertices.len()).any(|later| {
        (0..later)
            .any(|earlier| parts(edge(earlier), edge(later)) && parts(edge(later), edge(earlier)))
    })
}

/// What the chord from `from` to `to` adds to a loop's winding number about the origin. It counts
/// where `atan2` jumps, on the negative x axis.
#[inline(always)]
pub fn chord_winding(from: Vec2, to: Vec2) -> i32 {
    match (from.y >= 0.0, to.y >= 0.0) {
        (true, false) if from.cross(to) > 0.0 => 1,
        (false, true) if from.cross(to) < 0.0 => -1,
        _ => 0,
    }
}
