//! Values, operators and heaps.

use std::collections::{BTreeMap, BTreeSet};

use super::parse::Expr;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Int(i128),
    Pointer(usize, i128),
    List(Vec<Value>),
}

/// The kind of a fault, or one of the two below.
pub type Fault = &'static str;
/// A variable with no value.
pub const UNSET: Fault = "uninitialised";
/// A number or a list that is too large for the oracle, which then has no opinion.
pub const TOO_LARGE: Fault = "too large";

/// What is owned.
#[derive(Clone, Debug, Default)]
pub struct Heap {
    pub cells: BTreeMap<(usize, i128), Value>,
    pub bounds: BTreeMap<usize, i128>,
    pub freed: BTreeSet<usize>,
    pub block_count: usize,
}

pub fn evaluate(expr: &Expr, look_up: &dyn Fn(&str) -> Option<Value>) -> Result<Value, Fault> {
    use Value::*;
    let (operator, operands) = match expr {
        Expr::Literal(value) => return Ok(value.clone()),
        Expr::Name(name) => return look_up(name).ok_or(UNSET),
        Expr::Apply(operator, operands) => (operator.as_str(), operands),
    };
    let truth = |index: usize| match evaluate(&operands[index], look_up)? {
        Bool(truth) => Ok(truth),
        _ => Err("type-error"),
    };
    match operator {
        "&&" => return Ok(Bool(truth(0)? && truth(1)?)),
        "||" => return Ok(Bool(truth(0)? || truth(1)?)),
        "?" => return evaluate(&operands[if truth(0)? { 1 } else { 2 }], look_up),
        _ => {}
    }
    let values =
        operands.iter().map(|operand| evaluate(operand, look_up)).collect::<Result<Vec<_>, _>>()?;
    let value = match (operator, &values[..]) {
        ("[", _) => List(values),
        ("==", [a, b]) => Bool(a == b),
        ("!=", [a, b]) => Bool(a != b),
        ("!", [Bool(a)]) => Bool(!a),
        ("-", [Int(a)]) => Int(-a),
        ("<", [Int(a), Int(b)]) | (">", [Int(b), Int(a)]) => Bool(a < b),
        ("<=", [Int(a), Int(b)]) | (">=", [Int(b), Int(a)]) => Bool(a <= b),
        ("+", [Int(a), Int(b)]) => Int(a + b),
        ("-", [Int(a), Int(b)]) => Int(a - b),
        ("*", [Int(a), Int(b)]) => Int(a * b),
        ("/" | "%", [Int(_), Int(0)]) => return Err("division-by-zero"),
        ("/", [Int(a), Int(b)]) => Int(a / b),
        ("%", [Int(a), Int(b)]) => Int(a % b),
        ("+", [Pointer(block, at), Int(by)] | [Int(by), Pointer(block, at)]) => {
            Pointer(*block, at + by)
        }
        ("-", [Pointer(block, at), Int(by)]) => Pointer(*block, at - by),
        ("::", [head, List(tail)]) => List([std::slice::from_ref(head), tail].concat()),
        ("@", [List(front), List(back)]) => List([&front[..], back].concat()),
        ("len", [List(items)]) => Int(items.len() as i128),
        ("rev", [List(items)]) => List(items.iter().rev().cloned().collect()),
        ("hd", [List(items)]) => items.first().ok_or("out-of-bounds")?.clone(),
        ("tl", [List(items)]) => List(items.get(1..).ok_or("out-of-bounds")?.to_vec()),
        (":Int", [value]) => Bool(matches!(value, Int(_))),
        (":List", [value]) => Bool(matches!(value, List(_))),
        _ => return Err("type-error"),
    };
    if is_too_large(&value, &mut 500) { Err(TOO_LARGE) } else { Ok(value) }
}

fn is_too_large(value: &Value, room: &mut i32) -> bool {
    *room -= 1;
    match value {
        Value::Int(number) | Value::Pointer(_, number) => number.abs() >= 1 << 62,
        Value::List(items) => {
            *room < items.len() as i32 || items.iter().any(|item| is_too_large(item, room))
        }
        _ => false,
    }
}

impl Heap {
    pub fn allocate(&mut self, size: &Value) -> Result<Value, Fault> {
        let size = match size {
            Value::Int(..0) => return Err("out-of-bounds"),
            Value::Int(1000..) => return Err(TOO_LARGE),
            Value::Int(size) => *size,
            _ => return Err("type-error"),
        };
        self.block_count += 1;
        self.bounds.insert(self.block_count, size);
        self.cells.extend((0..size).map(|offset| ((self.block_count, offset), Value::Null)));
        Ok(Value::Pointer(self.block_count, 0))
    }

    pub fn cell(&mut self, pointer: &Value) -> Result<&mut Value, Fault> {
        match pointer {
            Value::Null => Err("null-dereference"),
            Value::Pointer(block, _) if self.freed.contains(block) => Err("use-after-free"),
            Value::Pointer(block, offset) => {
                self.cells.get_mut(&(*block, *offset)).ok_or("out-of-bounds")
            }
            _ => Err("type-error"),
        }
    }

    pub fn free(&mut self, pointer: &Value) -> Result<Value, Fault> {
        let Value::Pointer(block, 0) = *pointer else { return Err("invalid-free") };
        if !self.freed.insert(block) {
            return Err("double-free");
        }
        for offset in 0..self.bounds.remove(&block).ok_or("missing-resource")? {
            self.cells.remove(&(block, offset)).ok_or("missing-resource")?;
        }
        Ok(Value::Null)
    }
}
