//! Functions as procedures, and static objects as globals.

use std::sync::Arc;

use gillie_c_preprocessor::Construct;
use gillie_gil::{self as gil, CommandKind, Name, Request, Value};

use super::hints::Hints;
use super::{Context, Lowerer, Operand};
use crate::object::{Definition, Item, Strength};
use crate::pointers::Holder;
use crate::roles::Traits;
use crate::scope::Signature;
use crate::shape::{Shape, Slot};
use crate::typed::{Content, Function, Global};
use crate::types::{Target, Type};

/// Where a function puts an aggregate that it returns.
pub(crate) const RESULT: &str = "%result";
/// The variable arguments of a function.
pub(super) const ARGUMENTS: &str = "%arguments";

impl Shape {
    /// The parameters of a procedure of this shape, given the names of those that C has.
    pub(crate) fn gil_parameters(
        &self,
        names: impl IntoIterator<Item = Name>,
    ) -> Vec<gil::Parameter> {
        let result = (self.result == Slot::Aggregate).then(|| (RESULT.into(), &Slot::Aggregate));
        let arguments = self.variadic.then(|| (ARGUMENTS.into(), &Slot::Aggregate));
        let all =
            result.into_iter().chain(names.into_iter().zip(&self.parameters)).chain(arguments);
        all.map(|(name, slot)| gil::Parameter { name, domain: slot.as_parameter() }).collect()
    }
}

impl<'a> Context<'_, 'a> {
    pub(super) fn definition(&mut self, global: &'a Global<'a>) -> Definition {
        let name = self.symbols.names()[global.index].clone();
        self.current = global.index;
        let (item, references) = match (global.content.get(), Signature::of(global, name.clone())) {
            (Content::Alias(target), _) => {
                let target = self.file.linked[&target].index;
                (Item::Alias(target), vec![target])
            }
            (_, Some(signature)) => {
                let (mut procedure, shape) = self.procedure(global, signature);
                let references = self.symbols.references(&mut procedure);
                (Item::Procedure(Arc::new(procedure), shape), references)
            }
            (_, None) => {
                let mut variable = self.variable(global, name.clone());
                let references = self.symbols.references(&mut variable);
                (Item::Global(Arc::new(variable)), references)
            }
        };
        let strength = match (global.content.get(), global.is_weak.get()) {
            (Content::Declared, true) => Strength::Optional,
            (Content::Declared, false) => Strength::Declared,
            (_, true) => Strength::Weak,
            (Content::Function(_), _) if global.is_only_inline.get() => Strength::Weak,
            (Content::Tentative, _) => Strength::Tentative,
            _ => Strength::Strong,
        };
        let function = global.ty.get().function().filter(|_| self.setting.is_scan);
        let mut traits =
            function.map(|it| Traits::of(it, global.promises.get())).unwrap_or_default();
        if let (Some(_), Content::Function(Function { parameters, .. })) =
            (function, global.content.get())
        {
            let by_value = parameters.iter().filter(|it| it.ty.get().is_aggregate());
            traits.aggregates =
                by_value.map(|it| (it.name.into(), it.ty.get().to_string())).collect();
        }
        Definition {
            name,
            is_external: global.is_external.get(),
            strength,
            item,
            references,
            span: global.span.get(),
            traits,
            digest: Default::default(),
        }
    }

    fn procedure(
        &mut self,
        global: &'a Global<'a>,
        signature: Signature<'a>,
    ) -> (gil::Procedure, Shape) {
        let Signature { name, parameters, result, span } = signature;
        let shape = Shape {
            result: Slot::of(result),
            parameters: parameters.iter().map(|parameter| Slot::of(parameter.1)).collect(),
            variadic: global.ty.get().function().is_some_and(|function| function.variadic),
        };
        let library = self.is_bundled(global);
        let body = match global.content.get() {
            Content::Function(function) => {
                let never_returns = global.promises.get().never_returns.then_some(global.title);
                let lowerer =
                    Lowerer { never_returns, ..Lowerer::new(self, Some(function), library) };
                Some(lowerer.body(
                    function,
                    result,
                    name.as_str() == "main",
                    !global.is_external.get(),
                ))
            }
            _ => None,
        };
        let parameters = shape.gil_parameters(parameters.into_iter().map(|parameter| parameter.0));
        let (result, specifications) = (shape.result.as_result(), Vec::new());
        (gil::Procedure { name, parameters, result, body, specifications, library, span }, shape)
    }

    fn variable(&mut self, global: &'a Global<'a>, name: Name) -> gil::Global {
        let (ty, content, span) = (global.ty.get(), global.content.get(), global.span.get());
        let address = Operand::address(name.clone(), span);
        let size = if let Content::Initialised(initialiser) = content {
            Some(initialiser.size)
        } else {
            ty.size()
        };
        let size = size.map_or(Operand::null(span), |size| Operand::int(size.into(), span));
        let align = Operand::int(ty.preferred_align().max(global.align.get()).into(), span);
        let mut declare = super::Code::default();
        declare.action(
            "static",
            [address.clone(), size, align, Operand::string(global.title, span)],
            span,
        );
        let is_known = matches!(content, Content::Tentative | Content::Initialised(_));
        let constant = is_known && (global.is_constant() || global.is_unchanging.get());
        if is_known && !constant && self.is_bundled(global) {
            declare.action("hide", [address.clone()], span);
        }
        declare.push(CommandKind::Return(Operand::null(span).expr), span);

        let mut lowerer = Lowerer::new(self, None, false);
        if is_known {
            lowerer.code.action("initialise", [address.clone()], span);
        }
        if let Content::Initialised(initialiser) = content {
            lowerer.note_initialiser(|_| Holder::Variable(global.index), ty, initialiser);
            lowerer.store_entries(&address, initialiser, true);
        }
        if constant {
            lowerer.code.action("protect", [address], span);
        }
        lowerer.code.push(CommandKind::Return(Operand::null(span).expr), span);
        gil::Global {
            name,
            declare: declare.finish(),
            initialise: lowerer.code.finish(),
            constant,
            span,
        }
    }
}

