//! An evaluation as text, JSON, CSV, HTML, SVG, GeoJSON, KML, an ESRI ASCII grid or a mesh.

pub mod caveats;
pub mod comparison;
pub mod csv;
pub mod diagnostic;
pub mod json;
pub mod layout;
pub mod reference;
pub mod saved;
pub mod text;

mod brief;
mod esri;
mod geography;
mod html;
mod markup;
mod mesh;
mod svg;

use std::path::Path;

use clap::ValueEnum;
use standoff_core::outcome::{Chart, Map, ResultTable, Solid};
use standoff_core::text::suggest;
use standoff_core::{Outcome, Pictures, Problem, Result};

use crate::output;
use crate::picture::{SolidScene, SolidView};
use crate::study::Evaluation;
use layout::Page;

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
    /// One map, chart or view of a spacecraft
    Svg,
    /// Contours and places on the Earth
    Geojson,
    /// The same, for Google Earth
    Kml,
    /// One map as an ESRI ASCII grid
    Asc,
    /// A spacecraft with the risk on each face, for ParaView
    Vtk,
    /// The same with colours, for Blender or MeshLab
    Ply,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of_file(path: &Path) -> Result<Self, Problem> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self::from_str(&extension, true).map_err(|_| {
            Problem::new(format!("cannot tell a format from the name {}", path.display())).help(
                "end it in .txt, .json, .csv, .html, .svg, .geojson, .kml, .asc, .vtk or .ply",
            )
        })
    }

    /// How finely it shows pictures.
    pub fn pictures(self) -> Pictures {
        if matches!(self, Self::Text | Self::Json | Self::Csv) {
            Pictures::Rough
        } else {
            Pictures::Fine
        }
    }
}

/// One picture or table of an outcome.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Map(&'a Map),
    Solid(&'a Solid, SolidView),
    Chart(&'a Chart),
    Table(&'a ResultTable),
}

impl<'a> Item<'a> {
    pub fn name(self) -> &'a str {
        match self {
            Self::Map(Map { name, .. })
            | Self::Solid(Solid { name, .. }, _)
            | Self::Chart(Chart { name, .. })
            | Self::Table(ResultTable { name, .. }) => name,
        }
    }
}

/// The pictures and tables that a report is of.
pub struct Selection<'a> {
    /// Maps, then solids, then charts, then tables.
    pub items: Vec<Item<'a>>,
    /// Whether they were asked for, rather than being all there are.
    pub picked: bool,
}

impl<'a> Selection<'a> {
    pub fn all(outcome: &'a Outcome) -> Self {
        let maps = outcome.maps.iter().map(Item::Map);
        let solids = outcome.solids.iter().map(|solid| Item::Solid(solid, SolidView::default()));
        let charts = outcome.charts.iter().map(Item::Chart);
        Self {
            items: maps
                .chain(solids)
                .chain(charts)
                .chain(outcome.tables.iter().map(Item::Table))
                .collect(),
            picked: false,
        }
    }

    pub fn only(item: Item<'a>) -> Self {
        Self { items: vec![item], picked: true }
    }

    /// Those called `name`, or all.
    pub fn named(outcome: &'a Outcome, name: Option<&str>) -> Result<Self, Problem> {
        let (all, Some(name)) = (Self::all(outcome), name) else { return Ok(Self::all(outcome)) };
        let items: Vec<Item> =
            all.items.iter().copied().filter(|item| item.name() == name).collect();
        if items.is_empty() {
            let help = suggest(name, all.items.iter().map(|item| item.name()));
            return Err(Problem::new(format!("no map, chart or table `{name}`")).help(help));
        }
        Ok(Self { items, picked: true })
    }

    fn maps(&self) -> impl Iterator<Item = &'a Map> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Map(map) = item { Some(*map) } else { None })
    }

    fn grid(&self) -> Result<&'a Map, Problem> {
        self.maps().find(|map| !map.grids.is_empty()).ok_or_else(|| lacks("map with a grid"))
    }

    /// The first of its solids, or else of `outcome`'s.
    fn solid(&self, outcome: &'a Outcome) -> Result<&'a Solid, Problem> {
        let own = self
            .items
            .iter()
            .find_map(|item| if let Item::Solid(solid, _) = item { Some(*solid) } else { None });
        own.or(outcome.solids.first()).ok_or_else(|| lacks("shape or mesh"))
    }

    fn on_earth(&self) -> Result<Vec<&'a Map>, Problem> {
        let maps: Vec<&Map> = self.maps().filter(|map| map.plane.frame().is_some()).collect();
        if !maps.is_empty() {
            return Ok(maps);
        }
        if self.picked {
            let problem = Problem::new("`--pick` names no map with a latitude and a longitude");
            return Err(problem.help("name such a map, or leave `--pick` out to write them all"));
        }
        Err(lacks("map with a latitude and a longitude"))
    }
}

fn lacks(what: &str) -> Problem {
    Problem::new(format!("the study gives no {what} to write"))
}

/// The report. JSON and HTML always hold everything, whatever is selected.
pub fn render(
    evaluation: &Evaluation,
    format: Format,
    selection: &Selection,
    page: Page,
) -> Result<String> {
    Ok(match format {
        Format::Text => text::report(evaluation, selection, page),
        Format::Json => format!("{:#}\n", json::report(evaluation)),
        Format::Csv => match selection.items.last() {
            Some(Item::Table(table)) if selection.picked => csv::table(table),
            _ => csv::report(evaluation),
        },
        Format::Html => html::report(evaluation)?,
        Format::Svg => match selection.items.first() {
            Some(Item::Map(map)) => svg::captioned(&svg::map(map), evaluation),
            Some(Item::Solid(solid, view)) => {
                svg::captioned(&svg::solid(solid, &SolidScene::of(solid), view), evaluation)
            }
            Some(Item::Chart(chart)) => svg::captioned(&svg::chart(chart)?, evaluation),
            _ => return Err(lacks("map or chart").into()),
        },
        Format::Geojson => geography::geojson(evaluation, &selection.on_earth()?),
        Format::Kml => geography::kml(evaluation, &selection.on_earth()?),
        Format::Asc => esri::grid(selection.grid()?)?,
        Format::Vtk => mesh::vtk(selection.solid(&evaluation.outcome)?),
        Format::Ply => mesh::ply(selection.solid(&evaluation.outcome)?),
    })
}

/// Writes the report to a file, and beside a grid the projection file that places it.
pub fn write(
    evaluation: &Evaluation,
    path: &Path,
    format: Format,
    selection: &Selection,
) -> Result<()> {
    output::spare_inputs(path, evaluation.provenance.files.iter().map(|file| file.path.as_str()))?;
    let text = render(evaluation, format, selection, Page::File)
        .map_err(|all| all.map(|problem| problem.within(path.display())))?;
    output::write_file(path, text)?;
    if let Some(projection) =
        selection.grid().ok().filter(|_| format == Format::Asc).and_then(esri::projection)
    {
        output::write_file(&path.with_extension("prj"), projection)?;
    }
    tracing::info!(file = %path.display(), "written");
    Ok(())
}
