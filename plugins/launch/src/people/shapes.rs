//! Places from a file of shapes.

use std::collections::BTreeSet;

use serde_json::Value;
use standoff_core::codes::{SPLIT_NUMBER, UNREAD_COLUMN};
use standoff_core::files::InputFile;
use standoff_core::geo::{Position, SiteFrame};
use standoff_core::outcome::Warning;
use standoff_core::table::{Column, ColumnSpec, Heading, Mapping};
use standoff_core::text::suggest;
use standoff_core::units::{Length, Quantity};
use standoff_core::{Problem, Problems, Result};

use super::distant::{Blanks, UncutPolygons};
use super::list::{Defaults, GROUP, List, NAME, PEOPLE, RADIUS, Zero, occupancy};
use super::misplaced::{self, Misplaced};
use super::{Occupancy, Place, polygon, unread};
use crate::features::{self, Feature, Shapes};
use crate::site::project;

/// One doubt holds a study, so a few are enough to show.
const MOST_DOUBTS: usize = 20;

const MOST_PROBLEMS: usize = 5;

/// Past so many features a file is a national one, whose distant polygons are cut only if they are needed.
const FEW_FEATURES: usize = 1000;

pub fn read(
    file: &InputFile,
    shapes: &Shapes,
    mapping: &Mapping,
    frame: SiteFrame,
    defaults: Defaults,
) -> Result<List> {
    let mut all = Gathered::default();
    let mut index = 0;
    shapes.for_each(&mut |feature| {
        let properties =
            feature.properties.iter().map(|(key, value)| (key, Heading::parse(key), value));
        let properties = properties.collect();
        all.add(file, index, &Reader { feature: &feature, properties, mapping, frame, defaults });
        index += 1;
        if all.problems.iter().len() < MOST_PROBLEMS { Ok(()) } else { Err(all.problems.clone()) }
    })?;
    let Gathered { places, uncut, blanks, problems, mut warnings, property_names } = all;
    problems.finish()?;
    if places.is_empty() {
        let nothing =
            Problem::new(format!("{} has no features", file.name())).help("add the places");
        return Err(blanks.first_problem().unwrap_or(nothing).into());
    }
    warnings.extend(blanks.note(file).into_iter().chain(blanks.doubt(file, frame)));
    let position = |place: &Place| frame.to_position([place.at.x, place.at.y].map(Length::from_si));
    let positions: Vec<Position> = places.iter().map(position).collect();
    let Misplaced { mirrored, doubt } = misplaced::find(file, frame, &places, &positions)?;
    warnings.extend(doubt);
    let is_used = |column: &ColumnSpec| {
        let is_read = [NAME.spec(), PEOPLE.spec(), RADIUS.spec(), GROUP.spec()]
            .iter()
            .any(|read| read.name == column.name);
        let mut names = property_names.iter();
        is_read
            && names.any(|name| {
                mapping.names_of(column).iter().any(|wanted| Heading::parse(name).is(wanted))
            })
    };
    let unused = mapping.mapped_columns().filter(|column| !is_used(column));
    warnings.extend(unused.map(|column| mapping.unused(column, file)));
    Ok(List {
        name: file.short_name(),
        places,
        uncut,
        blanks,
        mirrored,
        warnings,
        is_along_azimuth: false,
    })
}

/// What the features read so far have given.
#[derive(Default)]
struct Gathered {
    places: Vec<Place>,
    /// Each with the index of the place that it stands for.
    uncut: Vec<(usize, UncutPolygons)>,
    blanks: Blanks,
    problems: Problems,
    warnings: Vec<Warning>,
    property_names: BTreeSet<String>,
}

impl Gathered {
    /// Takes in the feature at `index` of `file`.
    fn add(&mut self, file: &InputFile, index: usize, reader: &Reader) {
        for name in reader.feature.properties.keys() {
            if !self.property_names.contains(name) {
                self.property_names.insert(name.clone());
            }
        }
        for doubt in reader.doubts(file) {
            if self.warnings.len() < MOST_DOUBTS && !self.warnings.contains(&doubt) {
                self.warnings.push(doubt);
            }
        }
        let added = self.add_places(index, reader, &features::label(file, index));
        self.problems.keep(added);
    }

    fn add_places(&mut self, index: usize, reader: &Reader, label: &str) -> Result<(), Problem> {
        let uncut = (index >= FEW_FEATURES)
            .then(|| UncutPolygons::if_distant(reader.frame, reader.feature, label))
            .flatten();
        let places =
            reader.places(index, uncut.as_ref()).map_err(|problem| problem.within(label))?;
        if reader.property(&PEOPLE).is_none() {
            return self.blanks.add(places, reader.blank().within(label));
        }
        self.uncut.extend(uncut.map(|uncut| (self.places.len(), uncut)));
        self.places.extend(places);
        Ok(())
    }
}

/// One feature, as a place.
struct Reader<'a> {
    feature: &'a Feature,
    /// Each of its properties: the name as written, as a heading, and the value.
    properties: Vec<(&'a String, Heading, &'a Value)>,
    mapping: &'a Mapping,
    frame: SiteFrame,
    defaults: Defaults<'a>,
}

