//! Running, checking and describing studies.

use std::process::Stdio;

use crate::harness::{Folder, Ran, assert_close, run};

#[test]
fn the_exit_status_is_the_verdict() {
    run(&["run", "launch-cleared"]).exits(0).says("Verdict: GO");
    run(&["run", "launch-toxic"]).exits(1).says("Verdict: NO-GO").says("Individual risk");
    run(&["run", "iss-module"]).exits(0).says("NO LIMITS");
    let limited = ["run", "iss-module", "--set", "limit.goal={metric='pnp', min=0.9}"];
    let limited = [&limited[..], &["--set", "mission.start=1999-01-01"]].concat();
    run(&limited).exits(0).says("Verdict: GO");
    run(&[&limited[..], &["--set", "method=fractal"]].concat()).exits(3).says("Verdict: HOLD");
}

#[test]
fn every_example_can_be_copied_checked_and_reported() {
    for example in standoff::registry().examples() {
        let folder = Folder::with(example.name);
        let study = example.study_file();
        folder.run(&["check", &study]).ok();
        let ran = folder.run(&["run", &study, "-o", "r.html", "-o", "r.json", "-o", "r.csv"]);
        assert!(matches!(ran.status, Some(0 | 1 | 3)), "{study}: {}", ran.err);
        assert!(ran.out.is_ascii() && !ran.out.contains("NaN"), "{study}: {}", ran.out);
        assert!(folder.read("r.html").contains("<svg"), "{study} has no picture");
    }
}

