//! The union of a region and a disc: a toxic zone and the blast about the same impact.

use std::f64::consts::TAU;

use kurbo::{CubicBez, Line, ParamCurve, ParamCurveNearest, Point};
use standoff_core::numerics::bisect;

use super::{Outline, arc, chord_winding};

/// A place where the region's edge meets the circle.
struct Crossing {
    at: Point,
    entering: bool,
}

/// The parts of an edge that lie outside a circle about the origin.
struct Clipper {
    radius: f64,
    kept: Vec<CubicBez>,
    crossings: Vec<Crossing>,
}

impl Clipper {
    fn is_inside(&self, point: Point) -> bool {
        point.to_vec2().hypot2() < self.radius * self.radius
    }

    /// Adds the parameters within `span` at which `whole` meets the circle.
    fn find(&self, whole: &CubicBez, part: CubicBez, span: [f64; 2], found: &mut Vec<f64>) {
        if [part.p0, part.p1, part.p2, part.p3].iter().all(|point| self.is_inside(*point)) {
            return;
        }
        let chord = Line::new(part.p0, part.p3);
        let distance = |point: Point| chord.nearest(point, 0.0).distance_sq.sqrt();
        if distance(Point::ORIGIN) - distance(part.p1).max(distance(part.p2)) > self.radius {
            return;
        }
        if chord.length() > self.radius / 64.0 && span[1] - span[0] > 1e-9 {
            let middle = span[0].midpoint(span[1]);
            let (first, second) = part.subdivide();
            self.find(whole, first, [span[0], middle], found);
            self.find(whole, second, [middle, span[1]], found);
        } else if self.is_inside(part.p0) != self.is_inside(part.p3) {
            let as_start = |t: f64| self.is_inside(whole.eval(t)) == self.is_inside(part.p0);
            found.push(bisect(span[0], span[1], as_start));
        }
    }

    fn clip(&mut self, piece: &CubicBez) {
        let mut cuts = Vec::new();
        self.find(piece, *piece, [0.0, 1.0], &mut cuts);
        let mut inside = self.is_inside(piece.p0);
        let mut start = 0.0;
        for cut in cuts {
            if !inside {
                self.kept.push(piece.subsegment(start..cut));
            }
            (inside, start) = (!inside, cut);
            self.crossings.push(Crossing { at: piece.eval(cut), entering: inside });
        }
        if !inside {
            self.kept.push(if start == 0.0 { *piece } else { piece.subsegment(start..1.0) });
        }
    }
}

impl Outline {
    /// This region together with the disc of `radius` about the origin.
    pub fn with_disc(self, radius: f64, tolerance: f64) -> Self {
        if radius <= 0.0 {
            return self;
        }
        let mut clipper = Clipper { radius, kept: Vec::new(), crossings: Vec::new() };
        self.pieces().iter().for_each(|piece| clipper.clip(piece));
        let Clipper { mut kept, mut crossings, .. } = clipper;
        if crossings.is_empty() {
            if !kept.is_empty() && self.holds_origin() {
                return self;
            }
            kept.extend(Self::disc(radius, tolerance).pieces());
            return Self::curved(kept);
        }
        // Where the edge enters the disc, the union's edge follows the circle to the next crossing.
        let bearing = |crossing: &Crossing| crossing.at.to_vec2().atan2();
        crossings.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
        for (from, to) in crossings.iter().zip(crossings.iter().cycle().skip(1)) {
            if from.entering {
                let turn = (bearing(to) - bearing(from)).rem_euclid(TAU);
                kept.extend(arc(from.at, to.at, turn, tolerance));
            }
        }
        Self::curved(kept)
    }

    fn holds_origin(&self) -> bool {
        self.pieces().iter().map(|piece| winding(*piece, 40)).sum::<i32>() != 0
    }
}

/// A piece winds as its chord does once the origin is clear of its control points.
fn winding(piece: CubicBez, halvings: u32) -> i32 {
    let towards = piece.p0.to_vec2();
    let clear = [piece.p1, piece.p2, piece.p3].iter().all(|p| p.to_vec2().dot(towards) > 0.0);
    if clear || halvings == 0 {
        return chord_winding(towards, piece.p3.to_vec2());
    }
    let (first, second) = piece.subdivide();
    winding(first, halvings - 1) + winding(second, halvings - 1)
}
