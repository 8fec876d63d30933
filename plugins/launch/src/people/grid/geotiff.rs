//! A GeoTIFF of one band. Only the strips or tiles that are asked for are unpacked.

use std::io::Cursor;
use std::ops::Range;

use standoff_core::files::InputFile;
use standoff_core::{Problem, Result};
use tiff::decoder::{ChunkType, Decoder, DecodingResult};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::gdal_notes;
use super::geo_keys::GeoKeys;
use super::layout::Layout;
use crate::people::list::MOST_PEOPLE;

/// TIFF and BigTIFF, in each order of bytes.
const SIGNATURES: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];

/// The most cells in one strip or tile, and in one row or column.
const MOST_CHUNK_CELLS: u64 = 1 << 24;
const LONGEST_SIDE: u32 = 1 << 20;

/// More images than the overviews of any grid need.
const MOST_IMAGES: usize = 64;

const GDAL_METADATA: u16 = 42112;
const BLACK_IS_ZERO: u16 = 1;
const OVERVIEW: u32 = 1;

pub(super) const REWRITE: &str = "write it again: `gdal_translate -b 1 -unscale -ot Float32 -co TILED=YES -co COMPRESS=DEFLATE FILE out.tif`";

type Reader<'a> = Decoder<Cursor<&'a [u8]>>;

pub struct GeoTiff {
    file: InputFile,
    /// What it says that its values are in, or nothing.
    pub unit: String,
    no_data: Option<f64>,
    /// The width and the height of a strip or a tile.
    chunk: [usize; 2],
    chunks_across: usize,
    /// The stored size of each. A sparse file leaves out those that hold nothing.
    chunk_bytes: Vec<u64>,
}

pub fn is_tiff(file: &InputFile) -> bool {
    SIGNATURES.iter().any(|signature| file.contents().starts_with(signature))
        || ["tif", "tiff"].contains(&file.extension().as_str())
}

fn unreadable(error: TiffError) -> Problem {
    let why: String = error.to_string().chars().take(160).collect();
    match error {
        TiffError::UnsupportedError(_) | TiffError::LimitsExceeded => {
            Problem::new(why).help(REWRITE)
        }
        _ => Problem::new(format!("it is damaged, or is not a TIFF file: {why}"))
            .help("is it cut short? Fetch it again"),
    }
}

fn text(reader: &mut Reader, tag: Tag) -> Result<Option<String>, Problem> {
    reader
        .find_tag(tag)
        .and_then(|value| value.map(|value| value.into_string()).transpose())
        .map_err(unreadable)
}

fn numbers(reader: &mut Reader, tag: Tag) -> Result<Vec<f64>, Problem> {
    let value = reader.find_tag(tag).map_err(unreadable)?;
    value.map_or(Ok(Vec::new()), |value| value.into_f64_vec().map_err(unreadable))
}

fn layout(reader: &mut Reader) -> Result<Layout, Problem> {
    let unplaced = |why: &str| {
        Problem::new(why).help("give it north up, with its coordinate system: see `gdal_translate -a_srs` and `gdalwarp`")
    };
    let directory = reader.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(unreadable)?;
    let keys = GeoKeys {
        directory: directory.ok_or_else(|| unplaced("it names no coordinate system"))?,
        citations: text(reader, Tag::GeoAsciiParamsTag).ok().flatten().unwrap_or_default(),
    };
    let system = keys.system()?;
    let scale = numbers(reader, Tag::ModelPixelScaleTag)?;
    let tie = numbers(reader, Tag::ModelTiepointTag)?;
    let matrix = numbers(reader, Tag::ModelTransformationTag)?;
    let ([x, y], cell) = match (&scale[..], &tie[..], &matrix[..]) {
        (&[width, height, _], &[column, row, _, x, y, _], []) => {
            ([x - column * width, y + row * height], [width, height])
        }
        ([], [], &[width, 0.0, _, x, 0.0, rise, _, y, ..]) => ([x, y], [width, -rise]),
        _ => return Err(unplaced("it is rotated, or does not say where it lies")),
    };
    let shift = if keys.ties_middles() { 0.5 } else { 0.0 };
    let (columns, rows) = reader.dimensions().map_err(unreadable)?;
    if columns.max(rows) > LONGEST_SIDE {
        return Err(
            Problem::new(format!("it has over {LONGEST_SIDE} cells on a side")).help("crop it")
        );
    }
    let corner = [x - shift * cell[0], y + shift * cell[1]];
    Layout { system, rows: rows as usize, columns: columns as usize, corner, cell }.checked()
}

/// Refuses a file whose stored values are not the whole of what it says.
fn check_plain(reader: &mut Reader) -> Result<(), Problem> {
    let refuse = |why: &str, help: &str| Err(Problem::new(why).help(help));
    let shades = reader.find_tag_unsigned(Tag::PhotometricInterpretation).map_err(unreadable)?;
    if shades != Some(BLACK_IS_ZERO)
        || !matches!(reader.colortype(), Ok(ColorType::Gray(8 | 16 | 32 | 64)))
    {
        return refuse(
            "it is a picture, has more than one band, or has values of an odd number of bits",
            "give one band that holds all the people; `gdal_calc` adds bands",
        );
    }
    for _ in 0..MOST_IMAGES {
        if !reader.more_images() {
            return Ok(());
        }
        let kind =
            reader.next_image().and_then(|()| reader.find_tag_unsigned::<u32>(Tag::NewSubfileType));
        if kind.ok().flatten() != Some(OVERVIEW) {
            break;
        }
    }
    refuse(
        "it has a mask or a second image, or is cut short",
        "give one image, with a no-data value in place of a mask",
    )
}

