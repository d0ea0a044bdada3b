//! The start of a program that has libFuzzer's entry point and no `main`.

use gillie_gil::{self as gil, CommandKind, IntType, Name, Procedure, Request};

use super::{Linker, Location, Member, glue};
use crate::lower::{Code, Operand};
use crate::object::{Item, Strength};
use crate::shape::{Shape, Slot};

pub const FUZZER_ENTRY: &str = "LLVMFuzzerTestOneInput";
const DRIVER: &str = "__gillie_fuzz";
/// The size that inputs go up to where the user states none. The library's message names it too.
const USUAL_SIZE: u32 = 16;

impl Linker<'_> {
    pub(super) fn gather_fuzzer(&mut self) -> Option<usize> {
        let target = *self.winners.get(FUZZER_ENTRY).filter(|_| self.roles.is_none())?;
        let definition = self.definition(target);
        let Item::Procedure(_, shape) = &definition.item else { return None };
        if definition.strength <= Strength::Declared
            || !matches!(shape.parameters[..], [glue::POINTER, Slot::Scalar(gil::Type::Machine(_))])
        {
            return None;
        }
        let driver = self.library_definition(DRIVER)?;
        self.gather_hooks();
        self.reference(driver);
        Some(self.include(Member::Fuzzer(target)))
    }

    pub(super) fn fuzzer_start(
        &self,
        name: &Name,
        target: Location,
        names: &[Name],
    ) -> Option<Procedure> {
        let (function, driver) =
            (self.callee(target, names)?, self.callee((*self.from_library.get(DRIVER)?)?, names)?);
        let (mut code, span) = (Code::default(), function.span);
        for constructor in
            self.hooks(|it| &it.constructors).into_iter().filter_map(|it| self.callee(it, names))
        {
            glue::call(&mut code, &constructor, Vec::new(), None, None, Slot::Void);
        }
        // One that never looks at its input cannot tell one from another.
        let stated = if self.looks_at_parameters(target) { self.input_size } else { Some(0) };
        if let Some(size) = self.input_size {
            let clause =
                format!("an input has at most {size} byte{}", if size == 1 { "" } else { "s" });
            let arguments = vec![Operand::string(&clause, span).expr];
            code.push(
                CommandKind::Host { target: None, request: Request::Assuming, arguments },
                span,
            );
        }
        let number = |value: u32| {
            (
                Operand::int(value.into(), span),
                Slot::Scalar(gil::Type::Machine(IntType::unsigned(31))),
            )
        };
        let pointer = (Operand::address(function.name, span), glue::POINTER);
        let arguments =
            vec![pointer, number(stated.unwrap_or(USUAL_SIZE)), number(stated.is_some().into())];
        glue::call(&mut code, &driver, arguments, None, None, Slot::Void);
        code.push(CommandKind::Return(Operand::int(0, span).expr), span);
        let shape = Shape { result: Slot::Void, parameters: Vec::new(), variadic: false };
        Some(glue::procedure(name.clone(), &shape, &[], code, span))
    }
}
