//! The analyses over one memory model.

use gillie_gil::{Diagnostic, Program};
use rayon::prelude::*;

use crate::code::Code;
use crate::testing::{Entry, test};
use crate::{
    Analyser, Analysis, Memory, Options, Outcome, RunEnd, Target, World, execution, proving,
    scanning,
};

/// A program that is ready to be analysed over the memory model `M`.
pub struct Engine<M: Memory> {
    code: Code<M>,
}

impl<M: Memory> Engine<M> {
    /// The program must have passed [`gillie_gil::check`]. It is refused if it uses an action or a
    /// core predicate that `M` lacks.
    pub fn load(program: Program) -> Result<Engine<M>, Vec<Diagnostic>> {
        Code::new(program).map(|code| Engine { code })
    }
}

impl<M: Memory> Analyser for Engine<M> {
    fn targets(
        &self,
        analysis: Analysis,
        options: &Options,
    ) -> Result<Vec<Target>, Vec<Diagnostic>> {
        let code = &self.code;
        match analysis {
            Analysis::Verify => proving::targets(code),
            Analysis::Scan => Ok(scanning::targets(code)),
            Analysis::Test => {
                let entries = Entry::all(code, options).map_err(|error| vec![error])?;
                Ok(entries
                    .iter()
                    .map(|entry| Target::of_procedure(code.procedure(entry.named)))
                    .collect())
            }
        }
    }

    fn analyse(
        &self,
        analysis: Analysis,
        targets: &[Target],
        options: &Options,
        progress: &(dyn Fn(&Outcome) + Sync),
    ) -> Vec<Outcome> {
        let code = &self.code;
        options.solver.until(&options.interrupt, || match analysis {
            Analysis::Verify => proving::verify(code, targets, options, progress),
            Analysis::Scan => scanning::scan(code, targets, options, progress),
            Analysis::Test => {
                let outcomes = targets.par_iter().with_max_len(1).map(|target| {
                    match code.find(target.name.as_str()) {
                        Some(id) => test(code, Entry::of(code, id), target, options),
                        None => Outcome::of_unknown(analysis, target, options),
                    }
                });
                outcomes.inspect(|outcome| progress(outcome)).collect()
            }
        })
    }

    fn run(&self, world: World<'_>, options: &Options) -> RunEnd {
        execution::run(&self.code, world, options)
    }
}
