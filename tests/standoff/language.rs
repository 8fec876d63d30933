//! The functions and the units of scripts.

use crate::harness::{Folder, run, script};

#[test]
fn each_expression_has_its_value() {
    let cases = [
        ("quantity(\"5 ft 3 in\")", "1.6002 m"),
        ("quantity(\"5'-3 1/2\\\"\")", "1.6129 m"),
        ("quantity(\"-¾ in\")", "-0.01905 m"),
        ("quantity(\"1/8 lb\").show(\"g\")", "56.7 g"),
        ("quantity(\"4°5'\").show(\"arcmin\")", "245 arcmin"),
        ("quantity(\"2.8 gm/cm3\").show(\"kg/m^3\")", "2800 kg/m^3"),
        ("quantity(\"29.92 inHg\").show(\"hPa\", 6)", "1013.21 hPa"),
        ("quantity(\"3 m2 s\")", "3 m^2*s"),
        ("-5.degC + 10.K", "5 degC"),
        ("68.degF - 5.degC", "15 K"),
        ("2 * 20.degC.K", "586.3 K"),
        ("round(integrate(|x| exp(-x), 0, 1e9), 7)", "1.0"),
        ("cbrt(-8)", "-2.0"),
        ("round(-2.345678, 2)", "-2.35"),
        ("round(1.26.mm, 0.1.mm)", "0.0013 m"),
        ("significant(12345.6, 2)", "12000.0"),
        ("round(atan2(1.m, -100.cm), 4)", "2.3562"),
        ("max([1, 2.5, 2])", "2.5"),
        ("[3.m, 1.cm, 2.km].order_desc()", "[2000 m, 3 m, 0.01 m]"),
        ("{ let a = [#{ x: 2.m }, #{ x: 1.ft }]; a.sort_by_key(|row| row.x); a[0].x }", "0.3048 m"),
        ("interpolate([10.s, 0.s], [3.m, 1.m], 2.5.s)", "1.5 m"),
        ("round(integrate(|x| 1 / sqrt(x), 0, 1), 7)", "2.0"),
        ("integrate([2.s, 0.s], [1.m, 3.m])", "-4 m*s"),
        ("#{ a: \"\\n\", b: (), c: 0.0 / 0.0 }.to_json()", "{\"a\":\"\\n\",\"b\":null,\"c\":null}"),
        ("fit_power_law([1.cm, 2.cm, 4.cm], [3.kg, 12.kg, 48.kg]).coefficient(1.cm)", "3 kg"),
        (
            "fit_power_law([[1, 2, 3, 4, 5], [1, 3, 2, 5, 4]], [2.kg, 24.kg, 36.kg, 160.kg, 200.kg]).at([2, 2])",
            "16 kg",
        ),
    ];
    let text: String =
        cases.iter().map(|(expression, _)| format!("print({expression});\n")).collect();
    assert_eq!(script(&text).ok().out.lines().collect::<Vec<_>>(), cases.map(|(_, value)| value));
}

#[test]
fn each_mistake_is_named_in_plain_words() {
    for (text, words) in [
        ("20.degC + 20.degC", "cannot add two temperatures"),
        ("sum([20.degC, 20.degC])", "cannot add two temperatures"),
        ("quantity(\"20 degC\") / 2", "cannot scale"),
        ("80.degC - 20.degC > 30.degC", "a difference of temperatures"),
        ("(30.degC - 20.degC).to(\"degC\")", "a difference of temperatures"),
        (
            "publish_metric(\"rise\", 80.degC - 20.degC); publish_limit(\"a\", \"rise\", #{ max: 30.degC })",
            "a difference of",
        ),
        ("interpolate([0, 1], [10.degC, 20.degC], 0.5) + 20.degC", "cannot add two"),
        ("round(25.degC, 5.degC)", "cannot round"),
        ("quantity(\"15 psig\")", "above that of the air"),
        ("quantity(\"5/8 kt\")", "cannot read"),
        ("quantity(\"3 in 5 ft\")", "cannot read"),
        ("1.m.to(\"kgs\")", "such as `m`"),
        ("let a = [1.m, 2.s]; a.sort()", "cannot compare"),
        ("let a = [1.0, 0.0 / 0.0]; a.sort()", "NaN"),
        ("fn odd(a, b) { throw \"lost\" } let a = [2, 1]; a.sort(\"odd\")", "lost"),
        ("#{ a: 1 }.filter(|name, value| value)", "true or false is needed"),
        ("[1, 2].find(|x| x, 1)", "true or false is needed"),
        ("interpolate([0, 1], [0, 1], 1.5)", "outside the points"),
        ("integrate(|x| sin(1e7 * x), 0, 1)", "does not settle"),
        ("nothing(1, 1.0, \"a\", 1.m)", "(whole number, number, text, quantity)"),
        ("throw [1.m]", "[object]"),
        ("study(\"iss-module\").set(\"orbit.altitude\", 1.km)", "`mission.altitude`"),
    ] {
        let message = script(text).refused(&[words]).err;
        assert!(!message.contains("::") && !message.contains("f64"), "{message}");
    }
}

#[test]
fn a_table_keeps_its_empty_cells_and_its_temperatures() {
    let folder = Folder::new();
    folder.write("t.csv", "name,wall [mm],air [degC]\nA,,20\n,6,\n");
    let printed = folder.script("let t = read_table(\"t.csv\"); print([t.column(\"name\"), t.column(\"wall\"), t.column(\"air\")]);");
    printed.ok().says("[[\"A\", ()], [(), 0.006 m], [293.15 K, ()]]");
    run(&["convert", "20 degC", "degF"]).ok().says("68 degF");
}
