//! Debris by direction: our own table, ORDEM and STENVI. The files here are invented.

use standoff_core::Trial;

use crate::support::*;

/// From 20 to 40 deg toward port, in the horizontal plane.
const TO_PORT: &str = "20,40,-1,1,9,11,2.8";

/// The mean cosine of that cell on the ram face, and on the side that it is toward.
const ON_RAM: f64 = 0.861_59;
const ON_SIDE: f64 = 0.497_44;
const ON_TOP_AND_BOTTOM: f64 = 0.008_73;

fn cube(environment: &str, contents: &str) -> Trial<'static> {
    in_debris(example("cube").set("sampling.samples=60000"), environment, contents)
}

fn faces(trial: &Trial<'_>) -> [f64; 4] {
    let outcome = trial.run().unwrap();
    let parts = outcome.table("parts").unwrap();
    ["ram", "port", "starboard", "wake"]
        .map(|face| parts.value(&format!("cube.{face}"), "penetrations_debris").unwrap())
}

#[track_caller]
fn assert_faces(trial: &Trial<'_>, expected: [f64; 4]) {
    faces(trial)
        .into_iter()
        .zip(expected)
        .for_each(|(found, expected)| assert_near(found, expected, 3e-3));
}

/// One cell, 20 to 40 deg toward starboard, with `flux` of medium density at 0.1 mm and a tenth of that of steel.
fn ordem(titles: &str, flux: f64) -> String {
    let classes = [("NK", 0.0), ("LD", 0.0), ("MD", flux), ("HD", flux / 10.0), ("IN", 0.0)];
    let names: String = classes
        .iter()
        .map(|(class, _)| format!(" Flux_{class}10 Flux_{class}30 Flux_{class}70"))
        .collect();
    let fluxes: String = classes
        .iter()
        .map(|(_, flux)| format!(" {:e} {:e} {:e}", flux * 1e2, flux * 1e-2, flux * 1e-10))
        .collect();
    format!(
        "{titles}\nElement az_low az_high el_low el_high vel_low vel_high{names}\n-----\n1 20 40 -1 1 9 11{fluxes}\n"
    )
}

/// The same cell, with 0.75 particles from 0.1 to 1 mm over two latitudes, and 0.25 above.
const STENVI: &str = "\
SEMIAXIS 6778.0
INCLIN 51.6
DISTAZI 1 20 40
DISTELE 1 -1 1
DISTVEL 1 9 11
DISTDIA 1 1.0D-5 1.0D-4
DISTDIA 2 1.0D-4 1.0D-3
DISTDIA 3 1.0D-3 10
DISTLAT 1 0 180
DISTLAT 2 180 360
DISTDEN 1 2.7 2.9
DISTSET 1 1 1 1 1 1 9.0D+1
DISTSET 1 1 1 2 1 1 5.0D-1
DISTSET 1 1 1 2 2 1 2.5D-1
DISTSET 1 1 1 3 1 1 2.5D-1
";

#[test]
fn a_cell_strikes_the_faces_that_look_toward_it_with_no_factor_added() {
    let own = cube("cells", &cell_table(&[TO_PORT]));
    assert_faces(&own, [ON_RAM, ON_SIDE, 0.0, 0.0]);
    assert_faces(&own.clone().set("debris.mirror=true"), [ON_RAM, 0.0, ON_SIDE, 0.0]);
    assert_eq!(codes(&own), ["threat-left-out"]);
}

#[test]
fn ordem_and_stenvi_count_azimuth_to_starboard() {
    assert_faces(&cube("ordem", &ordem("", 1.0)), [1.1 * ON_RAM, 0.0, 1.1 * ON_SIDE, 0.0]);
    assert_faces(&cube("stenvi", STENVI), [ON_RAM, 0.0, ON_SIDE, 0.0]);
    assert_raises(&cube("stenvi", STENVI), "flux-mirrored");
}

#[test]
fn each_density_meets_the_shield_as_itself() {
    let plate = "shield.count={ equation = 'fibreglass-plate', wall = { thickness = '2 mm', density = '1.8 g/cm^3' } }";
    let outcome = cube("ordem", &ordem("", 1.0)).unset("shield").set(plate).run().unwrap();
    let of = |class: &str| -> f64 {
        outcome.table("densities").unwrap().value(class, "penetrations").unwrap()
    };
    // The critical diameter goes as the inverse root of density, and this flux as its inverse square.
    assert_near(of("debris HD") / of("debris MD"), 0.1 * 7.9 / 2.8, 1e-3);
}

