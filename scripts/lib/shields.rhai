// Helpers for shields and their equations. An equation is a function of speed, angle and density.

/// The mass per area of a sheet of a shield, from a study or a run's inputs: a key such as `"shield.whipple.bumper"`.
fn sheet_mass(study, sheet) {
    study.get(`${sheet}.thickness`) * study.get(`${sheet}.density`)
}

/// An equation whose critical diameter is `factor` times another's: a margin, or a penalty for ageing.
fn scaled(equation, factor) {
    |speed, angle, density| call_formula(equation, [speed, angle, density]) * factor
}

/// An equation between two others, by ratios: `weight` 0 gives the first and 1 the second.
fn blend(first, second, weight) {
    |speed, angle, density| {
        let one = call_formula(first, [speed, angle, density]);
        one * (call_formula(second, [speed, angle, density]) / one) ** weight
    }
}

/// An equation that takes whichever of two gives the smaller critical diameter.
fn weaker(first, second) {
    |speed, angle, density| {
        let impact = [speed, angle, density];
        min(call_formula(first, impact), call_formula(second, impact))
    }
}
