//! Multiplies a tree out to a linear form with exact coefficients.

use itertools::Itertools;
use minora_gj::{self as gj, Inverse, Naming};
use minora_model::{Builder, Call, Function, Matrix, Place};
use minora_poly::{Fraction, Int, Poly};
use minora_source::{Result, fault, with_stack};
use minora_syntax::ast::{Ast, Id, Name, Op};
use minora_syntax::limits::{
    Limited, MAX_CHAIN, MAX_DEGREE, MAX_NESTING, chain_fault, nesting_fault, size_fault,
};
use minora_syntax::semantics::Constant;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{Arithmetic, context, degree_fault};
use crate::form::{Form, Monomial, Sum};
use crate::meanings::Substitution;
use crate::substitutes::{Substitute, Substitutes};

/// The most terms of a product of two forms that both have unknowns.
const MAX_PRODUCTS: usize = 100_000;

/// A longer number within a product goes through the arithmetic that has limits.
const PLAIN_BITS: u64 = 4096;

/// The most terms of other calls that one call has within it, when it is written out.
const MAX_CALL_TERMS: usize = 1_000_000;

/// Where parts are kept, a formula stays as it is up to this size, so that the arguments of calls do.
const MAX_UNKEPT_TERMS: usize = 8;

const LINEAR_HINT: &str =
    "each term may have one unknown, to the first power; any other name must be a parameter";

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// With its column.
    Unknown(usize),
    /// With its variable.
    Parameter(usize),
    /// With its position among the substitutions, and the variable that it is within its own value.
    Replaced(usize, Option<usize>),
    /// A number with a name.
    Constant(Constant),
    /// It is never a value.
    None,
}

/// A factor of a product. The first three need no polynomial yet.
#[derive(Clone)]
enum Factor {
    Number(Int, Int),
    Power(usize, u64),
    Unknown(usize),
    Scalar(Fraction),
    Form(Form),
}

/// A product so far.
struct Product {
    monomial: Monomial,
    scalar: Option<Fraction>,
    /// The factors that have unknowns.
    linear: Option<Factor>,
    place: Place,
}

fn not_linear<T>(place: Place) -> Result<T> {
    fault(place, "{} is not linear in the unknowns", LINEAR_HINT)
}

