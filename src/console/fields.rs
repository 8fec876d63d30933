//! The rows of the Inputs tab.

use standoff_core::inputs::Usage;
use standoff_core::schema::{Need, Spec};
use standoff_core::{Key, Problem};

use super::open_study::OpenStudy;
use crate::report::reference::maps_a_column;
use crate::study::Study;
use crate::study::scripting::ScriptInput;

/// Which keys are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// Those that the study gives, and the defaults that its model read.
    InUse,
    Everything,
}

/// What is said beside a value that is not simply the file's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remark {
    Edited,
    Default,
    Unused,
}

impl Remark {
    pub fn word(self) -> &'static str {
        match self {
            Self::Edited => "edited",
            Self::Default => "default",
            Self::Unused => "unused",
        }
    }
}

pub struct Field {
    pub key: Key,
    pub value: String,
    /// `edited`, `default`, `unused` or nothing.
    pub remark: Option<Remark>,
    pub problem: Option<Problem>,
    pub spec: Option<Spec>,
    /// What a script has declared of it.
    pub declared: Option<ScriptInput>,
}

pub fn fields(open: &OpenStudy, listing: Listing) -> Vec<Field> {
    let Ok(study) = &open.study else { return Vec::new() };
    let schema = study.schema().ok();
    let document = study.document();
    let readings = open.evaluation().map_or(&[][..], |evaluation| &evaluation.inputs);
    let problems = || open.problems().into_iter().flat_map(|problems| problems.iter());

    let mut keys: Vec<Key> = document.entries().iter().map(|entry| entry.key.clone()).collect();
    let defaults = readings
        .iter()
        .filter(|reading| reading.usage == Usage::Default)
        .map(|reading| &reading.key);
    let known = defaults
        .chain(problems().filter_map(|problem| problem.key.as_ref()))
        .filter_map(|key| key.parse().ok());
    let specs = schema
        .iter()
        .flat_map(|schema| schema.specs())
        .filter(|spec| listing == Listing::Everything && !maps_a_column(spec));
    for key in known.chain(specs.flat_map(|spec| instances(study, &spec.pattern))) {
        if !keys.contains(&key) {
            // A key goes after the last one of its own table.
            let table = key.prefix(key.names().len() - 1);
            let sibling =
                keys.iter().rposition(|other| other.prefix(other.names().len() - 1) == table);
            keys.insert(sibling.map_or(keys.len(), |at| at + 1), key);
        }
    }
    let field = |key: Key| {
        let name = key.to_string();
        let spec = schema.as_ref().and_then(|schema| schema.find(&key)).cloned();
        let reading = readings.iter().find(|reading| reading.key == name);
        let (value, remark) =
            match (document.get(&key), spec.as_ref().map(|spec| spec.declared.need), reading) {
                (Some(entry), ..)
                    if open.is_current() && reading.is_some_and(|r| r.usage == Usage::Unused) =>
                {
                    (entry.raw.to_string(), Some(Remark::Unused))
                }
                (Some(entry), ..) if *entry.site.source != *study.file().name() => {
                    (entry.raw.to_string(), Some(Remark::Edited))
                }
                (Some(entry), ..) => (entry.raw.to_string(), None),
                (None, Some(Need::Default(value)), _) => (value.to_owned(), Some(Remark::Default)),
                (None, _, Some(reading)) if reading.usage == Usage::Default => {
                    (reading.value.clone(), Some(Remark::Default))
                }
                _ => (String::new(), None),
            };
        Field {
            problem: problems().find(|problem| problem.key.as_ref() == Some(&name)).cloned(),
            declared: open
                .evaluation()
                .and_then(|run| run.declared.iter().find(|input| input.key == name))
                .cloned(),
            key,
            value,
            remark,
            spec,
        }
    };
    keys.into_iter().map(field).collect()
}

/// The keys that `pattern` stands for, among the members that the study has.
fn instances(study: &Study, pattern: &Key) -> Vec<Key> {
    pattern.names().iter().fold(vec![Key::default()], |parents, name| {
        let members = |parent: &Key| -> Vec<Key> {
            let depth = parent.names().len() + 1;
            let inside = study
                .document()
                .entries()
                .iter()
                .map(|entry| &entry.key)
                .filter(|key| key.starts_with(parent) && key.names().len() >= depth);
            let mut members: Vec<Key> = inside.map(|key| key.prefix(depth)).collect();
            members.dedup();
            members
        };
        parents
            .iter()
            .flat_map(
                |parent| if &**name == "*" { members(parent) } else { vec![parent.child(name)] },
            )
            .collect()
    })
}
