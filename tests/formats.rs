//! What Minora writes for other systems and for LaTeX: it reads back, runs and compiles.

mod common;

use std::fs;
use std::process::Command;

use common::{answer, run, table};
use insta::assert_snapshot;

/// Names that are keywords, built-ins or malformed somewhere; functions; and long numbers.
const AWKWARD: &str = "lambda, E/2, end + x[1]\nα*D, 1/3, sqrt(2)*I + R1\na_1^2, sin(t)/(1 + pi), 123456789012345678901234567890*gamma";
const SYSTEM: &str = "unknowns: u, N, for\nu + lambda*N = 1/2\nC*u - for/ky = S_1";

const SYSTEMS: [&str; 4] = ["sympy", "mathematica", "maple", "matlab"];

/// The formulas of an answer, in one fixed spelling.
fn values(command: &str, input: &str) -> Vec<String> {
    answer(&[command, "--form", "expanded"], input)
        .lines()
        .filter(|line| !line.starts_with(['#', 'p']))
        .map(|line| line.split_whitespace().collect())
        .collect()
}

#[test]
fn answers_read_back_to_the_same_values() {
    let wide = table(3, 3, |i, j| format!("(a + {i})^2*alpha - b^{j}*R{i} + c_{j}"));
    for format in SYSTEMS.into_iter().chain(["text", "json", "latex"]) {
        let written = |command: &str, input: &str| answer(&[command, "--format", format], input);
        for matrix in [AWKWARD, &wide] {
            assert_eq!(values("det", &written("rref", matrix)), ["1"], "{format}");
            assert_eq!(
                values("inverse", &written("inverse", &written("inverse", "a, 1/b\nR1, c^2"))),
                values("inverse", "a, 1/b\nR1, c^2"),
                "{format}"
            );
            let step = answer(&["rref", "--step", "0", "--format", format], matrix);
            assert_eq!(values("det", &step), values("det", matrix), "{step}");
        }
        assert_eq!(
            values("inverse", &written("inverse", &wide)),
            values("inverse", &answer(&["inverse"], &wide)),
            "{format}"
        );
        if format != "latex" {
            assert_eq!(values("det", &written("det", AWKWARD)), values("det", AWKWARD), "{format}");
            assert_eq!(
                values("solve", &written("solve", SYSTEM)),
                values("solve", SYSTEM),
                "{}",
                written("solve", SYSTEM)
            );
        }
    }
}

#[test]
fn other_systems_get_safe_names_and_exact_numbers() {
    let written = |format| {
        [
            answer(&["rref", "--step", "0", "--format", format], AWKWARD),
            answer(&["solve", "--format", format], SYSTEM),
        ]
        .join("\n")
    };
    assert_snapshot!(SYSTEMS.map(written).join("\n"));
    assert_snapshot!(
        SYSTEMS
            .map(|format| answer(&["solve", "examples/textbook.eqs", "--cases", "--format", format], ""))
            .join("\n")
    );
}

#[test]
fn steps_show_each_operation_pivot_and_matrix() {
    let input = "0, 2, a\nb, 1, 0\n1, c, 1";
    assert_snapshot!(
        ["text", "latex"].map(|format| answer(&["steps", "--format", format], input)).join("\n")
    );
    let steps: serde_json::Value =
        serde_json::from_str(&answer(&["steps", "--pairs", "--format", "json"], input)).unwrap();
    for (step, count) in steps["steps"].as_array().unwrap().iter().zip(["1", "2", "3"]) {
        for (key, form) in [("matrix", "factored"), ("pairs", "minors")] {
            let alone: serde_json::Value = serde_json::from_str(&answer(
                &["rref", "--step", count, "--form", form, "--format", "json"],
                input,
            ))
            .unwrap();
            assert_eq!(step[key], alone["matrix"]);
        }
    }
    assert_eq!(run(&["steps", "--format", "sympy"], input).status, Some(2));
}

