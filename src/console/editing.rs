//! The prompts on the console's bottom line, and what their answers do.

use std::path::Path;

use crossterm::event::{KeyCode, KeyEvent};
use standoff_core::schema::Value;
use standoff_core::text::significant;
use standoff_core::units::{Quantity, Unit, split_number};
use standoff_core::{Key, Problem, Result};

use super::app::{App, Focus, Tab};
use super::fields::{Field, fields};
use super::keys::Action;
use crate::explore::{Aim, Question, Ranking};
use crate::report::{self, Format, Item};
use crate::request::Request;
use crate::study::Change;
use crate::tui::Tone;
use crate::tui::line_editor::{LineEditor, Typed};

/// What stands for the file's name in a problem with a value typed here.
const SOURCE: &str = "edit";

pub enum Purpose {
    Edit(Key),
    SetAny,
    Sweep(Key),
    Solve(Key),
    Sample,
    Filter,
    Write,
    SaveCopy,
    SaveStudyOfScript,
}

pub struct Dialog {
    pub purpose: Purpose,
    pub line: LineEditor,
}

impl Dialog {
    pub fn label(&self) -> String {
        match &self.purpose {
            Purpose::Edit(key) => format!("{key} = "),
            Purpose::SetAny => "Set PATH=VALUE: ".to_owned(),
            Purpose::Sweep(key) => format!("Vary {key} over: "),
            Purpose::Solve(key) => format!("Solve {key} in: "),
            Purpose::Sample => "Samples: ".to_owned(),
            Purpose::Filter => {
                "Rows with (letters, >BOUND or <BOUND; nothing for all): ".to_owned()
            }
            Purpose::Write => "Write to (.html .svg .csv .json .kml ...): ".to_owned(),
            Purpose::SaveStudyOfScript => "Save a study that names this script, as: ".to_owned(),
            Purpose::SaveCopy => "Save a copy in the folder: ".to_owned(),
        }
    }
}

/// A change as if typed into the study's file, so a file name is relative to the study.
fn change(app: &App, assignment: String) -> Change {
    Change::set_from(
        assignment,
        SOURCE,
        app.current().request.path.parent().unwrap_or(Path::new("")),
    )
}

impl App {
    /// The row chosen on the Inputs tab.
    pub(super) fn field(&self) -> Option<Field> {
        let mut fields = fields(self.current(), self.settings.listing);
        fields.truncate(self.current().position.field + 1);
        fields.pop()
    }

    pub(super) fn ask(&mut self, action: Action) {
        let field = self.field();
        let around = |field: &Field| match split_number(&field.value) {
            Ok((number, unit)) => format!(
                "{}..{}",
                amount(number / 2.0, unit),
                amount(if number == 0.0 { 1.0 } else { number * 2.0 }, unit)
            ),
            Err(_) => options(field).join(","),
        };
        let headline =
            self.current().evaluation().and_then(|evaluation| evaluation.outcome.metrics.first());
        let goal = headline.map_or("METRIC=VALUE".to_owned(), |metric| {
            format!("{}={}", metric.name, metric.shown())
        });
        let (purpose, line) = match (action, field) {
            (Action::Edit, Some(field)) => {
                (Purpose::Edit(field.key), LineEditor::offering(&field.value))
            }
            (Action::Sweep, Some(field)) => {
                (Purpose::Sweep(field.key.clone()), LineEditor::offering(&around(&field)))
            }
            (Action::Solve, Some(field)) => (
                Purpose::Solve(field.key.clone()),
                LineEditor::offering(&format!("{} until {goal}", around(&field))),
            ),
            (Action::SetAny, _) => (Purpose::SetAny, LineEditor::default()),
            (Action::Filter, _) => {
                let filter = self.current().table_view.filter.as_ref();
                (Purpose::Filter, LineEditor::offering(filter.map_or("", |filter| &filter.text)))
            }
            (Action::Sample, _) => (Purpose::Sample, LineEditor::offering("500")),
            (Action::Write, _) => (
                Purpose::Write,
                LineEditor::offering(&format!("{}.html", self.current().name().replace(' ', "-"))),
            ),
            _ => return,
        };
        self.focus = Focus::Dialog(Dialog { purpose, line });
    }

