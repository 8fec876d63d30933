//! The modules of each crate import one another one way only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::project;

/// The host's modules, from the lowest. Each may import only those before it.
const HOST: [&str; 16] = [
    "output",
    "job",
    "logging",
    "picture",
    "study",
    "report",
    "validation",
    "explore",
    "request",
    "script",
    "worker",
    "tui",
    "console",
    "countdown",
    "cli",
    "main",
];

/// For each top-level module of a crate, those that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn source_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let within = |path: PathBuf| match path.extension() {
        None if path.join("Cargo.toml").exists() => Vec::new(),
        None => source_files(&path),
        Some(extension) => Vec::from_iter((extension == "rs").then_some(path)),
    };
    paths.flat_map(within).collect()
}

/// The first word of the path that `text` starts with, or of each path in its braces.
fn first_words(text: &str) -> Vec<String> {
    let word = |text: &str| {
        text.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect()
    };
    if !text.starts_with('{') {
        return vec![word(text)];
    }
    let mut depth = 0;
    let mut words = Vec::new();
    for (at, mark) in text.char_indices() {
        depth += i32::from(mark == '{') - i32::from(mark == '}');
        match (depth, mark) {
            (0, _) => break,
            (1, '{' | ',') => words.push(word(&text[at + 1..])),
            _ => {}
        }
    }
    words
}

fn imports_of(root: &str) -> Imports {
    let root = project(root);
    let mut imports = Imports::new();
    for file in source_files(&root).into_iter().filter(|file| !file.ends_with("lib.rs")) {
        let inner = file.strip_prefix(&root).unwrap().with_extension("");
        let depth = inner.iter().count() - usize::from(inner.ends_with("mod"));
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: String =
            code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        let named = imports.entry(inner.iter().next().unwrap().display().to_string()).or_default();
        for to_root in ["crate::".to_owned(), "super::".repeat(depth)] {
            named.extend(code.split(&to_root).skip(1).flat_map(first_words));
        }
    }
    let modules: BTreeSet<String> = imports.keys().cloned().collect();
    for (module, named) in &mut imports {
        named.retain(|name| name != module && modules.contains(name));
    }
    imports
}

/// The modules that are left once all that import nothing, or that nothing imports, have been
/// taken away again and again.
fn in_cycles(mut imports: Imports) -> Imports {
    let is_loose = |imports: &Imports, module: &String| {
        imports[module].is_empty() || imports.values().all(|named| !named.contains(module))
    };
    while let Some(loose) = imports.keys().find(|module| is_loose(&imports, module)).cloned() {
        imports.remove(&loose);
        imports.values_mut().for_each(|named| named.retain(|name| *name != loose));
    }
    imports
}

#[test]
fn the_host_imports_only_downward() {
    let level = |module: &str| {
        HOST.iter()
            .position(|own| *own == module)
            .unwrap_or_else(|| panic!("give `{module}` a layer"))
    };
    let imports = imports_of("src");
    assert!(imports["cli"].contains("console") && imports["explore"].contains("study"));
    for (module, named) in &imports {
        for name in named {
            assert!(level(name) < level(module), "`{module}` imports `{name}`, which is above it");
        }
    }
}

#[test]
fn no_module_of_the_core_or_a_plugin_is_in_a_cycle() {
    let plugins = fs::read_dir(project("plugins")).unwrap();
    let plugins =
        plugins.map(|entry| format!("plugins/{}/src", entry.unwrap().file_name().display()));
    for root in plugins.chain(["src/core/src".to_owned()]) {
        assert_eq!(in_cycles(imports_of(&root)), Imports::new(), "in {root}");
    }
}

#[test]
fn a_cycle_is_found() {
    let mut imports = imports_of("plugins/mmod/src");
    imports.get_mut("shield").unwrap().insert("risk".to_owned());
    assert!(in_cycles(imports).contains_key("risk"));
}
