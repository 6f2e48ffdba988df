//! Tells from its marks which language a text is in, and whether it is a script.

use itertools::Itertools;
use minora_source::{boundary, sample};
use minora_syntax::languages::Syntax::{
    self, Json, Julia, Kira, Latex, Maple, Mathematica, Matlab, Maxima, Python, Sage, Text,
};
use minora_syntax::parser::{PICTURE, code, outer};
use minora_syntax::semantics::Builtin;
use minora_syntax::words::{first_word, is_conventional, is_letter, is_word_part};

/// The languages to try, in order.
pub struct Guess {
    pub candidates: Vec<Syntax>,
    /// Whether the first has marks that no other language has.
    pub is_sure: bool,
}

/// Text from a web page has these in place of spaces.
const NO_BREAK_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];

/// The start, and the later lines, that are kept of a long text for their marks.
const KEPT_BYTES: usize = 1 << 14;

/// What tells the language of a long text, within the size of a sample: its start, each kind of line that has more than
/// names and arithmetic, and its end.
pub fn marks_of(text: &str) -> String {
    let lines = || {
        text.lines()
            .filter(|line| !code(line).is_empty())
            .map(|line| &line[..boundary(line, 300.min(line.len()))])
    };
    let kind = |line: &&str| {
        line.chars()
            .filter(|letter| !letter.is_ascii_digit() && !"+-*/^ ".contains(*letter))
            .dedup()
            .take(60)
            .collect::<String>()
    };
    let is_marked = |line: &&str| {
        line.contains(['"', '\'', ':', ';', '{', '[', ',', '\\', '@', '$'])
            || line.contains("==")
            || !line.contains('=')
            || line.contains("solve")
    };
    let within = |lines: &mut dyn Iterator<Item = &str>| {
        let mut size = 0;
        lines
            .take_while(|line| {
                size += line.len() + 1;
                size < KEPT_BYTES
            })
            .map(String::from)
            .collect_vec()
    };
    let last = within(&mut lines().rev()).into_iter().rev().collect_vec();
    [within(&mut lines()), within(&mut lines().filter(is_marked).unique_by(kind)), last].concat().join("\n")
}

/// Whether all of a text shows another language than its start does, or a script where that shows none.
pub fn has_late_marks(text: &str, syntax: Option<Syntax>) -> bool {
    let kind = |text: &str| {
        let syntax = syntax.unwrap_or_else(|| Guess::of(text).candidates[0]);
        (syntax, is_script(text, syntax))
    };
    sample(text).len() < text.len() && kind(text) != kind(&marks_of(text))
}

/// The start of a text without its comment lines.
struct Code(String);

impl Code {
    fn new(text: &str) -> Self {
        Self(sample(text).lines().map(code).join("\n").replace(NO_BREAK_SPACES, " "))
    }

