//! The 1991 orbital debris model of NASA TM-4527, for orbits up to 1000 km.

use std::sync::Arc;

use standoff_core::numerics::interpolate;
use standoff_core::units::{
    Angle, CM, DEGREE, Flux, KM, KM_PER_SECOND, Length, PER_SQUARE_METRE_YEAR, SFU, SolarFlux,
    Speed, Time, YEAR,
};

/// Two objects in low orbit meet head-on at this speed.
pub const HEAD_ON: Speed = KM_PER_SECOND.times(15.4);

/// How the flux depends on the inclination, in degrees.
const PSI: [(f64, f64); 10] = [
    (28.5, 0.91),
    (30.0, 0.92),
    (40.0, 0.96),
    (50.0, 1.02),
    (60.0, 1.09),
    (70.0, 1.26),
    (80.0, 1.71),
    (90.0, 1.37),
    (100.0, 1.78),
    (120.0, 1.18),
];

/// How much debris grows in a year, as a share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    /// Of the mass in orbit in 1988: the model's p.
    pub mass: f64,
    /// Of the fragments before 2011 and after: its q and q'.
    pub fragments: [f64; 2],
}

impl Growth {
    pub const BASELINE: Self = Self { mass: 0.05, fragments: [0.02, 0.04] };
}

/// The size spectrum in one orbit. Fragments and large objects multiply at different rates, so the
/// two are kept apart.
#[derive(Clone, Debug)]
pub struct Sizes {
    /// For each year of the mission. The last holds from then on.
    orbit_factors: Arc<[f64]>,
    start_year: f64,
    growth: Growth,
}

impl Sizes {
    /// `sun` has the solar flux of each year of the mission, or one for them all.
    pub fn new(
        altitude: Length,
        inclination: Angle,
        sun: &[SolarFlux],
        start_year: f64,
        growth: Growth,
    ) -> Self {
        let orbit_factor = |sun: &SolarFlux| {
            let thinning = 10_f64.powf(1.5 + sun.to(SFU) / 140.0 - altitude.to(KM) / 200.0);
            interpolate(&PSI, inclination.to(DEGREE)) / (1.0 + thinning)
        };
        Self { orbit_factors: sun.iter().map(orbit_factor).collect(), start_year, growth }
    }

    /// The flux of fragments and of large objects in 1988, at or above `diameter`, under the first year's Sun.
    pub fn flux_in_1988(&self, diameter: Length) -> [Flux; 2] {
        let d = diameter.to(CM);
        let excess = 10_f64.powf(0.5 * (-((d.log10() - 0.78) / 0.637).powi(2)).exp());
        [1.22e-5 / (d * d * d.sqrt()), 8.1e10 / (d + 700.0).powi(6)]
            .map(|flux| excess * self.orbit_factors[0] * flux * PER_SQUARE_METRE_YEAR)
    }

    /// For each of the two, the time in 1988 that gives the exposure of the first `elapsed`.
    pub fn exposure(&self, elapsed: Time) -> [Time; 2] {
        let years = elapsed.to(YEAR);
        let last = self.orbit_factors.len() - 1;
        let mut sums = [Time::ZERO; 2];
        for (year, factor) in self.orbit_factors.iter().enumerate().take(years.ceil() as usize) {
            let end = if year == last { years } else { years.min(year as f64 + 1.0) };
            let own = self.grown(self.start_year + year as f64, end - year as f64);
            (0..2).for_each(|term| sums[term] += own[term] * (factor / self.orbit_factors[0]));
        }
        sums
    }

    /// For each of the two, its growth since 1988 summed over so many `years` from `start`.
    fn grown(&self, start: f64, years: f64) -> [Time; 2] {
        let compound = |rate: f64, from: f64, years: f64| {
            let sum = if rate == 1.0 { years } else { (rate.ln() * years).exp_m1() / rate.ln() };
            rate.powf(from) * sum
        };
        let [before, after] = self.growth.fragments.map(|growth| 1.0 + growth);
        let early = (2011.0 - start).clamp(0.0, years);
        let fragments = compound(before, start - 1988.0, early)
            + before.powi(23) * compound(after, (start - 2011.0).max(0.0), years - early);
        let large = years * (1.0 + self.growth.mass * (start + years / 2.0 - 1988.0)).max(0.0);
        [fragments * YEAR, large * YEAR]
    }
}

/// How often debris strikes at `speed`, up to a constant factor.
pub fn speed_weight(speed: Speed, inclination: Angle) -> f64 {
    let v = speed.to(KM_PER_SECOND);
    let i = inclination.to(DEGREE);
    let b = (0.5 - 0.01 * (i - 60.0)).clamp(0.3, 0.5);
    let c = 0.0125 + 0.00125 * (i - 100.0).max(0.0);
    let d = 1.3 - 0.01 * (i - 30.0);
    let e = 0.55 + 0.005 * (i - 30.0);
    let f = if i < 50.0 {
        0.3 + 0.0008 * (i - 50.0).powi(2)
    } else {
        (0.3 - 0.01 * (i - 50.0)).max(0.0)
    };
    let g = (18.7 + 0.0289 * (i - 60.0).max(0.0).powi(3)).min(250.0);
    let h = 1.0 - 7.57e-5 * (i - 60.0).powi(2);
    let v0 = (7.25 + 0.015 * (i - 30.0)).min(7.7);
    let bell = |centre: f64, width: f64| (-((v - centre * v0) / (width * v0)).powi(2)).exp();
    let peaks = g * bell(2.5, b) + f * bell(d, e);
    ((2.0 * v * v0 - v * v) * peaks + h * c * (4.0 * v * v0 - v * v)).max(0.0)
}
