//! How often each wind blows.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::schema::{Declaration, Role};
use standoff_core::table::Table;
use standoff_core::text::significant;
use standoff_core::units::{Angle, DEGREE, METRE_PER_SECOND, Speed};
use standoff_core::{All, Inputs, Param, Result, choice, declare};

use super::record::{self, FREQUENCY, TIME};
use super::{Breeze, Direction, FULL_TURN, STATION};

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
.table("wind.rose_columns", record::COLUMNS)
.optional()
.role(Role::WindSource);
const COMBINE: Param<Combination> =
    Param::new("wind.combine", "How the winds of a rose make one risk").default("weighted");

pub fn parameters() -> Vec<Declaration> {
    declare![ROSE, COMBINE]
}

/// A rose with more distinct winds than this has them rounded.
const MOST_EXACT_WINDS: usize = 2500;

/// Distinct winds, with shares of the time that sum to 1.
#[derive(Debug)]
pub struct Rose {
    pub winds: Vec<(Breeze, f64)>,
    pub warnings: Vec<String>,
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
        let (winds, shares, (rows, _)) =
            (record::winds(table), shares, record::rows_of(table, station)).all()?;
        let (mut counted, mut warnings) = (Vec::new(), Vec::new());
        for &row in &rows {
            match &winds[row] {
                Ok(wind) => counted.push((wind.mean, shares[row])),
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
        let (total, missing) =
            (counted.iter().map(|(_, share)| share).sum::<f64>(), rows.len() - counted.len());
        let gaps = format!("{missing} of {} wind records cannot be read", rows.len());
        if missing > counted.len() {
            return Err(table
                .heading_problem(gaps)
                .help("a rose needs at least half of them")
                .into());
        }
        if missing > 0 {
            warnings.push(format!("{gaps} and are left out of the rose"));
        }
        let sum = format!("frequencies sum to {}, not 1", significant(total, 4));
        match (total - 1.0).abs() {
            error if is_record || error < 1e-4 => {}
            error if error <= 0.02 => {
                warnings.push(format!("The rose's {sum}, and are scaled to fit"))
            }
            _ => {
                let help = "list every wind, calms too; head per cents as `frequency [%]`";
                return Err(table.heading_problem(format!("the {sum}")).help(help).into());
            }
        }
        let mut winds = merged(counted.into_iter().map(|(wind, share)| (wind, share / total)));
        if winds.len() > MOST_EXACT_WINDS {
            winds = merged(winds.into_iter().map(|(wind, share)| (rounded(wind), share)));
            warnings.push("The rose's winds are rounded to 5 deg and 0.5 m/s".to_owned());
        }
        Ok(Self { winds, warnings })
    }

    /// The mean wind of each of so many sectors and equal bands of speed, with its share.
    pub fn grouped(&self, sectors: u32, bands: u32) -> Vec<(Breeze, f64)> {
        let fastest =
            self.winds.iter().map(|(wind, _)| wind.speed).fold(METRE_PER_SECOND, Speed::max);
        let sector = FULL_TURN / f64::from(sectors);
        let mut groups: BTreeMap<[u32; 3], Vec<(Breeze, f64)>> = BTreeMap::new();
        for (wind, share) in &self.winds {
            let Direction { middle, width, .. } = wind.direction;
            let band = ((wind.speed / fastest * f64::from(bands)) as u32).min(bands - 1);
            let key =
                [band, (middle.wrapped() / sector) as u32, (4.0 * (width / FULL_TURN)) as u32];
            groups.entry(key).or_default().push((*wind, *share));
        }
        let mean_wind = |group: Vec<(Breeze, f64)>| {
            let total: f64 = group.iter().map(|(_, share)| share).sum();
            let mean = |part: fn(&Breeze) -> f64| {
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
            (Breeze { direction, speed: Speed::from_si(mean(|wind| wind.speed.si())) }, total)
        };
        groups.into_values().map(mean_wind).collect()
    }

    /// The least angle between two of its directions.
    pub fn step(&self) -> Angle {
        let means = self.winds.iter().filter_map(|(wind, _)| wind.direction.mean);
        let tenths: BTreeSet<i32> =
            means.map(|mean| (mean.to(DEGREE) * 10.0).round() as i32 % 3600).collect();
        let gaps =
            tenths.iter().zip(tenths.iter().skip(1)).map(|(a, b)| f64::from(b - a) / 10.0 * DEGREE);
        gaps.fold(FULL_TURN, Angle::min)
    }
}

/// The distinct winds that ever blow, in a fixed order.
fn merged(winds: impl Iterator<Item = (Breeze, f64)>) -> Vec<(Breeze, f64)> {
    let mut distinct = BTreeMap::new();
    for (wind, share) in winds.filter(|(_, share)| *share > 0.0) {
        let key =
            [wind.speed.si(), wind.direction.middle.wrapped().si(), wind.direction.width.si()];
        distinct.entry(key.map(f64::to_bits)).or_insert((wind, 0.0)).1 += share;
    }
    distinct.into_values().collect()
}

fn rounded(Breeze { direction, speed }: Breeze) -> Breeze {
    let to_step = |angle: Angle| (angle.to(DEGREE) / 5.0).round() * 5.0 * DEGREE;
    let direction = Direction {
        middle: to_step(direction.middle),
        width: to_step(direction.width),
        mean: direction.mean.map(to_step),
    };
    Breeze { direction, speed: (speed.to(METRE_PER_SECOND) * 2.0).round() / 2.0 * METRE_PER_SECOND }
}
