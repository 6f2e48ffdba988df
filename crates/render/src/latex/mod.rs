//! LaTeX for documents that load amsmath, and graphicx where a matrix must be shrunk.

mod notation;
mod page;

use itertools::Itertools;
use minora_gj::Matrix;

pub use notation::{Latex, greek};
use page::{LINE, Page, scaled, text_width};

use crate::conditions::{alternatives, sides};
use crate::notation::Notation;
use crate::{Body, Case, Expr, Report, Solution, Step, Verdict};

/// Lines in one display, and cases in one brace. Pages break only between displays.
const LINES_PER_DISPLAY: usize = 30;
const LINES_PER_BRACE: usize = 18;

/// The columns that amsmath's matrices have room for.
const DEFAULT_COLUMNS: usize = 10;

/// A matrix is not cut down to entries narrower than this. It is shrunk instead.
const LEAST_ENTRY: usize = 10;

/// The report as a whole document.
pub fn latex_document(report: &Report) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage{{amsmath,graphicx}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n{}\\end{{document}}\n",
        latex(report)
    )
}

/// The report as displays, and sentences on what it assumes.
pub fn latex(report: &Report) -> String {
    let mut writer = Writer { page: Page::new(report), out: String::new() };
    let notation = &writer.page.printer.notation;
    let renamed = report
        .parameters
        .iter()
        .filter_map(|name| Some(format!("{} is {name}", notation.misread(name)?)))
        .join(", ");
    if !renamed.is_empty() && report.body.matrix().is_some() {
        writer.out += &format!("% Minora names: {renamed}\n");
    }
    if report.input.width() > DEFAULT_COLUMNS {
        writer.out += &format!("\\setcounter{{MaxMatrixCols}}{{{}}}\n", report.input.width());
    }
    writer.page.share(&report.body.formulas().into_iter().map(|formula| formula.1).collect_vec());
    writer.body(&report.body);
    let remarks = writer.remarks(report);
    writer.definitions();
    writer.out + &remarks
}

struct Writer {
    page: Page,
    out: String,
}

impl Writer {
    fn display(&mut self, lines: &[String]) {
        for lines in lines.chunks(LINES_PER_DISPLAY) {
            self.out += &format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"));
        }
    }

