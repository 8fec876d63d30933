//! An ESRI shapefile: shapes in `.shp`, a row of attributes for each in `.dbf`, and the coordinate
//! system in `.prj`.

use std::collections::HashSet;
use std::io::Cursor;

use encoding_rs::{Encoding, UTF_8};
use serde_json::{Map, Value};
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{FieldValue, ReaderBuilder, Record};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};
use standoff_core::files::InputFile;
use standoff_core::geo::Position;
use standoff_core::{Inputs, Problem, Result};

use super::{Feature, Visitor, label, line};
use crate::codes::people::DATUM;
use crate::coordinates::CoordinateSystem;

const SIGNATURE: &[u8] = b"\0\0\x27\x0a";
const EXPORT_AGAIN: &str = "is it cut short? Fetch it or export it again";

pub struct Shapefile {
    pub(super) shapes: InputFile,
    pub(super) attributes: Option<InputFile>,
    pub(super) projection: Option<InputFile>,
    pub(super) code_page: Option<InputFile>,
}

pub fn is_shapefile(file: &InputFile) -> bool {
    file.contents().starts_with(SIGNATURE) || file.extension() == "shp"
}

fn damaged(file: &InputFile, why: impl ToString) -> Problem {
    let why: String = why.to_string().chars().take(160).collect();
    Problem::new(format!("cannot read {}: {why}", file.name())).help(EXPORT_AGAIN)
}

impl Shapefile {
    /// `shapes`, and the files of the same name beside it.
    pub fn with_companions(inputs: &Inputs, shapes: &InputFile) -> Result<Self> {
        Ok(Self {
            shapes: shapes.clone(),
            attributes: inputs.companion(shapes, "dbf")?,
            projection: inputs.companion(shapes, "prj")?,
            code_page: inputs.companion(shapes, "cpg")?,
        })
    }

    pub fn fingerprint(&self) -> String {
        let others = [&self.attributes, &self.projection, &self.code_page];
        format!(
            "{} {:?}",
            self.shapes.sha256(),
            others.map(|file| file.as_ref().map(InputFile::sha256))
        )
    }

    pub fn read(&self, visit: Visitor) -> Result<()> {
        let file = &self.shapes;
        self.check_length()?;
        let system = match &self.projection {
            Some(prj) => CoordinateSystem::from_wkt(&prj.text())
                .map_err(|problem| problem.within(file.name()))?,
            None => CoordinateSystem::Degrees,
        };
        let datum_doubt = self.projection.is_none().then(|| {
            DATUM.warning(format!("{} has no .prj file, and is read as WGS-84", file.short_name()))
        });
        let mut shapes =
            ShapeReader::new(Cursor::new(file.contents())).map_err(|error| damaged(file, error))?;
        let mut table = self.attributes.as_ref().map(|dbf| self.table(dbf)).transpose()?;
        let fields = table.iter().flat_map(|table| table.fields());
        let names: Vec<String> = fields.map(|field| field.name().to_owned()).collect();
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|name| !seen.insert(name.to_lowercase())) {
            let problem =
                Problem::new(format!("two fields of {} are called `{name}`", file.name()));
            return Err(problem
                .help("rename one: a shapefile keeps only ten letters of a name")
                .into());
        }
        let mut rows = table.as_mut().map(|table| table.iter_records());
        // The two files are matched by order alone, so one row too few gives every later shape the wrong people.
        let unmatched = || {
            Problem::new(format!(
                "{} does not have one row in its .dbf file for each shape",
                file.name()
            ))
            .help("export it again, which also drops deleted rows")
        };
        for (index, shape) in shapes.iter_shapes().enumerate() {
            let shape = shape.map_err(|error| damaged(file, error))?;
            let mut feature =
                feature(&shape, &system).map_err(|problem| problem.within(label(file, index)))?;
            if let (Some(rows), Some(dbf)) = (&mut rows, &self.attributes) {
                let row = rows.next().ok_or_else(unmatched)?;
                feature.properties = properties(&names, row.map_err(|error| damaged(dbf, error))?);
            }
            feature.datum_doubts.extend(datum_doubt.clone());
            visit(feature)?;
        }
        match rows.and_then(|mut rows| rows.next()) {
            Some(_) => Err(unmatched().into()),
            None => Ok(()),
        }
    }

    /// The header gives the file's length, in words of two bytes.
    fn check_length(&self) -> Result<(), Problem> {
        let bytes = self.shapes.contents();
        let words =
            bytes.get(24..).and_then(<[u8]>::first_chunk).map(|word| u32::from_be_bytes(*word));
        if !bytes.starts_with(SIGNATURE)
            || words.is_none_or(|words| 2 * words as usize != bytes.len())
        {
            return Err(damaged(
                &self.shapes,
                "it is not a shapefile of the length that its header gives",
            ));
        }
        Ok(())
    }

    fn table<'a>(
        &self,
        dbf: &'a InputFile,
    ) -> Result<shapefile::dbase::Reader<Cursor<&'a [u8]>>, Problem> {
        let named = self.code_page.as_ref().and_then(|cpg| {
            let name = cpg.text();
            let by_label = |label: &str| Encoding::for_label(label.as_bytes());
            by_label(name.trim()).or_else(|| by_label(&format!("windows-{}", name.trim())))
        });
        ReaderBuilder::new()
            .with_encoding(EncodingRs::from(named.unwrap_or(UTF_8)))
            .build(Cursor::new(dbf.contents()))
            .map_err(|error| damaged(dbf, error))
    }
}

