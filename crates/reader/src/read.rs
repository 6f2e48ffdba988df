//! Reads a whole input, together with the options that change how it is read.

use std::sync::Arc;

use minora_budget::Budget;
use minora_dynamics::Dynamics;
use minora_lower::{Conventions, Meanings, Substitution, Unknowns};
use minora_model::{Call, Closing, Expr, Function, Place, Second, System};
use minora_script::{Purpose, Setting};
use minora_source::{Diagnostic, Failure, Fault, MAX_BYTES, Result, Source, Sources, decode, fault};
use minora_syntax::ast::{Ast, Op};
use minora_syntax::draft::{Draft, NameList, Rows};
use minora_syntax::languages::Syntax;
use minora_syntax::limits::{Choices, Limited, SIZE_MESSAGE};
use minora_syntax::notes::Notes;
use minora_syntax::parser::Declared;
use minora_syntax::semantics::Semantics;
use minora_syntax::typeset::Spellings;
use minora_syntax::words::is_conventional;
use rustc_hash::FxHashSet;
use serde_json::Value;

use crate::assemble::{Lowered, Part, lower};
use crate::built::{Saved, Trees, Writer};
use crate::options::{conditions, defined, substitutions};
use crate::paste::{Declarations, Guess, Markers, Page, has_late_marks, name_list, unwrapped};
use crate::remarks::{as_zeros, remarks, special_functions};
use crate::survey::spellings;
use crate::text::{Body, Text};
use crate::work::{briefly, limited};

/// A matrix or a system, with the name that messages give it.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    /// The bytes of a file.
    Bytes(&'a str, &'a [u8]),
    /// What a program has built.
    Trees(&'a str, Trees<'a>),
}

/// Options that change how an input is read. Each is text as a user gave it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The input's syntax, if it is not to be guessed.
    pub syntax: Option<Syntax>,
    /// The unknowns, in order. They replace the input's own.
    pub unknowns: Option<String>,
    /// The wanted unknowns. They replace the input's own.
    pub only: Option<String>,
    /// Substitutions, such as `a=1/2, b=c+1`.
    pub at: Option<String>,
    /// Conditions on the parameters, such as `a != 0, p + q = 1`.
    pub assume: Option<String>,
    /// The names for all values of which the equations hold.
    pub for_all: Option<String>,
    /// What a script is read for.
    pub purpose: Purpose,
    /// Whether integrals are ordered as Kira orders them.
    pub has_kira_order: bool,
    /// Whether the second matrix is the B of A v = lambda B v, so that the subject is B^-1 A.
    pub has_mass: bool,
    /// How a script computes.
    pub choices: Choices,
    /// Whether the answer is to be nested, so that long definitions need not be multiplied out.
    pub prefers_parts: bool,
}

/// What was read.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The matrix or the equations.
    pub system: System,
    /// For a flat list of formulas, what there is to solve if each is zero.
    pub as_zeros: Option<std::result::Result<System, Diagnostic>>,
    /// The purpose that it was read for, if another one could find another subject in it.
    pub purpose: Option<Purpose>,
    /// What the unknowns stand for, if a script solves for functions of time.
    pub dynamics: Option<Arc<Dynamics>>,
    /// What was guessed.
    pub notes: Vec<String>,
    /// The texts that places refer to.
    pub sources: Sources,
    /// The names that were typeset.
    pub spellings: Arc<Spellings>,
    /// The sums of parameters that were typed, with each parameter as a name.
    pub groups: Vec<Expr>,
    /// The calls that are special functions, each with its row in [their table](minora_model::SPECIAL).
    pub special: Vec<(String, usize)>,
    /// What is needed to read an answer to it in the same way.
    substitutions: (Ast, Vec<Substitution>),
}

/// An input that is decoded, or built and written out.
enum Prepared {
    Text(Source),
    Built(Source, Box<(Draft, Declarations)>),
}

impl Prepared {
    fn source(&self) -> &Source {
        let (Self::Text(source) | Self::Built(source, _)) = self;
        source
    }
}

pub(crate) fn placeless(names: &[String]) -> NameList {
    names.iter().map(|name| (name.clone(), Place::default())).collect()
}

