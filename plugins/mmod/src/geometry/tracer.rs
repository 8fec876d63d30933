//! Traces shadow rays through the bounding volume hierarchy, many at a time.
//!
//! One ray alone spends its time waiting: each step needs the last, and whether the next is a box
//! or a triangle cannot be predicted. So a batch takes its steps in turn, sorted into those at a
//! node and those at a leaf, and the loops have no branch that depends on a ray. The arithmetic has
//! loops of its own, since a store to a place that depends on it would hold up the next ray's loads.

use glam::Vec3A;
use pulp::Simd;

use super::bvh::{Bvh, LEAF};
use super::facets::{Ray, Start};

/// The most rays in a batch.
pub const BATCH: usize = 128;

/// A point on a surface, in the scene's own scale.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub(super) point: Vec3A,
    pub(super) start: Start,
}

impl Spot {
    /// Another `point` of the same triangle.
    pub fn moved_to(self, point: Vec3A) -> Self {
        Self { point, ..self }
    }

    pub fn normal(&self) -> Vec3A {
        self.start.normal.into()
    }

    #[inline(always)]
    pub(super) fn ray(&self, direction: Vec3A) -> Ray {
        Ray::new(self.point, direction, self.start)
    }
}

/// A node on the way from the root to where a ray is, with a bit for each child that is still to be visited.
#[derive(Clone, Copy, Default)]
struct Pending {
    node: u32,
    children: u32,
}

/// Rays with the node or leaf that each is at.
struct Queue {
    steps: [(u32, u32); BATCH],
    length: usize,
}

/// Finds which particles reach their spots.
pub struct Tracer<'a> {
    tree: &'a Bvh,
    rays: [Ray; BATCH],
    count: usize,
    is_hidden: [bool; BATCH],
    /// A stack for each ray. Its first place stands for an empty one.
    stacks: Vec<Pending>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(tree: &'a Bvh) -> Self {
        let stacks = vec![Pending::default(); BATCH * (tree.depth + 2)];
        Self { tree, rays: [Ray::default(); BATCH], count: 0, is_hidden: [false; BATCH], stacks }
    }

    /// For each of at most [`BATCH`] spots, whether a particle from its direction reaches it.
    #[inline(always)]
    pub fn trace<'s>(
        &mut self,
        rays: impl Iterator<Item = (&'s Spot, Vec3A)>,
    ) -> impl Iterator<Item = bool> {
        self.count = 0;
        for (spot, direction) in rays {
            self.rays[self.count] = spot.ray(direction);
            self.count += 1;
        }
        pulp::Arch::new().dispatch(&mut *self);
        self.is_hidden[..self.count].iter().map(|is_hidden| !is_hidden)
    }
}

impl pulp::WithSimd for &mut Tracer<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Tracer { tree, rays, count, is_hidden, stacks } = self;
        *is_hidden = [false; BATCH];
        let mut traversal = Traversal {
            tree,
            stacks,
            heights: [0; BATCH],
            at_nodes: Queue { steps: std::array::from_fn(|ray| (ray as u32, 0)), length: *count },
            at_leaves: Queue { steps: [(0, 0); BATCH], length: 0 },
        };
        let mut found = [0; BATCH];
        while traversal.at_nodes.length + traversal.at_leaves.length > 0 {
            let steps = traversal.at_nodes.steps;
            let steps = &steps[..std::mem::take(&mut traversal.at_nodes.length)];
            for (&(ray, node), children) in steps.iter().zip(&mut found) {
                *children = tree.children_met(simd, node, &rays[ray as usize % BATCH]);
            }
            for (&(ray, node), children) in steps.iter().zip(found) {
                let height = &mut traversal.heights[ray as usize % BATCH];
                traversal.stacks[usize::from(*height + 1) * BATCH + ray as usize] =
                    Pending { node, children };
                *height += u8::from(children != 0);
            }
            traversal.queue_next_children(steps);
            let steps = traversal.at_leaves.steps;
            let steps = &steps[..std::mem::take(&mut traversal.at_leaves.length)];
            for &(ray, leaf) in steps {
                let ray = ray as usize % BATCH;
                is_hidden[ray] = tree.leaf(leaf).occludes(simd, &rays[ray]);
                traversal.heights[ray] *= u8::from(!is_hidden[ray]);
            }
            traversal.queue_next_children(steps);
        }
    }
}

/// Where the rays of a batch are.
struct Traversal<'a> {
    tree: &'a Bvh,
    stacks: &'a mut [Pending],
    heights: [u8; BATCH],
    at_nodes: Queue,
    at_leaves: Queue,
}

impl Traversal<'_> {
    /// Queues each ray that has taken one of `steps` for the next child on its stack, if it has any. A
    /// queue cannot be full, since these rays are in neither, so the place after its end is free.
    #[inline(always)]
    fn queue_next_children(&mut self, steps: &[(u32, u32)]) {
        /// Neither a node nor a leaf.
        const DONE: u32 = u32::MAX;
        let mut nexts = [DONE; BATCH];
        for ((ray, _), next) in steps.iter().zip(&mut nexts) {
            let height = &mut self.heights[*ray as usize % BATCH];
            let Pending { node, children } =
                &mut self.stacks[usize::from(*height) * BATCH + *ray as usize];
            *next = self.tree.child(*node, children.trailing_zeros() as usize)
                | (DONE * u32::from(*height == 0));
            *children &= children.wrapping_sub(1);
            *height = height.wrapping_sub(u8::from(*children == 0));
        }
        let mut nodes = self.at_nodes.length;
        let mut leaves = self.at_leaves.length;
        for ((ray, _), next) in steps.iter().zip(nexts) {
            self.at_nodes.steps[nodes % BATCH] = (*ray, next);
            self.at_leaves.steps[leaves % BATCH] = (*ray, next);
            nodes += usize::from(next < LEAF);
            leaves += usize::from((LEAF..DONE).contains(&next));
        }
        self.at_nodes.length = nodes;
        self.at_leaves.length = leaves;
    }
}
