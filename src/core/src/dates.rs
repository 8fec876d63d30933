//! Dates and times as people spell them. A time with no zone is UTC.

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use crate::Problem;

crate::choice! {
    /// Which comes first in a date such as `03/04/2027`.
    pub enum DateOrder {
        /// 03/04/2027 is the third of April.
        DayFirst = "day-first",
        /// 03/04/2027 is the fourth of March.
        MonthFirst = "month-first",
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Reads a date with or without a time. Without `order`, one that reads two ways is an error.
pub fn parse_date(text: &str, order: Option<DateOrder>) -> Result<Timestamp, Problem> {
    parse_date_in(text, order, Offset::UTC)
}

/// The same, where a time with no offset of its own is in `zone`.
pub(crate) fn parse_date_in(
    text: &str,
    order: Option<DateOrder>,
    zone: Offset,
) -> Result<Timestamp, Problem> {
    let unreadable = || {
        Problem::new(format!("cannot read `{text}` as a date"))
            .help("write it as 2027-04-03, or 2027-04-03 14:30 in UTC")
    };
    match (read(text, DateOrder::DayFirst, zone), read(text, DateOrder::MonthFirst, zone), order) {
        (date, _, Some(DateOrder::DayFirst)) | (_, date, Some(DateOrder::MonthFirst)) => {
            date.ok_or_else(unreadable)
        }
        (Some(one), Some(other), None) if one != other => {
            Err(Problem::new(format!("`{text}` is ambiguous: the day or the month may come first"))
                .help("write dates as 2027-04-03"))
        }
        (one, other, None) => one.or(other).ok_or_else(unreadable),
    }
}

/// The order that `text` must be in, if it reads only one way.
pub(crate) fn implied_order(text: &str) -> Option<DateOrder> {
    match (
        read(text, DateOrder::DayFirst, Offset::UTC),
        read(text, DateOrder::MonthFirst, Offset::UTC),
    ) {
        (Some(_), None) => Some(DateOrder::DayFirst),
        (None, Some(_)) => Some(DateOrder::MonthFirst),
        _ => None,
    }
}

fn read(text: &str, order: DateOrder, zone: Offset) -> Option<Timestamp> {
    let text = text.trim();
    if let Ok(moment) = text.parse::<Timestamp>() {
        return Some(moment);
    }
    let text = text.to_lowercase();
    // The time starts at the digits before the first colon.
    let clock =
        text.find(':').map(|colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()));
    let (date, time) = text.split_at(clock.map_or(text.len(), str::len));
    let date = match date.strip_suffix('t') {
        Some(date) if date.ends_with(|c: char| c.is_ascii_digit()) => date,
        _ => date,
    };
    let (time, offset) = if time.is_empty() { (Time::midnight(), None) } else { read_time(time)? };
    offset.unwrap_or(zone).to_timestamp(read_date(date, order)?.to_datetime(time)).ok()
}

fn read_date(text: &str, order: DateOrder) -> Option<Date> {
    let begins = |names: &[&str], word: &str| {
        names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
    };
    let mut month = None;
    let mut numbers = Vec::new();
    for word in text.split([' ', '-', '/', '.', ',', '\u{a0}']).filter(|word| !word.is_empty()) {
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end));
        let digits = digits.unwrap_or(word);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            numbers.push(digits);
        } else if let (Some(found), None) = (begins(&MONTHS, word), &month) {
            month = Some((found + 1).to_string());
        } else if begins(&WEEKDAYS, word).is_none() && word != "at" {
            return None;
        }
    }
    let (year, month, day) = match (month.as_deref(), &numbers[..]) {
        (None, [all]) if all.len() == 8 => (&all[..4], &all[4..6], &all[6..]),
        (Some(month), [year, day]) if year.len() == 4 => (*year, month, *day),
        (Some(month), [day, year]) => (*year, month, *day),
        (None, [year, month, day]) if year.len() == 4 => (*year, *month, *day),
        // Nobody who writes the month first separates it with dots.
        (None, [day, month, year]) if order == DateOrder::DayFirst || text.contains('.') => {
            (*year, *month, *day)
        }
        (None, [month, day, year]) => (*year, *month, *day),
        _ => return None,
    };
    // Two-digit years turn at 1969, as in POSIX.
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, short) => short + if short < 69 { 2000 } else { 1900 },
        (4, year) => year,
        _ => return None,
    };
    Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
}

fn read_time(text: &str) -> Option<(Time, Option<Offset>)> {
    let end =
        text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len());
    let mut fields = text[..end].split(':');
    let hour: i8 = fields.next()?.parse().ok()?;
    let minute: i8 = fields.next()?.parse().ok()?;
    let second: f64 = fields.next().map_or(Some(0.0), |second| second.parse().ok())?;
    let rest = text[end..].replace('.', "");
    let rest = rest.trim();
    let (hour, zone) = match (rest.strip_prefix("am"), rest.strip_prefix("pm")) {
        (None, None) => (hour, rest),
        _ if !(1..=12).contains(&hour) => return None,
        (Some(zone), _) => (hour % 12, zone),
        (_, Some(zone)) => (hour % 12 + 12, zone),
    };
    let time = Time::new(hour, minute, second as i8, (second.fract() * 1e9) as i32).ok()?;
    let offset = if zone.trim().is_empty() { None } else { Some(read_offset(zone.trim())?) };
    Some((time, offset)).filter(|_| fields.next().is_none())
}

/// Reads `utc`, `z`, `utc+1` or `-05:00`, in lower case.
pub(crate) fn read_offset(text: &str) -> Option<Offset> {
    let text = ["utc", "gmt", "z"].iter().find_map(|zone| text.strip_prefix(zone)).unwrap_or(text);
    let (sign, digits) = match text.split_at_checked(1) {
        _ if text.is_empty() => return Some(Offset::UTC),
        Some(("+", digits)) => (1, digits.replace(':', "")),
        Some(("-", digits)) => (-1, digits.replace(':', "")),
        _ => return None,
    };
    let number = i32::from(digits.parse::<u16>().ok()?);
    let minutes = if digits.len() <= 2 { number * 60 } else { number / 100 * 60 + number % 100 };
    Offset::from_seconds(sign * minutes * 60).ok()
}
