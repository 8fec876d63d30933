//! Every model's published figures, recomputed by this binary on this machine.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::{Value, json};
use standoff_core::text::significant;
use standoff_core::units::Quantity;
use standoff_core::validation::{Check, Standing, Tolerance};
use standoff_core::{Problem, Registered, Result};

use crate::report::layout::{PAGE, hanging};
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

    /// In a word, for a narrow column.
    pub fn word(&self) -> &'static str {
        match self.checks().iter().any(|check| check.standing == Standing::Reproduced) {
            _ if !self.holds() => "FAILED",
            true => "ok",
            false => "none",
        }
    }

    /// "12 reproduced, 3 known errata".
    pub fn summary(&self) -> String {
        if let Err(problems) = &self.checks {
            return format!("FAILED to run: {problems}");
        }
        let states = ["FAILED", "reproduced", "known erratum", "calibrated", "not reproduced"];
        let counted = states.into_iter().filter_map(|name| {
            match self.checks().iter().filter(|check| state(check) == name).count() {
                0 => None,
                1 => Some(format!("1 {name}")),
                count => Some(format!("{count} {}", name.replace("erratum", "errata"))),
            }
        });
        counted
            .reduce(|all, next| format!("{all}, {next}"))
            .unwrap_or_else(|| "no checks".to_owned())
    }

    pub fn to_text(&self) -> String {
        let lines = self.checks().iter().flat_map(|check| {
            let [published, ours, tolerance] = figures(check);
            let texts = [
                format!(
                    "published {published}, ours {ours}, tolerance {tolerance}; {}",
                    check.source
                ),
                check.note.clone(),
            ];
            let details = texts
                .into_iter()
                .filter(|text| !text.is_empty())
                .flat_map(|text| hanging("    ", &text, PAGE - 2));
            hanging(&format!("{}: ", state(check)), &check.name, PAGE - 2)
                .into_iter()
                .chain(details)
        });
        section(self.model, lines.chain([format!("= {}", self.summary())]))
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
                state(check),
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

fn state(check: &Check) -> &'static str {
    if check.holds() { check.standing.label() } else { "FAILED" }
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
