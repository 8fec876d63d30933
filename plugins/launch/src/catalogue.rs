//! The classes of pieces into which a vehicle breaks, and the harm that one piece can do.

use std::f64::consts::PI;
use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::text::significant;
use standoff_core::units::{
    Area, ArealDensity, Energy, FOOT, Length, Mass, Measure, POUND_FORCE, Speed,
};
use standoff_core::{All, Inputs, Param, Result, collect_all};

use crate::codes::fall::ODD_DRAG;
use crate::columns::{name_or_line, whole_or_absent};

const NAME: Column<String> =
    Column::new("name", "The name of the class").aliases(&["fragment", "description"]);
const COUNT: Column<f64> = Column::new("count", "How many pieces it has")
    .aliases(&["number of pieces", "number", "pieces", "quantity"])
    .not_negative();
const MASS: Column<Mass> = Column::new("mass", "The mass of one piece")
    .aliases(&["weight of each piece", "weight"])
    .positive();
const MASS_MIN: Column<Mass> =
    Column::new("mass_min", "Its least mass, if mass_max is given").positive();
const MASS_MAX: Column<Mass> =
    Column::new("mass_max", "Its greatest mass, instead of mass").positive();
const AREA: Column<Area> =
    Column::new("area", "The area that one piece presents").aliases(&["reference area"]).positive();
const AREA_MAX: Column<Area> =
    Column::new("area_max", "Its greatest area, instead of area").positive();
pub const BETA: Column<ArealDensity> =
    Column::new("beta", "Its ballistic coefficient: mass over drag coefficient times area")
        .aliases(&["ballistic coefficient", "ballistic coeff"])
        .positive();
pub const BETA_MIN: Column<ArealDensity> =
    Column::new("beta_min", "The least of a range, instead of beta").positive();
pub const BETA_MAX: Column<ArealDensity> =
    Column::new("beta_max", "The greatest of that range").positive();
const IMPARTED: Column<Speed> = Column::new(
    "imparted_speed",
    "The speed that the break-up adds, which 97 % of pieces are within",
)
.aliases(&["velocity increment", "dv", "delta_v"])
.not_negative();
const IMPARTED_MAX: Column<Speed> =
    Column::new("imparted_speed_max", "The greatest such speed, instead of imparted_speed")
        .aliases(&["dv_max"])
        .not_negative();
const CASUALTY_AREA: Column<Area> = Column::new(
    "casualty_area",
    "The area within which one piece hurts a person in the open; blank to compute it",
)
.positive();
const PROPELLANT_SHARE: Column<f64> = Column::new(
    "propellant_share",
    "The share of the trajectory's propellant that each piece brings to the ground",
)
.not_negative();

pub const COLUMNS: &[ColumnSpec] = &[
    NAME.spec(),
    COUNT.spec(),
    MASS.spec(),
    MASS_MIN.spec(),
    MASS_MAX.spec(),
    AREA.spec(),
    AREA_MAX.spec(),
    BETA.spec(),
    BETA_MIN.spec(),
    BETA_MAX.spec(),
    IMPARTED.spec(),
    IMPARTED_MAX.spec(),
    CASUALTY_AREA.spec(),
    PROPELLANT_SHARE.spec(),
];

const MOST_CLASSES: usize = 1000;

/// The ballistic coefficients that can be flown, in kg/m^2: from foil to a steel rod.
const BETAS: std::ops::RangeInclusive<f64> = 0.01..=1e7;

/// No explosion throws a piece faster.
const FASTEST: Speed = Speed::from_si(5000.0);

/// The 97th percentile of the length of three standard normals.
const MAXWELL_97: f64 = 2.9912;

/// An inert piece is harmful from 11 ft-lbf: 14 CFR 417.107.
const HARMFUL: Energy = Energy::from_si(11.0 * FOOT.si() * POUND_FORCE.si());

/// A person is a cylinder of this radius and height (second-hand).
const PERSON_RADIUS: Length = FOOT;
const PERSON_HEIGHT: Length = Length::from_si(1.8);

/// Bouncing and splattering multiply the area of a piece by this (second-hand).
const SPLATTER: f64 = 4.36;

