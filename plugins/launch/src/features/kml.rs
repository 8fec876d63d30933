//! KML (OGC 07-147r2). Each placemark is a feature, whose properties are its name and its extended data.

use std::collections::BTreeMap;
use std::sync::Arc;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};

use super::{Feature, Visitor, line};
use crate::coordinates::CoordinateSystem;

/// The most elements that may be open at once.
const DEEPEST: usize = 200;

const SAVE_AGAIN: &str = "mend it, or save it again as KML";

/// Whether `file` is named or starts as KML does.
pub fn is_kml(file: &InputFile) -> bool {
    file.extension() == "kml" || file.opening().trim_start().starts_with('<')
}

pub fn read(file: &InputFile, visit: Visitor) -> Result<()> {
    file.require_text()?;
    let text = file.text();
    let mut reader = Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    loop {
        let event = reader.read_event();
        let is_last = matches!(event, Ok(Event::Eof));
        let placemark = event.map_err(malformed).and_then(|event| document.take_in(event));
        let placemark = placemark.map_err(|problem| {
            let read = text.bytes().take(reader.buffer_position().saturating_sub(1) as usize);
            let line = 1 + read.filter(|byte| *byte == b'\n').count();
            file.problem_on_line(line, problem.message).maybe_help(problem.help)
        })?;
        placemark.map_or(Ok(()), &mut *visit)?;
        if is_last {
            return Ok(());
        }
    }
}

fn malformed(why: impl ToString) -> Problem {
    let why: String = why.to_string().chars().take(160).collect();
    Problem::new(format!("this is not KML: {why}")).help(SAVE_AGAIN)
}

/// How far a document has been read.
#[derive(Default)]
struct Document {
    /// The names of the open elements, the outermost first.
    open: Vec<String>,
    /// The text since the last tag.
    text: String,
    /// The `name` of the last `Data`, `SimpleData` or `SimpleField` element.
    data_name: String,
    /// The `displayName` of each of those that has had one.
    captions: Arc<BTreeMap<String, String>>,
    placemark: Option<Feature>,
}

impl Document {
    /// Gives the placemark that `event` ends, if any.
    fn take_in(&mut self, event: Event) -> Result<Option<Feature>, Problem> {
        match event {
            Event::Start(tag) => self.start(&tag)?,
            Event::End(_) => return self.end(),
            Event::Text(text) => self.text.push_str(&text.xml10_content()),
            Event::CData(text) => self.text.push_str(&text.xml10_content()),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(malformed)? {
                Some(letter) => self.text.push(letter),
                None => self
                    .text
                    .push_str(resolve_predefined_entity(&entity.xml10_content()).unwrap_or("?")),
            },
            Event::Eof if !self.open.is_empty() => return Err(malformed("it is cut short")),
            _ => {}
        }
        Ok(None)
    }

    fn start(&mut self, tag: &BytesStart) -> Result<(), Problem> {
        let name: &str = tag.local_name().into_inner();
        match name {
            _ if self.open.len() == DEEPEST => return Err(malformed("it is nested too deeply")),
            _ if self.open.is_empty()
                && !["kml", "Document", "Folder", "Placemark"].contains(&name) =>
            {
                return Err(malformed(format!("it starts with <{name}>"))
                    .help("convert GML, GPX or OSM: `ogr2ogr -t_srs EPSG:4326 out.geojson FILE`"));
            }
            "NetworkLink" => {
                return Err(Problem::new("it links to another file, which is not followed")
                    .help("save all the placemarks in one file"));
            }
            "Placemark" if self.placemark.is_some() => {
                return Err(malformed("one placemark is inside another"));
            }
            "Placemark" => self.placemark = Some(Feature::default()),
            "Polygon" => {
                self.placemark.iter_mut().for_each(|feature| feature.polygons.push(Vec::new()))
            }
            "Track" | "Model" if self.placemark.is_some() => {
                return Err(Problem::new(format!("a <{name}> is not read"))
                    .help("draw it as points, a line or a polygon"));
            }
            "Data" | "SimpleData" | "SimpleField" => {
                let given = tag.try_get_attribute("name").map_err(malformed)?;
                let given = given.ok_or_else(|| malformed("some data has no name"))?;
                self.data_name = given
                    .normalized_value(XmlVersion::Implicit1_0)
                    .map_err(malformed)?
                    .into_owned();
            }
            _ => {}
        }
        self.open.push(name.to_owned());
        self.text.clear();
        Ok(())
    }

    fn end(&mut self) -> Result<Option<Feature>, Problem> {
        let name = self.open.pop().unwrap_or_default();
        let text = std::mem::take(&mut self.text);
        if name == "displayName" {
            Arc::make_mut(&mut self.captions).insert(self.data_name.clone(), text.clone());
        }
        let Some(feature) = &mut self.placemark else { return Ok(None) };
        let system = &CoordinateSystem::Degrees;
        match (self.open.last().map_or("", String::as_str), name.as_str()) {
            (_, "Placemark") => {
                feature.captions = self.captions.clone();
                // One point beside polygons is where their name is shown.
                if feature.points.len() == 1 && !feature.polygons.is_empty() {
                    feature.points.clear();
                }
                return Ok(self.placemark.take());
            }
            ("Placemark", "name") => {
                feature.properties.insert(name, text.into());
            }
            ("Data", "value") | (_, "SimpleData") => {
                match feature.properties.get(&self.data_name) {
                    None => {
                        feature.properties.insert(self.data_name.clone(), text.into());
                    }
                    Some(first) if *first == text || self.data_name == "name" => {}
                    Some(_) => {
                        let message =
                            format!("this placemark has two values of `{}`", self.data_name);
                        return Err(Problem::new(message).help("remove one"));
                    }
                }
            }
            ("Point", "coordinates") => match coordinates(&text)?[..] {
                [[east, north]] => feature.points.push(system.position(east, north)?),
                _ => return Err(malformed("a point does not have one position")),
            },
            ("LinearRing", "coordinates") if self.open.iter().any(|open| open == "Polygon") => {
                let ring = line(system, coordinates(&text)?)?;
                feature.polygons.last_mut().into_iter().for_each(|rings| rings.push(ring.clone()));
            }
            (_, "coordinates") => feature.lines.push(line(system, coordinates(&text)?)?),
            _ => {}
        }
        Ok(None)
    }
}

/// The longitude and latitude of each `longitude,latitude,height` in `text`.
fn coordinates(text: &str) -> Result<Vec<[f64; 2]>, Problem> {
    // The standard allows no space beside a comma, but people type one.
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let pair = |tuple: &str| {
        let numbers: Result<Vec<f64>, _> = tuple.split(',').map(str::parse).collect();
        match numbers.as_deref() {
            Ok([east, north] | [east, north, _]) => Ok([*east, *north]),
            _ => Err(malformed(format!("`{tuple}` is not a longitude, a latitude and a height"))),
        }
    };
    tight.split_whitespace().map(pair).collect()
}
