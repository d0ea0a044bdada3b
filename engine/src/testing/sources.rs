//! What one path of a test has drawn from standard input, arguments, files and the like.
//!
//! Elements are drawn when the library asks for them, so a path stands for all inputs that begin with
//! what it has seen. Its *size* is the least that the longest of those inputs can have. That orders the
//! search, and says how far it got. Sizes are kept here and not in the program's memory, where they would
//! keep any state from repeating.

mod numerals;
mod sample;

use std::sync::Arc;

use gillie_gil::{Domain, IntType, Request, Type};
use gillie_solver::{Path, Term};
use smallvec::SmallVec;

pub(super) use sample::Sample;

use crate::execution::{SourceKind, source_position};
use crate::{Context, Options, Step};

/// With no stated size, a search goes at least this far while time lasts.
pub(super) const USUAL_SIZE: u32 = 16;
/// How many bytes of a string or a fuzzer's buffer are known, with no stated size. One path stands for
/// all that are longer. A string's bytes are drawn at once, so even a stated size has a limit.
const STRING_EXTENT: [u32; 2] = [40, 256];
const BUFFER_EXTENT: u32 = 64;
/// How many arguments are chosen with a stated size, and with none.
const ARGUMENTS: [usize; 2] = [3, 6];

#[derive(Clone)]
enum Element {
    /// A byte, or a reading.
    Plain(Term),
    /// A number that stands for its decimal text.
    Numeral(Term, Type),
}

#[derive(Clone)]
struct Drawn {
    /// `None` for standard input.
    kind: Option<SourceKind>,
    name: Arc<[Term]>,
    exists: Term,
    elements: imbl::Vector<Element>,
    /// The answers to `has_next` since the last element, the first and the latest.
    promises: Option<[Term; 2]>,
    /// The least number of bytes that it can have.
    size: u32,
}

/// How much was used of each source, by its handle.
pub(super) type Sizes = SmallVec<[u32; 4]>;

#[derive(Clone, Default)]
pub(super) struct Sources {
    /// By their handles. It is empty until the path asks for any.
    drawn: Arc<Vec<Drawn>>,
    spelled: Vec<Term>,
    size: u32,
    /// Whether the path stands for inputs that the library could not lay out in full.
    is_cut: bool,
    has_strings: bool,
    has_numerals: bool,
}

impl Drawn {
    fn new(kind: Option<SourceKind>, name: Vec<Term>, exists: Term) -> Drawn {
        let elements = imbl::Vector::new();
        Drawn { kind, name: name.into(), exists, elements, promises: None, size: 0 }
    }

    fn is_string(&self) -> bool {
        matches!(self.kind, Some(SourceKind::Argument | SourceKind::Variable))
    }

    fn extent(&self, options: &Options) -> u32 {
        match options.input_size {
            Some(stated) if self.is_string() => stated.min(STRING_EXTENT[1]),
            Some(stated) => stated,
            None if self.is_string() => STRING_EXTENT[0],
            None => BUFFER_EXTENT,
        }
    }

    fn ends_in_numeral(&self) -> bool {
        matches!(self.elements.back(), Some(Element::Numeral(..)))
    }
}

impl Sources {
    pub(super) fn is_untouched(&self) -> bool {
        self.drawn.is_empty()
    }

    #[inline]
    pub(super) fn size(&self) -> u32 {
        self.size
    }

    pub(super) fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// Whether it may stand for inputs above the stated size, as its numerals may be long.
    pub(super) fn is_loose(&self, options: &Options) -> bool {
        self.has_numerals && options.input_size.is_some()
    }

    /// What must be no smaller on a path that this one stands for. A numeral at the end counts as half
    /// a byte, for the space that it may need.
    pub(super) fn sizes(&self) -> Sizes {
        self.drawn
            .iter()
            .map(|source| 2 * source.size + u32::from(source.ends_in_numeral()))
            .collect()
    }

    /// Of two arms that drew the same elements, the one that knows less.
    pub(super) fn joined(&self, other: &Sources) -> Sources {
        let mut joined = Sources { is_cut: self.is_cut || other.is_cut, ..self.clone() };
        if !Arc::ptr_eq(&self.drawn, &other.drawn) {
            for (ours, theirs) in Arc::make_mut(&mut joined.drawn).iter_mut().zip(&*other.drawn) {
                ours.size = ours.size.min(theirs.size);
            }
        }
        joined.size = self.size.min(other.size);
        joined
    }

    /// A string is at least as long as its bytes that are known not to be zero.
    pub(super) fn measure_strings(&mut self, path: &Path, options: &Options) {
        for position in 0..if self.has_strings { self.drawn.len() } else { 0 } {
            let source = &self.drawn[position];
            let goes_on = |at: &u32| {
                matches!(source.elements.get(*at as usize), Some(Element::Plain(byte))
                    if path.range(byte).0.is_some_and(|least| least > 0)
                        || path.simplify(&byte.equals(&Term::Int(0))) == Term::Bool(false))
            };
            let known = (source.size..).take_while(|at| source.is_string() && goes_on(at)).last();
            if let Some(size) = known.map(|last| last + 1) {
                self.is_cut |= size == source.extent(options) && options.input_size != Some(size);
                self.grow(position, size);
            }
        }
    }

    fn grow(&mut self, position: usize, size: u32) {
        Arc::make_mut(&mut self.drawn)[position].size = size;
        self.size = self.size.max(size);
    }

