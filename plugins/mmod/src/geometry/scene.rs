//! Every shape and mesh in its place, ready for rays.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, Vec3A};
use rayon::prelude::*;
use standoff_core::units::{Area, Length};
use standoff_core::{Problem, Result};

use super::bvh::Bvh;
use super::facets::TOLERANCE;
use super::surface_sampler::{Facet, SurfaceSampler, running_shares};
use super::tracer::{Spot, Tracer};
use crate::mesh::{MAX_PATCHES, MAX_TRIANGLES, Mesh, Triangle, area_vector};

/// The triangles in one piece of parallel work.
const PIECE: usize = 4096;

/// What a body is to the particles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is struck where it is the first thing that they meet.
    Outer,
    /// It is struck through other bodies too.
    Internal,
    /// It stops them all, and has no risk.
    ShadowOnly,
}

/// A mesh in the spacecraft's axes.
#[derive(Clone, Debug)]
pub struct Body {
    pub name: String,
    pub mesh: Arc<Mesh>,
    /// The same text for the same mesh.
    pub source: String,
    /// From the mesh's coordinates to metres.
    pub placement: DAffine3,
    pub role: Role,
}

/// One patch of one body.
#[derive(Clone, Debug)]
pub struct Region {
    pub area: Area,
    /// The mean height of its triangles above their longest sides.
    pub grain: Length,
    pub role: Role,
    /// The number of its body.
    pub body: usize,
    triangles: Range<usize>,
}

/// Sums over some triangles, in metres.
#[derive(Clone, Copy)]
struct Measures {
    area: f64,
    longest_sides: f64,
    bounds: [DVec3; 2],
}

impl Measures {
    fn of(triangle @ [a, b, c]: Triangle) -> Self {
        Self {
            area: area_vector(triangle).length() / 2.0,
            longest_sides: a
                .distance_squared(b)
                .max(b.distance_squared(c))
                .max(c.distance_squared(a))
                .sqrt(),
            bounds: [a.min(b).min(c), a.max(b).max(c)],
        }
    }
}

impl std::iter::Sum for Measures {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        let none =
            Self { area: 0.0, longest_sides: 0.0, bounds: [DVec3::INFINITY, DVec3::NEG_INFINITY] };
        all.fold(none, |sum, one| Self {
            area: sum.area + one.area,
            longest_sides: sum.longest_sides + one.longest_sides,
            bounds: [sum.bounds[0].min(one.bounds[0]), sum.bounds[1].max(one.bounds[1])],
        })
    }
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
    /// For each facet, the share of its region's area that comes before it, with `u32::MAX` for all.
    shares: Vec<u32>,
    pub(super) tree: Bvh,
}

impl Scene {
    pub fn key(bodies: &[Body]) -> String {
        let one = |body: &Body| {
            let placement = body.placement.to_cols_array();
            format!("{} {placement:?} {:?};", body.source, body.role)
        };
        bodies.iter().map(one).collect()
    }

