//! The one table of units. Factors are exact by definition (NIST Special Publication 811).

use std::f64::consts::PI;

use super::typed::*;
use super::{Dimension, Quantity};

/// A row of the unit table.
#[derive(Clone, Copy, Debug)]
pub struct UnitDefinition {
    /// Its spellings; the first is the usual one.
    pub names: &'static [&'static str],
    /// The size of one.
    pub size: Quantity,
}

macro_rules! units {
    ($($constant:ident: $measure:ident = $factor:expr, [$first:literal $(, $name:literal)*];)*) => {
        $(
            #[doc = concat!("One `", $first, "`.")]
            pub const $constant: $measure = $measure::from_si($factor);
        )*
        /// Every unit that files and scripts can name.
        pub const UNITS: &[UnitDefinition] = &[$(UnitDefinition {
            names: &[$first $(, $name)*],
            size: Quantity::new($constant.si(), <$measure as Measure>::DIMENSION),
        }),*];
    };
}

units! {
    METRE: Length = 1.0, ["m", "metre", "metres", "meter", "meters"];
    KM: Length = 1e3, ["km", "kilometre", "kilometres", "kilometer", "kilometers"];
    CM: Length = 1e-2, ["cm", "centimetre", "centimetres", "centimeter", "centimeters"];
    MM: Length = 1e-3, ["mm", "millimetre", "millimetres", "millimeter", "millimeters"];
    MICRON: Length = 1e-6, ["um", "µm", "μm", "micron", "microns"];
    NANOMETRE: Length = 1e-9, ["nanometre", "nanometres", "nanometer", "nanometers"];
    INCH: Length = 0.0254, ["in", "inch", "inches", "\"", "″", "”"];
    MIL: Length = 0.0254e-3, ["mil", "mils", "thou"];
    FOOT: Length = 0.3048, ["ft", "foot", "feet", "'", "′", "’"];
    KILOFOOT: Length = 304.8, ["kft"];
    YARD: Length = 0.9144, ["yd", "yard", "yards"];
    MILE: Length = 1609.344, ["mi", "mile", "miles"];
    NAUTICAL_MILE: Length = 1852.0, ["nmi", "NM"];

    KG: Mass = 1.0, ["kg", "kilogram", "kilograms"];
    GRAM: Mass = 1e-3, ["g", "gram", "grams", "gm", "gms"];
    MG: Mass = 1e-6, ["mg"];
    MICROGRAM: Mass = 1e-9, ["ug", "µg", "μg"];
    TONNE: Mass = 1e3, ["t", "tonne", "tonnes"];
    POUND: Mass = 0.453_592_37, ["lb", "lbm", "lbs", "pound", "pounds"];
    OUNCE: Mass = POUND.si() / 16.0, ["oz"];
    SLUG: Mass = POUND_FORCE.si() / FOOT.si(), ["slug", "slugs"];

    SECOND: Time = 1.0, ["s", "sec", "secs", "second", "seconds"];
    MILLISECOND: Time = 1e-3, ["ms"];
    MICROSECOND: Time = 1e-6, ["us", "µs", "μs"];
    MINUTE: Time = 60.0, ["min", "mins", "minute", "minutes"];
    HOUR: Time = 3600.0, ["h", "hr", "hrs", "hour", "hours"];
    DAY: Time = 86_400.0, ["day", "days", "d"];
    YEAR: Time = 365.25 * 86_400.0, ["yr", "yrs", "year", "years"];
    HERTZ: Frequency = 1.0, ["Hz"];

    RADIAN: Angle = 1.0, ["rad", "radian", "radians"];
    MILLIRADIAN: Angle = 1e-3, ["mrad"];
    DEGREE: Angle = PI / 180.0, ["deg", "degree", "degrees", "°", "º"];
    ARCMINUTE: Angle = PI / 10_800.0, ["arcmin"];
    ARCSECOND: Angle = PI / 648_000.0, ["arcsec"];

    HECTARE: Area = 1e4, ["ha", "hectare", "hectares"];
    CUBIC_CM: Volume = 1e-6, ["cc", "mL", "ml"];
    LITRE: Volume = 1e-3, ["L", "litre", "litres", "liter", "liters"];

    METRE_PER_SECOND: Speed = 1.0, ["mps"];
    FOOT_PER_SECOND: Speed = FOOT.si(), ["fps"];
    KNOT: Speed = NAUTICAL_MILE.si() / 3600.0, ["kt", "kts", "kn", "knot", "knots", "KT"];
    MILE_PER_HOUR: Speed = MILE.si() / 3600.0, ["mph"];
    KM_PER_HOUR: Speed = 1e3 / 3600.0, ["kph", "kmh"];
    STANDARD_GRAVITY: Acceleration = 9.806_65, ["g0", "gn"];

    NEWTON: Force = 1.0, ["N", "newton", "newtons"];
    KILONEWTON: Force = 1e3, ["kN"];
    POUND_FORCE: Force = POUND.si() * STANDARD_GRAVITY.si(), ["lbf"];

    PASCAL: Pressure = 1.0, ["Pa"];
    HPA: Pressure = 1e2, ["hPa", "mbar"];
    KPA: Pressure = 1e3, ["kPa"];
    MPA: Pressure = 1e6, ["MPa"];
    GPA: Pressure = 1e9, ["GPa"];
    BAR: Pressure = 1e5, ["bar"];
    ATMOSPHERE: Pressure = 101_325.0, ["atm"];
    PSI: Pressure = POUND_FORCE.si() / (INCH.si() * INCH.si()), ["psi", "psia"];
    KSI: Pressure = 1e3 * PSI.si(), ["ksi"];
    MM_OF_MERCURY: Pressure = 13.5951 * STANDARD_GRAVITY.si(), ["mmHg"];
    INCH_OF_MERCURY: Pressure = 25.4 * MM_OF_MERCURY.si(), ["inHg"];
    TORR: Pressure = ATMOSPHERE.si() / 760.0, ["Torr"];
    PSF: Pressure = POUND_FORCE.si() / (FOOT.si() * FOOT.si()), ["psf"];

    JOULE: Energy = 1.0, ["J", "joule", "joules"];
    KILOJOULE: Energy = 1e3, ["kJ"];
    MEGAJOULE: Energy = 1e6, ["MJ"];
    GIGAJOULE: Energy = 1e9, ["GJ"];
    ERG: Energy = 1e-7, ["erg"];
    WATT: Power = 1.0, ["W", "watt", "watts"];
    KILOWATT: Power = 1e3, ["kW"];
    MEGAWATT: Power = 1e6, ["MW"];
    GIGAWATT: Power = 1e9, ["GW"];

    SFU: SolarFlux = 1e-22, ["sfu"];
    MOLE: Amount = 1.0, ["mol"];
    KILOMOLE: Amount = 1e3, ["kmol"];
    KELVIN: Temperature = 1.0, ["K", "kelvin"];
    RANKINE: Temperature = 1.0 / 1.8, ["degR"];
    PERCENT: Probability = 1e-2, ["%", "percent"];
    PPM: Probability = 1e-6, ["ppm"];
    PPB: Probability = 1e-9, ["ppb"];
}

