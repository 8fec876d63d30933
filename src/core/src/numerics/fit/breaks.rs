//! Chooses the breakpoints of a continuous piecewise-linear fit.
//!
//! The least squared error of all the line on one side of a knot is a parabola in the knot's
//! height, and running sums carry that parabola across a segment in constant time. So a trial
//! position costs the same for ten points as for a million.
//!
//! The error has many local minima. Each number of segments is therefore started twice: from a
//! dynamic programme over a grid of positions, and from the best line of one segment fewer with a
//! knot added. Knots then move one at a time to their best place, which lies at a point or where
//! the two free lines cross (Hudson, "Fitting segmented curves whose join points have to be
//! estimated", JASA 61, 1966). The result is not proved to be the global minimum.

use std::array;

/// The fewest different values of x in a segment.
const LEAST_NODES: usize = 2;
/// The most positions in the grid of the dynamic programme.
const GRID: usize = 160;
/// A knot tries about this many gaps, then looks more closely around the best.
const SCAN: usize = 128;
/// The most rounds of moving every knot.
const MAX_ROUNDS: usize = 60;
/// A segment of no more nodes than this is summed afresh, as running sums would lose its digits.
const SHORT: usize = 8;

/// All the points at one x.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub x: f64,
    pub count: f64,
    pub sum_y: f64,
}

impl Node {
    /// The sums of 1, x, x^2, y and x y, with x measured from `origin`.
    fn moments(&self, origin: f64) -> [f64; 5] {
        let x = self.x - origin;
        [self.count, self.count * x, self.count * x * x, self.sum_y, self.sum_y * x]
    }
}

/// An end of a segment.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub x: f64,
    /// How many nodes belong to the segments before it.
    cut: usize,
}

/// Squared error, less the sum of y^2, against a knot's height h: a h^2 - 2 b h + c.
#[derive(Clone, Copy, Default)]
struct Parabola {
    a: f64,
    b: f64,
    c: f64,
}

impl Parabola {
    fn plus(self, other: Self) -> Self {
        Self { a: self.a + other.a, b: self.b + other.b, c: self.c + other.c }
    }

    fn best_height(self) -> f64 {
        self.b / self.a
    }

    fn least(self) -> f64 {
        if self.a > 0.0 { self.c - self.b * self.b / self.a } else { f64::INFINITY }
    }

    /// The parabola at the far end of a segment of signed `length` that starts here, given the
    /// moments of its points about the start.
    fn across(self, length: f64, [count, x, xx, y, xy]: [f64; 5]) -> Self {
        let t = x / length;
        let tt = xx / (length * length);
        let ty = xy / length;
        let near = self.a + count - 2.0 * t + tt;
        let shared = t - tt;
        let pull = self.b + y - ty;
        Self {
            a: tt - shared * shared / near,
            b: ty - shared * pull / near,
            c: self.c - pull * pull / near,
        }
    }
}

/// A knot, with the error of everything beyond it on one side.
type Side = (Knot, Parabola);

/// Points in order of x.
pub(super) struct Sample {
    nodes: Vec<Node>,
    running: Vec<[f64; 5]>,
}

impl Sample {
    pub fn new(nodes: Vec<Node>) -> Self {
        let mut running = vec![[0.0; 5]];
        for (index, node) in nodes.iter().enumerate() {
            running.push(add(running[index], node.moments(0.0)));
        }
        Self { nodes, running }
    }

    /// The knots, ends included, of the best line found. Each segment must have its nodes.
    pub fn best_knots(&self, segments: usize) -> Vec<Knot> {
        let mut best = vec![self.knot_before(0), self.knot_before(self.nodes.len())];
        for from_grid in self.grid_search(segments).into_iter().skip(1) {
            let starts = [Some(from_grid), self.with_another_knot(&best)].into_iter().flatten();
            let settled = starts.map(|knots| self.settle(knots));
            best = settled.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(best, |found| found.1);
        }
        best
    }

    /// The best height of each knot, from sums that lose no digits.
    pub fn heights(&self, knots: &[Knot]) -> Vec<f64> {
        let (left, right) = self.sides(knots, Self::exact_moments);
        left.iter().zip(right).map(|(left, right)| left.1.plus(right.1).best_height()).collect()
    }

    /// The number of points in a segment, their mean x, and the sum of squares about it.
    pub fn spread(&self, from: Knot, to: Knot) -> (f64, f64, f64) {
        let first = Knot { x: self.nodes[from.cut].x, ..from };
        let [count, x, xx, ..] = self.exact_moments(first, to);
        (count, first.x + x / count, xx - x * x / count)
    }

    fn knot_before(&self, cut: usize) -> Knot {
        let before = cut.saturating_sub(1);
        let after = cut.min(self.nodes.len() - 1);
        Knot { x: self.nodes[before].x.midpoint(self.nodes[after].x), cut }
    }

    fn exact_moments(&self, from: Knot, to: Knot) -> [f64; 5] {
        let nodes = &self.nodes[from.cut.min(to.cut)..from.cut.max(to.cut)];
        nodes.iter().map(|node| node.moments(from.x)).fold([0.0; 5], add)
    }

    fn moments(&self, from: Knot, to: Knot) -> [f64; 5] {
        let low = from.cut.min(to.cut);
        let high = from.cut.max(to.cut);
        if high - low <= SHORT {
            return self.exact_moments(from, to);
        }
        let [count, x, xx, y, xy] =
            array::from_fn(|i| self.running[high][i] - self.running[low][i]);
        let origin = from.x;
        [count, x - origin * count, xx - origin * (2.0 * x - origin * count), y, xy - origin * y]
    }

