//! Parameters, declared once.
//!
//! A [`Param`] is a constant that both declares a key and reads it, so the two cannot drift apart.
//! Parsing, errors, the editor and the reference all come from the declaration.
//!
//! ```
//! use standoff_core::Param;
//! use standoff_core::units::Speed;
//!
//! const SPEED: Param<Speed> = Param::new("wind.speed", "Mean wind at the surface")
//!     .at_least("0 m/s")
//!     .valid("1 m/s", "20 m/s")
//!     .default("4 m/s");
//! ```

mod convert;
mod kind;
pub(crate) mod layout;
mod param;
mod value;

use std::collections::HashSet;

pub use kind::{Choice, ChoiceOption, Kind, ParamType};
pub use param::{Bind, Bound, Declaration, Declared, Need, Param, Role};
pub use value::Value;

use crate::document::Raw;
use crate::key::ANY;
use crate::text::{nearest, suggest};
use crate::units::{Quantity, Unit};
use crate::{Key, Problem, Result, collect_all};

/// A parameter, ready to check values against.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spec {
    /// Its path; `*` stands for the name of a member of a collection.
    pub pattern: Key,
    /// What the plugin declared.
    pub declared: Declaration,
    /// The value used when none is given.
    pub default: Option<Value>,
    /// The physical bounds and then the range of validity, lower before upper.
    limits: [Option<Quantity>; 4],
}

impl Spec {
    fn new(pattern: Key, declared: Declaration) -> Result<Self> {
        let mut spec = Self { pattern, declared, default: None, limits: [None; 4] };
        let (low, high) = declared.valid.unzip();
        let texts = [declared.lower.map(Bound::text), declared.upper.map(Bound::text), low, high];
        let faulty = |problem: Problem| problem.within(format!("parameter `{}`", declared.path));
        for (limit, text) in spec.limits.iter_mut().zip(texts) {
            let Some(text) = text else { continue };
            let dimension = declared.kind.dimension();
            let parsed = text.parse::<Quantity>().and_then(|value| value.expect(dimension));
            *limit = Some(parsed.map_err(|error| faulty(error.into()))?);
        }
        if let Need::Default(text) = declared.need {
            let default = spec.convert(&Raw::parse(text), "".as_ref(), &|_| None);
            spec.default = Some(default.map_err(faulty)?);
        }
        Ok(spec)
    }

    /// The unit in which it is usually given.
    pub fn unit(&self) -> Unit {
        let dimension = self.declared.kind.dimension();
        self.declared.unit.map_or_else(|| Unit::usual(dimension), |u| Unit::fitting(u, dimension))
    }

    /// The physical bounds in words, such as "at least 0 m/s".
    pub fn bounds(&self) -> Option<String> {
        let side = |bound: Option<Bound>, closed: &str, open: &str| match bound? {
            Bound::Included(text) => Some(format!("{closed} {text}")),
            Bound::Excluded(text) => Some(format!("{open} {text}")),
        };
        let lower = side(self.declared.lower, "at least", "above");
        let upper = side(self.declared.upper, "at most", "below");
        [lower, upper].into_iter().flatten().reduce(|lower, upper| format!("{lower} and {upper}"))
    }

    /// Whether `value` lies outside the range in which the model is known to hold.
    pub fn is_outside_validity(&self, value: &Value) -> bool {
        let [_, _, Some(low), Some(high)] = self.limits else { return false };
        match value {
            Value::Quantity(value) => value.si() < low.si() || value.si() > high.si(),
            Value::List(items) => items.iter().any(|item| self.is_outside_validity(item)),
            _ => false,
        }
    }
}

/// All the parameters of a model.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    specs: Vec<Spec>,
    /// The place of each declared path.
    places: hashbrown::HashMap<&'static str, usize>,
}

