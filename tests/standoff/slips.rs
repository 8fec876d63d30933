//! Everyday slips in a range's files, each of which turns a NO-GO into a GO if it goes unseen.

use crate::doubts::{assert_answers, assert_changes};
use crate::harness::Folder;
use crate::range::{IMPACTS, STUDY, range};

const NORTH_WIND: &str = "METAR XPAD 201200Z 36014KT 9999 Q1018=\n";

#[test]
fn no_row_of_a_table_is_passed_over() {
    let head = "name,latitude,longitude,population,radius [km]\n";
    let town = "Port,28.2,-80.7,9,0\n";
    let camp = "28.462,-80.565,25,0\n";
    let cases = [
        (format!("{head}Camp,{camp}{town}"), "no-go"),
        (format!("Camp,{camp}{head}{town}"), "stray-rows"),
        (format!("Census of 2020,sheet 4\n{head}{town}"), "go"),
        (format!("{head}\",{camp}\",28.2,-80.7,9,0\n"), "stray-rows"),
        (format!("{head}# Camp,28.462 N,80.565 W,25\n{town}"), "commented-rows"),
    ];
    assert_answers(range().write("wind.txt", NORTH_WIND), "places.csv", "", &cases);
}

#[test]
fn nothing_in_a_wind_file_is_passed_over() {
    let calm = "XPAD 201130Z 27008KT Q1018\n";
    let table = |heading: &str, row: &str| {
        format!("time,from [deg],speed [kt],{heading}\n2027-03-20 12:00,{row}\n")
    };
    let cases = [
        (format!("{calm}# {NORTH_WIND}"), "commented-rows"),
        (format!("# {}{calm}", NORTH_WIND.replace("1200Z", "1100Z")), "go"),
        (
            format!(
                "2027/02/25 11:30\n{}2027/03/20 12:00\n{NORTH_WIND}",
                calm.replace("201", "251")
            ),
            "error",
        ),
        ("XPAD 201200Z 36005KT MAX20 MNM02 Q1018\n".to_owned(), "other-wind"),
        (table("units", "360,5,m/s"), "unread-column"),
        (table("units", "360,5,kt"), "go"),
        (table("qc", "0,0,FAIL"), "unreadable-wind"),
        (table("variable", "270,14,250V010"), "other-wind"),
        (table("tower2_dir [deg],tower2_speed", "270,8,360,14"), "other-wind"),
        (
            table("tower", "270,8,T1\n2027-03-20 11:59,M,14,T2\n2027-03-20 11:00,270,8,T1"),
            "unreadable-wind",
        ),
    ];
    assert_answers(&range(), "wind.txt", "", &cases);
}

#[test]
fn a_rose_takes_a_speed_with_no_direction_as_variable() {
    let folder = range();
    folder.write("study.toml", STUDY.replace("wind.file", "wind.rose"));
    let record = |last: &str| {
        let usual = "2027-03-20 12:00,270,8\n".repeat(99);
        format!("time,from [deg],speed [kt]\n{usual}2027-03-21 12:00,{last}\n")
    };
    assert_answers(&folder, "wind.txt", "", &[(record("M,25"), "no-go"), (record("M,M"), "go")]);
}

#[test]
fn tables_that_contradict_their_meaning_are_doubts() {
    let burnt = IMPACTS.replace("0.08,60", "0.08,1");
    assert_answers(&range(), "impacts.csv", "", &[(burnt, "propellant-rises")]);

    let folder = range();
    let times = "failure_times = 'table', failure_table = 'times.csv'";
    folder.write("study.toml", STUDY.replace("failure_times = \"early-peak\"", times));
    let table = |last: f64| format!("from [s],to [s],share\n0,3,0.5\n40,60,{last}\n");
    let cases = [(table(0.495), "failure-time-gap"), (table(0.5), "go")];
    assert_answers(&folder, "times.csv", "", &cases);

    let folder = Folder::with("lander-abort");
    let limit = "[limit.own]\nmetric = 'hazard_duration'\nmax = '1000 s'\n[accept.open-ended-hazard]\nreason = 'A test'";
    folder.write(
        "study.toml",
        format!("{}\n{limit}", folder.read("lander-abort.toml").split("[limit.").next().unwrap()),
    );
    let descent = folder.read("descent.csv");
    let cases = [
        (descent.clone(), "go"),
        (descent.replace("3090", "3700"), "inconsistent-profile"),
        (descent.replace("altitude [ft]", "altitude [m]"), "inconsistent-profile"),
    ];
    assert_answers(&folder, "descent.csv", "", &cases);
}

#[test]
fn slips_in_a_study_pass_no_limit() {
    let lower_bounds = [
        "casualties={metric='expected_casualties', min=1e-4}",
        "individual={metric='max_individual_risk', min=1e-6}",
    ];
    let lower_bounds = lower_bounds.map(|limit| format!("limit.{limit}")).join(";");
    assert_changes(range().write("wind.txt", NORTH_WIND), &[(&lower_bounds, "no-go")]);
    assert_changes(
        range().write("wind.txt", NORTH_WIND.replace("360", "290")),
        &[
            ("", "go"),
            ("wind.resolution=150 deg", "no-go"),
            ("accept.unmodelled-failures={reason='Five per cent', up_to=5}", "error"),
        ],
    );
}

#[test]
fn a_cloud_is_not_trusted_at_its_release_or_in_a_class_that_the_wind_rules_out() {
    let folder = Folder::new();
    let study = "model = 'toxic-cloud'\nrelease = { substance = 'UDMH', mass = '500 kg' }\n\
                 wind = { from = '270 deg', speed = '12 m/s', stability = 'D' }\ntoxic.threshold = 'aegl-2'\n";
    let beside = "receptor={downwind='5 m', crosswind='10 m'}; limit.own={metric='receptor_dose', max='1 mg*min/m^3'}";
    let reach = "limit.own={metric='distance', max='200 m'}";
    assert_changes(
        folder.write("study.toml", study),
        &[
            (beside, "receptor-at-release"),
            (reach, "no-go"),
            (&format!("{reach}; wind.stability=A"), "assumed-stability puff-peak"),
        ],
    );
}

#[test]
fn a_table_of_cases_and_a_sample_have_doubts_of_their_own() {
    let folder = range();
    let sweep = |cases: &str| {
        folder.write("cases.csv", cases).run(&["sweep", "study.toml", "--cases", "cases.csv"])
    };
    sweep("vehicle.failure_probability\n0.01\n0.02\n").ok();
    sweep("vehicle.failure_probability\n0.01\n0.0").exits(3).says("unended-file");
    let spread = "uncertainty.\"vehicle.failure_probability\" = { distribution = 'uniform', min = 0.01, max = 0.02 }";
    folder.write("study.toml", format!("{STUDY}{spread}\n"));
    let sample = ["sample", "study.toml", "--samples", "4"];
    folder.run(&sample).ok();
    folder
        .run(&[&sample[..], &["--set", "vehicle.failure_probability=0.9"]].concat())
        .exits(3)
        .says("unused-override");
}
