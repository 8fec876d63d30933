//! An evaluation as text, JSON, CSV, HTML, SVG, GeoJSON, KML or an ESRI ASCII grid.

pub mod csv;
pub mod diagnostic;
pub mod json;
pub mod layout;
pub mod output;
pub mod reference;
pub mod text;

mod esri;
mod geography;
mod html;
mod markup;
mod svg;

use std::path::Path;

use clap::ValueEnum;
use standoff_core::outcome::{Chart, Map, ResultTable};
use standoff_core::text::suggest;
use standoff_core::{Outcome, Problem, Result};

use crate::study::Evaluation;

/// A form of report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Verdict, metrics, tables and an ASCII picture
    #[value(alias = "txt")]
    Text,
    /// Everything but the maps' grids, in SI
    Json,
    /// A value a row; or one table, with --pick
    Csv,
    /// One self-contained, printable page
    #[value(alias = "htm")]
    Html,
    /// One map or chart
    Svg,
    /// Contours and places on the Earth
    Geojson,
    /// The same, for Google Earth
    Kml,
    /// One map as an ESRI ASCII grid
    Asc,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of_file(path: &Path) -> Result<Self, Problem> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self::from_str(&extension, true).map_err(|_| {
            Problem::new(format!("cannot tell a format from the name {}", path.display()))
                .help("end it in .txt, .json, .csv, .html, .svg, .geojson, .kml or .asc")
        })
    }
}

/// One picture or table of an outcome.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Map(&'a Map),
    Chart(&'a Chart),
    Table(&'a ResultTable),
}

/// The maps, charts and tables called `name`, in that order; or all of them.
pub fn items<'a>(outcome: &'a Outcome, name: Option<&str>) -> Result<Vec<Item<'a>>, Problem> {
    let maps = outcome.maps.iter().map(|map| (&map.name, Item::Map(map)));
    let charts = outcome.charts.iter().map(|chart| (&chart.name, Item::Chart(chart)));
    let tables = outcome.tables.iter().map(|table| (&table.name, Item::Table(table)));
    let all: Vec<_> = maps.chain(charts).chain(tables).collect();
    let chosen = all.iter().filter(|(known, _)| name.is_none_or(|name| name == *known));
    match (chosen.map(|(_, item)| *item).collect::<Vec<_>>(), name) {
        (none, Some(name)) if none.is_empty() => {
            Err(Problem::new(format!("no map, chart or table `{name}`"))
                .help(suggest(name, all.iter().map(|(name, _)| name))))
        }
        (items, _) => Ok(items),
    }
}

/// The report. `pick` names the one map, chart or table wanted, for the formats that can choose.
pub fn render(evaluation: &Evaluation, format: Format, pick: Option<&str>) -> Result<String> {
    let items = items(&evaluation.outcome, pick)?;
    let maps =
        items.iter().filter_map(|item| if let Item::Map(map) = item { Some(*map) } else { None });
    let lacks = |what: &str| Problem::new(format!("the study gives no {what} to write"));
    let on_earth = || {
        let maps: Vec<&Map> = maps.clone().filter(|map| map.plane.frame().is_some()).collect();
        if maps.is_empty() { Err(lacks("map with a latitude and a longitude")) } else { Ok(maps) }
    };
    Ok(match format {
        Format::Text => text::report(evaluation, &items, pick.is_some()),
        Format::Json => format!("{:#}\n", json::report(evaluation)),
        Format::Csv => {
            match items.iter().find(|item| pick.is_some() && matches!(item, Item::Table(_))) {
                Some(Item::Table(table)) => csv::table(table),
                _ => csv::report(evaluation),
            }
        }
        Format::Html => html::report(evaluation)?,
        Format::Svg => match items.first() {
            Some(Item::Map(map)) => svg::map(map),
            Some(Item::Chart(chart)) => svg::chart(chart)?,
            _ => return Err(lacks("map or chart").into()),
        },
        Format::Geojson => geography::geojson(evaluation, &on_earth()?),
        Format::Kml => geography::kml(evaluation, &on_earth()?),
        Format::Asc => esri::grid(
            maps.clone()
                .find(|map| !map.grids.is_empty())
                .ok_or_else(|| lacks("map with a grid"))?,
        )?,
    })
}

/// Files that must lie beside a report for other programs to place it, by extension.
pub fn sidecars(
    evaluation: &Evaluation,
    format: Format,
    pick: Option<&str>,
) -> Vec<(&'static str, String)> {
    let maps =
        evaluation.outcome.maps.iter().filter(|map| pick.is_none_or(|name| name == map.name));
    let map = maps.filter(|_| format == Format::Asc).find(|map| !map.grids.is_empty());
    map.and_then(esri::projection).map(|text| ("prj", text)).into_iter().collect()
}
