//! Draws the frame that the countdown's tabs share, and the Map and Details tabs.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use super::{Ask, CountdownScreen, Focus, KEYS, TABS, Tab, aloft_tab, count_tab, winds_tab};
use crate::countdown::plain;
use crate::picture::{fit, width};
use crate::report::layout::pad;
use crate::study::Verdict;
use crate::tui::bindings::described;
use crate::tui::result_rows::{self, Age};
use crate::tui::widgets::{Pen, Row, inside, problem_lines, row, size, wrapped};
use crate::tui::{Tone, help, map_panel, map_view};

fn rows(area: Rect) -> [Rect; 3] {
    Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)])
        .areas(area)
}

pub fn draw(screen: &CountdownScreen, frame: &mut Frame) {
    let [top, body, bottom] = rows(frame.area());
    let mut pen = Pen { frame, terminal_style: screen.terminal_style };
    top_line(screen, &mut pen, top);
    match (&screen.focus, screen.tab) {
        (Focus::Help, _) => help::draw(
            &mut pen,
            body,
            &[
                ("Countdown", described(KEYS).collect()),
                ("Map", described(map_view::KEYS).collect()),
            ],
            screen.scroll,
        ),
        (_, Tab::Count) => count_tab::draw(screen, &mut pen, body),
        (_, Tab::Map) => {
            let [left, right] = map_panel::split(body, true);
            draw_map(screen, &mut pen, left);
            if let Some((shown, (picture, _))) = screen
                .pictured()
                .and_then(|shown| Some((shown, map_panel::chosen(shown, screen.map)?)))
            {
                let age = if screen.what_if.is_some() { Age::WhatIf } else { age(screen) };
                map_panel::draw_side(
                    &mut pen,
                    right,
                    (&shown.evaluation, age),
                    (picture, None),
                    None,
                );
            }
        }
        (_, Tab::Winds) => winds_tab::draw(screen, &mut pen, body),
        (_, Tab::Aloft) => aloft_tab::draw(screen, &mut pen, body),
        (_, Tab::Details) => {
            let inner = pen.boxed(body, "Details of record", Tone::Plain);
            pen.lines(inner, &details(screen, inner.width), screen.scroll);
        }
    }
    bottom_line(screen, &mut pen, bottom);
}

/// During a HOLD the last result is shown only as something old.
pub fn age(screen: &CountdownScreen) -> Age {
    let own = screen.state.result.as_ref().map(|(shown, _)| shown.evaluation.verdict);
    if own == Some(screen.standing.verdict) { Age::Current } else { Age::Stale }
}

/// The verdict of record is on this line on every tab, whatever else is being looked at.
fn top_line(screen: &CountdownScreen, pen: &mut Pen, area: Rect) {
    let state = &screen.state;
    let verdict = screen.standing.verdict;
    let now = state.clock.now();
    let count = state.count.text(now).map(|count| format!("  {count}")).unwrap_or_default();
    let times = format!("  {}{count}", now.strftime("%H:%M:%SZ"));
    let word = format!(" {verdict}  ");
    let rehearsal = if state.rehearsal { "REHEARSAL  " } else { "" };
    let room =
        usize::from(area.width).saturating_sub(width(&word) + rehearsal.len() + width(&times) + 1);
    let middle = match screen.unacknowledged_change {
        _ if screen.awaits_approval() => {
            (Tone::Selected, "INPUTS CHANGED: a approves them".to_owned())
        }
        Some((from, _, time)) => {
            let timed = format!("CHANGED from {from} at {}: press a", time.strftime("%H:%M:%S"));
            (
                Tone::Selected,
                if timed.len() <= room { timed } else { format!("CHANGED from {from}: press a") },
            )
        }
        None => (Tone::Plain, state.title.clone()),
    };
    let pieces = [
        (verdict.into(), word),
        (Tone::Doubt, rehearsal.to_owned()),
        (middle.0, pad(&fit(&middle.1, room), room, None)),
        (Tone::Strong, times),
    ];
    pen.line(area, pieces);
}

