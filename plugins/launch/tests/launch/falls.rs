//! Falls against a second integrator, which shares no code with the model. It takes small even steps
//! in the frame of the stars, and has its own geodesy and atmosphere.

use std::f64::consts::TAU;

use glam::{DMat3, DVec2, DVec3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use standoff_core::Outcome;
use standoff_core::geo::{Latitude, Longitude, Position, SiteFrame};
use standoff_core::units::{Angle, DEGREE};

use crate::common::*;
use crate::flown::*;

const RADIUS: f64 = 6_378_137.0;
const E2: f64 = 6.694_379_990_14e-3;
const SPIN: f64 = 7.292_115e-5;

/// Height, and where the wind is from and how fast.
const PROFILE: [[f64; 3]; 4] =
    [[0.0, 60.0, 4.0], [4000.0, 330.0, 17.0], [11_000.0, 300.0, 45.0], [200_000.0, 300.0, 45.0]];

fn density(height: f64) -> f64 {
    // The base of each layer: geopotential height, temperature, its rise and pressure.
    const LAYERS: [[f64; 4]; 8] = [
        [0.0, 288.15, -6.5e-3, 101_325.0],
        [11e3, 216.65, 0.0, 22_632.06],
        [20e3, 216.65, 1e-3, 5_474.889],
        [32e3, 228.65, 2.8e-3, 868.018_7],
        [47e3, 270.65, 0.0, 110.906_3],
        [51e3, 270.65, -2.8e-3, 66.938_87],
        [71e3, 214.65, -2e-3, 3.956_42],
        [84_852.0, 186.946, 0.0, 0.373_383_6],
    ];
    let height = 6_356_766.0 * height / (6_356_766.0 + height);
    let [base, warmth, rise, pressure] =
        *LAYERS.iter().rfind(|layer| layer[0] <= height).unwrap_or(&LAYERS[0]);
    let kelvin = warmth + rise * (height - base);
    let thinning = if rise == 0.0 {
        (-0.034_163_2 * (height - base) / warmth).exp()
    } else {
        (warmth / kelvin).powf(0.034_163_2 / rise)
    };
    pressure * thinning / 287.053 / kelvin
}

fn wind(height: f64) -> DVec2 {
    let vector = |[_, from, speed]: [f64; 3]| {
        -speed * DVec2::new(from.to_radians().sin(), from.to_radians().cos())
    };
    let next = PROFILE.iter().position(|row| row[0] > height).unwrap_or(3).max(1);
    let along = (height - PROFILE[next - 1][0]) / (PROFILE[next][0] - PROFILE[next - 1][0]);
    vector(PROFILE[next - 1]).lerp(vector(PROFILE[next]), along.clamp(0.0, 1.0))
}

/// Latitude, longitude and height.
fn geodetic(at: DVec3) -> DVec3 {
    let off_axis = at.truncate().length();
    let mut latitude = at.z.atan2(off_axis * (1.0 - E2));
    let mut height = 0.0;
    for _ in 0..2 {
        let normal = RADIUS / (1.0 - E2 * latitude.sin().powi(2)).sqrt();
        height = off_axis / latitude.cos() - normal;
        latitude = at.z.atan2(off_axis * (1.0 - E2 * normal / (normal + height)));
    }
    DVec3::new(latitude, at.y.atan2(at.x), height)
}

fn east_north_up(latitude: f64, longitude: f64) -> DMat3 {
    DMat3::from_rotation_z(longitude + TAU / 4.0) * DMat3::from_rotation_x(TAU / 4.0 - latitude)
}

/// Where a piece from above the study's break-up lands, east and north of it, and when.
fn fall(height: f64, velocity: DVec3, beta: f64, more_wind: DVec2, step: f64) -> (DVec2, f64) {
    let [latitude, longitude] = [28.5_f64, -80.5].map(f64::to_radians);
    let axes = east_north_up(latitude, longitude);
    let normal = RADIUS / (1.0 - E2 * latitude.sin().powi(2)).sqrt();
    let mut at = axes.z_axis * (normal + height) - DVec3::Z * (normal * E2 * latitude.sin());
    let mut velocity = axes * velocity + SPIN * DVec3::Z.cross(at);
    let acceleration = |at: DVec3, velocity: DVec3| {
        let place = geodetic(at);
        let air = east_north_up(place.x, place.y) * (wind(place.z) + more_wind).extend(0.0)
            + SPIN * DVec3::Z.cross(at);
        let bulge = 1.5 * 1.082_626_68e-3 * RADIUS * RADIUS / at.length_squared();
        let shape =
            1.0 + bulge * (DVec3::new(1.0, 1.0, 3.0) - 5.0 * at.z * at.z / at.length_squared());
        -3.986_004_418e14 * at * shape / at.length().powi(3)
            - density(place.z) * velocity.distance(air) * (velocity - air) / (2.0 * beta)
    };
    let mut time = 0.0;
    while geodetic(at).z > 0.001 {
        let sink = -velocity.dot(at.normalize());
        let step = if sink > 0.0 { step.min(geodetic(at).z / sink) } else { step };
        let middle = velocity + acceleration(at, velocity) * step / 2.0;
        velocity += acceleration(at + velocity * step / 2.0, middle) * step;
        at += middle * step;
        time += step;
    }
    let position = |north: f64, east: f64| {
        Position::new(Latitude(Angle::from_si(north)), Longitude(Angle::from_si(east)))
    };
    let place = geodetic(at);
    let frame = SiteFrame { origin: position(latitude, longitude), azimuth: 0.0 * DEGREE };
    let [north, east] = frame.to_local(position(place.x, place.y - SPIN * time));
    (DVec2::new(east.si(), north.si()), time)
}

fn model(height: f64, [east, north, up]: [f64; 3], pieces: &str, changes: &str) -> Outcome {
    let winds: String =
        PROFILE.iter().map(|[height, from, speed]| format!("{height},{from},{speed}\n")).collect();
    let state = format!(
        "breakup.altitude={height} m; breakup.east_speed={east} m/s; breakup.north_speed={north} m/s; breakup.up_speed={up} m/s"
    );
    dropped(format!("{WINDS}\n{winds}"))
        .file("pieces.csv", format!("{PIECES}\npiece,1,9,0.1,{pieces}\n"))
        .with(&state)
        .with(changes)
        .tables()
}

#[test]
fn a_piece_lands_where_and_when_the_second_integrator_says() {
    let states = [
        (300.0, [20.0, 0.0, 50.0]),
        (10e3, [300.0, 0.0, 400.0]),
        (30e3, [-500.0, 900.0, -200.0]),
        (65e3, [2000.0, 0.0, 1100.0]),
        (150e3, [3000.0, -5000.0, 300.0]),
    ];
    for (height, velocity) in states {
        for beta in [2.0, 30.0, 150.0, 400.0, 5000.0] {
            let (place, time) = fall(height, velocity.into(), beta, DVec2::ZERO, 0.004);
            let ours = model(height, velocity, &format!("{beta},0"), "");
            let miss =
                place.distance(DVec2::new(of_piece(&ours, "east"), of_piece(&ours, "north")));
            println!(
                "from {height} m at beta {beta}: {miss:.0} m of {:.0}; {:.4}",
                place.length(),
                of_piece(&ours, "time") / time
            );
            assert!(
                miss < 25.0 + 0.002 * place.length(),
                "from {height} m at beta {beta}: {miss} m"
            );
            assert_near(of_piece(&ours, "time"), time, 0.003);
        }
    }
}

#[test]
fn a_class_spreads_as_its_pieces_do_when_each_is_flown_in_its_own_wind() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let velocity = [250.0, -80.0, 300.0];
    for (least, most, imparted) in [(20.0_f64, 60.0, 100.0), (600.0, 1500.0, 0.0)] {
        let flown = |_| {
            let beta = least * (most / least).powf(random.random());
            let mut normal = || {
                (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt()
                    * (TAU * random.random::<f64>()).cos()
            };
            let kick = DVec3::new(normal(), normal(), normal()) * imparted / 2.9912;
            fall(
                4000.0,
                DVec3::from(velocity) + kick,
                beta,
                DVec2::new(normal(), normal()) * 5.0,
                0.1,
            )
            .0
        };
        let places: Vec<DVec2> = (0..2500).map(flown).collect();
        let mean = places.iter().sum::<DVec2>() / places.len() as f64;
        let variance =
            places.iter().map(|at| (*at - mean).powf(2.0)).sum::<DVec2>() / places.len() as f64;
        let ours =
            model(4000.0, velocity, &format!("{least}-{most},{imparted}"), "aloft.error=5 m/s");
        assert_near(of_piece(&ours, "sigma_east"), variance.x.sqrt(), 0.06);
        assert_near(of_piece(&ours, "sigma_north"), variance.y.sqrt(), 0.06);
        assert!((of_piece(&ours, "east") - mean.x).abs() < 0.08 * variance.x.sqrt());
    }
}

#[test]
fn the_footprint_holds_every_piece_and_a_level_clears_when_the_lightest_has_passed() {
    let calm = format!("{WINDS}\n0,0,0\n90000,0,0\n");
    let outcome = dropped(&calm)
        .file("pieces.csv", format!("{PIECES}\npiece,1000,1,0.1,10,0\n"))
        .with("aloft.error=5 m/s")
        .tables();
    // Of 1,000 pieces, 0.03 are expected beyond this many standard deviations. The margin adds 3 %.
    let least = TAU * of_piece(&outcome, "sigma_east").powi(2) * (1000.0_f64 / 0.03).ln();
    assert!((least..1.08 * least).contains(&metric(&outcome, "footprint_area")));

    let pieces = format!("{PIECES}\npiece,1,1,0.1,5-100,0\ndust,1,0.0005,0.01,0.1,0\n");
    let outcome = dropped(&calm)
        .file("pieces.csv", pieces)
        .with("breakup.altitude=60 km; aircraft.levels=['9144 m', '40 km']")
        .tables();
    assert!((901.0..925.0).contains(&number(&outcome, "levels", "FL300", "clear")));
}

#[test]
fn a_piece_that_never_comes_down_is_an_error_or_a_doubt() {
    let calm = format!("{WINDS}\n0,0,0\n90000,0,0\n");
    let orbiting = dropped(calm).with("breakup.altitude=300 km; breakup.east_speed=7400 m/s");
    assert_refused(&orbiting, "never come down");
    let some = orbiting
        .file("pieces.csv", format!("{PIECES}\npiece,1,1,0.1,10,0\nthrown,1,1,0.1,10,600\n"))
        .with("breakup.east_speed=7100 m/s");
    assert_eq!(doubts(&some.metrics()), "never-comes-down");
}

#[test]
fn lists_of_pieces_are_read_with_their_ranges_and_their_own_headings() {
    let study = dropped(format!("{WINDS}\n0,270,10\n9000,270,10\n"));
    let figures = |pieces: &str| {
        let outcome = study.clone().file("pieces.csv", pieces).tables();
        format!("{:?} {:?}", outcome.metrics, &outcome.table("fragments").unwrap().rows[0][1..])
    };
    let plain = figures(
        "count,mass [lb],area [ft^2],beta_min [lb/ft^2],beta_max [lb/ft^2],imparted_speed [ft/s]\n48,3,0.7,4,30,260\n",
    );
    assert_eq!(
        plain,
        figures(
            "count,mass_min_lb,mass_max_lb,area_min_ft2,area_max_ft2,beta_min_lb_ft2,beta_max_lb_ft2,dv_min_ft_s,dv_max_ft_s\n48,1,3,0.2,0.7,4,30,50,260\n"
        )
    );
    assert_eq!(
        plain,
        figures(
            ",Number of Pieces,Weight of each piece (lbs),Reference Area (ft^2),Ballistic Coeff (lb/ft^2),Velocity Increment (ft/sec)\nBaffle,16-48,1-3,2e-1-0.7,4-30,50-260\n"
        )
    );
    for (row, cause) in [
        ("a,1,1,0.1,30-4,0", "does not rise"),
        ("a,0,1,0.1,9,0", "every count is 0"),
        ("a,1,1,0.1,,0", "missing"),
        ("a,1,1,0.1,1e9,0", "its beta"),
    ] {
        assert_refused(&study.clone().file("pieces.csv", format!("{PIECES}\n{row}\n")), cause);
    }
    assert_eq!(
        doubts(&study.file("pieces.csv", format!("{PIECES},L/D\na,1,1,0.1,9,0,0.3\n")).metrics()),
        "unread-column"
    );
}
