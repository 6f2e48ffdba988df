//! Text for people, which also reads back as input. Whatever is not a formula is a comment.

use std::collections::HashSet;

use itertools::Itertools;
use minora_budget::ParallelMap;
use minora_model::{Body, Case, Eigenspace, Expr, Linear, Matrix, Operation, Report, Solution, Worked};

use crate::conditions::in_reading_order;
use crate::notation::Printer;
use crate::notation::cells;
use crate::plain::Plain;
use crate::remarks::{conditions, diagonalisability, remarks, root_apart};

/// Columns wider than this are not padded.
const ALIGNED_WIDTH: usize = 60;

const OBSTRUCTION: &str = "this sum of equations has integer coefficients, but not an integer on the right";

/// The report as text.
pub fn text(report: &Report) -> String {
    let printer = Printer::new(Plain, &report.symbols);
    let mut lines = Vec::new();
    // Without a declaration these would read back as a number, or as a product such as `ky`.
    let unknowns = if let Body::Solution(solution) = &report.body { solution.shown() } else { Vec::new() };
    let unknowns: HashSet<&str> = unknowns.into_iter().collect();
    let ends_in_unknown = |name: &str| name.char_indices().any(|(at, _)| unknowns.contains(&name[at..]));
    if report.parameters.iter().any(|name| name == "I" || name == "pi" || ends_in_unknown(name)) {
        lines.push(format!("parameters: {}", report.parameters.join(", ")));
    }
    let mut answer = body(&report.body, report, &printer);
    lines.extend(answer.drain(..usize::from(matches!(report.body, Body::Solution(_)))));
    lines.extend(
        report
            .definitions
            .iter()
            .par_map(|(name, formula)| format!("let {name} = {}", printer.print(formula))),
    );
    lines.extend(answer);
    lines.extend(
        report.derivatives.iter().flat_map(|(parameter, body)| derivative(parameter, body, report, &printer)),
    );
    lines.extend(remarks(report, &printer).iter().map(|remark| format!("# {remark}")));
    let derived = report
        .derived_input()
        .into_iter()
        .flat_map(|input| ["The minors are those of".into()].into_iter().chain(table(&input, &printer)));
    lines.extend(derived.map(|line| format!("# {line}")));
    lines.push(String::new());
    lines.join("\n")
}

/// The same without its declarations and comments.
pub fn bare_text(report: &Report) -> String {
    let is_kept = |line: &&str| {
        let is_verdict = ["# No ", "# Not invertible", "# The null space has", "# The derivative"]
            .iter()
            .any(|start| line.trim_start().starts_with(start));
        is_verdict
            || !["#", "unknowns: ", "parameters: "].iter().any(|start| line.trim_start().starts_with(start))
    };
    text(report).lines().filter(is_kept).flat_map(|line| [line, "\n"]).collect()
}

fn body(body: &Body, report: &Report, printer: &Printer<Plain>) -> Vec<String> {
    match body {
        Body::Determinant(value) | Body::Charpoly(_, value) => vec![printer.print(value)],
        Body::Cases(_, cases) => all_cases(cases, printer, &|own| in_case(own, report, printer)),
        Body::Steps(..) | Body::Worked(_) => {
            body.worked().iter().flat_map(|own| worked(own, report, printer)).collect()
        }
        Body::Obstructed(multiples, side) => vec![
            format!("# No integer solution: {OBSTRUCTION}."),
            format!("{} = {}", printer.print(&Expr::of_rows(multiples)), printer.print(side)),
        ],
        Body::Rank(rank) => vec![rank.to_string()],
        Body::Listed(kind, all) => {
            let one = |((name, matrix), number): (&(String, Matrix<Expr>), usize)| match kind.formula(matrix)
            {
                Some(formula) if name.is_empty() => vec![printer.print(&formula)],
                Some(formula) => vec![format!("{name} = {}", printer.print(&formula))],
                None => {
                    let caption = if name.is_empty() { format!("Result {number}") } else { name.clone() };
                    let heading = (all.len() > 1 || !name.is_empty() || matrix.height() == 0).then(|| {
                        format!("# {caption}{}", if matrix.height() == 0 { " is empty." } else { ":" })
                    });
                    heading.into_iter().chain(table(matrix, printer)).collect()
                }
            };
            all.iter().zip(1..).flat_map(one).collect()
        }
        Body::Eigen(spaces) => {
            let verdict = format!("# {}", diagonalisability(body));
            spaces.iter().flat_map(|space| eigenspace(space, report, printer)).chain([verdict]).collect()
        }
        Body::Solution(found) => solution(found, printer),
        Body::Matrix(matrix, _) | Body::Inverse(matrix) | Body::Function(matrix) | Body::Sides(matrix, _) => {
            table(matrix, printer)
        }
        Body::Nullspace(basis, _) if basis.height() == 0 => {
            vec!["# The null space has only the zero vector.".into()]
        }
        Body::Nullspace(basis, _) => ["# A basis of the null space, one vector a row.".into()]
            .into_iter()
            .chain(table(basis, printer))
            .collect(),
        Body::Singular(multiples, rank) => {
            let cause =
                if multiples.len() == 1 { "this row is zero" } else { "these rows depend on each other" };
            vec![
                format!("# Not invertible: the rank is {rank}, and {cause}."),
                format!("{} = 0", printer.print(&Expr::of_rows(multiples))),
            ]
        }
    }
}

