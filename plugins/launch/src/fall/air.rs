//! The air in tables by height, and the steady descent of a light piece through it.
//!
//! A piece that has settled at its terminal speed v would need thousands of steps, as it follows the
//! wind within v / g seconds. But v is the root of beta times a function of height, so the rest of
//! its fall is two integrals over height that all pieces share. With t = v / g, the path integral of
//! anything that the piece follows with that lag, such as the east wind f, is to first order
//!
//! ```text
//! integral of f / v dz  -  1.5 integral of f dt  +  t f at the start  -  t f at the end
//! ```

use glam::{DVec4, Vec4};
use kurbo::Vec2;
use standoff_core::units::{Length, STANDARD_GRAVITY};

use crate::atmosphere::standard_density;
use crate::earth::MEAN_RADIUS;

/// The metres between rows.
const STEP: f64 = 50.0;

/// There is no air above this height, where the standard's density is below 1e-11 kg/m^3.
const CEILING: f64 = 160e3;

/// The air at one height.
#[derive(Clone, Copy, Debug)]
pub struct AirSample {
    pub density: f64,
    /// Towards the east and the north.
    pub wind: Vec2,
    /// The standard deviation of each of those.
    pub wind_error: f64,
}

impl AirSample {
    /// The standard atmosphere, at rest.
    pub fn standard(height: f64) -> Self {
        let density = standard_density(Length::from_si(height)).si();
        Self { density, wind: Vec2::ZERO, wind_error: 0.0 }
    }
}

/// What a piece follows with a lag: 1, the wind to the east and to the north, and its error.
pub type Followed = DVec4;

/// One row of the table of steady descent, for a beta of 1.
#[derive(Clone, Copy)]
struct Descent {
    terminal_speed: f64,
    followed: Followed,
    /// The two integrals, from the ground up.
    over_speed: Followed,
    over_lag: Followed,
}

/// The air from the ground up.
pub struct Air {
    pub ground: f64,
    /// The density, the wind to the east and to the north, and its error.
    rows: Vec<Vec4>,
    descent: Vec<Descent>,
}

fn gravity(height: f64) -> f64 {
    STANDARD_GRAVITY.si() * (MEAN_RADIUS / (MEAN_RADIUS + height)).powi(2)
}

impl Air {
    /// Tabulates `sample`, which is given heights above sea level.
    pub fn new(ground: f64, sample: impl Fn(f64) -> AirSample) -> Self {
        let mut air = Self { ground, rows: Vec::new(), descent: Vec::new() };
        for row in 0..((CEILING - ground) / STEP) as u32 {
            let height = ground + STEP * f64::from(row);
            let AirSample { density, wind, wind_error } = sample(height);
            air.rows.push(DVec4::new(density, wind.x, wind.y, wind_error).as_vec4());
            let mut next = Descent {
                terminal_speed: (2.0 * gravity(height) / density).sqrt(),
                followed: DVec4::new(1.0, wind.x, wind.y, wind_error),
                over_speed: DVec4::ZERO,
                over_lag: DVec4::ZERO,
            };
            if let Some(last) = air.descent.last() {
                let followed = (last.followed + next.followed) / 2.0;
                let speed = last.terminal_speed.midpoint(next.terminal_speed);
                let lag = (next.terminal_speed - last.terminal_speed) / gravity(height);
                next.over_speed = last.over_speed + followed * (STEP / speed);
                next.over_lag = last.over_lag + followed * lag;
            }
            air.descent.push(next);
        }
        air.rows.extend([Vec4::ZERO; 2]);
        air
    }

    /// The density, the wind to the east and to the north, and its error, at `height`.
    #[inline(always)]
    pub fn at(&self, height: f32) -> Vec4 {
        let last = (self.rows.len() - 2) as f32;
        let rows = ((height - self.ground as f32) * (1.0 / STEP as f32)).clamp(0.0, last);
        let row = rows as u32;
        let below = self.rows[row as usize];
        below + (self.rows[row as usize + 1] - below) * (rows - row as f32)
    }

    /// The wind at the ground, towards the east and the north, and its error.
    pub fn surface_wind(&self) -> (Vec2, f64) {
        let followed = self.descent[0].followed;
        (Vec2::new(followed.y, followed.z), followed.w)
    }

    fn descent_at(&self, height: f64) -> Descent {
        let rows = ((height - self.ground) / STEP).clamp(0.0, (self.descent.len() - 2) as f64);
        let along = rows - f64::from(rows as u32);
        let below = &self.descent[rows as usize];
        let above = &self.descent[rows as usize + 1];
        Descent {
            terminal_speed: below.terminal_speed
                + (above.terminal_speed - below.terminal_speed) * along,
            followed: below.followed.lerp(above.followed, along),
            over_speed: below.over_speed.lerp(above.over_speed, along),
            over_lag: below.over_lag.lerp(above.over_lag, along),
        }
    }

    /// The speed at which a piece falls at `height` once its drag equals its weight.
    pub fn terminal_speed(&self, beta: f64, height: f64) -> f64 {
        beta.sqrt() * self.descent_at(height).terminal_speed
    }

    /// The path integral of what a settled piece follows, from one height down to another.
    /// `at_start` is how much of each it has taken up so far.
    pub fn descend(&self, beta: f64, [from, to]: [f64; 2], at_start: Followed) -> Followed {
        let root = beta.sqrt();
        let top = self.descent_at(from);
        let bottom = self.descent_at(to);
        (top.over_speed - bottom.over_speed) / root
            - (top.over_lag - bottom.over_lag) * (1.5 * root)
            + at_start * (root * top.terminal_speed / gravity(from))
            - bottom.followed * (root * bottom.terminal_speed / gravity(to))
    }

    /// How far east and north the wind carries a piece in its last `drift_time` seconds above
    /// `level`, were it at terminal speed throughout.
    pub fn drift(&self, beta: f64, level: f64, drift_time: f64) -> Vec2 {
        let bottom = self.descent_at(level).over_speed;
        let wanted = bottom.x + drift_time * beta.sqrt();
        let row = self.descent.partition_point(|row| row.over_speed.x <= wanted);
        let path = self.descent[row.min(self.descent.len() - 1)].over_speed - bottom;
        Vec2::new(path.y, path.z) * (drift_time / path.x.max(f64::MIN_POSITIVE))
    }
}
