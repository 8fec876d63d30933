//! Shields of several spaced sheets, from NASA TM-2009-214785 and TM-2009-214789.
//!
//! A slow particle stays whole, a fast one melts, and between the two it shatters. Each equation
//! has a formula for the first and the last regime and a straight line between them. All are fitted
//! in cm, g, km/s and ksi, to shots of up to about 8 km/s; above that they rest on scaling.

use standoff_core::units::{
    ArealDensity, CM, Density, GRAM_PER_CC, GRAM_PER_SQUARE_CM, KM_PER_SECOND, KSI, Length,
    Pressure, Speed,
};

use crate::particle::Impact;

const COS_45: f64 = std::f64::consts::FRAC_1_SQRT_2;
pub(super) const COS_65: f64 = 0.422_618_261_740_699_44;

pub(super) fn three_regimes(
    speed: f64,
    [shatters, melts]: [f64; 2],
    low: impl Fn(f64) -> f64,
    high: impl Fn(f64) -> f64,
) -> Length {
    let diameter = if speed <= shatters {
        low(speed)
    } else if speed >= melts {
        high(speed)
    } else {
        let along = (speed - shatters) / (melts - shatters);
        low(shatters) * (1.0 - along) + high(melts) * along
    };
    diameter * CM
}

/// A metal sheet that carries load.
#[derive(Clone, Copy, Debug)]
pub struct Wall {
    pub thickness: Length,
    pub yield_strength: Pressure,
}

impl Wall {
    /// Its thickness in cm of a 40 ksi alloy.
    pub(super) fn ballistic_thickness(self) -> f64 {
        self.thickness.to(CM) * (self.yield_strength.to(KSI) / 40.0).sqrt()
    }
}

/// The handbook's lightest Whipple bumper, as a share of the particle's diameter times its density.
pub(super) const LIGHTEST_BUMPER: f64 = 0.20;

/// A bumper's mass and its spacing, as shares of what it takes to break a particle and to spread
/// its fragments.
#[derive(Clone, Copy, Debug)]
pub struct Adequacy {
    pub bumper: f64,
    pub spacing: f64,
}

impl Adequacy {
    /// The share of the critical diameter for which both are enough.
    pub fn share(self) -> f64 {
        self.bumper.min(self.spacing).min(1.0)
    }

    /// For a shield with no sizing rule here, whose `bumpers` are assumed to need as much mass in
    /// all as the lightest Whipple bumper.
    pub fn by_mass(bumpers: ArealDensity, diameter: Length, density: Density) -> Self {
        Self { bumper: bumpers / (density * diameter * LIGHTEST_BUMPER), spacing: f64::INFINITY }
    }
}

/// From a speed on, a critical diameter at one angle goes as a power of the speed.
#[derive(Clone, Copy, Debug)]
pub struct HighSpeedLaw {
    pub from: Speed,
    pub exponent: f64,
}

/// The constants of a shield with ceramic fabric. Exponents are of the cosine of the angle.
#[derive(Clone, Copy, Debug)]
pub struct FabricFit {
    low: f64,
    low_exponent: f64,
    high: f64,
    high_exponent: f64,
    /// Speed in km/s, and exponent.
    shatters: (f64, f64),
    melts: (f64, f64),
}

impl FabricFit {
    pub const STUFFED_1995: Self = Self {
        low: 2.0,
        low_exponent: 5.0 / 3.0,
        high: 0.6,
        high_exponent: 0.5,
        shatters: (2.7, 0.5),
        melts: (6.5, 1.0 / 3.0),
    };
    pub const STUFFED_2009: Self = Self {
        low: 2.35,
        low_exponent: 4.0 / 3.0,
        shatters: (2.6, 0.5),
        melts: (6.5, 0.75),
        ..Self::STUFFED_1995
    };
    pub const LIGHTLY_STUFFED_2009: Self = Self { high: 0.45, ..Self::STUFFED_2009 };
    pub const MULTI_SHOCK: Self = Self {
        low: 2.0,
        low_exponent: 4.0 / 3.0,
        high: 0.358,
        high_exponent: 1.0 / 3.0,
        shatters: (2.4, 0.5),
        melts: (6.4, 0.25),
    };
}

/// A stuffed Whipple or multi-shock shield in front of an aluminium wall.
#[derive(Clone, Copy, Debug)]
pub struct Fabric {
    fit: FabricFit,
    /// Everything in front of the wall.
    pub bumpers: ArealDensity,
    low_scale: f64,
    high_scale: f64,
}

impl Fabric {
    /// `bumpers` is everything in front of the wall.
    pub fn new(
        fit: FabricFit,
        bumpers: ArealDensity,
        spacing: Length,
        wall: Wall,
        wall_density: Density,
    ) -> Self {
        let wall_mass = (wall_density * wall.thickness).to(GRAM_PER_SQUARE_CM);
        let strength = (wall.yield_strength.to(KSI) / 40.0).sqrt();
        let ahead = 0.37 * bumpers.to(GRAM_PER_SQUARE_CM);
        Self {
            fit,
            bumpers,
            low_scale: fit.low * (wall.ballistic_thickness() + ahead),
            high_scale: fit.high * (wall_mass * spacing.to(CM).powi(2) * strength).cbrt(),
        }
    }

