//! Tests a ray against four triangles at once, with vector instructions.
//!
//! Coordinates are single precision, in a scene scaled to a radius of one. Each triangle is held as
//! its plane and the planes through its edges, all of unit normal, so that every tolerance is a
//! distance whatever the triangle's size or shape.

use glam::{BVec4A, Vec3A, Vec4};

use crate::mesh::{Triangle, area_vector};

/// Triangles are widened by this much, so that no ray slips through a seam; and surfaces closer
/// than this are one surface.
pub const TOLERANCE: f32 = 1e-6;

/// The cosine of 0.8 degrees. Touching facets that are more nearly parallel are one surface drawn twice.
const COPLANAR: f32 = 0.9999;

/// Four points or directions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quad(pub [Vec4; 3]);

impl Quad {
    pub fn splat(vector: Vec3A) -> Self {
        Self([Vec4::splat(vector.x), Vec4::splat(vector.y), Vec4::splat(vector.z)])
    }

    fn dot(&self, other: &Self) -> Vec4 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Planes {
    normals: Quad,
    offsets: Vec4,
}

impl Planes {
    fn height(&self, points: &Quad) -> Vec4 {
        self.normals.dot(points) - self.offsets
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub origin: Quad,
    pub direction: Quad,
}

impl Ray {
    pub fn new(origin: Vec3A, direction: Vec3A) -> Self {
        Self { origin: Quad::splat(origin), direction: Quad::splat(direction) }
    }
}

/// The triangle that a ray starts on.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    /// Its number, which is small enough to be exact.
    pub triangle: f32,
    pub normal: Vec3A,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Facets {
    faces: Planes,
    edges: [Planes; 3],
    numbers: Vec4,
}

/// Where a ray meets four planes.
struct Crossing {
    /// Of the origin above each.
    height: Vec4,
    distance: Vec4,
    /// How far inside its triangle each point is.
    inset: Vec4,
}

impl Facets {
    /// From one to four triangles with their numbers. Spare places repeat the first.
    pub fn new(triangles: &[(u32, Triangle)]) -> Self {
        let mut facets = Self::default();
        for lane in 0..4 {
            let (number, corners) = *triangles.get(lane).unwrap_or(&triangles[0]);
            let normal = area_vector(corners).normalize_or_zero();
            let set = |planes: &mut Planes, normal: glam::DVec3, through| {
                (0..3).for_each(|axis| planes.normals.0[axis][lane] = normal[axis] as f32);
                planes.offsets[lane] = normal.dot(through) as f32;
            };
            set(&mut facets.faces, normal, corners[0]);
            for (at, planes) in facets.edges.iter_mut().enumerate() {
                let inward = normal.cross(corners[(at + 1) % 3] - corners[at]);
                set(planes, inward.normalize_or_zero(), corners[at]);
            }
            facets.numbers[lane] = number as f32;
        }
        facets
    }

    #[inline(always)]
    fn crossing(&self, ray: &Ray) -> Crossing {
        let height = self.faces.height(&ray.origin);
        let distance = -height / self.faces.normals.dot(&ray.direction);
        let along = |k: usize| ray.origin.0[k] + ray.direction.0[k] * distance;
        let point = Quad([along(0), along(1), along(2)]);
        let [a, b, c] = &self.edges;
        let inset = a.height(&point).min(b.height(&point)).min(c.height(&point));
        Crossing { height, distance, inset }
    }

    /// Whether any of them hides the start of `ray`. Of surfaces that lie on each other, the
    /// triangle with the lowest number is the one that is struck.
    #[inline(always)]
    pub fn block(&self, ray: &Ray, start: &Start) -> bool {
        let crossing = self.crossing(ray);
        let is_other = self.numbers.cmpne(Vec4::splat(start.triangle));
        let is_met = crossing.inset.cmpge(Vec4::splat(-TOLERANCE)) & is_other;
        let is_touching = is_met & crossing.height.abs().cmplt(Vec4::splat(TOLERANCE));
        let is_ahead = is_met & crossing.distance.cmpgt(Vec4::ZERO);
        if is_touching.any() {
            self.block_at_a_touch(&crossing, is_ahead, is_touching, start)
        } else {
            is_ahead.any()
        }
    }

    #[cold]
    fn block_at_a_touch(
        &self,
        crossing: &Crossing,
        is_ahead: BVec4A,
        is_touching: BVec4A,
        start: &Start,
    ) -> bool {
        let alignment = self.faces.normals.dot(&Quad::splat(start.normal)).abs();
        let is_same_surface = alignment.cmpgt(Vec4::splat(COPLANAR));
        let is_above = self.numbers.cmplt(Vec4::splat(start.triangle));
        // A neighbour is narrowed, not widened, or its rim would shade every facet of a thin boom.
        let is_inside = crossing.inset.cmpgt(Vec4::splat(TOLERANCE / 4.0));
        let covers = (is_same_surface & is_above) | (!is_same_surface & is_ahead);
        ((is_touching & is_inside & covers) | (!is_touching & is_ahead)).any()
    }

    /// The distance to each that `ray` meets, with its number.
    pub fn hits(&self, ray: &Ray) -> impl Iterator<Item = (f32, u32)> {
        let Crossing { distance, inset, .. } = self.crossing(ray);
        let met = (0..4).filter(move |lane| inset[*lane] >= -TOLERANCE && distance[*lane] > 0.0);
        met.map(move |lane| (distance[lane], self.numbers[lane] as u32))
    }
}
