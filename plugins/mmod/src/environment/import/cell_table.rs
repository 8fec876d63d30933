//! Our own table of cells: a row for each cell, density and diameter.

use std::collections::HashMap;

use standoff_core::table::{Column, Table};
use standoff_core::units::{Angle, Density, Flux, GRAM_PER_CC, Length, Speed};
use standoff_core::{All, Result};

use super::curve::{DIAMETER, FLUX};
use super::directional::{MAX_CLASSES, first_rise, refuse_overlap};
use super::{Directional, unfinished};
use crate::environment::SizeClass;
use crate::environment::cells::{Cell, CellSpectra};

const MAX_ROWS: usize = 2_000_000;

pub const AZIMUTH: [Column<Angle>; 2] = [
    Column::new("azimuth_min", "For `cells`: where the particles come from, from ram toward port"),
    Column::new("azimuth_max", "The cell's other edge"),
];
pub const ELEVATION: [Column<Angle>; 2] = [
    Column::new(
        "elevation_min",
        "For `cells`: where they come from, from the horizontal toward zenith",
    ),
    Column::new("elevation_max", "The cell's other edge"),
];
pub const SPEED: [Column<Speed>; 2] = [
    Column::new("speed_min", "For `cells`: their least speed of impact").not_negative(),
    Column::new("speed_max", "And their greatest").positive(),
];
pub const DENSITY: Column<Density> =
    Column::new("density", "For `cells`: their density").positive();

/// The rows of one cell and class, by rising diameter.
struct Curve {
    cell: Cell,
    class: usize,
    rows: Vec<usize>,
}

pub fn read(table: &Table) -> Result<Directional> {
    if table.row_count() > MAX_ROWS {
        return Err(table
            .heading_problem(format!("a table of cells may have {MAX_ROWS} rows at most"))
            .into());
    }
    let (cells, (classes, class_of_row), diameters, fluxes) =
        (cells(table), classes(table), table.column(&DIAMETER), table.column(&FLUX)).all()?;
    let curves = curves(&cells, &class_of_row, &diameters);
    for class in 0..classes.len() {
        let own = curves.iter().filter(|curve| curve.class == class);
        refuse_overlap(table.file(), own.map(|curve| (table.line(curve.rows[0]), curve.cell)))?;
    }
    let mut spectra = CellSpectra::default();
    let mut kept = Vec::new();
    for of_cell in curves.chunk_by(|a, b| a.cell == b.cell) {
        for Curve { class, rows, .. } in of_cell {
            let diameters: Vec<Length> = rows.iter().map(|row| diameters[*row]).collect();
            let fluxes: Vec<Flux> = rows.iter().map(|row| fluxes[*row]).collect();
            check(table, rows, &diameters, &fluxes)?;
            let sizes = spectra.add_sizes(&diameters);
            spectra.add_curve(*class, sizes, &fluxes);
        }
        kept.extend(spectra.close_cell().then_some(of_cell[0].cell));
    }
    let flux =
        Directional::new(table.file(), table.fingerprint().to_owned(), kept, spectra, classes)?;
    // A cut between two lines leaves the last cell short of the sizes that the one before it has.
    let last = curves.iter().max_by_key(|curve| curve.rows.iter().max());
    let fewest = curves
        .iter()
        .filter(|curve| last.is_some_and(|last| !std::ptr::eq(*curve, last)))
        .map(|curve| curve.rows.len())
        .min();
    let is_short = last.zip(fewest).is_some_and(|(last, fewest)| last.rows.len() < fewest);
    let incomplete_because = is_short.then(|| {
        unfinished(&table.file().text())
            .unwrap_or("its last cell has fewer sizes than any other".to_owned())
    });
    Ok(Directional { incomplete_because, ..flux })
}

/// The cell of each row.
fn cells(table: &Table) -> Result<Vec<Cell>> {
    let angles = |[low, high]: &[Column<Angle>; 2]| (table.column(low), table.column(high)).all();
    let (azimuths, elevations, speeds) = (
        angles(&AZIMUTH),
        angles(&ELEVATION),
        (table.column(&SPEED[0]), table.column(&SPEED[1])).all(),
    )
        .all()?;
    let cell = |row: usize| {
        let [azimuth, elevation] =
            [&azimuths, &elevations].map(|(low, high)| [low[row], high[row]]);
        let cell = Cell::checked(azimuth, elevation, [speeds.0[row], speeds.1[row]]);
        cell.map_err(|cause| {
            table.row_problem(row, cause).help("check the cell's edges and their units").into()
        })
    };
    (0..table.row_count()).map(cell).collect()
}

/// A class for each density, and the number of each row's.
fn classes(table: &Table) -> Result<(Vec<SizeClass>, Vec<usize>)> {
    let mut classes: Vec<SizeClass> = Vec::new();
    let mut of_rows = Vec::new();
    for (row, density) in table.column(&DENSITY)?.into_iter().enumerate() {
        let number =
            classes.iter().position(|class| class.density == density).unwrap_or(classes.len());
        if !(0.01..=25.0).contains(&density.to(GRAM_PER_CC)) {
            let problem = table.problem(row, &DENSITY, "a density must be from 0.01 to 25 g/cm^3");
            return Err(problem.help("check the column's unit").into());
        }
        if number == MAX_CLASSES {
            let problem = table.problem(
                row,
                &DENSITY,
                format!("there may be {MAX_CLASSES} densities at most"),
            );
            return Err(problem.help("round them up to fewer").into());
        }
        classes.extend(
            (number == classes.len()).then(|| SizeClass { number, ..SizeClass::of(density) }),
        );
        of_rows.push(number);
    }
    Ok((classes, of_rows))
}

/// The curves in the order of their cells' first rows, with those of one cell together.
fn curves(cells: &[Cell], classes: &[usize], diameters: &[Length]) -> Vec<Curve> {
    let mut first_rows = HashMap::new();
    let first_row = |(row, cell): (usize, &Cell)| {
        *first_rows
            .entry(
                [cell.azimuth, cell.sin_elevation, cell.speed]
                    .map(|edges| edges.map(|edge| (edge + 0.0).to_bits())),
            )
            .or_insert(row)
    };
    let first_rows: Vec<usize> = cells.iter().enumerate().map(first_row).collect();
    let key = |row: &usize| (first_rows[*row], classes[*row]);
    let mut rows: Vec<usize> = (0..cells.len()).collect();
    rows.sort_by(|a, b| {
        key(a).cmp(&key(b)).then(diameters[*a].si().total_cmp(&diameters[*b].si()))
    });
    let curve = |rows: &[usize]| Curve {
        cell: cells[rows[0]],
        class: classes[rows[0]],
        rows: rows.to_vec(),
    };
    rows.chunk_by(|a, b| key(a) == key(b)).map(curve).collect()
}

/// Refuses `rows` that are no cumulative spectrum.
fn check(table: &Table, rows: &[usize], diameters: &[Length], fluxes: &[Flux]) -> Result<()> {
    let twice = diameters.windows(2).position(|pair| pair[1] <= pair[0] * 1.0001);
    let (at, cause, fix) = match (twice, first_rise(fluxes)) {
        (Some(at), _) => (
            at + 1,
            "this cell has this diameter twice, so two cells overlap",
            "keep one row for each",
        ),
        (_, Some(at)) => {
            (at, "the flux rises with size", "give the cumulative flux: at or above each size")
        }
        _ if rows.len() < 2 => (
            0,
            "this cell and density have only one diameter",
            "give two or more; is the file cut short?",
        ),
        _ => return Ok(()),
    };
    Err(table.row_problem(rows[at], cause).help(fix).into())
}
