//! The LaTeX of an answer that is not compact and has no layout options. People snapshot it, so its bytes stay as they are.
//!
//! It needs amsmath, and graphicx where a matrix must be shrunk. The layout that may improve is in [`crate::page`].

mod cases;

mod page;

use itertools::Itertools;
use minora_model::{Body, Eigenspace, Expr, Matrix, Report, Solution, Step};
use page::{LINE, Page, scaled};

use crate::findings::{self, Voice};
use crate::latex::{self, names::prose};
use crate::notation::Notation;
use crate::remarks::{PIVOT_MINOR, diagonalisability, on_topic, provisos, root_apart, rounding};

/// Lines in one display. Pages break only between displays.
const LINES_PER_DISPLAY: usize = 30;

/// The columns that amsmath's matrices have room for.
const DEFAULT_COLUMNS: usize = 10;

/// A matrix is not cut down to entries narrower than this. It is shrunk instead.
const MIN_ENTRY: usize = 10;

/// The report as displays, and sentences on what it assumes.
pub fn classic(report: &Report) -> String {
    let mut writer = Writer { report, page: Page::new(report), out: String::new() };
    writer.out.extend(writer.page.printer.notation.renaming(report).map(|line| format!("% {line}\n")));
    if report.input.width() > DEFAULT_COLUMNS {
        writer.out += &format!("\\setcounter{{MaxMatrixCols}}{{{}}}\n", report.input.width());
    }
    writer.page.share(&report.body.formulas().into_iter().map(|formula| formula.1).collect_vec());
    writer.body(&report.body);
    report.derivatives.iter().for_each(|(parameter, body)| writer.derivative(parameter, body));
    let remarks = writer.remarks(report);
    writer.definitions(report);
    writer.out + &remarks
}

struct Writer<'a> {
    report: &'a Report,
    page: Page,
    out: String,
}

