//! Where a whole program starts.

use gillie_gil::{Diagnostic, Domain, Procedure, Span, Type};

use crate::code::{Code, ProcedureId};
use crate::execution::{Given, Setting, State};
use crate::{Memory, Options};

/// What libFuzzer calls. Start-up code that has no `main` to call stands for this.
const FUZZER: &str = "LLVMFuzzerTestOneInput";

pub(crate) struct EntryPoint {
    /// The procedure that the result is named after.
    pub(crate) named: ProcedureId,
    /// The procedure that runs: for `main`, the program's start-up code.
    runs: ProcedureId,
}

impl EntryPoint {
    pub(crate) fn of<M: Memory>(code: &Code<M>, named: ProcedureId) -> EntryPoint {
        let has_main = code.find("main").is_some_and(|main| code.procedure(main).body.is_some());
        let started = if has_main { "main" } else { FUZZER };
        let start =
            code.program.start.as_ref().filter(|_| code.procedure(named).name.as_str() == started);
        EntryPoint {
            named,
            runs: start.and_then(|start| code.find(start.as_str())).unwrap_or(named),
        }
    }

    /// The one that the user chose, else `main`, else each parameterless `test_…` and a fuzzer's.
    pub(crate) fn all<M: Memory>(
        code: &Code<M>,
        options: &Options,
    ) -> Result<Vec<EntryPoint>, Diagnostic> {
        let procedures = code.ids().zip(&code.program.procedures);
        let own: Vec<_> = procedures
            .filter(|(_, procedure)| procedure.body.is_some() && !procedure.library)
            .collect();
        let wanted = options.entry.as_deref().unwrap_or("main");
        let mut chosen: Vec<_> =
            own.iter().filter(|(_, procedure)| procedure.name.in_source() == wanted).collect();
        if chosen.is_empty() && options.entry.is_some() {
            let unknown = Diagnostic::new(
                Span::NONE,
                format!("there is no function `{wanted}` to start from"),
            );
            return Err(unknown
                .suggesting(wanted, own.iter().map(|(_, procedure)| procedure.name.in_source())));
        }
        if chosen.is_empty() {
            let is_test = |procedure: &Procedure| match procedure.name.as_str() {
                FUZZER => code.program.start.is_some(),
                name => {
                    name.starts_with("test_")
                        && procedure.parameters.iter().all(|p| p.name.is_temporary())
                }
            };
            chosen = own.iter().filter(|(_, procedure)| is_test(procedure)).collect();
        }
        chosen.into_iter().map(|(id, _)| EntryPoint::of(code, *id).checked(code)).collect()
    }

    fn checked<M: Memory>(self, code: &Code<M>) -> Result<EntryPoint, Diagnostic> {
        let procedure = code.procedure(self.runs);
        let Some(pointer) =
            procedure.parameters.iter().find(|p| p.domain == Domain::Of(Type::Pointer))
        else {
            return Ok(self);
        };
        let what = match pointer.name.is_temporary() {
            true => "it takes or returns something that is not an integer".to_owned(),
            false => format!("its parameter `{}` is not an integer", pointer.name.in_source()),
        };
        let message = format!("`{}` cannot be an entry point: {what}", procedure.name.in_source());
        Err(Diagnostic::new(procedure.span, message)
            .with_help("call it from a harness that builds its arguments, or use `gillie scan`"))
    }

    /// The name and domain of each parameter. One of no declared type is an integer.
    pub(crate) fn parameters<'c, M: Memory>(
        &self,
        code: &'c Code<M>,
    ) -> impl Iterator<Item = (String, Domain)> + use<'c, M> {
        code.procedure(self.runs).parameters.iter().map(|parameter| {
            let domain = if parameter.domain == Domain::Any {
                Domain::Of(Type::Int)
            } else {
                parameter.domain
            };
            (parameter.name.in_source().to_owned(), domain)
        })
    }

    /// `None` if the procedure has no body.
    pub(crate) fn start<'c, M: Memory>(
        &self,
        code: &'c Code<M>,
        setting: Setting<M>,
        parameters: Vec<Given>,
    ) -> Option<State<'c, M>> {
        setting.cx.journal.note(self.runs);
        Some(State::with_parameters(code, setting, code.entry_body(self.runs)?, parameters))
    }
}
