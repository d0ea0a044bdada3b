//! Finds the class of every part of an expression, and unifies those that must agree.

use gillie_assertions::{descend, show};
use gillie_gil::{Binary, Diagnostic, Expr, ExprKind, IntType, Name, Span, Type, Value};
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::classes::{Clash, Class, Classes, Sort};
use crate::annotations::marks::{Mark, mark_of};

/// What is known of an expression, and of each of its operands.
pub(super) struct Typed {
    /// For a truth value or a constant, that of the value which C converts it to.
    pub class: Class,
    pub form: Form,
    pub operands: Vec<Typed>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A GIL boolean.
    Truth,
    /// An equality that gives a variable its value, and so gives it a float's very bits.
    Definition,
    /// An equality that lowering made, to give a value a second name.
    Alias,
    /// An integer made of literals and truth values, which takes on the sort beside it.
    Constant(Option<i128>),
    /// With its C type, where it is a variable that has an integer one.
    Value(Option<IntType>),
}

impl Typed {
    pub(super) fn is_truth(&self) -> bool {
        matches!(self.form, Form::Truth | Form::Definition | Form::Alias)
    }

    pub(super) fn is_convertible(&self) -> bool {
        !matches!(self.form, Form::Value(_))
    }

    /// Its type, if C does arithmetic on it without a sign.
    pub(super) fn unsigned(&self) -> Option<IntType> {
        match self.form {
            Form::Value(int) => int.filter(|int| !int.signed && int.bits >= 32),
            _ => None,
        }
    }

    pub(super) fn constant(&self) -> Option<i128> {
        if let Form::Constant(value) = self.form { value } else { None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub class: Class,
    pub int: Option<IntType>,
    /// Whether matching has its value before it comes to the pure conjuncts that are left.
    pub is_determined: bool,
    /// Whether it is an integer or else `NULL`, as Gillian-C's proofs write a value that may be absent.
    pub is_optional: bool,
}

impl Variable {
    pub(super) fn new(class: Class, is_determined: bool) -> Variable {
        Variable { class, int: None, is_determined, is_optional: false }
    }
}

/// By name, and whether it is a logical variable.
pub(super) type Variables = FxHashMap<(Name, bool), Variable>;

/// A list that is written out. Whether it is a tuple shows only once its items have their sorts.
pub(super) struct ListLiteral {
    element: Class,
    /// Each with its place, and whether it is a number other than 0.
    items: Vec<(Class, Span, bool)>,
}

/// What inference holds while it is inside one declaration.
#[derive(Default)]
pub(super) struct Local {
    pub variables: Variables,
    /// What a logical variable is in other cases of the specification. It matters if a tactic names it.
    pub namesakes: FxHashMap<Name, Vec<Class>>,
    lists: Vec<ListLiteral>,
    /// The parameters that are compared with `NULL`. Each is a pointer, unless it is optional.
    nullable: Vec<(Name, Class, Span)>,
}

#[derive(Default)]
pub(super) struct Inference {
    pub classes: Classes,
    pub errors: Vec<Diagnostic>,
    pub local: Local,
    /// The classes of each pure function's result and parameters, which are the same at every use.
    functions: FxHashMap<Name, Vec<Class>>,
}

pub(in crate::annotations) fn unknown_step(span: Span) -> Diagnostic {
    Diagnostic::new(span, "nothing says what this points to, so the size of a step is unknown")
        .with_help("move it by bytes, as in `#p p+ (#i * sizeof(int))`")
}

fn key(expr: &Expr) -> Option<(Name, bool)> {
    match &expr.kind {
        ExprKind::Logical(name) => Some((name.clone(), true)),
        ExprKind::Variable(name) => Some((name.clone(), false)),
        _ => None,
    }
}

pub(super) fn is_null(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Literal(Value::Pointer { .. }))
}

impl Inference {
    /// Ends a declaration, and goes back to `outer`. It gives the parameters that are `NULL` in one
    /// place and integers in another.
    pub(super) fn leave(&mut self, outer: Local) -> Vec<Name> {
        let Local { lists, nullable, .. } = std::mem::replace(&mut self.local, outer);
        let mut optional = Vec::new();
        for (name, class, span) in nullable {
            if self.classes.sort(class) == Some(Sort::Integer) {
                optional.push(name);
            } else {
                let pointer = self.class_of(Type::Pointer);
                self.agree(pointer, class, span);
            }
        }
        self.type_lists(lists);
        optional
    }

