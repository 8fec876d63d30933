//! A wind rose: the probability of each direction and speed, from a record of winds or a table of
//! frequencies.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::outcome::{Observation, ObservedAt, Warning};
use standoff_core::schema::{Declaration, Role};
use standoff_core::table::Table;
use standoff_core::text::significant;
use standoff_core::units::{Angle, DEGREE, METRE_PER_SECOND, Speed};
use standoff_core::{All, Inputs, Param, Result, choice, declare};

use super::table::{self, FREQUENCY, TIME};
use super::{Direction, FULL_TURN, STATION, SteadyWind, SurfaceWind, alternatives};
use crate::codes::flight::{ROSE_ADJUSTED, ROSE_GAPS};

choice! {
    /// How the winds of a rose make one risk.
    pub enum Combination {
        /// The mean of the risk in each wind, by how often it blows. For planning only.
        Weighted = "weighted",
        /// One zone that reaches, in each direction, as far as any of the winds takes it.
        Envelope = "envelope",
    }
}

const ROSE: Param<InputFile> = Param::new(
    "wind.rose",
    "A table of winds and their frequencies, or a timed record to count them from; in place of wind.from and wind.speed",
)
.table("wind.rose_columns", table::COLUMNS)
.optional()
.role(Role::WindSource);
const COMBINE: Param<Combination> =
    Param::new("wind.combine", "How the winds of a rose make one risk").default("weighted");

pub fn parameters() -> Vec<Declaration> {
    declare![ROSE, COMBINE]
}

/// A rose with more distinct winds than this has them rounded.
const MOST_EXACT_WINDS: usize = 2500;

/// The share of the time that a rose may leave unaccounted for, as rounded frequencies do.
const SLACK: f64 = 0.02;

/// A rose's directions are its sectors only if they are no farther apart than this.
const WIDEST_SECTOR: Angle = DEGREE.times(120.0);

/// Distinct winds, with shares of the time that sum to 1. Each covers the whole of its sector.
#[derive(Clone, Debug)]
pub struct Rose {
    pub winds: Vec<(SteadyWind, f64)>,
    /// The same at the speeds of their gusts, if any has one.
    pub gusts: Option<Vec<(SteadyWind, f64)>>,
    pub warnings: Vec<Warning>,
    pub observation: Observation,
}

pub fn is_given(inputs: &Inputs) -> bool {
    inputs.is_given(&ROSE)
}

pub fn read(inputs: &Inputs) -> Result<(Arc<Rose>, Combination)> {
    let rose =
        (inputs.table(&ROSE), inputs.optional(&STATION)).all().and_then(|(table, station)| {
            let key = format!("{} {station:?}", table.fingerprint());
            inputs.cached(&key, || Rose::from_table(&table, station.as_deref()))
        });
    (rose, inputs.get(&COMBINE)).all()
}

impl Rose {
    fn from_table(table: &Table, station: Option<&str>) -> Result<Self> {
        let is_record = !table.has(&FREQUENCY) && table.has(&TIME);
        let shares =
            if is_record { Ok(vec![1.0; table.row_count()]) } else { table.column(&FREQUENCY) };
        let winds = if is_record { table::winds_of_record(table) } else { table::winds(table) };
        let (winds, shares, (rows, _)) = (winds, shares, table::rows_of(table, station)).all()?;
        let mut counted = Vec::new();
        let mut warnings = Vec::new();
        for &row in &rows {
            match &winds[row] {
                Ok(wind) => counted.push((*wind, shares[row])),
                // A record may have gaps, up to a point.
                Err(_) if is_record => {}
                Err(why) => {
                    return Err(table
                        .row_problem(row, why)
                        .help("fill it in, or write VRB for no one direction")
                        .into());
                }
            }
        }
        let total = counted.iter().map(|(_, share)| share).sum::<f64>();
        let missing = rows.len() - counted.len();
        let gaps = format!("{missing} of {} wind records cannot be read", rows.len());
        if missing > counted.len() {
            return Err(table
                .heading_problem(gaps)
                .help("a rose needs at least half of them")
                .into());
        }
        if missing > 0 {
            let text = format!("{gaps} and are left out of the rose");
            let share = missing as f64 / rows.len() as f64;
            let code = if share > SLACK { ROSE_GAPS } else { ROSE_ADJUSTED };
            warnings.push(code.warning(text).with_size(share));
        }
        let sum = format!("frequencies sum to {}, not 1", significant(total, 4));
        match (total - 1.0).abs() {
            error if is_record || error < 1e-4 => {}
            error if error <= SLACK => warnings
                .push(ROSE_ADJUSTED.warning(format!("The rose's {sum}, and are scaled to fit"))),
            _ => {
                let help = "list every wind, calms too; head per cents as `frequency [%]`";
                return Err(table.heading_problem(format!("the {sum}")).help(help).into());
            }
        }
        // A record that writes north as 360 writes a variable wind as 0.
        let is_from = |wind: &SurfaceWind, from: Angle| {
            !wind.mean.direction.is_any() && wind.mean.direction.middle == from
        };
        if is_record && counted.iter().any(|(wind, _)| is_from(wind, FULL_TURN)) {
            let variable = counted.iter_mut().filter(|(wind, _)| is_from(wind, Angle::ZERO));
            variable.for_each(|(wind, _)| *wind = wind.turned(Direction::ANY));
        }
        let sector = sector_width(&counted);
        let mut at_speed = |speed: fn(SurfaceWind) -> Speed| {
            let steady = |wind: SurfaceWind| SteadyWind {
                direction: wind.mean.direction.measured_to(sector),
                speed: speed(wind),
            };
            let winds = merged(counted.iter().map(|(wind, share)| (steady(*wind), share / total)));
            if winds.len() <= MOST_EXACT_WINDS {
                return winds;
            }
            warnings
                .push(ROSE_ADJUSTED.warning("The rose's winds are rounded to 5 deg and 0.5 m/s"));
            merged(winds.into_iter().map(|(wind, share)| (rounded(wind), share)))
        };
        let winds = at_speed(|wind| wind.mean.speed);
        let gusts = counted
            .iter()
            .any(|(wind, _)| wind.gust.is_some())
            .then(|| at_speed(SurfaceWind::fastest));
        if !table::reads_reports(table) {
            let speeds =
                table.unread_columns().filter(|column| alternatives::holds_speeds(*column));
            warnings.extend(speeds.map(|column| column.doubt("holds speeds")));
        }
        // The times of a record have no bearing on a rose, so their mapping need not be used.
        drop(table.optional(&TIME));
        warnings.extend(table.unused_mappings());
        let observation = Observation::new("wind rose", ObservedAt::Climate, table.file()).whole();
        Ok(Self { winds, gusts, warnings, observation })
    }

