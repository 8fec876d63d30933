//! Integrates the penetrations of every surface by every population of particles.

use standoff_core::units::{Area, Time};
use standoff_core::{Context, Result};

use super::{Breakdown, Case, Sampled, Survival, Tally};
use crate::environment::{Population, Rate, Spreadsheet, Threat};
use crate::part::{ExposedAs, Part};
use crate::shield::Limit;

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
        let mut assessment = Self { surfaces, ..Self::default() };
        let mut all_sampled = Vec::new();
        for (index, population) in case.populations.iter().enumerate() {
            assessment.add_effective_areas(case, population, options, context)?;
            if let Some(geometry) = &case.spacecraft.geometry {
                let sampled = Sampled::new(case, geometry, index, options.degradation, context)?;
                assessment.add_sampled(&sampled, population.threat as usize, options);
                all_sampled.push(sampled);
            }
        }
        Ok((assessment, all_sampled))
    }

    fn add_sampled(
        &mut self,
        sampled: &Sampled<'_>,
        threat: usize,
        options: AssessmentOptions<'_>,
    ) {
        let (tallies, breakdown) = sampled.tallies(options);
        for (owner, tally) in tallies {
            self.surfaces[owner.part][owner.surface][threat] += &tally;
        }
        self.breakdown[threat].merge(&breakdown);
        self.samples += sampled.count();
    }

    fn add_effective_areas(
        &mut self,
        case: &Case,
        population: &Population,
        options: AssessmentOptions<'_>,
        context: &Context,
    ) -> Result<()> {
        let threat = population.threat as usize;
        let sheet = population.sky.spreadsheet();
        for (part, tallies) in case.spacecraft.parts.iter().zip(&mut self.surfaces) {
            for (surface, tally) in part.surfaces.iter().zip(tallies) {
                let ExposedAs::Effective(areas) = surface.exposure else { continue };
                context.checkpoint()?;
                let limit = case.limit(part, surface, options.degradation);
                let rates = on_area(population, &sheet, limit, areas[threat])?;
                let exposure = population.spectrum.exposure(case.duration);
                if options.wants_breakdown {
                    for ((speed, cosine), rate) in sheet.impacts.iter().zip(&rates) {
                        let expected = rate.over(exposure) * f64::from(part.count);
                        self.breakdown[threat].add(*speed, *cosine, expected);
                    }
                }
                let rate = rates.into_iter().fold(Rate::default(), |sum, rate| sum + rate);
                let until = |time: &Time| rate.over(population.spectrum.exposure(*time));
                let history = options.times.iter().map(until).collect();
                tally[threat] += &Tally { history, ..Tally::of(rate, rate.over(exposure)) };
            }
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

/// The penetrations per second of an effective area, from each impact of the spreadsheet.
fn on_area(
    population: &Population,
    sheet: &Spreadsheet,
    limit: Limit<'_>,
    area: Area,
) -> Result<Vec<Rate>> {
    let mut rates = population.penetrating(limit, sheet.rows())?.rates;
    for (rate, share) in rates.iter_mut().zip(sheet.shares()) {
        *rate = *rate * (share * area.si());
    }
    Ok(rates)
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
    /// The chance that every copy survives, when each expects so many penetrations.
    pub fn survival(&self, expected: f64) -> Survival {
        Survival::of(expected, self.tolerated).copies(self.count)
    }
}
