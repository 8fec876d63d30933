//! The coordinate system that a GeoTIFF names in its directory of keys (OGC 19-008r4).

use standoff_core::Problem;

use crate::coordinates::{CoordinateSystem, refusal};

const MODEL: u16 = 1024;
const RASTER: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const PRIME_MERIDIAN: u16 = 2051;
const ANGULAR_UNIT: u16 = 2054;
const PROJECTED_SYSTEM: u16 = 3072;
const LINEAR_UNIT: u16 = 3076;

const PROJECTED_MODEL: u16 = 1;
const GEOGRAPHIC_MODEL: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32767;

/// What each of these keys must be if it is given: Greenwich, the degree and the metre.
const USUAL: [(u16, u16); 3] = [(PRIME_MERIDIAN, 8901), (ANGULAR_UNIT, 9102), (LINEAR_UNIT, 9001)];

/// A datum's EPSG number is that of its geographic system plus this.
const DATUM_OFFSET: u16 = 2000;

pub struct GeoKeys {
    /// A header and then each key, in fours: its number, where its value is, a count and the value.
    pub directory: Vec<u16>,
    /// The names that the keys cite.
    pub citations: String,
}

impl GeoKeys {
    fn get(&self, key: u16) -> Option<u16> {
        let mut entries = self.directory.chunks_exact(4).skip(1);
        entries.find(|entry| entry[0] == key && entry[1] == 0).map(|entry| entry[3])
    }

    /// Whether the tie point is the middle of a cell, and not its corner.
    pub fn ties_middles(&self) -> bool {
        self.get(RASTER) == Some(PIXEL_IS_POINT)
    }

    pub fn system(&self) -> Result<CoordinateSystem, Problem> {
        let registered = |key: u16| self.get(key).filter(|number| *number != USER_DEFINED);
        let number = match self.get(MODEL) {
            Some(GEOGRAPHIC_MODEL) => registered(GEOGRAPHIC_SYSTEM)
                .or_else(|| registered(DATUM)?.checked_sub(DATUM_OFFSET)),
            Some(PROJECTED_MODEL) => registered(PROJECTED_SYSTEM),
            _ => None,
        };
        let is_usual =
            USUAL.iter().all(|(key, usual)| self.get(*key).is_none_or(|value| value == *usual));
        let cited = self.citations.split('|').next().filter(|name| !name.is_empty());
        let unknown = || refusal(cited.unwrap_or("a coordinate system with no name"));
        let system = CoordinateSystem::from_epsg(number.ok_or_else(unknown)?.into())?;
        if is_usual { Ok(system) } else { Err(unknown()) }
    }
}
