// Helpers for combining probabilities without losing the digits of small ones.

/// The chance of at least one event when `count` are expected: 1 - exp(-count).
fn at_least_one(count) {
    if count < 1e-5 { count * (1 - count / 2) } else { 1 - exp(-count) }
}

/// The chance that any of a list of independent things happens.
fn any_of(chances) {
    let any = 0.0;
    for chance in chances {
        any += chance * (1 - any);
    }
    any
}

/// The expected penetrations of a result, by debris and meteoroids together.
fn penetrations(result) {
    result.metric("penetrations_debris") + result.metric("penetrations_meteoroids")
}
