//! Tables of where a failed vehicle comes down.

use std::sync::Arc;

use kurbo::{Point, Rect, Vec2};
use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{Length, Mass, Measure, Speed, Time};
use standoff_core::{All, Inputs, Param, Problems, Result};

use super::fit;
use crate::codes::flight::PROPELLANT_RISES;
use crate::datum;
use crate::features::is_json;
use crate::site::{self, Site};

pub const TIME: Column<Time> = Column::new("time", "Time of the failure, from lift-off")
    .aliases(&["failure_time"])
    .not_negative();
const SIGMA_DOWNRANGE: Column<Length> =
    Column::new("sigma_downrange", "Standard deviation of the impact point along the azimuth")
        .positive();
const SIGMA_CROSSRANGE: Column<Length> =
    Column::new("sigma_crossrange", "Standard deviation across it").positive();
pub const PROPELLANT: Column<Mass> =
    Column::new("propellant", "Propellant left at impact").not_negative();
pub const SPEED: Column<Speed> =
    Column::new("impact_speed", "Speed at impact, for a TNT fraction that follows it")
        .not_negative();

/// The columns of a table of impacts, or of impact points.
pub const COLUMNS: &[ColumnSpec] = &[
    TIME.spec(),
    site::DOWNRANGE.spec(),
    site::CROSSRANGE.spec(),
    SIGMA_DOWNRANGE.spec(),
    SIGMA_CROSSRANGE.spec(),
    PROPELLANT.spec(),
    SPEED.spec(),
    site::NORTHING.spec(),
    site::EASTING.spec(),
    site::EAST.spec(),
    site::NORTH.spec(),
    site::RANGE.spec(),
    site::BEARING.spec(),
];

/// The most rows in a table.
pub const MOST_ROWS: usize = 20_000;

/// The least standard deviation, in metres.
pub const LEAST_SIGMA: f64 = 1e-3;

/// No distance on the Earth is greater, in metres.
const FARTHEST: f64 = 4e7;

/// No vehicle carries more.
pub const MOST_PROPELLANT: Mass = Mass::from_si(1e8);

/// Where and how a failure at one time comes down.
#[derive(Clone, Copy, Debug)]
pub struct Impact {
    pub time: Time,
    pub(super) mean: Point,
    pub(super) sigma: Vec2,
    pub propellant: Option<Mass>,
    pub speed: Option<Speed>,
}

impl Impact {
    /// The mean impact point.
    pub fn mean_metres(&self) -> Point {
        self.mean
    }

    /// Its standard deviations, downrange and crossrange.
    pub fn sigma_metres(&self) -> Vec2 {
        self.sigma
    }

    /// What about it cannot be computed, if anything.
    pub(super) fn fault(&self) -> Option<&'static str> {
        if self.sigma.x.min(self.sigma.y) < LEAST_SIGMA {
            Some("a standard deviation is below 1 mm")
        } else if !(self.sigma.length() < FARTHEST && self.mean.to_vec2().length() < FARTHEST) {
            Some("a distance is greater than any on the Earth")
        } else if self.propellant > Some(MOST_PROPELLANT) {
            Some("the propellant is over 100,000 t")
        } else {
            None
        }
    }
}

/// Words in the heading of a column that says how impacts are spread, how likely they are, or what
/// comes down.
const BEARS_ON_RISK: [&str; 17] = [
    "corr",
    "correlation",
    "rho",
    "cov",
    "covariance",
    "sigma",
    "rotation",
    "orientation",
    "weight",
    "prob",
    "share",
    "fragment",
    "pieces",
    "casualty",
    "fail",
    "fuel",
    "oxidi",
];

/// How some impact points are unlike the normal that was fitted to them.
#[derive(Clone, Debug)]
pub struct Misfit {
    pub how: String,
    /// It holds every point.
    pub points: Rect,
}

/// Impacts by rising time of failure: two rows or more.
#[derive(Clone, Debug, Default)]
pub struct ImpactTable {
    pub rows: Vec<Impact>,
    /// For a fit to points, the same rows as bad as its sampling error allows.
    pub widened: Vec<Impact>,
    pub misfit: Option<Misfit>,
    /// Whether its speeds are only upper bounds.
    pub speed_is_bound: bool,
    pub warnings: Vec<Warning>,
    pub assumptions: Vec<String>,
}

