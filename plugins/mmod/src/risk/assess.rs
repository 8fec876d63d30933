//! Integrates the penetrations of every surface by every population of particles.

use standoff_core::units::Time;
use standoff_core::{Context, Result};

use super::effective::{OnArea, Strike};
use super::response::sum_count;
use super::tally::add_each;
use super::{Breakdown, Case, Sampled, Survival, Tally};
use crate::environment::{Rate, Threat};
use crate::part::{ExposedAs, Part};

/// What is asked of an assessment.
#[derive(Clone, Copy)]
pub struct AssessmentOptions<'a> {
    pub degradation: f64,
    /// The times from the start at which the penetrations so far are wanted.
    pub times: &'a [Time],
    pub wants_breakdown: bool,
}

/// The penetrations of one copy of each part.
#[derive(Clone, Debug, Default)]
pub struct Assessment {
    /// By part, surface and threat.
    pub surfaces: Vec<Vec<[Tally; 2]>>,
    /// By threat, for all copies.
    pub breakdown: [Breakdown; 2],
    /// By population, for all copies: the penetrations of each class that has its own spectra, or of them all.
    pub by_class: Vec<Vec<f64>>,
    /// How many points of shapes and meshes were drawn.
    pub samples: usize,
}

impl Assessment {
    /// Also gives each population on the geometry, if there is any, for drawing maps.
    pub fn new<'a>(
        case: &'a Case,
        options: AssessmentOptions<'_>,
        context: &Context,
    ) -> Result<(Self, Vec<Sampled<'a>>)> {
        let blank = |part: &Part| vec![Default::default(); part.surfaces.len()];
        let surfaces = case.spacecraft.parts.iter().map(blank).collect();
        let by_class = case.populations.iter().map(|own| vec![0.0; sum_count(own)]).collect();
        let mut assessment = Self { surfaces, by_class, ..Self::default() };
        let times = [options.times, &case.repairs].concat();
        let options = AssessmentOptions { times: &times, ..options };
        let mut all_sampled = Vec::new();
        for (index, population) in case.populations.iter().enumerate() {
            assessment.add_effective_areas(case, index, options, context)?;
            let Some(geometry) = &case.spacecraft.geometry else { continue };
            let sampled = Sampled::new(case, geometry, index, options.degradation, context)?;
            let (tallies, breakdown) = sampled.tallies(options)?;
            for (owner, tally) in tallies {
                assessment.add(case, index, [owner.part, owner.surface], tally);
            }
            assessment.breakdown[population.threat as usize].merge(&breakdown);
            assessment.samples += sampled.count();
            all_sampled.push(sampled);
        }
        Ok((assessment, all_sampled))
    }

    /// Adds the `tally` of one surface by population number `index`. Its history ends with the repairs.
    fn add(&mut self, case: &Case, index: usize, [part, surface]: [usize; 2], mut tally: Tally) {
        tally.at_repairs = tally.history.split_off(tally.history.len() - case.repairs.len());
        let copies = f64::from(case.spacecraft.parts[part].count);
        let by_class: Vec<f64> =
            std::mem::take(&mut tally.by_class).into_iter().map(|own| own * copies).collect();
        add_each(&mut self.by_class[index], &by_class);
        self.surfaces[part][surface][case.populations[index].threat as usize] += &tally;
    }

    fn add_effective_areas(
        &mut self,
        case: &Case,
        index: usize,
        options: AssessmentOptions<'_>,
        context: &Context,
    ) -> Result<()> {
        if case.spacecraft.parts.iter().all(Part::has_geometry) {
            return Ok(());
        }
        let population = &case.populations[index];
        let threat = population.threat as usize;
        let on_area = OnArea::of(population);
        let exposure = population.exposure(case.duration);
        for (number, part) in case.spacecraft.parts.iter().enumerate() {
            let ExposedAs::Effective(areas) = part.surfaces[0].exposure else { continue };
            context.checkpoint()?;
            let limit = case.limit(part, &part.surfaces[0], options.degradation);
            let mut total = Rate::default();
            let mut by_class = vec![0.0; sum_count(population)];
            on_area.strikes(
                population,
                limit,
                #[inline(always)]
                |Strike { speed, cosine, class, rate }| {
                    let rate = rate * areas[threat].si();
                    total = total + rate;
                    by_class[class] += rate.over(exposure);
                    if options.wants_breakdown {
                        self.breakdown[threat].add(
                            speed,
                            cosine,
                            rate.over(exposure) * f64::from(part.count),
                        );
                    }
                },
            )?;
            let history =
                options.times.iter().map(|time| total.over(population.exposure(*time))).collect();
            self.add(
                case,
                index,
                [number, 0],
                Tally { history, by_class, ..Tally::of(total, total.over(exposure)) },
            );
        }
        Ok(())
    }

    /// One copy of each part, by threat.
    pub fn by_part(&self) -> Vec<[Tally; 2]> {
        let sum = |surfaces: &Vec<[Tally; 2]>| {
            Threat::BOTH.map(|threat| Tally::sum(surfaces.iter().map(|s| &s[threat as usize])))
        };
        self.surfaces.iter().map(sum).collect()
    }
}

impl Tally {
    /// `expected` penetrations, as far outside the spectrum as `rate` is.
    pub fn of(rate: Rate, expected: f64) -> Self {
        let share = |part: f64| if part > 0.0 { expected * part / rate.base() } else { 0.0 };
        let too_small = share(rate.too_small);
        let too_large = share(rate.too_large);
        Self { expected, too_small, too_large, ..Self::default() }
    }
}

impl Part {
    /// The chance that every copy survives the mission, when each has `tally`.
    pub fn survival(&self, tally: &Tally) -> Survival {
        self.one_survives(tally, tally.expected).copies(self.count)
    }

    /// The chance that one copy with `tally` survives until it expects so many penetrations.
    pub fn one_survives(&self, tally: &Tally, expected: f64) -> Survival {
        Survival::with_repairs(expected, &tally.at_repairs, self.tolerated)
    }
}
