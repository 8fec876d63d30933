//! Where studies are kept: on disk, or in the binary under paths that start with `builtin:`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use standoff_core::files::{Disk, Source};
use standoff_core::text::nearest;
use standoff_core::{ExampleFile, Problem, Registry, Result, collect_all};

use super::{bundled, piped};
use crate::output::{cannot_write, write_file};

const BUILT_IN: &str = "builtin:";

/// The folder of the built-in scripts.
pub const SCRIPTS: &str = "builtin:scripts";

/// The disk, the built-in files, and a study on standard input.
pub struct Storage(pub Arc<Registry>);

impl Source for Storage {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Some(inner) = path.to_str().and_then(|path| path.strip_prefix(BUILT_IN)) else {
            return piped::at(path).map_or_else(|| Disk.read(path), |bytes| Ok(bytes.to_vec()));
        };
        let (folder, name) = inner.split_once('/').unwrap_or((inner, ""));
        let files = if path.starts_with(SCRIPTS) {
            bundled::FILES
        } else {
            self.0.example(folder).map_or(&[][..], |example| example.files)
        };
        let file = files.iter().find(|(known, _)| *known == name.trim_start_matches("./"));
        file.map(|(_, text)| text.as_bytes().to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

pub fn is_built_in(path: &Path) -> bool {
    path.to_str().is_some_and(|path| path.starts_with(BUILT_IN))
}

/// A study that is built into the binary.
pub struct BuiltIn {
    pub name: &'static str,
    pub path: PathBuf,
    /// The study's own file first, then those that it reads.
    pub files: Vec<ExampleFile>,
}

impl BuiltIn {
    /// Writes its files into `folder`, and gives their paths. No file that differs is written over.
    pub fn copy_into(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let free = |(name, text): &ExampleFile| {
            let path = folder.join(name);
            // Two examples may share a table; only a file that differs is someone's work.
            if path.symlink_metadata().is_ok()
                && Disk.read(&path).ok().as_deref() != Some(text.as_bytes())
            {
                let problem = Problem::new(format!("{} is already there", path.display()));
                return Err(problem.help("choose another folder; nothing was written").into());
            }
            Ok(path)
        };
        let paths = collect_all(self.files.iter().map(free))?;
        for (path, (_, text)) in paths.iter().zip(&self.files) {
            let parent = path.parent().unwrap_or(folder);
            std::fs::create_dir_all(parent).map_err(|error| cannot_write(parent, error))?;
            write_file(path, text)?;
        }
        Ok(paths)
    }
}

/// The models' examples, then the scripts.
pub fn built_ins(registry: &Registry) -> Vec<BuiltIn> {
    let studies = registry.examples().into_iter().map(|example| BuiltIn {
        name: example.name,
        path: format!("{BUILT_IN}{}/{}", example.name, example.study_file()).into(),
        files: example.files.to_vec(),
    });
    let scripts = bundled::studies().map(|(name, files)| BuiltIn {
        name,
        path: Path::new(SCRIPTS).join(files[0].0),
        files,
    });
    studies.chain(scripts).collect()
}

/// The file `study` in `folder` if it `exists`, or else the built-in example of that name.
pub fn locate(
    registry: &Registry,
    folder: &Path,
    study: &Path,
    exists: impl Fn(&Path) -> bool,
) -> Result<PathBuf, Problem> {
    let path = if is_built_in(study) { study.to_owned() } else { folder.join(study) };
    // A name with an extension is a file: a mistyped folder must not run an example in its place.
    if is_built_in(study) || study.extension().is_some() || exists(&path) {
        return Ok(path);
    }
    let name = study.to_string_lossy();
    if name == piped::ARGUMENT {
        let problem =
            Problem::new("this command watches its study's file, and cannot take standard input");
        return Err(problem.help("save the study, and name its file"));
    }
    let all = built_ins(registry);
    match all.iter().find(|example| example.name == name) {
        Some(example) => Ok(example.path.clone()),
        None => {
            let help = match nearest(&name, all.iter().map(|example| example.name)) {
                Some(name) => format!("did you mean the example `{name}`?"),
                None => "`standoff models` lists the examples".to_owned(),
            };
            Err(Problem::new(format!("`{name}` is neither a file nor a built-in example"))
                .help(help))
        }
    }
}
