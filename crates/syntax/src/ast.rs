//! The syntax tree that every grammar builds. Its nodes lie in one list, each after its children.
//!
//! Evaluating a script adds further nodes to the same list, and these share their children. So a
//! definition that doubles in size at each line costs one node a line until it is multiplied out.

use std::cmp::Ordering;
use std::sync::Arc;

use minora_model::Place;
use minora_poly::Int;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::notes::Notes;
use crate::semantics::{Builtin, Constant};
use crate::typeset::Spellings;
use crate::words::is_function;

/// The position of a node.
pub type Id = u32;

/// The position of a name.
pub type Name = u32;

/// The longest name that is made of a function and its arguments.
const MAX_SPELLED: usize = 400;

/// What a node does with its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// A small natural number.
    Integer(u32),
    /// Any other number, by its position in [`Ast::numbers`].
    Number(u32),
    /// A name by itself.
    Name(Name),
    /// A number with a name, such as pi.
    Constant(Constant),
    /// A formula in brackets.
    Group,
    /// Minus its child.
    Negative,
    /// One over its child.
    Reciprocal,
    /// The sum of its children.
    Sum,
    /// The product of its children, in their order.
    Product,
    /// A base and an exponent.
    Power,
    /// A function of its children.
    Call(Name),
    /// A name before round brackets: a call, an unknown such as `x(1)`, an entry of a matrix, or a product.
    Applied(Name),
    /// A name before square brackets.
    Indexed(Name),
    /// Two factors that stood as [`Op::Applied`]. An operator beside them takes only the nearer one.
    Juxtaposed,
    /// Of the square matrix whose entries are its children, row by row.
    Determinant,
    /// Of a square matrix, likewise.
    Inverse,
    /// The entry of an [`Op::Inverse`] at this position.
    Entry(u32),

    /// A string, as a name.
    Text(Name),
    /// Its children as items.
    List,
    /// Two sides that are equal.
    Equation,
    /// `!=`.
    Differs,
    /// `<` and its kin, as the ordering that makes it true, and whether equality does too.
    Order(Ordering, bool),
    /// `&&` in a script: all of some conditions, or a list of equations.
    And,
    /// Any of some conditions.
    Or,
    /// The opposite of a condition.
    Not,
    /// Whether its first child is an item of the second.
    In,
    /// `->`.
    Rule,
    /// A target and its value.
    Assignment,
    /// An assignment that is evaluated at each use.
    Delayed,
    /// `+=` and its kin.
    Update(Builtin),
    /// An operator on its children.
    Builtin(Builtin),
    /// `child.name`.
    Member(Name),
    /// The first child, called with the others.
    Invoke,
    /// The first child, indexed by the others.
    Part,
    /// From, to, and perhaps a step. With no children, all positions.
    Range,
    /// An end of a range that is left out, or MATLAB's `end`.
    End,
    /// `*arguments`.
    Spread,
    /// `%`, the result before.
    Previous,
    /// Statements in turn. Its value is that of the last.
    Block,
    /// A list of local names, which may be assignments, and the statement that has them.
    Scope,
    /// Conditions, each before its statement, and perhaps a last statement for all other cases.
    If,
    /// A target, the items that it takes in turn, and a statement. As a clause of [`Op::Each`] it has no statement.
    For,
    /// A condition, a statement, and perhaps another that ends each turn.
    While,
    /// Leaves a loop.
    Break,
    /// Goes on to a loop's next turn.
    Continue,
    /// Leaves a function, perhaps with a value.
    Return,
    /// A function: its parameters, its body, and in MATLAB a list of the names of its results.
    Function,
    /// Wolfram's `#`, with its number.
    Slot(u32),
    /// A comprehension: an item, and then clauses, which are [`Op::For`] or conditions. With `true`, two loops make a matrix.
    Each(bool),
    /// Strings and values that make one text.
    Words,
    /// A value that the evaluator holds, by its position there.
    Held(u32),
    /// A formula, and then the formulas that must not vanish for it to hold.
    Given,
    /// The order term that ends a series.
    Remainder,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    /// Where its children end in the list of all children. They start where those of the node before end.
    children_end: u32,
    place: Place,
}

/// A syntax tree, in which each node comes after its children.
#[derive(Clone, Debug)]
pub struct Ast {
    nodes: Vec<Node>,
    children: Vec<Id>,
    /// Numerators and denominators.
    pub numbers: Vec<(Int, Int)>,
    names: Vec<Arc<str>>,
    ids: FxHashMap<Arc<str>, Name>,
    /// Whether some node is more than arithmetic, so that the tree must be evaluated before it is lowered.
    pub has_calls: bool,
    /// What was guessed.
    pub notes: Notes,
    /// The statements whose value a terminator keeps from being shown.
    pub silent: FxHashSet<Id>,
    /// The typeset names of the input, if it has any.
    pub spellings: Option<Arc<Spellings>>,
}

