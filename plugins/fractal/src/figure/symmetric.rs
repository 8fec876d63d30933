//! The built-in generators, for any ratio and number of pieces.
//!
//! The study asks for symmetry and leaves the rest open. These also keep the copies from covering
//! each other where they can, so that a figure has the dimension that it stands for.

use std::cmp::Reverse;
use std::iter::repeat_n;

use num_complex::Complex64;

use super::piece::{Generator, Piece};
use super::ratio::Division;

/// A line that is its own mirror image about its middle, or dust if the pieces cannot span it.
pub fn coastline(Division { ratio, pieces }: Division) -> Generator {
    let length = 1.0 / f64::from(ratio);
    if pieces <= ratio {
        let place = |index: u32| match pieces {
            1 => (1.0 - length) / 2.0,
            _ => (1.0 - length) * f64::from(index) / f64::from(pieces - 1),
        };
        let piece = |index| Piece::between([place(index), 0.0, place(index) + length, 0.0]);
        return Generator((0..pieces).map(piece).collect());
    }
    let half = first_half(ratio as usize, (pieces - ratio) as usize);
    let middle = (pieces % 2 == 1).then_some(Complex64::ONE);
    let steps = half.iter().copied().chain(middle).chain(half.iter().rev().map(Complex64::conj));
    let walk = |at: &mut Complex64, step: Complex64| {
        let piece = Piece { start: *at, span: step * length };
        *at = piece.end();
        Some(piece)
    };
    Generator(steps.scan(Complex64::ZERO, walk).collect())
}

/// The unit steps up to the middle of a line that has `spare` more pieces than its width.
///
/// A step up with its step down uses two spare pieces, and a pitched roof in the middle uses one.
/// A few rises make a stepped hill. More make a comb, whose teeth follow the right-angled triangle
/// over the side: inside that triangle no two copies overlap.
fn first_half(width: usize, spare: usize) -> Vec<Complex64> {
    let across = Complex64::ONE;
    let up = Complex64::I;
    let rises = spare / 2;
    let roofed = spare % 2 == 1;
    let joints = (width - 1) / 2;
    let middle_tooth = width.is_multiple_of(2) && !roofed;
    let mut steps = Vec::new();
    let mut height = 0;
    if rises <= joints {
        for joint in 1..=joints {
            let next = joint * (rises + 1) / (joints + 1);
            steps.push(across);
            steps.extend(repeat_n(up, next - height));
            height = next;
        }
    } else {
        let room = joints * (joints + 1);
        let in_teeth = if middle_tooth {
            (rises * room + room + width / 2) / (2 * room + width)
        } else {
            rises / 2
        };
        let mut used = 0;
        for joint in 1..=joints {
            let tooth = in_teeth.min(rises / 2) * joint * (joint + 1) / room - used;
            used += tooth;
            let raised = if joint == joints && !middle_tooth { rises - 2 * used } else { 0 };
            steps.push(across);
            steps.extend(repeat_n(up, tooth + raised).chain(repeat_n(-up, tooth)));
        }
        height = rises - 2 * used;
        if joints == 0 && !middle_tooth {
            steps.extend(repeat_n(up, height));
        }
    }
    if roofed {
        // On a raised middle the roof is turned down, where it has room.
        let pitch = if height > 0 { -60f64 } else { 60f64 };
        steps.push(Complex64::cis(pitch.to_radians()));
    } else if middle_tooth {
        steps.push(across);
        steps.extend(repeat_n(up, if rises > joints { height } else { 0 }));
    }
    steps
}

/// Squares that are their own mirror image about the diagonal: both diagonals first, then the rest,
/// each from the outside in. Nothing if there are more pieces than places.
pub fn gasket(Division { ratio, pieces }: Division) -> Option<Generator> {
    let last = ratio - 1;
    let pieces = pieces as usize;
    if pieces > (ratio as usize).pow(2) {
        return None;
    }
    let inset = |index: u32| index.min(last - index);
    let rank = |&(i, j): &(u32, u32)| {
        let ring = inset(i).min(inset(j));
        let along = inset(i).max(inset(j));
        (ring, Reverse(along), i + j)
    };
    let mut diagonals: Vec<(u32, u32)> = (0..ratio).flat_map(|i| [(i, i), (i, last - i)]).collect();
    diagonals.retain(|(i, j)| i <= j);
    diagonals.sort_by_key(rank);
    diagonals.dedup();
    let ring = |ring: u32| {
        let far = last - ring;
        let mut cells: Vec<_> = (ring + 1..far).flat_map(|k| [(ring, k), (k, far)]).collect();
        cells.sort_by_key(rank);
        cells
    };

    let mut chosen = Vec::new();
    for (i, j) in diagonals.into_iter().chain((0..ratio / 2).flat_map(ring)) {
        if chosen.len() >= pieces {
            break;
        }
        chosen.extend([(i, j)].into_iter().chain((i != j).then_some((j, i))));
    }
    // A pair too many gives up the innermost square that has no twin.
    if chosen.len() > pieces {
        chosen.remove(chosen.iter().rposition(|(i, j)| i == j)?);
    }
    chosen.sort_by_key(|&(i, j)| (j, i));
    let square = |(i, j): (u32, u32)| {
        Piece::between([i, j, i + 1, j].map(|edge| f64::from(edge) / f64::from(ratio)))
    };
    Some(Generator(chosen.into_iter().map(square).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn divisions() -> impl Iterator<Item = Division> {
        (2..=12).flat_map(|ratio| (1..=160).map(move |pieces| Division { ratio, pieces }))
    }

    #[test]
    fn every_coastline_has_its_pieces_and_is_its_own_mirror_image() {
        for division in divisions() {
            let Generator(pieces) = coastline(division);
            assert_eq!(pieces.len(), division.pieces as usize, "{division:?}");
            for (piece, twin) in pieces.iter().zip(pieces.iter().rev()) {
                assert!((piece.length() * f64::from(division.ratio) - 1.0).abs() < 1e-12);
                assert!((piece.start + twin.end().conj() - 1.0).norm() < 1e-12, "{division:?}");
            }
            if division.pieces >= division.ratio {
                assert_eq!(pieces[0].start, Complex64::ZERO);
                assert!(
                    pieces.windows(2).all(|pair| (pair[0].end() - pair[1].start).norm() < 1e-12)
                );
            }
        }
    }

    #[test]
    fn every_gasket_has_its_squares_once_each_and_mirrored() {
        for division in divisions() {
            let Some(Generator(squares)) = gasket(division) else {
                assert!(division.pieces > division.ratio.pow(2), "{division:?}");
                continue;
            };
            assert_eq!(squares.len(), division.pieces as usize);
            for square in &squares {
                let mirrored = Complex64::new(square.start.im, square.start.re);
                assert_eq!(squares.iter().filter(|other| other.start == mirrored).count(), 1);
            }
        }
    }
}
