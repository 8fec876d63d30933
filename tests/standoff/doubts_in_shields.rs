//! A shield that its equation may overrate is a doubt, however a script or a what-if reaches it.

use crate::doubts::assert_changes;
use crate::harness::Folder;

/// A bumper far too thin for the particles that the equation says it stops. Its PNP is about 0.99.
const THIN: &str = r#"model = "mmod"
mission = { altitude = "400 km", inclination = "51.6 deg", duration = "10 yr" }
debris = { environment = "table", file = "smallsat-debris.csv" }
meteoroids.environment = "grun"
part.bus = { effective_area = { debris = "10 m^2", meteoroids = "10 m^2" }, shield = "own" }
accept.slow-meteoroids.reason = "These tests are of other doubts"
[shield.own]
equation = "whipple-1993"
bumper = { thickness = "0.5 mm", material = "6061-T6" }
spacing = "10 cm"
wall = { thickness = "5 mm", material = "2219-T87" }
"#;

const GOAL: &str = "limit.goal={metric='pnp', min=0.98}";

fn thin() -> Folder {
    let folder = Folder::with("smallsat");
    folder.write("study.toml", THIN);
    folder
}

/// Runs a script that starts with the study as `s`, and holds its last value `x` to `bounds`.
fn judged(folder: &Folder, body: &str, bounds: &str) -> Option<i32> {
    let text = format!(
        "let s = study(\"study.toml\"); {body}; publish_metric(\"x\", x); publish_limit(\"own\", \"x\", #{{ {bounds} }});"
    );
    folder.write("own.rhai", text).run(&["run", "own.rhai"]).status
}

#[test]
fn a_script_cannot_lose_a_bounded_doubt() {
    let by_mass = "s.set(\"limit.mass\", #{ metric: \"shield_mass\", max: 500.kg })";
    let capped = "s.set(\"limit.loose\", #{ metric: \"pnp\", min: 0.5 }); s.set(\"accept.thin-bumper\", #{ reason: \"Tested\", up_to: 2.5 })";
    let pnp = "s.run([]).metric(\"pnp\")";
    let cases = [
        (format!("let x = {pnp} - 0.98"), "min: 0", 3),
        (format!("let x = (1 - {pnp}) / 0.015"), "max: 1", 3),
        (format!("{capped}; let x = {pnp}"), "min: 0.98", 3),
        (format!("{capped}; let x = {pnp}"), "min: 0.5", 0),
        ("let x = s.solve(\"mission.duration\", 1.yr, 90.yr, \"pnp\", 0.98).metric(\"solution\")".to_owned(), "min: 10.yr", 3),
        (format!("{by_mass}; let x = s.sweep(\"mission.duration\", [5.yr], [\"pnp\"]).table(\"points\").column(\"pnp\")[0]"), "min: 0.98", 3),
        ("let x = s.formula(\"shield.own.equation\").call(quantity(\"7 km/s\"), 0.deg, quantity(\"2.8 g/cc\"))".to_owned(), "min: 5.mm", 3),
        ("let x = s.run([]).metric(\"shield_mass\") * 2".to_owned(), "max: 1000.kg", 0),
    ];
    let folder = thin();
    for (body, bounds, status) in cases {
        assert_eq!(judged(&folder, &body, bounds), Some(status), "{body}, {bounds}");
    }
}

#[test]
fn a_no_go_that_a_script_has_run_is_never_silent() {
    let folder = thin();
    let start = "s.set(\"shield.own.bumper.thickness\", 4.mm); s.set(\"shield.own.spacing\", 30.cm); \
                 s.set(\"limit.goal\", #{ metric: \"pnp\", min: 0.99 }); let x = 1";
    let sweep =
        "publish_result(\"life\", s.sweep(\"mission.duration\", [1.yr, 900.yr], [\"pnp\"]))";
    assert_eq!(judged(&folder, &format!("{start}; {sweep}"), "max: 2"), Some(1));
    let allowed =
        format!("{start}; {sweep}; publish_limit(\"few\", \"life.no_go\", #{{ max: 1 }})");
    assert_eq!(judged(&folder, &allowed, "max: 2"), Some(0));
    judged(&folder, &format!("{start}; s.set(\"mission.duration\", 900.yr); s.run([])"), "max: 2");
    folder.run(&["run", "own.rhai"]).ok().says("which one of its runs broke");
}

#[test]
fn rows_are_not_resumed_once_a_file_of_a_later_point_has_changed() {
    let folder = Folder::new();
    let script = "publish_metric(\"x\", read_table(`${input(\"case\", 1)}.csv`).column(\"x\")[0]);";
    folder.write("own.rhai", script).write("1.csv", "x\n1\n").write("2.csv", "x\n2\n");
    let sweep = ["sweep", "own.rhai", "--vary", "case=1,2", "--output", "rows.csv"];
    folder.run(&sweep).ok();
    assert!(folder.read("rows.csv").contains("2.csv"));
    folder
        .write("2.csv", "x\n9\n")
        .run(&[&sweep[..], &["--resume"]].concat())
        .refused(&["another run"]);
}

#[test]
fn token_bumpers_shadows_and_old_fluxes_are_doubts() {
    let fabric = |mass: &str| {
        format!(
            "{GOAL}; shield.own={{equation='multi-shock', bumpers='{mass} g/cm^2', spacing='30 cm'}}"
        )
    };
    let sound = "shield.own.bumper.thickness=3 mm; shield.own.spacing=25 cm";
    assert_changes(
        &thin(),
        &[
            (&fabric("0.001"), "thin-bumper"),
            (&fabric("2"), "go"),
            (
                &format!(
                    "{GOAL}; {sound}; debris.environment=hubble-1986; mission.altitude=500 km; mission.start=2027-01-01"
                ),
                "old-environment",
            ),
        ],
    );
    let folder = thin();
    let parts = "part.bus = { shape = 'box', size = ['2 m', '2 m', '2 m'], shield = 'bare' }\n\
                 part.cover = { shape = 'box', size = ['2.2 m', '2.2 m', '1.99 m'], shadow_only = true }\n\
                 shield.bare = { equation = 'single-wall', wall = { thickness = '5 mm', material = '2219-T87' } }\n";
    let head = THIN.split("part.bus").next().unwrap();
    folder.write("study.toml", format!("{head}sampling.samples = 20000\n{parts}"));
    assert_changes(
        &folder,
        &[(&GOAL.replace("0.98", "0.8"), "shadow-stops-all"), (&GOAL.replace("0.98", "0.1"), "go")],
    );
}

#[test]
fn a_ballistic_limit_is_tried_against_its_bumper_and_its_shots() {
    let folder = Folder::new();
    let shield = THIN.split_at(THIN.find("[shield").unwrap()).1;
    folder.write("study.toml", format!("model = 'ballistic-limit'\n{shield}"));
    folder.write(
        "shots.csv",
        "diameter [mm],density [g/cc],speed [km/s],angle [deg],result\n4,2.8,7,0,P\n",
    );
    let at_least = |size: &str| format!("limit.own={{metric='critical_diameter', min='{size}'}}");
    let sound = "shield.own.bumper.thickness=3 mm; shield.own.spacing=25 cm";
    assert_changes(
        &folder,
        &[
            (&at_least("6 mm"), "thin-bumper"),
            (&at_least("0.1 mm"), "go"),
            (&format!("{sound}; {}", at_least("6 mm")), "go"),
            (
                &format!(
                    "{sound}; {}; shots.file={}",
                    at_least("6 mm"),
                    folder.path("shots.csv").display()
                ),
                "shots-perforated",
            ),
        ],
    );
}
