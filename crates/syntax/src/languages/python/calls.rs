//! The calls of SymPy, NumPy and Sage.

use crate::semantics::Builtin::{self, *};
use crate::semantics::{
    Algebra, Binding, Constant, Flat, Gather, OfFormula, OfList, OfMatrix, Operand, Query, ScalarSum,
    Semantics, Solved,
};

pub const SEMANTICS: Semantics = Semantics {
    name: "Python",
    builtin,
    method,
    binding: Binding::Early,
    joins_lists: true,
    shares_matrices: true,
    juxtaposes: false,
    first_index: 0,
    keywords: "and assert break class continue def del elif else except finally for from global if import in is \
        nonlocal not or pass raise return try while with yield",
    library: "None GoldenRatio EulerGamma Catalan",
    declares_symbols: true,
    ..Semantics::MATHEMATICS
};

pub const SAGE: Semantics = Semantics {
    name: "Sage",
    builtin: |path| sage(path).or_else(|| builtin(path)),
    method: |name| sage_method(name).or_else(|| method(name)),
    constants: &[("I", Constant::Unit), ("i", Constant::Unit), ("pi", Constant::Pi), ("e", Constant::Euler)],
    library: "None golden_ratio euler_gamma catalan",
    scalar_sum: ScalarSum::Diagonal,
    ..SEMANTICS
};

/// A name may have its module before it, as in `numpy.linalg.solve`.
fn builtin(path: &str) -> Option<Builtin> {
    let name = path.rsplit('.').next()?;
    match path.split_once('.').map(|parts| parts.0) {
        Some("numpy" | "scipy") => numpy(name),
        Some("matplotlib" | "pylab" | "seaborn" | "time" | "warnings")
            if name.starts_with(char::is_lowercase) =>
        {
            Some(Skip)
        }
        _ => sympy(name).or_else(|| numpy(name)),
    }
}

