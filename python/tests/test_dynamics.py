"""Exponentials, powers, solutions in time and stability, against mpmath's numbers at random points."""

import inspect
import pickle
import random

import mpmath
import pytest
import sympy

import minora
import minora.sympy

a, b, n, t = sympy.symbols("a b n t")
DIGITS = 40
ENTRIES = [0, 0, 0, 1, -1, 2, a, -a, b, a - b]


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(DIGITS):
        yield


def random_point(rng):
    return {name: sympy.Rational(rng.randint(-1500, 1500) or 1, 997) for name in (a, b, t)}


def number(formula, point):
    """A sum over roots is added up here, since SymPy would look for a closed form."""

    def added(total):
        polynomial = sympy.Poly(total.poly.as_expr().xreplace(point), total.poly.gen)
        return sum(
            total.fun.expr.xreplace(point | {total.fun.variables[0]: z})
            for z in polynomial.nroots(n=DIGITS, maxsteps=500)
        )

    formula = sympy.sympify(formula)
    formula = formula.xreplace({total: added(total) for total in formula.atoms(sympy.RootSum)})
    return mpmath.mpc(*formula.xreplace(point).evalf(DIGITS).as_real_imag())


def numbers(matrix, point):
    return mpmath.matrix([[number(entry, point) for entry in row] for row in matrix.tolist()])


def assert_close(found, right, within=1e-25):
    assert mpmath.mnorm(found - right, 1) <= within * (1 + mpmath.mnorm(right, 1))


def random_matrix(rng):
    """Dense, or blocks that repeat and so have repeated eigenvalues."""
    size = rng.randint(1, 3)
    block = sympy.Matrix(size, size, lambda *_: rng.choice(ENTRIES))
    if size == 3 or rng.random() < 0.5:
        return block
    return sympy.Matrix([[block, sympy.eye(size)], [sympy.zeros(size), rng.choice([block, block.T, -block])]])


def from_code(result, point, size):
    names = {}
    exec(result.render("python"), names)
    arguments = inspect.signature(names["matrix"]).parameters
    values = names["matrix"](*(float(point[sympy.Symbol(name)]) for name in arguments))
    return mpmath.matrix([values[at : at + size] for at in range(0, size * size, size)])


@pytest.mark.parametrize("seed", range(30))
def test_exponentials_and_powers_are_the_numeric_ones(seed):
    rng = random.Random(seed)
    matrix, point = random_matrix(rng), random_point(rng) | {n: sympy.Integer(seed % 6)}
    plain, form = numbers(matrix, point), ["factored", "compact", "expanded"][seed % 3]
    for call, right in [(minora.exp, mpmath.expm(plain * point[t])), (minora.power, plain ** (seed % 6))]:
        result = call(matrix, form=form)
        assert_close(numbers(result.to_sympy(), point), right)
        assert_close(from_code(pickle.loads(pickle.dumps(result)), point, matrix.rows), right, 1e-11)


@pytest.mark.parametrize(
    "rows",
    [
        [[-a, 0], [a, -b]],
        [[0, 1], [-a, -b]],
        [[a, 1], [b * b, -a]],
        [[a, 1, 0], [0, a, 1], [0, 0, b]],
        [[0, 1, 0], [0, 0, 1], [a, 3 * b, 0]],
    ],
)
def test_one_case_holds_at_each_point_and_is_right_there(rows):
    matrix, values = sympy.Matrix(rows), [sympy.Integer(value) for value in (-2, 0, 1, 2)]
    results = [call(matrix, cases=True) for call in (minora.exp, minora.power)]
    for point in ({a: x, b: y, t: sympy.Rational(2, 3), n: sympy.Integer(1)} for x in values for y in values):
        plain = numbers(matrix, point)
        for result, right in zip(results, [mpmath.expm(plain * point[t]), plain], strict=True):
            [case] = [
                case
                for case in result.cases
                if all(own.to_sympy().xreplace(point) == 0 for own in case.zero)
                and all(own.to_sympy().xreplace(point) != 0 for own in case.nonzero)
            ]
            assert_close(numbers(case.result.to_sympy(), point), right)


