//! The Storm Prediction Center's text, as SHARPpy reads it: six figures a line between two marks.

use jiff::Timestamp;
use standoff_core::Problem;
use standoff_core::units::{DEGREE, HPA, KNOT, METRE};

use super::{Line, utc};
use crate::aloft::sounding::{Ascent, SoundingRow, celsius};
use crate::site::position;

const MISSING: [f64; 2] = [-9999.0, -999.0];

pub fn is_mark(line: &str) -> bool {
    matches!(line.trim(), "%TITLE%" | "%RAW%")
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Title,
    Levels,
    Other,
}

pub fn read<'a>(lines: &mut dyn Iterator<Item = Line<'a>>) -> Result<Vec<Ascent>, Problem> {
    let mut ascents: Vec<Ascent> = Vec::new();
    let mut part = Part::Other;
    for line in lines {
        let text = line.text.trim();
        let is_untitled = || ascents.last().is_none_or(|last| !last.levels.is_empty());
        if text == "%TITLE%" || text == "%RAW%" && is_untitled() {
            ascents.push(Ascent { line: line.number, is_cut_short: true, ..Ascent::default() });
        }
        let Some(ascent) = ascents.last_mut() else { continue };
        match (text, part) {
            ("", _) => {}
            ("%TITLE%", _) => part = Part::Title,
            ("%RAW%", _) => part = Part::Levels,
            ("%END%", _) => {
                ascent.is_cut_short = false;
                part = Part::Other;
            }
            (_, Part::Title) => {
                read_title(text, ascent);
                part = Part::Other;
            }
            (_, Part::Levels) => ascent.levels.push(level(line)?),
            (_, Part::Other) => {}
        }
    }
    Ok(ascents)
}

/// As in `XMR 030409/2200`, with perhaps `28.48,-80.55` after it.
fn read_title(title: &str, ascent: &mut Ascent) {
    let mut words = title.split_whitespace();
    ascent.station = words.next().map(str::to_owned);
    ascent.time = words.next().and_then(time);
    let place = words.next().and_then(|word| word.split_once(','));
    ascent.position =
        place.and_then(|(north, east)| Some(position(north.parse().ok()?, east.parse().ok()?)));
}

fn time(text: &str) -> Option<Timestamp> {
    // A year of two digits is of the last century from this one on.
    const FIRST_YEAR: i8 = 50;
    let part = |at: usize| text.get(at..at + 2)?.parse::<i8>().ok();
    let century = if part(0)? < FIRST_YEAR { 2000 } else { 1900 };
    utc(century + i16::from(part(0)?), part(2)?, part(4)?, part(7)?, part(9)?)
}

fn level(line: Line) -> Result<SoundingRow, Problem> {
    let numbers = line.text.split(',').map(|field| line.number(field, &MISSING));
    let [pressure, height, temperature, _, from, speed, ..] =
        numbers.collect::<Result<Vec<_>, _>>()?[..]
    else {
        return Err(line.problem("this level has fewer than six figures"));
    };
    Ok(SoundingRow {
        line: line.number,
        pressure: pressure.map(|hectopascals| hectopascals * HPA),
        height: height.map(|metres| metres * METRE),
        temperature: temperature.map(celsius),
        from: from.map(|degrees| degrees * DEGREE),
        speed: speed.map(|knots| knots * KNOT),
    })
}
