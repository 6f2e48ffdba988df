//! Functions of time and conditions for stability: their forms, their options and their refusals.
//!
//! `python/tests/test_dynamics.py` compares random ones with numbers.

mod common;

use common::{answer, number, run};
use serde_json::{Value, json};

const LOW_PASS: &str = "low-pass\nV1 in 0 AC 1\nR1 in out 1k\nC1 out 0 1u\n";

fn json(command: &str, input: &str) -> Value {
    let words = shlex::split(command).unwrap();
    let words: Vec<&str> = words.iter().map(String::as_str).chain(["--format", "json"]).collect();
    serde_json::from_str(&answer(&words, input)).unwrap()
}

#[test]
fn each_option_applies_to_a_function_of_time() {
    let (decay, drug) = ("x' = -a*x + 1\nx(0) = 0", "-a, 0\na, -b");
    let rows = [
        ("ode", "x'' + w^2*x = cos(w*t)\nx(0) = 0\nx'(0) = 0", "/solution/x", "t*sin(w*t)/(2*w)"),
        ("ode", "d^2x/dt^2 = g", "/solution/x", "g*t^2/2 + x_0 + dx_0*t"),
        ("ode --variable u", "x' = y(u)\ny = -k*x\nx(1) = 2", "/solution/y", "-2*k*exp(k - k*u)"),
        ("ode --at t=2", "x' = t\nx(0) = c", "/solution/x", "c + 2"),
        ("ode --derivative t", decay, "/derivatives/t/solution/x", "exp(-a*t)"),
        ("ode --derivative a --at a=0", decay, "/derivatives/a/solution/x", "-t^2/2"),
        ("ode --series t=0:2", decay, "/solution/x", "t - a*t^2/2"),
        ("ode --form nested", decay, "/solution/x", "(1 - exp(-a*t))/a"),
        ("exp --assume a=b", drug, "/matrix/1/0", "b*t*exp(-b*t)"),
        ("exp --assume a^2=b^3+1", "a^2, 0\n1, b^3+1", "/matrix/1/0", "t*exp((b^3 + 1)*t)"),
        ("exp --at t=0", drug, "/matrix/1/1", "1"),
        ("exp", "I*w", "/matrix/0/0", "exp(I*w*t)"),
        ("power --at n=3", "a, 1\n0, a", "/matrix/0/1", "3*a^2"),
        ("power", "0, -1\n1, 0", "/matrix/1/0", "sin(n*pi/2)"),
        ("recurrence --at n=10", "F[n] = F[n-1] + F[n-2]\nF[1] = 1\nF[2] = 1", "/solution/F", "55"),
        ("eval", "syms r t\nE = expm([-r 0; r 0]*t);\nE(2, 1)", "/value", "1 - exp(-r*t)"),
        ("eval", "MatrixExp[{{0, w}, {-w, 0}}][[1, 2]]", "/value", "sin(w)"),
        ("det --inverse-laplace s", "1/(s*(s + a)^2)", "/determinant", "(1 - (1 + a*t)*exp(-a*t))/a^2"),
        (
            "circuit --probe v(out) --response step --symbolic R1",
            LOW_PASS,
            "/response",
            "1 - exp(-1000000*t/R1)",
        ),
        ("circuit --probe v(out) --response impulse", LOW_PASS, "/response", "exp(-t/(R1*C1))/(R1*C1)"),
    ];
    for (command, input, key, right) in rows {
        let found = json(command, input);
        let formula =
            found.pointer(key).and_then(Value::as_str).unwrap_or_else(|| panic!("{command}: {found}"));
        assert!((number(formula) - number(right)).norm() < 1e-12, "{command}: {formula}");
    }
}

