//! The calls and operators that are evaluated. A language's table maps its own names to these.

/// How `*`, `/` and `^` act on a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algebra {
    /// As in linear algebra.
    Matrix,
    /// On each entry.
    Array,
}

/// What a flat list is where a matrix is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flat {
    /// One row.
    Row,
    /// One column.
    Column,
}

/// Where a call has the thing that it works on: before its other arguments, or after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// Before them.
    First,
    /// After them.
    Last,
}

/// The shape in which a call returns the solution of some equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solved {
    /// SymPy's `solve`: a dictionary, or for one equation in one unknown a list of values.
    Dictionary,
    /// A list of such dictionaries.
    Dictionaries,
    /// MATLAB's: a structure, or one result for each unknown.
    Structure,
    /// A list of solutions, each a list of equations.
    Rules,
    /// The same, but one equation in one unknown gives one list of equations.
    Roots,
    /// The equations of the one solution.
    Equations,
    /// Maple's: those equations, or for a bare unknown its values.
    Set,
    /// A list of solutions, each a list of values, or one value for a bare unknown.
    Tuples,
    /// The values of the one solution.
    Values,
}

/// What a call asks of a matrix, and the shape in which it returns that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// The rank.
    Rank,
    /// A basis of the null space, as the columns of a matrix.
    NullColumns,
    /// The same as a list of columns.
    NullVectors,
    /// The same as a list of rows, from the last free column to the first.
    NullRows,
    /// det(x I - A), or without a variable in MATLAB its coefficients.
    Charpoly,
    /// det(A - x I).
    ShiftedDeterminant,
    /// The eigenvalues, each as often as it counts. With two results, the eigenvectors as columns and a diagonal matrix.
    Eigenvalues,
    /// A dictionary from each eigenvalue to its multiplicity.
    Multiplicities,
    /// A list of each eigenvalue with its multiplicity and its eigenvectors.
    Eigenspaces,
    /// The eigenvectors as columns, and the diagonal matrix.
    Diagonalization,
    /// The eigenvalues, and the eigenvectors as columns.
    EigenColumns,
    /// The eigenvectors as rows.
    EigenRows,
    /// The eigenvalues, and the eigenvectors as rows.
    Eigensystem,
    /// A list of the distinct eigenvalues, and one of their multiplicities.
    Spectrum,
    /// That, and a list of the eigenvectors of each.
    SpectrumAndVectors,
    /// L, U and P with P A = L U. With two results, L has the permutation in it.
    Lu,
    /// L, U and the list of the rows that were swapped.
    LuAndSwaps,
    /// P, L and U with A = P L U.
    Plu,
    /// The reduced row echelon form. With two results, also the columns of its pivots.
    Rref,
    /// Both of those.
    RrefAndPivots,
    /// The Moore-Penrose inverse.
    PseudoInverse,
}

/// What becomes of the values of a formula as its variable runs through a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gather {
    /// A list.
    List,
    /// Maple's sequence, whose items each count as one argument.
    Sequence,
    /// Their sum. Without a range, that of the items of a list.
    Sum,
    /// Their product, likewise.
    Product,
    /// They are dropped.
    Nothing,
}

/// A call on lists, dictionaries or strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfList {
    /// The number of items, which for an array are its rows.
    Length,
    /// The number of entries.
    Count,
    /// The larger of the two sizes.
    Longest,
    /// The numbers of rows and columns, or with a further argument one of them.
    Size,
    /// The number of rows.
    Height,
    /// The number of columns.
    Width,
    /// Python's `range`, which leaves out its end.
    Until,
    /// Wolfram's `Range`, which includes it.
    Through,
    /// The item at a position from 1, or from the end if that is negative.
    Item(i8),
    /// All items but the first or the last.
    Without(Operand),
    /// The items in reverse.
    Reverse,
    /// The items at each position of some lists.
    Zip,
    /// Each item after its position.
    Enumerate,
    /// The keys or the values of a dictionary, or the sides of some rules.
    Sides(Operand),
    /// Each key of a dictionary with its value.
    Pairs,
    /// A dictionary from rules or pairs.
    Dictionary,
    /// A list with one more item, at its start or its end.
    With(Operand),
    /// Lists of so many items each.
    Partition,
    /// Maple's `op`: all operands as a sequence, or one of them.
    Operands,
    /// A text with values in it.
    Words,
    /// The same by a format such as `%d` or `{}`.
    Format,
    /// A function of each item. The operand is the list.
    Map(Operand),
    /// A function of each entry.
    MapEntries(Operand),
    /// The items for which a function holds. The operand is the list.
    Filter(Operand),
    /// Some strings with one between them.
    Interleave,
    /// A function of all items at once.
    Apply,
    /// A function of each position in a list or a matrix of some size.
    Tabulate,
    /// A function of each pair from two lists.
    Outer,
    /// Whether all items hold, or with `false` any.
    Every(bool),
}

