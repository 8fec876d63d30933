//! Test shots, and whether an equation calls each one right.

use standoff_core::files::InputFile;
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{
    Angle, ArealDensity, DEGREE, Density, Length, Mass, Measure, Pressure, Speed,
};
use standoff_core::{All, Inputs, Param, Problem, Problems, Result, collect_all, declare};

use crate::notes::Notes;
use crate::particle::{Impact, sphere_diameter};
use crate::shield::material::{BUMPER, Design, INNER, WALL};
use crate::shield::{self, Shield, keys};

/// The most shots in a table.
const MAX_SHOTS: usize = 100_000;

const NAME: Column<String> = Column::new("name", "The shot's number").aliases(&["shot", "shot id"]);
const SHIELD_NAME: Column<String> = Column::new("shield", "The shield that was shot at");
const DIAMETER: Column<Length> = Column::new("diameter", "Diameter of the projectile").positive();
const MASS: Column<Mass> = Column::new("mass", "Its mass, in place of its diameter").positive();
const DENSITY: Column<Density> = Column::new("density", "Its density").positive();
const SPEED: Column<Speed> = Column::new("speed", "Its speed").aliases(&["velocity"]).positive();
const ANGLE: Column<Angle> = Column::new("angle", "Its angle from the normal").not_negative();
const RESULT: Column<String> = Column::new(
    "result",
    "Whether the shield failed: P, yes, true, 1 or perforated; NP, no, false, 0 or stopped",
)
.aliases(&["perforated"]);

/// Declares the columns that give a shot its own shield, with the keys that they replace.
macro_rules! design_columns {
    ($($name:literal: $measure:ty => $key:expr,)*) => {
        const COLUMNS: &[ColumnSpec] = &[
            NAME.spec(), SHIELD_NAME.spec(), DIAMETER.spec(), MASS.spec(), DENSITY.spec(),
            SPEED.spec(), ANGLE.spec(), RESULT.spec(),
            $(design_column::<$measure>($name).spec()),*
        ];

        fn design_columns(table: &Table) -> Result<Vec<DesignColumn>> {
            let columns = [$(read_design_column::<$measure>(table, $name, &$key)),*];
            collect_all(columns.into_iter().flatten())
        }
    };
}

design_columns! {
    "bumper_thickness": Length => BUMPER.thickness,
    "bumper_density": Density => BUMPER.own.density,
    "spacing": Length => keys::SPACING,
    "stuffing": ArealDensity => keys::STUFFING,
    "bumpers": ArealDensity => keys::BUMPERS,
    "blanket": ArealDensity => keys::BLANKET,
    "inner_thickness": Length => INNER.thickness,
    "inner_density": Density => INNER.own.density,
    "inner_yield_strength": Pressure => INNER.own.yield_strength,
    "wall_spacing": Length => keys::WALL_SPACING,
    "wall_thickness": Length => WALL.thickness,
    "wall_density": Density => WALL.own.density,
    "wall_yield_strength": Pressure => WALL.own.yield_strength,
    "wall_brinell": f64 => WALL.own.brinell,
}

/// The path of a shield's key, and its value in SI for each shot.
type DesignColumn = (&'static str, Vec<Option<f64>>);

const fn design_column<T: Measure>(name: &'static str) -> Column<T> {
    Column::new(name, "Replaces the shield's value of this name, shot by shot").positive()
}

fn read_design_column<T: Measure>(
    table: &Table,
    name: &'static str,
    key: &Param<T>,
) -> Option<Result<DesignColumn>> {
    let column = design_column::<T>(name);
    let in_si = |values: Vec<Option<T>>| values.into_iter().map(|value| value.map(T::si)).collect();
    table.has(&column).then(|| Ok((key.path(), in_si(table.sparse(&column)?))))
}

const FILE: Param<InputFile> =
    Param::new("shots.file", "A table of test shots").table("shots.columns", COLUMNS);
const SHIELD: Param<String> = Param::new(
    "shots.shield",
    "The shield that the shots are judged by, unless the table names one or there is only one",
)
.optional();

pub fn parameters() -> Vec<Declaration> {
    declare![FILE, SHIELD]
}

pub struct Shot {
    pub name: String,
    pub shield: String,
    pub impact: Impact,
    pub diameter: Length,
    pub critical_diameter: Length,
    pub has_perforated: bool,
}

/// How an equation did on a shot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Call {
    Right,
    /// It was called safe, and it perforated.
    Unsafe,
    /// It was called a failure, and it was stopped.
    Cautious,
}

impl Shot {
    pub fn call(&self) -> Call {
        match (self.diameter >= self.critical_diameter, self.has_perforated) {
            (false, true) => Call::Unsafe,
            (true, false) => Call::Cautious,
            _ => Call::Right,
        }
    }
}

pub struct Shots {
    pub judged: Vec<Shot>,
    /// Rows that lack a value.
    pub skipped: usize,
    /// Whether each shot had a shield of its own design.
    pub has_designs: bool,
}

