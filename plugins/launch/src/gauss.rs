//! Gauss-Legendre rules on 0 to 1, sized for the tail of a normal distribution.
//!
//! At d standard deviations from its centre a normal density changes e-fold in 1/d of one, so the
//! order that an integral needs is set by the deepest tail that it must get right.

use std::sync::LazyLock;

use standoff_core::numerics::GaussLegendre;

/// The standard deviations over which the rule of each order, from 1, integrates exp(-7 s) to
/// about 2 parts in 10,000.
const COVERED: [f64; 16] =
    [0.008, 0.14, 0.47, 1.0, 1.7, 2.5, 3.4, 4.2, 5.0, 5.7, 6.5, 7.2, 7.9, 8.6, 9.3, 10.0];

static RULES: LazyLock<Vec<Vec<(f64, f64)>>> = LazyLock::new(|| {
    (1..=COVERED.len()).map(|order| GaussLegendre::new(order).over(0.0, 1.0).collect()).collect()
});

/// The nodes and weights of the rule of `order`, from 1 to 16.
pub fn rule(order: usize) -> &'static [(f64, f64)] {
    &RULES[order - 1]
}

/// Nodes and weights for a path `length` standard deviations long.
pub fn nodes_for(length: f64, least_order: usize) -> impl Iterator<Item = (f64, f64)> {
    let panels = (length / COVERED[COVERED.len() - 1]).ceil().max(1.0);
    let order = 1 + COVERED.partition_point(|covered| *covered < length / panels);
    let rule = rule(order.clamp(least_order, COVERED.len()));
    (0..panels as u32).flat_map(move |panel| {
        rule.iter().map(move |(at, weight)| ((f64::from(panel) + at) / panels, weight / panels))
    })
}