#[test]
fn latex_names_a_shared_denominator_and_writes_minors_as_determinants() {
    let circuit = answer(&["solve", "examples/sallen_key.eqs", "--only", "va,vb", "--format", "latex"], "");
    assert_eq!(circuit.matches("C_{1} C_{2} R_{1} R_{2}").count(), 1, "{circuit}");
    assert_snapshot!(
        [circuit, answer(&["solve", "--form", "minors", "--format", "latex"], "alpha, ω_0, 1\n-1/2, x_, b")]
            .join("\n")
    );
}

#[test]
fn completions_and_the_manual_cover_the_options() {
    assert!(answer(&["completions", "bash"], "").contains("--max-memory"));
    assert!(
        ["\\-\\-cases", "\\-\\-step", "minora\\-solve"]
            .iter()
            .all(|part| answer(&["man"], "").contains(part))
    );
    assert!(answer(&["--help"], "").contains("Examples:"));
}

fn succeeds(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{printed}{}", String::from_utf8_lossy(&output.stderr));
    printed
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_and_stays_within_the_margins() {
    let generic = |height, width| table(height, width, |i, j| format!("a{i}{j}"));
    let samples: [(&[&str], String); 12] = [
        (&["solve", "examples/textbook.eqs", "--cases"], String::new()),
        (&["solve", "examples/sallen_key.eqs", "--only", "va,vb,vout"], String::new()),
        (&["det"], generic(5, 5)),
        (&["solve"], generic(4, 5)),
        (&["solve", "--form", "minors"], generic(12, 13)),
        (&["inverse"], generic(3, 3)),
        (&["inverse"], AWKWARD.into()),
        (&["rref", "--step", "0"], table(2, 30, |i, j| format!("b^{j} + {i}"))),
        (&["rref", "--cases"], generic(2, 3)),
        (&["steps", "--pairs"], "0, 2, a\nb, 1, 0\n1, c, 1".into()),
        (&["nullspace"], "_a, é_ж, f(t)/exp(b), sqrt(a^2), 2^n, cos(t/2)^3".into()),
        (&["charpoly"], table(5, 5, |i, j| format!("{}", 1000 * i * i + j * j * j * i + j))),
    ];
    let directory = tempfile::tempdir().unwrap();
    for (arguments, input) in samples {
        let document = answer(&[arguments, &["--format", "latex", "--standalone"]].concat(), input);
        fs::write(directory.path().join("sample.tex"), &document).unwrap();
        let log = succeeds(
            Command::new("pdflatex")
                .args(["-interaction=nonstopmode", "-halt-on-error", "sample.tex"])
                .current_dir(&directory),
        );
        let excess = log
            .split("Overfull \\hbox (")
            .skip(1)
            .filter_map(|rest| rest.split("pt").next()?.parse::<f64>().ok())
            .fold(0.0, f64::max);
        assert!(excess < 20.0, "{excess} points too wide: {document}");
    }
}

#[test]
#[ignore = "needs Python with SymPy"]
fn the_script_for_sympy_runs_and_solves_the_system() {
    let check = "u, N, C, ky, lam, S1, f = symbols('u N C ky lambda S_1 for')\nvalues = {e.lhs: e.rhs for e in solution}\n\
                 print([e.subs(values).cancel() for e in (u + lam*N - Rational(1, 2), C*u - f/ky - S1)])";
    let python = |script: String| succeeds(Command::new("python3").args(["-c", &script]));
    assert_eq!(python(answer(&["solve", "--format", "sympy"], SYSTEM) + check), "[0, 0]\n");
    let long = answer(&["det", "--format", "sympy"], table(6, 6, |i, j| format!("a{i}{j}")));
    assert_eq!(python(long + "print(len(determinant.args))"), "720\n");
    assert_eq!(
        python(
            answer(&["rref", "--step", "0", "--format", "sympy"], AWKWARD)
                + "print(result[1, 1], result[0, 2])"
        ),
        "1/3 end + x[1]\n"
    );
}