fn sympy(name: &str) -> Option<Builtin> {
    Some(match name {
        "S" | "sympify" | "parse_expr" | "Integer" | "Float" | "Number" | "sym" | "vpa" | "float"
        | "nsimplify" => Exact,
        "simplify" | "expand" | "factor" | "cancel" | "together" | "trigsimp" | "ratsimp" | "radsimp"
        | "collect" | "apart" | "powsimp" | "expand_trig" => Same,
        "factor_terms" | "separatevars" | "N" | "evalf" | "deepcopy" | "latex" | "pretty" | "srepr"
        | "vlatex" | "Math" | "UnevaluatedExpr" => Same,
        "Rational" | "Fraction" => Ratio,
        "Add" => Plus,
        "Mul" | "MatMul" => Times,
        "Pow" | "pow" => Power,
        "complex" => Complex,
        "log" => Log(Operand::First),
        "diff" => Diff,
        "Derivative" => Derivative,
        "Eq" | "Equality" | "Equal" => Equal,
        "KroneckerDelta" => IsEqual,
        "bool" => Holds,
        "True" => Truth(true),
        "False" => Truth(false),
        "Piecewise" => Piecewise,
        "Tuple" | "FiniteSet" => List,
        "list" | "tuple" | "iter" => Items,
        "flatten" => Flatten,
        "sum" | "Sum" | "summation" => Iterate(Gather::Sum),
        "prod" | "Product" | "product" => Iterate(Gather::Product),
        "len" => Builtin::OfList(OfList::Length),
        "range" | "xrange" => Builtin::OfList(OfList::Until),
        "next" => Builtin::OfList(OfList::Item(1)),
        "reversed" => Builtin::OfList(OfList::Reverse),
        "zip" => Builtin::OfList(OfList::Zip),
        "enumerate" => Builtin::OfList(OfList::Enumerate),
        "dict" => Builtin::OfList(OfList::Dictionary),
        "str" => Builtin::OfList(OfList::Words),
        "map" => Builtin::OfList(OfList::Map(Operand::Last)),
        "filter" => Builtin::OfList(OfList::Filter(Operand::Last)),
        "all" => Builtin::OfList(OfList::Every(true)),
        "any" => Builtin::OfList(OfList::Every(false)),
        "hessian" => Builtin::OfMatrix(OfMatrix::Hessian),
        "integrate" | "Integral" => Builtin::OfFormula(OfFormula::Integral),
        "series" => Builtin::OfFormula(OfFormula::Series(true)),
        "limit" => Builtin::OfFormula(OfFormula::Limit),
        "Poly" | "poly" => Builtin::OfFormula(OfFormula::Polynomial),
        "degree" => Builtin::OfFormula(OfFormula::Degree),
        "numer" => Builtin::OfFormula(OfFormula::Part(Operand::First)),
        "denom" => Builtin::OfFormula(OfFormula::Part(Operand::Last)),
        "fraction" => Builtin::OfFormula(OfFormula::Parts),
        "int" => Defined("lambda _x: sign(_x + 0)*floor(abs(_x + 0))"),
        "rot_axis1" => {
            Defined("lambda _t: Matrix([[1, 0, 0], [0, cos(_t), sin(_t)], [0, -sin(_t), cos(_t)]])")
        }
        "rot_axis2" => {
            Defined("lambda _t: Matrix([[cos(_t), 0, -sin(_t)], [0, 1, 0], [sin(_t), 0, cos(_t)]])")
        }
        "rot_axis3" => {
            Defined("lambda _t: Matrix([[cos(_t), sin(_t), 0], [-sin(_t), cos(_t), 0], [0, 0, 1]])")
        }
        "expand_complex" | "expand_mul" | "signsimp" | "combsimp" | "fu" | "horner" => Same,
        "symbols" => Symbols,
        "Symbol" | "Dummy" | "IndexedBase" => Symbol,
        "var" => Var,
        "Function" => Functions,
        "dynamicsymbols" => DynamicSymbols,
        "MatrixSymbol" => MatrixSymbol,
        "init_printing" | "init_session" | "init_vprinting" | "mechanics_printing" => Setup,
        "plot" | "plot3d" | "plot_implicit" | "plot_parametric" | "preview" => Skip,
        "print" | "pprint" | "pretty_print" | "display" | "vprint" | "vpprint" | "mprint" | "print_latex" => {
            Print
        }
        "Matrix" | "ImmutableMatrix" | "MutableDenseMatrix" | "ImmutableDenseMatrix" | "SparseMatrix" => {
            Matrix(Flat::Column)
        }
        "Array" => Array,
        "BlockMatrix" => Blocks(Algebra::Matrix),
        "eye" | "Identity" => Identity(Algebra::Matrix),
        "zeros" | "ZeroMatrix" => Zeros(Algebra::Matrix),
        "ones" => Ones(Algebra::Matrix),
        "diag" | "BlockDiagMatrix" => BlockDiagonal,
        "hstack" => Beside(Flat::Column),
        "vstack" => Below(Flat::Row),
        "kronecker_product" | "TensorProduct" => Kronecker,
        "matrix_multiply_elementwise" | "hadamard_product" => EachTimes,
        "transpose" | "Transpose" => Transpose,
        "adjoint" | "Dagger" => Adjoint,
        "Inverse" => Inverse,
        "trace" | "Trace" => Trace,
        "det" | "Determinant" => Determinant,
        "solve" | "solve_linear_system" | "solve_linear_system_LU" => Solve(Solved::Dictionary),
        "linsolve" | "nonlinsolve" | "solveset" => Solve(Solved::Tuples),
        "solve_undetermined_coeffs" => SolveIdentity(Solved::Dictionary),
        "linear_eq_to_matrix" => ToMatrix,
        "dsolve" => SolveDifferential(Solved::Equations),
        "rsolve" => SolveRecurrence(Solved::Values),
        "randMatrix" | "lambdify" | "symarray" | "sorted" | "nsolve" | "roots" => Unsupported,
        "eval" | "exec" | "open" | "input" | "globals" | "locals" | "setattr" => Effect,
        _ => return None,
    })
}

