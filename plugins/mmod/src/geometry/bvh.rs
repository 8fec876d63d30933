//! A bounding volume hierarchy, with four boxes to a node, that finds the triangles near a ray.
//!
//! Four is the width of the vector instructions that every 64-bit processor has, so all of them
//! give the same bits.

use glam::{Vec3A, Vec4};

use super::facets::{Facets, Quad, Ray, TOLERANCE};
use crate::mesh::Triangle;

const BINS: usize = 16;

/// Deeper than this, boxes are split at their median, which bounds the depth of any tree.
const FREE_DEPTH: usize = 32;

/// Marks a child that is a leaf.
pub const LEAF: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
struct Bounds {
    min: Vec3A,
    max: Vec3A,
}

impl Bounds {
    const EMPTY: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

    fn with(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn around(items: &[Item]) -> Self {
        items.iter().fold(Self::EMPTY, |bounds, item| bounds.with(item.bounds))
    }

    /// In proportion to the chance that a ray meets it.
    fn half_area(self) -> f32 {
        let size = (self.max - self.min).max(Vec3A::ZERO);
        size.x * size.y + size.y * size.z + size.z * size.x
    }
}

#[derive(Clone, Copy)]
struct Item {
    bounds: Bounds,
    triangle: u32,
}

impl Item {
    fn centre(&self) -> Vec3A {
        (self.bounds.min + self.bounds.max) / 2.0
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// By axis, the low sides and the high sides of four boxes.
    sides: [[Vec4; 2]; 3],
    children: [u32; 4],
    /// A bit for each child that there is.
    present: u32,
}

#[derive(Debug, Default)]
pub struct Bvh {
    nodes: Vec<Node>,
    leaves: Vec<Facets>,
    depth: usize,
}

impl Bvh {
    /// There must be at least one triangle, and all within the unit sphere.
    pub fn new(triangles: &[Triangle]) -> Self {
        let item = |(triangle, corners): (u32, &Triangle)| {
            let [a, b, c] = corners.map(|corner| corner.as_vec3a());
            let min = a.min(b).min(c) - 2.0 * TOLERANCE;
            let max = a.max(b).max(c) + 2.0 * TOLERANCE;
            Item { bounds: Bounds { min, max }, triangle }
        };
        let mut items: Vec<Item> = (0..).zip(triangles).map(item).collect();
        let mut tree = Self::default();
        tree.add_node(&mut items, triangles, 0);
        tree
    }

    fn add_node(&mut self, items: &mut [Item], triangles: &[Triangle], depth: usize) -> u32 {
        let mut groups = vec![(Bounds::around(items), items)];
        while groups.len() < 4 {
            let weight = |(bounds, items): &(Bounds, &mut [Item])| {
                if depth < FREE_DEPTH { bounds.half_area() } else { items.len() as f32 }
            };
            let splittable = (0..groups.len()).filter(|at| groups[*at].1.len() > 4);
            let largest =
                splittable.max_by(|a, b| weight(&groups[*a]).total_cmp(&weight(&groups[*b])));
            let Some(largest) = largest else { break };
            let (_, items) = groups.swap_remove(largest);
            let middle = split(items, depth);
            let (low, high) = items.split_at_mut(middle);
            groups.extend([low, high].map(|items| (Bounds::around(items), items)));
        }
        // The last is visited first, and a large box is the likeliest to stop a ray.
        groups.sort_by(|a, b| a.0.half_area().total_cmp(&b.0.half_area()));
        let at = self.nodes.len();
        let present = (1 << groups.len()) - 1;
        self.nodes.push(Node { sides: Default::default(), children: [0; 4], present });
        self.depth = self.depth.max(depth);
        for (lane, (bounds, items)) in groups.into_iter().enumerate() {
            let child = match items.len() {
                ..=4 => self.add_leaf(items, triangles),
                _ => self.add_node(items, triangles, depth + 1),
            };
            let node = &mut self.nodes[at];
            node.children[lane] = child;
            for (axis, [low, high]) in node.sides.iter_mut().enumerate() {
                (low[lane], high[lane]) = (bounds.min[axis], bounds.max[axis]);
            }
        }
        at as u32
    }

    fn add_leaf(&mut self, items: &[Item], triangles: &[Triangle]) -> u32 {
        let numbered = |item: &Item| (item.triangle, triangles[item.triangle as usize]);
        self.leaves.push(Facets::new(&items.iter().map(numbered).collect::<Vec<_>>()));
        LEAF | (self.leaves.len() - 1) as u32
    }

    /// Room for a ray's unvisited children at every level, a mark below them and slack above.
    pub fn stack_size(&self) -> usize {
        3 * self.depth + 12
    }

