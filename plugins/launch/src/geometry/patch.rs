//! The parts into which the ground of a place is cut for integration.

use kurbo::{Line, ParamCurveNearest, Point, Rect, Vec2};

use super::in_units;

/// A part of a place, as a mapping of the unit square.
#[derive(Clone, Copy, Debug)]
pub enum Patch {
    /// A convex quadrilateral, by its corners in order.
    Quadrilateral([Point; 4]),
    /// A quarter of a disc, anticlockwise from the direction of `radius`.
    Quadrant { centre: Point, radius: Vec2 },
}

impl Patch {
    /// The point at `(u, v)`, and the area for each unit of the square there.
    pub fn at(&self, u: f64, v: f64) -> (Point, f64) {
        match *self {
            Self::Quadrilateral([a, b, c, d]) => {
                let near = a.lerp(b, u);
                let far = d.lerp(c, u);
                (near.lerp(far, v), (b - a).lerp(c - d, v).cross(far - near).abs())
            }
            Self::Quadrant { centre, radius } => {
                let quarter = std::f64::consts::FRAC_PI_2;
                let (sin, cos) = (quarter * v).sin_cos();
                let spoke = radius * cos + radius.turn_90() * sin;
                (centre + spoke * u, quarter * u * radius.hypot2())
            }
        }
    }

    /// Its area.
    pub fn area(&self) -> f64 {
        self.at(0.5, 0.5).1
    }

    /// A rectangle that holds it.
    pub fn bounds(&self) -> Rect {
        self.bounds_of(Rect::new(0.0, 0.0, 1.0, 1.0))
    }

    /// A rectangle that holds a `part` of its unit square. The corners are enough, since a quadrant
    /// starts and ends on an axis.
    pub fn bounds_of(&self, part: Rect) -> Rect {
        let corner = |u: f64, v: f64| self.at(u, v).0;
        Rect::from_points(corner(part.x0, part.y0), corner(part.x1, part.y1))
            .union(Rect::from_points(corner(part.x0, part.y1), corner(part.x1, part.y0)))
    }

    /// The least and the greatest distance from the origin of its own points, or of its whole disc.
    pub fn distances(&self) -> [f64; 2] {
        match *self {
            Self::Quadrant { centre, radius } => {
                let middle = centre.to_vec2().length();
                [(middle - radius.length()).max(0.0), middle + radius.length()]
            }
            Self::Quadrilateral(corners) => {
                let edges =
                    [0, 1, 2, 3].map(|index| Line::new(corners[index], corners[(index + 1) % 4]));
                let sides = edges.map(|edge| edge.p0.to_vec2().cross(edge.p1.to_vec2()));
                let holds_origin = self.area() > 0.0
                    && (sides.iter().all(|side| *side >= 0.0)
                        || sides.iter().all(|side| *side <= 0.0));
                let to_edge = edges
                    .iter()
                    .map(|edge| edge.nearest(Point::ORIGIN, 0.0).distance_sq)
                    .fold(f64::MAX, f64::min);
                let farthest =
                    corners.iter().map(|corner| corner.to_vec2().length()).fold(0.0, f64::max);
                [if holds_origin { 0.0 } else { to_edge.sqrt() }, farthest]
            }
        }
    }

    /// The four quarters of a disc.
    pub fn disc(centre: Point, radius: f64) -> [Self; 4] {
        let spokes = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)];
        spokes.map(|spoke| Self::Quadrant { centre, radius: Vec2::from(spoke) * radius })
    }

    /// The longer side of a `part` of its unit square along u, and along v, counted in `unit`.
    pub fn sides_in(&self, part: Rect, unit: Vec2) -> Vec2 {
        let Rect { x0, y0, x1, y1 } = part;
        let [a, b, c, d] = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|(u, v)| self.at(u, v).0);
        let length = |side: Vec2| in_units(side, unit).length();
        Vec2::new(length(b - a).max(length(c - d)), length(d - a).max(length(c - b)))
    }

    /// The two halves of `part`, cut across the longer of its `sides`.
    pub fn halves(part: Rect, sides: Vec2) -> [Rect; 2] {
        let centre = part.center();
        if sides.x >= sides.y {
            [Rect { x1: centre.x, ..part }, Rect { x0: centre.x, ..part }]
        } else {
            [Rect { y1: centre.y, ..part }, Rect { y0: centre.y, ..part }]
        }
    }
}
