//! What is varied and over what: `PATH=2 in..12 in:21`, `PATH=a,b,c`, or a CSV of cases.

use std::path::Path;
use std::sync::Arc;

use standoff_core::document::{Entry, Raw};
use standoff_core::files::InputFile;
use standoff_core::outcome::Warning;
use standoff_core::schema::Kind;
use standoff_core::table::{Mapping, Table};
use standoff_core::text::significant;
use standoff_core::units::{Angle, Measure, Quantity, Unit, split_number};
use standoff_core::{Key, Problem, Problems, Result, Site};

use super::range::{self, Range};
use crate::study::domain::ValueKind;
use crate::study::{Study, keys};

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
    /// The key that is no key of the study, but names each case.
    label: Option<Key>,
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
            let (number, unit) = range::number_and_unit(&raw.to_string()).ok()?;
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
        match values.split_once("..").filter(|(from, _)| {
            (split_number(from).is_ok() || from.parse::<Quantity>().is_ok()) && !from.contains(',')
        }) {
            Some((from, rest)) => {
                let range = range::parse(from, rest).map_err(|problem| match problem.help {
                    Some(_) => place(problem),
                    None => place(problem.help(help)),
                })?;
                Ok(Self {
                    doubts: Vec::new(),
                    keys: vec![(key, Some(range.unit.clone()))],
                    values: Values::Range(range),
                    label: None,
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
        Self {
            keys,
            doubts: Vec::new(),
            values: Values::Cases(cases),
            label: None,
            site,
            folder: folder.into(),
        }
    }

    /// A table with a key of `study` at the head of each column and a case in each row. One column may name the cases.
    pub fn from_table(file: &InputFile, study: &Study) -> Result<Self> {
        const LABELS: [&str; 3] = ["label", "name", "case"];
        let table = Table::read(file, Mapping::default())?;
        let mut keys = Vec::new();
        let mut cases = vec![Vec::new(); table.row_count()];
        let is_label = |name: &&str| {
            LABELS.contains(&name.to_lowercase().as_str())
                && study.schema().is_ok_and(|schema| schema.find(&Key::plain(name)).is_none())
                && study
                    .run_for_declared_inputs()
                    .is_ok_and(|all| all.iter().all(|input| input.key != *name))
        };
        let label = table.headings().iter().map(|heading| heading.name.as_str()).find(is_label);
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
                _ if label == Some(&heading.name) => texts.into_iter().map(Raw::Text).collect(),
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
        let label = label.map(Key::plain);
        let mut variation = Self::cases(keys, cases, site, folder);
        variation
            .keys
            .iter_mut()
            .filter(|(key, _)| Some(key) == label.as_ref())
            .for_each(|(_, unit)| *unit = None);
        Ok(Self { doubts: table.doubts().to_vec(), label, ..variation })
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
            .filter(|((key, _), _)| self.label.as_ref() != Some(key))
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
            .filter(|(key, _)| self.label.as_ref() != Some(key))
            .filter(|(key, _)| !study.is_script() || keys::belongs_to_host(key))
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

    /// Whether it is a range over a key that takes only whole numbers.
    pub fn is_whole(&self, study: &Study) -> bool {
        self.range().is_some_and(|range| range.unit.is_one())
            && study.domain(&self.keys[0].0).kind == ValueKind::Count
    }

    /// Lets a range over a direction of `study` pass through north.
    pub fn go_round_if_direction(&mut self, study: &Study) {
        if let Values::Range(range) = &mut self.values
            && range.unit.dimension() == Angle::DIMENSION
        {
            let domain = study.domain(&self.keys[0].0);
            if domain.kind == ValueKind::Direction {
                range.go_round(domain.bounds);
            }
        }
    }

    /// Makes a range over a whole-number key of `study` give whole numbers.
    pub fn round_if_whole(&mut self, study: &Study) {
        if let Some(numbers) =
            self.range().filter(|range| range.unit.is_one()).and_then(Range::whole_numbers)
            && self.is_whole(study)
        {
            self.values = Values::Cases(
                numbers.into_iter().map(|number| vec![Raw::Number(number)]).collect(),
            );
        }
    }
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
