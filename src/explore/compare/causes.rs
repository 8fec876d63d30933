//! How much of the move of a metric each changed input explains.
//!
//! Each change is made alone to the earlier study, and last to the later one. Its share is the mean of those two
//! moves. That does not depend on any order, and the shares add up to the whole unless three changes or more interact.

use rayon::prelude::*;
use standoff_core::files::InputFile;
use standoff_core::{Context, Key, Result};

use super::side::{Setting, Side};
use crate::study::{Evaluation, Host, Study, Verdict, keys, metrics_only};

/// With more changes than this, those in one table count as one, to save runs.
const MOST_CAUSES: usize = 24;

/// Each key alone, then the keys that share two names, then one, and then all together.
const GROUPING_DEPTHS: [usize; 4] = [usize::MAX, 2, 1, 0];

/// A key whose value differs. Either side may not give it.
pub struct Changed<'a> {
    pub key: &'a Key,
    pub settings: [Option<&'a Setting>; 2],
}

impl Changed<'_> {
    pub fn all<'a>(sides: &'a [Side; 2]) -> Vec<Changed<'a>> {
        let added = sides[1]
            .settings
            .iter()
            .filter(|setting| sides[0].setting(&setting.entry.key).is_none());
        let changed = sides[0].settings.iter().chain(added).map(|setting| {
            let key = &setting.entry.key;
            Changed { key, settings: sides.each_ref().map(|side| side.setting(key)) }
        });
        changed.filter(|changed| !matches!(changed.settings, [Some(one), Some(other)] if one.is_like(other))).collect()
    }

    pub fn can_be_run(&self) -> bool {
        self.settings.iter().flatten().all(|setting| setting.can_be_run)
    }

    /// Whether it could move a metric or a verdict.
    fn matters(&self) -> bool {
        *self.key != Key::plain(keys::TITLE.path())
            && !keys::is_uncertainty(self.key)
            && !keys::is_pin(self.key)
    }
}

/// One changed key, or several that are changed together.
pub struct Cause {
    pub keys: Vec<Key>,
    /// For each metric, the move that it explains, in SI.
    pub moves: Vec<Option<f64>>,
    /// That of the earlier study with this change alone.
    pub verdict_alone: Option<Verdict>,
}

pub struct Causes {
    pub each: Vec<Cause>,
    /// For each metric, its move between the two studies as they run now.
    pub whole: Vec<Option<f64>>,
}

/// Runs the earlier study with some of the changes.
struct Mixer<'a> {
    blank: Study,
    sides: &'a [Side; 2],
    metrics: &'a [String],
    context: Context,
}

impl Mixer<'_> {
    /// With the later value of each key that `is_later`. A value whose files are gone gives way to the other side's.
    fn run(&self, is_later: impl Fn(&Key) -> bool) -> Result<Evaluation> {
        let mut study = self.blank.clone();
        for key in
            self.sides.iter().flat_map(|side| &side.settings).map(|setting| &setting.entry.key)
        {
            let wanted = usize::from(is_later(key));
            let [own, other] = [wanted, 1 - wanted].map(|side| self.sides[side].setting(key));
            let setting = if own.is_some_and(|own| !own.can_be_run) { other } else { own };
            // A pin would refuse the other side's file.
            if let Some(setting) = setting.filter(|_| !keys::is_pin(key)) {
                study.set_as_in_file(setting.entry.clone());
            }
        }
        study.evaluate(&self.context)
    }

    fn moves(&self, from: &Evaluation, to: &Evaluation) -> Vec<Option<f64>> {
        let value =
            |run: &Evaluation, name: &str| run.outcome.metric(name).ok().map(|metric| metric.value);
        self.metrics
            .iter()
            .map(|name| Some(value(to, name)?.minus(value(from, name)?).ok()?.si()))
            .collect()
    }

    /// What `keys` explain, if a study can be run with only them changed, and with all but them.
    fn cause(&self, keys: &[Key], [before, after]: &[Evaluation; 2]) -> Option<Cause> {
        let alone = self.run(|key| keys.contains(key)).ok();
        let all_but = self.run(|key| !keys.contains(key)).ok();
        let first = alone.as_ref().map(|alone| self.moves(before, alone));
        let last = all_but.map(|all_but| self.moves(&all_but, after));
        let mean = |first: Vec<Option<f64>>, last: Vec<Option<f64>>| {
            first.into_iter().zip(last).map(|(a, b)| Some(a?.midpoint(b?))).collect()
        };
        Some(Cause {
            keys: keys.to_vec(),
            moves: mean(first?, last?),
            verdict_alone: alone.map(|run| run.verdict),
        })
    }
}

/// `keys` in groups that share their first `depth` names.
fn grouped(keys: &[Key], depth: usize) -> Vec<Vec<Key>> {
    let mut groups: Vec<Vec<Key>> = Vec::new();
    for key in keys {
        match groups.iter_mut().find(|group| group[0].prefix(depth) == key.prefix(depth)) {
            Some(group) => group.push(key.clone()),
            None => groups.push(vec![key.clone()]),
        }
    }
    groups
}

pub fn find(
    host: &Host,
    sides: &[Side; 2],
    changed: &[Changed<'_>],
    metrics: &[String],
    context: &Context,
) -> Result<Causes> {
    let blank = Study::of_file(host, &host.fresh_files(), InputFile::new("comparison.toml", ""))?;
    let mixer = Mixer {
        blank,
        sides,
        metrics,
        context: metrics_only(&context.quiet(), metrics.iter().cloned()),
    };
    let ends = [mixer.run(|_| false)?, mixer.run(|_| true)?];
    let mut left: Vec<Key> = changed
        .iter()
        .filter(|own| own.can_be_run() && own.matters())
        .map(|own| own.key.clone())
        .collect();
    let mut each: Vec<Cause> = Vec::new();
    // A key that cannot be changed alone, such as an environment without its file, is tried with ever more of the others.
    for depth in GROUPING_DEPTHS {
        let absorbed = |cause: &mut Cause| {
            left.iter().any(|key| depth > 0 && key.prefix(depth) == cause.keys[0].prefix(depth))
        };
        let absorbed: Vec<Cause> = each.extract_if(.., absorbed).collect();
        left.extend(absorbed.into_iter().flat_map(|cause| cause.keys));
        let groups = grouped(&left, depth);
        if groups.len() > MOST_CAUSES {
            continue;
        }
        each.extend(
            groups.par_iter().filter_map(|keys| mixer.cause(keys, &ends)).collect::<Vec<_>>(),
        );
        left.retain(|key| each.iter().all(|cause| !cause.keys.contains(key)));
        context.checkpoint()?;
    }
    Ok(Causes { each, whole: mixer.moves(&ends[0], &ends[1]) })
}