    /// What the value being typed comes to, or what is wrong with it.
    pub(super) fn preview(&self, key: &Key, text: &str) -> Result<String> {
        let study = self.current().study.as_ref().map_err(Clone::clone)?;
        Ok(match study.preview(change(self, format!("{key}={text}")), key)? {
            Some(Value::Quantity(value)) => format!(
                "= {}",
                self.field()
                    .and_then(|f| f.spec)
                    .map_or_else(
                        || Unit::usual(value.dimension()),
                        |spec| Unit::fitting(spec.unit().name(), value.dimension())
                    )
                    .show(value.si(), 6)
            ),
            Some(_) => "ok".to_owned(),
            // A script's input has the dimension of the value that it last had.
            None => match self.field().and_then(|field| field.value.parse::<Quantity>().ok()) {
                Some(old) => text
                    .parse::<Quantity>()
                    .and_then(|new| new.expect(old.dimension()))
                    .map(|_| "ok".to_owned())?,
                None => String::new(),
            },
        })
    }

    pub(super) fn type_in_dialog(&mut self, key: KeyEvent) {
        let names = self.field().as_ref().map(options).unwrap_or_default();
        let Focus::Dialog(dialog) = &mut self.focus else { return };
        match dialog.line.key(key) {
            Typed::Abandoned => self.focus = Focus::Tab,
            Typed::Entered => {
                if let Focus::Dialog(Dialog { purpose, line }) =
                    std::mem::replace(&mut self.focus, Focus::Tab)
                {
                    let done = self.answer(purpose, line.text().trim());
                    self.report(done);
                }
            }
            Typed::Other
                if key.code == KeyCode::Tab
                    && matches!(dialog.purpose, Purpose::Edit(_))
                    && !names.is_empty() =>
            {
                let next = names
                    .iter()
                    .position(|name| *name == dialog.line.text())
                    .map_or(0, |at| at + 1);
                dialog.line = LineEditor::offering(&names[next % names.len()]);
            }
            Typed::Changed | Typed::Other => {}
        }
    }

    pub(super) fn report(&mut self, done: Result<()>) {
        if let Some(problem) = done.err().and_then(|problems| problems.iter().next().cloned()) {
            tracing::warn!("{problem}");
            self.say(
                Tone::Bad,
                format!(
                    "{}{}",
                    problem.message,
                    problem.help.map(|help| format!(": {help}")).unwrap_or_default()
                ),
            );
        }
    }

    fn answer(&mut self, purpose: Purpose, text: &str) -> Result<()> {
        match purpose {
            Purpose::Filter => self.filter_table(text)?,
            _ if text.is_empty() => {}
            Purpose::Edit(key) => self.set(format!("{key}={text}"))?,
            Purpose::SetAny => self.set(text.to_owned())?,
            Purpose::Sweep(key) => self.explore(
                Question::Sweep { vary: vec![format!("{key}={text}")], metrics: Vec::new() },
                Tab::Charts,
            ),
            Purpose::Solve(key) => {
                let aims = [
                    (" until ", Aim::Until as fn(String) -> Aim),
                    (" minimise ", Aim::Minimise),
                    (" maximise ", Aim::Maximise),
                ];
                let found = aims.into_iter().find_map(|(word, aim)| {
                    text.split_once(word).map(|(range, rest)| (range, aim(rest.to_owned())))
                });
                let (range, aim) = found.ok_or_else(|| {
                    Problem::new("write RANGE until METRIC=VALUE, or RANGE minimise METRIC")
                })?;
                self.explore(
                    Question::Solve { vary: vec![format!("{key}={range}")], aim },
                    Tab::Status,
                );
            }
            Purpose::Sample => {
                let samples = text
                    .parse()
                    .map_err(|_| Problem::new(format!("`{text}` is not a number of samples")))?;
                self.explore(
                    Question::Sample {
                        samples,
                        seed: 1,
                        metrics: Vec::new(),
                        ranking: Ranking::Sobol,
                    },
                    Tab::Status,
                );
            }
            Purpose::Write => self.write(Path::new(text))?,
            Purpose::SaveStudyOfScript => self.save_study_of_script(Path::new(text))?,
            Purpose::SaveCopy => self.save_copy(Path::new(text))?,
        }
        Ok(())
    }

