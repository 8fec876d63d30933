//! What gets through one shield, of the particles that a sample stands for.

use rayon::prelude::*;
use standoff_core::units::{Length, Speed};
use standoff_core::{Result, collect_all};

use super::table::{self, GRAZING, SPEEDS};
use crate::environment::{CellSpectra, Population, Rate, SizeClass, Spectrum, critical_diameters};
use crate::geometry::{Crossing, Crossings, Sample};
use crate::particle::Impact;
use crate::shield::{Cover, InnerWall, Limit};

/// A wall is parallel to a part if the cosines of a ray on the two differ by less than this.
const PARALLEL: f64 = 1e-3;

/// A flux, and a bound on its error from interpolation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub rate: Rate,
    pub error: f64,
}

impl Estimate {
    #[inline]
    pub fn plus(self, other: &Self, weight: f64) -> Self {
        Self { rate: self.rate + other.rate * weight, error: self.error + other.error * weight }
    }
}

/// The logarithm of a critical diameter in metres, and a bound on its error.
#[derive(Clone, Copy)]
pub struct LogDiameter {
    value: f32,
    error: f32,
}

pub struct ClassLimits {
    /// At each node of the table.
    log_diameters: Vec<LogDiameter>,
    /// That of its largest particles, if it has any upper end.
    log_max_diameter: Option<f32>,
}

pub enum Response<'a> {
    /// For one spectrum: the flux that gets through, at each node of the table.
    Flux(Vec<Estimate>),
    /// For a spectrum in each cell, with the limits of each class.
    ByCell(&'a CellSpectra, Vec<ClassLimits>),
    /// For an internal plate, whose shield depends on the walls that each ray crosses.
    Behind(Behind<'a>),
}

pub struct Behind<'a> {
    population: &'a Population,
    root_speeds: [f64; 2],
    limit: Limit<'a>,
    wall: InnerWall,
    covers: &'a [Cover],
}

/// How many sums the risk of `population` is kept in: one for each class that has its own spectra.
pub fn sum_count(population: &Population) -> usize {
    if matches!(population.spectrum, Spectrum::ByCell(_)) {
        population.size_classes.len()
    } else {
        1
    }
}

impl<'a> Response<'a> {
    pub fn new(population: &'a Population, limit: Limit<'a>) -> Result<Self> {
        let nodes = table::nodes(&population.sky);
        if let Spectrum::ByCell(spectra) = &population.spectrum {
            let of_class = |class: &SizeClass| {
                Ok(ClassLimits {
                    log_diameters: log_diameters(limit, &nodes, class)?,
                    log_max_diameter: class.log_limit(),
                })
            };
            let classes: Vec<_> = population.size_classes.par_iter().map(of_class).collect();
            return Ok(Self::ByCell(spectra, collect_all(classes)?));
        }
        let found = population.penetrating(limit, nodes.chunks(SPEEDS))?;
        let base = |at: usize| found.rates[at].base();
        let node = |at: usize| Estimate {
            rate: found.rates[at],
            error: table::interpolation_error(at, base) + found.error * base(at),
        };
        Ok(Self::Flux((0..nodes.len()).map(node).collect()))
    }

    /// That of `wall`, whose bare `limit` is given, behind any of `covers`.
    pub fn behind(
        population: &'a Population,
        limit: Limit<'a>,
        wall: InnerWall,
        covers: &'a [Cover],
    ) -> Self {
        Self::Behind(Behind {
            population,
            root_speeds: table::root_speeds(&population.sky),
            limit,
            wall,
            covers,
        })
    }

