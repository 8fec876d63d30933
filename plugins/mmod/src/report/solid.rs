//! The spacecraft as faces, each with the penetrations per area of its two sides.
//!
//! Large triangles are cut small, and small ones that lie together and face alike share one value.
//! Every such cluster meets the same few particles. That is coarser than the integral, but it is
//! smooth, so that shadows and edges show. Each surface is then scaled to the integral's total.

use std::collections::HashMap;

use glam::{IVec3, Vec3};
use rayon::prelude::*;
use standoff_core::outcome::{Axis, Face, Solid, SolidPart};
use standoff_core::units::Area;
use standoff_core::{Context, Pictures, Result};

use super::views::per_area_axis;
use crate::geometry::{BATCH, Particle, Role, Sobol, Spot, WallTracer};
use crate::part::{ExposedAs, Geometry};
use crate::risk::{Assessment, Case, Sampled, Tally};

/// How finely the spacecraft is shaded.
#[derive(Clone, Copy)]
struct Resolution {
    /// About how many squares its surface is cut into.
    squares: f32,
    /// The steps of each component of a normal, from 0 to 1, by which faces are told apart.
    normal_bins: f32,
    /// The particles of each population.
    particles: usize,
}

const FINE: Resolution = Resolution { squares: 9000.0, normal_bins: 5.0, particles: 64 };
const ROUGH: Resolution = Resolution { squares: 300.0, normal_bins: 1.5, particles: 32 };

/// The fewest particles of a population that lasts only a part of the mission.
const FEWEST_PARTICLES: usize = 16;

/// The clusters in one piece of parallel work.
const CLUSTERS_PER_TASK: usize = 64;

/// A face, before it has values.
struct Subtriangle {
    corners: [Vec3; 3],
    area: f32,
    cluster: usize,
    /// Whether its front is the back of its cluster.
    is_flipped: bool,
}

/// The faces of one region, and the spot and the area of the largest in each cluster.
struct Subdivision {
    subtriangles: Vec<Subtriangle>,
    clusters: Vec<(Spot, f32)>,
}

pub fn shaded(
    case: &Case,
    geometry: &Geometry,
    integral: &Assessment,
    sampled: &[Sampled<'_>],
    context: &Context,
) -> Result<Solid> {
    let scene = &geometry.scene;
    let mut resolution = if context.pictures() == Pictures::Rough { ROUGH } else { FINE };
    // A study that asks for few pixels wants no finer faces.
    resolution.squares = resolution.squares.min(4.0 * (geometry.pixels as f32).powi(2));
    let unit_area = scene.radius() * scene.radius();
    let area = (scene.regions.iter().map(|region| region.area).sum::<Area>() / unit_area) as f32;
    let side = (area / resolution.squares).sqrt();
    let sobol = Sobol::new(0);
    let draw_particles = |sampled: &Sampled<'_>| -> Vec<Particle> {
        let count = ((resolution.particles as f64 * sampled.share) as usize)
            .next_power_of_two()
            .max(FEWEST_PARTICLES);
        (0..count.min(BATCH))
            .map(|index| sampled.samples.particles.particle(index, &sobol).0)
            .collect()
    };
    let drawn: Vec<_> = sampled.iter().map(|sampled| (sampled, draw_particles(sampled))).collect();
    let (parts, of_regions) = parts(case, geometry, integral);
    let to_metres = scene.to_metres();
    let faces = |region: &usize| -> Result<Vec<Face>> {
        let Subdivision { subtriangles, clusters } =
            cut(geometry, *region, side, resolution.normal_bins);
        let (part, expected) = of_regions[*region];
        let values = match expected {
            Some(expected) => {
                let shade = |clusters: &[(Spot, f32)]| {
                    context.checkpoint().and_then(|()| shade(geometry, *region, clusters, &drawn))
                };
                let values: Vec<Vec<[f64; 2]>> =
                    clusters.par_chunks(CLUSTERS_PER_TASK).map(shade).collect::<Result<_>>()?;
                scaled(values.concat(), &subtriangles, expected / unit_area.si())
            }
            None => vec![[f64::NAN; 2]; clusters.len()],
        };
        let face = |subtriangle: &Subtriangle| {
            let [front, back] = values[subtriangle.cluster].map(|value| value as f32);
            let corners = subtriangle.corners.map(|corner| to_metres(corner).to_array());
            Face {
                corners,
                part,
                values: if subtriangle.is_flipped { [back, front] } else { [front, back] },
            }
        };
        Ok(subtriangles.iter().map(face).collect())
    };
    // The smallest come first, as in the scene, so that they are seen where surfaces lie on each other.
    let faces: Vec<Vec<Face>> = scene.by_size().par_iter().map(faces).collect::<Result<_>>()?;
    let axes = [per_area_axis(), Axis::number("penetrations")];
    Ok(Solid::new(
        "spacecraft",
        "Risk on the spacecraft",
        axes,
        ["ram", "port", "zenith"],
        parts,
        faces.concat(),
    ))
}

/// The parts, named as in their table; and for each region, its part and one copy's penetrations.
fn parts(
    case: &Case,
    geometry: &Geometry,
    integral: &Assessment,
) -> (Vec<SolidPart>, Vec<(u32, Option<f64>)>) {
    let mut parts: Vec<SolidPart> = Vec::new();
    let mut of_regions = vec![(0, None); geometry.scene.regions.len()];
    let mut number = |name: String, is_inside: bool, expected: Option<f64>| {
        parts.extend(
            parts
                .last()
                .is_none_or(|last| last.name != name)
                .then(|| SolidPart::new(name, is_inside)),
        );
        let at = parts.len() - 1;
        parts[at].total = expected.map(|more| more + parts[at].total.unwrap_or(0.0));
        at as u32
    };
    for (part, tallies) in case.spacecraft.parts.iter().zip(&integral.surfaces) {
        for (surface, tallies) in part.surfaces.iter().zip(tallies) {
            let ExposedAs::Region(region) = surface.exposure else { continue };
            let expected = Tally::sum(tallies).expected;
            let all = expected * f64::from(part.count);
            of_regions[region] =
                (number(part.name_of(surface), part.is_internal, Some(all)), Some(expected));
        }
    }
    for (at, region) in
        geometry.scene.regions.iter().enumerate().filter(|(_, own)| own.role == Role::ShadowOnly)
    {
        of_regions[at] = (number(geometry.bodies[region.body].name.clone(), false, None), None);
    }
    (parts, of_regions)
}

