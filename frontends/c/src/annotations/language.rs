//! What names and values mean in an annotation of C.

use gillie_assertions::syntax::{self, Call, ExprKind};
use gillie_assertions::{Language, Lowering, Signatures, check_arity, descend};
use gillie_c_preprocessor::Annotation;
use gillie_gil::{
    self as gil, Assertion, Binary, Conjunct, ConjunctKind, Diagnostic, Expr, Ghost, GhostKind,
    Name, Span, Unary, Value,
};

use super::inference::Pointees;
use super::typing::{self, Shape};
use super::{points_to, ranges};
use crate::scope::{Home, Scope, Variable};
use crate::types::Type;

pub(super) type Lower<'l, 'p, 's, 'a> = &'l mut Lowering<'p, C<'s, 'a>>;

pub(super) struct C<'s, 'a> {
    pub scope: Scope<'s, 'a>,
    pub signatures: &'s Signatures,
    /// Where macros are looked up.
    pub comment: Option<Annotation>,
    pub site: Site<'a>,
    pub pointees: Pointees<'a>,
    /// The variables in memory that the current step names.
    pub read: Vec<Read>,
}

/// Where an annotation stands, which decides the variables that it sees.
pub(super) enum Site<'a> {
    /// A predicate or lemma, whose parameters have no C types.
    Logic {
        parameters: Vec<Name>,
    },
    /// The parameters, and `ret`.
    Specification(Vec<(Name, Type<'a>)>),
    Body,
}

impl Site<'_> {
    pub(super) fn of_logic<'p>(parameters: impl IntoIterator<Item = &'p syntax::Ident>) -> Self {
        Site::Logic {
            parameters: parameters.into_iter().map(|parameter| parameter.name.clone()).collect(),
        }
    }
}

/// A logical variable that stands for what a variable in memory holds.
pub(super) struct Read {
    pub name: Name,
    pub ty: gil::Type,
    pub address: Expr,
}

impl Read {
    pub(super) fn conjunct(&self) -> Conjunct {
        let span = self.address.span;
        Conjunct {
            kind: points_to::value(
                self.ty,
                self.address.clone(),
                Expr::logical(self.name.clone(), span),
            ),
            span,
        }
    }
}

impl<'s, 'a> C<'s, 'a> {
    pub(super) fn new(scope: Scope<'s, 'a>, signatures: &'s Signatures) -> Self {
        C {
            scope,
            signatures,
            comment: None,
            site: Site::Body,
            pointees: Pointees::default(),
            read: Vec::new(),
        }
    }

    /// Starts on another declaration, whose variables are its own.
    pub(super) fn enter<'e>(
        &mut self,
        site: Site<'a>,
        assertions: impl IntoIterator<Item = &'e syntax::Assertion>,
    ) {
        (self.site, self.pointees) = (site, Pointees::default());
        self.infer(assertions);
    }

    pub(super) fn parameter(&self, name: &Name) -> Option<Type<'a>> {
        let Site::Specification(parameters) = &self.site else { return None };
        parameters.iter().rev().find(|(known, _)| known == name).map(|(_, ty)| *ty)
    }

    /// A variable of the program that no parameter hides.
    pub(super) fn variable(&self, name: &Name) -> Option<Variable<'a>> {
        let is_hidden =
            matches!(&self.site, Site::Logic { parameters } if parameters.contains(name));
        self.scope.variable(name.as_str()).filter(|_| !is_hidden && self.parameter(name).is_none())
    }
}

fn address_of_variable(variable: &Variable, span: Span) -> Option<Expr> {
    match variable.home {
        Home::Register => None,
        Home::Stack => Some(Expr::variable(variable.name.clone(), span)),
        Home::Global => Some(Expr::new(gil::ExprKind::Address(variable.name.clone()), span)),
    }
}

impl Language for C<'_, '_> {
    const IS_LINKED: bool = true;

    fn local(&mut self, name: &Name, span: Span) -> Option<Expr> {
        let variable = self.variable(name)?;
        let Some(address) = address_of_variable(&variable, span) else {
            return Some(Expr::variable(variable.name, span));
        };
        let Some(ty) = variable.ty.scalar() else { return Some(address) };
        // The suffix makes it print as the variable does.
        let name = Name::from(format!("{}'0", variable.name));
        if self.read.iter().all(|read| read.name != name) {
            self.read.push(Read { name: name.clone(), ty, address });
        }
        Some(Expr::logical(name, span))
    }

