//! One ascent of a balloon, whatever the format of its file: checked, and put in order of height.

use jiff::Timestamp;
use kurbo::Vec2;
use standoff_core::Problem;
use standoff_core::files::InputFile;
use standoff_core::geo::Position;
use standoff_core::numerics::interpolate;
use standoff_core::outcome::Wind;
use standoff_core::units::{Angle, DEGREE, Length, Pressure, Speed, Temperature};

use crate::atmosphere::{dry_density, standard_density, true_height};

/// No wind aloft has been faster.
const FASTEST: Speed = Speed::from_si(200.0);

/// The heights that a level may have, in metres.
const HEIGHTS: std::ops::RangeInclusive<f64> = -1000.0..=200e3;

/// Real air is within this factor of the standard's density, even in a polar winter.
const MOST_DENSITY_FACTOR: f64 = 2.0;

/// Above the last pressure, the density returns to the standard's over this many metres.
const DENSITY_BLEND: f64 = 10e3;

/// One line of a sounding. Any figure may be missing.
#[derive(Clone, Copy, Debug, Default)]
pub struct SoundingRow {
    pub line: usize,
    /// Geopotential, above sea level.
    pub height: Option<Length>,
    pub pressure: Option<Pressure>,
    pub temperature: Option<Temperature>,
    /// Where the wind comes from.
    pub from: Option<Angle>,
    pub speed: Option<Speed>,
}

/// A temperature in degrees Celsius.
pub fn celsius(degrees: f64) -> Temperature {
    Temperature::from_si(degrees + 273.15)
}

/// A sounding as its file gives it.
#[derive(Clone, Debug, Default)]
pub struct Ascent {
    /// The line on which it starts.
    pub line: usize,
    pub station: Option<String>,
    pub time: Option<Timestamp>,
    /// Whether that time is in a zone of no known offset, and so only puts it in order.
    pub is_local_time: bool,
    pub position: Option<Position>,
    pub levels: Vec<SoundingRow>,
    /// Whether the form of its file shows that levels are lost from its end.
    pub is_cut_short: bool,
}

/// The air by true height above sea level, in metres. Each list rises.
#[derive(Clone, Debug)]
pub struct Sounding {
    /// The wind towards the east and the north, in m/s: at two heights or more.
    east: Vec<(f64, f64)>,
    north: Vec<(f64, f64)>,
    /// The density over that of the standard atmosphere. It may be empty.
    density_factors: Vec<(f64, f64)>,
    /// In kelvin. It may be empty.
    pub potential_temperatures: Vec<(f64, f64)>,
    /// The heights of the rows that have no wind.
    pub windless: Vec<Length>,
}

impl Ascent {
    /// The air that it measured, or why it cannot be used.
    pub fn sounding(&self, file: &InputFile) -> Result<Sounding, Problem> {
        let by_pressure = self.heights_by_pressure();
        let mut winds = Vec::new();
        let mut windless = Vec::new();
        let mut density_factors = Vec::new();
        let mut temperatures = Vec::new();
        for level in &self.levels {
            let refuse = |fault: String| {
                file.problem_on_line(level.line, fault)
                    .help("check the value, its unit and its column")
            };
            let Some(height) = level.height.or_else(|| height_of(level.pressure?, &by_pressure))
            else {
                continue;
            };
            if !HEIGHTS.contains(&height.si()) {
                return Err(refuse(format!("no sounding has a level at {height}")));
            }
            let height = true_height(height);
            match level.wind().map_err(refuse)? {
                Some(wind) => winds.push((height.si(), wind)),
                None => windless.push(height),
            }
            temperatures
                .extend(level.temperature.map(|temperature| (height.si(), temperature.si())));
            if let Some((pressure, temperature)) = level.pressure.zip(level.temperature) {
                let factor = dry_density(pressure, temperature) / standard_density(height);
                if !(1.0 / MOST_DENSITY_FACTOR..MOST_DENSITY_FACTOR).contains(&factor) {
                    return Err(refuse(format!(
                        "no air at {height} has {pressure} and {temperature}"
                    )));
                }
                density_factors.push((height.si(), factor));
            }
        }
        sort_by_height(&mut winds);
        sort_by_height(&mut density_factors);
        sort_by_height(&mut temperatures);
        if winds.len() < 2 {
            let problem =
                file.problem_on_line(self.line, "the sounding has winds at fewer than two heights");
            return Err(problem.help("use a whole sounding: a missing wind is never taken as calm"));
        }
        density_factors.extend(density_factors.last().map(|(top, _)| (top + DENSITY_BLEND, 1.0)));
        Ok(Sounding {
            east: winds.iter().map(|(height, wind)| (*height, wind.x)).collect(),
            north: winds.iter().map(|(height, wind)| (*height, wind.y)).collect(),
            density_factors,
            potential_temperatures: potential(&temperatures),
            windless,
        })
    }

