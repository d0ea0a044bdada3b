//! Simplification under what is known.

use gillie_gil::Type;

use super::{Knowledge, Solution};
use crate::numbers::{FloatOp, IntSet, Interval, Number};
use crate::term::{ALL_BITS, Linear, Memo, Op, tag_of};
use crate::{Term, Variable};

/// Below this depth only solved symbols are replaced, so that a deep term costs little.
const DEPTH: u32 = 32;
/// A large term, as joined paths make, counts as several levels. Gates see through it at less cost.
const LARGE_TERM: u32 = 400;
const LARGE_STEP: u32 = 8;
/// How many nodes may be visited to bound one integer.
const RANGE_EFFORT: u32 = 48;

struct Rewriter<'a> {
    knowledge: &'a Knowledge,
    /// Whether equations are split into their parts, as constraints must be.
    splits_equations: bool,
}

impl Knowledge {
    /// The term in the form that constraints have.
    pub fn normalise(&self, term: &Term) -> Term {
        Rewriter { knowledge: self, splits_equations: true }.run(term)
    }

    /// As [`Knowledge::normalise`], but with equations kept whole.
    pub fn simplify(&self, term: &Term) -> Term {
        Rewriter { knowledge: self, splits_equations: false }.run(term)
    }

    /// Replaces what is solved, and uses nothing else.
    pub(super) fn substitute(&self, term: &Term) -> Term {
        self.substituted.with(term, |memo| self.substitute_with(term, memo))
    }

    fn substitute_with(&self, term: &Term, memo: &mut Memo) -> Term {
        let is_solved = |variable: &Variable| self.solved.contains_key(&variable.id);
        if self.solved.is_empty()
            || term.few_variables().is_some_and(|few| !few.iter().any(is_solved))
        {
            return term.clone();
        }
        let recurse = |term: &Term, memo: &mut Memo| self.substitute_with(term, memo);
        self.resolve(term, memo, &recurse)
            .unwrap_or_else(|| memo.recall(term, |memo| term.map_args(|arg| recurse(arg, memo))))
    }

    /// What a symbol, or a projection of one, stands for. `None` for any other term.
    fn resolve(
        &self,
        term: &Term,
        memo: &mut Memo,
        recurse: &dyn Fn(&Term, &mut Memo) -> Term,
    ) -> Option<Term> {
        let symbol = match term.op() {
            Op::Block | Op::Offset | Op::Cast(_) => &term.args()[0],
            _ => term,
        };
        let Op::Variable(variable) = symbol.op() else { return None };
        let Some(solution) = self.solved.get(&variable.id) else { return Some(term.clone()) };
        let project = |whole: Term| {
            if symbol.is_same(term) { whole } else { term.map_args(|_| whole.clone()) }
        };
        Some(match (solution, term.op()) {
            (Solution::Typed(sort), Op::Cast(wanted)) if sort == wanted => term.clone(),
            (Solution::Typed(sort), _) => project(symbol.cast(*sort)),
            (Solution::Whole(value), _) => {
                project(memo.remember(symbol, |memo| recurse(value, memo)))
            }
            (Solution::Pointer([part, _]), Op::Block)
            | (Solution::Pointer([_, part]), Op::Offset) => match part {
                Some(value) => memo.remember(term, |memo| recurse(value, memo)),
                None => term.clone(),
            },
            (Solution::Pointer([None, None]), Op::Cast(Type::Pointer)) => term.clone(),
            (Solution::Pointer(_), _) => project(Term::pointer(
                &recurse(&symbol.block(), memo),
                &recurse(&symbol.offset(), memo),
            )),
        })
    }

    /// Bounds on a normalised integer.
    pub fn range(&self, term: &Term) -> Interval {
        self.range_with(term, &mut RANGE_EFFORT.clone())
    }

