//! An LTspice schematic, as the netlist that LTspice would write for it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use minora_budget::Budget;
use minora_model::Place;
use minora_source::{Failure, Inputs, lines};

use super::symbols::{Point, Symbol, attribute};
use crate::groups::Groups;
use crate::paths::found_in;

/// The lines that only draw.
const DRAWING: [&str; 10] =
    ["Version", "SHEET", "WINDOW", "IOPIN", "LINE", "RECTANGLE", "CIRCLE", "ARC", "DATAFLAG", "TEXT"];

/// The models that LTspice defines for a device that names no other.
const DEFAULT_MODELS: [&str; 8] = ["D", "NPN", "PNP", "LPNP", "NJF", "PJF", "NMOS", "PMOS"];

const MAX_DEPTH: usize = 50;

pub fn is_schematic(text: &str) -> bool {
    let mut lines = text.trim_start().lines();
    lines.next().is_some_and(|line| line.starts_with("Version "))
        && lines.next().is_some_and(|line| line.starts_with("SHEET "))
}

/// A symbol on the sheet, with its pins where they have come to lie.
struct Placed {
    name: String,
    symbol: Symbol,
    /// Whether it has a library, as a vendor's part does, in place of a model.
    has_library: bool,
    place: Place,
}

#[derive(Default)]
struct Sheet {
    wires: Vec<[Point; 2]>,
    flags: Vec<(Point, String)>,
    symbols: Vec<Placed>,
    directives: String,
}

/// A pin after a turn by quarters such as `R90`, or that and a mirror as in `M90`.
fn turned(pin: Point, orientation: &str) -> Option<Point> {
    let quarters = ["0", "90", "180", "270"]
        .iter()
        .position(|&own| Some(own) == orientation.strip_prefix(['R', 'M']))?;
    let [x, y] = (0..quarters).fold(pin, |[x, y], _| [-y, x]);
    Some([if orientation.starts_with('M') { -x } else { x }, y])
}

impl Sheet {
    /// The name of the net at each pin, and the cards that join the other names of a net to it.
    fn nets(&self) -> (BTreeMap<Point, String>, String) {
        let pins = || self.symbols.iter().flat_map(|own| &own.symbol.pins).map(|pin| pin.0);
        let ends = self.wires.iter().flatten().copied().chain(self.flags.iter().map(|flag| flag.0));
        let points = ends.chain(pins()).sorted().dedup().collect_vec();
        let mut groups = Groups::new(points.len());
        let position = |point: Point| points.partition_point(|&other| other < point);
        for wire in &self.wires {
            let (a, b) = (wire[0].min(wire[1]), wire[0].max(wire[1]));
            let between = &points[position(a)..points.partition_point(|&other| other <= b)];
            let cross = |p: &Point, [i, j]: [usize; 2]| i128::from(p[i] - a[i]) * i128::from(b[j] - a[j]);
            for &point in between.iter().filter(|point| cross(point, [0, 1]) == cross(point, [1, 0])) {
                groups.join([point, a].map(position));
            }
        }
        let (mut names, mut joins) = (BTreeMap::<usize, String>::new(), String::new());
        for (point, name) in &self.flags {
            let first = names.entry(groups.first(position(*point))).or_insert_with(|| name.clone());
            if first != name {
                let _ = writeln!(joins, ".connect {first} {name}");
            }
        }
        let taken: BTreeSet<String> = self.flags.iter().map(|flag| flag.1.to_uppercase()).collect();
        let mut fresh = (1..).map(|number| format!("N{number:03}")).filter(|name| !taken.contains(name));
        let mut named = |pin| {
            (
                pin,
                names
                    .entry(groups.first(position(pin)))
                    .or_insert_with(|| fresh.next().expect("endless"))
                    .clone(),
            )
        };
        (pins().map(&mut named).collect(), joins)
    }
}

