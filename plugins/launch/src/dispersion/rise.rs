//! How high a hot cloud rises, as in the US EPA's OBODM. No measured heights were found to check it.

use std::f64::consts::PI;

use standoff_core::numerics::{bisect, logspace};
use standoff_core::units::{Energy, Length, METRE, STANDARD_GRAVITY};

use crate::aloft::ThermalGradient;
use crate::surface_air::{AIR_HEAT_CAPACITY, AIR_MOLAR_MASS, Stability, SurfaceAir};

/// How much the cloud's radius grows for each metre that it rises (unconfirmed).
const ENTRAINMENT: f64 = 0.64;

/// Air is taken to be at least this stable, so that every cloud stops.
const LEAST_GRADIENT: ThermalGradient = ThermalGradient::from_si(3.344e-4);

/// A cloud's visible radius, in standard deviations.
const RADIUS_SIGMAS: f64 = 2.15;

/// The heights in metres among which the end of the rise is sought, and how many are tried.
const RISES: [f64; 2] = [1.0, 20e3];
const SEARCH_STEPS: usize = 60;

/// A cloud of hot gas at its source.
#[derive(Clone, Copy, Debug)]
pub struct Fireball {
    pub heat: Energy,
    pub radius: Length,
}

/// A cloud that has stopped rising.
#[derive(Clone, Copy, Debug)]
pub struct Risen {
    /// The height of its centre above the ground.
    pub height: Length,
    pub radius: Length,
}

impl Risen {
    pub fn sigma(self) -> Length {
        self.radius / RADIUS_SIGMAS
    }

    /// The heights of its bottom and its top, under a `lid`.
    pub fn depth(self, lid: Option<Length>) -> [Length; 2] {
        let top = self.height + self.radius;
        [self.height - self.radius, lid.map_or(top, |lid| lid.min(top))]
    }
}

/// The gradient of a class where no sounding gives it. Those of E and F are the US EPA's defaults.
fn usual_gradient(class: Stability) -> ThermalGradient {
    ThermalGradient::from_si(match class {
        Stability::E => 0.02,
        Stability::F => 0.035,
        _ => 0.005,
    })
}

impl Fireball {
    /// Its rise through `air` with one `gradient` throughout.
    fn rise_in(self, air: &SurfaceAir, gradient: ThermalGradient) -> Length {
        let gravity = STANDARD_GRAVITY.si();
        let air_heat =
            AIR_HEAT_CAPACITY.si() * air.temperature.si() * air.density_of(AIR_MOLAR_MASS).si();
        let buoyancy = 3.0 * gravity * self.heat.si() / (4.0 * PI * air_heat);
        let stability = gravity * gradient.max(LEAST_GRADIENT).si() / air.temperature.si();
        let below_source = self.radius.si() / ENTRAINMENT;
        let fourth_power =
            8.0 * buoyancy / (ENTRAINMENT.powi(3) * stability) + below_source.powi(4);
        (fourth_power.powf(0.25) - below_source).max(0.0) * METRE
    }

    /// The cloud from a `source` height, at the lowest height where the mean gradient below it, or the lid, stops it.
    pub fn risen(self, source: Length, air: &SurfaceAir, class: Stability) -> Risen {
        let goes_higher = |rise: f64| {
            let sounded =
                air.lower_air().and_then(|lower| lower.gradient_below(source + rise * METRE));
            self.rise_in(air, sounded.unwrap_or(usual_gradient(class))).si() > rise
        };
        let mut passed = 0.0;
        let mut stopped = RISES[1];
        for rise in logspace(RISES[0], RISES[1], SEARCH_STEPS) {
            if !goes_higher(rise) {
                stopped = rise;
                break;
            }
            passed = rise;
        }
        let headroom = air.lid.map_or(f64::INFINITY, |lid| (lid - source).si().max(0.0));
        let rise = bisect(passed, stopped, goes_higher).min(headroom) * METRE;
        Risen { height: source + rise, radius: self.radius + rise * ENTRAINMENT }
    }
}
