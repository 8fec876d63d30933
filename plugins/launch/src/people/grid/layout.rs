//! Where the cells of a grid are on the Earth.

use std::ops::Range;

use standoff_core::Problem;
use standoff_core::geo::Position;
use standoff_core::units::{DEGREE, KM, Length};

use crate::coordinates::CoordinateSystem;
use crate::site::position;

/// No degree of latitude or longitude is longer, nor one of latitude shorter, in metres.
const LONGEST_DEGREE: f64 = 111_700.0;
const SHORTEST_DEGREE: f64 = 110_500.0;

/// Within this of a place near its central meridian, UTM stretches no distance by a tenth.
const UNSTRETCHED: Length = KM.times(1000.0);
const MOST_STRETCH: f64 = 1.1;

pub struct Layout {
    pub system: CoordinateSystem,
    pub rows: usize,
    pub columns: usize,
    /// The x and y of the north-west corner.
    pub corner: [f64; 2],
    /// The width and the height of a cell.
    pub cell: [f64; 2],
}

/// Some rows of a grid, and the runs of columns in them: two, if they go past the end of a grid of the world.
pub struct Window {
    pub rows: Range<usize>,
    pub columns: Vec<Range<usize>>,
}

/// The cells, of `count` in all, that touch the span between two distances in cells.
fn cells_between(from: f64, to: f64, count: usize) -> Range<usize> {
    let within = |cell: f64| cell.clamp(0.0, count as f64) as usize;
    within(from.floor())..within(to.ceil())
}

impl Layout {
    /// Itself, if it lies on the Earth.
    pub fn checked(self) -> Result<Self, Problem> {
        let [width, height] = self.cell;
        let [west, north] = self.corner;
        let east = west + self.columns as f64 * width;
        let south = north - self.rows as f64 * height;
        let fits = match &self.system {
            CoordinateSystem::Degrees => {
                width.max(height) <= 10.0
                    && west >= -180.0 - width
                    && east <= 360.0 + width
                    && east - west <= 360.0 + width
                    && north <= 90.0 + height
                    && south >= -90.0 - height
            }
            utm => utm.position(west, north).and(utm.position(east, south)).is_ok(),
        };
        // A ten-millionth of a degree is a centimetre.
        if fits && width > 1e-7 && height > 1e-7 && self.rows.min(self.columns) > 0 {
            return Ok(self);
        }
        Err(Problem::new(format!("its cells of {width} by {height} from ({west}, {north}) do not fit its coordinate system"))
            .help("give it north up, in degrees or UTM; `gdalwarp -r sum -t_srs EPSG:4326` does that for counts"))
    }

    /// The place so many cells from the north-west corner.
    pub fn node(&self, row: f64, column: f64) -> Position {
        let x = self.corner[0] + column * self.cell[0];
        let y = self.corner[1] - row * self.cell[1];
        let in_degrees = || position(y.clamp(-90.0, 90.0), x);
        match &self.system {
            CoordinateSystem::Degrees => in_degrees(),
            // `checked` has found both corners in the zone, so this does not fail.
            utm => utm.position(x, y).unwrap_or_else(|_| in_degrees()),
        }
    }

    /// No side of a cell is longer.
    pub fn longest_side(&self) -> Length {
        let side = self.cell[0].max(self.cell[1]);
        Length::from_si(match self.system {
            CoordinateSystem::Degrees => side * LONGEST_DEGREE,
            CoordinateSystem::Utm(_) => side * MOST_STRETCH,
        })
    }

    /// Holds every cell within `radius` of `centre`.
    pub fn window(&self, centre: Position, radius: Length) -> Window {
        let all_columns = || std::iter::once(0..self.columns).collect();
        let rows = |y: f64, half: f64| {
            let down = |y: f64| (self.corner[1] - y) / self.cell[1];
            cells_between(down(y + half), down(y - half), self.rows)
        };
        let columns = |x: f64, half: f64| {
            let across = |x: f64| (x - self.corner[0]) / self.cell[0];
            cells_between(across(x - half), across(x + half), self.columns)
        };
        match &self.system {
            CoordinateSystem::Utm(zone) => {
                match zone.coordinates(centre).filter(|_| radius < UNSTRETCHED) {
                    Some([x, y]) => {
                        let half = MOST_STRETCH * radius.si();
                        Window { rows: rows(y, half), columns: vec![columns(x, half)] }
                    }
                    None => Window { rows: 0..self.rows, columns: all_columns() },
                }
            }
            CoordinateSystem::Degrees => {
                let north = centre.latitude().to(DEGREE);
                let arc = radius.si() / SHORTEST_DEGREE;
                if north.abs() + arc >= 90.0 {
                    return Window { rows: rows(north, arc), columns: all_columns() };
                }
                let half = (arc.to_radians().sin() / north.to_radians().cos()).asin().to_degrees();
                let east = centre.longitude().to(DEGREE);
                let runs =
                    [-720.0, -360.0, 0.0, 360.0, 720.0].map(|turn| columns(east + turn, half));
                Window {
                    rows: rows(north, arc),
                    columns: runs.into_iter().filter(|run| !run.is_empty()).collect(),
                }
            }
        }
    }

    /// Whether it goes right round the Earth.
    pub fn is_global(&self) -> bool {
        matches!(self.system, CoordinateSystem::Degrees)
            && self.columns as f64 * self.cell[0] > 360.0 - 1e-6
    }

    /// Whether `at` lies on the grid.
    pub fn covers(&self, at: Position) -> bool {
        let (across, y) = match &self.system {
            CoordinateSystem::Degrees => (
                (at.longitude().to(DEGREE) - self.corner[0]).rem_euclid(360.0),
                at.latitude().to(DEGREE),
            ),
            CoordinateSystem::Utm(zone) => {
                let Some([x, y]) = zone.coordinates(at) else { return false };
                (x - self.corner[0], y)
            }
        };
        (0.0..=self.rows as f64).contains(&((self.corner[1] - y) / self.cell[1]))
            && (0.0..=self.columns as f64).contains(&(across / self.cell[0]))
    }
}
