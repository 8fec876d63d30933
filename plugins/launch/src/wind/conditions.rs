//! What a METAR says beside its wind: the sky and the temperature.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use standoff_core::outcome::ObservedAt;
use standoff_core::units::{FOOT, Length, Temperature};

/// How much of the sky is hidden, and by how low a cloud.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloudCover {
    pub tenths: u8,
    /// The base of the lowest layer that hides over half of the sky.
    pub ceiling: Option<Length>,
}

const CLEAR: CloudCover = CloudCover { tenths: 0, ceiling: None };

/// The weather of one report.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    /// The skies that it may mean; none if it does not say.
    pub covers: Vec<CloudCover>,
    pub temperature: Option<Temperature>,
    /// The moments that it may be of: one in each month, unless its date is known.
    pub times: Vec<Timestamp>,
}

impl Conditions {
    /// From the `groups` of a report that follow its wind and precede any trend or remark.
    pub fn parse(groups: &[&str]) -> Self {
        let temperature = groups.iter().find_map(|group| temperature(group));
        Self { covers: covers(groups), temperature, times: Vec::new() }
    }

    /// The same for a report of the time `at`.
    pub fn at(&self, at: ObservedAt) -> Self {
        let times = match at {
            ObservedAt::Moment(time) => vec![time],
            ObservedAt::DayOfMonth { day, hour, minute } => {
                // The sun is much the same in every year, and this one has a 29 February.
                let in_month = |month: i8| {
                    TimeZone::UTC
                        .to_timestamp(DateTime::new(2028, month, day, hour, minute, 0, 0).ok()?)
                        .ok()
                };
                (1..=12).filter_map(in_month).collect()
            }
            _ => Vec::new(),
        };
        Self { times, ..self.clone() }
    }
}

fn covers(groups: &[&str]) -> Vec<CloudCover> {
    let layers: Vec<(u8, &str)> = groups.iter().filter_map(|group| layer(group)).collect();
    if let Some(tenths) = layers.iter().map(|(tenths, _)| *tenths).max() {
        let with_ceiling = |ceiling| CloudCover { tenths, ceiling };
        let Some((_, lowest)) = layers.iter().find(|(tenths, _)| *tenths > 5) else {
            return vec![with_ceiling(None)];
        };
        return match lowest.get(..3).and_then(|digits| digits.parse::<u16>().ok()) {
            Some(hundreds) => vec![with_ceiling(Some(f64::from(hundreds) * 100.0 * FOOT))],
            // A ceiling whose height was not measured may be low or high.
            None => vec![with_ceiling(Some(Length::ZERO)), with_ceiling(None)],
        };
    }
    // Most ways of saying that there is no cloud hold only up to some height.
    let clear_below =
        |feet: f64| vec![CLEAR, CloudCover { tenths: 10, ceiling: Some(feet * FOOT) }];
    let of_group = |group: &&str| match *group {
        "SKC" => Some(vec![CLEAR]),
        "CLR" => Some(clear_below(12_000.0)),
        "CAVOK" | "NSC" | "NCD" => Some(clear_below(5000.0)),
        _ => None,
    };
    groups.iter().find_map(of_group).unwrap_or_default()
}

/// The tenths of the sky that a group such as `BKN025` hides, and the rest of the group. The tenths
/// are our reading of its eighths.
fn layer(group: &str) -> Option<(u8, &str)> {
    let amounts = [("FEW", 2), ("SCT", 4), ("BKN", 7), ("OVC", 10), ("VV", 10)];
    amounts.into_iter().find_map(|(name, tenths)| Some((tenths, group.strip_prefix(name)?)))
}

/// The first figure of a group such as `25/18` or `M05/M10`.
fn temperature(group: &str) -> Option<Temperature> {
    let degrees = |text: &str| {
        let (sign, digits) = text.strip_prefix('M').map_or((1.0, text), |digits| (-1.0, digits));
        let degrees =
            digits.parse::<u8>().ok().filter(|degrees| digits.len() == 2 && *degrees <= 60)?;
        Some(sign * f64::from(degrees))
    };
    let (air, dew_point) = group.split_once('/')?;
    let is_whole = degrees(dew_point).is_some() || dew_point.chars().all(|mark| mark == '/');
    degrees(air).filter(|_| is_whole).map(|celsius| Temperature::from_si(celsius + 273.15))
}
