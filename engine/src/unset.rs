//! Inputs that a memory model draws itself, when bytes that were never set are first read.
//!
//! A test makes a symbol for each such read, and notes where the bytes lie. A concrete run may read
//! them in another order and in other pieces, so a replay is given them by place: its step stops with
//! a [`Question`], and is made again once that is answered. The replay lists its answers among its
//! inputs, in its own order, which is the order in which `run` asks for them.

use gillie_gil::{Domain, IntType, Type, Value};
use gillie_solver::{Model, Term};
use rustc_hash::FxHashMap;

use crate::chain::Chain;
use crate::{Context, Fault, Step};

/// Some bytes of a run of unset bytes. Runs are numbered in the order in which a path makes them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnsetBytes {
    pub run: i64,
    pub offset: Term,
    /// An integer or a float, which takes whole bytes, least significant first.
    pub ty: Type,
}

impl UnsetBytes {
    pub fn new(run: i64, offset: Term, ty: Type) -> UnsetBytes {
        UnsetBytes { run, offset, ty }
    }

    fn integers(&self) -> IntType {
        self.ty.machine().unwrap_or(IntType::unsigned(8))
    }

    fn count(&self) -> u32 {
        self.integers().bits.div_ceil(8).into()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub(crate) name: String,
    pub(crate) bytes: UnsetBytes,
}

/// How a path comes by the values of unset bytes.
#[derive(Clone)]
pub(crate) enum UnsetSource {
    /// It has made these symbols so far.
    Symbols(Chain<(UnsetBytes, Term)>),
    /// It asks, and this answers its last question.
    Answers(Option<Term>),
}

impl UnsetSource {
    pub(crate) fn symbols(&self) -> Vec<(UnsetBytes, Term)> {
        match self {
            UnsetSource::Symbols(drawn) => drawn.to_vec(),
            UnsetSource::Answers(_) => Vec::new(),
        }
    }
}

impl Context {
    /// An input for bytes that were never set. The memory must remember it before it asks anything
    /// else, and make it agree with earlier ones that may overlap it. Only a whole program has these.
    pub fn draw_unset(&mut self, bytes: UnsetBytes, name: impl FnOnce() -> String) -> Step<Term> {
        if let UnsetSource::Answers(answer) = &mut self.unset {
            return answer.take().ok_or_else(|| {
                let question = Some(Box::new(Question { name: name(), bytes }));
                Fault { question, ..Fault::uninitialised() }.into()
            });
        }
        let symbol = self.fresh(Domain::Of(bytes.ty));
        if let UnsetSource::Symbols(drawn) = &mut self.unset {
            drawn.push((bytes, symbol.clone()));
        }
        Ok(symbol)
    }
}

/// What a model says of the unset bytes of a path. Those that the path never read are 0.
#[derive(Clone, PartialEq)]
pub(crate) struct UnsetValues(FxHashMap<(i64, Term), Term>);

impl UnsetValues {
    pub(crate) fn of(symbols: &[(UnsetBytes, Term)], model: &Model) -> Option<UnsetValues> {
        let (mut values, known) = (FxHashMap::default(), |term| model.evaluate(term));
        for (bytes, symbol) in symbols {
            let [offset, value] =
                [known(&bytes.offset)?, known(symbol)?].map(|it| Term::from_value(&it));
            for at in 0..bytes.count() {
                values
                    .insert((bytes.run, offset.add(&Term::Int(at.into()))), value.bits(8 * at, 8));
            }
        }
        Some(UnsetValues(values))
    }

    pub(crate) fn at(&self, bytes: &UnsetBytes) -> Value {
        let known = (0..bytes.count()).filter_map(|at| {
            let byte = self.0.get(&(bytes.run, bytes.offset.add(&Term::Int(at.into()))))?;
            Some(byte.shl(&Term::Int((8 * at).into())))
        });
        let whole = known.fold(Term::Int(0), |whole, byte| whole.add(&byte));
        whole.wrap(bytes.integers()).to_value().unwrap_or(Value::Null)
    }
}
