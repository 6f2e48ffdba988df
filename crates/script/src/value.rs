//! What an expression of a script stands for.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use minora_dynamics::Dynamics;
use minora_model::{Closing, Place};
use minora_source::Fault;
use minora_syntax::ast::{Id, Name};
use minora_syntax::draft::{NameList, Rows};
use minora_syntax::semantics::{Algebra, Builtin, Flat, Query, Solved};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub enum Value {
    /// A formula, as a node that is only arithmetic and calls.
    Scalar(Id),
    Matrix(Rc<Grid>),
    List(Rc<List>),
    Equation(Rc<[Value; 2]>),
    /// A string, as its node.
    Text(Id),
    /// A function about which nothing is known.
    Function(Name),
    /// A function that the script defines, with its variables.
    Definition(Rc<(Vec<Name>, Value)>),
    /// An operator that differentiates: a function this many times, or anything by this variable.
    DerivativeOfOrder(usize),
    DerivativeBy(Id),
    /// A function whose body is evaluated at each call.
    Closure(Rc<Closure>),
    /// A formula that is evaluated at each use.
    Delayed(Id),
    /// The result of a call such as `solve`, which is computed only if a statement needs it.
    Pending(Rc<Pending>),
    /// What a statement would have given, had it not failed.
    Failed(Rc<Fault>),
    /// A module, or something in it, by its path.
    Path(Arc<str>),
    Nothing,
}

#[derive(Clone, Debug)]
pub struct List {
    pub items: Vec<Value>,
    /// The number of entries, with those of the lists within.
    pub size: usize,
    pub depth: usize,
    pub place: Place,
    pub kind: Listing,
    /// Whether some value in it is pending.
    pub has_pending: bool,
}

/// The kinds of list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Plain,
    /// Its items are equations between keys and values.
    Dictionary,
    /// Each item counts as one of the list or the call around it.
    Sequence,
    /// The two ends of a range.
    Span,
    /// Strings and values that make one text.
    Words,
    /// The generators of a ring.
    Ring,
}

/// The names of one call or block. One that has no value yet is a symbol.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub names: FxHashMap<Name, Option<Value>>,
    /// Whether an assignment to a name that no scope has makes it one of these.
    pub takes_new: bool,
}

#[derive(Debug)]
pub struct Closure {
    /// Each a name, a pattern or a list of those, with any default. There is no such list for Wolfram's `#`.
    pub parameters: Option<Vec<(Id, Option<Value>)>>,
    pub body: Id,
    /// The names whose values are its results, in MATLAB.
    pub results: Option<Vec<Id>>,
    /// The names around its definition.
    pub scopes: Vec<Scope>,
    pub depth: usize,
}

/// What a call asks for, as a command would.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// The solution of a system.
    Solution,
    /// A determinant.
    Determinant,
    /// An inverse, or a pseudo-inverse.
    Inverse,
    /// A rank.
    Rank,
    /// A null space.
    Nullspace,
    /// A characteristic polynomial, or eigenvalues.
    Spectrum,
    /// A reduced form.
    Rref,
    /// A factorisation.
    Factors,
    /// The exponential of a matrix.
    Exponential,
    /// The power of a matrix, with a formula for the exponent.
    Power,
}

/// What a script is read for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// For any command.
    #[default]
    Any,
    /// For a command that a call of the script may ask for too.
    Topic(Topic),
    /// For the values that it shows, or for that of one name.
    Shown(Option<String>),
}

/// How a pending value is computed.
#[derive(Debug)]
pub enum Recipe {
    /// The solution of its subject in some unknowns.
    Solve(Solving),
    /// The functions of time that solve its subject.
    Motion(Motion),
    /// The exponential of a matrix at a time, or its power with that exponent.
    Function(Rc<Grid>, Id),
    /// What is asked of a matrix, with the call's further argument and the number of its results.
    Query(Query, Rc<Grid>, Option<Id>, usize),
    /// One side of A x = b for its subject in some unknowns.
    Side(usize, Vec<Id>),
    /// A known call on held values, for so many results.
    Call(Builtin, Vec<Id>, usize),
    /// One of so many items of another value.
    Item(Value, usize, usize),
    /// The value of a node whose operands are held.
    Node(Id),
}