    /// The heights of the levels that have a pressure too, by minus its logarithm.
    fn heights_by_pressure(&self) -> Vec<(f64, f64)> {
        let point = |level: &SoundingRow| Some((-level.pressure?.si().ln(), level.height?.si()));
        let mut points: Vec<(f64, f64)> = self.levels.iter().filter_map(point).collect();
        points.retain(|(log, _)| log.is_finite());
        sort_by_height(&mut points);
        points
    }
}

/// The height of `pressure`, if it is among or just beyond those of `by_pressure`.
fn height_of(pressure: Pressure, by_pressure: &[(f64, f64)]) -> Option<Length> {
    // Beyond the known levels, the pressure falls e-fold in about this many metres.
    const SCALE_HEIGHT: f64 = 7500.0;
    // That is trusted for 2 km, over which it errs by up to 300 m.
    const MOST_BEYOND: f64 = 0.27;
    let log = -pressure.si().ln();
    let beyond = log - log.clamp(by_pressure.first()?.0, by_pressure.last()?.0);
    let height = || Length::from_si(interpolate(by_pressure, log) + SCALE_HEIGHT * beyond);
    (beyond.abs() < MOST_BEYOND).then(height)
}

/// The potential temperature at each of the heights of `temperatures`, for the pressure at the lowest.
/// It follows from hydrostatic balance, so a table needs no pressures.
fn potential(temperatures: &[(f64, f64)]) -> Vec<(f64, f64)> {
    // In K/m.
    const DRY_LAPSE_RATE: f64 = 9.806_65 / 1005.0;
    let mut log_factor = 0.0;
    let mut below = temperatures.first().copied().unwrap_or_default();
    let level = |&(height, kelvin): &(f64, f64)| {
        log_factor += DRY_LAPSE_RATE * (height - below.0) / kelvin.midpoint(below.1);
        below = (height, kelvin);
        (height, kelvin * log_factor.exp())
    };
    temperatures.iter().map(level).collect()
}

/// The wind whose parts towards the east and the north are `components`, in m/s.
pub fn wind_of(Vec2 { x: east, y: north }: Vec2) -> Wind {
    Wind::new(Some(Angle::from_si((-east).atan2(-north))), Speed::from_si(east.hypot(north)))
}

/// Sorts `points`, and keeps the first of those at one height.
fn sort_by_height<T>(points: &mut Vec<(f64, T)>) {
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.dedup_by(|a, b| a.0 == b.0);
}

impl SoundingRow {
    /// Its wind towards the east and the north, if it has one; or what is wrong with it.
    fn wind(&self) -> Result<Option<Vec2>, String> {
        match (self.from, self.speed) {
            (_, Some(speed)) if !(Speed::ZERO..=FASTEST).contains(&speed) => {
                Err(format!("no wind aloft has a speed of {speed}"))
            }
            (_, Some(Speed::ZERO)) => Ok(Some(Vec2::ZERO)),
            (Some(from), _) if !(-180.0..=360.001).contains(&from.to(DEGREE)) => {
                Err(format!("{from} is not the direction of a wind"))
            }
            (Some(from), Some(speed)) => Ok(Some(Vec2::new(from.sin(), from.cos()) * -speed.si())),
            _ => Ok(None),
        }
    }
}

impl Sounding {
    /// The heights at which it has a wind.
    pub fn heights(&self) -> impl Iterator<Item = Length> + Clone {
        self.east.iter().map(|(height, _)| Length::from_si(*height))
    }

    pub fn bottom(&self) -> Length {
        Length::from_si(self.east[0].0)
    }

    pub fn top(&self) -> Length {
        Length::from_si(self.east[self.east.len() - 1].0)
    }

    /// The wind in m/s towards the east and the north: linear in height, and held beyond the ends.
    pub fn components(&self, height: Length) -> Vec2 {
        Vec2::new(interpolate(&self.east, height.si()), interpolate(&self.north, height.si()))
    }

    pub fn wind(&self, height: Length) -> Wind {
        wind_of(self.components(height))
    }

    pub fn has_density(&self) -> bool {
        !self.density_factors.is_empty()
    }

    /// The density over that of the standard atmosphere.
    pub fn density_factor(&self, height: Length) -> f64 {
        if self.has_density() { interpolate(&self.density_factors, height.si()) } else { 1.0 }
    }
}
