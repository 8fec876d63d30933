//! WGS-84 in Earth-fixed coordinates, in metres: z along the axis, and x through Greenwich.

use glam::{DMat3, DVec3};
use kurbo::{Point, Vec2};
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::units::Length;

pub const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
pub const FLATTENING: f64 = 1.0 / 298.257_223_563;
pub const SQUARE_ECCENTRICITY: f64 = FLATTENING * (2.0 - FLATTENING);
pub const MEAN_RADIUS: f64 = 6_371_008.8;

/// The Earth's mass times the constant of gravitation, in m^3/s^2.
pub const MU: f64 = 3.986_004_418e14;

/// In radians a second.
pub const ROTATION: f64 = 7.292_115e-5;

/// The term of its gravity that is due to its flattening.
pub const J2: f64 = 1.082_626_68e-3;

/// The point `height` above `position`.
pub fn earth_fixed(position: Position, height: f64) -> DVec3 {
    let up = east_north_up(position).z_axis;
    let normal_radius = EQUATORIAL_RADIUS / (1.0 - SQUARE_ECCENTRICITY * up.z * up.z).sqrt();
    up * (normal_radius + height) - DVec3::Z * (normal_radius * SQUARE_ECCENTRICITY * up.z)
}

/// The matrix whose columns point east, north and up at `position`.
pub fn east_north_up(position: Position) -> DMat3 {
    let (sin_north, cos_north) = position.latitude().si().sin_cos();
    let (sin_east, cos_east) = position.longitude().si().sin_cos();
    let east = DVec3::new(-sin_east, cos_east, 0.0);
    let up = DVec3::new(cos_north * cos_east, cos_north * sin_east, sin_north);
    DMat3::from_cols(east, up.cross(east), up)
}

/// The height of `point` above the ellipsoid, to a metre within the atmosphere.
pub fn height(point: DVec3) -> f64 {
    let square_sine = point.z * point.z / point.length_squared();
    let bulge = FLATTENING * square_sine * (1.0 + 1.5 * FLATTENING * (1.0 - square_sine));
    point.length() - EQUATORIAL_RADIUS * (1.0 - bulge)
}

/// The vertical at `point`.
pub fn up(point: DVec3) -> DVec3 {
    DVec3::new(point.x, point.y, point.z / (1.0 - SQUARE_ECCENTRICITY)).normalize()
}

/// The site's flat frame, for Earth-fixed points. It is fifty times as fast as a geodesic.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    pub frame: SiteFrame,
    origin: DVec3,
    pub downrange: DVec3,
    pub crossrange: DVec3,
    pub up: DVec3,
}

impl Projection {
    /// Within this chord, in metres, a sphere gives the distance along the ground to 2 m.
    const NEAR: f64 = 5e5;

    pub fn new(frame: SiteFrame) -> Self {
        let axes = east_north_up(frame.origin);
        let (sin, cos) = frame.azimuth.si().sin_cos();
        Self {
            frame,
            origin: earth_fixed(frame.origin, 0.0),
            downrange: axes * DVec3::new(sin, cos, 0.0),
            crossrange: axes * DVec3::new(cos, -sin, 0.0),
            up: axes.z_axis,
        }
    }

    /// The ground below `point`. Far from the site, add [`Self::correction`].
    pub fn ground_below(&self, point: DVec3) -> Point {
        let chord = point - up(point) * height(point) - self.origin;
        let level = Vec2::new(chord.dot(self.downrange), chord.dot(self.crossrange));
        let length = chord.length();
        // The arc is that of the circle which is level at the site and passes through the point.
        let arc = if length < Self::NEAR {
            length * (1.0 + (length / MEAN_RADIUS).powi(2) / 24.0)
        } else {
            let dip = (-chord.dot(self.up)).atan2(level.length());
            length * dip / dip.sin()
        };
        (level * (arc / level.length().max(f64::MIN_POSITIVE))).to_point()
    }

    /// What [`Self::ground_below`] lacks near `at`, since a geodesic is not quite a circle.
    pub fn correction(&self, at: Point) -> Vec2 {
        if at.to_vec2().length() < Self::NEAR {
            return Vec2::ZERO;
        }
        at - self.ground_below(earth_fixed(self.position(at), 0.0))
    }

    /// Where `at` is on the Earth.
    pub fn position(&self, at: Point) -> Position {
        self.frame.to_position([at.x, at.y].map(Length::from_si))
    }

    /// A level vector at the site, from its parts to the east and the north.
    pub fn turned(&self, east_north: Vec2) -> Vec2 {
        let (sin, cos) = self.frame.azimuth.si().sin_cos();
        let Vec2 { x: east, y: north } = east_north;
        Vec2::new(east * sin + north * cos, east * cos - north * sin)
    }
}

/// The area that the flat frame gives to each unit of ground at `at`. It is 1.004 at 1,000 km.
pub fn area_scale(at: Point) -> f64 {
    // The frame tears apart at the antipode.
    const FARTHEST: f64 = 3.0;
    let angle = (at.to_vec2().length() / MEAN_RADIUS).clamp(1e-6, FARTHEST);
    angle / angle.sin()
}

#[cfg(test)]
mod tests {
    use standoff_core::units::DEGREE;

    use super::*;
    use crate::site::position;

    #[test]
    fn the_projection_is_that_of_geodesics() {
        let frame = SiteFrame { origin: position(28.5, -80.5), azimuth: 50.0 * DEGREE };
        let projection = Projection::new(frame);
        for (range, allowed) in [(1e3, 0.5), (4e5, 3.0), (2e6, 3.0), (8e6, 100.0), (1.5e7, 2000.0)]
        {
            let at = Point::new(range, -0.1 * range);
            let point = earth_fixed(projection.position(at), 9000.0);
            let rough = projection.ground_below(point);
            let error = (rough + projection.correction(rough) - at).length();
            assert!(error < allowed, "{error} m at {range} m");
            assert!((height(point) - 9000.0).abs() < 0.5);
        }
    }
}
