//! The commands and their options.

use std::path::PathBuf;
use std::time::Duration;

use bytesize::ByteSize;
use clap::{Args, Parser, Subcommand};
use minora::{Form, Format, Layout, Method, Minor, Options, Syntax, Working};

use crate::fields::{CHAIN_EXAMPLES, CIRCUIT_EXAMPLES, Model, Netlist};
use crate::with::With;

const FIRST_EXAMPLES: &str = "\
Examples:
  minora solve -e '2x + ky = 3' -e 'x - y = 1' --cases
  minora solve model.tex --form compact --format latex

--help has more examples, and after a command all its options.";

const EXAMPLES: &str = "\
Examples:
  minora solve -e '2x + ky = 3' -e 'x - y = 1'
  minora solve circuit.eqs --only vout --collect s
  minora solve system.eqs --cases --format latex --standalone -o cases.tex
  minora solve model.tex --form compact --format latex --width 229pt
  minora solve model.tex --expect model.answer
  minora det -e '[a -1; b 2]' --format sympy
  minora inverse matrix.csv --format c
  minora solve large.eqs --only x --form nested
  minora solve chain.eqs --plot chain.svg --over p=0..1
  minora steps matrix.csv --pairs
  minora circuit filter.cir --probe 'v(out)' --plot bode.svg
  minora chain die.pm --query 'P=? [F d=6]'

Exit status: 0 answered, 1 an answer is not the expected one, 2 bad input or usage, 3 a limit was reached.";

/// Solves linear systems with symbolic parameters, exactly.
#[derive(Parser)]
#[command(name = "minora", version = env!("MINORA_VERSION"), max_term_width = 110)]
#[command(after_help = FIRST_EXAMPLES, after_long_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Subcommands,
}

#[derive(Subcommand)]
pub enum Subcommands {
    /// Solve equations, or a matrix whose last column is the right side
    #[command(after_help = FIRST_EXAMPLES, after_long_help = EXAMPLES)]
    Solve {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        kind: SolutionKind,
        /// With --rhs: one minor of X, such as 1,2:1,3, without computing X
        #[arg(long, value_name = "ROWS:COLUMNS", value_parser = minor, help_heading = "Kind of solution")]
        minor: Option<Minor>,
    },
    /// The determinant of a square matrix
    Det(Task),
    /// The rank of a matrix
    Rank(Task),
    /// The reduced row echelon form
    Rref {
        #[command(flatten)]
        task: Task,
        /// Stop after K Gauss-Jordan steps
        #[arg(long, value_name = "K", help_heading = "Output")]
        step: Option<usize>,
        /// The tableau for this basis: columns counted from 1, or names of unknowns
        #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help_heading = "Output")]
        pivots: Vec<String>,
    },
    /// The inverse of a square matrix
    Inverse {
        #[command(flatten)]
        task: Task,
        /// The Moore-Penrose inverse of a matrix of any shape, for real parameters
        #[arg(long, help_heading = "Kind of solution")]
        pseudo: bool,
        /// One entry or minor, such as 2:3 or 1,2:1,3, without computing the rest
        #[arg(long, value_name = "ROWS:COLUMNS", value_parser = minor, help_heading = "Kind of solution")]
        minor: Option<Minor>,
    },
    /// A basis of the null space, without denominators
    Nullspace(Task),
    /// The characteristic polynomial det(lambda I - A)
    Charpoly {
        #[command(flatten)]
        task: Task,
        /// The name of the polynomial's variable
        #[arg(long, value_name = "NAME", default_value = "lambda", help_heading = "Output")]
        variable: String,
    },
    /// The eigenvalues and eigenvectors, and whether the matrix is diagonalisable
    Eigen {
        #[command(flatten)]
        task: Task,
        /// Solve A v = lambda B v, with the input as A and this file as a nonsingular B
        #[arg(long, value_name = "FILE", help_heading = "Kind of solution")]
        mass: Option<PathBuf>,
        /// The name of an eigenvalue that has no closed form
        #[arg(long, value_name = "NAME", default_value = "lambda", help_heading = "Output")]
        variable: String,
    },
    /// The matrix exponential exp(A t)
    Exp {
        #[command(flatten)]
        task: Task,
        /// The name of the time
        #[arg(long, value_name = "NAME", default_value = "t", help_heading = "Output")]
        variable: String,
    },
    /// The power A^n of a matrix
    Power {
        #[command(flatten)]
        task: Task,
        /// The name of the exponent
        #[arg(long, value_name = "NAME", default_value = "n", help_heading = "Output")]
        variable: String,
    },
    /// Solve linear differential equations, such as x'' + k*x = cos(t)
    Ode {
        #[command(flatten)]
        task: Task,
        /// The name of the time
        #[arg(long, value_name = "NAME", default_value = "t", help_heading = "Output")]
        variable: String,
    },
    /// Solve linear recurrences, such as x(n + 1) = a*x(n) + 1
    Recurrence {
        #[command(flatten)]
        task: Task,
        /// The name of the index
        #[arg(long, value_name = "NAME", default_value = "n", help_heading = "Output")]
        variable: String,
    },
    /// The conditions for all eigenvalues to have a negative real part
    Stability {
        #[command(flatten)]
        task: Task,
        /// The input is a polynomial in this name, and the conditions are on its roots
        #[arg(long, value_name = "NAME", help_heading = "Input")]
        variable: Option<String>,
        /// In discrete time, where their sizes must be below 1
        #[arg(long, help_heading = "Kind of solution")]
        discrete: bool,
    },
    /// The factors of P A = L U, with ones on the diagonal of L
    Lu(Task),
    /// The values that a script shows
    Eval {
        #[command(flatten)]
        task: Task,
        /// Only the value of this name
        #[arg(long, value_name = "NAME", help_heading = "Output")]
        show: Option<String>,
    },
    /// The worked elimination: each row operation, its pivot and the matrix after it
    Steps {
        #[command(flatten)]
        task: Task,
        #[command(flatten)]
        rules: Rules,
    },
    /// The transfer function of a netlist or a schematic, and what follows from it
    #[command(after_help = CIRCUIT_EXAMPLES)]
    Circuit {
        #[command(flatten)]
        netlist: Netlist,
        #[command(flatten)]
        settings: Settings,
    },
    /// A probability, an expected reward or a long-run average of a Markov chain
    #[command(after_help = CHAIN_EXAMPLES)]
    Chain {
        #[command(flatten)]
        model: Model,
        #[command(flatten)]
        settings: Settings,
    },
    /// Test a saved or hand-written answer; the exit status is 1 if it is wrong
    Check {
        /// The system
        system: PathBuf,
        /// The answer, as text, JSON or LaTeX; - is standard input
        answer: PathBuf,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        run: Run,
    },
    /// Run the snapshots in a folder
    ///
    /// Each is a file NAME.answer that starts with `# minora` and its command.
    Test(Snapshots),
    /// Print the completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
    /// Print the licences of the libraries that Minora is built with
    Notices,
}

