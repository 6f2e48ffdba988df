//! Names, calls and members: finds what each is.

use std::sync::Arc;

use itertools::Itertools;
use minora_model::Place;
use minora_source::{Result, fault};
use minora_syntax::ast::{Ast, Id, Name, Op};
use minora_syntax::semantics::{Algebra, Builtin, OfList, Operand, ScalarSum, Scoping};
use minora_syntax::words;

use crate::evaluator::{Evaluator, unusable};
use crate::refusals::unknown_call;
use crate::refusals::wrong_arguments;
use crate::value::{Listing, Value};

/// The modules that scripts use without showing their import, each after its usual short name.
const MODULES: [(&str, &str); 18] = [
    ("matrix", "matrix"),
    ("plt", "matplotlib.pyplot"),
    ("sympy", "sympy"),
    ("sp", "sympy"),
    ("sym", "sympy"),
    ("sm", "sympy"),
    ("smp", "sympy"),
    ("sy", "sympy"),
    ("S", "sympy.S"),
    ("Matrix", "sympy.Matrix"),
    ("dynamicsymbols", "sympy.dynamicsymbols"),
    ("numpy", "numpy"),
    ("np", "numpy"),
    ("linalg", "numpy.linalg"),
    ("scipy", "scipy"),
    ("math", "math"),
    ("Symbolics", "Symbolics"),
    ("LinearAlgebra", "LinearAlgebra"),
];

