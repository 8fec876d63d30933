//! Reports for other programs: users' text stays text, and places land where they are.

use crate::harness::{Folder, assert_close};

const HOSTILE: &str = "name,downrange [km],crossrange [km],population\n\
    \"=HYPERLINK(\"\"x\"\");=1+1\",1.5,1.8,4\n<script>alert(1)</script>&,6,2.4,12\n\x1b[2Jwiped,25,-4.5,150\n";

fn with_hostile_names(outputs: &[&str]) -> (Folder, String) {
    let folder = Folder::with("launch-toxic");
    let mut arguments = vec!["run", "launch-toxic.toml", "--set", "title=</title><b>\u{202e}\x07"];
    arguments.extend(outputs);
    let printed = folder.write("places.csv", HOSTILE).run(&arguments).exits(1).out;
    (folder, printed)
}

#[test]
fn names_cannot_become_markup_or_reach_the_terminal() {
    let (folder, printed) = with_hostile_names(&["-o", "r.html", "-o", "r.svg", "-o", "r.kml"]);
    for (name, text) in ["r.html", "r.svg", "r.kml"].map(|name| (name, folder.read(name))) {
        assert!(
            !text.contains("<script") && !text.contains("<b>") && text.contains("&lt;script&gt;"),
            "{name}"
        );
        assert!(!text.contains(['\x1b', '\x07']), "{name}");
    }
    assert!(!printed.contains(['\x1b', '\x07', '\u{202e}']) && printed.contains("?[2Jwiped"));
}

#[test]
fn names_cannot_become_formulas_and_numbers_stay_numbers() {
    let (folder, _) = with_hostile_names(&["--pick", "places", "-o", "places.out.csv"]);
    let mut reader = csv::Reader::from_path(folder.path("places.out.csv")).unwrap();
    let across =
        reader.headers().unwrap().iter().position(|heading| heading == "cross [km]").unwrap();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(&rows[0][0], "'=HYPERLINK(\"x\");=1+1");
    assert_eq!(&rows[2][across], "-4.5");
}

#[test]
fn the_html_report_is_whole_and_needs_nothing_else() {
    let (folder, _) = with_hostile_names(&["-o", "r.html"]);
    let page = folder.read("r.html");
    for part in [
        ">NO-GO<",
        "Limits and margins",
        "Warnings",
        "<svg",
        "Assumptions",
        "SHA-256",
        "@media print",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("src=") && !page.replace("href=\"#", "").contains("href="));
}

#[test]
fn the_danger_zone_is_valid_geojson_with_longitude_first() {
    let folder = Folder::new();
    for (site, pieces) in [("59.843 deg", 1), ("-179.9 deg", 2)] {
        folder
            .run(&[
                "run",
                "launch-toxic",
                "--set",
                &format!("site.longitude={site}"),
                "-o",
                "zone.geojson",
            ])
            .exits(1);
        let collection: geojson::FeatureCollection = folder.read("zone.geojson").parse().unwrap();
        let zone = serde_json::to_value(&collection.features[0]).unwrap();
        assert_eq!(zone["properties"]["level"], 1e-6);
        let polygons: Vec<Vec<Vec<[f64; 2]>>> =
            serde_json::from_value(zone["geometry"]["coordinates"].clone()).unwrap();
        assert_eq!(polygons.len(), pieces);
        for ring in polygons.iter().flatten() {
            // The launch is to the south, from 51.094 N.
            assert!(
                ring.iter()
                    .all(|[east, north]| east.abs() <= 180.0 && (50.0..51.2).contains(north))
            );
            assert!(
                ring.first() == ring.last()
                    && ring.windows(2).all(|pair| (pair[0][0] - pair[1][0]).abs() < 1.0)
            );
        }
    }
}

#[test]
fn the_grid_is_north_up_and_covers_at_least_the_danger_area() {
    let folder = Folder::new();
    let area = folder
        .run(&["run", "launch-toxic", "--format", "json", "-o", "risk.asc"])
        .metric("danger_area");
    let text = folder.read("risk.asc");
    let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(' ').collect()).collect();
    let [columns, rows, _, south, side] =
        [0, 1, 2, 3, 4].map(|at| lines[at][1].parse::<f64>().unwrap());
    assert!(
        lines.len() as f64 == rows + 6.0
            && lines[6..].iter().all(|line| line.len() as f64 == columns)
    );
    let dangerous = |line: &Vec<&str>| {
        line.iter().filter(|value| value.parse::<f64>().unwrap() >= 1e-6).count() as f64
    };
    let covered = lines[6..].iter().map(dangerous).sum::<f64>() * side * side;
    assert!(covered >= area);
    assert_close(covered, area, 0.1);
    let northernmost = south
        + side * (rows - lines[6..].iter().position(|line| dangerous(line) > 0.0).unwrap() as f64);
    assert!(
        (0.0..3000.0).contains(&northernmost),
        "the zone starts just north of the pad, not {northernmost} m from it"
    );
    assert!(folder.read("risk.prj").contains("\"Latitude_Of_Origin\",51.094"));
}

#[test]
fn an_export_that_a_study_cannot_give_is_refused() {
    let folder = Folder::new();
    folder.run(&["run", "iss-module", "-o", "zone.kml"]).refused(&["no map with a latitude"]);
    folder.run(&["run", "iss-module", "-o", "report.pdf"]).refused(&["cannot tell a format"]);
    assert!(!folder.path("zone.kml").exists());
}

#[test]
fn the_faces_of_an_exported_spacecraft_add_up_to_its_penetrations() {
    let folder = Folder::new();
    let arguments = [
        "run",
        "cube",
        "--set",
        "sampling.samples=20000",
        "--format",
        "json",
        "-o",
        "r.vtk",
        "-o",
        "r.ply",
    ];
    let expected = folder.run(&arguments).ok().metric("penetrations");
    let vtk = folder.read("r.vtk");
    let (_, totals) = vtk.split_once("_total float 1\nLOOKUP_TABLE default\n").unwrap();
    assert_close(totals.lines().map_while(|line| line.parse::<f64>().ok()).sum(), expected, 1e-3);
    let ply = folder.read("r.ply");
    let faces = ply
        .lines()
        .map(|line| line.split(' ').collect::<Vec<_>>())
        .filter(|words| words.len() == 9);
    assert_close(faces.map(|words| words[7].parse::<f64>().unwrap()).sum(), expected, 1e-3);
    assert!(ply.contains(" cube.ram\n"));
    folder.run(&["run", "iss-module", "-o", "none.vtk"]).exits(2);
}
