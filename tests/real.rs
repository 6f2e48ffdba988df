//! Inequalities, signs, intervals and extremes, against plain rational arithmetic.

mod common;

use common::{Point, Rational, answer, evaluate, integer, number, run};
use fastrand::Rng;
use serde_json::{Value, json};

fn json(options: &[&str], input: &str) -> Value {
    serde_json::from_str(&answer(&[&["det", "--format", "json"], options].concat(), input)).unwrap()
}

fn random_polynomial(rng: &mut Rng, names: &[&str]) -> String {
    let mut term = || format!("{}*{}^{}", rng.i32(-2..6), names[rng.usize(..names.len())], rng.u8(0..4));
    format!("({} + {} + {})", term(), term(), term())
}

fn at(values: &[(&str, Rational)]) -> Point {
    values.iter().map(|(name, value)| (name.to_string(), value.clone())).collect()
}

#[test]
fn a_proved_sign_holds_at_random_points_and_one_that_varies_does_at_its_own() {
    let (mut rng, mut seen) = (Rng::with_seed(1), std::collections::BTreeSet::new());
    for _ in 0..80 {
        let formula = format!(
            "{}/({}^2 + a^2*b^2 + a + 1)",
            random_polynomial(&mut rng, &["a", "b"]),
            random_polynomial(&mut rng, &["b"])
        );
        let found = json(&["--sign", "--assume", "0 <= a < 2, b > 1/2"], &formula);
        let sign = found["signs"]["determinant"].as_str().unwrap().to_owned();
        for _ in 0..30 {
            let point = at(&[
                ("a", integer(rng.i64(0..8)) / integer(4)),
                ("b", integer(rng.i64(5..60)) / integer(8)),
            ]);
            let order = evaluate(&formula, &point).unwrap().cmp(&integer(0));
            let allowed = [
                ("positive", order.is_gt()),
                ("negative", order.is_lt()),
                ("nonnegative", order.is_ge()),
                ("nonpositive", order.is_le()),
                ("zero", order.is_eq()),
            ];
            assert!(!allowed.contains(&(&sign, false)), "{formula} is not {sign} at {point:?}");
        }
        for (key, is_negative) in
            [("negative", true), ("positive", false)].into_iter().filter(|_| sign == "varies")
        {
            let value = |name: &str| {
                evaluate(found["varies_at"]["determinant"][key][name].as_str().unwrap(), &Point::new())
                    .unwrap()
            };
            let (a, b) = (value("a"), value("b"));
            assert!(integer(0) <= a && a < integer(2) && b > integer(1) / integer(2));
            assert_eq!(
                evaluate(&formula, &at(&[("a", a), ("b", b)])).unwrap() < integer(0),
                is_negative,
                "{formula}"
            );
        }
        seen.insert(sign);
    }
    assert!(["positive", "varies"].iter().all(|sign| seen.contains(*sign)), "{seen:?}");
}

#[test]
fn intervals_and_extremes_agree_with_a_grid() {
    let mut rng = Rng::with_seed(2);
    let real = |value: &Value| match value.as_str().unwrap() {
        "infinity" => f64::INFINITY,
        "-infinity" => f64::NEG_INFINITY,
        text => text.parse().unwrap_or_else(|_| number(text).re),
    };
    for _ in 0..40 {
        let formula = format!("({} + x^5/7)/(x^2 + 1)", random_polynomial(&mut rng, &["x"]));
        let found = json(&["--where", "determinant >= 1", "--extremes", "--over", "x=-2..1.5"], &formula);
        let grid = (-200..=150).map(|k| {
            (k as f64 / 100.0, number(&formula.replace('x', &format!("({k}/100)")).replace("+ -", "- ")).re)
        });
        let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        for (x, value) in grid {
            let is_in = found["intervals"]
                .as_array()
                .unwrap()
                .iter()
                .any(|own| real(&own["from"]) <= x && x <= real(&own["to"]));
            assert!(is_in == (value >= 1.0) || (value - 1.0).abs() < 1e-9, "{formula} at {x}: {found}");
            (least, greatest) = (least.min(value), greatest.max(value));
        }
        for gap in [least - real(&found["minimum"]["value"]), real(&found["maximum"]["value"]) - greatest] {
            assert!((-1e-9..1e-2).contains(&gap), "{formula}: {found}");
        }
    }
}

#[test]
fn bounds_on_a_box_hold_on_a_grid_and_are_reached() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..25 {
        let [first, second] = [(); 2].map(|()| random_polynomial(&mut rng, &["a", "b"]));
        let formula = format!("({first} - a*b*{second})/(a^2 + b + 1)");
        let found = json(&["--extremes", "--over", "a=-1..2,b=0..3/2"], &formula);
        let real = |value: &Value| {
            value.as_str().unwrap().parse().unwrap_or_else(|_| number(value.as_str().unwrap()).re)
        };
        let value = |a: f64, b: f64| {
            number(
                &formula
                    .replace('a', &format!("({a:.15})"))
                    .replace('b', &format!("({b:.15})"))
                    .replace("+ -", "- "),
            )
            .re
        };
        let [low, high] = [("minimum", 0), ("maximum", 1)].map(|(key, end)| {
            let own = &found[key];
            let bound = real(own["bounds"].get(end).unwrap_or(&own["value"]));
            assert!(
                (value(real(&own["at"]["a"]), real(&own["at"]["b"])) - bound).abs() < 1e-5,
                "{formula}: {found}"
            );
            bound
        });
        for (i, j) in itertools::iproduct!(0..=12, 0..=12) {
            assert!(
                (low - 1e-12..=high + 1e-12).contains(&value(f64::from(i) / 4.0 - 1.0, f64::from(j) / 8.0)),
                "{formula}: {found}"
            );
        }
    }
}

