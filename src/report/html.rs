//! One self-contained, printable page.

use standoff_core::inputs::Usage;
use standoff_core::outcome::{Map, Metric, ResultColumn, ResultTable, Solid};
use standoff_core::text::as_words;
use standoff_core::units::DEGREE;
use standoff_core::{Outcome, Result};

use super::layout::{Align, alignment, cell_text};
use super::markup::escape;
use super::svg;
use super::text::{cure_lines, metric_remark};
use super::{brief, caveats};
use crate::picture::{SolidScene, SolidView};
use crate::study::{Evaluation, Judged};

/// The most rows of one table. A page of 100,000 places could be neither read nor printed.
const TABLE_ROWS: usize = 200;

/// The width of the text that gives the cures, which must fit a printed page.
const CURE_COLUMNS: usize = 90;

/// A part of the page. One with an empty body is left out.
struct Section {
    heading: &'static str,
    body: String,
}

pub fn report(evaluation: &Evaluation) -> Result<String> {
    let Evaluation { title, model, verdict, provenance, .. } = evaluation;
    let sections = sections(evaluation)?;
    let anchor =
        |section: &Section| section.heading.to_lowercase().replace(',', "").replace(' ', "-");
    let link = |section: &Section| {
        format!("<li><a href=\"#{}\">{}</a></li>\n", anchor(section), section.heading)
    };
    let whole = |(section, number): (&Section, usize)| {
        format!(
            "<h2 id=\"{}\">{number}. {}</h2>\n{}",
            anchor(section),
            section.heading,
            section.body
        )
    };
    let body = format!(
        "<p class=\"verdict {}\">{verdict}</p>\n<p class=\"brief\">{}</p>\n\
         <nav aria-label=\"Contents\"><h2>Contents</h2>\n<ol>\n{}</ol></nav>\n{}",
        verdict.name(),
        escape(&brief::paragraph(evaluation)),
        sections.iter().map(link).collect::<String>(),
        sections.iter().zip(1..).map(whole).collect::<String>(),
    );
    let origin = format!("Model {model}, Standoff {}", provenance.version);
    Ok(page(&format!("{verdict}: {title}"), title, &origin, &body))
}

fn sections(evaluation: &Evaluation) -> Result<Vec<Section>> {
    let Evaluation { outcome, provenance, .. } = evaluation;
    let cures: String =
        cure_lines(evaluation, CURE_COLUMNS).iter().map(|line| escape(line) + "\n").collect();
    let charts = outcome.charts.iter().map(svg::chart).collect::<Result<Vec<_>>>()?;
    let files = provenance.files.iter().map(|file| vec![file.path.clone(), file.sha256.clone()]);
    let files = format!("<div class=\"files\">{}</div>", table(&["File", "SHA-256"], &[], files));
    let overrides = list(provenance.overrides.iter().map(|change| format!("With {change}")));
    let sections = [
        ("Limits and margins", limits(evaluation)),
        ("Warnings", list(outcome.warnings.iter().map(caveats::sentence))),
        (
            "To clear the doubts",
            if cures.is_empty() { cures } else { format!("<pre>{cures}</pre>\n") },
        ),
        ("Not judged", list(outcome.not_judged.iter().cloned())),
        ("Observations", list(outcome.observations.iter().map(caveats::observation))),
        ("Metrics", metrics(&outcome.metrics)),
        ("Maps", figures(pictures(outcome))),
        ("Charts", figures(charts)),
        ("Tables", outcome.tables.iter().map(result_table).collect()),
        (
            "Tried, and changes no verdict",
            list(evaluation.cleared.iter().map(|doubt| doubt.text.clone())),
        ),
        ("Assumptions", list(outcome.assumptions.iter().cloned())),
        ("Inputs", inputs(evaluation)),
        ("Sources", list(evaluation.sources.iter().cloned())),
        ("Provenance", [files, overrides].concat()),
    ];
    let sections = sections.into_iter().map(|(heading, body)| Section { heading, body });
    Ok(sections.filter(|section| !section.body.is_empty()).collect())
}

/// A cell with a label, and the key that studies and scripts use for it.
fn labelled(label: &str, key: &str) -> String {
    format!("<td>{} <code>{}</code></td>", escape(label), escape(key))
}

