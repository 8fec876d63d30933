//! The pad, and the flat frame about it: x downrange and y to the right of that, in metres.

use kurbo::{Point, Vec2};
use standoff_core::geo::{Latitude, Longitude, Position, SiteFrame};
use standoff_core::outcome::Plane;
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, Table};
use standoff_core::units::{Angle, DEGREE, Length};
use standoff_core::{All, Inputs, Param, Problem, Result, declare};

const LATITUDE: Param<Latitude> = Param::new(
    "site.latitude",
    "The latitude of the source, on WGS-84. Without it, nothing can be given by latitude and longitude",
)
.optional();
const LONGITUDE: Param<Longitude> =
    Param::new("site.longitude", "The longitude of the source; west is negative").optional();

pub const ELEVATION: Param<Length> = Param::new(
    "site.elevation",
    "The height above sea level of the ground, which is taken as level",
)
.at_least("-500 m")
.at_most("6000 m")
.default("0 m");

/// The keys that put the source on the Earth.
pub fn parameters() -> Vec<Declaration> {
    declare![LATITUDE, LONGITUDE]
}

pub const DOWNRANGE: Column<Length> = Column::new("downrange", "Distance along the flight azimuth");
pub const CROSSRANGE: Column<Length> =
    Column::new("crossrange", "Distance to the right of the flight azimuth");
pub const NORTHING: Column<Latitude> =
    Column::new("latitude", "Latitude on WGS-84, instead of downrange").aliases(&["lat"]);
pub const EASTING: Column<Longitude> =
    Column::new("longitude", "Longitude on WGS-84").aliases(&["lon", "long", "lng"]);
pub const EAST: Column<Length> =
    Column::new("east", "Distance east of the pad, instead of downrange").aliases(&["x_impact"]);
pub const NORTH: Column<Length> =
    Column::new("north", "Distance north of the pad").aliases(&["y_impact"]);
pub const RANGE: Column<Length> =
    Column::new("range", "Distance from the pad, instead of downrange")
        .aliases(&["distance"])
        .not_negative();
pub const BEARING: Column<Angle> =
    Column::new("bearing", "Direction from the pad, clockwise from true north")
        .aliases(&["azimuth"]);

/// Where the frame is and which way it points.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// The direction of x, clockwise from true north.
    pub azimuth: Angle,
    pub origin: Option<Position>,
}

impl Site {
    /// Reads the origin's place on the Earth, if the study gives it.
    pub fn read_origin(inputs: &Inputs) -> Result<Option<Position>> {
        match (inputs.optional(&LATITUDE), inputs.optional(&LONGITUDE)).all()? {
            (Some(latitude), Some(longitude)) => Ok(Some(Position::new(latitude, longitude))),
            (None, None) => Ok(None),
            (Some(_), None) => Err(inputs.missing(&LONGITUDE).into()),
            (None, Some(_)) => Err(inputs.missing(&LATITUDE).into()),
        }
    }

    /// The frame on the Earth, which `file` needs.
    pub fn frame(&self, file: &str) -> Result<SiteFrame, Problem> {
        self.plane().frame().ok_or_else(|| {
            Problem::new(format!("{file} is by latitude and longitude, but the site is not"))
                .help("add site.latitude and site.longitude")
        })
    }

    /// The plane of its maps.
    pub fn plane(&self) -> Plane {
        let earth = |origin| Plane::earth(SiteFrame { origin, azimuth: self.azimuth });
        self.origin.map_or(Plane::ground(self.azimuth), earth)
    }

    /// The point at a distance and a bearing from the origin.
    pub fn at_bearing(&self, range: Length, bearing: Angle) -> Point {
        (Vec2::from_angle((bearing - self.azimuth).si()) * range.si()).to_point()
    }

    /// The point so far east and north of the origin.
    pub fn at_offset(&self, east: Length, north: Length) -> Point {
        self.at_bearing(north, Angle::ZERO) + self.at_bearing(east, 90.0 * DEGREE).to_vec2()
    }

