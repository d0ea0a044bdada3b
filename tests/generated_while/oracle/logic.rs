//! Finds states that satisfy an assertion, and decides whether a state does.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::parse::{Conjunct, Expr};
use super::value::{Fault, TOO_LARGE, UNSET, evaluate};
use super::{Heap, Item, Source, Value};

/// How many predicates one search may unfold.
const MAX_UNFOLDINGS: usize = 300;

/// An expression, and the unfolding whose variables it uses. The specification's own are in 0.
type Placed<'s> = (&'s Expr, usize);

#[derive(Clone)]
enum Goal<'s> {
    Conjunct(&'s Conjunct, usize),
    Is(Placed<'s>, Value),
    /// A predicate's parameter, in this unfolding, and its argument.
    Passes(&'s str, usize, Placed<'s>),
}

/// Values for variables, and what is still to be shown.
#[derive(Clone)]
pub struct Search<'s> {
    source: &'s Source,
    item: &'s Item,
    values: BTreeMap<(usize, &'s str), Value>,
    goals: Vec<Goal<'s>>,
    unfoldings: usize,
}

impl<'s> Search<'s> {
    fn key<'n>(&self, name: &'n str, unfolding: usize) -> (usize, &'n str) {
        let parameter = name
            .strip_prefix('#')
            .filter(|bare| self.item.parameters.iter().any(|each| each == bare));
        (unfolding, parameter.filter(|_| self.item.is_lemma && unfolding == 0).unwrap_or(name))
    }

    fn value(&self, (expr, unfolding): Placed) -> Result<Value, Fault> {
        evaluate(expr, &|name| self.values.get(&self.key(name, unfolding)).cloned())
    }

    fn unset(&self, (expr, unfolding): Placed<'s>) -> Vec<(usize, &'s str)> {
        match expr {
            Expr::Name(name) => Vec::from_iter(
                Some(self.key(name, unfolding)).filter(|key| !self.values.contains_key(key)),
            ),
            Expr::Apply(_, operands) => {
                operands.iter().flat_map(|operand| self.unset((operand, unfolding))).collect()
            }
            Expr::Literal(_) => Vec::new(),
        }
    }

    pub fn arguments(&self) -> Vec<Value> {
        self.item.parameters.iter().map(|name| self.values[&(0, name.as_str())].clone()).collect()
    }

    fn unfold(
        &mut self,
        name: &str,
        arguments: &'s [Expr],
        outer: usize,
        clause: usize,
    ) -> Option<()> {
        let predicate = self.source.predicates.iter().find(|predicate| predicate.name == name)?;
        self.unfoldings += 1;
        let inner = self.unfoldings;
        let passed = predicate.parameters.iter().zip(arguments);
        self.goals.extend(
            passed.map(|(parameter, argument)| Goal::Passes(parameter, inner, (argument, outer))),
        );
        self.goals.extend(
            predicate
                .assertions
                .get(clause)?
                .iter()
                .map(|conjunct| Goal::Conjunct(conjunct, inner)),
        );
        Some(())
    }

    /// Works on a pure goal: `Ok(false)` if it must wait, and an error if it is false.
    fn advance(&mut self, goal: &Goal<'s>) -> Result<bool, Fault> {
        let known = |search: &Self, placed| match search.value(placed) {
            Err(UNSET) => Ok(None),
            other => other.map(Some),
        };
        let next = match goal {
            Goal::Conjunct(Conjunct::Pure(Expr::Apply(equal, sides)), at) if equal == "==" => {
                match (known(self, (&sides[0], *at))?, known(self, (&sides[1], *at))?) {
                    (Some(value), _) => Goal::Is((&sides[1], *at), value),
                    (_, Some(value)) => Goal::Is((&sides[0], *at), value),
                    _ => return Ok(false),
                }
            }
            Goal::Conjunct(Conjunct::Pure(condition), at) => {
                Goal::Is((condition, *at), Value::Bool(true))
            }
            Goal::Conjunct(..) => return Ok(false),
            Goal::Passes(name, at, argument) => {
                match (self.values.get(&(*at, *name)), known(self, *argument)?) {
                    (Some(value), _) => Goal::Is(*argument, value.clone()),
                    (None, Some(value)) => {
                        return Ok(self.values.insert((*at, name), value).is_none());
                    }
                    _ => return Ok(false),
                }
            }
            Goal::Is(placed, wanted) => match known(self, *placed)? {
                Some(value) => return if value == *wanted { Ok(true) } else { Err("false") },
                None => return self.take_apart(*placed, wanted),
            },
        };
        self.goals.push(next);
        Ok(true)
    }

    fn take_apart(&mut self, (expr, at): Placed<'s>, wanted: &Value) -> Result<bool, Fault> {
        match (expr, wanted) {
            (Expr::Name(name), _) => _ = self.values.insert(self.key(name, at), wanted.clone()),
            (Expr::Apply(cons, parts), _) if cons == "::" => {
                let Value::List(items) = wanted else { return Err("false") };
                let (head, tail) = items.split_first().ok_or("false")?;
                self.goals.extend([
                    Goal::Is((&parts[0], at), head.clone()),
                    Goal::Is((&parts[1], at), Value::List(tail.to_vec())),
                ]);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn propagate(&mut self) -> Result<(), Fault> {
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for goal in std::mem::take(&mut self.goals) {
                match self.advance(&goal)? {
                    true => progress = true,
                    false => self.goals.push(goal),
                }
            }
        }
        Ok(())
    }
}

/// Often a value that another variable has, and mostly a list for a name such as `xs`.
fn random_value(search: &Search, name: &str, random: &mut Rng, blocks: usize) -> Value {
    if random.u8(..6) == 0
        && let Some(taken) = random.choice(search.values.values())
    {
        return taken.clone();
    }
    match if name.ends_with('s') && random.u8(..8) > 0 { 4 } else { random.u8(..24) } {
        0 => Value::Null,
        1 => Value::Bool(random.bool()),
        2 | 3 => Value::Pointer(random.usize(1..=blocks + 1), random.i128(0..3)),
        4 | 5 => Value::List((0..random.u8(..3)).map(|_| Value::Int(random.i128(0..2))).collect()),
        6..10 => Value::Int(random.i128(-2..8)),
        _ => Value::Int(random.i128(0..3)),
    }
}

/// One try at a state that satisfies the precondition.
pub fn inhabit<'s>(
    source: &'s Source,
    item: &'s Item,
    random: &mut Rng,
) -> Option<(Search<'s>, Heap)> {
    let goals = item.assertions[0].iter().map(|conjunct| Goal::Conjunct(conjunct, 0)).collect();
    let mut search = Search { source, item, values: BTreeMap::new(), goals, unfoldings: 0 };
    let is_predicate = |goal: &Goal| matches!(goal, Goal::Conjunct(Conjunct::Predicate(name, _), _) if name != "freed");
    while let Some(index) = search.goals.iter().position(is_predicate) {
        let Goal::Conjunct(Conjunct::Predicate(name, arguments), at) = search.goals.remove(index)
        else {
            unreachable!()
        };
        let clauses =
            source.predicates.iter().find(|predicate| predicate.name == *name)?.assertions.len();
        (search.unfoldings < 12).then_some(())?;
        search.unfold(name, arguments, at, random.usize(..clauses))?;
    }
    let mut blocks = 0;
    loop {
        search.propagate().ok()?;
        let (mut addresses, mut others) = (Vec::new(), Vec::new());
        for goal in &search.goals {
            match goal {
                Goal::Conjunct(Conjunct::Cells { start, values, whole_block }, at) => {
                    addresses.extend(
                        search.unset((start, *at)).into_iter().map(|key| (key, *whole_block)),
                    );
                    others.splice(0..0, values.iter().flat_map(|value| search.unset((value, *at))));
                }
                Goal::Conjunct(Conjunct::Predicate(_, freed), at) => {
                    addresses
                        .extend(search.unset((&freed[0], *at)).into_iter().map(|key| (key, true)));
                }
                Goal::Conjunct(Conjunct::Pure(expr), at) => {
                    others.extend(search.unset((expr, *at)).pop())
                }
                Goal::Is(placed, _) | Goal::Passes(_, _, placed) => {
                    others.extend(search.unset(*placed))
                }
            }
        }
        others.extend(
            item.parameters
                .iter()
                .map(|name| (0, name.as_str()))
                .filter(|key| !search.values.contains_key(key)),
        );
        let (key, value) = match (addresses.first(), others.first()) {
            (Some((key, false)), _) if blocks > 0 && random.bool() => {
                (*key, Value::Pointer(blocks, random.i128(0..4)))
            }
            (Some((key, whole_block)), _) => {
                blocks += 1;
                (*key, Value::Pointer(blocks, if *whole_block { 0 } else { random.i128(0..2) }))
            }
            (None, Some(key)) => (*key, random_value(&search, key.1, random, blocks)),
            (None, None) => break,
        };
        search.values.insert(key, value);
    }
    let heap = heap_of(&mut search, blocks + 1)?;
    Some((search, heap))
}

/// The heap that the remaining goals describe, unless they clash.
fn heap_of(search: &mut Search, block_count: usize) -> Option<Heap> {
    let mut heap = Heap { block_count, ..Heap::default() };
    for goal in std::mem::take(&mut search.goals) {
        let fits = match goal {
            Goal::Conjunct(Conjunct::Cells { start, values, whole_block }, at) => {
                let Ok(Value::Pointer(block, first)) = search.value((start, at)) else {
                    return None;
                };
                for (offset, value) in (first..).zip(values) {
                    heap.cells
                        .insert((block, offset), search.value((value, at)).ok()?)
                        .is_none()
                        .then_some(())?;
                }
                !whole_block
                    || (first == 0 && heap.bounds.insert(block, values.len() as i128).is_none())
            }
            Goal::Conjunct(Conjunct::Predicate(_, freed), at) => {
                matches!(search.value((&freed[0], at)), Ok(Value::Pointer(block, 0)) if heap.freed.insert(block))
            }
            _ => false,
        };
        fits.then_some(())?;
    }
    let is_inside = |(block, offset): &(usize, i128)| {
        *offset >= 0
            && !heap.freed.contains(block)
            && heap.bounds.get(block).is_none_or(|bound| offset < bound)
    };
    heap.cells.keys().all(is_inside).then_some(heap)
}

/// Whether the postcondition holds, or may for all that the oracle can tell. If `exactly`, it must
/// also own all the cells.
pub fn satisfies(before: &Search, result: Option<Value>, heap: &Heap, exactly: bool) -> bool {
    let mut search = before.clone();
    search.values.extend(result.map(|result| ((0, "ret"), result)));
    search.goals =
        search.item.assertions[1].iter().map(|conjunct| Goal::Conjunct(conjunct, 0)).collect();
    may_hold(search, heap.clone(), exactly, &mut { MAX_UNFOLDINGS })
}

fn may_hold(mut search: Search, mut heap: Heap, exactly: bool, budget: &mut usize) -> bool {
    if let Err(fault) = search.propagate() {
        return fault == TOO_LARGE;
    }
    let rank = |goal: &Goal| match goal {
        Goal::Conjunct(Conjunct::Cells { start, .. }, at) => {
            search.unset((start, *at)).is_empty().then_some(0)
        }
        Goal::Conjunct(Conjunct::Predicate(_, arguments), at) => {
            search.unset((&arguments[0], *at)).is_empty().then_some(1)
        }
        _ => None,
    };
    let ready = search
        .goals
        .iter()
        .enumerate()
        .filter_map(|(index, goal)| Some((rank(goal)?, index)))
        .min();
    let Some((_, index)) = ready else {
        return !search.goals.is_empty() || !exactly || heap.cells.is_empty();
    };
    match search.goals.remove(index) {
        Goal::Conjunct(Conjunct::Cells { start, values, whole_block }, at) => {
            let Ok(Value::Pointer(block, first)) = search.value((start, at)) else { return false };
            for (offset, value) in (first..).zip(values) {
                let Some(held) = heap.cells.remove(&(block, offset)) else { return false };
                search.goals.push(Goal::Is((value, at), held));
            }
            let is_bounded = !whole_block
                || (first == 0 && heap.bounds.remove(&block) == Some(values.len() as i128));
            is_bounded && may_hold(search, heap, exactly, budget)
        }
        Goal::Conjunct(Conjunct::Predicate(name, arguments), at) if name == "freed" => {
            let is_freed = matches!(search.value((&arguments[0], at)), Ok(Value::Pointer(block, 0)) if heap.freed.remove(&block));
            is_freed && may_hold(search, heap, exactly, budget)
        }
        Goal::Conjunct(Conjunct::Predicate(name, arguments), at) => {
            *budget = budget.saturating_sub(1);
            let unfolded = |clause| {
                let mut search = search.clone();
                search.unfold(name, arguments, at, clause).map(|()| search)
            };
            *budget == 0
                || (0..)
                    .map_while(unfolded)
                    .any(|search| may_hold(search, heap.clone(), exactly, budget))
        }
        _ => unreachable!("only resources are ranked"),
    }
}
