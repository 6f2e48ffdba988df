//! The files that this run reads and writes, so that it never writes over one that it needs.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::failure::Failure;

/// What a file is used for.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Input,
    /// It is replaced, because of this option.
    Replaced(&'static str),
    /// The shell has opened it, and it is added to.
    Stream,
}

/// Each by its canonical path. Another hard link to an input is another file here, since replacing it leaves the input whole.
static CLAIMS: Mutex<Vec<(PathBuf, Use)>> = Mutex::new(Vec::new());

/// Notes the use of a file, unless it has another use that one of the two would undo. A file that does not exist must be
/// given by its canonical path.
pub fn claim(path: &Path, new: Use) -> Result<(), Failure> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    for &(_, old) in claims.iter().filter(|claim| claim.0 == path) {
        let ((Use::Replaced(option), other) | (other, Use::Replaced(option))) = (new, old) else { continue };
        let what = match other {
            Use::Input => "which is an input".into(),
            Use::Replaced(other) => format!("which {other} writes too"),
            Use::Stream => "where the other output goes".into(),
        };
        let name = path.file_name().unwrap_or_default().display();
        return Err(Failure::bad_input(format!(
            "{option} would replace {name}, {what}\nhint: give {option} another file"
        )));
    }
    claims.push((path, new));
    Ok(())
}
