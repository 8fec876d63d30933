//! The start of one METAR or SPECI report (WMO FM 15 and FM 16): station, time and wind.
//!
//! The wind is the group in the place that the code gives it, straight after the time. Nothing later
//! is searched, since a trend or a remark has groups of the same form.

use standoff_core::outcome::ObservedAt;
use standoff_core::units::{Angle, DEGREE, KM_PER_HOUR, KNOT, METRE_PER_SECOND, Speed};

use super::{Breeze, Direction, FASTEST, Surface};

const UNITS: [(&str, Speed); 3] = [("KT", KNOT), ("MPS", METRE_PER_SECOND), ("KMH", KM_PER_HOUR)];

/// The time of a report: a day of some month, and a minute of that day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub day: i32,
    pub minute: i32,
}

impl Stamp {
    fn parse(group: &str) -> Option<Self> {
        let digits = number(group.strip_suffix('Z').unwrap_or(group), 6..=6)? as i32;
        let (day, hour, minute) = (digits / 10_000, digits / 100 % 100, digits % 100);
        ((1..=31).contains(&day) && hour < 24 && minute < 60)
            .then_some(Self { day, minute: 60 * hour + minute })
    }

    pub fn observed_at(self) -> ObservedAt {
        let [day, hour, minute] =
            [self.day, self.minute / 60, self.minute % 60].map(|part| part as i8);
        ObservedAt::DayOfMonth { day, hour, minute }
    }
}

/// As much of a report as can be read.
#[derive(Clone, Debug)]
pub struct Report {
    pub station: Option<String>,
    pub stamp: Option<Stamp>,
    pub is_correction: bool,
    /// Whether it runs as far as the pressure, which follows every group that matters here.
    pub has_pressure: bool,
    /// The wind, or why there is none.
    pub wind: Result<Surface, String>,
}

impl Report {
    pub fn parse(text: &str) -> Self {
        let text = text.to_uppercase().replace('=', " ");
        let groups: Vec<&str> = text.split_whitespace().collect();
        let is_correction =
            |group: &str| group == "COR" || group.len() == 3 && group.starts_with("CC");
        let is_mark = |group: &str| {
            is_correction(group) || ["AUTO", "RTD", "RRA", "RRB", "AMD"].contains(&group)
        };
        let mut rest =
            groups.iter().copied().skip_while(|group| ["METAR", "SPECI", "COR"].contains(group));
        let station = rest.next().filter(|group| is_station(group));
        let mut rest = rest.filter(|group| !is_mark(group));
        let stamp = rest.next().and_then(Stamp::parse);
        let wind = match (station, stamp) {
            (None, _) => Err("the report does not start with a station".to_owned()),
            (_, None) => Err("the report has no time such as 201130Z after its station".to_owned()),
            _ => surface(rest.next(), rest.next()),
        };
        let is_pressure = |group: &&str| {
            group.strip_prefix(['Q', 'A']).and_then(|rest| number(rest, 4..=4)).is_some()
        };
        Self {
            station: station.map(str::to_owned),
            stamp,
            is_correction: groups.iter().take(5).any(|group| is_correction(group)),
            has_pressure: groups.iter().any(is_pressure),
            wind,
        }
    }
}

/// Whether `group` has the form of a location indicator.
pub fn is_station(group: &str) -> bool {
    group.len() == 4
        && group.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && group.bytes().any(|byte| byte.is_ascii_alphabetic())
        && !["META", "SPEC"].iter().any(|cut_short| group.eq_ignore_ascii_case(cut_short))
}

fn number(text: &str, digits: std::ops::RangeInclusive<usize>) -> Option<u32> {
    let plain = digits.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    plain.then(|| text.parse().ok()).flatten()
}

fn bearing(text: &str) -> Option<Angle> {
    number(text, 3..=3).filter(|degrees| *degrees <= 360).map(|degrees| f64::from(degrees) * DEGREE)
}

/// The wind group, and the group after it, which may be a sector.
fn surface(group: Option<&str>, next: Option<&str>) -> Result<Surface, String> {
    let group = group.ok_or("the report ends before its wind")?;
    let shown: String = group.chars().take(24).collect();
    let Some((body, unit)) =
        UNITS.iter().find_map(|(name, unit)| Some((group.strip_suffix(name)?, *unit)))
    else {
        return Err(match group {
            "NIL" => "the report is NIL".to_owned(),
            _ => format!("the report has no wind group: `{shown}` stands in its place"),
        });
    };
    if body.contains("//") {
        return Err(format!("the wind was not measured: `{shown}`"));
    }
    if body.contains('P') {
        return Err(format!("the wind is beyond the instrument's range: `{shown}`"));
    }
    let mut wind =
        wind_group(body, unit).ok_or_else(|| format!("the wind group `{shown}` is garbled"))?;
    if next.is_some_and(resembles_wind) {
        return Err("a second wind group follows the first".to_owned());
    }
    if let Some(next) = next.filter(|next| resembles_sector(next)) {
        let ends =
            next.split_once('V').and_then(|(first, last)| Some([bearing(first)?, bearing(last)?]));
        let ends = ends.ok_or("the sector after the wind group is garbled")?;
        if let Some(mean) = wind.mean.direction.mean {
            // Equal ends can only mean that the vane went all the way round.
            let ends = if ends[0] == ends[1] { [Angle::ZERO, 360.0 * DEGREE] } else { ends };
            wind.mean.direction = Direction::varying(mean, ends);
        }
    }
    Ok(wind)
}

/// `dddff` or `dddffGff`, without its unit.
fn wind_group(body: &str, unit: Speed) -> Option<Surface> {
    let (from, speeds) = body.split_at_checked(3)?;
    // Three digits are for 100 and over, so a doubled digit is not read as a speed.
    let speed = |text: &str| {
        let count =
            number(text, 2..=2).or_else(|| number(text, 3..=3).filter(|count| *count >= 100))?;
        Some(f64::from(count) * unit).filter(|speed| *speed <= FASTEST)
    };
    let (speed, gust) = match speeds.split_once('G') {
        Some((mean, gust)) => (speed(mean)?, Some(speed(gust)?)),
        None => (speed(speeds)?, None),
    };
    // North is 360. With 000 the vane gave no direction.
    let direction = match from {
        "VRB" | "000" => Direction::ANY,
        _ => Direction::steady(bearing(from)?),
    };
    gust.is_none_or(|gust| gust >= speed)
        .then_some(Surface { mean: Breeze { direction, speed }, gust })
}

/// Whether `group` is a wind group, or the end of one.
pub fn resembles_wind(group: &str) -> bool {
    UNITS.iter().any(|(name, _)| group.ends_with(name))
}

/// Whether `group` is a sector or what is left of one. Visibility, which otherwise comes next, has
/// four digits, a unit or a fraction, or is one digit before a fraction.
fn resembles_sector(group: &str) -> bool {
    let digits = group.bytes().filter(u8::is_ascii_digit).count();
    let has_mark =
        group.contains('V') && !["NDV", "OVC", "VV", "R"].iter().any(|other| group.contains(other));
    has_mark && digits >= 2 || (digits == 6 || digits == 3) && digits == group.len()
}