/// The nearest whole numbers. `round` would be a call, three times a face.
fn nearest(vector: Vec3) -> IVec3 {
    (vector + Vec3::splat(0.5).copysign(vector)).as_ivec3()
}

/// Cuts `region` into faces of about `side` across or less, and gathers them into clusters of that size.
fn cut(geometry: &Geometry, region: usize, side: f32, normal_bins: f32) -> Subdivision {
    /// A sliver is not cut below this share of a square.
    const LEAST_AREA: f32 = 1.0 / 32.0;
    let mut cut = Subdivision { subtriangles: Vec::new(), clusters: Vec::new() };
    let mut known: HashMap<(IVec3, IVec3), usize> = HashMap::new();
    let mut last = None;
    let mut waiting = Vec::new();
    for (corners, spot) in geometry.scene.triangles(region) {
        let slope = nearest(Vec3::from(spot.normal()) * normal_bins);
        // A face that is wound the other way is in the same cluster.
        let slope = if slope.to_array() < [0; 3] { -slope } else { slope };
        waiting.push((
            corners,
            (corners[1] - corners[0]).cross(corners[2] - corners[0]).length() / 2.0,
        ));
        while let Some((corners, area)) = waiting.pop() {
            let length = |at: &usize| corners[*at].distance_squared(corners[(at + 1) % 3]);
            let longest = (0..3).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
            if length(&longest) > 2.0 * side * side && area > LEAST_AREA * side * side {
                let [a, b, c] = [0, 1, 2].map(|step| corners[(longest + step) % 3]);
                waiting.extend(
                    [[a, a.midpoint(b), c], [a.midpoint(b), b, c]].map(|half| (half, area / 2.0)),
                );
                continue;
            }
            let middle = (corners[0] + corners[1] + corners[2]) / 3.0;
            let key = (nearest(middle / side), slope);
            let same = last.filter(|(last, _)| *last == key);
            let (_, cluster) = *last.insert(
                same.unwrap_or_else(|| (key, *known.entry(key).or_insert(cut.clusters.len()))),
            );
            let own = (spot.moved_to(middle.into()), area);
            match cut.clusters.get_mut(cluster) {
                None => cut.clusters.push(own),
                Some(largest)
                    if area > largest.1 && largest.0.normal().dot(spot.normal()) > 0.0 =>
                {
                    *largest = own
                }
                Some(_) => {}
            }
            let is_flipped = cut.clusters[cluster].0.normal().dot(spot.normal()) < 0.0;
            cut.subtriangles.push(Subtriangle { corners, area, cluster, is_flipped });
        }
    }
    cut
}

/// The penetrations per area of the front and the back of each of the `clusters` of `region`.
fn shade(
    geometry: &Geometry,
    region: usize,
    clusters: &[(Spot, f32)],
    drawn: &[(&Sampled<'_>, Vec<Particle>)],
) -> Result<Vec<[f64; 2]>> {
    let scene = &geometry.scene;
    let mut tracer = scene.tracer();
    let mut wall_tracer = WallTracer::new(scene, &geometry.inside.walls);
    let mut values = vec![[0.0; 2]; clusters.len()];
    let mut reached = Vec::new();
    for (sampled, particles) in drawn {
        let Some(owner) = &sampled.owners[region] else { continue };
        let mut sums = sampled.blank_sums();
        for ((spot, _), sides) in clusters.iter().zip(&mut values) {
            reached.clear();
            if scene.regions[region].role == Role::Internal {
                reached.extend(
                    particles
                        .iter()
                        .map(|(arrival, _)| wall_tracer.trace(region, spot, arrival.from)),
                );
            } else {
                let open = tracer.trace(particles.iter().map(|(arrival, _)| (spot, arrival.from)));
                reached.extend(open.map(|is_open| is_open.then_some([None; 2])));
            }
            for (particle, crossings) in particles.iter().zip(&reached) {
                let Some(crossings) = crossings else { continue };
                let sample = sampled.samples.particles.strike(particle, spot.normal());
                let side = usize::from(spot.normal().dot(particle.0.from) < 0.0);
                sides[side] += sampled.per_area(owner, sample, *crossings, &mut sums)?
                    / particles.len() as f64;
            }
        }
    }
    Ok(values)
}

/// The `values` of clusters, scaled so that their sum over `subtriangles` by area is `total`. If the few
/// particles found none of it, it is spread evenly.
fn scaled(values: Vec<[f64; 2]>, subtriangles: &[Subtriangle], total: f64) -> Vec<[f64; 2]> {
    let sum = |values: &[[f64; 2]]| -> f64 {
        subtriangles
            .iter()
            .map(|subtriangle| {
                f64::from(subtriangle.area) * values[subtriangle.cluster].iter().sum::<f64>()
            })
            .sum()
    };
    let values = if sum(&values) > 0.0 { values } else { vec![[1.0; 2]; values.len()] };
    let factor = total / sum(&values).max(f64::MIN_POSITIVE);
    values.into_iter().map(|sides| sides.map(|value| value * factor)).collect()
}
