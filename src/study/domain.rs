//! The values that a key may take, as far as sweeps and samples need to know.

use serde::{Deserialize, Serialize};
use standoff_core::schema::{Bound, Kind, Role, Spec};
use standoff_core::units::Quantity;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ValueKind {
    Count,
    /// An angle that goes round.
    Direction,
    File,
    #[default]
    Other,
}

/// The kind of a key, and its physical bounds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Domain {
    pub kind: ValueKind,
    /// The lower and the upper.
    pub bounds: [Option<Quantity>; 2],
    /// Such as "at least 0 m/s".
    pub bounds_in_words: String,
}

impl Domain {
    pub fn of(spec: &Spec) -> Self {
        let kind = match (spec.declared.kind, spec.declared.role) {
            (_, Some(Role::WindFrom | Role::Bearing)) => ValueKind::Direction,
            (Kind::Count, _) => ValueKind::Count,
            (Kind::File | Kind::List(Kind::File), _) => ValueKind::File,
            _ => ValueKind::Other,
        };
        let value = |bound: Option<Bound>| {
            let (Bound::Included(text) | Bound::Excluded(text)) = bound?;
            text.parse().ok()
        };
        Self {
            kind,
            bounds: [spec.declared.lower, spec.declared.upper].map(value),
            bounds_in_words: spec.bounds().unwrap_or_default(),
        }
    }
}
