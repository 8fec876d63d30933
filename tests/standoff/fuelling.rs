//! A fuelling, judged by `toxic-cloud` and counted down.

use crate::harness::Folder;

#[test]
fn a_spill_is_go_until_the_wind_turns_or_its_report_is_stale() {
    let folder = Folder::with("toxic-spill");
    let once =
        |now: &str| folder.run(&["countdown", "toxic-spill.toml", "--once", "--rehearse", now]);
    once("2027-03-20T12:00Z").exits(0).says("exposure");
    once("2027-03-20T15:00Z").exits(3).says("stale");
    // The line above the report gives its month.
    once("2027-04-20T12:00Z").exits(3).says("stale");
    folder.write("pad-weather.txt", "KXMR 201158Z 09008KT 10SM SCT035 19/15 A3004\n");
    once("2027-03-20T12:00Z").exits(1).says("3.9x limit, at Next pad");
}

#[test]
fn a_verdict_that_turns_on_the_method_is_a_hold() {
    let folder = Folder::with("toxic-cloud");
    let limited = |most: &str, dispersion: &str| {
        let limit = format!("limit.reach={{ metric='distance', max='{most}' }}");
        let method = format!("toxic={{ dispersion='{dispersion}', threshold='aegl-2' }}");
        let study = "model='toxic-cloud'\nrelease={ substance='NTO', mass='50 kg' }\nwind={ from='0 deg', speed='5 m/s', stability='D', mixing_height='1 km' }\n";
        folder.write("short.toml", format!("{study}{method}\n{limit}\n"));
        folder.run(&["run", "short.toml"])
    };
    limited("500 m", "plume").exits(1);
    limited("1.5 km", "plume").exits(3).says("[methods-disagree]");
    limited("2 km", "puff").exits(3).says("[puff-peak]");
    limited("6 km", "plume").exits(0);
}

#[test]
fn a_ring_is_exported_with_its_hole() {
    let folder = Folder::new();
    let raised = [
        "release.height=30 m",
        "wind.speed=0 m/s",
        "site.latitude=28 deg",
        "site.longitude=-80 deg",
    ];
    let mut arguments =
        vec!["run", "toxic-cloud", "--output", "zones.kml", "--output", "zones.geojson"];
    arguments.extend(raised.into_iter().flat_map(|change| ["--set", change]));
    folder.run(&arguments).ok();
    assert_eq!(folder.read("zones.kml").matches("<innerBoundaryIs>").count(), 3);
    let zones: serde_json::Value = serde_json::from_str(&folder.read("zones.geojson")).unwrap();
    let rings = |feature: &serde_json::Value| {
        Some(feature["geometry"]["coordinates"].get(0)?.as_array()?.len())
    };
    assert_eq!(
        zones["features"].as_array().unwrap().iter().filter(|one| rings(one) == Some(2)).count(),
        3
    );
}