fn limits(evaluation: &Evaluation) -> String {
    let row = |judged: &Judged| {
        let figures = [judged.value_text(), judged.bounds_text(), judged.margin_text()];
        format!(
            "<td class=\"status {}\">{}</td>{}{}{}{}",
            judged.status.to_string().to_lowercase(),
            judged.status,
            labelled(&evaluation.label_of(judged), &judged.limit.name),
            figures.map(|text| cell("td", Align::Right, &text)).concat(),
            cell("td", Align::Left, judged.note.as_deref().unwrap_or_default()),
            cell("td", Align::Left, &judged.limit.source),
        )
    };
    let headings = ["Status", "Limit", "Value", "Bound", "Margin", "Note", "Source"];
    let alignments = [Align::Left, Align::Left, Align::Right, Align::Right, Align::Right];
    table_of_markup(&headings, &alignments, evaluation.limits.iter().map(row))
}

fn metrics(metrics: &[Metric]) -> String {
    let row = |metric: &Metric| {
        let value = cell("td", Align::Right, &metric.shown());
        [
            labelled(&metric.label(), &metric.name),
            value,
            cell("td", Align::Left, &metric_remark(metric)),
        ]
        .concat()
    };
    table_of_markup(
        &["Metric", "Value", "Error and note"],
        &[Align::Left, Align::Right],
        metrics.iter().map(row),
    )
}

fn inputs(evaluation: &Evaluation) -> String {
    let rows = evaluation.inputs.iter().filter(|input| input.usage != Usage::Absent).map(|input| {
        let remark = match input.usage {
            Usage::Default => "default",
            Usage::Unused => "unused",
            _ => "",
        };
        vec![input.key.clone(), input.value.clone(), remark.to_owned()]
    });
    table(&["Key", "Value", ""], &[], rows)
}

/// Every solid and map, and after the first map a close view of its source if places crowd about that.
fn pictures(outcome: &Outcome) -> Vec<String> {
    let mut maps = stills(&outcome.maps);
    let first = maps.next();
    let close = first.and_then(svg::close_view);
    let draw = if close.is_some() { svg::overview } else { svg::map };
    let solids = outcome.solids.iter().flat_map(all_round);
    solids.chain(first.map(draw)).chain(close).chain(maps.map(draw)).collect()
}

fn figures(pictures: Vec<String>) -> String {
    pictures.iter().map(|svg| format!("<figure>{svg}</figure>\n")).collect()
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
    let row = |cells: Vec<String>| row_of("td", &cells, alignments);
    table_of_markup(headings, alignments, rows.map(row))
}

fn cell(tag: &str, align: Align, text: &str) -> String {
    let class = if align == Align::Right { " class=\"number\"" } else { "" };
    format!("<{tag}{class}>{}</{tag}>", escape(text))
}

fn row_of(tag: &str, texts: &[impl AsRef<str>], alignments: &[Align]) -> String {
    let alignments = alignments.iter().copied().chain(std::iter::repeat(Align::Left));
    texts.iter().zip(alignments).map(|(text, align)| cell(tag, align, text.as_ref())).collect()
}

/// A table whose `rows` are HTML already.
fn table_of_markup(
    headings: &[impl AsRef<str>],
    alignments: &[Align],
    rows: impl Iterator<Item = String>,
) -> String {
    let rows: String = rows.map(|cells| format!("<tr>{cells}</tr>\n")).collect();
    if rows.is_empty() {
        return rows;
    }
    let headings = row_of("th", headings, alignments);
    format!(
        "<div class=\"wide\"><table>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n"
    )
}

/// A column that is named by a study's key, such as `wind.speed`, keeps that name.
fn heading_in_words(column: &ResultColumn) -> String {
    let name = if column.name.contains('.') { column.name.clone() } else { as_words(&column.name) };
    column.unit.as_ref().map_or_else(|| name.clone(), |unit| unit.heading(&name))
}

fn result_table(result: &ResultTable) -> String {
    let rows = result.rows.iter().take(TABLE_ROWS);
    let rows = rows.map(|row| {
        row.iter().zip(&result.columns).map(|(cell, column)| cell_text(cell, column)).collect()
    });
    let (headings, alignments): (Vec<_>, Vec<_>) =
        result.columns.iter().map(|c| (heading_in_words(c), alignment(c))).unzip();
    let note = match result.rows.len() {
        0 => "<p class=\"quiet\">None.</p>\n".to_owned(),
        count if count > TABLE_ROWS => format!(
            "<p class=\"quiet\">The first {TABLE_ROWS} of {count} rows. The JSON and CSV reports hold them all.</p>\n"
        ),
        _ => String::new(),
    };
    format!("<h3>{}</h3>\n{}{note}", escape(&result.title), table(&headings, &alignments, rows))
}
