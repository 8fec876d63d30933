//! The checked values of a study. The points of a sweep share all but the few that they change.

use std::hash::Hash;
use std::sync::Arc;

use hashbrown::{Equivalent, HashMap};

use crate::schema::Value;
use crate::{Key, Problem};

/// A value, or why it is wrong.
pub(super) type Checked = Result<Value, Problem>;

#[derive(Clone, Default)]
pub(super) struct Values {
    common: Arc<HashMap<Key, Checked>>,
    /// These stand in place of common ones.
    changed: Vec<(Key, Checked)>,
    /// The keys whose values lie outside their range of validity.
    pub outside_validity: Vec<Key>,
}

impl Values {
    pub fn get(&self, key: &(impl Hash + Equivalent<Key>)) -> Option<&Checked> {
        let (found, common) = self.common.get_key_value(key)?;
        // Keys that differ nearly always do so in their last names.
        let is_found = |own: &Key| own.last() == found.last() && own == found;
        Some(self.changed.iter().find(|(own, _)| is_found(own)).map_or(common, |(_, value)| value))
    }

    /// Sets or removes a value, at the cost of a copy if the common ones are shared.
    pub fn set(&mut self, key: &Key, value: Option<Checked>) {
        self.changed.retain(|(own, _)| own != key);
        let common = Arc::make_mut(&mut self.common);
        match value {
            Some(value) => common.insert(key.clone(), value),
            None => common.remove(key),
        };
    }

    /// Replaces the value of a key that it has, with no copy.
    pub fn replace(&mut self, key: &Key, value: Checked) {
        self.changed.retain(|(own, _)| own != key);
        self.changed.push((key.clone(), value));
    }
}
