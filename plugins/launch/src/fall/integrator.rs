//! Fourth-order Runge-Kutta on a register of pieces at once. Each lane has its own step.

use std::ops::{Add, Mul, Sub};

use glam::{DVec3, DVec4};
use pulp::{Simd, WithSimd};
use standoff_core::units::STANDARD_GRAVITY;

use super::crossings::{Moment, Progress, Tracker};
use super::{Fall, Piece, Sky};
use crate::earth::{self, EQUATORIAL_RADIUS, FLATTENING, MU, ROTATION, SQUARE_ECCENTRICITY};
use crate::simd::F32Lanes;

const GRAVITY: f32 = STANDARD_GRAVITY.si() as f32;

/// The longest step, in seconds: about two degrees of a low orbit.
const LONGEST_STEP: f32 = 30.0;

/// The most of its speed through the air that a piece would lose to drag in a step, at its first rate.
const MOST_BRAKING: f32 = 0.5;

/// A step climbs or falls this share of its height, so as to follow the wind...
const RISE_SHARE: f32 = 0.12;

/// ...but at least the first of these and, in the air, at most the second: half a scale height.
const RISE_LIMITS: [f32; 2] = [600.0, 3500.0];

/// Where drag slows a piece by much less than this share in a second, a step may be up to three times that.
const SLIGHT_BRAKING: f32 = 0.003;

/// Above this height a step may also cover half of the way down to it.
const THIN_AIR: f32 = 100e3;

/// A piece has settled if its terminal speed is below this, in m/s. The first-order terms of its
/// steady descent are then under 1 %...
const SETTLED_SPEED: f32 = 45.0;

/// ...and its velocity is within this share of that speed of the steady one.
const SETTLED_SHARE: f32 = 0.1;

/// A piece that is released in the ground, through an error or a turn, starts this far above it.
const LEAST_HEIGHT: f64 = 1.0;

/// The work of flying some pieces, to be compiled for each kind of processor.
pub struct Flights<'a> {
    pub sky: &'a Sky<'a>,
    pub pieces: &'a [Piece],
}

impl WithSimd for Flights<'_> {
    type Output = Vec<Option<Fall>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let mut falls = Vec::with_capacity(self.pieces.len());
        for pieces in self.pieces.chunks(S::F32_LANES) {
            falls.extend(fly(simd, self.sky, pieces).into_iter().map(Tracker::finish));
        }
        falls
    }
}

/// A vector in each lane.
#[derive(Clone, Copy)]
struct Vectors<S: Simd>(F32Lanes<S>, F32Lanes<S>, F32Lanes<S>);

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    fn dot(self, other: Self) -> F32Lanes<S> {
        self.0 * other.0 + self.1 * other.1 + self.2 * other.2
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> DVec3 {
        glam::Vec3::new(self.0.lanes()[lane], self.1.lanes()[lane], self.2.lanes()[lane]).into()
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: DVec3) {
        self.0.lanes_mut()[lane] = value.x as f32;
        self.1.lanes_mut()[lane] = value.y as f32;
        self.2.lanes_mut()[lane] = value.z as f32;
    }
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1, self.2 + other.2)
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1, self.2 - other.2)
    }
}

impl<S: Simd> Mul<F32Lanes<S>> for Vectors<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: F32Lanes<S>) -> Self {
        Self(self.0 * factor, self.1 * factor, self.2 * factor)
    }
}

/// How much of a change of wind the pieces have taken up, and how far that has carried them.
#[derive(Clone, Copy)]
struct Response<S: Simd> {
    speed: F32Lanes<S>,
    distance: F32Lanes<S>,
}

impl<S: Simd> Response<S> {
    /// After `step` seconds in which they close on `change` at `rate`, by the trapezoid rule.
    #[inline(always)]
    fn after(self, step: F32Lanes<S>, rate: F32Lanes<S>, change: F32Lanes<S>) -> Self {
        let closing = rate * step;
        let gain = (change - self.speed) * closing / (closing * 0.5 + 1.0);
        Self {
            speed: self.speed + gain,
            distance: self.distance + (self.speed + gain * 0.5) * step,
        }
    }
}

#[derive(Clone, Copy)]
struct State<S: Simd> {
    /// From the place of release, which keeps the digits that matter.
    travel: Vectors<S>,
    velocity: Vectors<S>,
    time: F32Lanes<S>,
    to_unit_wind: Response<S>,
    to_wind_error: Response<S>,
    height: F32Lanes<S>,
    climb: F32Lanes<S>,
}

impl<S: Simd> State<S> {
    #[inline(always)]
    fn lane(&self, lane: usize) -> Moment {
        let wind_response = glam::Vec4::new(
            self.to_unit_wind.speed.lanes()[lane],
            self.to_unit_wind.distance.lanes()[lane],
            self.to_wind_error.speed.lanes()[lane],
            self.to_wind_error.distance.lanes()[lane],
        );
        let [unit_speed, drift_time, error_speed, wind_sigma] = DVec4::from(wind_response).into();
        Moment {
            travel: self.travel.lane(lane),
            velocity: self.velocity.lane(lane),
            time: self.time.lanes()[lane].into(),
            height: self.height.lanes()[lane].into(),
            climb: self.climb.lanes()[lane].into(),
            drift_time,
            wind_sigma,
            taken_up: [unit_speed, error_speed],
        }
    }
}

