//! A grid of characters, and the pixels that are drawn into it.

use standoff_core::text::printable;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// What a terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyphs {
    /// ASCII alone.
    Ascii,
    /// Half blocks and box lines, but too few colours to shade a map with.
    Unicode,
    /// Half blocks in 256 colours.
    Shaded,
}

/// How lines are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    /// In letters or half blocks.
    Coarse,
    /// In the dots of Braille, two across a cell and four down.
    Braille,
}

/// What a mark means. The console picks its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Faint,
    /// A step of the ramp, from 0 up to [`Legend::RAMP`](super::Bands::RAMP)'s last.
    Shade(usize),
    /// A face of a solid: its step of the ramp if it has a value, and its light from 0 up to
    /// [`LIGHTS`](super::LIGHTS) less one.
    Lit(Option<u8>, u8),
    Contour,
    Geography,
    Track,
    Marker,
    Series(usize),
    Rule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glyph {
    /// `None` in the cell that the wide character before it covers.
    pub symbol: Option<char>,
    pub ink: Ink,
    pub paper: Option<Ink>,
}

const BLANK: Glyph = Glyph { symbol: Some(' '), ink: Ink::Plain, paper: None };

/// The columns that `text` takes.
pub fn width(text: &str) -> usize {
    text.width()
}

/// `text` made harmless and cut to `columns`, ending in `~` if it was cut.
pub fn fit(text: &str, columns: usize) -> String {
    let text = printable(text);
    if width(&text) <= columns {
        return text.into_owned();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < columns
    };
    text.chars().take_while(fits).chain((columns > 0).then_some('~')).collect()
}

#[derive(Clone, Debug)]
pub struct Canvas {
    pub columns: usize,
    pub rows: usize,
    cells: Vec<Glyph>,
}

impl Canvas {
    pub fn new(columns: usize, rows: usize) -> Self {
        Self { columns, rows, cells: vec![BLANK; columns * rows] }
    }

    pub fn lines(&self) -> impl Iterator<Item = &[Glyph]> {
        self.cells.chunks(self.columns.max(1))
    }

    pub fn get(&self, column: usize, row: usize) -> Option<Glyph> {
        (column < self.columns).then(|| self.cells.get(row * self.columns + column).copied())?
    }

    /// Whether `count` cells from here on are on the canvas and satisfy `test`.
    pub fn all(
        &self,
        column: usize,
        row: usize,
        count: usize,
        test: impl Fn(Glyph) -> bool,
    ) -> bool {
        (column..column + count).all(|column| self.get(column, row).is_some_and(&test))
    }

    pub fn is_blank(&self, column: usize, row: usize, count: usize) -> bool {
        self.all(column, row, count, |glyph| glyph == BLANK)
    }

    pub fn set(&mut self, column: usize, row: usize, glyph: Glyph) {
        if column < self.columns && row < self.rows {
            self.cells[row * self.columns + column] = glyph;
        }
    }

    pub fn put(&mut self, column: usize, row: usize, symbol: char, ink: Ink) {
        self.set(column, row, Glyph { symbol: Some(symbol), ink, paper: None });
    }

    /// Writes `text`, and gives the column after it.
    pub fn write(&mut self, mut column: usize, row: usize, text: &str, ink: Ink) -> usize {
        for symbol in fit(text, self.columns.saturating_sub(column)).chars() {
            let cells = symbol.width().unwrap_or(0);
            if cells > 0 {
                self.put(column, row, symbol, ink);
            }
            if cells > 1 {
                self.set(column + 1, row, Glyph { symbol: None, ink, paper: None });
            }
            column += cells;
        }
        column
    }

    /// Copies `other` onto this canvas with its corner here.
    pub fn paste(&mut self, column: usize, row: usize, other: &Self) {
        for (j, line) in other.lines().enumerate() {
            line.iter().enumerate().for_each(|(i, glyph)| self.set(column + i, row + j, *glyph));
        }
    }

