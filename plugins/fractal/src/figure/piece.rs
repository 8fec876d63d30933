//! The pieces of a self-similar figure.
//!
//! A piece is a line from one point to another, and stands for a copy of the whole figure laid
//! along that line. With points as complex numbers, laying one piece on another is a product. The
//! same piece serves a gasket, as the bottom edge of a square.

use num_complex::Complex64;
use standoff_core::numerics::bisect;
use standoff_core::outcome::Point;

/// A copy of the side from (0, 0) to (1, 0): moved, turned and scaled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub start: Complex64,
    pub span: Complex64,
}

impl Piece {
    /// The side itself.
    pub const SIDE: Self = Self::between([0.0, 0.0, 1.0, 0.0]);

    pub const fn between([x0, y0, x1, y1]: [f64; 4]) -> Self {
        Self { start: Complex64::new(x0, y0), span: Complex64::new(x1 - x0, y1 - y0) }
    }

    pub fn ends(self) -> [f64; 4] {
        [self.start.re, self.start.im, self.end().re, self.end().im]
    }

    pub fn end(self) -> Complex64 {
        self.start + self.span
    }

    pub fn length(self) -> f64 {
        self.span.norm()
    }

    /// Where a point of the side's frame lies in this copy.
    pub fn place(self, point: Complex64) -> Complex64 {
        self.start + self.span * point
    }
}

/// A value of about 1 without the last digits, which are rounding: 1 for 0.9999999999999999.
pub fn tidied(value: f64) -> f64 {
    (value * 1e13).round() / 1e13 + 0.0
}

pub fn point(at: Complex64) -> Point {
    Point { x: at.re, y: at.im }
}

/// The pieces that replace a side. There is at least one, and each is shorter than the side.
#[derive(Clone, Debug)]
pub struct Generator(pub Vec<Piece>);

impl Generator {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The length of the longest piece.
    pub fn scale(&self) -> f64 {
        self.0.iter().map(|piece| piece.length()).fold(0.0, f64::max)
    }

    /// The D for which the lengths to the power D sum to 1 (Moran's equation): log N / log r for
    /// equal pieces. The figure has this dimension unless its pieces overlap.
    pub fn similarity_dimension(&self) -> f64 {
        let if_all_longest = (self.count() as f64).ln() / -self.scale().ln();
        let lengths: Vec<f64> = self.0.iter().map(|piece| piece.length()).collect();
        tidied(bisect(if_all_longest, 0.0, |dimension| {
            lengths.iter().map(|length| length.powf(dimension)).sum::<f64>() <= 1.0
        }))
    }

    /// Replaces every piece of `figure` once.
    pub fn refine(&self, figure: &[Piece]) -> Vec<Piece> {
        let inside = |outer: Piece| {
            let laid =
                move |p: &Piece| Piece { start: outer.place(p.start), span: outer.span * p.span };
            self.0.iter().map(laid)
        };
        figure.iter().copied().flat_map(inside).collect()
    }

    pub fn grow(&self, seed: &[Piece], depth: usize) -> Vec<Piece> {
        (0..depth).fold(seed.to_vec(), |figure, _| self.refine(&figure))
    }

    /// The greatest depth at which one side has at most `budget` pieces, and at which the longest
    /// is still far larger than the rounding of its position.
    pub fn deepest(&self, budget: usize) -> usize {
        const SMALLEST: f64 = 1e-10;
        let count = self.count() as f64;
        let scale = self.scale();
        let fits =
            |depth: &i32| count.powi(*depth) <= budget as f64 && scale.powi(*depth) >= SMALLEST;
        (1..=super::MAX_DEPTH).take_while(fits).count()
    }

    /// The generator that is `along` the way, from 0 to 1, from this one to `other`.
    pub fn blend(&self, other: &Self, along: f64) -> Self {
        let count = self.count().max(other.count());
        let between = |(a, b): (Piece, Piece)| Piece {
            start: a.start * (1.0 - along) + b.start * along,
            span: a.span * (1.0 - along) + b.span * along,
        };
        Self(self.padded(count).into_iter().zip(other.padded(count)).map(between).collect())
    }

    /// The same figure from `count` pieces: the extra ones have no length, and are spread among the
    /// joints. Splitting a piece instead would change the figure.
    fn padded(&self, count: usize) -> Vec<Piece> {
        let joint = |start: Complex64| Piece { start, span: Complex64::ZERO };
        let mut padded = Vec::with_capacity(count);
        for (index, piece) in self.0.iter().enumerate() {
            padded.resize((2 * index + 1) * count / (2 * self.count()), joint(piece.start));
            padded.push(*piece);
        }
        padded.resize(count, joint(self.0[self.count() - 1].end()));
        padded
    }
}
