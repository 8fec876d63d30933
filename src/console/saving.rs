//! Saves the edits of the study on screen.

use std::path::{Path, PathBuf};

use standoff_core::document::Raw;
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::app::{App, Focus};
use super::editing::{Dialog, Purpose};
use crate::output;
use crate::request::Request;
use crate::study::{Change, Study, is_script, save, source};
use crate::tui::Tone;
use crate::tui::line_editor::LineEditor;

impl App {
    pub(super) fn save(&mut self) {
        let request = &self.current().request;
        match &request.path {
            _ if !request.changes.is_empty() && !self.current().is_current() => {
                self.say(Tone::Doubt, "Edits are saved only once they have run without an error.")
            }
            path if is_script(path) => {
                let name = if source::is_built_in(path) {
                    Path::new(path.file_name().unwrap_or_default())
                } else {
                    path
                };
                let line = LineEditor::offering(&name.with_extension("toml").display().to_string());
                self.focus = Focus::Dialog(Dialog { purpose: Purpose::SaveStudyOfScript, line })
            }
            path if source::is_built_in(path) => {
                self.focus = Focus::Dialog(Dialog {
                    purpose: Purpose::SaveCopy,
                    line: LineEditor::offering("."),
                })
            }
            _ if request.changes.is_empty() => self.say(Tone::Plain, "There are no edits to save."),
            path => {
                let done = self.save_into(path.clone());
                self.report(done);
            }
        }
    }

    /// Makes the edits in the file as it is now, so that what another program wrote is kept.
    fn save_into(&mut self, path: PathBuf) -> Result<()> {
        let request = Request::new(path, self.current().request.changes.clone());
        self.write_study(&request.load(&self.host, &self.host.fresh_files())?)
    }

    /// Writes the files of the built-in example on screen into `folder`, and gives the path of its own.
    fn copy_example(&self, folder: &Path) -> Result<PathBuf> {
        let example = source::built_ins(self.host.registry())
            .into_iter()
            .find(|example| example.path == self.current().request.path);
        let written = example.map(|example| example.copy_into(folder)).transpose()?;
        Ok(written
            .and_then(|paths| paths.into_iter().next())
            .ok_or_else(|| Problem::new("this is not a whole example"))?)
    }

    pub(super) fn save_copy(&mut self, folder: &Path) -> Result<()> {
        self.save_into(self.copy_example(folder)?)
    }

    /// Writes a new study at `path`, with the script on screen as its model and with the edits.
    pub(super) fn save_study_of_script(&mut self, path: &Path) -> Result<()> {
        if path.symlink_metadata().is_ok()
            || path.extension().is_none_or(|extension| extension != "toml")
        {
            return Err(Problem::new(format!("cannot save as {}", path.display()))
                .help("give a new name that ends in .toml")
                .into());
        }
        let request = &self.current().request;
        let script = if source::is_built_in(&request.path) {
            self.copy_example(path.parent().unwrap_or(Path::new("")))?
        } else {
            request.path.clone()
        };
        let files = self.host.fresh_files();
        let mut study = Study::of_file(&self.host, &files, InputFile::new(path, ""))?;
        let model =
            Change::set(format!("model={}", Raw::Text(script.display().to_string()).to_toml()));
        [model]
            .into_iter()
            .chain(request.changes.clone())
            .try_for_each(|change| study.apply(change))?;
        self.write_study(&study)
    }

    /// Writes `study` with its changes into its file, which then stands in place of what was on screen.
    fn write_study(&mut self, study: &Study) -> Result<()> {
        let path = study.path();
        let declared = self.current().evaluation().map_or(&[][..], |run| &run.declared);
        output::write_file(path, save::edited_text(study, declared)?)?;
        let file = Request::new(path, Vec::new()).load(&self.host, &self.host.fresh_files())?;
        self.current_mut().saved(file);
        tracing::info!(file = %path.display(), "saved");
        self.say(Tone::Good, format!("Saved {}.", path.display()));
        Ok(())
    }
}
