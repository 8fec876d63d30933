//! Encloses some outlines in a few convex areas of four to seven corners, on round coordinates.
//!
//! A reader may join two corners by a great circle or by a straight line on a chart. An area is
//! widened until it holds its outlines either way.

use geo::{ConvexHull, MultiPoint};
use kurbo::{Line, Point, Rect, Shape, Vec2};
use standoff_core::geo::Position;
use standoff_core::units::{Angle, DEGREE};

use crate::earth::{Projection, east_north_up};
use crate::geometry::around as bounds_around;
use crate::site::{position, project};

/// Outlines that come within this many metres of each other share an area.
const JOINED_WITHIN: f64 = 5e3;

/// No area is longer, in metres. A long one would close far more than it must.
const LONGEST: f64 = 250e3;

const FEWEST_CORNERS: usize = 4;
const MOST_CORNERS: usize = 7;

/// A corner that is not too many is dropped only if that adds less than this share to the area.
const CHEAP_GROWTH: f64 = 0.02;

/// The first margin, in metres, which covers the rounding; and how often it may be doubled.
const FIRST_MARGIN: f64 = 50.0;
const MOST_DOUBLINGS: i32 = 11;

/// The points into which each side is cut, to test it and to draw it.
const POINTS_A_SIDE: u32 = 8;

/// A place in whole parts of a degree.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub north: i64,
    pub east: i64,
}

pub struct Enclosure {
    pub corners: Vec<Corner>,
    /// Its edge in the site's frame, closed.
    pub outline: Vec<Point>,
}

/// Areas that hold `outlines`, from the pad outwards, with corners in `parts` of a degree.
pub fn around(
    outlines: &[Vec<Point>],
    parts: i64,
    projection: &Projection,
) -> Option<Vec<Enclosure>> {
    let mut pieces: Vec<Vec<Point>> =
        groups(outlines).iter().flat_map(|group| slabs(group)).collect();
    pieces.sort_by(|a, b| {
        bounds(a).center().to_vec2().hypot2().total_cmp(&bounds(b).center().to_vec2().hypot2())
    });
    pieces.iter().map(|points| enclose(&hull(points.iter().copied()), parts, projection)).collect()
}

fn bounds(points: &[Point]) -> Rect {
    bounds_around(points.iter().map(|at| Rect::from_points(*at, *at))).unwrap_or_default()
}

/// The sides of the outlines, gathered into groups that lie apart.
fn groups(outlines: &[Vec<Point>]) -> Vec<Vec<Line>> {
    let mut groups: Vec<(Rect, Vec<Line>)> = Vec::new();
    for outline in outlines.iter().filter(|outline| outline.len() > 1) {
        let mut ground = bounds(outline);
        let mut sides: Vec<Line> =
            outline.windows(2).map(|pair| Line::new(pair[0], pair[1])).collect();
        while let Some(near) = groups
            .iter()
            .position(|(other, _)| other.inflate(JOINED_WITHIN, JOINED_WITHIN).overlaps(ground))
        {
            let (other, more) = groups.remove(near);
            ground = ground.union(other);
            sides.extend(more);
        }
        groups.push((ground, sides));
    }
    groups.into_iter().map(|(_, sides)| sides).collect()
}

/// The ends of `sides`, cut across the group's longer axis into slabs of at most [`LONGEST`].
fn slabs(sides: &[Line]) -> Vec<Vec<Point>> {
    let ground = bounds_around(sides.iter().map(Line::bounding_box)).unwrap_or_default();
    let axis =
        if ground.width() >= ground.height() { Vec2::new(1.0, 0.0) } else { Vec2::new(0.0, 1.0) };
    let length = ground.width().max(ground.height());
    let count = (length / LONGEST).ceil().max(1.0);
    let along = |at: Point| (at - ground.origin()).dot(axis) / length.max(1.0) * count;
    let slab = |index: u32| {
        let low = f64::from(index);
        let clipped = |side: &Line| {
            let [first, last] = [side.p0, side.p1].map(along);
            let ends = [first, last].map(|end| end.clamp(low, low + 1.0));
            let at = |end: f64| {
                side.p0
                    .lerp(side.p1, if first == last { 0.0 } else { (end - first) / (last - first) })
            };
            let points = if ends == [first, last] { [side.p0, side.p1] } else { ends.map(at) };
            (first.min(last) <= low + 1.0 && first.max(last) >= low).then_some(points)
        };
        sides.iter().filter_map(clipped).flatten().collect::<Vec<Point>>()
    };
    (0..count as u32).map(slab).filter(|points| !points.is_empty()).collect()
}

