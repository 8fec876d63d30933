//! A script neither loses a study's doubts nor gets a wrong answer in silence.

use crate::harness::{Folder, assert_close, script};
use crate::range::{STUDY, range};

#[test]
fn a_sort_sorts_or_fails() {
    script("let a = [0.3, 0.1, 0.2]; a.sort(|x, y| x - y); print(a);").ok().says("[0.1, 0.2, 0.3]");
    script("let a = [3.m, 1.cm, 2.m]; print(a.order(|x, y| y - x)[0].to(\"m\"));").ok().says("3");
    script("let a = [2, 3, 1]; a.sort(|x, y| x < y); print(a);").ok().says("[1, 2, 3]");
    script("let a = [3.m, 1.kg]; a.sort(|x, y| if x < y { -1 } else { 1 });")
        .refused(&["cannot compare"]);
    script("let a = [3.m, 1.kg]; a.dedup(|x, y| x == y);").refused(&["cannot compare"]);
    script("let a = [2, 1]; a.sort(|x, y| \"less\");").refused(&["the comparison gave"]);
}

#[test]
fn a_test_must_give_true_or_false() {
    for function in ["filter", "some", "all", "find", "index_of", "retain", "drain"] {
        script(&format!("let a = [1, 2]; a.{function}(|x| x - 1);")).refused(&["true or false"]);
    }
    let uses = "const A = [1, 2, 3]; let b = A; print([A.filter(|x, i| i > 0), A.some(|| this > 2), A.all(|x| x > 2), \
                A.find(|x| x > 1), A.index_of(|x| x > 9), b.retain(|x| x > 1), b.drain(|x| x > 2), b]);";
    script(uses).ok().says("[[2, 3], true, false, 2, -1, [1], [3], [2]]");
}

#[test]
fn a_switch_compares_numbers_as_equality_does() {
    let cases = [
        "switch 4 / 2 { 2 => 1, _ => 0 }",
        "switch 2 { 7.0 | 2.0 => 1, _ => 0 }",
        "switch 2.0 { 2.0 if 1.0 < 2.0 => 1, _ => 0 }",
        "switch 2.5 { 2 => 0, 2.5 => 1, _ => 0 }",
        "switch 6 / 2 { 0..3 => 0, 3..9 => 1, _ => 0 }",
        "switch \"é\" { \"é\" => switch 6 / 3 { 2 => 1, _ => 0 }, _ => 0 }",
        "switch if true { 4 / 2 } else { 0 }\n{\n2 => 1,\n_ => 0 }",
        "`${switch 4 / 2 { 2 => 1, _ => 0 }}`",
    ];
    for case in cases {
        assert_eq!(script(&format!("print({case});")).number(), 1.0, "{case}");
    }
    script("switch 2.m { 2 => 1, _ => 0 }").refused(&["cannot switch on a quantity"]);
}

#[test]
fn a_wrapped_formula_follows_the_run_that_calls_it_and_a_lent_one_keeps_its_own_values() {
    let start = "let s = study(\"iss-module\"); let t = study(\"iss-module\"); let key = \"shield.whipple.equation\";
                 let wall = \"shield.whipple.wall.thickness\"; fn ratio(a, b) { print(a.run([]).metric(\"risk\") / b.run([]).metric(\"risk\")) }";
    let wrap = "|v, a, d| f.call(v, a, d)";
    let lend =
        format!("t.set(\"shield.own.equation\", {wrap}); t.set(\"part.module.shield\", \"own\");");
    let cases = [
        format!(
            "let f = s.formula(key); t.set(key, {wrap}); s.set(wall, 1.mm); t.set(wall, 1.mm);"
        ),
        format!("let f = t.formula(key); {lend} s.set(wall, 1.mm); t.set(wall, 1.mm);"),
        format!("s.set(wall, 1.mm); let f = s.formula(key); {lend}"),
    ];
    for case in cases {
        assert_close(script(&format!("{start} {case} ratio(s, t);")).number(), 1.0, 1e-9);
    }
    let titanium = format!(
        "{start} s.set(\"shield.whipple.wall.density\", \"4.4 g/cc\"); let f = s.formula(key); s.set(key, {wrap});"
    );
    script(&format!("{titanium} print(s.run([]).doubts);")).says("wall-not-aluminium");
}