impl Default for Ast {
    fn default() -> Self {
        let number = |value| Node { op: Op::Integer(value), children_end: 0, place: Place::default() };
        let (children, numbers, names, ids, has_calls, notes, silent, spellings) = Default::default();
        Self {
            nodes: vec![number(0), number(1)],
            children,
            numbers,
            names,
            ids,
            has_calls,
            notes,
            silent,
            spellings,
        }
    }
}

impl Ast {
    /// The node of 0, which every tree has.
    pub const ZERO: Id = 0;
    /// The node of 1, likewise.
    pub const ONE: Id = 1;

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// All nodes, children first.
    pub fn ids(&self) -> std::ops::Range<Id> {
        0..self.nodes.len() as Id
    }

    /// Adds a node.
    #[inline]
    pub fn push(&mut self, op: Op, children: &[Id], place: Place) -> Id {
        use Op::*;
        self.has_calls |= !matches!(op, Integer(_) | Number(_) | Name(_) | Constant(_) | Group | Negative)
            && !matches!(op, Reciprocal | Sum | Product | Power | Equation | Assignment);
        self.children.extend_from_slice(children);
        self.nodes.push(Node { op, children_end: self.children.len() as u32, place });
        self.nodes.len() as Id - 1
    }

    /// What a node does.
    #[inline]
    pub fn op(&self, id: Id) -> Op {
        self.nodes[id as usize].op
    }

    /// Where a node was written.
    #[inline]
    pub fn place(&self, id: Id) -> Place {
        self.nodes[id as usize].place
    }

    /// The operands of a node.
    #[inline]
    pub fn children(&self, id: Id) -> &[Id] {
        let start = (id as usize).checked_sub(1).map_or(0, |before| self.nodes[before].children_end);
        &self.children[start as usize..self.nodes[id as usize].children_end as usize]
    }

    /// Puts the nodes of another tree before these, so that they keep their positions. Gives the new position of each old node.
    pub fn prepend(&mut self, base: &Self) -> impl Fn(Id) -> Id + use<> {
        let added = base.size() as Id - 2;
        let shift = move |id: Id| if id <= Self::ONE { id } else { id + added };
        if added > 0 {
            let own = std::mem::replace(self, base.clone());
            for id in own.ids().skip(2) {
                let op = self.adopted(own.op(id), &own);
                self.push(
                    op,
                    &own.children(id).iter().copied().map(shift).collect::<Vec<_>>(),
                    own.place(id),
                );
            }

            self.notes.append(own.notes);
        }
        shift
    }

    /// An operation of another tree, with its name or its number in this one.
    fn adopted(&mut self, op: Op, other: &Self) -> Op {
        match op {
            Op::Name(name) => Op::Name(self.intern(other.text(name))),
            Op::Call(name) => Op::Call(self.intern(other.text(name))),
            Op::Applied(name) => Op::Applied(self.intern(other.text(name))),
            Op::Indexed(name) => Op::Indexed(self.intern(other.text(name))),
            Op::Number(index) => {
                self.numbers.push(other.numbers[index as usize].clone());
                Op::Number(self.numbers.len() as u32 - 1)
            }
            op => op,
        }
    }

    /// A tree of only some formulas, and where each is in it.
    pub fn extract(&self, roots: &[Id]) -> (Self, Vec<Id>) {
        let (mut part, mut images) = (Self::default(), FxHashMap::default());
        for id in self.reached(roots.iter().copied()) {
            let children: Vec<Id> = self.children(id).iter().map(|child| images[child]).collect();
            let op = part.adopted(self.op(id), self);
            images.insert(id, part.push(op, &children, self.place(id)));
        }
        (part, roots.iter().map(|root| images[root]).collect())
    }

    /// The same node with other children, which is the node itself if they are its own.
    pub fn rebuilt(&mut self, id: Id, children: &[Id]) -> Id {
        if children == self.children(id) { id } else { self.push(self.op(id), children, self.place(id)) }
    }

    /// The nodes that some roots reach, each after its children.
    pub fn reached(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let (mut open, mut seen) = (Vec::from_iter(roots), FxHashSet::default());
        while let Some(id) = open.pop() {
            if seen.insert(id) {
                open.extend(self.children(id));
            }
        }
        let mut reached = Vec::from_iter(seen);
        reached.sort_unstable();
        reached
    }

