//! Measurements of the world that a result rests on.

use std::time::Duration;

use jiff::civil::Date;
use jiff::tz::Offset;
use jiff::{Timestamp, ToSpan};
use serde::{Deserialize, Serialize};

use crate::units::{Angle, DEGREE, KNOT, Length, Speed, Time};

/// A wind.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wind {
    from: Option<f64>,
    speed: f64,
}

impl Wind {
    /// A wind from a direction clockwise from true north, or from no one direction.
    pub fn new(from: Option<Angle>, speed: Speed) -> Self {
        Self { from: from.map(|from| from.wrapped().si()), speed: speed.si() }
    }

    /// Where it comes from; nothing if it is calm or variable.
    pub fn from(self) -> Option<Angle> {
        self.from.map(Angle::from_si)
    }

    /// Its speed.
    pub fn speed(self) -> Speed {
        Speed::from_si(self.speed)
    }

    /// The size of the change from `other`, as vectors. A wind with no direction counts as in line.
    pub fn change_from(self, other: Self) -> Speed {
        let cosine = self.from.zip(other.from).map_or(1.0, |(one, other)| (one - other).cos());
        let square = self.speed.powi(2) + other.speed.powi(2);
        Speed::from_si((square - 2.0 * self.speed * other.speed * cosine).max(0.0).sqrt())
    }
}

/// Writes it as a weather office would: `070/23 kt`.
impl std::fmt::Display for Wind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let knots = self.speed().to(KNOT);
        match self.from() {
            _ if knots == 0.0 => f.write_str("calm"),
            Some(from) => {
                write!(f, "{:03}/{knots:.0} kt", (from.to(DEGREE).round() as u32 + 359) % 360 + 1)
            }
            None => write!(f, "VRB/{knots:.0} kt"),
        }
    }
}

/// The wind by height, as one sounding measured it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WindProfile {
    at: ObservedAt,
    levels: Vec<(f64, Wind)>,
}

impl WindProfile {
    /// The winds at some heights above sea level, the lowest first.
    pub fn new(at: ObservedAt, levels: impl IntoIterator<Item = (Length, Wind)>) -> Self {
        Self { at, levels: levels.into_iter().map(|(height, wind)| (height.si(), wind)).collect() }
    }

    /// When it was measured.
    pub fn at(&self) -> ObservedAt {
        self.at
    }

    /// Its heights above sea level and their winds, the lowest first.
    pub fn levels(&self) -> impl DoubleEndedIterator<Item = (Length, Wind)> {
        self.levels.iter().map(|(height, wind)| (Length::from_si(*height), *wind))
    }
}

/// When a measurement was made, as far as its file says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ObservedAt {
    /// At this moment.
    Moment(Timestamp),
    /// On this day of an unstated month, in UTC, as in a METAR. A model reads no clock, so the
    /// host settles the month.
    DayOfMonth {
        /// The day, from 1.
        day: i8,
        /// The hour.
        hour: i8,
        /// The minute.
        minute: i8,
    },
    /// The file does not say.
    Unknown,
    /// Over a long record, as a wind rose is. It says nothing of today.
    Climate,
}

impl ObservedAt {
    /// The moment nearest to `now` that fits.
    pub fn resolve(self, now: Timestamp) -> Option<Timestamp> {
        let (day, hour, minute) = match self {
            Self::Moment(moment) => return Some(moment),
            Self::DayOfMonth { day, hour, minute } => (day, hour, minute),
            Self::Unknown | Self::Climate => return None,
        };
        let this_month = Offset::UTC.to_datetime(now).date().first_of_month();
        let in_month = |months: i32| {
            let month = this_month.checked_add(months.months()).ok()?;
            let date = Date::new(month.year(), month.month(), day).ok()?;
            let time = jiff::civil::Time::new(hour, minute, 0, 0).ok()?;
            Offset::UTC.to_timestamp(date.to_datetime(time)).ok()
        };
        (-2..=1).filter_map(in_month).min_by_key(|moment| moment.duration_since(now).abs())
    }
}

impl std::fmt::Display for ObservedAt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Moment(moment) => write!(f, "{}", moment.strftime("%Y-%m-%d %H:%MZ")),
            Self::DayOfMonth { day, hour, minute } => {
                write!(f, "day {day}, {hour:02}:{minute:02}Z")
            }
            Self::Unknown => f.write_str("time unknown"),
            Self::Climate => f.write_str("a climate"),
        }
    }
}

/// How the file of a measurement ends. A speed of 12 that is cut to 1 still reads as a speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    /// With a whole record.
    Whole,
    /// In the middle of a line, so a countdown takes it as half-written.
    Open,
}

/// A measurement and its own time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observation {
    /// What was measured, such as "wind at KXMR".
    pub label: String,
    /// When.
    pub at: ObservedAt,
    /// The path of the file that it came from.
    pub file: String,
    /// Whether its file may have been cut short.
    pub ending: Ending,
    /// What kind of thing was measured.
    #[serde(default)]
    pub kind: ObservationKind,
    /// The age at which it is stale, if that is not the countdown's `--max-age`.
    #[serde(default)]
    pub max_age: Option<Duration>,
    /// The things that it lists, such as ships.
    #[serde(default)]
    pub sightings: Vec<Sighting>,
}

/// One thing in a live list. A countdown holds if one that is at risk drops out of the list, or goes
/// back in time, until that is acknowledged.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sighting {
    /// Its name, which may be a user's text.
    pub name: String,
    /// When it was last seen.
    pub time: Timestamp,
    /// Whether it is near enough to harm to bear on the verdict.
    pub is_at_risk: bool,
}

impl Sighting {
    /// One that was seen at `time`, clear of harm.
    pub fn new(name: impl Into<String>, time: Timestamp) -> Self {
        Self { name: name.into(), time, is_at_risk: false }
    }
}

/// What an [`Observation`] is of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ObservationKind {
    /// The wind that a countdown's wind limits vary.
    SurfaceWind,
    /// Anything else. The wind limits are computed again when it changes.
    #[default]
    Other,
}

impl Observation {
    /// A measurement made `at` some time, from `file`.
    pub fn new(label: impl Into<String>, at: ObservedAt, file: &crate::files::InputFile) -> Self {
        let ends_a_line = file.text().trim_end_matches([' ', '\t']).ends_with('\n');
        let ending = if ends_a_line { Ending::Whole } else { Ending::Open };
        Self {
            label: label.into(),
            at,
            file: file.name().to_owned(),
            ending,
            kind: ObservationKind::Other,
            max_age: None,
            sightings: Vec::new(),
        }
    }

    /// Says what kind of thing was measured.
    pub fn of_kind(self, kind: ObservationKind) -> Self {
        Self { kind, ..self }
    }

    /// Gives it a greatest age of its own, as a sounding outlasts a surface wind.
    pub fn stale_after(self, max_age: Time) -> Self {
        Self {
            max_age: Some(Duration::try_from_secs_f64(max_age.si()).unwrap_or_default()),
            ..self
        }
    }

    /// Says that the record is whole by its own form, whether or not its line is ended.
    pub fn whole(self) -> Self {
        Self { ending: Ending::Whole, ..self }
    }
}
