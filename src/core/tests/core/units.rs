use proptest::prelude::*;
use standoff_core::text::significant;
use standoff_core::units::{AngleKind, DEGREE, Quantity, UNITS, Unit, UnitError, parse_angle};

use crate::{assert_close, seeded};

#[test]
fn every_spelling_that_people_type_has_its_exact_value() {
    let cases = [
        ("4 in", 0.1016, "m"),
        ("4in", 0.1016, "m"),
        ("4\"", 0.1016, "m"),
        ("−4 FT", -1.2192, "m"),
        ("2.8 g/cc", 2800.0, "kg/m^3"),
        ("2.8 g/cm³", 2800.0, "kg/m^3"),
        ("2.8 g/cm3", 2800.0, "kg/m^3"),
        ("2.8 g cm⁻³", 2800.0, "kg/m^3"),
        ("180°", std::f64::consts::PI, "rad"),
        ("3600 kt", 1852.0, "m/s"),
        ("7 km s-1", 7000.0, "m/s"),
        ("800 µm", 8e-4, "m"),
        ("1 ft-lbf", 1.355_817_948_331_400_4, "kg*m^2/s^2"),
        ("1 psi", 6_894.757_293_168_361, "kg/m/s^2"),
        ("1 slug", 14.593_902_937_206_364, "kg"),
        ("1 lb", 0.453_592_37, "kg"),
        ("2450 mg·min/m^3", 0.147, "kg*s/m^3"),
        ("5 t", 5000.0, "kg"),
        ("1 yr", 31_557_600.0, "s"),
        ("106 sfu", 1.06e-20, "kg/s^2"),
        ("31557600 1/m^2/yr", 1.0, "1/m^2/s"),
        ("31557600 /(m**2 yr)", 1.0, "1/m^2/s"),
        ("10 mm^2/m^2", 1e-5, "1"),
        ("5 %", 0.05, "1"),
        ("2 km^(1/3)", 20.0, "m^(1/3)"),
        ("1e3m", 1000.0, "m"),
        ("2erg", 2e-7, "kg*m^2/s^2"),
    ];
    for (text, si, unit) in cases {
        let quantity: Quantity = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_close(quantity.si(), si, 1e-15);
        assert_eq!(quantity.dimension().to_string(), unit, "{text}");
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    let texts = [
        "1 ton",
        "60 nm",
        "1,250 m",
        "1 000 m",
        "4.5.6 m",
        "nan m",
        "inf",
        "1e999 m",
        "5 Mg",
        "3 mPa",
        "4 m/",
        "4 m 2",
        "m",
        "",
        "2 m^1e9",
        "4.8\"0.413 m",
    ];
    for text in texts {
        assert!(text.parse::<Quantity>().is_err(), "{text}");
    }
    assert_eq!("3 knts".parse::<Quantity>().unwrap_err().help().unwrap(), "did you mean `knots`?");
    assert!(matches!(
        format!("{}m", "(".repeat(9999)).parse::<Unit>(),
        Err(UnitError::Malformed(_))
    ));
}

#[test]
fn every_name_in_the_table_reads_as_its_own_unit() {
    for unit in UNITS {
        unit.names.iter().for_each(|name| {
            assert_eq!(name.parse::<Unit>().unwrap().of(1.0), unit.size, "{name}")
        });
    }
}

#[test]
fn coordinates_read_in_every_notation_and_not_in_the_wrong_hemisphere() {
    let latitude = AngleKind::Latitude;
    let longitude = AngleKind::Longitude;
    let cases = [
        ("28.49 N", latitude, 28.49),
        ("s28.49", latitude, -28.49),
        ("28°29'24\"N", latitude, 28.49),
        ("28 29.4 S", latitude, -28.49),
        ("-0:30:00", latitude, -0.5),
        ("80.58° W", longitude, -80.58),
        ("80 deg 34′ 48″ w", longitude, -80.58),
        ("-80.58 deg", longitude, -80.58),
    ];
    for (text, kind, degrees) in cases {
        assert_close(parse_angle(text, kind).unwrap().to(DEGREE), degrees, 1e-12);
    }
    for text in ["80.58 W", "-28 S", "28 61 N", "28.5 30 N", "28° 30\" N", "28.49"] {
        assert!(parse_angle(text, latitude).is_err(), "{text}");
    }
}

#[test]
fn a_probability_near_one_keeps_its_digits() {
    let show = |unit: &str, si: f64| unit.parse::<Unit>().unwrap().show(si, 4);
    assert_eq!(
        [show("1", 0.999_996_012_3), show("m", 0.959_63), significant(1.0e-4, 4)],
        ["0.99999601", "0.9596 m", "1e-4"]
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_quantity_reads_back_from_its_text(value in prop::num::f64::NORMAL, unit in 0..UNITS.len(), above in -9..9_i32, below in 1..20_i32) {
        let dimension = UNITS[unit].size.dimension().pow(f64::from(above) / f64::from(below)).unwrap();
        let quantity = Quantity::new(value, dimension);
        prop_assert_eq!(quantity.to_string().parse::<Quantity>(), Ok(quantity));
    }

    #[test]
    fn no_text_gives_a_panic_or_a_value_that_is_not_finite(text in "[-+−0-9.e ]{0,8}[ a-zµ°'\"²⁻·*/^()0-9.NSEW-]{0,14}") {
        prop_assert!(text.parse::<Quantity>().map_or(true, |quantity| quantity.si().is_finite()));
        prop_assert!(parse_angle(&text, AngleKind::Latitude).map_or(true, |angle| angle.si().is_finite()));
    }
}
