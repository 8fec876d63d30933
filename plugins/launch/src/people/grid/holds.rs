//! Whether a grid holds counts or densities. The two look alike, and no format says which it has.

use standoff_core::choice;
use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::table::Heading;
use standoff_core::units::Area;

use super::geotiff::is_tiff;
use crate::codes::people::DENSITY_GRID;

choice! {
    /// What the cells of a grid hold.
    pub enum Holds {
        /// The people in each cell.
        Counts = "counts",
        /// People per square kilometre.
        Densities = "densities",
        /// People per hectare.
        PerHectare = "per-hectare",
    }
}

impl Holds {
    /// The area that a cell's value is the people of, if that is not the cell's own.
    pub fn per_area(self) -> Option<Area> {
        match self {
            Self::Counts => None,
            Self::Densities => Some(Area::from_si(1e6)),
            Self::PerHectare => Some(Area::from_si(1e4)),
        }
    }

    /// What the `name` of a file says. WorldPop writes `ppp` for people per pixel, `pph` for people per
    /// hectare and `pd` for a density.
    pub fn by_name(name: &str) -> Option<Self> {
        let name = Heading::parse(name);
        let has_word =
            |wanted: &[&str]| name.words().iter().any(|word| wanted.contains(&word.as_str()));
        if has_word(&["pph", "hectare"]) {
            Some(Self::PerHectare)
        } else if name.mentions(&["density", "densities"]) || has_word(&["dens", "popdens", "pd"]) {
            Some(Self::Densities)
        } else {
            has_word(&["count", "counts", "ppp"]).then_some(Self::Counts)
        }
    }

    /// The doubt if the `unit` that `file` gives its values is at odds with reading them as this.
    pub fn doubt_of_unit(self, file: &InputFile, unit: &str) -> Option<Warning> {
        let plain = unit.to_lowercase();
        let has = |wanted: &[&str]| {
            plain.split(|c: char| !c.is_alphabetic()).any(|word| wanted.contains(&word))
        };
        let agrees = if has(&["ha", "hectare"]) {
            self == Self::PerHectare
        } else if has(&["km", "sqkm", "kilometre", "kilometer"]) {
            self == Self::Densities
        } else if has(&["pixel", "cell"]) {
            self == Self::Counts
        } else {
            !has(&["mi", "mile", "sqmi", "acre", "m"])
        };
        (!agrees).then(|| {
            let unit: String = unit.trim().chars().take(40).collect();
            DENSITY_GRID
                .warning(format!("{} is in `{unit}`, and is read as {self}", file.short_name()))
        })
    }

    /// How to read `file`, of which the study may have `stated` it, and the doubt if that is not sure.
    pub fn decide(file: &InputFile, stated: Option<Self>) -> (Self, Option<Warning>) {
        let named = Self::by_name(&file.short_name());
        // An ASCII grid holds counts unless the study says otherwise.
        let implied = if is_tiff(file) { named } else { Some(Self::Counts) };
        let holds = stated.or(implied).unwrap_or(Self::Counts);
        let read_as = match holds {
            Self::Counts => "the people in each cell",
            Self::Densities => "people per km^2",
            Self::PerHectare => "people per hectare",
        };
        let why = match (stated, named) {
            (_, Some(Self::Densities)) if holds == Self::Counts => Some("may hold people per area"),
            (_, Some(Self::PerHectare)) if holds != Self::PerHectare => {
                Some("may hold people per hectare")
            }
            (_, Some(Self::Counts)) if holds != Self::Counts => Some("may hold counts"),
            (None, Some(Self::Densities)) => Some("does not give the unit of its densities"),
            (None, None) if implied.is_none() => Some("may hold counts or densities"),
            _ => None,
        };
        (
            holds,
            why.map(|why| {
                DENSITY_GRID
                    .warning(format!("{} {why}, and is read as {read_as}", file.short_name()))
            }),
        )
    }
}
