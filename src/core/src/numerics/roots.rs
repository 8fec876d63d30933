//! Root finding by bisection: where a condition starts to hold.

/// Narrows the span between a point where `holds` is true and one where it is false until no
/// number lies between, and gives the end where it is true. Either may be the larger.
///
/// It needs no slope and no continuity, so it also finds the edge of a step.
pub fn bisect(mut inside: f64, mut outside: f64, mut holds: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..200 {
        let middle = inside.midpoint(outside);
        if middle == inside || middle == outside {
            break;
        }
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}
