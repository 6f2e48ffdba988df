//! JSON for programs. Formulas are strings in the input syntax, and positions count from 1.

use itertools::Itertools;
use minora_budget::ParallelMap;
use minora_model::{
    Body, Case, Eigenspace, Expr, Fact, Key, Linear, Listing, Matrix, Minor, Operation, Report, Solution,
    Status, Step, Verdict, Worked,
};
use serde_json::{Map, Value, json};

use crate::notation::Printer;
use crate::plain::Plain;
use crate::remarks::root_apart;

/// Raised when a key changes its meaning or goes. New keys may appear without that.
const FORMAT_VERSION: u32 = 1;

/// The report as JSON.
pub fn json(report: &Report) -> String {
    let writer = Writer(Printer::new(Plain, &report.symbols), report);
    let mut keys = vec![("format_version", json!(FORMAT_VERSION)), ("parameters", json!(report.parameters))];
    let definition = |(name, formula): &(String, Expr)| {
        object([("name", json!(name)), ("formula", writer.entry(formula))])
    };
    keys.extend(
        (!report.definitions.is_empty())
            .then(|| ("definitions", report.definitions.iter().map(definition).collect())),
    );
    let facts = report.topic.iter().flat_map(|topic| &topic.facts);
    let formula = |name: &str| match &report.body {
        Body::Solution(solution) => {
            solution.values.iter().find(|own| own.0 == name).map(|own| writer.linear(&own.1))
        }
        _ => None,
    };
    keys.extend(facts.map(|(key, value)| (key.as_str(), fact(value, formula))));
    keys.extend(writer.in_topic(&report.body).unwrap_or_else(|| writer.body(&report.body)));
    let formulas = |body: &Body| {
        let is_formulas = |key: &(&str, Value)| {
            [
                "solution",
                "matrix",
                "basis",
                "determinant",
                "charpoly",
                "eigenvalues",
                "cases",
                "results",
                "value",
                "lower",
                "upper",
            ]
            .contains(&key.0)
        };
        let plain = || writer.body(body).into_iter().filter(is_formulas).collect();
        object(writer.in_topic(body).unwrap_or_else(plain))
    };
    let derivative = |(parameter, body): &(String, Body)| (parameter.clone(), formulas(body));
    if let Some((own, of_derivatives)) = report.annex.findings.signs.split_first() {
        let mut signs = formulas(own);
        for ((parameter, _), body) in report.derivatives.iter().zip(of_derivatives) {
            signs["derivatives"][parameter] = formulas(body);
        }
        keys.push(("signs", crate::findings::with_zeros_named(signs)));
    }
    keys.extend(crate::findings::keys(report, &Printer::new(Plain, &report.symbols)));
    keys.extend(
        (!report.derivatives.is_empty())
            .then(|| ("derivatives", object(report.derivatives.iter().map(derivative)))),
    );
    keys.extend(report.digits.map(|digits| ("rounded_to_digits", json!(digits))));
    keys.push(("assumes", writer.conditions(&report.assumes)));
    keys.extend((!report.provisos.is_empty()).then(|| ("assumes_that", json!(report.provisos))));
    let identity = |sides: &[Expr; 2]| writer.conditions(sides);
    keys.extend(
        (!report.identities.is_empty())
            .then(|| ("assumes_equal", report.identities.iter().map(identity).collect())),
    );
    keys.extend(report.derived_input().map(|input| ("minors_of", writer.matrix(&input))));
    let [zero, nonzero] = &report.given;
    let branch = |[radicand, root]: &[Expr; 2]| {
        object([("radicand", writer.entry(radicand)), ("root", writer.entry(root))])
    };
    keys.extend((zero.len() + nonzero.len() > 0).then(|| {
        ("given", object([("zero", writer.conditions(zero)), ("nonzero", writer.conditions(nonzero))]))
    }));
    keys.extend(
        (!report.opaque.is_empty()).then(|| ("assumes_independent", writer.conditions(&report.opaque))),
    );
    keys.extend(
        (!report.branches.is_empty())
            .then(|| ("assumes_roots", report.branches.iter().map(branch).collect())),
    );
    keys.extend(report.series.as_ref().map(|(base, order)| {
        ("series", object([("powers_of", writer.entry(base)), ("order", json!(order))]))
    }));
    keys.extend(report.partly_factored.then(|| ("fully_factored", json!(false))));
    let mut out = String::new();
    lay_out(&object(keys), 0, &mut out);
    out + "\n"
}

fn object<K: Into<String>>(keys: impl IntoIterator<Item = (K, Value)>) -> Value {
    keys.into_iter().map(|(key, value)| (key.into(), value)).collect::<Map<_, _>>().into()
}

