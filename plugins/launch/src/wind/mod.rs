//! The wind: given in the study, observed, or as a rose.

mod alternatives;
mod archive;
mod bulletin;
mod conditions;
mod message;
mod metar;
mod resolution;
mod rose;
mod table;

use std::collections::BTreeSet;
use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::outcome::{Metric, MetricSpec, Observation, ObservationKind, Warning, Wind};
use standoff_core::schema::{Declaration, Role};
use standoff_core::text::suggest;
use standoff_core::units::{Angle, DEGREE, Speed};
use standoff_core::{All, Inputs, Outcome, Param, Problem, Result, declare};

use crate::codes::wind as codes;
pub use conditions::{CloudCover, Conditions};
pub use rose::{Combination, Rose, parameters as rose_parameters};

const FROM: Param<Angle> =
    Param::new("wind.from", "Where the wind comes from, clockwise from true north")
        .at_least("-360 deg")
        .at_most("720 deg")
        .role(Role::WindFrom);
const SPEED: Param<Speed> = Param::new("wind.speed", "The mean wind at the surface")
    .at_least("0 m/s")
    .at_most("150 m/s")
    .role(Role::WindSpeed);
const GUST: Param<Speed> =
    Param::new("wind.gust", "The speed in gusts; the worse of the two speeds counts")
        .at_least("0 m/s")
        .at_most("150 m/s")
        .optional()
        .role(Role::WindSource);
const SECTOR: Param<[Angle; 2]> = Param::new(
    "wind.sector",
    "The directions between which the wind varies, clockwise from the first; 0 and 360 deg is every direction",
)
.at_least("0 deg")
.at_most("360 deg")
.optional()
.role(Role::WindSource);
const RESOLUTION: Param<Angle> = Param::new(
    "wind.resolution",
    "The step to which the direction was rounded, if it was measured. The toxic zone covers half of it either way; with wind.file, if that is more than the file shows",
)
.at_least("0 deg")
.at_most("360 deg")
.optional()
.role(Role::WindResolution);
const SPEED_RESOLUTION: Param<Speed> = Param::new(
    "wind.speed_resolution",
    "The step to which wind.speed was rounded, if it was measured. The worse of half a step either way counts",
)
.at_least("0 m/s")
.at_most("10 m/s")
.optional()
.role(Role::WindSpeedResolution);
const FILE: Param<InputFile> = Param::new(
    "wind.file",
    "METAR or SPECI reports, or a timed table. Its latest record takes the place of every other wind",
)
.table("wind.columns", table::COLUMNS)
.optional()
.role(Role::WindSource);
const STATION: Param<String> =
    Param::new("wind.station", "The station whose records count, if the file has several")
        .optional();

/// No surface wind has been faster.
const FASTEST: Speed = Speed::from_si(150.0);

const FULL_TURN: Angle = DEGREE.times(360.0);

pub const WIND_FROM: MetricSpec = MetricSpec::new::<Angle>(
    "wind_from",
    "Where the wind comes from; absent if it has no one direction",
)
.labelled("Wind direction");
pub const WIND_SPEED: MetricSpec = MetricSpec::new::<Speed>(
    "wind_speed",
    "The wind speed that counts: the mean or the gust, whichever is worse",
)
.labelled("Wind speed");

/// The keys of a single wind.
pub fn parameters() -> Vec<Declaration> {
    declare![FROM, SPEED, GUST, SECTOR, RESOLUTION, SPEED_RESOLUTION, FILE, STATION]
}

/// The directions that a wind may come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction {
    /// The mean, if there is one.
    pub mean: Option<Angle>,
    /// The middle of the sector.
    pub middle: Angle,
    /// The width of the sector: nothing for a steady wind, a full turn for a variable one.
    pub width: Angle,
    /// The part of that width which is only the rounding of a measurement.
    pub resolution: Angle,
}

impl Direction {
    /// Every direction.
    pub const ANY: Self =
        Self { mean: None, middle: Angle::ZERO, width: FULL_TURN, resolution: Angle::ZERO };

    /// One direction.
    pub fn steady(from: Angle) -> Self {
        Self {
            mean: Some(from.wrapped()),
            middle: from,
            width: Angle::ZERO,
            resolution: Angle::ZERO,
        }
    }

    /// Clockwise from `first` to `last`, widened if need be to hold `mean`.
    pub fn varying(mean: Angle, [first, last]: [Angle; 2]) -> Self {
        let width =
            if last - first > FULL_TURN * 0.999_999 { FULL_TURN } else { (last - first).wrapped() };
        let past = (mean - first).wrapped() - width;
        let before = (first - mean).wrapped();
        let (first, width) = if past <= Angle::ZERO {
            (first, width)
        } else if past <= before {
            (first, width + past)
        } else {
            (mean, width + before)
        };
        Self {
            mean: Some(mean.wrapped()),
            middle: first + width / 2.0,
            width,
            resolution: Angle::ZERO,
        }
    }