struct Translator<'a> {
    folder: &'a Path,
    inputs: &'a mut Inputs,
    budget: &'a Budget,
    symbols: BTreeMap<String, Symbol>,
    /// The subcircuit of each block, or nothing while it is being made.
    blocks: BTreeMap<String, Option<String>>,
    /// The libraries and the default models that are needed.
    last_cards: BTreeSet<String>,
}

impl Translator<'_> {
    /// The text of a file beside the schematic, and the number of its first byte.
    fn beside(&mut self, name: &str, extension: &str) -> Result<Option<(Arc<String>, usize)>, Failure> {
        let names = [name, name.rsplit(['\\', '/']).next().unwrap_or(name)];
        let path = names.iter().find_map(|name| found_in(self.folder, &format!("{name}.{extension}")));
        let Some((bytes, path)) = path.and_then(|path| Some((std::fs::read(&path).ok()?, path))) else {
            return Ok(None);
        };
        self.budget.has_read(&path);
        self.inputs.decode(&path.display().to_string(), &bytes, |_, _| "", self.budget).map(Some)
    }

    fn symbol(&mut self, name: &str, place: Place) -> Result<Symbol, Failure> {
        if !self.symbols.contains_key(name) {
            let found = match self.beside(name, "asy")? {
                Some((text, _)) => Symbol::read(&text),
                None => Symbol::standard(name),
            };
            let hint = "copy its .asy file beside the schematic, with pins numbered from 1; or give the netlist that LTspice writes";
            let refusal = || {
                self.inputs.refusal(place, &format!("the pins of the symbol `{name}` are not known"), hint)
            };
            self.symbols.insert(name.into(), found.ok_or_else(refusal)?);
        }
        Ok(self.symbols[name].clone())
    }

    fn sheet(&mut self, (text, offset): (&str, usize)) -> Result<Sheet, Failure> {
        let mut sheet = Sheet::default();
        for (start, line) in lines(text).filter(|line| !line.1.trim().is_empty()) {
            let (place, words) = (
                Place::new(offset + start..offset + start + line.trim_end().len()),
                line.split_whitespace().collect_vec(),
            );
            let point =
                |x: &str, y: &str| Some([x.parse::<i32>().ok()?.into(), y.parse::<i32>().ok()?.into()]);
            let read = match words[..] {
                ["WIRE", x, y, u, v] => point(x, y).zip(point(u, v)).map(|(a, b)| sheet.wires.push([a, b])),
                ["FLAG", x, y, name] if !name.contains('[') => {
                    point(x, y).map(|at| sheet.flags.push((at, name.into())))
                }
                ["SYMBOL", ref name @ .., x, y, orientation] if !name.is_empty() => {
                    let name = name.join(" ").replace("\\ ", " ").replace("\\\\", "\\");
                    let mut symbol = self.symbol(&name, place)?;
                    let moved = |(pin, name): &(Point, String)| {
                        let ([x, y], [dx, dy]): (Point, Point) = (point(x, y)?, turned(*pin, orientation)?);
                        Some(([x + dx, y + dy], name.clone()))
                    };
                    symbol.pins.iter().map(moved).collect::<Option<_>>().map(|pins| {
                        let has_library =
                            ["spicemodel", "value", "value2"].iter().all(|key| symbol.get(key).is_some());
                        symbol.pins = pins;
                        sheet.symbols.push(Placed { name, symbol, has_library, place });
                    })
                }
                ["SYMATTR", ..] => sheet
                    .symbols
                    .last_mut()
                    .map(|own| own.symbol.attributes.push(attribute(&line.trim()[7..]))),
                ["TEXT", ..] if line.find('!').is_some_and(|at| !line[..at].contains(';')) => {
                    line.split_once('!').map(|(_, text)| {
                        sheet.directives += &format!("{}\n", text.trim_end().replace("\\n", "\n"))
                    })
                }
                _ => DRAWING.contains(&words[0]).then_some(()),
            };
            read.ok_or_else(|| {
                self.inputs.refusal(
                    place,
                    "{} is not understood in a schematic",
                    "give the netlist that LTspice writes",
                )
            })?;
        }
        Ok(sheet)
    }

    /// The name of the subcircuit of a block.
    fn block(&mut self, Placed { name, symbol, place, .. }: &Placed) -> Result<String, Failure> {
        let own = name.rsplit('\\').next().unwrap_or(name).replace(' ', "_");
        if !self.blocks.get(&own).is_some_and(Option::is_some) {
            let is_circular = self.blocks.insert(own.clone(), None).is_some()
                || self.blocks.values().filter(|own| own.is_none()).count() > MAX_DEPTH;
            let Some((text, offset)) = self.beside(name, "asc")?.filter(|_| !is_circular) else {
                let message = format!("the block `{name}` has no schematic, or lies within itself");
                return Err(self.inputs.refusal(*place, &message, "put its .asc file beside this one"));
            };
            let (pins, cards) =
                (symbol.pins.iter().map(|pin| &pin.1).join(" "), self.cards((&text, offset))?);
            self.blocks.insert(own.clone(), Some(format!(".subckt {own} {pins}\n{cards}.ends\n")));
        }
        Ok(own)
    }

    fn cards(&mut self, text: (&str, usize)) -> Result<String, Failure> {
        let sheet = self.sheet(text)?;
        let (nets, mut cards) = sheet.nets();
        for placed @ Placed { symbol, has_library, place, .. } in &sheet.symbols {
            let is_block = symbol.is_block && symbol.get("prefix").is_none();
            let letter = if is_block {
                Some('X')
            } else {
                symbol.get("prefix").and_then(|prefix| prefix.to_uppercase().chars().next())
            };
            let Some((letter, name)) = letter.zip(symbol.get("instname")) else {
                return Err(self.inputs.refusal(
                    *place,
                    "{} has no name, or no prefix",
                    "save the schematic again in LTspice",
                ));
            };
            let head = match name.to_uppercase().starts_with(letter) {
                true if letter != 'X' || is_block => name.into(),
                _ if letter == 'X' => format!("X{name}"),
                _ => format!("{letter}§{name}"),
            };
            let (libraries, keys) = match letter == 'X' && *has_library {
                true => (["spicemodel", "modelfile"], &["value2", "spiceline", "spiceline2"][..]),
                false => {
                    (["modelfile"; 2], &["spicemodel", "value", "value2", "spiceline", "spiceline2"][..])
                }
            };
            self.last_cards
                .extend(libraries.iter().filter_map(|key| Some(format!(".lib \"{}\"", symbol.get(key)?))));
            let model =
                symbol.get("value").filter(|value| DEFAULT_MODELS.contains(value) && "DQJM".contains(letter));
            self.last_cards.extend(model.map(|model| format!(".model {model} {model}")));
            let block = is_block.then(|| self.block(placed)).transpose()?;
            let words = symbol.pins.iter().map(|pin| nets[&pin.0].as_str()).chain(block.as_deref());
            let _ = writeln!(
                cards,
                "{head} {}",
                words.chain(keys.iter().filter_map(|key| symbol.get(key))).join(" ")
            );
        }
        Ok(cards + &sheet.directives)
    }
}

/// The netlist, with a title. Symbols that are not standard, and the schematics of blocks, lie beside `path`.
pub fn netlist(
    path: &Path,
    text: (&str, usize),
    inputs: &mut Inputs,
    budget: &Budget,
) -> Result<String, Failure> {
    let (symbols, blocks, last_cards) = Default::default();
    let mut translator =
        Translator { folder: path.parent().unwrap_or(path), inputs, budget, symbols, blocks, last_cards };
    let cards = translator.cards(text)? + &translator.blocks.into_values().flatten().join("");
    let is_defined = |card: &&String| {
        card.starts_with(".model")
            && cards.to_lowercase().contains(&card.to_lowercase()[..=card.rfind(' ').unwrap_or(0)])
    };
    Ok(format!(
        "from LTspice\n{cards}{}\n",
        translator.last_cards.iter().filter(|card| !is_defined(card)).join("\n")
    ))
}
