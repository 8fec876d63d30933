//! The discrete and the empirical distribution: one of some values.

use std::f64::consts::TAU;

use standoff_core::document::Raw;
use standoff_core::table::{Mapping, Table};
use standoff_core::units::{Quantity, Unit, split_number};
use standoff_core::{Inputs, Key, Result};

use super::keys::{COLUMN, FAMILY, FILE, Family, VALUES, WEIGHTS};
use crate::study::domain::ValueKind;
use crate::study::{Change, Study};

struct WeightedValue {
    raw: Raw,
    /// Of the unit, if there is one.
    number: Option<f64>,
    /// The chance of it or an earlier one.
    cumulative: f64,
}

pub struct Listed {
    /// That of the values, if they are all quantities of one dimension. They then rise.
    pub unit: Option<Unit>,
    values: Vec<WeightedValue>,
    /// How many there are, if they are observations.
    pub observations: Option<usize>,
}

impl Listed {
    /// That of `key`, from its table at `inputs`.
    pub fn read(study: &Study, inputs: &Inputs, key: &Key) -> Result<Self> {
        let (values, written_unit) = values(inputs)?;
        let weights = inputs.optional(&WEIGHTS)?.unwrap_or_else(|| vec![1.0; values.len()]);
        let total: f64 = weights.iter().sum();
        if values.is_empty() {
            return Err(inputs
                .problem(&VALUES, "there is nothing to draw from")
                .help("list some values")
                .into());
        }
        if weights.len() != values.len() || total == 0.0 {
            let help =
                format!("give one for each of the {} values, and not all zero", values.len());
            return Err(inputs.problem(&WEIGHTS, "they do not fit the values").help(help).into());
        }
        let unit =
            written_unit.filter(|unit| values.iter().all(|value| number_of(value, unit).is_some()));
        let numbered = |(raw, weight): (Raw, f64)| {
            let number = unit.as_ref().and_then(|unit| number_of(&raw, unit));
            WeightedValue { raw, number, cumulative: weight / total }
        };
        let mut values: Vec<_> = values
            .into_iter()
            .zip(weights)
            .filter(|(_, weight)| *weight > 0.0)
            .map(numbered)
            .collect();
        values.sort_by(|a, b| a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)));
        // Quantities that rise are all within bounds if the first and the last are.
        let needs_bounds_check = |at: &usize| unit.is_none() || [0, values.len() - 1].contains(at);
        for at in (0..values.len()).filter(needs_bounds_check) {
            let change = Change::set(format!("{key}={}", values[at].raw.to_toml()));
            if let Some(problem) = study
                .preview(change, key)
                .err()
                .and_then(|problems| problems.iter().next().cloned())
            {
                return Err(inputs
                    .problem_at("uncertainty.*", problem.message)
                    .maybe_help(problem.help)
                    .into());
            }
        }
        if let Some(unit) = unit.as_ref().filter(|_| study.domain(key).kind == ValueKind::Direction)
        {
            order_along_the_arc(&mut values, unit.count(TAU));
        }
        for at in 1..values.len() {
            values[at].cumulative += values[at - 1].cumulative;
        }
        let observations = (inputs.get(&FAMILY)? == Family::Empirical).then_some(values.len());
        Ok(Self { unit, values, observations })
    }

    /// The value below which a share `probability` of the draws lie, and its number.
    pub fn quantile(&self, probability: f64) -> (&Raw, Option<f64>) {
        let at = self.values[..self.values.len() - 1]
            .partition_point(|value| value.cumulative < probability);
        (&self.values[at].raw, self.values[at].number)
    }
}

/// Orders directions clockwise from the widest gap between them, so that 350 deg ranks below 10 deg. A `turn`
/// is so many of their unit.
fn order_along_the_arc(values: &mut [WeightedValue], turn: f64) {
    let bearing = |value: &WeightedValue| value.number.unwrap_or(0.0).rem_euclid(turn);
    values.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
    let gap_before = |at: &usize| {
        (bearing(&values[*at]) - bearing(&values[(at + values.len() - 1) % values.len()]))
            .rem_euclid(turn)
    };
    let first = (0..values.len()).rev().max_by(|a, b| gap_before(a).total_cmp(&gap_before(b)));
    values.rotate_left(first.unwrap_or(0));
}

fn number_of(value: &Raw, unit: &Unit) -> Option<f64> {
    value.to_string().parse::<Quantity>().ok()?.to(unit).ok()
}

/// The values of the list or of the file, and the unit of the first if it is a quantity.
fn values(inputs: &Inputs) -> Result<(Vec<Raw>, Option<Unit>)> {
    let texts = match inputs.optional(&FILE)? {
        None => inputs.get(&VALUES)?,
        Some(file) => {
            let column = inputs.get(&COLUMN)?;
            let table = Table::read(&file, Mapping::default())?;
            table.doubts().iter().for_each(|doubt| inputs.raise(doubt.clone()));
            let texts = table.texts(&column)?;
            let weights = ["weight", "freq", "count", "prob", "share", "hours"];
            let unread = table
                .unread_columns()
                .filter(|other| other.heading().mentions(&weights) && other.has_numbers());
            unread.for_each(|other| {
                inputs.raise(other.doubt("may weigh the observations, which all count alike"))
            });
            match table.quantities(&column) {
                Ok((unit, values)) => {
                    return Ok((values.into_iter().map(Raw::Quantity).collect(), Some(unit)));
                }
                Err(problems)
                    if texts.iter().any(|text| text.is_empty() || text.parse::<f64>().is_ok()) =>
                {
                    return Err(problems);
                }
                Err(_) => texts,
            }
        }
    };
    let unit = texts.first().and_then(|text| {
        let dimension = text.parse::<Quantity>().ok()?.dimension();
        Some(Unit::fitting(split_number(text).map_or("", |(_, unit)| unit), dimension))
    });
    Ok((texts.iter().map(|text| Raw::parse(text)).collect(), unit))
}
