//! What is varied and over what: `PATH=2 in..12 in:21`, `PATH=a,b,c`, or a CSV of cases.

use std::path::Path;
use std::sync::Arc;

use standoff_core::document::{Entry, Raw};
use standoff_core::files::InputFile;
use standoff_core::outcome::{Scale, Warning};
use standoff_core::schema::Kind;
use standoff_core::table::{Mapping, Table};
use standoff_core::text::significant;
use standoff_core::units::{Quantity, Unit, split_number};
use standoff_core::{Key, Problem, Problems, Result, Site};

use crate::study::{Study, is_script, keys};

/// The points of a range that gives no count.
const DEFAULT_COUNT: u64 = 11;

/// A span of values in one unit.
#[derive(Clone, Debug)]
pub struct Range {
    pub from: f64,
    pub to: f64,
    pub unit: Unit,
    pub scale: Scale,
    pub count: u64,
}

impl Range {
    /// The number a `fraction` of the way along, in the range's unit.
    pub fn at(&self, fraction: f64) -> f64 {
        match self.scale {
            _ if fraction >= 1.0 => self.to,
            Scale::Linear => self.from + (self.to - self.from) * fraction,
            Scale::Log => self.from * (self.to / self.from).powf(fraction),
        }
    }

    /// Point number `index`, rounded so that 0.3 is not 0.30000000000000004.
    fn point(&self, index: u64) -> f64 {
        let exact = self.at(index as f64 / (self.count - 1).max(1) as f64);
        if self.scale == Scale::Linear
            && exact.abs() < 1e-14 * self.from.abs().max(self.to.abs())
            && index > 0
        {
            0.0
        } else {
            significant(exact, 14).parse().unwrap_or(exact)
        }
    }

    /// A number of the range's unit, as `--set` would give it.
    pub fn raw(&self, number: f64) -> Raw {
        if self.unit.is_one() {
            Raw::Number(number)
        } else {
            Raw::Text(format!("{} {}", significant(number, 17), self.unit.name()))
        }
    }
}

#[derive(Clone, Debug)]
enum Values {
    Range(Range),
    /// A value for each key, case by case.
    Cases(Vec<Vec<Raw>>),
}

/// One axis of a sweep: a key, or several that change together.
#[derive(Clone, Debug)]
pub struct Variation {
    /// Each key, with the unit of its values if they are all quantities.
    pub keys: Vec<(Key, Option<Unit>)>,
    /// The doubts about the table that its cases came from.
    pub doubts: Vec<Warning>,
    values: Values,
    site: Site,
    folder: Arc<Path>,
}

/// The quantity that a written value is, and the unit that it is written in.
fn written_quantity(raw: &Raw) -> Option<(f64, Unit)> {
    match raw {
        Raw::Quantity(value) => {
            let unit = Unit::usual(value.dimension());
            Some((unit.count(value.si()), unit))
        }
        Raw::Text(_) | Raw::Number(_) => {
            let text = raw.to_string();
            let (number, unit) = split_number(&text).ok()?;
            Some((number, unit.parse().ok()?))
        }
        _ => None,
    }
}

/// A written value as a number of `unit`.
pub fn number_in(raw: &Raw, unit: &Unit) -> Option<f64> {
    let (number, own) = written_quantity(raw)?;
    if own == *unit { Some(number) } else { own.of(number).to(unit).ok() }
}

impl Variation {
    /// Reads what follows `--vary`.
    pub fn parse(text: &str, folder: &Path) -> Result<Self> {
        let site =
            Site::in_line("--vary", 1, text, text.find('=').map_or(0, |at| at + 1)..text.len());
        let place = |problem: Problem| problem.at(site.clone());
        let help = "write PATH=2 in..12 in:21, PATH=1 mm..1 m:7:log or PATH=a,b,c";
        let (key, values) = text
            .split_once('=')
            .ok_or_else(|| place(Problem::new("expected PATH=VALUES").help(help)))?;
        let key: Key = key.parse().map_err(place)?;
        match values
            .split_once("..")
            .filter(|(from, _)| split_number(from).is_ok() && !from.contains(','))
        {
            Some((from, rest)) => {
                let range = parse_range(from, rest)
                    .map_err(|problem| place(problem.maybe_help(Some(help.to_owned()))))?;
                Ok(Self {
                    doubts: Vec::new(),
                    keys: vec![(key, Some(range.unit.clone()))],
                    values: Values::Range(range),
                    site,
                    folder: folder.into(),
                })
            }
            None if split_list(values).iter().any(|value| value.trim().is_empty()) => {
                Err(place(Problem::new("a value of the list is empty").help(help)).into())
            }
            None => Ok(Self::list(
                key,
                split_list(values).into_iter().map(Raw::parse).collect(),
                site,
                folder,
            )),
        }
    }

    /// One key over some values.
    pub fn list(key: Key, values: Vec<Raw>, site: Site, folder: &Path) -> Self {
        Self::cases(vec![key], values.into_iter().map(|value| vec![value]).collect(), site, folder)
    }

    fn cases(keys: Vec<Key>, cases: Vec<Vec<Raw>>, site: Site, folder: &Path) -> Self {
        let unit = |at: usize| {
            let (_, unit) = written_quantity(&cases.first()?[at])?;
            cases.iter().all(|case| number_in(&case[at], &unit).is_some()).then_some(unit)
        };
        let keys = keys.into_iter().enumerate().map(|(at, key)| (key, unit(at))).collect();
        Self { keys, doubts: Vec::new(), values: Values::Cases(cases), site, folder: folder.into() }
    }

