//! Propellants, and the doses of them that do harm.

use standoff_core::choice;
use standoff_core::units::{Density, Dose, GRAM, MG, MINUTE, Time};

choice! {
    /// A toxic propellant.
    pub enum Substance {
        /// Unsymmetrical dimethylhydrazine.
        Udmh = "UDMH",
        /// Nitrogen tetroxide, counted as nitrogen dioxide.
        Nto = "NTO",
        /// Monomethylhydrazine. It has no lethal dose here.
        Mmh = "MMH",
    }
}

choice! {
    /// A level of harm.
    pub enum Threshold {
        /// The median lethal dose.
        Lethal = "lethal",
        /// Acute Exposure Guideline Level 3: life is threatened.
        Aegl3 = "aegl-3",
        /// Acute Exposure Guideline Level 2: lasting harm, or an impaired ability to escape.
        Aegl2 = "aegl-2",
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
pub const MG_MINUTE_PER_CUBIC_METRE: Dose = Dose::from_si(MG.si() * MINUTE.si());

impl Averaging {
    fn time(self) -> Time {
        [10.0, 30.0, 60.0][self as usize] * MINUTE
    }
}

impl Threshold {
    /// Its name in a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Lethal => "median lethal dose",
            Self::Aegl3 => "AEGL-3",
            Self::Aegl2 => "AEGL-2",
        }
    }
}

impl Substance {
    /// The concentration of `ppm` by volume at 25 C and one atmosphere. The levels for NTO are of
    /// NO2, and the molar mass of N2O4 would double the mass allowed.
    pub fn concentration(self, ppm: f64) -> Density {
        const MOLAR_VOLUME: f64 = 24.45e-3;
        let grams_per_mole = match self {
            Self::Udmh => 60.1,
            Self::Nto => 46.01,
            Self::Mmh => 46.07,
        };
        Density::from_si(ppm * 1e-6 * (grams_per_mole * GRAM).si() / MOLAR_VOLUME)
    }

    /// The dose that reaches `threshold`. A guideline level counts as its concentration held for its
    /// whole time. Lethal doses are from Hladkyi and Sheiko 2023, section 4.
    pub fn dose(self, threshold: Threshold, averaging: Averaging) -> Option<Dose> {
        let ppm = match (self, threshold) {
            (Self::Udmh, Threshold::Lethal) => return Some(2450.0 * MG_MINUTE_PER_CUBIC_METRE),
            (Self::Nto, Threshold::Lethal) => return Some(8000.0 * MG_MINUTE_PER_CUBIC_METRE),
            (Self::Mmh, Threshold::Lethal) => return None,
            (Self::Udmh, Threshold::Aegl2) => [18.0, 6.0, 3.0],
            (Self::Udmh, Threshold::Aegl3) => [65.0, 22.0, 11.0],
            (Self::Nto, Threshold::Aegl2) => [20.0, 15.0, 12.0],
            (Self::Nto, Threshold::Aegl3) => [34.0, 25.0, 20.0],
            (Self::Mmh, Threshold::Aegl2) => [5.3, 1.8, 0.90],
            (Self::Mmh, Threshold::Aegl3) => [16.0, 5.5, 2.7],
        };
        Some(self.concentration(ppm[averaging as usize]) * averaging.time())
    }
}
