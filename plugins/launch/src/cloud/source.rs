//! What a study of `toxic-cloud` releases, how much, and how fast.

use standoff_core::files::InputFile;
use standoff_core::schema::{Declaration, Declared};
use standoff_core::table::{Column, ColumnSpec};
use standoff_core::units::{Area, DAY, Energy, Length, Mass, MassRate, SECOND, Time};
use standoff_core::{All, Inputs, Param, Problem, Result, declare};

use crate::dispersion::Step;
use crate::release::{
    Chemical, DISPERSION, DURATION, Dispersion, Form, Heat, Level, Part, Release, refusal,
};
use crate::substance::Substance;
use crate::surface_air::SurfaceAir;

const MASS: Param<Mass> =
    Param::new("release.mass", "The mass that becomes airborne, at once or over release.duration")
        .above("0 kg")
        .at_most("100000 t")
        .optional();
const RATE: Param<MassRate> =
    Param::new("release.rate", "The rate of a leak of vapour, which lasts for release.duration")
        .above("0 kg/s")
        .at_most("100 t/s")
        .optional();
const RATES: Param<InputFile> =
    Param::new("release.rates", "A table of rates that follow one another, for a leak that varies")
        .table("release.columns", COLUMNS)
        .optional();
const SPILLED: Param<Mass> = Param::new("release.spilled", "The mass of liquid that forms a pool")
    .above("0 kg")
    .at_most("100000 t")
    .optional();
const SOLID: Param<Mass> = Param::new(
    "release.solid_propellant",
    "The mass of solid propellant that burns. It gives 0.217 of its mass as HCl",
)
.above("0 kg")
.at_most("100000 t")
.optional();
const POOL_AREA: Param<Area> = Param::new(
    "release.pool_area",
    "The area of a pool that is confined; else it is 1 cm deep. With a rate, the area that gives it off",
)
.above("0 m^2")
.at_most("1 km^2")
.optional();
const HEIGHT: Param<Length> = Param::new("release.height", "The height of the source of a vapour")
    .at_least("0 m")
    .default("0 m");
const HEAT: Param<Energy> =
    Param::new("release.heat", "The heat that lifts the cloud. It is always a doubt")
        .above("0 J")
        .at_most("1e15 J")
        .unit("GJ")
        .optional();

const STEP_DURATION: Column<Time> = Column::new("duration", "How long the rate lasts").positive();
const STEP_RATE: Column<MassRate> = Column::new("rate", "The rate of the leak").not_negative();
const COLUMNS: &[ColumnSpec] = &[STEP_DURATION.spec(), STEP_RATE.spec()];

pub fn parameters() -> Vec<Declaration> {
    declare![MASS, RATE, RATES, SPILLED, SOLID, POOL_AREA, HEIGHT, HEAT]
}

/// The most HCl from a kilogram of propellant that is 69.83 % ammonium perchlorate, as the Space Shuttle's was.
const HCL_YIELD: f64 = 0.217;

/// The most rows of a table of rates.
const MOST_STEPS: usize = 200;

/// The key that says how much is released.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Amount {
    Mass,
    Rate,
    Rates,
    Spilled,
    Solid,
}

const AMOUNTS: [(Amount, &dyn Declared); 5] = [
    (Amount::Mass, &MASS),
    (Amount::Rate, &RATE),
    (Amount::Rates, &RATES),
    (Amount::Spilled, &SPILLED),
    (Amount::Solid, &SOLID),
];

fn read_amount(inputs: &Inputs) -> Result<Amount, Problem> {
    let mut given = AMOUNTS.into_iter().filter(|(_, key)| inputs.is_given(*key));
    match (given.next(), given.next()) {
        (Some((amount, _)), None) => Ok(amount),
        (Some((_, first)), Some((_, second))) => Err(inputs
            .problem(second, format!("{} is given too", inputs.key(first)))
            .help("keep one of them")),
        (None, _) => Err(inputs.missing(&MASS).help(
            "give it, or release.rate, release.rates, release.spilled or release.solid_propellant",
        )),
    }
}

