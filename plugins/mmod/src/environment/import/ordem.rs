//! The output of NASA's debris model ORDEM 3: `IGLOOFLUX_SC.OUT` by cell, and `SIZEFLUX_SC.OUT` by size.
//!
//! The layouts are those that public programs read. No real file has been tried.

use std::f64::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;
use standoff_core::files::InputFile;
use standoff_core::numerics::logspace;
use standoff_core::units::{
    DEGREE, Flux, GRAM_PER_CC, KM, KM_PER_SECOND, Length, MICRON, PER_SQUARE_METRE_YEAR,
};
use standoff_core::{Problem, Result};

use super::directional::{first_rise, refuse_overlap};
use super::{Abscissa, Curve, Directional, MAX_ROWS, Orbit, Run, damaged, flux_row, unfinished};
use crate::environment::SizeClass;
use crate::environment::cells::{Cell, CellSpectra};

/// Each class with its density in g/cm^3: sodium-potassium, low, medium, high, and intact objects. The
/// first and the last are unconfirmed.
const CLASSES: [(&str, f64); 5] = [("NK", 0.9), ("LD", 1.4), ("MD", 2.8), ("HD", 7.9), ("IN", 2.8)];

const EDGES: [&str; 7] =
    ["element", "az_low", "az_high", "el_low", "el_high", "vel_low", "vel_high"];

/// A file of more cells than this is taken to list the whole sky, as ORDEM's do.
const MOST_PICKED_CELLS: usize = 200;

