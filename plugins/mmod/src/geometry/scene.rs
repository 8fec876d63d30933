//! Every shape and mesh in its place, ready for rays.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, Vec3A};
use standoff_core::units::{Area, Length};
use standoff_core::{Problem, Result};

use super::bvh::Bvh;
use super::facets::{Start, TOLERANCE};
use super::tracer::{Spot, Tracer};
use crate::mesh::{MAX_PATCHES, MAX_TRIANGLES, Mesh, Triangle, area_vector};

/// A mesh in the spacecraft's axes.
#[derive(Clone, Debug)]
pub struct Body {
    pub mesh: Arc<Mesh>,
    /// The same text for the same mesh.
    pub source: String,
    /// From the mesh's coordinates to metres.
    pub placement: DAffine3,
    pub is_shadow_only: bool,
}

/// One patch of one body.
#[derive(Clone, Debug)]
pub struct Region {
    pub area: Area,
    /// The mean height of its triangles above their longest sides.
    pub grain: Length,
    pub is_shadow_only: bool,
    triangles: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Facet {
    corner: Vec3,
    sides: [Vec3; 2],
    normal: Vec3,
    /// The share of its region's area up to and including it.
    share: f64,
}

#[derive(Debug)]
pub struct Scene {
    /// The patches of every body, in order.
    pub regions: Vec<Region>,
    /// The corners of the box around it, in metres.
    pub bounds: [DVec3; 2],
    /// The same text for the same scene.
    pub key: String,
    /// Regions by rising area, which is the order of their triangles: where surfaces lie on each
    /// other the smaller is struck, so that a window on a wall does not vanish.
    by_size: Vec<usize>,
    facets: Vec<Facet>,
    tree: Bvh,
}

impl Scene {
    pub fn key(bodies: &[Body]) -> String {
        let one = |body: &Body| {
            let placement = body.placement.to_cols_array();
            format!("{} {placement:?} {};", body.source, body.is_shadow_only)
        };
        bodies.iter().map(one).collect()
    }

    pub fn new(bodies: &[Body]) -> Result<Self> {
        let patches: Vec<_> = bodies
            .iter()
            .flat_map(|body| body.mesh.patches.iter().map(move |p| (body, p)))
            .collect();
        let count: usize = bodies.iter().map(|body| body.mesh.triangle_count()).sum();
        if count > MAX_TRIANGLES || patches.len() > MAX_PATCHES {
            let most = format!("{MAX_TRIANGLES} triangles and {MAX_PATCHES} surfaces");
            return Err(Problem::new(format!("a study may have {most} at most")).into());
        }
        let placed = |region: usize| {
            let (body, patch) = patches[region];
            let place = |corner: DVec3| body.placement.transform_point3(corner);
            patch.triangles.iter().map(move |triangle| triangle.map(place))
        };
        let area_of = |triangle: Triangle| area_vector(triangle).length() / 2.0;
        let areas: Vec<f64> = (0..patches.len()).map(|at| placed(at).map(area_of).sum()).collect();
        let corners = (0..patches.len()).flat_map(placed).flatten();
        let bounds = corners.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], corner| {
            [min.min(corner), max.max(corner)]
        });
        let mut by_size: Vec<usize> = (0..patches.len()).collect();
        by_size.sort_by(|a, b| areas[*a].total_cmp(&areas[*b]));
        if !areas[by_size[0]].is_normal() {
            let problem = Problem::new("a surface is too small for its distance from the origin");
            return Err(problem.help("check the sizes, units and positions of the parts").into());
        }

