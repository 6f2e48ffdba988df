//! Reads a page in the language that it is in: as a script, or as lines.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;
use minora_dynamics::Dynamics;
use minora_lower::Conventions;
use minora_model::{Closing, Place};
use minora_script::{Evaluator, Outcome, Purpose, Setting, Subject, Topic, evaluate};
use minora_source::{Result, boundary, fault, sample};
use minora_syntax::ast::{Ast, Id, Op};
use minora_syntax::draft::{Draft, NameList};
use minora_syntax::languages::{Syntax, mathematics};
use minora_syntax::notes::{Notes, listing};
use minora_syntax::parser::{ascii_operator, code};
use minora_syntax::semantics::{Constant, Semantics};
use minora_syntax::words::is_word_part;

use crate::assemble::Part;
use crate::formats;
use crate::lines::{INTEGRALS, Lines};
use crate::paste::{Guess, Page, is_script, marks_of, pictures, skip_title, take_header};

/// The most bytes of a statement that a note quotes.
const MAX_QUOTED: usize = 30;

pub enum Body<'a> {
    Draft(Draft),
    Lines(Lines<'a>, Setting<'a>),
}

/// One text or one set of trees, as far as it is read before its names have their meanings.
pub struct Text<'a> {
    pub body: Body<'a>,
    pub conventions: Conventions,
    /// The B of a script's A X = B.
    pub second: Option<Draft>,
    pub closing: Option<Closing>,
    /// The unknowns that the text names other than by a declaration.
    pub unknowns: Option<NameList>,
    pub is_flat_list: bool,
    /// The name and the shape of each value, if the rows are those of several.
    pub results: Vec<(String, [usize; 2])>,
    /// What its unknowns stand for, if a call solves for functions of time.
    pub dynamics: Option<Arc<Dynamics>>,
    /// Whether it is a script, whose subject may depend on the command.
    pub has_choice: bool,
    pub notes: Notes,
}

impl<'a> Text<'a> {
    pub fn new(body: Body<'a>, conventions: Conventions) -> Self {
        Self {
            body,
            conventions,
            second: None,
            closing: None,
            unknowns: None,
            is_flat_list: false,
            results: Vec::new(),
            dynamics: None,
            has_choice: false,
            notes: Notes::default(),
        }
    }

    /// `base` is the tree that every draft starts from.
    pub fn part(&'a self, base: &'a Ast) -> (Part<'a>, &'a Conventions) {
        let part = match &self.body {
            Body::Draft(draft) => Part::Draft(draft),
            Body::Lines(lines, setting) => Part::Lines(lines, base, *setting),
        };
        (part, &self.conventions)
    }

