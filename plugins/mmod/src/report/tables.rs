//! Risk by part and by shield.

use standoff_core::outcome::ResultTable;
use standoff_core::row;
use standoff_core::units::{Area, ArealDensity, Mass};

use crate::environment::Threat;
use crate::mesh::Label;
use crate::risk::{Assessment, Case, Tally};

/// A row for each part, or for each group of a mesh that has groups. It covers every copy.
pub fn parts(case: &Case, assessment: &Assessment) -> ResultTable {
    let mut table = ResultTable::new("parts", "Risk by part")
        .text("name")
        .number("pnp")
        .number("pnp_debris")
        .number("pnp_meteoroids")
        .number("penetrations_debris")
        .number("penetrations_meteoroids")
        .number("error")
        .quantity::<Mass>("shield_mass", "kg");
    let is_there = Threat::BOTH.map(|threat| case.has(threat));
    for (part, tallies) in case.spacecraft.parts.iter().zip(&assessment.surfaces) {
        let surfaces: Vec<_> = part.surfaces.iter().zip(tallies).collect();
        for group in surfaces.chunk_by(|a, b| a.0.label.group == b.0.label.group) {
            let name = part.name_of(group[0].0);
            let one = [0, 1].map(|at| Tally::sum(group.iter().map(|(_, tallies)| &tallies[at])));
            let chances = one.each_ref().map(|tally| part.survival(tally));
            let all = one.map(|tally| tally.times(f64::from(part.count)));
            let mass: Option<Mass> = group.iter().map(|(s, _)| case.shield_mass(part, s)).sum();
            table.push(row![
                name,
                chances[0].and(chances[1]).chance(),
                is_there[0].then(|| chances[0].chance()),
                is_there[1].then(|| chances[1].chance()),
                is_there[0].then_some(all[0].expected),
                is_there[1].then_some(all[1].expected),
                Tally::sum(&all).error(),
                mass,
            ]);
        }
    }
    table
}

/// A row for each face, object and material, if they say more than the table of parts does.
pub fn surfaces(case: &Case, assessment: &Assessment) -> Option<ResultTable> {
    let mut table = ResultTable::new("surfaces", "Penetrations by face and material")
        .text("name")
        .text("shield")
        .quantity::<Area>("area", "m^2")
        .number("debris")
        .number("meteoroids")
        .number("error");
    let mut is_finer = false;
    for (part, tallies) in case.spacecraft.parts.iter().zip(&assessment.surfaces) {
        let surfaces: Vec<_> = part.surfaces.iter().zip(tallies).collect();
        is_finer |= surfaces.windows(2).any(|pair| pair[0].0.label.group == pair[1].0.label.group);
        for same in surfaces.chunk_by(|a, b| a.0.label == b.0.label) {
            let first = same[0].0;
            let count = f64::from(part.count);
            let Label { group, object, material } = &first.label;
            let names = [&part.name, object, group, material].map(String::as_str);
            let mut names: Vec<&str> = names.into_iter().filter(|name| !name.is_empty()).collect();
            names.dedup();
            let area: Option<Area> = same.iter().map(|(s, _)| Some(s.area? * count)).sum();
            let all = [0, 1].map(|at| Tally::sum(same.iter().map(|(_, t)| &t[at])).times(count));
            let expected = Threat::BOTH.map(|t| case.has(t).then_some(all[t as usize].expected));
            let shield = case.spacecraft.shields[first.shield].name.as_str();
            let error = Tally::sum(&all).error();
            table.push(row![names.join("."), shield, area, expected[0], expected[1], error]);
        }
    }
    is_finer.then_some(table)
}

/// A row for each shield in use: what it covers, weighs and lets through.
pub fn shields(case: &Case, assessment: &Assessment) -> ResultTable {
    let mut table = ResultTable::new("shields", "Mass and risk by shield")
        .text("name")
        .quantity::<Area>("area", "m^2")
        .quantity::<ArealDensity>("areal_density", "g/cm^2")
        .quantity::<Mass>("mass", "kg")
        .number("penetrations");
    let mut sums = vec![(Some(Area::ZERO), 0.0); case.spacecraft.shields.len()];
    for (part, tallies) in case.spacecraft.parts.iter().zip(&assessment.surfaces) {
        for (surface, [debris, meteoroids]) in part.surfaces.iter().zip(tallies) {
            let (area, expected) = &mut sums[surface.shield];
            let count = f64::from(part.count);
            *area = area.zip(surface.area).map(|(sum, more)| sum + more * count);
            *expected += (debris.expected + meteoroids.expected) * count;
        }
    }
    for (shield, (area, expected)) in case.spacecraft.shields.iter().zip(sums) {
        let density = shield.weight.map(|weight| weight.areal_density);
        let mass = density.zip(area).map(|(density, area)| density * area);
        table.push(row![shield.name.as_str(), area, density, mass, expected]);
    }
    table
}
