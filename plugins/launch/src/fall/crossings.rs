//! Follows one piece from step to step, and finds where it comes down through each level.

use std::ops::{Add, Mul};

use glam::{DVec2, DVec3, DVec4};
use standoff_core::units::STANDARD_GRAVITY;

use super::{Crossing, Fall, Piece, Sky};
use crate::earth::{self, MEAN_RADIUS};

/// A piece that is still up after this many seconds is taken never to come down...
const LONGEST_FALL: f32 = 6.0 * 3600.0;

/// ...and so is one this far from its release: the chord of 150 degrees, in metres.
const FARTHEST: f32 = (1.93 * MEAN_RADIUS) as f32;

/// Gravity at the ground is less at the equator, and more at the poles, by this share.
const GRAVITY_BY_LATITUDE: f64 = 0.002_64;

/// The most that a drift is turned for the meridians, in radians. It matters only beside a pole.
const MOST_TURN: f64 = 0.2;

/// The state of a piece at the end of a step.
pub struct Moment {
    /// From the place of release.
    pub travel: DVec3,
    pub velocity: DVec3,
    pub time: f64,
    pub height: f64,
    pub climb: f64,
    pub drift_time: f64,
    pub wind_sigma: f64,
    /// The rates of those two.
    pub taken_up: [f64; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Flying,
    Landed,
}

pub struct Tracker<'a> {
    sky: &'a Sky<'a>,
    piece: Piece,
    fall: Fall,
    /// How many levels are still below it.
    levels_below: usize,
    /// The height of the next of them, once it is on its way down.
    next_level: Option<f32>,
}

/// The cubic with these values and slopes at 0 and 1, at `along`.
fn hermite<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(
    values: [T; 2],
    slopes: [T; 2],
    along: f64,
) -> T {
    let rest = 1.0 - along;
    (values[0] * (1.0 + 2.0 * along) + slopes[0] * along) * (rest * rest)
        + (values[1] * (1.0 + 2.0 * rest) + slopes[1] * -rest) * (along * along)
}

impl<'a> Tracker<'a> {
    pub fn new(sky: &'a Sky<'a>, piece: Piece) -> Self {
        let levels_below = sky.levels.len();
        let fall = Fall { apogee: 0.0, crossings: vec![Crossing::default(); levels_below] };
        Self { sky, piece, fall, levels_below, next_level: None }
    }

    /// Whether a piece that has flown so long and so far is in orbit, or its state is not a number.
    #[inline(always)]
    pub fn is_lost(time: f32, square_travel: f32) -> bool {
        !(time < LONGEST_FALL && square_travel < FARTHEST * FARTHEST)
    }

    /// Whether the piece has turned over or passed a level since it was last followed.
    #[inline(always)]
    pub fn has_news(&self, height: f32, climb: f32) -> bool {
        self.next_level.map_or(climb <= 0.0, |level| height <= level || climb > 0.0)
    }

    /// Records what happened in the step from `before` to `now`.
    pub fn follow(&mut self, before: &Moment, now: &Moment) -> Progress {
        let step = now.time - before.time;
        let height = |along: f64| {
            hermite([before.height, now.height], [before.climb * step, now.climb * step], along)
        };
        let mut earliest = 0.0;
        if self.next_level.is_none() {
            earliest = before.climb.max(0.0) / (before.climb - now.climb).max(f64::MIN_POSITIVE);
            self.fall.apogee = height(earliest);
            let levels = self.sky.levels;
            self.levels_below = levels.partition_point(|level| *level < self.fall.apogee).max(1);
            if self.levels_below < levels.len() {
                let apogee = Crossing { sink: 0.0, ..self.between(before, now, earliest) };
                self.fall.crossings[self.levels_below..].fill(apogee);
            }
        }
        while let Some(next) = self.levels_below.checked_sub(1) {
            let level = self.sky.levels[next];
            if now.height > level {
                // A piece that climbs again, as it skips off the air, has another apogee to come.
                self.next_level = (now.climb <= 0.0).then_some(level as f32);
                return Progress::Flying;
            }
            let along = falling_root(|along| height(along) - level, earliest);
            self.fall.crossings[next] = self.between(before, now, along);
            self.levels_below = next;
        }
        Progress::Landed
    }

