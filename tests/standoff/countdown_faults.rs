//! Faults in a count that must never end in a GO, each through the binary.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use rustix::process::{Pid, Resource, Rlimit, Signal, prlimit};

use crate::countdown::{NOON, OFFSHORE, ONSHORE, STUDY, awaits, entries, metar, once, site, start};
use crate::harness::{BINARY, Folder, Running, eventually};

const PLACES: &str = "coast-places.csv";
const CAMP: &str = "Camp,28.485,-80.57,50,0,\n";
const JOURNAL: [&str; 2] = ["--journal", "j.jsonl"];

/// A site that is NO-GO for a camp beside the pad, and its places without that camp.
fn site_with_a_camp() -> (Folder, String) {
    let folder = site();
    let without = folder.read(PLACES);
    folder.write(PLACES, format!("{without}{CAMP}"));
    (folder, without)
}

#[track_caller]
fn assert_never_go(folder: &Folder, output: &str) {
    assert!(!folder.read(output).contains(" GO "), "{}", folder.read(output));
}

/// The verdicts of some lines of `--plain` or of `replay`, with repeats dropped.
fn verdicts(lines: &str) -> Vec<&str> {
    let after_time = lines.lines().filter_map(|line| line.split_once("Z ")?.1.split(' ').next());
    let mut words: Vec<&str> =
        after_time.filter(|word| ["GO", "NO-GO", "HOLD"].contains(word)).collect();
    words.dedup();
    words
}

#[test]
fn a_follower_holds_while_the_journal_cannot_be_written_and_replay_tells_what_was_shown() {
    let folder = site();
    // A limit on the size of files fails a write as a full disk does, once its signal is ignored.
    let command = format!(
        "trap '' XFSZ; exec {BINARY} countdown {STUDY} --plain --rehearse {NOON} --journal j.jsonl"
    );
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", &command])
        .current_dir(folder.path(""))
        .stdin(Stdio::null())
        .stderr(Stdio::null());
    let mut writer =
        Running(shell.stdout(fs::File::create(folder.path("lines")).unwrap()).spawn().unwrap());
    let _follower = folder.start(&["countdown", "--follow", "j.jsonl", "--plain"], "followed");
    awaits(&folder, "followed", &[" GO "]);
    let allow = |bytes: Option<u64>| {
        let limit = Rlimit { current: bytes, maximum: None };
        prlimit(Some(Pid::from_child(&writer.0)), Resource::Fsize, limit).unwrap();
    };

    allow(Some(folder.read("j.jsonl").len() as u64 + 40));
    folder.write("wind.txt", metar("201156", ONSHORE));
    awaits(&folder, "lines", &[" NO-GO ", "cannot write the journal"]);
    awaits(&folder, "followed", &[" HOLD ", "cannot write its journal"]);
    folder.write("wind.txt", metar("201157", OFFSHORE));
    awaits(&folder, "lines", &[" HOLD ", "cannot write the journal"]);
    assert!(verdicts(&folder.read("followed")).ends_with(&["GO", "HOLD"]));

    allow(None);
    awaits(&folder, "lines", &[" GO "]);
    awaits(&folder, "followed", &[" GO "]);
    writer.signal(Signal::TERM);
    writer.status();
    let story = folder.run(&["replay", "j.jsonl"]).ok().out;
    // The fault may be met before the onshore wind has been judged, which holds at once.
    let told = verdicts(&story);
    assert!(
        told == ["GO", "NO-GO", "HOLD", "GO"] || told == ["GO", "HOLD", "NO-GO", "HOLD", "GO"],
        "{story}"
    );
    assert_eq!(told, verdicts(&folder.read("lines")));
}

