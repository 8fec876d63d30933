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
use standoff_core::{All, Inputs, Param, Problem, Result, choice, declare};

use super::table::{self, FREQUENCY, RowWind, TIME};
use super::{Direction, FULL_TURN, STATION, SteadyWind, SurfaceWind, alternatives, archive};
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
    (read_rose(inputs), inputs.get(&COMBINE)).all()
}

/// The warning that a `share` of the time is missing from a rose: a doubt, unless that is small.
pub(super) fn gaps(text: String, share: f64) -> Warning {
    let code = if share > SLACK { ROSE_GAPS } else { ROSE_ADJUSTED };
    code.warning(text).with_size(share)
}

fn read_rose(inputs: &Inputs) -> Result<Arc<Rose>> {
    let (file, mapping, station) =
        (inputs.get(&ROSE), inputs.mapping(&ROSE), inputs.optional(&STATION)).all()?;
    let key = format!("{} {station:?}", mapping.fingerprint(&file));
    if let Some(format) = archive::Format::of(&file, &mapping) {
        return inputs.cached(&key, || {
            let (winds, absent_hours) = format.winds(&file, station.as_deref())?;
            let mut rose = Rose::from_record(&file, winds)?;
            rose.warnings.extend(absent_hours);
            Ok(rose)
        });
    }
    let table = inputs.table(&ROSE)?;
    inputs.cached(&key, || Rose::from_table(&table, station.as_deref()))
}

impl Rose {
    fn from_table(table: &Table, station: Option<&str>) -> Result<Self> {
        let mut rose = if !table.has(&FREQUENCY) && table.has(&TIME) {
            let (winds, (rows, _)) =
                (table::winds_of_record(table), table::rows_of(table, station)).all()?;
            Self::from_record(table.file(), rows.iter().map(|row| winds[*row].clone()).collect())?
        } else {
            Self::from_frequencies(table, station)?
        };
        if !table::reads_reports(table) {
            let speeds =
                table.unread_columns().filter(|column| alternatives::holds_speeds(*column));
            rose.warnings.extend(speeds.map(|column| column.doubt("holds speeds")));
        }
        // The times of a record have no bearing on a rose, so their mapping need not be used.
        drop(table.optional(&TIME));
        rose.warnings.extend(table.unused_mappings());
        Ok(rose)
    }

    fn from_frequencies(table: &Table, station: Option<&str>) -> Result<Self> {
        let (winds, shares, (rows, _)) =
            (table::winds(table), table.column(&FREQUENCY), table::rows_of(table, station))
                .all()?;
        let with_share = |row: usize| match &winds[row] {
            Ok(wind) => Ok((*wind, shares[row])),
            Err(why) => Err(table
                .row_problem(row, why)
                .help("fill it in, or write VRB for no one direction")),
        };
        let counted: Vec<_> = rows.into_iter().map(with_share).collect::<Result<_, Problem>>()?;
        let mut warnings = Vec::new();
        let total = counted.iter().map(|(_, share)| share).sum::<f64>();
        let sum = format!("frequencies sum to {}, not 1", significant(total, 4));
        match (total - 1.0).abs() {
            error if error < 1e-4 => {}
            error if error <= SLACK => warnings
                .push(ROSE_ADJUSTED.warning(format!("The rose's {sum}, and are scaled to fit"))),
            _ => {
                let help = "list every wind, calms too; head per cents as `frequency [%]`";
                return Err(table.heading_problem(format!("the {sum}")).help(help).into());
            }
        }
        Ok(Self::from_shares(table.file(), &counted, warnings))
    }

    /// Counts each of the `winds` of a record alike. It may have gaps, up to a point.
    fn from_record(file: &InputFile, winds: Vec<RowWind>) -> Result<Self> {
        let mut counted: Vec<_> = winds.iter().flatten().map(|wind| (*wind, 1.0)).collect();
        let missing = winds.len() - counted.len();
        let unread = format!("{missing} of {} wind records cannot be read", winds.len());
        if let Some(why) =
            winds.iter().find_map(|wind| wind.as_ref().err()).filter(|_| missing > counted.len())
        {
            let help = format!("a rose needs at least half of them; in the first, {why}");
            return Err(file.problem_on_line(1, unread).help(help).into());
        }
        let mut warnings = Vec::new();
        if missing > 0 {
            let text = format!("{unread} and are left out of the rose");
            warnings.push(gaps(text, missing as f64 / winds.len() as f64));
        }
        // A record that writes north as 360 writes a variable wind as 0.
        let is_from = |wind: &SurfaceWind, from: Angle| {
            !wind.mean.direction.is_any() && wind.mean.direction.middle == from
        };
        if counted.iter().any(|(wind, _)| is_from(wind, FULL_TURN)) {
            let variable = counted.iter_mut().filter(|(wind, _)| is_from(wind, Angle::ZERO));
            variable.for_each(|(wind, _)| *wind = wind.turned(Direction::ANY));
        }
        Ok(Self::from_shares(file, &counted, warnings))
    }

    fn from_shares(
        file: &InputFile,
        counted: &[(SurfaceWind, f64)],
        mut warnings: Vec<Warning>,
    ) -> Self {
        let total = counted.iter().map(|(_, share)| share).sum::<f64>();
        let sector = sector_width(counted);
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
        let observation = Observation::new("wind rose", ObservedAt::Climate, file).whole();
        Self { winds, gusts, warnings, observation }
    }

    /// The rose with every wind at the speed of its gust.
    pub fn in_gusts(&self) -> Option<Self> {
        Some(Self { winds: self.gusts.clone()?, ..self.clone() })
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
