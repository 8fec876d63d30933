//! The normal that one offset gives, at one time of failure and one beta.
//!
//! Two pieces are flown along each axis of the velocity, the root of 3 standard deviations to either
//! side. Their mean and covariance are exact for an impact that is a cubic of the velocity.

use glam::{DMat3, DVec3};
use kurbo::{Point, Vec2};
use standoff_core::units::STANDARD_GRAVITY;

use super::Release;
use super::offsets::{Offset, outer};
use crate::bivariate::{Covariance, Normal};
use crate::earth;
use crate::fall::{Crossing, Fall, Piece, Sky};

/// The least steps of velocity and of height that stand clear of rounding, in m/s and m.
const LEAST_SPEED_STEP: f64 = 1.0;
const LEAST_HEIGHT_STEP: f64 = 20.0;

/// No footprint is taken to be narrower than this many metres, or this share of its distance: the
/// fall itself is computed no more closely.
const LEAST_SIGMA: f64 = 3.0;
const LEAST_SIGMA_SHARE: f64 = 1e-4;

/// The most that a piece is taken to move along the ground for each metre that it falls at impact,
/// which is our choice. The casualty area has no bound as the path becomes level.
const MOST_GLIDE: f64 = 20.0;

/// Apogees are counted out to this many standard deviations.
pub const APOGEE_SIGMAS: f64 = 4.0;