#[test]
fn a_condition_in_two_parameters_is_stated_and_shaded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("region.svg");
    let options =
        ["--where", "determinant > 2", "--assume", "0 < c < 1", "--over", "c=0..2,g=0..2", "--plot"];
    assert_eq!(
        json(&[&options[..], &[path.to_str().unwrap()]].concat(), "g/(1 - c)")["region"],
        json!(["2*c + g - 2 > 0"])
    );
    let picture = std::fs::read_to_string(path).unwrap();
    let size = |tag: &str, key: &str| {
        tag.split(key).nth(1).unwrap().split('"').nth(1).unwrap().parse::<f64>().unwrap()
    };
    let area: f64 = picture
        .lines()
        .filter(|tag| tag.contains("#56B4E9"))
        .map(|tag| size(tag, " width") * size(tag, " height"))
        .sum();
    // The triangle is a quarter of a frame of about 600 by 465.
    assert!((area / (600.0 * 465.0) - 0.25).abs() < 0.02, "{area}");
}

#[test]
fn a_call_has_the_bounds_of_its_function() {
    let rows = [
        ("1 - exp(-a)", "positive"),
        ("1 + sin(b)", "nonnegative"),
        ("1 - sqrt(2)", "negative"),
        ("log(1 + a)*tanh(-a)", "negative"),
        ("log(a)", "unknown"),
        ("sqrt(b) + 1", "unknown"),
        ("2 + cos(sqrt(b))", "unknown"),
    ];
    for (formula, sign) in rows {
        assert_eq!(
            json(&["--sign", "--assume", "a > 0"], &format!("a*({formula})"))["signs"]["determinant"],
            sign,
            "{formula}"
        );
    }
}

#[test]
fn ends_are_exact_and_say_whether_they_belong() {
    let said = |options: &[&str], input: &str| answer(&[&["det"], options].concat(), input);
    assert!(said(&["--where", "determinant < 0"], "k, 2\n1, k").contains("k in (-sqrt(2), sqrt(2))."));
    assert!(
        said(&["--where", "determinant >= 0"], "x^2*(x - 1)/(x - 2)^2")
            .contains("x in [0, 0] and [1, 2) and (2, infinity).")
    );
    assert!(
        said(&["--where", "determinant < 0", "--assume", "x > 0"], "x^3 - 2")
            .contains("(0, 1.25992104989487)")
    );
    assert!(
        said(&["--extremes", "--over", "x=0..9"], "x/(x^2 + 2)").contains("is sqrt(2)/4, at x = sqrt(2).")
    );
}

#[test]
fn extremes_that_nearly_tie_are_told_apart_and_of_equal_ones_the_first_is_taken() {
    let rows = [
        ("(x^2 - 2)^2 - x/10^200", "-1.4142e-200", "1.4142"),
        ("(x^2 - 2)^2 + x/10^200", "-1.4142e-200", "-1.4142"),
        ("(x^2 - 2)^2", "0", "-1.4142"),
        ("(x^4 - 3)/(x^2 + 1) - x^2", "-3", "0"),
        ("x^6 - 5*x^2", "-4.3033", "-1.1362"),
        ("7 + 0*x", "7", "-2"),
    ];
    for (formula, value, at) in rows {
        let found = json(&["--extremes", "--over", "x=-2..2", "--digits", "5"], formula);
        assert_eq!(found["minimum"], json!({"value": value, "at": {"x": at}}), "{formula}");
    }
}

#[test]
fn inequalities_settle_roots_and_drop_what_cannot_occur() {
    assert_eq!(json(&["--assume", "v < 40"], "sqrt((v - 40)^2) + abs(v - 50)")["determinant"], "-2*(v - 45)");
    assert_eq!(json(&["--assume", "v > 0"], "abs(v - 50)")["determinant"], "abs(v - 50)");
    let solved = |options: &[&str]| -> Value {
        serde_json::from_str(&answer(
            &[&["solve", "--format", "json", "--assume", "0 < c < 1"], options].concat(),
            "(1 - c)*(c + d^2)*x = 1",
        ))
        .unwrap()
    };
    // d may be complex.
    assert_eq!(solved(&[])["assumes"], json!(["c + d^2"]));
    assert_eq!(solved(&["--cases"])["cases"].as_array().unwrap().len(), 2);
    assert_eq!(json(&["--sign", "--assume", "a > b"], "(a - b)*exp(a)")["signs"]["determinant"], "positive");
    assert_eq!(json(&["--sign"], "sin(a)")["signs"]["determinant"], "unknown");
    assert_eq!(json(&["--sign", "--assume", "p + q = 1, q > 1"], "p*q")["signs"]["determinant"], "negative");
}

#[test]
fn what_cannot_be_answered_is_refused() {
    let rows: [(&[&str], &str, &str); 8] = [
        (&["--assume", "a > 2, a <= 2"], "a", "never all hold"),
        (&["--assume", "a^2 + 1 < 0"], "a", "never all hold"),
        (&["--assume", "a > 2", "--at", "a=1"], "a*b", "never all hold"),
        (&["--assume", "sin(a) > 0"], "a", "has a function"),
        (&["--extremes", "--over", "a=0..1"], "a*b", "none for b"),
        (&["--where", "x > 0"], "a", "`x`"),
        (&["--extremes", "--over", "a=-1..1"], "1/a", "pole"),
        (&["--sign", "--cases"], "a", "whole formulas"),
    ];
    for (options, input, words) in rows {
        let outcome = run(&[&["det"], options].concat(), input);
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains(words),
            "{options:?}: {}",
            outcome.stderr
        );
    }
}