    fn type_lists(&mut self, lists: Vec<ListLiteral>) {
        let (tuples, uniform): (Vec<_>, Vec<_>) =
            lists.into_iter().partition(|it| self.is_tuple(it));
        for ListLiteral { element, items } in tuples {
            match (self.classes.sort(element), items.first()) {
                (None | Some(Sort::Mixed), _) | (_, None) => {
                    let mixed = self.classes.new_class(Some(Sort::Mixed));
                    self.agree(element, mixed, Span::NONE);
                }
                (Some(sort), Some((_, span, _))) => self.errors.push(Diagnostic::new(
                    *span,
                    format!("these items have several types, and each must be {sort}"),
                )),
            }
        }
        for ListLiteral { element, items } in uniform {
            let is_tuple = self.classes.sort(element) == Some(Sort::Mixed);
            for (class, span, _) in items {
                if !is_tuple || matches!(self.classes.sort(class), Some(Sort::Float(_))) {
                    self.agree(class, element, span);
                }
            }
        }
    }

    fn is_tuple(&mut self, list: &ListLiteral) -> bool {
        let sort = |(class, _, is_number): &(Class, Span, bool)| {
            self.classes.sort(*class).or(is_number.then_some(Sort::Integer))
        };
        let sorts: Vec<Sort> = list.items.iter().filter_map(sort).collect();
        let kind = std::mem::discriminant::<Sort>;
        sorts.iter().all(|sort| !matches!(sort, Sort::Float(_)))
            && sorts.iter().any(|sort| kind(sort) != kind(&sorts[0]))
    }

    /// Lets these logical variables stand for something new.
    pub(super) fn forget(&mut self, names: &[Name]) {
        for name in names {
            self.local.variables.remove(&(name.clone(), true));
            self.local.namesakes.remove(name);
        }
    }

    /// The variable that the expression is. A function's own have their types in marks instead.
    fn variable(&mut self, expr: &Expr) -> Option<&mut Variable> {
        let key = key(expr)?;
        if key.1 && !self.local.variables.contains_key(&key) {
            let class = self.classes.new_class(None);
            self.local.variables.insert(key.clone(), Variable::new(class, false));
        }
        self.local.variables.get_mut(&key)
    }

    /// Notes that matching learns the variables of a pattern, which is a value of type `int`.
    pub(super) fn determine(&mut self, pattern: &Expr, int: Option<IntType>) {
        if let Some(variable) = self.variable(pattern) {
            variable.int = variable.int.or(int);
        }
        pattern.walk(&mut |part| {
            if let Some(variable) = key(part).and_then(|key| self.local.variables.get_mut(&key)) {
                variable.is_determined = true;
            }
        });
    }

    /// Notes that matching learns `#head` from `#head :: #tail`.
    pub(super) fn determine_by_lists(&mut self, formula: &Expr) {
        let ExprKind::Binary(Binary::Equal, ..) = formula.kind else { return };
        formula.walk(&mut |part| {
            if matches!(part.kind, ExprKind::List(_) | ExprKind::Binary(Binary::Cons, ..))
                && mark_of(part).is_none()
            {
                for item in part.operands().filter(|item| key(item).is_some()) {
                    self.determine(item, None);
                }
            }
        });
    }

    pub(super) fn class_of(&mut self, ty: Type) -> Class {
        let sort = match ty {
            Type::Bool | Type::Int | Type::Machine(_) => Some(Sort::Integer),
            Type::Float(format) => Some(Sort::Float(format)),
            Type::Pointer => Some(Sort::Pointer),
            Type::String => Some(Sort::String),
            Type::Set => Some(Sort::Set),
            Type::List => Some(Sort::List(self.classes.new_class(None))),
            Type::Null | Type::Type => None,
        };
        self.classes.new_class(sort)
    }

    pub(super) fn agree(&mut self, found: Class, wanted: Class, span: Span) {
        self.agree_as(found, wanted, span, |wanted| format!("{wanted} is needed"));
    }

    pub(super) fn agree_as(
        &mut self,
        found: Class,
        wanted: Class,
        span: Span,
        need: impl FnOnce(&str) -> String,
    ) {
        let Err(Clash { found, wanted, in_lists }) = self.classes.unify(found, wanted) else {
            return;
        };
        let say =
            |sort| if in_lists { format!("a list that holds {sort}") } else { format!("{sort}") };
        let error =
            Diagnostic::new(span, format!("this is {}, and {}", say(found), need(&say(wanted))));
        self.errors.push(match (found, wanted) {
            (Sort::Integer | Sort::Float(_), Sort::Integer | Sort::Float(_)) => error
                .with_help("an assertion converts only integer constants to a floating-point type"),
            _ => error,
        });
    }

    pub(super) fn expect(&mut self, expr: &Expr, sort: Sort) -> Typed {
        let (typed, wanted) = (self.infer(expr), self.classes.new_class(Some(sort)));
        self.agree(typed.class, wanted, expr.span);
        typed
    }

