//! The screen that the operator watches: the verdict, how close it is, and what would change it.

use jiff::Timestamp;
use ratatui::layout::{Constraint, Layout, Rect};
use standoff_core::outcome::Warning;

use super::draw::{age, draw_map, reasons};
use super::{CountdownScreen, Winds};
use crate::countdown::clock::span_text;
use crate::countdown::recorded_verdict::{observed, with_age};
use crate::countdown::state::margin_text;
use crate::job::Computed;
use crate::picture::{Glyphs, fit};
use crate::report::caveats;
use crate::study::{Evaluation, Status, Verdict};
use crate::tui::Tone;
use crate::tui::map_panel::split;
use crate::tui::result_rows::{self, Age, spread};
use crate::tui::widgets::{Pen, Row, inside, row, wrapped};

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

pub fn draw(screen: &CountdownScreen, pen: &mut Pen, body: Rect) {
    let facts = facts(screen, body.width.saturating_sub(WORD));
    let band = (facts.len() as u16).clamp(6, (body.height * 2 / 5).max(6));
    let [above, below] =
        Layout::vertical([Constraint::Length(band), Constraint::Fill(1)]).areas(body);
    let [word, beside] =
        Layout::horizontal([Constraint::Length(WORD), Constraint::Fill(1)]).areas(above);
    pen.lines(
        word,
        &[vec![Row::new()], large(screen.standing.verdict, screen.terminal_style.glyphs)].concat(),
        0,
    );
    pen.lines(beside, &facts, 0);

    let [left, right] = split(below, true);
    draw_map(screen, pen, left);
    let columns = inside(right).width;
    let of_record =
        screen.state.result.as_ref().map(|(shown, _)| {
            result_rows::narrow(&shown.evaluation.limits, age(screen), columns, 1)
        });
    let tried = screen
        .what_if
        .as_ref()
        .and(screen.pictured())
        .map(|shown| result_rows::narrow(&shown.evaluation.limits, Age::WhatIf, columns, 0));
    let boxes = [
        ("Limits", of_record.unwrap_or_default()),
        ("WHAT-IF limits", tried.unwrap_or_default()),
        ("Trend", trend(screen, columns, right.height)),
    ];
    pen.stack(right, boxes);
}

/// Why, the wind and its age, what would change the verdict, and the state of the record.
fn facts(screen: &CountdownScreen, columns: u16) -> Vec<Row> {
    // What comes after the reasons must be on an 80 by 24 screen however many there are.
    const MOST_REASON_ROWS: usize = 4;
    let mut rows = reasons(screen, columns);
    if rows.len() > MOST_REASON_ROWS {
        rows.truncate(MOST_REASON_ROWS - 1);
        rows.push(row(Tone::Doubt, "... 4 shows the rest"));
    }
    let evaluation = screen.state.result.as_ref().map(|(shown, _)| &shown.evaluation);
    let line = |tone: Tone, text: String| row(tone, fit(&text, columns.into()));
    if let Some(evaluation) = evaluation {
        let broken = evaluation
            .tightest_limit()
            .filter(|judged| judged.status == Status::Fail && age(screen) == Age::Current);
        rows.extend(
            broken
                .into_iter()
                .flat_map(|judged| wrapped(Tone::Bad, "", &margin_text(judged), columns)),
        );
        let now = screen.state.clock.now();
        rows.extend(
            surface_wind(evaluation, now)
                .into_iter()
                .chain(other_observations(evaluation, now))
                .map(|text| line(Tone::Strong, text)),
        );
        let warnings = &evaluation.outcome.warnings;
        let accepted = caveats::acceptances(warnings);
        match &accepted[..] {
            [] => {}
            [only] => rows.push(line(Tone::Doubt, format!("Accepted {only}"))),
            _ => rows.push(line(
                Tone::Doubt,
                format!("{} doubts accepted; 4 shows them", accepted.len()),
            )),
        }
    }
    if let Some(what_if) = &screen.what_if {
        let verdict = screen
            .pictured()
            .map_or("...".to_owned(), |shown| format!("would be {}", shown.evaluation.verdict));
        let text = format!("WHAT-IF, not of record: {} {verdict}", what_if.describe());
        rows.extend(wrapped(Tone::Selected, "", &text, columns));
    }
    rows.extend(evaluation.and_then(not_judged).map(|text| line(Tone::Plain, text)));
    rows.extend(
        evaluation
            .map(|evaluation| nearest_change(screen, evaluation, columns))
            .unwrap_or_default(),
    );
    rows.push(row(Tone::Faint, screen.state.journal.to_string()));
    // The doubts of a HOLD are its reasons, and the acceptances stand above.
    let is_unsaid = |warning: &&Warning| {
        warning.reason.is_none()
            && !(warning.is_doubt() && screen.standing.verdict == Verdict::Hold)
    };
    let warnings =
        evaluation.iter().flat_map(|evaluation| &evaluation.outcome.warnings).filter(is_unsaid);
    rows.extend(
        warnings
            .flat_map(|warning| wrapped(Tone::Doubt, "! ", &caveats::sentence(warning), columns)),
    );
    rows
}