    /// The crossing at `along`, from 0 to 1, of the step.
    fn between(&self, before: &Moment, now: &Moment, along: f64) -> Crossing {
        let step = now.time - before.time;
        let mix = |first: f64, last: f64| first + (last - first) * along;
        let slopes = [before.velocity * step, now.velocity * step];
        let position = self.piece.position + hermite([before.travel, now.travel], slopes, along);
        let climb = mix(before.climb, now.climb);
        let square_speed = before.velocity.lerp(now.velocity, along).length_squared();
        Crossing {
            at: self.sky.projection.ground_below(position),
            time: mix(before.time, now.time),
            sink: -climb,
            horizontal_speed: (square_speed - climb * climb).max(0.0).sqrt(),
            drift_time: mix(before.drift_time, now.drift_time),
            wind_sigma: mix(before.wind_sigma, now.wind_sigma),
        }
    }

    /// Takes a piece that has settled at its terminal speed down through every level that is left.
    pub fn settle(&mut self, now: &Moment) -> Progress {
        let air = self.sky.air;
        let position = self.piece.position + now.travel;
        let up = earth::up(position);
        let east = DVec3::Z.cross(up).normalize_or(DVec3::Y);
        let north = up.cross(east);
        let latitude_tangent = up.z / north.z.max(f64::EPSILON);
        // Stronger gravity acts as a higher beta does.
        let beta = self.piece.beta * (1.0 + GRAVITY_BY_LATITUDE * (2.0 * up.z * up.z - 1.0));
        let [unit, error] = now.taken_up;
        let at_start = DVec4::new(unit, now.velocity.dot(east), now.velocity.dot(north), error);
        let terminal_speed = air.terminal_speed(beta, now.height);
        let lag = terminal_speed / STANDARD_GRAVITY.si();
        // Time has no lag to make up, but a piece that is still too slow loses a little of it.
        let delay = lag * (1.0 - unit) + lag / 2.0 * (1.0 + now.climb / terminal_speed);
        for index in 0..std::mem::take(&mut self.levels_below) {
            let level = self.sky.levels[index];
            let path = air.descend(beta, [now.height, level], at_start);
            let drift = DVec2::new(path.y, path.z);
            // The wind is steady by the compass, which turns as the piece drifts across the meridians.
            let turned = drift.x * latitude_tangent / MEAN_RADIUS;
            let drift = drift + drift.perp() * (turned / 2.0).clamp(-MOST_TURN, MOST_TURN);
            // It drifts at about the middle height, where a metre spans less ground than at the level.
            let drift = drift * (1.0 - (now.height - level) / (2.0 * MEAN_RADIUS));
            let place = position + east * drift.x + north * drift.y + up * (level - now.height);
            let wind = air.at(level as f32);
            self.fall.crossings[index] = Crossing {
                at: self.sky.projection.ground_below(place),
                time: now.time + path.x + delay,
                sink: air.terminal_speed(beta, level),
                horizontal_speed: f64::from((wind.y * wind.y + wind.z * wind.z).sqrt()),
                drift_time: now.drift_time + path.x,
                wind_sigma: now.wind_sigma + path.w,
            };
        }
        Progress::Landed
    }

    /// Its fall, if it has landed.
    pub fn finish(self) -> Option<Fall> {
        (self.levels_below == 0).then_some(self.fall)
    }
}

/// Where `curve` comes down through 0, between `earliest` and 1.
fn falling_root(curve: impl Fn(f64) -> f64, earliest: f64) -> f64 {
    // Over a sixty-fourth of a step the curve is straight to a few centimetres.
    const HALVINGS: usize = 6;
    let mut above = earliest;
    let mut below = 1.0;
    for _ in 0..HALVINGS {
        let middle = above.midpoint(below);
        if curve(middle) > 0.0 { above = middle } else { below = middle }
    }
    let drop = (curve(above) - curve(below)).max(f64::MIN_POSITIVE);
    above + (below - above) * (curve(above) / drop).clamp(0.0, 1.0)
}