#[test]
fn a_follower_takes_no_sign_of_life_but_a_heartbeat_that_names_its_last_entry() {
    let folder = site();
    let mut writer = start(&folder, &[]);
    awaits(&folder, "lines", &[" GO "]);
    writer.signal(Signal::KILL);
    writer.status();
    let count = entries(&folder).len();
    let mut follower = folder.start(&["countdown", "--follow", "j.jsonl", "--once"], "followed");
    let mut beat = 0;
    eventually("the follower's answer", || {
        beat += 1;
        let journal = fs::File::options().append(true).open(folder.path("j.jsonl")).unwrap();
        journal.set_modified(std::time::SystemTime::now()).unwrap();
        folder.write(
            "j.jsonl.heartbeat",
            format!("{{\"beat\":{beat},\"entries\":{},\"hash\":\"\"}}", count + 1),
        );
        follower.0.try_wait().unwrap().is_some()
    });
    assert_eq!(follower.status(), Some(3));
}

#[test]
fn an_older_report_holds_until_a_newer_one_comes() {
    let folder = site();
    let countdown = start(folder.write("wind.txt", metar("201155", ONSHORE)), &[]);
    awaits(&folder, "lines", &[" NO-GO "]);
    folder.write("wind.txt", metar("201150", OFFSHORE));
    awaits(&folder, "lines", &[" HOLD ", "gone back in time"]);
    countdown.signal(Signal::USR1);
    folder.write("wind.txt", metar("201154", "27007KT"));
    awaits(&folder, "lines", &[" HOLD ", "270/7"]);
    assert_never_go(&folder, "lines");
    // One from the future is held as such, and does not make the next look old.
    folder.write("wind.txt", metar("201255", OFFSHORE));
    awaits(&folder, "lines", &[" HOLD ", "future"]);
    folder.write("wind.txt", metar("201156", OFFSHORE));
    awaits(&folder, "lines", &[" GO "]);
    folder.run(&["replay", "j.jsonl"]).ok().says("gone back in time");
}

#[test]
fn another_stations_report_holds_until_it_is_acknowledged() {
    let folder = site();
    let countdown = start(folder.write("wind.txt", metar("201155", ONSHORE)), &[]);
    awaits(&folder, "lines", &[" NO-GO ", "wind at XPAD", "Harbour town"]);
    folder.write("wind.txt", metar("201156", OFFSHORE).replace("XPAD", "XFAR"));
    awaits(
        &folder,
        "lines",
        &[" HOLD ", "the station has changed: wind at XPAD, now wind at XFAR"],
    );
    assert_never_go(&folder, "lines");
    eventually("a GO", || {
        countdown.signal(Signal::USR1);
        folder.read("lines").contains(" GO ")
    });
    folder.run(&["replay", "j.jsonl"]).ok().says("acknowledged: the station has changed");
}

#[test]
fn a_lost_row_is_named_and_holds_until_it_is_put_back_or_acknowledged() {
    let (folder, without) = site_with_a_camp();
    let mut command = folder
        .command(&[&["countdown", STUDY, "--plain", "--rehearse", NOON], &JOURNAL[..]].concat());
    let [lines, remarks] =
        ["lines", "remarks"].map(|name| fs::File::create(folder.path(name)).unwrap());
    let mut countdown =
        Running(command.stdin(Stdio::piped()).stdout(lines).stderr(remarks).spawn().unwrap());
    let mut keys = countdown.0.stdin.take().unwrap();
    awaits(&folder, "lines", &[" NO-GO ", "Camp"]);
    keys.write_all(b"a\n").unwrap();
    folder.write(PLACES, &without);
    awaits(&folder, "lines", &[" HOLD ", "coast-places.csv has changed: 14 lines, now 13"]);
    folder.write(PLACES, format!("{without}{CAMP}"));
    awaits(&folder, "lines", &[" NO-GO "]);
    folder.write(PLACES, &without);
    eventually("the question again", || folder.read("remarks").matches("type `a`").count() == 2);
    assert_never_go(&folder, "lines");
    keys.write_all(b"a\n").unwrap();
    awaits(&folder, "lines", &[" GO "]);
    let story = folder
        .run(&["replay", "j.jsonl"])
        .ok()
        .says("acknowledged: coast-places.csv has changed")
        .out;
    assert_eq!(verdicts(&story), ["NO-GO", "HOLD", "NO-GO", "HOLD", "GO"]);
}