/// The corners of the convex hull of `points`, turning from x towards y.
fn hull(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let hull = points.map(|at| (at.x, at.y)).collect::<MultiPoint>().convex_hull();
    hull.exterior().coords().skip(1).map(|at| Point::new(at.x, at.y)).collect()
}

/// Each corner of a polygon with the next.
fn sides<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

fn enclose(inner: &[Point], parts: i64, projection: &Projection) -> Option<Enclosure> {
    let fractions = || (0..POINTS_A_SIDE).map(|step| f64::from(step) / f64::from(POINTS_A_SIDE));
    let edge =
        sides(inner).flat_map(|(from, to)| fractions().map(move |along| from.lerp(to, along)));
    let held: Vec<Position> = edge.map(|at| projection.position(at)).collect();
    (0..MOST_DOUBLINGS).find_map(|doublings| {
        let margin = FIRST_MARGIN * 2_f64.powi(doublings);
        let square = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
            .map(|way| Vec2::from(way) * margin);
        let outer =
            with_few_corners(hull(inner.iter().flat_map(|at| square.map(|step| *at + step))));
        let round = |angle: Angle| (angle.to(DEGREE) * parts as f64).round() as i64;
        let places = outer.iter().map(|at| projection.position(*at));
        let corners: Vec<Corner> = places
            .map(|at| Corner { north: round(at.latitude()), east: round(at.longitude()) })
            .collect();
        let place = |corner: &Corner| {
            position(corner.north as f64 / parts as f64, corner.east as f64 / parts as f64)
        };
        let places: Vec<Position> = corners.iter().map(place).collect();
        let holds =
            sides(&places).all(|(from, to)| held.iter().all(|at| is_to_the_right(*at, from, to)));
        holds.then(|| {
            let flat: Vec<Point> = places.iter().map(|at| project(projection.frame, *at)).collect();
            let edge = sides(&flat)
                .flat_map(|(from, to)| fractions().map(move |along| from.lerp(to, along)));
            Enclosure { corners, outline: edge.chain([flat[0]]).collect() }
        })
    })
}

/// Whether `at` is to the right of the way `from` one place `to` another, both along a great circle
/// and along a straight line of latitude and longitude.
fn is_to_the_right(at: Position, from: Position, to: Position) -> bool {
    let up = |place: Position| east_north_up(place).z_axis;
    let on_chart = |place: Position| {
        let east =
            (place.longitude() - from.longitude() + 180.0 * DEGREE).wrapped() - 180.0 * DEGREE;
        Vec2::new(east.si(), (place.latitude() - from.latitude()).si())
    };
    up(from).cross(up(to)).dot(up(at)) < 0.0 && on_chart(to).cross(on_chart(at)) < 0.0
}

/// A convex polygon about `corners`, made by dropping one side at a time and extending its neighbours.
fn with_few_corners(mut corners: Vec<Point>) -> Vec<Point> {
    let area = sides(&corners)
        .map(|(from, to)| (from - corners[0]).cross(to - corners[0]) / 2.0)
        .sum::<f64>();
    while corners.len() > FEWEST_CORNERS {
        let count = corners.len();
        let without_side = |index: usize| {
            let [before, from, to, after] =
                [count - 1, 0, 1, 2].map(|step| corners[(index + step) % count]);
            let turn = (from - before).cross(after - to);
            let meeting = from + (from - before) * ((to - from).cross(after - to) / turn);
            (turn > 0.0).then(|| ((meeting - from).cross(to - from) / 2.0, index, meeting))
        };
        let cheapest = (0..count).filter_map(without_side).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, index, meeting)) =
            cheapest.filter(|(growth, ..)| count > MOST_CORNERS || *growth < CHEAP_GROWTH * area)
        else {
            break;
        };
        corners[index] = meeting;
        corners.remove((index + 1) % count);
    }
    corners
}