impl ImpactTable {
    /// Reads the file at `param`: a table, or impact points to fit one to. Points with no time of
    /// failure stand for the whole `stage`.
    pub fn read(
        inputs: &Inputs,
        param: &Param<InputFile>,
        site: &Site,
        stage: Time,
    ) -> Result<Arc<Self>> {
        let file = inputs.get(param)?;
        let key = |source: &str| format!("{source} {site:?} {stage:?}");
        if is_json(&file) {
            let mapping = inputs.mapping(param)?;
            mapping.mapped_columns().for_each(|column| inputs.raise(mapping.unused(column, &file)));
            let source = format!("{} {}", file.sha256(), file.name());
            return inputs.cached(&key(&source), || fit::from_rocketpy(&file, site, stage));
        }
        let table = inputs.table(param)?;
        let has_spread = table.has(&SIGMA_DOWNRANGE)
            || table.has(&SIGMA_CROSSRANGE)
            || table.row_count() < fit::FEWEST_POINTS;
        inputs.cached(&key(table.fingerprint()), || {
            let mut impacts = if has_spread {
                Self::from_table(&table, site)
            } else {
                fit::from_table(&table, site, stage)
            }?;
            let unread = table.unread_columns().filter(|column| {
                let is_zero = (0..table.row_count()).all(|row| column.number(row) == Some(0.0));
                column.heading().mentions(&BEARS_ON_RISK) && column.is_filled() && !is_zero
            });
            impacts.warnings.extend(unread.map(|column| column.doubt("may bear on the impacts")));
            impacts.warnings.extend(table.unused_mappings());
            impacts
                .warnings
                .extend(table.has(&site::NORTHING).then(|| datum::check_table(&table)).flatten());
            Ok(impacts)
        })
    }

    fn from_table(table: &Table, site: &Site) -> Result<Self> {
        let times = table
            .column(&TIME)
            .and_then(|times| check_rising(table, &TIME, &times).map(|()| times));
        let (times, means, along, across, propellant, speeds) = (
            times,
            site.locate(table),
            table.column(&SIGMA_DOWNRANGE),
            table.column(&SIGMA_CROSSRANGE),
            whole_or_absent(table, &PROPELLANT),
            whole_or_absent(table, &SPEED),
        )
            .all()?;
        if !(2..=MOST_ROWS).contains(&times.len()) {
            let problem = table.heading_problem(format!("the table has {} row(s)", times.len()));
            let help =
                format!("it needs from 2 to {MOST_ROWS}: a mode covers the time between its rows");
            return Err(problem.help(help).into());
        }
        let row = |(row, mean): (usize, Point)| Impact {
            time: times[row],
            mean,
            sigma: Vec2::new(along[row].si(), across[row].si()),
            propellant: propellant[row],
            speed: speeds[row],
        };
        let rows: Vec<Impact> = means.points().into_iter().enumerate().map(row).collect();
        let faults =
            rows.iter().enumerate().filter_map(|(row, impact)| Some((row, impact.fault()?)));
        let mut problems = Problems::new();
        for (row, fault) in faults.take(5) {
            problems.push(table.row_problem(row, fault).help("check the value and its unit"));
        }
        let rises = (propellant[propellant.len() - 1] > propellant[0]).then(|| {
            let file = table.file().short_name();
            PROPELLANT_RISES.warning(format!("In {file} the propellant rises with time"))
        });
        problems.finish().map(|()| Self {
            rows,
            warnings: Vec::from_iter(rises),
            ..Self::default()
        })
    }

    /// The first and the last time of failure.
    pub fn span(&self) -> [Time; 2] {
        [self.rows[0].time, self.rows[self.rows.len() - 1].time]
    }

    /// The impact of a failure at `time`, on straight lines between the rows.
    pub fn at(&self, time: Time) -> Impact {
        let next = self.rows.partition_point(|row| row.time <= time).clamp(1, self.rows.len() - 1);
        let (a, b) = (&self.rows[next - 1], &self.rows[next]);
        let along = ((time - a.time) / (b.time - a.time)).clamp(0.0, 1.0);
        fn mix<T: Measure>(a: Option<T>, b: Option<T>, along: f64) -> Option<T> {
            Some(T::from_si(a?.si() + (b?.si() - a?.si()) * along))
        }
        Impact {
            time,
            mean: a.mean.lerp(b.mean, along),
            sigma: a.sigma.lerp(b.sigma, along),
            propellant: mix(a.propellant, b.propellant, along),
            speed: mix(a.speed, b.speed, along),
        }
    }
}

/// A column that may be left out, but has no blanks if it is there.
pub fn whole_or_absent<T: Measure>(table: &Table, column: &Column<T>) -> Result<Vec<Option<T>>> {
    match table.has(column) {
        true => Ok(table.column(column)?.into_iter().map(Some).collect()),
        false => table.optional(column),
    }
}

/// An error for each of the first few times that is no later than the one before.
pub fn check_rising(table: &Table, column: &Column<Time>, times: &[Time]) -> Result<()> {
    let mut problems = Problems::new();
    for row in (1..times.len()).filter(|row| times[*row] <= times[row - 1]).take(5) {
        let message = format!("times are out of order: {} follows {}", times[row], times[row - 1]);
        problems.push(
            table.problem(row, column, message).help("each time must be later than the last"),
        );
    }
    problems.finish()
}