/// Pieces that are alike. Of a range of count, mass, area or speed, it has the greatest.
#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    pub count: f64,
    pub mass: Mass,
    pub least_mass: Mass,
    pub area: Area,
    /// The least and the greatest. Its logarithm is uniform between them.
    pub beta: [ArealDensity; 2],
    pub imparted_speed: Speed,
    /// In place of the computed one.
    pub casualty_area: Option<Area>,
    /// Of the propellant on board, in each piece.
    pub propellant_share: f64,
}

impl Class {
    /// The standard deviation of each component of the imparted velocity.
    pub fn imparted_sigma(&self) -> Speed {
        self.imparted_speed / MAXWELL_97
    }

    /// The share that can hurt a person, of some pieces of which those of middling beta land at up to `speed`. Their
    /// energy is as their beta, whose logarithm spans `log_beta_width`.
    pub fn harmful_share(&self, speed: Speed, log_beta_width: f64) -> f64 {
        let ratio = speed * speed * self.mass / 2.0 / HARMFUL;
        if ratio > 1.0 + log_beta_width {
            return 1.0;
        }
        (0.5 + ratio.ln() / log_beta_width.max(f64::EPSILON)).clamp(0.0, 1.0)
    }

    /// The casualty area of a piece that moves `glide` metres along the ground for each that it falls.
    pub fn casualty_area_at(&self, glide: f64) -> Area {
        self.casualty_area.unwrap_or_else(|| {
            let radius = (self.area / PI).sqrt();
            let reach = PERSON_RADIUS + radius * SPLATTER.sqrt();
            reach * reach * PI + (PERSON_RADIUS + radius) * PERSON_HEIGHT * (2.0 * glide)
        })
    }
}

/// The classes of one break-up.
#[derive(Debug)]
pub struct Catalogue {
    pub classes: Vec<Class>,
    warnings: Vec<Warning>,
}

impl Catalogue {
    /// Reads the file at `param`, and raises its doubts.
    pub fn read(inputs: &Inputs, param: &Param<InputFile>) -> Result<Arc<Self>> {
        let (file, mapping) = (inputs.get(param), inputs.mapping(param)).all()?;
        let catalogue = inputs.cached(&mapping.fingerprint(&file), || {
            Self::from_table(&Table::read(&file, mapping.with_unit_suffixes())?)
        })?;
        catalogue.warnings.iter().for_each(|doubt| inputs.raise(doubt.clone()));
        Ok(catalogue)
    }

    /// The share of the propellant on board that its pieces bring to the ground.
    pub fn propellant_share(&self) -> f64 {
        self.classes.iter().map(|class| class.count * class.propellant_share).sum()
    }

    fn from_table(table: &Table) -> Result<Self> {
        if table.row_count() > MOST_CLASSES {
            let problem =
                table.heading_problem(format!("the table has over {MOST_CLASSES} classes"));
            return Err(problem
                .help("join like pieces into one class, with a range of beta")
                .into());
        }
        let (names, counts, masses, areas, betas, speeds, casualty_areas, shares) = (
            names(table),
            table.ranges(&COUNT),
            greatest(table, &MASS, &MASS_MAX),
            greatest(table, &AREA, &AREA_MAX),
            betas(table),
            greatest(table, &IMPARTED, &IMPARTED_MAX),
            table.optional(&CASUALTY_AREA),
            whole_or_absent(table, &PROPELLANT_SHARE),
        )
            .all()?;
        let least_masses = table.ranges(
            [&MASS_MIN, &MASS].into_iter().find(|column| table.has(column)).unwrap_or(&MASS_MAX),
        )?;
        let class = |(row, name): (usize, String)| {
            let class = Class {
                name,
                count: counts[row][1],
                mass: masses[row],
                least_mass: least_masses[row][0],
                area: areas[row],
                beta: betas[row],
                imparted_speed: speeds[row],
                casualty_area: casualty_areas[row],
                propellant_share: shares[row].unwrap_or(0.0),
            };
            match fault(&class) {
                Some(fault) => {
                    Err(table.row_problem(row, fault).help("check the value and its unit").into())
                }
                None => Ok(class),
            }
        };
        let mut classes = collect_all(names.into_iter().enumerate().map(class))?;
        classes.retain(|class| class.count > 0.0);
        let warnings =
            table.doubts().iter().cloned().chain(unread(table)).chain(table.unused_mappings());
        let warnings = warnings.chain(odd_drag(&table.file().short_name(), &classes)).collect();
        let catalogue = Self { classes, warnings };
        if catalogue.classes.is_empty() {
            return Err(table.heading_problem("every count is 0").help("list the pieces").into());
        }
        if catalogue.propellant_share() > 1.0 + 1e-6 {
            let problem = table.heading_problem("the pieces hold more than all the propellant");
            return Err(problem.help("count times propellant_share may sum to 1 at most").into());
        }
        Ok(catalogue)
    }
}