    /// Whether a node is a name, alone or with arguments, as an unknown is.
    pub fn is_symbol(&self, id: Id) -> bool {
        match self.op(self.ungrouped(id)) {
            Op::Call(function) => !is_function(self.text(function)),
            op => matches!(op, Op::Name(_) | Op::Applied(_) | Op::Indexed(_)),
        }
    }

    /// The two children of a node that has two.
    pub fn pair(&self, id: Id) -> [Id; 2] {
        [self.children(id)[0], self.children(id)[1]]
    }

    /// The node inside any brackets.
    pub fn ungrouped(&self, mut id: Id) -> Id {
        while self.op(id) == Op::Group {
            id = self.children(id)[0];
        }
        id
    }

    /// The name that a node is, in brackets or not.
    pub fn as_name(&self, id: Id) -> Option<Name> {
        if let Op::Name(name) = self.op(self.ungrouped(id)) { Some(name) } else { None }
    }

    /// The number of a name, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, name: &str) -> Name {
        self.known(name).unwrap_or_else(|| {
            let name: Arc<str> = name.into();
            self.ids.insert(Arc::clone(&name), self.names.len() as Name);
            self.names.push(name);
            self.names.len() as Name - 1
        })
    }

    /// The number of a name that the tree has.
    #[inline]
    pub fn known(&self, name: &str) -> Option<Name> {
        self.ids.get(name).copied()
    }

    /// Makes a spelling stand for another name.
    pub fn alias(&mut self, spelled: &str, name: &str) {
        let name = self.intern(name);
        self.ids.insert(spelled.into(), name);
    }

    /// The names that have another spelling, and so are no constants.
    pub fn aliased(&self) -> impl Iterator<Item = Arc<str>> {
        let names = self.ids.iter().map(|(spelled, &name)| (spelled, self.text(name)));
        names
            .filter(|(spelled, name)| spelled != name && ***spelled != *"Pi")
            .map(|(_, name)| Arc::clone(name))
            .chain(
                self.spellings
                    .iter()
                    .flat_map(|all| all.all())
                    .filter(|own| own.latex.starts_with('[') || own.latex.starts_with("\\mathcal"))
                    .map(|own| own.name.as_str().into()),
            )
    }

    /// All names, by their numbers.
    pub fn names(&self) -> &[Arc<str>] {
        &self.names
    }

    /// How a name is spelled.
    pub fn text(&self, name: Name) -> &Arc<str> {
        &self.names[name as usize]
    }

    /// Adds the node of a name.
    #[inline]
    pub fn name(&mut self, name: &str, place: Place) -> Id {
        let name = self.intern(name);
        self.push(Op::Name(name), &[], place)
    }

    /// Adds the node of a fraction that is not negative.
    pub fn number(&mut self, numerator: Int, denominator: Int, place: Place) -> Id {
        let small = numerator.to_i64().and_then(|small| u32::try_from(small).ok());
        if let Some(small) = small.filter(|_| denominator.is_one()) {
            return self.push(Op::Integer(small), &[], place);
        }
        self.numbers.push((numerator, denominator));
        self.push(Op::Number(self.numbers.len() as u32 - 1), &[], place)
    }

    /// Adds a fraction of any sign, whose denominator is positive.
    pub fn rational(&mut self, numerator: &Int, denominator: &Int, place: Place) -> Id {
        let size = self.number(numerator.abs(), denominator.clone(), place);
        if numerator.is_negative() { self.negative(size, place) } else { size }
    }

    /// Adds a formula that holds where none of some others vanishes.
    pub fn given(&mut self, formula: Id, needs: &[Id], place: Place) -> Id {
        if needs.is_empty() { formula } else { self.push(Op::Given, &[&[formula], needs].concat(), place) }
    }

    /// Adds a string.
    pub fn string(&mut self, text: &str, place: Place) -> Id {
        let text = self.intern(text);
        self.push(Op::Text(text), &[], place)
    }

    /// Adds the call of a function.
    pub fn call(&mut self, function: &str, arguments: &[Id], place: Place) -> Id {
        let function = self.intern(function);
        self.push(Op::Call(function), arguments, place)
    }

    /// A sum, without the terms that are written as 0.
    pub fn sum(&mut self, mut terms: Vec<Id>, place: Place) -> Id {
        terms.retain(|&term| !self.is_zero(term));
        match terms[..] {
            [] => Self::ZERO,
            [only] => only,
            _ => self.push(Op::Sum, &terms, place),
        }
    }

    /// A product. A factor that is written as 0 or 1 is carried out.
    pub fn times(&mut self, a: Id, b: Id, place: Place) -> Id {
        match (self.op(a), self.op(b)) {
            (Op::Integer(0), _) | (_, Op::Integer(1)) => a,
            (_, Op::Integer(0)) | (Op::Integer(1), _) => b,
            _ => self.push(Op::Product, &[a, b], place),
        }
    }

    /// Adds a quotient.
    pub fn over(&mut self, above: Id, below: Id, place: Place) -> Id {
        let inverse = self.push(Op::Reciprocal, &[below], place);
        self.push(Op::Product, &[above, inverse], place)
    }

    /// Adds the negative of a node.
    pub fn negative(&mut self, id: Id, place: Place) -> Id {
        if self.is_zero(id) { id } else { self.push(Op::Negative, &[id], place) }
    }

    /// Adds the left side of an equation minus its right.
    pub fn difference(&mut self, [left, right]: [Id; 2], place: Place) -> Id {
        let negative = self.negative(right, place);
        self.sum(vec![left, negative], place)
    }

    /// Whether a node is written as 0.
    pub fn is_zero(&self, id: Id) -> bool {
        self.op(id) == Op::Integer(0)
    }

    /// The value of a short formula in small integers, as sizes, positions and orders are written.
    pub fn integer(&self, id: Id) -> Option<i64> {
        self.folded(id, &mut { MAX_SPELLED })
    }

    fn folded(&self, id: Id, nodes_left: &mut usize) -> Option<i64> {
        *nodes_left = nodes_left.checked_sub(1)?;
        let mut parts = self.children(id).iter().map(|&child| self.folded(child, nodes_left));
        match self.op(id) {
            Op::Integer(value) => Some(value.into()),
            Op::Group => parts.next()?,
            Op::Negative => parts.next()??.checked_neg(),
            Op::Sum => parts.try_fold(0i64, |sum, term| sum.checked_add(term?)),
            Op::Product => parts.try_fold(1i64, |product, factor| product.checked_mul(factor?)),
            _ => None,
        }
    }

    /// A short formula as one word without spaces, such as `y(n-1)`, which can name an unknown.
    pub fn spelled(&self, id: Id) -> Option<String> {
        let mut out = String::new();
        self.spell(self.ungrouped(id), &mut out, &mut { MAX_SPELLED }).map(|()| out)
    }

    fn spell(&self, id: Id, out: &mut String, nodes_left: &mut usize) -> Option<()> {
        *nodes_left = nodes_left.checked_sub(1)?;
        let (head, between, close): (String, _, _) = match self.op(id) {
            Op::Integer(value) => (value.to_string(), "", ""),
            Op::Name(name) => (self.text(name).to_string(), "", ""),
            Op::Group => ("(".into(), "", ")"),
            Op::Negative => ("-".into(), "", ""),
            Op::Reciprocal => ("1/".into(), "", ""),
            Op::Sum => (String::new(), "+", ""),
            Op::Product => (String::new(), "*", ""),
            Op::Power => (String::new(), "^", ""),
            Op::Call(name) | Op::Applied(name) => (format!("{}(", self.text(name)), ",", ")"),
            Op::Indexed(name) => (format!("{}[", self.text(name)), ",", "]"),
            _ => return None,
        };
        out.push_str(&head);
        for (index, &child) in self.children(id).iter().enumerate() {
            let is_signed = between == "+" && self.op(child) == Op::Negative;
            out.push_str(if index == 0 || is_signed { "" } else { between });
            // A value that a script has put in has no brackets of its own.
            let needs_brackets = match self.op(id) {
                Op::Negative | Op::Product => self.op(child) == Op::Sum,
                Op::Reciprocal | Op::Power => matches!(self.op(child), Op::Sum | Op::Product | Op::Negative),
                _ => false,
            };
            out.push_str(if needs_brackets { "(" } else { "" });
            self.spell(child, out, nodes_left)?;
            out.push_str(if needs_brackets { ")" } else { "" });
        }
        out.push_str(close);
        (out.len() <= MAX_SPELLED).then_some(())
    }

    /// For each node, how many times it is a root or a child of a node that some root reaches, up to 2.
    pub fn uses(&self, roots: impl Iterator<Item = Id>) -> Vec<u8> {
        let mut uses = vec![0u8; self.size()];
        roots.for_each(|root| uses[root as usize] = 2.min(uses[root as usize] + 1));
        for id in self.ids().rev() {
            if uses[id as usize] > 0 {
                self.children(id)
                    .iter()
                    .for_each(|&child| uses[child as usize] = 2.min(uses[child as usize] + 1));
            }
        }
        uses
    }
}