fn numpy(name: &str) -> Option<Builtin> {
    Some(match name {
        "array" | "asarray" => Array,
        "matrix" | "mat" | "asmatrix" => Matrix(Flat::Row),
        "copy" => Same,
        "eye" | "identity" => Identity(Algebra::Array),
        "zeros" => Zeros(Algebra::Array),
        "ones" => Ones(Algebra::Array),
        "diag" => Diagonal(Algebra::Array),
        "block" => Blocks(Algebra::Array),
        "hstack" => Beside(Flat::Row),
        "column_stack" => Beside(Flat::Column),
        "vstack" => Below(Flat::Row),
        "kron" => Kronecker,
        "dot" | "matmul" => Dot,
        "cross" => Cross,
        "multiply" => EachTimes,
        "transpose" => Transpose,
        "trace" => Trace,
        "inv" => Inverse,
        "matrix_power" => MatrixPower,
        "det" => Determinant,
        "matrix_rank" => Builtin::Query(Query::Rank),
        "linspace" => Defined("lambda _a, _b, _n: array([_a + (_b - _a)*_k/(_n - 1) for _k in range(_n)])"),
        "outer" => Defined("lambda _u, _v: array([[_a*_b for _b in _v] for _a in _u])"),
        "expm" => Exponential,
        "null_space" => Builtin::Query(Query::NullColumns),
        "eigvals" => Builtin::Query(Query::Eigenvalues),
        "eig" => Builtin::Query(Query::EigenColumns),
        "pinv" => Builtin::Query(Query::PseudoInverse),
        "triu" => Builtin::OfMatrix(OfMatrix::Triangle(true)),
        "tril" => Builtin::OfMatrix(OfMatrix::Triangle(false)),
        "solve" => LinearSolve,
        "set_printoptions" => Setup,
        "arange" | "rand" | "randn" | "loadtxt" => Unsupported,
        _ => return None,
    })
}

