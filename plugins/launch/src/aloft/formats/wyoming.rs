//! The University of Wyoming's list, as its web page or as text: columns of seven characters.

use jiff::Timestamp;
use standoff_core::Problem;
use standoff_core::units::{DEGREE, HPA, KNOT, METRE, METRE_PER_SECOND};

use super::{Line, month, utc};
use crate::aloft::sounding::{Ascent, SoundingRow, celsius};
use crate::site::position;

const WIDTH: usize = 7;

pub fn is_headings(line: &str) -> bool {
    let has = |name: &str| line.split_whitespace().any(|word| word == name);
    ["PRES", "HGHT", "TEMP", "DRCT"].into_iter().all(has) && (has("SKNT") || has("SPED"))
}

pub fn read<'a>(lines: &mut dyn Iterator<Item = Line<'a>>) -> Result<Vec<Ascent>, Problem> {
    let mut ascents: Vec<Ascent> = Vec::new();
    let mut headings: Option<&str> = None;
    let mut is_page = false;
    let mut latitude = None;
    for line in lines {
        let lower = line.text.to_lowercase();
        let is_title = lower.contains("observations") && time(line.text).is_some();
        let is_untitled = || ascents.last().is_none_or(|last| !last.levels.is_empty());
        if is_title || is_headings(line.text) && is_untitled() {
            let station = station(line.text).filter(|_| is_title);
            ascents.push(Ascent {
                line: line.number,
                time: time(line.text),
                station,
                ..Ascent::default()
            });
            headings = None;
        }
        is_page |= lower.contains("<pre");
        let Some(ascent) = ascents.last_mut() else { continue };
        let starts_with_number = line.text.trim_start().starts_with(|c: char| c.is_ascii_digit());
        if is_headings(line.text) {
            headings = Some(line.text);
            ascent.is_cut_short = is_page;
        } else if let Some(headings) = headings.filter(|_| starts_with_number) {
            ascent.levels.push(level(line, headings)?);
        } else if lower.contains("</pre") || lower.contains("station information") {
            headings = None;
            ascent.is_cut_short = false;
        }
        latitude = number_after("latitude:", &lower).or(latitude);
        if let Some(east) = number_after("longitude:", &lower) {
            ascent.position = latitude.take().map(|north| position(north, east));
        }
    }
    Ok(ascents)
}

/// The words of a line, with its tags taken as spaces.
fn words(line: &str) -> Vec<&str> {
    let outside_tags =
        line.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text));
    outside_tags.flat_map(str::split_whitespace).collect()
}

/// The station's number, which both forms of the title give first.
fn station(title: &str) -> Option<String> {
    words(title)
        .into_iter()
        .find(|word| word.len() == 5 && word.parse::<u32>().is_ok())
        .map(str::to_owned)
}

/// The time of a title that ends `at 00Z 04 May 1999` or `at 00 UTC 04 May 1999`.
fn time(title: &str) -> Option<Timestamp> {
    let mut words = words(title);
    words.retain(|word| *word != "UTC");
    let [.., hour, day, name, year] = words[..] else { return None };
    utc(
        year.parse().ok()?,
        month(name)?,
        day.parse().ok()?,
        hour.trim_end_matches('Z').parse().ok()?,
        0,
    )
}

fn number_after(label: &str, line: &str) -> Option<f64> {
    words(line.split_once(label)?.1).first()?.parse().ok()
}

fn level(line: Line, headings: &str) -> Result<SoundingRow, Problem> {
    // A figure ends in the column in which its heading does.
    let under = |name: &str| {
        let Some(end) = headings.find(name).map(|start| start + name.len()) else {
            return Ok(None);
        };
        let field = line.columns(end.saturating_sub(WIDTH)..end);
        let is_aligned = field.trim().is_empty() || line.text.len() >= end && !field.ends_with(' ');
        if !is_aligned {
            return Err(line.problem(format!("the figure under {name} is out of its column")));
        }
        line.number(field, &[-9999.0])
    };
    let in_knots = under("SKNT")?.map(|knots| knots * KNOT);
    Ok(SoundingRow {
        line: line.number,
        pressure: under("PRES")?.map(|hectopascals| hectopascals * HPA),
        height: under("HGHT")?.map(|metres| metres * METRE),
        temperature: under("TEMP")?.map(celsius),
        from: under("DRCT")?.map(|degrees| degrees * DEGREE),
        speed: in_knots.or(under("SPED")?.map(|speed| speed * METRE_PER_SECOND)),
    })
}
