//! A launch from a trajectory: stages, planned impacts, propellant, shelter, the abort system and days.

use std::f64::consts::TAU;

use standoff_core::outcome::Cell;
use standoff_core::{Outcome, Trial};

use crate::common::*;
use crate::flown::*;

fn individual(study: &Trial) -> f64 {
    metric(&study.metrics(), "max_individual_risk")
}

/// [`flying`] with `pieces`, whose trajectory has 8 t of propellant throughout.
fn fuelled(pieces: &str) -> Trial<'static> {
    let flight = rows(30, |time, [downrange, height]| format!("{time},{downrange},{height},8"));
    flying()
        .file("flight.csv", format!("time [s],downrange [m],altitude [m],propellant [t]\n{flight}"))
        .file("pieces.csv", format!("{PIECES},propellant_share\n{pieces}\n"))
}

#[test]
fn a_later_stage_fails_only_if_the_earlier_have_not() {
    let staged = |first: f64, second: f64| {
        let stages = format!(
            "stage.one={{ start='0 s', end='12 s', failure_probability={first} }}; stage.two={{ start='12 s', end='30 s', failure_probability={second} }}"
        );
        flying().unset("vehicle").with(&stages)
    };
    // The same failures as 0.01 spread evenly over the 30 s.
    assert_near(individual(&staged(0.004, 0.006 / 0.996)), individual(&flying()), 1e-3);
    // Only the second stage reaches the farm.
    assert_near(individual(&staged(0.5, 0.1)), individual(&staged(1e-9, 0.05)), 0.01);
    let only_second = staged(0.1, 0.1).with("failure.any.stage=two").metrics();
    assert_near(metric(&only_second, "unmodelled_failure_share"), 0.1 / 0.19, 1e-9);
    assert_eq!(doubts(&staged(0.1, 0.1).with("stage.two.start=14 s").metrics()), "stage-gap");
    assert_eq!(doubts(&staged(0.0, 0.1).metrics()), "no-failures");
    assert_refused(&staged(0.1, 0.1).with("stage.two.start=10 s"), "ends later");
    assert_refused(&staged(0.1, 0.1).with("failure.any.stage=three"), "no [stage.three]");
    assert_refused(&flying().with("failure.any.fragments=3"), "cannot use it");
}

#[test]
fn a_table_of_impacts_adds_to_flown_pieces() {
    let table = format!("{HEADINGS}\n0,2000,0,500,500,0\n30,2000,0,500,500,0\n");
    let mode = "failure.any.share=0.5; failure.tabled={ share=0.5, impacts='table.csv', fragments=1, casualty_area='9 m^2' }";
    let both = flying().file("table.csv", table).with(mode);
    assert_near(
        individual(&both),
        individual(&flying()) / 2.0 + 0.005 * 9.0 / (TAU * 500.0 * 500.0),
        1e-3,
    );
    let aircraft = "name,downrange [km],crossrange [km],altitude [ft]\nFar,0,50,10000\n";
    assert_eq!(
        doubts(&both.file("planes.csv", aircraft).with("aircraft.file=planes.csv").metrics()),
        "aircraft-not-counted"
    );
}

#[test]
fn a_planned_impact_is_a_certain_failure_at_its_time_and_no_reason_for_an_abort_system() {
    let far = "name,downrange [m],crossrange [m],population,radius [m]\nFarm,3400,0,1,0\n";
    let study = flying().file("places.csv", far);
    let planned = study.clone().with("vehicle.failure_probability=1e-9; planned.stage={ time='29.9 s', debris='pieces.csv' }").tables();
    let certain = study.with("vehicle.failure_probability=1; failure.any.start=29.8 s");
    assert_near(risk(&planned, "Farm"), 150.0 * individual(&certain), 0.05);
    assert!(
        planned.map("planned-stage").is_ok()
            && metric(&planned, "conditional_casualties") < 1.5 * risk(&planned, "Farm")
    );
}