    fn has(&self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| self.0.contains(mark))
    }

    /// Whether one of some marks stands at the start of a word.
    fn has_word(&self, marks: &[&str]) -> bool {
        marks
            .iter()
            .any(|mark| self.0.match_indices(mark).any(|(at, _)| !self.0[..at].ends_with(is_word_part)))
    }

    fn has_line(&self, test: impl Fn(&str) -> bool) -> bool {
        self.0.lines().any(test)
    }

    /// Each word, with the text after it.
    fn words(&self) -> impl Iterator<Item = (&str, &str)> {
        let starts = self
            .0
            .char_indices()
            .filter(|&(at, letter)| is_letter(letter) && !self.0[..at].ends_with(is_word_part));
        starts.map(|(at, _)| self.0[at..].split_at(first_word(&self.0[at..]).len()))
    }

    /// Whether a language's own function is called, with this bracket after its name.
    fn calls(&self, syntax: Syntax, bracket: char, test: impl Fn(&str, Builtin) -> bool) -> bool {
        let builtin = syntax.grammar().semantics().builtin;
        self.words().any(|(word, rest)| {
            rest.trim_start_matches(' ').starts_with(bracket)
                && builtin(word).is_some_and(|found| test(word, found))
        })
    }

    /// The first bracket of each statement that starts with one, after any `name =`, and what follows it.
    fn bracketed_values(&self) -> impl Iterator<Item = &str> {
        let starts = [0]
            .into_iter()
            .chain(outer(&self.0).filter(|(_, byte)| b"\n;".contains(byte)).map(|(at, _)| at + 1));
        let value = |statement| assigned(statement).map_or(str::trim_start(statement), |(_, value)| value);
        starts.map(move |start| value(&self.0[start..])).filter(|value| value.starts_with(['[', '{', '<']))
    }

    /// Whether some bracket that is no index holds a list: a separator, an equation or another list.
    fn has_list(&self, test: impl Fn(u8, u8) -> bool) -> bool {
        let (mut open, mut previous, mut is_quoted) = (Vec::new(), b' ', false);
        self.0.bytes().any(|byte| {
            let follows_name =
                previous.is_ascii_alphanumeric() || b"_]'^".contains(&previous) || !previous.is_ascii();
            let found = !is_quoted
                && open
                    .last()
                    .is_some_and(|&(opener, is_index): &(u8, bool)| !is_index && test(opener, byte));
            match byte {
                b'"' => is_quoted = !is_quoted,
                b'(' | b'[' | b'{' => open.push((byte, follows_name)),
                b')' | b']' | b'}' => drop(open.pop()),
                _ => {}
            }
            previous = byte;
            found
        })
    }

    /// Whether a name is given an equation, or a value beside equations that are written otherwise.
    fn has_definition(&self) -> bool {
        let has_equations = self.has(&["==", " ~ "]) || self.has_word(&["Eq("]);
        has_equations
            && self
                .0
                .split(['\n', ';'])
                .filter_map(assigned)
                .any(|(name, value)| !is_conventional(name) || value.contains("=="))
    }

    /// Whether one of Python's methods is called, as in `A.det()`.
    fn has_method(&self) -> bool {
        let builtin = Python.grammar().semantics().builtin;
        self.0.match_indices('.').any(|(at, _)| {
            let name = first_word(&self.0[at + 1..]);
            self.0[..at].ends_with(|last: char| last == ')' || is_word_part(last))
                && self.0[at + 1 + name.len()..].starts_with('(')
                && builtin(name).is_some_and(|found| !found.is_scalar() || found == Builtin::Diff)
        })
    }

    /// Whether some call starts with a size, as `Matrix(2, 2, f)` does.
    fn has_size(&self) -> bool {
        self.words().any(|(_, rest)| starts_with_size(rest))
    }

    /// Whether a matrix is made from its size, as by `eye(3)`, or filled entry by entry, as by `K(1, 2) = k;`.
    fn builds_matrix(&self) -> bool {
        let is_made =
            |(word, rest): (&str, &str)| ["eye", "zeros", "ones"].contains(&word) && starts_with_size(rest);
        let is_filled = |line: &str| {
            let (name, rest) = line.split_at(first_word(line).len());
            rest.strip_prefix('(').and_then(|rest| rest.split_once(')')).is_some_and(|(indices, rest)| {
                !is_conventional(name)
                    && indices.split(',').all(|index| index.trim().parse::<u32>().is_ok())
                    && rest.trim_start().strip_prefix('=').is_some_and(|value| value.ends_with(';'))
            })
        };
        let mut lines = self.0.lines().filter(|line| !line.is_empty()).peekable();
        self.words().any(is_made)
            || lines.peek().and_then(|first| first.split_once('=')).is_some_and(|sides| sides.0.contains(','))
                && lines.all(is_filled)
    }

    fn is_kira(&self) -> bool {
        let head = |line: &str| {
            let (head, coefficient) = line.split_once('*')?;
            let head = head.trim_end();
            let indices =
                head.strip_suffix(']').and_then(|head| head.split_once('[')).or(head.split_once('@'));
            let is_index = |index: &str| index.trim().parse::<i128>().is_ok();
            match indices {
                Some((name, indices)) => {
                    (name.chars().all(is_word_part) && indices.split(',').all(is_index)).then_some(true)
                }
                None => (is_index(head) && coefficient.trim_start().starts_with('(')).then_some(false),
            }
        };
        let heads: Option<Vec<bool>> =
            self.0.lines().filter(|line| !line.is_empty()).take(20).map(head).collect();
        let is_flat = !outer(&self.0).any(|(_, byte)| b"=,;".contains(&byte));
        is_flat && heads.is_some_and(|heads| heads.len() > 1 && (heads[0] || self.0.trim().contains("\n\n")))
    }

    fn is_latex(&self) -> bool {
        let has_command = self
            .0
            .match_indices('\\')
            .any(|(at, _)| self.0[at + 1..].starts_with(|next: char| next.is_ascii_alphabetic()));
        let is_equation = |formula: &str| {
            formula.contains('=')
                && !formula.contains([':', ';'])
                && formula.trim() == formula
                && !self.has(&["solve(", "=="])
        };
        let is_division = self.bracketed_values().any(|value| value.starts_with('[')) || self.has(&["]\\"]);
        self.has(&["\\begin", "\\frac", "\\cdot", "\\left"])
            || self.0.trim_start().starts_with('$') && !self.0.trim_start().starts_with("$Assumptions")
            || self.has_line(|line| {
                line.split('$').count() % 2 == 1 && line.split('$').skip(1).step_by(2).any(is_equation)
            })
            || has_command && !is_division
    }

    fn is_julia(&self) -> bool {
        let after_digit = |mark: &str| {
            self.0.match_indices(mark).any(|(at, _)| {
                self.0[..at].ends_with(|last: char| last.is_ascii_digit())
                    && first_word(&self.0[at + mark.len()..]).chars().all(|next| next.is_ascii_digit())
                    && (mark != "//" || self.0[at + 2..].starts_with(|next: char| next.is_ascii_digit()))
            })
        };
        self.has(&["@variables", "@syms", "@vars", "@parameters", " ~ ", " .~ ", "Sym[", "Num["])
            || self.has_word(&["Sym(\""])
            || self.has_line(|line| {
                line.strip_prefix("using ").is_some_and(|rest| rest.starts_with(char::is_uppercase))
            })
            || (after_digit("im") || after_digit("//")) && self.0.contains('[') && !self.0.contains('{')
    }

    fn is_wolfram(&self) -> bool {
        let has_character = self.0.match_indices("\\[").any(|(at, _)| {
            let name = first_word(&self.0[at + 2..]);
            name.len() > 1
                && name.starts_with(char::is_uppercase)
                && self.0[at + 2 + name.len()..].starts_with(']')
        });
        let postfix = self.0.match_indices("//").any(|(at, _)| {
            (Mathematica.grammar().semantics().builtin)(first_word(self.0[at + 2..].trim_start())).is_some()
        });
        has_character
            || postfix
            || self.0.match_indices("(*").any(|(at, _)| self.0[at..].contains("*)"))
            || self.has(&["*^", "_] :=", "_]:=", "$Assumptions"])
            || self.has(&["=="]) && self.has_word(&["E^("]) && !self.has(&["*"])
            || self.has_word(&["Module[", "With[", "For[", "If[", "While["])
            || self.has_word(&["Sqrt[", "Sin[", "Cos[", "Tan[", "Exp[", "Log[", "Abs[", "Sinh[", "Cosh["])
            || self.calls(Mathematica, '[', |word, _| {
                word.len() > 1 && word.starts_with(char::is_uppercase) && word != "Matrix"
            })
    }

    fn is_sage(&self) -> bool {
        let rings = [
            "(SR,",
            "(QQ,",
            "(ZZ,",
            "(QQ)",
            "QQ[",
            "ZZ[",
            "SR[",
            "SR.var(",
            "PolynomialRing(",
            ".solve_right(",
            ".right_kernel(",
        ];
        !self.has_word(&["sympy", "numpy"])
            && (self.has(&rings)
                || self.has_word(&["var('", "var(\""])
                    && !self.has_word(&["import "])
                    && (self.has_word(&["matrix(", "vector("]) || self.has(&["=="])))
    }

    /// Whether some line starts a loop, a branch or a function that a line with `end` closes.
    fn has_ended_block(&self) -> bool {
        self.has_line(|line| {
            ["for", "while", "if", "function"].contains(&first_word(line)) && !line.contains([':', '$'])
                || line.starts_with("for ") && line.contains('=')
        }) && (self.has_line(|line| line.trim_end_matches(';') == "end" || line.starts_with("endf"))
            || self.0.trim_start().starts_with("function "))
            && !self.has(&[":=", " do", " in "])
    }

    fn is_maxima(&self) -> bool {
        let has_rows = |(word, rest): (&str, &str)| {
            let inside =
                rest.trim_start().strip_prefix('(').and_then(|rest| rest.trim_start().strip_prefix('['));
            word == "matrix" && inside.is_some_and(|inside| !inside.trim_start().starts_with('['))
        };
        let assigns = |line: &str| {
            line[first_word(line).len()..]
                .trim_start()
                .strip_prefix(':')
                .is_some_and(|rest| !rest.starts_with(['=', '-']) && !first_word(line).is_empty())
        };
        let has_constant = self
            .0
            .match_indices('%')
            .any(|(at, _)| ["i", "pi", "e"].contains(&first_word(&self.0[at + 1..])));
        has_constant
            || self.has(&["/*", "^^", "'diff(", ")$", "]$"])
            || self.has_word(&["atvalue(", "ode2(", "solve_rec(", "matrixexp("])
            || self.has_line(|line| line.contains(":=") && line.ends_with('$'))
            || self.words().any(has_rows)
            || self.has_line(assigns)
                && self.has_line(|line| {
                    line.ends_with('$')
                        || assigns(line)
                            && line.ends_with(';')
                            && (self.has(&["solve"]) || line.contains('$'))
                })
    }
}

