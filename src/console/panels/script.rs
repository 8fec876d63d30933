//! Script and Log: the two tabs that scroll up from their last line.

use ratatui::layout::{Constraint, Layout, Rect};

use crate::console::app::{App, Focus};
use crate::picture::width;
use crate::tui::Tone;
use crate::tui::widgets::{Pen, Row, row, wrapped};

const GREETING: [&str; 4] = [
    "A Rhai prompt. `s` is the study on screen, and `studies` is all of them.",
    "  s.run()                         its verdict and metrics",
    "  s.get(\"title\")                  a value",
    "  s.set(\"title\", \"A trial\")       an edit, which the other tabs then show",
];

/// Draws the last lines that fit, ending `back` lines from the end.
fn tail(pen: &mut Pen, area: Rect, lines: &[(Tone, String)], back: usize) {
    let height = usize::from(area.height);
    let end = lines.len().saturating_sub(back).max(height.min(lines.len()));
    let rows = |(tone, text): &(Tone, String)| -> Vec<Row> {
        if width(text) <= area.width.into() {
            vec![row(*tone, text)]
        } else {
            wrapped(*tone, "", text, area.width).collect()
        }
    };
    let rows: Vec<Row> = lines[end.saturating_sub(height)..end].iter().flat_map(rows).collect();
    pen.lines(area, &rows, usize::MAX);
}

pub fn draw(app: &App, pen: &mut Pen, body: Rect) {
    let inner = pen.boxed(body, "Script", Tone::Plain);
    let [above, last] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(inner);
    let prompt = &app.prompt;
    let greeting = GREETING.map(|line| (Tone::Faint, line.to_owned()));
    tail(
        pen,
        above,
        if prompt.transcript.is_empty() { &greeting } else { &prompt.transcript },
        app.settings.scrolled_back,
    );
    match (&app.focus, prompt.line.text()) {
        (Focus::Prompt, _) => prompt.line.draw(pen.frame, last, "> "),
        (_, "") => pen.line(last, row(Tone::Faint, "> (Enter, or start typing)")),
        (_, text) => pen.line(last, row(Tone::Plain, format!("> {text}"))),
    }
    if prompt.running.is_some() {
        pen.caption(body, "running; Esc cancels");
    }
}

pub fn draw_log(app: &App, pen: &mut Pen, body: Rect) {
    let inner = pen.boxed(body, "Log, in UTC", Tone::Plain);
    let toned = |line: String| {
        (
            if line.contains(" WARN ") || line.contains(" ERROR ") {
                Tone::Doubt
            } else {
                Tone::Plain
            },
            line,
        )
    };
    tail(
        pen,
        inner,
        &app.log.lines().into_iter().map(toned).collect::<Vec<_>>(),
        app.settings.scrolled_back,
    );
}
