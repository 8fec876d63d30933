//! NOAA's GSD format, of balloons and of weather models. Each line starts with its type.

use jiff::Timestamp;
use standoff_core::Problem;
use standoff_core::geo::Position;
use standoff_core::units::{DEGREE, HPA, KNOT, METRE, METRE_PER_SECOND, Pressure, Speed};

use super::{Line, month, utc};
use crate::aloft::sounding::{Ascent, SoundingRow, celsius};
use crate::site::position;

/// The second is that of the older form, whose pressures are in whole hectopascals.
const MISSING: [f64; 2] = [99_999.0, 32_767.0];

/// Line type 2 counts the four lines above the levels as well.
const HEADER_LINES: usize = 4;

/// No pressure in whole hectopascals is higher, so a file with one that is counts in tenths.
const HIGHEST_PRESSURE: Pressure = HPA.times(1100.0);

/// The time of a line such as `RAOB 12 30 JUN 2023`.
fn time(line: &str) -> Option<Timestamp> {
    let [_, hour, day, name, year] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    utc(year.parse().ok()?, month(name)?, day.parse().ok()?, hour.parse().ok()?, 0)
}

pub fn is_date_line(line: &str) -> bool {
    !line.trim_start().starts_with('#') && time(line).is_some()
}

pub fn read<'a>(lines: &mut dyn Iterator<Item = Line<'a>>) -> Result<Vec<Ascent>, Problem> {
    let mut ascents: Vec<Ascent> = Vec::new();
    let mut speed_unit = None;
    let mut promised = 0;
    for line in lines {
        if is_date_line(line.text) {
            ascents.push(Ascent { line: line.number, time: time(line.text), ..Ascent::default() });
            (speed_unit, promised) = (None, 0);
            continue;
        }
        let words: Vec<&str> = line.text.split_whitespace().collect();
        let Some(ascent) = ascents.last_mut() else { continue };
        match words[..] {
            ["1", ..] => ascent.position = place(line),
            ["2", _, _, _, count, ..] => {
                promised = line.number(count, &MISSING)?.unwrap_or_default() as usize
            }
            ["3", ref rest @ .., unit] => {
                ascent.station =
                    rest.first().filter(|_| rest.len() > 1).map(|name| (*name).to_owned());
                speed_unit = Some(match unit {
                    "kt" => KNOT,
                    "ms" => METRE_PER_SECOND / 10.0,
                    _ => return Err(line.problem(format!("`{unit}` is neither `kt` nor `ms`"))),
                });
            }
            ["4" | "5" | "6" | "7" | "8" | "9", ref figures @ ..] => {
                let unit = speed_unit.ok_or_else(|| {
                    line.problem("no line of type 3 above gives the unit of speed")
                })?;
                ascent.levels.push(level(line, figures, unit)?);
            }
            _ => {}
        }
        ascent.is_cut_short = ascent.levels.len() + HEADER_LINES < promised;
    }
    for ascent in &mut ascents {
        if ascent.levels.iter().any(|level| level.pressure > Some(HIGHEST_PRESSURE)) {
            let pressures = ascent.levels.iter_mut().filter_map(|level| level.pressure.as_mut());
            pressures.for_each(|pressure| *pressure = *pressure / 10.0);
        }
    }
    Ok(ascents)
}

/// The place on a line of type 1, as in `32.85N117.12W`. With no letter, west is positive.
fn place(line: Line) -> Option<Position> {
    let signed = |text: &str, letters: [char; 2], unmarked: f64| {
        let number: f64 = text.trim().trim_end_matches(letters).parse().ok()?;
        let sign = letters.iter().zip([1.0, -1.0]).find(|(letter, _)| text.ends_with(**letter));
        Some(number * sign.map_or(unmarked, |(_, sign)| sign))
            .filter(|degrees| degrees.abs() <= 360.0)
    };
    let rest =
        line.columns(21..line.text.len()).replace('N', "N ").replace('S', "S ").replace('-', " -");
    let rest = rest.replace('E', "E ").replace('W', "W ");
    let mut words = rest.split_whitespace();
    Some(position(
        signed(words.next()?, ['N', 'S'], 1.0)?,
        signed(words.next()?, ['E', 'W'], -1.0)?,
    ))
}

fn level(line: Line, figures: &[&str], speed_unit: Speed) -> Result<SoundingRow, Problem> {
    let [pressure, height, temperature, _, from, speed, ..] = figures[..] else {
        return Err(line.problem("this level has fewer than six figures"));
    };
    let number = |field| line.number(field, &MISSING);
    Ok(SoundingRow {
        line: line.number,
        pressure: number(pressure)?.map(|hectopascals| hectopascals * HPA),
        height: number(height)?.map(|metres| metres * METRE),
        temperature: number(temperature)?.map(|tenths| celsius(tenths / 10.0)),
        from: number(from)?.map(|degrees| degrees * DEGREE),
        speed: number(speed)?.map(|speed| speed * speed_unit),
    })
}
