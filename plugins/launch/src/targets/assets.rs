//! Critical assets, such as another pad, whose loss 14 CFR 450.101(a)(4) limits.

use std::f64::consts::PI;
use std::sync::Arc;

use kurbo::Point;
use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::schema::Declaration;
use standoff_core::table::{Column, ColumnSpec, Table};
use standoff_core::units::{Area, Length};
use standoff_core::{All, Inputs, Param, Result, collect_all, declare};

use super::{Positions, with_position};
use crate::columns::name_or_line;
use crate::site::Site;

const NAME: Column<String> = Column::new("name", "The asset's name");
const AREA: Column<Area> =
    Column::new("area", "The ground that it covers, which is taken as a disc").positive();
const RADIUS: Column<Length> =
    Column::new("radius", "The radius of that disc, instead of area").positive();
const COLUMNS: [ColumnSpec; 11] = with_position([NAME.spec(), AREA.spec(), RADIUS.spec()]);

const FILE: Param<InputFile> = Param::new(
    "assets.file",
    "Critical assets. One is lost if a harmful piece or a blast touches it",
)
.table("assets.columns", &COLUMNS)
.optional();

pub fn parameters() -> Vec<Declaration> {
    declare![FILE]
}

/// A disc no longer stands for anything larger: 100 km^2.
const LARGEST: Area = Area::from_si(1e8);

#[derive(Clone, Debug)]
pub struct Asset {
    pub name: String,
    pub at: Point,
    pub area: Area,
}

struct List {
    assets: Vec<Asset>,
    warnings: Vec<Warning>,
}

#[derive(Clone)]
pub struct Assets(Arc<List>);

impl Assets {
    pub fn read(inputs: &Inputs, site: &Site) -> Result<Option<Self>> {
        if !inputs.is_given(&FILE) {
            return Ok(None);
        }
        let table = inputs.table(&FILE)?;
        let list = inputs
            .cached(&format!("{} {site:?}", table.fingerprint()), || from_table(&table, site))?;
        list.warnings.iter().for_each(|doubt| inputs.raise(doubt.clone()));
        Ok(Some(Self(list)))
    }

    pub fn all(&self) -> &[Asset] {
        &self.0.assets
    }
}

fn from_table(table: &Table, site: &Site) -> Result<List> {
    let (names, positions, areas, radii) = (
        table.optional(&NAME),
        Positions::read(table, site),
        table.optional(&AREA),
        table.optional(&RADIUS),
    )
        .all()?;
    let asset = |(row, at): (usize, &Point)| {
        let sizes = areas[row].into_iter().chain(radii[row].map(|radius| radius * radius * PI));
        let area = sizes.reduce(Area::max).filter(|area| *area <= LARGEST).ok_or_else(|| {
            table
                .row_problem(row, "the asset has no size, or one over 100 km^2")
                .help("give its `area` or its `radius`")
        })?;
        Ok(Asset { name: name_or_line(table, row, names[row].as_ref()), at: *at, area })
    };
    let assets = collect_all(positions.points.iter().enumerate().map(asset))?;
    Ok(List { assets, warnings: [positions.doubts, table.unused_mappings()].concat() })
}