/// Declares [`Spread`], whose fields are all interpolated alike.
macro_rules! spread {
    ($($(#[$doc:meta])* $field:ident,)*) => {
        /// How the pieces of one offset come down through one level.
        #[derive(Clone, Copy, Debug, Default)]
        pub struct Spread {
            $($(#[$doc])* pub $field: f64,)*
        }

        impl Spread {
            /// The weighted sum of three.
            pub fn blend([a, b, c]: [&Self; 3], [of_a, of_b, of_c]: [f64; 3]) -> Self {
                Self { $($field: a.$field * of_a + b.$field * of_b + c.$field * of_c,)* }
            }
        }
    };
}

spread! {
    x,
    y,
    /// The Cholesky factor of the covariance, which gives a valid one however it is interpolated.
    sigma_x,
    shear,
    sigma_y_given_x,
    apogee,
    apogee_sigma,
    /// The speed downwards that they would have, had they fallen from far above.
    settled_sink,
    /// Their speed along the ground over their speed downwards.
    glide,
    speed,
    /// The highest speed of any that was flown.
    fastest,
    time,
    time_sigma,
    drift_time,
}

impl Spread {
    pub fn mean(&self) -> Vec2 {
        Vec2::new(self.x, self.y)
    }

    /// Whether any of its pieces rise above `height`.
    pub fn reaches(&self, height: f64) -> bool {
        self.apogee + APOGEE_SIGMAS * self.apogee_sigma > height
    }

    pub fn normal(&self) -> Normal {
        let covariance = Covariance::along(Vec2::new(self.sigma_x.max(LEAST_SIGMA), self.shear))
            + Covariance::along(Vec2::new(0.0, self.sigma_y_given_x.max(LEAST_SIGMA)));
        Normal { mean: Point::new(self.x, self.y), covariance }
    }
}

/// The height in which a piece that starts from rest nears its `terminal_speed`. After a drop d the
/// square of its speed is 1 - exp(-d / that height) times the square of the terminal speed.
pub fn settling_height(terminal_speed: f64) -> f64 {
    terminal_speed * terminal_speed / (2.0 * STANDARD_GRAVITY.si())
}

/// One time of failure and one beta.
pub struct Node<'a> {
    release: &'a Release<'a>,
    nominal: Piece,
    /// Its columns point along the flight, across it and up.
    axes: DMat3,
    /// The velocity that a turn adds along those axes, for each unit of its own.
    turn_to_axes: DMat3,
    /// The seconds by which a turn's velocity gives its change of position.
    turn_lever: f64,
    /// Of each component of the velocity.
    speed_sigma: f64,
}

impl<'a> Node<'a> {
    /// `across` is about level and square to the flight. The nodes of a cell share it, so that their
    /// offsets match.
    pub fn new(release: &'a Release<'a>, time: f64, beta: f64, across: DVec3) -> Self {
        let duration = release.turn.map_or(0.0, |turn| turn.duration);
        let state = release.trajectory.at(time + duration);
        let up = earth::up(state.position);
        let square_to = |axis: DVec3| {
            let rest = across.reject_from_normalized(axis);
            rest.try_normalize().unwrap_or_else(|| axis.any_orthonormal_vector())
        };
        let axes = DMat3::from_cols(square_to(up).cross(up), square_to(up), up);
        let is_moving = state.velocity.length() > LEAST_SPEED_STEP;
        let ahead = if is_moving { state.velocity.normalize() } else { up };
        let turn_axes = DMat3::from_cols(ahead, square_to(ahead), ahead.cross(square_to(ahead)));
        let turn_speed = release.turn.map_or(0.0, |turn| turn.acceleration * duration);
        Self {
            release,
            nominal: Piece { position: state.position, velocity: state.velocity, beta },
            axes,
            turn_to_axes: axes.transpose() * turn_axes * turn_speed,
            turn_lever: duration / 2.0,
            speed_sigma: release.class.imparted_sigma().si().hypot(release.dispersion.speed.si()),
        }
    }

    /// The covariance of the velocity within the part of the turn that `offset` holds.
    fn turn_covariance(&self, offset: &Offset) -> DMat3 {
        self.turn_to_axes * offset.turn.covariance * self.turn_to_axes.transpose()
    }

    fn speed_steps(&self, offset: &Offset) -> DVec3 {
        let turn = self.turn_covariance(offset);
        let own = offset.sigma * self.speed_sigma;
        let variance = own * own + DVec3::new(turn.x_axis.x, turn.y_axis.y, turn.z_axis.z);
        (3.0 * variance).map(f64::sqrt).max(DVec3::splat(LEAST_SPEED_STEP))
    }

    fn height_step(&self) -> f64 {
        (3_f64.sqrt() * self.release.dispersion.position.si()).max(LEAST_HEIGHT_STEP)
    }

    /// The pieces to fly: one higher and one lower than the vehicle, then six for each offset.
    fn pieces(&self, offsets: &[Offset]) -> impl Iterator<Item = Piece> {
        let Piece { position, velocity, beta } = self.nominal;
        let rise = self.axes.z_axis * self.height_step();
        let in_height =
            [rise, -rise].map(|rise| Piece { position: position + rise, velocity, beta });
        let in_velocity = move |offset: &Offset| {
            let turn = self.axes * (self.turn_to_axes * offset.turn.mean);
            let position = position + turn * self.turn_lever;
            let velocity = velocity + turn + self.axes * (offset.mean * self.speed_sigma);
            let steps = self.axes * DMat3::from_diagonal(self.speed_steps(offset));
            let DMat3 { x_axis: x, y_axis: y, z_axis: z } = steps;
            [x, -x, y, -y, z, -z].map(|step| Piece { position, velocity: velocity + step, beta })
        };
        in_height.into_iter().chain(offsets.iter().flat_map(in_velocity))
    }

    /// The spreads of each offset at each level, from the `falls` of [`Self::pieces`].
    fn spreads(
        &self,
        sky: &Sky,
        offsets: &[Offset],
        falls: &[Option<Fall>],
    ) -> Vec<Option<Vec<Spread>>> {
        let (in_height, in_velocity) = falls.split_at(2);
        let landed = falls.iter().flatten().next();
        let correction =
            landed.map_or(Vec2::ZERO, |fall| sky.projection.correction(fall.crossings[0].at));
        let level = |index: usize| {
            let by_height = match in_height {
                [Some(high), Some(low)] => {
                    (response(high, index) - response(low, index)) / (2.0 * self.height_step())
                }
                _ => DVec3::Z,
            };
            let projection = sky.projection;
            let on_ground = |axis: DVec3| {
                DVec3::new(axis.dot(projection.downrange), axis.dot(projection.crossrange), 0.0)
            };
            let [along, across] = [self.axes.x_axis, self.axes.y_axis].map(on_ground);
            AtLevel {
                index,
                height: sky.levels[index],
                terminal_speed: sky.air.terminal_speed(self.nominal.beta, sky.levels[index]),
                wind_error: sky.air.at(sky.levels[index] as f32).w.into(),
                by_position: DMat3::from_cols(along, across, by_height),
                correction,
            }
        };
        let levels: Vec<AtLevel> = (0..sky.levels.len()).map(level).collect();
        let of_offset = |(offset, falls): (&Offset, &[Option<Fall>])| {
            let [Some(a), Some(b), Some(c), Some(d), Some(e), Some(f)] = falls else { return None };
            Some(
                levels.iter().map(|level| self.spread(offset, [a, b, c, d, e, f], level)).collect(),
            )
        };
        offsets.iter().zip(in_velocity.chunks(6)).map(of_offset).collect()
    }

    fn spread(&self, offset: &Offset, falls: [&Fall; 6], level: &AtLevel) -> Spread {
        let mean_of = |value: &dyn Fn(&Crossing) -> f64| {
            falls.iter().map(|fall| value(&fall.crossings[level.index])).sum::<f64>() / 6.0
        };
        let responses = falls.map(|fall| response(fall, level.index));
        let mean = responses.iter().sum::<DVec3>() / 6.0;
        let steps = self.speed_steps(offset);
        let slope =
            |axis: usize| (responses[2 * axis] - responses[2 * axis + 1]) / (2.0 * steps[axis]);
        let bend = |axis: usize| responses[2 * axis].midpoint(responses[2 * axis + 1]) - mean;
        let by_velocity = DMat3::from_cols(slope(0), slope(1), slope(2));
        let by_turn = by_velocity + level.by_position * self.turn_lever;
        let by_imparted = by_velocity * DMat3::from_diagonal(offset.sigma * self.speed_sigma);
        let by_error = level.by_position * self.release.dispersion.position.si();
        let all = by_imparted * by_imparted.transpose()
            + by_turn * self.turn_covariance(offset) * by_turn.transpose()
            + by_error * by_error.transpose()
            + (outer(bend(0)) + outer(bend(1)) + outer(bend(2))) / 3.0;
        let least = LEAST_SIGMA.max(LEAST_SIGMA_SHARE * mean.truncate().length());
        let covariance = Covariance { xx: all.x_axis.x, xy: all.x_axis.y, yy: all.y_axis.y }
            + Covariance::round(mean_of(&|one| one.wind_sigma.powi(2)).sqrt())
            + Covariance::round(least);

        // The error of the wind adds to the speed along the ground, on average.
        let square_horizontal_speed =
            |one: &Crossing| one.horizontal_speed.powi(2) + 2.0 * level.wind_error.powi(2);
        let speeds = falls
            .map(|fall| &fall.crossings[level.index])
            .map(|one| (one.sink.powi(2) + square_horizontal_speed(one)).sqrt());
        let time = mean_of(&|one| one.time);
        Spread {
            x: mean.x + level.correction.x,
            y: mean.y + level.correction.y,
            sigma_x: covariance.xx.sqrt(),
            shear: covariance.xy / covariance.xx.sqrt(),
            sigma_y_given_x: covariance.sigma_y_given_x(),
            apogee: mean.z,
            apogee_sigma: all.z_axis.z.sqrt(),
            settled_sink: 6.0
                / falls.iter().map(|fall| 1.0 / level.settled_sink(fall)).sum::<f64>(),
            glide: mean_of(&|one| {
                (square_horizontal_speed(one).sqrt() / one.sink.abs()).min(MOST_GLIDE)
            }),
            speed: speeds.iter().sum::<f64>() / 6.0,
            fastest: speeds.into_iter().fold(0.0, f64::max),
            time,
            time_sigma: mean_of(&|one| (one.time - time).powi(2)).sqrt(),
            drift_time: mean_of(&|one| one.drift_time),
        }
    }
}

/// What the offsets of a node share at one level.
struct AtLevel {
    index: usize,
    height: f64,
    terminal_speed: f64,
    wind_error: f64,
    /// How the [`response`] follows the position of release, along each of the node's axes.
    by_position: DMat3,
    correction: Vec2,
}

impl AtLevel {
    /// The sink of `fall` with the effect of a short drop taken out, so that it varies smoothly
    /// where the apogee passes the level.
    fn settled_sink(&self, fall: &Fall) -> f64 {
        let sink = fall.crossings[self.index].sink;
        let drops = (fall.apogee - self.height) / settling_height(self.terminal_speed);
        let most = sink.max(self.terminal_speed);
        if drops > 0.0 && sink > 0.0 { (sink / share_of_sink(drops)).min(most) } else { most }
    }
}

/// The share of its settled sink that a piece has after so many settling heights from rest.
pub fn share_of_sink(drops: f64) -> f64 {
    // Beyond this the share is within 0.1 % of 1.
    const SETTLED: f64 = 6.5;
    if drops > SETTLED { 1.0 } else { (-(-drops).exp_m1()).sqrt() }
}

/// Where `fall` crosses a level, and its apogee.
fn response(fall: &Fall, level: usize) -> DVec3 {
    let at = fall.crossings[level].at;
    DVec3::new(at.x, at.y, fall.apogee)
}

/// For each offset, its spread at each level; nothing if some of its pieces never come down.
pub type Spreads = Vec<Option<Vec<Spread>>>;

/// Flies `offsets` at each of `nodes`.
pub fn fly(sky: &Sky, nodes: &[Node], offsets: &[Offset]) -> Vec<Spreads> {
    let pieces: Vec<Piece> = nodes.iter().flat_map(|node| node.pieces(offsets)).collect();
    let falls = sky.fly(&pieces);
    let of_node = |(node, falls): (&Node, _)| node.spreads(sky, offsets, falls);
    nodes.iter().zip(falls.chunks(pieces.len() / nodes.len())).map(of_node).collect()
}
