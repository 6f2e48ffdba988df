//! The file of a checkpoint, format version 1. All numbers are little-endian.
//!
//! The header is the 16 bytes `minora samples\n\0`, the version (4 bytes), the problem's fingerprint
//! (16) and a checksum (8). Each record is its body's length (8), the body, and a checksum (8). A
//! body is a key (16) and what it names, in postcard's encoding. A checksum is the XXH3 hash of the
//! header or body before it.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

/// The name of the file within a checkpoint's directory.
pub const FILE_NAME: &str = "minora.checkpoint";
const MAGIC: &[u8; 16] = b"minora samples\n\0";
const VERSION: u32 = 1;
const HEADER_BYTES: usize = 44;

/// Why a checkpoint cannot be used. The file is left as it was.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("this checkpoint belongs to another problem; name another directory, or delete this one")]
    OtherProblem,
    #[error("this checkpoint has format version {0}, which needs a newer Minora")]
    Version(u32),
    #[error("this is not a checkpoint, or its header is damaged; name another directory")]
    Foreign,
    #[error("another run is using this checkpoint")]
    Busy,
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub struct Journal {
    path: PathBuf,
    file: File,
    /// Where each key's record starts.
    records: FxHashMap<u128, u64>,
    end: u64,
}

fn header(fingerprint: u128) -> Vec<u8> {
    let header = [&MAGIC[..], &VERSION.to_le_bytes(), &fingerprint.to_le_bytes()].concat();
    [&header[..], &xxh3_64(&header).to_le_bytes()].concat()
}

impl Journal {
    pub fn open(directory: &Path, fingerprint: u128) -> Result<Self, Error> {
        let path = directory.join(FILE_NAME);
        Self::load(directory, path.clone(), fingerprint).map_err(|cause| Error { path, cause })
    }

    fn load(directory: &Path, path: PathBuf, fingerprint: u128) -> Result<Self, Cause> {
        let expected = header(fingerprint);
        if !path.exists() {
            // The header appears whole or not at all.
            fs::create_dir_all(directory)?;
            let mut new = tempfile::NamedTempFile::new_in(directory)?;
            new.write_all(&expected)?;
            new.as_file().sync_all()?;
            new.persist_noclobber(&path).map_err(|error| error.error)?;
        }
        let mut file = File::options().read(true).write(true).open(&path)?;
        file.try_lock().map_err(|error| {
            if let TryLockError::Error(error) = error { error.into() } else { Cause::Busy }
        })?;
        let mut found = [0; HEADER_BYTES];
        if file.read_exact(&mut found).is_err() || !found.starts_with(MAGIC) {
            return Err(Cause::Foreign);
        }
        match u32::from_le_bytes([found[16], found[17], found[18], found[19]]) {
            VERSION if found[36..] != xxh3_64(&found[..36]).to_le_bytes() => return Err(Cause::Foreign),
            VERSION if found[..] != expected => return Err(Cause::OtherProblem),
            VERSION => {}
            other => return Err(Cause::Version(other)),
        }
        let mut journal = Self { end: file.metadata()?.len(), path, file, records: FxHashMap::default() };
        let mut at = HEADER_BYTES as u64;
        while let Some((key, payload)) = journal.record(at)? {
            journal.records.insert(key, at);
            at += 32 + payload.len() as u64;
        }
        // What follows is a torn record. Its batch will be sampled again.
        journal.file.set_len(at)?;
        Ok(Self { end: at, ..journal })
    }

    /// The key and the value's bytes of the record that starts here, if it is whole.
    fn record(&mut self, at: u64) -> io::Result<Option<(u128, Vec<u8>)>> {
        let Some(remaining) = (self.end - at).checked_sub(16) else { return Ok(None) };
        let (mut length, mut checksum) = ([0; 8], [0; 8]);
        self.file.seek(SeekFrom::Start(at))?;
        self.file.read_exact(&mut length)?;
        if u64::from_le_bytes(length) > remaining {
            return Ok(None);
        }
        let mut body = vec![0; u64::from_le_bytes(length) as usize];
        self.file.read_exact(&mut body)?;
        self.file.read_exact(&mut checksum)?;
        let parts = body.split_first_chunk().filter(|_| xxh3_64(&body).to_le_bytes() == checksum);
        Ok(parts.map(|(key, payload)| (u128::from_le_bytes(*key), payload.to_vec())))
    }

    fn error(&self, error: io::Error) -> Error {
        Error { path: self.path.clone(), cause: error.into() }
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn get<T: DeserializeOwned>(&mut self, key: u128) -> Result<Option<T>, Error> {
        let Some(&at) = self.records.get(&key) else { return Ok(None) };
        Ok(self
            .record(at)
            .map_err(|error| self.error(error))?
            .and_then(|(_, payload)| postcard::from_bytes(&payload).ok()))
    }

    pub fn append(&mut self, key: u128, value: &impl Serialize) -> Result<(), Error> {
        let body = postcard::to_extend(value, key.to_le_bytes().to_vec()).expect("plain data serialises");
        let record = [&(body.len() as u64).to_le_bytes()[..], &body, &xxh3_64(&body).to_le_bytes()].concat();
        self.file
            .seek(SeekFrom::Start(self.end))
            .and_then(|_| self.file.write_all(&record))
            .map_err(|error| self.error(error))?;
        self.records.insert(key, self.end);
        self.end += record.len() as u64;
        Ok(())
    }
}