fn starts_with_size(arguments: &str) -> bool {
    arguments.strip_prefix('(').is_some_and(|inside| inside.starts_with(|first: char| first.is_ascii_digit()))
}

/// The name and the value of a statement that starts with `name =`.
fn assigned(statement: &str) -> Option<(&str, &str)> {
    let statement = statement.trim_start();
    let name = Some(first_word(statement)).filter(|name| name.starts_with(is_letter))?;
    let value = statement[name.len()..]
        .trim_start_matches(' ')
        .strip_prefix('=')
        .filter(|value| !value.starts_with('='))?;
    Some((name, value.trim_start()))
}

impl Guess {
    pub fn sure(syntax: Syntax) -> Self {
        Self { candidates: vec![syntax], is_sure: true }
    }

    fn among(candidates: &[Syntax]) -> Self {
        Self { candidates: candidates.to_vec(), is_sure: false }
    }

    /// The languages whose marks a text has.
    pub fn of(text: &str) -> Self {
        let code = Code::new(text);
        let starts_with =
            |words: &[&str]| code.has_line(|line| words.iter().any(|word| line.starts_with(word)));
        let is_python = starts_with(&["import ", "from "]) && code.has_word(&["import "])
            || code.has_line(|line| line.split_once("= lambda ").is_some_and(|(_, rest)| rest.contains(':')))
            || code.has_line(|line| line.starts_with("def ") && line.ends_with(':'))
            || code.has_word(&["symbols(", "Symbol(", "dynamicsymbols(", "Function(", "var('", "var(\""]);
        let maple_calls = [
            "Determinant(",
            "LinearSolve(",
            "MatrixInverse(",
            "ReducedRowEchelonForm(",
            "LinearAlgebra:-",
            "LinearAlgebra[",
            "with(",
            "scan=",
            "MatrixExponential(",
            "dsolve({",
            "rsolve({",
            "Vector(",
        ];
        let is_printed = |line: &str| {
            line.split_whitespace().any(|entry| {
                entry.contains('.') && entry.strip_suffix('i').is_some_and(|size| size.parse::<f64>().is_ok())
            })
        };
        match () {
            () if code.0.trim_start().starts_with('{') && code.has(&["\"format_version\""]) => {
                Self::sure(Json)
            }
            () if code.has(&[str::from_utf8(&[PICTURE]).unwrap_or("")]) => Self::sure(Text),
            () if code.is_julia() && !code.has(&["\\begin"]) => Self::sure(Julia),
            () if code.is_sage() => Self::sure(Sage),
            () if is_python => Self::sure(Python),
            () if starts_with(&["syms "]) || code.has_word(&["sym(", "str2sym(", "; syms "]) => {
                Self::sure(Matlab)
            }
            () if code.has_ended_block() && !code.has(&["\\begin"]) => {
                Self { candidates: vec![Matlab, Julia], is_sure: true }
            }
            () if code.is_latex() => Self::sure(Latex),
            () if code.is_wolfram() => Self::sure(Mathematica),
            () if code.is_maxima() => Self::sure(Maxima),
            () if code.has(&[":="]) && !code.has(&["{{"]) || code.has_word(&maple_calls) => Self::sure(Maple),
            () if code.is_kira() => Self::sure(Kira),
            () if code.has_word(&[
                "Matrix(",
                "array(",
                "matrix(",
                "Eq(",
                "Rational(",
                "np.",
                "sp.",
                "sympy.",
            ]) || code.has(&["DenseMatrix(", "ImmutableMatrix(", "=True", " in range("])
                || code.has_method() =>
            {
                // Maple has `Matrix(...)` too, and ends its statements with a mark.
                let is_ended = code.has_line(|line| line.ends_with([';', ':']));
                let has_strokes =
                    code.has(&["<", "|", "~", " . ", "%"]) || code.has(&["^"]) && !code.has(&["**"]);
                let others = (is_ended || has_strokes || code.has_word(&["Matrix("]) && code.has_size())
                    .then_some(Maple);
                Self { candidates: [Python].into_iter().chain(others).collect(), is_sure: true }
            }
            () if code.has_line(|line| assigned(line).is_some_and(|(_, value)| value.is_empty()))
                && code.has_line(is_printed) =>
            {
                Self::sure(Matlab)
            }
            () => Self::by_brackets(&code),
        }
    }

