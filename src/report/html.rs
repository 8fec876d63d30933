//! One self-contained, printable page.

use standoff_core::Result;
use standoff_core::inputs::Usage;
use standoff_core::outcome::{Map, ResultTable, Solid};
use standoff_core::units::DEGREE;

use super::caveats;
use super::layout::{Align, alignment, cell_text, heading};
use super::markup::escape;
use super::svg;
use super::text::{cure_lines, metric_remark};
use crate::picture::{SolidScene, SolidView};
use crate::study::Evaluation;

/// The most rows of one table. A page of 100,000 places could be neither read nor printed.
const TABLE_ROWS: usize = 200;

/// The width of the text that gives the cures, which must fit a printed page.
const CURE_COLUMNS: usize = 90;

pub fn report(evaluation: &Evaluation) -> Result<String> {
    let Evaluation { title, model, verdict, outcome, provenance, .. } = evaluation;
    let limits = evaluation.limits.iter().map(|judged| {
        let limit = judged.limit.clone();
        vec![
            judged.status.to_string(),
            limit.name,
            limit.metric,
            judged.value_text(),
            judged.bounds_text(),
            judged.margin_text(),
            limit.source,
            judged.note.clone().unwrap_or_default(),
        ]
    });
    let cures = cure_lines(evaluation, CURE_COLUMNS)
        .iter()
        .map(|line| escape(line) + "\n")
        .collect::<String>();
    let metrics = outcome
        .metrics
        .iter()
        .map(|metric| vec![metric.name.clone(), metric.shown(), metric_remark(metric)]);
    let charts = outcome.charts.iter().map(svg::chart).collect::<Result<Vec<_>>>()?;
    let figures = |pictures: Vec<String>| {
        pictures.iter().map(|svg| format!("<figure>{svg}</figure>\n")).collect::<String>()
    };
    let inputs =
        evaluation.inputs.iter().filter(|input| input.usage != Usage::Absent).map(|input| {
            let remark = match input.usage {
                Usage::Default => "default",
                Usage::Unused => "unused",
                _ => "",
            };
            vec![input.key.clone(), input.value.clone(), remark.to_owned()]
        });
    let files = provenance.files.iter().map(|file| vec![file.path.clone(), file.sha256.clone()]);
    let overrides = list(provenance.overrides.iter().map(|change| format!("With {change}")));

    let sections = [
        (
            "Limits and margins",
            table(
                &["Status", "Limit", "Metric", "Value", "Bound", "Margin", "Source", ""],
                &[],
                limits,
            ),
        ),
        ("Warnings", list(outcome.warnings.iter().map(caveats::sentence))),
        (
            "To clear the doubts",
            if cures.is_empty() { cures } else { format!("<pre>{cures}</pre>\n") },
        ),
        ("Not judged", list(outcome.not_judged.iter().cloned())),
        ("Observations", list(outcome.observations.iter().map(caveats::observation))),
        ("Metrics", table(&["Metric", "Value", ""], &[], metrics)),
        (
            "Maps",
            figures(
                outcome
                    .solids
                    .iter()
                    .flat_map(all_round)
                    .chain(stills(&outcome.maps).map(svg::map))
                    .collect(),
            ),
        ),
        ("Charts", figures(charts)),
        ("Tables", outcome.tables.iter().map(result_table).collect()),
        (
            "Tried, and changes no verdict",
            list(evaluation.cleared.iter().map(|doubt| doubt.text.clone())),
        ),
        ("Assumptions", list(outcome.assumptions.iter().cloned())),
        ("Inputs", table(&["Key", "Value", ""], &[], inputs)),
        ("Sources", list(evaluation.sources.iter().cloned())),
        (
            "Provenance",
            format!(
                "<div class=\"files\">{}</div>{overrides}",
                table(&["File", "SHA-256"], &[], files)
            ),
        ),
    ];
    let sections = sections.iter().filter(|(_, body)| !body.is_empty());
    let body: String =
        sections.map(|(heading, body)| format!("<h2>{heading}</h2>\n{body}")).collect();
    let body = format!("<p class=\"verdict {}\">{verdict}</p>\n{body}", verdict.name());
    Ok(page(
        &format!("{verdict}: {title}"),
        title,
        &format!("Model {model}, Standoff {}", provenance.version),
        &body,
    ))
}

/// A whole page about `body`, which is HTML. The others are text; `origin` says what made it.
pub(super) fn page(window_title: &str, title: &str, origin: &str, body: &str) -> String {
    let [window_title, title, origin] = [window_title, title, origin].map(escape);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{window_title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
         <p class=\"quiet\">{origin}. Standoff is not certified or approved by any regulator.</p>\n\
         {body}</body>\n</html>\n",
        style = include_str!("report.css"),
    )
}

/// Pictures of `solid` from two opposite sides, and of the parts inside if it has any.
fn all_round(solid: &Solid) -> Vec<String> {
    let scene = SolidScene::of(solid);
    let first = SolidView::default();
    let opposite =
        SolidView { azimuth: first.azimuth + 180.0 * DEGREE, elevation: -first.elevation, ..first };
    let opened = scene.has_inside().then_some(SolidView { shows_inside: true, ..first });
    [first, opposite]
        .into_iter()
        .chain(opened)
        .map(|view| svg::solid(solid, &scene, &view))
        .collect()
}

/// Every map, but of a film only its first and last frames.
fn stills(maps: &[Map]) -> impl Iterator<Item = &Map> {
    let films = maps.chunk_by(|a, b| a.sequence.is_some() && a.sequence == b.sequence);
    films.flat_map(|frames| frames.first().into_iter().chain(frames[1..].last()))
}

pub(super) fn list(items: impl Iterator<Item = String>) -> String {
    let items: String = items.map(|item| format!("<li>{}</li>\n", escape(&item))).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

pub(super) fn table(
    headings: &[impl AsRef<str>],
    alignments: &[Align],
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let cell = |tag: &str, at: usize, text: &str| {
        let class =
            if alignments.get(at) == Some(&Align::Right) { " class=\"number\"" } else { "" };
        format!("<{tag}{class}>{}</{tag}>", escape(text))
    };
    let row = |cells: Vec<String>| {
        cells.iter().enumerate().map(|(at, text)| cell("td", at, text)).collect::<String>()
    };
    let rows: String = rows.map(|cells| format!("<tr>{}</tr>\n", row(cells))).collect();
    if rows.is_empty() {
        return rows;
    }
    let headings: String =
        headings.iter().enumerate().map(|(at, text)| cell("th", at, text.as_ref())).collect();
    format!(
        "<div class=\"wide\"><table>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n"
    )
}

fn result_table(result: &ResultTable) -> String {
    let rows = result.rows.iter().take(TABLE_ROWS);
    let rows = rows.map(|row| {
        row.iter().zip(&result.columns).map(|(cell, column)| cell_text(cell, column)).collect()
    });
    let (headings, alignments): (Vec<_>, Vec<_>) =
        result.columns.iter().map(|c| (heading(c), alignment(c))).unzip();
    let note = match result.rows.len() {
        0 => "<p class=\"quiet\">None.</p>\n".to_owned(),
        count if count > TABLE_ROWS => format!(
            "<p class=\"quiet\">The first {TABLE_ROWS} of {count} rows. The JSON and CSV reports hold them all.</p>\n"
        ),
        _ => String::new(),
    };
    format!("<h3>{}</h3>\n{}{note}", escape(&result.title), table(&headings, &alignments, rows))
}