fn solution(solution: &Solution, printer: &Printer<Plain>) -> Vec<String> {
    let (Solution { free, values, conflict, .. }, shown) = (solution, solution.shown());
    let mut lines = vec![format!("unknowns: {}", shown.join(", "))];
    let shown: HashSet<&str> = shown.into_iter().collect();
    if let Some((row, residual)) = conflict {
        lines.push(format!("# No solution: with the other equations, equation {} becomes", row + 1));
        lines.push(format!("0 = {}", printer.print(residual)));
        return lines;
    }
    lines.extend(
        values.iter().par_map(|(name, value)| format!("{name} = {}", printer.print(&value.to_expr()))),
    );
    lines.extend(values.is_empty().then(|| "0 = 0".into()));
    if solution.is_integral {
        lines.extend((!free.is_empty()).then(|| format!("# For any integers {}.", free.join(", "))));
        return lines;
    }
    let (named, others): (Vec<&String>, Vec<&String>) =
        free.iter().partition(|name| shown.contains(name.as_str()));
    let names = named
        .iter()
        .map(ToString::to_string)
        .chain((!others.is_empty()).then(|| format!("{} not shown here", others.len())));
    lines.extend(
        (!free.is_empty())
            .then(|| format!("# Infinitely many solutions. Free unknowns: {}.", names.format(", "))),
    );
    lines
}

pub fn table(matrix: &Matrix<Expr>, printer: &Printer<Plain>) -> Vec<String> {
    stage(matrix, false, printer)
}

/// The entries of a matrix, as wide as their columns.
fn padded(matrix: &Matrix<Expr>, printer: &Printer<Plain>) -> Vec<Vec<String>> {
    let rows = cells(matrix, |entry| printer.print(entry));
    let width = |j: usize| {
        rows.iter()
            .map(|row| row[j].chars().count())
            .max()
            .filter(|&width| width <= ALIGNED_WIDTH)
            .unwrap_or(0)
    };
    let widths = (0..matrix.width()).map(width).collect_vec();
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect())
        .collect()
}

fn derivative(parameter: &str, found: &Body, report: &Report, printer: &Printer<Plain>) -> Vec<String> {
    let heading = (!matches!(found, Body::Solution(_))).then(|| format!("# The derivative by {parameter}:"));
    heading.into_iter().chain(slopes(parameter, found, report, printer)).collect()
}

fn slopes(parameter: &str, found: &Body, report: &Report, printer: &Printer<Plain>) -> Vec<String> {
    let line = |(name, value): &(String, Linear)| {
        format!("diff({name}, {parameter}) = {}", printer.print(&value.to_expr()))
    };
    let of_space = |(space, number): (&Eigenspace, usize)| {
        let heading = format!(
            "eigenvalue {number} changes by {}, and its eigenvectors by",
            printer.print(&space.value)
        );
        [heading].into_iter().chain(indented(table(&space.vectors, printer)))
    };
    match (found, found.matrix()) {
        (_, Some(matrix)) => table(matrix, printer),
        (Body::Solution(solution), _) => solution.values.iter().map(line).collect(),
        (Body::Eigen(spaces), _) => spaces.iter().zip(1..).flat_map(of_space).collect(),
        (Body::Cases(_, cases), _) => {
            all_cases(cases, printer, &|own| slopes(parameter, own, report, printer))
        }
        _ => body(found, report, printer),
    }
}

fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!("    {line}") })
}

