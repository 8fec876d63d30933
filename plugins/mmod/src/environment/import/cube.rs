//! The `cube_avg.txt` of NASA's MEM 3: the flux on each face of a cube, by speed.

use standoff_core::files::InputFile;
use standoff_core::units::{Flux, KM_PER_SECOND, PER_SQUARE_METRE_YEAR, Speed};
use standoff_core::{Problem, Result};

use super::{comment, numbers_in, numeric_rows};
use crate::environment::PLATE_PER_SPHERE;

/// The faces, as the file heads its first six columns of flux.
const FACES: [&str; 6] = ["ram", "wake", "port", "starboard", "zenith", "nadir"];

/// The most speeds. MEM writes 40 or 80.
const MAX_SPEEDS: usize = 400;

#[derive(Debug)]
pub struct Cube {
    /// The speeds that have any flux, rising.
    pub speeds: Vec<Speed>,
    /// For each speed, the flux on +x, -x, +y, -y, +z and -z, as a multiple of `plate_flux`.
    pub faces: Vec<[f64; 6]>,
    /// The flux on a tumbling plate.
    pub plate_flux: Flux,
    /// The total that the file states, on a sphere's cross-section.
    pub on_sphere: Option<Flux>,
    pub sha256: String,
}

impl Cube {
    pub fn read(file: &InputFile) -> Result<Self> {
        let text = file.text();
        let wrong = |what: &str| {
            let problem = Problem::new(format!("{} {what}", file.name()));
            problem.help("give a MEM 3 `cube_avg.txt`, in body-fixed axes, with its heading; or the run's `folder`")
        };
        let (_, headings) = comment(&text, "wake").ok_or_else(|| wrong("names no faces"))?;
        if !headings.split_whitespace().filter(|word| FACES.contains(word)).eq(FACES) {
            return Err(wrong("does not have the six faces in their usual order").into());
        }
        let stated =
            |words| comment(&text, words).and_then(|(_, l)| numbers_in(l).first().copied());
        let width = stated("columns of flux data").filter(|count| (6.0..100.0).contains(count));
        let rows = numeric_rows(file, &text, width.map(|count| count as usize + 1))?;
        let last_line = rows[rows.len() - 1].0;
        let width = rows[0].1.len();
        if let Some(count) = stated("rows of flux data").filter(|n| *n != rows.len() as f64) {
            let message = format!("expected {count} rows, found {}", rows.len());
            return Err(file.problem_on_line(last_line, message).help("is it cut short?").into());
        }
        if width <= FACES.len() || rows.len() > MAX_SPEEDS {
            return Err(wrong("does not have a speed and six faces in each of a few rows").into());
        }
        let mut slower = 0.0;
        for (line, row) in &rows {
            if row[0] <= slower || !(0.01..=300.0).contains(&row[0]) {
                let message = "speeds must rise from row to row, within 0.01 to 300 km/s";
                return Err(file.problem_on_line(*line, message).into());
            }
            slower = row[0];
        }
        let totals: [f64; 6] = std::array::from_fn(|k| rows.iter().map(|row| row.1[k + 1]).sum());
        let sum: f64 = totals.iter().sum();
        if let Some((line, heading)) = comment(&text, "total flux (")
            && numbers_in(heading).iter().zip(totals).any(|(a, b)| (a - b).abs() > 1e-3 * sum)
        {
            let problem = file.problem_on_line(line, "the rows do not add up to these totals");
            return Err(problem.help("give the file as MEM wrote it").into());
        }
        if sum < 1e-30 {
            return Err(wrong("has no flux on any face").into());
        }
        // Whatever the directions, a sphere's cross-section gets from 1/sqrt(3) of the sum to all.
        let sphere =
            stated("cross-sectional flux").filter(|flux| (0.57 * sum..=sum).contains(flux));
        let plate = sphere.map_or(sum / 6.0, |flux| flux * PLATE_PER_SPHERE);
        let struck = rows.iter().filter(|(_, row)| row[1..=6].iter().sum::<f64>() > 1e-30 * sum);
        let (speeds, faces) = struck
            .map(|(_, row)| (row[0] * KM_PER_SECOND, std::array::from_fn(|k| row[k + 1] / plate)))
            .unzip();
        let plate_flux = plate * PER_SQUARE_METRE_YEAR;
        let sha256 = file.sha256().to_owned();
        let on_sphere = stated("cross-sectional flux").map(|flux| flux * PER_SQUARE_METRE_YEAR);
        Ok(Self { speeds, faces, plate_flux, on_sphere, sha256 })
    }

    /// How often each speed strikes the cube.
    pub fn speed_weights(&self) -> Vec<f64> {
        self.faces.iter().map(|faces| faces.iter().sum()).collect()
    }
}
