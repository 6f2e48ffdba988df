//! A model with its copies of modules made and its names resolved.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};

use super::layout::{Guard, Layout};
use super::sieve::{Guarded, Sieve};
use crate::language::{self, Declaration, Expression, Model, Name, Names, Renaming, Term, Type, Value};
use crate::model::{Aim, Earning};

pub struct Update {
    pub weight: Term,
    pub assignments: Vec<(usize, Term, Place)>,
}

pub struct Command {
    pub guard: Guard,
    pub updates: Vec<Update>,
    /// Whether all its rates may be 0 in a state, where it then counts as disabled.
    pub may_vanish: bool,
    pub place: Place,
}

/// A condition, and what is earned where it holds.
pub type Reward = (Guard, Term);

/// The commands of one action, for each module that has it. Those without an action count as of one module.
#[derive(Default)]
pub struct Action {
    pub modules: Vec<Guarded<Command>>,
    pub rewards: Guarded<Reward>,
}

pub struct Program {
    pub is_continuous: bool,
    pub layout: Layout,
    pub actions: Vec<Action>,
    /// Finds the actions whose first module may have an enabled command.
    pub sieve: Sieve,
    pub rewards: Guarded<Reward>,
    /// The rewards of each kind as they are written, and the position of each action.
    written: Vec<Vec<language::Reward>>,
    positions: HashMap<String, usize>,
    /// What the initial states satisfy, if that is not just their variables' own values.
    pub initial: Option<(Term, Place)>,
    /// The conditions of the aim. After the variables, they have one for the label "init" and one for "deadlock".
    pub goal: Option<Term>,
    pub path: Option<Term>,
}

fn renamed(name: &Name, renaming: &Renaming) -> Name {
    Name { text: renaming.get(&name.text).unwrap_or(&name.text).clone(), place: name.place }
}

struct Compiler<'c, 'a> {
    names: &'c mut Names<'a>,
    layout: Layout,
    /// The module of each variable, unless it is global.
    owners: Vec<Option<usize>>,
    is_continuous: bool,
}

impl Compiler<'_, '_> {
    fn integer(&mut self, expression: &Expression, kind: Type, renaming: &Renaming) -> Result<i64> {
        Ok(self.names.constant(expression, kind, renaming)?.integer().unwrap_or(0))
    }

    fn declare(
        &mut self,
        Declaration { name, range, initial }: &Declaration,
        owner: Option<usize>,
        renaming: &Renaming,
    ) -> Result<()> {
        let (name, kind) = (renamed(name, renaming), if range.is_some() { Type::Int } else { Type::Bool });
        let [low, high] = match range {
            Some([low, high]) => [self.integer(low, kind, renaming)?, self.integer(high, kind, renaming)?],
            None => [0, 1],
        };
        let first = initial.as_ref().map_or(Ok(low), |value| self.integer(value, kind, renaming))?;
        if !(low..=high).contains(&first) {
            return fault(
                name.place,
                format!("`{}` starts at {first}, which is out of its range {low}..{high}", name.text),
                "change the range, or its constants",
            );
        }
        self.names.add_variable(&name, kind, self.owners.len())?;
        self.layout.add(name.text, kind == Type::Bool, [low, high], first);
        self.owners.push(owner);
        Ok(())
    }

    fn guard(&mut self, condition: &Expression, renaming: &Renaming) -> Result<Guard> {
        Ok(self.layout.guard(self.names.term(condition, Type::Bool, renaming)?))
    }

    fn command(
        &mut self,
        command: &language::Command,
        module: usize,
        renaming: &Renaming,
    ) -> Result<Command> {
        let mut updates = Vec::new();
        for update in &command.updates {
            let mut assignments = Vec::<(usize, Term, Place)>::new();
            for (name, value) in &update.assignments {
                let name = renamed(name, renaming);
                let is_free = |&(_, variable): &(Type, usize)| {
                    self.owners[variable].is_none_or(|owner| owner == module)
                        && assignments.iter().all(|other| other.0 != variable)
                };
                let Some((kind, variable)) = self.names.variable(&name.text).filter(is_free) else {
                    return fault(
                        name.place,
                        format!("`{}` cannot be set here", name.text),
                        "an update sets variables of its own module and global ones, each once",
                    );
                };
                assignments.push((
                    variable,
                    self.names.term(value, kind, renaming)?,
                    name.place.to(value.place()),
                ));
            }
            updates.push(Update { weight: self.names.weight(&update.weight, renaming)?, assignments });
        }
        let is_sure = |update: &Update| matches!(update.weight.bare(), Term::Value(Value::Real(rate)) if !rate.is_zero());
        let may_vanish = self.is_continuous && !updates.iter().any(is_sure);
        Ok(Command {
            guard: self.guard(&command.guard, renaming)?,
            updates,
            may_vanish,
            place: command.place,
        })
    }
}

/// Refuses an action on which two modules set the same global variable.
fn ensure_one_writer(action: &Action) -> Result<()> {
    let written = action.modules.iter().flat_map(|commands| {
        commands
            .items
            .iter()
            .flat_map(|command| &command.updates)
            .flat_map(|update| &update.assignments)
            .unique_by(|each| each.0)
    });
    written.duplicates_by(|each| each.0).next().map_or(Ok(()), |each| {
        fault(
            each.2,
            "{} sets a global variable that another module sets on the same action",
            "set it in one of them",
        )
    })
}

