//! Status: every loaded study, and the details of the chosen one.

use ratatui::layout::{Constraint, Layout, Rect};

use crate::console::app::App;
use crate::console::open_study::OpenStudy;
use crate::picture::fit;
use crate::report::layout::pad;
use crate::study::{Judged, Verdict};
use crate::tui::Tone;
use crate::tui::result_rows::{self, Age};
use crate::tui::widgets::{Pen, Row, inside, problem_lines, row, window, wrapped};

const HEADINGS: [&str; 8] =
    ["Study", "Model", "State", "Verdict", "Headline", "Margin", "!", "Check"];

/// A line of the list of studies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Field(&'static str),
    /// The index of a study.
    Study(usize),
}

/// Every study; and among the examples, each field above its first.
fn entries(app: &App) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut field = "";
    for (at, open) in app.open_studies.iter().enumerate() {
        if app.lists_examples && std::mem::replace(&mut field, open.field()) != open.field() {
            entries.push(Entry::Field(field));
        }
        entries.push(Entry::Study(at));
    }
    entries
}

fn areas(app: &App, body: Rect) -> [Rect; 2] {
    let list = (entries(app).len() as u16).saturating_add(3).min((body.height * 9 / 20).max(4));
    Layout::vertical([Constraint::Length(list), Constraint::Fill(1)]).areas(body)
}

/// How many places the details can be scrolled to.
pub fn scroll_range(app: &App) -> usize {
    let inner = inside(areas(app, super::body(app))[1]);
    details(app, inner.width).len().saturating_sub(inner.height.into()) + 1
}

pub fn draw(app: &App, pen: &mut Pen, body: Rect) {
    let [above, below] = areas(app, body);
    let title = if app.lists_examples {
        format!("Examples: {}", app.current().field())
    } else {
        "Studies".to_owned()
    };
    let inner = pen.boxed(above, &title, Tone::Plain);
    let spare = usize::from(inner.width).saturating_sub(78);
    let widths = [
        17 + (spare / 4).min(14),
        11 + (spare / 8).min(5),
        7,
        7,
        10 + (spare / 2).min(34),
        11 + (spare / 8).min(5),
        1,
        6,
    ];
    let line = |lead: &str, cells: [(Tone, String); 8]| -> Row {
        let cell = |((tone, text), size): ((Tone, String), usize)| {
            (tone, pad(&fit(&text, size), size + 1, None))
        };
        row(Tone::Strong, lead).into_iter().chain(cells.into_iter().zip(widths).map(cell)).collect()
    };
    let height = usize::from(inner.height).saturating_sub(1);
    let entries = entries(app);
    let chosen = entries.iter().position(|entry| *entry == Entry::Study(app.selected)).unwrap_or(0);
    let shown = entries.iter().skip(window(chosen, entries.len(), height)).take(height);
    let mut rows = vec![line(" ", HEADINGS.map(|heading| (Tone::Faint, heading.to_owned())))];
    rows.extend(shown.map(|entry| match *entry {
        Entry::Field(field) => row(Tone::Strong, field),
        Entry::Study(at) => line(
            if at == app.selected { ">" } else { " " },
            cells(app, &app.open_studies[at], at == app.selected, widths[4]),
        ),
    }));
    pen.lines(inner, &rows, 0);
    if entries.len() > height {
        pen.caption(above, &format!("{} of {}", app.selected + 1, app.open_studies.len()));
    }

    let open = app.current();
    let inner = pen.boxed(below, &open.request.path.display().to_string(), Tone::Plain);
    pen.lines(inner, &details(app, inner.width), open.position.details);
}