impl Reader<'_> {
    /// The property that stands for `column`.
    fn find(&self, column: &ColumnSpec) -> Option<&(&String, Heading, &Value)> {
        let mut names = self.mapping.names_of(column).into_iter();
        names.find_map(|name| self.properties.iter().find(|(_, heading, _)| heading.is(name)))
    }

    /// An error if the file and the study give `column` different units.
    fn check_unit(&self, column: &ColumnSpec) -> Result<(), Problem> {
        match (self.mapping.unit_of(column.name), self.find(column)) {
            (mapped @ Some(_), Some((_, heading, _))) => {
                heading.unit_given(mapped).map(drop).map_err(|problem| problem.within(column.name))
            }
            _ => Ok(()),
        }
    }

    /// The property that stands for `column` as text, with the unit that the study or its name gives.
    fn property<T>(&self, column: &Column<T>) -> Option<(String, Option<String>)> {
        let spec = column.spec();
        let (_, heading, value) = self.find(&spec)?;
        let text = match value {
            Value::Null => return None,
            Value::String(text) => text.trim().to_owned(),
            other => other.to_string(),
        };
        let unit = self.mapping.unit_of(spec.name).or(heading.unit.as_deref()).map(str::to_owned);
        (!text.is_empty()).then_some((text, unit))
    }

    /// What the feature holds, beside what is read of it, that may add to its risk.
    fn doubts(&self, file: &InputFile) -> Vec<Warning> {
        let Feature { properties, captions, datum_doubts, points, .. } = self.feature;
        let mut doubts = datum_doubts.clone();
        let name = file.short_name();
        let people = self.people().ok().flatten().unwrap_or_default();
        let lacks_radius = !points.is_empty() && self.property(&RADIUS).is_none();
        let has = |wanted: &&str| self.properties.iter().any(|(_, heading, _)| heading.is(wanted));
        let counted =
            self.mapping.names_of(&PEOPLE.spec()).into_iter().find(has).unwrap_or_default();
        if let Some((key, heading, _)) = self.find(&PEOPLE.spec()) {
            let unit = self.mapping.unit_of(PEOPLE.spec().name);
            doubts.extend(unread::doubt_of_count(file, heading, unit));
            let caption = captions.get(*key).filter(|_| !unread::has_stated_scale(heading, unit));
            doubts.extend(caption.and_then(|caption| unread::doubt_of_caption(file, caption)));
        }
        // Natural Earth has dozens of figures for a town, of which `pop_max` is the one for this use.
        if Zero::in_file_with(properties.keys()) == Zero::Unknown {
            return doubts;
        }
        for (key, heading, value) in self.properties.iter().filter(|(.., value)| !value.is_null()) {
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
            } else if unread::may_be_shelter(heading, self.defaults.shelters) {
                doubts.push(doubt("may be a share under a shelter"));
            } else if lacks_radius && unread::is_size(heading) && *value != "" {
                doubts.push(doubt("may be the size of a place"));
            } else if number.is_some_and(|value| unread::is_more_people(heading, value, people)) {
                doubts.push(doubt("may count more people"));
            }
        }
        doubts
    }

    /// The error for a population that is not given.
    fn blank(&self) -> Problem {
        let names = suggest(PEOPLE.spec().name, self.feature.properties.keys());
        let help = if self.properties.is_empty() {
            "a blank is never taken as zero; a shapefile keeps its figures in a .dbf file beside it"
                .to_owned()
        } else {
            format!(
                "a blank is never taken as zero; population.columns.population names the property: {names}"
            )
        };
        Problem::new("its population is missing").help(help)
    }

    fn people(&self) -> Result<Option<f64>, Problem> {
        let Some((text, unit)) = self.property(&PEOPLE) else { return Ok(None) };
        let count: f64 = text.parse().map_err(|_| {
            Problem::new(format!("its population `{text}` is not a number"))
                .help("write it plainly")
        })?;
        Ok(Some(count * unit.and_then(|unit| Heading::multiple_of(&unit)).unwrap_or(1.0)))
    }

    /// The share of its people under the shelter called `name`. It is NaN if it is not a number.
    fn share_under(&self, name: &str) -> Option<f64> {
        let mut given = self.properties.iter().filter(|(.., value)| !value.is_null());
        let (_, heading, value) = given.find(|(_, heading, _)| heading.is(name))?;
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let share =
            format!("{text} {}", heading.unit.as_deref().unwrap_or_default()).parse::<Quantity>();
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
    /// A disc stands for polygons that are left `uncut`.
    fn places(&self, index: usize, uncut: Option<&UncutPolygons>) -> Result<Vec<Place>, Problem> {
        let Feature { points, lines, polygons, .. } = self.feature;
        [PEOPLE.spec(), RADIUS.spec()].iter().try_for_each(|column| self.check_unit(column))?;
        let name =
            self.property(&NAME).map_or_else(|| format!("feature {}", index + 1), |(name, _)| name);
        let group = self.defaults.group(self.property(&GROUP).map(|(word, _)| word).as_deref())?;
        let zero = Zero::in_file_with(self.feature.properties.keys());
        let each = self.people()?.map(|people| people / points.len().max(1) as f64);
        let occupancy = each.map_or(Ok(Occupancy::Unlisted), |each| occupancy(each, zero))?;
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
            return Err(Problem::new("it must be points alone or polygons alone")
                .help("give each place one or the other"));
        }
        if polygons.is_empty() {
            let ground = self.defaults.ground(self.radius()?)?;
            return Ok(points
                .iter()
                .map(|at| place(project(self.frame, *at), ground.clone()))
                .collect());
        }
        let (at, ground) = match uncut {
            Some(uncut) => uncut.enclosing_disc(),
            None => polygon::ground(self.frame, polygons)?,
        };
        Ok(vec![place(at, ground)])
    }
}
