//! What every tab of the countdown shares, and the map and details tabs.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use super::{Ask, Desk, Focus, KEYS, TABS, Tab, count_tab, winds_tab};
use crate::console::keys::described;
use crate::console::panels::limits::{self, Age};
use crate::console::panels::widgets::{Pen, Row, inside, problem_lines, row, size, wrapped};
use crate::console::panels::{help, map};
use crate::console::{Tone, map_view};
use crate::countdown::plain;
use crate::picture::{fit, width};
use crate::report::layout::pad;
use crate::study::Verdict;

fn rows(area: Rect) -> [Rect; 3] {
    Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)])
        .areas(area)
}

pub fn draw(desk: &Desk, frame: &mut Frame) {
    let [top, body, bottom] = rows(frame.area());
    let mut pen = Pen { frame, look: desk.look };
    top_line(desk, &mut pen, top);
    match (&desk.focus, desk.tab) {
        (Focus::Help, _) => help::draw(
            &mut pen,
            body,
            &[
                ("Countdown", described(KEYS).collect()),
                ("Map", described(map_view::KEYS).collect()),
            ],
            desk.scroll,
        ),
        (_, Tab::Count) => count_tab::draw(desk, &mut pen, body),
        (_, Tab::Map) => {
            let [left, right] = map::split(body, true);
            draw_map(desk, &mut pen, left);
            if let Some((shown, (picture, _))) =
                desk.pictured().and_then(|shown| Some((shown, map::chosen(shown, desk.map)?)))
            {
                let age = if desk.scratch.is_some() { Age::Scratch } else { age(desk) };
                map::draw_side(&mut pen, right, (&shown.evaluation, age), picture, None);
            }
        }
        (_, Tab::Winds) => winds_tab::draw(desk, &mut pen, body),
        (_, Tab::Details) => {
            let inner = pen.boxed(body, "Details of record", Tone::Plain);
            pen.lines(inner, &details(desk, inner.width), desk.scroll);
        }
    }
    bottom_line(desk, &mut pen, bottom);
}

/// During a HOLD the last result is shown only as something old.
pub fn age(desk: &Desk) -> Age {
    let own = desk.board.result.as_ref().map(|(shown, _)| shown.evaluation.verdict);
    if own == Some(desk.standing.verdict) { Age::Current } else { Age::Stale }
}

/// The verdict of record is on this line on every tab, whatever else is being looked at.
fn top_line(desk: &Desk, pen: &mut Pen, area: Rect) {
    let (board, verdict) = (&desk.board, desk.standing.verdict);
    let now = board.clock.now();
    let count = board.count.text(now).map(|count| format!("  {count}")).unwrap_or_default();
    let times = format!("  {}{count}", now.strftime("%H:%M:%SZ"));
    let (word, rehearsal) =
        (format!(" {verdict}  "), if board.rehearsal { "REHEARSAL  " } else { "" });
    let room =
        usize::from(area.width).saturating_sub(width(&word) + rehearsal.len() + width(&times) + 1);
    let middle = match desk.flag {
        _ if desk.awaits_approval() => {
            (Tone::Selected, "INPUTS CHANGED: a approves them".to_owned())
        }
        Some((from, _, time)) => {
            let timed = format!("CHANGED from {from} at {}: press a", time.strftime("%H:%M:%S"));
            (
                Tone::Selected,
                if timed.len() <= room { timed } else { format!("CHANGED from {from}: press a") },
            )
        }
        None => (Tone::Plain, board.title.clone()),
    };
    let pieces = [
        (verdict.into(), word),
        (Tone::Doubt, rehearsal.to_owned()),
        (middle.0, pad(&fit(&middle.1, room), room, None)),
        (Tone::Strong, times),
    ];
    pen.line(area, pieces);
}

fn bottom_line(desk: &Desk, pen: &mut Pen, area: Rect) {
    let read_out = || {
        let (picture, scene) =
            map::chosen(desk.pictured().filter(|_| desk.tab == Tab::Map)?, desk.map)?;
        desk.map_view
            .read_out(picture, scene.place(picture, &desk.map_view.view, map_size(desk)).projection)
    };
    match (&desk.focus, &desk.notice) {
        (Focus::Asking(ask, line), _) => line.draw(pen.frame, area, label(*ask)),
        (_, Some((tone, text))) => pen.line(area, row(*tone, format!(" {text}"))),
        _ => {
            let tab = |tab: Tab| {
                if tab == desk.tab {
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

pub fn map_size(desk: &Desk) -> [usize; 2] {
    size(inside(map::split(rows(desk.area)[1], true)[0]))
}

pub fn draw_map(desk: &Desk, pen: &mut Pen, area: Rect) {
    let picture = desk.pictured().and_then(|shown| map::chosen(shown, desk.map));
    let name = picture.map_or("Map", |(map, _)| &map.title);
    let (title, tone) = match (&desk.scratch, age(desk)) {
        (Some(scratch), _) => (format!("WHAT-IF: {}", scratch.describe()), Tone::Selected),
        (None, Age::Current) => (name.to_owned(), Tone::Plain),
        (None, _) => (format!("NOT CURRENT: {name}"), Tone::Doubt),
    };
    let inner = pen.boxed(area, &title, tone);
    let view = if desk.tab == Tab::Map { desk.map_view } else { Default::default() };
    match (picture, desk.scratch.as_ref().map(|scratch| &scratch.result)) {
        (Some(picture), _) => map::draw(pen, inner, picture, &view),
        (None, Some(Some(Err(problems)))) => {
            pen.lines(inner, &problem_lines(problems, inner.width), 0)
        }
        (None, Some(None)) if desk.board.result.is_some() => {
            pen.line(inner, row(Tone::Faint, "Computing..."))
        }
        (None, _) => pen.line(inner, row(Tone::Faint, "There is no map to show.")),
    }
    if desk.scratch.is_some() {
        pen.caption(area, "scratch copy, not of record; Esc drops it");
    }
}

pub fn reasons(desk: &Desk, columns: u16) -> Vec<Row> {
    let tone = if desk.standing.verdict == Verdict::NoGo { Tone::Bad } else { Tone::Doubt };
    desk.standing.reasons.iter().flat_map(|reason| wrapped(tone, "", reason, columns)).collect()
}

pub fn details(desk: &Desk, columns: u16) -> Vec<Row> {
    let (board, mut rows) = (&desk.board, reasons(desk, columns));
    if let Some(evaluation) = board.result.as_ref().map(|(shown, _)| &shown.evaluation) {
        rows.extend(
            limits::wide(&evaluation.limits, age(desk))
                .into_iter()
                .chain(limits::warnings(evaluation, columns)),
        );
        rows.extend([Row::new()].into_iter().chain(limits::metrics(evaluation, None)));
        rows.extend(limits::cures(evaluation, columns));
    }
    let notes = board
        .notes
        .iter()
        .rev()
        .flat_map(|(time, text)| {
            wrapped(Tone::Plain, &time.strftime("%H:%M:%S ").to_string(), text, columns)
        })
        .collect();
    let history = board
        .history
        .iter()
        .rev()
        .take(50)
        .map(|past| row(Tone::Plain, plain::line(past)))
        .collect();
    let sections: [(&str, Vec<Row>); 2] =
        [("Notes, the newest first", notes), ("Rulings, the newest first", history)];
    for (heading, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        rows.extend([Row::new(), row(Tone::Strong, heading)].into_iter().chain(lines));
    }
    rows
}