/// Decodes an input, or makes its nodes. `sources` are those that will stand before it.
fn prepare(
    input: Input,
    syntax: Option<Syntax>,
    is_solution: bool,
    sources: &Sources,
    notes: &mut Notes,
    budget: &Budget,
) -> std::result::Result<(Prepared, Option<Value>), Failure> {
    let faulty = |source: Source, found: &Fault| {
        let mut sources = sources.clone();
        sources.push(source);
        sources.failure(found)
    };
    let built = |name: &str, syntax: Syntax, write: &dyn Fn(&mut Writer) -> Result<(Declarations, Rows)>| {
        limited(budget, MAX_BYTES, |limited| {
            let mut ast = Ast::default();
            let mut writer = Writer::new(sources.bytes(), &mut ast, Setting::plain(syntax, limited));
            let (written, source) = (write(&mut writer), Source::verbatim(name, writer.text));
            let (declarations, rows) = written.map_err(|found| faulty(source.clone(), &found))?;
            let whole = Place::new(sources.bytes()..sources.bytes() + source.text.len());
            Ok(Prepared::Built(source, Box::new((Draft::new(ast, rows, whole), declarations))))
        })
    };
    let (name, bytes) = match input {
        Input::Trees(name, trees) => {
            let names = if let Trees::Formula(_, names) = trees { names } else { &[] };
            let declarations =
                || Declarations { parameters: Some(placeless(names)), ..Declarations::default() };
            return Ok((
                built(name, Syntax::Python, &|writer| Ok((declarations(), writer.trees(trees)?)))?,
                None,
            ));
        }
        Input::Bytes(name, bytes) => (name, bytes),
    };
    let (source, note) = decode(name, bytes, |_, line| line.split('#').next().unwrap_or(line), budget)?;
    note.into_iter().for_each(|note| notes.on("encoding", || note));
    let is_json = |text: &str| {
        Guess::of(text).candidates == [Syntax::Json]
            || is_solution
                && text
                    .trim_start()
                    .strip_prefix('{')
                    .is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
    };
    if !syntax.map_or_else(
        || source.text.trim_start().starts_with('{') && is_json(&source.text),
        |syntax| syntax == Syntax::Json,
    ) {
        return Ok((Prepared::Text(source), None));
    }
    let unusable = |cause: String| {
        let start = Place::new(sources.bytes()..sources.bytes());
        faulty(
            source.clone(),
            &fault::<()>(start, cause, "save it with --format json, and without --form minors or --cases")
                .unwrap_err(),
        )
    };
    let json: Value = serde_json::from_str(&source.text)
        .map_err(|error| unusable(format!("this is not valid JSON: {error}")))?;
    let saved = Saved::of(&json, is_solution).map_err(unusable)?;
    let prepared = built(name, Syntax::Text, &|writer| writer.saved(&saved))?;
    Ok((prepared, Some(json)))
}

/// An input whose declarations are read.
enum Opened<'a> {
    Page(Page<'a>),
    Draft(Draft),
}

/// Reads the declarations of an input. What Minora's own comments rename is recorded in `base`.
fn open<'a>(
    prepared: &'a Prepared,
    offset: usize,
    base: &mut Ast,
    limited: Limited,
) -> Result<(Opened<'a>, Declarations)> {
    match prepared {
        Prepared::Built(_, built) => Ok((Opened::Draft(built.0.clone()), built.1.clone())),
        Prepared::Text(source) => {
            let (Markers { renamed, declarations }, mut page) =
                (Markers::of(&source.text), unwrapped(&source.text, offset)?);
            renamed.iter().for_each(|(spelled, name)| base.alias(spelled, name));
            // Where the symbol Pi is spelled otherwise, the plain spelling is the constant.
            if renamed.iter().any(|(_, name)| *name == "Pi") {
                base.alias("Pi", "pi");
            }
            let own = Declarations::take(&mut page, &base.spellings.clone().unwrap_or_default(), limited)?;
            Ok((Opened::Page(page), declarations.or(own)))
        }
    }
}