    /// Adds the flux that `samples` stand for, weights included, to `sums`: see [`sum_count`]. If their
    /// part is internal, each has its `crossings`.
    pub fn add(
        &self,
        samples: &[Sample],
        crossings: &[Crossings],
        sums: &mut [Estimate],
    ) -> Result<()> {
        match self {
            Self::Flux(nodes) => {
                let add = |sum: Estimate, sample: &Sample| {
                    let plus = |sum: Estimate, (at, share): (usize, f32)| {
                        sum.plus(&nodes[at], f64::from(share) * f64::from(sample.weight))
                    };
                    table::bilinear_weights(sample).into_iter().fold(sum, plus)
                };
                sums[0] = samples.iter().fold(sums[0], add);
            }
            Self::ByCell(spectra, classes) => {
                for sample in samples {
                    let weights = table::bilinear_weights(sample);
                    let interpolated = |class: usize, part: fn(LogDiameter) -> f32| -> f32 {
                        weights
                            .iter()
                            .map(|(at, share)| part(classes[class].log_diameters[*at]) * share)
                            .sum()
                    };
                    let diameters = |class: usize| {
                        (interpolated(class, |node| node.value), classes[class].log_max_diameter)
                    };
                    spectra.read_cell(sample.cell(), diameters, |class, reading| {
                        let error = reading.rate.base()
                            * reading.steepness
                            * f64::from(interpolated(class, |node| node.error));
                        sums[class] = sums[class]
                            .plus(&Estimate { rate: reading.rate, error }, sample.weight.into());
                    });
                }
            }
            Self::Behind(behind) => {
                let mut diameters = Vec::new();
                for (sample, crossings) in samples.iter().zip(crossings) {
                    behind.add(sample, crossings, &mut diameters, sums)?;
                }
            }
        }
        Ok(())
    }
}

fn log_diameters(
    limit: Limit<'_>,
    nodes: &[(Speed, f64)],
    class: &SizeClass,
) -> Result<Vec<LogDiameter>> {
    let mut diameters = Vec::with_capacity(nodes.len());
    let mut tabulation = 0.0_f64;
    for row in nodes.chunks(SPEEDS) {
        tabulation =
            tabulation.max(critical_diameters(limit, row, class.density, true, &mut diameters)?);
    }
    let logs: Vec<f64> = diameters.iter().map(|diameter| diameter.si().ln()).collect();
    let node = |at: usize| LogDiameter {
        value: logs[at] as f32,
        error: (table::interpolation_error(at, |at| logs[at]) + tabulation) as f32,
    };
    Ok((0..logs.len()).map(node).collect())
}

impl Behind<'_> {
    /// `diameters` is only room to work in.
    fn add(
        &self,
        sample: &Sample,
        crossings: &Crossings,
        diameters: &mut Vec<Length>,
        sums: &mut [Estimate],
    ) -> Result<()> {
        let classes = &self.population.size_classes;
        diameters.clear();
        for class in classes {
            let impact = Impact {
                speed: sample.speed(self.root_speeds),
                cosine: sample.cosine().max(GRAZING),
                density: class.density,
            };
            diameters.push(self.critical_diameter(impact, crossings)?);
        }
        let mut add =
            |at: usize, rate: Rate| sums[at].rate = sums[at].rate + rate * f64::from(sample.weight);
        if let Spectrum::ByCell(spectra) = &self.population.spectrum {
            let between =
                |class: usize| (diameters[class].si().ln() as f32, classes[class].log_limit());
            spectra.read_cell(sample.cell(), between, |class, reading| add(class, reading.rate));
            return Ok(());
        }
        for (class, diameter) in classes.iter().zip(diameters) {
            add(0, self.population.of_class(class, *diameter)?);
        }
        Ok(())
    }

    /// The equations are for parallel sheets. Where the nearest wall is not parallel to the part, both
    /// are taken at the angle of the one and then of the other, and the weaker shield counts.
    fn critical_diameter(&self, impact: Impact, crossings: &Crossings) -> Result<Length> {
        let [Some(nearest), next] = *crossings else { return self.limit.critical_diameter(impact) };
        let at_angle = |cosine: f64| {
            let spaced = |Crossing { wall, distance, .. }| {
                (self.covers[usize::from(wall)], Length::from_si(f64::from(distance) * cosine))
            };
            self.limit.behind(
                self.wall,
                spaced(nearest),
                next.map(spaced),
                Impact { cosine, ..impact },
            )
        };
        let of_wall = f64::from(nearest.cosine).max(GRAZING);
        let own = at_angle(impact.cosine)?;
        Ok(if (of_wall - impact.cosine).abs() < PARALLEL {
            own
        } else {
            own.min(at_angle(of_wall)?)
        })
    }
}
