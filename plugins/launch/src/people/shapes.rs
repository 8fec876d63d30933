//! Places from GeoJSON.

use kurbo::{Point, Vec2};
use serde_json::Value;
use standoff_core::codes::{SPLIT_NUMBER, UNREAD_COLUMN};
use standoff_core::files::InputFile;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Heading, Mapping};
use standoff_core::text::suggest;
use standoff_core::units::{Length, Quantity};
use standoff_core::{Problem, Problems, Result};

use super::list::{Defaults, GROUP, List, NAME, PEOPLE, RADIUS, Zero, occupancy};
use super::misplaced::{self, Misplaced};
use super::{Ground, Place, polygon, unread};
use crate::datum;
use crate::features::{self, Feature};
use crate::site::project;

/// One doubt holds a study, so a few are enough to show.
const MOST_DOUBTS: usize = 20;

pub fn read(
    file: &InputFile,
    mapping: &Mapping,
    frame: SiteFrame,
    defaults: Defaults,
) -> Result<List> {
    let features = features::read(file)?;
    let mut places = Vec::new();
    let mut problems = Problems::new();
    let mut warnings: Vec<Warning> = Vec::new();
    for (index, feature) in features.iter().enumerate() {
        let reader = Reader { feature, mapping, frame, defaults };
        for doubt in reader.doubts(file) {
            if warnings.len() < MOST_DOUBTS && !warnings.contains(&doubt) {
                warnings.push(doubt);
            }
        }
        let read =
            reader.places(index).map_err(|problem| problem.within(features::label(file, index)));
        places.extend(problems.keep(read).into_iter().flatten());
        if problems.iter().len() >= 5 {
            break;
        }
    }
    problems.finish()?;
    if places.is_empty() {
        return Err(Problem::new(format!("{} has no features", file.name()))
            .help("add the places")
            .into());
    }
    let position = |place: &Place| frame.to_position([place.at.x, place.at.y].map(Length::from_si));
    let positions: Vec<Position> = places.iter().map(position).collect();
    let Misplaced { mirrored, doubt } = misplaced::find(file, frame, &places, &positions)?;
    warnings.extend(doubt);
    let is_used = |column: &ColumnSpec| {
        let is_read = [NAME.spec(), PEOPLE.spec(), RADIUS.spec(), GROUP.spec()]
            .iter()
            .any(|read| read.name == column.name);
        let mut names = features.iter().flat_map(|feature| feature.properties.keys());
        is_read
            && names.any(|name| {
                mapping.names_of(column).iter().any(|wanted| Heading::parse(name).is(wanted))
            })
    };
    let unused = mapping.mapped_columns().filter(|column| !is_used(column));
    warnings.extend(unused.map(|column| mapping.unused(column, file)));
    Ok(List { name: file.short_name(), places, mirrored, warnings, is_along_azimuth: false })
}

struct Reader<'a> {
    feature: &'a Feature,
    mapping: &'a Mapping,
    frame: SiteFrame,
    defaults: Defaults<'a>,
}

