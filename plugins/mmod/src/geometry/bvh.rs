//! A bounding volume hierarchy, with sixteen boxes to a node, that finds the triangles near a ray.

use glam::Vec3A;
use pulp::Simd;
use rayon::prelude::*;

use super::facets::{Hit, Ray, TOLERANCE, TrianglePacket};
use super::lanes::{Bits, Lanes, WIDTH, each_lane};
use super::partition::{Bounds, Branch, Item, branches};
use crate::mesh::Triangle;

/// Marks a child that is a leaf.
pub const LEAF: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// By axis, the low sides and the high sides of its boxes. A spare lane is inside out.
    sides: [[Lanes; 2]; 3],
    children: [u32; WIDTH],
}

#[derive(Debug, Default)]
pub struct Bvh {
    nodes: Vec<Node>,
    leaves: Vec<TrianglePacket>,
    /// The most nodes from the root to a leaf.
    pub depth: usize,
}

impl Bvh {
    /// Of triangles within the unit sphere, at least one. `corners` gives each roughly, and `exact` to full precision.
    pub fn new(
        corners: impl IndexedParallelIterator<Item = [Vec3A; 3]>,
        exact: impl Fn(u32) -> Triangle + Sync,
    ) -> Self {
        let item = |(number, [a, b, c]): (usize, [Vec3A; 3])| {
            let bounds = Bounds {
                min: a.min(b).min(c) - 2.0 * TOLERANCE,
                max: a.max(b).max(c) + 2.0 * TOLERANCE,
            };
            Item { bounds, triangle: number as u32 }
        };
        let mut items: Vec<Item> = corners.enumerate().map(item).collect();
        let root = branches(&mut items, 0, 0);
        let mut tree = Self::default();
        let mut leaves = Vec::new();
        tree.add_node(&root, 1, &mut leaves);
        let facets = |leaf: &&Branch| {
            TrianglePacket::new(
                items[leaf.items.clone()].iter().map(|item| (item.triangle, exact(item.triangle))),
            )
        };
        tree.leaves = leaves.par_iter().map(facets).collect();
        tree
    }

    /// Adds a node of `children` at `depth`, lists the leaves under it, and gives its number.
    fn add_node<'a>(
        &mut self,
        children: &'a [Branch],
        depth: usize,
        leaves: &mut Vec<&'a Branch>,
    ) -> u32 {
        let at = self.nodes.len();
        let inside_out = [Lanes([f32::INFINITY; WIDTH]), Lanes([f32::NEG_INFINITY; WIDTH])];
        self.nodes.push(Node { sides: [inside_out; 3], children: [0; WIDTH] });
        self.depth = self.depth.max(depth);
        for (lane, branch) in children.iter().enumerate() {
            let child = if branch.children.is_empty() {
                leaves.push(branch);
                LEAF | (leaves.len() - 1) as u32
            } else {
                self.add_node(&branch.children, depth + 1, leaves)
            };
            let node = &mut self.nodes[at];
            node.children[lane] = child;
            for (axis, [low, high]) in node.sides.iter_mut().enumerate() {
                (low.0[lane], high.0[lane]) = (branch.bounds.min[axis], branch.bounds.max[axis]);
            }
        }
        at as u32
    }

    /// A bit for each child of `node` whose box `ray` meets.
    #[inline(always)]
    pub fn children_met<S: Simd>(&self, simd: S, node: u32, ray: &Ray) -> u32 {
        let node = &self.nodes[node as usize];
        let mut met = Bits::none(simd);
        for register in 0..Bits::<S>::REGISTERS {
            let mut enters = simd.splat_f32s(0.0);
            let mut leaves = simd.splat_f32s(f32::MAX);
            for axis in 0..3 {
                let origin = simd.splat_f32s(ray.origin[axis]);
                let slope = simd.splat_f32s(ray.slopes[axis]);
                let entry = usize::from(ray.entry[axis] & 1);
                let near = simd.sub_f32s(node.sides[axis][entry].register::<S>(register), origin);
                let far =
                    simd.sub_f32s(node.sides[axis][entry ^ 1].register::<S>(register), origin);
                enters = simd.max_f32s(enters, simd.mul_f32s(near, slope));
                leaves = simd.min_f32s(leaves, simd.mul_f32s(far, slope));
            }
            met.set(register, simd.less_than_or_equal_f32s(enters, leaves));
        }
        met.bits()
    }

    #[inline(always)]
    pub fn child(&self, node: u32, lane: usize) -> u32 {
        self.nodes[node as usize].children[lane % WIDTH]
    }

    #[inline(always)]
    pub fn leaf(&self, child: u32) -> &TrianglePacket {
        &self.leaves[(child & !LEAF) as usize]
    }

    /// Fills `hits` with every triangle that `ray` meets, in any order. `stack` is only room to work in.
    pub fn all_hits(&self, ray: &Ray, stack: &mut Vec<u32>, hits: &mut Vec<Hit>) {
        hits.clear();
        pulp::Arch::new().dispatch(AllHits { tree: self, ray, stack, hits });
    }
}

struct AllHits<'a> {
    tree: &'a Bvh,
    ray: &'a Ray,
    stack: &'a mut Vec<u32>,
    hits: &'a mut Vec<Hit>,
}

impl pulp::WithSimd for AllHits<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { tree, ray, stack, hits } = self;
        stack.push(0);
        while let Some(next) = stack.pop() {
            if next & LEAF == 0 {
                stack.extend(
                    each_lane(tree.children_met(simd, next, ray))
                        .map(|lane| tree.child(next, lane)),
                );
            } else {
                tree.leaf(next).add_hits(simd, ray, hits);
            }
        }
    }
}
