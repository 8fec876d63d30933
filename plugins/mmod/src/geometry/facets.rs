//! Tests a ray against sixteen triangles at once, with vector instructions.
//!
//! Coordinates are single precision, in a scene scaled to a radius of one. Each triangle is held as
//! its plane and the planes through its edges, all of unit normal, so that every tolerance is a
//! distance whatever the triangle's size or shape.

use glam::{DVec3, Vec3, Vec3A};
use pulp::Simd;

use super::lanes::{Bits, Lanes, WIDTH, each_lane};
use crate::mesh::{Triangle, area_vector};

/// Triangles are widened by this much, so that no ray slips through a seam; and surfaces closer
/// than this are one surface.
pub const TOLERANCE: f32 = 1e-6;

/// The cosine of 0.8 degrees. Touching facets that are more nearly parallel are one surface drawn twice.
const COPLANAR: f32 = 0.9999;

#[derive(Clone, Copy, Debug, Default)]
pub struct Ray {
    pub origin: [f32; 3],
    pub direction: [f32; 3],
    /// The inverse of the direction, with which it meets boxes.
    pub slopes: [f32; 3],
    /// Along each axis, the side by which it enters a box: 0 for the low one and 1 for the high.
    pub entry: [u8; 3],
    pub start: Start,
}

impl Ray {
    #[inline(always)]
    pub fn new(origin: Vec3A, direction: Vec3A, start: Start) -> Self {
        // A finite slope keeps a ray along an axis from making zero times infinity.
        let slopes = direction.recip().clamp(Vec3A::splat(-1e20), Vec3A::splat(1e20)).to_array();
        let entry = slopes.map(|slope| u8::from(slope < 0.0));
        Self { origin: origin.into(), direction: direction.into(), slopes, entry, start }
    }
}

/// The triangle that a ray starts on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Start {
    /// Its number, which is small enough to be exact.
    pub triangle: f32,
    pub normal: Vec3,
}

/// Where a ray meets a triangle.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub distance: f32,
    pub triangle: u32,
    /// Of the angle from the triangle's normal.
    pub cosine: f32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Planes {
    normals: [Lanes; 3],
    offsets: Lanes,
}

impl Planes {
    fn set(&mut self, lane: usize, normal: DVec3, through: DVec3) {
        (0..3).for_each(|axis| self.normals[axis].0[lane] = normal[axis] as f32);
        self.offsets.0[lane] = normal.dot(through) as f32;
    }

    fn normal(&self, lane: usize) -> Vec3 {
        self.normals.each_ref().map(|along| along.0[lane]).into()
    }

    fn height(&self, lane: usize, point: Vec3) -> f32 {
        self.normal(lane).dot(point) - self.offsets.0[lane]
    }

    /// The normals in `register`, each times `vector`.
    #[inline(always)]
    fn dot<S: Simd>(&self, simd: S, register: usize, vector: &[S::f32s; 3]) -> S::f32s {
        let [x, y, z] = &self.normals;
        let level = simd.add_f32s(
            simd.mul_f32s(x.register::<S>(register), vector[0]),
            simd.mul_f32s(y.register::<S>(register), vector[1]),
        );
        simd.add_f32s(level, simd.mul_f32s(z.register::<S>(register), vector[2]))
    }

