//! Risk by density of particle, and by year.

use standoff_core::outcome::ResultTable;
use standoff_core::row;
use standoff_core::units::{Density, Measure, Probability, Time, YEAR};

use super::metrics::totals;
use crate::environment::{Population, SizeClass, Threat};
use crate::risk::{Assessment, Case};

/// A longer mission has no table of years.
const MAX_YEARS: usize = 100;

/// The penetrations by the particles of one name and range of density.
struct Kind {
    threat: Threat,
    name: &'static str,
    densities: [Density; 2],
    expected: f64,
}

/// A row for each class of a flux by cell, and for each other population; unless there is only one for each threat.
pub fn densities(case: &Case, assessment: &Assessment) -> Option<ResultTable> {
    let mut kinds: Vec<Kind> = Vec::new();
    for (Population { threat, name, size_classes, .. }, sums) in
        case.populations.iter().zip(&assessment.by_class)
    {
        // There is a sum for each class, or one for them all.
        for (classes, expected) in size_classes.chunks(size_classes.len() / sums.len()).zip(sums) {
            let all = || classes.iter().map(|class: &SizeClass| class.density);
            let densities = [
                all().fold(classes[0].density, Density::min),
                all().fold(Density::ZERO, Density::max),
            ];
            let name = if name.is_empty() { classes[0].name } else { name };
            match kinds
                .iter_mut()
                .find(|kind| (kind.threat, kind.name, kind.densities) == (*threat, name, densities))
            {
                Some(kind) => kind.expected += expected,
                None => kinds.push(Kind { threat: *threat, name, densities, expected: *expected }),
            }
        }
    }
    let mut table = ResultTable::new("densities", "Risk by density of particle")
        .text("name")
        .quantity::<Density>("lightest", "g/cm^3")
        .quantity::<Density>("densest", "g/cm^3")
        .number("penetrations")
        .quantity::<Probability>("share", "%");
    let total = kinds.iter().map(|kind| kind.expected).sum::<f64>().max(f64::MIN_POSITIVE);
    for Kind { threat, name, densities: [lightest, densest], expected } in &kinds {
        let own =
            if name.is_empty() { densest.quantity().show("g/cm^3") } else { (*name).to_owned() };
        table.push(row![
            format!("{} {own}", threat.name()),
            *lightest,
            *densest,
            *expected,
            Probability::from_si(expected / total)
        ]);
    }
    (kinds.len() > case.threats().count()).then_some(table)
}

/// The times from the start at which each year ends: that of the calendar, if the start is known.
/// Nothing for a mission within one year.
pub fn year_ends(case: &Case) -> Vec<Time> {
    /// So short a piece of a year joins the year before it.
    const SLIVER: f64 = 0.01;
    let into_first = case.start_year.map_or(0.0, f64::fract);
    let years = (case.duration.to(YEAR) + into_first - SLIVER).ceil() as usize;
    let end =
        |year: usize| if year == years { case.duration } else { (year as f64 - into_first) * YEAR };
    if (2..=MAX_YEARS).contains(&years) { (1..=years).map(end).collect() } else { Vec::new() }
}

/// A row for each year, if the histories of `assessment` end with [`year_ends`].
pub fn years(case: &Case, assessment: &Assessment) -> Option<ResultTable> {
    let count = year_ends(case).len();
    let mut table = ResultTable::new("years", "Penetrations by year")
        .text("name")
        .number("debris")
        .number("meteoroids");
    let totals = totals(case, &assessment.by_part());
    for year in 0..count {
        let [debris, meteoroids] = Threat::BOTH.map(|threat| {
            let history = &totals[threat as usize].history;
            let ends = &history[history.len().checked_sub(count)?..];
            Some(ends[year] - year.checked_sub(1).map_or(0.0, |before| ends[before]))
        });
        let name = case
            .start_year
            .map_or(format!("year {}", year + 1), |start| (start as usize + year).to_string());
        table.push(row![name, debris, meteoroids]);
    }
    (count > 0).then_some(table)
}
