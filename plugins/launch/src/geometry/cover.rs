//! Many regions, each with a weight, as one lattice of cells.

use kurbo::{CubicBez, ParamCurve, Point, Rect, Vec2};

use super::{Outline, in_units};

/// A row has a multiple of this many cells, so that it can be read in whole batches.
pub const ROW_MULTIPLE: usize = 8;

/// How far a chord may stray from its curve, in cells.
const CHORD_TOLERANCE: f64 = 0.03;

/// A cell that is covered less than this holds only the rounding of a sum.
const NOISE: f64 = 1e-11;

/// The share of each cell that some regions cover, summed by their weights.
pub struct Cover {
    /// The middle of the first cell.
    pub origin: Point,
    /// The size of a cell.
    pub step: Vec2,
    pub columns: usize,
    /// Row by row.
    pub values: Vec<f32>,
}

/// How much the cover of each cell exceeds that of the cell below it.
struct Rises {
    columns: usize,
    values: Vec<f64>,
}

impl Cover {
    /// That of `regions`, which all lie within `bounds`.
    pub fn new(regions: &[(f64, Outline)], bounds: Rect, step: Vec2) -> Self {
        // A margin of half a cell takes in any rounding.
        let corner = bounds.origin() - step / 2.0;
        let columns = ((bounds.width() / step.x) as usize + 2).next_multiple_of(ROW_MULTIPLE);
        let rows = (bounds.height() / step.y) as usize + 2;
        let mut rises = Rises { columns, values: vec![0.0; columns * (rows + 1)] };
        let in_cells = |point: Point| in_units(point - corner, step).to_point();
        let mut chords = Vec::new();
        for (weight, region) in regions {
            chords.clear();
            for CubicBez { p0, p1, p2, p3 } in region.pieces() {
                let [p0, p1, p2, p3] = [*p0, *p1, *p2, *p3].map(in_cells);
                add_chords(CubicBez::new(p0, p1, p2, p3), &mut chords);
            }
            // Chords cut a little off a curve, which the weight makes up for.
            let area: f64 = chords.iter().map(|[a, b]| (a.x - b.x) * a.y.midpoint(b.y)).sum();
            let weight = weight * region.area() / (area * step.x * step.y);
            // The corners of a zone enclose some area however small it is, so only an empty one is passed over.
            if weight.is_normal() {
                chords.iter().for_each(|chord| rises.add(*chord, weight));
            }
        }
        let mut running = vec![0.0; columns];
        let mut values = Vec::with_capacity(columns * rows);
        for row in rises.values.chunks_exact(columns).take(rows) {
            running.iter_mut().zip(row).for_each(|(sum, rise)| *sum += rise);
            values.extend(running.iter().map(|sum| if *sum > NOISE { *sum as f32 } else { 0.0 }));
        }
        Self { origin: bounds.origin(), step, columns, values }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }
}

fn add_chords(piece: CubicBez, chords: &mut Vec<[Point; 2]>) {
    let CubicBez { p0, p1, p2, p3 } = piece;
    let bend = ((p0 - p1) + (p2 - p1)).hypot2().max(((p1 - p2) + (p3 - p2)).hypot2()).sqrt();
    // One of n equal chords strays by at most 3/4 of the bend over n^2.
    let count = (0.75 * bend / CHORD_TOLERANCE).sqrt() as u32 + 1;
    let mut from = p0;
    for index in 1..=count {
        let to = if index == count { p3 } else { piece.eval(f64::from(index) / f64::from(count)) };
        chords.push([std::mem::replace(&mut from, to), to]);
    }
}

impl Rises {
    /// An edge that runs to the right covers all above it with `weight`, and one to the left uncovers it.
    fn add(&mut self, [a, b]: [Point; 2], weight: f64) {
        let (from, to, weight) = if a.x <= b.x { (a, b, weight) } else { (b, a, -weight) };
        let slope = (to.y - from.y) / (to.x - from.x);
        if !slope.is_finite() {
            return;
        }
        let mut start = from;
        for column in from.x as u32..to.x as u32 + 1 {
            let x = to.x.min(f64::from(column + 1));
            let end = Point::new(x, from.y + slope * (x - from.x));
            let [low, high] = if slope < 0.0 { [end.y, start.y] } else { [start.y, end.y] };
            let across = weight * (end.x - start.x);
            let [first, last] = [low as u32, high as u32];
            for row in first..last + 1 {
                let bottom = low.max(f64::from(row));
                let top = high.min(f64::from(row + 1));
                let part =
                    if first == last { across } else { across * (top - bottom) / (high - low) };
                let height = (bottom + top) / 2.0 - f64::from(row);
                let at = row as usize * self.columns + column as usize;
                self.values[at] += part * (1.0 - height);
                self.values[at + self.columns] += part * height;
            }
            start = end;
        }
    }
}
