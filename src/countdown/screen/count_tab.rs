//! The screen that the operator watches: the verdict, how close it is, and what would change it.

use ratatui::layout::{Constraint, Layout, Rect};

use super::Desk;
use super::draw::{age, draw_map, reasons};
use crate::console::Tone;
use crate::console::panels::limits::{self, Age, spread};
use crate::console::panels::map::split;
use crate::console::panels::widgets::{Pen, Row, inside, row, wrapped};
use crate::countdown::clock::span_text;
use crate::countdown::ruling::observed;
use crate::picture::Glyphs;
use crate::study::Verdict;

/// The width of the large word's place.
const WORD: u16 = 31;

fn letter(symbol: char) -> [&'static str; 5] {
    match symbol {
        'G' => [" ####", "#    ", "#  ##", "#   #", " ####"],
        'O' => [" ### ", "#   #", "#   #", "#   #", " ### "],
        'N' => ["#   #", "##  #", "# # #", "#  ##", "#   #"],
        'H' => ["#   #", "#   #", "#####", "#   #", "#   #"],
        'L' => ["#    ", "#    ", "#    ", "#    ", "#####"],
        'D' => ["#### ", "#   #", "#   #", "#   #", "#### "],
        'E' => ["#####", "#    ", "#### ", "#    ", "#####"],
        _ => ["   ", "   ", "###", "   ", "   "],
    }
}

fn large(verdict: Verdict, glyphs: Glyphs) -> Vec<Row> {
    let word = verdict.name().to_uppercase();
    let line =
        |at: usize| word.chars().map(|symbol| letter(symbol)[at]).collect::<Vec<_>>().join(" ");
    // Twice as wide, GO cannot be taken for the end of NO-GO.
    let sized = |line: String| {
        if verdict == Verdict::Go { line.chars().flat_map(|c| [c, c]).collect() } else { line }
    };
    let inked =
        |line: String| if glyphs == Glyphs::Ascii { line } else { line.replace('#', "█") };
    (0..5).map(|at| row(verdict.into(), format!(" {}", inked(sized(line(at)))))).collect()
}

pub fn draw(desk: &Desk, pen: &mut Pen, body: Rect) {
    let facts = facts(desk, body.width.saturating_sub(WORD));
    let band = (facts.len() as u16).clamp(6, (body.height * 2 / 5).max(6));
    let [above, below] =
        Layout::vertical([Constraint::Length(band), Constraint::Fill(1)]).areas(body);
    let [word, beside] =
        Layout::horizontal([Constraint::Length(WORD), Constraint::Fill(1)]).areas(above);
    pen.lines(
        word,
        &[vec![Row::new()], large(desk.standing.verdict, desk.look.glyphs)].concat(),
        0,
    );
    pen.lines(beside, &facts, 0);

    let [left, right] = split(below, true);
    draw_map(desk, pen, left);
    let columns = inside(right).width;
    let of_record = desk
        .board
        .result
        .as_ref()
        .map(|(shown, _)| limits::narrow(&shown.evaluation.limits, age(desk), columns, 1));
    let tried = desk
        .scratch
        .as_ref()
        .and(desk.pictured())
        .map(|shown| limits::narrow(&shown.evaluation.limits, Age::Scratch, columns, 0));
    let boxes = [
        ("Limits", of_record.unwrap_or_default()),
        ("WHAT-IF limits", tried.unwrap_or_default()),
        ("Trend", trend(desk, columns, right.height)),
    ];
    pen.stack(right, boxes);
}

/// Why, the wind and its age, what would change the verdict, and the state of the record.
fn facts(desk: &Desk, columns: u16) -> Vec<Row> {
    let (board, mut rows) = (&desk.board, reasons(desk, columns));
    let now = board.clock.now();
    let mut warnings = Vec::new();
    if let Some(evaluation) = board.result.as_ref().map(|(shown, _)| &shown.evaluation) {
        let data = match observed(evaluation, now) {
            Some(time) if time <= now => format!("{} old", span_text(now.duration_since(time))),
            Some(time) => format!("stamped {} ahead", span_text(now.duration_since(time))),
            None => "not observed: no age is checked".to_owned(),
        };
        let wind = evaluation.outcome.wind;
        rows.push(row(
            Tone::Strong,
            format!("{}, {data}", wind.map_or("Inputs".to_owned(), |wind| format!("Wind {wind}"))),
        ));
        match (
            desk.winds.as_ref().map(|winds| (&winds.limits, &winds.context)),
            wind.filter(|_| age(desk) == Age::Current),
        ) {
            (Some((Some(Ok(limits)), _)), Some(wind)) => rows.extend(wrapped(
                Tone::Plain,
                "",
                &limits.nearest_change(wind, evaluation.verdict),
                columns,
            )),
            (Some((None, context)), Some(_)) => rows.push(row(
                Tone::Faint,
                format!("Finding the wind limits: {}%", context.percent_done()),
            )),
            _ => {}
        }
        warnings = limits::warnings(evaluation, columns);
    }
    if let Some(scratch) = &desk.scratch {
        let verdict = desk
            .pictured()
            .map_or("...".to_owned(), |shown| format!("would be {}", shown.evaluation.verdict));
        rows.extend(wrapped(
            Tone::Selected,
            "",
            &format!("WHAT-IF, not of record: {} {verdict}", scratch.describe()),
            columns,
        ));
    }
    rows.push(row(Tone::Faint, &board.journal));
    rows.extend(warnings);
    rows
}

/// The last rulings, the newest first, under a letter for each of as many as fit.
fn trend(desk: &Desk, columns: u16, height: u16) -> Vec<Row> {
    let history = &desk.board.history;
    let mark = |verdict: Verdict| {
        (
            verdict.into(),
            if verdict == Verdict::None {
                "-".to_owned()
            } else {
                verdict.to_string()[..1].to_owned()
            },
        )
    };
    let strip = history
        .iter()
        .skip(history.len().saturating_sub(columns.into()))
        .map(|past| mark(past.ruling.verdict))
        .collect();
    let lines = history.iter().rev().take(usize::from(height)).map(|past| {
        let (verdict, wind) =
            (past.ruling.verdict, past.wind.map(|wind| wind.to_string()).unwrap_or_default());
        let word = (verdict.into(), format!("{:<5}", verdict.name().to_uppercase()));
        vec![
            (Tone::Plain, past.time.strftime("%H:%M:%S ").to_string()),
            word,
            (Tone::Plain, spread("", &wind, usize::from(columns).saturating_sub(14))),
        ]
    });
    [strip].into_iter().chain(lines).collect()
}
