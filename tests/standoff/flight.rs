//! A launch from a trajectory, as its users meet it: the guide, threads, and the countdown.

use rustix::process::Signal;

use crate::countdown::{NOON, awaits, metar};
use crate::harness::Folder;
use crate::manual::{blocks, run_in_shell};

const STUDY: &str = "launch-flight.toml";

#[test]
fn the_range_guide_goes_from_go_to_no_go_as_written() {
    const PAGE: &str = "docs/range-guide.md";
    let folder = Folder::new();
    for block in [blocks(PAGE, "csv"), blocks(PAGE, "toml")].concat() {
        folder.write(block.lines().next().unwrap().trim_start_matches(['#', ' ']), &block);
    }
    folder.write("wind.txt", &blocks(PAGE, "text")[0]);
    let ran: Vec<_> =
        blocks(PAGE, "sh").iter().map(|block| run_in_shell(&folder, "-c", block)).collect();
    assert_eq!(ran.iter().map(|one| one.status).collect::<Vec<_>>(), [Some(0), Some(1), Some(1)]);
    assert!(ran[1].out.contains("FAIL  ships") && ran[2].out.contains("201200Z MAR 27"));
    assert!(
        folder.read("areas.kml").contains("air area")
            && folder.read("areas.geojson").contains("sea area")
    );
}

#[test]
fn a_flight_has_the_same_bits_on_any_number_of_threads() {
    let report = |threads| {
        Folder::new()
            .run(&["run", "launch-flight", "--format", "json", "--threads", threads])
            .ok()
            .out
    };
    assert!(report("1") == report("5"));
}

#[test]
fn a_sounding_and_a_list_of_ships_each_go_stale_at_their_own_age() {
    let folder = Folder::with("launch-flight");
    let once = |now: &str, more: &[&str]| {
        folder.run(&[&["countdown", STUDY, "--once", "--rehearse", now], more].concat())
    };
    once(NOON, &[]).exits(0).says("sounding 60 min old").says("ship list 2 min old (limit 10 min)");
    once(NOON, &["--set", "aloft.max_age=30 min"]).exits(3).says("the sounding is stale");
    once("2027-03-20T12:09Z", &["--max-age", "1 day"]).exits(3).says("the ship list is stale");
    folder.write("sounding.csv", "altitude [m],from [deg],speed [kt]\n0,270,8\n30000,270,40\n");
    once(NOON, &[]).exits(3).says("the sounding has no time");
}

#[test]
fn a_new_sounding_and_a_ship_that_moves_in_turn_the_verdict() {
    let folder = Folder::with("launch-flight");
    folder.write("wind.txt", metar("201150", "27008KT"));
    let live = [
        "countdown",
        STUDY,
        "--set",
        "wind.file=wind.txt",
        "--plain",
        "--rehearse",
        NOON,
        "--journal",
        "j.jsonl",
    ];
    let mut countdown = folder.start(&live, "lines");
    awaits(&folder, "lines", &[" GO "]);
    // A surface wind that comes back says nothing against the sounding, whose time has not changed.
    for (time, wind, shown) in [("201151", "28009KT", "280/9"), ("201152", "27008KT", "270/8")] {
        folder.write("wind.txt", metar(time, wind));
        awaits(&folder, "lines", &[" GO ", shown]);
    }
    let ships = folder.read("ships.csv");
    folder.write("ships.csv", format!("{ships}Yacht,2027-03-20T11:58Z,28.46,-80.48,24,6,4,0,0\n"));
    awaits(&folder, "lines", &[" NO-GO ", "at Yacht"]);
    folder.write("ships.csv", &ships);
    awaits(&folder, "lines", &[" HOLD ", "Yacht was at risk"]);
    folder.write("ships.csv", format!("{ships}Yacht,2027-03-20T11:59Z,28.8,-80.1,24,6,4,0,0\n"));
    awaits(&folder, "lines", &[" GO "]);
    let onshore = [(0, 10), (5000, 60), (12_000, 90), (30_000, 30)]
        .map(|(height, knots)| format!("2027-03-20T11:55Z,{height},30,{knots}\n"));
    folder.write(
        "sounding.csv",
        format!("time,altitude [m],from [deg],speed [kt]\n{}", onshore.concat()),
    );
    awaits(&folder, "lines", &[" NO-GO ", "sounding 5 min"]);
    countdown.signal(Signal::TERM);
    assert_eq!(countdown.status(), Some(1));
    folder.run(&["replay", "j.jsonl"]).ok();
}
