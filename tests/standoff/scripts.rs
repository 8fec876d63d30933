//! The scripting language, and scripts as formulas and as studies.

use std::fs;

use crate::harness::{Folder, Ran, assert_close, project, run, script};

#[test]
fn arithmetic_is_an_engineers() {
    let truths = [
        "abs(8 ** (2/3) - 4) < 1e-14",
        "{ let x = 1; x /= 4; x == 0.25 }",
        "{ let x = [1]; x[0] /= 4; x[0] == 0.25 }",
        "{ let x = 10; x **= -1; x == 0.1 }",
        "div(7, 2) == 3 && div(-7, 2) == -4",
        "10 ** -6 == 1e-6 && 10 ** 30 == 1e30",
        "1e-17 > 0.0 && 1e-17 > 0 && 1e-17 != 0.0 && 0 < 1e-300 && !(1e-17 <= 0.0)",
        "1.0 / 0.0 > 1e-4 && !(0.0 / 0.0 == 0.0 / 0.0)",
        "max(1e-20, 2e-20) == 2e-20 && min(0, 1e-20) == 0 && max(1.cm, 1.inch) == 1.inch",
        "![1e-20].contains(2e-20)",
        "1.ft == 12.inch && 1e-20.m > 0.m && 2 + \" of them\" == \"2 of them\"",
        "exp(-(2 ** 2)) < 1 && (-2) ** 2 == 4 && 5 - 2 ** 2 == 1 && -1 * 2 ** 2 == -4",
        "ln(exp(2)) == 2 && log10(100) == 2 && sqrt(4) == 2",
        "(4.inch).to(\"cm\") == 10.16 && 1e-3.cm == quantity(\"0.001 cm\")",
        "sqrt(9.m * 4.m) == 6.m && (8.m ** 3) ** (1/3) < 8.001.m && abs(-2.kg) == 2.kg",
        "type_of(3.m / 2.m) == \"f64\" && abs(cos(60.deg) - 0.5) < 1e-15",
        "{ let x = 2; x *= 3.m; x += 1.m; x == 7.m }",
        "\"a\" < \"b\" && \"a\" == \"a\" && 'a' != 'b' && true != false && 1.m != () && [1, 2] == [1, 2]",
        "`${12.kt.show(\"kt\")} ${2.m}` == \"12 kt 2 m\"",
    ];
    let ran = script(&truths.map(|truth| format!("print({truth});\n")).concat()).ok();
    for (truth, printed) in truths.iter().zip(ran.out.lines()) {
        assert_eq!(printed, "true", "{truth}");
    }
    assert_eq!(ran.out.lines().count(), truths.len());
}

#[test]
fn what_would_give_a_wrong_answer_is_an_error_at_its_line() {
    let wrong = [
        ("1.cm < 2", "cannot compare a length and a plain number"),
        ("1.cm == 1.kg", "cannot compare a length and a mass"),
        ("() > 0.5", "cannot compare nothing"),
        ("\"3\" > 2", "cannot compare text and a plain number"),
        ("\"3\" == 3", "cannot compare"),
        ("1.cm + 2", "cannot add"),
        ("1.cm + \"2 cm\"", "cannot add the text"),
        ("2 ** 1.cm", "an exponent cannot be a length"),
        ("1.cm ** PI()", "simple fraction"),
        ("10 ^ -6", "write `**`"),
        ("exp(-x**2)", "`-(x ** 2)`"),
        ("-2 ** 2", "ambiguous"),
        ("-x.abs() ** 2", "ambiguous"),
        ("-(x + 1) ** 2", "ambiguous"),
        ("`${-x ** 2}`", "ambiguous"),
        ("log(100.0)", "`ln(x)` or `log10(x)`"),
        ("ln(2.m)", "expected a plain number"),
        ("#{ risk: 1 }.rsk", "rsk"),
        ("#{ risk: 1 }[\"rsk\"]", "rsk"),
        ("if false { misspelt }", "misspelt"),
        ("4.in", "4.inch"),
        ("2.ton", "ambiguous"),
        ("max(0.0 / 0.0, 1.0)", "NaN"),
        ("sleep(1000)", "cannot sleep"),
        ("eval(\"1\")", "eval"),
        ("quantiy(\"1 m\")", "quantity(text)"),
        ("study(\"iss-module\").set(\"shield.whipple.spacing\", 6)", "has no unit"),
        ("study(\"iss-module\").set(\"shield.whipple.spcing\", 6.inch)", "shield.whipple.spacing"),
        ("study(\"iss-module\").run().metric(\"pmp\")", "did you mean `pnp`"),
    ];
    for (expression, message) in wrong {
        script(&format!("let x = 2.0;\nprint({expression});\n")).refused(&[message, "test.rhai:2"]);
    }
}

