//! A study on standard input. It is read once, and then stands in the current folder under a name of its own.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use standoff_core::Problem;

/// What stands for it on the command line.
pub const ARGUMENT: &str = "-";

const NAME: &str = "<stdin>";

/// More than any study may have. Reading stops here, and the study is then refused for its size.
const MOST_BYTES: u64 = 64 << 20;

static BYTES: OnceLock<Vec<u8>> = OnceLock::new();

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Toml,
    Rhai,
}

/// Reads standard input to its end, and gives the path that then holds it.
pub fn take(language: Language) -> Result<PathBuf, Problem> {
    let refuse = |why: String| Problem::new(why).help("pipe a study in, or name its file");
    if BYTES.get().is_none() {
        if io::stdin().is_terminal() {
            return Err(refuse("`-` stands for standard input, which is the terminal".to_owned()));
        }
        let mut bytes = Vec::new();
        let read = io::stdin().take(MOST_BYTES).read_to_end(&mut bytes);
        if read.map_err(|error| refuse(format!("cannot read standard input: {error}")))? == 0 {
            return Err(refuse("standard input is empty".to_owned()));
        }
        BYTES.get_or_init(|| bytes);
    }
    Ok(Path::new(NAME).with_extension(if language == Language::Rhai { "rhai" } else { "" }))
}

/// What was on standard input, if it has been taken.
pub fn taken() -> Option<&'static [u8]> {
    BYTES.get().map(Vec::as_slice)
}

/// The same, if `path` is one that [`take`] gives.
pub fn at(path: &Path) -> Option<&'static [u8]> {
    taken().filter(|_| path == Path::new(NAME) || path == Path::new(NAME).with_extension("rhai"))
}