fn bottom_line(screen: &CountdownScreen, pen: &mut Pen, area: Rect) {
    let read_out = || {
        let (picture, scene) =
            map_panel::chosen(screen.pictured().filter(|_| screen.tab == Tab::Map)?, screen.map)?;
        screen.map_view.read_out(
            picture,
            scene.place(picture, &screen.map_view.view, map_size(screen)).projection,
        )
    };
    match (&screen.focus, &screen.notice) {
        (Focus::Asking(ask, line), _) => line.draw(pen.frame, area, label(*ask)),
        (_, Some((tone, text))) => pen.line(area, row(*tone, format!(" {text}"))),
        _ => {
            let tab = |tab: Tab| {
                if tab == screen.tab {
                    format!("[{} {tab:?}]", tab as usize + 1)
                } else {
                    format!(" {} {tab:?} ", tab as usize + 1)
                }
            };
            help::hints(
                pen,
                area,
                read_out().or(Some(TABS.map(tab).concat())),
                &described(KEYS).collect::<Vec<_>>(),
            );
        }
    }
}

fn label(ask: Ask) -> &'static str {
    match ask {
        Ask::Wind => " What if the wind were: ",
        Ask::Place => " What if this place were cleared: ",
        Ask::Note => " Note: ",
        Ask::T0 => " T-0 (14:30, or 45 min): ",
        Ask::Criteria => " Write the criteria to: ",
    }
}

pub fn map_size(screen: &CountdownScreen) -> [usize; 2] {
    size(inside(map_panel::split(rows(screen.area)[1], true)[0]))
}

pub fn draw_map(screen: &CountdownScreen, pen: &mut Pen, area: Rect) {
    let picture = screen.pictured().and_then(|shown| map_panel::chosen(shown, screen.map));
    let name = picture.map_or("Map", |(map, _)| &map.title);
    let (title, tone) = match (&screen.what_if, age(screen)) {
        (Some(what_if), _) => (format!("WHAT-IF: {}", what_if.describe()), Tone::Selected),
        (None, Age::Current) => (name.to_owned(), Tone::Plain),
        (None, _) => (format!("NOT CURRENT: {name}"), Tone::Doubt),
    };
    let inner = pen.boxed(area, &title, tone);
    let view = if screen.tab == Tab::Map { screen.map_view } else { Default::default() };
    match (picture, screen.what_if.as_ref().map(|what_if| what_if.result())) {
        (Some(picture), _) => map_panel::draw(pen, inner, picture, &view),
        (None, Some(Some(Err(problems)))) => {
            pen.lines(inner, &problem_lines(problems, inner.width), 0)
        }
        (None, Some(None)) if screen.state.result.is_some() => {
            pen.line(inner, row(Tone::Faint, "Computing..."))
        }
        (None, _) => pen.line(inner, row(Tone::Faint, "There is no map to show.")),
    }
    if screen.what_if.is_some() {
        pen.caption(area, "scratch copy, not of record; Esc drops it");
    }
}

pub fn reasons(screen: &CountdownScreen, columns: u16) -> Vec<Row> {
    let tone = if screen.standing.verdict == Verdict::NoGo { Tone::Bad } else { Tone::Doubt };
    screen.standing.reasons.iter().flat_map(|reason| wrapped(tone, "", reason, columns)).collect()
}

pub fn details(screen: &CountdownScreen, columns: u16) -> Vec<Row> {
    let state = &screen.state;
    let mut rows = reasons(screen, columns);
    if let Some(evaluation) = state.result.as_ref().map(|(shown, _)| &shown.evaluation) {
        rows.extend(
            result_rows::wide(&evaluation.limits, age(screen))
                .into_iter()
                .chain(result_rows::warnings(evaluation, columns)),
        );
        rows.extend([Row::new()].into_iter().chain(result_rows::metrics(evaluation, None)));
        rows.extend(result_rows::cures(evaluation, columns));
    }
    let notes = state
        .notes
        .iter()
        .rev()
        .flat_map(|(time, text)| {
            wrapped(Tone::Plain, &time.strftime("%H:%M:%S ").to_string(), text, columns)
        })
        .collect();
    let history = state
        .history
        .iter()
        .rev()
        .take(50)
        .map(|past| row(Tone::Plain, plain::line(past)))
        .collect();
    let sections: [(&str, Vec<Row>); 2] =
        [("Notes, the newest first", notes), ("Verdicts, the newest first", history)];
    for (heading, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        rows.extend([Row::new(), row(Tone::Strong, heading)].into_iter().chain(lines));
    }
    rows
}
