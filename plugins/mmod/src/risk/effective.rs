//! The penetrations of an effective area, which has no place and no direction.

use standoff_core::Result;
use standoff_core::units::{DEGREE, Flux, GRAM, Length, Speed};

use crate::environment::meteoroids::GrunTable;
use crate::environment::{
    CellSky, CellSpectra, METEOROID_ANGLES, PLATE_PER_SPHERE, Population, Rate, Sky, Spectrum,
    Spreadsheet, speeds_within,
};
use crate::particle::{Impact, sphere_mass};
use crate::shield::Limit;

/// The penetrations per area and time from impacts of one speed and angle.
pub struct Strike {
    pub speed: Speed,
    pub cosine: f64,
    /// The class of particle, if each has its own spectra.
    pub class: usize,
    pub rate: Rate,
}

/// How a population falls on effective areas.
pub enum OnArea<'a> {
    Spreadsheet(Spreadsheet),
    /// As on a tumbling plate, at the spreadsheet's angles for meteoroids.
    ByCell(&'a CellSky, &'a CellSpectra),
}

impl<'a> OnArea<'a> {
    pub fn of(population: &'a Population) -> Self {
        match (&population.sky, &population.spectrum) {
            (Sky::Cells(sky), Spectrum::ByCell(spectra)) => Self::ByCell(sky, spectra),
            (sky, _) => Self::Spreadsheet(sky.spreadsheet()),
        }
    }

    /// Gives `add` each strike on a shield of `limit`.
    pub fn strikes(
        &self,
        population: &Population,
        limit: Limit<'_>,
        add: impl FnMut(Strike),
    ) -> Result<()> {
        match self {
            Self::ByCell(sky, spectra) => {
                by_cell(population, sky, spectra, limit)?.into_iter().for_each(add)
            }
            Self::Spreadsheet(sheet) => match grun_fluxes_by_power_law(population, sheet, limit) {
                Some(fluxes) => weigh(sheet, fluxes.into_iter().map(Rate::steady), add),
                None => weigh(sheet, population.penetrating(limit, sheet.rows())?.rates, add),
            },
        }
        Ok(())
    }
}

/// Gives `add` each impact of `sheet`, with its share of its own one of `rates`.
fn weigh(sheet: &Spreadsheet, rates: impl IntoIterator<Item = Rate>, mut add: impl FnMut(Strike)) {
    for ((&(speed, cosine), rate), share) in sheet.impacts.iter().zip(rates).zip(sheet.shares()) {
        add(Strike { speed, cosine, class: 0, rate: rate * share });
    }
}

/// The fluxes that [`Population::penetrating`] gives for `sheet`, if the flux is Grün's and `limit` has a
/// law for high speeds. Most meteoroids are that fast, and the logarithm of their critical mass is then a
/// straight line in that of their speed, so they need no powers. It is most of the work of a point of a sweep.
fn grun_fluxes_by_power_law(
    population: &Population,
    sheet: &Spreadsheet,
    limit: Limit<'_>,
) -> Option<Vec<Flux>> {
    let Spectrum::Grun(factor) = population.spectrum else { return None };
    let first_row = sheet.rows().next()?;
    limit.at_high_speed(1.0)?;
    if sheet.rows().any(|row| row.iter().any(|(_, cosine)| *cosine != row[0].1)) {
        return None;
    }
    // Every row has the same rising speeds, so the last is the fastest.
    let log_speeds: Vec<f64> = first_row.iter().map(|(speed, _)| speed.si().ln()).collect();
    let table = GrunTable::get();
    let mut fluxes = vec![Flux::ZERO; sheet.impacts.len()];
    for class in &population.size_classes {
        let log_mass = |diameter: Length| sphere_mass(diameter, class.density).to(GRAM).ln();
        let log_lightest = log_mass(class.from);
        let log_heaviest = class.to.map_or(f64::INFINITY, log_mass);
        let beyond = if class.to.is_some() { table.at(log_heaviest)? } else { Flux::ZERO };
        for (row, fluxes) in sheet.rows().zip(fluxes.chunks_mut(first_row.len())) {
            let cosine = row[0].1;
            let law = limit.at_high_speed(cosine)?;
            let exact = |speed| {
                limit
                    .critical_diameter(Impact { speed, cosine, density: class.density })
                    .ok()
                    .map(log_mass)
            };
            let fastest = row.len() - 1;
            let at_fastest = exact(row[fastest].0)?;
            for (((speed, _), log_speed), flux) in row.iter().zip(&log_speeds).zip(fluxes) {
                // Mass goes as the cube of the diameter.
                let by_law = at_fastest + 3.0 * law.exponent * (log_speed - log_speeds[fastest]);
                let log_critical = if *speed >= law.from { by_law } else { exact(*speed)? };
                if log_critical < log_heaviest {
                    let within = table.at(log_critical.max(log_lightest))? - beyond;
                    *flux += within.max(Flux::ZERO) * factor * class.share;
                }
            }
        }
    }
    Some(fluxes)
}

fn by_cell(
    population: &Population,
    sky: &CellSky,
    spectra: &CellSpectra,
    limit: Limit<'_>,
) -> Result<Vec<Strike>> {
    let classes = &population.size_classes;
    let speeds = |cell: &u32| sky.cells[*cell as usize].speed;
    let mut strikes = Vec::new();
    for alike in sky.sorted().chunk_by(|a, b| speeds(a) == speeds(b)) {
        for (speed, share) in speeds_within(speeds(&alike[0])) {
            for cosine in METEOROID_ANGLES.map(|angle| (angle * DEGREE).cos()) {
                let mut diameters = Vec::new();
                for class in classes {
                    let diameter = limit.critical_diameter(Impact {
                        speed,
                        cosine,
                        density: class.density,
                    })?;
                    diameters.push((diameter.si().ln() as f32, class.log_limit()));
                }
                let mut rates = vec![Rate::default(); classes.len()];
                for cell in alike {
                    spectra.read_cell(
                        *cell as usize,
                        |class| diameters[class],
                        |class, reading| rates[class] = rates[class] + reading.rate,
                    );
                }
                // A tumbling plate gets a quarter of the flux on a sphere's cross-section.
                let share = share * PLATE_PER_SPHERE / METEOROID_ANGLES.len() as f64;
                strikes.extend(rates.into_iter().enumerate().map(|(class, rate)| Strike {
                    speed,
                    cosine,
                    class,
                    rate: rate * share,
                }));
            }
        }
    }
    Ok(strikes)
}
