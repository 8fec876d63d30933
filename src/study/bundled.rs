//! The scripts that are built into the binary: example studies, and the importable library.

use standoff_core::ExampleFile;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../scripts/", $name)))),*]
    };
}

/// Every file, by its path under `scripts/`.
pub const FILES: &[ExampleFile] = embed![
    "data/debris-counts.csv",
    "equal-mass.rhai",
    "fitted-flux.rhai",
    "fractal-orbits.rhai",
    "habitat-ejecta.rhai",
    "hubble-years.rhai",
    "koch-island.rhai",
    "launch-odds.rhai",
    "lib/generators.rhai",
    "lib/risk.rhai",
    "lib/shields.rhai",
    "mission-budget.rhai",
    "staging-time.rhai",
    "thinnest-wall.rhai",
];

/// Each example script's name, with its own file first and then the data that it names.
pub fn studies() -> impl Iterator<Item = (&'static str, Vec<ExampleFile>)> {
    FILES.iter().filter(|(path, _)| !path.contains('/')).filter_map(|&(path, text)| {
        let data = FILES.iter().filter(|(other, _)| other.contains('/') && text.contains(other));
        Some((
            path.strip_suffix(".rhai")?,
            [(path, text)].into_iter().chain(data.copied()).collect(),
        ))
    })
}

/// The name and the text of each module of the library.
pub fn library() -> impl Iterator<Item = ExampleFile> {
    FILES
        .iter()
        .filter_map(|(path, text)| Some((path.strip_prefix("lib/")?.strip_suffix(".rhai")?, *text)))
}
