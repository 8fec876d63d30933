//! One of the two results that are compared, with what is needed to compute it again.

use std::path::{Path, PathBuf};

use standoff_core::document::{Entry, Raw};
use standoff_core::files::InputFile;
use standoff_core::inputs::Usage;
use standoff_core::units::Unit;
use standoff_core::{Context, Key, Pictures, Result, Site};

use crate::report::saved::SavedResult;
use crate::study::{FileRecord, Host, SCRIPT_MODEL, Study, is_script, keys};

pub struct Side {
    /// The study or the file that it came from.
    pub name: String,
    pub result: SavedResult,
    /// The values that its study gives.
    pub settings: Vec<Setting>,
    /// The units in which its metrics are shown, if it was run now.
    pub units: Vec<(String, Unit)>,
}

/// One value of a study.
pub struct Setting {
    pub entry: Entry,
    /// The files that it names, as they were read.
    pub files: Vec<FileRecord>,
    /// Whether those files are still to be had, so that a run can be given this value.
    pub can_be_run: bool,
}

impl Setting {
    /// Whether a run would see no difference between the two.
    pub fn is_like(&self, other: &Self) -> bool {
        if self.files.is_empty() && other.files.is_empty() {
            return is_same_value(&self.entry.raw.to_string(), &other.entry.raw.to_string());
        }
        self.files.iter().map(|file| &file.sha256).eq(other.files.iter().map(|file| &file.sha256))
    }
}

/// Whether two texts are one value, as `4 in` and `10.16 cm` are.
pub fn is_same_value(one: &str, other: &str) -> bool {
    let [first, second] =
        [one, other].map(|text| text.parse::<standoff_core::units::Quantity>().ok());
    one == other
        || first
            .zip(second)
            .is_some_and(|(a, b)| a.compare(b) == Ok(Some(std::cmp::Ordering::Equal)))
}

/// The paths that the value of `entry` would be, if it named files.
fn paths(entry: &Entry) -> Vec<PathBuf> {
    let names = if let Raw::List(items) = &entry.raw {
        items.as_slice()
    } else {
        std::slice::from_ref(&entry.raw)
    };
    let texts =
        names.iter().filter(|name| matches!(name, Raw::Text(text) if !text.trim().is_empty()));
    texts.map(|name| entry.folder.join(name.to_string().trim().replace('\\', "/"))).collect()
}

/// Those of `read` that `entry` names, or that lie in a folder which it names.
fn files_of(entry: &Entry, read: &[FileRecord]) -> Vec<FileRecord> {
    let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let within = |path: PathBuf| {
        read.iter()
            .filter(move |file| absolute(file.path.as_ref()).starts_with(absolute(&path)))
            .cloned()
    };
    if entry.key == Key::plain(keys::TITLE.path()) {
        Vec::new()
    } else {
        paths(entry).into_iter().flat_map(within).collect()
    }
}

/// The `model` of a study that is the script at `path`.
fn model_entry(path: &Path, site: Site) -> Entry {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    Entry::new(
        Key::plain(keys::MODEL.path()),
        Raw::Text(name),
        site,
        path.parent().unwrap_or(Path::new("")),
    )
}

impl Side {
    pub fn of_study(study: &Study, context: &Context) -> Result<Self> {
        let evaluation = study.evaluate(&context.with_pictures(Pictures::Rough))?;
        let model = is_script(study.path()).then(|| model_entry(study.path(), study.site()));
        let entries =
            study.document().entries().iter().map(|entry| Entry::clone(entry)).chain(model);
        let setting = |entry: Entry| Setting {
            files: files_of(&entry, &evaluation.provenance.files),
            entry,
            can_be_run: true,
        };
        let changes: String = evaluation
            .provenance
            .overrides
            .iter()
            .map(|change| format!(", with {change}"))
            .collect();
        Ok(Self {
            name: format!("{}{changes}", study.file().name()),
            settings: entries.map(setting).collect(),
            units: evaluation
                .outcome
                .metrics
                .iter()
                .map(|metric| (metric.name.clone(), metric.unit.clone()))
                .collect(),
            result: SavedResult::of(&evaluation)?,
        })
    }

    /// From a JSON report. Its files are looked for where they were, beside it, and in `other_folder`.
    pub fn of_report(host: &Host, file: &InputFile, other_folder: Option<&Path>) -> Result<Self> {
        let result = SavedResult::read(file)?;
        let read = &result.provenance.files;
        let site = Site::in_line(file.name(), 1, "", 0..0);
        let own_folder = file.path().parent().unwrap_or(Path::new(""));
        // A value is relative to the study, or to the working folder if it was set from outside.
        let studies = || {
            read.iter()
                .map(|file| Path::new(&file.path))
                .filter(|path| is_script(path) || path.extension() == Some("toml".as_ref()))
        };
        let folders: Vec<&Path> =
            studies().filter_map(Path::parent).chain([Path::new("")]).collect();
        let given = result
            .inputs
            .iter()
            .filter(|input| matches!(input.usage, Usage::Given | Usage::Unused));
        let mut values: Vec<(Key, Raw)> = given
            .filter_map(|input| Some((input.key.parse().ok()?, Raw::parse(&input.value))))
            .collect();
        let model = Key::plain(keys::MODEL.path());
        if result.model == SCRIPT_MODEL && values.iter().all(|(key, _)| *key != model) {
            // A script that is its own study is not named among the inputs; but it is no library.
            let mut scripts = studies()
                .filter(|path| is_script(path) && !path.starts_with("builtin:scripts/lib"));
            values.extend(
                scripts
                    .next()
                    .filter(|_| scripts.next().is_none())
                    .map(|path| (model, model_entry(path, site.clone()).raw)),
            );
        }
        let disk = host.fresh_files();
        let setting = |(key, raw): (Key, Raw)| {
            let in_folder =
                |folder: &Path| Entry::new(key.clone(), raw.clone(), site.clone(), folder);
            let named = folders
                .iter()
                .map(|folder| (*folder, files_of(&in_folder(folder), read)))
                .find(|(_, files)| !files.is_empty());
            let Some((then, files)) = named else {
                return Setting {
                    entry: in_folder(folders[0]),
                    files: Vec::new(),
                    can_be_run: true,
                };
            };
            let is_intact = |now: &PathBuf| {
                files.iter().all(|file| {
                    let path = Path::new(&file.path);
                    disk.open(&now.join(path.strip_prefix(then).unwrap_or(path)))
                        .is_ok_and(|found| found.sha256() == file.sha256)
                })
            };
            let places = [then.to_owned(), own_folder.join(then), own_folder.to_owned()]
                .into_iter()
                .chain(other_folder.map(Path::to_owned));
            let now = { places }.find(is_intact);
            Setting {
                entry: in_folder(now.as_deref().unwrap_or(then)),
                can_be_run: now.is_some(),
                files,
            }
        };
        let settings = values.into_iter().map(setting).collect();
        Ok(Self { name: file.name().to_owned(), settings, units: Vec::new(), result })
    }

    pub fn setting(&self, key: &Key) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.entry.key == *key)
    }

    /// Whether computing it again would run a script.
    pub fn runs_scripts(&self) -> bool {
        self.result.model == SCRIPT_MODEL
            || self.setting(&Key::plain(keys::SCRIPT.path())).is_some()
    }
}
