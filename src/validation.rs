//! Every model's published figures, recomputed by this binary on this machine.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::{Value, json};
use standoff_core::text::significant;
use standoff_core::units::Quantity;
use standoff_core::validation::{Check, Standing, Tolerance};
use standoff_core::{Problem, Registered, Result};

use crate::report::layout::{Align, Page, columns, hanging};
use crate::report::text::section;

/// The checks of one model.
#[derive(Clone, Debug)]
pub struct Validation {
    pub model: &'static str,
    pub checks: Result<Vec<Check>>,
}

impl Validation {
    pub fn of(model: &Registered) -> Self {
        let checks = catch_unwind(AssertUnwindSafe(|| model.model().validate()));
        Self {
            model: model.name(),
            checks: checks.unwrap_or_else(|_| Err(Problem::new("internal error").into())),
        }
    }

    pub fn holds(&self) -> bool {
        self.checks.as_ref().is_ok_and(|checks| checks.iter().all(Check::holds))
    }

    fn checks(&self) -> &[Check] {
        self.checks.as_deref().unwrap_or_default()
    }

    /// In a word, for a narrow column: "self" if it reproduces no published figure.
    pub fn word(&self) -> &'static str {
        if !self.holds() {
            return "FAILED";
        }
        let reproduces = self.checks().iter().any(|check| check.standing == Standing::Reproduced);
        if reproduces { "ok" } else { "self" }
    }

    /// "12 reproduced, 3 known errata".
    pub fn summary(&self) -> String {
        if let Err(problems) = &self.checks {
            return format!("FAILED to run: {problems}");
        }
        let counted = STATES.into_iter().filter_map(|state| match self.count(state) {
            0 => None,
            1 => Some(format!("1 {}", state.label())),
            count => Some(format!("{count} {}", state.label().replace("erratum", "errata"))),
        });
        counted
            .reduce(|all, next| format!("{all}, {next}"))
            .unwrap_or_else(|| "no checks".to_owned())
    }

    fn count(&self, state: State) -> usize {
        self.checks().iter().filter(|check| State::of(check) == state).count()
    }

    /// Its checks one by one, as far as `detail` asks; nothing if that leaves none.
    pub fn to_text(&self, detail: Detail) -> Option<String> {
        if detail == Detail::Failures && self.holds() {
            return None;
        }
        let shown = self.checks().iter().filter(|check| detail == Detail::All || !check.holds());
        let lines = shown.flat_map(|check| {
            let [published, ours, tolerance] = figures(check);
            let origin =
                if check.standing == Standing::SelfConsistent { "expected" } else { "published" };
            let texts = [
                format!(
                    "{origin} {published}, ours {ours}, tolerance {tolerance}; {}",
                    check.source
                ),
                check.note.clone(),
            ];
            let details = texts
                .into_iter()
                .filter(|text| !text.is_empty())
                .flat_map(|text| hanging("    ", &text, Page::of_output().body()));
            hanging(
                &format!("{}: ", State::of(check).label()),
                &check.name,
                Page::of_output().body(),
            )
            .into_iter()
            .chain(details)
        });
        Some(section(self.model, lines.chain([format!("= {}", self.summary())])))
    }

    pub fn to_markdown(&self) -> String {
        let row = |check: &Check| {
            let [published, ours, tolerance] = figures(check);
            let cells = [
                &*check.name,
                &check.source,
                &published,
                &ours,
                &tolerance,
                State::of(check).label(),
                &check.note,
            ];
            format!(
                "| {} |\n",
                cells.map(|cell| cell.replace('|', "\\|").replace('*', "\\*")).join(" | ")
            )
        };
        let rows: String = self.checks().iter().map(row).collect();
        let headings = "| Figure | Source | Published | Ours | Tolerance | State | Note |\n|---|---|---|---|---|---|---|\n";
        format!(
            "\n## `{}`\n\n{}.\n\n{}{rows}",
            self.model,
            self.summary(),
            if rows.is_empty() { "" } else { headings }
        )
    }

    pub fn to_json(&self) -> Value {
        let check = |check: &Check| {
            json!({
                "name": check.name,
                "source": check.source,
                "published": check.published.si(),
                "ours": check.ours.si(),
                "expected": check.expected.si(),
                "tolerance": check.allowance(),
                "unit": check.published.dimension().to_string(),
                "standing": check.standing,
                "holds": check.holds(),
                "note": check.note,
            })
        };
        let error = self.checks.as_ref().err().map(ToString::to_string);
        json!({ "model": self.model, "holds": self.holds(), "error": error, "checks": self.checks().iter().map(check).collect::<Value>() })
    }
}

/// Which checks a text report shows one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Failures,
    All,
}

/// How a check came out on this machine.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Passed(Standing),
    Failed,
}

const STATES: [State; 6] = [
    State::Passed(Standing::Reproduced),
    State::Passed(Standing::Erratum),
    State::Passed(Standing::Calibrated),
    State::Passed(Standing::SelfConsistent),
    State::Passed(Standing::NotReproduced),
    State::Failed,
];

impl State {
    fn of(check: &Check) -> Self {
        if check.holds() { Self::Passed(check.standing) } else { Self::Failed }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Passed(standing) => standing.label(),
            Self::Failed => "FAILED",
        }
    }

    /// The heading of its column, on two lines to keep the table within a page.
    fn heading(self) -> [&'static str; 2] {
        match self {
            Self::Passed(Standing::Erratum) => ["known", "errata"],
            Self::Passed(Standing::SelfConsistent) => ["self-", "consistent"],
            Self::Passed(Standing::NotReproduced) => ["not", "reproduced"],
            _ => ["", self.label()],
        }
    }
}

/// A table of how many checks of each model are in each state, with their totals.
pub fn counts(all: &[Validation]) -> String {
    let row = |name: &str, cells: [String; 6]| [name.to_owned()].into_iter().chain(cells).collect();
    let counted = |name: &str, models: &[Validation]| {
        let total = |state| models.iter().map(|model| model.count(state)).sum::<usize>();
        row(name, STATES.map(|state| total(state).to_string()))
    };
    let mut rows: Vec<Vec<String>> = vec![
        row("", STATES.map(|state| state.heading()[0].to_owned())),
        row("model", STATES.map(|state| state.heading()[1].to_owned())),
    ];
    rows.extend(all.chunks(1).map(|one| counted(one[0].model, one)));
    rows.extend((all.len() > 1).then(|| counted("all", all)));
    let alignments = [[Align::Left].as_slice(), &[Align::Right; 6]].concat();
    columns(&rows, &alignments).into_iter().map(|line| line + "\n").collect()
}

/// The published figure, ours and the tolerance, as text.
fn figures(check: &Check) -> [String; 3] {
    let shown = |value: Quantity, digits: usize| check.unit.show(value.si(), digits);
    let mut tolerance = match check.tolerance {
        Tolerance::Percent(percent) => format!("{} %", significant(percent, 3)),
        _ => check.unit.show(check.allowance(), 3),
    };
    if check.expected != check.published {
        tolerance = format!("{tolerance} of {}", shown(check.expected, 6));
    }
    [shown(check.published, 6), shown(check.ours, 5), tolerance]
}
