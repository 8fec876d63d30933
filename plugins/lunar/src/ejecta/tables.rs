//! The tables of `lunar-ejecta`, among them the five of ATM 1079.

use standoff_core::outcome::{Cell, ResultTable};
use standoff_core::row;
use standoff_core::schema::Choice;
use standoff_core::units::{Angle, Area, DEGREE, Energy, Fluence, Length, Mass, Speed, Volume};

use super::Case;
use super::charge::crater_volume;
use super::orbiter::{Method, Orbiter, VERTICAL};
use super::target::Exposure;

pub fn all(case: &Case) -> Vec<ResultTable> {
    let exposures = case.target.as_ref().map(|target| target.exposures(&case.charges));
    let of_orbiter =
        |table: fn(&Case, &Orbiter) -> ResultTable| Some(table(case, case.orbiter.as_ref()?));
    let of_target =
        |table: fn(&Case, &[Exposure]) -> ResultTable| Some(table(case, exposures.as_ref()?));
    let tables = [
        Some(charges(case, exposures.as_deref())),
        of_orbiter(methods),
        Some(craters(case)),
        of_orbiter(energy),
        of_orbiter(orbiter),
        of_target(soil),
        of_target(dust),
        of_orbiter(elevations),
        Some(trajectories(case)),
    ];
    tables.into_iter().flatten().collect()
}

fn by_name(name: &str, title: &str) -> ResultTable {
    ResultTable::new(name, title).text("name")
}

fn charges(case: &Case, exposures: Option<&[Exposure]>) -> ResultTable {
    let mut table = by_name("charges", "Hits by all the charges of each kind").number("count");
    let mut rows: Vec<Vec<Cell>> =
        case.charges.iter().map(|charge| row![charge.name.as_str(), charge.count]).collect();
    if let (Some(target), Some(exposures)) = (&case.target, exposures) {
        table = table.quantity::<Length>("distance", "m").quantity::<Length>("safe_distance", "m");
        table = table.number("target_hits");
        for (row, each) in rows.iter_mut().zip(exposures) {
            let distance = each.placement.distance;
            row.extend(row![distance, target.safe_distance(&[*each]), each.hits(distance)]);
        }
    }
    if let Some(orbiter) = &case.orbiter {
        table = table.number("orbiter_hits");
        let hits = orbiter.case_hits(orbiter.method, &case.charges);
        rows.iter_mut().zip(hits).for_each(|(row, hits)| row.push(hits.into()));
    }
    rows.into_iter().for_each(|row| table.push(row));
    table
}

fn methods(case: &Case, orbiter: &Orbiter) -> ResultTable {
    let mut table = by_name("methods", "The orbiter by each method; they agree on the target")
        .number("orbiter_hits")
        .number("charges_reaching")
        .quantity::<Speed>("threshold_speed", "m/s");
    for &method in Method::ALL {
        let hits = || orbiter.case_hits(method, &case.charges);
        let reaching = hits().zip(&case.charges).filter(|(hits, _)| *hits > 0.0);
        let reaching = reaching.fold(0.0, |sum, (_, charge)| sum + charge.count);
        let threshold = orbiter.speed_needed(method, VERTICAL);
        table.push(row![method.name(), hits().sum::<f64>(), reaching, threshold]);
    }
    table
}

fn craters(case: &Case) -> ResultTable {
    let mut table = by_name("craters", "The crater of one charge (ATM 1079, table 1)")
        .quantity::<Mass>("mass", case.units.mass)
        .quantity::<Volume>("crater", case.units.volume)
        .quantity::<Volume>("charge", case.units.volume)
        .number("ratio")
        .quantity::<Mass>("soil", case.units.mass)
        .number("beta");
    for charge in &case.charges {
        let crater = crater_volume(charge.mass);
        let explosive = charge.explosive_volume;
        let name = charge.name.as_str();
        table.push(row![
            name,
            charge.mass,
            crater,
            explosive,
            crater / explosive,
            charge.soil_mass,
            charge.beta
        ]);
    }
    table
}

fn energy(case: &Case, orbiter: &Orbiter) -> ResultTable {
    let mut table = by_name("energy", "The ceiling h of one case, and the orbit H (table 2)")
        .quantity::<Mass>("case", case.units.mass)
        .quantity::<Energy>("energy", case.units.energy)
        .quantity::<Speed>("speed", "m/s")
        .quantity::<Length>("ceiling", case.units.length)
        .number("H_over_h");
    for (charge, each) in case.charges.iter().zip(&orbiter.cases) {
        let ceiling = orbiter.ceiling(orbiter.method, each.speed);
        let ratio = ceiling.map(|ceiling| orbiter.altitude / ceiling).filter(|r| r.is_finite());
        table.push(row![
            charge.name.as_str(),
            each.case_mass,
            each.energy(),
            each.speed,
            ceiling,
            ratio
        ]);
    }
    table
}

/// Equation 24: the half angle of the arc from `elevation` whose summit is the orbit.
pub fn grazing_half_angle(orbiter: &Orbiter, elevation: Angle) -> Option<Angle> {
    let speed = orbiter.speed_needed(Method::Corrected, elevation);
    orbiter.body.arc(speed, elevation).map(|arc| arc.half_angle)
}

