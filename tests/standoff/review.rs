//! What a review board reads, and a study that comes down a pipe.

use std::fs::File;

use crate::harness::{Folder, Ran, run};

#[test]
fn a_text_report_fits_the_width_that_it_is_given() {
    let folder = Folder::new();
    for study in ["launch-cleared", "iss-module", "toxic-spill", "lander-abort"] {
        for columns in [44, 80, 132] {
            let report =
                Ran::of(folder.command(&["run", study]).env("COLUMNS", columns.to_string())).out;
            let widest = report.lines().map(|line| line.chars().count()).max().unwrap();
            assert!(
                widest <= columns && widest + 12 > columns,
                "{study} takes {widest} of {columns}:\n{report}"
            );
        }
    }
}

#[test]
fn the_page_opens_with_the_result_in_words_and_its_contents() {
    let page = run(&["run", "launch-toxic", "--format", "html"]).exits(1).out;
    let brief = page.split("class=\"brief\">").nth(1).unwrap().split("</p>").next().unwrap();
    for words in [
        "The verdict is NO-GO",
        "worst breach",
        "Camera site",
        "the toxic zone (100 %)",
        "No doubt was accepted",
        "Not judged: aircraft",
    ] {
        assert!(brief.contains(words), "no `{words}` in {brief}");
    }
    let links: Vec<&str> =
        page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(links.len(), page.matches("<h2 id=").count());
    assert!(links.iter().all(|link| page.contains(&format!("<h2 id=\"{link}\">"))));
    assert!(page.contains("Expected casualties among the public <code>casualties</code>"));
    assert!(page.contains("51\u{b0}N</text>") && page.contains("\u{b0}E</text>"));
}

#[test]
fn the_opening_names_what_was_accepted_as_text() {
    let reason = "accept.town-as-point.reason=<b>surveyed</b>";
    run(&[
        "run",
        "launch-rose",
        "--format",
        "html",
        "--set",
        reason,
        "--set",
        "accept.town-as-point.up_to=99",
    ])
    .says("The study accepts one doubt")
    .says("\u{201c}&lt;b&gt;surveyed&lt;/b&gt;\u{201d}");
}

#[test]
fn no_two_names_on_a_map_collide() {
    let picture = run(&["run", "launch-coast", "--format", "svg"]).out;
    let names = picture.lines().filter(|line| line.contains("paint-order"));
    let boxes: Vec<[f64; 3]> = names
        .map(|line| {
            let [x, y] = [1, 3].map(|at| line.split('"').nth(at).unwrap().parse::<f64>().unwrap());
            let length = 7.0 * line.split(['>', '<']).nth(2).unwrap().len() as f64;
            if line.contains("\"end\"") { [x - length, x, y] } else { [x, x + length, y] }
        })
        .collect();
    assert!(boxes.len() > 10);
    for (at, [left, right, y]) in boxes.iter().enumerate() {
        assert!(
            boxes[..at]
                .iter()
                .all(|other| other[1] < *left || other[0] > *right || (other[2] - y).abs() > 12.0)
        );
    }
}

#[test]
fn a_study_or_a_script_may_come_on_standard_input() {
    let folder = Folder::with("launch-toxic");
    let piped = |file: &str, arguments: &[&str]| {
        Ran::of(folder.command(arguments).stdin(File::open(folder.path(file)).unwrap()))
    };
    let from_file = folder.run(&["run", "launch-toxic.toml", "--format", "json"]).json();
    let from_pipe = piped("launch-toxic.toml", &["run", "-", "--format", "json"]).exits(1).json();
    assert_eq!(from_pipe["metrics"], from_file["metrics"]);
    folder.write("sum.rhai", "print(40 + 2)").write("empty", "").write("wrong", "\nmodel = 3 3");
    piped("sum.rhai", &["script", "-"]).ok().says("42");
    piped("empty", &["run", "-"]).refused(&["standard input is empty"]);
    piped("wrong", &["check", "-"]).refused(&["<stdin>:2"]);
    piped("launch-toxic.toml", &["countdown", "-"]).refused(&["cannot take standard input"]);
}

#[test]
fn a_value_below_its_floor_is_under_and_a_broken_bound_of_zero_is_the_worst() {
    let floor = "limit.w={metric='wind_speed', min='5 m/s'}";
    run(&["run", "launch-coast", "--set", floor]).exits(1).says("20% under");
    let nought = "limit.none={metric='expected_casualties', max=0}";
    run(&["run", "launch-coast", "--set", floor, "--set", nought, "--format", "html"])
        .says("The worst breach is of \u{201c}Expected");
}
