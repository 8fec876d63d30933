//! The US Standard Atmosphere, 1976. Above 86 km it is continued at one temperature, which is our choice.

use standoff_core::units::{Density, Length, Pressure, STANDARD_GRAVITY, Temperature};

/// Of dry air, in J/kg/K.
const GAS_CONSTANT: f64 = 8.314_32 / 0.028_964_4;

/// The radius with which the standard relates geopotential height to true height, in metres.
const RADIUS: f64 = 6_356_766.0;

/// The top of each layer in geopotential metres, and the rise of its temperature in K/m.
const LAYERS: [(f64, f64); 8] = [
    (11e3, -6.5e-3),
    (20e3, 0.0),
    (32e3, 1e-3),
    (47e3, 2.8e-3),
    (51e3, 0.0),
    (71e3, -2.8e-3),
    (84_852.0, -2e-3),
    (f64::INFINITY, 0.0),
];

/// The density at a height above sea level.
pub fn standard_density(height: Length) -> Density {
    let geopotential = RADIUS * height.si() / (RADIUS + height.si());
    let scale = STANDARD_GRAVITY.si() / GAS_CONSTANT;
    let mut base = 0.0;
    let mut kelvin = 288.15;
    let mut pascals = 101_325.0;
    for (top, lapse) in LAYERS {
        let rise = geopotential.min(top) - base;
        let above = kelvin + lapse * rise;
        pascals *= if lapse == 0.0 {
            (-scale * rise / kelvin).exp()
        } else {
            (kelvin / above).powf(scale / lapse)
        };
        kelvin = above;
        base = top;
        if geopotential <= top {
            break;
        }
    }
    dry_density(Pressure::from_si(pascals), Temperature::from_si(kelvin))
}

/// The density of dry air. Damp air is up to 2 % thinner.
pub fn dry_density(pressure: Pressure, temperature: Temperature) -> Density {
    Density::from_si(pressure.si() / GAS_CONSTANT / temperature.si())
}

/// The true height of a geopotential one, as soundings give.
pub fn true_height(geopotential: Length) -> Length {
    geopotential * (RADIUS / (RADIUS - geopotential.si()))
}