/// A call of `solve` or its kin.
#[derive(Debug)]
pub struct Solving {
    pub shape: Solved,
    pub unknowns: Vec<Id>,
    /// Whether one equation, and one unknown, was given without a list around it.
    pub is_unbracketed: [bool; 2],
    /// The number of results that are asked for.
    pub results: usize,
}

/// A call of `dsolve` or its kin.
#[derive(Debug)]
pub struct Motion {
    pub shape: Solved,
    /// The unknown functions, as the result names them.
    pub left_sides: Vec<Id>,
    pub time: Id,
    /// Whether the result is a list, even of one.
    pub is_listed: bool,
    /// The number of results that are asked for.
    pub results: usize,
}

#[derive(Debug)]
pub struct Pending {
    /// The matrix or the equations that it is about.
    pub subject: Rc<Subject>,
    pub topic: Topic,
    pub recipe: Recipe,
    pub place: Place,
    pub depth: usize,
    pub value: OnceCell<Value>,
}

/// The operation that made a matrix, where that matters to a command.
#[derive(Clone, Debug, Default)]
pub enum Origin {
    #[default]
    None,
    Inverse(Rc<Grid>),
    /// A^-1 B.
    Quotient([Rc<Grid>; 2]),
    /// A matrix times this vector of distinct symbols.
    Image(Vec<Id>),
    /// A matrix times a bare name, which may stand for the unknowns.
    Scaled(Rc<Grid>, Name),
}

/// A matrix, or a vector that is neither a row nor a column.
#[derive(Clone, Debug)]
pub struct Grid {
    /// Row by row.
    pub entries: Vec<Id>,
    pub height: usize,
    pub width: usize,
    /// Whether it has one dimension. It is then stored as a column.
    pub is_vector: bool,
    pub algebra: Algebra,
    pub has_right_side: bool,
    pub origin: Origin,
}

impl Grid {
    pub fn new(entries: Vec<Id>, [height, width]: [usize; 2], algebra: Algebra) -> Self {
        debug_assert_eq!(entries.len(), height * width);
        Self {
            entries,
            height,
            width,
            is_vector: false,
            algebra,
            has_right_side: false,
            origin: Origin::None,
        }
    }

    pub fn from_fn(
        [height, width]: [usize; 2],
        algebra: Algebra,
        mut entry: impl FnMut(usize, usize) -> Id,
    ) -> Self {
        Self::new(
            (0..height * width).map(|at| entry(at / width, at % width)).collect(),
            [height, width],
            algebra,
        )
    }

    pub fn vector(entries: Vec<Id>, algebra: Algebra) -> Self {
        let shape = [entries.len(), 1];
        Self { is_vector: true, ..Self::new(entries, shape, algebra) }
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.height, self.width]
    }

    pub fn get(&self, row: usize, column: usize) -> Id {
        self.entries[row * self.width + column]
    }

    /// The same shape with other entries.
    pub fn with_entries(&self, entries: Vec<Id>) -> Self {
        Self { entries, origin: Origin::None, ..*self }
    }

    /// A copy that has forgotten its origin, so that no chain of origins grows.
    pub fn plain(&self) -> Rc<Self> {
        Rc::new(self.with_entries(self.entries.clone()))
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn([self.width, self.height], self.algebra, |row, column| self.get(column, row))
    }

    /// A vector as a row or a column. A matrix stays as it is.
    pub fn oriented(self: Rc<Self>, flat: Flat) -> Rc<Self> {
        match (self.is_vector, flat) {
            (false, _) => self,
            (true, Flat::Row) => Rc::new(self.transposed()),
            (true, Flat::Column) => Rc::new(Self { is_vector: false, ..Rc::unwrap_or_clone(self) }),
        }
    }

    /// Whether it has one row or one column.
    pub fn is_flat(&self) -> bool {
        self.height == 1 || self.width == 1
    }

    /// Its shape, for a message.
    pub fn described(&self) -> String {
        if self.is_vector {
            format!("a vector of {}", self.height)
        } else {
            format!("{} x {}", self.height, self.width)
        }
    }
}

