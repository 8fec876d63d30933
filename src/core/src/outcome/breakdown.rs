//! What a map's field is made of, at every node.

use serde::{Deserialize, Serialize};

use super::{Extent, Grid, Map};

/// One way to divide a map's field, such as by hazard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// What it is divided by, in a word.
    pub by: String,
    parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Part {
    label: String,
    /// Its share at each node of the map's grids, one grid after another.
    percents: Vec<u8>,
}

/// The share of one part at some spot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share<'a> {
    /// What the part is called.
    pub label: &'a str,
    /// Its share, from 1 to 100.
    pub percent: u8,
}

impl Breakdown {
    /// From each part's label, and its values at every node of the map's grids, one grid after another.
    pub fn new(by: impl Into<String>, parts: Vec<(String, Vec<f64>)>) -> Self {
        let mut totals = vec![0.0; parts.iter().map(|(_, values)| values.len()).max().unwrap_or(0)];
        for (_, values) in &parts {
            totals.iter_mut().zip(values).for_each(|(total, value)| *total += value);
        }
        // Where the total is zero, the cast makes 0 of what is not a number.
        let percent = |(value, total): (&f64, &f64)| (100.0 * value / total + 0.5) as u8;
        let part = |(label, values): (String, Vec<f64>)| Part {
            label,
            percents: values.iter().zip(&totals).map(percent).collect(),
        };
        Self { by: by.into(), parts: parts.into_iter().map(part).collect() }
    }

    fn shares_at(&self, node: usize) -> Vec<Share<'_>> {
        let shares = self.parts.iter().filter_map(|Part { label, percents }| {
            Some(Share { label, percent: *percents.get(node).filter(|percent| **percent > 0)? })
        });
        let mut shares: Vec<Share> = shares.collect();
        shares.sort_by_key(|share| std::cmp::Reverse(share.percent));
        shares
    }
}

impl Map {
    /// The index of the first grid that counts under `extent`: the finest that holds all of it.
    fn first_grid_under(&self, extent: Extent) -> usize {
        let holds = |grid: &Grid| {
            let own = grid.extent();
            own.contains(extent.min) && own.contains(extent.max)
        };
        self.grids.iter().skip(1).rposition(holds).map_or(0, |inset| inset + 1)
    }

    /// The largest value under `extent`, in coherent SI: from the finest grid that holds all of it,
    /// and any finer.
    pub fn largest_under(&self, extent: Extent) -> Option<f64> {
        let grids = &self.grids[self.first_grid_under(extent)..];
        grids.iter().filter_map(|grid| grid.largest_in(extent)).reduce(f64::max)
    }

    /// Each breakdown with its shares, the largest first, where the field under `extent` is largest.
    pub fn shares_under(&self, extent: Extent) -> Vec<(&Breakdown, Vec<Share<'_>>)> {
        let before = |index: usize| {
            self.grids[..index].iter().map(|grid| grid.values().len()).sum::<usize>()
        };
        let peaks = (self.first_grid_under(extent)..self.grids.len()).filter_map(|index| {
            let node = self.grids[index].peak_in(extent)?;
            Some((before(index) + node, self.grids[index].values()[node]))
        });
        let Some((node, _)) = peaks.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Vec::new() };
        let all = self.breakdowns.iter().map(|breakdown| (breakdown, breakdown.shares_at(node)));
        all.filter(|(_, shares)| !shares.is_empty()).collect()
    }
}
