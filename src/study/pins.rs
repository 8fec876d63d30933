//! `[sha256]`: the hashes that a study's files must have.
//!
//! No reader can see that a row was deleted or a digit changed. A pinned hash can.

use std::path::{Component, Path, PathBuf};

use standoff_core::files::Files;
use standoff_core::outcome::Warning;
use standoff_core::schema::Declaration;
use standoff_core::{Document, Inputs, Key, Param, Problems, Result, declare};

use super::codes::UNUSED_PIN;

const PINS: &str = "sha256";

const PIN: Param<String> = Param::new(
    "sha256.*",
    "The SHA-256 that the file of this name must have, as in `\"places.csv\" = \"9f86...\"`",
);

pub fn declarations() -> Vec<Declaration> {
    declare![PIN]
}

pub fn owns(key: &Key) -> bool {
    key.matches(&Key::plain(PIN.path()))
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

/// Checks each pin against the `files` that were read, and gives the doubts about those that were not.
pub fn check(inputs: &Inputs, document: &Document, files: &Files) -> Result<Vec<Warning>> {
    let mut doubts = Vec::new();
    let mut problems = Problems::new();
    for member in inputs.each(PINS) {
        let Some(pinned) = problems.keep(member.get(&PIN)) else { continue };
        let folder =
            document.get(&member.key(&PIN)).map_or(document.folder(), |entry| &entry.folder);
        let path = without_dots(&folder.join(member.name().replace('\\', "/")));
        let read = files.attempted().into_iter().find(|(own, _)| without_dots(own) == path);
        match read.and_then(|(_, file)| file) {
            Some(file) if file.sha256().eq_ignore_ascii_case(pinned.trim()) => {}
            Some(file) => {
                let help =
                    format!("put the file back; or, if the change is meant, pin {}", file.sha256());
                problems.push(
                    member.problem(&PIN, "the file is not the one that is pinned").help(help),
                );
            }
            None => doubts
                .push(UNUSED_PIN.warning(format!("{} is pinned, and is not read", member.name()))),
        }
    }
    problems.finish().map(|()| doubts)
}
