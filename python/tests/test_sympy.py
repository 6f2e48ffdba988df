import random

import pytest
import sympy
from sympy.matrices.inverse import NonInvertibleMatrixError, NonSquareMatrixError
from sympy.solvers.solveset import NonlinearError

import minora
import minora.sympy as fast

a, b, t, x, y = sympy.symbols("a b t x y")


def same(ours, theirs):
    return all(sympy.cancel(p - q) == 0 for p, q in zip(ours, theirs, strict=True))


def zero(entry):
    return sympy.cancel(entry) == 0


def test_300_systems_agree_with_sympy():
    rng, kinds = random.Random(6), set()
    pool = [0, 0, 0, 1, 1, -1, 2, a, b, a - 1, a * b, sympy.S.Half]
    for _ in range(300):
        height, width = rng.randint(1, 3), rng.randint(1, 3)
        whole = sympy.Matrix(height, width + 1, lambda i, j: rng.choice(pool))
        if height > 1 and rng.random() < 0.3:
            whole[-1, :] = a * whole[0, :]
        matrix, unknowns = whole[:, :-1], sympy.symbols(f"u:{width}")
        equations = list(matrix * sympy.Matrix(unknowns) - whole[:, -1])
        theirs = sympy.linsolve(whole, unknowns)
        for system in whole, (matrix, whole[:, -1]), equations:
            ours = fast.linsolve(system, *unknowns)
            assert type(ours) is type(theirs) and all(map(same, ours, theirs)), whole
        (reduced, pivots), expected = fast.rref(matrix), matrix.rref(iszerofunc=zero)
        assert same(reduced, expected[0]) and pivots == expected[1] and fast.rank(matrix) == len(pivots)
        assert all(
            same(p, q) for p, q in zip(fast.nullspace(matrix), matrix.nullspace(iszerofunc=zero), strict=True)
        )
        if height == width:
            assert fast.det(matrix) == matrix.det().expand()
            assert len(pivots) < width or same(fast.inv(matrix) * matrix, sympy.eye(width))
        kinds.add((len(theirs), len(pivots) == width))
    assert len(kinds) == 4


f = sympy.Function("f")
OWN = [
    sympy.Symbol("a", positive=True),
    sympy.Dummy("a"),
    sympy.IndexedBase("w")[1, t],
    f(t),
    f(t).diff(t),
    sympy.Function("sin")(t),
    *map(
        sympy.Symbol,
        ["I", "pi", "E", "exp", "lambda", "ax", "x y", r"\alpha_{1}", "1", "é", "", "__import__('os')"],
    ),
]


@pytest.mark.parametrize("own", OWN, ids=str)
def test_the_callers_symbols_come_back(own):
    assert fast.det([[own, a], [1, own]]) == own**2 - a
    assert fast.linsolve([x + own], [x]) == {(-own,)}
    assert fast.linsolve([a * own - 1], [own]) == {(1 / a,)}


def test_relations_are_known():
    sin, cos = sympy.sin(t), sympy.cos(t)
    assert fast.det([[cos, -sin], [sin, cos]]) == 1
    assert fast.rank([[sympy.sqrt(2), sympy.sqrt(6)], [1, sympy.sqrt(3)]]) == 1
    assert fast.rank([[sympy.I, -1], [1, sympy.I]]) == 1
    assert fast.rank([[sympy.E, sympy.exp(2)], [sympy.sec(t), sympy.E / cos]]) == 1


def test_other_powers_hide_no_zero():
    root = sympy.cbrt(a)
    matrix = sympy.Matrix([[root, 1], [a, root**2]])
    assert fast.rank(matrix) == len(fast.nullspace(matrix)) == 1 and fast.det(matrix) == 0
    assert fast.linsolve(matrix, x) == {(1 / root,)}
    with pytest.raises(NonInvertibleMatrixError):
        fast.inv(matrix)


def test_roots_keep_their_sign_and_logarithms_their_relations():
    size = sympy.sqrt(a**2)
    assert fast.det([[size, a], [1, 1]]) == size - a and fast.rank([[size, a], [1, 1]]) == 2
    assert fast.linsolve([x - size], x) == {(size,)}
    assert fast.rank([[sympy.log(4), sympy.log(2)], [2, 1]]) == 1


def test_call_forms_and_errors():
    row = sympy.Matrix([[1, 2, 3]])
    assert fast.linsolve(sympy.Matrix([x + y - 2, x - y]), x, y) == {(1, 1)}
    assert fast.linsolve(row) == sympy.linsolve(row)
    assert fast.linsolve(row, sympy.numbered_symbols("z")) == sympy.linsolve(row, sympy.numbered_symbols("z"))
    assert fast.linsolve([sympy.Eq(x, 1), sympy.Eq(1, 2)], x) == fast.linsolve([], x) == sympy.S.EmptySet
    assert isinstance(fast.rref(row.as_immutable(), pivots=False), sympy.ImmutableMatrix)
    for term in x * y, sympy.sin(x), sympy.log(x), f(x).diff(x):
        with pytest.raises(NonlinearError):
            fast.linsolve([term - 1], x, y)
    with pytest.raises(NonSquareMatrixError):
        fast.det(row)
    with pytest.raises(NonInvertibleMatrixError):
        fast.inv([[a, a], [b, b]])


