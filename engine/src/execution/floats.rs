//! Floating-point operators on terms.
//!
//! Terms model most of them exactly. The others are computed on known values, for which a command
//! may fork if there are few.

use gillie_gil::{Binary, FloatBinary, FloatType, FloatUnary, Kind, Type, Unary, Value, evaluate};
use gillie_solver::Term;

use super::evaluator::Evaluator;
use crate::{Fault, Step, sentence};

const EXTENDED: &str = "80-bit floating point";
const DOES_NOT_FIT: &str = "this floating-point value does not fit in the integer type";

impl Evaluator<'_> {
    pub(super) fn float_unary(&mut self, operator: FloatUnary, operand: &Term) -> Step<Term> {
        let (wanted, result) = match operator {
            FloatUnary::FromInt(format) => (Type::Int, format),
            FloatUnary::Negate(format) | FloatUnary::ToInt(format, _) => {
                (Type::Float(format), format)
            }
            FloatUnary::Convert(from, to) => (Type::Float(from), to),
            FloatUnary::Math(_) => (Type::Float(FloatType::F64), FloatType::F64),
        };
        let operand = self.typed(operand, wanted)?;
        if let FloatUnary::ToInt(format, range) = operator
            && let Some(fits) = operand.float_fits(format, range)
        {
            self.ensure(&fits, Kind::SignedOverflow, || sentence![DOES_NOT_FIT])?;
        }
        if let Some(value) = operand.float_unary(operator) {
            return Ok(value);
        }
        let what = match operator {
            FloatUnary::Math(function) => &format!("`{}`", function.name()),
            FloatUnary::ToInt(..) if result != FloatType::F80 => "conversion to 128 bits",
            _ => EXTENDED,
        };
        self.on_known_values(what, &[operand], |values| {
            evaluate::unary(Unary::Float(operator), &values[0])
        })
    }

    pub(super) fn float_binary(
        &mut self,
        operator: FloatBinary,
        format: FloatType,
        left: &Term,
        right: &Term,
    ) -> Step<Term> {
        let left = self.typed(left, Type::Float(format))?;
        let right = self.typed(right, Type::Float(format))?;
        if let Some(value) = left.float_binary(operator, format, &right) {
            return Ok(value);
        }
        let what = match operator {
            FloatBinary::Remainder => "`fmod`",
            FloatBinary::Power => "`pow`",
            FloatBinary::Atan2 => "`atan2`",
            FloatBinary::Hypot => "`hypot`",
            _ => EXTENDED,
        };
        self.on_known_values(what, &[left, right], |values| {
            evaluate::binary(Binary::Float(operator, format), &values[0], &values[1])
        })
    }

    fn on_known_values(
        &mut self,
        what: &str,
        operands: &[Term],
        apply: impl FnOnce(&[Value]) -> Result<Value, Kind>,
    ) -> Step<Term> {
        let mut values = Vec::new();
        for operand in operands {
            let mut operand = self.cx.simplify(operand);
            if !operand.is_concrete() && self.may_fork() {
                operand = self.cx.settle(&operand)?.unwrap_or(operand);
            }
            let Some(value) = operand.to_value() else {
                let message = sentence![format!(
                    "{what} is not modelled on a value that depends on inputs, unless they have few values"
                )];
                let fault = Fault {
                    needs_concrete: Some(operand),
                    ..Fault::new(Kind::Unsupported, message)
                };
                return self.refuse_unless(&Term::Bool(false), || fault).map(|()| Term::Int(0));
            };
            values.push(value);
        }
        match apply(&values) {
            Ok(value) => Ok(Term::from_value(&value)),
            Err(kind) => {
                let message = match kind {
                    Kind::SignedOverflow => DOES_NOT_FIT,
                    _ => "this operand is not a floating-point number",
                };
                self.ensure(&Term::Bool(false), kind, || sentence![message]).map(|()| Term::Int(0))
            }
        }
    }
}