impl<'a> Opened<'a> {
    fn into_text(self, syntax: Option<Syntax>, base: &Ast, setting: Setting<'a>) -> Result<Text<'a>> {
        match self {
            Self::Page(page) => Text::read(page, syntax, base, setting),
            Self::Draft(mut draft) => {
                let shift = draft.ast.prepend(base);
                draft.rows.map_roots(shift);
                Ok(Text::new(
                    Body::Draft(draft),
                    Conventions {
                        constants: Semantics::MATHEMATICS.constants.to_vec(),
                        ..Conventions::default()
                    },
                ))
            }
        }
    }
}

/// What the user has declared each name to be.
fn declared<'a>(
    unknowns: &'a Unknowns,
    parameters: &'a FxHashSet<&str>,
) -> impl Fn(&str) -> Option<Declared> + Sync + 'a {
    |name| match () {
        () if unknowns.slot(name).is_some() => Some(Declared::Unknown),
        // Where the unknowns are listed, x is none unless it is on the list.
        () if parameters.contains(name)
            || !unknowns.listed.is_empty() && is_conventional(name) && name.len() == 1 =>
        {
            Some(Declared::Parameter)
        }
        () => None,
    }
}

/// Reads an input, and with `second` another matrix in the same parameters.
pub fn read(
    input: Input,
    second: Option<(Second, Input)>,
    request: &Request,
    budget: &Budget,
) -> std::result::Result<Reading, Failure> {
    let (mut sources, mut notes) = (Sources::default(), Notes::default());
    let main = prepare(input, request.syntax, false, &sources, &mut notes, budget)?.0;
    sources.push(main.source().clone());
    // These seven texts, in this order, make the fingerprint of a checkpoint.
    let options = [
        ("--unknowns", &request.unknowns),
        ("--only", &request.only),
        ("--at", &request.at),
        ("--assume", &request.assume),
    ]
    .map(|(name, text)| {
        let source = Source::new(name, text.as_deref().unwrap_or(""));
        (text.as_ref().map(|_| source.clone()), sources.push(source))
    });
    let second = second
        .map(|(role, input)| {
            prepare(input, None, false, &sources, &mut notes, budget).map(|second| (role, second.0))
        })
        .transpose()?;
    let second_offset =
        sources.push(second.as_ref().map_or_else(|| Source::new("", ""), |second| second.1.source().clone()));
    sources.push(Source::new("", ""));
    // Only an option that is given adds a text.
    let for_all = request.for_all.as_deref().map(|text| Source::new("--for-all", text));
    let for_all = (for_all.clone(), for_all.map_or(0, |source| sources.push(source)));
    for (name, _) in
        [("--order", request.has_kira_order), ("--mass", request.has_mass)].into_iter().filter(|own| own.1)
    {
        sources.push(Source::new(name, name));
    }
    let [unknowns, only, at, assume] = options;
    let options = [unknowns, only, at, assume, for_all];
    if sources.bytes() > MAX_BYTES {
        return Err(Failure::Faulty(sources.diagnostic(
            Place::default(),
            "the input is larger than 2 GiB",
            "split the system",
        )));
    }
    let second = second.as_ref().map(|(role, prepared)| (*role, prepared, second_offset));
    let attempt = |is_thorough: bool| {
        let job = |keeps_parts, limited: Limited| {
            read_prepared(
                &main,
                second,
                &options,
                (request, keeps_parts, is_thorough),
                &sources,
                notes.clone(),
                limited,
            )
        };
        // Parts cannot stand in calls or conditions, nor in a matrix that is still to be worked on.
        let takes_parts = |Reading { system, .. }: &Reading| {
            system.symbols.calls().iter().all(Call::is_part)
                && system.assumed.is_empty()
                && system.closing.is_none()
        };
        let suits = request.prefers_parts.then_some(&takes_parts as _);
        whole_or_in_parts(&main, &sources, request.choices, suits, budget, job)
    };
    // A long text is first taken for what its start shows. Any line of a script further on is a fault then.
    attempt(false).or_else(|failure| match (&failure, &main) {
        (Failure::Faulty(_), Prepared::Text(source)) if has_late_marks(&source.text, request.syntax) => {
            attempt(true)
        }
        _ => Err(failure),
    })
}

