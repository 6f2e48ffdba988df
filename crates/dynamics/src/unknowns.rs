//! The unknown functions of some equations, and a plain name for each derivative, shift and initial value.

use std::collections::HashSet;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};

/// The highest order of an unknown.
const MAX_ORDER: i64 = 200;

/// Where a function is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// Its name stands alone.
    None,
    /// At the time plus this.
    Moving(i64),
    /// At this time.
    Fixed(i64),
    /// Anywhere else.
    Other,
}

/// A name, with the derivative and the argument that are written with it.
#[derive(Clone, Debug)]
pub struct Mention<'t> {
    /// The name.
    pub name: &'t str,
    /// The order of the derivative.
    pub derivative: i64,
    /// The argument.
    pub argument: Argument,
    /// Where it stands.
    pub place: Place,
}

/// An unknown function.
#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub name: String,
    /// The names of its derivatives or shifts, from the lowest on.
    pub moving: Vec<String>,
    /// Those of the values that all but the last of these have at the start.
    pub initial: Vec<String>,
}

/// What some equations say beyond their linear system.
#[derive(Clone, Debug)]
pub struct Dynamics {
    pub(crate) time: String,
    pub(crate) is_discrete: bool,
    pub(crate) unknowns: Vec<Unknown>,
    /// The time of the first initial values, and the lowest shift.
    pub(crate) start: i64,
    pub(crate) lowest: i64,
}

impl Mention<'_> {
    /// The time that it is taken at, if it is an initial value.
    fn moment(&self) -> Option<i64> {
        if let Argument::Fixed(at) = self.argument { Some(at) } else { None }
    }

    /// Its order, or in discrete time its shift or its step.
    fn order(&self, time: &str, is_discrete: bool) -> Result<i64> {
        match (self.argument, is_discrete) {
            (Argument::None | Argument::Moving(0) | Argument::Fixed(_), false) => Ok(self.derivative),
            (Argument::Moving(step) | Argument::Fixed(step), true) if self.derivative == 0 => Ok(step),
            (_, true) => fault(
                self.place,
                "{} is not understood in a recurrence",
                format!("write x({time}), x({time} + 1) or x(0)"),
            ),
            (_, false) => fault(
                self.place,
                "{} is taken neither at the time nor at a whole number",
                format!("write x, x({time}) or x(0); a product needs `*`, and a delay has no closed form"),
            ),
        }
    }
}

impl Dynamics {
    /// The unknowns with some names, from all their mentions. No plain name is one of `taken`.
    pub fn new(
        (time, is_discrete): (&str, bool),
        names: &[&str],
        mentions: &[Mention],
        mut taken: HashSet<String>,
    ) -> Result<Self> {
        let orders: Vec<i64> = mentions.iter().map(|own| own.order(time, is_discrete)).try_collect()?;
        let moving = mentions.iter().zip(orders).filter(|own| own.0.moment().is_none()).collect_vec();
        if moving.is_empty() || names.contains(&time) {
            let example =
                if is_discrete { format!("x({time} + 1) = a*x({time})") } else { "x' = a*x".into() };
            return fault(
                Place::default(),
                format!("there is no unknown function of `{time}`"),
                format!("write equations such as {example}; --variable names the time"),
            );
        }
        let start = mentions.iter().filter_map(Mention::moment).min().unwrap_or(0);
        let lowest = moving.iter().map(|own| own.1).min().filter(|_| is_discrete).unwrap_or(0);
        let mut fresh = |stem: String| {
            (0..)
                .map(|length| stem.clone() + &"_0".repeat(length))
                .find(|name| taken.insert(name.clone()))
                .expect("there are endless names")
        };
        let mut unknowns = Vec::new();
        for name in names {
            let highest = moving.iter().filter(|own| own.0.name == *name).max_by_key(|own| own.1);
            let order = highest.map_or(0, |own| own.1 - lowest);
            if let Some((mention, _)) = highest.filter(|_| order > MAX_ORDER) {
                let cause = format!("with {{}}, the order is over {MAX_ORDER}");
                return fault(mention.place, cause, "write an equation of a lower order");
            }
            let derived = |order: i64| match (order, is_discrete) {
                (0, _) => name.to_string(),
                (1, false) => format!("d{name}"),
                (_, false) => format!("d{order}{name}"),
                (_, true) => format!("{name}_next{order}"),
            };
            let at = |time: i64| time.to_string().replace('-', "m");
            let first = |order: i64| {
                if is_discrete {
                    format!("{name}_{}", at(start + order))
                } else {
                    format!("{}_{}", derived(order), at(start))
                }
            };
            let initial = (0..order).map(|order| fresh(first(order))).collect();
            let moving =
                [derived(0)].into_iter().chain((1..=order).map(|order| fresh(derived(order)))).collect();
            unknowns.push(Unknown { name: name.to_string(), moving, initial });
        }
        Ok(Self { time: time.into(), is_discrete, unknowns, start, lowest })
    }

    /// The plain name for one of its mentions.
    pub fn plain_name(&self, mention: &Mention) -> Result<&str> {
        let unknown = self.unknowns.iter().find(|own| own.name == mention.name).expect("it is an unknown's");
        let order = mention.order(&self.time, self.is_discrete)?;
        let name = match (mention.moment(), self.is_discrete) {
            (None, _) => unknown.moving.get((order - self.lowest) as usize),
            (Some(_), true) => unknown.initial.get((order - self.start) as usize),
            (Some(at), false) => unknown.initial.get(order as usize).filter(|_| at == self.start),
        };
        let Some(name) = name else {
            let (name, order, Self { time, start, .. }) = (&unknown.name, unknown.initial.len(), self);
            let hint =
                format!("`{name}` has the order {order}, and as many initial values, from {time} = {start}");
            return fault(mention.place, "{} is not one of the initial values", hint);
        };
        Ok(name)
    }

    /// The unknowns of the equations with plain names.
    pub fn names(&self) -> Vec<&String> {
        self.unknowns.iter().flat_map(|own| own.moving.iter().chain(&own.initial)).collect()
    }

    /// The name of the time, and whether that counts steps.
    pub fn time(&self) -> (&str, bool) {
        (&self.time, self.is_discrete)
    }
}
