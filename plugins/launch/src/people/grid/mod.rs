//! People in the cells of a grid, of which only those within the flight's reach become places.

mod ascii;
mod gdal_notes;
mod geo_keys;
mod geotiff;
mod holds;
mod layout;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use kurbo::{Point, Rect};
use rayon::prelude::*;
use standoff_core::files::InputFile;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::units::Length;
use standoff_core::{Inputs, Problem, Result};

use super::{Ground, Group, Occupancy, Place, unread};
use crate::coordinates::CoordinateSystem;
use crate::datum;
use crate::geometry::Patch;
use crate::site::{Site, project, rough_distance};
use geotiff::GeoTiff;
pub use holds::Holds;
use layout::Layout;

/// The most cells with people, or with no data, within reach of the flight.
const MOST_CELLS_IN_REACH: usize = 4_000_000;

/// The most cells of any kind that are looked at for one flight.
const MOST_CELLS_IN_WINDOW: usize = 2_000_000_000;

/// About how many cells are held at a time.
const BLOCK_CELLS: usize = 1 << 20;

/// The most rows whose cells become places before their number is checked.
const MOST_ROWS_AT_ONCE: usize = 64;

pub struct Grid {
    pub name: String,
    frame: SiteFrame,
    layout: Layout,
    holds: Holds,
    values: Values,
}

enum Values {
    /// From the north-west, row by row. NaN is no data.
    Listed(Vec<f32>),
    Packed(GeoTiff),
}

/// The values of some cells of one row.
struct Run<'a> {
    row: usize,
    first_column: usize,
    values: &'a [f32],
}

/// Whether `file` is named or starts as a grid does.
pub fn is_grid(file: &InputFile) -> bool {
    geotiff::is_tiff(file) || ascii::is_grid(file)
}

impl Grid {
    /// Reads `file`, whose cells the study may have `stated` to hold counts or densities.
    pub fn read(
        inputs: &Inputs,
        file: &InputFile,
        site: &Site,
        stated: Option<Holds>,
    ) -> Result<Arc<Self>> {
        let (holds, doubt) = Holds::decide(file, stated);
        doubt.into_iter().for_each(|doubt| inputs.raise(doubt));
        let is_tiff = geotiff::is_tiff(file);
        let prj = if is_tiff { None } else { inputs.companion(file, "prj")? };
        let key = format!(
            "{} {} {site:?} {holds} {:?}",
            file.sha256(),
            file.name(),
            prj.as_ref().map(InputFile::sha256)
        );
        let grid = inputs.cached(&key, || {
            let frame = site.frame(file.name())?;
            let (layout, values) = if is_tiff {
                GeoTiff::read(file).map(|(layout, tiff)| (layout, Values::Packed(tiff)))?
            } else {
                read_ascii(file, prj.as_ref()).map(|(layout, all)| (layout, Values::Listed(all)))?
            };
            Ok(Self { name: file.short_name(), frame, layout, holds, values })
        })?;
        let unit = match &grid.values {
            Values::Packed(tiff) => {
                format!("{} {}", tiff.unit, gdal_notes::unit_beside(inputs, file)?)
            }
            Values::Listed(_) => String::new(),
        };
        let scaled = unread::doubt_of_caption(file, &format!("{} {unit}", grid.name));
        scaled
            .into_iter()
            .chain(holds.doubt_of_unit(file, &unit))
            .for_each(|doubt| inputs.raise(doubt));
        if let (CoordinateSystem::Degrees, Some(prj)) = (&grid.layout.system, prj) {
            datum::check(file, &prj.text()).into_iter().for_each(|doubt| inputs.raise(doubt));
        }
        Ok(grid)
    }

    /// A centre and a radius that hold the middle of every cell that touches `ground`.
    fn circle_round(&self, ground: Rect) -> (Position, Length) {
        let centre =
            self.frame.to_position([ground.center().x, ground.center().y].map(Length::from_si));
        // The frame never shrinks a distance, and the sphere is good to half a per cent.
        let half_diagonal = Length::from_si(ground.size().to_vec2().length() / 2.0);
        (centre, half_diagonal * 1.01 + self.layout.longest_side())
    }

