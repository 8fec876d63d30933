//! Notes and doubts: what a person must know before relying on a result.
//!
//! Every warning is raised from a [`Code`], whose author has chosen its kind. A *note* says that the
//! result is right or errs on the safe side. A *doubt* says that the true risk may be higher, and it
//! turns a GO into a HOLD until it is mended or the study accepts it.
//!
//! ```
//! use standoff_core::{Outcome, codes};
//!
//! codes! {
//!     DAMP_FUEL = doubt("damp-fuel", "The fuel is damper than any that was tested.", "Dry it.");
//! }
//! let mut outcome = Outcome::new();
//! outcome.raise(DAMP_FUEL.warning("The fuel holds 12 % water").with_size(0.12));
//! assert!(outcome.warnings[0].is_doubt());
//! ```

use serde::{Deserialize, Serialize};

use super::Metric;
use crate::codes::{CAUTION, HOLD};

/// What a warning does to the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Severity {
    /// A note: it is shown beside the verdict.
    Caution,
    /// A doubt: what would have been GO is HOLD.
    Hold,
    /// A doubt that the study accepts in writing. It is shown beside the verdict.
    Accepted,
}

/// The kind of a [`Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeKind {
    /// The result is right, or errs on the safe side.
    Note,
    /// The true risk may be higher. A study may accept it.
    Doubt,
    /// A doubt whose bad case is tried, and which stands only if a limit would then break.
    BoundedDoubt,
    /// A doubt that no study may accept, such as live data that cannot be read.
    FirmDoubt,
}

/// A kind of warning, under a name that stays the same from one release to the next.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Code {
    /// Its name, as in `[accept.NAME]`.
    pub name: &'static str,
    /// What it does to the verdict.
    pub kind: CodeKind,
    /// When it is raised, in a sentence or two.
    pub meaning: &'static str,
    /// How to be rid of it. A note has no cure.
    pub cure: &'static str,
    /// Whether its size is a share of a whole, and so at most 1.
    pub size_is_share: bool,
}

impl Code {
    /// See [`CodeKind::Note`].
    pub const fn note(name: &'static str, meaning: &'static str) -> Self {
        Self { name, kind: CodeKind::Note, meaning, cure: "", size_is_share: false }
    }

    /// See [`CodeKind::Doubt`].
    pub const fn doubt(name: &'static str, meaning: &'static str, cure: &'static str) -> Self {
        Self { kind: CodeKind::Doubt, cure, ..Self::note(name, meaning) }
    }

    /// A doubt whose size is a share of a whole, such as of all failures.
    pub const fn share(name: &'static str, meaning: &'static str, cure: &'static str) -> Self {
        Self { size_is_share: true, ..Self::doubt(name, meaning, cure) }
    }

    /// See [`CodeKind::BoundedDoubt`], and [`Warning::with_bad_case`].
    pub const fn bounded(name: &'static str, meaning: &'static str, cure: &'static str) -> Self {
        Self { kind: CodeKind::BoundedDoubt, ..Self::doubt(name, meaning, cure) }
    }

    /// See [`CodeKind::FirmDoubt`].
    pub const fn firm(name: &'static str, meaning: &'static str, cure: &'static str) -> Self {
        Self { kind: CodeKind::FirmDoubt, ..Self::doubt(name, meaning, cure) }
    }

    /// A warning of this kind. `text` names the file, the place or the value that it is about.
    pub fn warning(&self, text: impl Into<String>) -> Warning {
        Warning {
            severity: if self.kind == CodeKind::Note { Severity::Caution } else { Severity::Hold },
            text: text.into(),
            code: self.name.to_owned(),
            cure: self.cure.to_owned(),
            can_be_accepted: matches!(self.kind, CodeKind::Doubt | CodeKind::BoundedDoubt),
            size: None,
            bad_case: None,
            is_alternative: false,
            part_of: None,
            reason: None,
            accepted_up_to: None,
        }
    }
}