pub struct Lowering<'a> {
    ast: &'a Ast,
    /// By node, whether it is used more than once, and so remembered.
    uses: &'a [u8],
    /// By name.
    roles: &'a [Role],
    /// The number of unknowns, which is also the key of the constant in a form.
    constant: usize,
    substitutions: &'a [Substitution],
    substitutes: Substitutes,
    current_substitution: Option<usize>,
    pub(crate) limited: Limited<'a>,
    pub builder: Builder,
    pub keeps_parts: bool,
    /// The forms with unknowns that must not vanish, as rows.
    pub guards: Vec<Form>,
    /// Whether a script has substituted values at which something vanishes that one of its results needs.
    pub has_lost_need: bool,
    remembered: FxHashMap<Id, Factor>,
    needs: FxHashSet<Id>,
    inverses: FxHashMap<Id, Matrix<Fraction>>,
    /// The products of unknowns so far, and where each first stood.
    products: Vec<(Vec<usize>, Place)>,
    product_keys: FxHashMap<Vec<usize>, usize>,
    remembers_products: bool,
    /// By call, its depth and its terms when it is written out.
    call_sizes: Vec<(usize, usize)>,
    depth: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(
        ast: &'a Ast,
        uses: &'a [u8],
        roles: &'a [Role],
        unknowns: usize,
        substitutions: &'a [Substitution],
        builder: Builder,
        limited: Limited<'a>,
    ) -> Self {
        Self {
            ast,
            uses,
            roles,
            constant: unknowns,
            substitutions,
            substitutes: Substitutes::new(substitutions.len(), ast, uses, |name| {
                if let Role::Replaced(position, _) = roles[name as usize] { Some(position) } else { None }
            }),
            current_substitution: None,
            limited,
            builder,
            keeps_parts: false,
            guards: Vec::new(),
            has_lost_need: false,
            remembered: FxHashMap::default(),
            needs: FxHashSet::default(),
            inverses: FxHashMap::default(),
            products: Vec::new(),
            product_keys: FxHashMap::default(),
            remembers_products: false,
            call_sizes: Vec::new(),
            depth: 0,
        }
    }

    /// The left side minus the right, with the constant moved to the right.
    pub fn equation(&mut self, [left, right]: [Id; 2]) -> Result<Form> {
        let (mut sum, place) = (Sum::default(), self.ast.place(left).to(self.ast.place(right)));
        self.add(left, false, &mut sum)?;
        self.add(right, true, &mut sum)?;
        let mut form = sum.finish(&self.limited, place)?;
        self.limited.visit(form.len(), place)?;
        if let Some(place) =
            form.iter().filter_map(|term| Some(self.products[term.0.checked_sub(self.constant + 1)?].1)).min()
        {
            return not_linear(place);
        }
        if !self.products.is_empty() && !self.remembers_products {
            self.products.clear();
            self.product_keys.clear();
        }
        form.iter_mut().filter(|term| term.0 == self.constant).for_each(|term| term.1 = term.1.negated());
        Ok(form)
    }

    /// A formula without unknowns.
    pub fn scalar(&mut self, id: Id) -> Result<Fraction> {
        match self.simplest(id)? {
            Factor::Scalar(value) => Ok(value),
            _ => fault(
                self.ast.place(id),
                "{} has an unknown, and only parameters may stand here",
                LINEAR_HINT,
            ),
        }
    }

    /// Computes each substitution, so that a fault shows even in one that nothing uses.
    pub fn substitute_all(&mut self) -> Result<()> {
        for (position, substitution) in self.substitutions.iter().enumerate() {
            if self.substitutes.is_waiting(position) {
                self.substitute(position, substitution.place)?;
            }
        }
        Ok(())
    }

    /// The value of a substitution, which is computed after those that it mentions.
    fn substitute(&mut self, position: usize, place: Place) -> Result<Fraction> {
        match self.substitutes.start(position) {
            Substitute::Started => fault(
                place,
                "{} is defined in terms of itself",
                "substitutions may use each other, but not in a circle",
            ),
            Substitute::Done(value) => Ok(value),
            Substitute::Waiting | Substitute::Spent => {
                let outer = self.current_substitution.replace(position);
                let value =
                    self.scalar(self.substitutions[position].value).map(|value| self.kept(value, place));
                self.current_substitution = outer;
                value
            }
        }
        .inspect(|value| self.substitutes.finish(position, value.clone()))
    }

    /// A formula as it is, or as a part if those are kept and it is long or has one.
    fn kept(&mut self, value: Fraction, place: Place) -> Fraction {
        let symbols = self.builder.symbols();
        let is_part = |variable: usize| symbols.call_of(variable).is_some_and(Call::is_part);
        let is_long = || value.size() > MAX_UNKEPT_TERMS || value.variables().any(is_part);
        if !self.keeps_parts || !is_long() || value.variables().exactly_one().is_ok() && value.size() <= 2 {
            return value;
        }
        let variable = self.builder.call(Function::Part.name(), vec![value], place);
        self.call_sizes.resize(self.builder.symbols().calls().len(), (0, 1));
        Poly::variable(variable).into()
    }

    /// Runs a step that may recurse, within the limit on depth.
    #[inline]
    fn deeper<T>(&mut self, id: Id, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        let outcome = match self.depth {
            depth if depth > MAX_CHAIN => chain_fault(self.ast.place(id)),
            depth if depth % 8 == 0 => with_stack(|| step(self)),
            _ => step(self),
        };
        self.depth -= 1;
        outcome
    }

    fn is_shared(&self, id: Id) -> bool {
        self.uses[id as usize] > 1
    }

    /// Adds the terms of a node to a sum.
    fn add(&mut self, id: Id, negative: bool, sum: &mut Sum) -> Result<()> {
        if self.is_shared(id) {
            self.add_term(id, &[id], negative, sum)
        } else {
            self.add_parts(id, negative, sum)
        }
    }

    /// The same, without looking for the node among the remembered.
    fn add_parts(&mut self, id: Id, negative: bool, sum: &mut Sum) -> Result<()> {
        let children = self.ast.children(id);
        match self.ast.op(id) {
            Op::Sum | Op::Group => {
                self.deeper(id, |this| children.iter().try_for_each(|&term| this.add(term, negative, sum)))
            }
            Op::Negative => self.deeper(id, |this| this.add(children[0], !negative, sum)),
            Op::Product | Op::Juxtaposed => self.add_term(id, children, negative, sum),
            _ => self.add_term(id, &[id], negative, sum),
        }
    }

    fn add_term(&mut self, id: Id, factors: &[Id], negative: bool, sum: &mut Sum) -> Result<()> {
        let mut product = Product {
            monomial: Monomial::signed(negative),
            scalar: None,
            linear: None,
            place: self.ast.place(id),
        };
        factors.iter().try_for_each(|&factor| self.gather(factor, &mut product))?;
        let (Product { monomial, scalar, linear, place }, limited) = (product, &self.limited);
        let coefficient = |monomial: Monomial, scalar: Option<Fraction>| match scalar {
            Some(scalar) if monomial.is_one() => Ok(scalar),
            Some(scalar) if monomial.powers.is_empty() && monomial.numerator == -&monomial.denominator => {
                Ok(scalar.negated())
            }
            Some(scalar) => limited.times(&monomial.to_fraction(), &scalar, place),
            None => Ok(monomial.to_fraction()),
        };
        let key = match linear {
            Some(Factor::Form(form)) => {
                let scale = coefficient(monomial, scalar)?;
                limited.visit(form.len(), place)?;
                return form.iter().try_for_each(|(key, value)| {
                    limited.times(&scale, value, place).map(|value| sum.add(*key, value))
                });
            }
            Some(Factor::Unknown(column)) => column,
            _ => self.constant,
        };
        match scalar {
            None => sum.add_monomial(key, monomial),
            scalar => sum.add(key, coefficient(monomial, scalar)?),
        }
        Ok(())
    }

    /// Multiplies a product by the factors of a node.
    #[inline]
    fn gather(&mut self, id: Id, product: &mut Product) -> Result<()> {
        let op = self.ast.op(id);
        if !matches!(op, Op::Product | Op::Juxtaposed | Op::Negative) || self.is_shared(id) {
            let factor = self.factor(id)?;
            return self.multiply(product, factor);
        }
        if op == Op::Negative {
            product.monomial.numerator = -&product.monomial.numerator;
        }
        let children = self.ast.children(id);
        self.deeper(id, |this| children.iter().try_for_each(|&factor| this.gather(factor, product)))
    }

    fn multiply(&mut self, product: &mut Product, factor: Factor) -> Result<()> {
        let (monomial, place) = (&mut product.monomial, product.place);
        match factor {
            Factor::Number(numerator, denominator)
                if monomial.numerator.bits() + monomial.denominator.bits() < PLAIN_BITS =>
            {
                (monomial.numerator, monomial.denominator) =
                    (&monomial.numerator * &numerator, &monomial.denominator * &denominator);
            }
            Factor::Power(variable, exponent) => {
                match monomial.powers.iter_mut().find(|power| power.0 == variable) {
                    Some(power) if power.1 + exponent > MAX_DEGREE => return degree_fault(place),
                    Some(power) => power.1 += exponent,
                    None => monomial.powers.push((variable, exponent)),
                }
            }
            Factor::Number(..) | Factor::Scalar(_) => {
                let Factor::Scalar(value) = self.simplified(factor) else { return not_linear(place) };
                product.scalar = Some(match &product.scalar {
                    Some(earlier) => self.limited.times(earlier, &value, place)?,
                    None => value,
                });
            }
            Factor::Unknown(_) | Factor::Form(_) => {
                product.linear = Some(match product.linear.take() {
                    Some(earlier) => {
                        Factor::Form(self.expand(&self.form(earlier), &self.form(factor), place)?)
                    }
                    None => factor,
                });
            }
        }
        Ok(())
    }

    fn form(&self, factor: Factor) -> Form {
        match self.simplified(factor) {
            Factor::Form(form) => form,
            Factor::Scalar(value) if !value.is_zero() => vec![(self.constant, value)],
            _ => Form::new(),
        }
    }

    /// A factor as a scalar, or as a form if it has unknowns.
    fn simplified(&self, factor: Factor) -> Factor {
        Factor::Scalar(match factor {
            Factor::Unknown(column) => return Factor::Form(vec![(column, Fraction::one())]),
            Factor::Number(numerator, denominator) => {
                Monomial { numerator, denominator, powers: Vec::new() }.to_fraction()
            }
            Factor::Power(variable, exponent) => Poly::term(Int::ONE, &[(variable, exponent)]).into(),
            Factor::Scalar(value) => value,
            Factor::Form(mut form) => match form[..] {
                [] => Fraction::zero(),
                [(key, _)] if key == self.constant => form.remove(0).1,
                _ => return Factor::Form(form),
            },
        })
    }

    fn simplest(&mut self, id: Id) -> Result<Factor> {
        self.factor(id).map(|factor| self.simplified(factor))
    }

    /// Multiplies out two forms with unknowns, in case the products of unknowns cancel later.
    fn expand(&mut self, a: &Form, b: &Form, place: Place) -> Result<Form> {
        let (mut sum, constant) = (Sum::default(), self.constant);
        for ((left, x), (right, y)) in a.iter().cartesian_product(b) {
            let unknowns = |key: usize| match key.checked_sub(constant + 1) {
                Some(product) => self.products[product].0.clone(),
                None => Vec::from_iter((key < constant).then_some(key)),
            };
            let unknowns = unknowns(*left).into_iter().merge(unknowns(*right)).collect_vec();
            if a.len() * b.len() + self.products.len() > MAX_PRODUCTS || unknowns.len() > MAX_NESTING {
                return not_linear(place);
            }
            let key = match unknowns[..] {
                [] => constant,
                [column] => column,
                _ => *self.product_keys.entry(unknowns.clone()).or_insert_with(|| {
                    self.products.push((unknowns, place));
                    constant + self.products.len()
                }),
            };
            sum.add(key, self.limited.times(x, y, place)?);
        }
        sum.finish(&self.limited, place)
    }

    #[inline]
    fn factor(&mut self, id: Id) -> Result<Factor> {
        match self.ast.op(id) {
            Op::Integer(small) => Ok(Factor::Number(i64::from(small).into(), Int::ONE)),
            Op::Name(name) => self.name(name, self.ast.place(id)),
            _ => self.remembered_factor(id),
        }
    }

    fn remembered_factor(&mut self, id: Id) -> Result<Factor> {
        if !self.is_shared(id) {
            return self.deeper(id, |this| this.computed(id));
        }
        if let Some(known) = self.remembered.get(&id) {
            return Ok(known.clone());
        }
        let factor = self.deeper(id, |this| this.computed(id))?;
        self.remembers_products |=
            matches!(&factor, Factor::Form(form) if form.last().is_some_and(|last| last.0 > self.constant));
        self.remembered.insert(id, factor.clone());
        Ok(factor)
    }

    #[inline]
    fn name(&mut self, name: Name, place: Place) -> Result<Factor> {
        match self.roles[name as usize] {
            Role::Unknown(column) => Ok(Factor::Unknown(column)),
            Role::Parameter(variable) => Ok(Factor::Power(variable, 1)),
            Role::Replaced(position, Some(variable)) if self.current_substitution == Some(position) => {
                Ok(Factor::Power(variable, 1))
            }
            Role::Replaced(position, _) => {
                let value = self.substitute(position, place)?;
                self.substitutes.count_use(position);
                Ok(Factor::Scalar(value))
            }
            Role::Constant(constant) => self.constant(constant, place),
            Role::None => unreachable!("every name that is a value has a role"),
        }
    }

    fn constant(&mut self, constant: Constant, place: Place) -> Result<Factor> {
        match constant {
            Constant::Unit => self.call("I", Vec::new(), place),
            Constant::Pi => self.call("pi", Vec::new(), place),
            Constant::Euler => self.call("exp", vec![Fraction::one()], place),
            Constant::Identity => Ok(Factor::Number(Int::ONE, Int::ONE)),
        }
    }

    fn call(&mut self, function: &str, arguments: Vec<Fraction>, place: Place) -> Result<Factor> {
        self.spelled_out(function, arguments, place).map(Factor::Scalar)
    }

    /// A call as a variable. One that would be too long to write out is refused, as `f = sin(f) + cos(f)` soon is.
    pub(crate) fn variable(
        &mut self,
        function: &str,
        arguments: Vec<Fraction>,
        place: Place,
    ) -> Result<Fraction> {
        let parameters = self.builder.symbols().parameters().len();
        let polys = || arguments.iter().flat_map(|argument| [argument.numerator(), argument.denominator()]);
        let inner = || {
            polys()
                .flat_map(Poly::terms)
                .flat_map(|term| term.0)
                .filter_map(|power| Some(self.call_sizes[power.0.checked_sub(parameters)?]))
        };
        let (depth, inner_terms) =
            inner().fold((0, 0), |(depth, terms), inner| (depth.max(inner.0 + 1), terms + inner.1));
        if depth > MAX_NESTING {
            return nesting_fault(place);
        } else if inner_terms > MAX_CALL_TERMS {
            return size_fault(place);
        }
        let size = (depth, inner_terms + polys().map(Poly::len).sum::<usize>());
        let variable = self.builder.call(function, arguments, place);
        self.call_sizes.extend((variable - parameters == self.call_sizes.len()).then_some(size));
        Ok(Poly::variable(variable).into())
    }

    /// The formulas of some nodes within `whole`, which is not linear if they have unknowns.
    fn arguments(&mut self, whole: Id) -> Result<Vec<Fraction>> {
        let ast = self.ast;
        let mut argument = |id: Id| match self.simplest(id)? {
            Factor::Scalar(value) => Ok(value),
            _ => not_linear(ast.place(whole)),
        };
        ast.children(whole).iter().map(|&child| argument(child)).collect()
    }

    fn computed(&mut self, id: Id) -> Result<Factor> {
        let (place, children) = (self.ast.place(id), self.ast.children(id));
        match self.ast.op(id) {
            Op::Number(index) => {
                let (numerator, denominator) = self.ast.numbers[index as usize].clone();
                Ok(Factor::Number(numerator, denominator))
            }
            Op::Constant(constant) => self.constant(constant, place),
            Op::Group => self.factor(children[0]),
            Op::Sum | Op::Negative | Op::Product | Op::Juxtaposed => {
                let mut sum = Sum::default();
                self.add_parts(id, false, &mut sum)?;
                match self.simplified(Factor::Form(sum.finish(&self.limited, place)?)) {
                    Factor::Scalar(value) => Ok(Factor::Scalar(self.kept(value, place))),
                    other => Ok(other),
                }
            }
            Op::Reciprocal => self.factor(children[0]).and_then(|factor| self.reciprocal(factor, place)),
            Op::Power => self.power(children[0], children[1], place),
            Op::Call(function) => {
                self.arguments(id).and_then(|arguments| self.call(self.ast.text(function), arguments, place))
            }
            Op::Given => {
                children[1..].iter().try_for_each(|&need| self.need(need, place))?;
                self.factor(children[0])
            }
            Op::Remainder => fault(
                place,
                "the series {} is used with its order term",
                "remove that first, as with removeO, Normal or convert",
            ),
            Op::Determinant => {
                let determinant = self.square(id).and_then(|matrix| self.determinant(&matrix, place))?;
                let value = self.limited.run(place, |budget| determinant.expand(budget))?;
                self.limited.admit(&value, place).map(|()| Factor::Scalar(value))
            }
            Op::Entry(at) => {
                let inverse = self.inverse(children[0])?;
                let (row, column) = (at as usize / inverse.width(), at as usize % inverse.width());
                Ok(Factor::Scalar(inverse.get(row, column).cloned().unwrap_or_else(Fraction::zero)))
            }
            _ => fault(place, "{} is not a formula", "write a number, a name, or arithmetic on those"),
        }
    }

    /// Notes that a formula must not vanish for a result at a place to hold.
    fn need(&mut self, need: Id, place: Place) -> Result<()> {
        if !self.needs.insert(need) {
            return Ok(());
        }
        match self.simplest(need)? {
            Factor::Scalar(value) if !value.is_zero() => self.builder.divided_by(&value, place),
            Factor::Form(mut form) if form.iter().all(|term| term.0 <= self.constant) => {
                form.iter_mut()
                    .filter(|term| term.0 == self.constant)
                    .for_each(|term| term.1 = term.1.negated());
                self.guards.push(form);
            }
            Factor::Form(_) => return not_linear(place),
            _ if self.substitutions.is_empty() => self.has_lost_need = true,
            _ => {
                return fault(
                    place,
                    "the result of {} does not hold at the substituted values",
                    "give those values in the script itself",
                );
            }
        }
        Ok(())
    }

    fn reciprocal(&mut self, factor: Factor, place: Place) -> Result<Factor> {
        if let Factor::Number(above, below) = &factor
            && !above.is_zero()
        {
            return Ok(Factor::Number(below.clone(), above.clone()));
        }
        let Factor::Scalar(value) = self.simplified(factor) else {
            return fault(
                place,
                "dividing by {} is not linear in the unknowns",
                "multiply through by the denominator",
            );
        };
        let Some(inverse) = value.inverse() else {
            let at = if self.substitutions.is_empty() { "" } else { ", with the substituted values" };
            return fault(
                place,
                format!("division by zero: {{}} is 0{at}"),
                "multiply through by the denominator, or leave the term out",
            );
        };
        self.builder.divided_by(&value, place);
        Ok(Factor::Scalar(inverse))
    }

    fn power(&mut self, base: Id, exponent: Id, place: Place) -> Result<Factor> {
        let is_euler = match self.ast.op(self.ast.ungrouped(base)) {
            Op::Name(name) => self.roles[name as usize] == Role::Constant(Constant::Euler),
            op => op == Op::Constant(Constant::Euler),
        };
        let base = (!is_euler).then(|| self.factor(base)).transpose()?;
        if let (Some(Factor::Power(variable, 1)), Op::Integer(small @ 1..)) = (&base, self.ast.op(exponent))
            && u64::from(small) <= MAX_DEGREE
        {
            return Ok(Factor::Power(*variable, small.into()));
        }
        let Factor::Scalar(exponent) = self.simplest(exponent)? else { return not_linear(place) };
        let Some(base) = base else { return self.call("exp", vec![exponent], place) };
        let whole = exponent.numerator().as_constant().filter(|_| exponent.denominator().is_one());
        let base = if whole.is_some_and(Int::is_negative) { self.reciprocal(base, place)? } else { base };
        let count = whole.map(|whole| whole.abs().to_i64().map_or(u64::MAX, |count| count as u64));
        match (self.simplified(base), count) {
            (Factor::Scalar(_), Some(u64::MAX)) => degree_fault(place),
            (Factor::Scalar(base), Some(count)) => Ok(Factor::Scalar(self.limited.pow(&base, count, place)?)),
            (Factor::Scalar(base), None) => self.call("^", vec![base, exponent], place),
            (Factor::Form(base), Some(count)) => {
                let one = self.form(Factor::Scalar(Fraction::one()));
                let power = (0..count).try_fold(one, |power, _| self.expand(&power, &base, place))?;
                Ok(self.simplified(Factor::Form(power)))
            }
            _ => not_linear(place),
        }
    }

    /// The square matrix whose entries are the children of a node.
    fn square(&mut self, id: Id) -> Result<Matrix<Fraction>> {
        let entries = self.arguments(id)?;
        let size = entries.len().isqrt();
        let row =
            |row: &[Fraction]| row.iter().cloned().enumerate().filter(|entry| !entry.1.is_zero()).collect();
        Ok(Matrix::new(entries.chunks(size).map(row).collect(), size))
    }

    fn variables(&self) -> usize {
        self.builder.symbols().parameters().len() + self.call_sizes.len()
    }

    fn determinant(&self, matrix: &Matrix<Fraction>, place: Place) -> Result<gj::Product> {
        self.limited.run(place, |budget| {
            gj::determinant(matrix, &context(self.limited.choices, self.variables(), budget))
        })
    }

    /// The inverse that a script takes on its way. The answer then assumes that its determinant is not zero.
    fn inverse(&mut self, id: Id) -> Result<&Matrix<Fraction>> {
        if !self.inverses.contains_key(&id) {
            let (matrix, place) = (self.square(id)?, self.ast.place(id));
            let found = self.limited.run(place, |budget| {
                gj::inverse(
                    &matrix,
                    Naming::Expanded,
                    &context(self.limited.choices, self.variables(), budget),
                )
            })?;
            let Inverse::Nonsingular(table) = found else {
                return fault(
                    place,
                    "{} inverts a matrix that is singular",
                    "end the script with that matrix to see why",
                );
            };
            for (factor, _) in self.determinant(&matrix, place)?.numerator {
                self.builder.divided_by(&factor.into(), place);
            }
            let inverse = table.matrix.filter_map(|entry| entry.fraction().cloned());
            inverse.entries().try_for_each(|entry| self.limited.admit(entry, place))?;
            self.inverses.insert(id, inverse);
        }
        Ok(&self.inverses[&id])
    }
}
