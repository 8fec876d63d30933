//! The built-in substances: their properties, and the levels at which they do harm.

use standoff_core::choice;
use standoff_core::units::{
    Density, Dose, MG, MINUTE, MolarMass, Pressure, Probability, SpecificEnergy, Temperature, Time,
};

standoff_core::measure!(
    /// The heat that warms a unit of mass by a degree.
    HeatCapacity, "J/kg/K", [0, 2, -2, 0, 0, -1]
);

choice! {
    /// A toxic substance.
    pub enum Substance {
        /// Unsymmetrical dimethylhydrazine.
        Udmh = "UDMH",
        /// Nitrogen tetroxide, counted as nitrogen dioxide.
        Nto = "NTO",
        /// Monomethylhydrazine.
        Mmh = "MMH",
        /// Nitrogen dioxide as a gas.
        No2 = "NO2",
        /// Hydrogen chloride, as in the exhaust of a solid motor.
        Hcl = "HCl",
        /// Hydrazine.
        Hydrazine = "hydrazine",
        /// Ammonia.
        Ammonia = "ammonia",
        /// Carbon monoxide.
        Co = "CO",
    }
}

choice! {
    /// A level of harm.
    pub enum Threshold {
        /// The median lethal dose, of UDMH, NTO or NO2.
        Lethal = "lethal",
        /// Acute Exposure Guideline Level 3: life is threatened.
        Aegl3 = "aegl-3",
        /// Acute Exposure Guideline Level 2: lasting harm, or an impaired ability to escape.
        Aegl2 = "aegl-2",
        /// Acute Exposure Guideline Level 1: discomfort that passes. MMH, UDMH and CO have none.
        Aegl1 = "aegl-1",
    }
}

choice! {
    /// The time for which a guideline level is stated.
    pub enum Averaging {
        /// Ten minutes, which suits a cloud that passes quickly.
        Ten = "10 min",
        /// Half an hour.
        Thirty = "30 min",
        /// An hour.
        Sixty = "60 min",
    }
}

/// One `mg*min/m^3`.
const MG_MINUTE_PER_CUBIC_METRE: Dose = Dose::from_si(MG.si() * MINUTE.si());

/// The times for which the Acute Exposure Guideline Levels are stated.
pub const GUIDELINE_TIMES: [Time; 5] = [
    MINUTE.times(10.0),
    MINUTE.times(30.0),
    MINUTE.times(60.0),
    MINUTE.times(240.0),
    MINUTE.times(480.0),
];

impl Averaging {
    pub fn time(self) -> Time {
        GUIDELINE_TIMES[self as usize]
    }
}

impl Threshold {
    /// Its name in a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Lethal => "median lethal dose",
            Self::Aegl3 => "AEGL-3",
            Self::Aegl2 => "AEGL-2",
            Self::Aegl1 => "AEGL-1",
        }
    }
}

/// The concentration of a guideline's `fraction` by volume. Guidelines are for 25 C and one atmosphere.
pub fn guideline_concentration(fraction: Probability, molar_mass: MolarMass) -> Density {
    const MOLAR_VOLUME: f64 = 24.45e-3;
    Density::from_si(fraction.si() * molar_mass.si() / MOLAR_VOLUME)
}

/// What the heat balance of a pool needs of a liquid.
#[derive(Clone, Copy, Debug)]
pub struct Liquid {
    /// A, B and C of log10(p / Pa) = A - B / (T + C).
    antoine: [f64; 3],
    pub density: Density,
    pub boils: Temperature,
    pub freezes: Temperature,
    pub latent_heat: SpecificEnergy,
    pub heat_capacity: HeatCapacity,
    /// That of its vapour at the surface.
    pub molar_mass: MolarMass,
}

impl Liquid {
    pub fn vapour_pressure(&self, temperature: Temperature) -> Pressure {
        let [a, b, c] = self.antoine;
        Pressure::from_si(10_f64.powf(a - b / (temperature.si() + c)))
    }
}

impl Substance {
    /// That of its vapour downwind. The levels for NTO are of NO2, and the molar mass of N2O4 would
    /// double the mass allowed.
    pub fn molar_mass(self) -> MolarMass {
        let grams = match self {
            Self::Udmh => 60.1,
            Self::Nto | Self::No2 => 46.01,
            Self::Mmh => 46.07,
            Self::Hcl => 36.46,
            Self::Hydrazine => 32.05,
            Self::Ammonia => 17.03,
            Self::Co => 28.01,
        };
        MolarMass::from_si(grams * 1e-3)
    }

    /// From Hladkyi and Sheiko 2023, section 4.
    pub fn lethal_dose(self) -> Option<Dose> {
        match self {
            Self::Udmh => Some(2450.0 * MG_MINUTE_PER_CUBIC_METRE),
            Self::Nto | Self::No2 => Some(8000.0 * MG_MINUTE_PER_CUBIC_METRE),
            _ => None,
        }
    }

