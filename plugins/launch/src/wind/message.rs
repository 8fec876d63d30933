//! Splits a file of weather reports into their texts.
//!
//! Whatever is neither a report nor a known part of a bulletin is kept as a message of its own,
//! since it may be all that is left of the latest report.

use super::metar::{Report, Stamp, is_mark, is_station, resembles_wind};

/// The text of one report, which may be wrapped over several lines.
pub struct Message {
    /// The line that it starts on, from 1.
    pub line: usize,
    pub text: String,
    /// The line such as `2027/03/20 12:00` that stands above it. These sort as their times do.
    pub date: Option<String>,
    indent: usize,
    /// The line of its last wrapped part, and that part.
    wrapped: Option<(usize, String)>,
}

impl Message {
    fn new(line: usize, indent: usize, text: &str) -> Self {
        Self { line, text: text.to_owned(), date: None, indent, wrapped: None }
    }

    /// Whether an `=` ends it.
    pub fn is_closed(&self) -> bool {
        self.text.ends_with('=')
    }

    fn is_forecast(&self) -> bool {
        self.text.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("TAF"))
    }
}

/// Whether a line is part of what is sent ahead of reports: a heading, a number or a date.
fn is_envelope(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    let all = |word: &str, is: fn(&u8) -> bool| word.bytes().all(|byte| is(&byte));
    match words[..] {
        [heading, centre, time, ..]
            if heading.len() == 6 && is_station(centre) && time.len() == 6 =>
        {
            all(time, u8::is_ascii_digit) && words.len() <= 4
        }
        _ if line.starts_with("ZCZC") => true,
        // The product identifier of the United States' bulletins.
        [only] if only.len() == 6 && only.starts_with("MTR") => true,
        [only] if is_type(only) => true,
        _ => line.bytes().all(|byte| byte.is_ascii_digit() || b"/:- ".contains(&byte)),
    }
}

/// Whether an envelope `line` has the form `2027/03/20 12:00`.
fn is_date_line(line: &str) -> bool {
    line.len() == 16 && line.as_bytes()[4] == b'/' && line.as_bytes()[13] == b':'
}

fn is_type(word: &str) -> bool {
    ["METAR", "SPECI"].iter().any(|kind| word.eq_ignore_ascii_case(kind))
}

/// Whether `text` has any of the marks of a report's start.
fn resembles_report(text: &str) -> bool {
    let text = text.to_uppercase();
    let words: Vec<&str> =
        text.split([' ', '\t', '=']).filter(|word| !word.is_empty()).take(3).collect();
    let is_time = |word: &&str| word.len() == 7 && word.ends_with('Z');
    let is_trend =
        words.iter().any(|word| ["TEMPO", "BECMG", "RMK"].contains(word) || word.starts_with("FM"));
    words.first().is_some_and(|word| is_type(word))
        || words.iter().take(2).any(is_time)
        || !is_trend && words.iter().skip(1).any(|word| resembles_wind(word))
}

/// Cuts `text` where a second report starts in it, as when a line end is lost between two. That is
/// at the four characters of a station, before a time and a wind.
pub fn reports_in(text: &str) -> Vec<&str> {
    let upper = text.to_ascii_uppercase();
    let words: Vec<&str> = upper.split_whitespace().filter(|word| !is_mark(word)).collect();
    let end_of = |word: &str| word.as_ptr() as usize - upper.as_ptr() as usize + word.len();
    let is_time = |word: &str| word.ends_with('Z') && Stamp::parse(word).is_some();
    let starts = words.windows(3).enumerate().filter_map(|(at, three)| {
        let is_first =
            words[..at].iter().all(|word| is_type(word) || *word == "TAF") && three[0].len() == 4;
        let station = three[0].get(three[0].len().checked_sub(4)?..)?;
        let starts_report = is_station(station) && is_time(three[1]) && resembles_wind(three[2]);
        (starts_report && !is_first).then(|| end_of(three[0]) - 4)
    });
    let cuts: Vec<usize> = [0].into_iter().chain(starts).chain([text.len()]).collect();
    cuts.windows(2).map(|cut| &text[cut[0]..cut[1]]).collect()
}

/// The messages of `text`, less any forecasts.
pub fn split(text: &str) -> Vec<Message> {
    // The marks that start, divide and end a transmission.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\x01'..='\x04' | '\x1e');
    let mut messages = Vec::<Message>::new();
    let mut heading = None;
    for (raw, line) in text.lines().zip(1..).filter(|(raw, _)| !raw.trim_start().starts_with('#')) {
        let indent = raw.len() - raw.trim_start().len();
        let parts =
            raw.split_inclusive('=').flat_map(reports_in).map(|part| part.trim_matches(is_padding));
        for part in parts.filter(|part| !part.is_empty() && *part != "NNNN") {
            let continues = |last: &&mut Message| {
                !last.is_closed()
                    && heading.is_none()
                    && (indent > last.indent || part.ends_with('='))
                    && !resembles_report(part)
            };
            if let Some(last) = messages.last_mut().filter(continues) {
                last.text.extend([" ", part]);
                last.wrapped = Some((line, part.to_owned()));
            } else if is_envelope(part) {
                heading = Some(Message::new(line, indent, part));
            } else if part != "=" {
                let above = heading.take().map(|heading: Message| heading.text);
                let date = above.filter(|text| is_date_line(text));
                messages.push(Message { date, ..Message::new(line, indent, part) });
            }
        }
    }
    // Only its `=` tells the last line of a wrapped report from the stump of a new one.
    let stump =
        messages.last().filter(|last| !last.is_closed() && !last.is_forecast()).and_then(|last| {
            let (line, part) = last.wrapped.as_ref()?;
            Some(Message::new(*line, 0, part))
                .filter(|_| Report::parse(part).station.is_some() || part.len() < 5)
        });
    messages.retain(|message| !message.is_forecast());
    // A heading with nothing after it is the start of a report that never came.
    messages.extend(stump.into_iter().chain(heading));
    messages
}