/// A call that takes a matrix apart or puts one together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfMatrix {
    /// Some rows and some columns.
    Extract,
    /// One row.
    Row,
    /// One column.
    Column,
    /// The matrix without one row and one column.
    Struck,
    /// The determinant of that.
    Minor,
    /// The same with its sign.
    Cofactor,
    /// The transpose of all cofactors.
    Adjugate,
    /// The entries in another shape, taken by rows or by columns.
    Reshape(Flat),
    /// Copies of a matrix, in rows and columns.
    Tile,
    /// The entries on and above the diagonal, or with `false` below.
    Triangle(bool),
    /// The matrix with constant diagonals, from its first column and perhaps its first row.
    Toeplitz,
    /// Hilbert's matrix.
    Hilbert,
    /// A matrix as a list of rows.
    Rows,
    /// The Euclidean length of a vector.
    Norm,
    /// The second derivatives.
    Hessian,
    /// The first derivatives of one formula, as a column.
    Gradient,
    /// The coefficients of some equations, or with `true` also their constant terms as a last column.
    Coefficients(bool),
    /// Wolfram's `CoefficientArrays`: the constant terms, and the coefficients.
    CoefficientArrays,
}

/// A call that looks into a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfFormula {
    /// An integral, with or without limits.
    Integral,
    /// A series with its order term. The number given is the highest power, or with `true` the first that is left out.
    Series(bool),
    /// MATLAB's `taylor`, which has no order term.
    Taylor,
    /// A series without its order term.
    Truncated,
    /// The limit at a point.
    Limit,
    /// The coefficient of one power.
    Coefficient,
    /// All coefficients, from the highest power or from the lowest.
    AllCoefficients(Operand),
    /// Those that are not zero.
    Coefficients(Operand),
    /// SymPy's `Poly`: the formula, which keeps its variables in mind.
    Polynomial,
    /// The degree.
    Degree,
    /// The numerator or the denominator.
    Part(Operand),
    /// Both.
    Parts,
}