/// The forces on the pieces at one place and velocity.
struct Forces<S: Simd> {
    acceleration: Vectors<S>,
    height: F32Lanes<S>,
    through_air: Vectors<S>,
    airspeed: F32Lanes<S>,
    /// The deceleration by drag over the square of the airspeed.
    drag: F32Lanes<S>,
    wind_error: F32Lanes<S>,
}

/// What the forces depend on, beside the state. The local axes are held for a step.
struct Field<'a, S: Simd> {
    sky: &'a Sky<'a>,
    release: Vectors<S>,
    /// What single precision loses of the height of release.
    height_rounding: F32Lanes<S>,
    half_over_beta: F32Lanes<S>,
    east: Vectors<S>,
    north: Vectors<S>,
    up: Vectors<S>,
}

impl<S: Simd> Field<'_, S> {
    #[inline(always)]
    fn turn_axes_to(&mut self, travel: Vectors<S>) {
        let Vectors(x, y, z) = self.release + travel;
        let z = z * (1.0 / (1.0 - SQUARE_ECCENTRICITY)) as f32;
        // The 1 keeps the axes finite at a pole.
        let square_off_axis = x * x + y * y + 1.0;
        let over_off_axis = x.all(1.0) / square_off_axis.sqrt();
        let over_length = x.all(1.0) / (square_off_axis + z * z).sqrt();
        self.up = Vectors(x, y, z) * over_length;
        self.east = Vectors(y * -1.0, x, x.all(0.0)) * over_off_axis;
        self.north = Vectors(
            self.up.2 * self.east.1 * -1.0,
            self.up.2 * self.east.0,
            square_off_axis * over_off_axis * over_length,
        );
    }

    #[inline(always)]
    fn forces(&self, travel: Vectors<S>, velocity: Vectors<S>) -> Forces<S> {
        const RADIUS: f32 = EQUATORIAL_RADIUS as f32;
        const FLAT: f32 = FLATTENING as f32;
        const SPIN: f32 = ROTATION as f32;
        let position @ Vectors(x, y, z) = self.release + travel;
        let radius = position.dot(position).sqrt();
        let over_radius = x.all(1.0) / radius;
        let square_sine = z * over_radius * z * over_radius;
        let bulge = square_sine * (square_sine * (-1.5 * FLAT) + (1.0 + 1.5 * FLAT));
        let height = radius - RADIUS + bulge * (RADIUS * FLAT) + self.height_rounding;

        let [mut density, mut east_wind, mut north_wind, mut wind_error] = [x; 4];
        for lane in 0..S::F32_LANES {
            let air = self.sky.air.at(height.lanes()[lane]);
            density.lanes_mut()[lane] = air.x;
            east_wind.lanes_mut()[lane] = air.y;
            north_wind.lanes_mut()[lane] = air.z;
            wind_error.lanes_mut()[lane] = air.w;
        }
        let through_air = velocity - self.east * east_wind - self.north * north_wind;
        let airspeed = through_air.dot(through_air).sqrt();
        let drag = density * self.half_over_beta;

        let pull = over_radius * -MU as f32 * over_radius * over_radius;
        let nearness = over_radius * RADIUS;
        let oblateness = nearness * nearness * (1.5 * self.sky.j2) as f32;
        let off_axis = pull * (oblateness * (square_sine * -5.0 + 1.0) + 1.0);
        let in_vacuum = Vectors(
            x * (off_axis + SPIN * SPIN) + velocity.1 * (2.0 * SPIN),
            y * (off_axis + SPIN * SPIN) - velocity.0 * (2.0 * SPIN),
            z * (off_axis + pull * oblateness * 2.0),
        );
        let acceleration = in_vacuum - through_air * (drag * airspeed);
        Forces { acceleration, height, through_air, airspeed, drag, wind_error }
    }

    /// The state `step` seconds on, but for its height and its climb.
    #[inline(always)]
    fn advance(&self, now: &State<S>, first: &Forces<S>, step: F32Lanes<S>) -> State<S> {
        let State { travel, velocity, .. } = *now;
        let half = step * 0.5;
        let second_velocity = velocity + first.acceleration * half;
        let second = self.forces(travel + velocity * half, second_velocity);
        let third_velocity = velocity + second.acceleration * half;
        let third = self.forces(travel + second_velocity * half, third_velocity);
        let fourth_velocity = velocity + third.acceleration * step;
        let fourth = self.forces(travel + third_velocity * step, fourth_velocity);
        let outer = step * (1.0 / 6.0);
        let inner = step * (1.0 / 3.0);

        // Drag passes on a change of wind along the path at twice the rate of one across it. This is
        // the mean rate of the two level directions.
        let steepness = third.through_air.dot(self.up) / (third.airspeed + 1e-3);
        let rate = third.drag * third.airspeed * (steepness * steepness * -0.5 + 1.5);
        State {
            travel: travel
                + ((velocity + fourth_velocity) * outer
                    + (second_velocity + third_velocity) * inner),
            velocity: velocity
                + (first.acceleration + fourth.acceleration) * outer
                + (second.acceleration + third.acceleration) * inner,
            time: now.time + step,
            to_unit_wind: now.to_unit_wind.after(step, rate, step.all(1.0)),
            to_wind_error: now.to_wind_error.after(step, rate, third.wind_error),
            ..*now
        }
    }

    /// Negative for a piece that has settled into a steady descent.
    #[inline(always)]
    fn unsteadiness(&self, forces: &Forces<S>) -> F32Lanes<S> {
        let drag = forces.drag + 1e-20;
        let terminal_speed = (drag.all(GRAVITY) / drag).sqrt();
        let rest = forces.through_air + self.up * terminal_speed;
        (rest.dot(rest).sqrt() - terminal_speed * SETTLED_SHARE).max(terminal_speed - SETTLED_SPEED)
    }
}

