//! One population of particles, and how much of it gets through a shield.

use standoff_core::numerics::tabulate;
use standoff_core::units::{Area, Density, Flux, Length, Speed, Time};
use standoff_core::{Problem, Problems, Result};

use super::{Rate, SizeClass, Sky, Spectrum, Threat};
use crate::particle::Impact;
use crate::shield::{Limit, Shield};

/// Fewer impacts than this are cheap enough to call a script for every one.
const WORTH_TABULATING: usize = 1000;

/// The relative error allowed in a tabulated script function.
pub const TOLERANCE: f64 = 5e-4;

/// No built-in flux falls faster than this power of the diameter, by which an error in a critical
/// diameter becomes one in the risk.
pub const STEEPEST: f64 = 4.1;

/// Particles with one size spectrum and one pattern of arrival.
///
/// Only the sizes in its classes count, and the risks of populations add.
#[derive(Clone, Debug)]
pub struct Population {
    pub threat: Threat,
    /// What tells it from the others of its threat, but for its period; may be empty.
    pub name: &'static str,
    pub spectrum: Spectrum,
    pub size_classes: Vec<SizeClass>,
    pub sky: Sky,
    /// The times from the start of the mission between which it is there, unless it always is.
    pub period: Option<[Time; 2]>,
    /// Multiplies its flux.
    pub factor: f64,
}

/// How the populations of a threat may be worse than their study says.
#[derive(Clone, Debug)]
pub enum Worse {
    Spectrum(Spectrum),
    Density(Density),
    Sky(Sky),
    /// Their flux is so many times as high.
    Flux(f64),
    /// These stand in their place.
    Populations(Vec<Population>),
}

impl Worse {
    /// What becomes of the populations of one threat.
    pub fn apply(&self, mut populations: Vec<Population>) -> Vec<Population> {
        if let Self::Populations(others) = self {
            return others.clone();
        }
        for population in &mut populations {
            match self {
                Self::Spectrum(spectrum) => population.spectrum = spectrum.clone(),
                Self::Density(density) => {
                    population.size_classes.iter_mut().for_each(|class| class.density = *density)
                }
                Self::Sky(sky) => population.sky = sky.clone(),
                Self::Flux(factor) => population.factor *= factor,
                Self::Populations(_) => {}
            }
        }
        populations
    }
}

/// What gets through a shield, for each of some impacts.
pub struct Penetrating {
    /// The flux on a tumbling plate of the particles that would make it fail.
    pub rates: Vec<Rate>,
    /// The smallest of them.
    pub diameters: Vec<Length>,
    /// The relative error from tabulating script functions.
    pub error: f64,
}

impl Population {
    /// One that is always there.
    pub fn new(threat: Threat, spectrum: Spectrum, size_classes: Vec<SizeClass>, sky: Sky) -> Self {
        Self { threat, name: "", spectrum, size_classes, sky, period: None, factor: 1.0 }
    }

    /// What to multiply each term of a rate by, for the first `elapsed` of the mission.
    pub fn exposure(&self, elapsed: Time) -> [Time; 2] {
        let Some([from, to]) = self.period else {
            return self.spectrum.exposure(elapsed).map(|time| time * self.factor);
        };
        let [before, until] =
            [from, elapsed.min(to).max(from)].map(|time| self.spectrum.exposure(time));
        [0, 1].map(|term| (until[term] - before[term]) * self.factor)
    }

    /// The densities that some of its particles have.
    pub fn densities(&self) -> impl Iterator<Item = Density> {
        let is_there = |class: &&SizeClass| match &self.spectrum {
            Spectrum::ByCell(spectra) => spectra.has_class(class.number),
            _ => true,
        };
        self.size_classes.iter().filter(is_there).map(|class| class.density)
    }

    /// Whether particles of one size have several densities.
    pub fn is_mixture(&self) -> bool {
        self.size_classes.iter().filter(|class| class.from == Length::ZERO).count() > 1
    }

    /// The flux of `class` at or above `diameter`, if it has one spectrum for every direction.
    pub fn of_class(&self, class: &SizeClass, diameter: Length) -> Result<Rate> {
        let Some(smallest) = class.smallest_from(diameter) else { return Ok(Rate::default()) };
        let rate = self.spectrum.at(smallest, class)?;
        let beyond = class.to.map(|to| self.spectrum.at(to, class)).transpose()?;
        Ok(beyond.map_or(rate, |beyond| rate.without(beyond)) * class.share)
    }

