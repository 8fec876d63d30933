//! The ways in which people at risk may be missing from the files of a population.

use standoff_core::Outcome;
use standoff_core::text::some_of;

use super::{Occupancy, Place, PlaceFile, Population};
use crate::codes::people::{CLEARED, CLEARED_TWICE, EMPTY, FAR_AWAY, NO_PUBLIC, UNCOUNTED};

/// The most places that are named as having to be empty.
const MOST_NAMED: usize = 20;

/// Raises what the files say or lack, and the places in the danger zone that count as empty.
/// `source` is what they are in danger from, such as "the flight".
pub fn of_files(
    population: &Population,
    place_files: &[PlaceFile],
    in_danger: &[&Place],
    source: &str,
    outcome: &mut Outcome,
) {
    for PlaceFile { file, warnings, is_near, .. } in place_files {
        if !is_near {
            let text =
                format!("No place in {file} is within 200 km of {source}: is it the right file?");
            outcome.raise(FAR_AWAY.warning(text));
        }
        warnings.iter().for_each(|warning| outcome.raise(warning.clone()));
    }
    if !place_files.iter().any(|file| file.has_public) {
        outcome.raise(
            NO_PUBLIC.warning("Only personnel are listed, so the public's limits pass on nobody"),
        );
    } else if place_files.iter().all(|file| file.is_near && !file.has_public_near) {
        outcome.raise(FAR_AWAY.warning(format!("None of the public is within 200 km of {source}")));
    }
    if !population.cleared.is_empty() {
        outcome.raise(
            CLEARED
                .warning(format!("Counted as cleared of people: {}", some_of(&population.cleared))),
        );
    }
    let empty = in_danger.iter().filter(|place| place.occupancy == Occupancy::People(0.0));
    let vacant: Vec<&String> =
        population.cleared.iter().chain(empty.map(|place| &place.name)).collect();
    if !vacant.is_empty() {
        let rest = vacant.len().saturating_sub(MOST_NAMED);
        let more = (rest > 0).then(|| format!("{rest} more places"));
        let names: Vec<&str> =
            vacant.into_iter().take(MOST_NAMED).chain(&more).map(String::as_str).collect();
        outcome.conditions.push(format!("nobody is at {}", names.join(", ")));
    }
    for name in population.ambiguous_clearings() {
        outcome.raise(
            CLEARED_TWICE
                .warning(format!("More than one place is called {name}, and all are cleared")),
        );
    }
    let in_danger = |occupancy: Occupancy| -> Vec<&str> {
        let alike = in_danger.iter().filter(|place| place.occupancy == occupancy);
        alike.map(|place| place.name.as_str()).collect()
    };
    for (occupancy, code) in [(Occupancy::People(0.0), EMPTY), (Occupancy::Unlisted, UNCOUNTED)] {
        let names = in_danger(occupancy);
        if !names.is_empty() {
            outcome.raise(code.warning(format!(
                "In the danger zone with a population of 0: {}",
                some_of(&names)
            )));
        }
    }
    let cells = in_danger(Occupancy::Unknown).len();
    if cells > 0 {
        outcome.raise(
            UNCOUNTED.warning(format!(
                "{cells} no-data cell(s) in the danger zone are counted as empty"
            )),
        );
    }
}
