//! Reading the input.

use std::fs;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use crate::claims::{Use, claim};
use crate::failure::Failure;

/// Writes a line to stderr, which may be closed.
pub fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// The name and the bytes of a file, or of standard input.
pub fn read(path: Option<&Path>) -> Result<(String, Vec<u8>), Failure> {
    if let Some(path) = path.filter(|path| *path != Path::new("-")) {
        claim(path, Use::Input)?;
        return Ok((
            path.display().to_string(),
            fs::read(path).map_err(|error| Failure::of_file("read", path.display(), &error))?,
        ));
    }
    claim("/dev/stdin".as_ref(), Use::Input)?;
    if io::stdin().is_terminal() {
        tell("Type one equation or row a line, and end with Ctrl-D.");
    }
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::of_file("read", "standard input", &error))?;
    Ok(("stdin".into(), bytes))
}

/// The names and the bytes of some files. A folder stands for the files of Kira's in it, in the order of their names.
pub fn read_all<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Result<Vec<(String, Vec<u8>)>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let entries = fs::read_dir(path)
            .and_then(|all| all.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>());
        let mut own = entries.map_err(|error| Failure::of_file("read", path.display(), &error))?;
        own.retain(|file| [".kira", ".kira.gz"].iter().any(|end| file.to_string_lossy().ends_with(end)));
        if own.is_empty() {
            return Err(Failure::bad_input(format!(
                "cannot read {}: it is a directory, and no name in it ends in .kira or .kira.gz",
                path.display()
            )));
        }
        own.sort();
        files.extend(own);
    }
    files.iter().map(|file| read(Some(file))).collect()
}

/// The lines of `-e`, if there are any, and else the file.
pub fn read_or(lines: &[String], path: Option<&Path>) -> Result<(String, Vec<u8>), Failure> {
    if lines.is_empty() { read(path) } else { Ok(("-e".into(), lines.join("\n").into_bytes())) }
}