impl Writer<'_> {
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

    fn definitions(&mut self, report: &Report) {
        let (mut lines, mut next) = (Vec::new(), 0);
        for (name, formula) in &report.definitions {
            lines.extend(self.page.equation(&self.page.printer.notation.name(name), formula));
        }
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
            let each = (room / matrix.width().max(1)).max(MIN_ENTRY);
            matrix = matrix.filter_map(|entry| Some(self.page.within(entry, each)));
        }
        let text = latex::matrix("pmatrix", &matrix, &self.page.printer);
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
            Body::Matrix(matrix, _)
            | Body::Inverse(matrix)
            | Body::Function(matrix)
            | Body::Sides(matrix, _) => {
                let free = body.free().into_iter().cloned().collect_vec();
                if !free.is_empty() {
                    self.out += &format!("Free unknowns: {}.\n", self.names(&free));
                }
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
            Body::Cases(_, cases) => self.cases(cases, None),
            Body::Eigen(spaces) => {
                spaces.iter().for_each(|space| self.eigenspace(space));
                self.out += &format!("{}\n", diagonalisability(body));
            }
            Body::Worked(_) | Body::Listed(..) => unreachable!("these are always laid out as a page"),
            Body::Steps(start, steps) => {
                self.show_matrix(start);
                steps.iter().zip(1..).for_each(|(step, number)| self.step(step, number));
            }
        }
    }

    fn derivative(&mut self, parameter: &str, body: &Body) {
        let by = self.page.printer.notation.name(parameter);
        let partial = |name: &str| format!("\\frac{{\\partial {name}}}{{\\partial {by}}}");
        match (body, body.matrix()) {
            (_, Some(matrix)) => {
                self.out += &format!("Its derivative by ${by}$ is\n");
                self.show_matrix(matrix);
            }
            (Body::Solution(Solution { values, .. }), _) => {
                let name = |name: &str| partial(&self.page.printer.notation.name(name));
                let values =
                    values.iter().map(|(unknown, value)| (name(unknown), value.to_expr())).collect_vec();
                self.equations(values.iter().map(|(left, value)| (left.clone(), value)));
            }
            (Body::Cases(_, cases), _) => self.cases(cases, Some(parameter)),
            (Body::Eigen(spaces), _) => {
                for (space, number) in spaces.iter().zip(1..) {
                    let value = self.short(&space.value, LINE / 2);
                    self.out += &format!(
                        "The derivative of eigenvalue {number} by ${by}$ is ${value}$, and that of its eigenvectors is\n"
                    );
                    self.show_matrix(&space.vectors);
                }
            }
            _ => self.equations(body.formulas().into_iter().map(|(_, formula)| (partial("\\det"), formula))),
        }
    }

    fn eigenspace(&mut self, space: &Eigenspace) {
        let value = self.short(&space.value, LINE / 2);
        let which = match (&space.root_of, root_apart(space, self.report)) {
            (Some(polynomial), Some(root)) => format!(
                "For each root ${}$ of ${}$, the eigenvalue ${value}$",
                self.short(&root, LINE),
                self.short(polynomial, LINE / 2)
            ),
            (Some(polynomial), None) => {
                format!("Each root ${value}$ of ${}$", self.short(polynomial, LINE / 2))
            }
            (None, _) => format!("The eigenvalue ${value}$"),
        };
        self.out +=
            &format!("{which} has multiplicity {}, and these rows as eigenvectors:\n", space.multiplicity);
        self.show_matrix(&space.vectors);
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
        for operation in
            step.operations(number - 1, |factor| self.page.within(&self.page.named(factor), LINE / 2))
        {
            lines.push(format!(
                "{} &\\leftarrow {}",
                row(operation.row),
                self.short(&operation.formula(), usize::MAX)
            ));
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
        // A minor is written out only where the answer has minors too, or where it fits into a line.
        let has_minors = report.body.entries().any(Expr::has_minor);
        let is_shown = |own: &Expr| has_minors || !own.has_minor() || self.page.width(own) <= LINE;
        let (shown, hidden): (Vec<Expr>, Vec<Expr>) = report.assumes.iter().cloned().partition(is_shown);
        let branches = report.branches.iter().map(|[radicand, root]| {
            format!("\\sqrt{{{}}} = {}", self.page.printer.print(radicand), self.page.printer.print(root))
        });
        let identity = |sides: &[Expr; 2]| sides.iter().map(|side| self.page.printer.print(side)).join(" = ");
        let (identities, branches) =
            (inline(report.identities.iter().map(identity).collect()), inline(branches.collect()));
        let given = inline(self.conditions(&report.given[0], &report.given[1], LINE / 2));
        let assumed =
            [inline(self.conditions(&[], &shown, LINE / 2))].into_iter().filter(|list| !list.is_empty());
        let assumed =
            assumed.chain((!hidden.is_empty()).then(|| format!("that {PIVOT_MINOR}"))).join(", and ");
        let sentences = [
            ("It takes", identities),
            ("It takes the roots", branches),
            (
                "It assumes no further relations for",
                inline(report.opaque.iter().map(|call| self.page.printer.print(call)).collect()),
            ),
            ("It is given that", given),
            ("This assumes", assumed),
        ];
        let said = sentences
            .iter()
            .rev()
            .filter(|sentence| !sentence.1.is_empty())
            .map(|(start, rest)| format!("{start} {rest}.\n"));
        let series = crate::remarks::series(report, |base| format!("${}$", self.page.printer.print(base)));
        let voice = Voice {
            formula: &|expr| self.page.printer.print(expr),
            inline: &|latex| format!("${latex}$"),
            words: &prose,
            at_least: "\\geq",
        };
        on_topic(report)
            .map(|remark| prose(&remark))
            .chain(findings::sentences(report, &voice))
            .chain(series)
            .map(|sentence| sentence + "\n")
            .chain(said)
            .chain(provisos(report).into_iter().chain(rounding(report)).map(|sentence| sentence + "\n"))
            .chain(report.partly_factored.then(|| "It is not fully factored.\n".into()))
            .collect()
    }
}
