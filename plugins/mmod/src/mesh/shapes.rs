//! Shapes of unit size about the origin, to be stretched and placed.
//!
//! A curved surface is cut into facets and then enlarged a little, so that it keeps its true area.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use glam::DVec3;

use super::{Label, Mesh, Patch, Triangle, area_vector};

/// The strips of a cylinder's wall. Strip n is centred n steps from +y toward +z.
pub const STRIPS: usize = 32;
const FACETS_PER_STRIP: usize = 4;
const FACETS: usize = STRIPS * FACETS_PER_STRIP;

type Shape = LazyLock<Arc<Mesh>>;

pub static BOX: Shape = LazyLock::new(|| {
    let names = ["ram", "wake", "port", "starboard", "zenith", "nadir"];
    mesh(names.into_iter().enumerate().map(|(face, name)| {
        let [normal, across, up] = [0, 1, 2].map(|turn| DVec3::AXES[(face / 2 + turn) % 3]);
        (name, square(normal * if face % 2 == 0 { 0.5 } else { -0.5 }, across, up).into())
    }))
});

/// Faces +x, with its sides along y and z.
pub static PLATE: Shape =
    LazyLock::new(|| mesh([("", square(DVec3::ZERO, DVec3::Y, DVec3::Z).into())]));

pub static DISC: Shape = LazyLock::new(|| mesh([("", disc(0.0))]));

/// Along x. Its patches are the front end, the back end and then the strips.
pub static CYLINDER: Shape = LazyLock::new(|| {
    let facet =
        |at: usize| quad([rim(at, -0.5), rim(at + 1, -0.5), rim(at + 1, 0.5), rim(at, 0.5)]);
    let strip = |strip: usize| {
        let first = strip * FACETS_PER_STRIP;
        ("side", (first..first + FACETS_PER_STRIP).flat_map(facet).collect())
    };
    mesh([("front", disc(0.5)), ("back", disc(-0.5))].into_iter().chain((0..STRIPS).map(strip)))
});

/// The outward normal of patch number `patch` of the cylinder.
pub fn cylinder_normal(patch: usize) -> DVec3 {
    match patch.checked_sub(2) {
        Some(strip) => {
            let (sine, cosine) = (TAU * strip as f64 / STRIPS as f64).sin_cos();
            DVec3::new(0.0, cosine, sine)
        }
        None => [DVec3::X, DVec3::NEG_X][patch],
    }
}

pub static SPHERE: Shape = LazyLock::new(|| {
    const STEPS: usize = 16;
    // A cube blown up into a sphere has facets of nearly one size.
    let node = |face: usize, i: usize, j: usize| {
        let [normal, across, up] = [0, 1, 2].map(|turn| DVec3::AXES[(face / 2 + turn) % 3]);
        let slope = |step: usize| (PI / 2.0 * (step as f64 / STEPS as f64 - 0.5)).tan();
        let outward = if face.is_multiple_of(2) { normal } else { -normal };
        (outward + across * slope(i) + up * slope(j)).normalize()
    };
    let cell = |at: usize| {
        let face = at / (STEPS * STEPS);
        let i = at / STEPS % STEPS;
        let j = at % STEPS;
        quad([(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| node(face, i, j)))
    };
    let facets: Vec<Triangle> = (0..6 * STEPS * STEPS).flat_map(cell).collect();
    let area: f64 = facets.iter().map(|facet| area_vector(*facet).length() / 2.0).sum();
    let radius = (PI / area).sqrt();
    mesh([("", facets.into_iter().map(|facet| facet.map(|corner| corner * radius)).collect())])
});

fn mesh(faces: impl IntoIterator<Item = (&'static str, Vec<Triangle>)>) -> Arc<Mesh> {
    let outward = |triangle @ [a, b, c]: Triangle| {
        if area_vector(triangle).dot(a) < 0.0 { [a, c, b] } else { triangle }
    };
    let patch = |(name, triangles): (&str, Vec<Triangle>)| Patch {
        label: Label { object: name.to_owned(), ..Label::default() },
        triangles: triangles.into_iter().map(outward).collect(),
    };
    Arc::new(Mesh { patches: faces.into_iter().map(patch).collect(), ..Mesh::default() })
}

fn quad([a, b, c, d]: [DVec3; 4]) -> [Triangle; 2] {
    [[a, b, c], [a, c, d]]
}

fn square(centre: DVec3, across: DVec3, up: DVec3) -> [Triangle; 2] {
    let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
    quad(corners.map(|(i, j)| centre + across * i + up * j))
}

/// Corner number `at` of the polygon that has the area of a circle of unit diameter.
fn rim(at: usize, x: f64) -> DVec3 {
    let step = TAU / FACETS as f64;
    let angle = step * ((at % FACETS) as f64 - FACETS_PER_STRIP as f64 / 2.0);
    let radius = 0.5 * (step / step.sin()).sqrt();
    DVec3::new(x, radius * angle.cos(), radius * angle.sin())
}

/// Cut by halving the rim again and again: the long spokes of a fan would slow every ray.
fn disc(x: f64) -> Vec<Triangle> {
    let ring = |level: u32| {
        let step = FACETS >> level;
        (0..FACETS).step_by(2 * step).map(move |at| [at, at + step, at + 2 * step])
    };
    (2..=FACETS.ilog2()).flat_map(ring).map(|corners| corners.map(|at| rim(at, x))).collect()
}