    /// The height of `point` above the planes in `register`.
    #[inline(always)]
    fn heights<S: Simd>(&self, simd: S, register: usize, point: &[S::f32s; 3]) -> S::f32s {
        simd.sub_f32s(self.dot(simd, register, point), self.offsets.register::<S>(register))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct TrianglePacket {
    faces: Planes,
    edges: [Planes; 3],
    numbers: Lanes,
}

/// The triangles in one register that the line of a ray goes through, other than its own.
struct Met<S: Simd> {
    /// Ahead of its origin, and clear of it.
    ahead: S::m32s,
    /// In whose plane its origin lies.
    touching: S::m32s,
}

impl TrianglePacket {
    /// From up to [`WIDTH`] triangles with their numbers. No ray meets a spare lane.
    pub fn new(triangles: impl Iterator<Item = (u32, Triangle)>) -> Self {
        let mut facets = Self::default();
        facets.edges[0].offsets = Lanes([1.0; WIDTH]);
        for (lane, (number, corners)) in triangles.enumerate() {
            let normal = area_vector(corners).normalize_or_zero();
            facets.faces.set(lane, normal, corners[0]);
            for (at, planes) in facets.edges.iter_mut().enumerate() {
                let inward = normal.cross(corners[(at + 1) % 3] - corners[at]);
                planes.set(lane, inward.normalize_or_zero(), corners[at]);
            }
            facets.numbers.0[lane] = number as f32;
        }
        facets
    }

    /// A closure here would be compiled without the vector instructions, so there is none.
    #[inline(always)]
    fn met<S: Simd>(&self, simd: S, register: usize, ray: &Ray) -> Met<S> {
        let [x, y, z] = ray.origin;
        let origin = [simd.splat_f32s(x), simd.splat_f32s(y), simd.splat_f32s(z)];
        let [x, y, z] = ray.direction;
        let direction = [simd.splat_f32s(x), simd.splat_f32s(y), simd.splat_f32s(z)];
        let height = self.faces.heights(simd, register, &origin);
        let behind = simd.div_f32s(height, self.faces.dot(simd, register, &direction));
        let mut point = origin;
        for axis in 0..3 {
            point[axis] = simd.sub_f32s(origin[axis], simd.mul_f32s(direction[axis], behind));
        }
        let mut is_met =
            simd.not_m32s(simd.equal_f32s(
                self.numbers.register::<S>(register),
                simd.splat_f32s(ray.start.triangle),
            ));
        for edge in &self.edges {
            let is_within = simd.less_than_or_equal_f32s(
                simd.splat_f32s(-TOLERANCE),
                edge.heights(simd, register, &point),
            );
            is_met = simd.and_m32s(is_met, is_within);
        }
        let is_in_plane = simd.less_than_f32s(simd.abs_f32s(height), simd.splat_f32s(TOLERANCE));
        let is_ahead = simd.and_m32s(
            simd.less_than_f32s(behind, simd.splat_f32s(0.0)),
            simd.not_m32s(is_in_plane),
        );
        Met { ahead: simd.and_m32s(is_met, is_ahead), touching: simd.and_m32s(is_met, is_in_plane) }
    }

    /// Whether any of them hides the start of `ray`. Of surfaces that lie on each other, the
    /// triangle with the lowest number is the one that is struck.
    #[inline(always)]
    pub fn occludes<S: Simd>(&self, simd: S, ray: &Ray) -> bool {
        let mut is_blocked = false;
        for register in 0..Bits::<S>::REGISTERS {
            let Met { ahead, touching } = self.met(simd, register, ray);
            is_blocked |= simd.first_true_m32s(ahead) < S::F32_LANES;
            if simd.first_true_m32s(touching) < S::F32_LANES {
                let mut lanes = Bits::none(simd);
                lanes.set(register, touching);
                is_blocked |= self.occludes_at_a_touch(lanes.bits(), ray);
            }
        }
        is_blocked
    }

    /// Whether any of the triangles in `lanes`, on which `ray` starts too, hides it.
    #[cold]
    fn occludes_at_a_touch(&self, lanes: u32, ray: &Ray) -> bool {
        each_lane(lanes).any(|lane| {
            let distance = self.hit(lane, ray).distance;
            let point = Vec3::from(ray.origin) + Vec3::from(ray.direction) * distance;
            // A neighbour is narrowed, not widened, or its rim would shade every facet of a thin boom.
            let is_inside =
                self.edges.iter().all(|edge| edge.height(lane, point) > TOLERANCE / 4.0);
            let is_same_surface = self.faces.normal(lane).dot(ray.start.normal).abs() > COPLANAR;
            is_inside
                && if is_same_surface {
                    self.numbers.0[lane] < ray.start.triangle
                } else {
                    distance > 0.0
                }
        })
    }

    /// Where `ray` meets the plane of the triangle in `lane`.
    fn hit(&self, lane: usize, ray: &Ray) -> Hit {
        let cosine = self.faces.normal(lane).dot(ray.direction.into());
        let distance = -self.faces.height(lane, ray.origin.into()) / cosine;
        Hit { distance, triangle: self.numbers.0[lane] as u32, cosine: cosine.abs().min(1.0) }
    }

    /// Adds to `hits` each that `ray` meets, but for any whose plane it starts on.
    #[inline(always)]
    pub fn add_hits<S: Simd>(&self, simd: S, ray: &Ray, hits: &mut Vec<Hit>) {
        let mut lanes = Bits::none(simd);
        for register in 0..Bits::<S>::REGISTERS {
            lanes.set(register, self.met(simd, register, ray).ahead);
        }
        hits.extend(each_lane(lanes.bits()).map(|lane| self.hit(lane, ray)));
    }
}