fn method(name: &str) -> Option<Builtin> {
    Some(match name {
        "simplify" | "expand" | "factor" | "cancel" | "together" | "trigsimp" | "doit" | "copy"
        | "as_explicit" | "as_mutable" | "as_immutable" | "as_expr" => Same,
        "collect" | "apart" | "ratsimp" | "radsimp" | "powsimp" | "evalf" | "n" | "rewrite" => Same,
        "T" | "transpose" => Transpose,
        "H" | "adjoint" => Adjoint,
        "conjugate" | "conj" | "C" => Conjugate,
        "inv" | "inverse" | "I" | "inverse_LU" | "inverse_GE" | "inverse_ADJ" => Inverse,
        "subs" | "xreplace" => Substitute(Operand::First),
        "diff" => Diff,
        "jacobian" => Jacobian,
        "lhs" => Side(Operand::First),
        "rhs" => Side(Operand::Last),
        "equals" => IsEqual,
        "row_insert" => {
            Defined("lambda _m, _k, _r: Matrix(_m.tolist()[:_k] + _r.tolist() + _m.tolist()[_k:])")
        }
        "col_insert" => {
            Defined("lambda _m, _k, _c: Matrix(_m.T.tolist()[:_k] + _c.T.tolist() + _m.T.tolist()[_k:]).T")
        }
        "vec" => Defined("lambda _m: _m.T.reshape(_m.rows*_m.cols, 1)"),
        "cofactor_matrix" | "cofactorMatrix" => Defined("lambda _m: _m.adjugate().T"),
        "normalized" => Defined("lambda _v: _v/_v.norm()"),
        "columnspace" => Defined("lambda _m: [_m[:, _k] for _k in _m.rref()[1]]"),
        "is_symmetric" => Defined("lambda _m: _m.equals(_m.T)"),
        "solve_least_squares" => Defined("lambda _m, _b: (_m.T*_m).LUsolve(_m.T*_b)"),
        "nth" => Defined("lambda _p, _k: (_p.all_coeffs()[::-1] + [0]*(_k + 1))[_k]"),
        "LC" => Defined("lambda _p: _p.all_coeffs()[0]"),
        "pow" => Power,
        "berkowitz_det" | "det_bareis" | "det_LU_decomposition" => Determinant,
        "row_join" => Beside(Flat::Column),
        "col_join" => Below(Flat::Row),
        "multiply" => Dot,
        "dot" => Inner,
        "cross" => Cross,
        "multiply_elementwise" => EachTimes,
        "trace" => Trace,
        "plot" | "scatter" | "legend" | "grid" | "show" | "savefig" | "set_xlabel" | "set_ylabel"
        | "set_title" => Skip,
        "append" => Append,
        "extend" => Extend,
        "shape" => Builtin::OfList(OfList::Size),
        "rows" => Builtin::OfList(OfList::Height),
        "cols" => Builtin::OfList(OfList::Width),
        "keys" => Builtin::OfList(OfList::Sides(Operand::First)),
        "values" => Builtin::OfList(OfList::Sides(Operand::Last)),
        "items" => Builtin::OfList(OfList::Pairs),
        "args" => Items,
        "join" => Builtin::OfList(OfList::Interleave),
        "format" => Builtin::OfList(OfList::Format),
        "applyfunc" => Builtin::OfList(OfList::MapEntries(Operand::First)),
        "extract" => Builtin::OfMatrix(OfMatrix::Extract),
        "row" => Builtin::OfMatrix(OfMatrix::Row),
        "col" => Builtin::OfMatrix(OfMatrix::Column),
        "minor_submatrix" => Builtin::OfMatrix(OfMatrix::Struck),
        "minor" => Builtin::OfMatrix(OfMatrix::Minor),
        "cofactor" => Builtin::OfMatrix(OfMatrix::Cofactor),
        "adjugate" => Builtin::OfMatrix(OfMatrix::Adjugate),
        "reshape" => Builtin::OfMatrix(OfMatrix::Reshape(Flat::Row)),
        "tolist" => Builtin::OfMatrix(OfMatrix::Rows),
        "norm" => Builtin::OfMatrix(OfMatrix::Norm),
        "integrate" => Builtin::OfFormula(OfFormula::Integral),
        "series" => Builtin::OfFormula(OfFormula::Series(true)),
        "removeO" => Builtin::OfFormula(OfFormula::Truncated),
        "limit" => Builtin::OfFormula(OfFormula::Limit),
        "coeff" | "coeff_monomial" => Builtin::OfFormula(OfFormula::Coefficient),
        "all_coeffs" => Builtin::OfFormula(OfFormula::AllCoefficients(Operand::First)),
        "coeffs" => Builtin::OfFormula(OfFormula::Coefficients(Operand::First)),
        "as_poly" => Builtin::OfFormula(OfFormula::Polynomial),
        "degree" => Builtin::OfFormula(OfFormula::Degree),
        "as_numer_denom" => Builtin::OfFormula(OfFormula::Parts),
        "det" => Determinant,
        "exp" => Exponential,
        "rank" => Builtin::Query(Query::Rank),
        "nullspace" => Builtin::Query(Query::NullVectors),
        "charpoly" => Builtin::Query(Query::Charpoly),
        "eigenvals" => Builtin::Query(Query::Multiplicities),
        "eigenvects" => Builtin::Query(Query::Eigenspaces),
        "diagonalize" => Builtin::Query(Query::Diagonalization),
        "LUdecomposition" => Builtin::Query(Query::LuAndSwaps),
        "rref" => Builtin::Query(Query::RrefAndPivots),
        "pinv" => Builtin::Query(Query::PseudoInverse),
        "solve" | "LUsolve" | "QRsolve" | "cramer_solve" | "cholesky_solve" | "LDLsolve" => LinearSolve,
        "gauss_jordan_solve" => LinearSolvePair,
        _ => return None,
    })
}