impl GeoTiff {
    pub fn read(file: &InputFile) -> Result<(Layout, Self)> {
        Ok(Self::open(file).map_err(|problem| problem.within(file.name()))?)
    }

    fn open(file: &InputFile) -> Result<(Layout, Self), Problem> {
        let mut reader = Decoder::new(Cursor::new(file.contents())).map_err(unreadable)?;
        let layout = layout(&mut reader)?;
        let (width, height) = reader.chunk_dimensions();
        let height = height.min(LONGEST_SIDE);
        if u64::from(width) * u64::from(height).min(layout.rows as u64) > MOST_CHUNK_CELLS
            || width.min(height) == 0
        {
            let message =
                format!("a strip or a tile of it has over {MOST_CHUNK_CELLS} cells, or none");
            return Err(Problem::new(message).help(REWRITE));
        }
        let tags = match reader.get_chunk_type() {
            ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
            ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
        };
        let starts = reader.get_tag_u64_vec(tags[0]).map_err(unreadable)?;
        let chunk_bytes = reader.get_tag_u64_vec(tags[1]).map_err(unreadable)?;
        let size = file.contents().len() as u64;
        if starts.iter().zip(&chunk_bytes).any(|(start, bytes)| start.saturating_add(*bytes) > size)
        {
            return Err(Problem::new("it is cut short").help("fetch it again"));
        }
        let no_data =
            text(&mut reader, Tag::GdalNodata)?.and_then(|value| value.trim().parse().ok());
        let metadata =
            text(&mut reader, Tag::from_u16_exhaustive(GDAL_METADATA)).map_err(|_| {
                Problem::new("its metadata, which may give a scale, cannot be read").help(REWRITE)
            })?;
        let unit = gdal_notes::unit_within(&metadata.unwrap_or_default())?;
        check_plain(&mut reader)?;
        let chunk = [width as usize, height as usize];
        let chunks_across = layout.columns.div_ceil(chunk[0]);
        Ok((layout, Self { file: file.clone(), unit, no_data, chunk, chunks_across, chunk_bytes }))
    }

    /// How many columns and rows are unpacked together.
    pub fn chunk_size(&self) -> [usize; 2] {
        self.chunk
    }

    /// The values in some rows and columns, row by row. NaN is no data.
    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Result<Vec<f32>> {
        Ok(self.unpack(rows, columns).map_err(|problem| problem.within(self.file.name()))?)
    }

    fn unpack(&self, rows: Range<usize>, columns: Range<usize>) -> Result<Vec<f32>, Problem> {
        let mut reader = Decoder::new(Cursor::new(self.file.contents())).map_err(unreadable)?;
        let [width, height] = self.chunk;
        let row_bytes =
            width * usize::from(reader.colortype().map_err(unreadable)?.bit_depth() / 8);
        let mut values = DecodingResult::U8(Vec::new());
        let mut block =
            vec![if self.no_data.is_some() { f32::NAN } else { 0.0 }; rows.len() * columns.len()];
        for down in rows.start / height..rows.end.div_ceil(height) {
            for across in columns.start / width..columns.end.div_ceil(width) {
                let index = down * self.chunks_across + across;
                if self.chunk_bytes.get(index) == Some(&0) {
                    continue;
                }
                // Rows of a tile's full width are unpacked in one piece. Row by row, the decoder of
                // LZW fails on some sound files.
                reader
                    .read_chunk_to_buffer(&mut values, index as u32, row_bytes)
                    .map_err(unreadable)?;
                for row in rows.start.max(down * height)..rows.end.min((down + 1) * height) {
                    for column in
                        columns.start.max(across * width)..columns.end.min((across + 1) * width)
                    {
                        let value = value_at(&values, row % height * width + column % width);
                        block[(row - rows.start) * columns.len() + column - columns.start] =
                            self.people(value, row, column)?;
                    }
                }
            }
        }
        Ok(block)
    }

    fn people(&self, value: Option<f64>, row: usize, column: usize) -> Result<f32, Problem> {
        let value = value
            .ok_or_else(|| Problem::new("a strip or a tile of it cannot be read").help(REWRITE))?;
        // Programs round the lowest 32-bit number, a common mark for no data, in different ways.
        let is_no_data = |mark: f64| value as f32 == mark as f32 || value.max(mark) < -1e38;
        if value.is_nan() || self.no_data.is_some_and(is_no_data) {
            return Ok(f32::NAN);
        }
        if (0.0..MOST_PEOPLE).contains(&value) {
            return Ok(value as f32);
        }
        Err(Problem::new(format!(
            "{value:e}, in row {} and column {}, is not a number of people",
            row + 1,
            column + 1
        ))
        .help("if it stands for no data, say so: `gdal_translate -a_nodata`"))
    }
}

fn value_at(values: &DecodingResult, at: usize) -> Option<f64> {
    Some(match values {
        DecodingResult::U8(values) => f64::from(*values.get(at)?),
        DecodingResult::U16(values) => f64::from(*values.get(at)?),
        DecodingResult::U32(values) => f64::from(*values.get(at)?),
        DecodingResult::U64(values) => *values.get(at)? as f64,
        DecodingResult::I8(values) => f64::from(*values.get(at)?),
        DecodingResult::I16(values) => f64::from(*values.get(at)?),
        DecodingResult::I32(values) => f64::from(*values.get(at)?),
        DecodingResult::I64(values) => *values.get(at)? as f64,
        DecodingResult::F16(values) => f64::from(*values.get(at)?),
        DecodingResult::F32(values) => f64::from(*values.get(at)?),
        DecodingResult::F64(values) => *values.get(at)?,
    })
}
