//! Tables of where a failed vehicle comes down.

use std::sync::Arc;

use kurbo::{Point, Rect, Vec2};
use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{Length, Mass, Measure, Speed, Time};
use standoff_core::{All, Inputs, Param, Problems, Result};

use super::mixture::MOST_CORRELATION;
use super::{fit, unread};
use crate::bivariate::Normal;
use crate::codes::flight::PROPELLANT_RISES;
use crate::columns::{check_rising, whole_or_absent};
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
const CORRELATION: Column<f64> = Column::new(
    "correlation",
    "Of the downrange and crossrange errors; positive if long impacts fall to the right",
);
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
    CORRELATION.spec(),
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
    pub correlation: f64,
    pub propellant: Option<Mass>,
    pub speed: Option<Speed>,
}

impl Impact {
    /// That of a piece with `propellant`, which comes down by `normal` at `speed`.
    pub fn of_piece(normal: &Normal, propellant: Mass, speed: Speed) -> Self {
        Self {
            time: Time::ZERO,
            mean: normal.mean,
            sigma: normal.covariance.sigma(),
            correlation: normal.covariance.correlation(),
            propellant: Some(propellant),
            speed: Some(speed),
        }
    }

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

/// How some impact points are unlike any one normal.
#[derive(Clone, Debug)]
pub struct Misfit {
    pub how: String,
    /// It holds every point.
    pub points: Rect,
}

/// One normal of a mixture, which moves and grows with the rows of its table.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    pub weight: f64,
    /// The times of failure that it stands for.
    pub times: [Time; 2],
    /// In standard deviations of the rows' own normal, from its mean.
    pub normal: Normal,
}

/// Impacts by rising time of failure: two rows or more.
#[derive(Clone, Debug, Default)]
pub struct ImpactTable {
    pub rows: Vec<Impact>,
    /// The mixture that impact points were fitted by. It is empty in the usual case, where the rows'
    /// own normal is the whole distribution.
    pub components: Vec<Component>,
    /// For a fit to points, the same rows and components as bad as its sampling error allows.
    pub widened: Vec<Impact>,
    pub widened_components: Vec<Component>,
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
            impacts.warnings.extend(unread::doubts(&table));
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
        let (times, means, along, across, correlations, propellant, speeds) = (
            times,
            site.locate(table),
            table.column(&SIGMA_DOWNRANGE),
            table.column(&SIGMA_CROSSRANGE),
            correlations(table),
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
            correlation: correlations[row].unwrap_or(0.0),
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
        problems.finish()?;
        let given = || correlations.iter().flatten().copied();
        let slant = given().reduce(f64::min).zip(given().reduce(f64::max)).map(|(least, most)| {
            let file = table.file().short_name();
            format!("In {file} the correlation of downrange and crossrange is from {least:.3} to {most:.3}.")
        });
        Ok(Self {
            rows,
            warnings: Vec::from_iter(rises),
            assumptions: Vec::from_iter(slant),
            ..Self::default()
        })
    }

    /// The first and the last time of failure.
    pub fn span(&self) -> [Time; 2] {
        [self.rows[0].time, self.rows[self.rows.len() - 1].time]
    }

    /// [`Self::at`], with the mean and the spread of one `component`.
    pub fn component_at(&self, component: usize, time: Time) -> Impact {
        let impact = self.at(time);
        let Some(Component { normal, .. }) = self.components.get(component) else { return impact };
        let scaled = |scores: Vec2| Vec2::new(scores.x * impact.sigma.x, scores.y * impact.sigma.y);
        Impact {
            mean: impact.mean + scaled(normal.mean.to_vec2()),
            sigma: scaled(normal.covariance.sigma()),
            correlation: normal.covariance.correlation(),
            ..impact
        }
    }

    /// The impact of a failure at `time`, on straight lines between the rows.
    pub fn at(&self, time: Time) -> Impact {
        let next = self.rows.partition_point(|row| row.time <= time).clamp(1, self.rows.len() - 1);
        let a = &self.rows[next - 1];
        let b = &self.rows[next];
        let along = ((time - a.time) / (b.time - a.time)).clamp(0.0, 1.0);
        fn mix<T: Measure>(a: Option<T>, b: Option<T>, along: f64) -> Option<T> {
            Some(T::from_si(a?.si() + (b?.si() - a?.si()) * along))
        }
        Impact {
            time,
            mean: a.mean.lerp(b.mean, along),
            sigma: a.sigma.lerp(b.sigma, along),
            correlation: a.correlation + (b.correlation - a.correlation) * along,
            propellant: mix(a.propellant, b.propellant, along),
            speed: mix(a.speed, b.speed, along),
        }
    }
}

fn correlations(table: &Table) -> Result<Vec<Option<f64>>> {
    let given = whole_or_absent(table, &CORRELATION)?;
    let Some(row) = given.iter().flatten().position(|value| value.abs() > MOST_CORRELATION) else {
        return Ok(given);
    };
    let message = format!("it must be from -{MOST_CORRELATION} to {MOST_CORRELATION}");
    let help = "give the correlation, not the covariance; for per cent, add [%] to the heading";
    Err(table.problem(row, &CORRELATION, message).help(help).into())
}