#[test]
fn a_restart_keeps_the_approved_files_the_newest_time_and_the_greatest_age() {
    let (folder, without) = site_with_a_camp();
    once(&folder, NOON, &[&JOURNAL[..], &["--max-age", "6 min"]].concat()).exits(1);
    once(folder.write(PLACES, without), NOON, &JOURNAL)
        .exits(3)
        .says("coast-places.csv has changed");
    once(&folder, NOON, &JOURNAL).exits(3);
    once(&folder, NOON, &[&JOURNAL[..], &["--acknowledge"]].concat()).exits(0);
    once(&folder, NOON, &[&JOURNAL[..], &["--set", "vehicle.failure_probability=1e-3"]].concat())
        .exits(3)
        .says("overrides");
    once(&folder, "2027-03-20T12:02Z", &JOURNAL).exits(3).says("older than 6 min");
    folder.write("wind.txt", metar("201154", OFFSHORE));
    once(&folder, "2027-03-20T11:58Z", &JOURNAL).exits(3).says("gone back in time");
    folder.run(&["replay", "j.jsonl"]).ok();
}

#[test]
fn a_stall_is_in_the_journal_as_it_was_on_the_screen() {
    let folder = site();
    let writer = start(&folder, &[]);
    let _follower = folder.start(&["countdown", "--follow", "j.jsonl", "--plain"], "followed");
    awaits(&folder, "followed", &[" GO "]);
    writer.signal(Signal::STOP);
    awaits(&folder, "followed", &[" HOLD "]);
    std::thread::sleep(std::time::Duration::from_secs(1));
    writer.signal(Signal::CONT);
    awaits(&folder, "followed", &[" GO "]);
    let story = folder.run(&["replay", "j.jsonl"]).ok().says("no longer being read").out;
    assert_eq!(verdicts(&story), ["GO", "HOLD", "GO"]);
}

#[test]
fn the_old_go_does_not_return_after_a_stall_in_which_a_file_changed() {
    let folder = site();
    // The loop makes a run outlast one step of the monitor.
    let study = format!("study(\"{STUDY}\").run([])");
    folder
        .write("slow.rhai", format!("for i in 0..3000000 {{}} publish_result(\"day\", {study});"));
    let arguments = [&["countdown", "slow.rhai", "--plain", "--rehearse", NOON][..], &JOURNAL];
    let writer = folder.start(&arguments.concat(), "written");
    awaits(&folder, "written", &[" GO "]);
    writer.signal(Signal::STOP);
    folder.write(PLACES, folder.read(PLACES) + CAMP);
    std::thread::sleep(std::time::Duration::from_secs(6));
    writer.signal(Signal::CONT);
    awaits(&folder, "written", &[" NO-GO "]);
    let story = folder.run(&["replay", "j.jsonl"]).ok().out;
    assert_eq!(verdicts(&story), ["GO", "HOLD", "NO-GO"]);
}

#[test]
fn nothing_to_judge_a_climate_and_an_unknown_zone_are_holds() {
    let folder = site();
    folder.run(&["countdown", "toxic-cloud", "--once"]).exits(3).says("no limits");
    folder.run(&["countdown", "launch-rose", "--once"]).exits(3).says("climate");
    let table = |heading: &str, time: &str| {
        format!("{heading},from [deg],speed [kt]\n2027-03-20 {time},270,8\n")
    };
    let cases = [
        (table("time [UTC]", "11:55"), 0),
        (table("time [UTC+1]", "12:55"), 0),
        (table("time [yyyy-mm-dd hh:mm]", "11:55"), 0),
        (table("time [UTC+1]", "11:55"), 3),
        (table("time (GMT+01:00)", "11:55"), 3),
        (table("time [CET]", "11:55"), 3),
        (table("time [local]", "11:55"), 3),
        (format!("# Time Zone -> Europe/Paris\n{}", table("time", "11:55")), 3),
        ("time,tz,from,speed [kt]\n2027-03-20 11:55,+13:00,270,8\n".to_owned(), 3),
        ("valid,metar\n2027-03-20 11:55,XPAD 192255Z 27008KT Q1018\n".to_owned(), 3),
        ("valid,metar\n2027-03-20 06:55,XPAD 201155Z 27008KT Q1018\n".to_owned(), 0),
    ];
    for (contents, status) in cases {
        let ran = once(folder.write("wind.txt", &contents), NOON, &[]);
        assert_eq!(ran.status, Some(status), "{contents}{}", ran.out);
    }
}

