//! Figures as maps.

use num_complex::Complex64;
use standoff_core::Result;
use standoff_core::outcome::{Axis, Extent, Grid, Map, Path, PathKind, Plane, Shading, Spacing};

use super::Style;
use super::piece::{Generator, Piece, point};

/// The pixels of the smallest screen, across and up.
const SCREEN: [f64; 2] = [76.0, 36.0];
/// The most cells along a side of a gasket's picture.
const MAX_CELLS: usize = 1024;
/// The height of the halved rectangle, whose length is 1.
const STRIP_HEIGHT: f64 = 0.5;

/// The unit square, clockwise, so that what stands to the left of a side is outside.
const SQUARE: [Piece; 4] = [
    Piece::between([0.0, 1.0, 1.0, 1.0]),
    Piece::between([1.0, 1.0, 1.0, 0.0]),
    Piece::between([1.0, 0.0, 0.0, 0.0]),
    Piece::between([0.0, 0.0, 0.0, 1.0]),
];

impl Style {
    /// The figure at depth 0.
    pub(super) fn seed(self) -> &'static [Piece] {
        match self {
            Self::Coastline => &SQUARE,
            Self::Gasket | Self::Segments => &[Piece::SIDE],
        }
    }

    fn corners(self, piece: Piece) -> [Complex64; 4] {
        let up = match self {
            Self::Coastline => Complex64::ZERO,
            Self::Gasket => piece.span * Complex64::I,
            Self::Segments => Complex64::I * STRIP_HEIGHT,
        };
        [piece.start, piece.end(), piece.end() + up, piece.start + up]
    }

    pub(super) fn extent(self, pieces: &[Piece]) -> Option<Extent> {
        Extent::around(pieces.iter().flat_map(|piece| self.corners(*piece)).map(point))
    }

    /// The greatest depth, up to `depth`, whose pieces can be told apart on the smallest screen.
    pub(super) fn legible_depth(
        self,
        generator: &Generator,
        seed: &[Piece],
        depth: usize,
    ) -> usize {
        let least_pixels = match self {
            Self::Coastline if generator.similarity_dimension() < 1.3 => 1.3,
            Self::Coastline | Self::Gasket => 2.0,
            Self::Segments => 4.0,
        };
        let Some(Extent { min, max }) = self.extent(&generator.grow(seed, depth.min(1))) else {
            return depth;
        };
        let side_pixels = (SCREEN[0] / (max.x - min.x)).min(SCREEN[1] / (max.y - min.y));
        let legible =
            |level: &usize| side_pixels * generator.scale().powi(*level as i32) >= least_pixels;
        (2..=depth).take_while(legible).last().unwrap_or(depth.min(1))
    }

    /// A picture of `pieces`, which shows all of `frame`.
    pub(super) fn draw(
        self,
        name: &str,
        title: String,
        pieces: &[Piece],
        frame: Extent,
    ) -> Result<Map> {
        let mut map = Map::new(name, title, Plane::Drawing, ["x", "y", "figure"].map(Axis::number));
        map.shading = Shading::Silhouette;
        let line = |corners: Vec<Complex64>| {
            Path::new(PathKind::Figure, "", corners.into_iter().map(point).collect())
        };
        match self {
            Self::Coastline => {
                let joined = |a: &Piece, b: &Piece| (a.end() - b.start).norm_sqr() < 1e-24;
                let run = |run: &[Piece]| {
                    line([run[0].start].into_iter().chain(run.iter().map(|p| p.end())).collect())
                };
                map.paths = pieces.chunk_by(joined).map(run).collect();
            }
            Self::Gasket => map.grids = vec![squares(pieces, frame)?],
            Self::Segments => {
                let [a, b, c, d] = self.corners(Piece::SIDE);
                let cut = |piece: &Piece| line(self.corners(*piece)[1..3].to_vec());
                map.paths =
                    [line(vec![b, a, d, c])].into_iter().chain(pieces.iter().map(cut)).collect();
            }
        }
        Ok(map)
    }
}

/// The cells whose centres the squares cover. A square smaller than a cell still marks one.
fn squares(pieces: &[Piece], frame: Extent) -> Result<Grid> {
    let width = frame.max.x - frame.min.x;
    let height = frame.max.y - frame.min.y;
    let longest = pieces.iter().map(|piece| piece.span.norm_sqr()).fold(0.0, f64::max).sqrt();
    // Whole cells to a square keep the edges of a regular gasket exact.
    let reach = width.max(height);
    let cell = longest / (longest * 240.0 / reach).ceil();
    let cell = cell.max(reach / MAX_CELLS as f64);
    let axis = |low: f64, span: f64| {
        let count = ((span / cell - 1e-6).ceil() as usize).max(2);
        Spacing::new(low + cell / 2.0, low + cell * (count as f64 - 0.5), count)
    };
    let x = axis(frame.min.x, width);
    let y = axis(frame.min.y, height);
    let mut values = vec![0.0; x.count() * y.count()];
    for piece in pieces {
        let Some(Extent { min, max }) = Style::Gasket.extent(&[*piece]) else { continue };
        let centre = piece.place(Complex64::new(0.5, 0.5));
        let own = x.touching(centre.re, centre.re).zip(y.touching(centre.im, centre.im)).next();
        for j in y.touching(min.y, max.y) {
            for i in x.touching(min.x, max.x) {
                let local = (Complex64::new(x.node(i), y.node(j)) - piece.start) / piece.span;
                let covered = [local.re, local.im].iter().all(|along| (0.0..1.0).contains(along));
                if covered || own == Some((i, j)) {
                    values[j * x.count() + i] = 1.0;
                }
            }
        }
    }
    Grid::new(x, y, values)
}
