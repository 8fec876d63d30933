//! Roofs, and the casualty area of a piece that falls on one. A roof stops a light piece, and may
//! collapse under a heavy one and hurt more people than the piece would have in the open.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::numerics::interpolate;
use standoff_core::outcome::Warning;
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, ColumnSpec, Heading, Table};
use standoff_core::text::suggest;
use standoff_core::units::{Area, Mass, Probability};
use standoff_core::{All, Inputs, Param, Problem, Result, collect_all, declare};

use crate::catalogue::{self, BETA, BETA_MAX, BETA_MIN};

const ROOF: Column<String> = Column::new("roof", "The kind of roof, if the table has several");
const MASS: Column<Mass> = Column::new("mass", "The mass of a piece").positive();
const CASUALTY_AREA: Column<Area> =
    Column::new("casualty_area", "The area within which it hurts a person under the roof")
        .not_negative();
const COLUMNS: &[ColumnSpec] = &[
    ROOF.spec(),
    MASS.spec(),
    BETA.spec(),
    BETA_MIN.spec(),
    BETA_MAX.spec(),
    CASUALTY_AREA.spec(),
];

const FILE: Param<InputFile> = Param::new(
    "shelter.*.file",
    "Casualty areas under this kind of roof, by the mass and the beta of a piece",
)
.table("shelter.*.columns", COLUMNS);
const ROOF_NAME: Param<String> = Param::new(
    "shelter.*.roof",
    "Its name in the table's column `roof`, if that is not the shelter's own",
)
.optional();
const SHARE: Param<Probability> = Param::new(
    "shelter.*.share",
    "The share of people under it, at a place that gives no share for any shelter",
)
.fraction()
.default("0");

pub fn parameters() -> Vec<Declaration> {
    declare![FILE, ROOF_NAME, SHARE]
}

/// A table's area of 0 is taken as this many square metres. Less would drag the logarithms beside it down.
const LEAST_AREA: f64 = 0.01;

/// One kind of roof.
#[derive(Clone, Debug)]
pub struct Shelter {
    pub name: String,
    /// The share of people under it, where a place does not say.
    pub share: f64,
    roof: Arc<Roof>,
}

#[derive(Debug)]
struct Roof {
    /// By rising beta.
    bands: Vec<Band>,
    warnings: Vec<Warning>,
}

/// The rows of one range of beta, in logarithms of SI units.
#[derive(Debug)]
struct Band {
    betas: [f64; 2],
    /// The area by rising mass.
    areas: Vec<(f64, f64)>,
}

impl Band {
    fn middle(&self) -> f64 {
        self.betas[0].midpoint(self.betas[1])
    }

    /// The logarithm of the area for a piece of `mass`, whose area in the open is `open`.
    fn area(&self, mass: f64, open: f64) -> f64 {
        let (lightest, first) = self.areas[0];
        let (heaviest, last) = self.areas[self.areas.len() - 1];
        if mass < lightest {
            // A piece too light for the table brings no roof down, and may still come through.
            first.min(open)
        } else if mass > heaviest {
            // The area of a collapse is taken to grow no faster than the mass.
            (last + mass - heaviest).max(open)
        } else {
            interpolate(&self.areas, mass)
        }
    }
}

impl Shelter {
    /// The names of those of a study.
    pub fn names(inputs: &Inputs) -> Vec<String> {
        inputs.each("shelter").iter().map(|one| one.name().to_owned()).collect()
    }

    pub fn read_all(inputs: &Inputs) -> Result<Vec<Self>> {
        let shelters = collect_all(inputs.each("shelter").iter().map(Self::read))?;
        if shelters.iter().map(|shelter| shelter.share).sum::<f64>() > 1.0 + 1e-9 {
            let problem = inputs.problem_at("shelter", "the shares sum to over 1");
            return Err(problem.help("whoever is under no roof is in the open").into());
        }
        Ok(shelters)
    }

    fn read(inputs: &Inputs) -> Result<Self> {
        let (file, mapping, kind, share) = (
            inputs.get(&FILE),
            inputs.mapping(&FILE),
            inputs.optional(&ROOF_NAME),
            inputs.get(&SHARE),
        )
            .all()?;
        let name = inputs.name().to_owned();
        let kind = kind.unwrap_or_else(|| name.clone());
        let roof = inputs.cached(&format!("{} {kind}", mapping.fingerprint(&file)), || {
            Roof::from_table(&Table::read(&file, mapping.with_unit_suffixes())?, &kind)
        })?;
        roof.warnings.iter().for_each(|doubt| inputs.raise(doubt.clone()));
        Ok(Self { name, share: share.si(), roof })
    }

    /// The casualty area under it of a piece whose area in the open is `open`. `log_beta` is in kg/m^2.
    pub fn casualty_area(&self, mass: Mass, log_beta: f64, open: Area) -> Area {
        if open == Area::ZERO {
            return open;
        }
        let bands = &self.roof.bands;
        let open = open.si().ln();
        let next = bands.partition_point(|band| band.middle() < log_beta);
        let nearest = &bands[next.saturating_sub(1)..(next + 1).min(bands.len())];
        let points: Vec<(f64, f64)> =
            nearest.iter().map(|band| (band.middle(), band.area(mass.si().ln(), open))).collect();
        let mut area = interpolate(&points, log_beta).exp();
        // A piece denser than any in the table gets no credit for the roof.
        if bands.last().is_some_and(|densest| log_beta > densest.betas[1]) {
            area = area.max(open.exp());
        }
        Area::from_si(area)
    }
}

impl Roof {
    fn from_table(table: &Table, kind: &str) -> Result<Self> {
        let (kinds, betas, masses, areas) = (
            table.optional(&ROOF),
            catalogue::betas(table),
            table.column(&MASS),
            table.column(&CASUALTY_AREA),
        )
            .all()?;
        let is_wanted =
            |row: &usize| kinds[*row].as_ref().is_none_or(|name| Heading::parse(name).is(kind));
        let mut bands: Vec<Band> = Vec::new();
        for row in (0..table.row_count()).filter(is_wanted) {
            let betas = betas[row].map(|beta| beta.si().ln());
            let point = (masses[row].si().ln(), areas[row].si().max(LEAST_AREA).ln());
            match bands.iter_mut().find(|band| band.betas == betas) {
                Some(band) => band.areas.push(point),
                None => bands.push(Band { betas, areas: vec![point] }),
            }
        }
        if bands.is_empty() {
            let known: std::collections::BTreeSet<&String> = kinds.iter().flatten().collect();
            let problem = Problem::new(format!("{} has no roof `{kind}`", table.file().name()));
            return Err(problem
                .help(format!("set the shelter's `roof`: {}", suggest(kind, known)))
                .into());
        }
        for band in &mut bands {
            // Of two areas for one mass, the greater is kept.
            band.areas.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
            band.areas.dedup_by(|a, b| a.0 == b.0);
        }
        bands.sort_by(|a, b| a.middle().total_cmp(&b.middle()));
        Ok(Self { bands, warnings: [table.doubts(), &table.unused_mappings()].concat() })
    }
}