impl Schema {
    /// Checks the declarations themselves, and adds the keys that map a table's columns.
    pub fn new(declarations: impl IntoIterator<Item = Declaration>) -> Result<Self> {
        let mut patterns = Vec::new();
        for declared in declarations {
            patterns.push((Key::plain(declared.path), declared));
            if let Some(layout) = declared.layout {
                patterns.extend(layout.mapping_keys());
            }
        }
        let mut seen = HashSet::new();
        let specs = patterns.into_iter().map(|(pattern, declared)| {
            if !seen.insert(pattern.clone()) {
                return Err(Problem::new(format!("parameter `{pattern}` is declared twice")).into());
            }
            Spec::new(pattern, declared)
        });
        let specs: Vec<Spec> = collect_all(specs)?;
        let own = specs
            .iter()
            .enumerate()
            .filter(|(_, spec)| spec.pattern == Key::plain(spec.declared.path));
        let places = own.map(|(at, spec)| (spec.declared.path, at)).collect();
        Ok(Self { specs, places })
    }

    /// Every parameter, in the order declared.
    pub fn specs(&self) -> &[Spec] {
        &self.specs
    }

    /// The parameter at `key`.
    pub fn find(&self, key: &Key) -> Option<&Spec> {
        self.position(key).map(|at| &self.specs[at])
    }

    /// The parameter that was declared with `path`.
    pub(crate) fn declared_at(&self, path: &str) -> Option<&Spec> {
        self.places.get(path).map(|at| &self.specs[*at])
    }

    pub(crate) fn position(&self, key: &Key) -> Option<usize> {
        self.specs.iter().position(|spec| key.matches(&spec.pattern))
    }

    /// The parameters that play `role`.
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Spec> {
        self.specs.iter().filter(move |spec| spec.declared.role == Some(role))
    }

    /// Whether any parameter lies inside a table at `key`.
    pub fn has_section(&self, key: &Key) -> bool {
        self.inside(key).next().is_some()
    }

    fn inside<'a>(&'a self, key: &'a Key) -> impl Iterator<Item = &'a Key> {
        let patterns = self.specs.iter().map(|spec| &spec.pattern);
        patterns.filter(|p| p.names().len() > key.names().len() && key.agrees_with(p))
    }

    /// The problem of a key that no parameter has, with the nearest one suggested.
    pub fn unknown(&self, key: &Key) -> Problem {
        let depth = key.names().len();
        let as_written = |pattern: &Key| pattern.clone().bind(&key.members(pattern));
        if let Some(inner) = self.inside(key).next() {
            let example = as_written(inner).to_string().replace(ANY, "NAME");
            let problem = Problem::new(format!("`{key}` is a table, not a value"));
            return problem.help(format!("set a key inside it, such as `{example}`"));
        }
        // Prefer a sibling of the first wrong name, then the same last name in another table.
        let known = (0..depth).rfind(|n| self.has_section(&key.prefix(*n))).unwrap_or(0);
        let parent = key.prefix(known);
        let mut siblings: Vec<&str> = Vec::new();
        for name in self.inside(&parent).map(|pattern| &*pattern.names()[known]) {
            if !siblings.contains(&name) {
                siblings.push(name);
            }
        }
        let wrong = key.names().get(known).map_or("", |name| name);
        let mended = nearest(wrong, &siblings).map(|name| {
            key.names()[known + 1..].iter().fold(parent.child(name), |key, rest| key.child(rest))
        });
        let exists = |key: &Key| self.find(key).is_some() || self.has_section(key);
        let moved = || {
            let same_name = self.specs.iter().filter(|spec| spec.pattern.last() == key.last());
            let paths: Vec<String> =
                same_name.map(|s| as_written(&s.pattern).to_string()).collect();
            nearest(&key.to_string(), &paths).or(paths.first()).map(|p| p.replace(ANY, "NAME"))
        };
        let help = match mended.filter(exists).map(|key| key.to_string()).or_else(moved) {
            Some(path) => format!("did you mean `{path}`?"),
            None => suggest(wrong, siblings),
        };
        Problem::new(format!("unknown key `{key}`")).help(help)
    }
}
