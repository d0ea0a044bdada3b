//! What a scan calls in place of a function that acts as `malloc` or `free`.
//!
//! The user's word holds for any function. gcc's `malloc` attribute holds for one with no body, since
//! a body says more.

use gillie_gil::{
    self as gil, Binary, CommandKind, IntType, Name, Procedure, Request, Span, Value,
};

use super::{Linker, Location, Member, glue};
use crate::bundled::WORLD;
use crate::lower::{Code, Operand};
use crate::object::Strength;
use crate::roles::{Role, Traits};
use crate::shape::{Shape, Slot};

const CONSTRUCT: &str = "__gillie_construct";
const KEEP: &str = "__gillie_keep";
const SIZE: Slot = Slot::Scalar(gil::Type::Machine(IntType::unsigned(64)));

fn helpers(role: &Role) -> &'static [&'static str] {
    match role {
        Role::Malloc(_) => &["malloc"],
        Role::Construct { .. } => &[CONSTRUCT, KEEP],
        Role::Free(_) => &["free"],
    }
}

impl Linker<'_> {
    /// The name that the program knows a function by.
    pub(super) fn title(&self, function: Location) -> &str {
        let name = self.definition(function).name.in_source();
        name.strip_prefix(WORLD).unwrap_or(name)
    }

    pub(super) fn declared_role(
        &self,
        name: &Name,
        traits: &Traits,
        shape: &Shape,
    ) -> Option<Role> {
        let (roles, is_named) = (self.roles?, |it: &String| it == name.as_str());
        if roles.allocators.iter().any(is_named) {
            traits.as_allocator(shape, true)
        } else {
            roles.deallocators.iter().any(is_named).then(|| Role::freeing(traits.freed, shape))?
        }
    }

    pub(super) fn stand_in(&self, function: Location, shape: &Shape) -> Option<Member> {
        self.roles?;
        let (definition, name) = (self.definition(function), Name::from(self.title(function)));
        let promised = self.constructors.get(&name).map(|it| &self.definition(*it).traits);
        let declared = self.declared_role(&name, promised.unwrap_or(&definition.traits), shape);
        let role = declared.or_else(|| match promised {
            _ if definition.strength > Strength::Declared => None,
            Some(traits) => traits.as_allocator(shape, false),
            None => Role::freeing(Some(self.paired_position(&name)?), shape),
        })?;
        Some(Member::StandIn(name, role, shape.clone()))
    }

    /// Which argument a function frees, if it is the deallocator of one that has no body either.
    fn paired_position(&self, deallocator: &Name) -> Option<usize> {
        let has_no_body = |name: &Name| {
            let winner = self.winners.get(name).map(|it| self.definition(*it));
            winner.is_none_or(|it| it.strength <= Strength::Declared)
        };
        let mut pairings = self.objects[..self.user_objects].iter().flat_map(|it| &it.pairings);
        let pairing =
            pairings.find(|it| it.deallocator == *deallocator && has_no_body(&it.allocator));
        pairing.map(|pairing| pairing.position)
    }

    pub(super) fn include_helpers(&mut self, role: &Role) {
        for helper in helpers(role) {
            self.library_definition(helper).map(|found| self.include(Member::Defined(found)));
        }
    }

    pub(super) fn stand_in_code(
        &self,
        name: &Name,
        role: &Role,
        shape: &Shape,
        names: &[Name],
    ) -> Procedure {
        let (mut code, span) = (Code::default(), Span::NONE);
        let parameters: Vec<Name> =
            (1..=shape.parameters.len()).map(|number| format!("%p{number}").into()).collect();
        let argument =
            |at: usize| (Operand::variable(parameters[at].clone(), span), shape.parameters[at]);
        let call = |code: &mut Code, helper: &str, arguments, wanted| {
            let callee = self.callee((*self.from_library.get(helper)?)?, names)?;
            glue::call(code, &callee, arguments, None, None, wanted)
        };
        let like = if matches!(role, Role::Free(_)) { "free" } else { "malloc" };
        let clause =
            Operand::string(&format!("`{}` acts as `{like}`", name.in_source()), span).expr;
        code.push(
            CommandKind::Host { target: None, request: Request::Assuming, arguments: vec![clause] },
            span,
        );
        let result = match role {
            Role::Malloc(size) => call(&mut code, "malloc", vec![argument(*size)], glue::POINTER),
            Role::Construct { factors, may_fail } => {
                for pointer in
                    (0..parameters.len()).map(argument).filter(|it| it.1 == glue::POINTER)
                {
                    call(&mut code, KEEP, vec![pointer], Slot::Void);
                }
                let factors = factors.iter().map(|at| argument(*at).0);
                let size = factors
                    .reduce(|product, factor| product.binary(Binary::Multiply, factor, span));
                let size = size.map(|size| size.wrapped(IntType::unsigned(64), span));
                let flags =
                    [size.is_some(), *may_fail].map(|it| (Operand::int(it.into(), span), SIZE));
                let size = (size.unwrap_or(Operand::int(0, span)), SIZE);
                call(&mut code, CONSTRUCT, [size].into_iter().chain(flags).collect(), glue::POINTER)
            }
            Role::Free(block) => {
                call(&mut code, "free", vec![argument(*block)], Slot::Void);
                // It has succeeded, if it says.
                match shape.result {
                    Slot::Scalar(gil::Type::Pointer) => Some(Operand::null_pointer(span)),
                    Slot::Scalar(_) => Some(Operand::value(Value::int(0), span)),
                    Slot::Void | Slot::Aggregate => None,
                }
            }
        };
        code.push(CommandKind::Return(result.unwrap_or(Operand::null(span)).expr), span);
        glue::procedure(name.clone(), shape, &parameters, code, span)
    }
}
