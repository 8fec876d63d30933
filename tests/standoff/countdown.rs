//! The countdown, with real processes on a rehearsal's clock.

use std::fs;

use rustix::process::Signal;
use serde_json::Value;
use standoff::core::files::sha256;

use crate::harness::{Folder, Ran, Running, eventually};

pub const NOON: &str = "2027-03-20T12:00Z";
pub const STUDY: &str = "launch-countdown.toml";
pub const OFFSHORE: &str = "27008KT";
pub const ONSHORE: &str = "07024KT";

pub fn metar(time: &str, wind: &str) -> String {
    format!("METAR XPAD {time}Z {wind} 9999 FEW030 22/15 Q1018\n")
}

pub fn site() -> Folder {
    let folder = Folder::with("launch-countdown");
    folder.write("wind.txt", metar("201155", OFFSHORE));
    folder
}

pub fn once(folder: &Folder, now: &str, more: &[&str]) -> Ran {
    folder.run(&[&["countdown", STUDY, "--once", "--rehearse", now], more].concat())
}

pub fn start(folder: &Folder, more: &[&str]) -> Running {
    folder.start(
        &[&["countdown", STUDY, "--plain", "--rehearse", NOON, "--journal", "j.jsonl"], more]
            .concat(),
        "lines",
    )
}

/// Waits until the last line of the file `output` has `words`.
#[track_caller]
pub fn awaits(folder: &Folder, output: &str, words: &[&str]) {
    eventually(&words.join(" "), || {
        folder
            .read(output)
            .lines()
            .last()
            .is_some_and(|line| words.iter().all(|word| line.contains(word)))
    });
}