def test_the_further_calls_agree_with_sympy():
    square, wide, side = sympy.Matrix([[a, 1], [b, 2]]), sympy.Matrix([[1, a, 2]]), sympy.Matrix([1, t])
    assert fast.solve([a * x + y - 1, x - y], [x, y]) == sympy.solve([a * x + y - 1, x - y], [x, y])
    assert fast.solve(x**2 - 4, x) == [-2, 2]
    assert same(fast.LUsolve(square, side), square.LUsolve(side))
    assert fast.gauss_jordan_solve(wide, side[:1, :]) == wide.gauss_jordan_solve(side[:1, :])
    assert fast.charpoly(square, x) == square.charpoly(x)
    assert fast.adjugate(square) == square.adjugate()
    real = wide.subs(a, sympy.Symbol("r", real=True))
    assert same(fast.pinv(real), real.pinv())
    assert fast.eigenvects(sympy.Matrix([[a, 1], [0, b]])) == sympy.Matrix([[a, 1], [0, b]]).eigenvects()


@pytest.mark.parametrize(
    "root, square",
    [
        (sympy.sqrt(1 + sympy.sqrt(2)), 1 + sympy.sqrt(2)),
        (sympy.GoldenRatio, sympy.GoldenRatio + 1),
        (sympy.CRootOf(x**2 - x - 3, 1, radicals=False), sympy.CRootOf(x**2 - x - 3, 1, radicals=False) + 3),
    ],
)
def test_an_algebraic_number_hides_no_zero(root, square):
    assert fast.rank(sympy.Matrix([[root, square], [1, root]])) == 1


def test_a_zero_test_of_the_caller_is_used():
    assert fast.rank(sympy.Matrix([[a, 0], [0, 1]]), iszerofunc=lambda entry: entry in (0, a)) == 1


def test_routing_holds_only_within_its_block(monkeypatch):
    calls, compute, matrix = [], minora._request.compute, sympy.Matrix([[a, 1], [b, 2]])
    monkeypatch.setattr(
        minora._request, "compute", lambda call: calls.append(call["command"]) or compute(call)
    )
    with fast.routed():
        assert matrix.det() == 2 * a - b and sympy.solve([a * x - 1], [x]) == {x: 1 / a}
    assert matrix.rank() == 2 and calls == ["det", "solve"]


@pytest.mark.parametrize(
    "function", ["asin", "acos", "atan", "asinh", "acosh", "atanh", "Abs", "conjugate", "re", "im", "cbrt"]
)
def test_a_known_function_keeps_its_meaning_in_a_script(function):
    value, script = getattr(sympy, function)(a) + sympy.log(a, 3), {}
    exec(minora.det([[value]]).render("sympy"), script)
    point = sympy.Rational(1, 3) + sympy.I / 2
    assert abs((script["determinant"].subs(script["a"], point) - value.subs(a, point)).evalf()) < 1e-12


def test_solve_treats_an_equation_without_unknowns_as_sympy_does():
    a, x = sympy.symbols("a x")
    for equations in ([x - 1, a - 2], [x - 1, a * (x + 1) - a * x - 2], [x - 1, x - 2]):
        assert fast.solve(equations, x) == sympy.solve(equations, x)


@pytest.mark.parametrize(
    "call",
    [
        "linsolve([(x + 1) * (y + 1) - x * y, y], x, y)",
        "linsolve([Eq(x * y + x, x * y + 1), y], x, y)",
        "linsolve([x - 1, y], {x, y})",
        "linsolve((Matrix([[1, a], [a, 1]]), [1, 2]))",
        "Matrix([[a, 1], [1, a]]).det(method='')",
        "Matrix([[a, 1], [1, a]]).rank(iszerofunc=None)",
        "Matrix([[a, 1], [1, a]]).LUsolve([1, 2])",
        "Matrix([[a, a], [1, 1]]).inv()",
        "Matrix([[a, a], [1, 1]]).gauss_jordan_solve(Matrix([0, 1]))",
        "Matrix([[a, 1]]).det()",
        "dsolve(f(x).diff(x) - f(x), f(x), ics={2 * f(0): 1})",
    ],
)
def test_a_routed_call_raises_where_sympys_own_does(call):
    def raised():
        names = {name: sympy.Symbol(name) for name in "axy"} | {"f": sympy.Function("f")}
        try:
            eval(call, vars(sympy) | names)
        except Exception as error:
            return type(error)

    with fast.routed():
        routed = raised()
    assert routed is raised() is not None