    pub(super) fn argument(&mut self, expr: &Expr, parameter: Variable, callee: &Name) -> Typed {
        let typed = self.infer(expr);
        if let Some(variable) = self.variable(expr).filter(|it| it.int.is_none()) {
            variable.is_optional |= parameter.is_optional;
        }
        if !(parameter.is_optional && is_null(expr)) {
            self.agree_as(typed.class, parameter.class, expr.span, |wanted| {
                format!("`{callee}` takes {wanted} here")
            });
        }
        typed
    }

    /// In C, `NULL` is equal to 0, and an optional value tells them apart.
    pub(super) fn refuse_if_optional(&mut self, expr: &Expr) {
        if self.variable(expr).is_some_and(|variable| variable.is_optional) {
            let message = "this may be an integer or `NULL`, so a test against zero is unclear";
            self.errors.push(Diagnostic::new(expr.span, message));
        }
    }

    /// Whether a comparison of this with `NULL` leaves its sort open.
    pub(super) fn may_be_optional(&mut self, expr: &Expr, null: Span) -> bool {
        match (self.variable(expr).copied(), &expr.kind) {
            (Some(Variable { is_optional: true, .. }), _) => true,
            (Some(Variable { class, int: None, .. }), ExprKind::Variable(name)) => {
                self.local.nullable.push((name.clone(), class, null));
                true
            }
            _ => false,
        }
    }

    /// An expression that is said to be a value of a type.
    pub(super) fn stored(&mut self, expr: &Expr, ty: Type) -> Typed {
        let (typed, wanted) = (self.infer(expr), self.class_of(ty));
        let need = |wanted: &str| match ty {
            Type::Machine(_) => format!("a value of type `{}` is needed", show::type_name(ty)),
            _ => format!("{wanted} is needed"),
        };
        self.agree_as(typed.class, wanted, expr.span, need);
        if let (Type::Machine(int), Some(value)) = (ty, typed.constant())
            && !int.holds(&value.into())
        {
            let name = if int.bits == 1 { "bool".into() } else { show::type_name(ty) };
            self.errors.push(Diagnostic::new(expr.span, format!("no `{name}` is {value}")));
        }
        typed
    }

    /// An expression that is used as a truth value.
    pub(super) fn condition(&mut self, expr: &Expr) -> Typed {
        let typed = self.infer(expr);
        if !typed.is_truth() {
            self.refuse_if_optional(expr);
            self.classes.fix(typed.class);
        }
        typed
    }

    /// A pure conjunct, whose equalities may give variables their values.
    pub(super) fn fact(&mut self, formula: &Expr) -> Typed {
        match &formula.kind {
            ExprKind::Binary(Binary::And, left, right) => {
                let operands = descend(|| vec![self.fact(left), self.fact(right)]);
                self.convertible(Form::Truth, operands)
            }
            ExprKind::Binary(Binary::Equal, left, right) => {
                let mut typed = self.infer(formula);
                if matches!(left.kind, ExprKind::Logical(_)) && left.span == formula.span {
                    return Typed { form: Form::Alias, ..typed };
                }
                for (side, other) in [(left, 1), (right, 0)] {
                    if let Some(variable) = self.variable(side).filter(|it| !it.is_determined) {
                        variable.is_determined = true;
                        if let Form::Value(int) = typed.operands[other].form {
                            variable.int = int;
                        }
                        typed.form = Form::Definition;
                        break;
                    }
                }
                typed
            }
            _ => self.condition(formula),
        }
    }

    pub(super) fn convertible(&mut self, form: Form, operands: Vec<Typed>) -> Typed {
        let class = self.classes.new_class(None);
        self.classes.fix(class);
        Typed { class, form, operands }
    }

    pub(super) fn of_sort(&mut self, sort: Option<Sort>, operands: Vec<Typed>) -> Typed {
        Typed { class: self.classes.new_class(sort), form: Form::Value(None), operands }
    }

    /// A list, and the class of its elements.
    pub(super) fn list(&mut self, expr: &Expr) -> (Typed, Class) {
        let element = self.classes.new_class(None);
        (self.expect(expr, Sort::List(element)), element)
    }

    pub(super) fn infer(&mut self, expr: &Expr) -> Typed {
        descend(|| match (mark_of(expr), &expr.kind) {
            (Some((mark, ty, inner)), _) => self.marked(mark, ty, inner),
            (_, ExprKind::Literal(literal)) => self.literal(literal),
            (_, ExprKind::Variable(_) | ExprKind::Logical(_)) => self.named(expr),
            (_, ExprKind::Address(_)) => self.of_sort(Some(Sort::Pointer), Vec::new()),
            (_, ExprKind::Unary(operator, operand)) => self.unary(*operator, operand, expr.span),
            (_, ExprKind::Binary(operator, left, right)) => self.binary(*operator, left, right),
            (_, ExprKind::Conditional(parts)) => self.conditional(parts),
            (_, ExprKind::List(items)) => self.list_literal(items),
            (_, ExprKind::Forall(name, body)) => self.forall(name, body),
            (_, ExprKind::Apply(name, arguments)) => self.application(name, arguments),
        })
    }

