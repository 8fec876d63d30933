//! Chances by year and by level of stray light, laid out as tables 2 to 6 of NASA TM-86552.

use standoff_core::outcome::{Cell, ResultTable};
use standoff_core::text::significant;
use standoff_core::units::{Measure, Time};
use standoff_core::{Context, Result, collect_all};

use crate::environment::Threat;
use crate::risk::{Assessment, AssessmentOptions, Case, Survival, Tally};

struct Results<'a> {
    case: &'a Case,
    /// By level, part and threat.
    tallies: Vec<Vec<[Tally; 2]>>,
}

/// Nothing unless the study lists milestones.
pub fn tables(case: &Case, context: &Context) -> Result<Vec<ResultTable>> {
    if case.milestones.is_empty() {
        return Ok(Vec::new());
    }
    let at_level = |degradation: &f64| {
        let options = AssessmentOptions {
            degradation: *degradation,
            times: &case.milestones,
            wants_breakdown: false,
        };
        Ok(Assessment::new(case, options, context)?.0.by_part())
    };
    let results = Results { case, tallies: collect_all(case.levels.iter().map(at_level))? };
    let parts = &case.spacecraft.parts;
    let (regions, components): (Vec<_>, Vec<_>) =
        (0..parts.len()).partition(|part| case.admits_light(&parts[*part]));
    let threats = || [Threat::Meteoroids, Threat::Debris].into_iter().filter(|t| case.has(*t));
    let mut tables = vec![results.overall(&threats().collect::<Vec<_>>())];
    if !regions.is_empty() {
        tables.extend(threats().map(|threat| results.stray_light(threat, &regions)));
    }
    if !components.is_empty() {
        tables.extend(threats().map(|threat| results.components(threat, &components)));
    }
    Ok(tables)
}

fn years(time: Time) -> String {
    time.quantity().show("yr")
}

impl Results<'_> {
    fn one_copy(&self, level: usize, part: usize, threat: Threat, time: usize) -> Survival {
        let tally = &self.tallies[level][part][threat as usize];
        self.case.spacecraft.parts[part].one_survives(tally, tally.history[time])
    }

    fn every_copy(&self, level: usize, parts: &[usize], threat: Threat, time: usize) -> Survival {
        let count = |part: usize| self.case.spacecraft.parts[part].count;
        parts
            .iter()
            .map(|part| self.one_copy(level, *part, threat, time).copies(count(*part)))
            .product()
    }

    fn label(&self, part: usize) -> String {
        match &self.case.spacecraft.parts[part] {
            part if part.count == 1 => part.name.clone(),
            part => format!("{} (1 of {})", part.name, part.count),
        }
    }

    fn by_level(&self, name: String, title: String) -> ResultTable {
        let table = ResultTable::new(name, title).text("name");
        match self.case.levels[..] {
            [_] => table.number("pnp"),
            _ => (self.case.levels.iter()).fold(table, |table, level| {
                table.number(format!("level_{}", significant(*level, 6)))
            }),
        }
    }

    /// A row for each milestone, with `chance` of a level and a milestone.
    fn push_rows(
        &self,
        table: &mut ResultTable,
        name: &str,
        chance: impl Fn(usize, usize) -> Survival,
    ) {
        for (time, milestone) in self.case.milestones.iter().enumerate() {
            let cells =
                (0..self.tallies.len()).map(|level| Cell::from(chance(level, time).chance()));
            let name = Cell::from(format!("{name}, {}", years(*milestone)));
            table.push([name].into_iter().chain(cells).collect());
        }
    }

    fn stray_light(&self, threat: Threat, regions: &[usize]) -> ResultTable {
        let name = threat.name();
        let title = format!("Chance of no stray light violation by {name}");
        let mut table = self.by_level(format!("straylight_{name}"), title);
        for part in regions {
            let chance = |level, time| self.one_copy(level, *part, threat, time);
            self.push_rows(&mut table, &self.label(*part), chance);
        }
        self.push_rows(&mut table, "total", |level, time| {
            self.every_copy(level, regions, threat, time)
        });
        table
    }

    fn components(&self, threat: Threat, components: &[usize]) -> ResultTable {
        let name = threat.name();
        let title = format!("Chance of no critical penetration by {name}");
        let table = ResultTable::new(format!("components_{name}"), title).text("name");
        let milestones = &self.case.milestones;
        let mut table = milestones.iter().fold(table, |table, time| table.number(years(*time)));
        let mut push = |name: String, chance: &dyn Fn(usize) -> Survival| {
            let cells = (0..milestones.len()).map(|time| Cell::from(chance(time).chance()));
            table.push([Cell::from(name)].into_iter().chain(cells).collect());
        };
        for part in components {
            push(self.label(*part), &|time| self.one_copy(0, *part, threat, time));
        }
        push("total".to_owned(), &|time| self.every_copy(0, components, threat, time));
        table
    }

    fn overall(&self, threats: &[Threat]) -> ResultTable {
        let repairs =
            self.case.repairs.first().map_or("no repairs".to_owned(), |first| {
                format!("repairs every {}", years(*first))
            });
        let title = format!("Chance of no critical penetration, with {repairs}");
        let mut table = self.by_level("overall".to_owned(), title);
        let parts: Vec<usize> = (0..self.case.spacecraft.parts.len()).collect();
        for threat in threats {
            let chance = |level, time| self.every_copy(level, &parts, *threat, time);
            self.push_rows(&mut table, threat.name(), chance);
        }
        self.push_rows(&mut table, "combined", |level, time| {
            threats.iter().map(|threat| self.every_copy(level, &parts, *threat, time)).product()
        });
        table
    }
}
