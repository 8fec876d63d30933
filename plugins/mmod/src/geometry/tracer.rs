//! Traces shadow rays through the bounding volume hierarchy, many at a time.
//!
//! One ray alone spends its time waiting: each step needs the last, and whether the next is a box
//! or a triangle cannot be predicted. So a batch takes its steps in turn, sorted into those at a
//! node and those at a leaf, and the two loops have no branch that depends on a ray.

use glam::Vec3A;

use super::bvh::{Bvh, LEAF, Slab};
use super::facets::{Ray, Start};

/// The most rays in a batch.
pub const BATCH: usize = 128;

/// At the bottom of every stack. It is neither a node nor a leaf.
const DONE: u32 = u32::MAX;

/// A point on a surface, in the scene's own scale.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub(super) point: Vec3A,
    pub(super) start: Start,
}

impl Spot {
    pub fn normal(&self) -> Vec3A {
        self.start.normal
    }
}

struct Walker {
    ray: Ray,
    slab: Slab,
    start: Start,
    /// Where the top of its stack is.
    top: usize,
    is_hidden: bool,
}

/// Rays with the node or leaf that each is at.
struct Queue {
    steps: [(u32, u32); BATCH],
    length: usize,
}

impl Queue {
    const EMPTY: Self = Self { steps: [(0, 0); BATCH], length: 0 };
}

/// Finds which particles reach their spots.
pub struct Tracer<'a> {
    tree: &'a Bvh,
    walkers: Vec<Walker>,
    stacks: Vec<u32>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(tree: &'a Bvh) -> Self {
        let stacks = vec![DONE; BATCH * tree.stack_size()];
        Self { tree, walkers: Vec::with_capacity(BATCH), stacks }
    }

    /// For each of at most [`BATCH`] spots, whether a particle from its direction reaches it.
    pub fn trace<'s>(
        &mut self,
        rays: impl Iterator<Item = (&'s Spot, Vec3A)>,
    ) -> impl Iterator<Item = bool> {
        let Self { tree, walkers, stacks } = self;
        walkers.clear();
        walkers.extend(rays.enumerate().map(|(at, (spot, direction))| Walker {
            ray: Ray::new(spot.point, direction),
            slab: Slab::new(direction),
            start: spot.start,
            top: at * tree.stack_size() + 1,
            is_hidden: false,
        }));
        assert!(walkers.len() <= BATCH, "too many rays for one batch");
        let mut at_nodes = Queue::EMPTY;
        let mut at_leaves = Queue::EMPTY;
        (0..).zip(&mut at_nodes.steps).for_each(|(ray, step)| step.0 = ray);
        at_nodes.length = walkers.len();
        while at_nodes.length + at_leaves.length > 0 {
            // A ray goes back into the queue it came from no later than the place it left.
            for at in 0..std::mem::take(&mut at_nodes.length) {
                let (ray, node) = at_nodes.steps[at % BATCH];
                let walker = &mut walkers[ray as usize];
                let (met, children) = tree.children_met(node, &walker.ray, &walker.slab);
                // Writing all four and advancing past those that are met needs no branch.
                let stack = &mut stacks[walker.top - 1..][..8];
                let mut height = 1;
                for (lane, child) in children.into_iter().enumerate() {
                    stack[height % 8] = child;
                    height += (met >> lane & 1) as usize;
                }
                walker.top = walker.top + height - 2;
                send(ray, stack[(height - 1) % 8], &mut at_nodes, &mut at_leaves);
            }
            for at in 0..std::mem::take(&mut at_leaves.length) {
                let (ray, leaf) = at_leaves.steps[at % BATCH];
                let walker = &mut walkers[ray as usize];
                walker.is_hidden = tree.leaf(leaf).block(&walker.ray, &walker.start);
                walker.top -= 1;
                let next = stacks[walker.top] | (DONE * u32::from(walker.is_hidden));
                send(ray, next, &mut at_nodes, &mut at_leaves);
            }
        }
        walkers.iter().map(|walker| !walker.is_hidden)
    }
}

/// Queues a ray for its `next` step, if it has one. A queue cannot be full, since this ray is in
/// neither; and the place after its end is free, or has been read.
#[inline(always)]
fn send(ray: u32, next: u32, at_nodes: &mut Queue, at_leaves: &mut Queue) {
    at_nodes.steps[at_nodes.length % BATCH] = (ray, next);
    at_nodes.length += usize::from(next < LEAF);
    at_leaves.steps[at_leaves.length % BATCH] = (ray, next);
    at_leaves.length += usize::from((LEAF..DONE).contains(&next));
}
