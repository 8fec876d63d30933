//! The chart of wind limits: direction across and speed up, with the present wind on it.

use ratatui::layout::{Constraint, Layout, Rect};
use standoff_core::units::KNOT;

use super::CountdownScreen;
use super::draw::age;
use crate::countdown::wind_limits::{DIRECTIONS, SPEEDS};
use crate::job::Computed;
use crate::study::Verdict;
use crate::tui::Tone;
use crate::tui::result_rows::Age;
use crate::tui::widgets::{Pen, Row, problem_lines, row};

/// The columns before the chart.
const MARGIN: usize = 7;

pub fn draw(screen: &CountdownScreen, pen: &mut Pen, body: Rect) {
    let limits = match screen.winds.as_ref().map(|winds| &winds.limits) {
        Some(Computed::Done(Ok(limits))) => limits,
        Some(Computed::Done(Err(problems))) => {
            return pen.lines(body, &problem_lines(problems, body.width), 0);
        }
        Some(Computed::Running(job)) => {
            let done = job.percent_done();
            return pen.line(body, row(Tone::Faint, format!(" Finding the wind limits: {done}%")));
        }
        None => {
            return pen.line(body, row(Tone::Faint, " The wind limits need a study that runs."));
        }
    };
    let [chart, axis, words] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)])
            .areas(body);
    let evaluation = screen
        .state
        .result
        .as_ref()
        .map(|(shown, _)| &shown.evaluation)
        .filter(|_| age(screen) == Age::Current);
    let present = evaluation.and_then(|evaluation| evaluation.outcome.wind);
    let here = present.map(|wind| limits.cell(wind));
    let cell = (usize::from(body.width).saturating_sub(MARGIN) / DIRECTIONS).clamp(1, 4);

    // On a short screen a row stands for several speeds, and shows the worst of them.
    let speeds: Vec<usize> = (0..SPEEDS).collect();
    let line = |speeds: &[usize]| -> Row {
        let mark = |direction: usize| {
            let any = |verdict: Verdict| {
                speeds.iter().any(|speed| limits.verdict(direction, *speed) == verdict)
            };
            let is_here = here.is_some_and(|(from, speed)| {
                from.is_none_or(|from| from == direction) && speeds.contains(&speed)
            });
            let (tone, fill) = if any(Verdict::NoGo) {
                (Tone::Bad, "#")
            } else if any(Verdict::Hold) {
                (Tone::Doubt, "?")
            } else {
                (Tone::Faint, ".")
            };
            match (is_here, fill) {
                (true, ".") => (Tone::Selected, format!("{:<cell$}", "@")),
                (true, _) => (Tone::Selected, format!("@{}", fill.repeat(cell - 1))),
                (false, ".") => (tone, format!("{fill:<cell$}")),
                (false, _) => (tone, fill.repeat(cell)),
            }
        };
        let label =
            format!("{:>3.0} kt ", (limits.step * speeds[speeds.len() - 1] as f64).to(KNOT));
        row(Tone::Plain, label).into_iter().chain((0..DIRECTIONS).map(mark)).collect()
    };
    let rows: Vec<Row> =
        speeds.chunks(SPEEDS.div_ceil(usize::from(chart.height).max(1))).rev().map(line).collect();
    let bottom = Rect {
        y: chart.bottom().saturating_sub(rows.len() as u16).max(chart.y),
        height: chart.height.min(rows.len() as u16),
        ..chart
    };
    pen.lines(bottom, &rows, 0);

    let every = if cell > 1 { 3 } else { 6 };
    let labels = (0..DIRECTIONS).step_by(every).map(|direction| {
        format!("{:<1$}", format!("{:03}", direction * 360 / DIRECTIONS), every * cell)
    });
    pen.line(
        axis,
        row(Tone::Plain, format!("{:<MARGIN$}{}", "  from", labels.collect::<String>())),
    );
    let nearest = present
        .zip(evaluation)
        .map(|(wind, evaluation)| limits.nearest_change(wind, evaluation.verdict));
    pen.line(
        words,
        [
            (Tone::Faint, " . GO  # NO-GO  ? HOLD  @ now  ".to_owned()),
            (Tone::Strong, nearest.unwrap_or("There is no current wind".to_owned())),
        ],
    );
}
