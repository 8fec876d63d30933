//! The report for a terminal: pure ASCII but for users' own text, and as wide as its page.

use standoff_core::inputs::Usage;
use standoff_core::outcome::{Chart, Map, Metric, ResultTable, Solid, Warning};
use standoff_core::text::printable;

use super::layout::{self, Page, hanging, with_remarks};
use super::{Item, Selection, caveats};
use crate::picture::{
    Glyphs, Lines, Scene, SolidScene, SolidView, View, draw_chart, marker_letters,
};
use crate::study::{Evaluation, Judged, Status, accept};

/// The rows of a table shown unless it is asked for by name.
const TABLE_ROWS: usize = 12;

fn picture_size(page: Page) -> [usize; 2] {
    [page.body(), 24]
}

/// The whole report. It shows the first picture and the first table, or all that were picked.
pub fn report(evaluation: &Evaluation, selection: &Selection, page: Page) -> String {
    let items = &selection.items;
    let picked = selection.picked;
    let mut sections = vec![summary(evaluation, page)];
    let picture = items.iter().position(|item| !matches!(item, Item::Table(_)));
    let table = items.iter().position(|item| matches!(item, Item::Table(_)));
    let mut others = Vec::new();
    for (at, item) in items.iter().enumerate() {
        let shown = picked
            || (evaluation.is_summary() && matches!(item, Item::Table(_)))
            || [picture, table].contains(&Some(at));
        match *item {
            Item::Map(map) if shown => sections.push(map_section(map, page)),
            Item::Solid(solid, view) if shown => sections.push(solid_section(solid, &view, page)),
            Item::Chart(chart) if shown => sections.push(chart_section(chart, page)),
            Item::Table(table) if shown => sections.push(table_section(
                table,
                if picked { usize::MAX } else { TABLE_ROWS },
                page,
            )),
            _ if others.contains(&item.name()) => {}
            _ => others.push(item.name()),
        }
    }
    if !others.is_empty() {
        sections
            .push(section("Also, with --pick NAME", hanging("", &others.join(", "), page.body())));
    }
    let assumptions =
        evaluation.outcome.assumptions.iter().flat_map(|text| hanging("- ", text, page.body()));
    if !picked {
        let tried =
            evaluation.cleared.iter().flat_map(|doubt| hanging("- ", &doubt.text, page.body()));
        sections.push(section("Tried, and changes no verdict", tried));
        sections.push(section("Assumptions", assumptions));
    }
    sections.push(section(
        "Provenance",
        provenance(evaluation).iter().flat_map(|line| on_screen(line, page)),
    ));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

/// The title, verdict, limits, warnings and metrics.
pub fn summary(evaluation: &Evaluation, page: Page) -> String {
    let Evaluation { title, model, verdict, outcome, .. } = evaluation;
    let unused: Vec<&str> = evaluation
        .inputs
        .iter()
        .filter(|r| r.usage == Usage::Unused)
        .map(|r| r.key.as_str())
        .collect();
    let sections = [
        hanging("", &format!("{title} ({model})"), page.columns()).join("\n") + "\n",
        section(&format!("Verdict: {verdict}"), limit_lines(evaluation, page)),
        section(
            "Warnings",
            outcome.warnings.iter().flat_map(|warning| warning_lines(warning, page.body())),
        ),
        section(
            "To clear the doubts",
            cure_lines(evaluation, page.body()).iter().flat_map(|line| on_screen(line, page)),
        ),
        section(
            "Not judged",
            outcome.not_judged.iter().flat_map(|what| hanging("- ", what, page.body())),
        ),
        section(
            "Observations",
            outcome
                .observations
                .iter()
                .flat_map(|seen| hanging("", &caveats::observation(seen), page.body())),
        ),
        section("Metrics", metric_lines(&outcome.metrics, page)),
        section(
            "Unused keys",
            unused.first().map_or_else(Vec::new, |_| hanging("", &unused.join(", "), page.body())),
        ),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

/// A heading over indented lines; nothing if there are no lines.
pub fn section(heading: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let indented =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("  {line}\n") };
    let body: String = lines.into_iter().map(|line| indented(line.as_ref())).collect();
    if body.is_empty() { body } else { format!("{}\n{body}", printable(heading)) }
}

/// A section whose heading is a title, which may be long.
fn titled(title: &str, lines: impl IntoIterator<Item = impl AsRef<str>>, page: Page) -> String {
    let mut heading = hanging("", title, page.columns());
    let last = heading.pop().unwrap_or_default();
    heading.push(section(&last, lines));
    heading.join("\n")
}

/// A `line` such as a path, which is wrapped for a screen and kept whole for a file.
fn on_screen(line: &str, page: Page) -> Vec<String> {
    let text = line.trim_start();
    match page {
        Page::Screen(_) => hanging(&line[..line.len() - text.len()], text, page.body()),
        Page::File => vec![line.to_owned()],
    }
}

fn limit_lines(evaluation: &Evaluation, page: Page) -> Vec<String> {
    let limits = &evaluation.limits[..];
    let row = |judged: &Judged| {
        let limit = &judged.limit;
        let status = judged.status.to_string();
        let name = limit.name.clone();
        vec![
            status,
            name,
            judged.value_text(),
            judged.bounds_text(),
            judged.margin_text(),
            limit.source.clone(),
        ]
    };
    match limits {
        [] if evaluation.is_summary() => Vec::new(),
        [] => hanging("", "The study sets no limits, so nothing is judged.", page.body()),
        _ => {
            let lines = with_remarks(&limits.iter().map(row).collect::<Vec<_>>(), &[], page.body());
            let with_place = |(lines, judged): (Vec<String>, &Judged)| {
                [lines, failing_note(judged, page)].concat()
            };
            lines.into_iter().zip(limits).flat_map(with_place).collect()
        }
    }
}

/// The lines under a broken limit that say where it is broken, if its metric does.
fn failing_note(judged: &Judged, page: Page) -> Vec<String> {
    let note = judged.note.as_ref().filter(|_| judged.status == Status::Fail);
    note.map(|note| hanging("      ", note, page.body())).unwrap_or_default()
}

pub fn warning_lines(warning: &Warning, columns: usize) -> Vec<String> {
    hanging("! ", &caveats::sentence(warning), columns)
}

/// For each code of doubt that keeps a verdict from GO: its cure, and the lines that accept it.
pub fn cure_lines(evaluation: &Evaluation, columns: usize) -> Vec<String> {
    let warnings = &evaluation.outcome.warnings;
    let mut lines = Vec::new();
    for code in caveats::doubt_codes(warnings).into_iter().filter(|_| !evaluation.limits.is_empty())
    {
        let Some(doubt) = accept::together(warnings, &code) else { continue };
        let accepting = accept::lines_for(&doubt);
        let offer = if accepting.is_empty() { "" } else { " Or accept it in the study:" };
        lines.extend(hanging("", &format!("{code}: {}{offer}", doubt.cure), columns));
        lines.extend(accepting.into_iter().map(|line| format!("  {line}")));
    }
    lines
}

/// What must be read with a metric: its numerical error and its note.
pub fn metric_remark(metric: &Metric) -> String {
    let error = metric.error.map(|error| format!("+/- {}", metric.unit.show(error.si(), 2)));
    error.into_iter().chain(metric.note.clone()).collect::<Vec<_>>().join(", ")
}

fn metric_lines(metrics: &[Metric], page: Page) -> Vec<String> {
    let rows = metrics
        .iter()
        .map(|metric| vec![metric.name.clone(), metric.shown(), metric_remark(metric)]);
    with_remarks(&rows.collect::<Vec<_>>(), &[], page.body()).concat()
}

pub fn map_section(map: &Map, page: Page) -> String {
    let scene = Scene::of(map);
    let view = View::default();
    let projection = scene.place(map, &view, picture_size(page)).projection;
    let mut lines: Vec<String> = scene
        .draw(map, &view, Glyphs::Ascii, Lines::Coarse, picture_size(page))
        .to_text()
        .lines()
        .map(str::to_owned)
        .collect();
    lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
    let visible = marker_letters(map)
        .filter(|(letter, marker)| *letter != 'x' && projection.cell(marker.at).is_some());
    let names: Vec<String> = visible
        .take(TABLE_ROWS)
        .map(|(letter, marker)| format!("{letter}={}", marker.label))
        .collect();
    if !names.is_empty() {
        lines.extend(hanging("", &names.join(", "), page.body()));
    }
    titled(&map.title, lines, page)
}

fn solid_section(solid: &Solid, view: &SolidView, page: Page) -> String {
    let scene = SolidScene::of(solid);
    let rendering = scene.render(solid, view, scene.field_size(solid, picture_size(page)));
    titled(&solid.title, scene.draw(solid, &rendering, Glyphs::Ascii).to_text().lines(), page)
}

pub fn chart_section(chart: &Chart, page: Page) -> String {
    titled(
        &chart.title,
        draw_chart(chart, Glyphs::Ascii, Lines::Coarse, picture_size(page)).to_text().lines(),
        page,
    )
}

pub fn table_section(table: &ResultTable, most: usize, page: Page) -> String {
    // A whole table in a pipe keeps one line to a row, for the program that reads it.
    let room = if page == Page::File && most == usize::MAX { usize::MAX } else { page.body() };
    let mut lines = layout::table(table, most, room);
    if table.rows.len() > most {
        lines.push(format!(
            "and {} more rows: --pick {}",
            table.rows.len() - most,
            printable(&table.name)
        ));
    }
    titled(&table.title, lines, page)
}

fn provenance(evaluation: &Evaluation) -> Vec<String> {
    let provenance = &evaluation.provenance;
    let files = provenance
        .files
        .iter()
        .flat_map(|file| [printable(&file.path).into_owned(), format!("  sha256 {}", file.sha256)]);
    let overrides = provenance.overrides.iter().map(|change| format!("with {}", printable(change)));
    [format!("standoff {}", provenance.version)].into_iter().chain(files).chain(overrides).collect()
}