impl Reader<'_> {
    /// The property that stands for `column` as text, with the unit in its name.
    fn property<T>(&self, column: &Column<T>) -> Option<(String, Option<String>)> {
        let spec = column.spec();
        let properties =
            || self.feature.properties.iter().map(|(name, value)| (Heading::parse(name), value));
        let mut names = self.mapping.names_of(&spec).into_iter();
        let (heading, value) =
            names.find_map(|name| properties().find(|(heading, _)| heading.is(name)))?;
        let text = match value {
            Value::Null => return None,
            Value::String(text) => text.trim().to_owned(),
            other => other.to_string(),
        };
        let unit = heading.unit.or(self.mapping.unit_of(spec.name).map(str::to_owned));
        (!text.is_empty()).then_some((text, unit))
    }

    /// What the feature holds, beside what is read of it, that may add to its risk.
    fn doubts(&self, file: &InputFile) -> Vec<Warning> {
        let Feature { properties, datums, points, .. } = self.feature;
        let mut doubts: Vec<Warning> =
            datums.iter().filter_map(|name| datum::check(file, name)).collect();
        let name = file.short_name();
        let people = self.people().unwrap_or_default();
        let lacks_radius = !points.is_empty() && self.property(&RADIUS).is_none();
        let has = |wanted: &&str| properties.keys().any(|key| Heading::parse(key).is(wanted));
        let counted =
            self.mapping.names_of(&PEOPLE.spec()).into_iter().find(has).unwrap_or_default();
        // Natural Earth has dozens of figures for a town, of which `pop_max` is the one for this use.
        if Zero::in_file_with(properties.keys()) == Zero::Unknown {
            return doubts;
        }
        for (key, value) in properties.iter().filter(|(_, value)| !value.is_null()) {
            let heading = Heading::parse(key);
            let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
            let doubt = |why| {
                UNREAD_COLUMN
                    .warning(format!("{name}: the property `{key}` is not read, and {why}"))
            };
            if heading.is(counted) {
                let text = value.as_str().filter(|text| unread::has_thousands_point(text));
                doubts.extend(text.map(|text| {
                    SPLIT_NUMBER.warning(format!("{name}: `{text}` is read as {people} people"))
                }));
            } else if unread::may_be_shelter(&heading, self.defaults.shelters) {
                doubts.push(doubt("may be a share under a shelter"));
            } else if lacks_radius && unread::is_size(&heading) && value != "" {
                doubts.push(doubt("may be the size of a place"));
            } else if number.is_some_and(|value| unread::is_more_people(&heading, value, people)) {
                doubts.push(doubt("may count more people"));
            }
        }
        doubts
    }

    fn people(&self) -> Result<f64, Problem> {
        let Some((text, _)) = self.property(&PEOPLE) else {
            let names = suggest(PEOPLE.spec().name, self.feature.properties.keys());
            let help = format!(
                "a blank is never taken as zero; population.columns.population names the property: {names}"
            );
            return Err(Problem::new("its population is missing").help(help));
        };
        text.parse().map_err(|_| {
            Problem::new(format!("its population `{text}` is not a number"))
                .help("write it plainly")
        })
    }

    /// The share of its people under the shelter called `name`. It is NaN if it is not a number.
    fn share_under(&self, name: &str) -> Option<f64> {
        let mut given = self.feature.properties.iter().filter(|(_, value)| !value.is_null());
        let (key, value) = given.find(|(key, _)| Heading::parse(key).is(name))?;
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let share =
            format!("{text} {}", Heading::parse(key).unit.unwrap_or_default()).parse::<Quantity>();
        Some(share.and_then(Quantity::typed).unwrap_or(f64::NAN))
    }

    fn radius(&self) -> Result<Option<Length>, Problem> {
        let length = |(text, unit): (String, Option<String>)| {
            let quantity = format!("{text} {}", unit.unwrap_or_default()).parse::<Quantity>();
            quantity.and_then(Quantity::typed).map_err(|error| {
                Problem::from(error)
                    .within("its radius")
                    .help("write it as \"2 km\", or set population.columns.radius = \"[km]\"")
            })
        };
        self.property(&RADIUS).map(length).transpose()
    }

    /// One place for the polygons together, or one for each point with an equal share.
    fn places(&self, index: usize) -> Result<Vec<Place>, Problem> {
        let Feature { points, lines, polygons, .. } = self.feature;
        let name =
            self.property(&NAME).map_or_else(|| format!("feature {}", index + 1), |(name, _)| name);
        let group = self.defaults.group(self.property(&GROUP).map(|(word, _)| word).as_deref())?;
        let zero = Zero::in_file_with(self.feature.properties.keys());
        let occupancy = occupancy(self.people()? / points.len().max(1) as f64, zero)?;
        let shelter =
            Defaults::shelter(self.defaults.shelters.iter().map(|name| self.share_under(name)))?;
        let place = |at, ground| Place {
            name: name.clone(),
            at,
            ground,
            occupancy,
            group,
            shelter: shelter.clone(),
        };
        if !lines.is_empty() || points.is_empty() == polygons.is_empty() {
            return Err(Problem::new("it is neither points nor polygons")
                .help("give each place one or the other"));
        }
        if polygons.is_empty() {
            let ground = self.defaults.ground(self.radius()?)?;
            return Ok(points
                .iter()
                .map(|at| place(project(self.frame, *at), ground.clone()))
                .collect());
        }
        let ring = |ring: &Vec<Position>| {
            ring.iter().map(|at| project(self.frame, *at)).collect::<Vec<Point>>()
        };
        let mut patches = Vec::new();
        for rings in polygons {
            polygon::cut(&rings.iter().map(ring).collect::<Vec<_>>(), &mut patches)?;
        }
        let area: f64 = patches.iter().map(|patch| patch.area()).sum();
        if area < 1e-6 {
            return Err(Problem::new("its polygon has no area").help("give it as a point"));
        }
        let moment = patches
            .iter()
            .fold(Vec2::ZERO, |sum, patch| sum + patch.bounds().center().to_vec2() * patch.area());
        Ok(vec![place((moment / area).to_point(), Ground::Patches(patches.into()))])
    }
}