/// Each observation that has a greatest age of its own, as a sounding has, with its age.
fn other_observations(evaluation: &Evaluation, now: Timestamp) -> impl Iterator<Item = String> {
    let others = evaluation.outcome.observations.iter().filter(|seen| seen.max_age.is_some());
    others.map(move |seen| {
        let mut text = with_age(&seen.label, seen.at.resolve(now), seen.max_age, now);
        text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        text
    })
}

/// The station, its wind, and how old that is; nothing if the other observations are all that there is.
fn surface_wind(evaluation: &Evaluation, now: Timestamp) -> Option<String> {
    let outcome = &evaluation.outcome;
    let own = || outcome.observations.iter().filter(|seen| seen.max_age.is_none());
    if outcome.wind.is_none() && own().next().is_none() && !outcome.observations.is_empty() {
        return None;
    }
    let age = match observed(evaluation, now) {
        Some(time) if time <= now => format!("{} old", span_text(now.duration_since(time))),
        Some(time) => format!("stamped {} ahead", span_text(now.duration_since(time))),
        None => "not observed: no age is checked".to_owned(),
    };
    let stations =
        own().filter_map(|seen| Some(format!(" at {}", seen.label.split_once(" at ")?.1)));
    let what = outcome.wind.map_or("Inputs".to_owned(), |wind| format!("Wind {wind}"));
    Some(format!(
        "{what}, {age}{}",
        stations.take(1).map(|at| format!(",{at}")).collect::<String>()
    ))
}

/// What was not judged, each by its first words; the details have them whole.
fn not_judged(evaluation: &Evaluation) -> Option<String> {
    let all = &evaluation.outcome.not_judged;
    let names: Vec<&str> =
        all.iter().filter_map(|what| what.split([',', '(']).next()).map(str::trim).collect();
    (!all.is_empty()).then(|| format!("Not judged ({}): {}", all.len(), names.join(", ")))
}

/// The nearest wind that would change the verdict.
fn nearest_change(screen: &CountdownScreen, evaluation: &Evaluation, columns: u16) -> Vec<Row> {
    let wind = evaluation.outcome.wind.filter(|_| age(screen) == Age::Current);
    match screen.winds.as_ref().zip(wind) {
        Some((Winds { limits: Computed::Done(Ok(limits)), .. }, wind)) => {
            wrapped(Tone::Plain, "", &limits.nearest_change(wind, evaluation.verdict), columns)
                .collect()
        }
        Some((Winds { limits: Computed::Running(job), .. }, _)) => {
            vec![row(Tone::Faint, format!("Finding the wind limits: {}%", job.percent_done()))]
        }
        _ => Vec::new(),
    }
}

/// The last verdicts, the newest first, under a letter for each of as many as fit.
fn trend(screen: &CountdownScreen, columns: u16, height: u16) -> Vec<Row> {
    let history = &screen.state.history;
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
        .map(|past| mark(past.recorded.verdict))
        .collect();
    let lines = history.iter().rev().take(usize::from(height)).map(|past| {
        let verdict = past.recorded.verdict;
        let wind = past.wind.map(|wind| wind.to_string()).unwrap_or_default();
        let word = (verdict.into(), format!("{:<5}", verdict.name().to_uppercase()));
        vec![
            (Tone::Plain, past.time.strftime("%H:%M:%S ").to_string()),
            word,
            (Tone::Plain, spread("", &wind, usize::from(columns).saturating_sub(14))),
        ]
    });
    [strip].into_iter().chain(lines).collect()
}