#[test]
fn a_script_of_each_language_reaches_them_by_its_own_calls() {
    let python = "from sympy import *\nt, n, w = symbols('t n w')\ny = Function('y')\n";
    let ics = "ics={y(0): 1, y(t).diff(t).subs(t, 0): 0}";
    let rows = [
        (format!("{python}print(dsolve(Eq(y(t).diff(t, 2) + w**2*y(t), 0), y(t), {ics}).rhs)"), "cos(w*t)"),
        (format!("{python}print(rsolve(y(n + 1) - w*y(n) - 1, y(n), {{y(0): 0}}))"), "(w^n - 1)/(w - 1)"),
        ("DSolve[{y''[t] + w^2 y[t] == 0, y[0] == 1, y'[0] == 0}, y[t], t]".into(), "cos(w*t)"),
        ("RSolveValue[{y[n + 1] == w y[n], y[1] == 3}, y[n], n]".into(), "3*w^(n - 1)"),
        (
            "syms y(t) w\nDy = diff(y, t);\ndsolve(diff(y, t, 2) == w^2*y, [y(0) == 1, Dy(0) == 0])".into(),
            "cosh(w*t)",
        ),
        ("dsolve({diff(y(t), t, t) + w^2*y(t) = 0, y(0) = 0, D(y)(0) = w}, y(t));".into(), "sin(w*t)"),
        (
            "s: ode2('diff(y, t, 2) + w^2*y = 0, y, t)$ ic2(s, t = 0, y = 1, 'diff(y, t) = 0);".into(),
            "cos(w*t)",
        ),
        ("atvalue(y(t), t = 0, 2)$ desolve(diff(y(t), t) = -w*y(t), y(t));".into(), "2*exp(-w*t)"),
        (
            "t, w = var('t w')\ny = function('y')(t)\ndesolve(diff(y, t) + y == w, y, ics=[0, 0], ivar=t)"
                .into(),
            "w - w*exp(-t)",
        ),
    ];
    for (script, right) in rows {
        for (command, key) in [("solve", "/solution/y"), ("eval", "/value")] {
            let found = json(command, &script);
            let formula =
                found.pointer(key).and_then(Value::as_str).unwrap_or_else(|| panic!("{script}: {found}"));
            assert!((number(formula) - number(right)).norm() < 1e-12, "{script}: {formula}");
        }
    }
}

#[test]
fn a_sum_over_the_roots_of_numbers_has_digits_and_meets_a_threshold() {
    // The sum of (-1)^k/(3k)!, which is the corner of the exponential of a cyclic shift with one sign changed.
    let right: f64 = (0..8).map(|k| (-1f64).powi(k) / (1..=3 * k).map(f64::from).product::<f64>()).sum();
    let found = json("exp --at t=1 --digits 12", "0, 1, 0\n0, 0, 1\n-1, 0, 0");
    assert!((found["matrix"][0][0].as_str().unwrap().parse::<f64>().unwrap() - right).abs() < 1e-12);
    let model = "ctmc\nmodule m\ns: [0..3];\n[] s < 3 -> 2: (s' = s + 1);\n[] s > 0 & s < 3 -> 1: (s' = 0);\nendmodule";
    let found = json("chain --query 'P=? [F<=2 s=3]' --digits 9", model);
    assert!(json("chain --query 'P=? [F<=2 s=3]'", model).to_string().contains("rootsum"));
    let chance: f64 = found["result"].as_str().unwrap().parse().unwrap();
    for (step, holds) in [(-1e-7, true), (1e-7, false)] {
        let query = format!("chain --query 's=0 & P>{:.9} [F<=2 s=3]'", chance + step);
        assert_eq!(json(&query, model)["result"].to_string().trim_matches('"'), holds.to_string());
    }
}

#[test]
fn a_circuit_is_stable_just_where_its_conditions_are_positive() {
    let filter = "filter\nV1 in 0 AC 1\nR1 in a 1\nR2 a b 1\nC1 a out 1\nC2 b 0 1\nE1 out 0 b 0 2\n";
    let found = json("circuit --probe v(out) --stability", filter);
    let [only] = &found["conditions"].as_array().unwrap()[..] else { panic!("{found}") };
    assert!((number(only.as_str().unwrap()) - number("C2*(R1 + R2) + R1*C1*(1 - E1)")).norm() < 1e-12);
    assert_eq!(
        json("circuit --probe v(out) --stability --symbolic E1", filter)["conditions"],
        json!(["3 - E1"])
    );
    assert_eq!(json("circuit --probe v(out) --stability", LOW_PASS)["conditions"], json!(["1"]));
    assert_eq!(
        json("stability --variable s --assume m>0,k>0", "m*s^2 + (c - g)*s + k")["conditions"],
        json!(["c - g"])
    );
}

