//! Answers as functions in C, Rust or Python, in floating point.

mod graph;
mod language;

use itertools::Itertools;
use minora_gj::{Matrix, Minor};

use graph::{Graph, Id, Node};
pub use language::Language;
use language::Target;

use crate::notation::{Plain, Printer};
use crate::text::remarks;
use crate::{Body, Expr, Report, Solution};

/// The deepest expression in one statement. Compilers and Python's parser have limits.
const MOST_DEPTH: usize = 10;

/// The bits of the largest number that a double holds.
const MOST_BITS: u64 = 1023;

/// A numeric elimination of [A | B], which replaces B by A^-1 B and gives det A.
struct Elimination {
    size: usize,
    width: usize,
    entries: Vec<(usize, Id)>,
}

enum Output {
    Node(Id),
    /// A position in the eliminated matrix, row by row.
    Entry(usize),
    Determinant,
}

/// What a function computes.
struct Plan {
    name: &'static str,
    /// What the results are, for the comment.
    results: String,
    elimination: Option<Elimination>,
    outputs: Vec<Output>,
}

fn elimination(rows: &Matrix<Expr>, graph: &mut Graph) -> Elimination {
    let entries = rows
        .rows()
        .iter()
        .enumerate()
        .flat_map(|(i, row)| row.iter().map(move |(j, entry)| (i * rows.width() + j, entry)));
    Elimination {
        size: rows.height(),
        width: rows.width(),
        entries: entries.map(|(at, entry)| (at, graph.expr(entry))).collect(),
    }
}

/// The pivot rows of a system, with the free unknowns moved to the right side.
fn regular_part(input: &Matrix<Expr>, pivots: &Minor, solution: &Solution) -> Matrix<Expr> {
    let row = |&i: &usize| {
        let (mut row, mut side) = (Vec::new(), Vec::new());
        for (j, entry) in &input.rows()[i] {
            match (pivots.columns.binary_search(j), solution.unknowns.get(*j)) {
                (Ok(at), _) => row.push((at, entry.clone())),
                (_, Some(free)) => {
                    side.push(Expr::product([entry.clone(), Expr::Name(free.clone())]).signed(true))
                }
                (_, None) => side.push(entry.clone()),
            }
        }
        row.push((pivots.rows.len(), Expr::sum(side)));
        row
    };
    Matrix::new(pivots.rows.iter().map(row).collect(), pivots.rows.len() + 1)
}

fn plan(report: &Report, graph: &mut Graph) -> Result<Plan, &'static str> {
    let pivots = report.body.formulas().into_iter().find_map(|(_, formula)| match formula.as_quotient() {
        (_, _, Some(Expr::Minor(minor))) | (_, Expr::Minor(minor), None) => Some(minor),
        _ => None,
    });
    let input = || report.input.filter_map(|entry| Some(Expr::from(entry)));
    let shape =
        |matrix: &Matrix<Expr>| format!("the {} x {} entries, row by row", matrix.height(), matrix.width());
    let mut eliminated = None;
    let (name, results, outputs) = match (&report.body, pivots) {
        (Body::Solution(Solution { conflict: Some(_), .. }), _) => return Err("the system has no solution"),
        (Body::Singular(..), _) => return Err("the matrix has no inverse"),
        (Body::Rank(_) | Body::Cases(..) | Body::Steps(..), _) => {
            return Err("only one solution, determinant or matrix becomes a function");
        }
        (Body::Matrix(..) | Body::Nullspace(..), Some(_)) => {
            return Err("with --form minors, only solve, det and inverse become a function");
        }
        (Body::Determinant(value) | Body::Charpoly(_, value), None) => {
            ("determinant", "the determinant".into(), vec![Output::Node(graph.expr(value))])
        }
        (Body::Determinant(_) | Body::Charpoly(..), Some(_)) => {
            eliminated = Some(elimination(&input(), graph));
            ("determinant", "the determinant".into(), vec![Output::Determinant])
        }
        (Body::Inverse(inverse), Some(_)) => {
            let (size, mut rows) = (inverse.height(), input().into_rows());
            rows.iter_mut().zip(size..).for_each(|(row, column)| row.push((column, Expr::Poly(1.into()))));
            eliminated = Some(elimination(&Matrix::new(rows, 2 * size), graph));
            (
                "matrix",
                shape(inverse),
                (0..size)
                    .cartesian_product(size..2 * size)
                    .map(|(i, j)| Output::Entry(2 * size * i + j))
                    .collect(),
            )
        }
        (Body::Matrix(matrix, _) | Body::Inverse(matrix) | Body::Nullspace(matrix, _), None) => {
            let entry = |(i, j)| Output::Node(graph.expr(matrix.get(i, j).unwrap_or(&Expr::zero())));
            (
                "matrix",
                shape(matrix),
                (0..matrix.height()).cartesian_product(0..matrix.width()).map(entry).collect(),
            )
        }
        (Body::Solution(solution), _) => {
            eliminated = pivots.map(|pivots| elimination(&regular_part(&input(), pivots, solution), graph));
            let mut values = solution.values.iter().peekable();
            let output = |&column: &usize| match (
                values.next_if(|value| value.0 == solution.unknowns[column]),
                pivots,
            ) {
                (None, _) => Output::Node(graph.node(Node::Input(solution.unknowns[column].clone()))),
                (Some((_, value)), None) => Output::Node(graph.expr(&value.to_expr())),
                (Some(_), Some(pivots)) => Output::Entry(
                    (pivots.columns.partition_point(|&j| j < column) + 1) * (pivots.rows.len() + 1) - 1,
                ),
            };
            (
                "solve",
                solution.wanted.iter().map(|&column| &solution.unknowns[column]).join(", "),
                solution.wanted.iter().map(output).collect(),
            )
        }
    };
    if outputs.is_empty() {
        Err("the answer has no entries")
    } else {
        Ok(Plan { name, results, elimination: eliminated, outputs })
    }
}