#[test]
fn a_piece_with_propellant_has_the_zones_that_a_table_would_give_it() {
    let zones = "wind={ from='0 deg', speed='4 m/s' }; toxic.zone=half-ellipse; blast.tnt_fraction=0.2; failure.any.start=29.99 s";
    let flown = fuelled("stage,1,900,3,500,0,0.5").with(zones);
    let calm = format!("{WINDS}\n0,0,0\n20000,0,0\n");
    let state = "breakup.altitude=4500 m; breakup.east_speed=180 m/s; breakup.up_speed=300 m/s; breakup.position_error=50 m; breakup.speed_error=3 m/s; aloft.error=5 m/s";
    let fall = dropped(calm)
        .file("pieces.csv", format!("{PIECES}\npiece,1,900,3,500,0\n"))
        .with(state)
        .tables();
    let downrange = 1800.0 + of_piece(&fall, "east");
    let row = format!(
        "{downrange},0,{},{},4",
        of_piece(&fall, "sigma_east"),
        of_piece(&fall, "sigma_north")
    );
    let tabled = plain(&format!("0,{row}\n100,{row}"))
        .with("site.azimuth=90 deg; wind.from=0 deg; blast.tnt_fraction=0.2");
    for (along, across) in [(0.0, 300.0), (0.0, 1200.0), (600.0, 0.0), (0.0, -700.0)] {
        let [flown, tabled] =
            [&flown, &tabled].map(|study| risk_at(study, downrange + along, across));
        assert_near(flown, tabled * 0.01 * 0.01 / 30.0, 0.1);
    }
    assert_refused(&flying().with("blast.tnt_fraction=0.2"), "propellant on board is not given");
    assert_refused(&fuelled("a,2,900,3,500,0,0.6").with(zones), "more than all the propellant");
}

#[test]
fn an_explosion_near_the_pad_is_tried_with_its_blast() {
    let study =
        at_points(fuelled("a,1,9,0.1,50,0,0").with("blast.tnt_fraction=1"), &[(0.0, 330.0)])
            .metrics();
    assert_eq!(doubts(&study), "no-fuelled-piece");
    // The blast of 8 t reaches 363 m, and the vehicle is below 420 m for 10 s.
    let tried = bad_case(&study, "low-explosion", "max_individual_risk");
    assert!(
        metric(&study, "max_individual_risk") < 1e-7 && (1e-3..0.01 / 3.0).contains(&tried),
        "{tried}"
    );
}

#[test]
fn a_piece_below_eleven_foot_pounds_hurts_no_one() {
    // At a beta of 200 it lands at about 58 m/s, where 15 J is 9 g.
    let with_mass = |kg: f64| {
        individual(&flying().file("pieces.csv", format!("{PIECES}\npiece,10,{kg},0.1,200,20\n")))
    };
    assert_eq!(with_mass(0.005), 0.0);
    assert_near(with_mass(0.02), with_mass(20.0), 1e-5);
}

#[test]
fn shelter_weighs_the_casualties_and_the_worst_present_is_the_individual_risk() {
    let roofs = "roof,beta_min [kg/m^2],beta_max [kg/m^2],mass [kg],casualty_area [m^2]\n\
        wood,100,400,2,4\nwood,100,400,200,16\nslab,100,400,2,0.1\nslab,100,400,200,0.4\n";
    let study = flying()
        .file("pieces.csv", format!("{PIECES},casualty_area [m^2]\npiece,10,20,0.1,200,20,2\n"))
        .file("roofs.csv", roofs);
    let open = individual(&study);
    let sheltered = |shares: &str| {
        let places = format!(
            "name,downrange [m],crossrange [m],population,radius [m],wood [%],slab\nFarm,2000,0,1,0,{shares}\n"
        );
        study
            .clone()
            .file("places.csv", places)
            .with("shelter.wood.file=roofs.csv; shelter.slab.file=roofs.csv")
    };
    // For 20 kg the areas are 8 m^2 under wood and 0.2 under a slab, against 2 in the open.
    for (shares, mean, worst) in [("50,0.25", 2.275, 4.0), ("0,1", 0.1, 0.1), ("0,0.9", 0.19, 1.0)]
    {
        let outcome = sheltered(shares).metrics();
        assert_near(metric(&outcome, "expected_casualties"), mean * open, 0.01);
        assert_near(metric(&outcome, "max_individual_risk"), worst * open, 0.01);
    }
    assert_eq!(doubts(&sheltered("0,1").metrics()), "unused-shelter");
    let misnamed =
        "name,downrange [m],crossrange [m],population,radius [m],slab_share\nFarm,2000,0,1,0,0\n";
    let all_under = study
        .clone()
        .file("places.csv", misnamed)
        .with("shelter.slab={ file='roofs.csv', share=1 }");
    assert_eq!(doubts(&all_under.metrics()), "unread-column");
    assert_refused(&sheltered("60,0.6"), "sum to over 1");
}

