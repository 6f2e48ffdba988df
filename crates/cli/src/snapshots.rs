//! Runs a folder of snapshots. Each is a file that starts with its command, and goes on with the expected answer.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output, Stdio};

use clap::CommandFactory;
use rayon::prelude::*;

use crate::args::{Cli, Snapshots, threads};
use crate::failure::Failure;
use crate::outputs::{self, Destination};

const EXTENSION: &str = "answer";
const HEADER: &str = "# minora ";
/// The options that a snapshot cannot have, since running it must change no file.
const REFUSED: [&str; 4] = ["output", "plot", "checkpoint", "expect"];

enum Outcome {
    Agrees,
    Updated,
    Differs(String),
    Fails(String),
    /// It has no command, as those of a Rust or Python test have not.
    Skipped,
}

/// The snapshots at a path, in the order of their names.
fn find(path: &Path, found: &mut Vec<PathBuf>) -> Result<(), Failure> {
    let unreadable = |error| Failure::bad_input(format!("cannot read {}: {error}", path.display()));
    if !path.metadata().map_err(unreadable)?.is_dir() {
        found.push(path.into());
        return Ok(());
    }
    let mut entries = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>).map_err(unreadable)?;
    entries.sort_by_key(std::fs::DirEntry::path);
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        if entry.file_type().map_err(unreadable)?.is_dir()
            || entry.path().extension().is_some_and(|own| own == EXTENSION)
        {
            find(&entry.path(), found)?;
        }
    }
    Ok(())
}

/// The words of a snapshot's command, if it only gives an answer.
fn words(command: &str) -> Result<Vec<String>, String> {
    let words = shlex::split(command).ok_or("its command has a quote that is never closed")?;
    let matches = Cli::command()
        .try_get_matches_from(["minora".into()].iter().chain(&words))
        .map_err(|error| error.to_string())?;
    let (name, own) = matches.subcommand().ok_or("it names no command")?;
    if !own.ids().any(|id| id == "format") {
        return Err(format!("`{name}` gives no answer"));
    }
    match REFUSED.iter().find(|option| own.value_source(option).is_some()) {
        Some(option) => Err(format!("a snapshot cannot have --{option}")),
        None => Ok(words),
    }
}

fn outcome(path: &Path, updates: bool) -> Result<Outcome, String> {
    let text = std::fs::read_to_string(path).map_err(|error| error.to_string())?;
    let text = text.trim_start_matches('\u{feff}');
    let (header, answer) = text.split_once('\n').unwrap_or((text, ""));
    let Some(words) = header.strip_prefix(HEADER).map(words).transpose()? else {
        return Ok(Outcome::Skipped);
    };
    let run = |expects: bool| -> std::io::Result<Output> {
        let (path, mut command) = (std::path::absolute(path)?, Command::new(std::env::current_exe()?));
        command.args(&words).current_dir(path.parent().unwrap_or(&path)).stdin(Stdio::null());
        command
            .args(
                path.file_name()
                    .filter(|_| expects)
                    .map(|name| format!("--expect={}", name.to_string_lossy())),
            )
            .output()
    };
    let told = |done: &Output| {
        String::from_utf8_lossy(&done.stderr)
            .lines()
            .filter(|line| !line.starts_with("note: "))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let difference = match (!answer.trim().is_empty())
        .then(|| run(true))
        .transpose()
        .map_err(|error| error.to_string())?
    {
        None => "it has no answer yet".into(),
        Some(done) if done.status.success() => return Ok(Outcome::Agrees),
        Some(done) if done.status.code() == Some(Failure::WRONG.into()) => {
            told(&done).split_once('\n').map_or(String::new(), |own| own.1.into())
        }
        // One that cannot be read may be a slip of the hand, so it is not replaced.
        Some(done) => return Err(told(&done)),
    };
    if !updates {
        return Ok(Outcome::Differs(difference));
    }
    let done = run(false).map_err(|error| error.to_string())?;
    if !done.status.success() {
        return Err(told(&done));
    }
    let new = format!("{}\n{}", header.trim_end(), String::from_utf8_lossy(&done.stdout));
    Destination::at(path)
        .and_then(|file| outputs::write(&[(&file, &new)], || ()))
        .map(|()| Outcome::Updated)
        .map_err(|failure| failure.message)
}

pub fn run(request: &Snapshots) -> Result<ExitCode, Failure> {
    let mut paths = Vec::new();
    request.paths.iter().try_for_each(|path| find(path, &mut paths))?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads(request.threads)).build();
    let pool = pool.map_err(|error| Failure::bad_input(format!("cannot start the threads: {error}")))?;
    let run = |path: &PathBuf| outcome(path, request.update).unwrap_or_else(Outcome::Fails);
    let outcomes: Vec<Outcome> = pool.install(|| paths.par_iter().with_max_len(1).map(run).collect());
    let (mut report, mut counts) = (String::new(), [0; 5]);
    for (path, outcome) in paths.iter().zip(&outcomes) {
        let (kind, word, details) = match outcome {
            Outcome::Agrees => (0, "", ""),
            Outcome::Updated => (1, "updated", ""),
            Outcome::Differs(details) => (2, "differs", details.as_str()),
            Outcome::Fails(details) => (3, "fails", details.as_str()),
            Outcome::Skipped => (4, "has no command, and is skipped", ""),
        };
        counts[kind] += 1;
        report.extend((kind > 0).then(|| format!("{}: {word}\n", path.display())));
        report.extend(details.lines().map(|line| format!("    {line}\n")));
    }
    let [agree, updated, differ, fail, _] = counts;
    if agree + updated + differ + fail == 0 {
        return Err(Failure::bad_input(format!(
            "there is no snapshot\nhint: write a file NAME.{EXTENSION} whose first line is like `{HEADER}solve model.eqs`"
        )));
    }
    let totals = [(agree, "agree"), (updated, "updated"), (differ, "differ"), (fail, "fail")];
    let totals: Vec<String> =
        totals.iter().filter(|own| own.0 > 0).map(|(count, word)| format!("{word}: {count}")).collect();
    outputs::print(&format!("{report}{}\n", totals.join(", ")))?;
    Ok(match (fail, differ) {
        (0, 0) => ExitCode::SUCCESS,
        (0, _) => Failure::WRONG.into(),
        _ => Failure::BAD_INPUT.into(),
    })
}
