//! The coordinate systems that a map file may be in: degrees or UTM, on a datum like WGS-84.
//!
//! Any other is refused by its name. A wrong guess would move people by kilometres.

use std::ops::RangeInclusive;
use std::sync::Arc;

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;
use standoff_core::Problem;
use standoff_core::geo::Position;
use standoff_core::units::DEGREE;

use crate::datum;
use crate::site::position;

/// The EPSG numbers of UTM on datums like WGS-84, each run with the zone of its first number.
const UTM: [(RangeInclusive<u32>, u32, Hemisphere); 7] = [
    (32601..=32660, 1, Hemisphere::North),
    (32701..=32760, 1, Hemisphere::South),
    (26901..=26923, 1, Hemisphere::North),
    (6330..=6348, 1, Hemisphere::North),
    (25828..=25837, 28, Hemisphere::North),
    (28348..=28358, 48, Hemisphere::South),
    (7846..=7859, 46, Hemisphere::South),
];

/// Systems that files of people often come in, to name in a refusal.
const REFUSED: [(u32, &str); 8] = [
    (3857, "Web Mercator"),
    (54009, "Mollweide"),
    (3035, "Lambert azimuthal equal-area"),
    (5070, "Albers equal-area"),
    (27700, "British National Grid"),
    (2154, "Lambert-93"),
    (4267, "NAD27"),
    (4230, "ED50"),
];

const FALSE_EASTING: f64 = 500_000.0;
const SOUTHERN_FALSE_NORTHING: f64 = 10_000_000.0;
const CENTRAL_SCALE: f64 = 0.9996;

/// A national file stretches one zone far beyond its own six degrees, but no farther than this, in metres.
const WIDEST_ZONE: f64 = 2_500_000.0;

/// Short of the pole, in metres from the equator.
const HIGHEST_NORTHING: f64 = 9_500_000.0;

const REPROJECT: &str = "convert it to EPSG:4326: shapes with `ogr2ogr -t_srs`, and counts in a grid with `gdalwarp -r sum -t_srs`";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Hemisphere {
    North,
    South,
}

/// What the x and y of a file mean.
#[derive(Clone)]
pub enum CoordinateSystem {
    /// Longitude and latitude.
    Degrees,
    /// Easting and northing in metres.
    Utm(Arc<Zone>),
}

/// One zone of the Universal Transverse Mercator grid.
pub struct Zone {
    /// In degrees east.
    meridian: f64,
    false_northing: f64,
    projected: Proj,
    geographic: Proj,
}

/// The refusal of the coordinate system called `name`.
pub fn refusal(name: &str) -> Problem {
    let shown: String = name.trim().chars().take(100).collect();
    let message =
        format!("it is in `{shown}`, and only degrees and UTM on WGS-84 or NAD83 are read");
    Problem::new(message).help(REPROJECT)
}

impl CoordinateSystem {
    fn utm(zone: u32, hemisphere: Hemisphere) -> Option<Self> {
        let (south, false_northing) = match hemisphere {
            Hemisphere::North => ("", 0.0),
            Hemisphere::South => ("+south", SOUTHERN_FALSE_NORTHING),
        };
        let on_wgs84 = |rest: &str| Proj::from_proj_string(&format!("{rest} +ellps=WGS84")).ok();
        Some(Self::Utm(Arc::new(Zone {
            meridian: 6.0 * f64::from(zone) - 183.0,
            false_northing,
            projected: on_wgs84(&format!("+proj=utm +zone={zone} {south}"))?,
            geographic: on_wgs84("+proj=longlat")?,
        })))
    }

    /// The one with this number in the EPSG register.
    pub fn from_epsg(number: u32) -> Result<Self, Problem> {
        if datum::EPSG_NUMBERS.contains(&number) {
            return Ok(Self::Degrees);
        }
        let run = UTM.iter().find(|(numbers, ..)| numbers.contains(&number));
        run.and_then(|(numbers, first, half)| Self::utm(first + number - numbers.start(), *half))
            .ok_or_else(|| {
                let known = REFUSED.iter().find(|(known, _)| *known == number);
                let name = known.map(|(_, name)| format!(", {name}")).unwrap_or_default();
                refusal(&format!("EPSG:{number}{name}"))
            })
    }

