//! The figures of ATM 1079, recomputed, and its errata.

use standoff_core::units::{
    Angle, Area, DEGREE, FOOT, Fluence, KM, Length, METRE_PER_SECOND, Measure, NAUTICAL_MILE,
    Speed, Volume,
};
use standoff_core::validation::Tolerance::Percent;
use standoff_core::validation::{Check, Standing, Tolerance};
use standoff_core::{Outcome, Result, Trial};

use super::charge::ejecta_speed;
use super::{APOLLO, LunarEjecta};
use crate::body::Body;

const CHARGES: [&str; 6] = ["eighth", "quarter", "half", "one", "three", "six"];
const CUBIC_FOOT: Volume = Volume::from_si(FOOT.si() * FOOT.si() * FOOT.si());
const PER_SQUARE_FOOT: Fluence = Fluence::from_si(1.0 / (FOOT.si() * FOOT.si()));

const SMALL_CRATER: &str = "The paper's crater for 1/8 lb is 0.0384 ft^3; its formula gives 0.0371";
const HEIGHT: &str = "The station's height is not printed; 2.5 ft fits all six rows";

fn check<T: Measure>(name: &str, place: &str, printed: T, ours: T, room: Tolerance) -> Check {
    Check::new(name, format!("ATM 1079, {place}"), printed, ours, room)
}

fn apollo() -> Trial<'static> {
    Trial::example(&LunarEjecta, &APOLLO)
}

pub fn all() -> Result<Vec<Check>> {
    let paper = apollo().run()?;
    Ok([totals(&paper)?, orbiter_errata(&paper)?, columns(&paper)?, speeds()?].concat())
}

fn totals(paper: &Outcome) -> Result<Vec<Check>> {
    let measured = apollo().set("fragments.speed=600 m/s").run()?;
    let soil = paper.value("target_soil_hits")?;
    let all = paper.value("target_hits")?;
    let dust = paper.value("dust_fluence")?;
    let unit = PER_SQUARE_FOOT;
    Ok(vec![
        check(
            "Orbiter hits, as published",
            "table 3",
            7.041e-9,
            paper.value("orbiter_hits")?,
            Percent(0.2),
        ),
        check(
            "Orbiter hits at 600 m/s, as published",
            "chapter IV",
            0.0,
            measured.value("orbiter_hits")?,
            Percent(0.0),
        ),
        check("Soil hits on the station", "table 4", 0.0566, soil, Percent(0.2))
            .erratum(0.0555, SMALL_CRATER),
        check("All hits on the station", "table 4", 0.05837, all, Percent(0.2))
            .erratum(0.0573, SMALL_CRATER),
        check("Dust on the station", "table 5", 1.065 * unit, dust, Percent(1.5))
            .shown_in("1/ft^2"),
    ])
}

fn orbiter_errata(paper: &Outcome) -> Result<Vec<Check>> {
    let corrected = || apollo().set("method=corrected");
    let measured = corrected().set("fragments.speed=600 m/s").run()?.value("orbiter_hits")?;
    let sixty_miles = |trial: Trial| -> Result<Speed> {
        let trial = trial.set("orbiter.altitude=60 nmi").set("fragments.speed=600 m/s");
        trial.run()?.value("threshold_speed")
    };
    let flat = sixty_miles(apollo())?;
    let true_moon = sixty_miles(corrected().unset("body"))?;
    let methods = paper.table("methods")?;
    let hits = methods.value("corrected", "orbiter_hits")?;
    let reaching = methods.value("corrected", "charges_reaching")?;
    let moon = Body { radius: 1741.0 * KM, gravity: Measure::from_si(1.63) };
    let speed = METRE_PER_SECOND;
    let earth_weight = "The paper lifts the cases' Earth weight on the Moon";
    Ok(vec![
        check("Orbiter hits", "table 3", 7.041e-9, hits, Percent(1.0))
            .erratum(1.7e-8, earth_weight),
        check("Charges that reach the orbit", "table 2", 3.0, reaching, Percent(0.0))
            .erratum(8.0, earth_weight),
        check("Threshold speed, as published", "chapter IV", 602.0 * speed, flat, Percent(0.1)),
        check("Threshold speed", "chapter IV", 602.0 * speed, true_moon, Percent(0.1))
            .erratum(582.0 * speed, "The paper takes gravity as constant with height"),
        check("Orbiter hits at 600 m/s", "chapter IV", 0.0, measured, Percent(0.5))
            .erratum(3.91e-9, "The measured fragments are above the true threshold"),
        check(
            "60 nautical miles",
            "chapter IV",
            370_500.0 * FOOT,
            60.0 * NAUTICAL_MILE,
            Percent(0.01),
        )
        .erratum(364_567.0 * FOOT, "The paper's nautical mile is 6,175 ft, not 6,076")
        .shown_in("ft"),
        check("Circular speed", "chapter IV", 1680.0 * speed, moon.circular_speed(), Percent(0.3)),
    ])
}

/// A printed column, for the last so many charges, in units of `size`.
struct Printed<'a, T> {
    subject: &'a str,
    place: &'a str,
    table_and_column: [&'a str; 2],
    size: T,
    unit: &'a str,
    values: &'a [f64],
}