/// `formula` gives that of a value by its name.
fn fact(fact: &Fact, formula: impl Fn(&str) -> Option<Value>) -> Value {
    match fact {
        Fact::Number(number) => json!(number),
        Fact::Count(count) => json!(count),
        Fact::Numbers(numbers) => json!(numbers),
        Fact::Names(names) => json!(names),
        Fact::Condition(pieces) => {
            let piece = |own: &String| {
                formula(own).and_then(|text| text.as_str().map(String::from)).unwrap_or(own.clone())
            };
            json!(pieces.iter().map(piece).collect::<String>())
        }
        Fact::Formulas(formulas) => object(formulas.iter().map(|(name, formula)| (name, json!(formula)))),
    }
}

fn minor(minor: &Minor) -> Value {
    let from_one = |positions: &[usize]| positions.iter().map(|position| position + 1).collect::<Value>();
    object([("rows", from_one(&minor.rows)), ("columns", from_one(&minor.columns))])
}

/// A signed minor or ratio of minors as a pair.
fn pair(expr: &Expr) -> Option<Value> {
    let (negative, Expr::Minor(above), below) = expr.as_quotient() else { return None };
    let below = if let Some(Expr::Minor(below)) = below { minor(below) } else { minor(&Minor::default()) };
    Some(object([
        ("sign", json!(if negative { -1 } else { 1 })),
        ("numerator", minor(above)),
        ("denominator", below),
    ]))
}

struct Writer<'a>(Printer<Plain>, &'a Report);

impl<'a> Writer<'a> {
    fn entry(&self, expr: &Expr) -> Value {
        pair(expr).unwrap_or_else(|| self.0.print(expr).into())
    }

    fn conditions(&self, conditions: &[Expr]) -> Value {
        conditions
            .iter()
            .map(
                |condition| {
                    if let Expr::Minor(inner) = condition { minor(inner) } else { self.entry(condition) }
                },
            )
            .collect()
    }

    fn linear(&self, linear: &Linear) -> Value {
        if !linear.terms.iter().any(|(_, coefficient)| matches!(coefficient.as_quotient().1, Expr::Minor(_)))
        {
            return self.entry(&linear.to_expr());
        }
        let terms = object(linear.terms.iter().map(|(name, coefficient)| (name, self.entry(coefficient))));
        object([
            ("constant", self.entry(linear.constant.as_ref().unwrap_or(&Expr::zero()))),
            ("coefficients", terms),
        ])
    }

    fn matrix(&self, matrix: &Matrix<Expr>) -> Value {
        let row = |i: usize| {
            (0..matrix.width())
                .map(|j| matrix.get(i, j).map_or_else(|| "0".into(), |entry| self.entry(entry)))
                .collect()
        };
        (0..matrix.height()).par_map(row).collect::<Vec<Value>>().into()
    }

    fn multiples(&self, multiples: &[(usize, Expr)]) -> Value {
        multiples
            .iter()
            .map(|(row, multiple)| object([("row", json!(row + 1)), ("multiple", self.entry(multiple))]))
            .collect()
    }

    fn step(&self, step: &Step, operations: (&str, Value)) -> Value {
        let keys = [
            ("column", json!(step.column + 1)),
            ("swapped_with", json!(step.swapped.map(|row| row + 1))),
            ("pivot", self.entry(&step.pivot)),
            ("assumes", self.conditions(step.assumes.as_slice())),
            operations,
            ("matrix", self.matrix(&step.matrix)),
        ];
        object(keys.into_iter().chain(step.pairs.as_ref().map(|pairs| ("pairs", self.matrix(pairs)))))
    }

    fn eigenspace(&self, space: &Eigenspace) -> Value {
        let root_of = space.root_of.iter().map(|polynomial| ("root_of", self.entry(polynomial)));
        let root_of = root_of.chain(root_apart(space, self.1).map(|root| ("root", self.entry(&root))));
        let rest = [("multiplicity", json!(space.multiplicity)), ("vectors", self.matrix(&space.vectors))];
        object([("value", self.entry(&space.value))].into_iter().chain(root_of).chain(rest))
    }

    fn operations(&self, operations: &[Operation]) -> Value {
        let operation = |own: &Operation| {
            object([
                ("row", json!(own.row + 1)),
                ("multiples", self.multiples(&own.multiples)),
                ("divisor", self.entry(&own.divisor)),
            ])
        };
        operations.iter().map(operation).collect()
    }

