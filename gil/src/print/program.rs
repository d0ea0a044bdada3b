//! Programs and their declarations.

use std::fmt::{Display, Formatter, Result, from_fn};

use super::command::{body, proof};
use super::{commas, logical, name};
use crate::{Domain, Global, Lemma, Predicate, Procedure, Program, Specification};

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        writeln!(out, "gil {};\nmemory {};", super::version::needed(self), name(&self.memory))?;
        if let Some(start) = &self.start {
            writeln!(out, "start {};", name(start))?;
        }
        self.predicates.iter().try_for_each(|predicate| writeln!(out, "\n{predicate}"))?;
        self.lemmas.iter().try_for_each(|lemma| writeln!(out, "\n{lemma}"))?;
        self.procedures.iter().try_for_each(|procedure| writeln!(out, "\n{procedure}"))?;
        self.globals.iter().try_for_each(|global| writeln!(out, "\n{global}"))
    }
}

impl Display for Global {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let constant = if self.constant { "constant " } else { "" };
        write!(out, "{constant}global {} ", name(&self.name))?;
        body(out, &self.declare)?;
        out.write_str(" initialise ")?;
        body(out, &self.initialise)
    }
}

impl Display for Procedure {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let library = if self.library { "library " } else { "" };
        let parameters = self.parameters.iter().map(|parameter| {
            from_fn(|out| write!(out, "{}{}", name(&parameter.name), annotation(parameter.domain)))
        });
        let (parameters, result) = (commas(parameters), annotation(self.result));
        write!(out, "{library}proc {}({parameters}){result}", name(&self.name))?;
        self.specifications.iter().try_for_each(|case| specification(out, case))?;
        let Some(commands) = &self.body else { return out.write_str(";") };
        out.write_str(if self.specifications.is_empty() { " " } else { "\n" })?;
        body(out, commands)
    }
}

fn annotation(domain: Domain) -> impl Display {
    from_fn(move |out| if domain == Domain::Any { Ok(()) } else { write!(out, ": {domain}") })
}

fn specification(out: &mut Formatter<'_>, case: &Specification) -> Result {
    write!(out, "\n  requires {}", case.precondition)?;
    for (index, postcondition) in case.postconditions.iter().enumerate() {
        write!(out, "\n  {} {postcondition}", if index == 0 { "ensures" } else { "     or" })?;
    }
    if let Some(variant) = &case.variant {
        write!(out, "\n  variant {variant}")?;
    }
    if !case.unbound_names.is_empty() {
        let names = case.unbound_names.iter().map(|(unbound, _)| logical(unbound));
        write!(out, "\n  unbound {}", commas(names))?;
    }
    Ok(())
}

impl Display for Predicate {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let manual = if self.automatic { "" } else { "manual " };
        let parameters = self.parameters.iter().map(|parameter| {
            let sign = if parameter.is_in { "+" } else { "" };
            from_fn(move |out| write!(out, "{sign}{}", name(&parameter.name)))
        });
        write!(out, "{manual}predicate {}({})", name(&self.name), commas(parameters))?;
        if self.is_abstract {
            return out.write_str(";");
        }
        out.write_str(" {\n")?;
        self.clauses.iter().try_for_each(|clause| writeln!(out, "    {clause};"))?;
        out.write_str("}")
    }
}

impl Display for Lemma {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write!(out, "lemma {}({})", name(&self.name), commas(self.parameters.iter().map(name)))?;
        specification(out, &self.specification)?;
        let Some(steps) = &self.proof else { return out.write_str(";") };
        out.write_str("\n")?;
        proof(out, steps, 0)
    }
}
