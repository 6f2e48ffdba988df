//! The `minora` command.

mod args;
mod claims;
mod failure;
mod fields;
mod files;
mod manual;
mod outputs;
mod progress;
mod snapshots;
mod watchdog;
mod with;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use args::{Cli, Input, Order, Pictures, Reading, Run, Settings, Subcommands, Task, list};
use claims::{Use, claim};
use clap::{CommandFactory, Parser};
use failure::Failure;
use minora::{Answer, Command, Event, Form, Format, Options, Problem, Reader, View, choose_command};
use outputs::Destination;
use progress::Progress;
use watchdog::Watchdog;
use with::With;

/// Polynomials come and go by the million, and this allocator keeps their pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A shorter answer gets no advice on its form.
const LONG_ANSWER: usize = 500;

fn main() -> ExitCode {
    run(Cli::parse().command).unwrap_or_else(|failure| {
        files::tell(&format!("error: {}", failure.message));
        failure.status.into()
    })
}

fn run(subcommand: Subcommands) -> Result<ExitCode, Failure> {
    let plain =
        |task: &Task, command: Command| answer(Reader::new(), task, &command.clone(), |_| Ok(command));
    match subcommand {
        Subcommands::Solve { task, kind, minor } => {
            let special = [
                kind.least_norm.then_some(Command::LeastNorm),
                kind.integers.then_some(Command::IntegerSolutions),
                minor.map(Command::SolutionMinor),
            ];
            let command = choose_command(Command::Solve, special)?;
            let reader = Reader::new()
                .with(read_if(&kind.rhs)?, |reader, (name, bytes)| reader.right_sides(name, bytes))
                .with(read_if(&kind.within)?, |reader, (name, bytes)| reader.within(name, bytes));
            answer(reader, &task, &command.clone(), |_| Ok(command))
        }
        Subcommands::Rref { task, step, pivots } => answer(Reader::new(), &task, &Command::Rref, |problem| {
            let columns = pivots.iter().map(|text| column(text, problem)).collect::<Result<Vec<_>, _>>()?;
            Ok(choose_command(
                Command::Rref,
                [step.map(Command::RrefStep), (!columns.is_empty()).then_some(Command::Tableau(columns))],
            )?)
        }),
        Subcommands::Inverse { task, pseudo, minor } => plain(
            &task,
            choose_command(
                Command::Inverse,
                [pseudo.then_some(Command::PseudoInverse), minor.map(Command::InverseMinor)],
            )?,
        ),
        Subcommands::Det(task) => plain(&task, Command::Determinant),
        Subcommands::Rank(task) => plain(&task, Command::Rank),
        Subcommands::Nullspace(task) => plain(&task, Command::Nullspace),
        Subcommands::Charpoly { task, variable } => plain(&task, Command::Charpoly(variable)),
        Subcommands::Eigen { task, variable, mass } => {
            let reader =
                Reader::new().with(read_if(&mass)?, |reader, (name, bytes)| reader.mass(name, bytes));
            let command = Command::Eigen(variable);
            answer(reader, &task, &command.clone(), |_| Ok(command))
        }
        Subcommands::Exp { task, variable } => plain(&task, Command::Exponential(variable)),
        Subcommands::Power { task, variable } => plain(&task, Command::Power(variable)),
        Subcommands::Ode { task, variable } => plain(&task, Command::Ode(variable)),
        Subcommands::Recurrence { task, variable } => plain(&task, Command::Recurrence(variable)),
        Subcommands::Stability { task, variable, discrete } => {
            plain(&task, Command::Stability { variable, is_discrete: discrete })
        }
        Subcommands::Lu(task) => plain(&task, Command::Lu),
        Subcommands::Eval { task, show } => {
            answer(Reader::new().with(show, Reader::show), &task, &Command::Eval, |_| Ok(Command::Eval))
        }
        Subcommands::Steps { task, rules } => plain(&task, rules.working().into()),
        Subcommands::Test(request) => snapshots::run(&request),
        Subcommands::Circuit { netlist, settings } => {
            respond(&settings, |options, _| Ok(netlist.circuit()?.transfer(options)?))
        }
        Subcommands::Chain { model, settings } => {
            respond(&settings, |options, _| Ok(model.chain()?.solve(options)?))
        }
        Subcommands::Completions { shell } => document(|out| {
            clap_complete::generate(shell, &mut Cli::command(), "minora", out);
            Ok(())
        }),
        Subcommands::Man => document(manual::write),
        Subcommands::Notices => outputs::print(include_str!("../../../NOTICES")).map(|()| ExitCode::SUCCESS),
        Subcommands::Check { system, answer, reading, run } => check(&system, &answer, &reading, &run),
    }
}