impl<'a> Lowerer<'_, '_, 'a> {
    fn body(
        mut self,
        function: &'a Function<'a>,
        result: Type<'a>,
        is_main: bool,
        is_static: bool,
    ) -> Vec<gil::Command> {
        let end = function.body.end;
        self.no_result = match result.values() {
            Some(gil::Type::Machine(_)) if is_main => Value::int(0),
            Some(_) => Value::Uninit,
            None => Value::Null,
        };
        self.warn_of_large_frame(function);
        let Context { file, setting, .. } = self.context;
        if setting.dialect.target == Target::I386
            && file.constructs.has(Construct::Float)
            && !self.is_library
        {
            self.tell(Request::Assuming, &["floats are rounded as with `-mfpmath=sse`"], end);
        }
        if function.calls_setjmp {
            self.begin_landings(end);
        }
        if function.uses_alloca {
            self.begin_allocas(end);
        }
        self.open(function.body.region);
        for &parameter in function.parameters.iter().filter(|parameter| parameter.lives_in_memory())
        {
            self.move_to_memory(parameter);
        }
        self.statements(&function.body);
        self.leave_function(Operand::value(self.no_result.clone(), end), end);
        self.end_landings(end);
        // A label in a statement expression is gone if that is never evaluated.
        let lost: Vec<_> =
            self.labels.values().copied().filter(|&it| !self.code.is_placed(it)).collect();
        lost.iter().for_each(|&target| self.code.place(target));
        if !lost.is_empty() {
            let message = "a jump into a statement expression is not modelled".into();
            self.code.push(CommandKind::Fail { kind: gil::Kind::Unsupported, message }, end);
        }
        let (tests, enums) = (std::mem::take(&mut self.code.tests), &self.context.file.enums);
        let mut commands = self.code.finish();
        if self.context.setting.unset_is_input {
            super::unset::drop_unread_inputs(&mut commands);
        }
        if !self.is_library {
            Hints { function, is_static, is_main, tests, enums }.append_to(&mut commands);
        }
        commands
    }
}
