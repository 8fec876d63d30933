//! Gzipped files, which are known by their contents and not by their names.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use crate::Problem;

/// The most bytes that a compressed file may unpack to.
pub const MAX_UNPACKED_BYTES: u64 = 256 << 20;

const SIGNATURE: &[u8] = b"\x1f\x8b\x08";

/// What `bytes` hold, if they are gzipped.
pub(super) fn unpack(name: &str, bytes: &[u8]) -> Option<Result<Vec<u8>, Problem>> {
    bytes.starts_with(SIGNATURE).then(|| read_unpacked(name, MultiGzDecoder::new(bytes)))
}

/// All that `decoder` makes of the compressed file called `name`, up to [`MAX_UNPACKED_BYTES`].
pub fn read_unpacked(name: &str, decoder: impl Read) -> Result<Vec<u8>, Problem> {
    let refuse = |why: String| Problem::new(format!("cannot unpack {name}: {why}"));
    let mut bytes = Vec::new();
    decoder
        .take(MAX_UNPACKED_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| refuse(error.to_string()).help("fetch the file again"))?;
    if bytes.len() as u64 > MAX_UNPACKED_BYTES {
        let problem = refuse(format!("it holds over {} MiB", MAX_UNPACKED_BYTES >> 20));
        return Err(problem.help("unpack it, and keep the part that you need"));
    }
    Ok(bytes)
}
