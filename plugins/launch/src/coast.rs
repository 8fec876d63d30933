//! A coastline, or any other lines, to draw behind a map.

use std::sync::Arc;

use standoff_core::files::InputFile;
use standoff_core::outcome::{Path, PathKind, Point};
use standoff_core::units::KM;
use standoff_core::{Inputs, Param, Problem, Result};

use crate::features::Shapes;
use crate::site::{Site, project, rough_distance};

pub const COASTLINE: Param<InputFile> = Param::new(
    "map.coastline",
    "Lines or polygons to draw behind the maps: GeoJSON, a shapefile, KML or KMZ",
)
.optional();

/// Lines in the site's frame.
#[derive(Default)]
pub struct Coast(Vec<Vec<Point>>);

impl Coast {
    pub fn read(inputs: &Inputs, site: &Site) -> Result<Arc<Self>> {
        let Some(file) = inputs.optional(&COASTLINE)? else { return Ok(Arc::default()) };
        let shapes = Shapes::open(inputs, &file)?.unwrap_or_else(|| Shapes::GeoJson(file.clone()));
        inputs.cached(&format!("{} {site:?}", shapes.fingerprint()), || {
            let frame = site.frame(file.name())?;
            let mut lines = Vec::new();
            shapes.for_each(&mut |feature| {
                lines.extend(
                    feature.lines.into_iter().chain(feature.polygons.into_iter().flatten()),
                );
                Ok(())
            })?;
            if lines.is_empty() {
                return Err(Problem::new(format!("{} has no lines or polygons", file.name()))
                    .help("give a coastline")
                    .into());
            }
            // The frame tears apart at the antipode.
            let near = lines.iter().flat_map(|line| {
                line.split(|at| rough_distance(frame.origin, *at) > 10_000.0 * KM)
            });
            let local = |at| {
                let (x, y) = project(frame, at).into();
                Point { x, y }
            };
            Ok(Self(near.map(|line| line.iter().copied().map(local).collect()).collect()))
        })
    }

    /// The parts within `range` metres of the site, each with one more point at either end.
    pub fn within(&self, range: f64) -> Vec<Path> {
        let mut paths = Vec::new();
        for line in &self.0 {
            let mut points = Vec::new();
            for pair in line.windows(2) {
                let length = (pair[1].x - pair[0].x).hypot(pair[1].y - pair[0].y);
                if pair[0].x.hypot(pair[0].y) < range + length {
                    points.extend(&pair[usize::from(!points.is_empty())..]);
                } else if !points.is_empty() {
                    paths.push(std::mem::take(&mut points));
                }
            }
            paths.extend((!points.is_empty()).then_some(points));
        }
        paths.into_iter().map(|points| Path::new(PathKind::Geography, "coast", points)).collect()
    }
}