impl Shots {
    pub fn read(inputs: &Inputs, notes: &mut Notes) -> Result<Self> {
        let table = inputs.table(&FILE)?;
        if table.row_count() > MAX_SHOTS {
            return Err(table
                .heading_problem(format!("there may be {MAX_SHOTS} shots at most"))
                .into());
        }
        let (names, shields, diameters, impacts, results, designs) = (
            table.optional(&NAME),
            shields(inputs, &table),
            diameters(&table),
            impacts(&table),
            results(&table),
            design_columns(&table),
        )
            .all()?;
        let mut judged = Vec::new();
        let mut skipped = Vec::new();
        let mut problems = Problems::new();
        for row in 0..table.row_count() {
            let overrides: Option<Vec<_>> =
                designs.iter().map(|(key, values)| Some((*key, values[row]?))).collect();
            let (Some(target), Some(diameter), Some(impact), Some(has_perforated), Some(overrides)) =
                (&shields[row], diameters[row], impacts[row], results[row], overrides)
            else {
                skipped.push(table.line(row));
                continue;
            };
            let design = Design { inputs: target, overrides: &overrides };
            let limit = Shield::from_design(design, &mut Notes::default()).and_then(|shield| {
                let (surface, degradation) = shield.own_setting(target)?;
                shield.on(surface, degradation).critical_diameter(impact)
            });
            let Some(critical_diameter) = problems.keep(limit) else { continue };
            let name = names[row].clone().unwrap_or_else(|| format!("line {}", table.line(row)));
            let shield = target.name().to_owned();
            judged.push(Shot { name, shield, impact, diameter, critical_diameter, has_perforated });
        }
        problems.finish()?;
        if judged.is_empty() {
            return Err(table.heading_problem("every shot lacks a value").into());
        }
        if let Some(first) = skipped.first() {
            let count = skipped.len();
            let text = format!("shots left out for lack of a value: {count}, from line {first}");
            notes.raise(crate::codes::shots::LEFT_OUT.warning(text));
        }
        Ok(Self { judged, skipped: skipped.len(), has_designs: !designs.is_empty() })
    }
}

/// The view of each shot's shield.
fn shields(inputs: &Inputs, table: &Table) -> Result<Vec<Option<Inputs>>> {
    let usual = match (inputs.optional(&SHIELD)?, &inputs.each("shield")[..]) {
        (Some(name), _) => Some(shield::named(inputs, &SHIELD, &name)?),
        (None, [only]) => Some(only.clone()),
        _ if table.has(&SHIELD_NAME) => None,
        _ => return Err(inputs.missing(&SHIELD).into()),
    };
    let of_row = |(row, name): (usize, Option<String>)| {
        let Some(name) = name else { return Ok(usual.clone()) };
        let at_cell = |problem: Problem| {
            let cause = format!("there is no shield `{name}`");
            table.problem(row, &SHIELD_NAME, cause).maybe_help(problem.help)
        };
        shield::named(inputs, &SHIELD, &name).map(Some).map_err(|all| all.map(at_cell))
    };
    collect_all(table.optional(&SHIELD_NAME)?.into_iter().enumerate().map(of_row))
}

fn diameters(table: &Table) -> Result<Vec<Option<Length>>> {
    if table.has(&DIAMETER) || !table.has(&MASS) {
        return table.sparse(&DIAMETER);
    }
    let (masses, densities) = (table.sparse(&MASS), table.sparse(&DENSITY)).all()?;
    Ok(masses.into_iter().zip(densities).map(|(m, rho)| Some(sphere_diameter(m?, rho?))).collect())
}

fn impacts(table: &Table) -> Result<Vec<Option<Impact>>> {
    let (speeds, angles, densities) =
        (table.sparse(&SPEED), table.sparse(&ANGLE), table.sparse(&DENSITY)).all()?;
    if let Some(row) = angles.iter().position(|angle| *angle >= Some(90.0 * DEGREE)) {
        return Err(table.problem(row, &ANGLE, "an angle from the normal is below 90 deg").into());
    }
    let impact = |row: usize| Some(Impact::new(speeds[row]?, angles[row]?, densities[row]?));
    Ok((0..table.row_count()).map(impact).collect())
}

fn results(table: &Table) -> Result<Vec<Option<bool>>> {
    let of_row = |(row, text): (usize, Option<String>)| {
        let text = text.unwrap_or_default();
        match text.to_lowercase().as_str() {
            "p" | "yes" | "true" | "1" | "perforated" | "penetrated" | "fail" => Ok(Some(true)),
            "np" | "no" | "false" | "0" | "stopped" | "not penetrated" | "pass" => Ok(Some(false)),
            "" | "-" | "n/a" | "na" | "#n/a" => Ok(None),
            _ => Err(table
                .problem(row, &RESULT, format!("`{text}` is not a result"))
                .help("write P if the shield failed, NP if it held, or nothing")
                .into()),
        }
    };
    collect_all(table.sparse(&RESULT)?.into_iter().enumerate().map(of_row))
}