    fn constant(&mut self, name: &Name, span: Span) -> Option<Expr> {
        if let Some(variable) = self.variable(name) {
            return address_of_variable(&variable, span).filter(|_| variable.ty.scalar().is_none());
        }
        let name = name.as_str();
        let number =
            self.scope.macro_value(name, self.comment).or_else(|| self.scope.constant(name));
        let function = || {
            self.scope
                .function(name)
                .map(|function| Expr::new(gil::ExprKind::Address(function.name), span))
        };
        number.map(|number| Expr::int(number, span)).or_else(function)
    }

    fn locals(&self) -> Vec<&str> {
        self.scope.names()
    }

    fn value(lowering: &mut Lowering<Self>, expr: &syntax::Expr) -> Option<Expr> {
        special_value(lowering, expr)
            .map(|value| value.unwrap_or_else(|error| lowering.refuse(error)))
    }

    fn conjunct(
        lowering: &mut Lowering<Self>,
        conjunct: &syntax::Expr,
    ) -> Option<Vec<ConjunctKind>> {
        let owned = match &conjunct.kind {
            ExprKind::PointsTo { pointer, whole_block, values } => {
                points_to::lower(lowering, pointer, values, *whole_block)
            }
            ExprKind::Call(call)
                if !lowering.language.signatures.has_predicate(call.callee.name.as_str()) =>
            {
                ranges::lower(lowering, call)?
            }
            _ => return None,
        };
        Some(owned.map_err(|error| lowering.refuse(error)).unwrap_or_default())
    }
}

fn special_value(lowering: Lower, expr: &syntax::Expr) -> Option<Result<Expr, Diagnostic>> {
    let (c, span) = (&lowering.language, expr.span);
    Some(match &expr.kind {
        ExprKind::Literal(Value::Null) => Ok(null(span)),
        ExprKind::Name(name)
            if !matches!(c.site, Site::Body) && c.variable(name)?.ty.scalar().is_some() =>
        {
            let error = Diagnostic::new(
                span,
                format!("`{name}` is a global variable, so its value is in memory"),
            );
            Err(error.with_help(format!("own it and name its value with `&{name} -> #{name}`")))
        }
        ExprKind::AddressOf(place) => address(lowering, place),
        ExprKind::Field { .. } if c.place_type(expr)?.array().is_some() => address(lowering, expr),
        ExprKind::Binary(Binary::Nth, array, _) if c.pointee(array).is_some() => {
            let error = Diagnostic::new(span, "memory cannot be read in an assertion");
            Err(error
                .with_help("name the elements with `array(p, n; #values)`, and index `#values`"))
        }
        ExprKind::Binary(operator @ (Binary::Add | Binary::Subtract), left, right) => {
            return arithmetic(lowering, *operator, left, right, span);
        }
        ExprKind::Binary(operator @ (Binary::Equal | Binary::NotEqual), left, right) => {
            let (left_type, right_type) = (scalar_type(c, left), scalar_type(c, right));
            left_type.or(right_type)?;
            let mut side = |side, other: Option<Shape>| match other {
                Some(other) => typed(lowering, side, other),
                None => Ok(lowering.expr(side)),
            };
            side(left, right_type)
                .and_then(|left| Ok(Expr::binary(*operator, left, side(right, left_type)?, span)))
        }
        ExprKind::Binary(
            operator @ (Binary::Less | Binary::LessEqual | Binary::Greater | Binary::GreaterEqual),
            left,
            right,
        ) => {
            c.pointee(left).or(c.pointee(right))?;
            let distance = Expr::binary(
                Binary::PointerDifference,
                lowering.expr(left),
                lowering.expr(right),
                span,
            );
            Ok(Expr::binary(*operator, distance, Expr::int(0, span), span))
        }
        ExprKind::Call(call) => return function(lowering, call, span),
        _ => return None,
    })
}

fn null(span: Span) -> Expr {
    Expr::literal(Value::bare_address(0), span)
}

fn scalar_type<'a>(c: &C<'_, 'a>, expr: &syntax::Expr) -> Option<Shape<'a>> {
    c.declared(expr).filter(|ty| ty.scalar().is_some()).map(Shape::Declared)
}

