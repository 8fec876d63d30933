//! What a script may read and use.

use crate::harness::{Folder, script};

#[test]
fn a_script_reads_only_its_own_folder_and_those_allowed() {
    let folder = Folder::with("launch-toxic");
    folder.write("secret.rhai", "fn word() { \"secret\" }").write("inner/x", "");
    std::os::unix::fs::symlink(folder.path(""), folder.path("inner/link")).unwrap();
    let absolute = format!("import \"{}\" as m;", folder.path("secret").display());
    let reaching = [
        "import \"../secret\" as m;",
        "import \"link/secret\" as m;",
        &absolute,
        "read_table(\"../places.csv\");",
        "read_table(\"link/places.csv\");",
        "study(\"../launch-toxic.toml\");",
        "let s = study(\"launch-toxic\"); s.set(\"population.file\", \"../places.csv\"); s.run([]);",
        "let s = study(\"iss-module\"); s.set(\"script\", \"../secret.rhai\");",
    ];
    for text in reaching {
        folder.write("inner/test.rhai", text);
        folder
            .run(&["script", "inner/test.rhai"])
            .refused(&["outside the script's folder", "--allow"]);
        folder.run(&["script", "inner/test.rhai", "--allow", "."]).ok();
    }
    folder
        .write("inner/test.rhai", "read_table(\"../absent.csv\");")
        .run(&["script", "inner/test.rhai"])
        .refused(&["outside"]);
    folder
        .write("inner/test.rhai", "import \"standoff/../../secret\" as m;")
        .run(&["script", "inner/test.rhai"])
        .refused(&["no module"]);
}

#[test]
fn an_endless_loop_ends_at_the_time_limit_and_cannot_be_caught() {
    let endless = [
        "loop {}",
        "loop { try { loop {} } catch {} }",
        "let s = study(\"iss-module\"); loop { s.run([]); }",
        "let s = study(\"iss-module\"); s.set(\"shield.whipple.equation\", |v, a, d| { loop {} }); s.run();",
    ];
    let folder = Folder::new();
    for text in endless {
        folder
            .write("a.rhai", text)
            .run(&["script", "a.rhai", "--script-time", "0.3 s"])
            .refused(&["time limit of 0.3 s", "a.rhai:1"]);
    }
    folder.write("own.rhai", "fn slow(v, a, d) { loop {} }");
    let study = [
        "run",
        "iss-module",
        "--set",
        "script=own.rhai",
        "--set",
        "shield.whipple.equation=slow",
        "--script-time",
        "0.3 s",
    ];
    folder.run(&study).refused(&["time limit"]);
}

#[test]
fn runaway_memory_ends_with_a_message() {
    let greedy = [
        "let text = \"ab\"; loop { text += text; }",
        "let text = \"\"; text.pad(100000, \"a\"); text.replace(\"a\", text + \"\");",
        "let list = []; list.pad(1 << 33, 0);",
    ];
    let folder = Folder::new();
    for text in greedy {
        folder
            .write("a.rhai", text)
            .run(&["script", "a.rhai", "--script-memory", "64"])
            .refused(&["memory limit of 64 MiB"]);
    }
}

#[test]
fn a_very_long_chain_of_closures_does_not_crash_the_command() {
    let ran = script(
        "let f = || 1; for i in 0..300000 { let g = f; f = Fn(\"h\").curry(g.take()); if i > 1500 { break; } } fn h(g) { g.call() } f.call();",
    );
    ran.refused(&["--script-depth"]);
}

#[test]
fn recursion_is_limited_to_a_depth_that_a_flag_raises() {
    let folder = Folder::new();
    folder.write(
        "a.rhai",
        "fn down(n) { if n == 0 { 0 } else { 1 + down(n - 1) } } print(down(500));",
    );
    folder.run(&["script", "a.rhai"]).refused(&["more than 100 deep", "--script-depth"]);
    assert_eq!(folder.run(&["script", "a.rhai", "--script-depth", "600"]).number(), 500.0);
    script(&format!("print({}1{});", "(".repeat(5000), ")".repeat(5000))).refused(&["complexity"]);
    script("study(\"test.rhai\").run();").refused(&["run one another"]);
}

#[test]
fn a_cyclic_import_is_named() {
    let folder = Folder::new();
    folder.write("a.rhai", "import \"b\" as b;").write("b.rhai", "import \"./a\" as a;");
    folder.run(&["script", "a.rhai"]).refused(&["cyclic import: b.rhai -> a.rhai -> b.rhai"]);
}

#[test]
fn what_a_script_prints_cannot_drive_the_terminal() {
    assert_eq!(script("print(\"a\\x1b[2J\\tb\\nc\");").ok().out, "a?[2J\tb\nc\n");
}