impl<T: Measure> Printed<'_, T> {
    fn checks(&self, paper: &Outcome, percent: f64) -> Result<Vec<Check>> {
        let [table, column] = self.table_and_column;
        let one = |(charge, value): (&&str, &f64)| {
            let name = format!("{}: {charge}", self.subject);
            let printed = T::from_si(value * self.size.si());
            let ours = paper.table(table)?.value(charge, column)?;
            Ok(check(&name, self.place, printed, ours, Percent(percent)).shown_in(self.unit))
        };
        CHARGES[CHARGES.len() - self.values.len()..].iter().zip(self.values).map(one).collect()
    }
}

fn columns(paper: &Outcome) -> Result<Vec<Check>> {
    let mut craters = Printed {
        subject: "Crater volume",
        place: "tables 1 and 5",
        table_and_column: ["craters", "crater"],
        size: CUBIC_FOOT,
        unit: "ft^3",
        values: &[0.0384, 0.082, 0.1808, 0.4, 1.404, 3.10],
    }
    .checks(paper, 0.5)?;
    let ceilings = Printed::<Length> {
        subject: "Height reached",
        place: "table 2",
        table_and_column: ["energy", "ceiling"],
        size: 1e6 * FOOT,
        unit: "ft",
        values: &[0.07316, 0.14643, 0.2782, 0.548, 1.6, 3.198],
    };
    let lowest = Printed::<Angle> {
        subject: "Lowest elevation",
        place: "table 3",
        table_and_column: ["orbiter", "lowest"],
        size: DEGREE,
        unit: "deg",
        values: &[55.31, 28.79, 19.91],
    };
    let half_angles = Printed {
        subject: "Half range angle",
        table_and_column: ["orbiter", "half_angle"],
        values: &[4.0 + 45.0 / 60.0, 12.0 + 28.0 / 60.0, 18.0 + 48.0 / 60.0],
        ..lowest
    };
    let caps = Printed::<Area> {
        subject: "Area covered",
        place: "table 3",
        table_and_column: ["orbiter", "cap"],
        size: FOOT * FOOT * 1e12,
        unit: "ft^2",
        values: &[0.8221, 5.6328, 12.7498],
    };
    let orbiter_hits = Printed {
        subject: "Orbiter hits",
        place: "table 3",
        table_and_column: ["orbiter", "hits"],
        size: 1e-9,
        unit: "1",
        values: &[1.44, 2.609, 2.992],
    };
    let soil = Printed {
        subject: "Soil hits",
        place: "table 4",
        table_and_column: ["soil", "soil_hits"],
        size: 0.01,
        unit: "%",
        values: &[1.5352, 0.8238, 0.4523, 0.25189, 0.07484, 0.16318],
    };
    let mut soil: Vec<Check> =
        soil.checks(paper, 0.5)?.into_iter().map(|c| c.calibrated(HEIGHT)).collect();
    let mut dust = Printed {
        subject: "Dust",
        place: "table 5",
        table_and_column: ["dust", "fluence"],
        size: PER_SQUARE_FOOT,
        unit: "1/ft^2",
        values: &[0.17641, 0.14237, 0.112964, 0.11045, 0.07377, 0.13039],
    }
    .checks(paper, 0.5)?;
    // All that follows from the smallest crater is too large in the same ratio.
    for first in [&mut craters[0], &mut soil[0], &mut dust[0]] {
        first.expected = first.published.scaled(0.03715 / 0.0384);
        (first.standing, first.note) = (Standing::Erratum, SMALL_CRATER.to_owned());
    }
    Ok([
        craters,
        ceilings.checks(paper, 0.1)?,
        lowest.checks(paper, 0.2)?,
        half_angles.checks(paper, 0.5)?,
        caps.checks(paper, 1.0)?,
        orbiter_hits.checks(paper, 0.2)?,
        soil,
        dust,
    ]
    .concat())
}

/// The ejecta speeds of table 4, which do not follow from the paper's text.
fn speeds() -> Result<Vec<Check>> {
    let unit = METRE_PER_SECOND;
    let computed = CHARGES
        .iter()
        .fold(apollo(), |trial, name| trial.unset(format!("charge.{name}.ejecta_speed").as_str()));
    let slow = computed.clone().set("soil.mound_speed=9 m/s").run()?;
    let fast = computed.run()?;
    let mut checks = Vec::new();
    for (charge, printed, outcome, documented) in
        [("eighth", 79.1, slow, 20.8), ("six", 156.5, fast, 46.0)]
    {
        let name = format!("Ejecta speed as the text gives it: {charge}");
        let ours = outcome.table("soil")?.value(charge, "speed")?;
        let why = "Equations 35 and 36 give 20 to 46 m/s for mound speeds of 9 to 22 m/s";
        checks.push(
            check(&name, "table 4", printed * unit, ours, Percent(0.5))
                .not_reproduced(documented * unit, why),
        );
    }
    for (charge, beta, printed, differs) in [
        ("eighth", 0.06334, 79.1, None),
        ("quarter", 0.0776, 91.0, None),
        ("half", 0.0903, 107.2, Some(101.4)),
        ("six", 0.16306, 156.5, None),
    ] {
        let name = format!("Ejecta speed from the table's beta: {charge}");
        let ours = ejecta_speed(1000.0 * unit, 22.0 * unit, beta);
        let check = check(&name, "table 4", printed * unit, ours, Percent(0.1));
        checks.push(match differs {
            Some(speed) => {
                check.not_reproduced(speed * unit, "The other three legible rows follow")
            }
            None => check.calibrated("With a gas speed of 1000 m/s; the text says 1500 m/s"),
        });
    }
    Ok(checks)
}