        let (centre, radius) = sphere_around(bounds);
        let mut triangles = Vec::with_capacity(count);
        let mut facets = Vec::with_capacity(count);
        let mut ranges = vec![0..0; patches.len()];
        for region in by_size.iter().copied() {
            let first = facets.len();
            let mut covered = 0.0;
            for triangle in placed(region) {
                covered += area_of(triangle);
                let [a, b, c] = triangle.map(|corner| (corner - centre) / radius);
                let normal = area_vector(triangle).normalize_or_zero().as_vec3();
                let sides = [b - a, c - a].map(|side| side.as_vec3());
                let share = covered / areas[region];
                facets.push(Facet { corner: a.as_vec3(), sides, normal, share });
                triangles.push([a, b, c]);
            }
            ranges[region] = first..facets.len();
        }
        let region = |(at, triangles): (usize, Range<usize>)| Region {
            area: Area::from_si(areas[at]),
            grain: Length::from_si(2.0 * areas[at] / placed(at).map(longest_side).sum::<f64>()),
            is_shadow_only: patches[at].0.is_shadow_only,
            triangles,
        };
        let regions = ranges.into_iter().enumerate().map(region).collect();
        let tree = Bvh::new(&triangles);
        Ok(Self { regions, bounds, key: Self::key(bodies), by_size, facets, tree })
    }

    /// Surfaces closer than this count as one.
    pub fn resolution(&self) -> Length {
        Length::from_si(sphere_around(self.bounds).1 * f64::from(TOLERANCE))
    }

    /// Walks over a region, giving points that are evenly spread by area.
    pub fn walk(&self, region: usize) -> Walk<'_> {
        let range = self.regions[region].triangles.clone();
        Walk { first: range.start, facets: &self.facets[range], at: 0 }
    }

    pub fn tracer(&self) -> Tracer<'_> {
        Tracer::new(&self.tree)
    }

    /// The region and the spot seen from far away along `-toward_viewer`, in line with `point`.
    pub fn seen_at(&self, point: DVec3, toward_viewer: DVec3) -> Option<(usize, Spot)> {
        let (centre, radius) = sphere_around(self.bounds);
        let beside = ((point - centre) / radius).reject_from_normalized(toward_viewer);
        let origin = (beside + toward_viewer * 1.01).as_vec3a();
        let back = toward_viewer.as_vec3a();
        let (distance, triangle) = self.tree.first_hit(origin, -back)?;
        let facet = &self.facets[triangle as usize];
        let normal = Vec3A::from(facet.normal);
        let normal = normal * normal.dot(back).signum();
        let point = origin - back * distance;
        let point = point - normal * normal.dot(point - Vec3A::from(facet.corner));
        let ends_before = |region: &usize| self.regions[*region].triangles.end <= triangle as usize;
        let region = self.by_size[self.by_size.partition_point(ends_before)];
        Some((region, Spot { point, start: Start { triangle: triangle as f32, normal } }))
    }
}

fn longest_side([a, b, c]: Triangle) -> f64 {
    a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt()
}

fn sphere_around([min, max]: [DVec3; 2]) -> (DVec3, f64) {
    (min.midpoint(max), min.distance(max) / 2.0)
}

pub struct Walk<'a> {
    first: usize,
    facets: &'a [Facet],
    at: usize,
}

impl Walk<'_> {
    /// The spot at a `share` of the area, which must not fall from call to call, and a fraction of
    /// the way `across` its triangle.
    #[inline(always)]
    pub fn spot(&mut self, share: f64, across: f32) -> Spot {
        let last = self.facets.len() - 1;
        let mut stride = 1;
        while self.at < last && self.facets[self.at].share <= share {
            let ahead = (self.at + stride).min(last);
            (self.at, stride) = if self.facets[ahead - 1].share <= share {
                (ahead, stride * 2)
            } else {
                (self.at + 1, 1)
            };
        }
        let facet = &self.facets[self.at];
        let before = self.at.checked_sub(1).map_or(0.0, |at| self.facets[at].share);
        let outward = (((share - before) / (facet.share - before)) as f32).clamp(0.0, 1.0).sqrt();
        let one = Vec3A::from(facet.sides[0]);
        let other = Vec3A::from(facet.sides[1]);
        let point = Vec3A::from(facet.corner) + one.lerp(other, across) * outward;
        let start =
            Start { triangle: (self.first + self.at) as i32 as f32, normal: facet.normal.into() };
        Spot { point, start }
    }
}