    /// The languages that a text without marks of its own could be in.
    fn by_brackets(code: &Code) -> Self {
        let has_rows = code.has_list(|opener, byte| opener == b'[' && byte == b';');
        // `[a + b]*x = 1` further down is only a bracket.
        let is_first = |value: &str| code.0[..code.0.len() - value.len()].trim_start().find('\n').is_none();
        let is_list = |value: &&str| {
            is_first(value) || outer(&value[1..]).any(|(_, byte)| b",;[{".contains(&byte)) || has_rows
        };
        let start = code
            .bracketed_values()
            .find(is_list)
            .map(|value| value.chars().filter(|letter| !letter.is_whitespace()).take(2).collect::<String>());
        match start.as_deref().unwrap_or("") {
            start if start.starts_with('<') => Self::sure(Maple),
            "{{" => Self::among(&[Mathematica]),
            start if code.has(&["&&", "->"]) || start.starts_with('{') && code.has(&["=="]) => {
                Self::among(&[Mathematica])
            }
            "[[" if !has_rows => Self::among(&[Python, Text, Matlab]),
            start if start.starts_with('[') || has_rows => Self::among(&[Matlab, Julia, Python, Text]),
            _ if code.has(&["{{"]) && code.has_list(|opener, byte| opener == b'{' && byte == b',') => {
                Self::among(&[Mathematica])
            }
            _ if code.builds_matrix() => Self::among(&[Matlab, Python]),
            _ if code.has_definition() => Self::among(&[Matlab, Python, Text]),
            _ if is_script(&code.0, Text) => Self::among(&[Text, Python, Matlab, Maple, Maxima]),
            _ => Self::among(&[Text]),
        }
    }
}