/// Runs a reading. If it has definitions that are too large to multiply out, it runs again and keeps them as parts.
/// With `suits`, it does so far sooner, and keeps that reading if it suits.
fn whole_or_in_parts<T>(
    input: &Prepared,
    sources: &Sources,
    choices: Choices,
    suits: Option<&dyn Fn(&T) -> bool>,
    budget: &Budget,
    job: impl Fn(bool, Limited) -> Result<T>,
) -> std::result::Result<T, Failure> {
    // The primes depend on the input, so no input can be built around them.
    let choices = Choices { seed: choices.seed ^ sources.fingerprint() as u64, ..choices };
    let job = |keeps_parts: bool, limited: Limited| job(keeps_parts, Limited { choices, ..limited });
    let has_definitions = |limited: Limited| {
        open(input, 0, &mut Ast::default(), limited).is_ok_and(|(_, own)| !own.definitions.is_empty())
    };
    if let Some(suits) = suits
        && limited(budget, sources.bytes(), |limited| Ok(has_definitions(limited)))?
    {
        match briefly(budget, sources.bytes(), |limited| Ok(job(false, limited)))? {
            Err(found) if found.message == SIZE_MESSAGE => {}
            outcome => return outcome.map_err(|found| sources.failure(&found)),
        }
        if let Some(reading) =
            limited(budget, sources.bytes(), |limited| Ok(job(true, limited).ok()))?.filter(suits)
        {
            return Ok(reading);
        }
    }
    match limited(budget, sources.bytes(), |limited| Ok(job(false, limited)))? {
        Err(found) if found.message == SIZE_MESSAGE => limited(budget, sources.bytes(), |limited| {
            Ok(if has_definitions(limited) { job(true, limited) } else { Err(found) })
        })?,
        outcome => outcome,
    }
    .map_err(|found| sources.failure(&found))
}