pub fn entries(folder: &Folder) -> Vec<Value> {
    folder.read("j.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn data_that_cannot_be_trusted_is_a_hold() {
    let folder = site();
    once(&folder, NOON, &[]).exits(0).says(" GO ").says("270/8 kt").says("5 min old");
    let cases = [
        (metar("201155", ONSHORE), 1, " NO-GO "),
        (metar("201139", OFFSHORE), 3, "stale"),
        (metar("201139", ONSHORE), 3, "stale"),
        (metar("201202", OFFSHORE), 3, "future"),
        (metar("201155", "/////KT"), 3, "wind.txt:1"),
        (metar("201150", OFFSHORE) + "METAR XPAD 201155Z 070", 3, "wind.txt"),
        ("METAR XPAD 201155Z 27008KT 99".to_owned(), 3, "cut short"),
        ("time,from [deg],speed [kt]\n2027-03-20 11:55,70,2".to_owned(), 3, "wind.txt"),
        ("\0\0\0\0".to_owned(), 3, "wind.txt"),
        (String::new(), 3, "wind.txt"),
    ];
    for (contents, status, words) in cases {
        once(folder.write("wind.txt", contents), NOON, &[]).exits(status).says(words);
    }
    once(folder.write("wind.txt", metar("201139", OFFSHORE)), NOON, &["--max-age", "1 h"]).exits(0);
    fs::remove_file(folder.path("wind.txt")).unwrap();
    once(&folder, NOON, &[]).exits(3).says("no such file");
}

#[test]
fn a_reports_day_rolls_over_at_midnight_and_at_the_end_of_a_month() {
    let folder = site();
    let cases = [
        ("202355", "2027-03-21T00:05Z", 0),
        ("282355", "2027-03-01T00:05Z", 0),
        ("312355", "2027-01-01T00:05Z", 0),
        ("282355", "2028-03-01T00:05Z", 3),
        ("010005", "2027-03-31T23:58Z", 3),
    ];
    for (time, now, status) in cases {
        once(folder.write("wind.txt", metar(time, OFFSHORE)), now, &[]).exits(status);
    }
}

#[test]
fn the_verdict_follows_the_files_and_the_journal_replays_without_them() {
    let folder = site();
    let mut countdown = start(&folder, &[]);
    awaits(&folder, "lines", &[" GO "]);
    folder.write("wind.txt", metar("201156", ONSHORE));
    awaits(&folder, "lines", &[" NO-GO ", "070/24"]);
    fs::remove_file(folder.path("wind.txt")).unwrap();
    awaits(&folder, "lines", &[" HOLD ", "no such file"]);
    folder.write("wind.txt", metar("201157", OFFSHORE));
    awaits(&folder, "lines", &[" GO "]);
    folder
        .write("coast-places.csv", "name,downrange [km],crossrange [km],population\nCamp,1,0,50\n");
    awaits(&folder, "lines", &[" NO-GO ", "270/8"]);
    countdown.signal(Signal::TERM);
    assert_eq!(countdown.status(), Some(1));

    let entries = entries(&folder);
    let of_kind = |kind: &str, key: &str| {
        entries
            .iter()
            .filter(|entry| entry["kind"] == kind)
            .map(|entry| entry[key].to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        of_kind("evaluation", "verdict").join(" ").replace('"', ""),
        "go no-go hold go no-go"
    );
    let inputs = of_kind("input", "sha256");
    assert_eq!(inputs.iter().collect::<std::collections::HashSet<_>>().len(), inputs.len());
    Folder::new()
        .write("j.jsonl", folder.read("j.jsonl"))
        .run(&["replay", "j.jsonl"])
        .ok()
        .says("5 evaluations")
        .says("REHEARSAL");
}

#[test]
fn a_go_becomes_a_hold_as_its_observation_ages() {
    let folder = site();
    let _countdown = start(&folder, &["--max-age", "306 s"]);
    awaits(&folder, "lines", &[" HOLD ", "stale"]);
    assert!(folder.read("lines").lines().next().unwrap().contains(" GO "));
    folder.run(&["replay", "j.jsonl"]).ok().says("2 evaluations");
}

/// The journal with every hash made again, as a forger would.
fn resealed(entries: &[Value]) -> String {
    let mut hash = "0".repeat(64);
    let seal = |entry: &Value| {
        let mut entry = entry.as_object().unwrap().clone();
        entry.shift_remove("hash");
        entry["prev"] = hash.clone().into();
        let text = serde_json::to_string(&entry).unwrap();
        hash = sha256(&text.as_bytes()[..text.len() - 1]);
        format!("{},\"hash\":\"{hash}\"}}\n", &text[..text.len() - 1])
    };
    entries.iter().map(seal).collect()
}

#[test]
fn replay_names_the_first_bad_entry() {
    let folder = site();
    once(folder.write("wind.txt", metar("201155", ONSHORE)), NOON, &["--journal", "j.jsonl"])
        .exits(1);
    let text = folder.read("j.jsonl");
    let entries = entries(&folder);
    let at = entries.iter().position(|entry| entry["kind"] == "evaluation").unwrap();
    let replayed = |text: String| Folder::new().write("j.jsonl", text).run(&["replay", "j.jsonl"]);
    let forged = |change: &dyn Fn(&mut Vec<Value>)| {
        let mut entries = entries.clone();
        change(&mut entries);
        replayed(resealed(&entries))
    };
    let entry = format!("entry {} is bad", at + 1);

    forged(&|_| {}).ok();
    replayed(text.replace("\"verdict\":\"no-go\"", "\"verdict\":\"go\""))
        .refused(&[&entry, "hash does not match"]);
    replayed(
        text.lines()
            .enumerate()
            .filter(|(line, _)| *line != 1)
            .map(|(_, line)| format!("{line}\n"))
            .collect(),
    )
    .refused(&["entry 2 is bad", "chain"]);
    forged(&|entries| entries[at]["verdict"] = "go".into())
        .refused(&[&entry, "records GO, but its inputs give NO-GO"]);
    forged(&|entries| entries[at]["metrics"]["expected_casualties"]["value"] = 1e-9.into())
        .refused(&[&entry, "expected_casualties"]);
    forged(&|entries| entries[at]["metrics"] = serde_json::json!({})).refused(&[&entry]);
    forged(&|entries| entries[at]["time"] = "2027-03-20T15:00:00Z".into())
        .refused(&[&entry, "stale"]);
    forged(&|entries| entries[1]["text"] = "other".into()).refused(&["entry 2 is bad"]);
    replayed(String::new()).refused(&["no entries"]);
}

#[test]
fn a_kill_in_mid_write_loses_only_the_unfinished_entry() {
    let folder = site();
    let mut countdown = start(&folder, &[]);
    awaits(&folder, "lines", &[" GO "]);
    countdown.signal(Signal::KILL);
    countdown.status();
    let whole = folder.read("j.jsonl");
    let last = whole.trim_end().rfind('\n').unwrap() + 1;
    for cut in [last + 1, last + 300, whole.len() - 2, whole.len() - 1] {
        folder.write("j.jsonl", &whole[..cut]).run(&["replay", "j.jsonl"]).ok();
        once(&folder, NOON, &["--journal", "j.jsonl"]).exits(0);
        let kept = if cut == whole.len() - 1 { &whole } else { &whole[..last] };
        assert!(folder.read("j.jsonl").starts_with(kept));
        folder.run(&["replay", "j.jsonl"]).ok();
    }
    assert_eq!(
        entries(&folder).iter().filter(|entry| entry["kind"] == "input").count(),
        whole.matches("\"kind\":\"input\"").count()
    );
}

#[test]
fn a_file_that_is_not_a_sound_journal_is_left_alone() {
    let folder = site();
    for text in ["my notes", "my notes\n"] {
        once(folder.write("j.jsonl", text), NOON, &["--journal", "j.jsonl"])
            .refused(&["entry 1 is bad"]);
        assert_eq!(folder.read("j.jsonl"), text);
    }
}

#[test]
fn a_script_is_held_to_the_age_of_the_data_of_the_studies_that_it_runs() {
    let folder = site();
    folder.write("day.rhai", format!("publish_result(\"launch\", study(\"{STUDY}\").run([]));"));
    folder.run(&["countdown", "day.rhai", "--once", "--rehearse", NOON]).exits(0);
    folder
        .run(&["countdown", "day.rhai", "--once", "--rehearse", "2027-03-21T12:00Z"])
        .exits(3)
        .says("stale");
}

#[test]
fn any_file_that_is_caught_half_written_is_a_hold() {
    let folder = site();
    let _countdown = start(&folder, &[]);
    let study = folder.read(STUDY);
    awaits(&folder, "lines", &[" GO "]);
    let impacts = folder.read("impacts-sudden.csv");
    folder.write("impacts-sudden.csv", &impacts[..impacts.len() - 4]);
    awaits(&folder, "lines", &[" HOLD ", "impacts-sudden.csv looks half-written"]);
    folder.write("impacts-sudden.csv", impacts);
    awaits(&folder, "lines", &[" GO "]);
    folder.write(STUDY, &study[..study.find("[population]").unwrap()]);
    awaits(&folder, "lines", &[" HOLD ", "has no limits"]);
    folder.run(&["replay", "j.jsonl"]).ok();
}

#[test]
fn no_other_output_is_written_over_a_journal() {
    let folder = Folder::with("launch-cleared");
    folder
        .run(&[
            "countdown",
            "launch-cleared.toml",
            "--once",
            "--journal",
            "j.csv",
            "--criteria",
            "j.csv",
        ])
        .refused(&["is a journal"]);
    folder.run(&["run", "launch-cleared.toml", "--log", "places.csv"]).refused(&["a log"]);
    folder.run(&["replay", "j.csv"]).ok();
}

#[test]
fn a_full_disk_is_shown_and_forbids_a_go() {
    once(&site(), NOON, &["--journal", "/dev/full"]).exits(3).says("the disk is full");
}

#[test]
fn a_second_writer_is_refused_and_a_follower_holds_when_the_writer_is_quiet() {
    let folder = site();
    let mut writer = start(&folder, &[]);
    awaits(&folder, "lines", &[" GO "]);
    once(&folder, NOON, &["--journal", "j.jsonl"]).refused(&["another countdown", "--follow"]);
    let _follower = folder.start(&["countdown", "--follow", "j.jsonl", "--plain"], "followed");
    awaits(&folder, "followed", &[" GO ", "REHEARSAL"]);
    writer.signal(Signal::STOP);
    awaits(&folder, "followed", &[" HOLD ", "quiet"]);
    folder.write("wind.txt", metar("201156", ONSHORE));
    writer.signal(Signal::CONT);
    awaits(&folder, "followed", &[" NO-GO "]);
    folder.write("wind.txt", metar("201157", OFFSHORE));
    awaits(&folder, "followed", &[" GO "]);
    writer.signal(Signal::KILL);
    writer.status();
    folder.run(&["countdown", "--follow", "j.jsonl", "--once"]).exits(3).says("quiet");
}

#[test]
fn a_study_whose_script_aborts_is_a_hold() {
    let folder = site();
    folder.write("own.rhai", "fn zone(mass, wind) { let text = \"ab\"; loop { text += text; } }");
    once(
        &folder,
        NOON,
        &["--set", "script=own.rhai", "--set", "toxic.zone=zone", "--script-memory", "64"],
    )
    .exits(3)
    .says("memory limit");
}

#[test]
fn the_criteria_agree_with_runs_at_those_winds() {
    let folder = Folder::with("launch-cleared");
    folder.run(&["countdown", "launch-cleared.toml", "--once", "--criteria", "winds.csv"]).exits(0);
    let text = folder.read("winds.csv");
    let rows: Vec<Vec<&str>> = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .skip(1)
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(rows.len(), 36);
    let row = rows
        .iter()
        .find(|row| !row[1].is_empty() && !row[2].is_empty())
        .expect("some direction has a limit");
    for (knots, is_go) in [(row[1], true), (row[2], false)] {
        let from = format!("wind.from={} deg", row[0]);
        let speed = format!("wind.speed={knots} kt");
        let wind = ["--set", &from, "--set", &speed, "--set", "wind.resolution=10 deg"];
        let ran = folder.run(&[&["run", "launch-cleared.toml"], &wind[..]].concat());
        assert_eq!(ran.status == Some(0), is_go, "{}", ran.out);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_is_flat_over_ten_thousand_updates() {
    use std::io::{BufRead, BufReader};

    let folder = Folder::new();
    folder.write("study.toml", "model = 'ishigami'\na = 0\nb = 0\nc = 0\n");
    let mut command = crate::plugin::third_party_command(
        &folder,
        &["countdown", "study.toml", "--journal", "j.jsonl", "--poll", "1 ms"],
    );
    let mut countdown = Running(
        command
            .stdout(std::process::Stdio::piped())
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap(),
    );
    let mut lines = BufReader::new(countdown.0.stdout.take().unwrap()).lines();
    let resident = || {
        let status = fs::read_to_string(format!("/proc/{}/status", countdown.0.id())).unwrap();
        status
            .lines()
            .find_map(|line| {
                line.strip_prefix("RssAnon:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
            })
            .unwrap()
    };
    let mut early = 0;
    for update in 0..10_000 {
        lines.next().unwrap().unwrap();
        folder
            .write("study.toml", format!("model = 'ishigami'\na = {}\nb = 0\nc = 0\n", update + 1));
        early = if update == 1000 { resident() } else { early };
    }
    // Only the hash of each distinct input is kept, to write it once.
    assert!(resident() < early + 2048, "{} kB after {early} kB", resident());
}
