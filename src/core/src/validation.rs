//! Validation checks: a published figure beside the model's own, and what their agreement shows.

use serde::{Deserialize, Serialize};

use crate::units::{Measure, Quantity, Unit};

/// How far two figures may differ and still agree.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Tolerance {
    /// A percentage of the expected figure.
    Percent(f64),
    /// A fixed amount.
    Absolute(Quantity),
}

impl Tolerance {
    /// A fixed amount.
    pub fn absolute(amount: impl Measure) -> Self {
        Self::Absolute(amount.quantity())
    }
}

/// How a published figure relates to ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standing {
    /// We get the published figure. Only this counts as validation.
    Reproduced,
    /// The source is wrong, for a known reason.
    Erratum,
    /// The figure rests on an input that its source does not print, which was fitted or chosen with
    /// the source's results in view. Agreeing with it proves little.
    Calibrated,
    /// We get another figure and do not know why.
    NotReproduced,
    /// The figure is our own: a formula worked by hand, a constant read back, or a closed form. It
    /// shows that this build computes what it is meant to, and not that the model is right.
    SelfConsistent,
}

impl Standing {
    /// In words.
    pub fn label(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Erratum => "known erratum",
            Self::Calibrated => "calibrated",
            Self::NotReproduced => "not reproduced",
            Self::SelfConsistent => "self-consistent",
        }
    }
}

/// One published figure beside ours.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// What the figure is.
    pub name: String,
    /// Where it is published.
    pub source: String,
    /// The published figure.
    pub published: Quantity,
    /// What this build computes.
    pub ours: Quantity,
    /// What this build should compute: the published figure, unless that is known to differ.
    pub expected: Quantity,
    /// How near `ours` must be to `expected`.
    pub tolerance: Tolerance,
    /// How the published figure relates to ours.
    pub standing: Standing,
    /// The unit to show them in.
    pub unit: Unit,
    /// Why the figures differ, or what was fitted.
    pub note: String,
}

impl Check {
    /// A figure that should be reproduced.
    pub fn new<T: Measure>(
        name: impl Into<String>,
        source: impl Into<String>,
        published: T,
        ours: T,
        tolerance: Tolerance,
    ) -> Self {
        Self {
            name: name.into(),
            source: source.into(),
            published: published.quantity(),
            ours: ours.quantity(),
            expected: published.quantity(),
            tolerance,
            standing: Standing::Reproduced,
            unit: Unit::fitting(T::UNIT, T::DIMENSION),
            note: String::new(),
        }
    }

    /// The unit to show the figures in.
    pub fn shown_in(self, unit: &str) -> Self {
        Self { unit: Unit::fitting(unit, self.published.dimension()), ..self }
    }

    /// Adds a remark.
    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// The source is wrong. Ours is held to `right`, so the check can still fail.
    pub fn erratum(self, right: impl Measure, why: impl Into<String>) -> Self {
        Self { standing: Standing::Erratum, expected: right.quantity(), ..self.note(why) }
    }

    /// We get `documented`, not the published figure. Ours is held to that.
    pub fn not_reproduced(self, documented: impl Measure, why: impl Into<String>) -> Self {
        Self {
            standing: Standing::NotReproduced,
            expected: documented.quantity(),
            ..self.note(why)
        }
    }

    /// An input was fitted to this figure.
    pub fn calibrated(self, what: impl Into<String>) -> Self {
        Self { standing: Standing::Calibrated, ..self.note(what) }
    }

    /// The figure is not published, but our own. `how` says where it comes from.
    pub fn self_consistent(self, how: impl Into<String>) -> Self {
        Self { standing: Standing::SelfConsistent, ..self.note(how) }
    }

    /// How far `ours` may be from `expected`, in coherent SI; NaN if the tolerance does not fit.
    pub fn allowance(&self) -> f64 {
        match self.tolerance {
            Tolerance::Percent(percent) => self.expected.si().abs() * percent / 100.0,
            Tolerance::Absolute(amount) => {
                amount.expect(self.expected.dimension()).map_or(f64::NAN, Quantity::si)
            }
        }
    }

    /// Whether this build computes what it should.
    pub fn holds(&self) -> bool {
        self.ours
            .minus(self.expected)
            .is_ok_and(|difference| difference.si().abs() <= self.allowance())
    }
}