    /// Reads a page. `setting` has no language yet. Where marks leave that open, the first that reads it is taken.
    pub fn read(
        mut page: Page<'a>,
        syntax: Option<Syntax>,
        base: &Ast,
        setting: Setting<'a>,
    ) -> Result<Self> {
        let mut ast = base.clone();
        if let Some(draft) = formats::read(&page, syntax, base, setting)? {
            let conventions = Conventions {
                constants: Semantics::MATHEMATICS.constants.to_vec(),
                ..Conventions::default()
            };
            return Ok(Self { notes: page.notes, ..Self::new(Body::Draft(draft), conventions) });
        }
        let pictures =
            if syntax == Some(Syntax::Latex) { Vec::new() } else { pictures(&mut page, &mut ast)? };
        let named = if pictures.is_empty() { syntax.or(page.hint) } else { Some(Syntax::Text) };
        let Guess { candidates, is_sure } = named.map_or_else(|| Guess::of(&evidence(&page)), Guess::sure);
        let attempt = |syntax: Syntax, page: Page<'a>| {
            let setting = Setting { grammar: syntax.grammar(), is_sure, ..setting };
            Self::in_language(page, syntax, (&ast, &pictures), setting)
        };
        let [first, others @ ..] = &candidates[..] else { unreachable!("some language is guessed") };
        if others.is_empty() {
            return attempt(*first, page);
        }
        attempt(*first, page.clone()).or_else(|found| {
            let mut others =
                others.iter().take_while(|_| !found.is_doubt && setting.limited.stopped.get().is_none());
            let read = others.find_map(|&other| {
                attempt(other, page.clone())
                    .ok()
                    .filter(|text| matches!(text.body, Body::Draft(_)))
                    .map(|text| (other, text))
            });
            let (other, mut text) = read.ok_or(found)?;
            let name = other.grammar().semantics().name;
            text.notes
                .on("language", || format!("the input is read as {name}; --from names another language"));
            Ok(text)
        })
    }

    fn in_language(
        mut page: Page<'a>,
        syntax: Syntax,
        drawn: (&Ast, &[(usize, Id)]),
        setting: Setting<'a>,
    ) -> Result<Self> {
        match syntax {
            Syntax::Json => {
                return fault(
                    page.whole(),
                    "JSON cannot stand within other text",
                    "give the file as Minora wrote it",
                );
            }
            Syntax::Latex => {
                let body = mathematics(&page.text[page.start..], page.offset + page.start, &mut page.notes)?;
                page.text = (" ".repeat(page.start) + &body).into();
            }
            _ => skip_title(&mut page, |line| {
                setting.grammar.is_setup(line)
                    || line.starts_with("(*")
                    || line.starts_with("/*")
                    || line.ends_with([';', '$']) && syntax != Syntax::Text
            })?,
        }
        let (mut conventions, mut notes, mut header) =
            (conventions(&page, syntax, drawn.1.is_empty()), page.notes.clone(), None);
        conventions.symbols.extend(drawn.0.aliased());
        let streamed = if syntax == Syntax::Mathematica && setting.has_unknowns {
            Lines::of_list(page)
        } else {
            Err(page)
        };
        let lines = match streamed {
            Ok(lines) => lines,
            Err(page) if is_script(&evidence(&page), syntax) => {
                return Self::script(&page, drawn, conventions, Setting { is_script: true, ..setting })
                    .map(|text| Self { notes, ..text });
            }
            Err(mut page) => {
                let solves = *setting.purpose == Purpose::Topic(Topic::Solution);
                header = (syntax == Syntax::Text).then(|| take_header(&mut page, solves)).flatten();
                notes.append(page.notes.clone());
                Lines::new(page, syntax, setting.has_unknowns)?
            }
        };
        let unknowns =
            (syntax == Syntax::Kira).then(|| vec![(INTEGRALS.into(), lines.page().whole())]).or(header);
        let mut text = Self {
            unknowns,
            notes,
            ..Self::new(Body::Lines(lines, Setting { is_script: false, ..setting }), conventions)
        };
        if let Body::Lines(lines, setting) = &text.body {
            text.conventions
                .constants
                .extend(Evaluator::new(&mut Ast::default(), *setting).implied_constants());
            if lines.has_decimal_commas() {
                text.notes.add("the commas are read as decimal points");
            }
        }
        Ok(text)
    }

    fn script(
        page: &Page,
        (ast, pictures): (&Ast, &[(usize, Id)]),
        mut conventions: Conventions,
        setting: Setting<'a>,
    ) -> Result<Self> {
        let mut ast = ast.clone();
        let mut parser = setting.parser(&page.text, page.start, page.offset, &mut ast);
        (parser.pictures, parser.guesses_unknowns) = (pictures, page.body().contains('='));
        let statements = parser.run(|parser| parser.script())?;
        conventions.constants.extend(euler_by_use(&ast, setting));
        let Outcome { subject, symbols, constants, skipped, .. } =
            evaluate(&mut ast, setting, &conventions.constants, &statements, page.whole())?;
        let Subject { rows, second, closing, unknowns, is_flat_list, results, dynamics } = subject;
        conventions.symbols.extend(symbols);
        conventions.constants.extend(constants);
        note_skipped(page, skipped, &mut ast.notes);
        let whole = statements.last().map_or(page.whole(), |&last| ast.place(last));
        let second = second.map(|rows| Draft::new(ast.clone(), rows, whole));
        Ok(Self {
            second,
            closing,
            unknowns,
            is_flat_list,
            results,
            dynamics,
            has_choice: true,
            ..Self::new(Body::Draft(Draft::new(ast, rows, whole)), conventions)
        })
    }
}