    pub(super) fn range_with(&self, term: &Term, effort: &mut u32) -> Interval {
        let mut range = term.interval();
        if term.is_concrete() || *effort == 0 {
            return range;
        }
        *effort -= 1;
        if let Some(float) = self.range_of_float(term, effort) {
            range = range.meet(float);
        } else if !term.args().is_empty() {
            range = range.meet(term.op().interval(term.args(), |arg| self.range_with(arg, effort)));
        }
        // Outside the list the cast gives 0, which every machine type holds.
        if *term.op() == Op::Cast(Type::Int)
            && let Some(int) =
                self.typed_element(&term.args()[0]).and_then(|(sort, ..)| sort.machine())
        {
            range = range.meet(Interval::of_type(int));
        }
        range.meet(self.stated_range(term))
    }

    /// For an element of a list whose elements have one type: that type, the list and the index.
    fn typed_element<'a>(&self, element: &'a Term) -> Option<(Type, &'a Term, &'a Term)> {
        let (Op::Nth, [list, index]) = (element.op(), element.args()) else { return None };
        Some((self.element_type(list)?, list, index))
    }

    /// The bounds that a constraint puts on this very integer, or on a multiple of it.
    fn stated_range(&self, term: &Term) -> Interval {
        let stated =
            |subject: &Term| self.constraint(subject).map_or(Interval::ALL, Term::stated_interval);
        if !matches!(term.op(), Op::Sum(_)) || term.args().len() < 2 {
            return stated(term);
        }
        if let Op::Sum(numbers) = term.op()
            && numbers[0].is(1)
            && numbers[term.args().len()].is(0)
        {
            return stated(term);
        }
        let mut sum = Linear::of(term);
        let (factor, constant) =
            (sum.common_factor(), std::mem::replace(&mut sum.constant, Number::ZERO));

        stated(&sum.divided(&factor).build())
            .times(Interval::of(&factor))
            .plus(Interval::of(&constant))
    }

    /// As [`Knowledge::range`], and also using the sums that bound its atoms, as `i < n` bounds `i`.
    pub fn related_range(&self, term: &Term) -> Interval {
        let sum = Linear::of(term);
        if sum.parts.len() > 3 {
            return self.range(term);
        }
        let part =
            |(atom, by): &(Term, Number)| self.related_atom_range(atom).times(Interval::of(by));
        sum.parts
            .iter()
            .map(part)
            .fold(Interval::of(&sum.constant), Interval::plus)
            .meet(self.range(term))
    }

    fn related_atom_range(&self, atom: &Term) -> Interval {
        let Some(variable) = atom.as_variable() else { return self.range(atom) };
        let bound_by = |constraint: &Term| {
            let subject = constraint.subject();
            let Op::Sum(numbers) = subject.op() else { return None };
            let parts = || subject.args().iter().zip(numbers);
            let (_, sign) = parts().find(|(part, by)| *part == atom && (by.is(1) || by.is(-1)))?;
            let total =
                Some(constraint.stated_interval()).filter(|total| *total != Interval::ALL)?;
            let others = parts().filter(|(part, _)| *part != atom);
            let others =
                others.map(|(part, by)| self.range(part).times(Interval::of(by)).negated());
            let constant = Interval::of(&numbers[subject.args().len()]).negated();
            Some(others.fold(total.plus(constant), Interval::plus).times(Interval::of(sign)))
        };
        let nearby =
            self.constraints_on(variable).take(8).filter(|constraint| constraint.size() <= 12);
        nearby.filter_map(bound_by).fold(self.range(atom), Interval::meet)
    }
}

