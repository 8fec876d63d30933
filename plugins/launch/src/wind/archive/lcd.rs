//! Local Climatological Data, in local standard time.
//!
//! The file names no unit. Version 1, whose stations are numbers, has miles an hour; version 2, whose
//! stations start with letters, has metres a second. Each row is held against its own METAR.

use standoff_core::Result;
use standoff_core::files::InputFile;
use standoff_core::units::{KNOT, METRE_PER_SECOND, Speed};

use super::{Record, Report, Winds, number, read_rows, wind};

const MILE_PER_HOUR: Speed = METRE_PER_SECOND.times(0.44704);

/// Rounding to a whole unit twice moves a speed by less than this.
const AGREEMENT: Speed = KNOT.times(1.5);

pub fn read(file: &InputFile) -> Result<Vec<Record>> {
    read_rows(file, decode)
}

fn decode<'a>(cell: &dyn Fn(&str) -> &'a str, report: Option<&Report>) -> Result<Winds, String> {
    let unit = match cell("STATION").trim_start_matches("WBAN:").chars().next() {
        Some('0'..='9') => MILE_PER_HOUR,
        // A military station's number may start with one letter.
        Some(_) if cell("STATION").chars().nth(1).is_some_and(|second| second.is_ascii_digit()) => {
            MILE_PER_HOUR
        }
        Some(_) => METRE_PER_SECOND,
        None => return Err("it has no station, by which its unit is known".to_owned()),
    };
    let speed = |name: &str| {
        Ok::<_, String>(number(cell(name), &["", "M", "*"])?.map(|speed| speed * unit))
    };
    let from = number(cell("HourlyWindDirection"), &["", "M", "*", "VRB", "999"])?;
    let wind = wind(from, speed("HourlyWindSpeed")?, speed("HourlyWindGustSpeed")?)?;
    match report.and_then(|report| report.wind.as_ref().ok()) {
        Some(reported) if (reported.mean.speed - wind.mean.speed).abs() > AGREEMENT => {
            Err("its speed is not that of its own METAR: is it in another unit?".to_owned())
        }
        _ => Ok(Winds { wind, peaks: Vec::new() }),
    }
}
