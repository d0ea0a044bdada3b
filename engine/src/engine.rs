//! The analyses over one memory model.

use std::sync::OnceLock;

use gillie_gil::{Diagnostic, Program};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::code::Code;
use crate::dependencies::{Catalogue, Dependencies};
use crate::entry::EntryPoint;
use crate::testing::test;
use crate::{
    Analyser, Analysis, Digest, Memory, Options, Outcome, Reads, RunEnd, Target, World, concrete,
    proving, scanning,
};

/// A program that is ready to be analysed over the memory model `M`.
pub struct Engine<M: Memory> {
    code: Code<M>,
    catalogue: OnceLock<Catalogue>,
}

impl<M: Memory> Engine<M> {
    /// The program must have passed [`gillie_gil::check`]. It is refused if it uses an action or a
    /// core predicate that `M` lacks.
    pub fn load(program: Program) -> Result<Engine<M>, Vec<Diagnostic>> {
        Code::new(program).map(|code| Engine { code, catalogue: OnceLock::new() })
    }

    fn dependencies(&self) -> Dependencies<'_, M> {
        let catalogue = self.catalogue.get_or_init(|| Catalogue::of(&self.code.program));
        Dependencies { code: &self.code, catalogue }
    }

    fn outcomes(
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
                        Some(id) => test(code, EntryPoint::of(code, id), target, options),
                        None => Outcome::of_unknown(analysis, target, options),
                    }
                });
                outcomes.inspect(|outcome| progress(outcome)).collect()
            }
        })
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
                let entries = EntryPoint::all(code, options).map_err(|error| vec![error])?;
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
        if !options.records_reads {
            return self.outcomes(analysis, targets, options, progress);
        }
        let by_place: FxHashMap<_, _> =
            targets.iter().map(|it| ((&it.name, it.span), it)).collect();
        let with_reads = |mut outcome: Outcome| {
            outcome.reads = by_place.get(&(&outcome.name, outcome.span)).map(|target| {
                self.dependencies().reads(analysis, target, &outcome.footprint, options)
            });
            outcome
        };
        let progress = |outcome: &Outcome| progress(&with_reads(outcome.clone()));
        self.outcomes(analysis, targets, options, &progress).into_iter().map(with_reads).collect()
    }

    fn run(&self, world: World<'_>, options: &Options) -> RunEnd {
        concrete::run(&self.code, world, options)
    }

    fn is_unchanged(&self, reads: &Reads, options: &Options) -> bool {
        self.dependencies().is_unchanged(reads, options)
    }

    fn fingerprint(&self, target: &Target) -> Option<Digest> {
        Some(self.dependencies().fingerprint(target))
    }

    fn are_reached(&self, from: &[Target], targets: &[Target]) -> Vec<bool> {
        self.dependencies().are_reached(from, targets)
    }
}
