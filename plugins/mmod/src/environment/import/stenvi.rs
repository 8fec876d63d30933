//! The standard environment interface, which MASTER writes as `.sei`.
//!
//! The layout is that which public programs read. No real file has been tried.

use std::collections::{BTreeMap, HashSet};

use standoff_core::files::InputFile;
use standoff_core::units::{
    DEGREE, Density, Flux, GRAM_PER_CC, KM, KM_PER_SECOND, Length, METRE, PER_SQUARE_METRE_YEAR,
};
use standoff_core::{Problem, Result};

use super::directional::{MAX_CLASSES, refuse_overlap};
use super::{Directional, Orbit, Run, damaged, flux_row, numbers_in, unfinished};
use crate::environment::SizeClass;
use crate::environment::cells::{Cell, CellSpectra, MAX_CELLS};
use crate::fortran;

/// The cards that define bins, in the order of the numbers on a `DISTSET`.
const BINS: [&str; 6] = ["DISTAZI", "DISTELE", "DISTVEL", "DISTDIA", "DISTLAT", "DISTDEN"];

const AZIMUTH: usize = 0;
const ELEVATION: usize = 1;
const SPEED: usize = 2;
const DIAMETER: usize = 3;
const LATITUDE: usize = 4;
const DENSITY: usize = 5;

/// Edges that differ by less than this share are one edge, rounded.
const ROUNDING: f64 = 1e-3;

/// The most edges of diameter in all the files of a flux.
const MAX_SIZES: usize = 1000;

/// The flux within one bin of every kind but latitude.
struct Record {
    line: usize,
    cell: Cell,
    diameters: [Length; 2],
    densities: [Density; 2],
    flux: Flux,
}

pub struct Stenvi {
    file: InputFile,
    records: Vec<Record>,
    pub run: Run,
    /// The smallest and the largest diameter that it counts.
    pub diameters: [Length; 2],
    /// The edges of its bins of density.
    pub densities: Vec<[Density; 2]>,
    /// Why it may be cut short, or lack a part.
    pub incomplete_because: Option<String>,
}

impl Stenvi {
    /// How many bins of azimuth have any card.
    pub fn azimuth_count(&self) -> usize {
        self.records
            .iter()
            .map(|record| record.cell.azimuth[0].to_bits())
            .collect::<HashSet<_>>()
            .len()
    }

    /// Its azimuths are taken as positive to starboard.
    pub fn read(file: &InputFile) -> Result<Self> {
        let text = file.text();
        let cards = || {
            let lines = (1..).zip(text.lines().map(str::trim));
            lines.map(|(line, content)| {
                let (name, rest) = content.split_once(char::is_whitespace).unwrap_or((content, ""));
                (line, name, rest)
            })
        };
        let mut bins: [BTreeMap<u64, (usize, [f64; 2])>; 6] = Default::default();
        for (line, name, rest) in cards() {
            let Some(kind) = BINS.iter().position(|own| own.eq_ignore_ascii_case(name)) else {
                continue;
            };
            let numbers = flux_row(rest, 3, 3).map_err(|cause| damaged(file, line, cause))?;
            if bins[kind].insert(numbers[0] as u64, (line, [numbers[1], numbers[2]])).is_some() {
                return Err(damaged(file, line, "this bin is defined twice").into());
            }
        }
        bins.iter().enumerate().try_for_each(|(kind, own)| check_bins(file, kind, own))?;
        let mut records = Vec::new();
        let mut seen = HashSet::new();
        for (line, name, rest) in cards().filter(|(_, name, _)| !name.starts_with('#')) {
            if name.eq_ignore_ascii_case("DISTSET") {
                records.push(
                    record(line, rest, &bins, &mut seen)
                        .map_err(|cause| damaged(file, line, cause))?,
                );
            } else if !records.is_empty()
                && !name.is_empty()
                && ("DISTSET".starts_with(name) || fortran::real(name).is_some())
            {
                return Err(damaged(file, line, "this is not a whole card").into());
            }
        }
        let card = |wanted: &str| {
            cards()
                .find(|(_, name, _)| *name == wanted)
                .map(|(.., rest)| numbers_in(&rest.replace('D', "E")))
        };
        let first = |wanted: &str| card(wanted)?.first().copied();
        let orbit = first("SEMIAXIS").map(|axis| {
            Orbit::of_earth(
                axis * KM,
                first("ECCENTRI").unwrap_or(0.0),
                first("INCLIN").map(|angle| angle * DEGREE),
            )
        });
        let date = |wanted: &str| match card(wanted)?[..] {
            [year, month, day, ..] => Some(year + (month - 1.0) / 12.0 + (day - 1.0) / 365.0),
            _ => None,
        };
        let sizes = || bins[DIAMETER].values().flat_map(|(_, edges)| *edges);
        Ok(Self {
            file: file.clone(),
            records,
            run: Run { orbit, years: date("MISSBEGIN").zip(date("MISSEND")).map(Into::into) },
            diameters: [sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max)]
                .map(|size| size * METRE),
            densities: bins[DENSITY]
                .values()
                .map(|(_, edges)| edges.map(|edge| edge * GRAM_PER_CC))
                .collect(),
            incomplete_because: unfinished(&text),
        })
    }
}