/// The fields of `row`, in the order of their `names`.
fn properties(names: &[String], mut row: Record) -> Map<String, Value> {
    let value = |field: FieldValue| match field {
        FieldValue::Character(text) => text.into(),
        FieldValue::Memo(text) => text.into(),
        FieldValue::Numeric(number) => number.into(),
        FieldValue::Float(number) => number.into(),
        FieldValue::Integer(number) => number.into(),
        FieldValue::Currency(number) | FieldValue::Double(number) => number.into(),
        FieldValue::Logical(truth) => truth.into(),
        FieldValue::Date(_) | FieldValue::DateTime(_) => Value::Null,
    };
    names.iter().filter_map(|name| Some((name.clone(), value(row.remove(name)?)))).collect()
}

fn feature(shape: &Shape, system: &CoordinateSystem) -> Result<Feature, Problem> {
    let mut feature = Feature::default();
    match shape {
        Shape::NullShape => {}
        Shape::Point(point) => feature.points = points(system, &[*point])?,
        Shape::PointM(point) => feature.points = points(system, &[*point])?,
        Shape::PointZ(point) => feature.points = points(system, &[*point])?,
        Shape::Multipoint(all) => feature.points = points(system, all.points())?,
        Shape::MultipointM(all) => feature.points = points(system, all.points())?,
        Shape::MultipointZ(all) => feature.points = points(system, all.points())?,
        Shape::Polyline(all) => feature.lines = lines(system, all.parts(), Vec::as_slice)?,
        Shape::PolylineM(all) => feature.lines = lines(system, all.parts(), Vec::as_slice)?,
        Shape::PolylineZ(all) => feature.lines = lines(system, all.parts(), Vec::as_slice)?,
        // What lies inside an odd number of rings is the polygon, whichever way they turn.
        Shape::Polygon(all) => {
            feature.polygons.push(lines(system, all.rings(), PolygonRing::points)?)
        }
        Shape::PolygonM(all) => {
            feature.polygons.push(lines(system, all.rings(), PolygonRing::points)?)
        }
        Shape::PolygonZ(all) => {
            feature.polygons.push(lines(system, all.rings(), PolygonRing::points)?)
        }
        Shape::Multipatch(_) => {
            return Err(Problem::new("it is a multipatch, or solid")
                .help("export its footprint as a polygon"));
        }
    }
    Ok(feature)
}

fn points(system: &CoordinateSystem, points: &[impl HasXY]) -> Result<Vec<Position>, Problem> {
    points.iter().map(|point| system.position(point.x(), point.y())).collect()
}

fn lines<Part, Point: HasXY>(
    system: &CoordinateSystem,
    parts: &[Part],
    points_of: fn(&Part) -> &[Point],
) -> Result<Vec<Vec<Position>>, Problem> {
    parts
        .iter()
        .map(|part| line(system, points_of(part).iter().map(|at| [at.x(), at.y()])))
        .collect()
}
