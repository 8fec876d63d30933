//! Numbers as Fortran programs write them.

/// A finite real number, whose exponent may have a `D`, or only its sign, as in `1.5-3`.
pub fn real(text: &str) -> Option<f64> {
    let spelt_out =
        || match text.rfind(['+', '-']).filter(|at| *at > 0 && !text.contains(['D', 'd'])) {
            Some(sign) => format!("{}e{}", &text[..sign], &text[sign..]),
            None => text.replace(['D', 'd'], "e"),
        };
    text.parse().or_else(|_| spelt_out().parse()).ok().filter(|value: &f64| value.is_finite())
}