fn read_prepared(
    main: &Prepared,
    second: Option<(Second, &Prepared, usize)>,
    [unknowns, only, at, assume, for_all]: &[(Option<Source>, usize); 5],
    (request, keeps_parts, is_thorough): (&Request, bool, bool),
    sources: &Sources,
    mut notes: Notes,
    limited: Limited,
) -> Result<Reading> {
    let text = |option: &(Option<Source>, usize)| {
        option.0.as_ref().map_or(String::new(), |source| source.text.to_string())
    };
    let (mut base, whole, syntax) = (Ast::default(), Place::new(0..main.source().text.len()), request.syntax);
    let texts = [(main, syntax)].into_iter().chain(second.map(|second| (second.1, None)));
    let texts = texts.filter_map(|own| {
        if let Prepared::Text(source) = own.0 { Some((&**source.text, own.1)) } else { None }
    });
    let spellings = Arc::new(spellings(&Vec::from_iter(texts), &[&text(unknowns)], &mut notes));
    // The table always has pi. Without another entry, only an option can have a typeset name.
    let is_typeset = spellings.all().len() > 1 || text(at).contains('\\') || text(assume).contains('\\');
    base.spellings = is_typeset.then(|| Arc::clone(&spellings));
    let list = |(source, offset): &(Option<Source>, usize)| {
        source.as_ref().map(|source| name_list(&source.text, *offset, &spellings, limited)).transpose()
    };
    let (mut opened, own) = open(main, 0, &mut base, limited)?;
    if let Opened::Page(page) = &mut opened {
        page.is_thorough = is_thorough;
    }
    let Declarations { unknowns, wanted, parameters, definitions } =
        Declarations { unknowns: list(unknowns)?, wanted: list(only)?, ..Declarations::default() }.or(own);
    let (listed, parameters) = (Unknowns::new(unknowns.unwrap_or_default())?, parameters.unwrap_or_default());
    let given = substitutions(&text(at), at.1, &mut base, limited)?;
    let of_answers = (base.clone(), given.clone());
    let substitutions = [given, defined(&main.source().text, &definitions, 0, &mut base, limited)?].concat();

    let for_all = list(for_all)?.unwrap_or_default();
    ensure_free(&for_all, &substitutions, &listed, &base)?;
    let parameter_names = parameters.iter().chain(&for_all).map(|name| name.0.as_str()).collect();
    let declared = declared(&listed, &parameter_names);
    let setting = Setting { declared: &declared, ..Setting::plain(Syntax::Text, limited) };
    let main = opened.into_text(
        syntax,
        &base,
        Setting { has_unknowns: !listed.listed.is_empty(), purpose: &request.purpose, ..setting },
    )?;
    let mut other = second
        .map(|(_, prepared, offset)| {
            let (opened, own) = open(prepared, offset, &mut base.clone(), limited)?;
            if let Some(first) = own.definitions.first() {
                let place = Place::new(offset + first.start..offset + first.end);
                return fault(place, "{} is a definition in the second matrix", "move it to the main input");
            }
            opened.into_text(None, &base, setting)
        })
        .transpose()?;
    other
        .iter_mut()
        .for_each(|other| other.conventions.symbols.extend(main.conventions.symbols.iter().cloned()));
    if let (Some(own), Some(_)) = (&main.second, &other) {
        return fault(
            own.place,
            "the input has right sides of its own from {} on",
            "leave out the second matrix, or end the script with its matrix",
        );
    }
    if let Some((_, _, offset)) = second
        .filter(|_| other.as_ref().is_some_and(|other| other.second.is_some() || other.closing.is_some()))
    {
        return fault(
            Place::new(offset..offset),
            "the second matrix ends in an operation that is not carried out",
            "give the matrix itself",
        );
    }
    let mut ast = base.clone();
    let assumed =
        conditions(&text(assume), assume.1, &mut ast, limited)?.map(|rows| Draft::new(ast, rows, whole));
    let of_options = Conventions { juxtaposes: true, splits_names: false, ..main.conventions.clone() };
    let sides = other
        .as_ref()
        .map(|other| other.part(&base))
        .or(main.second.as_ref().map(|draft| (Part::Draft(draft), &main.conventions)));
    let (role, wanted) = (second.map_or(Second::RightSides, |second| second.0), wanted.unwrap_or_default());
    let lowered = |part: (Part, &Conventions), unknowns: Unknowns| {
        let meanings = Meanings {
            keeps_parts,
            for_all: for_all.clone(),
            ..Meanings::new(
                Unknowns::ordered(unknowns, request.has_kira_order),
                &parameters,
                substitutions.clone(),
            )?
        };
        lower(
            [Some(part), sides, assumed.as_ref().map(|draft| (Part::Draft(draft), &of_options))],
            role,
            &meanings,
            &wanted,
            whole,
            limited,
        )
    };

    let has_equations = match &main.body {
        Body::Draft(draft) => matches!(draft.rows, Rows::Equations(_)),
        Body::Lines(lines, _) => lines.has_equations(),
    };
    let unknowns = match &main.unknowns {
        _ if !listed.listed.is_empty() => listed.clone(),
        Some(named) => Unknowns::new(named.clone())?,
        None if has_equations => Unknowns::guessed(),
        None => Unknowns::default(),
    };
    let Lowered { mut system, groups, notes: found } = lowered(main.part(&base), unknowns)?;
    (system.closing, system.results) = (main.closing, main.results.clone());
    if let Body::Draft(Draft { ast, rows, .. }) = &main.body {
        system.has_inner_results =
            main.has_choice && ast.reached(rows.roots()).into_iter().any(|id| ast.op(id) == Op::Given);
    }
    if let Some((_, mass)) = system.second.as_mut().filter(|_| request.has_mass) {
        let (size, own) = (mass.height(), &system.matrix);
        if [mass.width(), own.height(), own.width()] != [size; 3]
            || system.has_right_side
            || system.closing.is_some()
        {
            return fault(
                system.place,
                "the matrix from {} on and the mass matrix are not square and of one size",
                "check their rows",
            );
        }
        std::mem::swap(mass, &mut system.matrix);
        system.closing = Some(Closing::LeftDivision);
    }
    ensure_one_pi(&system, &parameters, &listed.listed)?;
    for more in
        [main.notes.clone(), other.as_ref().map(|other| other.notes.clone()).unwrap_or_default(), found]
    {
        notes.append(more);
    }
    remarks(&system, &main, &mut notes);
    let as_zeros = as_zeros(&system, &main, &base, &mut notes).map(|draft| {
        let system = draft.and_then(|draft| {
            Ok(lowered((Part::Draft(&draft), &main.conventions), Unknowns::guessed())?.system)
        });
        system.map_err(|found| sources.diagnostic(found.place, found.message, found.hint))
    });
    Ok(Reading {
        special: special_functions(&system, &main),
        dynamics: main.dynamics.clone(),
        purpose: main.has_choice.then(|| request.purpose.clone()),
        system,
        as_zeros,
        notes: notes.into_texts(),
        sources: sources.clone(),
        spellings,
        groups,
        substitutions: of_answers,
    })
}

