//! Sorts triangles into nested boxes, by the surface area heuristic.

use std::ops::Range;

use glam::Vec3A;
use rayon::prelude::*;

use super::lanes::WIDTH;

const BINS: usize = 16;

/// A cut is chosen from about this many of a box's triangles, at most.
const SAMPLE: usize = 128;

/// Deeper than this, boxes are split at their median, which bounds the depth of any tree.
const FREE_DEPTH: usize = 12;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub min: Vec3A,
    pub max: Vec3A,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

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
pub struct Item {
    pub bounds: Bounds,
    pub triangle: u32,
}

impl Item {
    fn centre(&self) -> Vec3A {
        (self.bounds.min + self.bounds.max) * 0.5
    }
}

/// A box, with the places of its items.
pub struct Branch {
    pub bounds: Bounds,
    pub items: Range<usize>,
    /// The largest first, since it is the likeliest to stop a ray. A leaf has none.
    pub children: Vec<Branch>,
}

/// Orders `items`, of which the first is at place `first`, into up to [`WIDTH`] boxes at `depth`.
pub fn branches(items: &mut [Item], first: usize, depth: usize) -> Vec<Branch> {
    let mut groups = vec![(Bounds::around(items), first, items)];
    while groups.len() < WIDTH {
        let weight = |(bounds, _, items): &(Bounds, usize, &mut [Item])| {
            if depth < FREE_DEPTH { bounds.half_area() } else { items.len() as f32 }
        };
        let splittable = (0..groups.len()).filter(|at| groups[*at].2.len() > WIDTH);
        let largest = splittable.max_by(|a, b| weight(&groups[*a]).total_cmp(&weight(&groups[*b])));
        let Some(largest) = largest else { break };
        let (_, first, items) = groups.swap_remove(largest);
        let middle = split(items, depth);
        let (low, high) = items.split_at_mut(middle);
        groups.extend(
            [(first, low), (first + middle, high)]
                .map(|(first, items)| (Bounds::around(items), first, items)),
        );
    }
    groups.sort_by(|a, b| b.0.half_area().total_cmp(&a.0.half_area()));
    let branch = |(bounds, first, items): (Bounds, usize, &mut [Item])| {
        let children =
            if items.len() > WIDTH { branches(items, first, depth + 1) } else { Vec::new() };
        Branch { bounds, items: first..first + items.len(), children }
    };
    if depth < 2 {
        groups.into_par_iter().map(branch).collect()
    } else {
        groups.into_iter().map(branch).collect()
    }
}

/// Orders `items` into two runs, and gives where the second begins.
fn split(items: &mut [Item], depth: usize) -> usize {
    // An odd stride does not keep step with the two triangles of each quadrilateral.
    let stride = (items.len() / SAMPLE) | 1;
    let sample = || items.iter().step_by(stride);
    let centres = sample().map(|item| Bounds { min: item.centre(), max: item.centre() });
    let Bounds { min, max } = centres.fold(Bounds::EMPTY, Bounds::with);
    let scale = (BINS as f32 - 0.001) / (max - min).max(Vec3A::splat(1e-20));
    let place = |item: &Item| (item.centre() - min) * scale;
    let mut bins = [[(Bounds::EMPTY, 0); BINS]; 3];
    for item in sample() {
        for (bins, place) in bins.iter_mut().zip(place(item).to_array()) {
            let (bounds, count) = &mut bins[place as i32 as usize % BINS];
            (*bounds, *count) = (bounds.with(item.bounds), *count + stride);
        }
    }
    let cuts = (0..3)
        .filter(|_| depth < FREE_DEPTH)
        .filter_map(|axis| cheapest_cut(&bins[axis]).map(|(cost, cut)| (cost, axis, cut)));
    let Some((_, axis, cut)) = cuts.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        let axis = (max - min).max_position();
        let middle = items.len() / 2;
        items.select_nth_unstable_by(middle, |a, b| a.centre()[axis].total_cmp(&b.centre()[axis]));
        return middle;
    };
    let is_low =
        |item: &Item| place(item).cmplt(Vec3A::splat(cut as f32)).bitmask() >> axis & 1 == 1;
    let mut middle = 0;
    for at in 0..items.len() {
        // Swapping every item needs no branch.
        let is_low = is_low(&items[at]);
        items.swap(at, middle);
        middle += usize::from(is_low);
    }
    middle
}

/// The cost and the first bin of the second run, among cuts that leave neither run empty.
fn cheapest_cut(bins: &[(Bounds, usize); BINS]) -> Option<(f32, usize)> {
    let join = |a: (Bounds, usize), b: (Bounds, usize)| (a.0.with(b.0), a.1 + b.1);
    let cost = |(bounds, count): (Bounds, usize)| bounds.half_area() * count.div_ceil(WIDTH) as f32;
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
