//! The applications of determinant pairs, against plain rational arithmetic and brute force.

mod common;

use common::{
    Point, Rational, answer, determinant, evaluate, integer, matrix_at, random_matrix, random_point, rref,
    run, table,
};
use fastrand::Rng;
use itertools::Itertools;
use minora::{Answer, Format, Formula, Options, Problem, Reader, Status};

type Rows = Vec<Vec<Rational>>;

fn point(rng: &mut Rng) -> Point {
    random_point(&["a", "b", "c"].map(String::from), rng)
}

fn at(formula: Option<Formula>, point: &Point) -> Rational {
    evaluate(&formula.unwrap().to_string(), point).unwrap()
}

fn numbers(answer: &Answer, point: &Point) -> Rows {
    let (height, width) = answer.shape().unwrap();
    (0..height).map(|i| (0..width).map(|j| at(answer.entry(i, j), point)).collect()).collect()
}

fn transposed(rows: &Rows) -> Rows {
    (0..rows[0].len()).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}

fn product(a: &Rows, b: &Rows) -> Rows {
    let dot = |row: &Vec<Rational>, column: &Vec<Rational>| row.iter().zip(column).map(|(p, q)| p * q).sum();
    a.iter().map(|row| transposed(b).iter().map(|column| dot(row, column)).collect()).collect()
}

fn beside(a: &Rows, b: &Rows) -> Rows {
    a.iter().zip(b).map(|(left, right)| [&left[..], right].concat()).collect()
}

fn spans(a: &Rows, b: &Rows) -> bool {
    rref(beside(a, b), a[0].len() + b[0].len()).1.iter().all(|&column| column < a[0].len())
}

/// The coefficients and the right side.
fn split(rows: Rows) -> (Rows, Rows) {
    rows.into_iter().map(|mut row| (row.pop().unwrap(), row)).map(|(side, row)| (row, vec![side])).unzip()
}

/// A solution as a column, with the free unknowns taken from the point.
fn column(answer: &Answer, size: usize, point: &Point) -> Rows {
    let value = |name: String| {
        answer.value(&name).map_or_else(|| point[&name].clone(), |value| at(Some(value), point))
    };
    (1..=size).map(|index| vec![value(format!("x{index}"))]).collect()
}

#[test]
fn minors_of_a_solution_and_of_an_inverse_are_those_of_the_whole() {
    let (mut rng, options, mut regular) = (Rng::with_seed(1), Options::new(), 0);
    for round in 0..80 {
        let (size, point) = (1 + round % 4, point(&mut rng));
        let (a, b) = (random_matrix(&mut rng, size, size), random_matrix(&mut rng, size, 4));
        let problem = Reader::new().right_sides("b", b.as_str()).read(&a).unwrap();
        let count = rng.usize(1..=size);
        let [rows, columns] = [(); 2].map(|()| {
            let mut all = (0..size).collect_vec();
            rng.shuffle(&mut all);
            all[..count].to_vec()
        });
        let found = problem.solution_minor(&rows, &columns, &options);
        let [a_at, b_at] = [&a, &b].map(|text| matrix_at(text, &point).unwrap());
        if determinant(a_at.clone()) == integer(0) {
            assert!(found.is_err(), "{a}");
            assert_eq!(problem.solve(&options).unwrap().shape().is_some(), spans(&a_at, &b_at), "{a}");
            continue;
        }
        let minor = |whole: &Rows| {
            determinant(
                rows.iter().map(|&i| columns.iter().map(|&j| whole[i][j].clone()).collect()).collect(),
            )
        };
        let x = numbers(&problem.solve(&options).unwrap(), &point);
        assert_eq!(product(&a_at, &x), b_at, "{a}");
        assert_eq!(at(found.unwrap().formula(), &point), minor(&x), "{a}");
        let alone = Problem::parse(&a).unwrap();
        let inverse = numbers(&alone.inverse(&options).unwrap(), &point);
        assert_eq!(
            at(alone.inverse_minor(&rows, &columns, &options).unwrap().formula(), &point),
            minor(&inverse),
            "{a}"
        );
        regular += 1;
    }
    assert!((30..80).contains(&regular));
}

#[test]
fn the_pseudo_inverse_meets_the_penrose_identities_and_gives_the_least_norm() {
    let mut rng = Rng::with_seed(2);
    for round in 0..48 {
        let (text, point) = (random_matrix(&mut rng, 1 + round % 3, 2 + round / 3 % 3), point(&mut rng));
        let (problem, a) = (Problem::parse(&text).unwrap(), matrix_at(&text, &point).unwrap());
        let x = numbers(&problem.pseudo_inverse(&Options::new()).unwrap(), &point);
        let (ax, xa) = (product(&a, &x), product(&x, &a));
        assert_eq!(
            [product(&ax, &a), product(&xa, &x), transposed(&ax), transposed(&xa)],
            [a.clone(), x, ax, xa],
            "{text}"
        );

        let (a, b) = split(a);
        let least = column(&problem.least_norm(&Options::new()).unwrap(), a[0].len(), &point);
        assert_eq!(product(&transposed(&a), &product(&a, &least)), product(&transposed(&a), &b), "{text}");
        assert!(spans(&transposed(&a), &least), "{text}");
    }
}

