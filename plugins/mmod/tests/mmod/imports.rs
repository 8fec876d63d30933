//! Fluxes from tables, MASTER and MEM. The files here are invented, in those programs' forms.

use standoff_core::Trial;
use standoff_core::outcome::Severity;

use crate::support::*;

const TABLE: &str = "diameter [mm],flux [1/m^2/yr]\n0.01,1e4\n1,1\n100,1e-4\n";

const MASTER: &str = "\
# 0.100E+00  D   - [m]   : upper diameter threshold
# orbiting target (sphere) with parameters (ECI frame)   6778.000 km, 0.00000,  51.600 deg, 0.0 deg
#   Spectrum:         cumulative
#   x Data:           Object Diameter [m]
#   y Data:           Object Flux [1/m^2/yr]
#   Discretisation:   3 classes from  0.10000E-04 m to  0.10000E+00 m
#  Diameter     Paint Flks   Cloud 1   Human-made Meteoroids  Streams     Total
    0.000010         0          0     0.4000E+05 0.3000E+04 0.1000E+04 0.4400E+05
    0.001000         0          0     0.4000E+01 0.3000E+00 0.1000E+00 0.4400E+01
    0.010000         0          0     0.4000E-01      0          0      0.4000E-01
";

const MEM: &str = "\
# 3 rows of flux data
# 7 columns of flux data
#           +x ram -x wake +y port -y starboard +z zenith -z nadir Earth
# total flux (#/m2/yr) 0.9 0.3 0.4 0.5 0.8 0.1 0.1
 9.0 0.0 0.0 0.0 0.0 0.0 0.0 0.0
11.0 0.2 0.2 0.1 0.2 0.3 0.1 0.1
31.0 0.7 0.1 0.3 0.3 0.5 0.0 0.0
";

/// Counts particles of 0.1 mm and more on a square metre for a year.
fn plate(threat: &str, environment: &str, file: &str) -> Trial<'static> {
    scene(&[("a", "effective_area = { debris = '1 m^2', meteoroids = '1 m^2' }")])
        .set(format!("{threat}={{ environment = '{environment}', file = 'flux.txt' }}"))
        .file("flux.txt", file)
}

#[test]
fn a_table_is_interpolated_between_logarithms_and_a_sphere_counts_a_quarter() {
    let trial = plate("debris", "table", TABLE);
    assert_near(value(&trial, "penetrations_debris"), 100.0, 1e-12);
    assert!(metrics(&trial).warnings.is_empty());
    assert_near(value(&trial.set("debris.flux_on=sphere"), "penetrations_debris"), 25.0, 1e-12);
}

#[test]
fn a_table_by_mass_may_hold_in_orbit_or_in_free_space() {
    let by_mass = plate("meteoroids", "table", "m,N\n1e-9,1e3\n1e-3,1e-3\n")
        .set("meteoroids.columns={ mass = 'm [g]', flux = 'N [1/m^2/yr]' }");
    let flux = 6.0 / std::f64::consts::PI;
    assert_near(value(&by_mass, "penetrations_meteoroids"), flux * 1.2656, 1e-3);
    assert_near(
        value(&by_mass.set("meteoroids.flux_in=orbit"), "penetrations_meteoroids"),
        flux,
        1e-12,
    );
}

#[test]
fn sizes_outside_a_spectrum_are_never_zero_risk() {
    let at = |size: &str| {
        metrics(
            &plate("debris", "table", &format!("{TABLE}200,0\n"))
                .set(format!("shield.count.diameter={size}")),
        )
    };
    assert_near(metric(&at("1 um"), "penetrations_debris"), 1e6, 1e-9);
    assert_warns(
        &at("1 um"),
        Severity::Hold,
        "100 % of the risk from debris is extrapolated below",
    );
    assert_near(metric(&at("1 m"), "penetrations_debris"), 1e-4, 1e-9);
    assert_warns(&at("1 m"), Severity::Caution, "is a bound");
    let shape = scene(&[("a", "shape = 'sphere', diameter = '1 m'")])
        .set("debris={ environment = 'table', file = 'flux.csv' }")
        .file("flux.csv", TABLE.replace("0.01,1e4\n", ""));
    assert_warns(&metrics(&shape), Severity::Hold, "extrapolated below");
}

#[test]
fn master_gives_each_threat_its_own_columns_and_must_be_for_this_orbit() {
    let debris = plate("debris", "master", MASTER);
    assert_near(value(&debris, "penetrations_debris"), 100.0, 1e-9);
    assert_near(
        value(&plate("meteoroids", "master", MASTER), "penetrations_meteoroids"),
        10.0,
        1e-9,
    );
    assert_warns(&metrics(&debris.set("mission.altitude=800 km")), Severity::Hold, "another orbit");
}

#[test]
fn a_mem_cube_gets_back_its_own_fluxes() {
    // A sphere of 1e-6 g at 1 g/cm^3.
    let trial = example("cube")
        .set("meteoroids={ environment = 'mem', file = 'high.txt' }")
        .set("shield.count.diameter=0.12407 mm")
        .file("high.txt", MEM);
    let outcome = trial.run().unwrap();
    let faces = ["ram", "wake", "port", "starboard", "zenith", "nadir"];
    for (face, flux) in faces.into_iter().zip([0.9, 0.3, 0.4, 0.5, 0.8, 0.1]) {
        assert_near(penetrations(&outcome, &format!("cube.{face}"))[1], flux, 5e-3);
    }
    assert_warns(&outcome, Severity::Hold, "two populations");
    let both =
        metrics(&trial.clone().set("meteoroids.twin={ file = 'high.txt', density = '1 g/cm^3' }"));
    assert_near(metric(&both, "penetrations_meteoroids"), 6.0, 2e-3);
    assert_eq!(
        both.warnings.iter().map(|doubt| &doubt.code).collect::<Vec<_>>(),
        ["limiting-mass-assumed"]
    );
    assert_refused(&trial.unset("meteoroids.density"), "does not state it");
}

#[test]
fn wrong_files_are_refused() {
    let cut = |text: &str| text[..text.trim_end().rfind('\n').unwrap()].to_owned();
    for (environment, file, words) in [
        ("table", TABLE.replace("100,1e-4", "100,2"), "flux.txt:4: the flux rises with size"),
        ("table", TABLE.replace("100,", "1,"), "given twice"),
        ("table", TABLE.replace(",1\n", ",0\n").replace("1e-4", "0"), "fewer than two sizes"),
        ("table", TABLE.replace(",1\n", ",\n"), "a value is missing"),
        ("master", MASTER.replace("cumulative", "differential"), "expected `cumulative`"),
        ("master", MASTER.replace("(sphere)", "(oriented surface)"), "expected `sphere`"),
        ("master", cut(MASTER), "expected 3 rows, found 2"),
        ("master", MASTER.replace("0.4400E+01", "*******"), "flux.txt:9: `*******` is not"),
        ("master", TABLE.to_owned(), "no `Spectrum:` line"),
        ("mem", cut(MEM), "expected 3 rows, found 2"),
        ("mem", MEM.replace("31.0 0.7", "31.0 0.1"), "do not add up"),
        ("mem", MEM.replace("31.0 0.7", "31.0 nan"), "`nan` is not"),
        ("mem", MEM.replace("31.0", "10.0"), "speeds must rise"),
        ("mem", MEM.replace("port", "left"), "six faces"),
    ] {
        assert_refused(&plate("meteoroids", environment, &file), words);
    }
}
