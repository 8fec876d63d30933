//! How far a region reaches in each direction, and what it covers as it turns.

use std::f64::consts::{PI, TAU};

use kurbo::{Affine, CubicBez, ParamCurve, Point, Vec2};
use standoff_core::numerics::linspace;

use super::{Outline, arc, trace};

/// Chords for each curved piece: they stray from a circle by 3 parts in 10,000 at most.
const CHORDS: usize = 16;

/// The error allowed in a swept edge, as a share of its reach.
const SWEEP_TOLERANCE: f64 = 5e-4;

/// A straight part of an edge, with the bearings that it spans as seen from the origin.
struct Chord {
    from: Vec2,
    to: Vec2,
    bearing: f64,
    turn: f64,
}

/// An angle within a turn or two of zero, brought to between -pi and pi.
fn centred(angle: f64) -> f64 {
    angle - TAU * f64::from((angle / TAU + 8.5) as i32 - 8)
}

impl Chord {
    /// Its farthest point within `half` of `bearing`, either side.
    fn reach(&self, bearing: f64, half: f64) -> f64 {
        let start = centred(self.bearing - bearing);
        let seen_from = |start: f64| {
            let end = start + self.turn;
            if start.min(end) > half || start.max(end) < -half {
                return 0.0;
            }
            let range = |end: Vec2, offset: f64| {
                if offset.abs() <= half {
                    end.length()
                } else {
                    self.range_at(bearing + half.copysign(offset))
                }
            };
            range(self.from, start).max(range(self.to, end))
        };
        seen_from(start).max(seen_from(start - TAU.copysign(start)))
    }

    fn range_at(&self, bearing: f64) -> f64 {
        let range = self.from.cross(self.to) / Vec2::from_angle(bearing).cross(self.to - self.from);
        range.abs().min(self.from.length().max(self.to.length()))
    }
}

impl Outline {
    fn points(&self) -> impl Iterator<Item = [Vec2; 2]> + '_ {
        let count = if self.is_curved() { CHORDS } else { 1 };
        self.pieces().iter().flat_map(move |piece| {
            let at = move |index: usize| piece.eval(index as f64 / count as f64).to_vec2();
            (0..count).map(move |index| [at(index), at(index + 1)])
        })
    }

    /// The distance of its farthest point from the origin.
    pub fn reach(&self) -> f64 {
        self.points().map(|[from, _]| from.hypot2()).fold(0.0, f64::max).sqrt()
    }

    /// Its edge as a line to draw.
    pub fn polyline(&self) -> Vec<Point> {
        let starts = self.points().map(|[from, _]| from.to_point());
        starts.chain(self.pieces().last().map(|piece| piece.p3)).collect()
    }

    /// A function of a bearing: the farthest that the region reaches within `half` of it.
    pub fn reach_within(&self, half: f64) -> impl Fn(f64) -> f64 + use<> {
        let chord = |[from, to]: [Vec2; 2]| {
            let turn = from.cross(to).atan2(from.dot(to));
            Chord { from, to, bearing: from.atan2(), turn }
        };
        // A point at the origin has no bearing.
        let off_origin = |ends: &[Vec2; 2]| ends.iter().all(|end| end.length() > 1e-9);
        let chords: Vec<Chord> = self.points().filter(off_origin).map(chord).collect();
        move |bearing| chords.iter().map(|chord| chord.reach(bearing, half)).fold(0.0, f64::max)
    }

    /// [`Self::swept`], exactly and quickly, for a mirrored region whose reach only falls from its
    /// tip on the x axis. `side` runs from that tip, above the axis, to the origin or to the y axis;
    /// behind the y axis the region is a half disc. `width` is less than a half turn.
    pub fn fanned(side: Vec<CubicBez>, width: f64, tolerance: f64) -> Self {
        let (Some(first), Some(last)) = (side.first(), side.last()) else { return Self::default() };
        let turn = Affine::rotate(width / 2.0);
        let tip = first.p0;
        let end = turn * last.p3;
        let mut upper: Vec<CubicBez> = arc(tip, turn * tip, width / 2.0, tolerance).collect();
        upper.extend(side.iter().map(|piece| turn * *piece));
        if end != Point::ORIGIN {
            let tail = Point::new(-end.to_vec2().length(), 0.0);
            upper.extend(arc(end, tail, (PI - width) / 2.0, tolerance));
        }
        Self::mirrored(upper)
    }

    /// All that lies between the origin and the region while it turns by `width`, half each way.
    pub fn swept(&self, width: f64) -> Self {
        let reach = self.reach();
        if width >= TAU || reach == 0.0 {
            return Self::disc(reach, reach * 1e-6);
        }
        let half = width / 2.0;
        let reach_at = self.reach_within(half);
        let edge = |bearing: f64| {
            let bearing = if bearing == PI { -PI } else { bearing };
            // Err outwards, and keep clear of the origin so that every piece has a length.
            let range = reach_at(bearing) + reach * SWEEP_TOLERANCE;
            (Vec2::from_angle(bearing) * range).to_point()
        };
        let mut stations: Vec<f64> = linspace(-PI, PI, 13).chain([-half, half]).collect();
        stations.sort_by(f64::total_cmp);
        stations.dedup_by(|a, b| (*a - *b).abs() < 1e-12);
        Self::curved(trace(edge, &stations, reach * SWEEP_TOLERANCE))
    }
}