    /// The one that the well-known text of a `.prj` file describes. Its figures or its number decide, and not its name.
    pub fn from_wkt(text: &str) -> Result<Self, Problem> {
        let name = text.split('"').nth(1).unwrap_or(text);
        let plain: String = text.split_whitespace().collect::<String>().to_lowercase();
        if plain.starts_with("geogcrs[") || plain.starts_with("projcrs[") {
            // The second version of the text ends with the system's number, if it has one.
            let last =
                plain.rsplit_once("id[\"epsg\",").and_then(|(_, last)| last.strip_suffix("]]"));
            let unnumbered = || refusal(&format!("{name}, as WKT2 with no EPSG number"));
            return Self::from_epsg(
                last.and_then(|last| last.parse().ok()).ok_or_else(unnumbered)?,
            );
        }
        let items = |keyword: &'static str| plain.split(keyword).skip(1);
        // An item reads `KEYWORD["name",figure]`.
        let figure = |item: &str| item.split([',', ']']).nth(1)?.parse::<f64>().ok();
        let is = |item: Option<&str>, wanted: f64| {
            item.and_then(figure).is_some_and(|value| (value - wanted).abs() < 1e-9)
        };
        let datum = items("datum[").next().and_then(|item| item.split('"').nth(1));
        let is_on_wgs84 = datum.is_some_and(datum::is_like_wgs84)
            && is(items("primem[").next(), 0.0)
            && is(items("unit[").next(), DEGREE.si());
        if is_on_wgs84 && plain.starts_with("geogcs[") {
            return Ok(Self::Degrees);
        }
        let parameter = |name: &str| items("parameter[\"").find(|item| item.starts_with(name));
        let is_utm = is_on_wgs84
            && plain.contains("projection[\"transverse_mercator\"")
            && is(items("unit[").last(), 1.0)
            && is(parameter("false_easting"), FALSE_EASTING)
            && is(parameter("scale_factor"), CENTRAL_SCALE)
            && is(parameter("latitude_of_origin"), 0.0);
        let zone =
            (1..=60).find(|zone| is(parameter("central_meridian"), 6.0 * f64::from(*zone) - 183.0));
        let hemisphere = [(Hemisphere::North, 0.0), (Hemisphere::South, SOUTHERN_FALSE_NORTHING)]
            .into_iter()
            .find(|(_, northing)| is(parameter("false_northing"), *northing));
        zone.zip(hemisphere)
            .filter(|_| is_utm)
            .and_then(|(zone, (hemisphere, _))| Self::utm(zone, hemisphere))
            .ok_or_else(|| refusal(name))
    }

    /// Where a file's `x` and `y` are.
    pub fn position(&self, x: f64, y: f64) -> Result<Position, Problem> {
        match self {
            Self::Degrees if (-180.001..=360.0).contains(&x) && y.abs() <= 90.001 => {
                Ok(position(y.clamp(-90.0, 90.0), x))
            }
            Self::Degrees => Err(Problem::new(format!(
                "{:?} is not a longitude and a latitude",
                [x, y]
            ))
            .help(
                "the file is read in degrees, longitude first; are the two swapped, or in metres?",
            )),
            Self::Utm(zone) => zone.position(x, y).ok_or_else(|| {
                Problem::new(format!(
                    "{:?} is not an easting and a northing of its UTM zone",
                    [x, y]
                ))
                .help("is the file in the coordinate system that it names?")
            }),
        }
    }
}

impl Zone {
    fn position(&self, easting: f64, northing: f64) -> Option<Position> {
        // No place has both so small: they are degrees under the wrong name.
        let is_degrees = easting.abs() <= 360.0 && northing.abs() <= 90.0;
        let is_within = (easting - FALSE_EASTING).abs() <= WIDEST_ZONE
            && (northing - self.false_northing).abs() <= HIGHEST_NORTHING;
        let (east, north) = (is_within && !is_degrees)
            .then(|| transform_xy(&self.projected, &self.geographic, easting, northing).ok())??;
        Some(position(north.to_degrees(), east.to_degrees()))
    }

    /// The easting and northing of `at`, if it is within ten degrees of the central meridian.
    pub fn coordinates(&self, at: Position) -> Option<[f64; 2]> {
        let off = (at.longitude().to(DEGREE) - self.meridian + 180.0).rem_euclid(360.0) - 180.0;
        let east = (self.meridian + off).to_radians();
        let projected = transform_xy(&self.geographic, &self.projected, east, at.latitude().si());
        projected.ok().filter(|_| off.abs() <= 10.0).map(Into::into)
    }
}
