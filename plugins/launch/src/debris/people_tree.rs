//! The people under one normal of impacts, however many places there are.
//!
//! The people are kept in a tree of halves. A group that is small beside the normal counts as a normal
//! itself, and the overlap of two normals has a closed form.

use kurbo::{Point, Rect, Vec2};

use crate::bivariate::{Covariance, Moments, Normal};
use crate::geometry::around;

/// People farther than this many standard deviations are left out.
const HORIZON: f64 = 6.0;

/// A group is small if it is no more than this many standard deviations from corner to corner.
const SMALL: f64 = 1.5;

/// Some people, and where they are.
pub struct PeopleTree {
    people: f64,
    normal: Normal,
    bounds: Rect,
    halves: Option<Box<[Self; 2]>>,
}

impl PeopleTree {
    /// The tree of some numbers of people at points, if there are any. It reorders them.
    pub fn new(points: &mut [(f64, Point)]) -> Option<Self> {
        let bounds = around(points.iter().map(|(_, at)| Rect::from_points(*at, *at)))?;
        if bounds.size().max_side() == 0.0 {
            let normal = Normal { mean: points[0].1, covariance: Covariance::default() };
            return Some(Self {
                people: points.iter().map(|(people, _)| people).sum(),
                normal,
                bounds,
                halves: None,
            });
        }
        let along = |at: &Point| if bounds.width() > bounds.height() { at.x } else { at.y };
        let middle = points.len() / 2;
        points.select_nth_unstable_by(middle, |a, b| along(&a.1).total_cmp(&along(&b.1)));
        let (first, second) = points.split_at_mut(middle);
        let halves = [Self::new(first)?, Self::new(second)?];
        let moments = Moments::of(halves.iter().map(|half| (half.people, half.normal)))?;
        Some(Self {
            people: moments.weight(),
            normal: moments.normal(),
            bounds,
            halves: Some(halves.into()),
        })
    }

    /// The sum over the people of the density of `impacts` where each is.
    pub fn under(&self, impacts: &Normal) -> f64 {
        // Of the two diagonals, the one against the slant is the longer in standard deviations.
        let diagonal =
            Vec2::new(self.bounds.width(), -self.bounds.height().copysign(impacts.covariance.xy));
        let size = impacts.covariance.distance(diagonal);
        if impacts.covariance.distance(self.bounds.center() - impacts.mean) > HORIZON + size / 2.0 {
            return 0.0;
        }
        match &self.halves {
            Some(halves) if size > SMALL => halves[0].under(impacts) + halves[1].under(impacts),
            _ => {
                let both =
                    Normal { covariance: impacts.covariance + self.normal.covariance, ..*impacts };
                self.people * both.density(self.normal.mean)
            }
        }
    }
}