/// A call or an operator that is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// Gives its first argument in another shape, as `simplify` does.
    Same,
    /// Makes a number or a string exact, as SymPy's `S` does.
    Exact,
    /// The sum of its arguments.
    Plus,
    /// The first less the second.
    Subtract,
    /// The negative.
    Minus,
    /// The product, as `*` has it.
    Times,
    /// The first over the second.
    Ratio,
    /// The first to the power of the second.
    Power,
    /// The remainder of a division, or after a string its format.
    Remainder,
    /// The quotient as an integer.
    Quotient,
    /// A real and an imaginary part.
    Complex,
    /// A logarithm, which may have a base.
    Log(Operand),
    /// A logarithm to this base.
    LogToBase(u8),
    /// Another spelling of a function, such as `ArcSinh`.
    Spelling(&'static str),
    /// `sind`, `cosd` or `tand`.
    InDegrees,
    /// The complex conjugate.
    Conjugate,
    /// A derivative, in which every other name is a constant.
    Diff,
    /// A derivative that is left standing, so that a bare name is a function.
    Derivative,
    /// Maple's `D(f)`.
    DerivativeOf,
    /// Wolfram's `Derivative[n]`.
    DerivativeOfOrder,
    /// Julia's `Differential(t)`.
    DerivativeBy,
    /// Puts values for symbols.
    Substitute(Operand),
    /// Wolfram's `Subscript`.
    Subscript,
    /// An equation.
    Equal,
    /// One side of an equation.
    Side(Operand),
    /// Whether its arguments are all equal, as 1 or 0.
    IsEqual,
    /// A condition, as 1 or 0.
    Holds,
    /// Whether an integer is even, or with `false` odd.
    IsEven(bool),
    /// The name of a truth value.
    Truth(bool),
    /// Pairs of a value and its condition.
    Piecewise,
    /// A name, though it has a value.
    Quote,
    /// A list of its arguments.
    List,
    /// MATLAB's braces around rows.
    Cells,
    /// Its one argument's items, as one list.
    Items,
    /// All that is in some nested lists, as one list.
    Flatten,
    /// Evaluates a formula for each value of a variable.
    Iterate(Gather),
    /// A call on lists.
    OfList(OfList),
    /// A call on the parts of a matrix.
    OfMatrix(OfMatrix),
    /// A call that looks into a formula.
    OfFormula(OfFormula),
    /// Makes symbols from a string of names.
    Symbols,
    /// Makes one symbol.
    Symbol,
    /// Makes symbols, and binds their names.
    Var,
    /// Makes functions about which nothing is known.
    Functions,
    /// Functions of `t`.
    DynamicSymbols,
    /// Makes a matrix of symbols.
    MatrixSymbol,
    /// MATLAB's `sym`, which makes symbols, matrices of them and exact numbers.
    Sym,
    /// A ring or a type that holds exact values of characteristic zero, perhaps with the names of its generators.
    Ring,
    /// Sage's `MatrixSpace`, which makes matrices of one size.
    MatrixSpace,
    /// Maxima's `depends`: some symbols are functions of a variable.
    Depends,
    /// A statement that lists symbols, such as `syms`.
    Declare,
    /// Says something of symbols.
    Assume,
    /// A name, and the path that it stands for.
    Import,
    /// Takes their values from some names.
    Clear,
    /// Maple's `assign`, which gives each left side the value of the right.
    Assign,
    /// Changes only how a session looks.
    Setup,
    /// Draws, or writes a file. It is skipped with its arguments.
    Skip,
    /// Stops the script unless a condition holds.
    Assert,
    /// Shows its arguments.
    Print,
    /// A matrix from rows. A list without lists in it is of this kind.
    Matrix(Flat),
    /// NumPy's `array`.
    Array,
    /// Maple's `Vector`.
    Vector,
    /// The identity matrix.
    Identity(Algebra),
    /// A matrix of zeros.
    Zeros(Algebra),
    /// A matrix of ones.
    Ones(Algebra),
    /// Wolfram's `ConstantArray`.
    Filled,
    /// The matrix with a vector on its diagonal, or the diagonal of a matrix.
    Diagonal(Algebra),
    /// Blocks along the diagonal.
    BlockDiagonal,
    /// A matrix from rows of blocks.
    Blocks(Algebra),
    /// Blocks side by side.
    Beside(Flat),
    /// Blocks one under the other.
    Below(Flat),
    /// Marks the last column as a right side.
    Augmented,
    /// The items of several lists.
    Join,
    /// Adds an item to the list that a name has.
    Append,
    /// Adds the items of another list to it.
    Extend,
    /// The Kronecker product.
    Kronecker,
    /// The transpose.
    Transpose,
    /// The conjugate transpose.
    Adjoint,
    /// The inverse.
    Inverse,
    /// A power of a matrix.
    MatrixPower,
    /// The matrix product, and the inner product of two vectors.
    Dot,
    /// The inner product of two vectors, whether rows or columns.
    Inner,
    /// The cross product.
    Cross,
    /// The trace.
    Trace,
    /// The derivatives of some formulas by some variables.
    Jacobian,
    /// The product of the entries at each position.
    EachTimes,
    /// Their quotient.
    EachOver,
    /// Their power.
    EachPower,
    /// The determinant.
    Determinant,
    /// `A\b`.
    LeftDivide,
    /// Asks something of a matrix that a command can answer.
    Query(Query),
    /// Equations and their unknowns.
    Solve(Solved),
    /// An equation, its unknowns, and the variable for whose every value it holds.
    SolveIdentity(Solved),
    /// A matrix and its right side, or equations and their unknowns.
    LinearSolve,
    /// The same, as the first item of a pair.
    LinearSolvePair,
    /// The matrix and the right side of equations.
    ToMatrix,
    /// A function that is written in the language itself. Its names are such as no script would give a symbol.
    Defined(&'static str),
    /// A call that gives more than a number, or a number that Minora does not compute.
    Unsupported,
    /// Differential equations, with any initial values, unknown functions and their variable.
    SolveDifferential(Solved),
    /// Recurrences, likewise.
    SolveRecurrence(Solved),
    /// Maxima's `atvalue`, which gives a later call an initial value.
    InitialValue,
    /// Maxima's `ic1` and its kin: a general solution, and the conditions that settle its constants.
    WithConditions,
    /// The exponential of a matrix, or of its product with a second argument.
    Exponential,
    /// A call that reads a file, runs a program or a string, or changes names in another way that Minora cannot follow.
    Effect,
}

impl Builtin {
    /// Whether it has a use in a text without matrices, lists and assignments.
    pub fn is_scalar(self) -> bool {
        use Builtin::*;
        matches!(self, Same | Exact | Plus | Subtract | Minus | Times | Ratio | Power | Complex | Log(_))
            || matches!(self, LogToBase(_) | InDegrees | Diff | Derivative | DerivativeOf | DerivativeOfOrder)
            || matches!(self, Spelling(_) | Subscript | Equal | Symbol | Sym)
    }
}
