//! The meaning of each operator on terms: its value, and the conditions on which it faults.

use gillie_gil::{Binary, IntType, Kind, Type, Unary, Value};
use gillie_solver::Term;

use super::evaluator::Evaluator;
use crate::limits::{INTEGER_BITS, LIST_ITEMS};
use crate::{Fault, Sentence, Step, sentence};

const ZERO: Term = Term::Int(0);
/// The shift operators take counts below this.
const SHIFT_LIMIT: i64 = 256;

fn describe(range: IntType) -> String {
    format!("{} {}-bit integer", if range.signed { "a signed" } else { "an unsigned" }, range.bits)
}

impl Evaluator<'_> {
    pub(super) fn ensure(
        &mut self,
        condition: &Term,
        kind: Kind,
        message: impl FnOnce() -> Sentence,
    ) -> Step<()> {
        self.require(condition, || Fault::new(kind, message()))
    }

    fn integer(&mut self, value: &Term) -> Step<Term> {
        self.typed(value, Type::Int)
    }

    fn both(&mut self, wanted: Type, left: &Term, right: &Term) -> Step<(Term, Term)> {
        Ok((self.typed(left, wanted)?, self.typed(right, wanted)?))
    }

    pub(super) fn unary(&mut self, operator: Unary, operand: &Term) -> Step<Term> {
        Ok(match operator {
            Unary::Not => self.typed(operand, Type::Bool)?.not(),
            Unary::Holds => operand.equals(&Term::Bool(true)),
            Unary::BoolToInt => self.typed(operand, Type::Bool)?.bool_to_int(),
            Unary::Negate => self.integer(operand)?.neg(),
            Unary::BitNot => self.integer(operand)?.bit_not(),
            // A conversion between integer types is a copy, which may be of uninitialised bits.
            Unary::Wrap(_) if *operand == Term::Uninit => Term::Uninit,
            Unary::Wrap(range) => match operand.as_partial() {
                Some((bits, unset)) => {
                    Term::partial(&self.integer(&bits)?.wrap(range), &unset.wrap(range))
                }
                None => self.integer(operand)?.wrap(range),
            },
            Unary::Checked(range) => {
                let value = self.integer(operand)?;
                self.ensure(&value.fits(range), Kind::SignedOverflow, || {
                    let verb = if value.is_concrete() {
                        ", does not fit in "
                    } else {
                        ", may not fit in "
                    };
                    sentence!["the result, ", &value, verb, describe(range)]
                })?;
                value
            }
            Unary::ShiftCount(width) => self.shift_count(operand, width.into())?,
            Unary::HasType(wanted) => self.initialised(operand)?.has_type(wanted),
            Unary::Length => self.typed(operand, Type::List)?.len(),
            Unary::Reverse => self.typed(operand, Type::List)?.rev(),
            Unary::Bag => self.typed(operand, Type::List)?.bag(),
            Unary::Head => self.non_empty(operand)?.head(),
            Unary::Tail => self.non_empty(operand)?.tail(),
            Unary::SetOf => {
                let list = self.typed(operand, Type::List)?;
                self.ensure(&list.all_of_type(Type::Int), Kind::TypeError, || {
                    sentence!["a set holds only integers"]
                })?;
                Term::set_of(&list)
            }
            Unary::Float(operator) => self.float_unary(operator, operand)?,
        })
    }

    /// In a scan and its replays, unset bits are carried through a mask or a shift by a constant,
    /// since a later mask may drop them.
    fn with_unset_bits(&self, operator: Binary, left: &Term, right: &Term) -> Option<Term> {
        use Binary::*;
        if self.cx.has_all_memory() || !self.cx.may_choose() {
            return None;
        }
        let swaps = operator != ShiftRight && right.is_partial();
        let (operand, constant) = if swaps { (right, left) } else { (left, right) };
        let (bits, unset) = operand.as_partial().filter(|it| it.0.sort() == Some(Type::Int))?;
        let (bits, unset) = match (operator, constant.as_i128()?) {
            (BitAnd, _) => (bits.bit_and(constant), unset.bit_and(constant)),
            (BitOr, _) => (bits.bit_or(constant), unset.bit_and(&constant.bit_not())),
            (ShiftRight, 0..128) => (bits.shr(constant), unset.shr(constant)),
            _ => return None,
        };
        Some(Term::partial(&bits, &unset))
    }

    pub(super) fn binary(&mut self, operator: Binary, left: &Term, right: &Term) -> Step<Term> {
        use Binary::*;
        let on = |this: &mut Self, wanted: Type, apply: fn(&Term, &Term) -> Term| {
            this.both(wanted, left, right).map(|(left, right)| apply(&left, &right))
        };
        if let Some(masked) = self.with_unset_bits(operator, left, right) {
            return Ok(masked);
        }
        match operator {
            And => on(self, Type::Bool, Term::and),
            Or => on(self, Type::Bool, Term::or),
            Equal => {
                let (left, right) = (self.initialised(left)?, self.initialised(right)?);
                self.check_equality(&left, &right)?;
                Ok(left.equals(&right))
            }
            NotEqual => Ok(self.binary(Equal, left, right)?.not()),
            Less => on(self, Type::Int, Term::less),
            LessEqual => on(self, Type::Int, Term::less_equal),
            Greater => on(self, Type::Int, |left, right| right.less(left)),
            GreaterEqual => on(self, Type::Int, |left, right| right.less_equal(left)),
            Add => self.add(left, right),
            Subtract => {
                let right = self.integer(right)?.neg();
                self.add(left, &right)
            }
            Multiply => {
                let product = on(self, Type::Int, Term::mul)?;
                self.within_size(product)
            }
            Divide | Remainder | CheckedRemainder(_) => self.divide(operator, left, right),
            BitAnd => on(self, Type::Int, Term::bit_and),
            BitOr => on(self, Type::Int, Term::bit_or),
            BitXor => on(self, Type::Int, Term::bit_xor),
            ShiftLeft => Ok(self.integer(left)?.shl(&self.shift_count(right, SHIFT_LIMIT)?)),
            ShiftRight => Ok(self.integer(left)?.shr(&self.shift_count(right, SHIFT_LIMIT)?)),
            CheckedShiftLeft(range) => self.checked_shift(range, left, right),
            PointerAdd => Ok(self.typed(left, Type::Pointer)?.pointer_add(&self.integer(right)?)),
            PointerDifference => {
                let (left, right) = self.both(Type::Pointer, left, right)?;
                self.ensure(&left.block().equals(&right.block()), Kind::InvalidPointer, || {
                    sentence![
                        "this orders or subtracts pointers into different objects, ",
                        &left,
                        " and ",
                        &right
                    ]
                })?;
                self.check_order(&left, &right)?;
                Ok(left.offset().sub(&right.offset()))
            }
            Cons => Ok(self.initialised(left)?.cons(&self.typed(right, Type::List)?)),
            Concat => {
                let joined = on(self, Type::List, Term::concat)?;
                self.refuse_unless(&Term::Bool(joined.item_count() <= LIST_ITEMS), || {
                    Fault::new(
                        Kind::Bound,
                        sentence![format!(
                            "this list has more than {LIST_ITEMS} items, which is the limit"
                        )],
                    )
                })?;
                Ok(joined)
            }
            Nth | Take | Drop => self.index(operator, left, right),
            Count => Ok(self.initialised(left)?.count(&self.typed(right, Type::List)?)),
            Union => on(self, Type::Set, Term::union),
            Intersection => on(self, Type::Set, Term::intersection),
            Difference => on(self, Type::Set, Term::difference),
            Subset => on(self, Type::Set, Term::subset),
            Member => Ok(self.integer(left)?.member(&self.typed(right, Type::Set)?)),
            Float(operator, format) => self.float_binary(operator, format, left, right),
        }
    }

    fn add(&mut self, left: &Term, right: &Term) -> Step<Term> {
        let (left, right) = (self.initialised(left)?, self.initialised(right)?);
        if left.sort() == Some(Type::Int) && right.sort() == Some(Type::Int) {
            return Ok(left.add(&right));
        }
        let mut is = |value: &Term, wanted: Type| self.cx.simplify(&value.has_type(wanted));
        let (left_points, right_points) = (is(&left, Type::Pointer), is(&right, Type::Pointer));
        let (left_counts, right_counts) = (is(&left, Type::Int), is(&right, Type::Int));
        self.require(&left_counts.or(&left_points), || Fault::ill_typed(&left, Type::Int))?;
        let right_fits = right_counts.or(&right_points.and(&left_counts));
        self.require(&right_fits, || Fault::ill_typed(&right, Type::Int))?;
        let moved = |pointer: &Term, by: &Term| {
            pointer.cast(Type::Pointer).pointer_add(&by.cast(Type::Int))
        };
        let sum = left.cast(Type::Int).add(&right.cast(Type::Int));
        let value =
            left_points.ite(&moved(&left, &right), &right_points.ite(&moved(&right, &left), &sum));
        Ok(self.cx.simplify(&value))
    }

    /// Repeated squaring would otherwise fill the memory.
    fn within_size(&mut self, product: Term) -> Step<Term> {
        if product.is_concrete()
            && product.as_i128().is_none()
            && matches!(product.to_value(), Some(Value::Int(value)) if value.bits() > INTEGER_BITS)
        {
            self.refuse_unless(&Term::Bool(false), || {
                Fault::new(
                    Kind::Bound,
                    sentence![format!(
                        "this integer has more than {INTEGER_BITS} bits, which is the limit"
                    )],
                )
            })?;
        }
        Ok(product)
    }

    fn divide(&mut self, operator: Binary, left: &Term, right: &Term) -> Step<Term> {
        let (left, right) = self.both(Type::Int, left, right)?;
        self.ensure(&right.equals(&ZERO).not(), Kind::DivisionByZero, || match right {
            ZERO => sentence!["this divides ", &left, " by zero"],
            _ => sentence!["the divisor, ", &right, ", may be zero"],
        })?;
        if let Binary::CheckedRemainder(range) = operator {
            // The one quotient of a signed type that overflows, put so that the solver sees no division.
            let overflows = match range.signed && left.fits(range) == Term::Bool(true) {
                true => left.equals(&Term::big(range.least())).and(&right.equals(&Term::Int(-1))),
                false => left.div(&right).fits(range).not(),
            };
            self.ensure(&overflows.not(), Kind::SignedOverflow, || {
                sentence![
                    "the quotient of ",
                    &left,
                    " and ",
                    &right,
                    " does not fit in ",
                    describe(range)
                ]
            })?;
        }
        Ok(if operator == Binary::Divide { left.div(&right) } else { left.rem(&right) })
    }

    fn shift_count(&mut self, count: &Term, width: i64) -> Step<Term> {
        let count = self.integer(count)?;
        let valid = ZERO.less_equal(&count).and(&count.less(&Term::Int(width)));
        self.ensure(&valid, Kind::InvalidShift, || {
            sentence![
                "this shifts by ",
                &count,
                format!(", and the count must be from 0 to {}", width - 1)
            ]
        })?;
        // Giving the count its range keeps the shifted value narrow for the solver.
        let bits = (width - 1).max(1).ilog2() + 1;
        Ok(if valid == Term::Bool(true) { count } else { count.bits(0, bits) })
    }

    fn checked_shift(&mut self, range: IntType, value: &Term, count: &Term) -> Step<Term> {
        let value = self.integer(value)?;
        let count = self.shift_count(count, range.bits.into())?;
        self.ensure(&ZERO.less_equal(&value), Kind::InvalidShift, || {
            sentence!["this shifts a negative value, ", &value, ", to the left"]
        })?;
        let shifted = value.shl(&count);
        self.ensure(&shifted.fits(range), Kind::InvalidShift, || {
            sentence![&value, " shifted left by ", &count, " does not fit in ", describe(range)]
        })?;
        Ok(shifted.wrap(range))
    }

    fn non_empty(&mut self, list: &Term) -> Step<Term> {
        let list = self.typed(list, Type::List)?;
        self.ensure(&ZERO.less(&list.len()), Kind::OutOfBounds, || {
            sentence!["this needs a list that is not empty, and is given ", &list]
        })?;
        Ok(list)
    }

    fn index(&mut self, operator: Binary, list: &Term, index: &Term) -> Step<Term> {
        let (list, index) = (self.typed(list, Type::List)?, self.integer(index)?);
        let below = if operator == Binary::Nth {
            index.less(&list.len())
        } else {
            index.less_equal(&list.len())
        };
        self.ensure(&ZERO.less_equal(&index).and(&below), Kind::OutOfBounds, || {
            sentence!["position ", &index, " is outside the list ", &list]
        })?;
        Ok(match operator {
            Binary::Nth => list.nth(&index),
            Binary::Take => list.take(&index),
            _ => list.drop(&index),
        })
    }
}
