//! Dimension by box counting.
//!
//! This looks only at where the points of the figure fall, so it is a check on the similarity
//! dimension, and is lower where the copies overlap.

use num_complex::Complex64;
use standoff_core::numerics::fit::PowerLawFit;
use standoff_core::{Context, Result};

use super::piece::{Generator, Piece, tidied};

/// The most points that are counted, unless more are needed to reach a depth of three.
const POINTS: usize = 1 << 18;

/// The boxes of each size that one side of a figure touches, and the law that they follow.
pub struct BoxCount {
    /// The size of a box and the number touched, largest size first.
    pub counts: Vec<(f64, f64)>,
    pub fit: PowerLawFit,
}

impl BoxCount {
    /// Nothing if the figure cannot be grown deep enough to give three sizes of box.
    pub fn of(generator: &Generator, context: &Context) -> Result<Option<Self>> {
        let depth = generator.deepest(POINTS).max(generator.deepest(super::MAX_PIECES).min(3));
        // A point that a piece leaves in place is on the finished figure, and so are its copies.
        // It may lie on the edge of a box, so it is nudged into its own piece.
        let middle = generator.0[generator.count() / 2];
        let fixed = middle.start / (1.0 - middle.span);
        let inside = fixed + (Complex64::new(0.5, 0.5) - fixed) * 0.01;
        let (levels, finer) = levels(generator.scale(), depth);
        let mut pieces = vec![Piece::SIDE];
        let mut grown = 0;
        let mut counts = Vec::new();
        for level in levels {
            context.checkpoint()?;
            // Points miss the boxes that the figure only clips. As many points to a box at every
            // size miss the same share, which leaves the slope true.
            (pieces, grown) = (generator.grow(&pieces, level + finer - grown), level + finer);
            let size = generator.scale().powi(level as i32);
            let cell = |piece: &Piece| {
                let at = piece.place(inside) / size;
                (at.re.floor() as i64, at.im.floor() as i64)
            };
            let mut cells: Vec<(i64, i64)> = pieces.iter().map(cell).collect();
            // Neighbours mostly share a box, so this leaves far fewer to sort.
            cells.dedup();
            cells.sort_unstable();
            cells.dedup();
            counts.push((size, cells.len() as f64));
        }
        let (sizes, touched): (Vec<f64>, Vec<f64>) = counts.iter().copied().unzip();
        Ok(PowerLawFit::new(&[&sizes], &touched).ok().map(|fit| Self { counts, fit }))
    }

    pub fn dimension(&self) -> f64 {
        tidied(self.fit.law.exponents[0].value().abs())
    }
}

/// The depths whose pieces are the sizes of box, and how much deeper the points are taken.
///
/// Boxes shrink in step with the pieces, since counts at sizes between wobble about the law. The
/// largest boxes see mostly the outline, so they are left out while there are sizes to spare.
fn levels(scale: f64, depth: usize) -> (Vec<usize>, usize) {
    let stride = (0.5f64.ln() / scale.ln() - 1e-9).ceil().max(1.0) as usize;
    let spare = usize::from(depth / stride >= 4);
    let finest = depth / stride - spare;
    let coarsest = (finest / 2).min(finest.saturating_sub(2));
    ((coarsest..=finest).map(|level| level * stride).collect(), spare * stride)
}
