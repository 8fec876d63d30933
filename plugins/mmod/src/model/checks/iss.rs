//! The risk study of the ISS propulsion module: by spreadsheet, by segments and by fractals.

use standoff_core::validation::{Check, Tolerance};
use standoff_core::{Result, Trial};

use super::metrics;
use crate::fractal::closed_form::{Law, mean_fluence, mean_over_angles};
use crate::model::{ISS_CYLINDER, ISS_MODULE, Mmod};

const STUFFED: &str = "part.module.shield=stuffed";
const FRACTAL: &str = "method=fractal";
const SUN: &str = "the solar flux, 106 sfu, is not printed and is fitted";
const SUN_AND_STUFFING: &str = "the solar flux and the stuffing, 0.6 g/cm^2, are fitted";

fn check(name: &str, section: &str, published: f64, ours: f64, tolerance: f64) -> Check {
    let source = format!("ISS propulsion module study, section {section}");
    Check::new(
        format!("ISS module: {name}"),
        source,
        published,
        ours,
        Tolerance::absolute(tolerance),
    )
}

pub fn checks() -> Result<Vec<Check>> {
    Ok([integral()?, fractal()?, printed_fits()].concat())
}

fn integral() -> Result<Vec<Check>> {
    let module = || Trial::example(&Mmod, &ISS_MODULE);
    let whipple = metrics(module())?;
    let stuffed = metrics(module().set(STUFFED))?;
    let debris = "pnp_debris";
    let meteoroids = "pnp_meteoroids";
    Ok(vec![
        check("PNP, debris, Whipple", "2.4.1", 0.9876, whipple.value(debris)?, 4e-4)
            .calibrated(SUN),
        check("PNP, debris, stuffed", "2.4.2", 0.9965, stuffed.value(debris)?, 1e-4)
            .calibrated(SUN_AND_STUFFING),
        check("PNP, meteoroids, Whipple", "2.4.3", 0.9993, whipple.value(meteoroids)?, 5e-6)
            .not_reproduced(0.99942, "the study's own recipe gives 17 % fewer penetrations"),
        check("PNP, meteoroids, stuffed", "2.4.4", 0.999982, stuffed.value(meteoroids)?, 1e-6)
            .calibrated("the stuffing, 0.6 g/cm^2, is not printed and is fitted"),
    ])
}

fn fractal() -> Result<Vec<Check>> {
    let module = || Trial::example(&Mmod, &ISS_MODULE).set(FRACTAL);
    let whipple = module().run()?;
    let stuffed = metrics(module().set(STUFFED))?;
    let cylinder = Trial::example(&Mmod, &ISS_CYLINDER).set(STUFFED).set(FRACTAL);
    let cylinder =
        metrics(cylinder.set("meteoroids.environment=none").set("sampling.samples=50000"))?;
    let fit =
        |row: &str, column: &str| whipple.table("fits")?.value(&format!("module.{row}"), column);
    let only_in_pnp = "the study's figure is the error in PNP; this is the error in penetrations";
    let unfounded = "the study's own equations give a speed exponent of -2/3";
    Ok(vec![
        check(
            "PNP by segments, debris, stuffed",
            "2.4.6",
            0.9962,
            cylinder.value("integral_pnp")?,
            3e-4,
        )
        .calibrated(SUN_AND_STUFFING),
        check("fractal PNP by segments", "2.4.6", 0.9955, cylinder.value("pnp")?, 3e-4)
            .calibrated(SUN_AND_STUFFING),
        check("fractal PNP, debris, Whipple", "2.4.1", 0.9891, whipple.value("pnp_debris")?, 3e-4)
            .calibrated(SUN),
        check("fractal PNP, debris, stuffed", "2.4.2", 0.9955, stuffed.value("pnp_debris")?, 4e-4)
            .calibrated(SUN_AND_STUFFING),
        check(
            "debris speed fit, coefficient",
            "2.4.1",
            8.177e-4,
            fit("debris.speed", "coefficient")?,
            5e-8,
        ),
        check(
            "debris speed fit, exponent",
            "2.4.1",
            1.4172,
            fit("debris.speed", "exponent")?,
            5e-5,
        ),
        check("debris speed fit, R", "2.4.1", 0.985, fit("debris.speed", "correlation")?, 5e-4),
        check(
            "debris limit fit, exponent",
            "2.3.1",
            -0.6028,
            fit("debris.limit", "exponent")?,
            5e-3,
        ),
        check("debris flux fit, exponent", "2.4.1", -1.4164, fit("debris.flux", "exponent")?, 1e-3)
            .calibrated(SUN),
        check(
            "meteoroid speed fit, exponent",
            "2.4.3",
            -5.56,
            fit("meteoroids.speed", "exponent")?,
            5e-3,
        ),
        check(
            "meteoroid limit fit, exponent",
            "2.3.4",
            -0.8143,
            fit("meteoroids.limit", "exponent")?,
            1e-6,
        )
        .erratum(-2.0 / 3.0, unfounded),
        check(
            "meteoroid flux fit, exponent",
            "2.4.3",
            -3.333,
            fit("meteoroids.flux", "exponent")?,
            1e-3,
        )
        .erratum(-3.954, "it was fitted over the diameters of that wrong limit"),
        check(
            "fractal error, debris, Whipple",
            "2.4.1",
            0.0015,
            whipple.value("fractal_error_debris")?,
            0.01,
        )
        .erratum(-0.12, only_in_pnp),
        check(
            "fractal error, meteoroids, stuffed",
            "2.4.4",
            0.000014,
            stuffed.value("fractal_error_meteoroids")?,
            0.015,
        )
        .erratum(-0.78, only_in_pnp),
    ])
}

/// The study's own fits, fed to the closed form.
fn printed_fits() -> Vec<Check> {
    let pnp = |area: f64, [limit, flux, speeds]: [Law; 3], span, angle_exponent| {
        let by_angle = mean_over_angles(angle_exponent, flux.exponent);
        (-area * by_angle * mean_fluence(&limit.into(), &flux.into(), &speeds.into(), span)).exp()
    };
    let debris =
        |limit, flux| pnp(63.94, [limit, flux, Law::new(8.177e-4, 1.4172)], [0.0, 15.0], 0.0);
    let meteoroids = |limit, angle_exponent, flux| {
        pnp(40.65, [limit, flux, Law::new(2.653e6, -5.56)], [18.8, 79.8], angle_exponent)
    };
    let law = Law::new;
    let results = [
        ("debris, Whipple", 0.9891, 5e-5, debris(law(2.917, -0.6028), law(1.0509e-4, -1.4164))),
        ("debris, stuffed", 0.9955, 5e-5, debris(law(86.73, -1.789), law(8.4784e-5, -1.0626))),
        ("meteoroids, Whipple", 0.99955, 5e-6, {
            meteoroids(law(7.016, -0.8143), 0.1595, law(6.357e-6, -3.333))
        }),
        ("meteoroids, stuffed", 0.999_996_0, 1e-7, {
            meteoroids(law(6.81, -0.5319), 0.2679, law(5.320e-6, -4.0097))
        }),
    ];
    let one = |(section, (name, published, tolerance, ours)): (u32, (&str, f64, f64, f64))| {
        let name = format!("PNP from the printed fits, {name}");
        check(&name, &format!("2.4.{section}"), published, ours, tolerance)
    };
    (1..).zip(results).map(one).collect()
}