    pub fn at_high_speed(&self, cosine: f64) -> HighSpeedLaw {
        let (speed, exponent) = self.fit.melts;
        HighSpeedLaw { from: speed / cosine.powf(exponent) * KM_PER_SECOND, exponent: -1.0 / 3.0 }
    }

    pub fn critical_diameter(&self, impact: Impact) -> Length {
        let (speed, c, density) = impact.fitted();
        let fit = &self.fit;
        let log_cosine = c.ln();
        let oblique = |exponent: f64| (-exponent * log_cosine).exp();
        let low = |v: f64| {
            self.low_scale * oblique(fit.low_exponent) / (density.sqrt() * v.powf(2.0 / 3.0))
        };
        let high =
            |v: f64| self.high_scale * oblique(fit.high_exponent) * (density * v).powf(-1.0 / 3.0);
        let bounds = [fit.shatters, fit.melts].map(|(v, exponent)| v * oblique(exponent));
        three_regimes(speed, bounds, low, high)
    }
}

standoff_core::choice! {
    /// What a sandwich panel's sheets are made of.
    pub enum Facing {
        /// Aluminium sheets.
        Aluminium = "aluminium",
        /// Carbon fibre, counted as aluminium of equal mass.
        Cfrp = "cfrp",
    }
}

/// The Schäfer-Ryan-Lambert equation: a sandwich panel, with or without a wall behind it.
#[derive(Clone, Copy, Debug)]
pub struct TripleWall {
    pub facing: Facing,
    /// Thicknesses are of aluminium.
    pub outer: Length,
    pub outer_density: Density,
    pub inner: Length,
    pub core: Length,
    pub gap: Length,
    pub wall: Wall,
}

impl TripleWall {
    pub fn critical_diameter(&self, impact: Impact) -> Length {
        let (speed, c, density) = impact.fitted();
        let [outer, inner, core, gap, wall] =
            [self.outer, self.inner, self.core, self.gap, self.wall.thickness].map(|t| t.to(CM));
        let strength = self.wall.yield_strength.to(KSI);
        // The margin keeps an angle of exactly 45 or 65 degrees outside, however it was rounded.
        let is_midway = c < COS_45 - 1e-12 && c > COS_65 + 1e-12;
        let (bounds, k3s, wall_share, delta, behind) = match self.facing {
            Facing::Aluminium => {
                let (delta, epsilon) = if is_midway { (1.25, 2.5) } else { (4.0 / 3.0, 8.0 / 3.0) };
                ([3.0, 7.0], 1.4, 1.5, delta, 0.1 * (gap * gap * wall).cbrt() * c.powf(-epsilon))
            }
            Facing::Cfrp => ([4.2, 8.4], 1.1, 1.0, 4.0 / 3.0, (gap * wall * wall).cbrt()),
        };
        let thickness = (wall.sqrt() + inner) / k3s * (strength / 40.0).sqrt() + outer;
        let low = |v: f64| {
            (thickness / (0.6 * c.powf(delta) * density.sqrt() * v.powf(2.0 / 3.0)))
                .powf(18.0 / 19.0)
        };
        let high = |v: f64| {
            let panel = (core * (inner + wall_share * wall).powi(2)).cbrt();
            let outer_density = self.outer_density.to(GRAM_PER_CC);
            1.155 * (panel + behind) * (strength / 70.0 / density / (0.4 * v).powi(2)).cbrt()
                / (outer_density.powf(1.0 / 9.0) * c.powf(delta))
        };
        three_regimes(speed, bounds.map(|v: f64| v / c), low, high)
    }

    /// The share of its critical diameter that its sheets are heavy enough to break up, for a particle
    /// that strikes as `sizing` does. The equation takes them to be those of a real panel, and has no
    /// term for a foil.
    pub fn adequate_share(&self, sizing: Impact) -> f64 {
        /// The least mass per area of the outer sheet, over the particle's diameter times its density.
        /// It is that of the lightest panel in pyBLOSSUM that stopped a fast shot.
        const LIGHTEST_OUTER: f64 = 0.1;
        let outer = self.outer_density * self.outer;
        let both = outer + self.outer_density * self.inner;
        let broken_before_the_gap = |diameter: Length| {
            let has_wall = self.wall.thickness > Length::ZERO;
            diameter
                * if has_wall {
                    Adequacy::by_mass(both, diameter, sizing.density).share()
                } else {
                    1.0
                }
        };
        let usual = self.critical_diameter(sizing);
        let with_core = broken_before_the_gap(usual).min(outer / (sizing.density * LIGHTEST_OUTER));
        // With a foil outside, the inner sheet is still a bumper to the wall.
        let without_core =
            broken_before_the_gap(Self { core: Length::ZERO, ..*self }.critical_diameter(sizing));
        with_core.max(without_core) / usual
    }
}