/// What a page's language is told from.
fn evidence<'p>(page: &'p Page) -> Cow<'p, str> {
    if page.is_thorough { marks_of(page.body()).into() } else { page.body().into() }
}

/// Notes the statements of a script that were not carried out, by their starts.
fn note_skipped(page: &Page, places: Vec<Place>, notes: &mut Notes) {
    let start = |place: Place| {
        let text = page.text.get((place.start as usize).checked_sub(page.offset)?..)?.lines().next()?;
        let text = &text[..boundary(text, text.len().min((place.end - place.start) as usize))];
        Some(format!(
            "`{}{}`",
            &text[..boundary(text, text.len().min(MAX_QUOTED))],
            if text.len() > MAX_QUOTED { "..." } else { "" }
        ))
    };
    let all = places.into_iter().sorted().dedup().filter_map(start).collect_vec();
    if !all.is_empty() {
        notes.on("skipped", || {
            format!("these are skipped, since the answer cannot depend on them: {}", listing(all))
        });
    }
}

/// Python's `E` and LaTeX's `e` are Euler's number throughout a text that raises them to a formula.
fn euler_by_use(ast: &Ast, setting: Setting) -> Option<(&'static str, Constant)> {
    let (semantics, mut ids) = (setting.grammar.semantics(), ast.ids());
    let is_exponential = |id: Id| match (ast.op(id), ast.children(id)) {
        (Op::Power, &[base, exponent]) if ast.integer(exponent).is_none() => match ast.op(base) {
            Op::Name(name) => semantics.joins_lists && &**ast.text(name) == "E",
            op => {
                semantics.juxtaposes
                    && op == Op::Constant(Constant::Euler)
                    && ast.place(base).end - ast.place(base).start == 1
            }
        },
        _ => false,
    };
    ids.any(is_exponential).then_some((if semantics.joins_lists { "E" } else { "e" }, Constant::Euler))
}

/// What the language and the style of a page say about its names.
fn conventions(page: &Page, syntax: Syntax, is_typed: bool) -> Conventions {
    let (semantics, body) = (syntax.grammar().semantics(), page.body());
    let has_times = |line: &str| {
        code(line).split("**").any(|part| {
            part.contains('*')
                || !part.is_ascii() && part.chars().any(|letter| ascii_operator(letter) == Some(b'*'))
        })
    };
    let splits_names = syntax == Syntax::Text && is_typed && !body.lines().any(has_times);
    // In the options, I is the imaginary unit, unless the text has it as something else.
    let has_i = sample(body).split(|letter| !is_word_part(letter)).any(|word| word == "I");
    let constants =
        (!has_i).then_some(("I", Constant::Unit)).into_iter().chain(semantics.constants.iter().copied());
    Conventions {
        has_doubtful_e: syntax == Syntax::Python,
        symbols: Default::default(),
        constants: constants.collect(),
        juxtaposes: semantics.juxtaposes && syntax != Syntax::Kira,
        lacks_times: splits_names || syntax == Syntax::Latex,
        splits_names,
        calls_with_square_brackets: semantics.calls_with_square_brackets,
        functions: Vec::new(),
        special_names: [Syntax::Python, Syntax::Mathematica, Syntax::Maple, Syntax::Matlab]
            .iter()
            .position(|own| *own == syntax)
            .or((syntax == Syntax::Sage).then_some(0)),
    }
}