fn column(outcome: &Outcome, table: &str, column: &str) -> Vec<Cell> {
    let table = outcome.table(table).unwrap();
    table.rows.iter().map(|row| row[table.position(column).unwrap()].clone()).collect()
}

#[test]
fn the_casualties_given_a_failure_are_those_of_the_worst_second() {
    let town = |people: f64| {
        format!(
            "name,downrange [m],crossrange [m],population,radius [m]\nTown,2000,0,{people},600\n"
        )
    };
    let study = flying().file("places.csv", town(500.0));
    let whole = study.tables();
    let worst = whole.metric("conditional_casualties").unwrap();
    assert!(
        worst.note.as_ref().unwrap().starts_with("needs a 450.143 system: any at 2"),
        "{worst:?}"
    );
    let seconds = column(&whole, "periods", "conditional");
    for second in [21, 24, 27] {
        let alone = study
            .clone()
            .with(&format!("failure.any.start={second} s; failure.any.end={} s", second + 1))
            .metrics();
        let Cell::Number(given) = seconds[second] else { panic!() };
        assert_near(given, metric(&alone, "expected_casualties") * 30.0 / 0.01, 0.15);
        assert!(given <= worst.value.si());
    }
    let passes = |system: &str| {
        let rare = format!("vehicle.failure_probability=1e-4; vehicle.flight_abort={system}");
        is_go(&study.clone().with(&rare).metrics())
    };
    assert_eq!(["none", "450.143", "450.145"].map(passes), [false, true, true]);
}

#[test]
fn each_of_many_soundings_has_the_risk_of_a_flight_in_it() {
    let sounding = |day: u32, from: u32, speed: u32| {
        [(0, speed / 3), (3000, speed), (20_000, speed)]
            .map(|(height, speed)| format!("2027-03-{day:02}T12:00Z,{height},{from},{speed}\n"))
            .concat()
    };
    let days = [
        sounding(1, 0, 25),
        sounding(2, 180, 25),
        sounding(3, 340, 15),
        "2027-03-04T12:00Z,0,,\n".to_owned(),
        sounding(5, 270, 5),
    ];
    let camp = "name,downrange [m],crossrange [m],population,radius [m]\nCamp,2500,1200,9000,0\n";
    let study =
        flying().file("air", format!("time,{WINDS}\n{}", days.concat())).file("places.csv", camp);
    let outcome = study.tables();
    assert_eq!(
        column(&outcome, "days", "verdict"),
        ["hold", "go", "no-go", "unusable", "go"].map(Cell::from)
    );
    assert_eq!(metric(&outcome, "go_share"), 0.4);
    for day in [1, 3] {
        let flown = study.clone().set(format!("aloft.time='2027-03-0{day}T12:00Z'")).metrics();
        let moved = number(&outcome, "days", &format!("2027-03-0{day} 12:00Z"), "of_limit");
        assert_near(moved * 1e-4, metric(&flown, "expected_casualties"), 0.25);
    }
}
