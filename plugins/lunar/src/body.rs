//! A spherical, airless body that does not turn, and free flight from its surface.
//!
//! Equation numbers are those of ATM 1079.

use standoff_core::units::{Acceleration, Angle, Length, RADIAN, Speed};
use standoff_core::{All, Inputs, Param, Result};

pub const RADIUS: Param<Length> =
    Param::new("body.radius", "The radius of the body; by default the Moon's")
        .at_least("1 m")
        .at_most("1e6 km")
        .unit("km")
        .default("1737.4 km");
pub const GRAVITY: Param<Acceleration> =
    Param::new("body.gravity", "Gravity at the surface; by default the Moon's")
        .at_least("1e-9 m/s^2")
        .at_most("1000 m/s^2")
        .default("1.6242 m/s^2");

#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub radius: Length,
    pub gravity: Acceleration,
}

/// The arc of something that falls back.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    /// The angle at the body's centre from launch to summit.
    pub half_angle: Angle,
    /// The greatest height.
    pub summit: Length,
    /// The distance along the ground from launch to landing.
    pub range: Length,
}

impl Body {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let (radius, gravity) = (inputs.get(&RADIUS), inputs.get(&GRAVITY)).all()?;
        Ok(Self { radius, gravity })
    }

    /// The speed of an orbit that grazes the surface.
    pub fn circular_speed(self) -> Speed {
        (self.gravity * self.radius).sqrt()
    }

    pub fn escapes(self, speed: Speed) -> bool {
        self.speed_parameter(speed) >= 2.0
    }

    /// The paper's nu^2: the square of the speed over the circular speed.
    fn speed_parameter(self, speed: Speed) -> f64 {
        speed * speed / (self.gravity * self.radius)
    }

    /// The elliptic arc (equations 4, 7 and 18). Nothing at or above the speed of escape.
    pub fn arc(self, speed: Speed, elevation: Angle) -> Option<Arc> {
        let nu2 = self.speed_parameter(speed);
        let q = nu2 * elevation.cos().powi(2);
        let rising = nu2 * elevation.sin() * elevation.cos();
        let eccentricity = (1.0 - q).hypot(rising);
        let half_angle = rising.atan2(1.0 - q);
        // Equation 18 is 0 / 0 for a vertical throw. This is the same summit, as a (1 + e) - R.
        let summit = self.radius * ((eccentricity - 1.0 + nu2) / (2.0 - nu2)).max(0.0);
        let range = self.radius * (2.0 * half_angle);
        (!self.escapes(speed)).then_some(Arc { half_angle: half_angle * RADIAN, summit, range })
    }

    /// The furthest that `speed` carries along the ground, at its best elevation (from equation 7).
    /// From the circular speed up, that is everywhere.
    pub fn greatest_range(self, speed: Speed) -> Length {
        match self.speed_parameter(speed) {
            nu2 if nu2 < 1.0 => self.radius * (2.0 * (nu2 / (2.0 - nu2)).asin()),
            _ => Length::from_si(f64::INFINITY),
        }
    }

    /// The range and summit over flat ground in constant gravity (equation 8d).
    pub fn flat_arc(self, speed: Speed, elevation: Angle) -> (Length, Length) {
        let reach = speed * speed / self.gravity;
        (reach * (2.0 * elevation).sin(), reach * (elevation.sin().powi(2) / 2.0))
    }

    /// The speed whose summit is `altitude` when thrown at `elevation` (equation 23a).
    pub fn speed_to_reach(self, altitude: Length, elevation: Angle) -> Speed {
        let c = altitude / self.radius;
        self.circular_speed()
            * (2.0 * c * (1.0 + c) / (c * (2.0 + c) + elevation.sin().powi(2))).sqrt()
    }

    /// The lowest elevation at which `speed` reaches `altitude`, if any does (equation 23b).
    pub fn lowest_elevation(self, speed: Speed, altitude: Length) -> Option<Angle> {
        let c = altitude / self.radius;
        let cos_squared = (1.0 + c) * (1.0 + c - 2.0 * c / self.speed_parameter(speed));
        (cos_squared > 0.0).then(|| cos_squared.min(1.0).sqrt().acos() * RADIAN)
    }
}

