//! A map as an ESRI ASCII grid, with the projection file that places it.

use standoff_core::outcome::{Extent, Map, Plane, Point};
use standoff_core::units::DEGREE;
use standoff_core::{Problem, Result};

use crate::picture::{Orientation, Projection};

/// The most cells along a side.
const MAX_SIDE: f64 = 2000.0;

const NO_DATA: &str = "-9999";

/// The grid, in coherent SI. A ground map is turned north up, in metres from its origin; each of
/// the square cells holds the largest value that it covers.
pub fn grid(map: &Map) -> Result<String> {
    let no_grid = || Problem::new(format!("the map `{}` has no grid", map.name));
    let grid = map.grids.first().ok_or_else(no_grid)?;
    if map.plane == Plane::Diagram {
        let problem = Problem::new(format!(
            "the map `{}` has axes of two kinds, which a grid file cannot hold",
            map.name
        ));
        return Err(problem.help("write it as SVG").into());
    }
    let turner = Orientation::NorthUp.turner(map.plane);
    let Extent { min, max } =
        Extent::around(grid.extent().corners().map(|corner| turner.turn(corner)))
            .ok_or_else(no_grid)?;
    let width = max.x - min.x;
    let height = max.y - min.y;
    let side = grid.x().step().min(grid.y().step()).max(width.max(height) / MAX_SIDE);
    let size = [width, height].map(|span| (span / side - 1e-9).ceil() as usize);
    let centre =
        Point { x: min.x + side * size[0] as f64 / 2.0, y: min.y + side * size[1] as f64 / 2.0 };
    let projection = Projection::north_up(map.plane, centre, side, size);

    let [columns, rows] = size;
    let mut text = format!(
        "ncols {columns}\nnrows {rows}\nxllcorner {}\nyllcorner {}\ncellsize {side}\nNODATA_value {NO_DATA}\n",
        min.x, min.y
    );
    for row in 0..rows {
        let cell =
            |column: usize| match map.largest_under(projection.footprint(column, row..row + 1)) {
                // Readers take the grid as 32-bit numbers, which end near here.
                Some(value) if value.abs() < 1e-37 => "0.0".to_owned(),
                Some(value) if value.is_finite() => format!("{value:.5e}"),
                _ => NO_DATA.to_owned(),
            };
        text.push_str(&(0..columns).map(cell).collect::<Vec<_>>().join(" "));
        text.push('\n');
    }
    Ok(text)
}

/// The `.prj` text of a map that lies on the Earth: azimuthal equidistant about its origin.
pub fn projection(map: &Map) -> Option<String> {
    let origin = map.plane.frame()?.origin;
    Some(format!(
        "PROJCS[\"Azimuthal_Equidistant\",GEOGCS[\"GCS_WGS_1984\",DATUM[\"D_WGS_1984\",\
         SPHEROID[\"WGS_1984\",6378137.0,298.257223563]],PRIMEM[\"Greenwich\",0.0],\
         UNIT[\"Degree\",0.0174532925199433]],PROJECTION[\"Azimuthal_Equidistant\"],\
         PARAMETER[\"False_Easting\",0.0],PARAMETER[\"False_Northing\",0.0],\
         PARAMETER[\"Central_Meridian\",{:.9}],PARAMETER[\"Latitude_Of_Origin\",{:.9}],UNIT[\"Meter\",1.0]]\n",
        origin.longitude().to(DEGREE),
        origin.latitude().to(DEGREE),
    ))
}
