use std::f64::consts::PI;

use standoff_core::geo::{Latitude, Longitude, Position, SiteFrame};
use standoff_core::numerics::{GaussLegendre, bisect, interpolate, normal};
use standoff_core::outcome::{Grid, Scale, Spacing};
use standoff_core::units::{DEGREE, KM, Length};

use crate::assert_close;

#[test]
fn the_normal_tails_keep_their_relative_accuracy() {
    assert_close(normal::above(9.0), 1.128_588_405_953_84e-19, 1e-9);
    assert_close(normal::between(-10.0, -9.0), 1.128_512_207_423_6e-19, 1e-9);
    assert_eq!(normal::between(9.0, 10.0), normal::between(-10.0, -9.0));
}

#[test]
fn gauss_legendre_is_exact_to_its_degree() {
    for order in [1, 2, 5, 32] {
        let integral: f64 = GaussLegendre::new(order)
            .panels(0.0, 1.0, 3)
            .map(|(x, weight)| weight * x.powi(2 * order as i32 - 1))
            .sum();
        assert_close(integral, 0.5 / order as f64, 1e-13);
    }
}

#[test]
fn interpolation_and_bisection_find_what_lies_between() {
    assert_eq!(
        [-1.0, 1.0, 5.0].map(|x| interpolate(&[(0.0, 1.0), (4.0, 9.0)], x)),
        [1.0, 3.0, 9.0]
    );
    assert_close(bisect(9.0, 0.0, |x| x * x > 2.0), 2_f64.sqrt(), 1e-15);
}

#[test]
fn a_ring_is_traced_with_its_hole_and_its_area() {
    let side = Spacing::new(-4.0, 4.0, 201);
    let grid =
        Grid::sample(side, side, |x: f64, y: f64| (-((x - 0.5).hypot(y) - 2.0).powi(2)).exp())
            .unwrap();
    let [ring] = &grid.regions_above((-1_f64).exp(), Scale::Log).unwrap()[..] else {
        panic!("one region")
    };
    assert_eq!(ring.holes.len(), 1);
    assert_close(ring.area(), PI * (9.0 - 1.0), 1e-3);
    assert_close(ring.outer.iter().map(|point| point.x).fold(0.0, f64::max), 3.5, 1e-3);
}

#[test]
fn crossrange_is_to_the_right_and_a_degree_of_the_equator_is_that_of_wgs_84() {
    let at =
        |north: f64, east: f64| Position::new(Latitude(north * DEGREE), Longitude(east * DEGREE));
    let frame = SiteFrame { origin: at(0.0, 179.5), azimuth: 0.0 * DEGREE };
    let [downrange, crossrange] = frame.to_local(at(0.0, -179.5));
    assert!(downrange.abs() < Length::from_si(1e-6));
    assert_close(crossrange.to(KM), 6378.137 * PI / 180.0, 1e-12);
    assert_eq!(frame.to_position([downrange, crossrange]).to_string(), "0.000N 179.500W");
}