/// The name of each row. A spreadsheet may leave their column with no heading.
fn names(table: &Table) -> Result<Vec<String>> {
    let given: Vec<Option<String>> = if !table.has(&NAME) && table.headings()[0].name.is_empty() {
        let first = table.unread_columns().next();
        (0..table.row_count()).map(|row| Some(first?.text(row)?.to_owned())).collect()
    } else {
        table.optional(&NAME)?
    };
    Ok(given
        .iter()
        .enumerate()
        .map(|(row, name)| name_or_line(table, row, name.as_ref()))
        .collect())
}

/// The greatest value in each row, of whichever of two columns the table has.
fn greatest<T: Measure>(table: &Table, usual: &Column<T>, most: &Column<T>) -> Result<Vec<T>> {
    let tops = |column| {
        table
            .ranges(column)
            .map(|ranges| ranges.into_iter().map(|[_, top]| top).collect::<Vec<T>>())
    };
    match (table.has(usual), table.has(most)) {
        (_, false) => tops(usual),
        (false, true) => tops(most),
        (true, true) => {
            let (usual, most) = (tops(usual), tops(most)).all()?;
            Ok(usual.into_iter().zip(most).map(|(a, b)| if a > b { a } else { b }).collect())
        }
    }
}

/// The least and the greatest ballistic coefficient of each row.
pub fn betas(table: &Table) -> Result<Vec<[ArealDensity; 2]>> {
    if !table.has(&BETA_MIN) && !table.has(&BETA_MAX) {
        return table.ranges(&BETA);
    }
    let (least, most) = (table.column(&BETA_MIN), table.column(&BETA_MAX)).all()?;
    if let Some(row) = (0..least.len()).find(|row| least[*row] > most[*row]) {
        return Err(table
            .problem(row, &BETA_MIN, "it is above beta_max")
            .help("swap the two")
            .into());
    }
    Ok(least.into_iter().zip(most).map(Into::into).collect())
}

/// What about `class` cannot be flown, if anything.
fn fault(class: &Class) -> Option<&'static str> {
    if !class.beta.iter().all(|beta| BETAS.contains(&beta.si())) {
        Some("its beta is not from 0.01 to 1e7 kg/m^2")
    } else if class.imparted_speed > FASTEST {
        Some("its imparted speed is over 5 km/s")
    } else if class.count > 1e9 || class.mass.si() > 1e8 || class.area.si() > 1e5 {
        Some("it is larger than any vehicle")
    } else {
        None
    }
}

/// A doubt for each unread column of numbers that could make a piece go farther or do more harm.
fn unread(table: &Table) -> impl Iterator<Item = Warning> {
    // `cl`, `ld` and `l` head a lift coefficient or a ratio of lift to drag.
    const WORDS: [&str; 12] = [
        "propellant",
        "fuel",
        "oxidi",
        "explos",
        "yield",
        "tnt",
        "lift",
        "cl",
        "ld",
        "l",
        "casualty",
        "lethal",
    ];
    let bearing = table
        .unread_columns()
        .filter(|column| column.has_numbers() && column.heading().mentions(&WORDS));
    bearing.map(|column| column.doubt("may bear on the pieces"))
}

/// A doubt if the mass, the area and the beta of a class of `file` cannot all be right.
fn odd_drag(file: &str, classes: &[Class]) -> Option<Warning> {
    // A real one is about 1, and a wrong unit of mass or area changes it a thousandfold or more.
    const DRAG_COEFFICIENTS: [f64; 2] = [0.01, 100.0];
    classes.iter().find_map(|class| {
        let [most, least] = class.beta.map(|beta| class.mass / (beta * class.area));
        let is_odd = most < DRAG_COEFFICIENTS[0] || least > DRAG_COEFFICIENTS[1];
        let text = || {
            format!(
                "In {file}, the mass, area and beta of {} give a drag coefficient of {}",
                class.name,
                significant(most, 2)
            )
        };
        is_odd.then(|| ODD_DRAG.warning(text()))
    })
}
