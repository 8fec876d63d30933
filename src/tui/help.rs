//! The list of keys, and the hints on the bottom line.

use ratatui::layout::Rect;

use super::Tone;
use super::bindings::Described;
use super::widgets::{Pen, Row, row};
use crate::picture::width;

/// More lines than the help ever has to scroll by.
pub const MOST_LINES: usize = 16;

pub fn draw(pen: &mut Pen, area: Rect, groups: &[(&str, Vec<Described>)], scroll: usize) {
    let inner = pen.boxed(area, "Keys", Tone::Plain);
    let mut rows: Vec<Row> = Vec::new();
    for (title, keys) in groups.iter().filter(|(_, keys)| !keys.is_empty()) {
        rows.push(row(Tone::Strong, *title));
        rows.extend(keys.iter().map(|[label, help, _]| {
            vec![(Tone::Strong, format!("  {label:<11}")), (Tone::Plain, (*help).to_owned())]
        }));
    }
    rows.push(vec![
        (Tone::Strong, format!("  {:<11}", "Ctrl-L")),
        (Tone::Plain, "draw the screen again".to_owned()),
    ]);
    pen.lines(inner, &rows, scroll);
}

/// Writes `lead`, and then as many hints as fit, dropping the first ones first.
pub fn hints(pen: &mut Pen, area: Rect, lead: Option<String>, keys: &[Described]) {
    let mut hints: Vec<&Described> = Vec::new();
    for key in keys.iter().filter(|[.., hint]| !hint.is_empty()) {
        if hints.iter().all(|[.., hint]| *hint != key[2]) {
            hints.push(key);
        }
    }
    let lead = lead.map_or(" ".to_owned(), |lead| format!(" {lead}  "));
    let length = |hints: &[&Described]| {
        width(&lead)
            + hints.iter().map(|[label, _, hint]| label.len() + hint.len() + 3).sum::<usize>()
    };
    let first = (0..hints.len())
        .find(|first| length(&hints[*first..]) <= usize::from(area.width) + 2)
        .unwrap_or(hints.len());
    let pieces = hints[first..].iter().flat_map(|[label, _, hint]| {
        [(Tone::Strong, (*label).to_owned()), (Tone::Faint, format!(" {hint}  "))]
    });
    pen.line(area, [(Tone::Plain, lead.clone())].into_iter().chain(pieces));
}
