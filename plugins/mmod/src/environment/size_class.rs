//! The particles of one density within a population.

use standoff_core::units::{Density, GRAM, GRAM_PER_CC, Length, Mass};

use crate::particle::sphere_diameter;

/// The particles of one density: a share of those from a diameter up to another.
#[derive(Clone, Copy, Debug)]
pub struct SizeClass {
    pub density: Density,
    /// What its file calls it, if anything.
    pub name: &'static str,
    /// Which of the classes of a flux by cell it is.
    pub number: usize,
    pub share: f64,
    pub from: Length,
    pub to: Option<Length>,
}

impl SizeClass {
    /// One density for every size.
    pub fn uniform(density: Density) -> Vec<Self> {
        vec![Self::of(density)]
    }

    /// The diameters `from` one up `to` another, or with no upper end.
    pub fn between(from: Length, to: Option<Length>, density: Density) -> Self {
        Self { density, name: "", number: 0, share: 1.0, from, to }
    }

    /// Every size.
    pub fn of(density: Density) -> Self {
        Self::between(Length::ZERO, None, density)
    }

    /// The logarithm of its greatest diameter in metres, if it has one.
    pub fn log_limit(&self) -> Option<f32> {
        self.to.map(|to| to.si().ln() as f32)
    }

    /// The smallest of its particles that is at least `diameter`, unless it has none.
    #[inline]
    pub fn smallest_from(&self, diameter: Length) -> Option<Length> {
        Some(diameter.max(self.from)).filter(|smallest| self.to.is_none_or(|to| *smallest < to))
    }

    /// The meteoroid densities of NASA TM-4527, which step down at 1e-6 g and 0.01 g.
    pub fn stepped(is_by_mass: bool) -> Vec<Self> {
        let steps = [(2.0, Some(1e-6 * GRAM)), (1.0, Some(0.01 * GRAM)), (0.5, None)];
        let mut lightest = Mass::ZERO;
        let mut smallest = Length::ZERO;
        let class = |(density, heaviest): (f64, Option<Mass>)| {
            let density = density * GRAM_PER_CC;
            // Classes must meet in whichever measure the spectrum counts by.
            let from = if is_by_mass { sphere_diameter(lightest, density) } else { smallest };
            let to = heaviest.map(|mass| sphere_diameter(mass, density));
            (lightest, smallest) = (heaviest.unwrap_or_default(), to.unwrap_or_default());
            Self::between(from, to, density)
        };
        steps.map(class).into()
    }
}
