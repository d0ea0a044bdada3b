//! The rule of each operator: the classes that it needs of its operands, and the one that it gives.

use gillie_assertions::show;
use gillie_gil::{Binary, Diagnostic, Expr, Span, Type, Unary, Value, evaluate};
use num_traits::ToPrimitive;

use super::classes::Sort;
use super::infer::{Form, Inference, Typed, is_null, unknown_step};
use crate::annotations::marks::mark_of;

fn folded(value: Result<Value, gillie_gil::Kind>) -> Option<i128> {
    if let Ok(Value::Int(value)) = value { value.to_i128() } else { None }
}

impl Inference {
    pub(super) fn unary(&mut self, operator: Unary, operand: &Expr, span: Span) -> Typed {
        let value = |class, typed| Typed { class, form: Form::Value(None), operands: vec![typed] };
        match operator {
            Unary::Not => {
                let operand = self.condition(operand);
                self.convertible(Form::Truth, vec![operand])
            }
            // Only lowering writes this, and it means GIL's operators.
            Unary::Holds => self.convertible(Form::Truth, Vec::new()),
            Unary::HasType(ty) => {
                if ty == Type::Null {
                    let error = Diagnostic::new(span, "no value of C has the type `Null`");
                    self.errors.push(error.with_help("compare the pointer with `NULL`"));
                }
                let operand = self.stored(operand, ty);
                self.convertible(Form::Truth, vec![operand])
            }
            Unary::Negate | Unary::BitNot => {
                let typed = self.infer(operand);
                if typed.is_convertible() {
                    let result = |value| folded(evaluate::unary(operator, &Value::int(value)));
                    let form = Form::Constant(typed.constant().and_then(result));
                    return self.convertible(form, vec![typed]);
                }
                if operator == Unary::BitNot {
                    let integer = self.class_of(Type::Int);
                    self.agree(typed.class, integer, operand.span);
                }
                self.classes.fix(typed.class);
                value(typed.class, typed)
            }
            Unary::Length => {
                let list = self.list(operand).0;
                self.of_sort(Some(Sort::Integer), vec![list])
            }
            Unary::Reverse | Unary::Tail | Unary::Bag => {
                let list = self.list(operand).0;
                value(list.class, list)
            }
            Unary::Head => {
                let (list, element) = self.list(operand);
                value(element, list)
            }
            Unary::SetOf => {
                let integer = self.class_of(Type::Int);
                let list = self.expect(operand, Sort::List(integer));
                self.of_sort(Some(Sort::Set), vec![list])
            }
            Unary::Wrap(_)
            | Unary::Checked(_)
            | Unary::ShiftCount(_)
            | Unary::BoolToInt
            | Unary::Float(_) => {
                let operand = self.expect(operand, Sort::Integer);
                value(operand.class, operand)
            }
        }
    }

    pub(super) fn binary(&mut self, operator: Binary, left: &Expr, right: &Expr) -> Typed {
        use Binary::*;
        let is_scaled = matches!(mark_of(left), Some((_, Type::Pointer, _)));
        let (operands, result) = match operator {
            And | Or => {
                let operands = vec![self.condition(left), self.condition(right)];
                return self.convertible(Form::Truth, operands);
            }
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => {
                return self.comparison(operator, left, right);
            }
            Add | Subtract if is_scaled => ([Sort::Pointer, Sort::Integer], Some(Sort::Pointer)),
            PointerAdd => ([Sort::Pointer, Sort::Integer], Some(Sort::Pointer)),
            PointerDifference => ([Sort::Pointer; 2], Some(Sort::Integer)),
            Union | Intersection | Difference => ([Sort::Set; 2], Some(Sort::Set)),
            Member => ([Sort::Integer, Sort::Set], None),
            Subset => ([Sort::Set; 2], None),
            Count => {
                let (value, (list, element)) = (self.infer(left), self.list(right));
                self.agree(value.class, element, left.span);
                return self.of_sort(Some(Sort::Integer), vec![value, list]);
            }
            Cons | Concat | Nth | Take | Drop => return self.on_lists(operator, left, right),
            Add | Subtract | Multiply | Divide | Remainder | CheckedRemainder(_) | BitAnd
            | BitOr | BitXor | ShiftLeft | ShiftRight | CheckedShiftLeft(_) | Float(..) => {
                return self.arithmetic(operator, left, right);
            }
        };
        let operands = vec![self.expect(left, operands[0]), self.expect(right, operands[1])];
        match result {
            Some(_) => self.of_sort(result, operands),
            None => self.convertible(Form::Truth, operands),
        }
    }

    fn on_lists(&mut self, operator: Binary, left: &Expr, right: &Expr) -> Typed {
        let (class, operands) = if operator == Binary::Cons {
            let (head, (tail, element)) = (self.infer(left), self.list(right));
            self.agree(head.class, element, left.span);
            (tail.class, vec![head, tail])
        } else {
            let (list, element) = self.list(left);
            let wanted =
                if operator == Binary::Concat { Sort::List(element) } else { Sort::Integer };
            let other = self.expect(right, wanted);
            (if operator == Binary::Nth { element } else { list.class }, vec![list, other])
        };
        Typed { class, form: Form::Value(None), operands }
    }

    fn comparison(&mut self, operator: Binary, left: &Expr, right: &Expr) -> Typed {
        let operands = vec![self.infer(left), self.infer(right)];
        let is_equality = matches!(operator, Binary::Equal | Binary::NotEqual);
        for (side, other, index) in [(left, right, 1), (right, left, 0)] {
            if is_equality && is_null(other) && self.may_be_optional(side, other.span) {
                return self.convertible(Form::Truth, operands);
            }
            if is_equality && operands[index].constant() == Some(0) {
                self.refuse_if_optional(side);
            }
        }
        self.agree(operands[1].class, operands[0].class, right.span);
        match is_equality {
            true => self.classes.compare(operands[0].class),
            false => self.classes.fix(operands[0].class),
        }
        for (variable, constant, span) in [(0, 1, right.span), (1, 0, left.span)] {
            if let Some((int, value)) =
                operands[variable].unsigned().zip(operands[constant].constant())
                && value < 0
            {
                let (name, converted) =
                    (show::type_name(Type::Machine(int)), int.wrap(&value.into()));
                let message = format!(
                    "this is negative and is compared with an `{name}`, but integers do not wrap in an assertion"
                );
                let help = format!("C would convert it to {converted}; write that");
                self.errors.push(Diagnostic::new(span, message).with_help(help));
            }
        }
        self.convertible(Form::Truth, operands)
    }

    fn arithmetic(&mut self, operator: Binary, left: &Expr, right: &Expr) -> Typed {
        use Binary::{Add, Divide, Multiply, Subtract};
        let operands = vec![self.infer(left), self.infer(right)];
        if operands.iter().all(Typed::is_convertible) {
            let result =
                |(a, b)| folded(evaluate::binary(operator, &Value::int(a), &Value::int(b)));
            let value = operands[0].constant().zip(operands[1].constant()).and_then(result);
            return self.convertible(Form::Constant(value), operands);
        }
        let takes_floats = matches!(operator, Add | Subtract | Multiply | Divide);
        let class = self.classes.new_class((!takes_floats).then_some(Sort::Integer));
        self.classes.fix(class);
        for (operand, span) in operands.iter().zip([left.span, right.span]) {
            if matches!(operator, Add | Subtract)
                && self.classes.sort(operand.class) == Some(Sort::Pointer)
            {
                self.errors.push(unknown_step(span));
                break;
            }
            self.agree(operand.class, class, span);
        }
        Typed { class, form: Form::Value(None), operands }
    }
}