impl Evaluator<'_> {
    /// The value of a name that is no call: what the script has given it, or else the symbol itself.
    pub(crate) fn lookup(&mut self, name: Name, id: Id) -> Result<Value> {
        let place = self.ast.place(id);
        if let Some(value) = self.bound(name, place)? {
            match &value {
                Value::Delayed(body) => return self.step(place).and_then(|()| self.run(*body)),
                // MATLAB calls a function without brackets.
                Value::Closure(own)
                    if own.results.is_some() && own.parameters.as_ref().is_some_and(Vec::is_empty) =>
                {
                    return self.call_closure(own, &[], 1, place);
                }
                _ => {}
            }
            // A symbol keeps the place where it is used.
            return Ok(if matches!(value, Value::Scalar(own) if self.ast.op(own) == Op::Name(name)) {
                Value::Scalar(id)
            } else {
                value
            });
        }
        if let Some(path) = self.imports.get(&name) {
            return Ok(self.at_path(Arc::clone(path), place));
        }
        if !self.setting.is_script {
            return Ok(Value::Scalar(id));
        }
        if let Some(value) = self.defined_at_integers(name, place)? {
            return Ok(value);
        }
        if let Some(value) = self.reserved(name, id)? {
            return Ok(value);
        }
        self.free.insert(name);
        Ok(self.compound_name(name, place)?.unwrap_or(Value::Scalar(id)))
    }

    /// Whether the script declares its symbols, so that a name which it does not declare is the library's, or is missing.
    pub(crate) fn is_complete(&self) -> bool {
        self.setting.is_sure && (!self.semantics.declares_symbols || !self.symbols.declared.is_empty())
    }

    /// Whether a name that is called is long enough to be a library's, and is none of the script's.
    pub(crate) fn is_foreign(&self, name: Name) -> bool {
        let text = self.ast.text(name);
        let is_own = self.symbols.declared.contains(&name)
            || (self.setting.declared)(text).is_some()
            || self.bindings.contains_key(&name);
        text.trim_end_matches('\'').len() > 2
            && !is_own
            && !words::is_rare_function(text)
            && !words::is_greek(&text.to_lowercase())
    }

    /// The value that the language gives a name. One that has none here is refused, and is never a symbol.
    fn reserved(&mut self, name: Name, id: Id) -> Result<Option<Value>> {
        let (text, place) = (Arc::clone(self.ast.text(name)), self.ast.place(id));
        if self.is_declared(id) || !self.setting.is_sure {
            return Ok(None);
        }
        match (self.builtin(name), &*text) {
            (Some(Builtin::Truth(holds)), _) => Ok(Some(Self::truth(holds))),
            (Some(Builtin::Ring), _) => self.list_of(Listing::Ring, Vec::new(), place).map(Some),
            (Some(Builtin::Exact), "Num" | "Sym") => self.list_of(Listing::Ring, Vec::new(), place).map(Some),
            (_, "__name__") => Ok(Some(Value::Text(self.ast.string("__main__", place)))),
            (_, "ans")
                if self.previous.is_some()
                    && self.semantics.declares_symbols
                    && !self.semantics.joins_lists =>
            {
                let previous = self.ast.push(Op::Previous, &[], place);
                self.lazy(previous).map(Some)
            }
            _ if words::is_listed(&text, self.semantics.keywords)
                || self.is_complete() && words::is_listed(&text, self.semantics.library) =>
            {
                // Minora's own answers spell such a name otherwise.
                if self.ast.aliased().any(|own| own == text) {
                    return Ok(None);
                }
                let message =
                    format!("{{}} is a word of {}, and Minora has no value for it", self.semantics.name);
                fault(
                    place,
                    message,
                    "write out its value; or if it is a symbol, declare it or give it another name",
                )
            }
            _ if self.semantics.calls_with_square_brackets && text.ends_with('_') => fault(
                place,
                "{} is a pattern, and Minora reads those only as the variables of a definition",
                "write out each case",
            ),
            _ => match self.ast.known(words::stem(&text)).and_then(|stem| self.bindings.get(&stem)) {
                Some(failed @ Value::Failed(_)) => unusable(failed, "a value", place),
                _ => Ok(None),
            },
        }
    }

    /// An index or an argument, as an integer if it is one.
    pub(crate) fn as_index(&mut self, id: Id) -> Id {
        let is_plain = matches!(self.ast.op(id), Op::Integer(_) | Op::Name(_));
        let whole = (!is_plain).then(|| self.plain_number(id)?.as_whole()).flatten();
        whole.map_or(id, |whole| self.integer(whole, self.ast.place(id)))
    }

    /// Refuses a function of the language's library at some numbers, since its value would be taken for a new symbol.
    fn ensure_no_library_value(&mut self, name: Name, arguments: &[Id], place: Place) -> Result<()> {
        let text = self.ast.text(name);
        let is_listed = [self.semantics.functions, self.semantics.library, self.semantics.keywords]
            .iter()
            .any(|all| words::is_listed(text, all));
        let is_missing = self.semantics.declares_symbols && self.is_complete() && self.is_foreign(name);
        let has_rules = words::function_of_numbers(text).is_some() || words::is_transcendental(text);
        let are_numbers = arguments.iter().all(|&argument| self.plain_number(argument).is_some());
        if (is_listed || is_missing) && !has_rules && are_numbers && !self.symbols.declared.contains(&name) {
            unknown_call(place)
        } else {
            Ok(())
        }
    }

    /// The function that the script defines under a name, or its derivative if the name has primes.
    fn definition(&mut self, text: &str, place: Place) -> Result<Option<Value>> {
        let head = text.trim_end_matches('\'');
        let head_length = head.len();
        match self.ast.known(head).and_then(|name| self.bindings.get(&name)).cloned() {
            Some(head @ Value::Scalar(id))
                if text.len() == head_length
                    && self.ast.as_name(id).is_some_and(|own| **self.ast.text(own) != *text) =>
            {
                Ok(Some(head))
            }
            Some(function @ (Value::Definition(_) | Value::Closure(_))) => {
                self.with_primes(&function, text.len() - head.len(), place).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The value of `f[1,2]`, which is read as one name, if the script defines f.
    fn defined_at_integers(&mut self, name: Name, place: Place) -> Result<Option<Value>> {
        let text = Arc::clone(self.ast.text(name));
        let Some((head, indices)) = text.strip_suffix(']').and_then(|text| text.split_once('[')) else {
            return Ok(None);
        };
        let Some(mut value) = self.definition(head, place)? else { return Ok(None) };
        for list in indices.split("][") {
            let Ok(numbers) = list.split(',').map(str::parse).collect::<std::result::Result<Vec<i64>, _>>()
            else {
                return wrong_arguments(place);
            };
            let arguments = numbers.into_iter().map(|number| self.integer(number, place)).collect_vec();
            if let Some(function) = self.ast.known(head).filter(|_| !indices.contains("][")) {
                let values = arguments.iter().copied().map(Value::Scalar).collect_vec();
                value = self.fitting_rule(function, &values, place)?.unwrap_or(value);
            }
            value = self.called(value, &arguments, Op::Indexed(name), 1, place)?;
        }
        Ok(Some(value))
    }

    /// A function such as `sin` of the children of a node. It acts on each entry of an array.
    pub(crate) fn known_function(&mut self, function: Name, id: Id) -> Result<Value> {
        let (place, children) = (self.ast.place(id), self.ast.children(id).to_vec());
        let arguments = self.values(&children)?;
        self.function_of(function, &arguments, Some(id), place)
    }

    fn function_of(
        &mut self,
        function: Name,
        arguments: &[Value],
        node: Option<Id>,
        place: Place,
    ) -> Result<Value> {
        let name = Arc::clone(self.ast.text(function));
        match (arguments, (self.semantics.builtin)(&name)) {
            ([a, b], Some(Builtin::Log(operand))) => {
                let [value, base] = if operand == Operand::First { [a, b] } else { [b, a] };
                let [above, below] = [
                    self.function_of(function, std::slice::from_ref(value), None, place)?,
                    self.function_of(function, std::slice::from_ref(base), None, place)?,
                ];
                self.each([&above, &below], place, Ast::over)
            }
            // Wolfram's ArcTan[x, y] has the abscissa first.
            ([x, y], _) if &*name == "arctan" && self.semantics.calls_with_square_brackets => {
                self.each([y, x], place, |ast, y, x, place| ast.call("atan2", &[y, x], place))
            }
            ([Value::Matrix(_) | Value::List(_)], _) if name.starts_with("conj") => {
                self.conjugate(&arguments[0], place)
            }
            ([matrix @ (Value::Matrix(_) | Value::List(_))], _) if matrix.size() > 1 => {
                if self.grid(matrix, place)?.algebra == Algebra::Matrix
                    && self.semantics.scalar_sum != ScalarSum::EachEntry
                {
                    // NumPy's acts on each entry, even of a matrix.
                    let is_numeric = |path: &Arc<str>| path.starts_with("numpy");
                    if &*name == "exp"
                        && node.is_some()
                        && !self.imports.get(&function).or(self.star_import.as_ref()).is_some_and(is_numeric)
                    {
                        return self.exponential(matrix, place);
                    }
                    return fault(
                        place,
                        "{} is a function of a matrix",
                        "apply it to each entry, or write out the result",
                    );
                }
                self.map(matrix, place, &mut |this, entry| {
                    Ok(this.ast.push(Op::Call(function), &[entry], place))
                })
            }
            ([], _) => wrong_arguments(place),
            _ => {
                let scalars = arguments
                    .iter()
                    .map(|argument| self.scalar(argument, place))
                    .collect::<Result<Vec<_>>>()?;
                Ok(Value::Scalar(match node {
                    Some(node) => self.ast.rebuilt(node, &scalars),
                    None => self.ast.push(Op::Call(function), &scalars, place),
                }))
            }
        }
    }

    /// The value of `name(...)` or `name[...]`.
    pub(crate) fn applied(&mut self, name: Name, id: Id, results: usize) -> Result<Value> {
        let (place, arguments) = (self.ast.place(id), self.ast.children(id).to_vec());
        let is_call = matches!(self.ast.op(id), Op::Applied(_)) || self.semantics.calls_with_square_brackets;
        if let Some(callee) = self.bound(name, place)? {
            let callee = if let Value::Delayed(body) = callee { self.value(body)? } else { callee };
            let (arguments, own) = self.special_value(&callee, id, arguments)?;
            return own.map_or_else(|| self.called(callee, &arguments, self.ast.op(id), results, place), Ok);
        }
        if let Some(derivative) = self.definition(&Arc::clone(self.ast.text(name)), place)? {
            return self.called(derivative, &arguments, self.ast.op(id), 1, place);
        }
        if let Some(builtin) = self.builtin(name).filter(|builtin| is_call || *builtin == Builtin::Ring)
            && let Some(value) =
                self.call(builtin, &Arc::clone(self.ast.text(name)), None, &arguments, results, place)?
        {
            return Ok(value);
        }
        let text = self.ast.text(name);
        if !self.setting.is_script
            && matches!((self.semantics.builtin)(text), Some(Builtin::Solve(_)))
            && (self.setting.declared)(text).is_none()
        {
            return fault(
                place,
                "{} is a call of a script, and the text is read as equations",
                "name its language with --from",
            );
        }
        match self.imports.get(&name).and_then(|path| words::function(path.rsplit('.').next()?)) {
            Some(function) => self.in_module(function, &arguments, place),
            None => self.undefined(self.ast.op(id), &arguments, Some(id), place),
        }
    }

    /// The arguments of a call, evaluated if its function may have a value of its own for them, such as `f[0] = 1`, and that value.
    fn special_value(
        &mut self,
        callee: &Value,
        call: Id,
        arguments: Vec<Id>,
    ) -> Result<(Vec<Id>, Option<Value>)> {
        if !matches!(callee, Value::Closure(_) | Value::Definition(_))
            || matches!(self.semantics.scoping, Scoping::Sealed)
            || self.semantics.joins_lists
        {
            return Ok((arguments, None));
        }
        let (values, place) = (self.lazy_values(&arguments)?, self.ast.place(call));
        let indices = crate::evaluator::scalars(&values)
            .map(|all| all.into_iter().map(|own| self.as_index(own)).collect_vec());
        let name = indices
            .map(|indices| self.ast.rebuilt(call, &indices))
            .and_then(|whole| self.ast.known(&self.ast.spelled(whole)?));
        let mut own = name.map(|name| self.bound(name, place)).transpose()?.flatten();
        if let (None, Op::Indexed(function)) = (&own, self.ast.op(call))
            && let Some(rule) = self.fitting_rule(function, &values, place)?
        {
            own = Some(self.call_with(&rule, &values, place)?);
        }
        Ok((
            values
                .into_iter()
                .map(|value| {
                    value
                        .as_scalar()
                        .filter(|&id| self.ast.children(id).is_empty() && self.ast.as_name(id).is_none())
                        .unwrap_or_else(|| self.hold(value, place))
                })
                .collect(),
            own,
        ))
    }

    /// A function about which nothing is known, of some arguments; or a name with indices.
    fn undefined(&mut self, op: Op, arguments: &[Id], node: Option<Id>, place: Place) -> Result<Value> {
        if let Some(&option) =
            arguments.iter().find(|&&argument| matches!(self.ast.op(argument), Op::Assignment | Op::Rule))
        {
            return unknown_call(place.to(self.ast.place(option)));
        }
        let values = self.values(arguments)?;
        if let ([inside], Op::Applied(name), true) = (&values[..], op, self.semantics.juxtaposes)
            && inside.size() > 1
            && self.ast.text(name).chars().count() == 1
        {
            let factor = Value::Scalar(self.ast.push(Op::Name(name), &[], place));
            return self.times(&factor, inside, place);
        }
        if values.is_empty()
            || values.iter().any(|value| {
                !matches!(value, Value::Scalar(_)) && (value.size() != 1 || matches!(value, Value::List(_)))
            })
        {
            return unknown_call(place);
        }
        let mut scalars = values.iter().map(|value| self.scalar(value, place)).collect::<Result<Vec<_>>>()?;
        // An index that a loop has computed is written as a number.
        for (scalar, written) in scalars.iter_mut().zip(arguments) {
            *scalar = if scalar == written { *scalar } else { self.as_index(*scalar) };
        }
        if let Op::Applied(name) | Op::Indexed(name) = op
            && self.setting.is_script
        {
            self.ensure_no_library_value(name, &scalars, place)?;
            if let (true, &[argument]) = (
                words::is_gamma(self.ast.text(name), self.semantics)
                    && self.is_complete()
                    && !self.symbols.declared.contains(&name),
                &scalars[..],
            ) && let Some(whole @ 1..) = self.ast.integer(argument)
            {
                let less = self.integer(whole - 1, place);
                return Ok(Value::Scalar(self.ast.call("factorial", &[less], place)));
            }
        }
        // A function of numbers is computed only if it can see that they are.
        if matches!(op, Op::Applied(name) | Op::Indexed(name) if words::function_of_numbers(self.ast.text(name)).is_some())
        {
            for scalar in &mut scalars {
                if self.plain_number(*scalar).is_none()
                    && self.symbols_in([*scalar]).is_empty()
                    && let Some(number) = self.number(*scalar)?
                {
                    *scalar = self.rational(&number, place);
                }
            }
        }
        let id = match node {
            Some(node) => self.ast.rebuilt(node, &scalars),
            None => self.ast.push(op, &scalars, place),
        };
        // A script may assign to `a[1]` without making a list.
        let spelled = (!self.bindings.is_empty()).then(|| self.ast.spelled(id)).flatten();
        match spelled.and_then(|spelled| self.ast.known(&spelled)) {
            Some(name) => Ok(self.bound(name, place)?.unwrap_or(Value::Scalar(id))),
            None => Ok(Value::Scalar(id)),
        }
    }

    /// A value with arguments after it, in round brackets or, if `op` is an index, in square ones.
    fn called(
        &mut self,
        callee: Value,
        arguments: &[Id],
        op: Op,
        results: usize,
        place: Place,
    ) -> Result<Value> {
        let with_head =
            |head: Name| if matches!(op, Op::Applied(_)) { Op::Applied(head) } else { Op::Indexed(head) };
        match &callee {
            Value::Function(function) => self.undefined(with_head(*function), arguments, None, place),
            Value::Closure(closure) => self.call_closure(closure, arguments, results, place),
            Value::List(list) if list.kind == Listing::Ring => {
                self.ring("", Some(callee.clone()), arguments, place)
            }
            Value::Definition(definition) => {
                let values = self.values(arguments)?;
                if values.len() != definition.0.len() {
                    return wrong_arguments(place);
                }
                let rules = definition.0.iter().zip(&values).map(|(&variable, value)| {
                    Ok((self.ast.text(variable).to_string(), self.scalar(value, place)?))
                });
                let rules = rules.collect::<Result<_>>()?;
                self.substituted(&definition.1, &rules, place)
                    .and_then(|value| self.with_late_values(value, place))
            }
            Value::DerivativeOfOrder(order) if arguments.len() == 1 => {
                let function = self.value(arguments[0])?;
                self.with_primes(&function, *order, place)
            }
            Value::DerivativeBy(variable) if arguments.len() == 1 => {
                let function = self.value(arguments[0])?;
                self.derivative(&function, *variable, place)
            }
            Value::Matrix(_) | Value::List(_)
                if self.semantics.juxtaposes && matches!(op, Op::Applied(_)) =>
            {
                let inside = match *arguments {
                    [only] => self.value(only)?,
                    _ => {
                        return fault(
                            place,
                            "{} could be an entry or a product",
                            "write the entry itself, or put * before the bracket",
                        );
                    }
                };
                self.times(&callee, &inside, place)
            }
            Value::Matrix(_) | Value::List(_) | Value::Pending(_) => self.part(callee, arguments, place),
            Value::Scalar(id) => match (self.ast.op(self.ast.ungrouped(*id)), self.ast.spelled(*id)) {
                (Op::Name(_) | Op::Indexed(_), Some(head)) => {
                    let head = self.ast.intern(&head);
                    // A name may hold that of a known function.
                    if self.builtin(head).is_some()
                        || words::function(self.ast.text(head)).is_some()
                            && !self.bindings.contains_key(&head)
                    {
                        return self.invoke(self.ast.ungrouped(*id), arguments, place);
                    }
                    self.undefined(with_head(head), arguments, None, place)
                }
                // MATLAB's `syms f(t)` lets f stand for f(t).
                (Op::Applied(head), _)
                    if op == Op::Applied(head)
                        || self.semantics.scoping == Scoping::Sealed
                            && self.ast.text(head).ends_with('\'') =>
                {
                    self.undefined(Op::Applied(head), arguments, None, place)
                }
                // Sage puts values in by a call, as in `f(x=1)`.
                _ if self.semantics.joins_lists
                    && arguments.iter().all(|&own| self.ast.op(own) == Op::Assignment)
                    && !arguments.is_empty() =>
                {
                    let values = [vec![callee.clone()], self.values(arguments)?].concat();
                    self.substitute(&values, Operand::First, place)
                }
                // One value is also a matrix with one entry.
                _ if self.semantics.scoping == Scoping::Sealed
                    && arguments.iter().all(|&own| self.ast.integer(own) == Some(1))
                    && matches!(self.ast.op(*id), Op::Given | Op::Product | Op::Negative)
                    && self.setting.is_sure =>
                {
                    Ok(callee)
                }
                _ if self.semantics.juxtaposes && arguments.len() == 1 => {
                    let inside = self.value(arguments[0])?;
                    self.times(&callee, &inside, place)
                }
                _ => fault(place, "{} calls a formula, which is no function", "write * for a product"),
            },
            _ => unusable(&callee, "a function", place),
        }
    }

    pub(crate) fn with_primes(&mut self, function: &Value, order: usize, place: Place) -> Result<Value> {
        let name = match function {
            Value::Definition(_) | Value::Closure(_) if order == 0 => return Ok(function.clone()),
            Value::Closure(closure) if closure.parameters.as_ref().is_none_or(|own| own.len() == 1) => {
                let (name, variable) = (self.ast.intern("#"), self.ast.name("#", place));
                let body = self.call_with(function, &[Value::Scalar(variable)], place)?;
                return self.with_primes(&Value::Definition((vec![name], body).into()), order, place);
            }
            Value::Definition(definition) if definition.0.len() == 1 && order <= 20 => {
                let variable = self.ast.push(Op::Name(definition.0[0]), &[], place);
                let body = (0..order)
                    .try_fold(definition.1.clone(), |body, _| self.derivative(&body, variable, place))?;
                return Ok(Value::Definition((definition.0.clone(), body).into()));
            }
            Value::Function(name) => Some(*name),
            Value::Scalar(id) => {
                self.ast.as_name(*id).filter(|&name| words::function(self.ast.text(name)).is_none())
            }
            _ => None,
        };
        let Some(name) = name.filter(|_| order <= 20) else {
            return fault(place, "Minora does not differentiate {}", "write out the derivative");
        };
        Ok(Value::Function(self.ast.intern(&format!("{}{}", self.ast.text(name), "'".repeat(order)))))
    }

    /// A call whose callee is itself an expression.
    pub(crate) fn invoke(&mut self, callee: Id, arguments: &[Id], place: Place) -> Result<Value> {
        let op = if self.semantics.calls_with_square_brackets { Op::Indexed } else { Op::Applied };
        match self.ast.op(callee) {
            Op::Member(member) => self.member(self.ast.children(callee)[0], member, Some(arguments), place),
            Op::Name(name) => {
                let op = match words::function(self.ast.text(name)) {
                    Some(function) => Op::Call(self.ast.intern(function)),
                    None => op(name),
                };
                let call = self.ast.push(op, arguments, place);
                self.lazy(call)
            }
            _ => {
                let callee = self.value(callee)?;
                self.called(callee, arguments, op(0), 1, place)
            }
        }
    }

    /// The call of a function that a module has.
    fn in_module(&mut self, path: &str, arguments: &[Id], place: Place) -> Result<Value> {
        let name = path.rsplit('.').next().unwrap_or(path);
        if let Some(function) = words::function(name) {
            let (function, values) = (self.ast.intern(function), self.values(arguments)?);
            if let ("sympy.exp", [matrix @ Value::Matrix(_)]) = (path, &values[..]) {
                return self.exponential(matrix, place);
            }
            return self.function_of(function, &values, None, place);
        }
        if let Some(builtin) = (self.semantics.builtin)(path) {
            return self
                .call(builtin, name, None, arguments, 1, place)?
                .map_or_else(|| wrong_arguments(place), Ok);
        }
        // SymPy's other functions of numbers stay as they are written.
        if !words::is_rare_function(name) && !["gamma", "beta", "zeta"].contains(&name) {
            return unknown_call(place);
        }
        let op = Op::Applied(self.ast.intern(name));
        self.undefined(op, arguments, None, place)
    }

    /// `owner.member`, or with arguments its call.
    pub(crate) fn member(
        &mut self,
        owner: Id,
        member: Name,
        arguments: Option<&[Id]>,
        place: Place,
    ) -> Result<Value> {
        let name = Arc::clone(self.ast.text(member));
        let module = self
            .ast
            .as_name(owner)
            .filter(|name| !self.bindings.contains_key(name) && !self.imports.contains_key(name));
        let module =
            module.and_then(|module| MODULES.iter().find(|known| known.0 == &**self.ast.text(module)));
        let method = (self.semantics.method)(&name);
        if method == Some(Builtin::Skip) {
            return self.call(Builtin::Skip, &name, None, &[], 1, place).map(|_| Value::Nothing);
        }
        let value = match module.filter(|_| !self.is_declared(owner)) {
            Some(module) => Value::Path(module.1.into()),
            None if matches!(
                method,
                Some(Builtin::OfList(OfList::Size | OfList::Height | OfList::Width))
            ) =>
            {
                self.looking(|this| this.value(owner))?
            }
            None => self.lazy(owner)?,
        };
        match (&value, arguments, method) {
            (Value::Path(path), Some(arguments), _) => {
                self.in_module(&format!("{path}.{name}"), arguments, place)
            }
            (Value::Path(path), None, _) => Ok(self.at_path(format!("{path}.{name}").into(), place)),
            (Value::Pending(pending), None, _) => self.pending_part(pending, Op::Member(member), &[], place),
            (Value::List(list), None, _)
                if list.kind == Listing::Dictionary && !self.semantics.joins_lists =>
            {
                let key = Value::Text(self.ast.push(Op::Text(member), &[], place));
                self.entry_of(&list.items, &key, place)
            }
            // MATLAB's `S.x(1)`.
            (Value::Pending(_) | Value::List(_), Some(arguments), None)
                if self.semantics.scoping == Scoping::Sealed =>
            {
                let owner = self.hold(value.clone(), place);
                let field = self.member(owner, member, None, place)?;
                self.called(field, arguments, Op::Applied(member), 1, place)
            }
            (Value::List(list), Some(arguments), None) if list.kind == Listing::Ring => {
                self.in_module(&name, arguments, place)
            }
            (_, Some(arguments), Some(builtin @ (Builtin::Append | Builtin::Extend))) => {
                self.forced(value).and_then(|list| self.append(owner, &list, arguments, builtin, place))
            }
            (_, Some(_), Some(builtin))
            | (
                _,
                None,
                Some(
                    builtin @ (Builtin::Transpose
                    | Builtin::Adjoint
                    | Builtin::Conjugate
                    | Builtin::Inverse
                    | Builtin::Side(_)
                    | Builtin::Items
                    | Builtin::OfList(OfList::Size | OfList::Height | OfList::Width)),
                ),
            ) => self
                .call(builtin, &name, Some(value), arguments.unwrap_or(&[]), 1, place)?
                .map_or_else(|| wrong_arguments(place), Ok),
            _ => unknown_call(place),
        }
    }

    /// An operator, or a statement that a grammar has recognised.
    pub(crate) fn operator(&mut self, builtin: Builtin, operands: &[Id], place: Place) -> Result<Value> {
        match builtin {
            Builtin::Import => Ok(self.import(operands)),
            Builtin::Below(flat) => {
                let (rows, places) = (
                    self.lazy_values(operands)?,
                    operands.iter().map(|&row| self.ast.place(row)).collect_vec(),
                );
                self.below(&rows, &places, flat, place)
            }
            Builtin::Beside(flat) => {
                let parts = self.lazy_values(operands)?;
                // In MATLAB, strings side by side are one.
                let is_literal = operands.iter().all(|&own| matches!(self.ast.op(own), Op::Text(_)));
                if self.semantics.scoping == Scoping::Sealed && !is_literal && parts.iter().any(Self::is_text)
                {
                    return self.list_of(Listing::Words, parts, place);
                }
                self.beside(&parts, flat, place)
            }
            Builtin::Setup
            | Builtin::Declare
            | Builtin::Clear
            | Builtin::Unsupported
            | Builtin::Effect
            | Builtin::Assert
            | Builtin::Print
            | Builtin::Quote
            | Builtin::Cells
            | Builtin::Symbol
            | Builtin::LeftDivide
            | Builtin::Determinant
            | Builtin::Query(_) => {
                self.call(builtin, "", None, operands, 1, place)?.map_or_else(|| wrong_arguments(place), Ok)
            }
            _ => {
                let values = self.values(operands)?;
                self.apply(builtin, &values, place)?.map_or_else(|| wrong_arguments(place), Ok)
            }
        }
    }
}