impl Rewriter<'_> {
    fn run(&self, term: &Term) -> Term {
        let (mut term, mut memo) = (term.clone(), Memo::default());
        // A constructor may build parts that have not yet met what is known.
        for _ in 0..3 {
            let next = self.rewrite(&term, 0, &mut memo);
            if next.is_concrete() || next == term {
                return next;
            }
            term = next;
        }
        term
    }

    fn rewrite(&self, term: &Term, depth: u32, memo: &mut Memo) -> Term {
        if term.is_concrete() {
            return term.clone();
        }
        if depth >= DEPTH {
            return self.knowledge.substitute(term);
        }
        let step = if term.size() > LARGE_TERM { LARGE_STEP } else { 1 };
        let recurse = |term: &Term, memo: &mut Memo| self.rewrite(term, depth + step, memo);
        if let Some(resolved) = self.knowledge.resolve(term, memo, &recurse) {
            return resolved;
        }
        let simplify = |memo: &mut Memo| {
            let rebuilt = term.map_args(|arg| recurse(arg, memo));
            self.refine(&rebuilt, &mut |part| self.rewrite(part, depth + 4, memo))
                .unwrap_or(rebuilt)
        };
        // A conversion is small, but costly to bound.
        match term.op() {
            Op::Bits { width: 32 | 64, .. } | Op::Signed(_) => memo.remember(term, simplify),
            _ => memo.recall(term, simplify),
        }
    }

    /// A simpler form of a term whose operands are already simplified.
    fn refine(&self, term: &Term, rewrite: &mut dyn FnMut(&Term) -> Term) -> Option<Term> {
        let args = term.args();
        match *term.op() {
            Op::Inline | Op::Not => None,
            Op::Within(_) => self.membership(term).map(Term::Bool),
            Op::Equal if let Some(parts) = args[0].equals_by_parts(&args[1]) => {
                Some(rewrite(&parts)).filter(|parts| self.splits_equations || parts.is_concrete())
            }
            Op::BitAnd | Op::BitOr | Op::BitXor | Op::Bits { low: 1.., .. }
                if let Some(simpler) = self.with_known_widths(term) =>
            {
                Some(rewrite(&simpler))
            }
            Op::BitOr | Op::BitXor
                if self.is_below(&args[0], &args[1]) || self.is_below(&args[1], &args[0]) =>
            {
                Some(rewrite(&args[0].add(&args[1])))
            }
            Op::Bits { low, width } => {
                let operand = self.operand_range(&args[0], low, width);
                let shifted = operand.shifted_right(low);
                let constant = shifted.single().map(|value| Term::int(value).field(0, width));
                let period = shifted.shifted_right(width).single().filter(|_| width != ALL_BITS);
                let unwrapped =
                    |period| args[0].field(low, ALL_BITS).sub(&multiple_of_power(period, width));
                constant.or_else(|| period.map(unwrapped)).or_else(|| self.only_value(term))
            }
            Op::Signed(width) => {
                let period = self.knowledge.related_range(&args[0]).signed_period(width);
                period
                    .map(|period| args[0].sub(&multiple_of_power(period, width)))
                    .or_else(|| self.only_value(term))
            }
            Op::Float(FloatOp::ToInt(int), format)
                if *args[0].op() == Op::Float(FloatOp::FromInt, format)
                    && format.keeps(int, self.knowledge.range(&args[0].args()[0])) =>
            {
                Some(args[0].args()[0].clone())
            }
            Op::Tag if let Some((sort, list, index)) = self.knowledge.typed_element(&args[0]) => {
                let tags = [sort, Type::Null].map(|sort| Term::Int(tag_of(sort)));
                Some(rewrite(&index.is_index_below(&list.len())).ite(&tags[0], &tags[1]))
            }
            Op::AllOfType(wanted)
                if matches!(args[0].op(), Op::Take | Op::Drop)
                    && let Some(whole) =
                        self.knowledge.constraint(&args[0].args()[0].all_of_type(wanted))
                    && whole.literal().1 =>
            {
                Some(Term::Bool(true))
            }
            Op::AllOfType(Type::Int)
                if self
                    .knowledge
                    .element_type(&args[0])
                    .is_some_and(|it| it.machine().is_some()) =>
            {
                Some(Term::Bool(true))
            }
            Op::Take | Op::Drop => {
                let mut holds = |condition: Term| rewrite(&condition) == Term::Bool(true);
                let keeps_all = holds(args[0].len().less_equal(&args[1]));
                (keeps_all || holds(args[1].less_equal(&Term::Int(0)))).then(|| {
                    let whole = keeps_all == (*term.op() == Op::Take);
                    if whole { args[0].clone() } else { Term::list(Vec::new()) }
                })
            }
            Op::Nth if *args[0].op() != Op::List && args[0].size() < 100 => {
                let element = rewrite(&args[0].nth_by_cases(&args[1])?);
                (*element.op() != Op::Ite).then_some(element)
            }
            _ => match term.sort()? {
                Type::Bool => {
                    self.knowledge.constraint(term).map(|literal| Term::Bool(literal.literal().1))
                }
                Type::Int => self.only_value(term),
                _ => None,
            },
        }
    }

    /// An operation on bits, if it goes away once its atoms show their widths. Those of elements and
    /// dynamic symbols are only in what is known, and constructors need them in the terms.
    fn with_known_widths(&self, term: &Term) -> Option<Term> {
        const LARGEST: u32 = 120;
        let is_wide = |it: &Term| it.interval().greatest().is_none();
        if term.size() > LARGEST || !term.args().iter().any(is_wide) {
            return None;
        }
        let narrowed = |operand: &Term| {
            let original = Linear::of(operand);
            let mut sum = Linear::constant(original.constant);
            for (atom, by) in &original.parts {
                let range = self.knowledge.range(atom);
                let most =
                    range.greatest().filter(|most| is_wide(atom) && range.low >= 0 && *most > 0);
                sum.add(&most.map_or_else(|| atom.clone(), |it| atom.field(0, it.ilog2() + 1)), by);
            }
            sum.build()
        };
        let is_field = matches!(term.op(), Op::Bits { .. });
        let rebuilt = term.map_args(narrowed);
        let is_gone = match is_field {
            true => {
                *term.args()[0].op() != *rebuilt.args().first().map_or(&Op::Inline, Term::op)
                    && matches!(term.args()[0].op(), Op::Sum(_))
            }
            false => rebuilt.op() != term.op(),
        };
        is_gone.then_some(rebuilt)
    }

    /// Whether a sum is known to have only bits below all that another term can have. A byte is such a
    /// sum once an equation has been solved for it.
    fn is_below(&self, sum: &Term, other: &Term) -> bool {
        let zeros = other.possible_ones().trailing_zeros();
        matches!(sum.op(), Op::Sum(_)) && (1..127).contains(&zeros) && {
            let range = self.knowledge.range(sum);
            range.low >= 0 && range.greatest().is_some_and(|most| most >> zeros == 0)
        }
    }

    /// Only a conversion is worth a look at related symbols.
    fn operand_range(&self, operand: &Term, low: u32, width: u32) -> Interval {
        match (low, width) {
            (0, 32 | 64) => self.knowledge.related_range(operand),
            _ => self.knowledge.range(operand),
        }
    }

    fn only_value(&self, integer: &Term) -> Option<Term> {
        let stated = self.knowledge.constraint(integer)?.stated_interval();
        stated.meet(integer.interval()).single().map(Term::int)
    }

    fn membership(&self, literal: &Term) -> Option<bool> {
        let (subject, wanted) = literal.as_within()?;
        let stated = self.knowledge.constraint(subject).and_then(Term::as_within);
        let stated = match super::format_of(subject).filter(|_| !subject.args().is_empty()) {
            Some(format) => {
                let ranks = self.knowledge.ranks(subject, format, &mut RANGE_EFFORT.clone());
                Some(format.with_ranks(ranks).intersection(&self.knowledge.values_of(subject)))
            }
            None => stated.map(|(_, stated)| stated),
        };
        let by_statement = stated.and_then(|stated| {
            let excludes = |set: &IntSet| stated.intersection(set).is_empty();
            if excludes(&wanted) {
                Some(false)
            } else {
                excludes(&wanted.clone().complement()).then_some(true)
            }
        });
        by_statement.or_else(|| {
            let has_operands = !subject.args().is_empty();
            has_operands.then(|| wanted.decides(self.knowledge.range(subject))).flatten()
        })
    }
}

fn multiple_of_power(factor: i128, exponent: u32) -> Term {
    Term::number(&Number::Small(factor) * &Number::power_of_two(exponent))
}
