//! The stability class from a weather report: Turner 1964, "A diffusion model for an urban area".

use std::f64::consts::TAU;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use standoff_core::geo::Position;
use standoff_core::units::{Angle, DEGREE, FOOT, KNOT, Length, Speed};

use super::Stability;
use crate::wind::CloudCover;

const LOW_CEILING: Length = FOOT.times(7000.0);
const MIDDLE_CEILING: Length = FOOT.times(16_000.0);

/// The class at `site` and `time`, under `cover` and in a wind of `speed`.
pub fn class(cover: CloudCover, speed: Speed, site: Position, time: Timestamp) -> Stability {
    use Stability::{A, B, C, D, E, F};
    // By the radiation index, from 4 down to -2.
    let classes = match speed.to(KNOT).round() as u32 {
        0..=1 => [A, A, B, C, D, F, F],
        2..=3 => [A, B, B, C, D, F, F],
        4..=5 => [A, B, C, D, D, E, F],
        6 => [B, B, C, D, D, E, F],
        7 => [B, B, C, D, D, D, E],
        8..=9 => [B, C, C, D, D, D, E],
        10 => [C, C, D, D, D, D, E],
        11 => [C, C, D, D, D, D, D],
        _ => [C, D, D, D, D, D, D],
    };
    classes[(4 - radiation_index(cover, site, time)) as usize]
}

/// From 4, for a high sun in a clear sky, to -2 for a clear night.
fn radiation_index(cover: CloudCover, site: Position, time: Timestamp) -> i32 {
    let is_below = |height: Length| cover.ceiling.is_some_and(|ceiling| ceiling < height);
    let is_overcast = cover.tenths == 10;
    if is_overcast && is_below(LOW_CEILING) {
        return 0;
    }
    // Night runs from an hour before sunset to an hour after sunrise.
    let is_down = |hours: i64| {
        let then = time.checked_add(SignedDuration::from_hours(hours)).unwrap_or(time);
        sun_elevation(site, then) < Angle::ZERO
    };
    if [-1, 0, 1].into_iter().any(is_down) {
        return if cover.tenths <= 4 { -2 } else { -1 };
    }
    let elevation = sun_elevation(site, time).to(DEGREE);
    let sunlight = 1 + [15.0, 35.0, 60.0].iter().filter(|step| elevation > **step).count() as i32;
    if cover.tenths <= 5 {
        return sunlight;
    }
    let shade = if is_below(LOW_CEILING) { 2 } else { i32::from(is_below(MIDDLE_CEILING)) };
    (sunlight - shade - i32::from(is_overcast)).max(1)
}

/// The sun's angle above the horizon, to about half a degree: Spencer 1971, "Fourier series
/// representation of the position of the sun", to its second harmonics.
pub fn sun_elevation(site: Position, time: Timestamp) -> Angle {
    let civil = TimeZone::UTC.to_datetime(time);
    let of_day = (f64::from(civil.hour()) + f64::from(civil.minute()) / 60.0) / 24.0;
    let of_year = TAU * (f64::from(civil.day_of_year()) - 1.5 + of_day) / 365.0;
    let series = |[mean, a, b, c, d]: [f64; 5]| {
        let (sin, cos) = of_year.sin_cos();
        let (twice_sin, twice_cos) = (2.0 * of_year).sin_cos();
        mean + a * cos + b * sin + c * twice_cos + d * twice_sin
    };
    let declination = series([0.006_918, -0.399_912, 0.070_257, -0.006_758, 0.000_907]);
    let equation_of_time = series([0.000_075, 0.001_868, -0.032_077, -0.014_615, -0.040_849]);
    let hour_angle = TAU * (of_day - 0.5) + site.longitude().si() + equation_of_time;
    let sine = site.latitude().sin() * declination.sin()
        + site.latitude().cos() * declination.cos() * hour_angle.cos();
    Angle::from_si(sine.clamp(-1.0, 1.0).asin())
}