#[cfg(test)]
mod tests {
    use standoff_core::units::{DEGREE, KM};

    use super::*;

    const MOON: Body = Body { radius: KM.times(1737.4), gravity: Acceleration::from_si(1.6242) };

    /// Integrates inverse-square gravity by Runge-Kutta until the summit: its height and angle.
    fn fly(body: Body, speed: Speed, elevation: Angle) -> (f64, f64) {
        let radius = body.radius.si();
        let step = 0.25;
        let slope = |[x, y, u, v]: [f64; 4]| {
            let pull = -body.gravity.si() * radius * radius / x.hypot(y).powi(3);
            [u, v, pull * x, pull * y]
        };
        let moved = |s: [f64; 4], k: [f64; 4], dt: f64| std::array::from_fn(|i| s[i] + dt * k[i]);
        let advance = |state: [f64; 4], dt: f64| {
            let a = slope(state);
            let b = slope(moved(state, a, dt / 2.0));
            let c = slope(moved(state, b, dt / 2.0));
            let d = slope(moved(state, c, dt));
            moved(state, std::array::from_fn(|i| a[i] + 2.0 * (b[i] + c[i]) + d[i]), dt / 6.0)
        };
        let climbs = |[x, y, u, v]: [f64; 4]| x * u + y * v > 0.0;
        let mut state = [radius, 0.0, speed.si() * elevation.sin(), speed.si() * elevation.cos()];
        while climbs(advance(state, step)) {
            state = advance(state, step);
        }
        let last = standoff_core::numerics::bisect(0.0, step, |dt| climbs(advance(state, dt)));
        let [x, y, ..] = advance(state, last);
        (x.hypot(y) - radius, y.atan2(x))
    }

    #[test]
    fn arcs_agree_with_the_equations_of_motion() {
        for speed in [80.0, 600.0, 1500.0, 1900.0].map(Speed::from_si) {
            for elevation in [2.0, 20.0, 45.0, 80.0, 90.0].map(|angle| angle * DEGREE) {
                let arc = MOON.arc(speed, elevation).unwrap();
                let (summit, angle) = fly(MOON, speed, elevation);
                assert!((arc.summit.si() / summit - 1.0).abs() < 1e-7, "{speed} at {elevation}");
                assert!((arc.half_angle.si() - angle).abs() < 1e-9, "{speed} at {elevation}");
            }
        }
    }

    #[test]
    fn the_lowest_elevation_just_reaches_the_altitude() {
        let altitude = 111.12 * KM;
        for speed in [583.0, 600.0, 1000.0, 1700.0].map(Speed::from_si) {
            let lowest = MOON.lowest_elevation(speed, altitude).unwrap();
            assert!((fly(MOON, speed, lowest).0 / altitude.si() - 1.0).abs() < 1e-8);
            assert!((MOON.speed_to_reach(altitude, lowest) / speed - 1.0).abs() < 1e-12);
        }
        assert_eq!(MOON.lowest_elevation(Speed::from_si(582.0), altitude), None);
        assert_eq!(MOON.lowest_elevation(Speed::from_si(5000.0), altitude), Some(Angle::ZERO));
        assert!(MOON.arc(Speed::from_si(2376.0), 30.0 * DEGREE).is_none());
    }

    #[test]
    fn the_greatest_range_is_that_of_the_best_elevation() {
        let speed = Speed::from_si(1200.0);
        let ranges = (0..9000).filter_map(|step| MOON.arc(speed, f64::from(step) / 100.0 * DEGREE));
        let best = ranges.map(|arc| arc.range).fold(Length::ZERO, Length::max);
        assert!((MOON.greatest_range(speed) / best - 1.0).abs() < 1e-7);
    }

    #[test]
    fn a_slow_arc_is_a_parabola() {
        let speed = Speed::from_si(10.0);
        let elevation = 30.0 * DEGREE;
        let (range, summit) = MOON.flat_arc(speed, elevation);
        let flown = fly(MOON, speed, elevation);
        assert!((summit.si() / flown.0 - 1.0).abs() < 1e-4);
        assert!((range / (2.0 * flown.1 * MOON.radius) - 1.0).abs() < 1e-4);
    }
}