/// A value for something of a scalar type. `true`, `0` and `int(…)` adapt to the type as in C.
pub(super) fn typed(
    lowering: Lower,
    value: &syntax::Expr,
    shape: Shape,
) -> Result<Expr, Diagnostic> {
    let wanted = shape.scalar().unwrap_or(gil::Type::Pointer);
    let is_pointer = wanted == gil::Type::Pointer;
    let given = match &value.kind {
        ExprKind::Literal(Value::Bool(truth)) if !is_pointer => {
            return Ok(Expr::int(u8::from(*truth), value.span));
        }
        ExprKind::Literal(zero) if is_pointer && *zero == Value::int(0) => {
            return Ok(null(value.span));
        }
        ExprKind::Literal(Value::Null) | ExprKind::AddressOf(_) => Some(gil::Type::Pointer),
        ExprKind::Literal(zero) if *zero == Value::int(0) => None,
        ExprKind::Literal(literal) => literal.type_of(),
        ExprKind::List(_) | ExprKind::Binary(Binary::Cons | Binary::Concat, ..) => {
            Some(gil::Type::List)
        }
        ExprKind::Set(_) => Some(gil::Type::Set),
        ExprKind::Call(call) => match (wrapper(&lowering.language, call), wanted) {
            // Gillian-C writes `long(n)` for a `size_t` too.
            (Some((gil::Type::Machine(said), inner)), gil::Type::Machine(int))
                if said.bits == int.bits =>
            {
                return Ok(lowering.expr(inner));
            }
            (said, _) => said.map(|(said, _)| said),
        },
        _ => scalar_type(&lowering.language, value).and_then(Shape::scalar),
    };
    let what = match (given, wanted) {
        (None, _) | (Some(gil::Type::Int | gil::Type::Machine(_)), gil::Type::Machine(_)) => {
            return Ok(lowering.expr(value));
        }
        (Some(given), _) if given == wanted => return Ok(lowering.expr(value)),
        (Some(gil::Type::Int | gil::Type::Machine(_)), _) => "an integer",
        (Some(gil::Type::Pointer), _) => "a pointer",
        (Some(gil::Type::Float(_)), _) => "a floating-point number of another type",
        (Some(gil::Type::List), _) => "a list",
        (Some(gil::Type::Set), _) => "a set",
        (Some(gil::Type::Bool), _) => "a truth value",
        (Some(_), _) => "a string",
    };
    Err(Diagnostic::new(
        value.span,
        format!("this is {what}, and a value of type `{shape}` is needed"),
    ))
}

/// The type and the operand of `int(e)` and its kin.
pub(super) fn wrapper<'e>(c: &C, call: &'e Call) -> Option<(gil::Type, &'e syntax::Expr)> {
    let [inner] = &call.arguments[..] else { return None };
    let name = call.callee.name.as_str();
    Some((c.scalar_named(name).filter(|_| !c.signatures.has_predicate(name))?, inner))
}

fn function(lowering: Lower, call: &Call, span: Span) -> Option<Result<Expr, Diagnostic>> {
    let c = &lowering.language;
    let number = match call.callee.name.as_str() {
        "sizeof" => check_arity(call, 1, None).and_then(|()| {
            let operand = &call.arguments[0];
            size_of(
                c.place_type(operand)
                    .map_or_else(|| c.spelled(operand), |ty| Ok(Shape::Declared(ty)))?,
                operand.span,
            )
        }),
        "offsetof" => check_arity(call, 2, None).and_then(|()| {
            match (c.spelled(&call.arguments[0])?, &call.arguments[1]) {
                (
                    Shape::Declared(record),
                    syntax::Expr { kind: ExprKind::Name(name), span, .. },
                ) => {
                    Ok(typing::field(record, &syntax::Ident { name: name.clone(), span: *span })?.1)
                }
                _ => Err(Diagnostic::new(
                    span,
                    "`offsetof` takes a struct and the name of one of its fields",
                )),
            }
        }),
        _ => {
            let (ty, inner) = wrapper(c, call)?;
            let value = lowering.expr(inner);
            lowering.imply(Expr::unary(Unary::HasType(ty), value.clone(), span));
            return Some(Ok(value));
        }
    };
    Some(number.map(|number| Expr::int(number, span)))
}

pub(super) fn size_of(shape: Shape, span: Span) -> Result<u64, Diagnostic> {
    shape.size().ok_or_else(|| Diagnostic::new(span, format!("the size of `{shape}` is not known")))
}

