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
    checks.extend(hubble()?);
    Ok(checks)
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
