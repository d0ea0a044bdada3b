//! Walking and rebuilding terms, each shared part once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::{Args, SMALL_TREE, Symbols};
use super::{Linear, Op, Term, Variable, deeper};
use crate::numbers::{Cuts, IntSet, Number};

/// The results of one recursive function on the larger terms that it has met.
#[derive(Default)]
pub(crate) struct Memo(FxHashMap<Term, Term>);

impl Memo {
    #[inline]
    pub fn recall(&mut self, term: &Term, compute: impl FnOnce(&mut Memo) -> Term) -> Term {
        if term.size() <= SMALL_TREE {
            return compute(self);
        }
        self.remember(term, compute)
    }

    /// As [`Memo::recall`], however small the term.
    pub fn remember(&mut self, term: &Term, compute: impl FnOnce(&mut Memo) -> Term) -> Term {
        if let Some(known) = self.0.get(term) {
            return known.clone();
        }
        let result = deeper(|| compute(self));
        self.0.insert(term.clone(), result.clone());
        result
    }
}

/// The value of a sum of constants, if 128 bits hold every step.
fn small_sum(numbers: &[Number], atoms: &[Term]) -> Option<i128> {
    atoms.iter().zip(numbers).try_fold(numbers.last()?.small()?, |sum, (atom, by)| {
        sum.checked_add(atom.as_i128()?.checked_mul(by.small()?)?)
    })
}

impl Term {
    /// The same operation on changed operands, simplified again.
    pub(crate) fn map_args(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        let old = self.args();
        if let [only] = old {
            let changed = change(only);
            return if changed.is_same(only) { self.clone() } else { self.with_args(&[changed]) };
        }
        let mut new = Args::with_capacity(old.len());
        for arg in old {
            let changed = change(arg);
            match (self.op(), &changed) {
                (Op::Ite, Term::Bool(truth)) if new.is_empty() => {
                    return change(&old[if *truth { 1 } else { 2 }]);
                }
                (Op::And, Term::Bool(false)) => return changed,
                _ => new.push(changed),
            }
        }
        if new.iter().zip(old).all(|(new, old)| new.is_same(old)) {
            return self.clone();
        }
        self.with_args(&new)
    }

    fn with_args(&self, args: &[Term]) -> Term {
        let (a, b) = (&args[0], &args[args.len() - 1]);
        match self.op() {
            Op::Inline
            | Op::Big(_)
            | Op::String(_)
            | Op::Type(_)
            | Op::Variable(_)
            | Op::Bound(_) => self.clone(),
            Op::Not => a.not(),
            Op::And => Term::all(args.iter().cloned()),
            Op::Ite => a.ite(&args[1], b),
            Op::Equal => a.equals(b),
            Op::Within(cuts) => match a.as_number() {
                Some(value) => Term::Bool(cuts.up_to(&value) % 2 == 1),
                None => {
                    a.integer().within(&IntSet { starts_inside: false, cuts: Cuts::clone(cuts) })
                }
            },
            Op::Forall(depth) => Term::forall(*depth, a),
            Op::Sum(numbers) if let Some(total) = small_sum(numbers, args) => Term::int(total),
            Op::Sum(numbers) => {
                let mut sum = Linear::constant(numbers.last().cloned().unwrap_or(Number::ZERO));
                args.iter().zip(numbers).for_each(|(atom, by)| sum.add(&atom.integer(), by));
                sum.build()
            }
            Op::Multiply => a.mul(b),
            Op::Divide => a.div(b),
            Op::Remainder => a.rem(b),
            Op::Bits { low, width } => a.bits(*low, *width),
            Op::Signed(width) => a.integer().signed(*width),
            Op::BitAnd => a.bit_and(b),
            Op::BitOr => a.bit_or(b),
            Op::BitXor => a.bit_xor(b),
            Op::ShiftLeft => a.shl(b),
            Op::ShiftRight => a.shr(b),
            Op::Table(table) => a.integer().look_up(table),
            Op::Float(op, format) => {
                let operands: Args = args.iter().map(|arg| arg.integer().into_owned()).collect();
                Term::float(*op, *format, &operands)
            }
            Op::Pointer => Term::pointer(a, b),
            Op::Block => a.block(),
            Op::Offset => a.offset(),
            Op::Tag => a.tag(),
            Op::Cast(sort) => a.cast(*sort),
            Op::Partial => Term::partial(a, b),
            Op::List => Term::list(args.to_vec()),
            Op::Concat => Term::concat_all(args.iter().cloned()),
            Op::Length => a.len(),
            Op::Reverse => a.rev(),
            Op::Nth => a.nth(b),
            Op::Take => a.take(b),
            Op::Drop => a.drop(b),
            Op::Repeat => Term::repeat(a, b),
            Op::AllOfType(wanted) => a.all_of_type(*wanted),
            Op::Set => Term::set(args.iter().map(|member| member.integer().into_owned()).collect()),
            Op::SetOf => Term::set_of(a),
            Op::Union => Term::union_all(args.iter().cloned()),
            Op::Intersection => a.intersection(b),
            Op::Difference => a.difference(b),
            Op::Member => a.member(b),
            Op::Subset => a.subset(b),
            Op::Count => a.count_below(&args[1], b),
            Op::Bag => a.bag(),
            Op::Apply(function) => Term::apply(function, args),
        }
    }