    /// The same as measured in steps of `resolution`, and so good to half a step either way.
    pub fn measured_to(self, resolution: Angle) -> Self {
        if self.is_any() || resolution <= self.resolution {
            return self;
        }
        Self {
            width: (self.width - self.resolution + resolution).min(FULL_TURN),
            resolution,
            ..self
        }
    }

    /// The same, widened to hold `from` as well.
    pub fn holding(self, from: Angle) -> Self {
        if self.is_any() {
            return self;
        }
        let ends = [-0.5, 0.5].map(|side| self.middle + self.width * side);
        Self { mean: self.mean, resolution: self.resolution, ..Self::varying(from, ends) }
    }

    /// The same, widened by `shift` either way.
    pub fn shifting(self, shift: Angle) -> Self {
        Self { width: (self.width + shift * 2.0).min(FULL_TURN), ..self }
    }

    /// Whether it covers every direction.
    pub fn is_any(self) -> bool {
        self.width >= FULL_TURN
    }
}

/// A wind at one speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SteadyWind {
    pub direction: Direction,
    pub speed: Speed,
}

impl SteadyWind {
    /// Adds the wind and its metrics.
    pub fn report(self, outcome: &mut Outcome) {
        if let Some(from) = self.direction.mean {
            outcome.add(&WIND_FROM, from);
        }
        outcome.add(&WIND_SPEED, self.speed);
        outcome.wind = Some(Wind::new(self.direction.mean, self.speed));
        let Direction { middle, width, resolution, .. } = self.direction;
        let degrees = |angle: Angle| angle.wrapped().to(DEGREE).round();
        let sector =
            format!("{} to {} deg", degrees(middle - width / 2.0), degrees(middle + width / 2.0));
        if self.direction.is_any() {
            if self.speed > Speed::ZERO {
                let text = "Wind is variable: the toxic zone covers every direction";
                outcome.raise(codes::VARIABLE.warning(text));
            }
        } else if width > resolution {
            let text = format!("Wind varies from {sector}: the toxic zone covers that sector");
            outcome.raise(codes::VARIABLE.warning(text));
        } else if width > Angle::ZERO {
            outcome.assume(format!(
                "A measured direction is rounded, so the toxic zone covers winds from {sector}."
            ));
        }
    }
}

/// A wind as a weather report gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceWind {
    pub mean: SteadyWind,
    pub gust: Option<Speed>,
}

impl SurfaceWind {
    /// The gust, or else the mean speed.
    pub fn fastest(self) -> Speed {
        self.gust.map_or(self.mean.speed, |gust| gust.max(self.mean.speed))
    }

    /// The wind's own metrics at their worst, for a bad case.
    pub fn metrics(self) -> impl Iterator<Item = Metric> {
        let from = self.mean.direction.mean.map(|from| WIND_FROM.of(from));
        [self.mean.speed, self.fastest()].map(|speed| WIND_SPEED.of(speed)).into_iter().chain(from)
    }

    /// The same speeds from another direction.
    pub fn turned(self, direction: Direction) -> Self {
        Self { mean: SteadyWind { direction, ..self.mean }, ..self }
    }

    /// The same wind, with gusts of `speed` if it has none faster.
    pub fn gusting(self, speed: Speed) -> Self {
        Self { gust: Some(speed.max(self.fastest())), ..self }
    }

    /// The slowest and the fastest wind that round to this one in steps of `step`, as a mean and a gust.
    pub fn rounded_to(self, step: Speed) -> Self {
        let speed = (self.mean.speed - step / 2.0).max(Speed::ZERO);
        Self { mean: SteadyWind { speed, ..self.mean }, gust: Some(self.fastest() + step / 2.0) }
    }

    /// The mean wind, then the gust.
    pub fn mean_and_gust(self) -> impl Iterator<Item = SteadyWind> {
        let gust = self
            .gust
            .filter(|gust| *gust != self.mean.speed)
            .map(|speed| SteadyWind { speed, ..self.mean });
        [self.mean].into_iter().chain(gust)
    }
}

/// A wind that may be the true one in place of the study's, and the doubt that stands if a limit
/// would break in it.
#[derive(Clone, Debug)]
pub struct AlternativeWind {
    pub doubt: Warning,
    pub wind: SurfaceWind,
}

/// The wind of a study, and where it came from.
#[derive(Clone, Debug)]
pub struct WindReading {
    pub wind: SurfaceWind,
    pub alternatives: Vec<AlternativeWind>,
    /// The sky and the temperature, if the wind is from a METAR.
    pub conditions: Option<Conditions>,
    observation: Option<Observation>,
    warnings: Vec<Warning>,
}

impl WindReading {
    /// A wind that is known exactly, as one typed into the study is.
    pub fn exact(wind: SurfaceWind) -> Self {
        Self {
            wind,
            alternatives: Vec::new(),
            conditions: None,
            observation: None,
            warnings: Vec::new(),
        }
    }

    /// Whether the study has `wind.file`.
    pub fn is_observed(inputs: &Inputs) -> bool {
        inputs.is_given(&FILE)
    }

