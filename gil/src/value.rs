//! Concrete values.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::BigInt;

use crate::Type;

/// A concrete value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Null,
    /// May be copied; any operator or branch on it is an `uninitialised` fault.
    Uninit,
    Bool(bool),
    Int(BigInt),
    /// An offset into a block, which is an uninterpreted symbol that `uSym` made or a global or
    /// procedure. Block 0 is no block: it holds C's null pointer and bare addresses, and it is
    /// the only block that a program may write as a literal.
    Pointer {
        block: BigInt,
        offset: BigInt,
    },
    String(Arc<str>),
    List(Vec<Value>),
    Set(BTreeSet<BigInt>),
    Type(Type),
}

impl Value {
    pub fn int(value: impl Into<BigInt>) -> Value {
        Value::Int(value.into())
    }

    /// A pointer into no block. Address 0 is C's null pointer.
    pub fn bare_address(address: impl Into<BigInt>) -> Value {
        Value::Pointer { block: 0.into(), offset: address.into() }
    }

    /// Its type, which for an integer is always `Int`. An uninitialised value has none.
    pub fn type_of(&self) -> Option<Type> {
        Some(match self {
            Value::Uninit => return None,
            Value::Null => Type::Null,
            Value::Bool(_) => Type::Bool,
            Value::Int(_) => Type::Int,
            Value::Pointer { .. } => Type::Pointer,
            Value::String(_) => Type::String,
            Value::List(_) => Type::List,
            Value::Set(_) => Type::Set,
            Value::Type(_) => Type::Type,
        })
    }

    pub fn has_type(&self, wanted: Type) -> bool {
        match (self, wanted.machine()) {
            (Value::Int(value), Some(range)) => range.holds(value),
            _ => self.type_of() == Some(wanted),
        }
    }
}
