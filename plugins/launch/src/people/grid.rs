//! People in each cell of an ESRI ASCII grid, in degrees of longitude and latitude.

use std::collections::BTreeMap;

use kurbo::{Point, Rect};
use rayon::prelude::*;
use standoff_core::files::InputFile;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::units::{DEGREE, Length};
use standoff_core::{Problem, Result};

use super::list::MOST_PEOPLE;
use super::{Ground, Group, Occupancy, Place};
use crate::geometry::Patch;
use crate::site::{position, project, rough_distance};

/// The most cells in a file.
const MOST_CELLS: f64 = 1e8;

/// The most cells with people, or with no data, within reach of the flight.
const MOST_CELLS_IN_REACH: usize = 4_000_000;

/// No degree of latitude or longitude is longer, in metres.
const LONGEST_DEGREE: f64 = 111_700.0;

const KEYWORDS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

pub struct Grid {
    pub name: String,
    frame: SiteFrame,
    columns: usize,
    /// The north-west corner, in degrees east and north.
    corner: [f64; 2],
    /// The width and the height of a cell, in degrees.
    cell: [f64; 2],
    /// From the north-west, row by row. NaN is no data.
    people: Vec<f32>,
}

/// Whether `file` starts as a grid does.
pub fn is_grid(file: &InputFile) -> bool {
    let text = file.text();
    let first = text.split_whitespace().next().unwrap_or_default();
    file.extension() == "asc"
        || KEYWORDS[..6].iter().any(|keyword| keyword.eq_ignore_ascii_case(first))
}

/// Some systems write a decimal comma, and none a thousands separator.
fn number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(',', ".").replace('\u{2212}', "-").parse()).ok()
}

fn shortened(word: &str) -> String {
    word.chars().take(24).collect()
}

struct Header<'a> {
    file: &'a InputFile,
    /// Each keyword's value and line.
    values: BTreeMap<&'static str, (f64, usize)>,
}

impl Header<'_> {
    /// The first of `keywords` that is given, if it `holds`.
    fn get(
        &self,
        keywords: &[&str],
        holds: impl Fn(f64) -> bool,
        help: &str,
    ) -> Result<f64, Problem> {
        match keywords.iter().find_map(|keyword| self.values.get_key_value(keyword)) {
            Some((_, (value, _))) if holds(*value) => Ok(*value),
            Some((keyword, (_, line))) => Err(self
                .file
                .problem_on_line(*line, format!("`{keyword}` is out of bounds"))
                .help(help)),
            None => Err(self
                .file
                .problem_on_line(1, format!("the grid has no `{}`", keywords[0]))
                .help("add it to the header")),
        }
    }

    /// The count of cells, their size and the lower edge, along one axis that spans `bounds`.
    fn axis(
        &self,
        [count, size, corner, centre]: [&str; 4],
        bounds: [f64; 2],
    ) -> Result<[f64; 3], Problem> {
        let degrees = "the grid must be in degrees on WGS-84, with x the longitude; reproject it";
        let count = self.get(
            &[count],
            |count| count >= 1.0 && count.fract() == 0.0,
            "it is a whole number from 1",
        )?;
        let size = self.get(&["cellsize", size], |size| size > 0.0 && size <= 10.0, degrees)?;
        let offset = if self.values.contains_key(corner) { 0.0 } else { size / 2.0 };
        let fits = |edge: f64| {
            edge >= bounds[0] - size
                && edge + count * size <= bounds[1] + size
                && count * size <= 360.0 + size
        };
        Ok([
            count,
            size,
            self.get(&[corner, centre], |edge| fits(edge - offset), degrees)? - offset,
        ])
    }
}

impl Grid {
    pub fn read(file: &InputFile, frame: SiteFrame) -> Result<Self> {
        let text = file.text();
        let lines = text.lines().zip(1..);
        let mut words = lines
            .flat_map(|(text, line)| text.split_whitespace().map(move |word| (word, line)))
            .peekable();
        let mut header = Header { file, values: BTreeMap::new() };
        while let Some((word, line)) = words.next_if(|(word, _)| number(word).is_none()) {
            let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
            let entry = keyword.zip(words.next().and_then(|(value, _)| number(value)));
            if entry.is_none_or(|(keyword, value)| {
                header.values.insert(keyword, (value, line)).is_some()
            }) {
                let problem = file.problem_on_line(
                    line,
                    format!("`{}` does not start a new line of a grid's header", shortened(word)),
                );
                return Err(problem
                    .help("each is a keyword, such as ncols or cellsize, and a number")
                    .into());
            }
        }
        let [columns, width, west] =
            header.axis(["ncols", "dx", "xllcorner", "xllcenter"], [-180.0, 360.0])?;
        let [rows, height, south] =
            header.axis(["nrows", "dy", "yllcorner", "yllcenter"], [-90.0, 90.0])?;
        header.get(
            &["nrows"],
            |rows| rows * columns <= MOST_CELLS,
            "a grid may have 100 million cells; crop it",
        )?;
        let no_data = header.values.get("nodata_value").map_or(-9999.0, |(value, _)| *value);
        let count = (rows * columns) as usize;
        let mut people = Vec::with_capacity(count.min(text.len()));
        for (word, line) in words {
            people.push(match number(word) {
                Some(value) if value.is_nan() || value as f32 == no_data as f32 => f32::NAN,
                Some(value) if (0.0..MOST_PEOPLE).contains(&value) => value as f32,
                _ => {
                    let problem = file.problem_on_line(
                        line,
                        format!("`{}` is not a number of people", shortened(word)),
                    );
                    return Err(problem
                        .help("a cell with no data holds the header's NODATA_value")
                        .into());
                }
            });
        }
        if people.len() != count {
            let message =
                format!("the grid has {} values, but its header promises {count}", people.len());
            return Err(file
                .problem_on_line(text.lines().count(), message)
                .help("is the file cut short?")
                .into());
        }
        let corner = [west, south + rows * height];
        Ok(Self {
            name: file.short_name(),
            frame,
            columns: columns as usize,
            corner,
            cell: [width, height],
            people,
        })
    }