/// Whether a text has lists, assignments or calls on matrices. Otherwise it is equations or rows, line by line.
pub fn is_script(text: &str, syntax: Syntax) -> bool {
    let (code, grammar) = (Code::new(text), syntax.grammar());
    let bracket = if syntax == Mathematica { '[' } else { '(' };
    let has_commas = code.has_line(|line| outer(line).any(|(_, byte)| byte == b';'));
    match syntax {
        Latex => true,
        Json | Kira => false,
        Text => {
            let is_nested = code
                .bracketed_values()
                .any(|value| value.starts_with("[[") && value.contains("]]") && !value.contains('='));
            code.0.contains(char::from(PICTURE))
                || is_nested
                || code.has_list(|opener, byte| {
                    byte == b'=' || b",;".contains(&byte) && (opener != b'(' || !has_commas)
                })
                || code.calls(Text, '(', |_, builtin| matches!(builtin, Builtin::Solve(_)))
                || code.calls(Maple, '(', |word, _| ["dsolve", "rsolve"].contains(&word))
                || code.has_word(&["desolve("])
        }
        _ => {
            code.has_line(|line| grammar.is_setup(line))
                || code.has_list(|opener, byte| {
                    opener == b'{' || opener == b'[' && syntax != Mathematica || byte == b','
                })
                || code.calls(syntax, bracket, |_, builtin| {
                    !builtin.is_scalar()
                        || matches!(builtin, Builtin::Symbol | Builtin::Sym) && code.has(&["="])
                })
                || code.has(&[":="])
                || syntax == Matlab && code.builds_matrix()
                || syntax == Mathematica && code.has(&["/."]) && code.has(&["->"])
                || syntax == Maple && code.has(&["<"])
                || matches!(syntax, Python | Sage) && code.has(&[").", "np.", "sp.", "sympy."])
                || code.has_definition()
        }
    }
}
