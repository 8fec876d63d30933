//! What a launch may hit, beside people on land: aircraft, ships and critical assets.

pub mod aircraft;
pub mod assets;
pub mod ships;

use standoff_core::outcome::Warning;
use standoff_core::schema::Declaration;
use standoff_core::table::{ColumnSpec, Table};
use standoff_core::{All, Inputs, Result};

use crate::codes::targets::FAR_TARGET;
use crate::datum;
use crate::site::{self, Located, Site};
use aircraft::Airspace;
use assets::Assets;
use ships::Fleet;

pub fn parameters() -> Vec<Declaration> {
    [aircraft::parameters(), ships::parameters(), assets::parameters()].concat()
}

/// The columns that say where a row is.
const POSITION: [ColumnSpec; 8] = [
    site::DOWNRANGE.spec(),
    site::CROSSRANGE.spec(),
    site::NORTHING.spec(),
    site::EASTING.spec(),
    site::EAST.spec(),
    site::NORTH.spec(),
    site::RANGE.spec(),
    site::BEARING.spec(),
];

/// `own`, and then the columns of [`POSITION`].
const fn with_position<const OWN: usize, const ALL: usize>(
    own: [ColumnSpec; OWN],
) -> [ColumnSpec; ALL] {
    assert!(ALL == OWN + POSITION.len());
    let mut all = [POSITION[0]; ALL];
    let mut at = 0;
    while at < ALL {
        all[at] = if at < OWN { own[at] } else { POSITION[at - OWN] };
        at += 1;
    }
    all
}

/// The lists of a study.
#[derive(Clone)]
pub struct Targets {
    /// Nothing unless pieces are flown.
    pub airspace: Option<Airspace>,
    pub fleet: Option<Fleet>,
    pub assets: Option<Assets>,
}

impl Targets {
    pub fn read(inputs: &Inputs, site: &Site) -> Result<Self> {
        let (airspace, fleet, assets) =
            (Airspace::read(inputs, site), Fleet::read(inputs, site), Assets::read(inputs, site))
                .all()?;
        Ok(Self { airspace, fleet, assets })
    }
}

/// Where each row of a list is, and the doubts about that.
struct Positions {
    points: Vec<kurbo::Point>,
    doubts: Vec<Warning>,
}

impl Positions {
    /// A row that is farther from the site, in metres, has probably lost a sign or a unit.
    const NEAR: f64 = 5e6;

    fn read(table: &Table, site: &Site) -> Result<Self> {
        let located = site.locate(table)?;
        let is_on_earth = matches!(located, Located::Earth(..));
        let points = located.points();
        let mut doubts = Vec::from_iter(is_on_earth.then(|| datum::check_table(table)).flatten());
        let is_far = |point: &kurbo::Point| point.to_vec2().length() > Self::NEAR;
        if let Some(row) = points.iter().position(is_far) {
            let file = table.file().short_name();
            let text =
                format!("{file}, line {}: it is over 5,000 km from the site", table.line(row));
            doubts.push(FAR_TARGET.warning(text));
        }
        Ok(Self { points, doubts })
    }
}
