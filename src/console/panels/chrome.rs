//! The lines above and below every tab.

use ratatui::layout::Rect;

use crate::console::app::{App, Focus, Tab};
use crate::console::editing::Purpose;
use crate::console::keys;
use crate::console::open_study::{OpenStudy, State};
use crate::picture::{fit, width};
use crate::report::caveats;
use crate::report::layout::pad;
use crate::tui::widgets::Pen;
use crate::tui::{Tone, help};

/// The verdict, or what stands in its place. An old verdict is never shown as if it were current.
fn standing(open: &OpenStudy) -> (Tone, String) {
    let stale = if open.result.is_some() { ", result stale" } else { "" };
    match (&open.state, open.evaluation()) {
        (State::Current, Some(evaluation)) => {
            (evaluation.verdict.into(), evaluation.verdict.to_string())
        }
        (State::Failed(_), _) => (Tone::Bad, format!("ERROR{stale}")),
        (State::Running(context), _) if context.percent_done() > 0 => {
            (Tone::Doubt, format!("RUNNING {}%{stale}", context.percent_done()))
        }
        (State::Running(_) | State::Waiting, _) => (Tone::Doubt, format!("RUNNING{stale}")),
        _ => (Tone::Doubt, format!("CANCELLED{stale}")),
    }
}

pub fn top_line(app: &App, pen: &mut Pen, area: Rect) {
    let open = app.current();
    let (tone, word) = standing(open);
    let current = open.evaluation().filter(|_| open.is_current());
    let counts = current.and_then(|evaluation| caveats::counts(&evaluation.outcome.warnings));
    let warnings = counts.map(|counts| format!("  {counts}")).unwrap_or_default();
    let room = usize::from(area.width).saturating_sub(width(&word) + width(&warnings) + 3);
    let title = fit(&format!(" STANDOFF  {}", open.title()), room);
    pen.line(
        area,
        [(Tone::Strong, pad(&title, room + 2, None)), (tone, word), (Tone::Doubt, warnings)],
    );
}

pub fn tabs(app: &App, pen: &mut Pen, area: Rect) {
    let tab = |tab: &Tab| {
        if *tab == app.tab {
            (Tone::Selected, format!("[{} {tab:?}]", *tab as usize + 1))
        } else {
            (Tone::Plain, format!(" {} {tab:?} ", *tab as usize + 1))
        }
    };
    let open = app.current();
    let marks = [(open.is_edited(), " edited"), (open.baseline.is_some(), " pinned")];
    let marks = marks
        .into_iter()
        .filter(|(shown, _)| *shown)
        .map(|(_, word)| (Tone::Doubt, word.to_owned()));
    pen.line(area, Tab::ALL.iter().map(tab).chain(marks));
}

pub fn bottom_line(app: &App, pen: &mut Pen, area: Rect) {
    let said = |text: &str| [(Tone::Faint, format!(" {text}"))];
    match (&app.focus, &app.notice) {
        (_, Some((tone, text))) => pen.line(area, [(*tone, format!(" {text}"))]),
        (Focus::Dialog(dialog), _) if matches!(dialog.purpose, Purpose::Edit(_)) => {
            pen.line(area, said("Enter apply  Esc leave it  Tab next name  Ctrl-U clear"))
        }
        (Focus::Dialog(dialog), _) => {
            dialog.line.draw(pen.frame, area, &format!(" {}", dialog.label()))
        }
        (Focus::Prompt, _) => pen.line(
            area,
            said("Enter run  Up Down history  Esc cancel the line, or leave the prompt"),
        ),
        (Focus::Help(_), _) => pen.line(area, said("j k scroll  any other key closes the help")),
        (Focus::Tab, _) => {
            let read_out = (app.tab == Tab::Map).then(|| super::map::read_out(app)).flatten();
            help::hints(pen, area, read_out, &keys::of(app.subject()).concat());
        }
    }
}
