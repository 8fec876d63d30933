//! Finds cells that overlap, whose particles a file would count twice.

use std::f32::consts::TAU;

use super::Cell;

/// Edges may cross by this share of the narrower cell, as those that were rounded do.
const SLACK: f32 = 1e-3;

fn overlaps(one: [f32; 2], other: [f32; 2]) -> bool {
    let shared = one[1].min(other[1]) - one[0].max(other[0]);
    one == other || shared > SLACK * (one[1] - one[0]).min(other[1] - other[0]).max(1e-3)
}

/// The places in `cells` of two that overlap, the earlier first, if there are any.
pub fn first_overlap(cells: &[Cell]) -> Option<[usize; 2]> {
    let band = |at: &usize| (cells[*at].speed, cells[*at].sin_elevation);
    let mut order: Vec<usize> = (0..cells.len()).collect();
    order.sort_by(|a, b| {
        let key = |at: &usize| (band(at), cells[*at].azimuth);
        key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    // A band is the cells of one speed and sin_elevation, and a file has few.
    let bands: Vec<&[usize]> = order.chunk_by(|a, b| band(a) == band(b)).collect();
    for (number, one) in bands.iter().enumerate() {
        let (speed, sin_elevation) = band(&one[0]);
        let later = bands[number + 1..].iter().take_while(|other| band(&other[0]).0[0] <= speed[1]);
        let mut crossing = later.filter(|other| {
            let (other_speed, other_height) = band(&other[0]);
            overlaps(speed, other_speed) && overlaps(sin_elevation, other_height)
        });
        let found = in_azimuth(cells, one.to_vec())
            .or_else(|| crossing.find_map(|other| in_azimuth(cells, [*one, *other].concat())));
        if found.is_some() {
            return found;
        }
    }
    None
}

/// Two of the cells at `places` whose azimuths overlap.
fn in_azimuth(cells: &[Cell], mut places: Vec<usize>) -> Option<[usize; 2]> {
    places.sort_by(|a, b| cells[*a].azimuth[0].total_cmp(&cells[*b].azimuth[0]));
    let first = places[0];
    let last = places[places.len() - 1];
    let neighbours = places.windows(2).map(|pair| (pair[0], pair[1], 0.0));
    let round_the_back = (first != last).then_some((last, first, TAU));
    neighbours
        .chain(round_the_back)
        .find(|(one, next, turn)| {
            overlaps(cells[*one].azimuth, cells[*next].azimuth.map(|edge| edge + turn))
        })
        .map(|(one, next, _)| [one.min(next), one.max(next)])
}
