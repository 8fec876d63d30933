//! Lines in the dots of Braille.

use super::Ink;
use super::canvas::{Glyph, Pixels};

/// The bit of each dot of a cell, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const NO_DOTS: u32 = 0x2800;

/// What stands for such a line in a legend.
pub const SAMPLE: char = '\u{2812}';

/// Each dot holds the number of its line, and its ink.
pub struct Dots {
    dots: Pixels<(usize, Ink)>,
    drawn: usize,
}

impl Dots {
    /// For so many cells.
    pub fn new(columns: usize, rows: usize) -> Self {
        Self { dots: Pixels::new(2 * columns, 4 * rows), drawn: 0 }
    }

    /// Draws a line through `points`, which are in pixels of half a cell.
    pub fn polyline(&mut self, points: impl IntoIterator<Item = [f64; 2]>, ink: Ink) {
        self.drawn += 1;
        self.dots
            .polyline(points.into_iter().map(|point| point.map(|at| 2.0 * at)), (self.drawn, ink));
    }

    /// The dots of a cell, in the ink of the last line that crossed it.
    pub fn glyph(&self, column: usize, row: usize) -> Option<Glyph> {
        let mut bits = NO_DOTS;
        let mut last: Option<(usize, Ink)> = None;
        for (down, pair) in DOTS.iter().enumerate() {
            for (across, bit) in pair.iter().enumerate() {
                if let Some(dot) = self.dots.get(2 * column + across, 4 * row + down) {
                    bits |= bit;
                    last = last.filter(|last| last.0 > dot.0).or(Some(dot));
                }
            }
        }
        Some(Glyph { ink: last?.1, symbol: char::from_u32(bits), paper: None })
    }
}