    /// The rose with every wind at the speed of its gust.
    pub fn in_gusts(&self) -> Option<Self> {
        Some(Self { winds: self.gusts.clone()?, ..self.clone() })
    }

    /// The mean wind of each of so many sectors and equal bands of speed, with its share.
    pub fn grouped(&self, sectors: u32, bands: u32) -> Vec<(SteadyWind, f64)> {
        let fastest =
            self.winds.iter().map(|(wind, _)| wind.speed).fold(METRE_PER_SECOND, Speed::max);
        let sector = FULL_TURN / f64::from(sectors);
        let mut groups: BTreeMap<[u32; 3], Vec<(SteadyWind, f64)>> = BTreeMap::new();
        for (wind, share) in &self.winds {
            let Direction { middle, width, .. } = wind.direction;
            let band = ((wind.speed / fastest * f64::from(bands)) as u32).min(bands - 1);
            let key =
                [band, (middle.wrapped() / sector) as u32, (4.0 * (width / FULL_TURN)) as u32];
            groups.entry(key).or_default().push((*wind, *share));
        }
        let mean_wind = |group: Vec<(SteadyWind, f64)>| {
            let total: f64 = group.iter().map(|(_, share)| share).sum();
            let mean = |part: fn(&SteadyWind) -> f64| {
                group.iter().map(|(wind, share)| part(wind) * share / total).sum()
            };
            let direction = match group[0].0.direction {
                direction if direction.is_any() => direction,
                _ => Direction {
                    width: Angle::from_si(mean(|wind| wind.direction.width.si())),
                    ..Direction::steady(Angle::from_si(mean(|wind| {
                        wind.direction.middle.wrapped().si()
                    })))
                },
            };
            (SteadyWind { direction, speed: Speed::from_si(mean(|wind| wind.speed.si())) }, total)
        };
        groups.into_values().map(mean_wind).collect()
    }
}

/// The width of a rose's sectors: the least angle between two of its directions, if it has three.
fn sector_width(winds: &[(SurfaceWind, f64)]) -> Angle {
    const TENTHS_A_TURN: i32 = 3600;
    let means = winds.iter().filter_map(|(wind, _)| wind.mean.direction.mean);
    let tenths: BTreeSet<i32> =
        means.map(|mean| (mean.to(DEGREE) * 10.0).round() as i32 % TENTHS_A_TURN).collect();
    let neighbours = tenths.iter().zip(tenths.iter().cycle().skip(1));
    let gaps =
        neighbours.map(|(a, b)| f64::from((b - a).rem_euclid(TENTHS_A_TURN)) / 10.0 * DEGREE);
    if tenths.len() < 3 { Angle::ZERO } else { gaps.fold(WIDEST_SECTOR, Angle::min) }
}

/// The distinct winds that ever blow, in a fixed order.
fn merged(winds: impl Iterator<Item = (SteadyWind, f64)>) -> Vec<(SteadyWind, f64)> {
    let mut distinct = BTreeMap::new();
    for (wind, share) in winds.filter(|(_, share)| *share > 0.0) {
        let key =
            [wind.speed.si(), wind.direction.middle.wrapped().si(), wind.direction.width.si()];
        distinct.entry(key.map(f64::to_bits)).or_insert((wind, 0.0)).1 += share;
    }
    distinct.into_values().collect()
}

fn rounded(SteadyWind { direction, speed }: SteadyWind) -> SteadyWind {
    let to_step = |angle: Angle| (angle.to(DEGREE) / 5.0).round() * 5.0 * DEGREE;
    let direction = Direction {
        middle: to_step(direction.middle),
        width: to_step(direction.width).max(5.0 * DEGREE),
        mean: direction.mean.map(to_step),
        ..direction
    };
    SteadyWind {
        direction,
        speed: (speed.to(METRE_PER_SECOND) * 2.0).round() / 2.0 * METRE_PER_SECOND,
    }
}
