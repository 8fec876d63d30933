//! How fast a pool on concrete evaporates: Mackay and Matsugu 1973, "Evaporation rates of liquid
//! hydrocarbon spills on land and water", with a balance of heat.

use std::f64::consts::PI;

use standoff_core::units::{
    Area, DAY, Density, Length, Mass, MassRate, MolarMass, Pressure, Speed, Temperature, Time,
};

use super::{SHORTEST_PLUME, Step};
use crate::substance::Liquid;
use crate::surface_air::SurfaceAir;

standoff_core::measure!(
    /// Power per unit of area.
    Irradiance, "W/m^2", [1, 0, -3, 0, 0, 0]
);

/// The depth to which a liquid spreads if nothing confines it.
const DEPTH: Length = Length::from_si(0.01);

/// A pool is followed for this long at most.
pub const LONGEST: Time = DAY;

/// Each step of the rate ends this many times later than the one before.
const STEP_GROWTH: f64 = 1.3;

/// The heat is balanced this many times in the first minute, when the pool cools fastest, and in each
/// later step.
const FIRST_SUBSTEPS: u32 = 24;
const LATER_SUBSTEPS: u32 = 6;

/// The vapour pressure is taken as this share of the air's at most, as the flux has no bound at boiling.
const MOST_SATURATION: f64 = 0.98;

/// Concrete's conductivity in W/m/K, as ALOHA raises it for the ground's roughness, and its
/// diffusivity in m^2/s.
const CONDUCTIVITY: f64 = 8.28;
const DIFFUSIVITY: f64 = 3.74e-6;

/// The heat that warms a cubic metre of air by a degree, in joules.
const AIR_HEAT_PER_VOLUME: f64 = 1206.0;

/// For a study's own liquid (our choices): a usual latent heat over the gas constant, in K, for the
/// law of Clausius and Clapeyron; and the sunlight in W/m^2 that warms a pool by a degree.
const USUAL_VAPORISATION: f64 = 4500.0;
const SUNLIGHT_A_DEGREE: f64 = 50.0;

/// What a pool is of.
#[derive(Clone, Copy, Debug)]
pub enum PoolLiquid {
    /// A propellant, which cools as it evaporates.
    Cooling(Liquid),
    /// A study's own, which does not cool: it is at the air's temperature, or above it in the sun.
    Held {
        vapour_pressure: Pressure,
        stated_at: Temperature,
        density: Density,
        molar_mass: MolarMass,
    },
}

/// A liquid on the ground.
#[derive(Clone, Copy, Debug)]
pub struct Pool {
    pub liquid: PoolLiquid,
    /// The area that confines it.
    pub bund: Option<Area>,
    pub sunlight: Irradiance,
    /// When it is covered or made harmless.
    pub covered_after: Option<Time>,
}

/// What a pool gives off.
pub struct Evaporation {
    pub steps: Vec<Step>,
    /// Whether it reaches its freezing point.
    pub freezes: bool,
}

/// The diameter of a round pool of `area`.
pub fn diameter(area: Area) -> Length {
    (area * (4.0 / PI)).sqrt()
}

/// The state of a square metre of pool, in kg and K.
struct Patch {
    mass: f64,
    temperature: f64,
}

impl Pool {
    /// The area that `spilled` covers.
    pub fn area(&self, spilled: Mass) -> Area {
        let density = match self.liquid {
            PoolLiquid::Cooling(liquid) => liquid.density,
            PoolLiquid::Held { density, .. } => density,
        };
        self.bund.unwrap_or(spilled / density / DEPTH)
    }

    /// How many times faster each kilogram evaporates from `spilled` than from `reference`.
    pub fn speed_up(&self, spilled: Mass, reference: Mass) -> f64 {
        (diameter(self.area(spilled)) / diameter(self.area(reference))).powf(-0.11)
    }

    fn molar_mass(&self) -> MolarMass {
        match self.liquid {
            PoolLiquid::Cooling(liquid) => liquid.molar_mass,
            PoolLiquid::Held { molar_mass, .. } => molar_mass,
        }
    }

    /// Mackay and Matsugu's coefficient of mass transfer in m/s, for the `wind` at 10 m.
    fn mass_transfer(&self, area: Area, wind: Speed) -> f64 {
        // The air's viscosity over the vapour's diffusivity, which is water's scaled by Graham's law.
        let schmidt = 1.5e-5 / (2.39e-5 * (18.015e-3 / self.molar_mass().si()).sqrt());
        0.004_786 * wind.si().powf(0.78) * diameter(area).si().powf(-0.11) * schmidt.powf(-0.67)
    }

