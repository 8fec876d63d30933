//! A bumper before a wall, from NASA TM-2009-214785 and TM-2009-214789. Fitted in cm, g, km/s and ksi.

use standoff_core::units::{CM, Density, GRAM_PER_CC, KM_PER_SECOND, KSI, Length};

use super::spaced::{Adequacy, COS_65, HighSpeedLaw, LIGHTEST_BUMPER, Wall, three_regimes};
use crate::particle::Impact;

/// The normal speeds in km/s at which aluminium shatters on a bumper, and melts.
const SHATTERS: f64 = 3.0;
const MELTS: f64 = 7.0;

/// The least spacing that spreads a particle's fragments, in its diameters.
const LEAST_SPACING: f64 = 15.0;

/// Christiansen's Whipple shield of 1993: an aluminium bumper thick enough to break the particle.
#[derive(Clone, Copy, Debug)]
pub struct Whipple {
    bumper: Length,
    bumper_density: Density,
    spacing: Length,
    wall: Wall,
    high_scale: f64,
}

impl Whipple {
    pub fn new(bumper: Length, bumper_density: Density, spacing: Length, wall: Wall) -> Self {
        let strength = spacing.to(CM) * wall.yield_strength.to(KSI) / 70.0;
        let high_scale = 3.918
            * (wall.thickness.to(CM).powi(2) * strength).cbrt()
            * bumper_density.to(GRAM_PER_CC).powf(-1.0 / 9.0);
        Self { bumper, bumper_density, spacing, wall, high_scale }
    }

    pub fn critical_diameter(&self, impact: Impact) -> Length {
        self.with_high_speed_rule(impact, MELTS, |diameter| diameter)
    }

    pub fn at_high_speed(cosine: f64) -> HighSpeedLaw {
        HighSpeedLaw { from: MELTS / cosine.max(COS_65) * KM_PER_SECOND, exponent: -2.0 / 3.0 }
    }

    /// The limit if the particle `melts` at that normal speed, from where `derate` corrects it.
    fn with_high_speed_rule(
        &self,
        impact: Impact,
        melts: f64,
        derate: impl Fn(f64) -> f64,
    ) -> Length {
        let (speed, cosine, density) = impact.fitted();
        // Beyond 65 degrees the bumper's own fragments do the damage.
        let c = cosine.max(COS_65);
        let low_scale = (self.wall.ballistic_thickness() + self.bumper.to(CM)) / 0.6;
        let low =
            |v: f64| (low_scale / (c * density.sqrt() * (c * v).powf(2.0 / 3.0))).powf(18.0 / 19.0);
        let high = |v: f64| derate(self.melted(density, v * c));
        three_regimes(speed, [SHATTERS / c, melts / c], low, high)
    }

    /// The limit for a particle that the bumper melts.
    fn melted(&self, density: f64, normal_speed: f64) -> f64 {
        self.high_scale * (density * normal_speed.powi(2)).powf(-1.0 / 3.0)
    }

    /// How it meets the handbook's sizing rules for this particle.
    pub fn adequacy(&self, diameter: Length, density: Density) -> Adequacy {
        let needed = density * diameter * self.proper_bumper(diameter.to(CM));
        Adequacy {
            bumper: self.bumper_density * self.bumper / needed,
            spacing: self.spacing / diameter / LEAST_SPACING,
        }
    }

    /// The thickness of the bumper that breaks a particle of `diameter`, as a share of that.
    fn proper_bumper(&self, diameter: f64) -> f64 {
        if self.spacing.to(CM) < 30.0 * diameter { 0.25 } else { LIGHTEST_BUMPER }
    }
}

/// The same shield, allowing for dense particles, which melt later, and for a bumper that is too thin.
#[derive(Clone, Copy, Debug)]
pub struct ModifiedWhipple(pub Whipple);

impl ModifiedWhipple {
    pub fn critical_diameter(&self, impact: Impact) -> Length {
        // The margin keeps a density of exactly 2.8 or 6 below its step, however it was rounded.
        let density = impact.density.to(GRAM_PER_CC);
        let melts = match density - 1e-9 {
            ..2.8 => MELTS,
            ..6.0 => 8.5,
            _ => 9.1,
        };
        self.0.with_high_speed_rule(impact, melts, |diameter| {
            self.thin_bumper_diameter(diameter, density)
        })
    }

    /// The diameter d that equals `undamaged` times F(d)^(-2/3), where F is [`Self::wall_thickness_factor`].
    fn thin_bumper_diameter(&self, undamaged: f64, density: f64) -> f64 {
        struct Guess {
            diameter: f64,
            excess: f64,
        }
        const MOST_ROUNDS: usize = 60;
        const TOLERANCE: f64 = 1e-7;
        let excess =
            |d: f64| d - undamaged * self.wall_thickness_factor(d, density).powf(-2.0 / 3.0);
        let mut high = Guess { diameter: undamaged, excess: excess(undamaged) };
        if high.excess <= 0.0 {
            return undamaged;
        }
        // Any bumper is enough for a particle of four times its thickness.
        let enough = 4.0 * self.0.bumper.to(CM);
        let mut low = Guess { diameter: enough, excess: enough - undamaged };
        // False position, with the far end's value halved so that both ends close in.
        for _ in 0..MOST_ROUNDS {
            let d = (low.diameter * high.excess - high.diameter * low.excess)
                / (high.excess - low.excess);
            let found = excess(d);
            if found.abs() < TOLERANCE * d {
                return d;
            }
            let (near, far) =
                if found < 0.0 { (&mut low, &mut high) } else { (&mut high, &mut low) };
            if found.abs() > near.excess.abs() / 2.0 {
                far.excess /= 2.0;
            }
            *near = Guess { diameter: d, excess: found };
        }
        // F steps up at a spacing of 30 diameters, and the limit lies on that step.
        low.diameter
    }

    /// The factor by which the wall must be thicker, behind this bumper, than behind a proper one.
    fn wall_thickness_factor(&self, diameter: f64, density: f64) -> f64 {
        let Whipple { bumper, wall, .. } = self.0;
        let share = bumper.to(CM) / (diameter * self.0.proper_bumper(diameter));
        if share >= 1.0 {
            return 1.0;
        }
        // The walls that stop it at 7 km/s with no bumper and with a proper one, over this wall.
        let unshielded = 0.6 * diameter.powf(19.0 / 18.0) * density.sqrt() * MELTS.powf(2.0 / 3.0)
            / wall.ballistic_thickness();
        let shielded = (diameter / self.0.melted(density, MELTS)).powi(3).sqrt();
        let ratio = (unshielded / shielded).max(1.0);
        1.0 + (ratio - 1.0) * (1.0 - share).powi(2)
    }

    /// How it meets the sizing rules that the equation leaves out. That measures a bumper by its
    /// thickness, though one lighter than the particle must be thicker to break it.
    pub fn adequacy(&self, impact: Impact) -> Adequacy {
        /// Aluminium alloys differ by less than this ratio.
        const ALIKE: f64 = 0.9;
        let diameter = self.critical_diameter(impact);
        let lightness = self.0.bumper_density / impact.density;
        let by_mass = Self(Whipple { bumper: self.0.bumper * lightness, ..self.0 });
        let bumper =
            if lightness < ALIKE { by_mass.critical_diameter(impact) / diameter } else { 1.0 };
        // A thinner bumper always weakens the low regime a little, which is no shortfall.
        let is_thin = self.0.adequacy(diameter, impact.density).bumper < 1.0;
        Adequacy {
            bumper: if is_thin { bumper } else { 1.0 },
            spacing: self.0.spacing / diameter / LEAST_SPACING,
        }
    }
}
