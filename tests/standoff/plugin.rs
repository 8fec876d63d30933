//! A third party's plugin gets every tool of the host, for one line of registration.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::harness::{BINARY, Folder, Ran, assert_close};
use crate::terminal::Terminal;

/// The binary of a cargo example, which `cargo test` builds against the public library alone.
fn example(name: &str) -> PathBuf {
    let path = Path::new(BINARY).with_file_name("examples").join(name);
    assert!(path.exists(), "build it with `cargo build --examples`");
    path
}

/// A binary with two models made for tests: `ishigami`, and `miscopied`, which has a wrong constant.
pub fn third_party_command(folder: &Folder, arguments: &[&str]) -> Command {
    let mut command = Command::new(example("test-models"));
    command.args(arguments).current_dir(folder.path("")).stdin(Stdio::null());
    command
}

pub fn third_party(folder: &Folder, arguments: &[&str]) -> Ran {
    Ran::of(&mut third_party_command(folder, arguments))
}

#[test]
fn the_manuals_plugin_is_described_set_scripted_solved_and_drawn() {
    let folder = Folder::new();
    let binary = example("fireball");
    let run = |arguments: &[&str]| {
        Ran::of(Command::new(&binary).args(arguments).current_dir(folder.path("")))
    };
    run(&["describe", "fireball"]).ok().says("fuel.mass").says("inverse-square");
    run(&["run", "fireball"]).exits(1).says("NO-GO");
    let far =
        run(&["run", "fireball", "--set", "viewer.distance=2 km", "--format", "json"]).exits(0);
    assert_close(
        far.metric("exposure"),
        0.25 * 20e3 * 12e6 / (4.0 * std::f64::consts::PI * 4e6),
        1e-12,
    );
    run(&["run", "fireball", "--set", "viewer.distance=2"]).refused(&["has no unit"]);
    assert!(!run(&["verify", "fireball"]).ok().says("consistent").out.contains("4 pi"));
    run(&["verify", "fireball", "--details"]).ok().says("self-consistent: 4 pi joules");

    folder.write(
        "haze.rhai",
        "let s = study(\"fireball\"); let clear = s.run().metric(\"exposure\");
        s.set(\"air.transmission\", |distance| 0.5); print(s.run().metric(\"exposure\") / clear);",
    );
    assert_eq!(run(&["script", "haze.rhai"]).number(), 0.5);
    let solved = run(&[
        "solve",
        "fireball",
        "--vary",
        "viewer.distance=10 m..5 km",
        "--until",
        "exposure=100 kJ/m^2",
        "--format",
        "json",
    ]);
    assert_close(
        solved.metric("solution"),
        (0.25 * 20e3 * 12e6 / (4.0 * std::f64::consts::PI * 1e5)).sqrt(),
        1e-8,
    );

    let mut terminal = Terminal::open(&folder, binary.to_str().unwrap(), &["fireball"]);
    terminal.shows("NO-GO").press("2").shows("Radiant exposure").shows("A viewer").shows("▀");
}

#[test]
fn a_wrong_constant_fails_verify() {
    let ran = third_party(&Folder::new(), &["verify", "miscopied"]).exits(1);
    ran.says(", tolerance ").says("FAILED: ").says("Do not rely on this binary");
}

#[test]
fn a_fault_in_a_model_is_an_error_and_never_a_verdict() {
    let folder = Folder::new();
    folder.write("study.toml", "model = 'miscopied'\n");
    assert!(third_party(&folder, &["run", "study.toml"]).exits(2).err.contains("internal error"));
    third_party(&folder, &["countdown", "study.toml", "--once"]).exits(3).says("HOLD");
}

#[test]
fn a_plugin_written_for_release_0_1_still_works() {
    let run = |arguments: &[&str]| Ran::of(Command::new(example("fireball-0-1")).args(arguments));
    let exposure = 0.25 * 12e6 * 20e3 / (4.0 * std::f64::consts::PI * 150.0 * 150.0);
    assert_close(
        run(&["run", "fireball", "--format", "json"]).exits(1).metric("exposure"),
        exposure,
        1e-12,
    );
    run(&["verify", "fireball"]).ok();
}
