//! Points that step evenly over the area of some triangles.

use glam::{Vec3, Vec3A};

use super::facets::Start;
use super::tracer::Spot;
use crate::mesh::{Triangle, area_vector};

/// How many facets are looked at together, without a branch, in the search for a point's.
const LOOK_AHEAD: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Facet {
    corner: Vec3,
    sides: [Vec3; 2],
    normal: Vec3,
    area: f32,
}

impl Facet {
    pub fn new(triangle @ [a, b, c]: Triangle) -> Self {
        let (normal, double_area) = area_vector(triangle).normalize_and_length();
        Self {
            corner: a.as_vec3(),
            sides: [b - a, c - a].map(|side| side.as_vec3()),
            normal: normal.as_vec3(),
            area: double_area as f32 / 2.0,
        }
    }

    /// The spot at its first corner, if it is triangle `number` of the scene.
    #[inline(always)]
    pub fn spot(&self, number: usize) -> Spot {
        Spot {
            point: self.corner.into(),
            start: Start { triangle: number as i32 as f32, normal: self.normal },
        }
    }

    pub fn corners(&self) -> [Vec3; 3] {
        [self.corner, self.corner + self.sides[0], self.corner + self.sides[1]]
    }
}

/// For each of `facets`, the share of their area that comes before it, with `u32::MAX` for all.
pub fn running_shares(facets: &[Facet]) -> impl Iterator<Item = u32> {
    let scale = f64::from(u32::MAX) / facets.iter().map(|facet| f64::from(facet.area)).sum::<f64>();
    facets.iter().scan(0.0, move |covered, facet| {
        let before = std::mem::replace(covered, *covered + f64::from(facet.area));
        Some((before * scale) as u32)
    })
}

#[derive(Clone)]
pub struct SurfaceSampler<'a> {
    /// The number in the scene of the first facet.
    first: usize,
    facets: &'a [Facet],
    shares: &'a [u32],
    at: usize,
}

/// A facet, and a share of the whole area that falls in it.
#[derive(Clone, Copy, Default)]
pub struct Place {
    facet: usize,
    share: u32,
}

impl<'a> SurfaceSampler<'a> {
    pub fn new(first: usize, facets: &'a [Facet], shares: &'a [u32]) -> Self {
        Self { first, facets, shares, at: 0 }
    }

    /// The place at a `share` of the area, which must not fall from call to call.
    #[inline(always)]
    pub fn place(&mut self, share: f64) -> Place {
        let share = (share * f64::from(u32::MAX)) as i64 as u32;
        let later = &self.shares[self.at + 1..];
        self.at += match later.first_chunk::<LOOK_AHEAD>() {
            Some(next) if next[LOOK_AHEAD - 1] > share => {
                next.iter().map(|own| u32::from(*own <= share)).sum::<u32>() as usize
            }
            _ => {
                let mut reach = 4 * LOOK_AHEAD;
                while later.get(reach).is_some_and(|own| *own <= share) {
                    reach *= 4;
                }
                later[..reach.min(later.len())].partition_point(|own| *own <= share)
            }
        };
        Place { facet: self.at, share }
    }

    /// The spot at `place`, a fraction of the way `across` its triangle.
    #[inline(always)]
    pub fn spot(&self, Place { facet: at, share }: Place, across: f32) -> Spot {
        let before = self.shares[at];
        let width = self.shares.get(at + 1).unwrap_or(&u32::MAX) - before;
        let outward = (((share - before) as f32 + 0.5) / (width as f32 + 1.0)).sqrt();
        let facet = &self.facets[at];
        let [one, other] = facet.sides.map(Vec3A::from);
        facet
            .spot(self.first + at)
            .moved_to(Vec3A::from(facet.corner) + one.lerp(other, across) * outward)
    }
}
