//! The keys of a shield, other than those of its sheets.

use standoff_core::formula::{Argument, Formula, Returns, Signature};
use standoff_core::schema::Declaration;
use standoff_core::units::{Angle, Area, ArealDensity, Density, Length, Mass, Speed};
use standoff_core::{Param, choice, declare};

use super::single::Failure;
use super::spaced::Facing;

choice! {
    /// A built-in ballistic limit equation.
    pub enum EquationName {
        /// Aluminium `bumper`, `spacing` and `wall` (Christiansen, 1993). It overrates a bumper
        /// under a quarter of the particle's diameter.
        Whipple1993 = "whipple-1993",
        /// The same, allowing for a thin bumper and for particles denser than aluminium (NASA
        /// TM-2009-214789).
        Whipple = "whipple",
        /// A Whipple shield with ceramic and aramid `stuffing` of about 25 to 35 % of its mass, as
        /// in BUMPER-II.
        Stuffed1995 = "stuffed-whipple-1995",
        /// The same shield as refitted in NASA TM-2009-214785, also for light stuffing.
        Stuffed2009 = "stuffed-whipple-2009",
        /// Ceramic fabric `bumpers` over the `spacing`, before an aluminium `wall`.
        MultiShock = "multi-shock",
        /// One aluminium `wall`, failing by perforation or spall (Cour-Palais).
        SingleWall = "single-wall",
        /// One titanium `wall`, failing by perforation or spall.
        TitaniumPlate = "titanium-plate",
        /// One stainless steel `wall`, failing by perforation.
        SteelPlate = "steel-plate",
        /// One `wall` of glass fibre and resin, failing by perforation.
        FibreglassPlate = "fibreglass-plate",
        /// A honeycomb panel of `bumper`, `spacing` and `inner` sheet, with or without a `wall` at
        /// `wall_spacing` behind it (Schäfer, Ryan and Lambert).
        Srl = "srl",
        /// One thin, ductile `wall`, with no credit for obliquity (NASA TM-86552).
        SinglePlate = "single-plate",
        /// Thin `bumper` and `wall` at a `spacing`, for fast particles, with no credit for
        /// obliquity. Other materials count as their aluminium equivalent (NASA TM-86552).
        Nysmith = "nysmith",
        /// A thin aluminium `wall` that fails at a `hole` of some diameter (NASA TM-86552).
        HoleSize = "hole-size",
        /// Scales a test `shot` to the hole area `allowed` for stray light (NASA TM-86552).
        TestScaled = "test-scaled",
        /// Fails at a fixed `diameter`, and so counts impacts.
        AnyImpact = "any-impact",
    }
}

choice! {
    /// Which high-speed fit of the 2009 stuffed Whipple equation applies.
    pub enum StuffingClass {
        /// Light if the stuffing is at most 15 % of the shield's mass.
        ByMass = "by-mass",
        /// Fitted to stuffing of 10 to 15 % of the shield's mass.
        Light = "light",
        /// Fitted to stuffing of 25 to 35 %.
        Normal = "normal",
    }
}

const SIGNATURE: Signature = Signature {
    arguments: &[
        Argument::of::<Speed>("speed"),
        Argument::of::<Angle>("angle"),
        Argument::of::<Density>("density"),
    ],
    returns: Returns::Amount(Argument::of::<Length>("critical diameter")),
};

pub const EQUATION: Param<Formula<EquationName>> = Param::new(
    "shield.*.equation",
    "Gives the smallest particle that makes the shield fail, from its speed, its angle from the \
     normal and its density",
)
.signature(&SIGNATURE)
.bind(super::as_function);
pub const SPACING: Param<Length> = Param::new(
    "shield.*.spacing",
    "From the outermost sheet to the wall; for `srl`, to the inner sheet",
)
.above("0 cm")
.at_most("100 m")
.unit("cm");
pub const WALL_SPACING: Param<Length> =
    Param::new("shield.*.wall_spacing", "From a panel's inner sheet to the wall behind it")
        .at_least("0 cm")
        .at_most("100 m")
        .unit("cm");
pub const FACING: Param<Facing> =
    Param::new("shield.*.facing", "What a panel's sheets are made of").default("aluminium");
