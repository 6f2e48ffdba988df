//! Formulas that a program builds. They become tokens directly; their text serves only to show faults.

use std::ops::Range;
use std::sync::Arc;

use minora_poly::Int;

use crate::error::Result;
use crate::lex::{Lexer, sign};
use crate::token::{Kind, Span, Tokens};
use crate::vocabulary::{PI, UNIT};
use crate::{Dialect, Place, Source};

/// A formula as a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tree {
    /// Whether it is negative, and its 64-bit digits, least significant first.
    Integer(bool, Vec<u64>),
    /// A parameter or an unknown. In an input, `I` and `pi` are the constants unless they are declared.
    Name(String),
    /// A sum of one or more terms.
    Sum(Vec<Tree>),
    /// A product of one or more factors.
    Product(Vec<Tree>),
    /// A base and an exponent. A quotient has the exponent -1.
    Power(Box<[Tree; 2]>),
    /// A function and its arguments, or with none the constant `I` or `pi`.
    Call(String, Vec<Tree>),
    /// In an input only: a formula in the text syntax.
    Text(String),
    /// In an answer only: the rows and the columns of a minor, counted from 0.
    Minor(Vec<usize>, Vec<usize>),
}

#[derive(Clone, Debug)]
pub enum Piece {
    Sign(Kind),
    Name,
    Number(Int),
    Text,
}

pub type Pieces = Arc<[(Piece, Range<usize>)]>;

#[derive(Default)]
struct Builder {
    text: String,
    pieces: Vec<(Piece, Range<usize>)>,
}

impl Builder {
    fn push(&mut self, piece: Piece, text: &str) {
        self.pieces.push((piece, self.text.len()..self.text.len() + text.len()));
        self.text.push_str(text);
    }

    fn signs(&mut self, signs: &str) {
        for letter in signs.chars() {
            match sign(letter).or((letter == '\n').then_some(Kind::Line)) {
                Some(kind) => self.push(Piece::Sign(kind), letter.encode_utf8(&mut [0; 4])),
                None => self.text.push(letter),
            }
        }
    }

    fn list(&mut self, [open, between, close]: [&str; 3], trees: &[Tree]) {
        self.signs(open);
        for (index, tree) in trees.iter().enumerate() {
            self.signs(if index == 0 { "" } else { between });
            self.tree(tree);
        }
        self.signs(close);
    }

    fn tree(&mut self, tree: &Tree) {
        match tree {
            Tree::Name(name) => self.push(Piece::Name, name),
            Tree::Sum(terms) => self.list(["(", " + ", ")"], terms),
            Tree::Product(factors) => self.list(["(", "*", ")"], factors),
            Tree::Power(parts) => self.list(["(", "^", ")"], &parts[..]),
            Tree::Minor(..) => self.signs("()"),
            Tree::Call(name, none) if none.is_empty() && name == "I" => self.push(Piece::Name, UNIT),
            Tree::Call(name, none) if none.is_empty() && name == "pi" => self.push(Piece::Name, PI),
            Tree::Call(function, arguments) => {
                self.push(Piece::Name, function);
                self.list(["(", ", ", ")"], arguments);
            }
            Tree::Integer(negative, limbs) => {
                let size = Int::from_limbs(false, limbs);
                self.signs(if *negative { "(-" } else { "" });
                self.push(Piece::Number(size.clone()), &size.to_string());
                self.signs(if *negative { ")" } else { "" });
            }
            Tree::Text(text) => {
                self.signs("(");
                self.push(Piece::Text, text);
                self.signs(")");
            }
        }
    }
}

impl Source {
    /// The rows of a matrix, or equations that are each a list of two sides.
    pub fn of_trees(name: &str, rows: &[Vec<Tree>], are_equations: bool) -> Self {
        let mut builder = Builder::default();
        builder.signs("[");
        for row in rows {
            builder.list(if are_equations { ["", " = ", ",\n"] } else { ["[", ", ", ",],\n"] }, row);
        }
        builder.signs("]");
        Self { name: name.into(), text: builder.text, pieces: Some(builder.pieces.into()) }
    }
}

/// Appends the tokens of pieces whose text starts at `offset` in `text`.
pub fn tokenise(pieces: &Pieces, text: &str, offset: usize, tokens: &mut Tokens) -> Result<Span> {
    let first = tokens.list.len();
    for (piece, range) in pieces.iter() {
        let range = offset + range.start..offset + range.end;
        let kind = match piece {
            Piece::Sign(kind) => *kind,
            Piece::Name => Kind::Name(tokens.name_id(&text[range.clone()])),
            Piece::Number(number) => {
                tokens.numbers.push((number.clone(), Int::ONE));
                Kind::Number(tokens.numbers.len() as u32 - 1)
            }
            Piece::Text => {
                Lexer {
                    text: &text[range.clone()],
                    offset: range.start,
                    dialect: Dialect::Python,
                    has_decimal_commas: false,
                    tokens,
                }
                .inside()?;
                continue;
            }
        };
        tokens.push(kind, Place::new(range))?;
    }
    tokens.finish(first, text.len())
}
