//! Places on WGS-84, and the flat frame about a site.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use serde::{Deserialize, Serialize};

use crate::Problem;
use crate::units::{Angle, AngleKind, DEGREE, Length};

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// North of the equator. Files may write it with N or S, and in degrees, minutes and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Latitude(pub Angle);

/// East of Greenwich. Files may write it with E or W, and in degrees, minutes and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Longitude(pub Angle);

pub(crate) fn check_coordinate(angle: Angle, kind: AngleKind) -> Result<(), Problem> {
    let (name, low, high) = match kind {
        AngleKind::Latitude => ("latitude", -90.0, 90.0),
        _ => ("longitude", -180.0, 360.0),
    };
    if (low * DEGREE..=high * DEGREE).contains(&angle) {
        return Ok(());
    }
    let help = format!("it must be from {low} to {high} deg; are latitude and longitude swapped?");
    Err(Problem::new(format!("{angle} is not a {name}")).help(help))
}

/// A place on the Earth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    degrees_north: f64,
    degrees_east: f64,
}

impl Position {
    /// The place at a latitude and a longitude.
    pub fn new(latitude: Latitude, longitude: Longitude) -> Self {
        Self { degrees_north: latitude.0.to(DEGREE), degrees_east: longitude.0.to(DEGREE) }
    }

    /// Its latitude.
    pub fn latitude(self) -> Angle {
        self.degrees_north * DEGREE
    }

    /// Its longitude.
    pub fn longitude(self) -> Angle {
        self.degrees_east * DEGREE
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let east = (self.degrees_east + 180.0).rem_euclid(360.0) - 180.0;
        let north_south = if self.degrees_north < 0.0 { 'S' } else { 'N' };
        let east_west = if east < 0.0 { 'W' } else { 'E' };
        write!(f, "{:.3}{north_south} {:.3}{east_west}", self.degrees_north.abs(), east.abs())
    }
}

/// The azimuthal equidistant frame about a site: downrange along an azimuth, crossrange to its right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SiteFrame {
    /// The site.
    pub origin: Position,
    /// The downrange direction, clockwise from true north.
    pub azimuth: Angle,
}

impl SiteFrame {
    /// The downrange and crossrange of a place.
    pub fn to_local(self, place: Position) -> [Length; 2] {
        let from = self.origin;
        let to = place;
        let (metres, bearing, _, _): (f64, f64, f64, f64) =
            WGS84.inverse(from.degrees_north, from.degrees_east, to.degrees_north, to.degrees_east);
        let range = Length::from_si(metres);
        let turn = bearing * DEGREE - self.azimuth;
        [range * turn.cos(), range * turn.sin()]
    }

    /// The place at a downrange and a crossrange. Its longitude is from -180 to 180 degrees.
    pub fn to_position(self, [downrange, crossrange]: [Length; 2]) -> Position {
        let bearing = self.azimuth + Angle::from_si(crossrange.si().atan2(downrange.si()));
        let metres = downrange.si().hypot(crossrange.si());
        let Position { degrees_north, degrees_east } = self.origin;
        let (degrees_north, degrees_east) =
            WGS84.direct(degrees_north, degrees_east, bearing.to(DEGREE), metres);
        Position { degrees_north, degrees_east }
    }
}
