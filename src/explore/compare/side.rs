//! One of the two results that are compared, with what is needed to compute it again.

use std::path::{Path, PathBuf};

use standoff_core::document::{Entry, Raw};
use standoff_core::files::{Files, InputFile};
use standoff_core::inputs::Usage;
use standoff_core::units::Unit;
use standoff_core::{Context, Key, Pictures, Result, Site};

use crate::report::saved::SavedResult;
use crate::study::source::is_built_in;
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

/// Counts each file that was `read`, and that no value names, as part of the study's script: it is an import, a
/// table or a study of that script's. `own` is the study's own file.
fn add_imports(settings: &mut [Setting], read: &[FileRecord], own: Option<&Path>) {
    let is_import = |file: &&FileRecord| {
        let path = Path::new(&file.path);
        Some(path) != own
            && !is_built_in(path)
            && settings.iter().all(|setting| !setting.files.contains(file))
    };
    let imports: Vec<FileRecord> = read.iter().filter(is_import).cloned().collect();
    let names_a_script = |setting: &&mut Setting| {
        setting.files.first().is_some_and(|file| is_script(file.path.as_ref()))
    };
    settings
        .iter_mut()
        .filter(names_a_script)
        .take(1)
        .for_each(|setting| setting.files.extend_from_slice(&imports));
}

/// The studies and the scripts among the files that were `read`.
fn studies(read: &[FileRecord]) -> impl Iterator<Item = &Path> {
    let paths = read.iter().map(|file| Path::new(&file.path));
    paths.filter(|path| is_script(path) || path.extension() == Some("toml".as_ref()))
}

/// The values that the study of `result` gave.
fn given_values(result: &SavedResult, site: &Site) -> Vec<(Key, Raw)> {
    let given =
        result.inputs.iter().filter(|input| matches!(input.usage, Usage::Given | Usage::Unused));
    let mut values: Vec<(Key, Raw)> = given
        .filter_map(|input| Some((input.key.parse().ok()?, Raw::parse(&input.value))))
        .collect();
    let model = Key::plain(keys::MODEL.path());
    if result.model == SCRIPT_MODEL && values.iter().all(|(key, _)| *key != model) {
        // A script that is its own study is not named among the inputs, and is known only if it is the only one.
        let is_own = |path: &&Path| is_script(path) && !path.starts_with("builtin:scripts/lib");
        if let [only] = studies(&result.provenance.files).filter(is_own).collect::<Vec<_>>()[..] {
            values.push((model, model_entry(only, site.clone()).raw));
        }
    }
    values
}

impl Setting {
    /// Moves it to the first folder where its files are as they were: the one that it had, or that within
    /// `report_folder`, or that itself, or `other_folder`.
    fn locate_files(&mut self, disk: &Files, report_folder: &Path, other_folder: Option<&Path>) {
        let recorded = self.entry.folder.to_path_buf();
        let is_intact = |folder: &PathBuf| {
            self.files.iter().all(|file| {
                let path = Path::new(&file.path);
                disk.open(&folder.join(path.strip_prefix(&recorded).unwrap_or(path)))
                    .is_ok_and(|found| found.sha256() == file.sha256)
            })
        };
        let folders = [recorded.clone(), report_folder.join(&recorded), report_folder.to_owned()];
        match folders.into_iter().chain(other_folder.map(Path::to_owned)).find(is_intact) {
            Some(folder) => self.entry.folder = folder.into(),
            None => self.can_be_run = false,
        }
    }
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
        let mut settings: Vec<Setting> = entries.map(setting).collect();
        add_imports(&mut settings, &evaluation.provenance.files, Some(study.path()));
        let changes: String = evaluation
            .provenance
            .overrides
            .iter()
            .map(|change| format!(", with {change}"))
            .collect();
        Ok(Self {
            name: format!("{}{changes}", study.file().name()),
            settings,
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
        // A value is relative to the study, or to the working folder if it was set from outside.
        let folders: Vec<&Path> =
            studies(read).filter_map(Path::parent).chain([Path::new("")]).collect();
        let setting = |(key, raw): (Key, Raw)| {
            let in_folder = |folder: &&Path| {
                let entry = Entry::new(key.clone(), raw.clone(), site.clone(), folder);
                Setting { files: files_of(&entry, read), entry, can_be_run: true }
            };
            folders
                .iter()
                .map(in_folder)
                .find(|setting| !setting.files.is_empty())
                .unwrap_or_else(|| in_folder(&folders[0]))
        };
        let mut settings: Vec<Setting> =
            given_values(&result, &site).into_iter().map(setting).collect();
        let is_toml_study = result.inputs.iter().any(|input| input.key == keys::MODEL.path());
        let is_own = |path: &&Path| {
            !is_script(path)
                && settings.iter().any(|setting| {
                    !setting.files.is_empty() && Some(&*setting.entry.folder) == path.parent()
                })
        };
        let own = studies(read).find(is_own).filter(|_| is_toml_study);
        add_imports(&mut settings, read, own);
        let disk = host.fresh_files();
        let report_folder = file.path().parent().unwrap_or(Path::new(""));
        settings
            .iter_mut()
            .for_each(|setting| setting.locate_files(&disk, report_folder, other_folder));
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