#[test]
fn a_constrained_solution_lies_in_the_space_and_solves_the_system() {
    let (mut rng, mut solved) = (Rng::with_seed(3), 0);
    for round in 0..60 {
        let (text, space) =
            (random_matrix(&mut rng, 1 + round % 3, 4), random_matrix(&mut rng, 3, 1 + round / 3 % 3));
        let point = random_point(&["a", "b", "c", "x1", "x2", "x3"].map(String::from), &mut rng);
        let ((a, b), v) = (split(matrix_at(&text, &point).unwrap()), matrix_at(&space, &point).unwrap());
        let answer =
            Reader::new().within("v", space.as_str()).read(&text).unwrap().solve(&Options::new()).unwrap();
        assert_eq!(answer.status() != Some(Status::None), spans(&product(&a, &v), &b), "{text}{space}");
        if answer.status() != Some(Status::None) {
            let x = column(&answer, 3, &point);
            assert!(product(&a, &x) == b && spans(&v, &x), "{text}{space}");
            solved += 1;
        }
    }
    assert!((15..60).contains(&solved));
}

#[test]
fn a_tableau_is_the_basis_divided_out_and_a_singular_basis_is_named() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..40 {
        let (text, point) = (random_matrix(&mut rng, 2, 5), point(&mut rng));
        let (mut columns, whole) = ([0, 1, 2, 3], matrix_at(&text, &point).unwrap());
        rng.shuffle(&mut columns);
        let basis: Rows =
            whole.iter().map(|row| vec![row[columns[0]].clone(), row[columns[1]].clone()]).collect();
        match Problem::parse(&text).unwrap().tableau(&columns[..2], &Options::new()) {
            Ok(tableau) => assert_eq!(product(&basis, &numbers(&tableau, &point)), whole, "{text}"),
            Err(error) => {
                assert!(determinant(basis) == integer(0) && error.to_string().contains("singular"), "{text}")
            }
        }
    }
}

#[test]
fn integer_solutions_miss_nothing_in_a_box_and_certificates_hold() {
    let (mut rng, mut counts) = (Rng::with_seed(5), [0; 2]);
    for round in 0..80 {
        let text = table(1 + round % 3, 4, |_, _| (rng.i64(-3..=3) * rng.i64(1..=2)).to_string());
        let (a, b) = split(matrix_at(&text, &Point::new()).unwrap());
        let boxed = (0..3)
            .map(|_| -5..=5)
            .multi_cartesian_product()
            .map(|x| x.into_iter().map(|n| vec![integer(n)]).collect());
        let found: Vec<Rows> = boxed.filter(|x| product(&a, x) == b).collect();
        let answer = Problem::parse(&text).unwrap().integer_solutions(&Options::new()).unwrap();
        counts[usize::from(found.is_empty())] += 1;
        if answer.status() == Some(Status::None) {
            // Multiples of the rows have integer coefficients and a right side that is no integer.
            let json: serde_json::Value =
                serde_json::from_str(&answer.render(Format::Json).unwrap()).unwrap();
            let value = |text: &serde_json::Value| evaluate(text.as_str().unwrap(), &Point::new()).unwrap();
            let mut multiples = vec![vec![integer(0); a.len()]];
            for part in json["certificate"]["multiples"].as_array().unwrap() {
                multiples[0][part["row"].as_u64().unwrap() as usize - 1] = value(&part["multiple"]);
            }
            assert!(product(&multiples, &a)[0].iter().all(Rational::is_integer), "{text}");
            assert!(found.is_empty() && !product(&multiples, &b)[0][0].is_integer(), "{text}");
            continue;
        }
        let free = answer.free();
        let unit = |one: usize| {
            column(
                &answer,
                3,
                &free.iter().zip(1..).map(|(name, k)| (name.clone(), integer((k == one).into()))).collect(),
            )
        };
        let offset = |x: &Rows| x.iter().zip(unit(0)).map(|(p, q)| vec![&p[0] - &q[0]]).collect_vec();
        assert!(
            (0..=free.len()).map(unit).all(|x| product(&a, &x) == b && x.iter().all(|n| n[0].is_integer())),
            "{text}"
        );
        for x in found {
            let system = (1..=free.len()).rev().fold(offset(&x), |rows, k| beside(&offset(&unit(k)), &rows));
            let (reduced, pivots, _) = rref(system, free.len() + 1);
            assert!(
                pivots.len() == free.len() && reduced.iter().flatten().all(Rational::is_integer),
                "{text}"
            );
        }
    }
    assert!(counts.iter().all(|&count| count > 15));
}

#[test]
fn integer_solutions_refuse_parameters() {
    let outcome = run(&["solve", "-", "--integers"], "a*x + y = 1");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("no parameters"));
    assert!(answer(&["solve", "-", "--integers", "--at", "a=3"], "a*x + y = 1").contains("k1"));
}