pub(super) fn scaled(count: Expr, size: u64) -> Expr {
    let span = count.span;
    match &count.kind {
        _ if size == 1 => count,
        gil::ExprKind::Literal(Value::Int(count)) => Expr::int(count * size, span),
        _ => Expr::binary(Binary::Multiply, count, Expr::int(size, span), span),
    }
}

/// `+` and `-` count in elements where C's declarations give the pointer a type.
fn arithmetic(
    lowering: Lower,
    operator: Binary,
    left: &syntax::Expr,
    right: &syntax::Expr,
    span: Span,
) -> Option<Result<Expr, Diagnostic>> {
    let (left_element, right_element) =
        (lowering.language.pointee(left), lowering.language.pointee(right));
    let size = left_element.or(right_element)?.size().unwrap_or(1);
    let (left, right) = (lowering.expr(left), lowering.expr(right));
    Some(match (operator, left_element, right_element) {
        (_, Some(_), None) => Ok(Expr::binary(operator, left, scaled(right, size), span)),
        (Binary::Add, None, Some(_)) => Ok(Expr::binary(operator, right, scaled(left, size), span)),
        (Binary::Subtract, _, Some(_)) => {
            let distance = Expr::binary(Binary::PointerDifference, left, right, span);
            Ok(Expr::binary(Binary::Divide, distance, Expr::int(size, span), span))
        }
        _ => Err(Diagnostic::new(span, "two pointers cannot be added")),
    })
}

/// The address of `x`, `p->field`, `s.field` or `a[i]`.
fn address(lowering: Lower, place: &syntax::Expr) -> Result<Expr, Diagnostic> {
    let (c, span) = (&lowering.language, place.span);
    let untyped = |pointer: &syntax::Expr| {
        let error = Diagnostic::new(pointer.span, "nothing says what this points to");
        error.with_help("own a struct whole with `p -> struct s { … }`, or move by bytes with `p p+ offsetof(struct s, field)`")
    };
    match &place.kind {
        ExprKind::Name(name) if c.parameter(name).is_some_and(|ty| ty.record().is_some()) => {
            Ok(Expr::variable(name.clone(), span))
        }
        ExprKind::Name(name) => match (c.variable(name), c.scope.function(name.as_str())) {
            (Some(variable), _) => address_of_variable(&variable, span).ok_or_else(|| {
                let error = Diagnostic::new(
                    span,
                    format!("`{name}` is not in memory, since the program never takes its address"),
                );
                error.with_help(format!("write `{name}` for its value"))
            }),
            (None, Some(function)) => Ok(Expr::new(gil::ExprKind::Address(function.name), span)),
            (None, None) => {
                Err(Diagnostic::new(span, format!("there is no variable `{name}` in memory here"))
                    .suggesting(name.as_str(), c.scope.names()))
            }
        },
        ExprKind::Field { base, field, through_pointer } => {
            let record = if *through_pointer { c.pointee(base) } else { c.place_type(base) };
            let (_, offset) = typing::field(record.ok_or_else(|| untyped(base))?, field)?;
            let start = if *through_pointer {
                lowering.expr(base)
            } else {
                descend(|| address(lowering, base))?
            };
            Ok(points_to::moved(&start, offset))
        }
        ExprKind::Binary(Binary::Nth, array, index) => {
            let element = lowering.language.pointee(array).ok_or_else(|| untyped(array))?;
            let size = size_of(Shape::Declared(element), array.span)?;
            Ok(Expr::binary(
                Binary::PointerAdd,
                lowering.expr(array),
                scaled(lowering.expr(index), size),
                span,
            ))
        }
        _ => Err(Diagnostic::new(span, "this has no address")),
    }
}

/// The ghost commands of a tactic, after one that reads the variables in memory that it names.
pub(super) fn tactic(lowering: Lower, tactic: &syntax::Tactic) -> Vec<Ghost> {
    let mut ghosts = lowering.tactic(tactic);
    let read = std::mem::take(&mut lowering.language.read);
    if !read.is_empty() {
        let assertion =
            Assertion { conjuncts: read.iter().map(Read::conjunct).collect(), span: tactic.span };
        let binders = read.into_iter().map(|read| read.name).collect();
        ghosts
            .insert(0, Ghost { kind: GhostKind::Assert { binders, assertion }, span: tactic.span });
    }
    ghosts
}
