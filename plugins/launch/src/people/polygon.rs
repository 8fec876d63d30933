//! Cuts a polygon with holes into trapezia.

use kurbo::{Point, Vec2};
use standoff_core::Problem;
use standoff_core::geo::{Position, SiteFrame};

use super::Ground;
use crate::geometry::Patch;
use crate::site::project;

/// The most pieces of one place.
const MOST_PATCHES: usize = 500_000;

/// An edge, from left to right.
#[derive(Clone, Copy)]
struct Edge(Point, Point);

impl Edge {
    fn at(self, x: f64) -> Point {
        Point::new(x, self.0.lerp(self.1, (x - self.0.x) / (self.1.x - self.0.x)).y)
    }
}

/// The centre and the ground of a place that is made of `polygons`, each a list of rings.
pub fn ground(
    frame: SiteFrame,
    polygons: &[Vec<Vec<Position>>],
) -> Result<(Point, Ground), Problem> {
    let ring = |ring: &Vec<Position>| ring.iter().map(|at| project(frame, *at)).collect();
    let mut patches = Vec::new();
    for rings in polygons {
        cut(&rings.iter().map(ring).collect::<Vec<_>>(), &mut patches)?;
    }
    let area: f64 = patches.iter().map(|patch| patch.area()).sum();
    if area < 1e-6 {
        return Err(Problem::new("its polygon has no area").help("give it as a point"));
    }
    let moment = patches
        .iter()
        .fold(Vec2::ZERO, |sum, patch| sum + patch.bounds().center().to_vec2() * patch.area());
    Ok(((moment / area).to_point(), Ground::Patches(patches.into())))
}

/// Adds the pieces of all that lies inside an odd number of `rings`.
fn cut(rings: &[Vec<Point>], patches: &mut Vec<Patch>) -> Result<(), Problem> {
    let pairs = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let edge = |(a, b): (&Point, &Point)| if a.x < b.x { Edge(*a, *b) } else { Edge(*b, *a) };
    let mut edges: Vec<Edge> = pairs.filter(|(a, b)| a.x != b.x).map(edge).collect();
    edges.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    let mut cuts: Vec<f64> = edges.iter().flat_map(|edge| [edge.0.x, edge.1.x]).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let mut waiting = edges.into_iter().peekable();
    let mut spanning = Vec::<Edge>::new();
    for pair in cuts.windows(2) {
        let left = pair[0];
        let right = pair[1];
        spanning.retain(|edge| edge.1.x > left);
        spanning.extend(std::iter::from_fn(|| waiting.next_if(|edge| edge.0.x <= left)));
        let height = |edge: &Edge| edge.at(left).y + edge.at(right).y;
        spanning.sort_by(|a, b| height(a).total_cmp(&height(b)));
        let pieces = spanning.chunks_exact(2).map(|sides| {
            Patch::Quadrilateral([
                sides[0].at(left),
                sides[0].at(right),
                sides[1].at(right),
                sides[1].at(left),
            ])
        });
        patches.extend(pieces.filter(|patch| patch.area() > 1e-9));
        if patches.len() > MOST_PATCHES {
            let problem =
                Problem::new(format!("its polygon cuts into more than {MOST_PATCHES} pieces"));
            return Err(problem.help("simplify its outline"));
        }
    }
    Ok(())
}