    /// A bit for each child of `node` whose box the ray meets, and the children.
    #[inline(always)]
    pub fn children_met(&self, node: u32, ray: &Ray, slab: &Slab) -> (u32, [u32; 4]) {
        let node = &self.nodes[node as usize];
        let reach = |k: usize| {
            let origin = ray.origin.0[k];
            let slope = slab.slopes.0[k];
            let [low, high] = node.sides[k];
            let one = (low - origin) * slope;
            let other = (high - origin) * slope;
            (one.min(other), one.max(other))
        };
        let x = reach(0);
        let y = reach(1);
        let z = reach(2);
        let enters = x.0.max(y.0).max(z.0.max(Vec4::ZERO));
        (enters.cmple(x.1.min(y.1).min(z.1)).bitmask() & node.present, node.children)
    }

    #[inline(always)]
    pub fn leaf(&self, child: u32) -> &Facets {
        &self.leaves[(child & !LEAF) as usize]
    }

    /// The distance to the first triangle that a ray meets, and its number.
    pub fn first_hit(&self, origin: Vec3A, direction: Vec3A) -> Option<(f32, u32)> {
        let ray = Ray::new(origin, direction);
        let slab = Slab::new(direction);
        let mut stack = vec![0];
        let mut hits = Vec::new();
        while let Some(next) = stack.pop() {
            if next & LEAF == 0 {
                let (met, children) = self.children_met(next, &ray, &slab);
                stack.extend((0..4).filter(|lane| met >> lane & 1 == 1).map(|lane| children[lane]));
            } else {
                hits.extend(self.leaf(next).hits(&ray));
            }
        }
        let nearest = hits.iter().map(|hit| hit.0).reduce(f32::min)?;
        hits.into_iter().filter(|hit| hit.0 <= nearest + TOLERANCE).min_by_key(|hit| hit.1)
    }
}

/// What a ray needs to meet boxes.
pub struct Slab {
    slopes: Quad,
}

impl Slab {
    #[inline(always)]
    pub fn new(direction: Vec3A) -> Self {
        // A finite slope keeps a ray along an axis from making zero times infinity.
        let slopes = direction.recip().clamp(Vec3A::splat(-1e20), Vec3A::splat(1e20));
        Self { slopes: Quad::splat(slopes) }
    }
}

/// Orders `items` into two runs by the surface area heuristic, and gives where the second begins.
fn split(items: &mut [Item], depth: usize) -> usize {
    let centres = items.iter().map(|item| Bounds { min: item.centre(), max: item.centre() });
    let Bounds { min, max } = centres.fold(Bounds::EMPTY, Bounds::with);
    let scale = BINS as f32 / (max - min).max(Vec3A::splat(1e-20));
    let bin_of =
        |item: &Item, axis: usize| (((item.centre() - min) * scale)[axis] as usize).min(BINS - 1);
    let cheapest = (0..3).filter(|_| depth < FREE_DEPTH).filter_map(|axis| {
        let mut bins = [(Bounds::EMPTY, 0); BINS];
        for item in items.iter() {
            let (bounds, count) = &mut bins[bin_of(item, axis)];
            (*bounds, *count) = (bounds.with(item.bounds), *count + 1);
        }
        cheapest_cut(&bins).map(|(cost, cut)| (cost, axis, cut))
    });
    let Some((_, axis, cut)) = cheapest.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        let axis = (max - min).max_position();
        let middle = items.len() / 2;
        items.select_nth_unstable_by(middle, |a, b| a.centre()[axis].total_cmp(&b.centre()[axis]));
        return middle;
    };
    let mut middle = 0;
    for at in 0..items.len() {
        if bin_of(&items[at], axis) < cut {
            items.swap(at, middle);
            middle += 1;
        }
    }
    middle
}

/// The cost and the first bin of the second run, among cuts that leave neither run empty.
fn cheapest_cut(bins: &[(Bounds, usize); BINS]) -> Option<(f32, usize)> {
    let join = |a: (Bounds, usize), b: (Bounds, usize)| (a.0.with(b.0), a.1 + b.1);
    let cost = |(bounds, count): (Bounds, usize)| bounds.half_area() * count.div_ceil(4) as f32;
    let mut before = *bins;
    let mut after = *bins;
    for at in 1..BINS {
        before[at] = join(before[at - 1], bins[at]);
        after[BINS - 1 - at] = join(after[BINS - at], bins[BINS - 1 - at]);
    }
    let cuts = (1..BINS).filter(|cut| before[cut - 1].1 > 0 && after[*cut].1 > 0);
    cuts.map(|cut| (cost(before[cut - 1]) + cost(after[cut]), cut))
        .min_by(|a, b| a.0.total_cmp(&b.0))
}
