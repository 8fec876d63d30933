//! Writes a study's changes into its file, keeping its comments and layout.

use std::path::{Component, Path, PathBuf};

use standoff_core::document::{Entry, Raw};
use standoff_core::schema::Kind;
use standoff_core::{Document, Key, Problem, Result};
use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

use super::Study;
use super::domain::ValueKind;
use super::scripting::ScriptInput;
use super::source::is_built_in;

/// The text of the study's file with its changes made. `declared` are the keys of its script, if that is its model.
pub fn edited_text(study: &Study, declared: &[ScriptInput]) -> Result<String> {
    let file = study.file();
    let now = study.document();
    let text = file.text();
    let before = Document::parse(file.name(), &text, now.folder())?;
    let mut toml: DocumentMut = text.parse().map_err(|error| Problem::new(format!("{error}")))?;

    let kept = |key: &Key| now.get(key).is_some() || super::keys::is_uncertainty(key);
    let gone = before.entries().iter().map(|entry| &entry.key).filter(|key| !kept(key));
    let emptied = before.sections().iter().map(|(key, _)| key).filter(|key| {
        !kept(key)
            && now.sections().iter().all(|(other, _)| other != *key)
            && now.entries().iter().all(|entry| !entry.key.starts_with(key))
    });
    for key in gone.chain(emptied) {
        if let Some(table) = parent(&mut toml, key) {
            table.remove(key.last());
        }
    }
    let schema = study.schema()?;
    for entry in now.entries().iter().filter(|entry| *entry.site.source != *file.name()) {
        let is_file = schema.find(&entry.key).is_some_and(|spec| names_files(spec.declared.kind))
            || study.is_script() && entry.key == Key::plain(super::keys::MODEL.path())
            || declared.iter().any(|input| {
                input.domain.kind == ValueKind::File && input.key == entry.key.to_string()
            });
        let raw = if is_file { rebased(entry, now.folder())? } else { entry.raw.clone() };
        let unwritable =
            || Problem::new(format!("`{}` cannot be written into the file", entry.key));
        let mut value: Value = raw.to_toml().parse().map_err(|_| unwritable())?;
        let table = parent(&mut toml, &entry.key).ok_or_else(unwritable)?;
        match table.get_mut(entry.key.last()).and_then(Item::as_value_mut) {
            Some(old) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            None => drop(table.insert(entry.key.last(), Item::Value(value))),
        }
    }
    let windows = file.bytes().windows(2).any(|pair| pair == b"\r\n");
    Ok(if windows { toml.to_string().replace('\n', "\r\n") } else { toml.to_string() })
}

fn names_files(kind: Kind) -> bool {
    matches!(kind, Kind::File | Kind::List(Kind::File))
}

/// The table that holds `key`, made if need be.
fn parent<'a>(toml: &'a mut DocumentMut, key: &Key) -> Option<&'a mut dyn TableLike> {
    let (_, path) = key.names().split_last()?;
    path.iter().try_fold(toml.as_table_mut() as &mut dyn TableLike, |table, name| {
        if !table.contains_key(name) {
            let mut inner = Table::new();
            inner.set_implicit(true);
            table.insert(name, Item::Table(inner));
        }
        table.get_mut(name)?.as_table_like_mut()
    })
}

/// A file named on the command line is relative to the working folder; in the study it must be
/// relative to the study.
fn rebased(entry: &Entry, study_folder: &Path) -> Result<Raw> {
    fn one(raw: &Raw, from: &Path, to: &Path) -> std::io::Result<Raw> {
        Ok(match raw {
            Raw::Text(name)
                if from != to && !is_built_in(from) && Path::new(name).is_relative() =>
            {
                let target = Path::new(".").join(from).canonicalize()?.join(name);
                let base = Path::new(".").join(to).canonicalize()?;
                let shared =
                    target.components().zip(base.components()).take_while(|(a, b)| a == b).count();
                let up = base.components().skip(shared).map(|_| Component::ParentDir);
                let relative: PathBuf = up.chain(target.components().skip(shared)).collect();
                Raw::Text(relative.to_string_lossy().into_owned())
            }
            Raw::List(items) => {
                Raw::List(items.iter().map(|raw| one(raw, from, to)).collect::<Result<_, _>>()?)
            }
            _ => raw.clone(),
        })
    }
    let raw = one(&entry.raw, &entry.folder, study_folder);
    Ok(raw.map_err(|error| Problem::new(format!("cannot place `{}`: {error}", entry.key)))?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Change, Host};

    #[test]
    fn saving_keeps_comments_and_layout_and_rebases_paths() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("inner/study.toml");
        let text = "# Mine\r\nmodel = \"launch\"\r\nsite = { azimuth = \"1 deg\", latitude = \"2 deg\" }\r\n\r\n\
                    [wind]\r\nspeed = \"4 m/s\"   # measured\r\nfrom = \"3 deg\"\r\n";
        std::fs::create_dir(folder.path().join("inner")).unwrap();
        std::fs::write(&path, text).unwrap();
        let mut study = Host::new(crate::registry()).open(&path).unwrap();
        let outside = Change::set_from("population.file=people.csv", "--set", folder.path());
        for change in [
            Change::set("wind.speed=12 kt"),
            Change::set("site.azimuth=9 deg"),
            Change::unset("wind.from"),
            outside,
        ] {
            study.apply(change).unwrap();
        }
        let expected = "# Mine\nmodel = \"launch\"\nsite = { azimuth = \"9 deg\", latitude = \"2 deg\" }\n\n\
                        [wind]\nspeed = \"12 kt\"   # measured\n\n[population]\nfile = \"../people.csv\"\n";
        assert_eq!(edited_text(&study, &[]).unwrap(), expected.replace('\n', "\r\n"));
    }
}