fn eigenspace(space: &Eigenspace, report: &Report, printer: &Printer<Plain>) -> Vec<String> {
    let (value, count) = (printer.print(&space.value), space.vectors.height());
    let which = match (&space.root_of, root_apart(space, report)) {
        (None, _) => format!("eigenvalue {value}"),
        (Some(polynomial), None) => format!("each root {value} of {}", printer.print(polynomial)),
        (Some(polynomial), Some(root)) => format!(
            "for each root {} of {}, eigenvalue {value}",
            printer.print(&root),
            printer.print(polynomial)
        ),
    };
    let heading = format!(
        "{which}, of multiplicity {}, has the eigenvector{}",
        space.multiplicity,
        if count == 1 { "" } else { "s" }
    );
    [heading].into_iter().chain(indented(table(&space.vectors, printer))).collect()
}

/// `answer` gives the lines of a case that has one.
fn all_cases(cases: &[Case], printer: &Printer<Plain>, answer: &dyn Fn(&Body) -> Vec<String>) -> Vec<String> {
    let one = |(case, number): (&Case, usize)| {
        let heading = match conditions(&case.zero, case.nonzero.iter(), printer) {
            text if text.is_empty() => "always:".into(),
            text if number > 1 && number == cases.len() && case.zero.is_empty() => {
                format!("otherwise, that is if {text}:")
            }
            text => format!("if {text}:"),
        };
        [heading]
            .into_iter()
            .chain(indented(case.answer().map_or_else(|| vec![case.verdict.words().into()], answer)))
    };
    in_reading_order(cases).into_iter().zip(1..).flat_map(one).collect()
}

fn in_case(found: &Body, report: &Report, printer: &Printer<Plain>) -> Vec<String> {
    match found {
        Body::Rank(rank) => vec![format!("rank {rank}")],
        Body::Solution(found) => {
            solution(found, printer).into_iter().skip(1).filter(|line| line != "0 = 0").collect()
        }
        Body::Sides(matrix, _) if !found.free().is_empty() => {
            let free =
                format!("# Infinitely many solutions. Free unknowns: {}.", found.free().iter().join(", "));
            table(matrix, printer).into_iter().chain([free]).collect()
        }
        _ => body(found, report, printer),
    }
}

/// A table with a bar before its last column, if it has one.
fn stage(matrix: &Matrix<Expr>, has_bar: bool, printer: &Printer<Plain>) -> Vec<String> {
    let rows = padded(matrix, printer);
    let line = |row: &Vec<String>| match &row[..] {
        [others @ .., last] if has_bar => format!("{} | {last}", others.join(", ")),
        _ => row.join(", "),
    };
    rows.iter().map(line).collect()
}

fn worked(worked: &Worked, report: &Report, printer: &Printer<Plain>) -> Vec<String> {
    let stage = |matrix: &Matrix<Expr>| stage(matrix, worked.has_bar, printer);
    let operation = |own: &Operation| format!("  row{} <- {}", own.row + 1, printer.print(&own.formula()));
    let mut lines =
        Vec::from_iter((worked.shared > 0).then(|| format!("After step {}, the matrix is", worked.shared)));
    lines.extend(stage(&worked.start));
    if let Some((operations, after)) = &worked.clearing {
        lines.extend([String::new(), "The denominators are cleared.".into()]);
        lines.extend(operations.iter().map(operation).chain(stage(after)));
    }
    for ((step, operations), number) in worked.steps.iter().zip(worked.shared + 1..) {
        let assumes = step.assumes.as_ref().map_or(String::new(), |assumed| {
            format!(", assuming {}", conditions(&[], [assumed].into_iter(), printer))
        });
        let pivot = printer.print(&step.pivot);
        lines.extend([
            String::new(),
            format!("Step {number}. The pivot in column {} is {pivot}{assumes}.", step.column + 1),
        ]);
        lines.extend(step.swapped.map(|other| format!("  row{number} <-> row{}", other + 1)));
        lines.extend(operations.iter().map(operation));
        if step.swapped.is_some() || !operations.is_empty() || matches!(report.body, Body::Steps(..)) {
            lines.extend(stage(&step.matrix));
        }
        lines.extend(
            step.pairs
                .iter()
                .flat_map(|pairs| ["As determinant pairs:".into()].into_iter().chain(stage(pairs))),
        );
    }
    if let Some(verdict) = &worked.conclusion {
        lines.extend([String::new(), "Conclusion:".into()]);
        lines.extend(
            verdict
                .answer()
                .map_or_else(|| vec![verdict.words().into()], |body| in_case(body, report, printer)),
        );
    }
    lines
}