/// The column that a number from 1 or the name of an unknown stands for.
fn column(text: &str, problem: &Problem) -> Result<usize, Failure> {
    let column = args::position(text).or_else(|| problem.column_of(text.trim()));
    column.ok_or_else(|| {
        Failure::bad_input(format!(
            "`{text}` is not a column\nhint: give numbers from 1, or names of unknowns"
        ))
    })
}

/// Prints a description of the command itself.
fn document(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<ExitCode, Failure> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|error| Failure { status: Failure::INTERNAL, message: error.to_string() })?;
    outputs::print(&String::from_utf8_lossy(&bytes)).map(|()| ExitCode::SUCCESS)
}

/// The name and the bytes of the file that an option names, if it is given.
fn read_if(path: &Option<PathBuf>) -> Result<Option<(String, Vec<u8>)>, Failure> {
    path.as_deref().map(|path| files::read(Some(path))).transpose()
}

/// Reads the input for a command.
fn read(reader: Reader, input: &Input, command: &Command) -> Result<Problem, Failure> {
    let reader = with_options(reader, &input.reading);
    if input.more.is_empty() && !input.file.as_deref().is_some_and(Path::is_dir) {
        let (name, bytes) = files::read_or(&input.expression, input.file.as_deref())?;
        return Ok(reader.name(name).read_for(command, bytes)?);
    }
    Ok(reader.name("the files").read_kira(&files::read_all(input.file.iter().chain(&input.more))?)?)
}

fn with_options(reader: Reader, input: &Reading) -> Reader {
    reader
        .with(list(&input.unknowns), Reader::unknowns)
        .with(list(&input.only), Reader::only)
        .with(list(&input.at), Reader::at)
        .with(list(&input.assume), Reader::assume)
        .with(list(&input.for_all), Reader::for_all)
        .with(input.from, Reader::syntax)
        .kira_order(input.order == Order::Kira)
}

/// Says how a problem was read.
fn announce(problem: &Problem, progress: &Progress) {
    problem.notes().iter().for_each(|note| files::tell(&format!("note: {note}")));
    progress.show_problem(problem);
}

/// Starts the threads, the progress display and the watch on the limits.
fn start(run: &Run) -> Result<(Watchdog, Progress), Failure> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(args::threads(run.threads))
        .use_current_thread()
        .build_global();
    pool.map_err(|error| Failure::bad_input(format!("cannot start the threads: {error}")))?;
    let progress = Progress::new(run.verbose);
    Ok((Watchdog::start(run, progress.clone()), progress))
}

/// Reads the input for a kind of command, and answers the one that `command` then chooses.
fn answer(
    reader: Reader,
    task: &Task,
    kind: &Command,
    command: impl FnOnce(&Problem) -> Result<Command, Failure>,
) -> Result<ExitCode, Failure> {
    respond(&task.settings, |options, progress| {
        let problem = read(reader.options(options), &task.input, kind)?;
        announce(&problem, progress);
        let answer = problem.run(&command(&problem)?, options)?;
        std::mem::forget(problem);
        Ok(answer)
    })
}