fn orbiter(case: &Case, orbiter: &Orbiter) -> ResultTable {
    let mut table = by_name("orbiter", "Hits on the orbiter by one charge (table 3)")
        .number("hits")
        .number("fragments")
        .quantity::<Angle>("lowest", "deg")
        .quantity::<Angle>("half_angle", "deg")
        .number("overhead")
        .number("hits_there")
        .quantity::<Area>("cap", case.units.area)
        .quantity::<Area>("per_fragment", case.units.area);
    for (charge, each) in case.charges.iter().zip(&orbiter.cases) {
        let hits = orbiter.hits(orbiter.method, each.count, each.speed);
        let lowest = orbiter.lowest_elevation(orbiter.method, each.speed);
        let half_angle = lowest.and_then(|lowest| grazing_half_angle(orbiter, lowest));
        // Equations 27 to 30: the cap of the sphere that the fragments cover.
        let overhead =
            half_angle.map(|angle| (angle / 2.0).sin().powi(2)).filter(|share| *share > 0.0);
        let cap = overhead.map(|share| orbiter.sphere() * share);
        let reaching = each.count * orbiter.share_reaching(orbiter.method, each.speed);
        let per_fragment = cap.filter(|_| reaching > 0.0).map(|cap| cap / reaching);
        let there = per_fragment.map(|area| orbiter.area / area);
        let name = charge.name.as_str();
        table.push(row![
            name,
            hits,
            each.count,
            lowest,
            half_angle,
            overhead,
            there,
            cap,
            per_fragment
        ]);
    }
    table
}

fn soil(case: &Case, exposures: &[Exposure]) -> ResultTable {
    let mut table = by_name("soil", "Hits on the target by one charge (table 4)")
        .number("soil_hits")
        .number("case_hits")
        .number("particles")
        .quantity::<Speed>("speed", "m/s")
        .quantity::<Speed>("least_speed", "m/s");
    for name in ["low_foot", "low_top", "high_top", "high_foot"] {
        table = table.quantity::<Angle>(name, "deg");
    }
    let top = case.target.as_ref().map_or(Length::ZERO, |target| target.height);
    for each in exposures {
        let charge = each.charge;
        let distance = each.placement.distance;
        let angle = |height, arc: usize| each.elevations(distance, height).map(|both| both[arc]);
        table.push(row![
            charge.name.as_str(),
            each.soil_hits(distance),
            each.placement.case_hit_probability,
            charge.particles,
            charge.ejecta_speed,
            (case.body.gravity * distance).sqrt(),
            angle(Length::ZERO, 0),
            angle(top, 0),
            angle(top, 1),
            angle(Length::ZERO, 1),
        ]);
    }
    table
}

fn dust(case: &Case, exposures: &[Exposure]) -> ResultTable {
    let mut table = by_name("dust", "Dust at the target from one charge (table 5)")
        .quantity::<Fluence>("fluence", case.units.fluence)
        .number("grains")
        .quantity::<Length>("distance", "m")
        .quantity::<Length>("ceiling", "m");
    for each in exposures {
        let name = each.charge.name.as_str();
        let distance = each.placement.distance;
        table.push(row![name, each.dust_fluence(), each.grains(), distance, each.range() / 2.0]);
    }
    table
}

fn elevations(_: &Case, orbiter: &Orbiter) -> ResultTable {
    let mut table = by_name("elevations", "The ellipse that just reaches the orbit (figure 2)")
        .quantity::<Angle>("elevation", "deg")
        .quantity::<Speed>("speed", "m/s")
        .quantity::<Angle>("half_angle", "deg");
    for degrees in (0..=90).step_by(5) {
        let elevation = f64::from(degrees) * DEGREE;
        let speed = orbiter.speed_needed(Method::Corrected, elevation);
        table.push(row![
            degrees.to_string(),
            elevation,
            speed,
            grazing_half_angle(orbiter, elevation)
        ]);
    }
    table
}

fn trajectories(case: &Case) -> ResultTable {
    let title = "Thrown at 45 deg, on an ellipse and over flat ground; blank if it escapes";
    let mut table = by_name("trajectories", title).quantity::<Speed>("speed", "m/s");
    for name in ["range", "flat_range", "summit", "flat_summit"] {
        table = table.quantity::<Length>(name, "km");
    }
    let soil = case.charges.iter().map(|charge| (charge, "soil", charge.ejecta_speed));
    let cases = case.charges.iter().zip(case.orbiter.iter().flat_map(|orbiter| &orbiter.cases));
    for (charge, what, speed) in
        cases.map(|(charge, each)| (charge, "case", each.speed)).chain(soil)
    {
        let arc = case.body.arc(speed, 45.0 * DEGREE);
        let range = arc.map(|arc| arc.range);
        let summit = arc.map(|arc| arc.summit);
        let (flat_range, flat_summit) = case.body.flat_arc(speed, 45.0 * DEGREE);
        table.push(row![
            format!("{}.{what}", charge.name),
            speed,
            range,
            flat_range,
            summit,
            flat_summit
        ]);
    }
    table
}