/// The report as a function of the parameters and the free unknowns, or why there is none.
pub fn code(report: &Report, language: Language) -> Result<String, &'static str> {
    let plain = Printer::new(Plain, &report.symbols);
    let spell = |variable: usize| plain.symbol(variable).0.clone();
    let mut graph = Graph::new(&report.symbols, &spell);
    let plan = plan(report, &mut graph)?;
    let nodes = &graph.nodes;
    if nodes.iter().any(|node| matches!(node, Node::Number(n) if n.bits() > MOST_BITS)) {
        return Err("a coefficient is too large for floating point; try --form minors");
    }
    let used = nodes
        .iter()
        .filter_map(|node| if let Node::Input(name) = node { Some(name) } else { None })
        .collect::<std::collections::HashSet<_>>();
    let (named, calls) = (
        report.names().unique().collect_vec(),
        nodes.iter().filter_map(|node| if let Node::Input(name) = node { Some(name) } else { None }),
    );
    let inputs = named
        .iter()
        .copied()
        .filter(|name| used.contains(name) || report.parameters.contains(name))
        .chain(calls)
        .unique()
        .collect_vec();
    let target = Target::new(language, nodes.contains(&Node::ImaginaryUnit), &inputs);

    // A value gets a variable if it is used twice, or if its expression has grown too deep.
    let mut uses = vec![0; nodes.len()];
    let roots =
        plan.outputs.iter().filter_map(|output| if let Output::Node(id) = output { Some(*id) } else { None });
    roots
        .chain(plan.elimination.iter().flat_map(|elimination| &elimination.entries).map(|entry| entry.1))
        .for_each(|id| uses[id] += 1);
    for id in (0..nodes.len()).rev() {
        let count = usize::from(uses[id] > 0);
        nodes[id].operands().into_iter().for_each(|operand| uses[operand] += count);
    }
    let (mut texts, mut statements) = (Vec::<(String, u8, usize)>::new(), Vec::new());
    for (node, &count) in nodes.iter().zip(&uses) {
        let depth = node.operands().iter().map(|&operand| texts[operand].2 + 1).max().unwrap_or(0);
        let (text, binding) = target.operation(node, |operand, least| {
            if texts[operand].1 < least {
                format!("({})", texts[operand].0)
            } else {
                texts[operand].0.clone()
            }
        });
        let is_named = depth > 0
            && count > 0
            && (count > 1 && !matches!(node, Node::Negative(_)) || depth >= MOST_DEPTH);
        texts.push(if is_named {
            (target.define(&text, &mut statements), u8::MAX, 0)
        } else {
            (text, binding, depth)
        });
    }
    if let Some(Elimination { size, width, entries }) = &plan.elimination {
        target.eliminate(*size, *width, entries.iter().map(|&(at, id)| (at, &texts[id].0)), &mut statements);
    }
    let results = plan.outputs.iter().map(|output| match output {
        Output::Node(id) => texts[*id].0.clone(),
        Output::Entry(at) => format!("work[{at}]"),
        Output::Determinant => "det".into(),
    });
    let comments = [format!("Gives {}.", plan.results)]
        .into_iter()
        .chain(target.renaming())
        .chain(remarks(report, &plain));
    let unused = inputs.iter().copied().filter(|name| !used.contains(name)).collect_vec();
    Ok(target.file(
        plan.name,
        &comments.collect_vec(),
        [&inputs, &unused],
        statements,
        &results.collect_vec(),
        plan.elimination.is_some(),
    ))
}