#[derive(Args)]
#[command(next_help_heading = "Kind of solution")]
pub struct SolutionKind {
    /// Solve A X = B, with the input as A and this file as B
    #[arg(long, value_name = "FILE")]
    pub rhs: Option<PathBuf>,
    /// Only solutions in the column space of this matrix
    #[arg(long, value_name = "FILE", conflicts_with = "rhs", hide_short_help = true)]
    pub within: Option<PathBuf>,
    /// The least-squares solution of least norm, for real parameters
    #[arg(long)]
    pub least_norm: bool,
    /// All integer solutions of a system without parameters
    #[arg(long)]
    pub integers: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Steps")]
pub struct Rules {
    /// Also show each entry as a ratio of two determinants of the input
    #[arg(long)]
    pairs: bool,
    /// Prefer a pivot that needs no assumption, and among those the simplest
    #[arg(long)]
    safe_pivots: bool,
    /// Show a bar before the last column, which is the right side
    #[arg(long)]
    bar: bool,
    /// Stop at an echelon form: clear only the entries below the pivots
    #[arg(long)]
    echelon: bool,
    /// Multiply rows, so that no fraction arises
    #[arg(long)]
    no_fractions: bool,
    /// End with the solution, or without a right side with the rank
    #[arg(long)]
    conclude: bool,
}

impl Rules {
    pub fn working(&self) -> Working {
        let mut working = Working::default();
        (working.pairs, working.safe_pivots, working.bar) = (self.pairs, self.safe_pivots, self.bar);
        (working.echelon, working.no_fractions, working.conclude) =
            (self.echelon, self.no_fractions, self.conclude);
        working
    }
}

#[derive(Args)]
pub struct Snapshots {
    /// The folders, which are searched with all those in them, or single snapshots
    #[arg(default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Write the answer into each snapshot that differs or has none yet
    #[arg(long)]
    pub update: bool,
    /// The number of snapshots that run at once [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Args)]
#[command(next_help_heading = "Publishing")]
pub struct Publishing {
    /// The width of a line, for a 10pt article [default: 345pt]
    #[arg(long, value_name = "229pt", hide_short_help = true)]
    width: Option<String>,
    /// Number the result's display, and give it this label
    #[arg(long, value_name = "eq:gain", hide_short_help = true)]
    label: Option<String>,
    /// What the result is called: its left side, its variable in another system, or its function in code
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    name: Option<String>,
    /// Give a name its own LaTeX; may be repeated
    #[arg(long, value_name = "NAME=LATEX", value_parser = spelling, hide_short_help = true)]
    spell: Vec<(String, String)>,
    /// The names of the abbreviated parts, in order; a last one such as K* is numbered for the rest
    #[arg(long, value_name = "D,K*", hide_short_help = true)]
    abbreviations: Vec<String>,
    /// Only the formulas, without the sentences on what they assume
    #[arg(long, hide_short_help = true)]
    bare: bool,
}

fn spelling(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, latex)| (name.into(), latex.into()))
        .ok_or("expected a name and its LaTeX, such as 'kon=k_{+}'")
}