FORCING = ["0", "1", "t^2", "exp(a*t)", "t*sin(2*t + 1)", "cos(t)^2", "3^t", "exp(-t)*cosh(b*t)", "1/2^t"]


@pytest.mark.parametrize("seed", range(27))
def test_a_solution_satisfies_its_equations(seed):
    rng, forcing = random.Random(seed), FORCING[seed % len(FORCING)]
    p, q, r = (rng.choice([0, 1, -2, 4, a]) for _ in range(3))
    start, point, push = rng.randint(-1, 1), random_point(rng), sympy.sympify(forcing)
    for is_discrete in (False, True):
        x2, x1, y1 = ("x(t + 2)", "x(t + 1)", "y(t + 1)") if is_discrete else ("x''", "x'", "dy/dt")
        second = f"x({start + 1})" if is_discrete else f"x'({start})"
        lines = [f"{x2} + ({p})*{x1} + ({q})*x(t) = {forcing}", f"{y1} = ({r})*y(t) + x(t)"]
        lines += [f"x({start}) = b", f"{second} = 2", f"y({start}) = -1"]
        result = (minora.recurrence if is_discrete else minora.ode)(lines, "t")
        x, y = (result[name].to_sympy() for name in "xy")

        def later(formula, is_discrete=is_discrete):
            return formula.xreplace({t: t + 1}) if is_discrete else formula.diff(t)

        at = point | {t: sympy.Integer(start + seed % 3)} if is_discrete else point
        residuals = [later(later(x)) + p * later(x) + q * x - push, later(y) - r * y - x]
        first = [number(own, point | {t: sympy.Integer(start)}) for own in (x - b, later(x) - 2, y + 1)]
        assert max(map(abs, [*(number(own, at) for own in residuals), *first])) < 1e-25, lines


@pytest.mark.parametrize("seed", range(20))
def test_the_conditions_hold_just_where_a_matrix_is_stable(seed):
    rng, is_discrete = random.Random(seed), seed % 2
    size = rng.randint(1, 5)
    matrix = sympy.Matrix(size, size, lambda *_: rng.choice(ENTRIES))
    matrix = matrix / 2 if is_discrete else matrix - sympy.eye(size)
    conditions = [own.to_sympy() for own in minora.stability(matrix, discrete=is_discrete).values.values()]
    for point in (random_point(rng) for _ in range(15)):
        roots = (
            sympy.Poly(matrix.xreplace(point).charpoly().as_expr()).sqf_part().nroots(n=DIGITS, maxsteps=500)
        )
        margin = min(1 - abs(complex(z)) if is_discrete else -complex(z).real for z in roots)
        assert all(own.xreplace(point) > 0 for own in conditions) == (margin > 1e-12), (matrix, point)


def test_a_chain_in_time_has_the_entries_of_its_exponential():
    rates = sympy.Matrix([[-a - 1, a, 1], [b, -b - 2, 2], [3, 0, -3]])
    model = """ctmc const double a; const double b; const double t;
        module m s : [0..2]; [] s=0 -> a : (s'=1) + 1 : (s'=2); [] s=1 -> b : (s'=0) + 2 : (s'=2);
        [] s=2 -> 3 : (s'=0); endmodule rewards s=1 : 5; endrewards"""
    point = {a: sympy.Rational(1, 3), b: sympy.Rational(5, 2), t: sympy.Rational(3, 4)}
    free = numbers(rates, point)
    stopped = mpmath.diag([1, 1, 0]) * free
    now, before = (mpmath.expm(own * point[t]) for own in (free, stopped))
    queries = {
        "P=? [F[t,t] s=1]": now[0, 1],
        "P=? [F<=t s=2]": before[0, 2],
        "P=? [G<=t s<2]": 1 - before[0, 2],
        "P=? [s<2 U>=t s=2]": 1 - before[0, 2],
        "R=? [I=t]": 5 * now[0, 1],
        "R=? [C<=0.75]": mpmath.quad(
            lambda time: 5 * mpmath.expm(free * time)[0, 1], [0, 0.75], method="gauss-legendre"
        ),
    }
    for query, right in queries.items():
        assert abs(number(minora.chain(model, query)["result"].to_sympy(), point) - right) < 1e-25, query


