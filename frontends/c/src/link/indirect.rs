//! Turns a scan's calls through pointers into direct ones, where the program gives the variable or
//! member just one function.
//!
//! It is an inclusion-based points-to analysis of functions alone, which takes no account of the order
//! of statements. A holder has the functions that are named for it, and those of every holder that is
//! copied to it. What comes from outside the program, as a parameter's value does, adds nothing. That
//! is a guess, so each such call lists it as an assumption.

use gillie_gil::{Binary, CommandKind, ExprKind, Kind, Name, Procedure, Request, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Linker, Location, Member, glue};
use crate::lower::{Code, Operand};
use crate::object::Item;
use crate::pointers::{Gift, Holder, IndirectCall, call_number};
use crate::shape::{Shape, Slot};

/// The functions that a holder may have.
#[derive(Clone, Copy, Default, PartialEq)]
enum Functions {
    #[default]
    None,
    One(Location),
    Many,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Held {
    functions: Functions,
    may_be_null: bool,
}

impl Held {
    fn with(self, other: Held) -> Held {
        let functions = match (self.functions, other.functions) {
            (Functions::None, either) | (either, Functions::None) => either,
            (ours, theirs) if ours == theirs => ours,
            _ => Functions::Many,
        };
        Held { functions, may_be_null: self.may_be_null || other.may_be_null }
    }
}

#[derive(Default)]
struct Flows {
    held: FxHashMap<Holder<Location>, Held>,
    /// For each holder, those that it is copied to.
    copies: FxHashMap<Holder<Location>, Vec<Holder<Location>>>,
    /// Those that are given more than copies of variables and members. Execution knows better what
    /// such a local holds.
    computed: FxHashSet<Holder<Location>>,
}

impl Flows {
    fn add(&mut self, holder: Holder<Location>, gift: Gift<Location>) {
        if !matches!(gift, Gift::Null | Gift::Copy(Holder::Variable(_) | Holder::Member { .. })) {
            self.computed.insert(holder.clone());
        }
        let given = match gift {
            Gift::Copy(source) => return self.copies.entry(source).or_default().push(holder),
            Gift::Function(function) => {
                Held { functions: Functions::One(function), may_be_null: false }
            }
            Gift::Null => Held { functions: Functions::None, may_be_null: true },
            Gift::Untraced => Held { functions: Functions::Many, may_be_null: true },
        };
        let held = self.held.entry(holder).or_default();
        *held = held.with(given);
    }

    /// A holder changes at most three times, so this is linear in the copies.
    fn propagate(&mut self) {
        let mut waiting: Vec<_> = self.held.keys().cloned().collect();
        while let Some(source) = waiting.pop() {
            let given = self.held[&source];
            for target in self.copies.get(&source).into_iter().flatten() {
                let held = self.held.entry(target.clone()).or_default();
                if std::mem::replace(held, held.with(given)) != *held {
                    waiting.push(target.clone());
                }
            }
        }
    }
}

/// Takes the pointer that would have been called.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Guard {
    assumption: String,
    /// The number of the member that the pointer is taken to be.
    function: Option<usize>,
    may_be_null: bool,
}

impl Guard {
    pub fn code(&self, name: &Name, names: &[Name]) -> Procedure {
        let (mut code, span) = (Code::default(), Span::NONE);
        let pointer = Operand::variable("function", span);
        let arguments = vec![Operand::string(&self.assumption, span).expr];
        code.push(CommandKind::Host { target: None, request: Request::Assuming, arguments }, span);
        if self.may_be_null {
            let is_set =
                pointer.clone().binary(Binary::NotEqual, Operand::null_pointer(span), span);
            let message = "this calls through a null pointer".into();
            code.unless(is_set, CommandKind::Fail { kind: Kind::NullDereference, message }, span);
        }
        if let Some(function) = self.function {
            let function = Operand::address(names[function].clone(), span);
            code.unless(pointer.binary(Binary::Equal, function, span), CommandKind::Vanish, span);
        }
        code.push(CommandKind::Return(Operand::null(span).expr), span);
        let shape = Shape { result: Slot::Void, parameters: vec![glue::POINTER], variadic: false };
        glue::procedure(name.clone(), &shape, &["function".into()], code, span)
    }
}

