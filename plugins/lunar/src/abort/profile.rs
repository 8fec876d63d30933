//! The planned descent, linear between its rows.

use std::sync::Arc;

use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{Length, Mass, Speed, Time};
use standoff_core::{All, Inputs, Problems, Result};

use super::keys::PROFILE;

const TIME_TO_GO: Column<Time> =
    Column::new("time_to_go", "The time until touchdown").aliases(&["tgo"]).not_negative();
const ALTITUDE: Column<Length> =
    Column::new("altitude", "The height above the ground").aliases(&["height"]).not_negative();
const SINK_RATE: Column<Speed> =
    Column::new("sink_rate", "The vertical speed, positive downward").aliases(&["descent_rate"]);
const GROUND_SPEED: Column<Speed> =
    Column::new("ground_speed", "The horizontal speed; optional, and only for the table `impact`");
const PROPELLANT: Column<Mass> =
    Column::new("propellant", "The propellant left in the descent stage").not_negative();

pub const COLUMNS: [ColumnSpec; 5] =
    [TIME_TO_GO.spec(), ALTITUDE.spec(), SINK_RATE.spec(), GROUND_SPEED.spec(), PROPELLANT.spec()];

/// No value in a profile, in coherent SI, is larger than this.
const LARGEST: f64 = 1e12;

/// The lander at the moment of an abort.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub altitude: Length,
    pub sink_rate: Speed,
    pub propellant: Mass,
}

impl State {
    /// The safest and the most dangerous mixture of two states. Every hazard grows with less
    /// height, more sink and more propellant, so these bound all the states between.
    pub fn extremes(self, other: Self) -> [Self; 2] {
        let safest = Self {
            altitude: self.altitude.max(other.altitude),
            sink_rate: self.sink_rate.min(other.sink_rate),
            propellant: self.propellant.min(other.propellant),
        };
        let worst = Self {
            altitude: self.altitude.min(other.altitude),
            sink_rate: self.sink_rate.max(other.sink_rate),
            propellant: self.propellant.max(other.propellant),
        };
        [safest, worst]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub time: Time,
    pub state: State,
    pub ground_speed: Option<Speed>,
}

/// At least two rows, in order of rising time to go.
pub struct Profile {
    pub rows: Vec<Row>,
}

impl Profile {
    pub fn read(inputs: &Inputs) -> Result<Arc<Self>> {
        let table = inputs.table(&PROFILE)?;
        inputs.cached(&format!("descent {}", table.fingerprint()), || Self::from_table(&table))
    }

    fn from_table(table: &Table) -> Result<Self> {
        let (time, altitude, sink_rate, ground_speed, propellant) = (
            table.column(&TIME_TO_GO),
            table.column(&ALTITUDE),
            table.column(&SINK_RATE),
            table.optional(&GROUND_SPEED),
            table.column(&PROPELLANT),
        )
            .all()?;
        let mut problems = Problems::new();
        if table.row_count() < 2 {
            problems
                .push(table.row_problem(0, "a descent needs two rows or more").help("add rows"));
        }
        let mut order: Vec<usize> = (0..table.row_count()).collect();
        order.sort_by(|a, b| time[*a].si().total_cmp(&time[*b].si()));
        for pair in order.windows(2).filter(|pair| time[pair[0]] == time[pair[1]]).take(5) {
            let message = format!("line {} has the same time to go", table.line(pair[0]));
            problems.push(table.problem(pair[1], &TIME_TO_GO, message).help("keep one of the two"));
        }
        let is_huge = |at: &usize| {
            let ground = ground_speed[*at].unwrap_or_default().si();
            let values = [
                time[*at].si(),
                altitude[*at].si(),
                sink_rate[*at].si(),
                ground,
                propellant[*at].si(),
            ];
            values.iter().any(|value| value.abs() > LARGEST)
        };
        for at in (0..table.row_count()).filter(is_huge).take(5) {
            problems.push(
                table.row_problem(at, "a value is too large for a descent").help("correct it"),
            );
        }
        problems.finish()?;

        let row = |at: usize| Row {
            time: time[at],
            state: State {
                altitude: altitude[at],
                sink_rate: sink_rate[at],
                propellant: propellant[at],
            },
            ground_speed: ground_speed[at],
        };
        let profile = Self { rows: order.into_iter().map(row).collect() };
        if profile.contradicts_itself() {
            let problem = table.heading_problem("the sink rate and the altitude go opposite ways");
            return Err(problem
                .help("sink_rate is positive downward, and time_to_go counts down")
                .into());
        }
        Ok(profile)
    }

    /// How far it comes down by its sink rates, and by its altitudes.
    fn descents(&self) -> [Length; 2] {
        let sunk = |pair: &[Row]| {
            (pair[0].state.sink_rate + pair[1].state.sink_rate) / 2.0
                * (pair[1].time - pair[0].time)
        };
        let by_rate: Length = self.rows.windows(2).map(sunk).sum();
        let by_altitude = self.first().state.altitude - self.last().state.altitude;
        [by_rate, by_altitude]
    }

    /// A descent smaller than this may be only rounding.
    fn notable_descent(&self) -> Length {
        0.05 * self.highest()
    }

    /// A sink rate of the wrong sign would lengthen every fall, and so hide the hazard.
    fn contradicts_itself(&self) -> bool {
        let [by_rate, by_altitude] = self.descents();
        let notable = self.notable_descent();
        by_rate.min(by_altitude) < -notable && by_rate.max(by_altitude) > notable
    }

    /// What in it suggests a column with another meaning or unit, if anything does.
    pub fn inconsistency(&self) -> Option<String> {
        if self.last().state.propellant > self.first().state.propellant {
            return Some("The profile's propellant rises toward touchdown".to_owned());
        }
        // Too much sink errs on the safe side, but too little, or too much height, does not.
        let [by_rate, by_altitude] = self.descents();
        (by_altitude > self.notable_descent() && by_altitude > 2.0 * by_rate).then(|| {
            format!("The profile comes down {by_altitude} by its altitude, but {by_rate} by its sink rate")
        })
    }

    /// The row with the most time to go.
    pub fn first(&self) -> &Row {
        &self.rows[self.rows.len() - 1]
    }

    /// The row nearest to touchdown.
    pub fn last(&self) -> &Row {
        &self.rows[0]
    }

    pub fn highest(&self) -> Length {
        self.rows.iter().map(|row| row.state.altitude).fold(Length::ZERO, Length::max)
    }

    /// The state at a time within the profile.
    pub fn at(&self, time: Time) -> State {
        let after = self.rows.partition_point(|row| row.time <= time).clamp(1, self.rows.len() - 1);
        let a = &self.rows[after - 1];
        let b = &self.rows[after];
        let along = (time - a.time) / (b.time - a.time);
        let a = a.state;
        let b = b.state;
        State {
            altitude: a.altitude * (1.0 - along) + b.altitude * along,
            sink_rate: a.sink_rate * (1.0 - along) + b.sink_rate * along,
            propellant: a.propellant * (1.0 - along) + b.propellant * along,
        }
    }

    /// Points of (altitude, propellant) in SI, for aborts away from the planned descent: the most
    /// that the plan has on board at or below each height (appendix B).
    pub fn propellant_by_altitude(&self) -> Vec<(f64, f64)> {
        let point = |row: &Row| (row.state.altitude.si(), row.state.propellant.si());
        let mut points: Vec<(f64, f64)> = self.rows.iter().map(point).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        for index in 1..points.len() {
            points[index].1 = points[index].1.max(points[index - 1].1);
        }
        points
    }
}