    fn equations<'a>(&mut self, equations: impl IntoIterator<Item = (String, &'a Expr)>) {
        let lines = equations
            .into_iter()
            .flat_map(|(left, formula)| self.page.equation(&left, &self.page.named(formula)))
            .collect_vec();
        self.display(&lines);
    }

    fn definitions(&mut self) {
        let (mut lines, mut next) = (Vec::new(), 0);
        while let Some((name, formula)) = self.page.definitions.get(next).cloned() {
            let formula = formula.map_parts(|part| self.page.named(part));
            lines.extend(self.page.equation(&self.page.printer.notation.name(&name), &formula));
            next += 1;
        }
        self.out += if lines.is_empty() { "" } else { "where\n" };
        self.display(&lines);
    }

    /// A short formula, or the name of a long one.
    fn short(&mut self, formula: &Expr, room: usize) -> String {
        let formula = self.page.within(&self.page.named(formula), room);
        let text = self.page.printer.print(&formula);
        if formula.has_minor() && self.page.width(&formula) > LINE { scaled(&text) } else { text }
    }

    /// A matrix that fits into `room`.
    fn matrix(&mut self, matrix: &Matrix<Expr>, room: usize) -> String {
        let mut matrix = matrix.filter_map(|entry| Some(self.page.named(entry)));
        if self.page.matrix_width(&matrix) > room {
            let each = (room / matrix.width().max(1)).max(LEAST_ENTRY);
            matrix = matrix.filter_map(|entry| Some(self.page.within(entry, each)));
        }
        let text = notation::matrix("pmatrix", &matrix, &self.page.printer);
        if self.page.matrix_width(&matrix) > LINE { scaled(&text) } else { text }
    }

    fn show_matrix(&mut self, matrix: &Matrix<Expr>) {
        let text = self.matrix(matrix, LINE);
        self.out += &format!("\\[\n{text}\n\\]\n");
    }

    fn names(&self, names: &[String]) -> String {
        names.iter().map(|name| format!("${}$", self.page.printer.notation.name(name))).join(", ")
    }

    fn body(&mut self, body: &Body) {
        let name = |name: &str| self.page.printer.notation.name(name);
        match body {
            Body::Determinant(value) => self.equations([("\\det A".into(), value)]),
            Body::Charpoly(variable, value) => {
                self.equations([(format!("\\det({} I - A)", name(variable)), value)])
            }
            Body::Rank(rank) => self.out += &format!("\\[ \\operatorname{{rank}} A = {rank} \\]\n"),
            Body::Matrix(matrix, _) | Body::Inverse(matrix) | Body::Sides(matrix, _) => {
                self.show_matrix(matrix)
            }
            Body::Nullspace(basis, _) if basis.height() == 0 => {
                self.out += "The null space has only the zero vector.\n"
            }
            Body::Nullspace(basis, _) => {
                self.out += "The rows of this matrix are a basis of the null space.\n";
                self.show_matrix(basis);
            }
            Body::Obstructed(multiples, side) => {
                self.out += "There is no integer solution: this sum of equations has integer coefficients.\n";
                self.equations([(self.page.printer.print(side), &Expr::of_rows(multiples))]);
            }
            Body::Singular(multiples, rank) => {
                self.out += &format!("The matrix is not invertible: its rank is {rank}, and\n");
                self.equations([("0".into(), &Expr::of_rows(multiples))]);
            }
            Body::Solution(Solution { conflict: Some((row, residual)), .. }) => {
                self.out += &format!(
                    "There is no solution: with the other equations, equation {} becomes\n",
                    row + 1
                );
                self.equations([("0".into(), residual)]);
            }
            Body::Solution(Solution { values, free, is_integral, .. }) => {
                let values =
                    values.iter().map(|(unknown, value)| (name(unknown), value.to_expr())).collect_vec();
                self.out += &if free.is_empty() {
                    String::new()
                } else {
                    format!(
                        "{} {}.\n",
                        if *is_integral { "For any integers" } else { "Free unknowns:" },
                        self.names(free)
                    )
                };
                self.equations(values.iter().map(|(left, value)| (left.clone(), value)));
            }
            Body::Cases(_, cases) => self.cases(cases),
            Body::Steps(start, steps) => {
                self.show_matrix(start);
                steps.iter().zip(1..).for_each(|(step, number)| self.step(step, number));
            }
        }
    }

    fn relation(&mut self, expr: &Expr, sign: &str, room: usize) -> String {
        let named = self.page.within(&self.page.named(expr), room);
        sides(&named).iter().map(|side| self.short(side, usize::MAX)).join(sign)
    }

    fn conditions(&mut self, zero: &[Expr], nonzero: &[Expr], room: usize) -> Vec<String> {
        let mut all = Vec::new();
        for expr in zero {
            let alternatives =
                alternatives(expr).iter().map(|factor| self.relation(factor, " = ", room)).collect_vec();
            let is_grouped = alternatives.len() > 1 && zero.len() + nonzero.len() > 1;
            let text = alternatives.join(" \\text{ or } ");
            all.push(if is_grouped {
                format!("({text})")
            } else if text_width(&text) > 2 * room {
                self.relation(expr, " = ", room)
            } else {
                text
            });
        }
        all.extend(nonzero.iter().map(|expr| self.relation(expr, " \\neq ", room)));
        all
    }

    fn cases(&mut self, cases: &[Case]) {
        let (mut rows, half) = (Vec::new(), LINE / 2 - 6);
        for case in cases {
            let answer = match &case.verdict {
                Verdict::Holds(Body::Rank(rank)) => vec![format!("\\operatorname{{rank}} A = {rank}")],
                Verdict::Holds(Body::Solution(Solution { values, free, .. })) => {
                    let mut equation = |(name, value): &(String, crate::Linear)| {
                        format!(
                            "{} = {}",
                            self.page.printer.notation.name(name),
                            self.short(&value.to_expr(), half)
                        )
                    };
                    let mut parts = values.iter().map(&mut equation).collect_vec();
                    parts.extend((!free.is_empty()).then(|| format!("\\text{{{} free}}", self.names(free))));
                    parts
                }
                Verdict::Holds(body) => vec![
                    body.matrix()
                        .filter(|matrix| matrix.height() > 0)
                        .map_or_else(|| "\\{0\\}".into(), |matrix| self.matrix(matrix, half)),
                ],
                other => vec![format!("\\text{{{}}}", other.words())],
            };
            let mut conditions = lines(&self.conditions(&case.zero, &case.nonzero, half), half + 4);
            match conditions.first_mut() {
                Some(first) => first.insert_str(0, "\\text{if } "),
                None => conditions.push("\\text{always}".into()),
            }
            let answer = lines(&answer, half + 4);
            rows.push((
                answer.len().max(conditions.len()) + 1,
                format!("{} & {}", stacked(&answer), stacked(&conditions)),
            ));
        }
        let mut height = 0;
        for (_, rows) in &rows.iter().chunk_by(|row| {
            height += row.0;
            height / LINES_PER_BRACE
        }) {
            self.out += &format!(
                "\\[\n\\begin{{cases}}\n{}\n\\end{{cases}}\n\\]\n",
                rows.map(|row| &row.1).join(" \\\\[10pt]\n")
            );
        }
    }

    fn step(&mut self, step: &Step, number: usize) {
        let assumes = step.assumes.as_ref().map_or(String::new(), |assumed| {
            format!(", assuming ${}$", self.relation(assumed, " \\neq ", LINE / 2))
        });
        let pivot = self.short(&step.pivot, LINE / 2);
        self.out += &format!(
            "\n\\noindent Step {number}. The pivot in column {} is ${pivot}${assumes}.\n",
            step.column + 1
        );
        let row = |row: usize| format!("\\mathrm{{row}}_{{{}}}", row + 1);
        let mut lines = Vec::from_iter(
            step.swapped.map(|other| format!("{} &\\leftrightarrow {}", row(number - 1), row(other))),
        );
        for (target, formula) in
            step.operations(number - 1, |factor| self.page.within(&self.page.named(factor), LINE / 2))
        {
            lines.push(format!("{} &\\leftarrow {}", row(target), self.short(&formula, usize::MAX)));
        }
        self.display(&lines);
        self.show_matrix(&step.matrix);
        if let Some(pairs) = &step.pairs {
            self.out += "As determinant pairs, this is\n";
            self.show_matrix(pairs);
        }
    }

    fn remarks(&mut self, report: &Report) -> String {
        let inline = |parts: Vec<String>| parts.iter().map(|part| format!("${part}$")).join(", ");
        let is_stepwise = matches!(report.body, Body::Steps(..)) && report.assumes.is_empty();
        let branches = report.branches.iter().map(|[radicand, root]| {
            format!("\\sqrt{{{}}} = {}", self.page.printer.print(radicand), self.page.printer.print(root))
        });
        let sentences = [
            ("It takes the roots", inline(branches.collect())),
            (
                "It assumes no further relations for",
                inline(report.opaque.iter().map(|call| self.page.printer.print(call)).collect()),
            ),
            ("It is given that", inline(self.conditions(&report.given[0], &report.given[1], LINE / 2))),
            (
                "This assumes",
                if is_stepwise {
                    String::new()
                } else {
                    inline(self.conditions(&[], &report.assumes, LINE / 2))
                },
            ),
        ];
        let said = sentences
            .iter()
            .rev()
            .filter(|sentence| !sentence.1.is_empty())
            .map(|(start, rest)| format!("{start} {rest}.\n"));
        said.chain(report.partly_factored.then(|| "It is not fully factored.\n".into())).collect()
    }
}

/// Parts with commas between them, in lines of some width.
fn lines(parts: &[String], room: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in parts {
        lines.last_mut().into_iter().for_each(|line| line.push(','));
        match lines.last_mut().filter(|line| text_width(line) + text_width(part) < room) {
            Some(line) => line.extend(["\\; ", part]),
            None => lines.push(part.clone()),
        }
    }
    lines
}

fn stacked(lines: &[String]) -> String {
    if let [only] = lines {
        only.clone()
    } else {
        format!("\\begin{{aligned}} &{} \\end{{aligned}}", lines.join(" \\\\ &"))
    }
}
