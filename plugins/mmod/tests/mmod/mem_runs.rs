//! The folders of MEM 3. The files here are invented.

use standoff_core::Trial;

use crate::support::*;

const OPTIONS: &str = "# options\ninput.txt\nea\neq\na\n0\n-6\n0\n0\n0\nea\nbo\n5\n2\n0\n0\n0\n";

/// One cell, from 20 to 25 deg toward port and just above the horizon, with a `flux` at 20 to 40 km/s.
fn cells(flux: f64) -> String {
    format!(
        "# 1 rows of flux data\n# 2 columns of flux data\n#\n#\n#\n#\n#\n# PHI1 THETA1 10 30\n0 20 0 {flux}\n"
    )
}

/// The cube example, counting the particles of 1 ug at 1 g/cm^3 in a run that has no files of densities.
fn run(options: &str) -> Trial<'static> {
    example("cube")
        .set("sampling.samples=40000")
        .set("shield.count.diameter=0.12407 mm")
        .set("debris.environment=none")
        .set("meteoroids={ environment = 'mem', folder = 'run' }")
        .file("run/options.txt", options)
        .file("run/HiDensity/flux_avg.txt", cells(2.0))
        .file("run/LoDensity/flux_avg.txt", cells(1.0))
}

fn on_port(trial: &Trial<'_>) -> f64 {
    trial
        .run()
        .unwrap()
        .table("parts")
        .unwrap()
        .value("cube.port", "penetrations_meteoroids")
        .unwrap()
}

#[test]
fn both_populations_count_and_the_igloo_is_not_added() {
    let expected = 3.0 * 0.382_08;
    assert_near(on_port(&run(OPTIONS)), expected, 3e-3);
    assert_near(
        on_port(&run(OPTIONS).file("run/HiDensity/igloo_avg.txt", cells(2.0))),
        expected,
        3e-3,
    );
}

#[test]
fn the_limiting_mass_and_the_densities_are_the_runs_own() {
    let usual = on_port(&run(OPTIONS));
    // Grün's flux at 1e-6 g, over that at 1e-3 g.
    let ratio = 1.49 / 5.97e-4;
    assert_near(on_port(&run(&OPTIONS.replace("-6", "-3"))), usual * ratio, 0.01);
    let densities = "#\n#\n9950 10050 1\n";
    let heavy = run(OPTIONS).set("shield.count.diameter=0.57588 mm");
    let heavy = heavy.file("run/hidensity.txt", densities).file("run/lodensity.txt", densities);
    assert_near(on_port(&heavy), usual / ratio, 0.01);
}

#[test]
fn a_run_that_is_in_other_axes_cut_short_or_of_another_body_is_caught() {
    assert_refused(&run(&OPTIONS.replace("bo", "eq")), "not in body-fixed axes");
    assert_refused(&run(&OPTIONS[..30]), "expected 16 options");
    assert_refused(
        &run(OPTIONS)
            .file("run/LoDensity/flux_avg.txt", cells(1.0).replace("# 1 rows", "# 2 rows")),
        "expected 2 rows",
    );
    assert_refused(
        &run(OPTIONS).file("run/hidensity.txt", "#\n#\n3000 4000 0.5\n"),
        "add up to 0.500",
    );
    assert_raises(&run(&OPTIONS.replace("ea\nbo", "mo\nbo")), "other-orbit");
    assert_raises(
        &run(OPTIONS).file("run/input.txt", "2460000.5 42164 0 0 0 3.07 0\n"),
        "other-orbit",
    );
    assert_raises(
        &run(OPTIONS).file("run/HiDensity/flux_avg.txt", cells(2.0).replace("\n0 20", "\n-80 20")),
        "flux-directions",
    );
}