impl Publishing {
    pub fn layout(&self) -> Layout {
        let layout = Layout::new()
            .bare(self.bare)
            .with(self.width.as_ref(), Layout::width)
            .with(self.label.as_ref(), Layout::label)
            .with(self.name.as_ref(), Layout::name)
            .with(list(&self.abbreviations), Layout::abbreviations);
        self.spell.iter().fold(layout, |layout, (name, latex)| layout.spell(name, latex))
    }
}

/// The values of an option that may be repeated as one list, if there are any.
pub fn list(values: &[String]) -> Option<String> {
    (!values.is_empty()).then(|| values.join(","))
}

/// A position that the user counts from 1.
pub fn position(text: &str) -> Option<usize> {
    text.trim().parse::<usize>().ok()?.checked_sub(1)
}

fn minor(text: &str) -> Result<Minor, &'static str> {
    let list = |text: &str| text.split(',').map(position).collect::<Option<Vec<_>>>();
    text.split_once(':')
        .and_then(|(rows, columns)| Some(Minor { rows: list(rows)?, columns: list(columns)? }))
        .ok_or("expected rows and columns counted from 1, such as 1,2:1,3")
}

#[derive(Args)]
pub struct Task {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub settings: Settings,
}

/// What every command that gives an answer takes.
#[derive(Args)]
pub struct Settings {
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub publishing: Publishing,
    #[command(flatten)]
    pub pictures: Pictures,
    #[command(flatten)]
    pub real: Real,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// The file to read, which gzip may have packed; without one, or with -, standard input
    pub file: Option<PathBuf>,
    /// More files with Kira's equations. A folder stands for all its files that end in .kira or .kira.gz
    #[arg(hide_short_help = true)]
    pub more: Vec<PathBuf>,
    /// A line of input, in place of a file; may be repeated
    #[arg(
        short = 'e',
        long,
        value_name = "TEXT",
        num_args = 1,
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub expression: Vec<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// The input's syntax [default: detected from the content]
    #[arg(long, value_enum, value_name = "SYNTAX", hide_short_help = true)]
    pub from: Option<Syntax>,
    /// The unknowns, in order; a pattern such as G[*] stands for all that fit it
    #[arg(long, value_name = "x,y")]
    pub unknowns: Vec<String>,
    /// Compute only these unknowns (solve, check)
    #[arg(long, value_name = "x,y")]
    pub only: Vec<String>,
    /// Substitute first, so that special values get their true answer
    #[arg(long, value_name = "a=1/2,b=c+1")]
    pub at: Vec<String>,
    /// Narrow the parameters, such as 'R1 != 0', 'p + q = 1' or '0 < c < 1'; may be repeated
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    pub assume: Vec<String>,
    /// The equations hold for all values of these names, so their coefficients are matched
    #[arg(long, value_name = "s", hide_short_help = true)]
    pub for_all: Vec<String>,
    /// The order of integrals, whose simplest are the masters
    #[arg(long, value_enum, default_value_t, hide_short_help = true)]
    pub order: Order,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Order {
    /// By the number of lines, then the family, then the sector
    #[default]
    Laporta,
    /// By the family, then the number of lines, then the sector with its last line first
    Kira,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Write a whole LaTeX document
    #[arg(long, hide_short_help = true)]
    pub standalone: bool,
    /// The shape of the formulas [default: factored; for a circuit, compact or nested]
    #[arg(long, value_enum)]
    pub form: Option<Form>,
    /// Write numerators and denominators as polynomials in these parameters
    #[arg(long, value_name = "s,t", hide_short_help = true)]
    pub collect: Vec<String>,
    /// Give Laurent series: d=4:2 has the powers of d - 4 up to the second
    #[arg(long, value_name = "d=4:2", hide_short_help = true)]
    pub series: Option<String>,
    /// Take each formula for a Laplace transform in this parameter, and give its function of t
    #[arg(long, value_name = "s", hide_short_help = true)]
    pub inverse_laplace: Option<String>,
    /// Also give the derivatives by these parameters, or by all with '*'; --at then gives these their values last
    #[arg(long, value_name = "p,q")]
    pub derivative: Vec<String>,
    /// Round coefficients to decimals with this many digits
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub digits: Option<u32>,
    /// Answer for every value of the parameters
    #[arg(long)]
    pub cases: bool,
    /// Resolve at most this many cases; the rest is shown as unresolved
    #[arg(long, value_name = "N", requires = "cases", hide_short_help = true)]
    pub max_cases: Option<usize>,
    /// Compare with a saved or hand-written answer; if they differ, show how, write nothing, and exit with 1
    #[arg(long, value_name = "FILE")]
    pub expect: Option<PathBuf>,
    /// Write to a file, which is replaced only by a whole answer
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Real parameters")]
pub struct Real {
    /// Say what is proved about the sign of each formula and derivative
    #[arg(long)]
    pub sign: bool,
    /// Say where this holds, such as 'x > 1/2'; with two parameters, --plot shades it
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    pub condition: Option<String>,
    /// Give the least and the greatest value on the ranges of --over
    #[arg(long, requires = "over", hide_short_help = true)]
    pub extremes: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub struct Pictures {
    /// Also draw the answer against one parameter, or as a heat map over two; for a circuit, its Bode plot
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// The range of a parameter in the plot or on the HTML page; w=1..1e6:log is logarithmic
    #[arg(long, value_name = "p=0..1")]
    pub over: Vec<String>,
    /// Draw the values on a logarithmic scale
    #[arg(long, hide_short_help = true)]
    pub log: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct Solving {
    /// How to expand the answer; it changes the time, never the answer
    #[arg(long, value_enum, default_value_t, hide_short_help = true)]
    pub method: Method,
    /// Prove the answer with exact arithmetic
    #[arg(long, hide_short_help = true)]
    pub certify: bool,
    /// Keep sampled points here, so that the same command resumes after a kill
    #[arg(long, value_name = "DIR", hide_short_help = true)]
    pub checkpoint: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct Run {
    /// The number of threads [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), hide_short_help = true)]
    pub threads: Option<u16>,
    /// Stop after this many seconds
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop before using more memory, such as 500MB or 8GiB [default: three quarters of the machine's]
    #[arg(long, value_name = "SIZE", hide_short_help = true)]
    pub max_memory: Option<ByteSize>,
    /// The seed of the random points and primes; it never changes the answer
    #[arg(long, value_name = "N", default_value_t = 0, hide_short_help = true)]
    pub seed: u64,
    /// Show on stderr the system as it was read, and which method ran and why
    #[arg(short, long)]
    pub verbose: bool,
}

/// The threads that were asked for, as far as they fit the address space. 0 leaves the choice to the pool.
pub fn threads(asked: Option<u16>) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    match (asked, minora_budget::max_threads()) {
        (None, usize::MAX) => 0,
        (_, most) => asked.map_or_else(cores, usize::from).min(most),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration =
        text.trim_end_matches('s').parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a positive number of seconds, such as 30 or 0.5")
}

impl Settings {
    /// The library's options, apart from the limits.
    pub fn options(&self) -> Options {
        let Self { output, real, solving, .. } = self;
        let mut options = Options::new()
            .method(solving.method)
            .certify(solving.certify)
            .seed(self.run.seed)
            .cases(output.cases)
            .signs(real.sign)
            .with(output.form, Options::form)
            .with(output.max_cases, Options::max_cases)
            .with(output.digits, Options::digits)
            .with(output.series.as_ref(), Options::series)
            .with(list(&output.collect), Options::collect)
            .with(output.inverse_laplace.as_ref(), Options::inverse_laplace)
            .with(list(&output.derivative), Options::derivatives)
            .with(real.condition.as_ref(), Options::holding)
            .with(solving.checkpoint.as_ref(), Options::checkpoint);
        if real.extremes {
            options = options.extremes(self.pictures.over.join(","));
        }
        options
    }
}
