//! The properties of a sheet: its own, else its material's in the study, else built in.

use standoff_core::schema::Declaration;
use standoff_core::text::suggest;
use standoff_core::units::{
    Density, GRAM_PER_CC, KM_PER_SECOND, KSI, Length, Measure, Pressure, Speed,
};
use standoff_core::{All, Inputs, Param, Result, declare};

use super::hubble::plate_constant;

/// Nominal values, for a first look. A qualified design takes its own from the alloy's certificate.
struct Alloy {
    name: &'static str,
    /// g/cm^3, ksi, Brinell number and km/s.
    figures: [f64; 4],
    /// At break.
    elongation: Option<f64>,
}

const fn alloy(name: &'static str, figures: [f64; 4], elongation: Option<f64>) -> Alloy {
    Alloy { name, figures, elongation }
}

/// The figures of the aluminium alloys are those of NASA TM-2009-214789, but for their elongations.
const ALLOYS: [Alloy; 11] = [
    alloy("1100-H14", [2.71, 17.0, 32.0, 5.05], None),
    alloy("2024-T3", [2.77, 50.0, 120.0, 5.11], Some(0.18)),
    alloy("2219-T87", [2.84, 57.0, 130.0, 5.10], Some(0.10)),
    alloy("3003-H14", [2.73, 21.0, 40.0, 5.06], None),
    alloy("6061-T6", [2.70, 40.0, 95.0, 5.05], Some(0.12)),
    alloy("7075-T6", [2.80, 73.0, 150.0, 5.04], Some(0.08)),
    alloy("7075-T73", [2.80, 63.0, 135.0, 5.04], None),
    alloy("AMg6", [2.63, 35.0, 73.0, 5.07], None),
    alloy("magnesium", [1.769, 32.0, 73.0, 5.04], Some(0.08)),
    alloy("titanium", [4.43, 128.0, 334.0, 5.07], Some(0.14)),
    alloy("stainless-steel", [7.90, 31.0, 150.0, 4.95], Some(0.40)),
];

/// The keys of a material's properties, under one table.
pub struct Properties {
    pub density: Param<Density>,
    pub yield_strength: Param<Pressure>,
    pub brinell: Param<f64>,
    pub sound_speed: Param<Speed>,
    pub elongation: Param<f64>,
    pub k: Param<f64>,
}

macro_rules! properties {
    ($table:expr) => {
        Properties {
            density: Param::new(concat!($table, ".density"), "Density")
                .above("0 g/cm^3")
                .at_most("25 g/cm^3")
                .unit("g/cm^3"),
            yield_strength: Param::new(concat!($table, ".yield_strength"), "Yield strength")
                .above("0 ksi")
                .at_most("2000 ksi")
                .unit("ksi"),
            brinell: Param::new(concat!($table, ".brinell"), "Brinell hardness number").above("0"),
            sound_speed: Param::new(concat!($table, ".sound_speed"), "Speed of sound")
                .above("0 km/s")
                .valid("0.5 km/s", "13 km/s")
                .unit("km/s"),
            elongation: Param::new(
                concat!($table, ".elongation"),
                "Elongation at break, as a fraction; with the density it gives `k`",
            )
            .above("0")
            .at_most("10"),
            k: Param::new(
                concat!($table, ".k"),
                "The constant of the single-plate equation; about 0.56 for aluminium",
            )
            .above("0"),
        }
    };
}

/// The keys of one sheet of a shield.
pub struct Sheet {
    pub thickness: Param<Length>,
    material: Param<String>,
    pub own: Properties,
}

macro_rules! sheet {
    ($name:literal, $help:literal) => {
        Sheet {
            thickness: Param::new(concat!("shield.*.", $name, ".thickness"), $help)
                .at_least("0 mm")
                .at_most("10 m")
                .unit("mm"),
            material: Param::new(
                concat!("shield.*.", $name, ".material"),
                "Gives the properties left out: a `[material.NAME]` of the study, or 1100-H14, \
                 2024-T3, 2219-T87, 3003-H14, 6061-T6, 7075-T6, 7075-T73, AMg6, magnesium, titanium or stainless-steel",
            )
            .optional(),
            own: properties!(concat!("shield.*.", $name)),
        }
    };
}

pub const BUMPER: Sheet = sheet!("bumper", "Thickness of the bumper, or a panel's outer sheet");
pub const INNER: Sheet = sheet!("inner", "Thickness of a panel's inner sheet");
pub const WALL: Sheet = sheet!("wall", "Thickness of the rear wall, or of a single plate");
const MATERIAL: Properties = properties!("material.*");