def test_a_chains_time_needs_no_declaration():
    model = "ctmc const double a; module m s : [0..1]; [] s=0 -> a : (s'=1); [] s=1 -> 1 : (s'=0); endmodule"
    chains = [
        minora.chain(model, "P=? [F[t,t] s=1]"),
        minora.chain("up -> down : a\ndown -> up : 1", 'P=? [F[t,t] "down"]', rates=True, initial='"up"'),
        minora.chain([[-a, a], [1, -1]], "P=? [F[t,t] s=2]", rates=True, initial="s=1"),
    ]
    for chain in chains:
        found = chain["result"].to_sympy()
        assert sympy.simplify(found - a * (1 - sympy.exp(-(a + 1) * t)) / (a + 1)) == 0
    with pytest.raises(minora.InputError, match="`t` is not declared"):
        minora.chain("up -> down : a\nup -> up : 1 - a", 'P=? [F<=t "down"]')


def test_routed_calls_agree_with_sympys_own():
    x, y = sympy.symbols("x y", cls=sympy.Function)
    start = {y(0): 1, y(t).diff(t).subs(t, 0): b}
    pair = [sympy.Eq(x(t).diff(t), -a * x(t)), sympy.Eq(y(t).diff(t), a * x(t) - b * y(t))]
    calls = [
        lambda: [sympy.dsolve(y(t).diff(t, 2) + 4 * y(t) - sympy.cos(2 * t), y(t), ics=start).rhs],
        lambda: [own.rhs for own in sympy.dsolve(pair, [x(t), y(t)], ics={x(0): 1, y(0): 0})],
        lambda: [sympy.rsolve(y(n + 2) - y(n + 1) - 6 * y(n), y(n), {y(0): a, y(1): 1})],
        lambda: list((sympy.Matrix([[0, a], [-a, 0]]) * t).exp()),
        lambda: [sympy.dsolve(y(t).diff(t) - t * y(t), y(t), ics={y(0): 1}).rhs],
    ]
    point = random_point(random.Random(1)) | {n: 5}
    for call in calls:
        with minora.sympy.routed():
            ours = call()
        assert_close(numbers(sympy.Matrix(ours), point), numbers(sympy.Matrix(call()), point))
    assert minora.sympy.exp([[0, a], [-a, 0]])[0, 0] == sympy.cos(a)
    assert minora.ode([sympy.Eq(y(t).diff(t), a * y(t)), y(0) - 2]).to_sympy() == {y(t): 2 * sympy.exp(a * t)}
    with pytest.raises(minora.InputError, match="varies in time"):
        minora.ode([y(t).diff(t) - sympy.gamma(t)])


def test_the_time_gets_a_value_whatever_the_matrix_is_made_of():
    for matrix in "[0 a; -a 0]", [[0, a], [-a, 0]], sympy.Matrix([[0, a], [-a, 0]]):
        assert minora.exp(matrix, at={"t": 2}).to_sympy()[0, 0] == sympy.cos(2 * a)
        assert minora.power(matrix).subs(n=2).to_sympy() == -(a**2) * sympy.eye(2)


def test_a_time_that_is_a_number_is_multiplied_into_the_rate():
    assert str(minora.exp([[-a / 2]], at={"t": 4})).strip() == "exp(-2*a)"


def test_stability_takes_a_bare_polynomial():
    assert list(minora.stability(t**2 + a * t + b, t).to_sympy().values()) == [a, b]


def test_findings_are_values():
    found = minora.det([[a**2 - 4]], sign=True, where="determinant < 0", extremes="a=-1..3")
    (interval,) = found.intervals
    assert (found.signs, interval.low, interval.high, interval.has_low) == (
        {"determinant": "varies"},
        -2,
        2,
        False,
    )
    assert [(own.value, own.at["a"]) for own in found.extremes] == [(-4, 0), (5, 3)]
    assert minora.det([[a * b]], where="determinant >= 1").region == [(a * b - 1, True)]
