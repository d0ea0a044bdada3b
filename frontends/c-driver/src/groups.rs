//! Which files make a program together.
//!
//! Each file that defines `main` makes a program with the files that define none. The first such
//! program has all of those, so that each gets its results. The others have only the ones that bear
//! on them, as a linker takes members from an archive.
//!
//! A scan differs in three ways. With several `main`s, or one that is built with flags of its own, the
//! shared files first make a program alone, so that no test changes what is known of the library. A file
//! that a `main` includes is left out of its program. And a file that gives different code under other
//! flags is in a program again, beside the other files as those flags give them.

use std::cell::LazyCell;

use gillie_c::{Archive, Unit};
use gillie_frontend::InputFile;

/// A file that compiled.
pub struct Member {
    pub file: InputFile,
    /// As [`crate::flags::FileFlags::native`].
    pub native: Vec<String>,
    pub unit: Unit,
}

/// The members of one program. The one that defines `main` is first.
type Group<'m> = Vec<&'m Member>;

pub fn by_main<'m>(members: &[&'m Member]) -> Vec<Group<'m>> {
    let (mains, shared): (Group, Group) = members.iter().partition(|it| it.unit.defines_main());
    let Some((first, others)) = mains.split_first() else {
        return Vec::from_iter((!shared.is_empty()).then_some(shared));
    };
    std::iter::once([&[*first], &shared[..]].concat()).chain(with_needed(others, &shared)).collect()
}

fn with_needed<'m>(mains: &[&'m Member], shared: &[&'m Member]) -> Vec<Group<'m>> {
    let archive = LazyCell::new(|| {
        Archive::new(&shared.iter().map(|member| &member.unit).collect::<Vec<_>>())
    });
    let group = |main: &&'m Member| {
        let needed = archive.needed_by(&main.unit).into_iter().map(|position| shared[position]);
        std::iter::once(*main).chain(needed).collect()
    };
    mains.iter().map(group).collect()
}

/// Each file comes with all its variants, and with none if it did not compile.
pub fn for_scan(files: &[Vec<Member>]) -> Vec<Group<'_>> {
    let mut configurations: Vec<Option<&[String]>> = vec![None];
    for variant in files.iter().flat_map(|variants| variants.iter().skip(1)) {
        if !configurations.contains(&Some(&variant.native)) {
            configurations.push(Some(&variant.native));
        }
    }
    let has_main = |variants: &&Vec<Member>| variants.iter().any(|it| it.unit.defines_main());
    let has_one_main = files.iter().filter(has_main).count() == 1;
    let mut groups = Vec::new();
    for &flags in &configurations {
        let chosen = files.iter().filter_map(|variants| {
            variants.iter().rfind(|it| Some(&it.native[..]) == flags).or(variants.first())
        });
        let (mut mains, shared): (Group, Group) = chosen.partition(|it| it.unit.defines_main());
        if let [main] = mains[..]
            && has_one_main
            && shared.iter().any(|member| member.native == main.native)
            && !shared.iter().any(|member| main.unit.includes(&member.unit))
        {
            groups.push([mains, shared].concat());
            continue;
        }
        // A test belongs beside the files that were built as it was.
        let home =
            |main: &Member| configurations.iter().flatten().find(|it| **it == main.native).copied();
        mains.retain(|main| home(main) == flags);
        let mut programs = with_needed(&mains, &shared);
        for (program, main) in programs.iter_mut().zip(mains) {
            program.retain(|it| std::ptr::eq(*it, main) || !main.unit.includes(&it.unit));
        }
        groups.extend((!shared.is_empty()).then_some(shared));
        groups.extend(programs);
    }
    groups
}