    pub fn new(bodies: &[Body]) -> Result<Self> {
        let patches: Vec<_> = bodies
            .iter()
            .enumerate()
            .flat_map(|(number, body)| body.mesh.patches.iter().map(move |patch| (number, patch)))
            .collect();
        let count: usize = bodies.iter().map(|body| body.mesh.triangle_count()).sum();
        if count > MAX_TRIANGLES || patches.len() > MAX_PATCHES {
            let most = format!("{MAX_TRIANGLES} triangles and {MAX_PATCHES} surfaces");
            return Err(Problem::new(format!("a study may have {most} at most")).into());
        }
        let place = |region: usize, triangle: &Triangle| {
            triangle.map(|corner| bodies[patches[region].0].placement.transform_point3(corner))
        };
        let measure = |region: usize| {
            let pieces = patches[region].1.triangles.par_chunks(PIECE);
            let pieces: Vec<Measures> = pieces
                .map(|piece| piece.iter().map(|own| Measures::of(place(region, own))).sum())
                .collect();
            pieces.into_iter().sum()
        };
        let measures: Vec<Measures> = (0..patches.len()).into_par_iter().map(measure).collect();
        let bounds = measures.iter().copied().sum::<Measures>().bounds;
        let mut by_size: Vec<usize> = (0..patches.len()).collect();
        by_size.sort_by(|a, b| measures[*a].area.total_cmp(&measures[*b].area));
        if !measures[by_size[0]].area.is_normal() {
            let problem = Problem::new("a surface is too small for its distance from the origin");
            return Err(problem.help("check the sizes, units and positions of the parts").into());
        }
        let region = |(own, (body, _)): (&Measures, &(usize, _))| Region {
            area: Area::from_si(own.area),
            grain: Length::from_si(2.0 * own.area / own.longest_sides),
            role: bodies[*body].role,
            body: *body,
            triangles: 0..0,
        };
        let mut regions: Vec<Region> = measures.iter().zip(&patches).map(region).collect();
        let mut end = 0;
        for region in &by_size {
            regions[*region].triangles = end..end + patches[*region].1.triangles.len();
            end = regions[*region].triangles.end;
        }
        let mut scene = Self {
            regions,
            bounds,
            key: Self::key(bodies),
            by_size,
            facets: Vec::new(),
            shares: Vec::new(),
            tree: Bvh::default(),
        };
        let (centre, radius) = sphere_around(bounds);
        let scaled = |number: u32| {
            let region = scene.region_of(number);
            let own = &patches[region].1.triangles
                [number as usize - scene.regions[region].triangles.start];
            place(region, own).map(|corner| (corner - centre) * radius.recip())
        };
        let facets: Vec<Facet> =
            (0..count as u32).into_par_iter().map(|number| Facet::new(scaled(number))).collect();
        let tree =
            Bvh::new(facets.par_iter().map(|facet| facet.corners().map(Vec3A::from)), scaled);
        let shares =
            |region: &usize| running_shares(&facets[scene.regions[*region].triangles.clone()]);
        scene.shares = scene.by_size.iter().flat_map(shares).collect();
        scene.facets = facets;
        scene.tree = tree;
        Ok(scene)
    }

    /// Surfaces closer than this count as one.
    pub fn resolution(&self) -> Length {
        Length::from_si(sphere_around(self.bounds).1 * f64::from(TOLERANCE))
    }

    /// Gives points that are evenly spread over the area of `region`.
    pub fn sampler(&self, region: usize) -> SurfaceSampler<'_> {
        let range = self.regions[region].triangles.clone();
        SurfaceSampler::new(range.start, &self.facets[range.clone()], &self.shares[range])
    }

    pub fn tracer(&self) -> Tracer<'_> {
        Tracer::new(&self.tree)
    }

    /// That of the sphere about it, which is the unit of its own coordinates.
    pub fn radius(&self) -> Length {
        Length::from_si(sphere_around(self.bounds).1)
    }

    /// A `point` of its own coordinates in the body's axes, in metres.
    pub fn to_metres(&self) -> impl Fn(Vec3) -> Vec3 + use<> {
        let (centre, radius) = sphere_around(self.bounds);
        move |point| centre.as_vec3() + point * radius as f32
    }

    pub(super) fn region_of(&self, triangle: u32) -> usize {
        let ends_before = |region: &usize| self.regions[*region].triangles.end <= triangle as usize;
        self.by_size[self.by_size.partition_point(ends_before)]
    }

    /// The numbers of its regions, the smallest first.
    pub fn by_size(&self) -> &[usize] {
        &self.by_size
    }

    /// The corners of each triangle of `region` in the scene's own coordinates, and the spot at the first.
    pub fn triangles(&self, region: usize) -> impl Iterator<Item = ([Vec3; 3], Spot)> {
        self.regions[region]
            .triangles
            .clone()
            .map(|number| (self.facets[number].corners(), self.facets[number].spot(number)))
    }
}

fn sphere_around([min, max]: [DVec3; 2]) -> (DVec3, f64) {
    (min.midpoint(max), min.distance(max) / 2.0)
}