/// One `m^2`.
pub const SQUARE_METRE: Area = Area::from_si(1.0);
/// One `km/s`.
pub const KM_PER_SECOND: Speed = Speed::from_si(KM.si());
/// One `g/cm^3`.
pub const GRAM_PER_CC: Density = Density::from_si(GRAM.si() / CUBIC_CM.si());
/// One `g/cm^2`.
pub const GRAM_PER_SQUARE_CM: ArealDensity = ArealDensity::from_si(GRAM.si() / CM.si() / CM.si());
/// One `1/m^2/yr`.
pub const PER_SQUARE_METRE_YEAR: Flux = Flux::from_si(1.0 / YEAR.si());

/// Spellings that mean different things to different people, with what to write instead.
pub(super) const AMBIGUOUS: &[(&[&str], &str)] = &[
    (
        &["ton", "tons"],
        "write `t` for the tonne (1000 kg); a short ton is 2000 lb and a long ton 2240 lb",
    ),
    (&["nm"], "write `nmi` for the nautical mile, or `nanometre`"),
    (&["month", "months", "mo"], "give it in `day` or `yr`"),
    (&["degc", "degf"], "it can follow one number only, as in \"20 degC\"; elsewhere use `K`"),
    (&["c", "f"], "write `degC` or `degF` for a temperature"),
    (&["gal", "gallon", "gallons"], "give it in `L` or `m^3`"),
];

/// The size of the unit with exactly this spelling.
pub(super) fn look_up(name: &str) -> Option<Quantity> {
    if name == "1" {
        return Some(Quantity::new(1.0, Dimension::NONE));
    }
    UNITS.iter().find(|unit| unit.names.contains(&name)).map(|unit| unit.size)
}
