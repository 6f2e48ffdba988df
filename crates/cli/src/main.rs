//! The `minora` command.

mod args;
mod files;
mod manual;
mod progress;
mod watchdog;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use minora::{Answer, ErrorKind, Format, Problem, Reader};

use args::{Cli, Command, Input, Reading, Run, Task};
use progress::Progress;
use watchdog::Watchdog;

/// Polynomials come and go by the million, and this allocator keeps their pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Why the command ends without an answer.
struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    const WRONG: u8 = 1;
    const BAD_INPUT: u8 = 2;
    const LIMIT: u8 = 3;
    const INTERNAL: u8 = 70;
    const INTERRUPTED: u8 = 130;
}

impl From<minora::Error> for Failure {
    fn from(error: minora::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Limit => Self::LIMIT,
            ErrorKind::Cancelled => Self::INTERRUPTED,
            ErrorKind::Internal => Self::INTERNAL,
            _ => Self::BAD_INPUT,
        };
        Self { status, message: error.to_string() }
    }
}

fn main() -> ExitCode {
    run(Cli::parse().command).unwrap_or_else(|failure| {
        files::tell(&format!("error: {}", failure.message));
        failure.status.into()
    })
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    if command.has_idle_only() {
        return Err(Failure {
            status: Failure::BAD_INPUT,
            message: "--only goes only with solve and check".into(),
        });
    }
    match command {
        Command::Solve { task, kind, minor } => {
            let second =
                |path: &Option<PathBuf>| path.as_deref().map(|path| files::read(Some(path))).transpose();
            let reader = second(&kind.rhs)?
                .into_iter()
                .fold(Reader::new(), |reader, (name, bytes)| reader.right_sides(name, bytes));
            let reader = second(&kind.within)?
                .into_iter()
                .fold(reader, |reader, (name, bytes)| reader.within(name, bytes));
            answer_with(reader, &task, |problem, options| {
                Ok(match minor {
                    Some([rows, columns]) => problem.solution_minor(&rows, &columns, options),
                    None if kind.least_norm => problem.least_norm(options),
                    None if kind.integers => problem.integer_solutions(options),
                    None => problem.solve(options),
                }?)
            })
        }
        Command::Rref { task, pivots, .. } if !pivots.is_empty() => {
            answer_with(Reader::new(), &task, |problem, options| {
                let column = |text: &String| {
                    let message =
                        format!("`{text}` is not a column\nhint: give numbers from 1, or names of unknowns");
                    args::position(text)
                        .or_else(|| problem.column_of(text.trim()))
                        .ok_or(Failure { status: Failure::BAD_INPUT, message })
                };
                Ok(problem.tableau(&pivots.iter().map(column).collect::<Result<Vec<_>, _>>()?, options)?)
            })
        }
        Command::Det(task) => answer(&task, Problem::determinant),
        Command::Rank(task) => answer(&task, Problem::rank),
        Command::Rref { task, step: None, .. } => answer(&task, Problem::rref),
        Command::Rref { task, step: Some(step), .. } => {
            answer(&task, |problem, options| problem.rref_step(step, options))
        }
        Command::Inverse { task, minor: Some([rows, columns]), .. } => {
            answer(&task, |problem, options| problem.inverse_minor(&rows, &columns, options))
        }
        Command::Inverse { task, pseudo, .. } => {
            answer(&task, if pseudo { Problem::pseudo_inverse } else { Problem::inverse })
        }
        Command::Nullspace(task) => answer(&task, Problem::nullspace),
        Command::Charpoly { task, variable } => {
            answer(&task, |problem, options| problem.charpoly(&variable, options))
        }
        Command::Steps { task, pairs } => answer(&task, |problem, options| problem.steps(pairs, options)),
        Command::Completions { shell } => document(|out| {
            clap_complete::generate(shell, &mut Cli::command(), "minora", out);
            Ok(())
        }),
        Command::Man => document(manual::write),
        Command::Check { system, answer, reading, run } => check(&system, &answer, &reading, &run),
    }
}