impl Program {
    /// `start` is a condition on the initial states that replaces the model's.
    pub fn new(model: Model, start: Option<&Expression>, names: &mut Names) -> Result<Self> {
        let (plain, mut modules) = (Renaming::new(), Vec::new());
        for module in &model.modules {
            let Some((base, changes)) = &module.copy else {
                modules.push((module, Renaming::new()));
                continue;
            };
            let original =
                model.modules.iter().find(|other| other.name.text == base.text && other.copy.is_none());
            let Some(original) = original else {
                return fault(
                    base.place,
                    "there is no module {} that is written out",
                    "a copy is made from a module that is no copy",
                );
            };
            if let Some([name, _]) = changes.iter().duplicates_by(|change| &change[0].text).next() {
                return fault(name.place, "{} is renamed twice", "remove one");
            }
            modules.push((
                original,
                changes.iter().map(|[old, new]| (old.text.clone(), new.text.clone())).collect(),
            ));
        }
        names.define(&model.definitions)?;
        let mut compiler = Compiler {
            names,
            layout: Layout::default(),
            owners: Vec::new(),
            is_continuous: model.is_continuous,
        };
        model.globals.iter().try_for_each(|variable| compiler.declare(variable, None, &plain))?;
        for (index, (module, renaming)) in modules.iter().enumerate() {
            module
                .variables
                .iter()
                .try_for_each(|variable| compiler.declare(variable, Some(index), renaming))?;
        }

        let (mut actions, mut positions) =
            (vec![Action { modules: vec![Guarded::default()], ..Action::default() }], HashMap::new());
        for (index, (module, renaming)) in modules.iter().enumerate() {
            let mut own = HashSet::from([0]);
            for command in &module.commands {
                let position = command.action.as_ref().map_or(0, |name| {
                    *positions.entry(renamed(name, renaming).text).or_insert(actions.len())
                });
                actions.resize_with(actions.len().max(position + 1), Action::default);
                let groups = &mut actions[position].modules;
                if own.insert(position) {
                    groups.push(Guarded::default());
                }
                groups
                    .last_mut()
                    .expect("the module has a group")
                    .items
                    .push(compiler.command(command, index, renaming)?);
            }
        }
        actions.iter().try_for_each(ensure_one_writer)?;
        for commands in actions.iter_mut().flat_map(|action| &mut action.modules) {
            commands.sift(|command| &command.guard, &compiler.layout);
        }
        let first_guards = actions.iter().enumerate().flat_map(|(position, action)| {
            action.modules[0].items.iter().map(move |command| (position, &command.guard))
        });
        let sieve = Sieve::new(first_guards.collect(), &compiler.layout);
        let initial = start
            .or(model.initial.as_ref())
            .map(|condition| {
                compiler.names.term(condition, Type::Bool, &plain).map(|term| (term, condition.place()))
            })
            .transpose()?;
        ["init", "deadlock"]
            .into_iter()
            .zip(compiler.owners.len()..)
            .for_each(|(name, position)| compiler.names.add_mark(name, position));
        let (kinds, written) = model.rewards.into_iter().unzip();
        compiler.names.rewards = (kinds, 0);
        Ok(Self {
            is_continuous: model.is_continuous,
            layout: compiler.layout,
            actions,
            sieve,
            rewards: Guarded::default(),
            written,
            positions,
            initial,
            goal: None,
            path: None,
        })
    }

    /// Sets the conditions and the rewards of the next graph.
    pub fn take(&mut self, aim: &Aim, names: &mut Names) -> Result<()> {
        (self.goal, self.path, self.rewards) = (aim.goal.clone(), aim.path.clone(), Guarded::default());
        self.actions.iter_mut().for_each(|action| action.rewards = Guarded::default());
        self.add_rewards(&aim.earning, names)?;
        for rewards in self.actions.iter_mut().map(|action| &mut action.rewards).chain([&mut self.rewards]) {
            rewards.sift(|reward| &reward.0, &self.layout);
        }
        Ok(())
    }

    fn add_rewards(&mut self, earning: &Earning, names: &mut Names) -> Result<()> {
        let (plain, one) = (Renaming::new(), Expression::Value(Value::Int(1), Place::default()));
        let kind = match earning {
            Earning::Nothing => return Ok(()),
            Earning::Share(condition) => {
                self.rewards.items.push((self.layout.guard(condition.clone()), names.weight(&one, &plain)?));
                return Ok(());
            }
            Earning::Rewards(kind) => kind,
        };
        for item in
            self.written[kind.position].iter().filter(|item| kind.has_transitions || item.action.is_none())
        {
            let guard = self.layout.guard(names.term(&item.guard, Type::Bool, &plain)?);
            let reward = (guard, names.weight(&item.value, &plain)?);
            match &item.action {
                None => self.rewards.items.push(reward),
                Some(None) => self.actions[0].rewards.items.push(reward),
                Some(Some(name)) => match self.positions.get(&name.text) {
                    Some(&position) => self.actions[position].rewards.items.push(reward),
                    None => return fault(name.place, "no command has the action {}", "check its name"),
                },
            }
        }
        Ok(())
    }
}