#[test]
fn a_flux_that_rises_with_size_is_a_doubt() {
    let doubts = |power: &str| {
        let flux = format!("|d| quantity(\"1e-8 1/m^2/yr\") * (d / 1.cm) ** ({power})");
        script(&format!("let s = study(\"iss-module\"); s.set(\"debris.environment\", {flux}); print(s.run([]).doubts);")).ok().out
    };
    assert!(doubts("2.5").contains("rising-flux") && !doubts("-2.5").contains("rising-flux"));
}

#[test]
fn a_hold_in_a_studys_library_forbids_its_go() {
    let folder = range();
    let zone = "[[-900.m, -900.m], [900.m, -900.m], [900.m, 900.m], [-900.m, 900.m]]";
    folder.write(
        "study.toml",
        format!("script = 'own.rhai'\n{}", STUDY.replace("half-ellipse", "zone")),
    );
    for (top, inside, status) in
        [("", "", 0), ("hold(\"untested\");", "", 3), ("", "hold(\"untested\");", 3)]
    {
        folder.write("own.rhai", format!("{top} fn zone(mass, wind) {{ {inside} {zone} }}"));
        folder.run(&["run", "study.toml"]).exits(status);
    }
}

#[test]
fn a_scripts_own_limit_is_tried_against_the_bad_cases_of_what_it_has_read() {
    let folder = Folder::with("lunar-survey");
    let judged = |value: &str, times: f64| {
        let text = format!(
            "let r = study(\"lunar-survey.toml\").run([]); let x = {value};
             publish_metric(\"x\", x); publish_limit(\"own\", \"x\", #{{ max: {times:?} * x }});"
        );
        folder.write("own.rhai", text).run(&["run", "own.rhai"])
    };
    for value in ["r.metric(\"orbiter_hits\")", "3 * r.metric(\"orbiter_hits\")"] {
        judged(value, 2.0).exits(3).says("orbiter-speed");
        judged(value, 20.0).exits(0);
    }
    judged("3 * r.metric(\"dust_fluence\")", 1.01).exits(0);
}

#[test]
fn a_scripts_doubt_can_be_accepted_and_its_hold_cannot() {
    let folder = Folder::new();
    let limited =
        "publish_metric(\"x\", 1); publish_limit(\"own\", \"x\", #{ max: input(\"most\", 2) });";
    folder.write(
        "own.rhai",
        format!("{limited} doubt(\"old-survey\", \"of 1990\"); not_judged(\"boats\");"),
    );
    folder.run(&["run", "own.rhai"]).exits(3).says("[accept.old-survey]").says("boats");
    folder.run(&["run", "own.rhai", "--set", "accept.old-survey.reason=Checked"]).exits(0);
    folder
        .run(&["run", "own.rhai", "--set", "accept.old-surveys.reason=Checked"])
        .refused(&["no doubt has"]);
    folder
        .write("own.rhai", format!("{limited} warn(\"a note\");"))
        .run(&["run", "own.rhai"])
        .exits(0);
    folder
        .write("own.rhai", format!("{limited} hold(\"never\");"))
        .run(&["run", "own.rhai"])
        .exits(3);
    folder
        .run(&["run", "own.rhai", "--set", "accept.hold.reason=Checked"])
        .refused(&["cannot be accepted"]);
    folder.run(&["check", "own.rhai", "--set", "most=3"]).ok();
    folder.run(&["check", "own.rhai", "--set", "mots=3"]).refused(&["no input `mots`"]);
}
