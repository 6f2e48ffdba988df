//! Blocks, branches, loops and comprehensions, in the shapes that several languages share.

use minora_source::{Result, fault};

use super::cursor::{Level, Mode, Parser};
use crate::ast::{Ast, Id, Op};
use crate::semantics::Builtin;
use crate::words::{first_word, is_listed};

/// The words of a branch.
pub struct Branching {
    /// What follows a condition, if anything does.
    pub then: Option<&'static str>,
    /// What starts another condition.
    pub or_if: &'static str,
    /// All words that end a block of it.
    pub ends: &'static str,
}

impl Parser<'_> {
    /// Statements up to one of some words, which is not passed. With `start`, the place of the word that opened the block,
    /// the text must not end first.
    pub fn block(&mut self, ends: &str, start: Option<usize>) -> Result<Id> {
        let (first, terminators) = (self.at, self.grammar.terminators());
        self.within(Mode { ends_at_line: true, ..Mode::default() }, |parser| {
            let mut statements = Vec::new();
            loop {
                parser.skip_separators(terminators);
                match start {
                    _ if is_listed(parser.word(), ends) => break,
                    _ if !parser.is_at_end() => statements.push(parser.statement(ends)?),
                    Some(start) => {
                        parser.at = start;
                        return fault(parser.next_place(), "{} is never ended", "paste the whole script");
                    }
                    None => break,
                }
            }
            Ok(parser.node(Op::Block, &statements, first))
        })
    }

    /// Passes the word that ends a block, with the one after it in `end if`.
    pub fn end_block(&mut self) {
        let is_end = self.word() == "end";
        self.advance(self.word().len());
        // Only Maple has two words, and `:` for a terminator.
        let (next, is_end) =
            (self.rest().trim_start_matches(' '), is_end && self.grammar.terminators().contains(&b':'));
        if let Some(word) = ["if", "do", "proc"].into_iter().find(|word| is_end && first_word(next) == *word)
        {
            self.eat_word(word);
        }
    }

    /// A block with its end.
    pub fn ended_block(&mut self, ends: &str, start: usize) -> Result<Id> {
        self.block(ends, Some(start)).inspect(|_| self.end_block())
    }

    /// The condition of a branch or the items of a loop, which a statement may follow on the same line.
    pub fn heading(&mut self) -> Result<Id> {
        self.within(Mode { is_heading: true, ends_at_line: true, ..Mode::default() }, |parser| {
            parser.binding(Level::Pipe)
        })
    }

    /// A branch whose `if` is next.
    pub fn branch(&mut self, words: &Branching) -> Result<Id> {
        let (start, mut parts) = (self.at, Vec::new());
        while parts.is_empty() || self.word() == words.or_if {
            self.advance(self.word().len());
            parts.push(self.heading()?);
            if let Some(then) = words.then {
                self.peek_past_lines();
                self.expect(then)?;
            }
            parts.push(self.block(words.ends, Some(start))?);
        }
        if self.eat_word("else") {
            parts.push(self.block(words.ends, Some(start))?);
        }
        if ["else", words.or_if].contains(&self.word()) {
            return self.not_evaluated();
        }
        self.end_block();
        Ok(self.node(Op::If, &parts, start))
    }

    /// A loop `while condition ... end`, whose first word is next.
    pub fn conditional_loop(&mut self, ends: &str) -> Result<Id> {
        let start = self.at;
        self.advance(self.word().len());
        let parts = [self.heading()?, self.ended_block(ends, start)?];
        Ok(self.node(Op::While, &parts, start))
    }

    /// A loop of Maple or Maxima: clauses such as `for i`, `from 2`, `by 2`, `to n`, `in list` and `while c`, and then `do`.
    pub fn counted_loop(&mut self, body: impl FnOnce(&mut Self) -> Result<Id>) -> Result<Id> {
        let (start, [mut from, mut step], [mut target, mut to, mut items, mut condition]) =
            (self.at, [Ast::ONE; 2], [None; 4]);
        loop {
            self.peek_past_lines();
            let word = if self.byte(0) == b':' { ":" } else { self.word() };
            if word == "do" || !is_listed(word, "for from : by step to thru in while") {
                break;
            }
            self.advance(word.len());
            self.peek_past_lines();
            match word {
                "for" => target = Some(self.plain_name()?),
                "from" | ":" => from = self.heading()?,
                "by" | "step" => step = self.heading()?,
                "to" | "thru" => to = Some(self.heading()?),
                "in" => items = Some(self.heading()?),
                _ => condition = Some(self.heading()?),
            }
        }
        self.expect("do")?;
        let mut body = body(self)?;
        let Some(items) = items.or(to.map(|to| self.node(Op::Range, &[from, step, to], start))) else {
            let mut parts = vec![condition.unwrap_or(Ast::ONE), body];
            let update = Op::Update(Builtin::Plus);
            parts.extend(target.map(|target| self.node(update, &[target, step], start)));
            let mut statements =
                Vec::from_iter(target.map(|target| self.node(Op::Assignment, &[target, from], start)));
            statements.push(self.node(Op::While, &parts, start));
            return Ok(self.node(Op::Block, &statements, start));
        };
        if let Some(condition) = condition {
            let stop = self.node(Op::Break, &[], start);
            body = self.node(Op::If, &[condition, body, stop], start);
        }
        let target = target.unwrap_or_else(|| self.ast.name("_", self.since(start)));
        Ok(self.node(Op::For, &[target, items, body], start))
    }

    /// One word as a name.
    pub fn plain_name(&mut self) -> Result<Id> {
        self.peek();
        if !self.starts_name() {
            return self.no_value();
        }
        let (start, name) = (self.at, self.subscripted_word(false));
        Ok(self.ast.name(&name, self.since(start)))
    }

    /// What a loop assigns to: a name, or several with commas between them, which may be in brackets.
    pub fn targets(&mut self) -> Result<Id> {
        let mut all = Vec::new();
        while all.is_empty() || self.eat(",") {
            all.push(if matches!(self.peek(), b'(' | b'[') {
                self.bracketed(Mode::default(), Self::targets)?
            } else {
                self.plain_name()?
            });
        }
        Ok(if all.len() == 1 { all[0] } else { self.extended(Op::List, &all) })
    }

    /// The `target in items` of a loop or a comprehension. Julia also has `=` and `∈`.
    pub fn loop_clause(&mut self) -> Result<[Id; 2]> {
        let target = self.targets()?;
        if !self.eat("=") && !self.eat("∈") {
            self.expect("in")?;
        }
        let mode = Mode { is_heading: true, ..self.mode };
        Ok([target, self.within(mode, |parser| parser.binding(Level::Or))?])
    }

    /// An item with the `for` and `if` clauses that follow it in brackets. With `has_commas`, those also separate loops.
    pub fn comprehension(&mut self, item: Id, has_commas: bool) -> Result<Id> {
        let (mut parts, mut is_matrix) = (vec![item], false);
        loop {
            let is_further = has_commas && parts.len() > 1 && self.eat(",");
            if is_further || self.eat_word("for") {
                let clause = self.loop_clause()?;
                parts.push(self.extended(Op::For, &clause));
                is_matrix |= is_further;
            } else if self.eat_word("if") {
                parts.push(self.binding(Level::Or)?);
            } else {
                return Ok(self.extended(Op::Each(is_matrix), &parts));
            }
        }
    }

    /// `break`, `continue` or `return`, whose word is next. With `has_value`, one may follow.
    pub fn jump(&mut self, op: Op, has_value: bool) -> Result<Id> {
        let start = self.at;
        self.advance(self.word().len());
        let ends_here =
            self.is_at_end() || self.grammar.terminators().contains(&self.byte(0)) || self.word() == "end";
        let value = (has_value && !ends_here).then(|| self.sequence()).transpose()?;
        Ok(self.node(op, value.as_slice(), start))
    }

    /// The opposite of what follows a sign of this length, and binds at least as tightly as a relation.
    pub fn negation(&mut self, length: usize) -> Result<Id> {
        let start = self.at;
        self.advance(length);
        let operand = self.nested(|parser| parser.binding(Level::Relation))?;
        Ok(self.node(Op::Not, &[operand], start))
    }

    /// The opposite of the one value after a sign.
    pub fn tight_negation(&mut self) -> Result<Id> {
        let start = self.at;
        self.advance(1);
        let operand = self.nested(Self::power)?;
        Ok(self.node(Op::Not, &[operand], start))
    }

    /// The statement that gives a name a function, which was read from `start` on.
    pub fn definition(&mut self, name: Id, parts: &[Id], start: usize) -> Id {
        let function = self.node(Op::Function, parts, start);
        self.node(Op::Assignment, &[name, function], start)
    }

    /// A name with the `++` or `--` that follows it and ends a statement.
    pub fn incremented(&mut self, name: Id) -> Id {
        let after = self.rest().get(2..).unwrap_or("").trim_start_matches(' ');
        let is_last = after.is_empty() || after.starts_with([',', ';', ']', '\n']);
        let builtin = match self.rest().get(..2) {
            Some("++") if is_last => Builtin::Plus,
            Some("--") if is_last => Builtin::Subtract,
            _ => return name,
        };
        self.advance(2);
        self.extended(Op::Update(builtin), &[name, Ast::ONE])
    }
}