    /// The place so many cells from the north-west corner.
    fn node(&self, row: f64, column: f64) -> Position {
        position(
            (self.corner[1] - row * self.cell[1]).clamp(-90.0, 90.0),
            self.corner[0] + column * self.cell[0],
        )
    }

    /// The cells of one row that `wanted` picks by their people and that touch `ground`.
    fn row_in(
        &self,
        row: usize,
        ground: Rect,
        wanted: fn(f32) -> bool,
    ) -> impl Iterator<Item = Place> {
        let centre =
            self.frame.to_position([ground.center().x, ground.center().y].map(Length::from_si));
        // The frame never shrinks a distance, and the sphere is good to half a per cent.
        let radius = 1.01 * ground.size().to_vec2().length() / 2.0
            + LONGEST_DEGREE * self.cell[0].max(self.cell[1]);
        let middle = move |column: usize| self.node(row as f64 + 0.5, column as f64 + 0.5);
        let in_band =
            (middle(0).latitude() - centre.latitude()).abs().to(DEGREE) * 110_500.0 < radius;
        let cells = self.people[row * self.columns..][..if in_band { self.columns } else { 0 }]
            .iter()
            .enumerate();
        let near = cells.filter(move |(column, people)| {
            wanted(**people) && rough_distance(centre, middle(*column)).si() < radius
        });
        // Neighbours share two corners.
        let mut last: Option<(usize, [Point; 2])> = None;
        near.filter_map(move |(column, people)| {
            let side = |column: usize| {
                [row, row + 1].map(|row| project(self.frame, self.node(row as f64, column as f64)))
            };
            let west =
                last.filter(|(at, _)| *at == column).map_or_else(|| side(column), |(_, side)| side);
            let east = last.insert((column + 1, side(column + 1))).1;
            let patch = Patch::Quadrilateral([west[0], east[0], east[1], west[1]]);
            (patch.bounds().overlaps(ground) && patch.area() > 0.0).then(|| Place {
                name: String::new(),
                at: patch.bounds().center(),
                ground: Ground::Cell(Box::new(patch)),
                occupancy: if people.is_nan() {
                    Occupancy::Unknown
                } else {
                    Occupancy::People(f64::from(*people))
                },
                group: Group::Public,
                shelter: None,
            })
        })
    }

    fn rows(&self) -> usize {
        self.people.len() / self.columns
    }

    /// The cells that touch `ground` and are not known to be empty.
    pub fn cells_in(&self, ground: Rect) -> Result<Vec<Place>> {
        let mut cells = Vec::new();
        for first in (0..self.rows()).step_by(64) {
            let rows = (first..self.rows().min(first + 64)).into_par_iter();
            cells.par_extend(
                rows.flat_map_iter(|row| self.row_in(row, ground, |people| people != 0.0)),
            );
            if cells.len() > MOST_CELLS_IN_REACH {
                let message = format!(
                    "more than {MOST_CELLS_IN_REACH} cells of {} are within reach",
                    self.name
                );
                return Err(Problem::new(message)
                    .help("merge its cells, and list the nearest places apart")
                    .into());
            }
        }
        Ok(cells)
    }

    /// Whether any cell that touches `ground` has data.
    pub fn has_data_in(&self, ground: Rect) -> bool {
        (0..self.rows())
            .any(|row| self.row_in(row, ground, |people| !people.is_nan()).next().is_some())
    }

    /// Points along its edge that lie within `ground`, at most a few thousand.
    pub fn edge_within(&self, ground: Rect) -> Vec<Point> {
        const POINTS_A_SIDE: usize = 500;
        let rows = self.rows() as f64;
        let columns = self.columns as f64;
        let corners = [(0.0, 0.0), (0.0, columns), (rows, columns), (rows, 0.0), (0.0, 0.0)];
        let along = |side: &[(f64, f64)], share: f64| {
            let at = Point::from(side[0]).lerp(side[1].into(), share);
            project(self.frame, self.node(at.x, at.y))
        };
        let shares = || (0..=POINTS_A_SIDE).map(|step| step as f64 / POINTS_A_SIDE as f64);
        let points = corners.windows(2).flat_map(|side| shares().map(|share| along(side, share)));
        points.filter(|point| ground.contains(*point)).collect()
    }

    /// Whether `point` lies on the grid.
    pub fn covers(&self, point: Point) -> bool {
        let at = self.frame.to_position([point.x, point.y].map(Length::from_si));
        let down = (self.corner[1] - at.latitude().to(DEGREE)) / self.cell[1];
        let across = (at.longitude().to(DEGREE) - self.corner[0]).rem_euclid(360.0) / self.cell[0];
        (0.0..=self.rows() as f64).contains(&down) && across <= self.columns as f64
    }
}
