//! The values of substitutions. Each is dropped after its last use, so a long chain of definitions keeps few at once.

use minora_poly::Fraction;
use minora_syntax::ast::{Ast, Name, Op};

#[derive(Clone)]
pub enum Substitute {
    Waiting,
    Started,
    Done(Fraction),
    /// Each formula that mentions it has had its value.
    Spent,
}

/// By the position of each substitution.
pub struct Substitutes {
    states: Vec<Substitute>,
    /// How many more times it is mentioned. A node that is shared counts as any number of times.
    mentions: Vec<usize>,
}

impl Substitutes {
    /// `uses` has how often each node is used, and `position_of` gives the substitution for a name.
    pub fn new(count: usize, ast: &Ast, uses: &[u8], position_of: impl Fn(Name) -> Option<usize>) -> Self {
        let mut mentions = vec![0usize; count];
        for id in ast.ids().take_while(|_| count > 0).filter(|&id| uses[id as usize] > 0) {
            if let Op::Name(name) = ast.op(id)
                && let Some(position) = position_of(name)
            {
                let times = if uses[id as usize] == 1 { 1 } else { usize::MAX };
                mentions[position] = mentions[position].saturating_add(times);
            }
        }
        Self { states: vec![Substitute::Waiting; count], mentions }
    }

    pub fn is_waiting(&self, position: usize) -> bool {
        matches!(self.states[position], Substitute::Waiting)
    }

    /// Marks one as under way, and returns what it was.
    pub fn start(&mut self, position: usize) -> Substitute {
        std::mem::replace(&mut self.states[position], Substitute::Started)
    }

    pub fn finish(&mut self, position: usize, value: Fraction) {
        self.states[position] = Substitute::Done(value);
    }

    /// Notes that one mention has had its value.
    pub fn count_use(&mut self, position: usize) {
        if self.mentions[position] == 1 {
            self.states[position] = Substitute::Spent;
        }
        self.mentions[position] = self.mentions[position].saturating_sub(1);
    }
}