/// A Whipple shield's equation written out, for the ISS module's shield.
const WHIPPLE: &str = include_str!("../samples/whipple.rhai");

#[test]
fn a_scripted_whipple_equation_gives_the_native_result_by_name_and_as_a_closure() {
    let folder = Folder::with("iss-cylinder");
    let native = folder.run(&["run", "iss-cylinder.toml", "--format", "json"]);
    let arguments = [
        "run",
        "iss-cylinder.toml",
        "--format",
        "json",
        "--set",
        "script=own.rhai",
        "--set",
        "shield.whipple.equation=whipple",
    ];
    let named = folder.write("own.rhai", WHIPPLE).run(&arguments).ok();
    for metric in ["penetrations_debris", "penetrations_meteoroids"] {
        assert_close(named.metric(metric), native.metric(metric), 0.005);
    }
    assert!(named.out.contains("own.rhai"), "the script is part of the provenance");
    let closure = "import \"own\" as own; let s = study(\"iss-cylinder.toml\");
        s.set(\"shield.whipple.equation\", |v, a, d| own::whipple(v, a, d)); print(s.run().metric(\"penetrations_debris\"));";
    assert_close(folder.script(closure).number(), named.metric("penetrations_debris"), 1e-12);
}

#[test]
fn a_wrong_formula_is_an_error_at_its_own_line() {
    let wrong = [
        ("speed * 2", "a speed where a length"),
        ("-1.cm", "negative"),
        ("0.cm / 0", "NaN"),
        ("\"big\"", "text"),
        ("1.cm + speed", "cannot add"),
    ];
    for (body, message) in wrong {
        let text = format!(
            "let s = study(\"iss-module\");\nlet f = |speed, angle, density| {body};\ns.set(\"shield.whipple.equation\", f);\ns.run();\n"
        );
        script(&text).refused(&[message, "test.rhai:2"]);
    }
    script("study(\"iss-module\").set(\"shield.whipple.equation\", |speed| 1.cm);")
        .refused(&["takes 1 arguments"]);
    let folder = Folder::new();
    folder.write(
        "own.rhai",
        "const SIZE = 2.kg;\n\nfn heavy(speed, angle, density) { global::SIZE }\n",
    );
    folder
        .run(&[
            "run",
            "iss-module",
            "--set",
            "script=own.rhai",
            "--set",
            "shield.whipple.equation=heavy",
        ])
        .refused(&["own.rhai:3", "a mass"]);
}

#[test]
fn zones_and_failure_times_can_be_scripted_too() {
    let risk = |setting: &str| {
        script(&format!("let s = study(\"launch-toxic\"); {setting}; print(s.run([]).metric(\"expected_casualties\"));")).number()
    };
    let circle = "s.set(\"toxic.zone\", |mass, wind| {
        let reach = 160.m * cbrt(mass.to(\"t\")) * (1 + wind.to(\"m/s\") / 2);
        linspace(0.deg, 358.deg, 180).map(|turn| [reach * cos(turn), reach * sin(turn)]) })";
    assert_close(risk(circle), risk("s.set(\"toxic.zone\", \"circle\")"), 0.005);
    assert_close(
        risk("s.set(\"vehicle.failure_times\", |time| 7)"),
        risk("s.set(\"vehicle.failure_times\", \"uniform\")"),
        1e-4,
    );
}

#[test]
fn built_in_formulas_can_be_called_and_wrapped_by_the_library() {
    let text = "import \"standoff/shields\" as shields;
        let own = study(\"iss-module\").formula(\"shield.whipple.equation\");
        let half = shields::weaker(own, shields::scaled(own, 0.5));
        print(half.call(7.km / 1.s, 0.deg, quantity(\"2.8 g/cc\")).to(\"cm\"));";
    assert_close(script(text).number(), 0.860_965 / 2.0, 1e-5);
}

#[test]
fn a_script_that_publishes_is_a_study_with_inputs_and_a_verdict() {
    let folder = Folder::new();
    folder.write(
        "area.rhai",
        "let side = input(\"side\", 2.m); print(\"working\");
         publish_metric(\"area\", side * side, \"ft^2\"); publish_limit(\"small\", \"area\", #{ max: \"5 m^2\" });
         let steps = linspace(0.m, side, 5);
         let map = new_map(\"plot\", \"A plot\", [\"x [m]\", \"y [m]\", \"area [m^2]\"], steps, steps, |x, y| x * y);
         map.contour(\"half\", side * side / 2); publish(map); publish_metric(\"corner\", map.at(side, side));",
    );
    let ran = folder.run(&["run", "area.rhai", "--format", "json"]).exits(0);
    assert_eq!((ran.metric("area"), ran.metric("corner"), ran.err.trim()), (4.0, 4.0, "working"));
    folder
        .run(&["script", "area.rhai", "--set", "side=3 m"])
        .exits(1)
        .says("working")
        .says("NO-GO")
        .says("A plot");
    folder.run(&["run", "area.rhai", "--set", "side=3"]).refused(&["expected a length"]);
    folder.run(&["run", "area.rhai", "--set", "sdie=3 m"]).refused(&["did you mean `side`"]);
    let solved = folder
        .run(&[
            "solve",
            "area.rhai",
            "--vary",
            "side=1 m..3 m",
            "--until",
            "area=5 m^2",
            "--format",
            "json",
        ])
        .exits(0);
    assert_close(solved.metric("solution"), 5_f64.sqrt(), 1e-8);
}

#[test]
fn a_script_cannot_turn_a_doubtful_result_into_a_go() {
    let text = "let s = study(\"iss-module\"); s.set(\"method\", \"fractal\");
        publish_metric(\"pnp\", s.run().metric(\"pnp\")); publish_limit(\"goal\", \"pnp\", #{ min: 0.5 });";
    script(text).exits(3).says("HOLD");
    script("publish_result(\"launch\", study(\"launch-toxic\").run());")
        .exits(1)
        .says("launch.casualties");
    script("publish_metric(\"risk\", 0.0 / 0.0);").refused(&["NaN"]);
}

#[test]
fn a_script_gets_its_arguments() {
    let folder = Folder::new();
    folder
        .write("a.rhai", "print(args());")
        .run(&["script", "a.rhai", "one", "-2"])
        .ok()
        .says("[\"one\", \"-2\"]");
}

#[test]
fn the_prompt_remembers_variables_functions_and_imports_and_outlives_an_error() {
    let folder = Folder::new();
    let lines = "let x = 2.m;\nfn twice(y) {\n  2 * y\n}\nimport \"standoff/risk\" as risk;\nx + 1\ntwice(x)\nrisk::any_of([0.5, 0.5])\n";
    let ran = Ran::of(
        folder
            .write("lines", lines)
            .command(&["repl"])
            .stdin(fs::File::open(folder.path("lines")).unwrap()),
    );
    assert_eq!(ran.refused(&["cannot add"]).out, "4 m\n0.75\n");
}

#[test]
fn every_script_of_the_project_is_built_in_and_answers_its_question() {
    let answers = [
        ("equal-mass", "pnp_stuffed", 0.99642),
        ("fitted-flux", "pnp_debris", 0.96244),
        ("fractal-orbits", "worst_error", 0.5507),
        ("habitat-ejecta", "penetrations_survey", 0.00213),
        ("hubble-years", "pnp_15_years_severe", 0.4124),
        ("koch-island", "exact_dimension", 4_f64.ln() / 3_f64.ln()),
        ("launch-odds", "probability_no_go", 0.47),
        ("mission-budget", "loss_of_mission", 1.0 - 0.98 * 0.99642),
        ("staging-time", "staging_time", 1.505),
        ("thinnest-wall", "whipple_wall", 9.581e-3),
    ];
    let files = fs::read_dir(project("scripts"))
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().is_file());
    assert_eq!(files.count(), answers.len());
    for (name, metric, expected) in answers {
        let ran = run(&["run", name, "--format", "json"]).ok();
        assert_close(ran.metric(metric), expected, 1e-3);
    }
    let copied = Folder::with("fitted-flux");
    assert_close(
        copied.run(&["run", "fitted-flux.rhai", "--format", "json"]).metric("pnp_debris"),
        0.96244,
        1e-3,
    );
}
