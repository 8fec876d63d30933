//! An attitude that keeps one axis of the body on the Sun while the flight axes go round the orbit.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3, Mat3A, Vec3A};
use standoff_core::units::{Angle, DEGREE, YEAR};
use standoff_core::{All, Inputs, Param, Result};

use crate::mission::{self, BODY, Body, DURATION, INCLINATION};

/// The tilt of the Earth's axis.
const OBLIQUITY: Angle = DEGREE.times(23.44);

/// The seasons, and the turns of the orbit's plane in each, over which the Sun's angle is spread.
const STEPS: usize = 16;

pub const BETA: Param<Vec<Angle>> = Param::new(
    "attitude.beta",
    "The Sun's angle out of the orbit's plane, positive to port; or two, between which it is spread evenly; or more, which are equally likely. \
     Without it, all that a year brings to an orbit that precesses",
)
.at_least("-90 deg")
.at_most("90 deg")
.optional();

/// The keys of pointing at the Sun, under one table.
pub struct SunKeys {
    pub sun: Param<[f64; 3]>,
    pub orbit_normal: Param<[f64; 3]>,
    pub spinning: Param<bool>,
}

macro_rules! sun_keys {
    ($table:literal) => {
        SunKeys {
            sun: Param::new(concat!($table, ".sun"), "The axis of the body that points at the Sun")
                .optional(),
            orbit_normal: Param::new(
                concat!($table, ".orbit_normal"),
                "With `sun`, the axis that is kept nearest to the orbit's normal, which is to port",
            ),
            spinning: Param::new(
                concat!($table, ".spinning"),
                "With `sun`, the body turns about the line to the Sun",
            )
            .default("false"),
        }
    };
}
pub(super) use sun_keys;

#[derive(Clone, Debug)]
pub struct SunPointing {
    /// The axes of the body that are toward the Sun, nearest the orbit's normal, and square to both.
    axes: Mat3A,
    is_spinning: bool,
    /// The sine and cosine of some equally likely angles of the Sun out of the orbit's plane.
    betas: Vec<(f32, f32)>,
}

impl SunPointing {
    pub fn read(inputs: &Inputs, keys: &SunKeys) -> Result<Self> {
        let (sun, is_spinning, betas) =
            (inputs.get(&keys.sun), inputs.get(&keys.spinning), betas(&inputs.top())).all()?;
        let sun = DVec3::from(sun).try_normalize();
        let sun = sun
            .ok_or_else(|| inputs.problem(&keys.sun, "it points nowhere").help("try [0, 0, 1]"))?;
        let normal = if is_spinning {
            sun.any_orthonormal_vector()
        } else {
            let help = "give the axis that is kept nearest to the orbit's normal, or set `spinning = true`";
            let axis = inputs
                .optional(&keys.orbit_normal)?
                .ok_or_else(|| inputs.missing(&keys.orbit_normal).help(help))?;
            let square = DVec3::from(axis).normalize_or_zero().reject_from_normalized(sun);
            if square.length() < 1e-3 {
                let problem = inputs
                    .problem(&keys.orbit_normal, "it lies along the axis that points at the Sun");
                return Err(problem.help("give one across it").into());
            }
            square.normalize()
        };
        let axes = DMat3::from_cols(sun, normal, sun.cross(normal)).as_mat3().into();
        Ok(Self {
            axes,
            is_spinning,
            betas: betas.iter().map(|beta| (beta.si() as f32).sin_cos()).collect(),
        })
    }

    /// The direction `from` in the body's axes, at a moment that three even fractions choose.
    pub fn to_body(&self, from: Vec3A, [season, orbit, spin]: [f32; 3]) -> Vec3A {
        let (out_of_plane, in_plane) =
            self.betas[(season * self.betas.len() as f32) as usize % self.betas.len()];
        let (sine, cosine) = (orbit * TAU as f32).sin_cos();
        let noon = Vec3A::new(-sine, 0.0, cosine);
        let sun = noon * in_plane + Vec3A::Y * out_of_plane;
        let normal = Vec3A::Y * in_plane - noon * out_of_plane;
        let along = Vec3A::new(from.dot(sun), from.dot(normal), from.dot(sun.cross(normal)));
        self.axes
            * if self.is_spinning {
                Mat3A::from_rotation_x(spin * TAU as f32) * along
            } else {
                along
            }
    }
}

/// The study's angles of the Sun out of the orbit's plane, or else those of every season and node.
fn betas(inputs: &Inputs) -> Result<Vec<Angle>> {
    if mission::is_on_surface(inputs)? {
        let problem = inputs.problem_at("attitude", "pointing at the Sun needs an orbit");
        return Err(problem.help("give the turns through a day as phases").into());
    }
    if let Some(betas) = inputs.optional(&BETA)?.filter(|betas| !betas.is_empty()) {
        let [from, to] = betas[..] else { return Ok(betas) };
        let steps = (STEPS * STEPS) as u32;
        return Ok((0..steps)
            .map(|step| from + (to - from) * ((f64::from(step) + 0.5) / f64::from(steps)))
            .collect());
    }
    let needed = |why: &str| {
        Err(inputs
            .missing(&BETA)
            .help(format!("give the Sun's angle out of the orbit's plane: {why}"))
            .into())
    };
    if inputs.get(&BODY)? != Body::Earth || mission::altitude(inputs)? > mission::LOW_ORBIT {
        return needed("only a low orbit of the Earth precesses through them all");
    }
    let (inclination, duration) = (inputs.get(&INCLINATION), inputs.get(&DURATION)).all()?;
    if (94.0 * DEGREE..=107.0 * DEGREE).contains(&inclination) {
        return needed("an orbit that is nearly Sun-synchronous keeps it");
    }
    if duration < 0.99 * YEAR {
        return needed("a mission of under a year meets only some");
    }
    let turn = |step: usize| TAU * (step as f64 + 0.5) / STEPS as f64;
    let (tilt, level) = inclination.si().sin_cos();
    let beta = |at: usize| {
        let declination = (OBLIQUITY.si().sin() * turn(at / STEPS).sin()).asin();
        Angle::from_si(
            (declination.cos() * tilt * turn(at % STEPS).sin() + declination.sin() * level).asin(),
        )
    };
    let mut betas: Vec<Angle> = (0..STEPS * STEPS).map(beta).collect();
    betas.sort_by(|a, b| a.si().total_cmp(&b.si()));
    Ok(betas)
}