/// Refuses the `bins` of one `kind` if there are none, or they are backward or overlap.
fn check_bins(
    file: &InputFile,
    kind: usize,
    bins: &BTreeMap<u64, (usize, [f64; 2])>,
) -> Result<()> {
    if bins.is_empty() {
        let problem = Problem::new(format!("{} has no {} card", file.name(), BINS[kind]));
        return Err(problem.help("give the `.sei` file of a MASTER run; is it cut short?").into());
    }
    let mut sorted: Vec<_> = bins.values().collect();
    sorted.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    let is_wrong = |[low, high]: [f64; 2]| match kind {
        DIAMETER => low <= 0.0 || high <= low * (1.0 + 2.0 * ROUNDING),
        DENSITY => low < 0.0 || low > high || !(0.01..=25.0).contains(&high),
        _ => low > high,
    };
    if let Some((line, _)) = sorted.iter().find(|(_, edges)| is_wrong(*edges)) {
        return Err(damaged(
            file,
            *line,
            "these edges are not those of a bin, in deg, km/s, m or g/cm^3",
        )
        .into());
    }
    let overlap =
        sorted.windows(2).find(|pair| pair[0].1[1] - pair[1].1[0] > ROUNDING * pair[1].1[0].abs());
    overlap.map_or(Ok(()), |pair| {
        Err(damaged(file, pair[1].0, format!("this bin overlaps that of line {}", pair[0].0))
            .into())
    })
}

/// The `DISTSET` on `line`, whose numbers are `rest`.
fn record(
    line: usize,
    rest: &str,
    bins: &[BTreeMap<u64, (usize, [f64; 2])>; 6],
    seen: &mut HashSet<[u64; 6]>,
) -> Result<Record, String> {
    let numbers = flux_row(rest, BINS.len() + 1, 0)?;
    let place: [u64; 6] = std::array::from_fn(|kind| numbers[kind] as u64);
    if seen.len() == MAX_CELLS {
        return Err(format!("there may be {MAX_CELLS} such cards at most"));
    }
    if !seen.insert(place) {
        return Err("an earlier card has these bins too, so the two overlap".to_owned());
    }
    let edges = |kind: usize| {
        let bin = bins[kind]
            .get(&place[kind])
            .ok_or_else(|| format!("no {} defines bin {}", BINS[kind], place[kind]));
        bin.map(|(_, edges)| *edges)
    };
    let [low, high] = edges(AZIMUTH)?;
    let angles = |edges: [f64; 2]| edges.map(|edge| edge * DEGREE);
    // Latitudes are summed over, but the bin must exist.
    edges(LATITUDE)?;
    Ok(Record {
        line,
        cell: Cell::checked(
            angles([-high, -low]),
            angles(edges(ELEVATION)?),
            edges(SPEED)?.map(|edge| edge * KM_PER_SECOND),
        )?,
        diameters: edges(DIAMETER)?.map(|edge| edge * METRE),
        densities: edges(DENSITY)?.map(|edge| edge * GRAM_PER_CC),
        flux: numbers[6] * PER_SQUARE_METRE_YEAR,
    })
}

/// The flux of `runs`, which follow each other in size, with a class for each of `densities`: their bins of density.
pub fn join(runs: &[&Stenvi], densities: &[[Density; 2]]) -> Result<Directional> {
    let file = &runs[0].file;
    let records = || runs.iter().flat_map(|run| &run.records);
    let mut diameters: Vec<Length> = records().flat_map(|record| record.diameters).collect();
    diameters.extend(runs.iter().flat_map(|run| run.diameters));
    diameters.sort_by(|a, b| a.si().total_cmp(&b.si()));
    diameters.dedup_by(|larger, kept| *larger < *kept * (1.0 + ROUNDING));
    if diameters.len() > MAX_SIZES || densities.len() > MAX_CLASSES {
        let most = format!(
            "{} may have {MAX_SIZES} bins of diameter and {MAX_CLASSES} of density at most",
            file.name()
        );
        return Err(Problem::new(most).help("run MASTER with fewer").into());
    }
    let mut by_cell: BTreeMap<_, Vec<&Record>> = BTreeMap::new();
    for record in records() {
        let Cell { azimuth, sin_elevation, speed } = record.cell;
        by_cell
            .entry([azimuth, sin_elevation, speed].map(|edges| edges.map(f32::to_bits)))
            .or_default()
            .push(record);
    }
    if runs.len() == 1 {
        refuse_overlap(file, by_cell.values().map(|own| (own[0].line, own[0].cell)))?;
    }
    let mut spectra = CellSpectra::default();
    let sizes = spectra.add_sizes(&diameters);
    let mut kept = Vec::new();
    for own in by_cell.values() {
        for (class, bin) in densities.iter().enumerate() {
            let mut fluxes = vec![Flux::ZERO; diameters.len()];
            for record in own.iter().filter(|record| record.densities == *bin) {
                let counted = diameters
                    .partition_point(|size| *size < record.diameters[0] * (1.0 + ROUNDING));
                fluxes[..counted].iter_mut().for_each(|flux| *flux += record.flux);
            }
            spectra.add_curve(class, sizes, &fluxes);
        }
        kept.extend(spectra.close_cell().then_some(own[0].cell));
    }
    let class = |(number, [low, high]): (usize, &[Density; 2])| SizeClass {
        number,
        ..SizeClass::of((*low + *high) / 2.0)
    };
    let key = runs.iter().map(|run| run.file.sha256()).collect();
    Directional::new(file, key, kept, spectra, densities.iter().enumerate().map(class).collect())
}
