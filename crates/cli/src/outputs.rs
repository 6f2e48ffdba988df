//! Writing the answer. Files are replaced whole, and all together or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{NamedTempFile, TempPath};

use crate::claims::{Use, claim};
use crate::failure::Failure;

/// The most symbolic links in a row, as on Linux.
const MAX_LINKS: usize = 40;

/// The new files that are not in place yet. Whoever ends the process takes this lock and removes them.
static STAGED: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

enum Target {
    Stdout,
    Stderr,
    /// A device, a pipe or another open descriptor, which is added to.
    Stream(PathBuf),
    /// With the canonical path.
    File(PathBuf),
}

/// Where one output goes.
pub struct Destination {
    name: String,
    target: Target,
}

fn staged() -> MutexGuard<'static, Vec<TempPath>> {
    STAGED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the files that are not in place yet. No file changes while the result is held.
pub fn abandon() -> impl Sized {
    let mut staged = staged();
    staged.clear();
    staged
}

/// Follows links as the shell's `>` does, also to a file that does not exist yet.
fn target(path: &Path) -> io::Result<Target> {
    let (mut path, existing) = (std::path::absolute(path)?, fs::metadata(path).ok());
    if existing.as_ref().is_some_and(fs::Metadata::is_dir)
        || path.to_string_lossy().ends_with(std::path::is_separator)
    {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Ok(Target::Stream(path));
        };
        let folder = fs::canonicalize(folder)?;
        path = folder.join(name);
        if fs::canonicalize("/dev/fd").is_ok_and(|descriptors| descriptors == folder) {
            fs::metadata(&path)?;
            return Ok(match path.file_name().and_then(|name| name.to_str()) {
                Some("1") => Target::Stdout,
                Some("2") => Target::Stderr,
                _ => Target::Stream(path),
            });
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) if existing.is_some_and(|own| !own.is_file()) => return Ok(Target::Stream(path)),
            Err(_) => return Ok(Target::File(path)),
        }
    }
    Err(io::Error::other("its links go in a circle"))
}

/// A name beside a file, for what `make` puts there.
fn beside<T>(file: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    tempfile::Builder::new()
        .prefix(".minora-")
        .make_in(file.parent().unwrap_or(file), make)
        .map(NamedTempFile::into_parts)
}

/// A new empty file that can take the place of one, with its permissions.
fn stage(file: &Path) -> io::Result<File> {
    let old = match File::options().write(true).open(file) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        old => Some(old?.metadata()?),
    };
    let mut staged = staged();
    let (new, path) = beside(file, |path| File::create_new(path)).map_err(|error| match old {
        Some(_) if error.kind() == io::ErrorKind::PermissionDenied => io::Error::other(
            "its folder cannot be written, so it cannot be replaced whole\nhint: write to standard output, and redirect that",
        ),
        _ => error,
    })?;
    staged.push(path);
    old.map_or(Ok(()), |old| new.set_permissions(old.permissions()))?;
    Ok(new)
}

impl Destination {
    pub fn stdout() -> Self {
        Self { name: "standard output".into(), target: Target::Stdout }
    }

    /// Fails now, and not after a long run, if this cannot be written or is needed. Without a path, or with `-`, it is
    /// standard output.
    pub fn new(path: Option<&Path>, option: &'static str) -> Result<Self, Failure> {
        let own = path.filter(|path| *path != Path::new("-")).map_or_else(|| Ok(Self::stdout()), Self::at)?;
        match &own.target {
            Target::Stdout => claim("/dev/stdout".as_ref(), Use::Stream)?,
            Target::Stderr => claim("/dev/stderr".as_ref(), Use::Stream)?,
            Target::Stream(path) => claim(path, Use::Stream)?,
            Target::File(path) => {
                claim(path, Use::Replaced(option))?;
                let trial = stage(path).map(drop);
                staged().clear();
                trial.map_err(|error| own.failure(&error))?;
            }
        }
        Ok(own)
    }

    /// The same without those checks.
    pub fn at(path: &Path) -> Result<Self, Failure> {
        let name = path.display().to_string();
        Ok(Self { target: target(path).map_err(|error| Failure::of_file("write", &name, &error))?, name })
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::of_file("write", &self.name, error)
    }

    /// Writes to a stream, where a closed pipe is not an error, or to a file's staged successor.
    fn put(&self, text: &str) -> Result<(), Failure> {
        let send = |stream: &mut dyn Write| stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
        let outcome = match &self.target {
            Target::Stdout => send(&mut io::stdout()),
            Target::Stderr => send(&mut io::stderr()),
            Target::Stream(path) => {
                File::options().append(true).open(path).and_then(|mut file| send(&mut file))
            }
            Target::File(path) => {
                stage(path).and_then(|mut file| send(&mut file).and_then(|()| file.sync_all()))
            }
        };
        outcome.or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(self.failure(&error)) }
        })
    }

    fn file(&self) -> Option<&Path> {
        if let Target::File(path) = &self.target { Some(path) } else { None }
    }
}

/// Puts the staged files in their places. If one fails, those before it get their old contents back.
fn replace(files: &[(&Destination, &Path)], staged: &mut Vec<TempPath>) -> Result<(), Failure> {
    let mut replaced = Vec::<(&Path, io::Result<TempPath>)>::new();
    for (at, (&(destination, file), new)) in files.iter().zip(staged.drain(..)).enumerate() {
        let old =
            (at + 1 < files.len()).then(|| beside(file, |name| fs::hard_link(file, name)).map(|both| both.1));
        if let Err(failed) = new.persist(file) {
            for (file, old) in replaced {
                let _ = match old {
                    Ok(old) => old.persist(file).map_err(|failed| failed.error),
                    Err(error) if error.kind() == io::ErrorKind::NotFound => fs::remove_file(file),
                    Err(error) => Err(error),
                };
            }
            return Err(destination.failure(&failed.error));
        }
        replaced.extend(old.map(|old| (file, old)));
    }
    Ok(())
}

/// Writes some texts. Streams cannot be taken back, so they come after the files are staged and before those are in place.
/// `on_written` is called when nothing is left that could block.
pub fn write(outputs: &[(&Destination, &str)], on_written: impl FnOnce()) -> Result<(), Failure> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    let (files, streams): (Vec<_>, Vec<_>) = outputs.iter().partition(|output| output.0.file().is_some());
    let written = files.into_iter().chain(streams).try_for_each(|&(destination, text)| destination.put(text));
    on_written();
    let files: Vec<_> = outputs.iter().filter_map(|output| Some((output.0, output.0.file()?))).collect();
    let mut staged = staged();
    written.and_then(|()| replace(&files, &mut staged)).inspect_err(|_| staged.clear())
}

/// Writes to standard output.
pub fn print(text: &str) -> Result<(), Failure> {
    Destination::stdout().put(text)
}