    /// Makes an edit even if its value is wrong: the run then fails, and says why beside the field.
    fn set(&mut self, assignment: String) -> Result<()> {
        let change = change(self, assignment);
        self.current().study.clone()?.apply(change.clone())?;
        self.current_mut().edit([change]);
        Ok(())
    }

    pub(super) fn unset(&mut self) {
        match self.field().filter(|field| {
            self.current()
                .study
                .as_ref()
                .is_ok_and(|study| study.document().get(&field.key).is_some())
        }) {
            Some(field) => self.current_mut().edit([Change::unset(field.key)]),
            None => self.say(Tone::Plain, "The study does not give this key."),
        }
    }

    pub(super) fn nudge(&mut self, sign: i8) {
        let Some(Field { key, value, .. }) = self.field() else { return };
        let nudged = split_number(&value)
            .map(|(number, unit)| amount(number + f64::from(sign) * number.abs() / 10.0, unit));
        let done = nudged.map_err(Into::into).and_then(|value| self.set(format!("{key}={value}")));
        self.report(done);
    }

    /// Opens the answer to `question` as a study of its own, after the one that it is asked of.
    fn explore(&mut self, question: Question, tab: Tab) {
        let request = Request { question: Some(question), ..self.current().request.clone() };
        self.open(self.selected + 1, request);
        (self.selected, self.tab) = (self.selected + 1, tab);
    }

    fn write(&mut self, path: &Path) -> Result<()> {
        let open = self.current();
        let format = Format::of_file(path)?;
        let evaluation = open
            .evaluation()
            .filter(|_| open.is_current())
            .ok_or_else(|| Problem::new("only a current result can be written"))?;
        if path.exists() {
            return Err(Problem::new(format!("{} is already there", path.display()))
                .help("choose another name")
                .into());
        }
        let outcome = &evaluation.outcome;
        let position = open.position;
        let on_screen = match self.tab {
            Tab::Map => match open.map_number() {
                Some(at) => outcome.maps.get(at).map(Item::Map),
                None => {
                    open.solid().map(|(solid, _)| Item::Solid(solid, position.solid_viewer.view))
                }
            },
            Tab::Charts => outcome.charts.get(position.chart).map(Item::Chart),
            Tab::Tables => outcome.tables.get(position.table).map(Item::Table),
            _ => None,
        };
        let items =
            on_screen.map_or_else(|| report::Selection::all(outcome), report::Selection::only);
        report::write(evaluation, path, format, &items)?;
        self.say(Tone::Good, format!("Wrote {}.", path.display()));
        Ok(())
    }
}

fn amount(number: f64, unit: &str) -> String {
    format!("{} {unit}", significant(number, 4)).trim_end().to_owned()
}

fn options(field: &Field) -> Vec<String> {
    match (&field.declared, field.spec.as_ref().map(|spec| spec.declared.kind)) {
        (Some(input), _) => input.choices.clone(),
        (_, Some(standoff_core::schema::Kind::Flag)) => vec!["true".to_owned(), "false".to_owned()],
        (_, kind) => kind
            .iter()
            .flat_map(|kind| kind.options())
            .map(|option| option.name.to_owned())
            .collect(),
    }
}
