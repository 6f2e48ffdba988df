//! Long inputs of ordinary kinds get their answer.

mod common;

use common::{answer, evaluate, integer, run, table};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|i| line(i) + "\n").collect()
}

#[test]
fn each_of_many_equations_keeps_its_own_parameters() {
    let found =
        answer(&["solve", "--bare"], lines(3000, |i| format!("(a{i} + b{i})*x{i} = a{i}^2 - b{i}^2")));
    assert_eq!(found, lines(3000, |i| format!("x{i} = a{i} - b{i}")));
}

#[test]
fn a_long_script_is_carried_out() {
    let python = format!(
        "from sympy import *\nt0 = a\n{}Matrix([[t45000]])",
        lines(45_000, |i| format!("t{} = t{i} + 1", i + 1))
    );
    assert_eq!(answer(&["det"], python), "a + 45000\n");
}

#[test]
fn late_values_follow_a_long_chain_and_each_change() {
    let chain = lines(6000, |i| format!("t{i} = t{} + 1;", i + 1));
    assert_eq!(answer(&["det"], format!("{chain}Det[{{{{t0}}}}]")), "t6000 + 6000\n");
    let changed = format!("{chain}u = t0; t6000 = a; v = t0; t3000 = b; Det[{{{{u + v + t0}}}}]");
    assert_eq!(answer(&["det"], changed), "2*a + b + 15000\n");
    assert!(
        run(&["det"], format!("{chain}t6000 = t0; Det[{{{{t0}}}}]")).stderr.contains("in terms of itself")
    );
}

#[test]
fn a_long_chain_of_definitions_stays_nested() {
    let input = format!("let t0 = a\n{}t4000*x = 1", lines(4000, |i| format!("let t{} = t{i}*b + 1", i + 1)));
    let found = answer(&["solve", "--form", "nested", "--bare"], &input);
    assert!(!found.contains("b^100"));
    let mut point = common::Point::from([("a".into(), integer(3)), ("b".into(), integer(2))]);
    for (name, formula) in found.lines().filter_map(|line| line.trim_start_matches("let ").split_once(" = "))
    {
        point.insert(name.into(), evaluate(formula, &point).unwrap());
    }
    assert_eq!(point["x"].recip(), integer(2).pow(4002) - integer(1));
    // A call of a part needs it multiplied out.
    assert!(
        answer(&["solve", "--form", "nested"], input.replace("t4000*x", "f(t4000)*x")).contains("b^3999")
    );
}

#[test]
fn a_command_for_each_state_is_found_by_its_guard() {
    // A walk on a grid, with its own action, and a reward, in each cell. The last command overlaps one cell's.
    let cell = |k: usize| format!("x={} & y={}", k % 40, k / 40);
    let steps = lines(1599, |k| {
        format!("[a{k}] {} -> p:(x'={})&(y'={}) + 1-p:true;", cell(k), (k + 1) % 40, (k + 1) / 40)
    });
    let rewards = lines(1599, |k| format!("{} : {k};", cell(k)));
    let model = format!(
        "dtmc const double p; module m x:[0..39]; y:[0..39];\n{steps}[] x+y=1 & y<1 -> true; endmodule rewards\n{rewards}endrewards"
    );
    let found = answer(&["chain", "--bare", "--query", "R=? [F x=39 & y=39]"], model);
    assert_eq!(found, format!("result = {}/p\n", 1598 * 1599 / 2 + 1));
}

#[test]
fn a_generic_determinant_of_any_large_order_is_refused() {
    for order in [20, 22, 40] {
        let outcome = run(&["det", "--max-memory", "4GB"], table(order, order, |i, j| format!("a{i}_{j}")));
        assert!(outcome.stderr.contains("terms"), "{}", outcome.stderr);
        assert_eq!(outcome.status, Some(3));
    }
}