    fn application(&mut self, name: &Name, arguments: &[Expr]) -> Typed {
        let fixed = |_| {
            let class = self.classes.new_class(None);
            self.classes.fix(class);
            class
        };
        let classes = self.functions.entry(name.clone());
        let classes = classes.or_insert_with(|| (0..=arguments.len()).map(fixed).collect()).clone();
        let argument = |(argument, class): (&Expr, &Class)| {
            self.argument(argument, Variable::new(*class, true), name)
        };
        let operands = arguments.iter().zip(&classes[1..]).map(argument).collect();
        Typed { class: classes[0], form: Form::Value(None), operands }
    }

    fn marked(&mut self, mark: Mark, ty: Type, inner: &Expr) -> Typed {
        if ty == Type::Null {
            let message = "this function returns nothing, so `ret` has no value";
            self.errors.push(Diagnostic::new(inner.span, message));
        }
        let typed = self.stored(inner, ty);
        let int = match ty {
            Type::Machine(int) if mark == Mark::Declared => Some(int),
            _ => None,
        };
        Typed { class: typed.class, form: Form::Value(int), operands: vec![typed] }
    }

    fn literal(&mut self, literal: &Value) -> Typed {
        match literal {
            Value::Bool(_) => self.convertible(Form::Truth, Vec::new()),
            Value::Int(value) => self.convertible(Form::Constant(value.to_i128()), Vec::new()),
            _ => {
                let class = self.class_of(literal.type_of().unwrap_or(Type::Null));
                Typed { class, form: Form::Value(None), operands: Vec::new() }
            }
        }
    }

    fn named(&mut self, expr: &Expr) -> Typed {
        let Some(&mut Variable { class, int, .. }) = self.variable(expr) else {
            return self.of_sort(None, Vec::new());
        };
        if let ExprKind::Logical(name) = &expr.kind {
            for other in self.local.namesakes.remove(name).unwrap_or_default() {
                self.agree_as(class, other, expr.span, |other| {
                    format!("in another case of the specification it is {other}")
                });
            }
        }
        Typed { class, form: Form::Value(int), operands: Vec::new() }
    }

    fn conditional(&mut self, [test, then, otherwise]: &[Expr; 3]) -> Typed {
        let operands = vec![self.condition(test), self.infer(then), self.infer(otherwise)];
        let results = &operands[1..];
        if results.iter().all(Typed::is_truth) {
            return self.convertible(Form::Truth, operands);
        }
        if results.iter().all(Typed::is_convertible) {
            return self.convertible(Form::Constant(None), operands);
        }
        self.agree(results[1].class, results[0].class, otherwise.span);
        Typed { class: results[0].class, form: Form::Value(None), operands }
    }

    fn list_literal(&mut self, items: &[Expr]) -> Typed {
        let operands: Vec<Typed> = items.iter().map(|item| self.infer(item)).collect();
        let items = items.iter().zip(&operands).map(|(item, typed)| {
            (typed.class, item.span, typed.is_convertible() && typed.constant() != Some(0))
        });
        let element = self.classes.new_class(None);
        self.local.lists.push(ListLiteral { element, items: items.collect() });
        self.of_sort(Some(Sort::List(element)), operands)
    }

    fn forall(&mut self, name: &Name, body: &Expr) -> Typed {
        let hidden = self.bind_index(name);
        let body = self.condition(body);
        self.unbind_index(hidden);
        self.convertible(Form::Truth, vec![body])
    }

    /// Lets a logical variable stand for any integer.
    pub(super) fn bind_index(&mut self, name: &Name) -> Hidden {
        let bound = Variable::new(self.class_of(Type::Int), true);
        let variable = self.local.variables.insert((name.clone(), true), bound);
        Hidden { name: name.clone(), variable, namesakes: self.local.namesakes.remove(name) }
    }

    pub(super) fn unbind_index(&mut self, Hidden { name, variable, namesakes }: Hidden) {
        let key = (name.clone(), true);
        self.local.variables.remove(&key);
        self.local.variables.extend(variable.map(|variable| (key, variable)));
        self.local.namesakes.extend(namesakes.map(|classes| (name, classes)));
    }
}

/// What a name meant before a quantifier bound it.
pub(super) struct Hidden {
    name: Name,
    variable: Option<Variable>,
    namesakes: Option<Vec<Class>>,
}