    /// Replaces symbols, and simplifies again. Each replacement must lie in its symbol's domain.
    pub fn substitute(&self, replace: &mut impl FnMut(Variable) -> Option<Term>) -> Term {
        self.substitute_with(replace, &mut Memo::default())
    }

    pub(crate) fn substitute_with(
        &self,
        replace: &mut dyn FnMut(Variable) -> Option<Term>,
        memo: &mut Memo,
    ) -> Term {
        match self.node() {
            Some(node) if node.newest > 0 => match node.op {
                Op::Variable(variable) => replace(variable).unwrap_or_else(|| self.clone()),
                _ => memo
                    .recall(self, |memo| self.map_args(|arg| arg.substitute_with(replace, memo))),
            },
            _ => self.clone(),
        }
    }

    /// Replaces the variable of the quantifier at this depth.
    pub(crate) fn instantiate(&self, depth: u32, value: &Term) -> Term {
        fn walk(term: &Term, depth: u32, value: &Term, memo: &mut Memo) -> Term {
            match *term.op() {
                Op::Bound(found) if found == depth => value.clone(),
                Op::Forall(found) if found == depth => term.clone(),
                _ if !term.has_bound() => term.clone(),
                _ => memo.recall(term, |memo| term.map_args(|arg| walk(arg, depth, value, memo))),
            }
        }
        walk(self, depth, value, &mut Memo::default())
    }

    /// Its symbols, each once, from the oldest.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + use<> {
        let symbols: std::sync::Arc<[Variable]> = match self.node().map(|node| &node.symbols) {
            None | Some(Symbols::None) => Default::default(),
            Some(Symbols::Few(few)) => few.clone(),
            Some(Symbols::Many) => self.gather_variables().into(),
        };
        (0..symbols.len()).map(move |index| symbols[index])
    }

    fn gather_variables(&self) -> Vec<Variable> {
        let mut found = Vec::new();
        Term::visit([self], |term| match term.node().map(|node| &node.symbols) {
            Some(Symbols::Many) => true,
            Some(Symbols::Few(few)) => {
                found.extend_from_slice(few);
                false
            }
            _ => false,
        });
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Its symbols, if they are few enough to be at hand.
    pub(crate) fn few_variables(&self) -> Option<&[Variable]> {
        match self.node().map(|node| &node.symbols) {
            None | Some(Symbols::None) => Some(&[]),
            Some(Symbols::Few(few)) => Some(few),
            Some(Symbols::Many) => None,
        }
    }

    /// Calls `enter` on each distinct node, outer ones first, and goes inside where it says so.
    pub(crate) fn visit<'a>(
        roots: impl IntoIterator<Item = &'a Term>,
        mut enter: impl FnMut(&'a Term) -> bool,
    ) {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<&Term> = roots.into_iter().collect();
        pending.reverse();
        while let Some(term) = pending.pop() {
            if term.node().is_some() && seen.insert(term) && enter(term) {
                pending.extend(term.args().iter().rev());
            }
        }
    }

    /// The first node in it that passes the test.
    pub(crate) fn find(&self, mut test: impl FnMut(&Term) -> bool) -> Option<&Term> {
        let mut found = None;
        Term::visit([self], |term| {
            found = found.or_else(|| test(term).then_some(term));
            found.is_none()
        });
        found
    }
}
