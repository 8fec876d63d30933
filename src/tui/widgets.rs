//! Small widgets that every panel uses.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Block;
use standoff_core::Problems;

use super::{TerminalStyle, Tone};
use crate::picture::{Canvas, Ink, fit, width};
use crate::report::layout::hanging;

/// A row of text in pieces.
pub type Row = Vec<(Tone, String)>;

pub fn row(tone: Tone, text: impl Into<String>) -> Row {
    vec![(tone, text.into())]
}

/// `text` wrapped to `columns`, starting with `lead`.
pub fn wrapped(
    tone: Tone,
    lead: &str,
    text: &str,
    columns: u16,
) -> impl Iterator<Item = Row> + use<> {
    hanging(lead, text, columns.into()).into_iter().map(move |line| row(tone, line))
}

/// Each problem with its place, its line and its fix.
pub fn problem_lines(problems: &Problems, columns: u16) -> Vec<Row> {
    let mut rows = Vec::new();
    for problem in problems.iter() {
        rows.extend(wrapped(Tone::Bad, "error: ", &problem.message, columns));
        rows.extend(problem.site.iter().flat_map(|site| {
            wrapped(Tone::Plain, "  at ", &format!("{site}: {}", site.excerpt.trim()), columns)
        }));
        rows.extend(
            problem.help.iter().flat_map(|help| wrapped(Tone::Plain, "  help: ", help, columns)),
        );
    }
    rows
}

/// The first row to show so that row `selected` is among the `height` shown.
pub fn window(selected: usize, count: usize, height: usize) -> usize {
    selected.saturating_sub(height / 2).min(count.saturating_sub(height))
}

pub fn size(area: Rect) -> [usize; 2] {
    [area.width.into(), area.height.into()]
}

/// The area inside a box's border.
pub fn inside(area: Rect) -> Rect {
    Block::bordered().inner(area)
}

pub struct Pen<'a, 'b> {
    pub frame: &'a mut Frame<'b>,
    pub terminal_style: TerminalStyle,
}

impl Pen<'_, '_> {
    /// Draws a box, and gives the area inside it.
    pub fn boxed(&mut self, area: Rect, title: &str, tone: Tone) -> Rect {
        let block = Block::bordered()
            .border_set(self.terminal_style.border())
            .border_style(self.terminal_style.style(Tone::Faint));
        self.frame.render_widget(block, area);
        if !title.is_empty() && area.width > 6 {
            let title = fit(title, usize::from(area.width) - 6);
            let tone = if tone == Tone::Plain { Tone::Strong } else { tone };
            self.line(
                Rect { x: area.x + 2, width: width(&title) as u16 + 2, ..area },
                [(tone, format!(" {title} "))],
            );
        }
        inside(area)
    }

    /// Draws titled boxes one under another, leaving out empty ones. The last takes what is left.
    pub fn stack<const N: usize>(&mut self, mut area: Rect, boxes: [(&str, Vec<Row>); N]) {
        let needed =
            boxes.iter().filter(|(_, rows)| !rows.is_empty()).map(|(_, rows)| rows.len() + 2);
        let all_fit = needed.sum::<usize>() <= area.height.into();
        let tallest = if all_fit { area.height } else { area.height * 11 / 20 };
        let mut boxes = boxes.into_iter().filter(|(_, rows)| !rows.is_empty()).peekable();
        while let Some((title, rows)) = boxes.next() {
            let height = match boxes.peek() {
                Some(_) => (rows.len() as u16).saturating_add(2).min(tallest).min(area.height),
                None => area.height,
            };
            let inner = self.boxed(Rect { height, ..area }, title, Tone::Plain);
            self.lines(inner, &rows, 0);
            area = Rect { y: area.y + height, height: area.height - height, ..area };
        }
    }

    /// Writes a few words into the bottom border of a box.
    pub fn caption(&mut self, area: Rect, text: &str) {
        let size = width(text) as u16 + 2;
        if area.width > size + 3 && area.height > 1 {
            self.line(
                Rect::new(area.right() - size - 2, area.bottom() - 1, size, 1),
                [(Tone::Faint, format!(" {text} "))],
            );
        }
    }

    /// Writes on the first row of `area`. What does not fit is cut with a mark, never in silence.
    pub fn line(&mut self, area: Rect, pieces: impl IntoIterator<Item = (Tone, String)>) {
        let mut room = usize::from(area.width);
        let span = |(tone, text): (Tone, String)| {
            let text = if width(text.trim_end()) <= room {
                fit(&text, usize::MAX)
            } else {
                fit(&text, room)
            };
            room = room.saturating_sub(width(&text));
            Span::styled(text, self.terminal_style.style(tone))
        };
        let line = Line::from_iter(pieces.into_iter().map(span));
        self.frame.render_widget(line, Rect { height: area.height.min(1), ..area });
    }

    /// Writes the rows from number `first` on. The last row says so if more are left.
    pub fn lines(&mut self, area: Rect, rows: &[Row], first: usize) {
        let height = usize::from(area.height);
        let rows = &rows[first.min(rows.len().saturating_sub(height))..];
        for (at, (place, pieces)) in area.rows().zip(rows).enumerate() {
            match rows.len() - at {
                left @ 2.. if at + 1 == height && height > 1 => {
                    self.line(place, row(Tone::Faint, format!("... {left} more lines")))
                }
                _ => self.line(place, pieces.clone()),
            }
        }
    }

    pub fn picture(&mut self, area: Rect, canvas: &Canvas) {
        for (place, glyphs) in area.rows().zip(canvas.lines()) {
            for (position, glyph) in place.positions().zip(glyphs) {
                let (Some(symbol), Some(cell)) =
                    (glyph.symbol, self.frame.buffer_mut().cell_mut(position))
                else {
                    continue;
                };
                let mut style = Style::new().fg(self.terminal_style.ink(glyph.ink));
                style.bg = glyph.paper.map(|ink| self.terminal_style.ink(ink));
                cell.set_char(symbol).set_style(if glyph.ink == Ink::Marker {
                    style.add_modifier(Modifier::BOLD)
                } else {
                    style
                });
            }
        }
    }
}
