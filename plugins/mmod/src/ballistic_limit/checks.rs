//! Ballistic limits, against BUMPER-II's curves and the worked examples of NASA TM-86552.

use standoff_core::units::{CM, GRAM, GRAM_PER_CC, INCH, KM_PER_SECOND, Length, MG, MM, Measure};
use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Result, Trial};

use super::{BallisticLimit, FOUR_SHIELDS, HUBBLE_SHOTS};
use crate::particle::{Impact, sphere_mass};
use crate::shield::hubble::*;

/// Shield, failure, degrees, km/s and cm, read from the report's figures to 0.012 cm.
const BUMPER_II: [(&str, &str, u32, u32, f64); 12] = [
    ("plate", "perforation", 0, 3, 0.664),
    ("plate", "perforation", 60, 12, 0.425),
    ("plate", "detached-spall", 0, 7, 0.321),
    ("plate", "detached-spall", 30, 3, 0.601),
    ("stuffed", "perforation", 0, 3, 0.702),
    ("stuffed", "perforation", 0, 7, 1.307),
    ("stuffed", "perforation", 30, 12, 1.174),
    ("stuffed", "perforation", 60, 3, 1.923),
    ("stuffed", "perforation", 60, 7, 1.729),
    ("multi", "perforation", 0, 3, 0.562),
    ("multi", "perforation", 45, 7, 0.878),
    ("multi", "perforation", 75, 12, 1.028),
];

/// Shields for which no worked case is printed, with the g/cm^3 and km/s of a particle at 30 deg, and the
/// critical diameter in cm that the printed formula gives.
const BY_FORMULA: [(&str, &str, f64, f64, f64); 6] = [
    (
        "2 mm of titanium",
        "equation = 'titanium-plate', wall = { thickness = '2 mm', material = 'titanium' }",
        2.8,
        7.0,
        0.101214,
    ),
    (
        "2 mm of steel",
        "equation = 'steel-plate', wall = { thickness = '2 mm', material = 'stainless-steel' }",
        2.8,
        7.0,
        0.179030,
    ),
    (
        "2 mm of fibreglass",
        "equation = 'fibreglass-plate', wall = { thickness = '2 mm', density = '1.8 g/cm^3' }",
        2.8,
        7.0,
        0.061737,
    ),
    (
        "a blanket on 2 mm of aluminium",
        "equation = 'single-wall', blanket = '0.05 g/cm^2', wall = { thickness = '2 mm', material = '6061-T6' }",
        2.8,
        7.0,
        0.088671,
    ),
    (
        "a thin bumper",
        "equation = 'whipple', bumper = { thickness = '0.8 mm', material = '6061-T6' }, spacing = '10 cm', \
         wall = { thickness = '3 mm', material = '2219-T87' }",
        2.8,
        10.0,
        0.427261,
    ),
    (
        "a Whipple shield against steel",
        "equation = 'whipple', bumper = { thickness = '3 mm', material = '6061-T6' }, spacing = '10 cm', \
         wall = { thickness = '3 mm', material = '2219-T87' }",
        7.9,
        7.0,
        0.299854,
    ),
];

pub fn all() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for (shield, failure, angle, speed, published) in BUMPER_II {
        let outcome = Trial::example(&BallisticLimit, &FOUR_SHIELDS)
            .set(format!("shield.plate.failure={failure}"))
            .set(format!("particle={{ angle = \"{angle} deg\", speed = \"{speed} km/s\" }}"))
            .run()?;
        let check = Check::new(
            format!("BUMPER-II: {shield}, {failure}, {angle} deg, {speed} km/s"),
            "NASA TM-2009-214789, figures",
            published * CM,
            outcome.table("shields")?.value(shield, "critical_diameter")?,
            Tolerance::absolute(0.012 * CM),
        );
        checks.push(match shield {
            "multi" => {
                check.shown_in("cm").calibrated("the spacing is not printed and is inferred")
            }
            _ => check.shown_in("cm"),
        });
    }
    checks.extend(by_formula()?);
    checks.extend(hubble()?);
    Ok(checks)
}

fn by_formula() -> Result<Vec<Check>> {
    let check = |(name, keys, density, speed, expected): (&str, &str, f64, f64, f64)| {
        let particle =
            format!("density = '{density} g/cm^3', speed = '{speed} km/s', angle = '30 deg'");
        let study = format!("shield.one = {{ {keys} }}\nparticle = {{ {particle} }}");
        let outcome = Trial::new(&BallisticLimit, &study).run()?;
        let check = Check::new(
            format!("Critical diameter of {name}"),
            "NASA TM-2009-214785 and TM-2009-214789",
            expected * CM,
            outcome.table("shields")?.value("one", "critical_diameter")?,
            Tolerance::Percent(0.01),
        );
        Ok(check.shown_in("cm").self_consistent("a separate calculation from the formula"))
    };
    BY_FORMULA.into_iter().map(check).collect()
}

fn worked<T: Measure>(name: &str, appendix: u32, published: T, ours: T, percent: f64) -> Check {
    let place = format!("NASA TM-86552, appendix {appendix}");
    Check::new(format!("Hubble: {name}"), place, published, ours, Tolerance::Percent(percent))
}

fn hubble() -> Result<Vec<Check>> {
    let speed = 20.0 * KM_PER_SECOND;
    let density = 0.5 * GRAM_PER_CC;
    let meteoroid = Impact { speed, cosine: 1.0, density };
    let mass = |diameter: Length| sphere_mass(diameter, density);
    let magnesium = plate_constant(0.08, 1.769 * GRAM_PER_CC);
    let light_shield = Trial::example(&BallisticLimit, &HUBBLE_SHOTS).set("particle.speed=20 km/s");
    let light_shield =
        light_shield.run()?.table("shields")?.value("light_shield", "critical_diameter")?;
    let shot = TestShot {
        mass: 5.2 * MG,
        speed: 4.99 * KM_PER_SECOND,
        density: 2.81 * GRAM_PER_CC,
        hole: 0.05 * CM * CM,
    };
    let torquer = mass(single_plate_limit(0.0889 * CM, 0.32, meteoroid));
    let waveguide = hole_size_limit(0.0794 * CM, 0.5 * INCH, speed);
    let equivalent = aluminium_equivalent(0.035 * INCH, magnesium);
    let scaled = mass(shot.scaled_to(3.863 * CM * CM, meteoroid));
    Ok(vec![
        worked("meteoroid that pierces a torquer", 2, 0.0213 * MG, torquer, 0.3).shown_in("mg"),
        worked("meteoroid that holes a waveguide", 2, 0.25 * CM, waveguide, 1.0).shown_in("cm"),
        worked("plate constant of magnesium", 4, 0.706, magnesium, 0.1),
        worked("magnesium as aluminium", 4, 0.0278 * INCH, equivalent, 0.2).shown_in("in"),
        worked("Nysmith limit of the light shield", 4, 1.047 * MM, light_shield, 0.2)
            .shown_in("mm"),
        worked("meteoroid that lets in light", 6, 0.028857 * GRAM, scaled, 0.1).shown_in("g"),
    ])
}
