//! The screen, drawn from the state and never changing it. There is a file for each panel.

mod charts;
mod chrome;
mod inputs;
pub(super) mod map;
mod script;
pub(super) mod solid;
pub(super) mod status;
pub(super) mod tables;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use super::app::{App, Focus, Tab};
use super::keys;
use super::open_study::{OpenStudy, State};
use crate::tui::widgets::{self, Pen};
use crate::tui::{Tone, help};

/// The top line, the tabs, the body and the bottom line.
fn rows(area: Rect) -> [Rect; 4] {
    Layout::vertical([
        Constraint::Length(1),
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length(1),
    ])
    .areas(area)
}

fn body(app: &App) -> Rect {
    rows(app.area)[2]
}

pub(super) fn draw(app: &App, frame: &mut Frame) {
    let [top, tabs, body, bottom] = rows(frame.area());
    let mut pen = Pen { frame, terminal_style: app.terminal_style };
    chrome::top_line(app, &mut pen, top);
    chrome::tabs(app, &mut pen, tabs);
    match (&app.focus, app.tab) {
        (Focus::Help(scroll), tab) => {
            let [own, common] = keys::of(app.subject());
            help::draw(
                &mut pen,
                body,
                &[(&format!("{tab:?}"), own), ("Everywhere", common)],
                *scroll,
            );
        }
        (_, Tab::Status) => status::draw(app, &mut pen, body),
        (_, Tab::Map) => match app.current().solid() {
            Some((solid, scene)) => solid::draw(app, &mut pen, solid, scene),
            None => map::draw_tab(app, &mut pen, body),
        },
        (_, Tab::Inputs) => inputs::draw(app, &mut pen, body),
        (_, Tab::Charts) => charts::draw(app, &mut pen, body),
        (_, Tab::Tables) => tables::draw(app, &mut pen, body),
        (_, Tab::Script) => script::draw(app, &mut pen, body),
        (_, Tab::Log) => script::draw_log(app, &mut pen, body),
    }
    chrome::bottom_line(app, &mut pen, bottom);
}

/// The title of item number `at` of `count`, marked if the result is no longer the inputs'.
fn titled(open: &OpenStudy, title: &str, at: usize, count: usize) -> String {
    let stale = if open.is_current() { "" } else { "STALE: " };
    if count > 1 { format!("{stale}{}/{count} {title}", at + 1) } else { format!("{stale}{title}") }
}

/// Fills a tab that has no `thing` to show, saying why.
fn nothing(open: &OpenStudy, pen: &mut Pen, area: Rect, thing: &str) {
    let inner = pen.boxed(area, "", Tone::Plain);
    let text = match (&open.state, open.evaluation()) {
        (State::Failed(problems), _) => {
            return pen.lines(inner, &widgets::problem_lines(problems, inner.width), 0);
        }
        (State::Waiting | State::Running(_), None) => "Computing...".to_owned(),
        (_, None) => "The run was cancelled; r runs it again.".to_owned(),
        (_, Some(evaluation)) => {
            let outcome = &evaluation.outcome;
            let filled = [
                ("1 Status", true),
                ("2 Map", !outcome.maps.is_empty()),
                ("4 Charts", !outcome.charts.is_empty()),
                ("5 Tables", !outcome.tables.is_empty()),
            ];
            let tabs: Vec<_> = filled.iter().filter(|tab| tab.1).map(|tab| tab.0).collect();
            format!("This study has no {thing}. See {}.", tabs.join(", "))
        }
    };
    pen.line(inner, [(Tone::Faint, text)]);
}