#[test]
fn json_is_in_si_and_names_every_input_by_its_hash() {
    let folder = Folder::with("launch-toxic");
    let report = folder
        .run(&["run", "launch-toxic.toml", "--format", "json", "--set", "wind.speed=12 kt"])
        .json();
    assert_close(
        report["metrics"]["wind_speed"]["value"].as_f64().unwrap(),
        12.0 * 1852.0 / 3600.0,
        1e-15,
    );
    assert_eq!(report["metrics"]["wind_from"]["unit"], "rad");
    assert_eq!(report["tables"]["places"]["units"]["risk"], "1");
    assert_eq!(report["provenance"]["overrides"][0], "wind.speed=12 kt");
    let files = report["provenance"]["files"].as_array().unwrap();
    assert_eq!(files.len(), 3);
    for file in files {
        assert_eq!(
            file["sha256"],
            standoff::core::files::sha256(folder.read(file["path"].as_str().unwrap()).as_bytes())
        );
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for study in ["launch-coast", "iss-cylinder"] {
        let [one, five] = ["1", "5"]
            .map(|threads| run(&["run", study, "--format", "json", "--threads", threads]).ok().out);
        assert!(one == five, "{study}");
    }
}

#[test]
fn all_the_mistakes_of_a_study_and_its_tables_are_shown_at_once() {
    let folder = Folder::with("launch-toxic");
    let study = "model = \"launch\"\n[site]\nlatitude = \"51 deg\"\nlongitude = \"60 deg\"\nazimuth = 190\n\
                 [vehicle]\nfailure_probability = nan\nstage_time = \"110 kg\"\nfailure_times = \"erly-peak\"\n\
                 [failure.only]\nshare = 1.5\nimpacts = \"impacts.csv\"\n[wind]\nfrom = \"60 deg\"\nsped = \"4 m/s\"\n\
                 [toxic]\nzone = \"circle\"\n[population]\nfile = \"nowhere.csv\"\n[limit.x]\nmetric = \"danger_aera\"\nmax = 1\n";
    let impacts = folder.read("impacts-controlled.csv").replace("4,80,0,90,80", "4,80,0,-90,80");
    let ran =
        folder.write("bad.toml", study).write("impacts.csv", impacts).run(&["run", "bad.toml"]);
    assert_eq!(ran.out, "");
    insta::assert_snapshot!(ran.refused(&[]).err);
}

#[test]
fn a_file_that_is_not_a_study_is_refused_with_its_line() {
    let folder = Folder::new();
    folder
        .write("a.toml", "model = \"launch\"\n[wind]\nspeed = 4 m/s\n")
        .run(&["run", "a.toml"])
        .refused(&["a.toml:3", "in quotes"]);
    folder.write("b.toml", "").run(&["run", "b.toml"]).refused(&["`model` is missing"]);
    folder
        .write("c.toml", "format = 2\nmodel = \"launch\"\n")
        .run(&["run", "c.toml"])
        .refused(&["cannot read format 2"]);
    folder
        .write("d.toml", format!("a = {}", "[".repeat(100_000)))
        .run(&["run", "d.toml"])
        .refused(&["d.toml:1"]);
    folder.run(&["run", "missing.toml"]).refused(&["missing.toml", "no such file"]);
    folder.run(&["run", "launch-toxik"]).refused(&["launch-toxic"]);
    folder
        .run(&["run", "launch-toxic", "--set", "population.file=/dev/zero"])
        .refused(&["not a regular file"]);
}

#[test]
fn a_path_is_relative_to_where_it_is_written() {
    let folder = Folder::new();
    folder.run(&["new", "launch-toxic", "study"]).ok();
    folder.write("far.csv", "name,downrange [km],crossrange [km],population\nFar,40,30,10\n");
    folder.run(&["run", "study/launch-toxic.toml"]).exits(1);
    folder
        .run(&["run", "study/launch-toxic.toml", "--set", "population.file=far.csv"])
        .exits(3)
        .says("Far ");
}

#[test]
fn a_key_that_the_chosen_formula_does_not_read_is_shown_as_unused() {
    run(&["run", "iss-module", "--set", "shield.whipple.hole=1 cm"])
        .ok()
        .says("Unused keys")
        .says("shield.whipple.hole");
}

#[test]
fn an_override_that_changes_nothing_says_so() {
    run(&["run", "launch-countdown", "--set", "wind.speed=40 kt"])
        .exits(3)
        .says("set but not used, so of no effect: wind.speed");
    assert!(
        run(&["sweep", "launch-countdown", "--vary", "wind.from=0 deg,90 deg"])
            .err
            .contains("no effect: wind.from")
    );
    let uncertain = "uncertainty.wind.speed={distribution='uniform', min='1 kt', max='40 kt'}";
    run(&["sample", "launch-countdown", "--set", uncertain]).refused(&["does not use it"]);
}

#[test]
fn a_launch_with_no_failure_counted_is_not_a_go() {
    run(&["run", "launch-toxic", "--set", "failure.loss_of_control.share=0"]).exits(3);
}

#[test]
fn nothing_is_written_over_a_users_file() {
    let folder = Folder::with("launch-toxic");
    let places = folder.read("places.csv");
    folder.run(&["run", "launch-toxic.toml", "-o", "places.csv"]).refused(&["is an input"]);
    assert_eq!(folder.read("places.csv"), places);
    folder
        .write("places.csv", "mine")
        .run(&["new", "launch-toxic", "."])
        .refused(&["already there"]);
    assert_eq!(folder.read("places.csv"), "mine");
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let folder = Folder::new();
    let closed = |arguments: &[&str]| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Ran::of(folder.command(arguments).stdout(Stdio::from(writer)));
        assert_eq!(ran.err, "");
        ran
    };
    closed(&["run", "launch-toxic"]).exits(1);
    folder
        .write("talk.rhai", "loop { print(1); }")
        .write("judge.rhai", "loop { print(1); } publish_limit(\"a\", \"b\", #{});");
    closed(&["script", "talk.rhai"]).exits(0);
    closed(&["script", "judge.rhai"]).exits(3);
}

#[test]
fn convert_knows_the_spellings_that_people_type() {
    for (from, to, expected) in [
        ("4 in", "cm", "10.16 cm"),
        ("-1 nmi/h", "kt", "-1 kt"),
        ("2.8 g/cc", "kg/m³", "2800 kg/m³"),
    ] {
        assert_eq!(run(&["convert", from, to]).ok().out.trim(), expected);
    }
    run(&["convert", "4 in", "kg"]).refused(&["cannot convert a length to a mass"]);
    run(&["convert", "1 ton", "kg"]).refused(&["ambiguous"]);
}

#[test]
fn models_describe_themselves() {
    let listing = run(&["models"]).ok().out;
    for model in standoff::registry().models() {
        assert!(listing.contains(model.name()));
        run(&["describe", model.name()]).ok().says("Keys").says("Metrics").says("Assumptions");
    }
    run(&["describe", "lanch"]).refused(&["`launch`"]);
    run(&["completions", "bash"]).ok().says("countdown");
}

#[test]
fn the_log_goes_to_its_file_and_not_into_the_result() {
    let folder = Folder::new();
    folder.run(&["run", "iss-module", "--format", "json", "--log", "run.log"]).ok().json();
    assert!(folder.read("run.log").contains("INFO ran"));
}