pub const STUFFING: Param<ArealDensity> =
    Param::new("shield.*.stuffing", "Mass per area of the fabric between bumper and wall")
        .above("0 g/cm^2")
        .at_most("10000 g/cm^2");
pub const STUFFING_CLASS: Param<StuffingClass> =
    Param::new("shield.*.stuffing_class", "Which fit of `stuffed-whipple-2009` applies")
        .default("by-mass");
pub const BUMPERS: Param<ArealDensity> =
    Param::new("shield.*.bumpers", "Mass per area of all the fabric bumpers")
        .above("0 g/cm^2")
        .at_most("10000 g/cm^2");
pub const FAILURE: Param<Failure> =
    Param::new("shield.*.failure", "The damage at which a single wall has failed")
        .default("perforation");
pub const BLANKET: Param<ArealDensity> = Param::new(
    "shield.*.blanket",
    "Mass per area of thermal insulation that lies on a plate of aluminium, titanium, steel or fibreglass",
)
.at_least("0 g/cm^2")
.at_most("10 g/cm^2")
.valid("0 g/cm^2", "0.2 g/cm^2")
.optional();
pub const HOLE: Param<Length> =
    Param::new("shield.*.hole", "Diameter of the smallest hole that matters")
        .above("0 mm")
        .unit("mm");
pub const DIAMETER: Param<Length> =
    Param::new("shield.*.diameter", "The smallest particle that counts").above("0 mm").unit("mm");
pub const SHOT_MASS: Param<Mass> =
    Param::new("shield.*.shot.mass", "Mass of the test projectile").above("0 mg").unit("mg");
pub const SHOT_SPEED: Param<Speed> =
    Param::new("shield.*.shot.speed", "Speed of the test shot").above("0 km/s").unit("km/s");
pub const SHOT_DENSITY: Param<Density> =
    Param::new("shield.*.shot.density", "Density of the test projectile")
        .above("0 g/cm^3")
        .unit("g/cm^3");
pub const SHOT_HOLE: Param<Area> =
    Param::new("shield.*.shot.hole_area", "Area of the hole that the test shot made")
        .above("0 cm^2")
        .unit("cm^2");
pub const ALLOWED: Param<f64> = Param::new(
    "shield.*.allowed",
    "Hole area allowed per area of surface, such as \"10 mm^2/m^2\"",
)
.above("0")
.at_most("1")
.unit("mm^2/m^2");
pub const SURFACE_AREA: Param<Area> = Param::new(
    "shield.*.surface_area",
    "The surface that `allowed` applies to, where there is no part to take it from",
)
.above("0 m^2");
pub const AREAL_DENSITY: Param<ArealDensity> = Param::new(
    "shield.*.areal_density",
    "Mass per area of the whole shield, in place of the sum of its sheets",
)
.at_least("0 g/cm^2")
.at_most("10000 g/cm^2")
.optional();
pub const DEGRADATION: Param<f64> = Param::new(
    "straylight.degradation",
    "Multiplies the hole area allowed: 1 minimally degraded, 10 degraded, 100 severely degraded",
)
.above("0")
.default("1");

choice! {
    /// A built-in way to weigh a shield.
    pub enum MassRule {
        /// The sum of its sheets and fabric.
        Sheets = "sheets",
    }
}

const MASS_SIGNATURE: Signature = Signature {
    arguments: &[],
    returns: Returns::Amount(Argument::of::<ArealDensity>("mass per area")),
};

pub const MASS: Param<Formula<MassRule>> = Param::new(
    "shield.*.mass",
    "Gives its mass per area. A script function that takes the run's inputs can weigh a new design",
)
.signature(&MASS_SIGNATURE)
.optional();

pub fn parameters() -> Vec<Declaration> {
    let first = declare![
        EQUATION,
        SPACING,
        WALL_SPACING,
        FACING,
        STUFFING,
        STUFFING_CLASS,
        BUMPERS,
        FAILURE,
        BLANKET,
        HOLE,
        DIAMETER,
        SHOT_MASS,
        SHOT_SPEED,
        SHOT_DENSITY,
        SHOT_HOLE,
        ALLOWED,
        SURFACE_AREA,
        AREAL_DENSITY,
        MASS,
    ];
    [first, super::material::parameters(), declare![DEGRADATION]].concat()
}
