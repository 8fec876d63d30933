//! Rank correlations between uncertain keys, by a Gaussian copula.

use std::f64::consts::PI;

use standoff_core::text::suggest;
use standoff_core::{Inputs, Key, Result};
use statrs::distribution::{ContinuousCDF, Normal};

use super::keys::{CORRELATIONS, PARTNERS};

/// A variance below this is zero but for rounding, as that of a key which others decide wholly.
const ROUNDING: f64 = 1e-10;

pub struct Correlations {
    /// The numbers of the keys that move together. An independent key is a group of its own.
    pub groups: Vec<Vec<usize>>,
    /// The rows of the lower Cholesky factor of the normal deviates' correlations.
    factor: Vec<Vec<f64>>,
}

impl Correlations {
    /// From the tables of `keys`, which are `members`.
    pub fn read(members: &[Inputs], keys: &[&Key]) -> Result<Self> {
        let mut ranks = vec![vec![None; keys.len()]; keys.len()];
        for (own, member) in members
            .iter()
            .enumerate()
            .filter(|(_, own)| own.is_given(&PARTNERS) || own.is_given(&CORRELATIONS))
        {
            let partners = member.get(&PARTNERS)?;
            let correlations = member.get(&CORRELATIONS)?;
            if partners.len() != correlations.len() {
                return Err(member
                    .problem(&CORRELATIONS, "there must be one for each key of `correlated_with`")
                    .into());
            }
            for (name, rank) in partners.iter().zip(correlations) {
                let other = keys
                    .iter()
                    .position(|key| name.parse::<Key>().is_ok_and(|named| named == **key))
                    .filter(|other| *other != own);
                let other = other.ok_or_else(|| {
                    let others =
                        keys.iter().filter(|key| **key != keys[own]).map(ToString::to_string);
                    member
                        .problem(&PARTNERS, format!("`{name}` is no other uncertain key"))
                        .help(suggest(name, others))
                })?;
                if ranks[own.max(other)][own.min(other)]
                    .replace(rank)
                    .is_some_and(|earlier| earlier != rank)
                {
                    return Err(member
                        .problem(
                            &CORRELATIONS,
                            format!("that with `{name}` is given twice, and differs"),
                        )
                        .help("keep one")
                        .into());
                }
            }
        }
        let factor = cholesky(&ranks).map_err(|at| {
            let problem = members[at]
                .problem_at("uncertainty.*", "no inputs can have all these correlations");
            problem.help(
                "weaken them, or give those that are missing: a pair that is not named has none",
            )
        })?;
        Ok(Self { groups: groups(&ranks), factor })
    }

    pub fn are_independent(&self) -> bool {
        self.groups.iter().all(|group| group.len() == 1)
    }

    /// `independent` probabilities, one for each key, made to move together.
    pub fn apply(&self, independent: &[f64]) -> Vec<f64> {
        let normal = Normal::standard();
        let mut probabilities = independent.to_vec();
        for group in self.groups.iter().filter(|group| group.len() > 1) {
            let deviates: Vec<f64> =
                group.iter().map(|at| normal.inverse_cdf(independent[*at])).collect();
            for own in group {
                let deviate: f64 = group
                    .iter()
                    .zip(&deviates)
                    .map(|(other, deviate)| self.factor[*own][*other] * deviate)
                    .sum();
                probabilities[*own] = normal.cdf(deviate).clamp(f64::EPSILON, 1.0 - f64::EPSILON);
            }
        }
        probabilities
    }
}

/// The lower factor for the rank correlations below the diagonal of `ranks`, or the first row that cannot be.
fn cholesky(ranks: &[Vec<Option<f64>>]) -> Result<Vec<Vec<f64>>, usize> {
    let mut factor: Vec<Vec<f64>> = Vec::new();
    for (at, ranks) in ranks.iter().enumerate() {
        let mut row = vec![0.0; ranks.len()];
        for (column, earlier) in factor.iter().enumerate() {
            // Normal deviates with this correlation have the rank correlation that is asked for.
            let correlation = 2.0 * (PI / 6.0 * ranks[column].unwrap_or(0.0)).sin();
            let left = correlation - row.iter().zip(earlier).map(|(a, b)| a * b).sum::<f64>();
            if earlier[column] > 0.0 {
                row[column] = left / earlier[column];
            } else if left.abs() > ROUNDING.sqrt() {
                return Err(at);
            }
        }
        let variance = 1.0 - row.iter().map(|weight| weight * weight).sum::<f64>();
        if variance < -ROUNDING {
            return Err(at);
        }
        row[at] = if variance > ROUNDING { variance.sqrt() } else { 0.0 };
        factor.push(row);
    }
    Ok(factor)
}

/// The keys that are joined by any chain of correlations, in the order of their first members.
fn groups(ranks: &[Vec<Option<f64>>]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (own, ranks) in ranks.iter().enumerate() {
        let is_joined = |group: &Vec<usize>| {
            group.iter().any(|other| ranks[*other].is_some_and(|rank| rank != 0.0))
        };
        let (joined, apart): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_joined);
        let mut group = [joined.concat(), vec![own]].concat();
        group.sort_unstable();
        groups = [apart, vec![group]].concat();
    }
    groups.sort();
    groups
}
