//! Inputs: the study's values, each with its problem beside it, over what the chosen key means.

use ratatui::layout::{Constraint, Layout, Rect};
use standoff_core::Problem;

use crate::console::app::{App, Focus};
use crate::console::editing::Purpose;
use crate::console::fields::{Field, Remark, fields};
use crate::picture::{fit, width};
use crate::report::layout::pad;
use crate::report::reference::takes;
use crate::tui::Tone;
use crate::tui::result_rows::{self, spread};
use crate::tui::widgets::{Pen, Row, problem_lines, row, window, wrapped};

/// The height of the box under the list.
const ABOUT: u16 = 7;

pub fn draw(app: &App, pen: &mut Pen, body: Rect) {
    let open = app.current();
    let fields = fields(open, app.settings.listing);
    let selected = open.position.field.min(fields.len().saturating_sub(1));
    let Some(field) = fields.get(selected) else {
        return super::nothing(open, pen, body, "inputs");
    };
    let editor = match &app.focus {
        Focus::Dialog(dialog) if matches!(dialog.purpose, Purpose::Edit(_)) => Some(&dialog.line),
        _ => None,
    };
    let [above, below] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(ABOUT.min(body.height / 2))])
            .areas(body);
    let inner = pen.boxed(above, "Inputs", Tone::Plain);
    let columns = usize::from(inner.width);
    let key_width = fields
        .iter()
        .map(|field| width(&field.key.to_string()))
        .max()
        .unwrap_or(0)
        .min(columns * 9 / 20);
    let first = window(selected, fields.len(), inner.height.into());
    for (place, (at, field)) in inner.rows().zip(fields.iter().enumerate().skip(first)) {
        let key = format!(
            "{}{}  ",
            if at == selected { '>' } else { ' ' },
            pad(&fit(&field.key.to_string(), key_width), key_width, None)
        );
        let room = columns.saturating_sub(width(&key));
        let value = match (&field.problem, editor.filter(|_| at == selected)) {
            (_, Some(editor)) => {
                editor.draw(pen.frame, place, &key);
                continue;
            }
            (Some(problem), _) => vec![
                (Tone::Plain, fit(&field.value, room / 3)),
                (Tone::Bad, format!(" ! {}", cause(problem))),
            ],
            (None, _) => row(
                if matches!(field.remark, None | Some(Remark::Edited)) {
                    Tone::Plain
                } else {
                    Tone::Faint
                },
                spread(&field.value, field.remark.map_or("", Remark::word), room),
            ),
        };
        pen.line(
            place,
            row(if at == selected { Tone::Strong } else { Tone::Plain }, key)
                .into_iter()
                .chain(value),
        );
    }
    if fields.len() > inner.height.into() {
        pen.caption(above, &format!("{} of {}", selected + 1, fields.len()));
    }

    let inner = pen.boxed(below, &field.key.to_string(), Tone::Plain);
    let mut rows = match editor.map(|editor| app.preview(&field.key, editor.text())) {
        Some(Ok(reading)) => vec![row(Tone::Good, reading)],
        Some(Err(problems)) => {
            problems.iter().take(1).flat_map(|problem| brief(problem, inner.width)).collect()
        }
        None => standing(app, field, inner.width),
    };
    rows.extend(about(field, inner.width));
    pen.lines(inner, &rows, 0);
}

/// A problem's message without the key that starts it.
fn cause(problem: &Problem) -> &str {
    let rest = problem
        .key
        .as_ref()
        .and_then(|key| problem.message.strip_prefix(key.as_str())?.strip_prefix(": "));
    rest.unwrap_or(&problem.message)
}

fn brief(problem: &Problem, columns: u16) -> impl Iterator<Item = Row> + use<> {
    let help = problem.help.as_ref().map(|help| format!(": {help}")).unwrap_or_default();
    wrapped(Tone::Bad, "! ", &format!("{}{help}", cause(problem)), columns)
}

/// What is wrong; or else the headline, so that an edit's effect shows without leaving the tab.
fn standing(app: &App, field: &Field, columns: u16) -> Vec<Row> {
    let open = app.current();
    match (&field.problem, open.problems(), open.evaluation().filter(|_| open.is_current())) {
        (Some(problem), ..) if problem.site.as_ref().is_none_or(|site| &*site.source == "edit") => {
            brief(problem, columns).collect()
        }
        (Some(problem), ..) => problem_lines(&problem.clone().into(), columns),
        (None, Some(problems), _) => problem_lines(problems, columns),
        (None, None, Some(evaluation)) => {
            let baseline = open.baseline.as_ref().map(|baseline| &baseline.evaluation);
            let line = |metric: &standoff_core::outcome::Metric| {
                let change = baseline
                    .map(|baseline| format!(" ({})", result_rows::change(metric, baseline)))
                    .unwrap_or_default();
                let margin = evaluation
                    .tightest_limit()
                    .map(|judged| format!(";  {} {}", judged.limit.name, judged.margin_text()));
                row(
                    Tone::Strong,
                    format!(
                        "{} {}{change}{}",
                        metric.name,
                        metric.shown(),
                        margin.unwrap_or_default()
                    ),
                )
            };
            evaluation.outcome.metrics.iter().take(1).map(line).collect()
        }
        _ => vec![Row::new()],
    }
}

fn about(field: &Field, columns: u16) -> Vec<Row> {
    if let Some(input) = &field.declared {
        let takes = if input.choices.is_empty() {
            input.takes.clone()
        } else {
            format!("{}: {}", input.takes, input.choices.join(", "))
        };
        return wrapped(Tone::Plain, "", &input.help, columns)
            .chain(wrapped(Tone::Faint, "", &takes, columns))
            .collect();
    }
    let Some(spec) = &field.spec else { return Vec::new() };
    let names: Vec<&str> = spec.declared.kind.options().iter().map(|option| option.name).collect();
    let takes = if names.is_empty() {
        takes(spec)
    } else {
        format!("{}: {}", takes(spec), names.join(", "))
    };
    wrapped(Tone::Plain, "", spec.declared.help, columns)
        .chain(wrapped(Tone::Faint, "", &takes, columns))
        .collect()
}
