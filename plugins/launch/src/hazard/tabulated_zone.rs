//! A polygon that depends on the mass of propellant, tabulated so that it is seldom computed.

use kurbo::Point;
use standoff_core::Result;
use standoff_core::units::{KG, Mass};

/// The table starts as this many intervals...
const INTERVALS: u32 = 4;

/// ...and halves each this often at most. What still does not fit is computed when asked for.
const MOST_HALVINGS: u32 = 5;

/// The vertices at one size: the cube root of the mass, in which most zones are linear.
#[derive(Clone)]
struct Member {
    size: f64,
    vertices: Vec<Point>,
}

impl Member {
    fn towards(&self, other: &Self, size: f64) -> Vec<Point> {
        let along = if other.size > self.size {
            (size - self.size) / (other.size - self.size)
        } else {
            0.0
        };
        self.vertices.iter().zip(&other.vertices).map(|(a, b)| a.lerp(*b, along)).collect()
    }
}

type Source = Box<dyn Fn(Mass) -> Result<Vec<Point>> + Send + Sync>;

/// The polygon at any mass.
pub struct TabulatedZone {
    source: Source,
    /// Rising intervals over which each vertex moves in a straight line.
    intervals: Vec<[Member; 2]>,
}

impl TabulatedZone {
    /// Tabulates `source` between two masses, to `tolerance` of the polygon's reach.
    pub fn new(source: Source, [least, most]: [Mass; 2], tolerance: f64) -> Result<Self> {
        let mut family = Self { source, intervals: Vec::new() };
        let last = most.to(KG).cbrt() * (1.0 + 1e-12);
        let first = (least.to(KG).cbrt() * (1.0 - 1e-12)).max(last / 100.0);
        if last > 0.0 {
            let mut before = family.member(first)?;
            for step in 1..=INTERVALS {
                let next = family
                    .member(first + (last - first) * f64::from(step) / f64::from(INTERVALS))?;
                family.fill([before, next.clone()], tolerance, MOST_HALVINGS)?;
                before = next;
            }
        }
        Ok(family)
    }

    fn member(&self, size: f64) -> Result<Member> {
        Ok(Member { size, vertices: (self.source)(size.powi(3) * KG)? })
    }

    fn fill(&mut self, [first, last]: [Member; 2], tolerance: f64, halvings: u32) -> Result<()> {
        let middle = self.member(first.size.midpoint(last.size))?;
        let reach = middle.vertices.iter().map(|at| at.to_vec2().length()).fold(0.0, f64::max);
        let guess = first.towards(&last, middle.size);
        let fits = [&first, &last].iter().all(|end| end.vertices.len() == middle.vertices.len())
            && guess.iter().zip(&middle.vertices).all(|(a, b)| a.distance(*b) <= tolerance * reach);
        if fits {
            self.intervals.extend([[first, middle.clone()], [middle, last]]);
        } else if halvings > 0 {
            self.fill([first, middle.clone()], tolerance, halvings - 1)?;
            self.fill([middle, last], tolerance, halvings - 1)?;
        }
        Ok(())
    }

    /// The vertices for `mass`.
    pub fn at(&self, mass: Mass) -> Result<Vec<Point>> {
        let size = mass.to(KG).cbrt();
        let index = self.intervals.partition_point(|[_, last]| last.size < size);
        match self.intervals.get(index).filter(|[first, _]| first.size <= size) {
            Some([first, last]) => Ok(first.towards(last, size)),
            None => (self.source)(mass),
        }
    }
}