    fn worked(&self, worked: &Worked) -> Vec<(&'static str, Value)> {
        let step = |(step, operations): &(Step, Vec<Operation>)| {
            self.step(step, ("operations", self.operations(operations)))
        };
        let clearing = |(operations, after): &(Vec<Operation>, Matrix<Expr>)| {
            object([("operations", self.operations(operations)), ("matrix", self.matrix(after))])
        };
        let mut keys = vec![("rank", json!(worked.shared + worked.steps.len()))];
        keys.extend((worked.shared > 0).then(|| ("after_step", json!(worked.shared))));
        keys.push(("start", self.matrix(&worked.start)));
        keys.extend(worked.clearing.as_ref().map(|own| ("clearing", clearing(own))));
        keys.push(("steps", worked.steps.iter().map(step).collect()));
        let unknowns = if let Body::Cases(unknowns, _) = &self.1.body { &unknowns[..] } else { &[] };
        keys.extend(
            worked.conclusion.as_ref().map(|verdict| ("conclusion", object(self.verdict(verdict, unknowns)))),
        );
        keys
    }

    fn verdict(&self, verdict: &Verdict, unknowns: &[String]) -> Vec<(&'a str, Value)> {
        match verdict {
            Verdict::Undefined => vec![("status", json!("undefined"))],
            Verdict::Unresolved => vec![("status", json!("unresolved"))],
            Verdict::Inconsistent(rank) => vec![
                ("status", json!("none")),
                ("rank", json!(rank)),
                ("unknowns", json!(unknowns)),
                ("free", json!([])),
                ("solution", json!({})),
            ],
            Verdict::Lacking(cause) => vec![("status", json!("undefined")), ("cause", json!(cause))],
            Verdict::Holds(body) => [self.body(body), self.in_topic(body).unwrap_or_default()].concat(),
        }
    }

    fn case(&self, case: &Case, unknowns: &[String]) -> Value {
        let keys = self.verdict(&case.verdict, unknowns);
        object(
            [("zero", self.conditions(&case.zero)), ("nonzero", self.conditions(&case.nonzero))]
                .into_iter()
                .chain(keys),
        )
    }

    /// The values of a solution under the keys of the report's topic, if it has one.
    fn in_topic(&self, body: &Body) -> Option<Vec<(&'a str, Value)>> {
        let (Body::Solution(solution), Some(topic)) = (body, &self.1.topic) else { return None };
        let mut keys = Vec::<(&str, Value)>::new();
        for (key, (_, value)) in topic.keys.iter().zip(&solution.values) {
            let (Key::Own(outer) | Key::Item(outer) | Key::Entry(outer, _), value) =
                (key, self.linear(value));
            match (key, keys.last_mut().filter(|last| last.0 == outer).map(|last| &mut last.1)) {
                (Key::Item(_), Some(Value::Array(items))) => items.push(value),
                (Key::Item(_), _) => keys.push((outer, json!([value]))),
                (Key::Entry(_, inner), Some(entries)) => entries[inner] = value,
                (Key::Entry(_, inner), None) => keys.push((outer, object([(inner, value)]))),
                (Key::Own(_), _) => keys.push((outer, value)),
            }
        }
        Some(keys)
    }

