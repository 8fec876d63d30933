//! Sweeps, solves, samples and shards.

use std::f64::consts::PI;

use rustix::process::Signal;
use serde_json::Value;

use crate::harness::{Folder, assert_close, eventually, run};

const SPACING: &str = "shield.whipple.spacing=2 in..12 in:21";

/// The rows of a sweep's CSV, each a map from heading to text.
fn rows(text: &str) -> Vec<std::collections::HashMap<String, String>> {
    csv::ReaderBuilder::new()
        .comment(Some(b'#'))
        .from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// A script whose metric `y` is `formula` of the inputs `a`, `b` and `c`, and which ends with `rest`.
fn function(formula: &str, rest: &str) -> Folder {
    let folder = Folder::new();
    let inputs =
        ["a", "b", "c"].map(|name| format!("let {name} = input(\"{name}\", 1.0);\n")).concat();
    folder.write("f.rhai", format!("{inputs}publish_metric(\"y\", {formula});\n{rest}"));
    folder
}

#[test]
fn a_sweep_runs_every_combination_and_agrees_with_run() {
    let rows = rows(
        &run(&[
            "sweep",
            "iss-module",
            "--vary",
            "part.module.shield=stuffed,whipple",
            "--vary",
            SPACING,
        ])
        .ok()
        .out,
    );
    assert_eq!(rows.len(), 42);
    assert_eq!(
        (&*rows[23]["part.module.shield"], &*rows[23]["shield.whipple.spacing [in]"]),
        ("whipple", "3")
    );
    let alone =
        run(&["run", "iss-module", "--format", "json", "--set", "shield.whipple.spacing=3 in"])
            .metric("pnp");
    assert_eq!(rows[23]["pnp"].parse::<f64>().unwrap(), alone);
}

#[test]
fn ranges_can_be_logarithmic_and_cases_can_come_from_a_table() {
    let spacings = |text: &str| {
        rows(text).iter().map(|row| row["shield.whipple.spacing [mm]"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        spacings(
            &run(&["sweep", "iss-module", "--vary", "shield.whipple.spacing=10 mm..1 m:3:log"])
                .ok()
                .out
        ),
        ["10", "100", "1000"]
    );
    let folder = Folder::new();
    folder.write(
        "cases.csv",
        "shield.whipple.spacing [mm];part.module.shield\n50,5;whipple\n120;stuffed\n",
    );
    assert_eq!(
        spacings(&folder.run(&["sweep", "iss-module", "--cases", "cases.csv"]).ok().out),
        ["50.5", "120"]
    );
}

#[test]
fn a_failing_point_is_a_row_and_sets_the_exit_status() {
    let rows = rows(
        &run(&["sweep", "iss-module", "--vary", "shield.whipple.spacing=-1 in,4 in"]).exits(2).out,
    );
    assert!(
        rows[0]["error"].contains("out of bounds")
            && rows[0]["pnp"].is_empty()
            && rows[0]["verdict"] == "error"
    );
    assert!(rows[1]["error"].is_empty() && !rows[1]["pnp"].is_empty());
    run(&["sweep", "launch-toxic", "--vary", "vehicle.failure_probability=1e-9,0.01"])
        .exits(1)
        .says(",hold,")
        .says(",no-go,casualties | individual,");
}

#[test]
fn a_sweep_that_is_wrong_throughout_is_refused_before_it_starts() {
    let refused = |vary: &[&str], word: &str| {
        assert_eq!(run(&[&["sweep", "iss-module"], vary].concat()).refused(&[word]).out, "")
    };
    refused(&["--vary", "shield.whipple.spcing=1 in,2 in"], "shield.whipple.spacing");
    refused(&["--vary", "shield.whipple.spacing=1 kg..2 kg:3"], "expected a length");
    refused(&["--vary", SPACING, "--metric", "pmp"], "`pnp`");
    refused(&["--vary", SPACING, "--set", "mission.duration=3"], "has no unit");
    refused(
        &[
            "--vary",
            "mission.duration=1 yr..2 yr:100000",
            "--vary",
            "shield.whipple.spacing=1 in..2 in:1e15",
        ],
        "more than 10000000 points",
    );
}

#[test]
fn a_sweep_draws_a_chart_or_a_heat_map_of_any_metric_or_cell() {
    let cell = "shields/whipple/critical_diameter";
    run(&["sweep", "ballistic-limit", "--vary", SPACING, "--metric", cell, "--format", "chart"])
        .ok()
        .says("      shield.whipple.spacing [in]\n");
    let two = [
        "sweep",
        "iss-module",
        "--vary",
        "mission.duration=1 yr..9 yr:9",
        "--vary",
        SPACING,
        "--format",
        "chart",
    ];
    run(&two).ok().says("pnp over shield.whipple.spacing and mission.duration");
}

#[test]
fn merged_shards_are_byte_for_byte_the_whole_run() {
    let uncertain =
        "uncertainty.debris.solar_flux={distribution='uniform', min='70 sfu', max='200 sfu'}";
    let runs = [
        vec!["sweep", "iss-module", "--vary", SPACING],
        vec!["sample", "iss-module", "--set", uncertain, "--samples", "20"],
    ];
    for (command, extension) in
        runs.iter().flat_map(|command| ["csv", "json"].map(|extension| (command, extension)))
    {
        let folder = Folder::new();
        let [whole, merged, one, two, three] =
            ["whole", "merged", "1", "2", "3"].map(|name| format!("{name}.{extension}"));
        folder.run(&[command, &["-o", &whole][..]].concat()).ok();
        for (number, file) in [("1", &one), ("2", &two), ("3", &three)] {
            folder
                .run(
                    &[
                        command,
                        &["-o", file, "--shard", &format!("{number}/3"), "--threads", number][..],
                    ]
                    .concat(),
                )
                .ok();
        }
        folder.run(&["merge", &three, &one, &two, "--output", &merged]).ok();
        assert_eq!(folder.read(&merged), folder.read(&whole));
        if extension == "json" {
            assert!(
                serde_json::from_str::<Value>(&folder.read(&merged)).unwrap()["rows"][19]["values"]
                    ["pnp"]
                    .is_f64()
            );
        }
    }
}

#[test]
fn a_missing_doubled_foreign_or_unfinished_shard_is_refused() {
    let folder = Folder::new();
    let shard = |number: &str, file: &str, duration: &str| {
        folder
            .run(&[
                "sweep",
                "iss-module",
                "--vary",
                SPACING,
                "--set",
                duration,
                "--shard",
                number,
                "-o",
                file,
            ])
            .ok();
    };
    shard("1/2", "1.csv", "mission.duration=1 yr");
    shard("2/2", "2.csv", "mission.duration=1 yr");
    shard("2/2", "other.csv", "mission.duration=2 yr");
    let text = folder.read("2.csv");
    folder.write("cut.csv", &text[..text.len() - 9]);
    let sets = [
        (&["1.csv"][..], "2/2 is missing"),
        (&["1.csv", "2.csv", "1.csv"], "doubled"),
        (&["1.csv", "other.csv"], "foreign"),
        (&["1.csv", "cut.csv"], "unfinished"),
    ];
    for (files, word) in sets {
        folder.run(&[&["merge", "-o", "all.csv"], files].concat()).refused(&[word]);
        assert!(!folder.path("all.csv").exists());
    }
}

#[test]
fn an_interrupted_sweep_keeps_its_rows_and_resumes_to_the_same_bytes() {
    let folder = Folder::new();
    let sweep = |file| {
        [
            "sweep",
            "iss-module",
            "--vary",
            "shield.whipple.spacing=2 in..12 in:20000",
            "--metric",
            "pnp",
            "-o",
            file,
        ]
    };
    let mut running = folder.start(&sweep("part.csv"), "printed");
    eventually("some rows", || folder.read("part.csv").lines().count() > 30);
    running.signal(Signal::INT);
    assert_eq!(running.status(), Some(130));
    let kept = folder.read("part.csv");
    assert!(kept.ends_with('\n') && (20..20000).contains(&rows(&kept).len()));

    // A kill would have left half a row.
    folder.write("part.csv", &kept[..kept.len() - 7]);
    folder
        .run(&[&sweep("part.csv")[..], &["--resume", "--set", "title=other"]].concat())
        .refused(&["another run"]);
    folder.run(&[&sweep("part.csv")[..], &["--resume"]].concat()).ok();
    folder.run(&sweep("whole.csv")).ok();
    assert!(folder.read("part.csv") == folder.read("whole.csv"));
}

#[test]
fn a_solve_finds_the_one_crossing_or_says_why_not() {
    let folder = function("(a - 1) * (a - 3)", "");
    let solve = |range: &str| {
        folder.run(&["solve", "f.rhai", "--vary", range, "--until", "y=1", "--format", "json"])
    };
    assert_close(solve("a=2..9").ok().metric("solution"), 2.0 + 2_f64.sqrt(), 1e-8);
    solve("a=0..9").refused(&["several crossings", "0.5857864", "3.414214"]);
    solve("a=1..3").refused(&["no crossing lies in the range"]);
    function("if a > 2.5 { 5 } else { 0 }", "")
        .run(&["solve", "f.rhai", "--vary", "a=0..9", "--until", "y=1"])
        .ok()
        .says("steps from 0 to 5");
}

#[test]
fn a_solution_on_a_limit_is_on_its_safe_side() {
    let limit = "limit.goal={metric='pnp', min=0.995}";
    let vary = "shield.whipple.wall.thickness=1 mm..30 mm";
    let ran = run(&[
        "solve",
        "iss-module",
        "--set",
        limit,
        "--vary",
        vary,
        "--until",
        "pnp=0.995",
        "--format",
        "json",
    ])
    // The example's flux is out of date, which is a doubt wherever the solution lies.
    .exits(3);
    assert!((0.995..0.995 + 1e-10).contains(&ran.metric("pnp")));
}

#[test]
fn minimising_finds_the_constrained_optimum() {
    // The least of a + 4 b with a b >= 9 is 12, at a = 6 and b = 1.5.
    let folder = function(
        "a + 4 * b",
        "publish_metric(\"area\", a * b); publish_limit(\"enough\", \"area\", #{ min: 9 });",
    );
    let ran = folder
        .run(&[
            "solve",
            "f.rhai",
            "--vary",
            "a=0.1..20",
            "--vary",
            "b=0.1..20",
            "--minimise",
            "y",
            "--format",
            "json",
        ])
        .exits(0);
    assert_close(ran.metric("y"), 12.0, 1e-6);
    assert_close(ran.metric("solution.a"), 6.0, 1e-3);
    assert_eq!(ran.json()["verdict"], "go");
    folder
        .run(&["solve", "f.rhai", "--vary", "a=0.1..2", "--vary", "b=0.1..2", "--minimise", "y"])
        .refused(&["keeps the study's limits"]);
}

fn sample(folder: &Folder, samples: &str, distributions: &[(&str, &str)]) -> crate::harness::Ran {
    let settings: Vec<String> = distributions
        .iter()
        .map(|(key, table)| format!("--set=uncertainty.{key}={{{table}}}"))
        .collect();
    let mut arguments =
        vec!["sample", "f.rhai", "--format", "json", "--seed", "7", "--samples", samples];
    arguments.extend(settings.iter().map(String::as_str));
    folder.run(&arguments)
}

#[test]
fn each_distribution_has_its_own_percentiles() {
    let folder = function("a", "publish_limit(\"low\", \"y\", #{ max: 11 });");
    let cases = [
        ("distribution='uniform', min=2, max=22", 21.0, 0.55),
        ("distribution='normal', mean=10, sigma=1", 11.644_85, 0.158_66),
        ("distribution='lognormal', median=11, factor=2", 11.0 * 2_f64.powf(1.644_85), 0.5),
        ("distribution='triangular', min=10, mode=10, max=12", 12.0 - 0.2_f64.sqrt(), 0.25),
    ];
    for (distribution, p95, breaking) in cases {
        let report = sample(&folder, "400", &[("a", distribution)]).exits(1).json();
        let holds = |row: &Value, truth: f64| {
            (row["low"].as_f64().unwrap()..=row["high"].as_f64().unwrap()).contains(&truth)
        };
        assert!(
            holds(&report["tables"]["percentiles.y"]["rows"][6], p95),
            "{distribution}: {}",
            report["tables"]["percentiles.y"]
        );
        assert!(
            holds(&report["tables"]["limits"]["rows"][0], breaking),
            "{distribution}: {}",
            report["tables"]["limits"]
        );
    }
    sample(&folder, "9", &[("a", "distribution='normal', mean=1, sigma=-1")])
        .refused(&["`sigma` above zero"]);
}

#[test]
fn a_distribution_must_be_in_its_keys_units_and_is_cut_at_what_is_physical() {
    let with = |table: &str| {
        run(&[
            "sample",
            "toxic-cloud",
            "--samples",
            "20",
            "--set",
            &format!("uncertainty.wind.speed={{{table}}}"),
        ])
    };
    with("distribution='normal', mean='4 kg', sigma='1 kt'").refused(&["expected a speed"]);
    with("distribution='normal', mean='4 kt', sigma='4 kt'").ok().says("so 16%");
    run(&["sample", "toxic-cloud"]).refused(&["no `uncertainty` table"]);
}

#[test]
fn the_sobol_indices_of_the_ishigami_function_are_found() {
    let folder = Folder::new();
    let uniform = format!("distribution = 'uniform', min = {}, max = {PI}", -PI);
    let tables =
        ["a", "b", "c"].map(|key| format!("uncertainty.{key} = {{ {uniform} }}\n")).concat();
    folder.write("study.toml", format!("model = 'ishigami'\na = 0\nb = 0\nc = 0\n{tables}"));
    let ran = crate::plugin::third_party(
        &folder,
        &["sample", "study.toml", "--samples", "20000", "--format", "json"],
    )
    .ok();

    // With a = 7 and b = 0.1, the variances are known in closed form.
    let first = 0.5 * (1.0 + 0.1 * PI.powi(4) / 5.0).powi(2);
    let second = 49.0 / 8.0;
    let joint = 8.0 * 0.01 * PI.powi(8) / 225.0;
    let expected = [("a", first, first + joint), ("b", second, second), ("c", 0.0, joint)];
    let report = ran.json();
    for (row, (name, first_order, total)) in
        report["tables"]["ranking.y"]["rows"].as_array().unwrap().iter().zip(expected)
    {
        assert_eq!(row["name"], name);
        for (column, variance) in [("first", first_order), ("total", total)] {
            let found = row[column].as_f64().unwrap();
            let error = row[format!("{column}_error")].as_f64().unwrap();
            assert!(
                error < 0.025 && (found - variance / (first + second + joint)).abs() < 1.5 * error,
                "{row}"
            );
        }
    }
}

#[test]
fn a_sweep_run_again_loses_no_finished_point() {
    let folder = Folder::new();
    let sweep = |range: &str| {
        folder.run(&[
            "sweep",
            "iss-module",
            "--vary",
            &format!("shield.whipple.spacing={range}"),
            "-o",
            "p.csv",
        ])
    };
    sweep("2 in..9 in:4").ok();
    let whole = folder.read("p.csv");
    let unfinished = &whole[..whole.trim_end().rfind('\n').unwrap() + 1];
    folder.write("p.csv", unfinished);
    sweep("2 in..9 in:4").refused(&["already holds 3 of these 4 points", "--resume"]);
    assert_eq!(folder.read("p.csv"), unfinished);
    sweep("2 in..5 in:2").ok();
    sweep("2 in..9 in:4").ok();
    assert_eq!([folder.read("p.csv.old"), folder.read("p.csv")], [unfinished, &whole]);
    assert!(folder.read("p.csv.old2").contains("# points 2"));

    // A file of the same length is not the same file, and a damaged first row does not hide the rest.
    let damaged = whole.replace("\n1,", "\nx,");
    folder.write("p.csv", &whole);
    sweep("2 in..9 in:4").ok();
    sweep("2 in..9 in:4").ok();
    folder.write("p.csv", &damaged);
    sweep("2 in..9 in:4").ok();
    assert_eq!([folder.read("p.csv.old3"), folder.read("p.csv.old4")], [whole, damaged]);
}