    /// The evaporation of `spilled`, in the `wind` at 10 m. Its first step is the first minute.
    pub fn evaporation(&self, spilled: Mass, air: &SurfaceAir, wind: Speed) -> Evaporation {
        let area = self.area(spilled);
        let balance = Balance { pool: self, air, transfer: self.mass_transfer(area, wind) };
        let mut patch = Patch { mass: (spilled / area).si(), temperature: air.temperature.si() };
        let mut given_off = balance.flash(&mut patch);
        let last = self.covered_after.unwrap_or(LONGEST).max(SHORTEST_PLUME).si();
        let mut evaporation = Evaporation { steps: Vec::new(), freezes: false };
        let mut start = 0.0;
        loop {
            let planned = (start * STEP_GROWTH).max(start + SHORTEST_PLUME.si()).min(last);
            let mut end = start;
            let substeps = if start == 0.0 { FIRST_SUBSTEPS } else { LATER_SUBSTEPS };
            for index in 1..=substeps {
                let next = start + (planned - start) * f64::from(index) / f64::from(substeps);
                given_off += balance.advance(&mut patch, [end, next]);
                evaporation.freezes |= balance.is_frozen(&patch);
                end = next;
                if patch.mass <= 0.0 {
                    break;
                }
            }
            let end = end.max(SHORTEST_PLUME.si());
            let rate =
                MassRate::from_si(std::mem::take(&mut given_off) * area.si() / (end - start));
            evaporation.steps.push(Step { end: Time::from_si(end), rate });
            if patch.mass <= 0.0 || planned >= last {
                return evaporation;
            }
            start = planned;
        }
    }
}

/// The flows of mass and heat through a square metre of one pool in one wind.
struct Balance<'a> {
    pool: &'a Pool,
    air: &'a SurfaceAir,
    /// In m/s.
    transfer: f64,
}

impl Balance<'_> {
    /// Brings `patch` to its first temperature, and gives the mass that flashes.
    fn flash(&self, patch: &mut Patch) -> f64 {
        let PoolLiquid::Cooling(liquid) = self.pool.liquid else {
            patch.temperature += self.pool.sunlight.si() / SUNLIGHT_A_DEGREE;
            return 0.0;
        };
        let superheat = (patch.temperature - liquid.boils.si()).max(0.0);
        let flashed = patch.mass * liquid.heat_capacity.si() * superheat / liquid.latent_heat.si();
        patch.mass -= flashed;
        patch.temperature = patch.temperature.clamp(liquid.freezes.si(), liquid.boils.si());
        flashed
    }

    fn is_frozen(&self, patch: &Patch) -> bool {
        matches!(self.pool.liquid, PoolLiquid::Cooling(liquid) if patch.temperature <= liquid.freezes.si())
    }

    /// In kg/m^2/s.
    fn flux(&self, kelvin: f64) -> f64 {
        let temperature = Temperature::from_si(kelvin);
        let vapour_pressure = match self.pool.liquid {
            PoolLiquid::Cooling(liquid) => liquid.vapour_pressure(temperature),
            PoolLiquid::Held { vapour_pressure, stated_at, .. } => {
                vapour_pressure * (USUAL_VAPORISATION * (1.0 / stated_at.si() - 1.0 / kelvin)).exp()
            }
        };
        let saturation = (vapour_pressure / self.air.pressure).min(MOST_SATURATION);
        let pure = self.air.vapour_density(self.pool.molar_mass(), temperature);
        self.transfer * pure.si() * -(-saturation).ln_1p()
    }

    /// Takes `patch` from the first of two times to the second, and gives the mass that leaves it.
    fn advance(&self, patch: &mut Patch, [from, to]: [f64; 2]) -> f64 {
        let seconds = to - from;
        let mut evaporated = self.flux(patch.temperature) * seconds;
        if let PoolLiquid::Cooling(liquid) = self.pool.liquid {
            // A thin pool follows its surroundings at once, so the step is implicit. All are in J/m^2/K.
            let from_ground =
                CONDUCTIVITY * 2.0 * (to.sqrt() - from.sqrt()) / (PI * DIFFUSIVITY).sqrt();
            let conductance = from_ground + AIR_HEAT_PER_VOLUME * self.transfer * seconds;
            let capacity = patch.mass * liquid.heat_capacity.si();
            let heat_to_spare = |kelvin: f64| {
                conductance * (self.air.temperature.si() - kelvin)
                    + self.pool.sunlight.si() * seconds
                    - capacity * (kelvin - patch.temperature)
                    - liquid.latent_heat.si() * self.flux(kelvin) * seconds
            };
            let kelvin = falling_root(heat_to_spare, [liquid.freezes.si(), liquid.boils.si()]);
            evaporated = self.flux(kelvin) * seconds;
            if kelvin >= liquid.boils.si() {
                // The heat that is left over boils more.
                evaporated += heat_to_spare(kelvin) / liquid.latent_heat.si();
            }
            patch.temperature = kelvin;
        }
        let evaporated = evaporated.min(patch.mass);
        patch.mass -= evaporated;
        evaporated
    }
}

/// The temperature at which a falling `curve` passes 0, or else the end of the range nearest to it.
fn falling_root(curve: impl Fn(f64) -> f64, [low, high]: [f64; 2]) -> f64 {
    // Over this many kelvin the balance is straight to a thousandth of one.
    const STRAIGHT: f64 = 0.5;
    let mut low = (low, curve(low));
    let mut high = (high, curve(high));
    if low.1 <= 0.0 || high.1 >= 0.0 {
        return if low.1 <= 0.0 { low.0 } else { high.0 };
    }
    while high.0 - low.0 > STRAIGHT {
        let middle = low.0.midpoint(high.0);
        let middle = (middle, curve(middle));
        if middle.1 > 0.0 { low = middle } else { high = middle }
    }
    low.0 + (high.0 - low.0) * low.1 / (low.1 - high.1)
}
