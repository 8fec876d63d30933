//! The manual says what the program does.

use std::fs;
use std::process::Command;

use crate::harness::{BINARY, Folder, Ran, project, run};

/// The fenced blocks of a page that are marked `language`.
pub fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = fs::read_to_string(project(page)).unwrap();
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .map(str::to_owned)
        .collect()
}

/// Runs `commands` in `folder` by `sh` with these `flags`, with the binary on its path.
pub fn run_in_shell(folder: &Folder, flags: &str, commands: &str) -> Ran {
    let bin = std::path::Path::new(BINARY).parent().unwrap().display().to_string();
    let path = format!("{bin}:/usr/bin:/bin");
    Ran::of(
        Command::new("sh").args([flags, commands]).current_dir(folder.path("")).env("PATH", path),
    )
}

#[test]
fn the_generated_pages_are_current() {
    for page in ["parameters", "functions", "codes", "units", "validation"] {
        let written = fs::read_to_string(project(&format!("docs/{page}.md"))).unwrap();
        assert!(
            run(&["manual", page]).ok().out == written,
            "run `standoff manual {page} > docs/{page}.md`"
        );
    }
    run(&["manual", "man"]).ok().says(".TH standoff").says("STANDOFF COUNTDOWN");
}

#[test]
fn every_validation_check_holds() {
    let report = run(&["verify", "--format", "json"]).ok().json();
    for model in report["models"].as_array().unwrap() {
        assert!(
            model["holds"] == true && !model["checks"].as_array().unwrap().is_empty(),
            "{}",
            model["model"]
        );
    }
}

/// Each block is a file named on its first line. A `// prints TEXT` or `// fails TEXT` in a script
/// says what it must do.
#[test]
fn every_snippet_of_the_scripting_tutorial_runs() {
    let folder = Folder::new();
    let page = "docs/scripting.md";
    let files = [blocks(page, "csv"), blocks(page, "rhai"), blocks(page, "toml")].concat();
    let name =
        |block: &str| block.lines().next().unwrap().trim_start_matches(['/', '#', ' ']).to_owned();
    for block in &files {
        folder.write(&name(block), block);
    }
    assert!(files.len() >= 10);
    for (name, block) in
        files.iter().map(|block| (name(block), block)).filter(|(name, _)| !name.ends_with(".csv"))
    {
        let ran = folder.run(&[if name.ends_with(".toml") { "run" } else { "script" }, &name]);
        let promised = |marker: &str| {
            block.lines().filter_map(|line| Some(line.split_once(marker)?.1)).collect::<Vec<_>>()
        };
        match promised("// fails ")[..] {
            [] => drop(promised("// prints ").into_iter().fold(ran.ok(), Ran::says)),
            ref words => drop(ran.refused(words)),
        }
    }
}

#[test]
fn the_what_if_commands_run_as_written() {
    let folder = Folder::new();
    let commands = blocks("docs/what-if.md", "sh");
    assert!(commands.len() >= 4);
    for block in commands {
        let ran = run_in_shell(&folder, "-ec", &block);
        assert!(
            matches!(ran.status, Some(0 | 1)) && !ran.err.contains("error"),
            "{block}\n{}",
            ran.err
        );
    }
}

#[test]
fn the_plugin_guide_quotes_the_example_that_is_built() {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let source = squeezed(&fs::read_to_string(project("examples/fireball.rs")).unwrap());
    let quoted = blocks("docs/plugins.md", "rust");
    assert!(quoted.len() >= 4);
    quoted.iter().for_each(|block| assert!(source.contains(&squeezed(block)), "{block}"));
}

#[test]
fn plugins_depend_on_the_core_alone_and_the_host_names_them_only_to_register_them() {
    let plugins: Vec<String> = fs::read_dir(project("plugins"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    for plugin in &plugins {
        let manifest =
            fs::read_to_string(project(&format!("plugins/{plugin}/Cargo.toml"))).unwrap();
        let others = plugins
            .iter()
            .filter(|other| *other != plugin)
            .map(|other| format!("standoff-{other}"));
        for name in others.chain(["rhai", "ratatui", "clap"].map(str::to_owned)) {
            assert!(!manifest.contains(&name), "{plugin} depends on {name}");
        }
    }
    let mut folders = vec![project("src")];
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let text = fs::read_to_string(&path).unwrap_or_default();
            let names_one =
                plugins.iter().any(|plugin| text.contains(&format!("standoff_{plugin}")));
            assert_eq!(names_one, path == project("src/lib.rs"), "{}", path.display());
            folders.extend(path.is_dir().then_some(path));
        }
    }
}
