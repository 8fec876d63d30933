//! The time of day, and the count to launch.

use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp, ToSpan};
use serde::{Deserialize, Serialize};
use standoff_core::Problem;
use standoff_core::dates::parse_date;
use standoff_core::units::{Quantity, Time};

/// UTC; or for a rehearsal, a clock that runs on from another time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    offset: Option<SignedDuration>,
}

impl Clock {
    pub fn rehearsing_from(start: Timestamp) -> Self {
        Self { offset: Some(start.duration_since(Timestamp::now())) }
    }

    pub fn is_rehearsal(self) -> bool {
        self.offset.is_some()
    }

    pub fn now(self) -> Timestamp {
        let now = Timestamp::now();
        now.checked_add(self.offset.unwrap_or_default()).unwrap_or(now)
    }

    /// Reads a date and time; a time of day, meaning the nearest such; or a time from now.
    pub fn parse(self, text: &str) -> Result<Timestamp, Problem> {
        let now = self.now();
        let from_now = text.parse::<Quantity>().and_then(Quantity::typed::<Time>).ok();
        let from_now = from_now.and_then(|time| {
            now.checked_add(SignedDuration::try_from_secs_f64(time.si()).ok()?).ok()
        });
        let on = |days: i32| {
            parse_date(
                &format!(
                    "{} {text}",
                    Offset::UTC.to_datetime(now).date().checked_add(days.days()).ok()?
                ),
                None,
            )
            .ok()
        };
        let nearest =
            || (-1..=1).filter_map(on).min_by_key(|moment| moment.duration_since(now).abs());
        let help = "write 2027-04-03T14:30Z, 14:30 in UTC, or \"45 min\" from now";
        from_now
            .or_else(nearest)
            .map_or_else(|| parse_date(text, None).map_err(|problem| problem.help(help)), Ok)
    }
}

/// The count to launch. Holding it stops the count, and has nothing to do with a HOLD verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Count {
    pub t0: Option<Timestamp>,
    pub held_since: Option<Timestamp>,
}

impl Count {
    /// Holds a running count, or resumes a held one with T-0 moved by the length of the hold.
    pub fn toggled(self, now: Timestamp) -> Self {
        match self.held_since {
            None => Self { held_since: Some(now), ..self },
            Some(since) => Self {
                t0: self.t0.and_then(|t0| t0.checked_add(now.duration_since(since)).ok()),
                held_since: None,
            },
        }
    }

    /// `T-00:12:40`.
    pub fn text(self, now: Timestamp) -> Option<String> {
        let left =
            self.t0?.duration_since(self.held_since.unwrap_or(now)).as_secs_f64().ceil() as i64;
        let sign = if left >= 0 { '-' } else { '+' };
        let seconds = left.abs();
        let held = if self.held_since.is_some() { " holding" } else { "" };
        Some(format!(
            "T{sign}{:02}:{:02}:{:02}{held}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        ))
    }
}

/// A length of time to read at a glance: `40 s`, `12 min`, `3 h 5 min`.
pub fn span_text(span: SignedDuration) -> String {
    match span.as_secs().abs() {
        seconds @ ..120 => format!("{seconds} s"),
        seconds @ ..7200 => format!("{} min", seconds / 60),
        seconds @ ..172_800 => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
        seconds => format!("{} days", seconds / 86_400),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str) -> Timestamp {
        text.parse().unwrap()
    }

    #[test]
    fn a_hold_freezes_the_count_and_moves_t0_by_its_length() {
        let count = Count { t0: Some(at("2027-01-01T12:10:00Z")), held_since: None };
        let held = count.toggled(at("2027-01-01T12:00:00Z"));
        assert_eq!(held.text(at("2027-01-01T12:07:00Z")).unwrap(), "T-00:10:00 holding");
        let resumed = held.toggled(at("2027-01-01T12:07:00Z"));
        assert_eq!(resumed.t0, Some(at("2027-01-01T12:17:00Z")));
        assert_eq!(resumed.text(at("2027-01-01T12:17:05Z")).unwrap(), "T+00:00:05");
    }

    #[test]
    fn a_time_of_day_is_the_nearest_one_even_across_midnight() {
        let clock = Clock::rehearsing_from(at("2026-12-31T23:50:00Z"));
        assert_eq!(clock.parse("00:20").unwrap(), at("2027-01-01T00:20:00Z"));
        assert_eq!(clock.parse("2027-02-03T04:05Z").unwrap(), at("2027-02-03T04:05:00Z"));
        assert_eq!(
            clock.parse("30 min").unwrap().duration_since(at("2026-12-31T23:50:00Z")).as_mins(),
            30
        );
        assert!(clock.parse("soon").is_err());
    }
}