    /// The flux of the particles at or above `diameter`.
    pub fn at_or_above(&self, diameter: Length) -> Result<Rate> {
        let sieve = Shield::sieve(diameter);
        let row = [(self.sky.typical_speed(), 1.0)];
        Ok(self.penetrating(sieve.on(Area::ZERO, 1.0), [&row[..]].into_iter())?.rates[0])
    }

    /// `rows` are runs of speeds with cosines, along each of which the speed rises.
    pub fn penetrating<'a>(
        &self,
        limit: Limit<'_>,
        rows: impl Iterator<Item = &'a [(Speed, f64)]> + Clone,
    ) -> Result<Penetrating> {
        let count = rows.clone().map(<[_]>::len).sum();
        let is_large = count >= WORTH_TABULATING;
        let mut found = Penetrating {
            rates: vec![Rate::default(); count],
            diameters: vec![Length::from_si(f64::INFINITY); count],
            error: 0.0,
        };
        for class in &self.size_classes {
            let mut diameters = Vec::with_capacity(count);
            let mut limit_error = 0.0_f64;
            for row in rows.clone() {
                let error =
                    critical_diameters(limit, row, class.density, is_large, &mut diameters)?;
                limit_error = limit_error.max(error);
            }
            let within = |d: Length| class.to.map_or(d, |to| d.min(to)).max(class.from);
            diameters.iter_mut().for_each(|diameter| *diameter = within(*diameter));
            let (rates, flux_error) = self.fluxes(&diameters, class, is_large)?;
            let beyond = class.to.map(|to| self.spectrum.at(to, class)).transpose()?;
            for (at, (rate, diameter)) in rates.into_iter().zip(diameters).enumerate() {
                if Some(diameter) != class.to {
                    found.rates[at] = found.rates[at]
                        + beyond.map_or(rate, |beyond| rate.without(beyond)) * class.share;
                    found.diameters[at] = found.diameters[at].min(diameter);
                }
            }
            found.error = found.error.max(STEEPEST * limit_error + flux_error);
        }
        if found.rates.iter().all(|rate| rate.base() < 1e100) {
            return Ok(found);
        }
        let name = &limit.shield.name;
        let problem = Problem::new(format!("shield `{name}` stops next to nothing"));
        Err(problem.help("check its sizes and their units").into())
    }

    fn fluxes(
        &self,
        diameters: &[Length],
        class: &SizeClass,
        is_large: bool,
    ) -> Result<(Vec<Rate>, f64)> {
        let flux = |diameter: Length| self.spectrum.at(diameter, class);
        if !(is_large && matches!(self.spectrum, Spectrum::Script(_))) {
            let mut rates = Vec::with_capacity(diameters.len());
            for diameter in diameters {
                rates.push(flux(*diameter)?);
            }
            return Ok((rates, 0.0));
        }
        let sizes: Vec<f64> = diameters.iter().map(|diameter| diameter.si()).collect();
        let table =
            tabulate(&sizes, TOLERANCE, |size| flux(Length::from_si(size)).map(Rate::base))?;
        let rates = table.values.into_iter().map(|flux| Rate::steady(Flux::from_si(flux)));
        Ok((rates.collect(), table.error))
    }
}

/// Adds the critical diameter of each impact of `row` to `diameters`, and gives their error.
pub fn critical_diameters(
    limit: Limit<'_>,
    row: &[(Speed, f64)],
    density: Density,
    is_large: bool,
    diameters: &mut Vec<Length>,
) -> Result<f64> {
    let exact = |(speed, cosine)| limit.critical_diameter(Impact { speed, cosine, density });
    if !(is_large && limit.shield.is_scripted()) {
        for impact in row {
            diameters.push(exact(*impact)?);
        }
        return Ok(0.0);
    }
    let speeds: Vec<f64> = row.iter().map(|(speed, _)| speed.si()).collect();
    let table = tabulate(&speeds, TOLERANCE, |speed| {
        Ok::<_, Problems>(exact(row[speeds.partition_point(|slower| *slower < speed)])?.si())
    })?;
    diameters.extend(table.values.into_iter().map(Length::from_si));
    Ok(table.error)
}