#[test]
fn an_acceptance_stands_in_the_journal_and_covers_no_stale_data() {
    let folder = site();
    let accepting = [
        "--set",
        "failure.breakup.share=0.9",
        "--set",
        "accept.unmodelled-failures.reason=See annex B",
    ];
    let arguments = [&accepting[..], &JOURNAL].concat();
    once(&folder, NOON, &arguments).exits(0).says("accepted unmodelled-failures");
    once(&folder, "2027-03-20T13:00Z", &arguments).exits(3).says("stale");
    folder
        .run(&["replay", "j.jsonl"])
        .ok()
        .says("accepted unmodelled-failures: See annex B")
        .says("not judged: aircraft");
}

#[test]
fn a_report_that_comes_back_after_its_correction_holds() {
    let folder = site();
    let original = metar("201155", OFFSHORE);
    let _countdown = start(folder.write("wind.txt", &original), &[]);
    awaits(&folder, "lines", &[" GO "]);
    folder.write("wind.txt", metar("201155", &format!("COR {ONSHORE}")));
    awaits(&folder, "lines", &[" NO-GO "]);
    folder.write("wind.txt", &original);
    awaits(&folder, "lines", &[" HOLD ", "before a correction"]);
}

#[test]
fn another_towers_record_holds() {
    let record = |rest: &str| format!("time,tower,from [deg],speed [kt]\n{NOON},{rest}\n");
    let folder = site();
    let _countdown = start(folder.write("wind.txt", record("T1,70,23")), &[]);
    awaits(&folder, "lines", &[" NO-GO "]);
    folder.write("wind.txt", record("T9,270,8"));
    awaits(&folder, "lines", &[" HOLD ", "wind at tower T1, now wind at tower T9"]);
}

#[test]
fn a_live_count_takes_nothing_from_a_rehearsal_or_another_study() {
    let folder = site();
    let earlier = jiff::Timestamp::now() - jiff::SignedDuration::from_hours(3);
    folder.write("wind.txt", metar(&earlier.strftime("%d%H%M").to_string(), OFFSHORE));
    let once = |study: &str, more: &[&str]| {
        folder.run(&[&["countdown", study, "--once"], &JOURNAL[..], more].concat())
    };
    once(STUDY, &["--rehearse", &jiff::Timestamp::now().to_string(), "--max-age", "24 h"]).ok();
    once(STUDY, &[]).exits(3).says("stale");
    folder.write("copy.toml", folder.read(STUDY));
    once("copy.toml", &["--max-age", "24 h"]).exits(3).says("copy.toml is newly read");
}

#[test]
fn wind_limits_allow_no_wind_whose_report_would_hold() {
    let folder = crate::range::range();
    let once = ["countdown", "study.toml", "--once", "--rehearse", NOON, "--criteria", "winds.csv"];
    folder.run(&once).ok();
    let criteria = folder.read("winds.csv");
    let north = criteria.lines().find(|line| line.starts_with("0,")).unwrap();
    let fastest: u32 = north.split(',').nth(1).unwrap().parse().unwrap();
    folder
        .write("wind.txt", metar("201155", &format!("360{fastest:02}KT")))
        .run(&["run", "study.toml"])
        .ok();
}