pub fn parameters() -> Vec<Declaration> {
    let properties = |keys: &Properties| {
        let Properties { density, yield_strength, brinell, sound_speed, elongation, k } = keys;
        declare![*density, *yield_strength, *brinell, *sound_speed, *elongation, *k]
    };
    let sheet = |keys: &Sheet| [declare![keys.thickness, keys.material], properties(&keys.own)];
    let sheets = [&BUMPER, &INNER, &WALL].into_iter().flat_map(sheet);
    sheets.chain([properties(&MATERIAL)]).flatten().collect()
}

/// One property: which key holds it, and its figure in a built-in alloy.
pub struct Property<T> {
    key: fn(&Properties) -> &Param<T>,
    built_in: fn(&Alloy) -> Option<T>,
}

pub const DENSITY: Property<Density> =
    Property { key: |keys| &keys.density, built_in: |alloy| Some(alloy.figures[0] * GRAM_PER_CC) };
pub const YIELD_STRENGTH: Property<Pressure> =
    Property { key: |keys| &keys.yield_strength, built_in: |alloy| Some(alloy.figures[1] * KSI) };
pub const BRINELL: Property<f64> =
    Property { key: |keys| &keys.brinell, built_in: |alloy| Some(alloy.figures[2]) };
pub const SOUND_SPEED: Property<Speed> = Property {
    key: |keys| &keys.sound_speed,
    built_in: |alloy| Some(alloy.figures[3] * KM_PER_SECOND),
};
const ELONGATION: Property<f64> =
    Property { key: |keys| &keys.elongation, built_in: |alloy| alloy.elongation };
const K: Property<f64> = Property { key: |keys| &keys.k, built_in: |_| None };

/// A shield's values: the study's, except those that a row of test shots gives, by key and in SI.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    pub inputs: &'a Inputs,
    pub overrides: &'a [(&'static str, f64)],
}

impl Design<'_> {
    pub fn optional<T: Measure>(&self, param: &Param<T>) -> Result<Option<T>> {
        match self.overrides.iter().find(|(path, _)| *path == param.path()) {
            Some((_, value)) => Ok(Some(T::from_si(*value))),
            None if self.inputs.is_given(param) => self.inputs.optional(param),
            None => Ok(None),
        }
    }

    pub fn get<T: Measure>(&self, param: &Param<T>) -> Result<T> {
        self.optional(param)?.ok_or_else(|| self.inputs.missing(param).into())
    }

    /// A value that the chosen equation cannot do without.
    pub fn positive<T: Measure>(&self, param: &Param<T>) -> Result<T> {
        let value = self.get(param)?;
        if value.si() > 0.0 {
            return Ok(value);
        }
        Err(self.inputs.problem(param, "this equation needs more than zero").into())
    }

    pub fn known<T: Measure>(&self, sheet: &Sheet, property: &Property<T>) -> Result<Option<T>> {
        if let Some(own) = self.optional((property.key)(&sheet.own))? {
            return Ok(Some(own));
        }
        if !self.inputs.is_given(&sheet.material) {
            return Ok(None);
        }
        let name = self.inputs.get(&sheet.material)?;
        let top = self.inputs.top();
        let defined = top.each("material");
        let own = defined.iter().find(|material| is_same_name(material.name(), &name));
        let alloy = ALLOYS.iter().find(|alloy| is_same_name(alloy.name, &name));
        if own.is_none() && alloy.is_none() {
            let names = defined.iter().map(Inputs::name).chain(ALLOYS.iter().map(|a| a.name));
            let problem = self.inputs.problem(&sheet.material, format!("no material `{name}`"));
            return Err(problem.help(suggest(&name, names)).into());
        }
        let given = own.map(|own| own.optional((property.key)(&MATERIAL))).transpose()?.flatten();
        Ok(given.or_else(|| (property.built_in)(alloy?)))
    }

    pub fn property<T: Measure>(&self, sheet: &Sheet, property: &Property<T>) -> Result<T> {
        self.known(sheet, property)?.ok_or_else(|| {
            let problem = self.inputs.missing((property.key)(&sheet.own));
            let help = problem.help.clone().unwrap_or_default();
            problem.help(format!("{help}. Or name the sheet's `material`")).into()
        })
    }

    /// The sheet's constant in the single-plate equation, if the study says enough to know it.
    pub fn plate_constant(&self, sheet: &Sheet) -> Result<Option<f64>> {
        if let Some(k) = self.known(sheet, &K)? {
            return Ok(Some(k));
        }
        if self.known(sheet, &ELONGATION)?.is_none() {
            return Ok(None);
        }
        let both = (self.property(sheet, &ELONGATION), self.property(sheet, &DENSITY)).all()?;
        Ok(Some(plate_constant(both.0, both.1)))
    }
}

fn is_same_name(one: &str, other: &str) -> bool {
    let letters = |name| str::chars(name).filter(|c| !matches!(c, ' ' | '-' | '_'));
    letters(one).flat_map(char::to_lowercase).eq(letters(other).flat_map(char::to_lowercase))
}
