//! The walls that a particle goes through on its way to an internal part.

use glam::Vec3A;

use super::facets::{Hit, TOLERANCE};
use super::{Role, Scene, Spot};

/// For each region of a scene, the number of the wall that it is part of, unless it counts for nothing.
/// A ray crosses each wall once at most, so the two skins of a panel that is drawn thick are one.
/// It is empty if no part is internal.
#[derive(Clone, Debug, Default)]
pub struct Walls(pub Vec<Option<u16>>);

#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub wall: u16,
    /// Along the ray from the part, in metres.
    pub distance: f32,
    /// Of the angle from the wall's normal.
    pub cosine: f32,
}

/// The wall that is nearest to the part, and the next.
pub type Crossings = [Option<Crossing>; 2];

pub struct WallTracer<'a> {
    scene: &'a Scene,
    walls: &'a Walls,
    /// Kept from ray to ray for their memory.
    hits: Vec<Hit>,
    stack: Vec<u32>,
}

impl<'a> WallTracer<'a> {
    pub fn new(scene: &'a Scene, walls: &'a Walls) -> Self {
        Self { scene, walls, hits: Vec::new(), stack: Vec::new() }
    }

    /// The walls between a `spot` of `region` and where a particle comes `from`. Nothing if it is stopped,
    /// or meets the same part first.
    pub fn trace(&mut self, region: usize, spot: &Spot, from: Vec3A) -> Option<Crossings> {
        let Self { scene, walls, hits, stack } = self;
        scene.tree.all_hits(&spot.ray(from), stack, hits);
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut crossings: Crossings = [None; 2];
        for together in hits.chunk_by(|a, b| (b.distance - a.distance) * b.cosine < 2.0 * TOLERANCE)
        {
            // Of surfaces that lie on each other only the smallest is there, and its triangles come first.
            let hit = together.iter().min_by_key(|hit| hit.triangle)?;
            let met = scene.region_of(hit.triangle);
            if scene.regions[met].role == Role::ShadowOnly
                || scene.regions[met].body == scene.regions[region].body
            {
                return None;
            }
            let Some(wall) = walls.0[met] else { continue };
            let is_new = crossings.iter().flatten().all(|crossed| crossed.wall != wall);
            if let Some(free) =
                crossings.iter_mut().find(|crossing| crossing.is_none()).filter(|_| is_new)
            {
                *free = Some(Crossing {
                    wall,
                    distance: hit.distance * scene.radius().si() as f32,
                    cosine: hit.cosine,
                });
            }
        }
        Some(crossings)
    }
}