#[test]
fn a_real_matrix_has_a_real_form_and_says_where_its_rates_meet() {
    assert_eq!(
        json("exp", "-d, w\n-w, -d")["matrix"][0],
        json!(["cos(w*t)*exp(-d*t)", "sin(w*t)*exp(-d*t)"])
    );
    assert_eq!(json("exp", "-a, 0\na, -b")["assumes"], json!(["a - b"]));
    assert!(
        answer(&["exp"], "0, 1, 0\n0, 0, 1\na, 1, 0")
            .contains("rootsum(z^3 - z - a, z, exp(z*t)/(3*z^2 - 1))")
    );
    assert!(answer(&["det", "--inverse-laplace", "s"], "s/(s + a)").contains("impulse"));
}

#[test]
fn a_name_that_may_not_be_meant_as_a_constant_gets_a_note() {
    assert!(run(&["ode"], "y' = e^t").stderr.contains("Euler"));
    assert!(run(&["ode"], "y' + y = x").stderr.contains("--variable x"));
    assert_eq!(run(&["ode", "--variable", "x"], "y' + y = x").stderr, "");
}

#[test]
fn conditions_that_follow_from_others_are_left_out() {
    let conditions = |command: &str, input: &str| json(command, input)["conditions"].clone();
    assert_eq!(conditions("stability --variable s", "s^3 + a*s^2 + b*s + c"), json!(["a", "c", "a*b - c"]));
    assert_eq!(conditions("stability", "-a, 1, 0\n0, -a, 0\n0, 0, -a*b"), json!(["a", "b"]));
    assert_eq!(conditions("stability", "-1, a\n-a, -1"), json!(["1"]));
    assert_eq!(conditions("stability", "0, a\n-a, 0"), json!(["-1"]));
    assert_eq!(conditions("stability --discrete", "a").as_array().unwrap().len(), 2);
}

#[test]
fn what_has_no_closed_form_is_refused_by_its_cause() {
    let rows = [
        ("ode", "x' = x^2", "not linear"),
        ("ode", "x' = t*x", "coefficient varies"),
        ("ode", "x' = sqrt(t)", "no transform"),
        ("ode", "x' = 1/(t + 1)", "no transform"),
        ("ode", "x' = exp(t^2)", "no transform"),
        ("ode", "x' = -x + u(t)", "x, u"),
        ("ode", "x' = x(t - 1)", "delay"),
        ("ode", "d/dt x = x", "`dt`"),
        ("ode", "x' = x\nx'(0) = 1", "not one of the initial values"),
        ("ode", "x'' = x\nx(0) = 1\nx(1) = 2", "not one of the initial values"),
        ("ode", "x' + y' = x\n2*x' + 2*y' = y", "highest order"),
        ("ode", "x = 1", "no unknown function"),
        ("recurrence", "x_{n+1} = 2*x_n", "as a constant"),
        ("recurrence", "x(n + 1) = n*x(n)", "coefficient varies"),
        ("exp", "t, 1\n0, 1", "--variable"),
        ("exp", "1, 2, 3\n4, 5, 6", "square"),
        ("power --derivative n", "a", "counts steps"),
        ("power --at n=-1", "a", "whole number"),
        ("stability", "I, a\n1, 1", "real entries"),
        ("stability --cases", "a", "no cases"),
        ("det --inverse-laplace s", "exp(-s)/s", "inside a function"),
        ("eval", "syms a\nexpm([0 1 0; 0 0 1; a 1 0])", "minora exp"),
        ("rank --inverse-laplace s", "s", "no inverse transform"),
    ];
    for (command, input, words) in rows {
        let outcome = run(&command.split(' ').collect::<Vec<_>>(), input);
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains(words),
            "{input}: {}{}",
            outcome.stdout,
            outcome.stderr
        );
    }
}