/// The step that resolves the drag, the density and the wind.
#[inline(always)]
fn step_for<S: Simd>(now: &State<S>, forces: &Forces<S>) -> F32Lanes<S> {
    let height = now.height;
    let braking = (forces.drag * forces.airspeed).max((forces.drag * GRAVITY).sqrt());
    let thinness =
        height.all(2.0) / (forces.drag * forces.airspeed * (1.0 / SLIGHT_BRAKING) + 1.0) + 1.0;
    let rise = (height * RISE_SHARE).max(height.all(RISE_LIMITS[0])).min(thinness * RISE_LIMITS[1])
        + (height - THIN_AIR).max(height.all(0.0)) * 0.5;
    // At rest, it is gravity that sets how soon the piece has fallen that far or meets drag.
    let rising = (now.climb.abs() + (rise * (GRAVITY / 2.0)).sqrt()) / rise;
    height.all(1.0) / rising.max(braking * (1.0 / MOST_BRAKING)).max(height.all(1.0 / LONGEST_STEP))
}

/// Flies up to a register of `pieces` until each is down or lost.
#[inline(always)]
fn fly<'a, S: Simd>(simd: S, sky: &'a Sky<'a>, pieces: &[Piece]) -> Vec<Tracker<'a>> {
    let zero = F32Lanes::splat(simd, 0.0);
    let nil = Vectors(zero, zero, zero);
    let at_rest = Response { speed: zero, distance: zero };
    let mut field = Field {
        sky,
        release: nil,
        height_rounding: zero,
        half_over_beta: zero,
        east: nil,
        north: nil,
        up: nil,
    };
    let mut now = State {
        travel: nil,
        velocity: nil,
        time: zero,
        to_unit_wind: at_rest,
        to_wind_error: at_rest,
        height: zero,
        climb: zero,
    };
    let mut is_flying = zero;
    let mut trackers = Vec::with_capacity(pieces.len());
    for lane in 0..S::F32_LANES {
        // Spare lanes hold a copy of the last piece, and never move.
        let mut piece = pieces[lane.min(pieces.len() - 1)];
        let height = earth::height(piece.position);
        let lift = sky.air.ground + LEAST_HEIGHT - height;
        if lift > 0.0 {
            piece.position += earth::up(piece.position) * lift;
        }
        field.release.set_lane(lane, piece.position);
        field.half_over_beta.lanes_mut()[lane] = (0.5 / piece.beta) as f32;
        now.velocity.set_lane(lane, piece.velocity);
        now.height.lanes_mut()[lane] = (height + lift.max(0.0)) as f32;
        if lane < pieces.len() {
            is_flying.lanes_mut()[lane] = 1.0;
            trackers.push(Tracker::new(sky, piece));
        }
    }
    field.height_rounding = now.height - field.forces(nil, nil).height;

    let mut before = now;
    let mut flying = trackers.len();
    while flying > 0 {
        field.turn_axes_to(now.travel);
        let forces = field.forces(now.travel, now.velocity);
        now.height = forces.height;
        now.climb = now.velocity.dot(field.up);
        let unsteadiness = field.unsteadiness(&forces);
        let square_travel = now.travel.dot(now.travel);
        for (lane, tracker) in trackers.iter_mut().enumerate() {
            if is_flying.lanes()[lane] == 0.0 {
                continue;
            }
            let mut progress = Progress::Flying;
            if tracker.has_news(now.height.lanes()[lane], now.climb.lanes()[lane]) {
                progress = tracker.follow(&before.lane(lane), &now.lane(lane));
            }
            if progress == Progress::Flying && unsteadiness.lanes()[lane] < 0.0 {
                progress = tracker.settle(&now.lane(lane));
            }
            if progress == Progress::Landed
                || Tracker::is_lost(now.time.lanes()[lane], square_travel.lanes()[lane])
            {
                is_flying.lanes_mut()[lane] = 0.0;
                flying -= 1;
            }
        }
        before = now;
        now = field.advance(&now, &forces, step_for(&now, &forces) * is_flying);
    }
    trackers
}
