//! Random terms, each with its true value under a number of assignments.

use fastrand::Rng;
use gillie_gil::{Domain, IntType, Type, Value};
use num_bigint::BigInt;

use super::reference::{self, held_to, integer, items, members, parts, truth};
use crate::{Path, Term};

#[derive(Clone)]
pub struct Sample {
    pub term: Term,
    /// One for each assignment.
    pub values: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Theme {
    /// Three tiny integers, with every assignment to them.
    Tiny,
    /// Machine integers of all widths.
    Machine,
    /// Sums of unbounded integers.
    Linear,
    /// Dynamic values, pointers, lists and sets.
    Dynamic,
}

pub struct Generator {
    pub random: Rng,
    pub symbols: Vec<Sample>,
    theme: Theme,
    made: Vec<Sample>,
}

const WIDTHS: [u8; 10] = [1, 2, 3, 7, 8, 16, 32, 64, 127, 128];
const SORTS: [Type; 5] = [Type::Int, Type::Bool, Type::List, Type::Pointer, Type::Set];

fn apply<const N: usize>(
    operands: [Sample; N],
    build: impl Fn([&Term; N]) -> Term,
    meaning: impl Fn([&Value; N]) -> Value,
) -> Sample {
    let values = (0..operands[0].values.len())
        .map(|at| meaning(operands.each_ref().map(|one| &one.values[at])));
    Sample { term: build(operands.each_ref().map(|one| &one.term)), values: values.collect() }
}

fn arithmetic(
    operands: [Sample; 2],
    build: fn(&Term, &Term) -> Term,
    meaning: fn(BigInt, BigInt) -> BigInt,
) -> Sample {
    apply(operands, |[a, b]| build(a, b), |[a, b]| Value::Int(meaning(integer(a), integer(b))))
}

impl Sample {
    pub fn not(self) -> Sample {
        apply([self], |[a]| a.not(), |[a]| Value::Bool(!truth(a)))
    }
}

impl Generator {
    pub fn new(seed: u64, theme: Theme, path: &mut Path) -> Generator {
        let mut this = Generator {
            random: Rng::with_seed(seed),
            symbols: Vec::new(),
            theme,
            made: Vec::new(),
        };
        for index in 0..if theme == Theme::Dynamic { 7 } else { 3 } {
            let domain = match (theme, index) {
                (Theme::Tiny, _) => {
                    Domain::Of(Type::Machine(IntType { signed: this.random.bool(), bits: 3 }))
                }
                (Theme::Machine, _) => Domain::Of(Type::Machine(this.int_type())),
                (Theme::Linear, _) | (_, 0) => Domain::Of(Type::Int),
                (_, 1 | 2) => Domain::Any,
                (_, 3) => Domain::Data,
                _ => Domain::Of(this.pick(&SORTS)),
            };
            let values = match (theme, domain) {
                (Theme::Tiny, Domain::Of(Type::Machine(int))) => {
                    (0..512).map(|all| Value::Int(int.wrap(&(all >> (3 * index)).into()))).collect()
                }
                _ => (0..24).map(|_| this.value(domain, 2)).collect(),
            };
            this.symbols.push(Sample { term: path.fresh(domain, 1), values });
        }
        this
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn int_type(&mut self) -> IntType {
        let widths = if self.theme == Theme::Tiny { &WIDTHS[..5] } else { &WIDTHS[..] };
        IntType { signed: self.random.bool(), bits: self.pick(widths) }
    }

    fn number(&mut self) -> BigInt {
        let near = BigInt::from(self.random.i32(-2..4));
        match (self.theme, self.random.u8(..6)) {
            (Theme::Tiny, 0..3) => self.random.i32(-9..17).into(),
            (Theme::Machine, 0 | 1) => {
                (BigInt::from(1) << self.pick(&[7, 8, 15, 31, 32, 63, 64, 126, 127, 128])) + near
            }
            (Theme::Machine, 2) => near - (BigInt::from(1) << self.pick(&[7, 31, 63, 127])),
            (Theme::Machine, 3) => (self.random.i128(..) >> self.random.u32(..128)).into(),
            _ => near,
        }
    }

    fn value(&mut self, domain: Domain, depth: u32) -> Value {
        let sort = match domain {
            Domain::Of(sort) => sort,
            _ => self.pick(&[
                Type::Null,
                Type::Int,
                Type::Int,
                Type::Bool,
                Type::List,
                Type::String,
                Type::Set,
                Type::Pointer,
            ]),
        };
        let inner = if domain == Domain::Data { domain } else { Domain::Any };
        match sort {
            Type::Machine(int) => Value::Int(int.wrap(&self.number())),
            Type::Int => Value::Int(self.number()),
            Type::Bool => Value::Bool(self.random.bool()),
            Type::String => Value::String(self.pick(&["", "a"]).into()),
            Type::List => Value::List(
                (0..self.random.u32(..=depth)).map(|_| self.value(inner, depth - 1)).collect(),
            ),
            Type::Set => Value::Set((0..self.random.u32(..3)).map(|_| self.number()).collect()),
            Type::Pointer if domain != Domain::Data => Value::Pointer {
                block: self.random.i32(0..2).into(),
                offset: self.random.i32(0..2).into(),
            },
            _ => Value::Null,
        }
    }

    fn constant(&self, value: Value) -> Sample {
        Sample { term: Term::from_value(&value), values: vec![value; self.symbols[0].values.len()] }
    }

    /// A term of the sort, or with `None` of any.
    pub fn sample(&mut self, sort: Option<Type>, depth: u32) -> Sample {
        let fitting: Vec<usize> =
            (0..self.made.len()).filter(|at| self.made[*at].term.sort() == sort).collect();
        if !fitting.is_empty() && self.random.u8(..5) == 0 {
            let at = self.pick(&fitting);
            return self.made[at].clone();
        }
        let is_leaf = depth == 0 || sort != Some(Type::Bool) && self.random.u8(..5) == 0;
        let below = depth.saturating_sub(1);
        let sample = match sort {
            Some(Type::Bool) if self.theme != Theme::Dynamic && is_leaf => self.comparison(0),
            _ if is_leaf => self.leaf(sort),
            _ if self.random.u8(..10) == 0 => {
                let operands = [Some(Type::Bool), sort, sort].map(|sort| self.sample(sort, below));
                apply(
                    operands,
                    |[c, a, b]| c.ite(a, b),
                    |[c, a, b]| if truth(c) { a } else { b }.clone(),
                )
            }
            Some(Type::Int) => self.integer(below),
            Some(Type::Bool) => self.condition(below),
            Some(Type::List) => self.list(below),
            Some(Type::Set) => self.set(below),
            Some(_) => apply(
                self.of([Type::Pointer, Type::Int], below),
                |[p, n]| p.pointer_add(n),
                |[p, n]| Value::Pointer { block: parts(p).0, offset: parts(p).1 + integer(n) },
            ),
            None if self.random.bool() => apply(
                self.of([Type::List, Type::Int], below),
                |[l, i]| l.nth(i),
                |[l, i]| reference::nth(l, i),
            ),
            None => {
                let sort = self.pick(&SORTS);
                self.sample(Some(sort), below)
            }
        };
        if sample.values.iter().any(|value| integer(value).bits() > 600) {
            return self.leaf(sort);
        }
        self.made.push(sample.clone());
        sample
    }

    fn of<const N: usize>(&mut self, sorts: [Type; N], depth: u32) -> [Sample; N] {
        sorts.map(|sort| self.sample(Some(sort), depth))
    }

    fn leaf(&mut self, sort: Option<Type>) -> Sample {
        let fits = |symbol: &&Sample| sort.is_none() || [None, sort].contains(&symbol.term.sort());
        let fitting: Vec<Sample> = self.symbols.iter().filter(fits).cloned().collect();
        if fitting.is_empty() || self.random.u8(..3) == 0 {
            let value = self.value(sort.map_or(Domain::Any, Domain::Of), 2);
            return self.constant(value);
        }
        let symbol = self.pick(&fitting);
        sort.map_or(symbol.clone(), |sort| {
            apply([symbol], |[a]| a.cast(sort), |[a]| reference::cast(a, sort))
        })
    }

    fn integer(&mut self, depth: u32) -> Sample {
        let choice = match self.theme {
            Theme::Linear => self.pick(&[0, 0, 1, 1, 1, 2, 2, 4, 5]),
            Theme::Dynamic => self.pick(&[0, 1, 17, 17, 18, 19, 20]),
            _ if self.random.u8(..16) == 0 => return self.table(depth),
            _ => self.random.u8(..17),
        };
        let int = self.int_type();
        let (low, width) =
            (u32::from(self.int_type().bits) - self.random.u32(..2), u32::from(int.bits));
        match choice {
            17 => {
                return apply(
                    self.of([Type::List], depth),
                    |[l]| l.len(),
                    |[l]| Value::int(items(l).len()),
                );
            }
            18 => {
                return apply(
                    self.of([Type::Pointer], depth),
                    |[p]| p.block(),
                    |[p]| Value::Int(parts(p).0),
                );
            }
            19 => {
                return apply(
                    self.of([Type::Pointer], depth),
                    |[p]| p.offset(),
                    |[p]| Value::Int(parts(p).1),
                );
            }
            20 => {
                return apply(
                    [self.sample(None, depth)],
                    |[a]| a.cast(Type::Int),
                    |[a]| Value::Int(integer(a)),
                );
            }
            _ => {}
        }
        let a = self.sample(Some(Type::Int), depth);
        let constant = match choice {
            _ if choice < 2 || self.theme != Theme::Linear && choice != 2 && self.random.bool() => {
                None
            }
            9 | 10 => Some(low.into()),
            _ => Some(self.number()),
        };
        let b = match constant {
            Some(value) => self.constant(Value::Int(value)),
            None => self.sample(Some(Type::Int), depth),
        };
        match choice {
            0 => arithmetic([a, b], Term::add, |a, b| a + b),
            1 => arithmetic([a, b], Term::sub, |a, b| a - b),
            2 | 3 => arithmetic([a, b], Term::mul, |a, b| a * b),
            4 => apply([a, b], |[a, b]| a.div(b), |[a, b]| reference::divided(a, b, |a, b| a / b)),
            5 => apply([a, b], |[a, b]| a.rem(b), |[a, b]| reference::divided(a, b, |a, b| a % b)),
            6 => arithmetic([a, b], Term::bit_and, |a, b| a & b),
            7 => arithmetic([a, b], Term::bit_or, |a, b| a | b),
            8 => arithmetic([a, b], Term::bit_xor, |a, b| a ^ b),
            9 => {
                apply([a, b], |[a, b]| a.shl(b), |[a, b]| Value::Int(integer(a) << held_to(b, 255)))
            }
            10 => {
                apply([a, b], |[a, b]| a.shr(b), |[a, b]| Value::Int(integer(a) >> held_to(b, 255)))
            }
            11 | 12 => apply([a], |[a]| a.wrap(int), |[a]| Value::Int(int.wrap(&integer(a)))),
            13 => apply([a], |[a]| a.bit_not(), |[a]| Value::Int(!integer(a))),
            14 => apply(
                self.of([Type::Bool], depth),
                |[c]| c.bool_to_int(),
                |[c]| Value::int(u8::from(truth(c))),
            ),
            15 => apply(
                [a],
                |[a]| a.bits(low, width),
                |[a]| Value::Int(IntType::unsigned(int.bits).wrap(&(integer(a) >> low))),
            ),
            _ => apply(
                [a],
                |[a]| a.bits(0, low).bit_or(&a.bits(low, width).shl(&Term::Int(low.into()))),
                |[a]| Value::Int(integer(a) & ((BigInt::from(1) << (low + width)) - 1)),
            ),
        }
    }

    fn table(&mut self, depth: u32) -> Sample {
        let (mut start, mut runs) = (self.random.i64(-6..2), Vec::new());
        for _ in 0..self.random.u8(1..12) {
            runs.push((start, i128::try_from(self.number()).unwrap_or(i128::MAX)));
            start += self.pick(&[1, 1, 1, 2, 100]);
        }
        let entry = |index: &Value| {
            let reached = runs.iter().rfind(|(start, _)| BigInt::from(*start) <= integer(index));
            Value::int(reached.unwrap_or(&runs[0]).1)
        };
        apply(self.of([Type::Int], depth), |[index]| index.table(&runs), |[index]| entry(index))
    }

    fn comparison(&mut self, depth: u32) -> Sample {
        let (operands, int) = (self.of([Type::Int; 2], depth), self.int_type());
        match self.random.u8(..7) {
            0 | 1 => {
                apply(operands, |[a, b]| a.less(b), |[a, b]| Value::Bool(integer(a) < integer(b)))
            }
            2 | 3 => apply(
                operands,
                |[a, b]| a.less_equal(b),
                |[a, b]| Value::Bool(integer(a) <= integer(b)),
            ),
            4 => {
                apply(operands, |[a, _]| a.fits(int), |[a, _]| Value::Bool(int.holds(&integer(a))))
            }
            _ => apply(operands, |[a, b]| a.equals(b), |[a, b]| Value::Bool(a == b)),
        }
    }

    fn condition(&mut self, depth: u32) -> Sample {
        let sort = self.pick(&[
            Type::Null,
            Type::Int,
            Type::List,
            Type::Pointer,
            Type::Machine(IntType::unsigned(1)),
        ]);
        let compared = self.pick(&[
            None,
            None,
            Some(Type::List),
            Some(Type::List),
            Some(Type::Pointer),
            Some(Type::Set),
        ]);
        let equation =
            |operands| apply(operands, |[a, b]| a.equals(b), |[a, b]| Value::Bool(a == b));
        match self.random.u8(..if self.theme == Theme::Dynamic { 21 } else { 10 }) {
            0 => self.sample(Some(Type::Bool), depth).not(),
            1 => apply(
                self.of([Type::Bool; 2], depth),
                |[a, b]| a.and(b),
                |[a, b]| Value::Bool(truth(a) && truth(b)),
            ),
            2 => apply(
                self.of([Type::Bool; 2], depth),
                |[a, b]| a.or(b),
                |[a, b]| Value::Bool(truth(a) || truth(b)),
            ),
            3 => equation(self.of([Type::Bool; 2], depth)),
            4..10 => self.comparison(depth),
            10..16 => equation([compared; 2].map(|sort| self.sample(sort, depth))),
            16 => apply(
                [self.sample(None, depth)],
                |[a]| a.has_type(sort),
                |[a]| Value::Bool(a.has_type(sort)),
            ),
            17 => apply(
                self.of([Type::List], depth),
                |[l]| l.all_of_type(sort),
                |[l]| Value::Bool(items(l).iter().all(|item| item.has_type(sort))),
            ),
            18 => apply(
                self.of([Type::Int, Type::Set], depth),
                |[a, s]| a.member(s),
                |[a, s]| Value::Bool(members(s).contains(&integer(a))),
            ),
            19 => apply(
                self.of([Type::Set; 2], depth),
                |[a, b]| a.subset(b),
                |[a, b]| Value::Bool(members(a).is_subset(&members(b))),
            ),
            _ => apply(
                self.of([Type::Set, Type::Int], depth),
                |[s, n]| {
                    Term::forall(0, &Term::bound(0).member(s).implies(&Term::bound(0).less(n)))
                },
                |[s, n]| Value::Bool(members(s).iter().all(|member| *member < integer(n))),
            ),
        }
    }

    fn list(&mut self, depth: u32) -> Sample {
        let [list, count] = self.of([Type::List, Type::Int], depth);
        let cut = |l: &Value, n: &Value| held_to(n, items(l).len());
        match self.random.u8(..8) {
            0 | 1 => apply(
                [self.sample(None, depth), list],
                |[a, l]| a.cons(l),
                |[a, l]| Value::List([vec![a.clone()], items(l)].concat()),
            ),
            2 | 3 => apply(
                [self.sample(Some(Type::List), depth), list],
                |[a, b]| a.concat(b),
                |[a, b]| Value::List([items(a), items(b)].concat()),
            ),
            4 => apply(
                [list],
                |[l]| l.rev(),
                |[l]| Value::List(items(l).into_iter().rev().collect()),
            ),
            5 => apply(
                [list, count],
                |[l, n]| l.take(n),
                |[l, n]| Value::List(items(l)[..cut(l, n)].to_vec()),
            ),
            6 => apply(
                [list, count],
                |[l, n]| l.drop(n),
                |[l, n]| Value::List(items(l)[cut(l, n)..].to_vec()),
            ),
            _ => apply(
                [self.sample(None, depth), count],
                |[a, n]| Term::repeat(a, n),
                |[a, n]| Value::List(vec![a.clone(); held_to(n, usize::MAX)]),
            ),
        }
    }

    fn set(&mut self, depth: u32) -> Sample {
        let sets = self.of([Type::Set; 2], depth);
        match self.random.u8(..5) {
            0 => apply(sets, |[a, b]| a.union(b), |[a, b]| Value::Set(&members(a) | &members(b))),
            1 => apply(
                sets,
                |[a, b]| a.intersection(b),
                |[a, b]| Value::Set(&members(a) & &members(b)),
            ),
            2 => apply(
                sets,
                |[a, b]| a.difference(b),
                |[a, b]| Value::Set(&members(a) - &members(b)),
            ),
            3 => apply(
                self.of([Type::List], depth),
                |[l]| Term::set_of(l),
                |[l]| Value::Set(items(l).iter().map(integer).collect()),
            ),
            _ => apply(
                self.of([Type::Int], depth),
                |[a]| Term::set_of(&Term::list(vec![a.clone()])),
                |[a]| Value::Set([integer(a)].into()),
            ),
        }
    }

    /// The term under one assignment, by the constructors.
    pub fn evaluate(&self, term: &Term, assignment: usize) -> Term {
        term.substitute(&mut |symbol| {
            Some(Term::from_value(&self.symbols[symbol.id() as usize].values[assignment]))
        })
    }
}
