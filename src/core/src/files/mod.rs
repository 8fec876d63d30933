//! Reads and hashes a study's input files.
//!
//! Every file is read once and hashed, so a result is computed from exactly the bytes that its
//! provenance names. Where the bytes come from (the disk, the binary, a journal) is a [`Source`].

mod foreign;
mod gzip;

use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, fs};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest, Sha256};

use crate::{Problem, Result, Site, text};
pub use gzip::{MAX_UNPACKED_BYTES, read_unpacked};

/// The largest input file, in bytes.
pub const MAX_FILE_BYTES: u64 = 512 << 20;

/// How many parsed things are kept. A sweep that changes one at every point must not grow.
const MAX_CACHED: usize = 32;

const ABSENT: &str = "no such file";

/// Somewhere that files can be read from.
pub trait Source: Send + Sync {
    /// The bytes at `path`.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
}

/// The file system.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Source for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let too_large = || io::Error::other(format!("it is over {} MiB", MAX_FILE_BYTES >> 20));
        let metadata = fs::metadata(path)?;
        // A pipe or a device could block for ever, or never end.
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        if metadata.len() > MAX_FILE_BYTES {
            return Err(too_large());
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        fs::File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
    }
}

/// Files held in memory, by path.
impl Source for BTreeMap<PathBuf, Arc<[u8]>> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.get(path).map(|bytes| bytes.to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

/// The SHA-256 of `bytes`, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A file that has been read. Cheap to clone.
#[derive(Clone)]
pub struct InputFile(Arc<Contents>);

struct Contents {
    path: PathBuf,
    name: String,
    bytes: Vec<u8>,
    /// What a gzipped file holds, or why it cannot be unpacked.
    unpacked: Option<Result<Vec<u8>, Problem>>,
    sha256: String,
}

impl InputFile {
    /// A file at `path` holding `bytes`.
    pub fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        let path = path.into();
        let bytes = bytes.into();
        let name = path.display().to_string();
        let unpacked = gzip::unpack(&name, &bytes);
        Self(Arc::new(Contents { sha256: sha256(&bytes), name, path, bytes, unpacked }))
    }

    /// Where it was read from.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Its path, for messages.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its name without its folder, which suits a warning.
    pub fn short_name(&self) -> String {
        self.path().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Its extension in lower case, or nothing. That of `towns.csv.gz` is `csv`.
    pub fn extension(&self) -> String {
        self.unpacked_path().extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Its path without any last `.gz`.
    pub fn unpacked_path(&self) -> PathBuf {
        let is_packed = self.path().extension().is_some_and(|last| last.eq_ignore_ascii_case("gz"));
        if is_packed { self.path().with_extension("") } else { self.path().to_owned() }
    }

    /// Its bytes as they are stored.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// Its bytes, unpacked if it is gzipped.
    pub fn contents(&self) -> &[u8] {
        match &self.0.unpacked {
            Some(Ok(unpacked)) => unpacked,
            _ => self.bytes(),
        }
    }

    /// Its text, whatever the encoding and the line ends. See [`text::decode`].
    pub fn text(&self) -> Cow<'_, str> {
        text::decode(self.contents())
    }

    /// The start of its text, which is enough to tell its format without decoding it all.
    pub fn opening(&self) -> Cow<'_, str> {
        const BYTES: usize = 1 << 14;
        text::decode(&self.contents()[..self.contents().len().min(BYTES)])
    }

    /// The SHA-256 of its bytes, in hexadecimal.
    pub fn sha256(&self) -> &str {
        &self.0.sha256
    }

    /// A problem on line number `line`, from 1.
    pub fn problem_on_line(&self, line: usize, message: impl Into<String>) -> Problem {
        Problem::new(message).at(Site::whole_line(self.name(), &self.text(), line))
    }
}

impl Serialize for InputFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.path(), self.bytes()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for InputFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <(PathBuf, Vec<u8>)>::deserialize(deserializer).map(|(path, bytes)| Self::new(path, bytes))
    }
}

impl fmt::Debug for InputFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "InputFile({})", self.name())
    }
}

/// A folder that a study names. Its files are read by [`Inputs::open`](crate::Inputs::open).
#[derive(Clone, Debug)]
pub struct InputFolder(pub PathBuf);

type Cached = (TypeId, String, Arc<dyn Any + Send + Sync>);

/// The files of one evaluation, or of all the points of one sweep.
pub struct Files {
    source: Arc<dyn Source>,
    read: Mutex<BTreeMap<PathBuf, Result<InputFile, String>>>,
    cache: Mutex<VecDeque<Cached>>,
}

/// Locks data that stays whole even if a thread panicked while it held the lock.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Files {
    /// Reads from `source`.
    pub fn new(source: Arc<dyn Source>) -> Arc<Self> {
        Arc::new(Self { source, read: Mutex::default(), cache: Mutex::default() })
    }

    /// The file at `path`. Asking again gives the same bytes, whatever has happened on disk.
    pub fn open(&self, path: &Path) -> Result<InputFile, Problem> {
        let unreadable = |why| Problem::new(format!("cannot read {}: {why}", path.display()));
        let file = self.try_open(path).map_err(unreadable)?;
        match &file.0.unpacked {
            Some(Err(problem)) => Err(problem.clone()),
            _ => Ok(file),
        }
    }

    /// Like [`Self::open`], with only the cause as the error. A damaged gzip file is no error.
    pub fn try_open(&self, path: &Path) -> Result<InputFile, String> {
        let mut read = lock(&self.read);
        if let Some(file) = read.get(path) {
            return file.clone();
        }
        let file = match self.source.read(path) {
            Ok(bytes) => Ok(InputFile::new(path, bytes)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(ABSENT.to_owned()),
            Err(error) => Err(error.to_string()),
        };
        read.insert(path.to_owned(), file.clone());
        file
    }

    /// Whether there is nothing at `path`, as against a file that cannot be read.
    pub(crate) fn is_absent(&self, path: &Path) -> bool {
        self.try_open(path).is_err_and(|why| why == ABSENT)
    }

    /// Every path asked for so far, with the file if it could be read.
    pub fn attempted(&self) -> Vec<(PathBuf, Option<InputFile>)> {
        lock(&self.read).iter().map(|(path, file)| (path.clone(), file.clone().ok())).collect()
    }

    /// Builds something costly once. See [`Inputs::cached`](crate::Inputs::cached).
    pub fn cached<T: Any + Send + Sync>(
        &self,
        key: &str,
        build: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let mut cache = lock(&self.cache);
        let at =
            cache.iter().position(|(kind, known, _)| *kind == TypeId::of::<T>() && known == key);
        if let Some(found) = at.and_then(|at| cache.remove(at)) {
            cache.push_front(found.clone());
            if let Ok(value) = found.2.downcast() {
                return Ok(value);
            }
        }
        // Building may use the thread pool, whose threads may in turn come here.
        drop(cache);
        let value = Arc::new(build()?);
        let mut cache = lock(&self.cache);
        cache.push_front((TypeId::of::<T>(), key.to_owned(), value.clone()));
        cache.truncate(MAX_CACHED);
        Ok(value)
    }
}
