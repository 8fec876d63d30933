//! The notes and doubts of `power-law-fit` and `fractal-figure`.

/// Those of `power-law-fit`.
pub mod fit {
    standoff_core::codes! {
        NOT_SIGNIFICANT = doubt(
            "fit-not-significant",
            "The data do not show that y depends on x, so the exponent may be anything.",
            "Give more data, or a wider range of x.",
        );
        MISSES = doubt(
            "fit-misses",
            "The law misses a point of its data by a large factor, which is its size.",
            "Fit it in pieces, or over a narrower range.",
        );
        EMPTY_TOP = note("empty-sizes", "The largest sizes have a count of 0, which has no logarithm. They are not fitted, and the law is above them.");
    }
}

/// Those of `fractal-figure`.
pub mod figure {
    standoff_core::codes! {
        NOT_MEASURED = note("not-measured", "The figure is too large for its boxes to be counted. A limit on the missing metric is a doubt of its own.");
        MISMATCH = note("ratio-mismatch", "No generator of the kind asked for has exactly that dimension or ratio. The metrics are of the one that is drawn.");
        OVERLAP = note("pieces-overlap", "The similarity dimension is above 2, so the pieces overlap in the plane.");
        SHALLOW = doubt(
            "drawn-shallower",
            "The figure is drawn to less than the depth asked for, and its metrics are of that depth.",
            "Ask for a smaller depth.",
        );
    }
}