fn sage(name: &str) -> Option<Builtin> {
    Some(match name {
        "SR"
        | "QQ"
        | "ZZ"
        | "RR"
        | "CC"
        | "RDF"
        | "CDF"
        | "QQbar"
        | "AA"
        | "PolynomialRing"
        | "LaurentPolynomialRing"
        | "Frac"
        | "FractionField" => Ring,
        "GF" | "FiniteField" | "Integers" | "Zmod" | "IntegerModRing" | "NumberField" | "QuadraticField"
        | "CyclotomicField" => Effect,
        "matrix" | "Matrix" => Matrix(Flat::Row),
        "MatrixSpace" => MatrixSpace,
        "is_even" => IsEven(true),
        "is_odd" => IsEven(false),
        "vector" => Vector,
        "identity_matrix" | "matrix.identity" => Identity(Algebra::Matrix),
        "zero_matrix" | "matrix.zero" => Zeros(Algebra::Matrix),
        "ones_matrix" | "matrix.ones" => Ones(Algebra::Matrix),
        "diagonal_matrix" | "matrix.diagonal" => Diagonal(Algebra::Matrix),
        "block_matrix" | "matrix.block" => Blocks(Algebra::Matrix),
        "block_diagonal_matrix" => BlockDiagonal,
        "function" => Functions,
        "derivative" => Diff,
        "jacobian" => Jacobian,
        "integral" => Builtin::OfFormula(OfFormula::Integral),
        "srange" => Builtin::OfList(OfList::Until),
        "assume" => Assume,
        "show" | "view" => Print,
        "solve" => Solve(Solved::Roots),
        "desolve" => SolveDifferential(Solved::Values),
        "desolve_system" => SolveDifferential(Solved::Equations),
        _ => return None,
    })
}

fn sage_method(name: &str) -> Option<Builtin> {
    Some(match name {
        "simplify_full"
        | "full_simplify"
        | "simplify_rational"
        | "simplify_trig"
        | "canonicalize_radical" => Same,
        "inject_variables" => Setup,
        "gens" | "fraction_field" => Same,
        "gen" => Builtin::OfList(OfList::Item(1)),
        "nrows" => Builtin::OfList(OfList::Height),
        "ncols" => Builtin::OfList(OfList::Width),
        "rows" => Builtin::OfMatrix(OfMatrix::Rows),
        "column" => Builtin::OfMatrix(OfMatrix::Column),
        "list" => Flatten,
        "substitute" => Substitute(Operand::First),
        "derivative" => Diff,
        "augment" => Beside(Flat::Column),
        "stack" => Below(Flat::Row),
        "apply_map" => Builtin::OfList(OfList::MapEntries(Operand::First)),
        "matrix_from_rows_and_columns" => Builtin::OfMatrix(OfMatrix::Extract),
        "coefficient" => Builtin::OfFormula(OfFormula::Coefficient),
        "numerator" => Builtin::OfFormula(OfFormula::Part(Operand::First)),
        "denominator" => Builtin::OfFormula(OfFormula::Part(Operand::Last)),
        "eigenvectors_right" => Defined("lambda _m: [(_e, _vs, _k) for _e, _k, _vs in _m.eigenvects()]"),
        "determinant" => Determinant,
        "characteristic_polynomial" => Builtin::Query(Query::Charpoly),
        "eigenvalues" => Builtin::Query(Query::Eigenvalues),

        "right_kernel" => Builtin::Query(Query::NullVectors),
        "rref" => Builtin::Query(Query::Rref),
        "LU" => Builtin::Query(Query::Plu),
        "solve_right" => LinearSolve,
        _ => return None,
    })
}