    /// Where each row of `table` is, from whichever pair of columns it has.
    pub fn locate(&self, table: &Table) -> Result<Located> {
        fn pairs<A, B>(
            a: Result<Vec<A>>,
            b: Result<Vec<B>>,
        ) -> Result<impl Iterator<Item = (A, B)>> {
            (a, b).all().map(|(a, b)| a.into_iter().zip(b))
        }
        let local = |points: Vec<Point>| Ok(Located::Local(points));
        match Axes::of(table) {
            Some(Axes::Flight) => {
                let rows = pairs(table.column(&DOWNRANGE), table.column(&CROSSRANGE))?;
                local(rows.map(|(x, y)| Point::new(x.si(), y.si())).collect())
            }
            Some(Axes::Earth) => {
                let rows = pairs(table.column(&NORTHING), table.column(&EASTING))?;
                let positions = rows.map(|(north, east)| Position::new(north, east)).collect();
                Ok(Located::Earth(self.frame(table.file().name())?, positions))
            }
            Some(Axes::Compass) => {
                let rows = pairs(table.column(&EAST), table.column(&NORTH))?;
                local(rows.map(|(east, north)| self.at_offset(east, north)).collect())
            }
            Some(Axes::Polar) => {
                let rows = pairs(table.column(&RANGE), table.column(&BEARING))?;
                local(rows.map(|(range, bearing)| self.at_bearing(range, bearing)).collect())
            }
            None => {
                let help = "add downrange and crossrange, latitude and longitude, east and north, or \
                            range and bearing; or map your own headings onto them in the study";
                Err(table.heading_problem("no columns say where each row is").help(help).into())
            }
        }
    }
}

/// Whether the rows of `table` are placed downrange and crossrange.
pub fn is_along_azimuth(table: &Table) -> bool {
    matches!(Axes::of(table), Some(Axes::Flight))
}

/// The pair of columns that says where a table's rows are.
#[derive(Clone, Copy)]
enum Axes {
    Flight,
    Earth,
    Compass,
    Polar,
}

impl Axes {
    /// The pair that the study maps, or else the first that the table has.
    fn of(table: &Table) -> Option<Self> {
        fn claim<A, B>(table: &Table, a: &Column<A>, b: &Column<B>) -> (bool, bool) {
            (table.is_mapped(a) || table.is_mapped(b), table.has(a) || table.has(b))
        }
        let claims = [
            (Self::Flight, claim(table, &DOWNRANGE, &CROSSRANGE)),
            (Self::Earth, claim(table, &NORTHING, &EASTING)),
            (Self::Compass, claim(table, &EAST, &NORTH)),
            (Self::Polar, claim(table, &RANGE, &BEARING)),
        ];
        let mut present = claims.into_iter().filter(|(_, (_, is_there))| *is_there);
        let mapped = present.clone().find(|(_, (is_mapped, _))| *is_mapped);
        mapped.or(present.next()).map(|(axes, _)| axes)
    }
}

/// The places of a table's rows.
pub enum Located {
    /// In the site's frame.
    Local(Vec<Point>),
    /// On the Earth.
    Earth(SiteFrame, Vec<Position>),
}

impl Located {
    /// The places in the site's frame.
    pub fn points(self) -> Vec<Point> {
        use rayon::prelude::*;
        match self {
            Self::Local(points) => points,
            Self::Earth(frame, positions) => {
                positions.par_iter().with_min_len(1024).map(|at| project(frame, *at)).collect()
            }
        }
    }
}

/// A place on the Earth, in the site's frame.
pub fn project(frame: SiteFrame, position: Position) -> Point {
    let [downrange, crossrange] = frame.to_local(position);
    Point::new(downrange.si(), crossrange.si())
}

/// The place at so many degrees north and east.
pub fn position(north: f64, east: f64) -> Position {
    Position::new(Latitude(north * DEGREE), Longitude(east * DEGREE))
}

/// The distance between two places on a sphere: good to half a per cent, and quick.
pub fn rough_distance(a: Position, b: Position) -> Length {
    const EARTH_RADIUS: Length = Length::from_si(6.371e6);
    let cosine = a.latitude().sin() * b.latitude().sin()
        + a.latitude().cos() * b.latitude().cos() * (a.longitude() - b.longitude()).cos();
    EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos()
}