/// The mass of the study's substance, and the rest of its release.
pub fn read(inputs: &Inputs) -> Result<(Mass, Release)> {
    let amount = read_amount(inputs).map_err(Into::into);
    let usual = (amount.as_ref().ok() == Some(&Amount::Solid)).then_some(Substance::Hcl);
    let (amount, chemical, air, dispersion, heat) = (
        amount,
        Chemical::read(inputs, usual),
        SurfaceAir::read(inputs),
        inputs.optional(&DISPERSION),
        inputs.optional(&HEAT),
    )
        .all()?;
    let (mass, form) = read_form(inputs, amount, &chemical, &air)?;
    let is_sudden = amount == Amount::Mass && matches!(form, Form::AtOnce) && heat.is_none();
    let dispersion =
        dispersion.unwrap_or(if is_sudden { Dispersion::Puff } else { Dispersion::Plume });
    let refuse = |key: &dyn Declared, why: &str, help: &str| Err(refusal(inputs, key, why, help));
    if dispersion == Dispersion::Puff && !matches!(amount, Amount::Mass | Amount::Solid) {
        return refuse(
            &DISPERSION,
            "a leak or a pool does not give a puff",
            "choose `plume` or `dense`, or give release.mass",
        );
    }
    if heat.is_some() && form.is_pool() {
        return refuse(
            &HEAT,
            "a burning pool is not modelled",
            "remove it, or give the vapour as release.mass",
        );
    }
    if amount == Amount::Solid && chemical.substance != Some(Substance::Hcl) {
        return refuse(
            &SOLID,
            "only its HCl is known",
            "remove the substance, or give what is released as release.mass",
        );
    }
    let has_area = dispersion != Dispersion::Puff && !form.is_pool();
    let (level, heat, area) = (
        Level::read(inputs, &chemical, &air, dispersion.usual_threshold()),
        heat.map(|heat| Heat::read(inputs, heat / mass)).transpose(),
        if has_area { inputs.optional(&POOL_AREA) } else { Ok(None) },
    )
        .all()?;
    let parts = vec![Part { share: 1.0, chemical, form, level }];
    let release = Release::read(inputs, dispersion, parts, air, heat, &HEIGHT)?;
    Ok((mass, Release { source_area: area.unwrap_or_default(), ..release }))
}

fn read_form(
    inputs: &Inputs,
    amount: Amount,
    chemical: &Chemical,
    air: &SurfaceAir,
) -> Result<(Mass, Form)> {
    match amount {
        Amount::Mass => (inputs.get(&MASS), Form::read_vapour(inputs)).all(),
        Amount::Solid => {
            (inputs.get(&SOLID).map(|burnt| burnt * HCL_YIELD), Form::read_vapour(inputs)).all()
        }
        Amount::Rate => {
            let (rate, duration) = (inputs.get(&RATE), inputs.get(&DURATION)).all()?;
            Ok((rate * duration, Form::Steady(duration)))
        }
        Amount::Rates => read_rates(inputs),
        Amount::Spilled => {
            let (mass, bund, covered_after) =
                (inputs.get(&SPILLED), inputs.optional(&POOL_AREA), inputs.optional(&DURATION))
                    .all()?;
            Ok((mass, Form::read_pool(inputs, &SPILLED, chemical, air, bund, covered_after)?))
        }
    }
}

fn read_rates(inputs: &Inputs) -> Result<(Mass, Form)> {
    let table = inputs.table(&RATES)?;
    let (durations, rates) = (table.column(&STEP_DURATION), table.column(&STEP_RATE)).all()?;
    let mut steps: Vec<Step> = Vec::new();
    let mut mass = Mass::ZERO;
    for (row, (duration, rate)) in durations.into_iter().zip(rates).enumerate() {
        let end = steps.last().map_or(Time::ZERO, |step| step.end) + duration;
        if duration < SECOND || end > DAY || row == MOST_STEPS {
            let help =
                format!("give up to {MOST_STEPS} rates, each for 1 s or more, and 24 h in all");
            return Err(table
                .row_problem(row, "this step is too short, too late or one too many")
                .help(help)
                .into());
        }
        mass += rate * duration;
        steps.push(Step { end, rate });
    }
    if mass <= Mass::ZERO {
        return Err(table
            .heading_problem("every rate is 0")
            .help("give the rates of the leak")
            .into());
    }
    Ok((mass, Form::Stepped(steps.into())))
}
