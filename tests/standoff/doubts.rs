//! Inputs that cannot support a GO do not get one, and their sound neighbours do.

use crate::harness::{Folder, run};
use crate::range::{IMPACTS, STUDY, answer, evaluate, range};

/// Writes each case's text to `file` in turn, and compares the answers with the cases' own.
#[track_caller]
pub fn assert_answers(
    folder: &Folder,
    file: &str,
    changes: &str,
    cases: &[(impl AsRef<str>, &str)],
) {
    let wrong = |(text, expected): &(_, &str)| {
        let text: &str = AsRef::as_ref(text);
        let found = answer(folder.write(file, text), changes);
        (found != *expected).then(|| format!("{found}, not {expected}, for:\n{text:.400}"))
    };
    let wrong: Vec<String> = cases.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[track_caller]
pub fn assert_changes(folder: &Folder, cases: &[(&str, &str)]) {
    let wrong = |(changes, expected): &(&str, &str)| {
        let found = answer(folder, changes);
        (found != *expected).then(|| {
            format!(
                "{found}, not {expected}, with {changes}: {:?}",
                evaluate(folder, changes).err()
            )
        })
    };
    let wrong: Vec<String> = cases.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_wind_in_a_report_counts() {
    let report = |rest: &str| format!("XPAD 201155Z 27008KT {rest}\n");
    let cases = [
        (report("10SM CLR A2999 RMK AO2 PK WND 26026/1120 CIG 005V010"), "go"),
        (report("9999 Q1018 BECMG 25010KT"), "go"),
        (report("9999 Q1018 RMK WIND THR13 26007KT"), "go"),
        (report("9999 Q1018 RMK WIND THR13 36020KT"), "other-wind"),
        (report("9999 Q1018 TEMPO 36020G30KT"), "other-wind"),
        (report("10SM A2999 RMK PK WND 36047/1150"), "other-wind"),
        (report("10SM A2999 RMK PKWND 36047/50"), "other-wind"),
        (report("9999 Q1018 RMK RWY24/36020KT"), "other-wind"),
        (report("9999 Q1018 RMK WIND 1200FT 36030KT"), "other-wind"),
        (report("10SM A2999 RMK PK WND 3604/1150"), "unreadable-wind"),
        (report("10SM A2999 RMK AO2XPAD 201158Z 36016KT 10SM"), "no-go"),
        (report("10SM A2999 METAR XPAD 201158Z AUTO 36016KT 10SM"), "no-go"),
        ("XPAD 201155Z 29016KT 9999 250V020 Q1018\n".to_owned(), "no-go"),
        ("XPAD 201155Z 29016KT 9999 Q1018 RMK WND 250V020\n".to_owned(), "other-wind"),
        (format!("XPAD 201155Z 36016KT Q1018\n{}", report("Q1018")), "other-wind"),
        ("XPAD 201155Z CCB 36016KT Q1018\nXPAD 201155Z CCA 27008KT Q1018\n".to_owned(), "no-go"),
        ("XPAD 201155Z 36016KT Q1018\nXPAD 201155Z COR 27008KT Q1018\n".to_owned(), "go"),
    ];
    assert_answers(&range(), "wind.txt", "", &cases);
}

#[test]
fn every_wind_in_a_table_counts() {
    let table = |headings: &str, cells: &str| {
        format!("time,from [deg],speed [kt]{headings}\n2027-03-20 11:55,{cells}\n")
    };
    let cases = [
        (table(",temperature [C],pressure [hPa],rh", "360,5,21,1018,60"), "go"),
        (table(",GST [kt]", "360,5,25"), "no-go"),
        (table(",wind_gust_kt", "360,5,25"), "no-go"),
        (table(",peak [mph]", "360,5,29"), "other-wind"),
        (table(",maxWind", "360,5,25"), "other-wind"),
        (table(",vx", "360,5,25"), "other-wind"),
        (table(",peak [kt]", "270,5,9"), "go"),
        (table(",gust [kt],gust_dir", "270,5,25,360"), "other-wind"),
        (table(",tower", "360,18,A\n2027-03-20 11:55,270,4,B"), "other-wind"),
        (table(",tower", "360,18,A\n2027-03-20 11:56,270,4,B"), "other-wind"),
        (table(",tower", "360,18,A\n2027-03-20 11:56,270,4,A"), "go"),
        ("time,metar\n2027-03-20 11:55,XPAD 201155Z COR 36016KT\n2027-03-20 11:55,XPAD 201155Z 27008KT\n".to_owned(), "no-go"),
    ];
    assert_answers(&range(), "wind.txt", "", &cases);
    let mapped = [
        ("valid,drct,sknt,boe\n2027-03-20 11:55,360,5,29\n", "no-go"),
        ("valid,drct,sknt\n2027-03-20 11:55,360,5\n", "error"),
        ("XPAD 201155Z 27008KT Q1018\n", "unused-mapping"),
    ];
    assert_answers(&range(), "wind.txt", "wind.columns.gust=boe [mph]", &mapped);
    let north_camp = range();
    north_camp.write("places.csv", "name,range [km],bearing [deg],population\nCamp,1.3,345,25\n");
    assert_answers(
        &north_camp,
        "wind.txt",
        "",
        &[(table("", "0,6"), "other-wind"), (table("", "360,6"), "go")],
    );
}

/// A failure on the pad, whose narrow puff blows east, and a farm at so many km and degrees.
fn puff(range_and_bearing: &str) -> Folder {
    let folder = range();
    let rows = "0,0,0,0.03,0.03,60\n60,0,0,0.03,0.03,60\n";
    folder.write("impacts.csv", format!("{}\n{rows}", IMPACTS.lines().next().unwrap()));
    folder.write(
        "places.csv",
        format!("name,range [km],bearing [deg],population\nFarm,{range_and_bearing},20\n"),
    );
    let toxic = "toxic = { zone = 'puff', mixture_ratio = 2.6, threshold = 'aegl-2' }\nwind.stability = 'D'";
    folder.write("study.toml", STUDY.replace("toxic.zone = \"half-ellipse\"", toxic));
    folder
}

#[test]
fn a_measured_wind_has_a_resolution_and_a_typed_one_has_none() {
    let compass = "time,from,speed [kt]\n2027-03-20 11:55,W,8\n";
    assert_eq!(answer(&puff("5,95"), ""), "no-go");
    // The puff misses the farm here, though a plume might not.
    assert!(answer(&puff("5,101"), "").starts_with("methods-disagree"));
    assert_eq!(answer(&puff("5,115"), ""), "go");
    assert_eq!(answer(puff("5,101").write("wind.txt", compass), ""), "no-go");
    let typed = puff("5,96");
    typed.write(
        "study.toml",
        typed
            .read("study.toml")
            .replace("wind.file = \"wind.txt\"", "wind.from = '270 deg'\nwind.speed = '8 kt'"),
    );
    assert!(answer(&typed, "").starts_with("methods-disagree"));
    assert_eq!(answer(&typed, "wind.resolution=10 deg"), "no-go");
    assert_changes(
        &range(),
        &[("limit.calm={metric='wind_speed', max='8.2 kt'}", "wind-resolution")],
    );
}

#[test]
fn what_lightens_a_puff_is_tried_without() {
    let cases = [
        ("", "no-go"),
        ("toxic.threshold=lethal", "casualty-threshold toxic-doubts-together"),
        ("toxic.exposure=5 min", "puff-peak short-exposure toxic-doubts-together"),
        ("toxic.dose=5000 mg*min/m^3", "casualty-threshold toxic-doubts-together"),
    ];
    assert_changes(&puff("5,90"), &cases);
    assert_changes(&puff("5,270"), &cases.map(|(changes, _)| (changes, "go")));
}

#[test]
fn failures_that_are_not_counted_are_doubts_that_a_study_can_accept() {
    let half = "failure.any.share=0.5";
    let accepted = format!("{half}; accept.unmodelled-failures.reason=See annex B");
    let cases = [
        ("", "go"),
        (half, "unmodelled-failures"),
        (&accepted, "go"),
        (&format!("{accepted}; accept.unmodelled-failures.up_to=0.5"), "go"),
        (&format!("{accepted}; accept.unmodelled-failures.up_to=0.49"), "unmodelled-failures"),
        (&format!("{accepted}; limit.tight={{metric='wind_speed', max='1 kt'}}"), "no-go"),
        (&format!("{accepted}; vehicle.stage_time=30 s"), "rows-past-stage"),
        (&format!("{half}; accept.unmodeled-failures.reason=Misspelt"), "error"),
        (&format!("{half}; accept.unmodelled-failures.reason=WHY"), "error"),
        (&format!("{half}; accept.unmodelled-failures.up_to=1"), "error"),
        ("accept.unreadable-wind.reason=It will do", "error"),
        ("vehicle.failure_probability=0", "no-failures"),
        ("failure.any.propellant=0 t", "harmless-failures"),
    ];
    assert_changes(&range(), &cases);
}

#[test]
fn the_lines_that_a_doubt_offers_accept_it_and_every_report_says_so() {
    let folder = range();
    folder.write("study.toml", STUDY.replace("share = 1.0", "share = 0.877"));
    let report = folder.run(&["run", "study.toml", "--format", "json"]).exits(3).json();
    let lines = report["doubts"][0]["accept"].as_str().unwrap();
    assert!(lines.ends_with("up_to = 0.13"), "{lines}");
    folder.write(
        "study.toml",
        folder.read("study.toml") + lines.replace("WHY", "See annex B").as_str(),
    );
    let files = ["r.txt", "r.json", "r.csv", "r.html", "r.svg", "r.geojson", "r.kml"];
    let outputs = files.iter().flat_map(|file| ["-o", file]);
    folder.run(&["run", "study.toml"].into_iter().chain(outputs).collect::<Vec<_>>()).ok();
    for rows in ["rows.csv", "rows.json"] {
        folder
            .run(&["sweep", "study.toml", "--vary", "blast.tnt_fraction=0.1,0.2", "-o", rows])
            .ok();
    }
    for file in files.into_iter().chain(["rows.csv", "rows.json"]) {
        let text = folder.read(file);
        for words in ["unmodelled-failures", "annex", "aircraft"] {
            assert!(text.contains(words), "{file} has no `{words}`");
        }
        assert!(text.contains("XPAD") || file.starts_with("rows"), "{file} names no station");
    }
}

#[test]
fn a_limit_within_the_numerical_error_is_a_doubt() {
    let folder = range();
    let casualties = evaluate(&folder, "").unwrap().outcome.metrics[0].value.si();
    let limit = |times: f64| {
        format!("limit.near={{metric='expected_casualties', max={:e}}}", casualties * times)
    };
    assert!(answer(&folder, &limit(1.000_004)).contains("within-error"));
}

#[test]
fn people_who_may_be_missed_are_doubts() {
    let list = |headings: &str, rows: &str| {
        format!("name,latitude,longitude,population{headings}\n{rows}\n")
    };
    let beside_gate = |row: &str| list("", &format!("Gate,28.3,-80.7,5\n{row}"));
    let cases = [
        (list("", "Town,28.456,-80.565,14000"), "town-as-point"),
        (list(",radius [m]", "Town,28.456,-80.565,14000,0"), "go"),
        (list(",elevation [m],timezone", "Town,28.55,-80.85,14000,12,EST"), "go"),
        (list(",size [km]", "Camp,28.456,-80.565,90,2.1"), "unread-column"),
        (list(",visitors", "Camp,28.456,-80.565,9,2000"), "unread-column"),
        (list(",radius [m]", "Town,28.456,-80.565,14,000"), "split-number"),
        (list(",radius [m]", "Town,28.456,-80.565,14,500\nGate,28.3,-80.7,5"), "split-number"),
        (list(",notes", "Town,28.456,-80.565,14,500"), "split-number"),
        (list("", "Town,28.456,-80.565,14.500"), "split-number"),
        (list(",datum", "Gate,28.3,-80.7,5,NAD27"), "unknown-datum"),
        (list(",datum", "Gate,28.3,-80.7,5,WGS 84"), "go"),
        (list(",group", "Next pad,28.52,-80.59,40,personnel"), "no-public"),
        (beside_gate("Camp,0,0,25"), "unplaced-people"),
        (beside_gate("Camp,28.475,0,25"), "unplaced-people"),
        (beside_gate("Camp,28.475,80.55,25"), "mirrored-place"),
        (beside_gate("Camp,-28.475,80.55,25"), "mirrored-place"),
        (beside_gate("Camp,-80.55,28.475,25"), "mirrored-place"),
        (beside_gate("Abroad,28.9,81.3,25"), "go"),
        (beside_gate("# Camp,28.475,-80.55,25"), "commented-rows"),
        (beside_gate("Town,28.55,-80.85,14").trim_end().to_owned(), "unended-file"),
    ];
    assert_answers(&range(), "places.csv", "", &cases);

    let collection = |crs: &str, properties: &str| {
        let geometry = r#""geometry": {"type": "Point", "coordinates": [-80.565, 28.456]}"#;
        let feature = format!(
            r#"{{"type": "Feature", "properties": {{"population": 90{properties}}}, {geometry}}}"#
        );
        format!(
            r#"{{"type": "FeatureCollection", "crs": {{"properties": {{"name": "{crs}"}}}}, "features": [{feature}]}}"#
        )
    };
    let cases = [
        (collection("urn:ogc:def:crs:OGC:1.3:CRS84", r#", "marker-size": "small""#), "go"),
        (collection("urn:ogc:def:crs:EPSG::4301", ""), "unknown-datum"),
        (collection("EPSG:4326", r#", "radius_km": 2.1"#), "unread-column"),
        (collection("EPSG:4326", r#", "bufferM": 2100"#), "unread-column"),
    ];
    assert_answers(&range(), "places.csv", "", &cases);
}

#[test]
fn a_grid_must_hold_the_whole_danger_zone() {
    let grid = |columns: usize, rest: &str| {
        let cells = format!("20{}", format!(" {rest}").repeat(columns * 30 - 1));
        format!(
            "ncols {columns}\nnrows 30\nxllcorner -80.61\nyllcorner 28.46\ncellsize 0.002\n{cells}\n"
        )
    };
    let cases = [
        (grid(40, "0"), "go"),
        (grid(20, "0"), "grid-edge"),
        (grid(40, "-9999"), "uncounted-people"),
    ];
    let folder = puff("5,90");
    assert_answers(&folder, "places.csv", "toxic.zone=half-ellipse", &cases);
    folder
        .write("places.csv", grid(40, "0"))
        .write("places.prj", r#"GEOGCS["GCS_Tokyo",DATUM["D_Tokyo"]]"#);
    assert_eq!(answer(&folder, "toxic.zone=half-ellipse"), "unknown-datum");
}

/// Points that are as near to a round normal of 300 m, about 3 km east, as 600 can be.
fn round_points() -> Vec<(f64, f64)> {
    let point = |index: u32| {
        let range = 300.0 * (-2.0 * ((f64::from(index) + 0.5) / 600.0).ln()).sqrt();
        let (sin, cos) = (2.399_963 * f64::from(index)).sin_cos();
        (3000.0 + range * cos, range * sin)
    };
    (0..600).map(point).collect()
}

#[test]
fn impact_points_get_the_verdict_of_their_mixture_or_a_doubt_if_none_fits() {
    let folder = range();
    folder.write(
        "study.toml",
        STUDY.split("wind.file").next().unwrap().to_owned() + "population.file = 'places.csv'\n",
    );
    let pieces = "failure.any.fragments=1; failure.any.casualty_area=50 m^2; site.azimuth=90 deg";
    let table = |points: Vec<(f64, f64)>| {
        "east [m],north [m]\n".to_owned()
            + points.iter().map(|(x, y)| format!("{x:.0},{y:.0}\n")).collect::<String>().as_str()
    };
    let with = |more: &[(f64, f64)]| table([&round_points(), more].concat());
    let slanted =
        table(round_points().into_iter().map(|(x, y)| (x, 0.2 * y + x - 3000.0)).collect());
    let timed = format!("time [s],{}", with(&[]).trim_end().replace('\n', "\n50,")) + "\n";
    let cases = [
        (with(&[]), "go"),
        (with(&[(4400.0, 2000.0)]), "impacts-not-normal"),
        (with(&[(3700.0, 700.0); 7]), "impacts-not-normal"),
        (
            with(
                &round_points()[..40]
                    .iter()
                    .map(|(x, y)| (4100.0 + x / 10.0, 2000.0 + y / 10.0))
                    .collect::<Vec<_>>(),
            ),
            "no-go",
        ),
        (
            table(
                round_points()
                    .into_iter()
                    .map(|(x, y)| (x + 1000.0, 0.2 * y + x - 1400.0))
                    .collect(),
            ),
            "no-go",
        ),
        (with(&[(0.0, 0.0); 30]), "unlanded-flights"),
        (timed, "one-failure-time"),
    ];
    folder.write("places.csv", "name,east [m],north [m],population\nSchool,4400,2000,30\n");
    assert_answers(&folder, "impacts.csv", pieces, &cases);
    folder.write("places.csv", "name,east [m],north [m],population\nSchool,-9000,9000,30\n");
    assert_answers(&folder, "impacts.csv", pieces, &[(slanted, "go")]);
}

#[test]
fn a_pinned_file_must_be_the_one_that_is_read() {
    let folder = range();
    let hash = standoff::core::files::sha256(folder.read("places.csv").as_bytes());
    folder.write("study.toml", format!("{STUDY}[sha256]\n\"places.csv\" = \"{hash}\"\n"));
    folder.write("other.csv", folder.read("places.csv"));
    assert_eq!(answer(&folder, ""), "go");
    folder
        .run(&["run", "study.toml", "--set", "population.file=other.csv"])
        .exits(3)
        .says("unused-pin");
    folder.write("places.csv", folder.read("places.csv").replace("9000", "900"));
    for command in ["run", "check"] {
        folder
            .run(&[command, "study.toml"])
            .refused(&["not the one that is pinned", "study.toml:10"]);
    }
}

const CRAFT: &str = r#"model = "mmod"
mission = { altitude = "700 km", inclination = "51.6 deg", start = 2005-01-01, duration = "1 yr" }
limit.goal = { metric = "pnp", min = 0.9 }
debris = { environment = "nasa-91", solar_flux = "140 sfu" }
meteoroids.environment = "none"
sampling.samples = 20000
part.bus = { shape = "box", size = ["3 m", "3 m", "3 m"], shield = "s" }
[shield.s]
equation = "whipple-1993"
bumper = { thickness = "3 mm", material = "6061-T6" }
spacing = "20 cm"
wall = { thickness = "5 mm", material = "2219-T87" }
"#;

#[test]
fn a_shield_or_a_flux_outside_its_fit_is_a_doubt() {
    let cases = [
        ("", "go"),
        ("debris.density=7.9 g/cm^3", "dense-particles"),
        ("shield.s.equation=single-wall; shield.s.wall.material=titanium", "wall-not-aluminium"),
        ("shield.s.bumper.thickness=0.5 mm", "thin-bumper"),
        ("shield.s.bumper.thickness=2.5 mm", "go"),
        ("mission.start=2027-01-01", "old-environment"),
        ("mission.altitude=1200 km", "other-orbit"),
        ("mission.inclination=10 deg", "go"),
        ("part.tank={shape='sphere', diameter='1 m', shield='s'}", "hidden-part"),
    ];
    assert_changes(Folder::new().write("study.toml", CRAFT), &cases);
}

/// A MASTER spectrum of a power law that is counted up to `top` metres.
pub fn master(top: f64, eccentricity: f64) -> String {
    let flux = |size: f64| 8e-5 * ((size / 0.01).powf(-2.0) - (top / 0.01).powf(-2.0));
    let sizes = (0..40).map(|step| 1e-3 * (top / 1e-3).powf(f64::from(step) / 40.0));
    let rows: String =
        sizes.map(|size| format!(" {size:.5E} {0:.4E} 0 0 {0:.4E}\n", flux(size))).collect();
    format!(
        "# {top:E} D - [m] : upper diameter threshold\n\
         # orbiting target (sphere) with parameters 7078.1 km, {eccentricity}, 51.6 deg\n\
         # Spectrum: cumulative\n# x Data: Object Diameter [m]\n# y Data: Object Flux [1/m^2/yr]\n\
         # Discretisation: 40 classes from 1E-3 m to {top:E} m\n\
         #  Diameter  Human-made Meteoroids Streams Total\n{rows}"
    )
}

#[test]
fn a_master_run_must_be_whole_and_of_this_orbit() {
    let folder = Folder::new();
    folder.write(
        "study.toml",
        CRAFT.replace("\"nasa-91\", solar_flux = \"140 sfu\"", "'master', file = 'run_c.dia'"),
    );
    let cases = [
        (master(10.0, 0.0), "go"),
        (master(1.0, 0.001), "go"),
        (master(10.0, 0.07), "other-orbit"),
        (master(0.01, 0.0), "spectrum-cut-off"),
    ];
    assert_answers(&folder, "run_c.dia", "limit.goal.min=0.995", &cases);
    let assumptions = folder.run(&["run", "study.toml"]).out;
    assert!(assumptions.contains("All debris has a density of 2.8"), "{assumptions}");
}

#[test]
fn a_face_is_in_every_group_that_its_line_names_and_lines_are_not_passed_over() {
    let folder = Folder::new();
    let part = "part.bus = { mesh = 'bus.obj', unit = 'm', shield = 's', groups = { tank = 'weak' } }\n\
                shield.weak = { equation = 'any-impact', diameter = '0.2 mm' }\n[shield.s]";
    folder.write("study.toml", CRAFT.replace("part.bus", "# part.bus").replace("[shield.s]", part));
    let mesh = |rest: &str| {
        format!(
            "v 0 0 0\nv 0 1 0\nv 0 1 1\nv 0 0 2\nv 0 0.01 2\nv 0 0 1.5\ng tank\nf 4 5 6\n{rest}\n"
        )
    };
    let cases = [
        (mesh("g bus\nf 1 2 3"), "go"),
        (mesh("g bus tank\nf 1 2 3"), "no-go"),
        (mesh("g bus\nf 1 2 3\nl 1 4"), "mesh-lines"),
    ];
    assert_answers(&folder, "bus.obj", "", &cases);
}

#[test]
fn the_sound_examples_are_go() {
    for example in [
        "launch-cleared",
        "launch-coast",
        "launch-countdown",
        "launch-puff",
        "smallsat",
        "lunar-survey",
        "mission-budget",
    ] {
        run(&["run", example]).ok().says("Verdict: GO");
    }
}

#[test]
fn every_code_is_distinct_and_every_doubt_has_a_cure() {
    use standoff::core::outcome::CodeKind;
    let registry = standoff::registry();
    let mut meanings = std::collections::HashMap::new();
    let codes = registry.models().iter().flat_map(|model| model.model().warning_codes());
    for code in codes.chain(standoff::core::codes::ALL.iter().copied()) {
        assert_eq!(*meanings.entry(code.name).or_insert(code.meaning), code.meaning);
        assert_eq!(code.cure.is_empty(), code.kind == CodeKind::Note, "{}", code.name);
    }
    let page = run(&["manual", "codes"]).out;
    for example in registry.examples() {
        let folder = Folder::with(example.name);
        let evaluation =
            evaluate(folder.write("study.toml", folder.read(&example.study_file())), "").unwrap();
        for warning in evaluation.outcome.warnings.iter().chain(&evaluation.cleared) {
            assert!(page.contains(&format!("| `{}` |", warning.code)), "{warning:?}");
            assert!(!["caution", "hold"].contains(&warning.code.as_str()), "{warning:?}");
        }
    }
}
