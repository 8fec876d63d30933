//! Keeps the debris that was flown last. A new surface wind, ship or place changes no fall, and a
//! countdown or a sweep asks for the same falls again and again.
//!
//! The key names everything that the falls depend on, so a result is the same with or without it.

use std::sync::{Arc, Mutex};

use standoff_core::Result;
use standoff_core::files::lock;

use super::Debris;

/// A countdown needs two: one with the levels of its maps, and one without for its wind limits.
const KEPT: usize = 2;

/// The most recently used is first.
static RECENT: Mutex<Vec<(String, Arc<Debris>)>> = Mutex::new(Vec::new());

/// The debris that is kept under `key`, or else what `fly` gives.
pub fn recent_or(key: String, fly: impl FnOnce() -> Result<Debris>) -> Result<Arc<Debris>> {
    let known =
        lock(&RECENT).iter().find(|(known, _)| *known == key).map(|(_, debris)| debris.clone());
    // Flying uses the thread pool, whose threads may in turn come here, so no lock is held for it.
    let debris = match known {
        Some(debris) => debris,
        None => Arc::new(fly()?),
    };
    let mut recent = lock(&RECENT);
    recent.retain(|(known, _)| *known != key);
    recent.insert(0, (key, debris.clone()));
    recent.truncate(KEPT);
    Ok(debris)
}
