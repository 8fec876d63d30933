//! Shares a mission among fluxes that are each of one year.

use standoff_core::units::{Time, YEAR};
use standoff_core::{All, Inputs, Result};

use super::fit;
use crate::environment::import::Run;
use crate::environment::{Notes, Population, Threat};
use crate::mission::{self, DURATION};

/// Files that state no year are taken to cover at least this share of a mission, so that they are
/// doubted for the years that they lack, and not as being for other years.
const LEAST_UNDATED_COVERAGE: f64 = 0.1;

/// The flux of one file, with what that says of its run.
pub struct Dated {
    pub population: Population,
    pub run: Run,
}

/// Gives each of `files`, which is of one year, the part of the mission that is nearest to that year.
pub fn by_year(
    inputs: &Inputs,
    threat: Threat,
    files: Vec<Dated>,
    notes: &mut Notes,
) -> Result<Vec<Population>> {
    let keys = threat.import_keys();
    let (first_year, duration) = (inputs.optional(&keys.year), inputs.get(&DURATION)).all()?;
    let stated = |file: &Dated| file.run.years.map(|[year, _]| year);
    let first_year = first_year.map(f64::from);
    if let Some((given, own)) =
        first_year.zip(stated(&files[0])).filter(|(given, own)| given != own)
    {
        return Err(inputs
            .problem(&keys.year, format!("it is {given}, but the file is for {own}"))
            .help("remove the key")
            .into());
    }
    let counted_back =
        || (0..).zip(&files).find_map(|(at, file)| Some(stated(file)? - f64::from(at)));
    let first_year = first_year.or_else(counted_back);
    // Files that state no year are of the mission's own first year, its second and so on.
    let start = first_year.map(|_| mission::start_year(inputs)).transpose()?.unwrap_or(0.0);
    let mut last = first_year.unwrap_or(0.0) - 1.0;
    let mut years: Vec<(f64, Population)> = Vec::new();
    for file in files {
        last = stated(&file).unwrap_or(last + 1.0);
        years.push((last, file.population));
    }
    years.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some(pair) = years.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let problem = inputs.problem(&keys.files, format!("two files are for {}", pair[0].0));
        return Err(problem.help("give one for each year").into());
    }
    let spans: Vec<[f64; 2]> = years.iter().map(|(year, _)| [*year, year + 1.0]).collect();
    if first_year.is_some() {
        let names: Vec<String> = years.iter().map(|(year, _)| year.to_string()).collect();
        fit::check_coverage(threat, fit::covered_share(inputs, &spans)?, &names.join(", "), notes);
    } else {
        notes.assume(format!(
            "The flux of {} states no year, and is taken to begin with the mission.",
            threat.name()
        ));
        let covered = format!("{} year(s)", years.len());
        fit::check_coverage(
            threat,
            (years.len() as f64 / duration.to(YEAR)).max(LEAST_UNDATED_COVERAGE),
            &covered,
            notes,
        );
    }
    let joint = |at: usize| (spans[at - 1][1].midpoint(spans[at][0]) - start).max(0.0) * YEAR;
    let in_period = |(at, (_, population)): (usize, (f64, Population))| {
        let from = if at == 0 { Time::ZERO } else { joint(at) };
        let to = if at + 1 == spans.len() { Time::from_si(f64::INFINITY) } else { joint(at + 1) };
        (from < to).then_some(Population { period: Some([from, to]), ..population })
    };
    Ok(years.into_iter().enumerate().filter_map(in_period).collect())
}
