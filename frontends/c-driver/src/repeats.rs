//! Finds the functions of a program that an earlier program of the scan has already.
//!
//! A function is new if its own code is, or if it names something new, however indirectly. So a library
//! that twenty tests include has one set of results, and only what calls back into a test has more.

use std::collections::{HashMap, HashSet};

use gillie_c::Origin;
use gillie_gil::{Command, ExprKind, Name, Program};

/// The digests of all that the programs so far define.
#[derive(Default)]
pub struct Seen(HashSet<u64>);

impl Seen {
    /// Takes in a program, and gives what is not new in it.
    pub fn repeated_in(&mut self, program: &Program, origins: &[Origin]) -> HashSet<Name> {
        let digests = origins.iter().filter_map(|it| Some((&it.name, it.digest?)));
        let (old, new): (Vec<_>, Vec<_>) = digests.partition(|it| self.0.contains(&it.1));
        self.0.extend(new.iter().map(|it| it.1));
        let mut repeated: HashSet<Name> = old.into_iter().map(|it| it.0.clone()).collect();
        if repeated.is_empty() {
            return repeated;
        }
        let mut users = users(program);
        let mut waiting: Vec<&Name> = new.into_iter().map(|it| it.0).collect();
        while let Some(name) = waiting.pop() {
            repeated.remove(name);
            waiting.extend(users.remove(name).unwrap_or_default());
        }
        repeated
    }
}

/// For each name, the procedures and globals whose code has it.
fn users(program: &Program) -> HashMap<&Name, Vec<&Name>> {
    let procedures = program.procedures.iter().filter_map(|it| Some((&it.name, it.body.as_ref()?)));
    let globals = program.globals.iter().map(|it| (&it.name, &it.initialise));
    let mut users = HashMap::<_, Vec<_>>::new();
    for (user, commands) in procedures.chain(globals) {
        for operand in commands.iter().flat_map(|command: &Command| command.kind.operands()) {
            operand.walk(&mut |expr| {
                if let ExprKind::Address(name) = &expr.kind {
                    users.entry(name).or_default().push(user);
                }
            });
        }
    }
    users
}
