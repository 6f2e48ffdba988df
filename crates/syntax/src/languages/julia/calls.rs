//! The functions of Julia and of its packages for linear and symbolic algebra.

use crate::semantics::Builtin::{self, *};
use crate::semantics::{
    Algebra, Binding, Constant, Flat, Gather, OfFormula, OfList, OfMatrix, Operand, Query, Semantics, Solved,
};

pub const SEMANTICS: Semantics = Semantics {
    name: "Julia",
    builtin,
    method,
    constants: &[
        ("im", Constant::Unit),
        ("IM", Constant::Unit),
        ("pi", Constant::Pi),
        ("PI", Constant::Pi),
        ("I", Constant::Identity),
    ],
    binding: Binding::Early,
    shares_matrices: true,
    juxtaposes: false,
    flat: Flat::Column,
    keywords: "begin break catch const continue do else elseif end finally for function global if in let local \
        macro module quote return struct try while",
    library: "ans nothing missing undef",
    declares_symbols: true,
    ..Semantics::MATHEMATICS
};

fn builtin(path: &str) -> Option<Builtin> {
    let name = path.rsplit('.').next()?;
    Some(match name {
        "simplify" | "expand" | "factor" | "simplify_fractions" | "expand_derivatives" | "collect"
        | "scalarize" | "copy" | "latexify" => Same,
        "Num" | "Sym" | "big" => Exact,
        "symbols" => Symbols,
        "print" | "println" | "display" | "show" => Print,
        "plot" | "plot!" | "savefig" => Skip,
        "true" => Truth(true),
        "false" => Truth(false),
        "iseven" => IsEven(true),
        "isodd" => IsEven(false),
        "filter" => Builtin::OfList(OfList::Filter(Operand::Last)),
        "isequal" => IsEqual,
        "Rational" => Ratio,
        "Complex" | "complex" => Complex,
        "div" => Quotient,
        "Any" | "Int" | "Int64" | "Float64" | "BigInt" => Ring,
        "log" => Log(Operand::Last),
        "real" => Spelling("re"),
        "imag" => Spelling("im"),
        "angle" => Spelling("arg"),
        "cbrt" => Spelling("CubeRoot"),
        "sind" | "cosd" | "tand" => InDegrees,
        "diff" | "derivative" => Diff,
        "Differential" => DerivativeBy,
        "substitute" | "subs" => Substitute(Operand::First),
        "Eq" | "Equation" => Equal,
        "sum" => Iterate(Gather::Sum),
        "prod" => Iterate(Gather::Product),
        "Dict" => Builtin::OfList(OfList::Dictionary),
        "size" => Builtin::OfList(OfList::Size),
        "length" => Builtin::OfList(OfList::Count),
        "first" => Builtin::OfList(OfList::Item(1)),
        "last" => Builtin::OfList(OfList::Item(-1)),
        "zip" => Builtin::OfList(OfList::Zip),
        "enumerate" => Builtin::OfList(OfList::Enumerate),
        "map" => Builtin::OfList(OfList::MapEntries(Operand::Last)),
        "push!" => Append,
        "append!" => Extend,
        "Matrix" | "Array" => Matrix(Flat::Column),
        "I" => Identity(Algebra::Matrix),
        "zeros" => Zeros(Algebra::Matrix),
        "ones" => Ones(Algebra::Matrix),
        "Diagonal" | "diagm" | "diag" => Diagonal(Algebra::Matrix),
        "hcat" => Beside(Flat::Column),
        "vcat" => Below(Flat::Column),
        "reshape" => Builtin::OfMatrix(OfMatrix::Reshape(Flat::Column)),
        "triu" => Builtin::OfMatrix(OfMatrix::Triangle(true)),
        "tril" => Builtin::OfMatrix(OfMatrix::Triangle(false)),
        "norm" => Builtin::OfMatrix(OfMatrix::Norm),
        "hessian" => Builtin::OfMatrix(OfMatrix::Hessian),
        "gradient" => Builtin::OfMatrix(OfMatrix::Gradient),
        "integrate" => Builtin::OfFormula(OfFormula::Integral),
        "kron" => Kronecker,
        "transpose" | "permutedims" => Transpose,
        "adjoint" => Adjoint,
        "inv" => Inverse,
        "cross" => Cross,
        "dot" => Inner,
        "tr" => Trace,
        "jacobian" => Jacobian,
        "det" => Determinant,
        "rank" => Builtin::Query(Query::Rank),
        "nullspace" => Builtin::Query(Query::NullColumns),
        "eigvals" => Builtin::Query(Query::Eigenvalues),
        "eigen" => Builtin::Query(Query::EigenColumns),
        "rref" => Builtin::Query(Query::Rref),
        "solve" => Solve(Solved::Dictionary),
        "symbolic_solve" => Solve(Solved::Dictionaries),
        "linsolve" => Solve(Solved::Tuples),
        "solve_for" | "symbolic_linear_solve" => Solve(Solved::Values),
        "dsolve" => SolveDifferential(Solved::Equations),
        "rand" | "randn" | "range" | "fill" => Unsupported,
        "include" | "run" | "eval" => Effect,
        _ => return None,
    })
}

fn method(name: &str) -> Option<Builtin> {
    Some(match name {
        "lhs" => Side(Operand::First),
        "rhs" => Side(Operand::Last),
        _ => return None,
    })
}