    /// Reads `wind.file`, or else the keys that give a wind outright.
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let reading =
            if inputs.is_given(&FILE) { Self::observed(inputs) } else { Self::typed(inputs) };
        let (mut reading, resolution) = (reading, inputs.optional(&RESOLUTION)).all()?;
        let alternatives = reading.alternatives.iter_mut().map(|alternative| &mut alternative.wind);
        for wind in alternatives.chain([&mut reading.wind]) {
            *wind = wind.turned(wind.mean.direction.measured_to(resolution.unwrap_or_default()));
        }
        Ok(reading)
    }

    fn observed(inputs: &Inputs) -> Result<Self> {
        let (file, station) = (inputs.get(&FILE), inputs.optional(&STATION)).all()?;
        let station = station.map(|station| station.trim().to_uppercase());
        let mapping = inputs.mapping(&FILE)?;
        let key = format!("{} {station:?}", mapping.fingerprint(&file));
        // Reports with damage after their first line get the error that names the line.
        let starts_as_text = file.opening().lines().next().is_some_and(|line| {
            line.len() > 16 && line.bytes().all(|byte| (b' '..=b'~').contains(&byte))
        });
        if !starts_as_text {
            file.require_text().map_err(|problem| problem.about(FILE.path()))?;
        }
        let latest = if let Some(format) = archive::Format::of(&file, &mapping) {
            inputs.cached(&key, || format.latest(&file, station.as_deref()))
        } else if table::is_table(&file) {
            let table = inputs.table(&FILE)?;
            inputs.cached(&key, || table::latest(&table, station.as_deref()))
        } else {
            mapping.mapped_columns().for_each(|column| inputs.raise(mapping.unused(column, &file)));
            inputs.cached(&key, || bulletin::latest(&file, station.as_deref()))
        };
        let about_file = |problem: Problem| problem.about(FILE.path());
        latest.map(Arc::unwrap_or_clone).map_err(|all| all.map(about_file))
    }

    fn typed(inputs: &Inputs) -> Result<Self> {
        let (from, speed, gust, sector, speed_step) = (
            inputs.get(&FROM),
            inputs.get(&SPEED),
            inputs.optional(&GUST),
            inputs.optional(&SECTOR),
            inputs.optional(&SPEED_RESOLUTION),
        )
            .all()?;
        let direction =
            sector.map_or(Direction::steady(from), |sector| Direction::varying(from, sector));
        let wind = SurfaceWind { mean: SteadyWind { direction, speed }, gust };
        Ok(Self::exact(speed_step.map_or(wind, |step| wind.rounded_to(step))))
    }

    /// Adds the wind's metrics, time and warnings, given that `counted` is the worse of its speeds.
    pub fn report(&self, counted: SteadyWind, outcome: &mut Outcome) {
        counted.report(outcome);
        let observation = self.observation.clone();
        outcome
            .observations
            .extend(observation.map(|seen| seen.of_kind(ObservationKind::SurfaceWind)));
        self.warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
        if let Some(gust) = self.wind.gust {
            outcome.assume(format!(
                "The worse of the mean wind, {}, and the gust, {gust}, counts.",
                self.wind.mean.speed
            ));
        }
    }
}

/// One wind, or a climate of them.
#[derive(Clone, Debug)]
pub enum Weather {
    Single(Box<WindReading>),
    Rose(Arc<Rose>, Combination),
}

impl Weather {
    /// The weathers that may be the true one. The doubt of each already holds that wind's own metrics.
    pub fn bad_cases(&self) -> Vec<(Warning, Self)> {
        let Self::Single(reading) = self else { return Vec::new() };
        let tried = |AlternativeWind { doubt, wind }: &AlternativeWind| {
            (
                doubt.clone().with_bad_case(wind.metrics().collect()),
                Self::Single(Box::new(WindReading::exact(*wind))),
            )
        };
        reading.alternatives.iter().map(tried).collect()
    }

    /// A wind file comes first, then a rose, then the keys that give a wind outright.
    pub fn read(inputs: &Inputs) -> Result<Self> {
        if !inputs.is_given(&FILE) && rose::is_given(inputs) {
            rose::read(inputs).map(|(rose, combination)| Self::Rose(rose, combination))
        } else {
            Ok(Self::Single(Box::new(WindReading::read(inputs)?)))
        }
    }
}

/// Checks that the study's `wanted` station is among `present`, or that only one is.
fn choose_station<'a>(
    present: impl Iterator<Item = &'a str>,
    wanted: Option<&str>,
    file: &InputFile,
) -> Result<Option<&'a str>> {
    let present: BTreeSet<&str> = present.collect();
    let (message, help) = match wanted {
        None if present.len() <= 1 => return Ok(present.first().copied()),
        None => {
            let choices = suggest("", &present);
            (
                format!("has records from {} stations", present.len()),
                format!("set wind.station: {choices}"),
            )
        }
        Some(wanted) => match present.iter().find(|station| station.eq_ignore_ascii_case(wanted)) {
            Some(station) => return Ok(Some(station)),
            None => (format!("has no record from {wanted}"), suggest(wanted, &present)),
        },
    };
    Err(Problem::new(format!("{} {message}", file.name())).help(help).into())
}
