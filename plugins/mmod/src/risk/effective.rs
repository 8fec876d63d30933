//! The penetrations of an effective area, which has no place and no direction.

use standoff_core::Result;
use standoff_core::units::{DEGREE, Speed};

use crate::environment::{
    CellSky, CellSpectra, METEOROID_ANGLES, Population, Rate, Sky, Spectrum, Spreadsheet,
    speeds_within,
};
use crate::particle::Impact;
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

    pub fn strikes(&self, population: &Population, limit: Limit<'_>) -> Result<Vec<Strike>> {
        match self {
            Self::ByCell(sky, spectra) => by_cell(population, sky, spectra, limit),
            Self::Spreadsheet(sheet) => {
                let rates = population.penetrating(limit, sheet.rows())?.rates;
                let all = sheet.impacts.iter().zip(rates).zip(sheet.shares());
                Ok(all
                    .map(|((&(speed, cosine), rate), share)| Strike {
                        speed,
                        cosine,
                        class: 0,
                        rate: rate * share,
                    })
                    .collect())
            }
        }
    }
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
                let share =
                    share * crate::environment::PLATE_PER_SPHERE / METEOROID_ANGLES.len() as f64;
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
