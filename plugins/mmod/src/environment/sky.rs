//! Where particles come from and how fast, and the coarse version of it for effective areas.

use std::cell::RefCell;
use std::sync::{Arc, LazyLock};

use standoff_core::units::{Angle, DEGREE, KM_PER_SECOND, Speed};

use super::cells::CellSky;
use super::import::Cube;
use super::meteoroids::{Planet, Speeds};
use super::{Threat, hubble, nasa91};

/// The angles at which the spreadsheet has meteoroids strike, equally often, in degrees.
pub const METEOROID_ANGLES: [f64; 7] = [0.0, 15.0, 30.0, 45.0, 60.0, 75.0, 89.0];

#[derive(Clone, Debug)]
pub enum Sky {
    /// Debris in the horizontal plane, at the speeds of an orbit of this inclination.
    Horizontal(Angle),
    /// Meteoroids from all round the planet, whose flux is to be multiplied by `scale`.
    Isotropic { planet: Planet, speeds: Speeds, scale: f64 },
    /// Patches of sky, each with a range of speed.
    Cells(Arc<CellSky>),
    /// One speed, striking head-on.
    Hubble(Threat),
    /// The speeds on each face of a cube.
    Cube(Arc<Cube>),
}

/// The impacts on an effective area, as in the spreadsheet of the ISS propulsion module study.
#[derive(Clone, Debug)]
pub struct Spreadsheet {
    /// Speed and cosine, in rows of rising speed: one row, or one for each angle.
    pub impacts: Vec<(Speed, f64)>,
    /// How often each speed of a row occurs. They sum to one.
    pub weights: Vec<f64>,
    /// Multiplies the flux.
    pub factor: f64,
    /// The speeds that the rows stand for.
    pub span: [Speed; 2],
}

impl Spreadsheet {
    pub fn new(impacts: Vec<(Speed, f64)>, weights: &[f64], span: [Speed; 2]) -> Self {
        let total: f64 = weights.iter().sum();
        Self { impacts, weights: weights.iter().map(|w| w / total).collect(), factor: 1.0, span }
    }

    fn of_debris(inclination: Angle) -> Self {
        thread_local! {
            // Few sweeps change the inclination.
            static LAST: RefCell<Option<(Angle, Spreadsheet)>> = const { RefCell::new(None) };
        }
        let new = || {
            let impacts = debris_speeds().map(|v| (v, v / nasa91::HEAD_ON)).collect();
            let weights: Vec<f64> =
                debris_speeds().map(|v| nasa91::speed_weight(v, inclination)).collect();
            (inclination, Self::new(impacts, &weights, [Speed::ZERO, 15.0 * KM_PER_SECOND]))
        };
        LAST.with_borrow_mut(|last| {
            last.take_if(|(own, _)| *own != inclination);
            last.get_or_insert_with(new).1.clone()
        })
    }

    fn at_every_angle(speeds: &[Speed], weights: &[f64]) -> Self {
        let row = |angle: &f64| {
            let cosine = (*angle * DEGREE).cos();
            speeds.iter().map(move |speed| (*speed, cosine))
        };
        let span = [speeds[0], speeds[speeds.len() - 1]];
        Self::new(METEOROID_ANGLES.iter().flat_map(row).collect(), weights, span)
    }

    /// Meteoroids of `speeds` that all meet an orbit head-on, as the spreadsheet has them do.
    fn head_on_to_orbit(speeds: Speeds, orbital_speed: Speed) -> Self {
        const STEPS: u32 = 120;
        let [slowest, fastest] = speeds.range();
        let own = || {
            (0..STEPS).map(|step| {
                slowest + (fastest - slowest) * ((f64::from(step) + 0.5) / f64::from(STEPS))
            })
        };
        let weights: Vec<f64> = own().map(|speed| speeds.weight(speed)).collect();
        Self::at_every_angle(
            &own().map(|speed| speed + orbital_speed).collect::<Vec<_>>(),
            &weights,
        )
    }

    pub fn rows(&self) -> std::slice::Chunks<'_, (Speed, f64)> {
        self.impacts.chunks(self.weights.len())
    }

    /// The share of the flux that each impact stands for.
    pub fn shares(&self) -> impl Iterator<Item = f64> {
        let scale = self.factor / self.rows().len() as f64;
        self.weights.iter().cycle().take(self.impacts.len()).map(move |weight| weight * scale)
    }
}

/// The speeds at which the spreadsheet has debris strike.
pub fn debris_speeds() -> impl Iterator<Item = Speed> {
    (1..=60).map(|step| 0.25 * f64::from(step) * KM_PER_SECOND)
}

static METEOROID_SPREADSHEET: LazyLock<Spreadsheet> = LazyLock::new(|| {
    let speeds = || (0..62).map(|step| (11.1 + f64::from(step)) * KM_PER_SECOND);
    let weights: Vec<f64> = speeds().map(|speed| Speeds::Tm4527.weight(speed)).collect();
    let head_on: Vec<Speed> = speeds().map(|speed| speed + 7.7 * KM_PER_SECOND).collect();
    Spreadsheet::at_every_angle(&head_on, &weights)
});

impl Sky {
    pub fn spreadsheet(&self) -> Spreadsheet {
        match self {
            Self::Horizontal(inclination) => Spreadsheet::of_debris(*inclination),
            Self::Isotropic { planet, speeds, scale } => {
                let sheet = match speeds {
                    Speeds::Tm4527 => METEOROID_SPREADSHEET.clone(),
                    Speeds::Mem(_) => Spreadsheet::head_on_to_orbit(*speeds, planet.orbital_speed),
                };
                // On the ground an area does not tumble, and may face the open sky.
                let is_on_ground = planet.orbital_speed == Speed::ZERO;
                let factor = if is_on_ground { planet.focusing } else { planet.plate_factor() };
                Spreadsheet { factor: scale * factor, ..sheet }
            }
            Self::Cells(cells) => {
                let (speeds, weights): (Vec<_>, Vec<_>) = cells.speed_weights().into_iter().unzip();
                Spreadsheet::at_every_angle(&speeds, &weights)
            }
            Self::Hubble(_) => {
                let speed = self.typical_speed();
                Spreadsheet::new(vec![(speed, 1.0)], &[1.0], [speed; 2])
            }
            Self::Cube(cube) => Spreadsheet::at_every_angle(&cube.speeds, &cube.speed_weights()),
        }
    }

    /// The one speed by which a shield for this sky is usually sized.
    pub fn typical_speed(&self) -> Speed {
        match self {
            Self::Horizontal(_) => 7.0 * KM_PER_SECOND,
            Self::Hubble(Threat::Debris) => hubble::DEBRIS_SPEED,
            Self::Cells(cells) => cells.speeds()[1].min(hubble::METEOROID_SPEED),
            _ => hubble::METEOROID_SPEED,
        }
    }
}
