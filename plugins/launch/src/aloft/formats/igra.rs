//! NOAA's Integrated Global Radiosonde Archive, version 2: fixed columns under a header for each ascent.

use jiff::{Timestamp, ToSpan};
use standoff_core::Problem;
use standoff_core::units::{DEGREE, METRE, METRE_PER_SECOND, PASCAL};

use super::{Line, utc};
use crate::aloft::sounding::{Ascent, SoundingRow, celsius};
use crate::site::position;

/// Not measured, and removed by the archive's checks.
const MISSING: [f64; 2] = [-9999.0, -8888.0];

const LEVEL_WIDTH: usize = 51;

pub fn is_header(line: &str) -> bool {
    let is_number =
        |span| line.get(span).is_some_and(|text: &str| text.trim().parse::<i32>().is_ok());
    line.starts_with('#')
        && line.get(1..12).is_some_and(|id| id.bytes().all(|byte| byte.is_ascii_alphanumeric()))
        && [13..17, 18..20, 21..23, 24..26, 32..36].into_iter().all(is_number)
}

pub fn read<'a>(lines: &mut dyn Iterator<Item = Line<'a>>) -> Result<Vec<Ascent>, Problem> {
    let mut ascents: Vec<Ascent> = Vec::new();
    let mut promised = 0;
    for line in lines.filter(|line| !line.text.trim().is_empty()) {
        if is_header(line.text) {
            promised = line.number(line.columns(32..36), &[])?.unwrap_or_default() as usize;
            ascents.push(header(line)?);
        } else if let Some(ascent) = ascents.last_mut() {
            ascent.levels.push(level(line)?);
        }
        if let Some(ascent) = ascents.last_mut() {
            if ascent.levels.len() > promised {
                return Err(line.problem("the sounding has more levels than its header says"));
            }
            ascent.is_cut_short = ascent.levels.len() < promised;
        }
    }
    Ok(ascents)
}

fn header(line: Line) -> Result<Ascent, Problem> {
    let degrees = |span| line.number(line.columns(span), &[]).map(|number| Some(number? / 1e4));
    let place = degrees(55..62)?.zip(degrees(63..71)?);
    Ok(Ascent {
        line: line.number,
        station: Some(line.columns(1..12).to_owned()),
        time: time(line),
        position: place.map(|(north, east)| position(north, east)),
        ..Ascent::default()
    })
}

/// The time of release, or else the nominal hour. Either may be 99, for not known.
fn time(line: Line) -> Option<Timestamp> {
    let part = |span| line.columns(span).trim().parse::<i8>().ok();
    let year = line.columns(13..17).trim().parse().ok()?;
    let at = |hour, minute| utc(year, part(18..20)?, part(21..23)?, hour?, minute?);
    let nominal = at(part(24..26), Some(0));
    let released = at(part(27..29), part(29..31).map(|minute| minute % 99));
    match nominal.zip(released) {
        // The balloon of a midnight sounding goes up on the day before.
        Some((nominal, released)) if released.duration_since(nominal).as_hours() >= 12 => {
            released.checked_sub(24.hours()).ok()
        }
        _ => released.or(nominal),
    }
}

fn level(line: Line) -> Result<SoundingRow, Problem> {
    if line.text.len() < LEVEL_WIDTH {
        return Err(line.problem("this level is cut short"));
    }
    let number = |span| line.number(line.columns(span), &MISSING);
    Ok(SoundingRow {
        line: line.number,
        pressure: number(9..15)?.map(|pascals| pascals * PASCAL),
        height: number(16..21)?.map(|metres| metres * METRE),
        temperature: number(22..27)?.map(|tenths| celsius(tenths / 10.0)),
        from: number(40..45)?.map(|degrees| degrees * DEGREE),
        speed: number(46..51)?.map(|tenths| tenths / 10.0 * METRE_PER_SECOND),
    })
}
