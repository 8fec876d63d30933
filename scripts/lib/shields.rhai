// Helpers for shields and their equations. An equation is a function of speed, angle and density.

/// The mass per area of a sheet of a study's shield, such as `"shield.whipple.bumper"`.
fn sheet_mass(study, sheet) {
    study.get(`${sheet}.thickness`) * study.get(`${sheet}.density`)
}

/// An equation whose critical diameter is `factor` times another's: a margin, or a penalty for ageing.
fn scaled(equation, factor) {
    |speed, angle, density| equation.call(speed, angle, density) * factor
}

/// An equation between two others, by ratios: `weight` 0 gives the first and 1 the second.
fn blend(first, second, weight) {
    |speed, angle, density| {
        let one = first.call(speed, angle, density);
        one * (second.call(speed, angle, density) / one) ** weight
    }
}

/// An equation that takes whichever of two gives the smaller critical diameter.
fn weaker(first, second) {
    |speed, angle, density| min(first.call(speed, angle, density), second.call(speed, angle, density))
}