impl From<Grid> for Value {
    fn from(grid: Grid) -> Self {
        Self::Matrix(Rc::new(grid))
    }
}

impl Value {
    pub fn equation(left: Self, right: Self) -> Self {
        Self::Equation(Rc::new([left, right]))
    }

    /// The number of formulas in it.
    pub fn size(&self) -> usize {
        match self {
            Self::Matrix(grid) => grid.entries.len(),
            Self::List(list) => list.size,
            Self::Equation(sides) => sides[0].size() + sides[1].size(),
            _ => 1,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::List(list) => list.depth,
            Self::Closure(closure) => closure.depth,
            Self::Pending(pending) => pending.depth,
            Self::Equation(sides) => 1 + sides[0].depth().max(sides[1].depth()),
            _ => 0,
        }
    }

    /// What it is made of, with lists and matrices taken apart.
    pub fn leaves(&self) -> Vec<Self> {
        match self {
            Self::List(list) => list.items.iter().flat_map(Self::leaves).collect(),
            Self::Matrix(grid) => grid.entries.iter().map(|&entry| Self::Scalar(entry)).collect(),
            _ => vec![self.clone()],
        }
    }

    /// Whether it is an equation, or a list with one in it.
    pub fn has_equation(&self) -> bool {
        match self {
            Self::List(list) => list.items.iter().any(Self::has_equation),
            _ => matches!(self, Self::Equation(_)),
        }
    }

    /// Whether it is pending, or a list with such a value in it.
    pub fn has_pending(&self) -> bool {
        matches!(self, Self::Pending(_)) || matches!(self, Self::List(list) if list.has_pending)
    }

    /// The items of a list of one kind.
    pub fn as_list(&self, kind: Listing) -> Option<&[Self]> {
        if let Self::List(list) = self { (list.kind == kind).then_some(&list.items[..]) } else { None }
    }

    pub fn as_scalar(&self) -> Option<Id> {
        if let Self::Scalar(id) = self { Some(*id) } else { None }
    }

    /// The equations of which this is the matrix, or with `side` 1 the right side.
    pub fn as_side(&self, side: usize) -> Option<&Rc<Subject>> {
        let Self::Pending(pending) = self else { return None };
        matches!(pending.recipe, Recipe::Side(own, _) if own == side).then_some(&pending.subject)
    }

    /// Whether both are the very same thing, as a name and its value are.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => a == b,
            (Self::Matrix(a), Self::Matrix(b)) => Rc::ptr_eq(a, b),
            (Self::List(a), Self::List(b)) => Rc::ptr_eq(a, b),
            (Self::Equation(a), Self::Equation(b)) => Rc::ptr_eq(a, b),
            (Self::Pending(a), Self::Pending(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// What a script is about.
#[derive(Clone, Debug)]
pub struct Subject {
    /// Its matrix or its equations.
    pub rows: Rows,
    /// The B of A X = B.
    pub second: Option<Rows>,
    /// What remains to be done to the matrix.
    pub closing: Option<Closing>,
    /// The unknowns that the script names.
    pub unknowns: Option<NameList>,
    /// Whether the rows were written as one flat list, which may be a row or formulas that are zero.
    pub is_flat_list: bool,
    /// If the rows are those of several values, one under the other, the name and the shape of each.
    pub results: Vec<(String, [usize; 2])>,
    /// What its unknowns stand for, if they are the derivatives or shifts of functions.
    pub dynamics: Option<Arc<Dynamics>>,
}

impl From<Rows> for Subject {
    fn from(rows: Rows) -> Self {
        Self {
            rows,
            second: None,
            closing: None,
            unknowns: None,
            is_flat_list: false,
            results: Vec::new(),
            dynamics: None,
        }
    }
}