    /// Gives `visit` the cells near `ground`, some rows at a time, until it breaks off. Tells whether it did.
    fn scan(
        &self,
        ground: Rect,
        mut visit: impl FnMut(&[Run]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let (centre, radius) = self.circle_round(ground);
        let window = self.layout.window(centre, radius);
        let width: usize = window.columns.iter().map(Range::len).sum();
        if width * window.rows.len() > MOST_CELLS_IN_WINDOW {
            return Err(self.too_many(MOST_CELLS_IN_WINDOW).into());
        }
        // A block is of whole strips or tiles, so that none is unpacked twice.
        let [chunk_width, chunk_height] = match &self.values {
            Values::Listed(_) => [1, 1],
            Values::Packed(tiff) => tiff.chunk_size(),
        };
        let block_height = (BLOCK_CELLS / width.max(1)).max(1).next_multiple_of(chunk_height);
        let block_width = (BLOCK_CELLS / block_height).max(1).next_multiple_of(chunk_width);
        for rows in pieces(&window.rows, block_height, chunk_height) {
            for columns in
                window.columns.iter().flat_map(|all| pieces(all, block_width, chunk_width))
            {
                let block = self.block(rows.clone(), columns.clone())?;
                let run = |(row, values)| Run { row, first_column: columns.start, values };
                let runs: Vec<Run> =
                    rows.clone().zip(block.chunks(columns.len())).map(run).collect();
                let rows_at_once = (BLOCK_CELLS / columns.len()).clamp(1, MOST_ROWS_AT_ONCE);
                if runs.chunks(rows_at_once).try_for_each(&mut visit).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Result<Vec<f32>> {
        match &self.values {
            Values::Packed(tiff) => tiff.block(rows, columns),
            Values::Listed(all) => Ok(rows
                .flat_map(|row| &all[row * self.layout.columns..][columns.clone()])
                .copied()
                .collect()),
        }
    }

    fn too_many(&self, most: usize) -> Problem {
        Problem::new(format!("more than {most} cells of {} are within reach", self.name))
            .help("merge its cells, and list the nearest places apart")
    }

    /// The cells of `run` that `wanted` picks by their values and that touch `ground`.
    fn places_in(
        &self,
        run: &Run,
        ground: Rect,
        wanted: fn(f32) -> bool,
    ) -> impl Iterator<Item = Place> {
        let row = run.row;
        let (centre, radius) = self.circle_round(ground);
        let middle = move |column: usize| self.layout.node(row as f64 + 0.5, column as f64 + 0.5);
        let near = (run.first_column..).zip(run.values).filter(move |(column, value)| {
            wanted(**value) && rough_distance(centre, middle(*column)) < radius
        });
        // Neighbours share two corners.
        let mut last: Option<(usize, [Point; 2])> = None;
        near.filter_map(move |(column, value)| {
            let side = |column: usize| {
                [row, row + 1]
                    .map(|row| project(self.frame, self.layout.node(row as f64, column as f64)))
            };
            let west =
                last.filter(|(at, _)| *at == column).map_or_else(|| side(column), |(_, side)| side);
            let east = last.insert((column + 1, side(column + 1))).1;
            let patch = Patch::Quadrilateral([west[0], east[0], east[1], west[1]]);
            (patch.bounds().overlaps(ground) && patch.area() > 0.0).then(|| Place {
                name: String::new(),
                at: patch.bounds().center(),
                ground: Ground::Cell(Box::new(patch)),
                occupancy: match self.holds.per_area() {
                    _ if value.is_nan() => Occupancy::Unknown,
                    None => Occupancy::People(f64::from(*value)),
                    // The frame never shrinks an area, so this errs high.
                    Some(area) => Occupancy::People(f64::from(*value) * patch.area() / area.si()),
                },
                group: Group::Public,
                shelter: None,
            })
        })
    }

    /// The cells that touch `ground` and are not known to be empty.
    pub fn cells_in(&self, ground: Rect) -> Result<Vec<Place>> {
        let mut cells = Vec::new();
        let scan = self.scan(ground, |runs| {
            cells.par_extend(
                runs.par_iter()
                    .flat_map_iter(|run| self.places_in(run, ground, |value| value != 0.0)),
            );
            if cells.len() > MOST_CELLS_IN_REACH {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        if scan.is_break() { Err(self.too_many(MOST_CELLS_IN_REACH).into()) } else { Ok(cells) }
    }

    /// Whether any cell that touches `ground` has data.
    pub fn has_data_in(&self, ground: Rect) -> Result<bool> {
        let has_data =
            |run: &Run| self.places_in(run, ground, |value| !value.is_nan()).next().is_some();
        let scan = self.scan(ground, |runs| {
            if runs.iter().any(has_data) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        Ok(scan.is_break())
    }

    /// Points along its edge that lie within `ground`, at most a few thousand.
    pub fn edge_within(&self, ground: Rect) -> Vec<Point> {
        const POINTS_A_SIDE: usize = 500;
        let rows = self.layout.rows as f64;
        let columns = self.layout.columns as f64;
        let corners = [(0.0, 0.0), (0.0, columns), (rows, columns), (rows, 0.0), (0.0, 0.0)];
        let along = |side: &[(f64, f64)], share: f64| {
            let at = Point::from(side[0]).lerp(side[1].into(), share);
            project(self.frame, self.layout.node(at.x, at.y))
        };
        let shares = || (0..=POINTS_A_SIDE).map(|step| step as f64 / POINTS_A_SIDE as f64);
        let points = corners.windows(2).flat_map(|side| shares().map(|share| along(side, share)));
        // The west and east edges of a grid that goes round the Earth are one seam, with data on both sides.
        let is_edge = |point: &Point| {
            let steps = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)];
            !steps.iter().all(|step| self.covers(*point + kurbo::Vec2::from(*step)))
        };
        points
            .filter(|point| ground.contains(*point) && (!self.layout.is_global() || is_edge(point)))
            .collect()
    }

    /// Whether `point` lies on the grid.
    pub fn covers(&self, point: Point) -> bool {
        self.layout.covers(self.frame.to_position([point.x, point.y].map(Length::from_si)))
    }
}

/// `whole` in pieces of at most `length`, which are cut at multiples of `grain`.
fn pieces(whole: &Range<usize>, length: usize, grain: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = (whole.start / grain * grain..whole.end).step_by(length);
    let piece = move |start: usize| start.max(whole.start)..whole.end.min(start + length);
    starts.map(piece).filter(|piece| !piece.is_empty())
}

/// An ASCII grid is in degrees if they fit it, and otherwise in what its `prj` file says.
fn read_ascii(file: &InputFile, prj: Option<&InputFile>) -> Result<(Layout, Vec<f32>)> {
    ascii::read(file, &CoordinateSystem::Degrees).or_else(|problems| {
        match prj.filter(|prj| prj.text().trim_start().starts_with("PROJ")) {
            Some(prj) => {
                let system = CoordinateSystem::from_wkt(&prj.text());
                ascii::read(file, &system.map_err(|problem| problem.within(file.name()))?)
            }
            None => Err(problems),
        }
    })
}