/// Declares [`Code`] constants, and `ALL`, the list of them for [`Model::codes`](crate::Model).
/// Each is made by `note`, `doubt`, `share`, `bounded` or `firm`.
#[macro_export]
macro_rules! codes {
    ($($constant:ident = $kind:ident($name:literal $(, $text:literal)+ $(,)?);)*) => {
        $(
            #[doc = concat!("The code `", $name, "`.")]
            pub const $constant: $crate::outcome::Code =
                $crate::outcome::Code::$kind($name $(, $text)+);
        )*
        /// Every code of this module.
        pub const ALL: &[$crate::outcome::Code] = &[$($constant),*];
    };
}

/// Something that a person must know before relying on a result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// What it does to the verdict.
    pub severity: Severity,
    /// What it says.
    pub text: String,
    /// The name of its [`Code`].
    #[serde(default)]
    pub code: String,
    /// How to be rid of it.
    #[serde(default)]
    pub cure: String,
    /// Whether a study may accept it.
    #[serde(default)]
    pub can_be_accepted: bool,
    /// How large the doubt is, which an acceptance may cap with `up_to`. Never NaN.
    #[serde(default)]
    pub size: Option<f64>,
    /// The metrics that would differ if the doubt came true, with the values that they would have.
    #[serde(default)]
    pub bad_case: Option<Vec<Metric>>,
    /// Whether it excludes the others of its code: see [`Self::as_alternative`].
    #[serde(default)]
    pub is_alternative: bool,
    /// The code of a doubt whose bad case includes this one's: see [`Self::as_part_of`].
    #[serde(default)]
    pub part_of: Option<String>,
    /// Why the study accepts it.
    #[serde(default)]
    pub reason: Option<String>,
    /// The greatest size that the study accepts.
    #[serde(default)]
    pub accepted_up_to: Option<f64>,
}

/// The builders keep NaN out, so every warning equals itself.
impl Eq for Warning {}

impl Warning {
    /// A note with the general code `caution`. Prefer a [`Code`] of your own.
    pub fn caution(text: impl Into<String>) -> Self {
        CAUTION.warning(text)
    }

    /// A doubt with the general code `hold`, which forbids a GO and cannot be accepted.
    pub fn hold(text: impl Into<String>) -> Self {
        HOLD.warning(text)
    }

    /// Says how large the doubt is, such as the share of failures that it covers.
    pub fn with_size(self, size: f64) -> Self {
        Self { size: Some(size).filter(|size| size.is_finite()), ..self }
    }

    /// Bounds the doubt: the host lets it stand only if a limit would break at these values. A
    /// metric that is not listed is taken not to change. A value that is not finite bounds nothing.
    pub fn with_bad_case(self, metrics: Vec<Metric>) -> Self {
        let is_bound = metrics.iter().all(|metric| metric.value.si().is_finite());
        Self { bad_case: is_bound.then_some(metrics), ..self }
    }

    /// Says that at most one doubt of this code can come true, as with several possible winds. Only
    /// the worst of them then counts; otherwise their effects add up.
    pub fn as_alternative(self) -> Self {
        Self { is_alternative: true, ..self }
    }

    /// Says that this doubt has come true in the bad case of a doubt of the code `whole` too. Only the
    /// worse of the two then counts.
    pub fn as_part_of(self, whole: &Code) -> Self {
        Self { part_of: Some(whole.name.to_owned()), ..self }
    }

    /// Whether it is a doubt that has not been accepted, and so forbids a GO.
    pub fn is_doubt(&self) -> bool {
        self.severity == Severity::Hold
    }

    /// Whether it is such a doubt, and has a bad case to try.
    pub fn is_bounded_doubt(&self) -> bool {
        self.is_doubt() && self.bad_case.is_some()
    }

    /// Whether the two differ only in their numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        fn letters(warning: &Warning) -> impl Iterator<Item = char> {
            warning.text.chars().filter(|c| c.is_alphabetic())
        }
        self.severity == other.severity && letters(self).eq(letters(other))
    }
}
