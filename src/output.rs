//! Writes files atomically, and writes to the standard streams.

use std::fs;
use std::io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use standoff_core::{Problem, Result};

/// How every line of a journal starts.
pub const JOURNAL_LINE_START: &[u8] = b"{\"format\":";

/// Whether a file that starts with these bytes is a journal, of any format. Nothing may
/// write over one.
fn starts_a_journal(bytes: &[u8]) -> bool {
    bytes.starts_with(JOURNAL_LINE_START) && String::from_utf8_lossy(bytes).contains(",\"seq\":1,")
}

/// Writes a whole file or leaves the old one as it was.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    write_file_with(path, |file| {
        Ok(file.write_all(contents.as_ref()).map_err(|error| cannot_write(path, error))?)
    })
}

/// Like [`write_file`], for contents too large to hold. If `fill` fails, nothing changes.
pub fn write_file_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let failed = |error: io::Error| cannot_write(path, error);
    // A link is followed, and a device such as /dev/stdout is written to, not replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&mut fs::File::create(path).map_err(failed)?);
    }
    let mut start = Vec::new();
    if fs::File::open(&target).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        && starts_a_journal(&start)
    {
        return Err(Problem::new(format!("{} is a journal", path.display()))
            .help("write to another file")
            .into());
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut builder = tempfile::Builder::new();
    builder.permissions(fs::Permissions::from_mode(0o666));
    let mut file = builder.tempfile_in(folder.unwrap_or(Path::new("."))).map_err(failed)?;
    let mut buffered = io::BufWriter::new(file.as_file_mut());
    fill(&mut buffered)?;
    buffered.flush().map_err(failed)?;
    drop(buffered);
    old.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions())).map_err(failed)?;
    file.as_file().sync_all().map_err(failed)?;
    file.persist(&target).map_err(|error| failed(error.error))?;
    Ok(sync_folder_of(&target).map_err(failed)?)
}

/// Makes the name of a file that is new, or newly renamed, outlast a power cut.
pub fn sync_folder_of(path: &Path) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    match fs::File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all()) {
        // Some file systems cannot sync a folder, and one may be writable without being readable.
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported | PermissionDenied) => {
            Ok(())
        }
        synced => synced,
    }
}

/// What the system said, without its number.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}

pub fn cannot_read(name: impl std::fmt::Display, error: io::Error) -> Problem {
    Problem::new(format!("cannot read {name}: {}", cause(&error)))
}

pub fn cannot_write(path: &Path, error: io::Error) -> Problem {
    Problem::new(format!("cannot write {}: {}", path.display(), cause(&error)))
        .help("check that its folder exists, has room and may be written to")
}

/// Whether anyone is still reading standard output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    Listening,
    Gone,
}

/// Writes results to standard output. A reader that has gone, as `head` does, is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<Reader> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(Reader::Listening),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Reader::Gone),
        Err(error) => Err(Problem::new(format!("cannot write the result: {error}")).into()),
    }
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn remark(text: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", text.as_ref());
}

/// Refuses to write over a file that the result was computed from.
pub fn spare_inputs<'a>(path: &Path, mut inputs: impl Iterator<Item = &'a str>) -> Result<()> {
    match path.canonicalize() {
        Ok(target)
            if inputs.any(|input| {
                Path::new(input).canonicalize().is_ok_and(|input| input == target)
            }) =>
        {
            Err(Problem::new(format!("{} is an input of this run", path.display()))
                .help("write the result to another file")
                .into())
        }
        _ => Ok(()),
    }
}
