//! One METAR or SPECI report (WMO FM 15 and FM 16): station, time, wind and sky.
//!
//! The observed wind is the group in the place that the code gives it, straight after the time, or
//! else the only one before the pressure. A trend or a remark has groups of the same form, which are
//! kept apart as other winds.

use standoff_core::outcome::ObservedAt;
use standoff_core::units::{Angle, DEGREE, KM_PER_HOUR, KNOT, METRE_PER_SECOND, Speed};

use super::{Conditions, Direction, FASTEST, SteadyWind, SurfaceWind};

const UNITS: [(&str, Speed); 3] = [("KT", KNOT), ("MPS", METRE_PER_SECOND), ("KMH", KM_PER_HOUR)];

/// A report gives a direction to the nearest ten degrees.
const RESOLUTION: Angle = DEGREE.times(10.0);

/// The groups that end what was observed, and start a trend or the remarks.
const END_OF_OBSERVATION: [&str; 6] = ["RMK", "TEMPO", "BECMG", "NOSIG", "INTER", "TREND"];

/// The time of a report: a day of some month, and a minute of that day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub day: i32,
    pub minute: i32,
}

impl Stamp {
    pub fn parse(group: &str) -> Option<Self> {
        let digits = number(group.strip_suffix('Z').unwrap_or(group), 6..=6)? as i32;
        let day = digits / 10_000;
        let hour = digits / 100 % 100;
        let minute = digits % 100;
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
    /// 0 for a first issue; 1 for `COR` or `CCA`, 2 for `CCB`, and so on.
    pub correction: u8,
    /// Whether it runs as far as the pressure, which follows every group that matters here.
    pub has_pressure: bool,
    /// The wind, or why there is none.
    pub wind: Result<SurfaceWind, String>,
    /// Whether the observer judged the wind, with no instrument.
    pub is_estimated: bool,
    /// The unit of its speeds, which are whole numbers of it.
    pub speed_step: Speed,
    /// Every later group that gives a wind, with that wind if it can be read.
    pub other_winds: Vec<(String, Option<SurfaceWind>)>,
    pub conditions: Conditions,
}

impl Report {
    pub fn parse(text: &str) -> Self {
        let text = text.to_uppercase().replace('=', " ");
        let groups: Vec<&str> = text.split_whitespace().collect();
        let mut rest =
            groups.iter().copied().skip_while(|group| ["METAR", "SPECI", "COR"].contains(group));
        let station = rest.next().filter(|group| is_station(group));
        let mut rest = rest.filter(|group| !is_mark(group));
        let stamp = rest.next().and_then(Stamp::parse);
        let mut later: Vec<&str> = rest.collect();
        let wind_group =
            (!later.is_empty()).then(|| later.remove(misplaced_wind(&later).unwrap_or(0)));
        let observed = later.iter().take_while(|group| !starts_trend(group)).count();
        let wind = match (station, stamp) {
            (None, _) => Err("the report does not start with a station".to_owned()),
            (_, None) => Err("the report has no time such as 201130Z after its station".to_owned()),
            _ => surface(wind_group, &later[..observed]),
        };
        let speed_step = wind_group.and_then(split_unit).map_or(KNOT, |(_, unit)| unit);
        let other_winds =
            wind.as_ref().map(|wind| other_winds(*wind, speed_step, &later, observed));
        Self {
            station: station.map(str::to_owned),
            stamp,
            correction: groups.iter().take(6).map(|group| correction(group)).max().unwrap_or(0),
            has_pressure: groups.iter().any(|group| is_pressure(group)),
            is_estimated: wind_group.is_some_and(|group| group.starts_with('E'))
                || says_estimated(&later),
            speed_step,
            other_winds: other_winds.unwrap_or_default(),
            conditions: Conditions::parse(&later[..observed]),
            wind,
        }
    }
}

fn is_pressure(group: &str) -> bool {
    group.strip_prefix(['Q', 'A']).and_then(|rest| number(rest, 4..=4)).is_some()
}

/// Whether the `remarks` have words for a wind and an estimate close together, as in `WND DATA ESTMD`.
fn says_estimated(remarks: &[&str]) -> bool {
    let is_wind = |group: &str| {
        group.split('/').any(|word| ["WND", "WIND", "WNDS", "WINDS", "DATA"].contains(&word))
    };
    let is_estimate = |group: &str| group.starts_with("EST");
    remarks.windows(3.min(remarks.len()).max(1)).any(|near| {
        near.iter().any(|group| is_wind(group)) && near.iter().any(|group| is_estimate(group))
    })
}

/// The place of the only wind among the `groups` that follow the time and precede the pressure. With
/// no pressure, or after what may be the remains of a wind, it could be that of a trend.
fn misplaced_wind(groups: &[&str]) -> Option<usize> {
    let observed = &groups[..groups.iter().position(|group| is_pressure(group))?];
    let at = observed.iter().position(|group| resembles_wind(group))?;
    let may_be_wind = |group: &&str| {
        group.starts_with("///")
            || group.starts_with("VRB")
            || group.get(..5).is_some_and(|start| number(start, 5..=5).is_some())
    };
    let is_only = !observed[at + 1..].iter().any(|group| resembles_wind(group));
    (is_only && !observed[..at].iter().any(|group| may_be_wind(group) || starts_trend(group)))
        .then_some(at)
}

fn correction(group: &str) -> u8 {
    match group.as_bytes() {
        b"COR" => 1,
        [b'C', b'C', letter @ b'A'..=b'Z'] => letter - b'A' + 1,
        _ => 0,
    }
}

/// Whether `group` only says what kind of report it is in.
pub fn is_mark(group: &str) -> bool {
    correction(group) > 0 || ["AUTO", "RTD", "RRA", "RRB", "AMD"].contains(&group)
}

fn starts_trend(group: &str) -> bool {
    let is_timed = group.strip_prefix("FM").is_some_and(|time| number(time, 4..=6).is_some());
    is_timed || END_OF_OBSERVATION.contains(&group)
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

/// A wind group without its unit, and that unit.
fn split_unit(group: &str) -> Option<(&str, Speed)> {
    UNITS.iter().find_map(|(name, unit)| Some((group.strip_suffix(name)?, *unit)))
}

/// The wind that `group` gives, with any sector among the observed groups that follow it.
fn surface(group: Option<&str>, observed: &[&str]) -> Result<SurfaceWind, String> {
    let group = group.ok_or("the report ends before its wind")?;
    let shown: String = group.chars().take(24).collect();
    let Some((body, unit)) = split_unit(group) else {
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
    let wind = wind_group(body.strip_prefix('E').unwrap_or(body), unit)
        .ok_or_else(|| format!("the wind group `{shown}` is garbled"))?;
    let next = observed.first().copied();
    if next.is_some_and(resembles_wind) {
        return Err("a second wind group follows the first".to_owned());
    }
    if next.is_some_and(|next| resembles_sector(next) && sector(next).is_none()) {
        return Err("the sector after the wind group is garbled".to_owned());
    }
    // Its place is straight after the wind, but some stations put it later.
    Ok(observed.iter().find_map(|group| sector(group)).map_or(wind, |ends| varying(wind, ends)))
}

/// The ends of `dddVddd`.
pub fn sector(group: &str) -> Option<[Angle; 2]> {
    let (first, last) = group.split_once('V')?;
    let ends = [bearing(first)?, bearing(last)?];
    // Equal ends can only mean that the vane went all the way round.
    Some(if ends[0] == ends[1] { [Angle::ZERO, 360.0 * DEGREE] } else { ends })
}

fn varying(wind: SurfaceWind, ends: [Angle; 2]) -> SurfaceWind {
    let direction = |mean| Direction::varying(mean, ends).measured_to(RESOLUTION);
    wind.mean.direction.mean.map_or(wind, |mean| wind.turned(direction(mean)))
}

/// The winds among the `later` groups of a report, of which the first `observed` precede any trend
/// or remark: `TEMPO 36020G30KT`, `PK WND 36047/1150`, `WND 250V020`, `RWY24/36020KT`.
fn other_winds(
    own: SurfaceWind,
    own_unit: Speed,
    later: &[&str],
    observed: usize,
) -> Vec<(String, Option<SurfaceWind>)> {
    let mut found: Vec<(String, Option<SurfaceWind>)> = Vec::new();
    let own_sector = later[..observed].iter().position(|group| sector(group).is_some());
    for (at, group) in later.iter().enumerate().filter(|(at, _)| Some(*at) != own_sector) {
        let before = at.checked_sub(1).map_or("", |before| later[before]);
        let names_wind = before.ends_with("WND") || before.ends_with("WIND");
        let has_digits = group.bytes().any(|byte| byte.is_ascii_digit());
        let gust = group.strip_prefix('G').or(group.strip_prefix("MAX"));
        let gust = gust.and_then(|speed| number(speed, 2..=3));
        let with_unit = split_unit(group.trim_end_matches(['S', '.', ','])).or(split_unit(group));
        let wind = if let Some((body, unit)) = with_unit.filter(|_| has_digits) {
            wind_group(body.rsplit('/').next().unwrap_or(body), unit)
        } else if let Some(ends) = sector(group).filter(|_| before != "CIG") {
            Some(varying(found.last().and_then(|(_, wind)| *wind).unwrap_or(own), ends))
        } else if let Some(count) = gust {
            Some(own.gusting(f64::from(count) * own_unit))
        } else if names_wind && group.starts_with("VRB") {
            Some(own.turned(Direction::ANY))
        } else if has_digits && (names_wind || before == "PK") && !names_gauge(group) {
            // A peak wind is in knots, with its time after the stroke.
            wind_group(group.split('/').next().unwrap_or(group), KNOT)
        } else {
            continue;
        };
        found.push((group.chars().take(24).collect(), wind));
    }
    found
}

/// Whether `group` says where the next wind was measured: at a height, a threshold or a runway.
fn names_gauge(group: &str) -> bool {
    group.ends_with("FT") || group.starts_with("THR") || group.starts_with("RWY")
}

/// `dddff` or `dddffGff`, without its unit.
fn wind_group(body: &str, unit: Speed) -> Option<SurfaceWind> {
    let (from, speeds) = body.split_at_checked(3)?;
    // Three digits are for 100 and over, so a doubled digit is not read as a speed.
    let speed = |text: &str| {
        let count =
            number(text, 2..=2).or_else(|| number(text, 3..=3).filter(|count| *count >= 100))?;
        Some(f64::from(count) * unit).filter(|speed| *speed <= FASTEST)
    };
    let (speed, gust) = match speeds.split_once('G') {
        // Some stations pad a gust to three digits. It must still be above the mean.
        Some((mean, gust)) => {
            (speed(mean)?, Some(speed(gust).or_else(|| speed(gust.strip_prefix('0')?))?))
        }
        None => (speed(speeds)?, None),
    };
    // North is 360. With 000 the vane gave no direction.
    let direction = match from {
        "VRB" | "000" => Direction::ANY,
        _ => Direction::steady(bearing(from)?).measured_to(RESOLUTION),
    };
    gust.is_none_or(|gust| gust >= speed)
        .then_some(SurfaceWind { mean: SteadyWind { direction, speed }, gust })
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