/// Prints a description of the command itself.
fn document(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<ExitCode, Failure> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|error| Failure { status: Failure::INTERNAL, message: error.to_string() })?;
    files::write(None, &String::from_utf8_lossy(&bytes)).map(|()| ExitCode::SUCCESS)
}

fn read(reader: Reader, input: &Input) -> Result<Problem, Failure> {
    let file = match &input.file {
        _ if !input.expression.is_empty() => ("-e".into(), input.expression.join("\n").into_bytes()),
        file => files::read(file.as_deref())?,
    };
    parse(reader, file, &input.reading)
}

fn parse(reader: Reader, (name, bytes): (String, Vec<u8>), input: &Reading) -> Result<Problem, Failure> {
    let list = |parts: &[String]| (!parts.is_empty()).then(|| parts.join(","));
    let reader = list(&input.unknowns).into_iter().fold(reader.name(name), Reader::unknowns);
    let reader = list(&input.only).into_iter().fold(reader, Reader::only);
    let reader = list(&input.at).into_iter().fold(reader, Reader::at);
    let reader = list(&input.assume).into_iter().fold(reader, Reader::assume);
    let problem = input.from.into_iter().fold(reader, Reader::syntax).read(bytes)?;
    problem.notes().iter().for_each(|note| files::tell(&format!("note: {note}")));
    Ok(problem)
}

/// Starts the threads, the progress display and the watch on the limits.
fn start(run: &Run) -> Result<(Watchdog, Progress), Failure> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(run.threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global();
    pool.map_err(|error| Failure {
        status: Failure::BAD_INPUT,
        message: format!("cannot start the threads: {error}"),
    })?;
    let progress = Progress::new(run.verbose);
    Ok((Watchdog::start(run, progress.clone()), progress))
}

fn answer(
    task: &Task,
    command: impl FnOnce(&Problem, &minora::Options) -> Result<Answer, minora::Error>,
) -> Result<ExitCode, Failure> {
    answer_with(Reader::new(), task, |problem, options| Ok(command(problem, options)?))
}

fn answer_with(
    reader: Reader,
    task: &Task,
    command: impl FnOnce(&Problem, &minora::Options) -> Result<Answer, Failure>,
) -> Result<ExitCode, Failure> {
    let format = match (task.output.format, task.output.standalone) {
        (Format::Text | Format::Latex, true) => Format::LatexDocument,
        (_, true) => {
            return Err(Failure {
                status: Failure::BAD_INPUT,
                message: "--standalone goes only with --format latex".into(),
            });
        }
        (format, false) => format,
    };
    let (watchdog, progress) = start(&task.run)?;
    files::ensure_writable(task.output.output.as_deref())?;
    let problem = read(reader, &task.input)?;
    progress.note(&format!("read the input: {} parameters", problem.parameters().len()));
    let observer = progress.clone();
    let options = watchdog.limit(task.options()).observe(move |event| observer.show(event));
    let result = command(&problem, &options).and_then(|answer| Ok((answer.render(format)?, answer)));
    watchdog.stand_down();
    progress.finish();
    let (text, answer) = result?;
    files::write(task.output.output.as_deref(), &text)?;
    if !answer.is_complete() {
        files::tell("note: a limit was reached, so some cases are unresolved");
    }
    // The process is about to end, and freeing millions of terms would only delay that.
    std::mem::forget((problem, answer));
    Ok(ExitCode::SUCCESS)
}

fn check(system: &Path, answer: &Path, reading: &Reading, run: &Run) -> Result<ExitCode, Failure> {
    let (watchdog, _) = start(run)?;
    let problem = parse(Reader::new(), files::read(Some(system))?, reading)?;
    let verdict = problem
        .check(files::read(Some(answer))?.1, &watchdog.limit(minora::Options::new().seed(run.seed)))?;
    files::write(None, &format!("{verdict}\n"))?;
    Ok(if verdict.is_right() { ExitCode::SUCCESS } else { Failure::WRONG.into() })
}
