//! Limits, warnings and metrics as rows of text.

use standoff_core::outcome::Metric;
use standoff_core::text::significant;

use super::Tone;
use super::widgets::{Row, row};
use crate::picture::{fit, width};
use crate::report::caveats;
use crate::report::layout::{Align, columns, hanging, pad};
use crate::report::text::{cure_lines, metric_remark, warning_lines};
use crate::study::{Evaluation, Judged};

/// Whether a result is that of the present inputs. An old PASS is not painted as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Age {
    Current,
    Stale,
    /// It is of a what-if, which has no standing.
    WhatIf,
}

fn status(judged: &Judged, age: Age) -> (Tone, String) {
    match age {
        Age::Current => (judged.status.into(), format!("{} ", judged.status)),
        Age::Stale => (Tone::Faint, "old  ".to_owned()),
        Age::WhatIf => (Tone::Plain, format!("{} ", judged.status).to_lowercase()),
    }
}

/// `left` and `right` at the two ends of `columns`. Only the left is ever cut.
pub fn spread(left: &str, right: &str, columns: usize) -> String {
    let room = columns.saturating_sub(width(right) + 1);
    format!("{} {right}", pad(&fit(left, room), room, None))
}

/// A row for each limit.
pub fn wide(limits: &[Judged], age: Age) -> Vec<Row> {
    let cells = |judged: &Judged| {
        vec![
            judged.limit.name.clone(),
            judged.value_text(),
            judged.bounds_text(),
            judged.margin_text(),
            judged.limit.source.clone(),
        ]
    };
    let lines = columns(&limits.iter().map(cells).collect::<Vec<_>>(), &[]);
    limits
        .iter()
        .zip(lines)
        .map(|(judged, line)| vec![status(judged, age), (Tone::Plain, line)])
        .collect()
}

/// A row for each limit, the tightest first, and under the first `detailed` of them their figures.
pub fn narrow(limits: &[Judged], age: Age, columns: u16, detailed: usize) -> Vec<Row> {
    let mut limits: Vec<&Judged> = limits.iter().collect();
    limits.sort_by(|a, b| b.tightness(a));
    let rows = |(at, judged): (usize, &Judged)| {
        let mut margin = judged.margin_text().replace("of limit", "used");
        if width(&judged.limit.name) + margin.len() + 6 > usize::from(columns) {
            margin = margin.replace(" used", "").replace(" limit", "");
        }
        let first = spread(&judged.limit.name, &margin, usize::from(columns).saturating_sub(5));
        let figures = format!("{}, {}", judged.value_text(), judged.bounds_text());
        let indent = usize::from(columns).saturating_sub(width(&figures)).min(5);
        let figures = format!("{:indent$}{figures}", "");
        [vec![status(judged, age), (Tone::Plain, first)]]
            .into_iter()
            .chain((at < detailed).then(|| row(Tone::Faint, figures)))
    };
    limits.into_iter().enumerate().flat_map(rows).collect()
}

/// The doubts, the acceptances and the notes, and then what was not judged.
pub fn warnings(evaluation: &Evaluation, columns: u16) -> Vec<Row> {
    let warnings = evaluation
        .outcome
        .warnings
        .iter()
        .flat_map(|warning| warning_lines(warning, columns.into()));
    let not_judged = caveats::not_judged(evaluation)
        .into_iter()
        .flat_map(|text| hanging("", &text, columns.into()));
    let rows = warnings.map(|line| row(Tone::Doubt, line));
    rows.chain(not_judged.map(|line| row(Tone::Faint, line))).collect()
}

/// How to clear each doubt.
pub fn cures(evaluation: &Evaluation, columns: u16) -> Vec<Row> {
    let lines = cure_lines(evaluation, columns.into());
    let heading =
        (!lines.is_empty()).then(|| [Row::new(), row(Tone::Strong, "To clear the doubts")]);
    heading
        .into_iter()
        .flatten()
        .chain(lines.into_iter().map(|line| row(Tone::Plain, line)))
        .collect()
}

/// How `metric` differs from the same one of `baseline`.
pub fn change(metric: &Metric, baseline: &Evaluation) -> String {
    let Some(old) = baseline
        .outcome
        .metric(&metric.name)
        .ok()
        .filter(|old| old.value.dimension() == metric.value.dimension())
    else {
        return "new".to_owned();
    };
    let ratio = metric.value.si() / old.value.si();
    let step = metric.value.si() - old.value.si();
    let sign = if step > 0.0 { "+" } else { "" };
    match ratio {
        _ if step == 0.0 => "same".to_owned(),
        0.5..2.0 => format!("{sign}{}%", significant(100.0 * step / old.value.si().abs(), 2)),
        _ if ratio.is_normal() && ratio > 0.0 => format!("x{}", significant(ratio, 2)),
        _ => format!("{sign}{}", metric.unit.show(step, 3)),
    }
}

/// A row for each metric, with its change from `baseline` if one is pinned.
pub fn metrics(evaluation: &Evaluation, baseline: Option<&Evaluation>) -> Vec<Row> {
    let cells = |metric: &Metric| {
        let was = |baseline: &Evaluation| {
            baseline
                .outcome
                .metric(&metric.name)
                .ok()
                .filter(|old| old.value != metric.value)
                .map(Metric::shown)
        };
        let against = baseline.map(|baseline| {
            format!(
                "{}{}",
                change(metric, baseline),
                was(baseline).map(|was| format!(" from {was}")).unwrap_or_default()
            )
        });
        [metric.name.clone(), metric.shown()]
            .into_iter()
            .chain(against)
            .chain([metric_remark(metric)])
            .collect()
    };
    let rows: Vec<Vec<String>> = evaluation.outcome.metrics.iter().map(cells).collect();
    columns(&rows, &[Align::Left]).into_iter().map(|line| row(Tone::Plain, line)).collect()
}