fn cells(app: &App, open: &OpenStudy, selected: bool, headline_room: usize) -> [(Tone, String); 8] {
    let evaluation = open.evaluation();
    let current = evaluation.filter(|_| open.is_current());
    let verdict = match (current.map(|evaluation| evaluation.verdict), evaluation) {
        (Some(Verdict::None), _) => (Tone::Faint, "none".to_owned()),
        (Some(verdict), _) => (verdict.into(), verdict.to_string()),
        (None, Some(_)) => (Tone::Doubt, "stale".to_owned()),
        (None, None) => (Tone::Faint, String::new()),
    };
    let headline =
        current.and_then(|evaluation| evaluation.outcome.metrics.first()).map(|metric| {
            let forms = [
                format!("{} {}", metric.name, metric.shown()),
                metric.shown(),
                metric.unit.show(metric.value.si(), 2),
            ];
            forms.iter().find(|form| form.len() <= headline_room).unwrap_or(&forms[2]).clone()
        });
    let margin =
        current.and_then(|evaluation| evaluation.tightest_limit()).map(Judged::margin_text);
    let warnings =
        current.map(|evaluation| evaluation.outcome.warnings.len()).filter(|count| *count > 0);
    let checks = match app.validations.get(open.model()) {
        Some(Some(validation)) => {
            (if validation.holds() { Tone::Plain } else { Tone::Bad }, validation.word().to_owned())
        }
        _ if app.host.registry().model(open.model()).is_ok() => (Tone::Faint, "...".to_owned()),
        _ => (Tone::Faint, "-".to_owned()),
    };
    [
        (if selected { Tone::Selected } else { Tone::Plain }, open.name()),
        (Tone::Plain, open.model().to_owned()),
        (
            if open.problems().is_some() { Tone::Bad } else { Tone::Plain },
            open.state_word().to_owned(),
        ),
        verdict,
        (Tone::Plain, headline.unwrap_or_default()),
        (Tone::Plain, margin.unwrap_or_default().replace("of limit", "used")),
        (
            Tone::Doubt,
            warnings
                .map(|count| if count > 9 { "+".to_owned() } else { count.to_string() })
                .unwrap_or_default(),
        ),
        checks,
    ]
}

fn details(app: &App, columns: u16) -> Vec<Row> {
    let open = app.current();
    let mut rows =
        open.problems().map(|problems| problem_lines(problems, columns)).unwrap_or_default();
    let Some(evaluation) = open.evaluation() else { return rows };
    let age = if open.is_current() { Age::Current } else { Age::Stale };
    rows.push(match (age, evaluation.verdict) {
        (Age::Stale | Age::WhatIf, _) => row(
            Tone::Doubt,
            "STALE: what follows is the last result, not that of the present inputs.",
        ),
        (_, Verdict::None) if evaluation.is_summary() => {
            row(Tone::Faint, "Each point has a verdict of its own; they are counted below.")
        }
        (_, Verdict::None) => row(Tone::Faint, "No limits are set, so there is no verdict."),
        (_, verdict) => row(verdict.into(), format!("Verdict: {verdict}")),
    });
    rows.extend(result_rows::wide(&evaluation.limits, age));
    rows.extend(result_rows::warnings(evaluation, columns));
    rows.push(Row::new());
    rows.extend(result_rows::metrics(
        evaluation,
        open.baseline.as_ref().map(|baseline| &baseline.evaluation),
    ));
    rows.extend(result_rows::cures(evaluation, columns));
    if let Some(Some(validation)) = app.validations.get(open.model()) {
        rows.push(Row::new());
        rows.extend(wrapped(
            if validation.holds() { Tone::Faint } else { Tone::Bad },
            "Validation: ",
            &validation.summary(),
            columns,
        ));
    }
    let printed = evaluation.printed.iter().map(|line| row(Tone::Plain, line)).collect();
    let assumptions = evaluation
        .outcome
        .assumptions
        .iter()
        .flat_map(|text| wrapped(Tone::Plain, "- ", text, columns))
        .collect();
    let files = evaluation
        .provenance
        .files
        .iter()
        .map(|file| row(Tone::Plain, format!("{} {}", &file.sha256[..12], file.path)))
        .collect();
    let sections: [(&str, Vec<Row>); 3] =
        [("Printed", printed), ("Assumptions", assumptions), ("Files, by SHA-256", files)];
    for (heading, lines) in sections.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        rows.extend([Row::new(), row(Tone::Strong, heading)].into_iter().chain(lines));
    }
    rows
}