#[test]
fn each_year_has_its_own_file_and_a_missing_or_wrong_year_is_a_doubt() {
    let one = cube("ordem", &ordem("Year: 2002", 1.0)).set("mission.duration=2 yr");
    assert_raises(&one, "years-missing");
    assert_raises(&one.clone().set("mission.start=2030-01-01"), "other-year");
    let both = one.unset("debris.file").set("debris.files=['later.txt', 'flux.txt']");
    let outcome = both.clone().file("later.txt", ordem("Year: 2003", 3.0)).run().unwrap();
    for (year, flux) in [("2002", 1.1), ("2003", 3.3)] {
        assert_near(
            outcome.table("years").unwrap().value(year, "debris").unwrap(),
            flux * (ON_RAM + ON_SIDE + ON_TOP_AND_BOTTOM),
            5e-3,
        );
    }
    assert_refused(&both.file("later.txt", ordem("Year: 2002", 3.0)), "two files are for 2002");
}

#[test]
fn the_file_by_size_gives_the_total_between_the_cells_sizes() {
    let sizes = "Size (m) Flux\n-----\n1e-5 110\n1e-4 2.2\n1e-3 0.011\n10 1.1e-10\n";
    let both = cube("ordem", &ordem("", 1.0))
        .unset("debris.file")
        .set("debris.files=['flux.txt', 'sizes.txt']");
    assert_near(faces(&both.clone().file("sizes.txt", sizes))[0], 2.2 * ON_RAM, 3e-3);
    let dated = both
        .file("flux.txt", ordem("Year: 2002", 1.0))
        .file("sizes.txt", format!("Year: 2003\n{sizes}"));
    assert_refused(&dated, "is for 2003");
    assert_raises(&cube("ordem", sizes), "mixed-densities");
}

#[test]
fn a_flux_in_other_axes_or_for_another_orbit_is_a_doubt() {
    assert_raises(&cube("cells", &cell_table(&["160,200,-1,1,9,11,2.8"])), "flux-directions");
    assert_raises(&cube("cells", &cell_table(&["0,360,70,90,9,11,2.8"])), "flux-directions");
    assert_raises(&cube("ordem", &ordem("Perigee = 800 Apogee = 800", 1.0)), "other-orbit");
    assert_raises(&cube("stenvi", &format!("ECCENTRI 0.1\n{STENVI}")), "other-orbit");
}

#[test]
fn overlapping_cells_are_refused_at_their_line() {
    assert_refused(
        &cube("cells", &cell_table(&[TO_PORT, "30,50,0,5,10,12,2.8"])),
        "overlaps that of line 2",
    );
    assert_refused(&cube("cells", &cell_table(&[TO_PORT, TO_PORT])), "two cells overlap");
    assert_refused(&cube("stenvi", &format!("{STENVI}DISTSET 1 1 1 3 1 1 1\n")), "overlap");
}

#[test]
fn an_ordem_file_cut_anywhere_is_refused_or_doubted() {
    let whole = ordem("", 1.0);
    for length in (0..whole.len()).step_by(7) {
        let cut = cube("ordem", &whole[..length]);
        if cut.run().is_ok() {
            assert_raises(&cut, "flux-cut-short");
        }
    }
}

#[test]
fn a_flux_that_ends_short_of_large_objects_is_tried_with_them() {
    let short = cell_table(&[TO_PORT]).replace("1e4,1e-10", "10,0");
    assert_raises(&cube("cells", &short), "spectrum-cut-off");
}

#[test]
fn a_table_in_other_units_or_with_fewer_cells_than_another_year_is_a_doubt() {
    assert_raises(
        &cube("cells", &cell_table(&["0,0.5,0,0.1,9,11,2.8", "0.5,1.57,0,0.1,9,11,2.8"])),
        "flux-directions",
    );
    assert_raises(
        &cube("cells", &cell_table(&[TO_PORT]).replace(",0.001,", ",1e-6,")),
        "flux-sizes",
    );
    let slow = cube("cells", &cell_table(&["0,90,0,90,0.02,0.03,1"]));
    assert_raises(
        &slow.set("meteoroids={ environment = 'cells', file = 'flux.txt' }").unset("debris"),
        "other-orbit",
    );
    let years = cube("cells", &cell_table(&[TO_PORT]))
        .unset("debris.file")
        .set("debris.files=['first.txt', 'flux.txt']");
    assert_raises(
        &years.file("first.txt", cell_table(&[TO_PORT, "50,60,-1,1,9,11,2.8"])),
        "flux-cut-short",
    );
}

#[test]
fn one_wide_bin_of_density_needs_the_studys_and_is_tried_at_its_top() {
    let wide = cube("stenvi", &STENVI.replace("2.7 2.9", "0 5"));
    assert_refused(&wide, "debris.density");
    assert_raises(&wide.set("debris.density=2.8 g/cm^3"), "mixed-densities");
}
