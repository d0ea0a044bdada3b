//! The meaning of the constructors on plain values. It shares no code with them.

use std::collections::BTreeSet;

use gillie_gil::{Type, Value};
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

pub fn integer(value: &Value) -> BigInt {
    if let Value::Int(value) = value { value.clone() } else { BigInt::zero() }
}

pub fn truth(value: &Value) -> bool {
    *value == Value::Bool(true)
}

pub fn items(value: &Value) -> Vec<Value> {
    if let Value::List(items) = value { items.clone() } else { Vec::new() }
}

pub fn members(value: &Value) -> BTreeSet<BigInt> {
    if let Value::Set(members) = value { members.clone() } else { BTreeSet::new() }
}

pub fn parts(value: &Value) -> (BigInt, BigInt) {
    match value {
        Value::Pointer { block, offset } => (block.clone(), offset.clone()),
        _ => Default::default(),
    }
}

pub fn held_to(value: &Value, most: usize) -> usize {
    integer(value).clamp(0.into(), most.into()).to_usize().expect("it is small")
}

pub fn divided(a: &Value, b: &Value, divide: fn(BigInt, BigInt) -> BigInt) -> Value {
    Value::Int(if integer(b).is_zero() { BigInt::zero() } else { divide(integer(a), integer(b)) })
}

pub fn nth(list: &Value, index: &Value) -> Value {
    integer(index)
        .to_usize()
        .and_then(|index| items(list).get(index).cloned())
        .unwrap_or(Value::Null)
}

pub fn cast(value: &Value, wanted: Type) -> Value {
    match wanted {
        Type::Int => Value::Int(integer(value)),
        Type::Bool => Value::Bool(truth(value)),
        Type::List => Value::List(items(value)),
        Type::Set => Value::Set(members(value)),
        _ => Value::Pointer { block: parts(value).0, offset: parts(value).1 },
    }
}