    /// A table with a key at the head of each column and a case in each row.
    pub fn from_table(file: &InputFile) -> Result<Self> {
        let table = Table::read(file, Mapping::default())?;
        let mut keys = Vec::new();
        let mut cases = vec![Vec::new(); table.row_count()];
        for heading in table.headings().iter().filter(|heading| !heading.name.is_empty()) {
            keys.push(
                heading
                    .name
                    .parse()
                    .map_err(|problem: Problem| table.heading_problem(problem.message))?,
            );
            let texts = table.texts(&heading.name)?;
            if let Some(row) = texts.iter().position(String::is_empty) {
                let problem = table
                    .row_problem(row, format!("column `{}`: a value is missing", heading.name));
                return Err(problem.help("give every case every value").into());
            }
            let written = |unit: &Unit, value: &Quantity| {
                let number = significant(unit.count(value.si()), 15);
                Raw::parse(&if unit.is_one() {
                    number
                } else {
                    format!("{number} {}", unit.name())
                })
            };
            let values: Vec<Raw> = match table.quantities(&heading.name) {
                Ok((unit, values)) => values.iter().map(|value| written(&unit, value)).collect(),
                Err(problems) if heading.unit.as_deref().is_some_and(|unit| unit != "-") => {
                    return Err(problems);
                }
                Err(_) => texts.iter().map(|text| Raw::parse(text)).collect(),
            };
            cases.iter_mut().zip(values).for_each(|(case, value)| case.push(value));
        }
        let site = table
            .heading_problem("")
            .site
            .map_or_else(|| Site::whole_line(file.name(), "", 1), |site| *site);
        let folder = file.path().parent().unwrap_or(Path::new(""));
        Ok(Self { doubts: table.doubts().to_vec(), ..Self::cases(keys, cases, site, folder) })
    }

    pub fn count(&self) -> u64 {
        match &self.values {
            Values::Range(range) => range.count,
            Values::Cases(cases) => cases.len() as u64,
        }
    }

    pub fn range(&self) -> Option<&Range> {
        match &self.values {
            Values::Range(range) => Some(range),
            Values::Cases(_) => None,
        }
    }

    /// The value of each key at step `index`.
    pub fn values(&self, index: u64) -> Vec<Raw> {
        match &self.values {
            Values::Range(range) => vec![range.raw(range.point(index))],
            Values::Cases(cases) => cases[index as usize].clone(),
        }
    }

    pub fn entries(&self, values: Vec<Raw>) -> impl Iterator<Item = Entry> {
        self.keys
            .iter()
            .zip(values)
            .map(|((key, _), raw)| Entry::new(key.clone(), raw, self.site.clone(), &self.folder))
    }

    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(message).at(self.site.clone())
    }

    /// As it was written, for provenance.
    pub fn describe(&self) -> String {
        match &*self.site.source {
            "--vary" => self.site.excerpt.to_string(),
            source => format!("the cases of {source}"),
        }
    }

    /// Refuses what would fail at every point: an unknown key or the wrong dimension.
    pub fn check(&self, study: &Study) -> Result<()> {
        let schema = study.schema()?;
        let mut problems = Problems::new();
        for (key, unit) in self
            .keys
            .iter()
            .filter(|(key, _)| !is_script(study.path()) || keys::belongs_to_host(key))
        {
            let problem = match (schema.find(key).map(|spec| spec.declared.kind), unit) {
                (None, _) => Some(schema.unknown(key)),
                (Some(kind @ (Kind::Quantity(_) | Kind::Count)), Some(unit)) => unit
                    .of(1.0)
                    .expect(kind.dimension())
                    .err()
                    .map(|error| Problem::from(error).within(key)),
                _ => None,
            };
            problems.keep(problem.map_or(Ok(()), |problem| Err(problem.at(self.site.clone()))));
        }
        if self.count() == 0 {
            problems.push(self.problem("there are no values to try"));
        }
        problems.finish()
    }

    /// Whether its key takes only whole numbers.
    pub fn is_whole(&self, study: &Study) -> bool {
        let counts = |key: &Key| {
            study.schema().is_ok_and(|s| {
                s.find(key).is_some_and(|spec| matches!(spec.declared.kind, Kind::Count))
            })
        };
        self.keys.iter().any(|(key, _)| counts(key))
    }
}

fn parse_range(from: &str, rest: &str) -> Result<Range, Problem> {
    let (to, options) = rest.split_once(':').unwrap_or((rest, ""));
    let (from, from_unit) = split_number(from)?;
    let (to, to_unit) = split_number(to)?;
    // `2..12 in` gives its unit once.
    let to_unit: Unit = to_unit.parse()?;
    let unit: Unit = if from_unit.is_empty() { to_unit.clone() } else { from_unit.parse()? };
    let to = if unit == to_unit { to } else { to_unit.of(to).to(&unit)? };
    let mut range = Range { from, to, unit, scale: Scale::Linear, count: DEFAULT_COUNT };
    for option in options.split([':', ' ']).filter(|option| !option.is_empty()) {
        match (option, option.parse::<f64>()) {
            ("log", _) => range.scale = Scale::Log,
            ("lin" | "linear", _) => range.scale = Scale::Linear,
            (_, Ok(count)) if count >= 2.0 && count.fract() == 0.0 => range.count = count as u64,
            _ => {
                return Err(Problem::new(format!(
                    "`{option}` is neither `log` nor a count of 2 or more"
                )));
            }
        }
    }
    if range.scale == Scale::Log && (from <= 0.0 || to <= 0.0) {
        return Err(Problem::new("a logarithmic range needs both ends above zero"));
    }
    Ok(range)
}

/// Splits at the commas that are outside brackets.
fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0;
    text.split(|c| {
        depth += i32::from("[{(".contains(c)) - i32::from("]})".contains(c));
        c == ',' && depth == 0
    })
    .collect()
}
