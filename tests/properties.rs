//! Seeded random inputs, from text to text, against plain rational arithmetic.

mod common;

use common::{determinant, evaluate, matrix_at, random_matrix, random_point, rref};
use fastrand::Rng;
use minora::{Form, Format, Method, Options, Problem};

const METHODS: [Method; 5] =
    [Method::Auto, Method::Bareiss, Method::Minors, Method::Sparse, Method::Interpolate];

fn problems(seed: u64, square: bool) -> impl Iterator<Item = (String, Problem)> {
    let mut rng = Rng::with_seed(seed);
    (0..60).map(move |round| {
        let text =
            random_matrix(&mut rng, 1 + round % 6, if square { 1 + round % 6 } else { 2 + round / 6 % 5 });
        let problem = Problem::parse(&text).unwrap();
        (text, problem)
    })
}

#[test]
fn every_method_and_form_gives_the_reduced_form_and_the_determinant() {
    let mut rng = Rng::with_seed(1);
    for ((text, problem), round) in problems(1, false).chain(problems(2, true)).zip(0..) {
        let options =
            Options::new().method(METHODS[round % 5]).form([Form::Factored, Form::Expanded][round / 5 % 2]);
        let point = random_point(problem.parameters(), &mut rng);
        let numbers = matrix_at(&text, &point).unwrap();
        let answer = problem.rref(&options).unwrap();
        for (i, row) in rref(numbers.clone(), numbers[0].len()).0.iter().enumerate() {
            assert!(
                row.iter().enumerate().all(|(j, entry)| evaluate(
                    &answer.entry(i, j).unwrap().to_string(),
                    &point
                )
                .as_ref()
                    == Some(entry)),
                "{text}"
            );
        }
        if numbers.len() == numbers[0].len() {
            assert_eq!(
                evaluate(&problem.determinant(&options).unwrap().formula().unwrap().to_string(), &point),
                Some(determinant(numbers)),
                "{text}"
            );
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_method_seed_or_threads() {
    for (text, problem) in problems(3, false) {
        let expected = problem.solve(&Options::new().certify(true)).unwrap().render(Format::Json).unwrap();
        for (method, k) in METHODS.into_iter().zip(1..) {
            let options = Options::new().method(method).seed(k).threads(k as usize);
            assert_eq!(problem.solve(&options).unwrap().render(Format::Json).unwrap(), expected, "{text}");
        }
    }
}

#[test]
fn text_reads_back_as_input() {
    let (options, expanded) = (Options::new(), Options::new().form(Form::Expanded));
    for (text, problem) in problems(4, false) {
        let reduced = problem.rref(&options).unwrap();
        let again = Problem::parse(&reduced.to_string()).unwrap().rref(&expanded).unwrap();
        let rows = |answer: minora::Answer| {
            answer
                .to_string()
                .lines()
                .filter(|line| !line.starts_with('#'))
                .map(String::from)
                .collect::<Vec<_>>()
        };
        assert_eq!(rows(again), rows(problem.rref(&expanded).unwrap()), "{text}");
        let solution = problem.solve(&options).unwrap();
        assert_eq!(
            Problem::parse(&solution.to_string()).unwrap().solve(&options).unwrap().status(),
            solution.status(),
            "{text}"
        );
    }
}

#[test]
fn saved_answers_pass_the_check_and_altered_ones_fail_it() {
    let (options, mut altered) = (Options::new(), 0);
    for (text, problem) in problems(5, false) {
        let answer = problem.solve(&options).unwrap();
        for format in [Format::Text, Format::Json] {
            assert!(problem.check(answer.render(format).unwrap(), &options).unwrap().is_right(), "{text}");
        }
        let saved = answer.to_string();
        if let Some(line) = saved.lines().find(|line| line.starts_with('x')) {
            for change in [format!("{line} + 1"), "0 = 0".into(), "0 = 1".into()] {
                assert!(
                    !problem.check(saved.replace(line, &change), &options).unwrap().is_right(),
                    "{text}{change}"
                );
            }
            altered += 1;
        }
    }
    assert!(altered > 15);
}
