//! Closed forms, pinned byte for byte, and each checked by substituting rational numbers.

mod common;

use common::{determinant, evaluate, integer, matrix_at, random_point, rref, table};
use fastrand::Rng;
use insta::assert_snapshot;
use minora::{Answer, Form, Format, Options, Problem, Reader};

/// Solves for all unknowns, and puts the formulas back into every equation.
fn solved(text: &str) -> Answer {
    let lines = || text.lines().map(|line| line.split('#').next().unwrap());
    let unknowns = lines().find_map(|line| line.strip_prefix("unknowns:")).unwrap();
    let problem = Reader::new().only(unknowns).read(text).unwrap();
    let answer = problem.solve(&Options::new()).unwrap();
    let mut point = random_point(&[problem.parameters(), answer.free()].concat(), &mut Rng::with_seed(1));
    for (name, formula) in
        unknowns.split(',').filter_map(|name| Some((name.trim(), answer.value(name.trim())?)))
    {
        point.insert(name.into(), evaluate(&formula.to_string(), &point).unwrap());
    }
    for (left, right) in lines().filter_map(|line| line.split_once('=')) {
        assert_eq!(evaluate(left, &point).unwrap(), evaluate(right, &point).unwrap(), "{left} = {right}");
    }
    answer
}

fn checked_determinant(text: &str, form: Form) -> String {
    let problem = Problem::parse(text).unwrap();
    let formula = problem.determinant(&Options::new().form(form)).unwrap().formula().unwrap().to_string();
    let point = random_point(problem.parameters(), &mut Rng::with_seed(2));
    assert_eq!(evaluate(&formula, &point).unwrap(), determinant(matrix_at(text, &point).unwrap()));
    formula
}

#[test]
fn circuit() {
    assert_snapshot!(solved(include_str!("../examples/sallen_key.eqs")));
}

#[test]
fn markov_chain() {
    assert_snapshot!(solved(include_str!("../examples/knuth_yao_die.eqs")));
}

#[test]
fn textbook_in_each_format() {
    let answer = solved(include_str!("../examples/textbook.eqs"));
    assert_snapshot!(
        [Format::Text, Format::Latex, Format::Json, Format::Summary]
            .map(|format| answer.render(format).unwrap())
            .join("\n")
    );
}

#[test]
fn underdetermined() {
    assert_snapshot!(solved(
        "unknowns: x, y, z, w\na*x + b*y - z = 1\n2*a*x + 2*b*y + w/c = d\n3*a*x + 3*b*y - z + w/c = d + 1"
    ));
}

#[test]
fn classic_determinants() {
    let matrices = [
        table(4, 4, |i, j| format!("v{}^{j}", i + 9)),
        table(3, 3, |i, j| format!("1/(x{i} + y{j})")),
        table(4, 4, |i, j| ["a", "b", "c", "d"][(4 + j - i) % 4].into()),
        table(5, 5, |i, j| format!("1/{}", i + j + 1)),
    ];
    assert_snapshot!(matrices.map(|text| checked_determinant(&text, Form::Factored)).join("\n"));
    assert_snapshot!(checked_determinant(
        "a, b, c, 0\n0, a, b, c\n2*a, b, 0, 1/2\n0, 2*a, b, 0",
        Form::Expanded
    ));
}

#[test]
fn inverse() {
    let text = "a, 1, 0\n1, a, 1/b\n0, 1, a";
    let problem = Problem::parse(text).unwrap();
    let answer = problem.inverse(&Options::new()).unwrap();
    let point = random_point(problem.parameters(), &mut Rng::with_seed(3));
    let mut rows = matrix_at(text, &point).unwrap();
    rows.iter_mut().zip(0..).for_each(|(row, i)| row.extend((0..3).map(|j| integer((i == j).into()))));
    for (i, row) in rref(rows, 3).0.iter().enumerate() {
        assert!(
            (0..3).all(|j| evaluate(&answer.entry(i, j).unwrap().to_string(), &point).unwrap() == row[3 + j])
        );
    }
    assert_snapshot!(answer);
}

#[test]
fn answers_that_say_why_not() {
    let options = Options::new();
    let none = Problem::parse("unknowns: x, y\nx + y = a\n2*x + 2*y = b").unwrap().solve(&options).unwrap();
    let singular =
        Problem::parse("1, a, b\na, a^2, 1\n1 + a, a + a^2, 1 + b").unwrap().inverse(&options).unwrap();
    assert!(
        none.to_string().contains("0 = -2*a + b\n")
            && singular.to_string().contains("-row1 - row2 + row3 = 0\n")
    );
    assert_snapshot!(
        [none, singular]
            .map(|answer| format!("{answer}\n{}", answer.render(Format::Json).unwrap()))
            .join("\n")
    );
}
