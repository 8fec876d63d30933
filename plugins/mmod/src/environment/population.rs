//! One population of particles, and how much of it gets through a shield.

use standoff_core::numerics::tabulate;
use standoff_core::units::{Area, Density, Flux, GRAM, GRAM_PER_CC, Length, Mass, Speed};
use standoff_core::{Problem, Problems, Result};

use super::{Rate, Sky, Spectrum, Threat};
use crate::particle::{Impact, sphere_diameter};
use crate::shield::{Limit, Shield};

/// Fewer impacts than this are cheap enough to call a script for every one.
const WORTH_TABULATING: usize = 1000;

/// The relative error allowed in a tabulated script function.
pub const TOLERANCE: f64 = 5e-4;

/// No built-in flux falls faster than this power of the diameter, by which an error in a critical
/// diameter becomes one in the risk.
pub const STEEPEST: f64 = 4.1;

/// The particles of one density: those from a diameter up to another.
#[derive(Clone, Copy, Debug)]
pub struct SizeClass {
    pub density: Density,
    from: Length,
    to: Option<Length>,
}

impl SizeClass {
    /// One density for every size.
    pub fn uniform(density: Density) -> Vec<Self> {
        vec![Self::between(Length::ZERO, None, density)]
    }

    /// The diameters `from` one up `to` another, or with no upper end.
    pub fn between(from: Length, to: Option<Length>, density: Density) -> Self {
        Self { density, from, to }
    }

    /// The meteoroid densities of NASA TM-4527, which step down at 1e-6 g and 0.01 g.
    pub fn stepped(spectrum: &Spectrum) -> Vec<Self> {
        let steps = [(2.0, Some(1e-6 * GRAM)), (1.0, Some(0.01 * GRAM)), (0.5, None)];
        let mut lightest = Mass::ZERO;
        let mut smallest = Length::ZERO;
        let class = |(density, heaviest): (f64, Option<Mass>)| {
            let density = density * GRAM_PER_CC;
            // Classes must meet in whichever measure the spectrum counts by.
            let from =
                if spectrum.is_by_mass() { sphere_diameter(lightest, density) } else { smallest };
            let to = heaviest.map(|mass| sphere_diameter(mass, density));
            (lightest, smallest) = (heaviest.unwrap_or_default(), to.unwrap_or_default());
            Self::between(from, to, density)
        };
        steps.map(class).into()
    }
}

/// Particles with one size spectrum and one pattern of arrival.
///
/// Only the sizes in its classes count, and the risks of populations add. So where direction
/// depends on size, each range of sizes is a population with a sky of its own; and where one size
/// has several densities, each is a population with its share of the flux.
#[derive(Clone, Debug)]
pub struct Population {
    pub threat: Threat,
    pub spectrum: Spectrum,
    pub size_classes: Vec<SizeClass>,
    pub sky: Sky,
}

/// How a population may be worse than its study says.
#[derive(Clone, Debug)]
pub enum Worse {
    Spectrum(Spectrum),
    Density(Density),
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
    /// The same, but for `worse`.
    pub fn with(&self, worse: &Worse) -> Self {
        match worse {
            Worse::Spectrum(spectrum) => Self { spectrum: spectrum.clone(), ..self.clone() },
            Worse::Density(density) => {
                Self { size_classes: SizeClass::uniform(*density), ..self.clone() }
            }
        }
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
            let (rates, flux_error) = self.fluxes(&diameters, class.density, is_large)?;
            let beyond = class.to.map(|to| self.spectrum.at(to, class.density)).transpose()?;
            for (at, (rate, diameter)) in rates.into_iter().zip(diameters).enumerate() {
                if Some(diameter) != class.to {
                    found.rates[at] = found.rates[at] + beyond.map_or(rate, |b| without(rate, b));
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
        density: Density,
        is_large: bool,
    ) -> Result<(Vec<Rate>, f64)> {
        let flux = |diameter: Length| self.spectrum.at(diameter, density);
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
fn critical_diameters(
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

/// The particles of `rate` that are not also in `larger`, which belong to the next class.
fn without(rate: Rate, larger: Rate) -> Rate {
    if rate.base() <= larger.base() {
        return Rate::default();
    }
    // The two terms grow differently with time, so each is taken from its own. One of them may
    // rise with size while their sum falls, and its difference is then negative.
    let terms = [0, 1].map(|term| rate.terms[term] - larger.terms[term]);
    Rate { terms, ..rate * (1.0 - larger.base() / rate.base()) }
}