/// The lines of a file: its titles, its heading with its number, and its rows with theirs.
struct Sections<'a> {
    titles: String,
    heading: (usize, &'a str),
    rows: Vec<(usize, &'a str)>,
}

impl<'a> Sections<'a> {
    /// Nothing if no line of `text` is a heading, which begins with one of `starts`.
    fn of(text: &'a str, starts: &[&str]) -> Option<Self> {
        let is_heading = |line: &str| {
            let plain =
                line.split_whitespace().take(2).collect::<Vec<_>>().join(" ").to_lowercase();
            starts.iter().any(|start| plain.starts_with(start))
        };
        let lines: Vec<(usize, &str)> =
            (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).collect();
        let at = lines.iter().take(100).position(|(_, line)| is_heading(line))?;
        let titles = lines[..at].iter().map(|(_, line)| line.to_lowercase() + " ").collect();
        let is_rule = |line: &str| line.bytes().all(|letter| matches!(letter, b'-' | b' '));
        let rows = lines[at + 1..].iter().filter(|(_, line)| !is_rule(line)).copied().collect();
        Some(Self { titles, heading: lines[at], rows })
    }

    /// The number that follows the word `label` in the titles, after a `:` or an `=`.
    fn stated(&self, label: &str) -> Option<f64> {
        let spaced = self.titles.replace([':', '='], " = ").replace(',', " ");
        let is_filler = |word: &&str| *word == "altitude" || word.starts_with('(');
        let words: Vec<&str> = spaced.split_whitespace().filter(|word| !is_filler(word)).collect();
        words.windows(3).find(|three| three[..2] == [label, "="])?[2].parse().ok()
    }

    fn run(&self) -> Run {
        let inclination =
            self.stated("inc").or(self.stated("inclination")).map(|angle| angle * DEGREE);
        let by_height = self.stated("perigee").zip(self.stated("apogee"));
        let by_height =
            by_height.map(|(low, high)| Orbit { altitudes: [low * KM, high * KM], inclination });
        let by_axis = self
            .stated("a")
            .zip(self.stated("e"))
            .map(|(a, e)| Orbit::of_earth(a * KM, e, inclination));
        Run {
            orbit: by_height.or(by_axis),
            years: self.stated("year").map(|year| [year, year + 1.0]),
        }
    }
}

/// Whether `file` is by size alone.
pub fn is_by_size(file: &InputFile) -> bool {
    let head = String::from_utf8_lossy(&file.contents()[..file.contents().len().min(8192)])
        .replace('\0', "");
    Sections::of(&head, &["size (m)"]).is_some()
}

/// The run that an `ORDEM.IN` asks for. Each of its lines has a value, and then a comment.
pub fn read_settings(file: &InputFile) -> Run {
    let text = file.text();
    let values = text.lines().filter_map(|line| line.split('!').next()?.split_whitespace().next());
    let numbers: Vec<f64> = values.map_while(|value| value.parse().ok()).collect();
    let [_, year, way, perigee, apogee, axis, eccentricity, inclination, ..] = numbers[..] else {
        return Run::default();
    };
    let inclination = Some(inclination * DEGREE);
    let orbit = if way == 1.0 {
        Orbit { altitudes: [perigee * KM, apogee * KM], inclination }
    } else {
        Orbit::of_earth(axis * KM, eccentricity, inclination)
    };
    Run { orbit: Some(orbit), years: Some([year, year + 1.0]) }
}

/// A flux on a sphere's cross-section, of all classes together.
pub struct BySize {
    pub curve: Arc<Curve>,
    pub run: Run,
    /// Why the file may be cut short, or lack a part.
    pub incomplete_because: Option<String>,
}

impl BySize {
    pub fn read(file: &InputFile) -> Result<Self> {
        /// ORDEM goes up to 1 m.
        const LEAST_TOP: f64 = 0.99;
        let text = file.text();
        let sections = Sections::of(&text, &["size (m)"]).ok_or_else(|| not_ordem(file))?;
        let width =
            sections.rows.first().map_or(0, |(_, row)| row.split_whitespace().count()).max(2);
        let reading = |(line, row): &(usize, &str)| {
            let numbers =
                flux_row(row, width, width).map_err(|cause| damaged(file, *line, cause))?;
            if numbers[0] <= 0.0 || numbers[1] < 0.0 {
                return Err(damaged(
                    file,
                    *line,
                    "a size must be above zero, and a flux not below",
                ));
            }
            Ok((*line, numbers[0], numbers[1] * PER_SQUARE_METRE_YEAR))
        };
        let readings: Vec<_> = sections.rows.iter().map(reading).collect::<Result<_, _>>()?;
        let is_short = readings.iter().all(|(_, size, _)| *size < LEAST_TOP);
        let incomplete_because = unfinished(&text).filter(|_| is_short);
        Ok(Self {
            curve: Curve::new(file, Abscissa::Diameter, readings)?.into(),
            run: sections.run(),
            incomplete_because,
        })
    }

    /// `cells` with this total at every size, and the greatest ratio between the two at the cells' own sizes.
    pub fn give_total_to(&self, cells: &CellSpectra) -> (CellSpectra, f64) {
        /// The cells have two sizes a decade, and the new curves ten.
        const FINER: usize = 5;
        let [smallest, largest] = cells.range().map(Length::si);
        let steps = FINER * ((largest / smallest).log10() * 2.0).round().max(1.0) as usize;
        let [from, to] = self.curve.range();
        let factor = |size: f64| {
            let own = cells.on_sphere(Length::from_si(size));
            let is_known = (from * 0.999..=to * 1.001).contains(&size) && own > Flux::ZERO;
            (Length::from_si(size), if is_known { self.curve.at(size) / own } else { 1.0 })
        };
        let factors: Vec<_> = logspace(smallest, largest, steps + 1)
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(factor)
            .collect();
        let apart = factors
            .iter()
            .step_by(FINER)
            .map(|(_, factor)| factor.max(factor.recip()))
            .fold(1.0, f64::max);
        (cells.rescaled(&factors), apart)
    }
}

fn not_ordem(file: &InputFile) -> Problem {
    Problem::new(format!("{} has no heading of ORDEM's", file.name())).help(
        "give an `IGLOOFLUX_SC.OUT`, headed `Element az_low az_high el_low el_high vel_low vel_high`, \
         or a `SIZEFLUX_SC.OUT`, headed `Size (m)`",
    )
}

/// The columns of one class: its number, and each of its diameters with its place in a row.
struct Columns {
    class: usize,
    diameters: Vec<Length>,
    places: Vec<usize>,
}

/// The columns of each class in a `heading`, whose names are such as `Flux_MD30` or `Flux MD30`.
fn columns(heading: &str) -> Result<Vec<Columns>, String> {
    let heading = heading.to_lowercase();
    let words: Vec<&str> = heading.split_whitespace().filter(|word| *word != "flux").collect();
    let names =
        words.strip_prefix(&EDGES[..]).ok_or_else(|| format!("expected `{}`", EDGES.join(" ")))?;
    let column = |(place, name): (usize, &&str)| {
        let (class, size) = name.trim_start_matches("flux_").split_at_checked(2)?;
        Some((
            CLASSES.iter().position(|(own, _)| own.eq_ignore_ascii_case(class))?,
            size.parse::<u8>().ok().filter(|size| *size <= 80)?,
            place,
        ))
    };
    let named = (EDGES.len()..)
        .zip(names)
        .map(|one| column(one).ok_or_else(|| format!("`{}` is not a class and a size", one.1)));
    let mut all: Vec<(usize, u8, usize)> = named.collect::<Result<_, _>>()?;
    all.sort_unstable();
    let of_class = |own: &[(usize, u8, usize)]| {
        if own.len() < 2 || own.windows(2).any(|pair| pair[0].1 == pair[1].1) {
            return Err(format!(
                "class {} needs two or more sizes, each once",
                CLASSES[own[0].0].0
            ));
        }
        Ok(Columns {
            class: own[0].0,
            diameters: own
                .iter()
                .map(|(_, size, _)| 10_f64.powf(f64::from(*size) / 10.0) * MICRON)
                .collect(),
            places: own.iter().map(|(.., place)| *place).collect(),
        })
    };
    all.chunk_by(|a, b| a.0 == b.0).map(of_class).collect()
}

/// Reads an `IGLOOFLUX_SC.OUT`, whose azimuths are positive to starboard.
pub fn read_cells(file: &InputFile) -> Result<Directional> {
    let text = file.text();
    let sections = Sections::of(&text, &["element az", "element el", "element vel"])
        .ok_or_else(|| not_ordem(file))?;
    let (heading_line, heading) = sections.heading;
    let columns = columns(heading).map_err(|cause| damaged(file, heading_line, cause))?;
    let last_line = sections.rows.last().map_or(heading_line, |(line, _)| *line);
    let count = sections.rows.len();
    if count > MAX_ROWS {
        return Err(damaged(
            file,
            last_line,
            format!("a flux file may have {MAX_ROWS} rows at most"),
        )
        .into());
    }
    if let Some(stated) = sections.stated("elements").filter(|stated| *stated != count as f64) {
        return Err(
            damaged(file, last_line, format!("expected {stated} elements, found {count}")).into()
        );
    }
    let width = EDGES.len() + columns.iter().map(|own| own.places.len()).sum::<usize>();
    let rows: Vec<_> =
        sections.rows.par_iter().map(|(_, row)| flux_row(row, width, EDGES.len())).collect();
    let mut spectra = CellSpectra::default();
    let sizes: Vec<usize> = columns.iter().map(|own| spectra.add_sizes(&own.diameters)).collect();
    let mut all = Vec::with_capacity(count);
    let mut kept = Vec::new();
    let mut fluxes = Vec::new();
    for ((line, _), row) in sections.rows.iter().zip(rows) {
        let row = row.map_err(|cause| damaged(file, *line, cause))?;
        let [azimuth, elevation] =
            [[-row[2], -row[1]], [row[3], row[4]]].map(|edges| edges.map(|edge| edge * DEGREE));
        let cell =
            Cell::checked(azimuth, elevation, [row[5], row[6]].map(|edge| edge * KM_PER_SECOND));
        let cell = cell.map_err(|cause| damaged(file, *line, cause))?;
        for (Columns { class, places, .. }, sizes) in columns.iter().zip(&sizes) {
            fluxes.clear();
            fluxes.extend(places.iter().map(|place| row[*place] * PER_SQUARE_METRE_YEAR));
            if first_rise(&fluxes).is_some() {
                return Err(damaged(
                    file,
                    *line,
                    format!("the flux of {} rises with size", CLASSES[*class].0),
                )
                .into());
            }
            spectra.add_curve(*class, *sizes, &fluxes);
        }
        all.push((*line, cell));
        kept.extend(spectra.close_cell().then_some(cell));
    }
    refuse_overlap(file, all.iter().copied())?;
    let class = |(number, (name, density)): (usize, (&'static str, f64))| SizeClass {
        name,
        number,
        ..SizeClass::of(density * GRAM_PER_CC)
    };
    let classes = CLASSES.into_iter().enumerate().map(class).collect();
    let flux = Directional::new(file, file.sha256().to_owned(), kept, spectra, classes)?;
    let lacking = (0..CLASSES.len()).find(|class| columns.iter().all(|own| own.class != *class));
    let lacking = lacking.map(|class| format!("it has no columns of class {}", CLASSES[class].0));
    let incomplete_because = unfinished(&text).or(lacking).or_else(|| missing_sky(&all));
    Ok(Directional { run: sections.run(), incomplete_because, ..flux })
}

/// How much of the sky the `cells` leave out, if they are meant to fill it at every speed and do not.
fn missing_sky(cells: &[(usize, Cell)]) -> Option<String> {
    let speeds = || cells.iter().map(|(_, cell)| cell.speed);
    let span = speeds().map(|speed| speed[1]).fold(0.0, f32::max)
        - speeds().map(|speed| speed[0]).fold(f32::MAX, f32::min);
    let filled: f64 = cells
        .iter()
        .map(|(_, cell)| cell.solid_angle() * f64::from(cell.speed[1] - cell.speed[0]))
        .sum();
    let share = filled / (4.0 * PI * f64::from(span));
    (cells.len() > MOST_PICKED_CELLS && share < 0.999)
        .then(|| format!("its cells fill only {:.1} % of the sky", 100.0 * share))
}
