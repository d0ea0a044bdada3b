//! Satisfying a constraint by a change to one symbol, found by working backwards from the goal.

use gillie_gil::Type;

use crate::knowledge::{Knowledge, Valuation};
use crate::numbers::{FloatOp, IntSet, Number};
use crate::term::{ALL_BITS, Linear, Op, TYPES};
use crate::{Term, Variable};

/// How many nodes one search may visit.
const EFFORT: u32 = 48;
/// Each attempt evaluates the goal, so a larger one gets fewer.
const LARGE_GOAL: u32 = 400;
/// To evaluate so many nodes of the other constraints costs as much as to visit one of the goal.
const EVALUATIONS_PER_NODE: u32 = 64;
/// A moved integer keeps up to this distance from its bounds, so that others fit in between.
const MARGIN_TO_BOUNDS: i128 = 1 << 16;

type Move = (Variable, Term);

struct Repair<'a> {
    knowledge: &'a Knowledge,
    goal: &'a Term,
    effort: u32,
}

impl Knowledge {
    /// A new value for one symbol that satisfies the goal and breaks no other constraint.
    pub(super) fn find_repair(&self, goal: &Term) -> Option<Move> {
        let effort = if goal.size() > LARGE_GOAL { EFFORT / 4 } else { EFFORT };
        Repair { knowledge: self, goal, effort }.make(goal, true)
    }

    pub(super) fn number_in_model(&self, integer: &Term) -> Option<Number> {
        self.model.evaluate(integer).as_number()
    }

    /// The change that gives this value to an integer which a symbol determines directly.
    pub(super) fn move_to(&self, integer: &Term, wanted: &Number) -> Option<Move> {
        let value = Term::number(wanted.clone());
        if let Some(variable) = integer.as_variable() {
            return Some((variable, value));
        }
        let variable = integer.args().first()?.as_variable()?;
        let current = self.model.get(variable);
        let changed = match integer.op() {
            &Op::Float(FloatOp::Rank, format) => Term::int(format.unrank(wanted.small()?)),
            Op::Block => Term::pointer(&value, &current.offset()),
            Op::Offset => Term::pointer(&current.block(), &value),
            Op::Tag => Valuation::default_for(
                variable,
                *TYPES.get(usize::try_from(wanted.small()?).ok()?)?,
            ),
            Op::Length => current
                .take(&value)
                .concat(&Term::repeat(&Term::Int(0), &value.sub(&current.len()))),
            _ => return None,
        };
        Some((variable, changed))
    }

    /// Whether the symbol may take this value, as far as its domain and its type go.
    pub(super) fn admits(&self, (variable, value): &Move) -> bool {
        variable.admits(value)
            && self.sort_of(*variable).is_none_or(|sort| value.sort() == Some(sort))
    }
}

