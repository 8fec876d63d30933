//! Scripts as models, and formulas that follow the run which calls them.

use crate::harness::{Folder, assert_close, script};

const HEAT: &str = r#"
let share = input("radiated", 0.25, #{ min: 0, max: 1, help: "The share that is radiated" });
let count = input("fire.count", 1, #{ whole: true });
let air = input("air", "clear", #{ choices: ["clear", "haze"] });
let fuel = sum(read_table(input("fuel", "fuel.csv", #{ file: true })).column("power"));
publish_title("Its own title");
publish_metric("radiated_power", share * count * fuel);
"#;

/// A model in one folder with its table, and a study of it in another with a table of the same name.
fn site() -> Folder {
    let folder = Folder::new();
    let study = "title = 'Pad'\nmodel = '../models/heat.rhai'\nfuel = 'fuel.csv'\n[fire]\ncount = 2\n\
        [limit.heat]\nmetric = 'radiated_power'\nmax = '60 MW'\n";
    folder.write("models/heat.rhai", HEAT).write("models/fuel.csv", "power [MW]\n1\n");
    folder.write("pad/study.toml", study).write("pad/fuel.csv", "power [MW]\n100\n");
    folder
}

#[test]
fn a_study_gives_a_script_its_values_its_files_and_its_limits() {
    let folder = site();
    let ran = folder.run(&["run", "pad/study.toml", "--format", "json"]).ok();
    assert_close(ran.metric("radiated_power"), 5e7, 1e-12);
    assert_eq!(ran.json()["title"], "Pad");
    let with = |change: &str| folder.run(&["run", "pad/study.toml", "--set", change]);
    with("radiated=0.5").exits(1);
    with("radiated=-4").refused(&["at least 0 and at most 1"]);
    with("fire.count=1.5").refused(&["a whole number"]);
    with("air=fog").refused(&["clear, haze"]);
    with("fire.cont=1").refused(&["`fire.count`"]);
    with("model=gone.rhai").refused(&["cannot read gone.rhai"]);
    folder
        .run(&["describe", "models/heat.rhai"])
        .ok()
        .says("The share that is radiated")
        .says("radiated_power [");
}

#[test]
fn a_sweep_of_a_scripts_count_gives_whole_numbers() {
    let ran = site().run(&["sweep", "pad/study.toml", "--vary", "fire.count=1..2:5"]).ok();
    assert_eq!(ran.out.lines().filter(|line| line.contains(",go,")).count(), 2, "{}", ran.out);
}

#[test]
fn a_table_stands_for_the_file_of_another_script() {
    let text = "let fuel = new_table(\"fuel\", \"Fuel\", [\"power [W]\"]); fuel.add([8.W]); \
        let s = study(\"models/heat.rhai\"); s.set(\"fuel\", fuel); print(s.run().metric(\"radiated_power\"));";
    site().script(text).ok().says("2 W");
}

/// The lightest wall of the ISS module for a PNP of 0.995 in two years, with this scripted `equation`.
fn lightest(equation: &str) -> String {
    let text = format!(
        "import \"standoff/shields\" as shields; let s = study(\"iss-module\"); s.set(\"mission.duration\", 2.yr); \
         s.set(\"shield.whipple.equation\", {equation}); s.set(\"limit.goal\", #{{ metric: \"pnp\", min: 0.995 }}); \
         let best = s.minimise(\"shield_mass\", [\"shield.whipple.wall.thickness=0.1 mm..20 mm\"]); \
         print(`${{best.verdict}} ${{best.doubts}} ${{best.metric(\"solution\").show(\"mm\", 3)}}`);"
    );
    script(&text).out
}

#[test]
fn a_search_moves_a_formula_that_reads_its_run_and_doubts_one_that_does_not() {
    let live = lightest("|v, a, d, inputs| 2 * inputs.get(\"shield.whipple.wall.thickness\")");
    assert!(live.starts_with("go [] ") && !live.contains(" 0.1 mm"), "{live}");
    assert_eq!(
        lightest(
            "shields::scaled(|v, a, d, inputs| inputs.get(\"shield.whipple.wall.thickness\"), 2)"
        ),
        live
    );
    assert!(lightest("|v, a, d| 2.cm").starts_with("hold [\"formula-ignores-value\"]"));
}

#[test]
fn a_shield_can_weigh_itself() {
    let text = "let s = study(\"iss-module\"); s.set(\"shield.whipple.wall.thickness\", 1.cm); \
        s.set(\"shield.whipple.mass\", |inputs| inputs.get(\"shield.whipple.wall.thickness\") * quantity(\"1 g/cc\")); \
        print(s.run().metric(\"shield_mass\"));";
    script(text).ok().says("572.1 kg");
}

#[test]
fn a_landers_pressure_law_is_a_formula() {
    let with = |law: &str| {
        script(&format!(
            "let s = study(\"lander-abort\"); let own = s.formula(\"gas.pressure\"); let t = s; t.set(\"gas.limit\", 2.5.psi); \
             s.set(\"gas.pressure\", {law}); let r = s.run(); \
             print(`${{r.doubts}} ${{abs(r.metric(\"pressure_hazard_start\") - t.run().metric(\"pressure_hazard_start\")) < 1.us}}`);"
        ))
    };
    with("|mass, distance| 2 * own.call(mass, distance)").says("[] true");
    with("|mass, distance| 1.psi * (1.5 + sin(distance / 1.m))").says("pressure-law-not-monotonic");
    with("|mass, distance| distance").refused(&["where a pressure is needed"]);
}

#[test]
fn a_value_that_a_formula_cannot_see_is_a_doubt() {
    let moved = "let hot = study(\"lander-abort\"); hot.set(\"gas.specific_energy\", \"20 MJ/kg\"); \
        let s = study(\"lander-abort\"); s.set(\"gas.pressure\", hot.formula(\"gas.pressure\")); print(s.run().doubts);";
    script(moved).says("formula-loses-value");
    let captured = "let s = study(\"iss-module\"); s.set(\"shield.whipple.equation\", |v, a, d| 1.cm); \
        s.set(\"shield.whipple.wall.thickness\", 0.1.mm); print(s.run().doubts);";
    script(captured).says("formula-ignores-value");
}

#[test]
fn a_key_that_only_a_formula_reads_can_be_uncertain() {
    let text = "let s = study(\"iss-module\"); s.set(\"shield.whipple.equation\", |v, a, d, inputs| inputs.get(\"shield.whipple.spacing\") / 10); \
        s.set(\"uncertainty.shield.whipple.spacing\", #{ distribution: \"uniform\", min: 5.cm, max: 15.cm }); \
        let r = s.sample(8, 1); print(r.metric(\"pnp.p5\") < r.metric(\"pnp.p95\"));";
    script(text).says("true");
}

#[test]
fn the_inputs_of_a_script_can_be_read_from_another() {
    site().script("let s = study(\"models/heat.rhai\"); s.set(\"air\", \"haze\"); print([s.get(\"radiated\"), s.get(\"air\")]);").ok().says("[0.25, \"haze\"]");
}
