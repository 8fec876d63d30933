//! A release in one wind and one stability class: what it gives off, how high that rises, and which
//! way it goes.

use std::sync::Arc;

use standoff_core::Result;
use standoff_core::outcome::Wind;
use standoff_core::units::{HOUR, Length, Mass, MassRate, Speed};

use super::{Dispersion, Form, Part, Period, Release};
use crate::dispersion::{Emission, Fireball, LEAST_SPEED, Risen, SHORTEST_PLUME, Step, mass_of};
use crate::surface_air::Stability;
use crate::threat::Threat;
use crate::wind::{Direction, SteadyWind};

/// The height of a surface wind, for which the rules of pools and dense gases are stated.
const STANDARD_HEIGHT: Length = Length::from_si(10.0);

/// What one part of a release gives off.
#[derive(Clone)]
pub struct Source {
    /// Its index among the parts.
    part: usize,
    pub emission: Arc<Emission>,
    pub freezes: bool,
}

/// A release of some mass in one weather.
#[derive(Clone)]
pub struct ReleaseInWeather {
    pub release: Arc<Release>,
    pub mass: Mass,
    /// At the surface.
    pub wind: SteadyWind,
    pub class: Stability,
    /// Those of the parts that give off anything.
    pub sources: Vec<Source>,
}

impl ReleaseInWeather {
    /// The release of `mass` in `wind`, in whichever of the classes that it may have takes it farthest.
    pub fn new(release: &Arc<Release>, mass: Mass, wind: SteadyWind) -> Result<Self> {
        let classes = release.air.classes_at(wind.speed);
        // Should no class take it anywhere, the neutral one stands for them all.
        let neutral = classes.iter().find(|class| **class == Stability::D).unwrap_or(&classes[0]);
        let mut first =
            Self { release: release.clone(), mass, wind, class: *neutral, sources: Vec::new() };
        first.sources = first.emit();
        let mut worst = (Length::ZERO, first.clone());
        for class in classes.iter().filter(|_| classes.len() > 1) {
            let mut other = Self { class: *class, ..first.clone() };
            if other.standard_wind() != first.standard_wind() {
                other.sources = other.emit();
            }
            let reach = other.clouds().reach()?;
            if reach > worst.0 {
                worst = (reach, other);
            }
        }
        Ok(worst.1)
    }

    /// The wind at `height`, by the profile of its class.
    pub(super) fn wind_at(&self, height: Length) -> Speed {
        self.release.air.wind_at(height, self.wind.speed.max(LEAST_SPEED), self.class)
    }

    /// The wind at 10 m.
    pub fn standard_wind(&self) -> Speed {
        self.wind_at(STANDARD_HEIGHT)
    }

    pub fn part(&self, source: &Source) -> &Part {
        &self.release.parts[source.part]
    }

    fn emit(&self) -> Vec<Source> {
        let with_mass = (0..self.release.parts.len())
            .filter(|part| self.mass * self.release.parts[*part].share > Mass::ZERO);
        with_mass
            .map(|part| self.source(part))
            .filter(|source| source.emission.mass > Mass::ZERO)
            .collect()
    }

    fn source(&self, index: usize) -> Source {
        let Part { share, chemical, form, .. } = &self.release.parts[index];
        let mass = self.mass * *share;
        let steady = |end| vec![Step { end, rate: mass / end }];
        let mut freezes = false;
        let mut steps = match form {
            Form::AtOnce if self.release.dispersion == Dispersion::Puff => {
                let emission = Arc::new(Emission::instant(mass, chemical.load_exponent));
                return Source { part: index, emission, freezes };
            }
            Form::AtOnce => steady(SHORTEST_PLUME),
            Form::Steady(duration) => steady(*duration),
            Form::Stepped(steps) => {
                let scale = mass / mass_of(steps);
                steps.iter().map(|step| Step { rate: step.rate * scale, ..*step }).collect()
            }
            Form::Pool(pool, _) => {
                let evaporation = pool.evaporation(mass, &self.release.air, self.standard_wind());
                freezes = evaporation.freezes;
                evaporation.steps
            }
        };
        if self.release.period == Period::AfterAnHour {
            steps.retain(|step| step.end > HOUR);
            steps.insert(0, Step { end: HOUR, rate: MassRate::ZERO });
        }
        Source {
            part: index,
            emission: Arc::new(Emission::stepped(&steps, chemical.load_exponent)),
            freezes,
        }
    }

    /// The height of a vapour's source. One above a sounding's lid is taken to be at it, and trapped.
    pub(super) fn source_height(&self) -> Length {
        self.release.air.lid.map_or(self.release.height, |lid| lid.min(self.release.height))
    }

    /// Where the vapour of `source` rises to if the whole release is of `mass`, unless it is cold.
    pub fn risen(&self, source: &Source, mass: Mass) -> Option<Risen> {
        let heat = self.release.heat.filter(|_| !self.part(source).form.is_pool())?;
        // A longer burn makes a string of clouds, each of which has only its own heat to lift it.
        let share = SHORTEST_PLUME / source.emission.end().max(SHORTEST_PLUME);
        let fireball = Fireball { heat: heat.per_mass * mass * share, radius: heat.first_radius };
        Some(fireball.risen(self.source_height(), &self.release.air, self.class))
    }

    /// The mean wind of the sounding over the depth of a `risen` cloud.
    pub(super) fn wind_aloft(&self, risen: Option<Risen>) -> Option<Wind> {
        let air = &self.release.air;
        Some(air.lower_air()?.mean_wind(risen?.depth(air.lid)))
    }

    /// The directions that its clouds may come from, for a release of any of `masses`. A hot cloud
    /// goes with the sounding. A cold one from a height may go with that, or with the surface wind.
    pub fn direction(&self, masses: &[Mass]) -> Direction {
        let of_source =
            |source| masses.iter().map(move |mass| self.wind_aloft(self.risen(source, *mass)));
        let of_each: Vec<Option<Wind>> = self.sources.iter().flat_map(of_source).collect();
        let follows_surface = of_each.contains(&None) || of_each.is_empty();
        let height = self.release.height;
        let sounding =
            self.release.air.lower_air().filter(|_| follows_surface && height > STANDARD_HEIGHT);
        let aloft: Vec<Wind> = of_each
            .into_iter()
            .flatten()
            .chain(sounding.map(|air| air.mean_wind([height; 2])))
            .collect();
        let is_calm = follows_surface && self.wind.speed < LEAST_SPEED
            || aloft.iter().any(|wind| wind.speed() < LEAST_SPEED);
        if is_calm || self.release.period == Period::AfterAnHour {
            return Direction::ANY;
        }
        let mut froms = aloft.iter().filter_map(|wind| wind.from());
        let first = if follows_surface { None } else { froms.next() };
        froms.fold(first.map_or(self.wind.direction, Direction::steady), Direction::holding)
    }
}