/// Writes the answer that a job finds. Nothing large is freed, since the process is about to end.
fn respond(
    task: &Settings,
    job: impl FnOnce(&Options, &Progress) -> Result<Answer, Failure>,
) -> Result<ExitCode, Failure> {
    let format = match (task.output.format, task.output.standalone) {
        (Format::Text | Format::Latex, true) => Format::LatexDocument,
        (_, true) => return Err(Failure::bad_input("--standalone goes only with --format latex")),
        (format, false) => format,
    };
    let Pictures { plot, over, log } = &task.pictures;
    let is_drawn = plot.is_some() || format == Format::Html;
    let view =
        View::over(&if is_drawn || !task.real.extremes { over.join(",") } else { String::new() })?.log(*log);
    if (*log || !over.is_empty() && !task.real.extremes) && !is_drawn {
        return Err(Failure::bad_input("--over and --log go only with --plot or --format html"));
    }
    if let Some(path) =
        plot.as_ref().filter(|path| path.extension().is_some_and(|end| !end.eq_ignore_ascii_case("svg")))
    {
        return Err(Failure::bad_input(format!(
            "{} would hold SVG\nhint: end its name in .svg",
            path.display()
        )));
    }
    let layout = task.publishing.layout();
    layout.validate(format)?;
    let expected = read_if(&task.output.expect)?;
    let (watchdog, progress) = start(&task.run)?;
    let plot_file = plot.as_deref().map(|path| Destination::new(Some(path), "--plot")).transpose()?;
    let output = Destination::new(task.output.output.as_deref(), "--output")?;
    let (observer, guard) = (progress.clone(), watchdog.clone());
    let options = watchdog.limit(task.options()).observe(move |event| match event {
        Event::Read(path) => claim(path, Use::Input).unwrap_or_else(|failure| guard.end(failure)),
        _ => observer.show(event),
    });
    let result = job(&options, &progress).and_then(|answer| {
        answer.notes().iter().for_each(|note| files::tell(&format!("note: {note}")));
        if let Some((name, bytes)) = &expected
            && let Some(difference) = answer.difference_from(name, bytes, &options)?
        {
            return Err(Failure {
                status: Failure::WRONG,
                message: format!("the answer is not the one in {name}\n{difference}"),
            });
        }
        let text =
            if format == Format::Html { answer.page(&view) } else { answer.render_with(format, &layout) }?;
        Ok((text, plot.as_ref().map(|_| answer.plot(&view)).transpose()?, answer))
    });
    progress.finish();
    let (text, picture, answer) = result.inspect_err(|_| watchdog.stand_down())?;
    let texts: Vec<_> = plot_file.iter().zip(picture.as_deref()).chain([(&output, text.as_str())]).collect();
    outputs::write(&texts, || watchdog.stand_down())?;
    if !answer.is_complete() {
        files::tell("note: a limit was reached, so some cases are unresolved");
    }
    let is_for_reading = !matches!(format, Format::Summary | Format::C | Format::Rust | Format::Python);
    if task.output.form.is_none_or(|form| form == Form::Factored)
        && is_for_reading
        && text.len() > LONG_ANSWER
        && answer.is_far_longer_than_compact()
    {
        files::tell("note: --form compact gives a far shorter answer");
    }
    std::mem::forget(answer);
    Ok(ExitCode::SUCCESS)
}

fn check(system: &Path, answer: &Path, reading: &Reading, run: &Run) -> Result<ExitCode, Failure> {
    let (watchdog, progress) = start(run)?;
    let options = watchdog.limit(Options::new().seed(run.seed));
    let (name, bytes) = files::read(Some(system))?;
    let reader = with_options(Reader::new().options(&options).name(name), reading);
    let judge = || {
        let problem = reader.read_for(&Command::Solve, &bytes).or_else(|_| reader.read(&bytes))?;
        announce(&problem, &progress);
        Ok::<_, Failure>(problem.check(files::read(Some(answer))?.1, &options)?)
    };
    let verdict = judge().inspect_err(|_| watchdog.stand_down())?;
    outputs::print(&format!("{verdict}\n"))?;
    verdict.difference().into_iter().for_each(|difference| files::tell(&difference.to_string()));
    Ok(if verdict.is_right() { ExitCode::SUCCESS } else { Failure::WRONG.into() })
}