    pub(super) fn answer(
        &mut self,
        cx: &mut Context,
        request: Request,
        arguments: &[Term],
        options: &Options,
    ) -> Step<Term> {
        if self.is_untouched() {
            self.drawn = Arc::new(vec![Drawn::new(None, Vec::new(), Term::Bool(true))]);
        }
        let operand = arguments.first().map_or(Term::Null, |operand| cx.simplify(operand));
        let position = source_position(&operand).filter(|at| *at < self.drawn.len());
        let ty = arguments.get(1).and_then(Term::as_type).filter(|ty| ty.machine().is_some());
        if let Some(stated) = options.input_size
            && position.is_some_and(|at| self.drawn[at].kind != Some(SourceKind::Readings))
            && matches!(request, Request::HasNext)
        {
            let unit = if stated == 1 { "byte" } else { "bytes" };
            cx.assuming(&format!("an input has at most {stated} {unit}"));
        }
        match (request, position, ty, SourceKind::of(&operand)) {
            (Request::Spell, ..) => {
                self.spelled.push(cx.typed(&operand, Type::Int)?);
                Ok(Term::Null)
            }
            (Request::Open, .., Some(kind)) => Ok(self.open(cx, kind, options)),
            (Request::Extent, Some(at), ..) => Ok(Term::Int(self.drawn[at].extent(options).into())),
            (Request::HasNext, Some(at), ..) => Ok(self.has_next(cx, at, options)),
            (Request::HasNumber, Some(_), ..) => Ok(cx.fresh(Domain::Of(Type::Bool))),
            (Request::Next, Some(at), Some(ty), _) => Ok(self.next(cx, at, ty)),
            (Request::NextNumber, Some(at), Some(ty), _) => self.next_number(cx, at, ty, options),
            _ => cx.unsupported("this asks a source for what it does not have"),
        }
    }

    fn open(&mut self, cx: &mut Context, kind: SourceKind, options: &Options) -> Term {
        const ABSENT: Term = Term::Int(-2);
        let name = std::mem::take(&mut self.spelled);
        if kind == SourceKind::Argument {
            let before = self.drawn.iter().filter(|it| it.kind == Some(kind)).count();
            if options.input_size.is_some() {
                cx.assuming("there are at most three arguments");
            }
            if before == ARGUMENTS[usize::from(options.input_size.is_none())] {
                self.is_cut = true;
                return ABSENT;
            }
            if before >= ARGUMENTS[0] {
                self.size = self.size.max(USUAL_SIZE + 1);
            }
        }
        let exists = match kind {
            SourceKind::Variable => cx.fresh(Domain::Of(Type::Bool)),
            _ => Term::Bool(true),
        };
        let handle = exists.ite(&Term::Int(self.drawn.len() as i64), &ABSENT);
        let source = Drawn::new(Some(kind), name, exists);
        self.has_strings |= source.is_string();
        Arc::make_mut(&mut self.drawn).push(source);
        handle
    }

    fn has_next(&mut self, cx: &mut Context, position: usize, options: &Options) -> Term {
        let source = &mut Arc::make_mut(&mut self.drawn)[position];
        let has_room = |size: usize| options.input_size.is_none_or(|most| size < most as usize);
        match source.kind {
            Some(SourceKind::Readings) => Term::Bool(true),
            _ if source.is_string() => Term::Bool(has_room(source.elements.len())),
            kind => {
                self.is_cut |=
                    kind == Some(SourceKind::Buffer) && source.size == source.extent(options);
                let answer = match has_room(source.size as usize) {
                    true => cx.fresh(Domain::Of(Type::Bool)),
                    false => Term::Bool(false),
                };
                let first = source.promises.take().map_or(answer.clone(), |[first, _]| first);
                source.promises = Some([first, answer.clone()]);
                answer
            }
        }
    }

    fn next(&mut self, cx: &mut Context, position: usize, ty: Type) -> Term {
        let source = &mut Arc::make_mut(&mut self.drawn)[position];
        let is_reading = source.kind == Some(SourceKind::Readings);
        let ty = if is_reading { ty } else { Type::Machine(IntType::unsigned(8)) };
        let element = cx.fresh(Domain::Of(ty));
        source.elements.push_back(Element::Plain(element.clone()));
        source.promises = None;
        if !is_reading && !source.is_string() {
            let size = source.size + 1;
            self.grow(position, size);
        }
        element
    }

    /// It counts as one byte, and one more to part it from a numeral before it. Its true length is
    /// asked about only when an input is wanted, since that ties all numerals together.
    fn next_number(
        &mut self,
        cx: &mut Context,
        position: usize,
        ty: Type,
        options: &Options,
    ) -> Step<Term> {
        let source = &mut Arc::make_mut(&mut self.drawn)[position];
        let (number, gap) = (cx.fresh(Domain::Of(ty)), u32::from(source.ends_in_numeral()));
        if let Some(stated) = options.input_size {
            let fits = numerals::fits(&number, ty, stated.saturating_sub(source.size), gap == 1);
            if !cx.allows(&fits) {
                return cx.vanish();
            }
            cx.assume(&fits)?;
        }
        source.elements.push_back(Element::Numeral(number.clone(), ty));
        source.promises = None;
        let size = source.size + gap + 1;
        self.has_numerals = true;
        self.grow(position, size);
        Ok(number)
    }
}