    /// Lays out a legend, each entry a mark and its meaning, in as many rows as it needs.
    pub fn legend(columns: usize, entries: &[(char, Ink, String)]) -> Self {
        let mut column = 0;
        let mut row = 0;
        let mut placed = Vec::new();
        for entry in entries {
            let size = width(&entry.2) + 2;
            if column > 0 && column + size > columns {
                (column, row) = (0, row + 1);
            }
            placed.push((column, row, entry));
            column += size + 2;
        }
        let mut canvas = Self::new(columns, if entries.is_empty() { 0 } else { row + 1 });
        for (column, row, (symbol, ink, text)) in placed {
            canvas.put(column, row, *symbol, *ink);
            canvas.write(column + 2, row, text, Ink::Plain);
        }
        canvas
    }

    /// The characters alone, a line a row.
    pub fn to_text(&self) -> String {
        let text =
            |line: &[Glyph]| line.iter().filter_map(|glyph| glyph.symbol).collect::<String>();
        self.lines().map(|line| format!("{}\n", text(line).trim_end())).collect()
    }
}

/// Things at pixels.
pub struct Pixels<T> {
    pub columns: usize,
    pub rows: usize,
    values: Vec<Option<T>>,
}

impl<T: Copy> Pixels<T> {
    pub fn new(columns: usize, rows: usize) -> Self {
        Self { columns, rows, values: vec![None; columns * rows] }
    }

    pub fn get(&self, column: usize, row: usize) -> Option<T> {
        (column < self.columns && row < self.rows)
            .then(|| self.values[row * self.columns + column])?
    }

    /// The upper and lower pixels of a cell, if there are two to a cell.
    pub fn halves(&self, column: usize, cell_row: usize) -> [Option<T>; 2] {
        [self.get(column, 2 * cell_row), self.get(column, 2 * cell_row + 1)]
    }

    pub fn set(&mut self, column: usize, row: usize, value: T) {
        if column < self.columns && row < self.rows {
            self.values[row * self.columns + column] = Some(value);
        }
    }

    /// Draws the part of a line that is on the canvas. Coordinates are in pixels from the top left.
    pub fn line(&mut self, from: [f64; 2], to: [f64; 2], value: T) {
        let mut enter = 0.0_f64;
        let mut leave = 1.0_f64;
        for (axis, size) in [self.columns, self.rows].into_iter().enumerate() {
            let start = from[axis];
            let run = to[axis] - from[axis];
            if !(start + run).is_finite() || (run == 0.0 && !(0.0..size as f64).contains(&start)) {
                return;
            }
            if run != 0.0 {
                let a = -start / run;
                let b = (size as f64 - start) / run;
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            }
        }
        if enter > leave {
            return;
        }
        let length = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) * (leave - enter);
        let steps = (length.ceil() as usize).min(self.columns + self.rows).max(1);
        for step in 0..=steps {
            let along = enter + (leave - enter) * step as f64 / steps as f64;
            let [x, y] = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * along);
            self.set(x as usize, y as usize, value);
        }
    }

    /// Draws a line through `points`; a single point is a dot.
    pub fn polyline(&mut self, points: impl IntoIterator<Item = [f64; 2]>, value: T) {
        let mut last = None;
        for point in points {
            self.line(last.unwrap_or(point), point, value);
            last = Some(point).filter(|[x, y]| (x + y).is_finite());
        }
    }
}

/// The half block that shows two pixels, if either has ink.
pub fn half_block(halves: [Option<Ink>; 2]) -> Option<Glyph> {
    let (symbol, ink, paper) = match halves {
        [None, None] => return None,
        [Some(upper), Some(lower)] if upper == lower => ('█', upper, None),
        [Some(upper), lower] => ('▀', upper, lower),
        [None, Some(lower)] => ('▄', lower, None),
    };
    Some(Glyph { symbol: Some(symbol), ink, paper })
}