impl Repair<'_> {
    fn spend(&mut self) -> Option<()> {
        self.effort = self.effort.checked_sub(1)?;
        Some(())
    }

    fn attempt(&mut self, change: Move) -> Option<Move> {
        let (model, (variable, value)) = (&self.knowledge.model, &change);
        let mut evaluated: u32 = 0;
        let survives = |other: &Term| {
            evaluated = evaluated.saturating_add(other.size().min(LARGE_GOAL));
            other.is_same(self.goal)
                || model.would_satisfy(other, *variable, value)
                || !model.satisfies(other)
        };
        let works = self.knowledge.admits(&change)
            && model.would_satisfy(self.goal, *variable, value)
            && self.knowledge.constraints_on(*variable).all(survives);
        self.effort = self.effort.saturating_sub(evaluated / EVALUATIONS_PER_NODE);
        works.then_some(change)
    }

    fn make(&mut self, condition: &Term, truth: bool) -> Option<Move> {
        self.spend()?;
        if let Some((subject, set)) = condition.as_within() {
            return self.bring(subject, &if truth { set } else { set.complement() });
        }
        let model = &self.knowledge.model;
        match (condition.op(), condition.args()) {
            (Op::Not, [inner]) => self.make(inner, !truth),
            (Op::And, conjuncts) => {
                let mut in_the_way =
                    conjuncts.iter().filter(|conjunct| model.satisfies(conjunct) != truth);
                in_the_way.find_map(|conjunct| self.make(conjunct, truth))
            }
            (Op::Ite, [test, then, otherwise]) => {
                let taken = model.satisfies(test);
                self.make(if taken { then } else { otherwise }, truth)
                    .or_else(|| self.make(test, !taken))
            }
            (Op::Equal, [a, b]) => {
                [(b, a), (a, b)].into_iter().find_map(|(changed, kept)| match truth {
                    true => self.give(changed, model.evaluate(kept)),
                    false => self.give(changed, unusual_value(changed)?),
                })
            }
            (Op::Member, [element, set]) => {
                let (single, current) =
                    (Term::set(vec![model.evaluate(element)]), model.evaluate(set));
                self.give(
                    set,
                    if truth { current.union(&single) } else { current.difference(&single) },
                )
            }
            _ => self.give(condition, Term::Bool(truth)),
        }
    }

    /// Gives a value to a symbol, or to an element of one.
    fn give(&mut self, place: &Term, value: Term) -> Option<Move> {
        self.spend()?;
        match (place.op(), place.args()) {
            (Op::Variable(variable), _) => self.attempt((*variable, value)),
            (Op::Cast(_), [inner]) => self.give(inner, value),
            (Op::Reverse, [inner]) => self.give(inner, value.rev()),
            (Op::Nth, [list, index]) => {
                let [current, index] =
                    [list, index].map(|term| self.knowledge.model.evaluate(term));
                let rest = current.drop(&index.add(&Term::Int(1)));
                self.give(list, current.take(&index).concat(&value.cons(&rest)))
            }
            _ => None,
        }
    }

    /// Brings an integer into a set.
    fn bring(&mut self, integer: &Term, set: &IntSet) -> Option<Move> {
        self.spend()?;
        let knowledge = self.knowledge;
        let set = set.intersection(&knowledge.values_of(integer));
        let current = knowledge.number_in_model(integer)?;
        let target = set.nearest(&current)?;
        let step = &target - &current;
        match (integer.op(), integer.args()) {
            (Op::Sum(numbers), atoms) => atoms.iter().zip(numbers).rev().find_map(|(atom, by)| {
                let others = &current - &(&knowledge.number_in_model(atom)? * by);
                self.bring(atom, &set.preimage(by, &others))
            }),
            (&Op::Bits { low, width }, [operand]) => self.shift(
                operand,
                &(&step * &Number::power_of_two(low)),
                low.saturating_add(width),
            ),
            (&Op::Signed(width), [operand]) => self.shift(operand, &step, width),
            (&Op::Float(op, format), operands) => (0..operands.len()).rev().find_map(|changed| {
                let kept = knowledge.number_in_model(&operands[operands.len() - 1 - changed])?;
                let result = |value| match changed {
                    0 => op.apply(format, value, kept.saturated()),
                    _ => op.apply(format, kept.saturated(), value),
                };
                let operand = Some(&operands[changed]).filter(|it| !it.is_concrete())?;
                self.bring(operand, &op.preimage(format, operand.interval(), result, &set)?)
            }),
            (Op::Table(table), [index]) => {
                self.bring(index, &table.indices(|entry| set.contains(&Number::Small(entry))))
            }
            (Op::Remainder, [operand, _]) => self.shift(operand, &step, ALL_BITS),
            (Op::Divide, [operand, by]) => {
                self.bring_to(operand, &(&target * &knowledge.number_in_model(by)?))
            }
            (Op::Multiply | Op::BitAnd | Op::BitOr | Op::BitXor, [a, b]) => {
                [(b, a), (a, b)].into_iter().find_map(|(changed, kept)| {
                    let kept = knowledge.number_in_model(kept)?;
                    match integer.op() {
                        Op::Multiply if kept.is(0) => None,
                        Op::Multiply => self.bring(changed, &set.preimage(&kept, &Number::ZERO)),
                        _ => self.bring_to(
                            changed,
                            &(&knowledge.number_in_model(changed)? ^ &(&target ^ &current)),
                        ),
                    }
                })
            }
            (Op::Ite, [test, then, otherwise]) => {
                let taken = knowledge.model.satisfies(test);
                self.make(test, !taken)
                    .or_else(|| self.bring(if taken { then } else { otherwise }, &set))
            }
            (Op::Cast(_), [element]) if *element.op() == Op::Nth => {
                self.give(element, Term::number(target))
            }
            (Op::Tag, [element]) if *element.op() == Op::Nth => {
                self.give(element, Term::default_of(*TYPES.get(target.small()? as usize)?))
            }
            _ => self.place(integer, set, &current),
        }
    }

    fn bring_to(&mut self, integer: &Term, value: &Number) -> Option<Move> {
        self.bring(integer, &IntSet::point(value))
    }

    /// Moves an integer by a step, give or take 2 to the power of `width`.
    fn shift(&mut self, integer: &Term, step: &Number, width: u32) -> Option<Move> {
        let target = &self.knowledge.number_in_model(integer)? + step;
        let mut set = IntSet::point(&target);
        if width != ALL_BITS {
            let modulus = Number::power_of_two(width);
            set = set
                .union(IntSet::point(&(&target + &modulus)))
                .union(IntSet::point(&(&target - &modulus)));
        }
        self.bring(integer, &set)
    }

    /// Moves an integer that a symbol determines, to where the sums that mention it allow.
    fn place(&mut self, integer: &Term, mut set: IntSet, current: &Number) -> Option<Move> {
        let knowledge = self.knowledge;
        let variable = integer.as_variable().or_else(|| integer.args().first()?.as_variable())?;
        for constraint in
            knowledge.constraints_on(variable).filter(|other| !other.is_same(self.goal))
        {
            let Some((subject, allowed)) = constraint.as_within() else { continue };
            if matches!(subject.op(), Op::Sum(_))
                && let Some((_, by)) =
                    Linear::of(subject).parts.iter().find(|(atom, _)| atom == integer)
                && let Some(total) =
                    knowledge.number_in_model(subject).filter(|total| allowed.contains(total))
            {
                set = set.intersection(&allowed.preimage(by, &(&total - &(by * current))));
            }
        }
        let nearest = set.nearest(current)?;
        let roomy = integer.as_variable().map(|_| with_room(&set, &nearest, nearest > *current));
        let mut values =
            roomy.filter(|roomy| *roomy != nearest).into_iter().chain([nearest.clone()]);
        values.find_map(|value| self.attempt(knowledge.move_to(integer, &value)?))
    }
}

/// A member further into the interval that starts, or ends, at this one.
fn with_room(set: &IntSet, edge: &Number, upwards: bool) -> Number {
    let passed = set.cuts.up_to(edge);
    let far = match upwards {
        true => set.cuts.get(passed).map(|cut| cut.plus(-1)),
        false => passed.checked_sub(1).and_then(|last| set.cuts.get(last)).cloned(),
    };
    let room = far.map_or(MARGIN_TO_BOUNDS, |far| {
        ((&far - edge).abs().saturated() / 2).min(MARGIN_TO_BOUNDS)
    });
    edge.plus(if upwards { room } else { -room })
}

/// A value for a symbol that no other is likely to have.
fn unusual_value(place: &Term) -> Option<Term> {
    let id = place.variables().last()?.id;
    let number = Term::Int(-1 - i64::from(id));
    Some(match place.sort() {
        Some(Type::List) => Term::list(vec![number]),
        Some(Type::Set) => Term::set(vec![number]),
        Some(Type::String) => Term::string(&format!("s{id}")),
        _ => number,
    })
}
