//! Lexes a long text on all threads, in stretches of whole lines.
//!
//! Each stretch is lexed as if nothing stood before it. Its tokens are kept if that made no
//! difference. Otherwise it is lexed again in its turn, which is also how every fault is found.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::Result;
use crate::lex::Lexer;
use crate::number::most_zeros;
use crate::shortcuts::Seen;
use crate::token::{Bracket, Kind, Tokens};

/// The least length of a stretch. A bracket counts as repeated only within one, and longer ones leave the cache.
const STRETCH_BYTES: usize = 1 << 18;

fn stretches(text: &[u8], range: Range<usize>) -> Vec<Range<usize>> {
    let (mut stretches, mut start) = (Vec::new(), range.start);
    while start < range.end {
        let line_end = (start + STRETCH_BYTES..range.end).find(|&at| text[at - 1] == b'\n');
        let end = line_end.unwrap_or(range.end);
        stretches.push(std::mem::replace(&mut start, end)..end);
    }
    stretches
}

impl<'a> Lexer<'a> {
    /// Reads what starts in a range, and gives the position after it.
    pub fn range(&mut self, range: Range<usize>, seen: &mut Seen<'a>) -> Result<usize> {
        let stretches = stretches(self.text.as_bytes(), range.clone());
        if stretches.len() < 2 {
            return self.in_turn(range, seen);
        }
        let Self { text, offset, dialect, has_decimal_commas, .. } = *self;
        let alone = |stretch: &Range<usize>| {
            let mut tokens = Tokens::default();
            tokens.list.reserve(stretch.len());
            let end = Lexer { text, offset, dialect, has_decimal_commas, tokens: &mut tokens }
                .in_turn(stretch.clone(), &mut Seen::default());
            (stretch.clone(), (end.ok() == Some(stretch.end) && tokens.is_balanced()).then_some(tokens))
        };
        let (mut at, mut lexed) = (range.start, Vec::new());
        // One batch is appended while the next is lexed.
        for batch in stretches.chunks(2 * rayon::current_num_threads()).chain([&[][..]]) {
            let append = || {
                lexed.into_iter().try_fold(at, |at, (stretch, tokens): (Range<usize>, Option<Tokens>)| {
                    match tokens.filter(|tokens| at == stretch.start && self.may_append(tokens)) {
                        Some(tokens) => {
                            self.tokens.append(tokens);
                            Ok(stretch.end)
                        }
                        None => self.in_turn(at..stretch.end, seen),
                    }
                })
            };
            let (end, next) = rayon::join(append, || batch.par_iter().map(alone).collect());
            (at, lexed) = (end?, next);
        }
        Ok(at)
    }

    fn in_turn(&mut self, range: Range<usize>, seen: &mut Seen<'a>) -> Result<usize> {
        let mut at = range.start;
        while at < range.end {
            at += self.common(at, seen)?;
        }
        Ok(at)
    }

    fn may_append(&self, more: &Tokens) -> bool {
        let tokens = &*self.tokens;
        tokens.list.last().is_none_or(|last| last.kind == Kind::Line)
            && !tokens.is_in(Bracket::Quote)
            && tokens.digits + more.digits <= most_zeros(tokens)
    }
}