    /// The guideline level in ppm at each of [`GUIDELINE_TIMES`], as the US EPA publishes it.
    pub fn guideline_ppm(self, threshold: Threshold) -> Option<[f64; 5]> {
        use Threshold::{Aegl1, Aegl2, Aegl3};
        Some(match (self, threshold) {
            (Self::Nto | Self::No2, Aegl1) => [0.5; 5],
            (Self::Nto | Self::No2, Aegl2) => [20.0, 15.0, 12.0, 8.2, 6.7],
            (Self::Nto | Self::No2, Aegl3) => [34.0, 25.0, 20.0, 14.0, 11.0],
            (Self::Hcl, Aegl1) => [1.8; 5],
            (Self::Hcl, Aegl2) => [100.0, 43.0, 22.0, 11.0, 11.0],
            (Self::Hcl, Aegl3) => [620.0, 210.0, 100.0, 26.0, 26.0],
            (Self::Hydrazine, Aegl1) => [0.1; 5],
            (Self::Hydrazine, Aegl2) => [23.0, 16.0, 13.0, 3.1, 1.6],
            (Self::Hydrazine, Aegl3) => [64.0, 45.0, 35.0, 8.9, 4.4],
            (Self::Mmh, Aegl2) => [5.3, 1.8, 0.90, 0.23, 0.11],
            (Self::Mmh, Aegl3) => [16.0, 5.5, 2.7, 0.68, 0.34],
            (Self::Udmh, Aegl2) => [18.0, 6.0, 3.0, 0.75, 0.38],
            (Self::Udmh, Aegl3) => [65.0, 22.0, 11.0, 2.7, 1.4],
            (Self::Ammonia, Aegl1) => [30.0; 5],
            (Self::Ammonia, Aegl2) => [220.0, 220.0, 160.0, 110.0, 110.0],
            (Self::Ammonia, Aegl3) => [2700.0, 1600.0, 1100.0, 550.0, 390.0],
            (Self::Co, Aegl2) => [420.0, 150.0, 83.0, 33.0, 27.0],
            (Self::Co, Aegl3) => [1700.0, 600.0, 330.0, 150.0, 130.0],
            _ => return None,
        })
    }

    /// The n for which harm follows the sum over time of concentration to the nth. That of CO is
    /// our choice: 1 gives the longest duration, and so the lowest level.
    pub fn load_exponent(self) -> f64 {
        match self {
            Self::Nto | Self::No2 => 3.5,
            Self::Hydrazine => 3.0,
            Self::Ammonia => 2.0,
            Self::Hcl | Self::Mmh | Self::Udmh | Self::Co => 1.0,
        }
    }

    /// The heat that its vapour takes from the air as it thins. Five sixths of NTO's vapour is still
    /// N2O4, whose splitting takes 622 kJ/kg.
    pub fn dissociation_heat(self) -> SpecificEnergy {
        SpecificEnergy::from_si(if self == Self::Nto { 521e3 } else { 0.0 })
    }

    /// A usual handbook figure, at its boiling point or at room temperature.
    pub fn latent_heat(self) -> SpecificEnergy {
        SpecificEnergy::from_si(match self {
            Self::Udmh => 582e3,
            Self::Nto | Self::No2 => 414e3,
            Self::Mmh => 876e3,
            Self::Hcl => 443e3,
            Self::Hydrazine => 1395e3,
            Self::Ammonia => 1370e3,
            Self::Co => 216e3,
        })
    }

    /// A usual handbook figure, for a chilled release.
    pub fn vapour_heat_capacity(self) -> HeatCapacity {
        HeatCapacity::from_si(match self {
            Self::Udmh => 1560.0,
            Self::Nto | Self::No2 => 840.0,
            Self::Mmh => 1540.0,
            Self::Hcl => 800.0,
            Self::Hydrazine => 1510.0,
            Self::Ammonia => 2190.0,
            Self::Co => 1040.0,
        })
    }

    /// Its properties as a liquid, if it is a propellant that forms a pool.
    pub fn liquid(self) -> Option<Liquid> {
        // In kg/m^3, K, K, J/kg/K and g/mol.
        let (antoine, [density, boils, freezes, heat_capacity, molar_mass]) = match self {
            Self::Nto => ([11.021_48, 1770.34, 0.0], [1441.0, 294.3, 261.9, 1551.0, 79.2]),
            Self::Udmh => ([9.719_44, 1390.612, -40.506], [791.0, 337.0, 216.0, 2730.0, 60.1]),
            Self::Mmh => ([9.4477, 1323.23, -62.905], [875.0, 360.7, 220.8, 2928.0, 46.07]),
            Self::Hydrazine => ([9.9268, 1679.07, -45.45], [1004.0, 386.7, 274.7, 3086.0, 32.05]),
            _ => return None,
        };
        Some(Liquid {
            antoine,
            density: Density::from_si(density),
            boils: Temperature::from_si(boils),
            freezes: Temperature::from_si(freezes),
            latent_heat: self.latent_heat(),
            heat_capacity: HeatCapacity::from_si(heat_capacity),
            molar_mass: MolarMass::from_si(molar_mass * 1e-3),
        })
    }
}
