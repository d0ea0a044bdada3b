//! The start of a program that has libFuzzer's entry point and no `main`.

use gillie_gil::{self as gil, CommandKind, Name, Procedure};

use super::{Linker, Location, Member, glue};
use crate::lower::{Code, Operand};
use crate::object::{Item, Strength};
use crate::shape::{Shape, Slot};

pub const FUZZER_ENTRY: &str = "LLVMFuzzerTestOneInput";
const INITIALISER: &str = "LLVMFuzzerInitialize";
const DRIVER: &str = "__gillie_fuzz";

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
        let initialiser = self.winners.get(INITIALISER);
        let initialiser =
            initialiser.filter(|it| self.definition(**it).strength > Strength::Declared);
        let initialiser = match initialiser.and_then(|it| self.callee(*it, names)) {
            Some(initialiser) => Operand::address(initialiser.name, span),
            None => Operand::null_pointer(span),
        };
        let arguments = [Operand::address(function.name, span), initialiser];
        let arguments = arguments.map(|it| (it, glue::POINTER)).into();
        glue::call(&mut code, &driver, arguments, None, None, Slot::Void);
        code.push(CommandKind::Return(Operand::int(0, span).expr), span);
        let shape = Shape { result: Slot::Void, parameters: Vec::new(), variadic: false };
        Some(glue::procedure(name.clone(), &shape, &[], code, span))
    }
}