    fn body<'b>(&self, body: &'b Body) -> Vec<(&'static str, Value)> {
        match body {
            Body::Determinant(value) => vec![("determinant", self.entry(value))],
            Body::Charpoly(variable, value) => {
                vec![("variable", json!(variable)), ("charpoly", self.entry(value))]
            }
            Body::Rank(rank) => vec![("rank", json!(rank))],
            Body::Eigen(spaces) => vec![
                ("eigenvalues", spaces.iter().map(|space| self.eigenspace(space)).collect()),
                ("diagonalisable", json!(body.is_diagonalisable())),
            ],
            Body::Matrix(matrix, rank) => vec![("rank", json!(rank)), ("matrix", self.matrix(matrix))],
            Body::Steps(start, steps) => vec![
                ("rank", json!(steps.len())),
                ("start", self.matrix(start)),
                (
                    "steps",
                    steps
                        .iter()
                        .map(|step| self.step(step, ("subtracted", self.multiples(&step.factors))))
                        .collect(),
                ),
            ],
            Body::Worked(worked) => self.worked(worked),
            Body::Listed(Listing::Shown, all) => {
                let value = |matrix| {
                    Listing::Shown.formula(matrix).map_or_else(|| self.matrix(matrix), |own| self.entry(&own))
                };
                let result = |(name, matrix): &'b (String, Matrix<Expr>)| {
                    object([
                        ("name", json!(Some(name).filter(|own| !own.is_empty()))),
                        ("value", value(matrix)),
                    ])
                };
                [("results", all.iter().map(result).collect())]
                    .into_iter()
                    .chain(all.last().map(|last| ("value", value(&last.1))))
                    .collect()
            }
            Body::Listed(Listing::Factors, all) => {
                let order = all[2].1.rows().iter().filter_map(|row| Some(row.first()?.0 + 1)).collect();
                let factors = ["lower", "upper", "permutation_matrix"]
                    .into_iter()
                    .zip(all)
                    .map(|(key, own)| (key, self.matrix(&own.1)));
                factors.chain([("permutation", order)]).collect()
            }
            Body::Sides(matrix, columns) => {
                let entry = |column: &Solution, row: usize| {
                    column
                        .values
                        .iter()
                        .find(|value| value.0 == column.unknowns[row])
                        .map_or_else(|| json!(column.unknowns[row]), |value| self.linear(&value.1))
                };
                let rows = columns[0]
                    .wanted
                    .iter()
                    .take(matrix.height())
                    .map(|&row| columns.iter().map(|column| entry(column, row)).collect::<Value>());
                vec![
                    ("status", json!(body.status().map(Status::word))),
                    ("free", json!(body.free())),
                    ("matrix", rows.collect()),
                ]
            }
            Body::Obstructed(multiples, side) => vec![
                ("status", json!("none")),
                (
                    "certificate",
                    object([("multiples", self.multiples(multiples)), ("right_side", self.entry(side))]),
                ),
            ],
            Body::Function(matrix) => vec![("matrix", self.matrix(matrix))],
            Body::Inverse(matrix) => vec![
                ("status", json!("regular")),
                ("rank", json!(matrix.height())),
                ("matrix", self.matrix(matrix)),
            ],
            Body::Cases(unknowns, cases) => vec![
                ("complete", json!(body.is_complete())),
                ("cases", cases.iter().map(|case| self.case(case, unknowns)).collect()),
            ],
            Body::Nullspace(basis, rank) => vec![("rank", json!(rank)), ("basis", self.matrix(basis))],
            Body::Singular(multiples, rank) => {
                vec![
                    ("status", json!("singular")),
                    ("rank", json!(rank)),
                    ("matrix", Value::Null),
                    ("dependent_rows", self.multiples(multiples)),
                ]
            }
            Body::Solution(solution) => {
                let values: Vec<(&String, Value)> =
                    solution.values.iter().par_map(|(name, value)| (name, self.linear(value))).collect();
                let mut keys = vec![
                    ("status", json!(solution.status().word())),
                    ("rank", json!(solution.rank)),
                    ("unknowns", json!(solution.unknowns)),
                    ("free", json!(solution.free)),
                    ("solution", object(values)),
                ];
                if solution.is_integral {
                    let vector = |part: &dyn Fn(&Linear) -> Option<Expr>| {
                        solution
                            .values
                            .iter()
                            .map(|(_, value)| self.entry(&part(value).unwrap_or_else(Expr::zero)))
                            .collect::<Value>()
                    };
                    let step = |free: &String| {
                        vector(&|value| {
                            value.terms.iter().find(|term| term.0 == *free).map(|term| term.1.clone())
                        })
                    };
                    keys.extend([
                        ("particular", vector(&|value| value.constant.clone())),
                        ("basis", solution.free.iter().map(step).collect()),
                    ]);
                }
                let conflict = |(row, residual): &(usize, Expr)| {
                    object([("equation", json!(row + 1)), ("residual", self.entry(residual))])
                };
                keys.extend(solution.conflict.as_ref().map(|found| ("conflict", conflict(found))));
                keys
            }
        }
    }
}

/// Puts each key on a line of its own, but keeps a list of plain values, a minor or a pair on one.
fn lay_out(value: &Value, depth: usize, out: &mut String) {
    let is_flat = |value: &Value| match value {
        Value::Array(items) => !items.iter().any(|item| item.is_array() || item.is_object()),
        Value::Object(keys) => {
            keys.is_empty()
                || keys.get("rows").is_some_and(Value::is_array)
                || keys.len() == 2 && keys.keys().eq(["name", "formula"]) && depth == 2
                || keys.get("sign").is_some_and(Value::is_number)
        }
        _ => true,
    };
    let (items, [open, close]): (Vec<(Option<&String>, &Value)>, _) = match value {
        Value::Array(items) => (items.iter().map(|item| (None, item)).collect_vec(), ['[', ']']),
        Value::Object(keys) => (keys.iter().map(|(key, item)| (Some(key), item)).collect(), ['{', '}']),
        plain => return out.push_str(&plain.to_string()),
    };
    let gap = |depth: usize| if is_flat(value) { String::new() } else { format!("\n{}", "  ".repeat(depth)) };
    let inner = gap(depth + 1);
    out.push(open);
    for (index, (key, item)) in items.into_iter().enumerate() {
        out.extend([
            if index == 0 {
                ""
            } else if inner.is_empty() {
                ", "
            } else {
                ","
            },
            &inner,
        ]);
        out.extend(key.map(|key| format!("{}: ", json!(key))));
        lay_out(item, depth + 1, out);
    }
    out.push_str(&gap(depth));
    out.push(close);
}