    fn carry(&self, (from, error): Side, to: Knot) -> Parabola {
        error.across(to.x - from.x, self.moments(from, to))
    }

    /// For every knot, the error to its left and the error to its right.
    fn sides(
        &self,
        knots: &[Knot],
        moments: fn(&Self, Knot, Knot) -> [f64; 5],
    ) -> (Vec<Side>, Vec<Side>) {
        let step = |last: &mut Option<Side>, to: &Knot| {
            let across =
                |(from, error): Side| error.across(to.x - from.x, moments(self, from, *to));
            *last = Some((*to, last.map(across).unwrap_or_default()));
            *last
        };
        let mut right: Vec<Side> = knots.iter().rev().scan(None, step).collect();
        right.reverse();
        (knots.iter().scan(None, step).collect(), right)
    }

    /// Good knots for each number of segments from 1, keeping one best line to each position.
    fn grid_search(&self, segments: usize) -> Vec<Vec<Knot>> {
        let count = self.nodes.len();
        let positions = count.min(GRID);
        let grid: Vec<Knot> = (0..=positions)
            .map(|index| self.knot_before(self.grid_cut(index, positions)))
            .collect();
        let mut lines: Vec<(Parabola, Vec<Knot>)> = vec![(Parabola::default(), vec![grid[0]])];
        let mut whole = Vec::new();
        for _ in 0..segments {
            let best_line_to = |to: &Knot| {
                let ends =
                    lines.iter().map(|(error, knots)| (knots[knots.len() - 1], error, knots));
                let (error, knots) = ends
                    .take_while(|(from, ..)| from.cut + LEAST_NODES <= to.cut)
                    .map(|(from, error, knots)| (self.carry((from, *error), *to), knots))
                    .min_by(|a, b| a.0.least().total_cmp(&b.0.least()))?;
                Some((error, [knots.as_slice(), &[*to]].concat()))
            };
            lines = grid.iter().filter_map(best_line_to).collect();
            whole.extend(lines.last().map(|line| line.1.clone()));
        }
        whole
    }

    /// Equal counts of nodes while they are few. With many, the steps shorten towards both ends,
    /// where a few points of a tail can span decades.
    fn grid_cut(&self, index: usize, positions: usize) -> usize {
        let along = index as f64 / positions as f64;
        match self.nodes.len().checked_sub(LEAST_NODES * positions) {
            Some(spare) => {
                let eased = along * along * (3.0 - 2.0 * along);
                LEAST_NODES * index + (eased * spare as f64).round() as usize
            }
            None => index * self.nodes.len() / positions,
        }
    }

    fn with_another_knot(&self, knots: &[Knot]) -> Option<Vec<Knot>> {
        let (left, right) = self.sides(knots, Self::moments);
        let (index, (_, knot)) = (1..knots.len())
            .filter_map(|index| Some((index, self.best_between(left[index - 1], right[index])?)))
            .min_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        Some([&knots[..index], &[knot], &knots[index..]].concat())
    }

    /// Moves each inner knot to its best place until that gains next to nothing.
    fn settle(&self, mut knots: Vec<Knot>) -> (f64, Vec<Knot>) {
        let mut error = f64::INFINITY;
        for _ in 0..MAX_ROUNDS {
            let (_, right) = self.sides(&knots, Self::moments);
            let before = right[0].1.least();
            let mut left = (knots[0], Parabola::default());
            error = before;
            for index in 1..knots.len() - 1 {
                let found = self.best_between(left, right[index + 1]);
                if let Some(better) = found.filter(|found| found.0 < error) {
                    (error, knots[index]) = better;
                }
                left = (knots[index], self.carry(left, knots[index]));
            }
            if before - error <= 1e-13 * error.abs() {
                break;
            }
        }
        (error, knots)
    }

    /// The best knot between two others and its error, if there is room for one.
    fn best_between(&self, left: Side, right: Side) -> Option<(f64, Knot)> {
        let mut low = left.0.cut + LEAST_NODES;
        let mut high = right.0.cut.checked_sub(LEAST_NODES)?;
        loop {
            let stride = 1 + high.checked_sub(low)? / SCAN;
            let cuts = (low..high).step_by(stride).chain([high]);
            let trials = cuts.map(|cut| self.best_in_gap(left, right, cut));
            let best = trials.min_by(|a, b| a.0.total_cmp(&b.0))?;
            if stride == 1 {
                return Some(best);
            }
            (low, high) =
                (low.max(best.1.cut.saturating_sub(stride)), high.min(best.1.cut + stride));
        }
    }

    fn best_in_gap(&self, left: Side, right: Side, cut: usize) -> (f64, Knot) {
        let trial = |x: f64| {
            let knot = Knot { x, cut };
            let left = self.carry(left, knot);
            let right = self.carry(right, knot);
            ((left.plus(right).least(), knot), left.best_height() - right.best_height())
        };
        let low = self.nodes[cut - 1].x;
        let high = self.nodes[cut].x;
        let (at_low, step_low) = trial(low);
        let (at_high, step_high) = trial(high);
        if step_low * step_high < 0.0 {
            trial(low + (high - low) * step_low / (step_low - step_high)).0
        } else if at_low.0 <= at_high.0 {
            at_low
        } else {
            at_high
        }
    }
}

fn add(a: [f64; 5], b: [f64; 5]) -> [f64; 5] {
    array::from_fn(|index| a[index] + b[index])
}