/// Refuses to match the coefficients of a name that is an unknown, or that a substitution gives a value or brings in.
fn ensure_free(
    for_all: &NameList,
    substitutions: &[Substitution],
    unknowns: &Unknowns,
    base: &Ast,
) -> Result<()> {
    let values = base.reached(substitutions.iter().map(|own| own.value).filter(|_| !for_all.is_empty()));
    let is_bound = |name: &str| {
        unknowns.slot(name).is_some()
            || substitutions.iter().any(|own| own.name == name)
            || values.iter().any(|&id| base.as_name(id).is_some_and(|own| &**base.text(own) == name))
    };
    match for_all.iter().find(|own| is_bound(&own.0)) {
        Some((_, place)) => fault(
            *place,
            "{} cannot take all values, since it is an unknown or stands in a substitution",
            "write that value into the equations",
        ),
        None => Ok(()),
    }
}

/// Refuses a symbol called pi beside the constant, since an answer could not tell them apart.
fn ensure_one_pi(system: &System, parameters: &NameList, unknowns: &NameList) -> Result<()> {
    let constant = system.symbols.calls().iter().position(|call| call.function == Function::Pi);
    let is_symbol = || system.symbols.parameters().iter().chain(&system.unknowns).any(|name| name == "pi");
    let Some(constant) = constant.filter(|_| is_symbol()) else { return Ok(()) };
    let declared = parameters
        .iter()
        .chain(unknowns)
        .find(|name| name.0 == "pi")
        .map_or(system.symbols.place_of(constant), |name| name.1);
    fault(declared, "{} is declared, and the constant is used as well", "give it another name")
}

impl Reading {
    /// A system of this reading with the equations of a proposed solution as further rows, and the texts that
    /// places then refer to. If the solution is JSON, that is given too.
    pub fn with_answer(
        &self,
        system: &System,
        unknowns: &[String],
        answer: &[u8],
        budget: &Budget,
    ) -> std::result::Result<(System, Sources, Option<Value>), Failure> {
        let (prepared, json) = prepare(
            Input::Bytes("answer", answer),
            None,
            true,
            &self.sources,
            &mut Notes::default(),
            budget,
        )?;
        let mut sources = self.sources.clone();
        let offset = sources.push(prepared.source().clone());
        let whole = Place::new(offset..sources.bytes() - 1);
        let job = |keeps_parts: bool, limited: Limited| {
            let (listed, parameters, mut base) = (
                Unknowns::new(placeless(unknowns))?,
                placeless(system.symbols.parameters()),
                self.substitutions.0.clone(),
            );
            let (opened, own) = open(&prepared, offset, &mut base, limited)?;
            let definitions = defined(&prepared.source().text, &own.definitions, offset, &mut base, limited)?;
            let parameter_names = parameters.iter().map(|name| name.0.as_str()).collect();
            let declared = declared(&listed, &parameter_names);
            let mut text = opened.into_text(
                None,
                &base,
                Setting { has_unknowns: true, declared: &declared, ..Setting::plain(Syntax::Text, limited) },
            )?;
            text.conventions.splits_names = false;
            let meanings = Meanings {
                may_be_idle: true,
                keeps_parts,
                ..Meanings::new(
                    listed.clone(),
                    &parameters,
                    [self.substitutions.1.clone(), definitions].concat(),
                )?
            };
            let own = lower(
                [Some(text.part(&base)), None, None],
                Second::RightSides,
                &meanings,
                &NameList::new(),
                whole,
                limited,
            )?
            .system;
            if !own.has_right_side || own.matrix.width() != unknowns.len() + 1 {
                return fault(
                    own.place,
                    "{} is not an equation",
                    "write one equation a line, such as `x = 1/a`",
                );
            }
            let parameters = own.symbols.parameters().to_vec();
            let mut both = [system.clone(), own];
            System::unify(&mut both, parameters);
            let [mut system, own] = both;
            system.append(own);
            Ok(system)
        };
        let system = whole_or_in_parts(&prepared, &sources, Choices::default(), None, budget, job)?;
        Ok((system, sources, json))
    }
}