impl Linker<'_> {
    pub(super) fn resolve_indirect_calls(&mut self) {
        let objects = self.objects[..self.user_objects].to_vec();
        let mut flows = Flows::default();
        for (number, object) in objects.iter().enumerate() {
            for (holder, gift) in &object.pointers.gifts {
                if let Some((holder, gift)) =
                    self.linked_holder(number, holder).zip(self.linked_gift(number, gift))
                {
                    flows.add(holder, gift);
                }
            }
        }
        flows.propagate();
        self.direct.clear();
        for (number, object) in objects.iter().enumerate() {
            for (index, call) in object.pointers.calls.iter().enumerate() {
                if let Some(members) = self.resolve_call(number, call, &flows) {
                    let members = members.map(|member| self.include(member));
                    self.direct.insert((number, index), members);
                }
            }
        }
    }

    fn linked(&mut self, object: usize, index: usize) -> Option<Location> {
        self.objects[object].get(index)?;
        if let Member::Defined(location) = self.resolve((object, index))? {
            Some(location)
        } else {
            None
        }
    }

    fn linked_holder(&mut self, object: usize, holder: &Holder<usize>) -> Option<Holder<Location>> {
        Some(match holder.clone() {
            Holder::Variable(index) => Holder::Variable(self.linked(object, index)?),
            Holder::Member { record, field } => Holder::Member { record, field },
            Holder::Local(function, name) => Holder::Local((object, function), name),
            Holder::Parameter(function, at) => {
                Holder::Parameter(self.linked(object, function)?, at)
            }
        })
    }

    fn linked_gift(&mut self, object: usize, gift: &Gift<usize>) -> Option<Gift<Location>> {
        Some(match gift {
            Gift::Function(index) => Gift::Function(self.linked(object, *index)?),
            Gift::Copy(holder) => Gift::Copy(self.linked_holder(object, holder)?),
            Gift::Null => Gift::Null,
            Gift::Untraced => Gift::Untraced,
        })
    }

    /// The guard and the callee.
    fn resolve_call(
        &mut self,
        object: usize,
        call: &IndirectCall,
        flows: &Flows,
    ) -> Option<[Member; 2]> {
        let holder = self.linked_holder(object, &call.holder)?;
        let name: Name = match &holder {
            Holder::Variable(variable) => self.definition(*variable).name.in_source().into(),
            Holder::Member { field: name, .. } | Holder::Local(_, name) => name.in_source().into(),
            Holder::Parameter(function, at) => match &self.definition(*function).item {
                Item::Procedure(procedure, shape) => {
                    let hidden = usize::from(shape.result == Slot::Aggregate);
                    procedure.parameters.get(hidden + at)?.name.in_source().into()
                }
                _ => return None,
            },
        };
        let held = flows.held.get(&holder).copied().unwrap_or_default();
        if let Some(role) = self.declared_role(&name, &call.traits, &call.shape) {
            let like = if matches!(role, crate::Role::Free(_)) { "free" } else { "malloc" };
            let assumption = format!("`{name}` acts as `{like}`");
            let stand_in = Member::StandIn(name, role, call.shape.clone());
            // A reproducer needs the pointer to be something, unless the program has said what.
            let function =
                (held.functions == Functions::None).then(|| self.include(stand_in.clone()));
            let may_be_null = function.is_some() && (held.may_be_null || !call.is_in_global);
            return Some([Member::Guard(Guard { assumption, function, may_be_null }), stand_in]);
        }
        let is_followed = match holder {
            Holder::Parameter(..) => true,
            Holder::Local(..) => flows.computed.contains(&holder),
            Holder::Variable(_) | Holder::Member { .. } => false,
        };
        let (Functions::One(function), false) = (held.functions, is_followed) else { return None };
        let assumption = format!("`{name}` is always `{}`", self.title(function));
        let may_be_null = held.may_be_null || !call.is_in_global;
        let callee = self
            .stand_in(function, &call.shape)
            .unwrap_or_else(|| self.fitted(function, &call.shape));
        // A function with no body takes only the arguments that it is declared with.
        if let (Member::Defined(_), Item::Procedure(_, own)) =
            (&callee, &self.definition(function).item)
            && !call.shape.fits(own)
        {
            return None;
        }
        let function = Some(self.include(Member::Defined(function)));
        Some([Member::Guard(Guard { assumption, function, may_be_null }), callee])
    }

    pub(super) fn has_resolved_call(&self, location: Location) -> bool {
        let Item::Procedure(procedure, _) = &self.definition(location).item else { return false };
        !self.direct.is_empty()
            && procedure
                .body
                .iter()
                .flatten()
                .any(|it| self.resolved_by(location.0, &it.kind).is_some())
    }

    /// If the command marks the pointer of a call that was resolved, that call's guard and callee.
    fn resolved_by(&self, object: usize, command: &CommandKind) -> Option<[usize; 2]> {
        let CommandKind::Assign { target, .. } = command else { return None };
        self.direct.get(&(object, call_number(target)?)).copied()
    }

    /// The guard takes the place of the mark, so no label moves.
    pub(super) fn make_calls_direct(
        &self,
        object: usize,
        procedure: &mut Procedure,
        names: &[Name],
    ) {
        let mut commands = procedure.body.iter_mut().flatten();
        while let Some(mark) = commands.next() {
            if let Some([guard, function]) = self.resolved_by(object, &mark.kind)
                && let CommandKind::Assign { value, .. } = &mark.kind
                && let Some(call) = commands.next()
                && let CommandKind::Call { callee, .. } = &mut call.kind
            {
                callee.kind = ExprKind::Address(names[function].clone());
                let callee = Operand::address(names[guard].clone(), call.span).expr;
                let arguments = vec![value.clone()];
                (mark.kind, mark.span) =
                    (CommandKind::Call { target: None, callee, arguments }, call.span);
            }
        }
    }
}
