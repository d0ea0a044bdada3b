//! From a path's symbols to one input that takes it, chosen to be short and easy to type.

use gillie_gil::{Kind, Source, Surroundings, Type, Value};
use gillie_solver::{Answer, Model, Path, Term};

use super::{Drawn, Element, Sources, numerals};
use crate::Options;
use crate::execution::SourceKind;
use crate::unset::{UnsetBytes, UnsetValues};

/// What stands for a byte, or an argument, that the program did not look at.
const FILLER: u8 = b'a';
const LARGEST_BUFFER: i64 = 1 << 20;

/// All that a concrete run of a test is given.
#[derive(Clone, PartialEq)]
pub(in crate::testing) struct Sample {
    pub(in crate::testing) inputs: Vec<Value>,
    pub(in crate::testing) surroundings: Surroundings,
    pub(in crate::testing) unset: UnsetValues,
}

fn prefer(path: &mut Path, wish: &Term) -> bool {
    path.check(wish) == Answer::Yes && path.assume(wish)
}

fn prefer_legible(path: &mut Path, byte: &Term) {
    let ranges = [b"aa", b"11", b"az", b"09", b"AZ", b"!~", b"  ", b"\n\n"];
    let _ = ranges.into_iter().any(|[low, high]| {
        let [low, high] = [low, high].map(|end| Term::Int((*end).into()));
        prefer(path, &low.less_equal(byte).and(&byte.less_equal(&high)))
    });
}

fn integer(model: &Model, term: &Term) -> Option<i128> {
    Term::from_value(&model.evaluate(term)?).as_i128()
}

impl Element {
    fn term(&self) -> &Term {
        let (Element::Plain(term) | Element::Numeral(term, _)) = self;
        term
    }
}

impl Drawn {
    fn has_numerals(&self) -> bool {
        self.elements.iter().any(|element| matches!(element, Element::Numeral(..)))
    }

    /// Its length, with each numeral at its shortest.
    fn length(&self) -> Term {
        let mut length =
            self.promises.as_ref().map_or(Term::Int(0), |[first, _]| first.bool_to_int());
        let mut follows = false;
        for element in &self.elements {
            length = length.add(&match element {
                Element::Numeral(number, ty) => numerals::length(number, *ty, follows),
                Element::Plain(byte) if follows => {
                    let is_digit = Term::Int(47).less(byte).and(&byte.less(&Term::Int(58)));
                    is_digit.bool_to_int().add(&Term::Int(1))
                }
                Element::Plain(_) => Term::Int(1),
            });
            follows = matches!(element, Element::Numeral(..));
        }
        length
    }

    /// Narrows a path to plain values, and gives the terms that are still to be made small.
    fn prefer_plain(&self, path: &mut Path) -> Vec<Term> {
        let mut terms = vec![self.exists.clone()];
        for element in &self.elements {
            match element {
                Element::Plain(_) if self.kind == Some(SourceKind::Readings) => {}
                Element::Plain(byte)
                    if self.is_string() && prefer(path, &byte.equals(&Term::Int(0))) =>
                {
                    break;
                }
                Element::Plain(byte) => prefer_legible(path, byte),
                Element::Numeral(number, Type::Float(format)) => {
                    _ = numerals::round_floats(*format).any(|it| prefer(path, &number.equals(&it)));
                }
                Element::Numeral(..) => {}
            }
            terms.push(element.term().clone());
        }
        terms.extend(self.promises.iter().flatten().cloned());
        terms
    }

    fn text(&self, model: &Model, is_terse: bool) -> Option<Vec<u8>> {
        let holds = |truth: &Term| model.evaluate(truth) == Some(Value::Bool(true));
        // From the end, since how a numeral is written depends on what follows it.
        let mut reversed = match &self.promises {
            Some([_, last]) if holds(last) => vec![FILLER],
            Some([first, _]) if holds(first) => vec![b'\n'],
            _ => Vec::new(),
        };
        let mut is_before_numeral = false;
        for element in self.elements.iter().rev() {
            let (value, next) = (integer(model, element.term())?, reversed.last().copied());
            if let Element::Numeral(_, ty) = element {
                let is_parted = next.is_some_and(|next| next.is_ascii_digit())
                    || is_before_numeral && !(is_terse && next == Some(b'-'));
                reversed.extend(is_parted.then_some(b' '));
                let text = numerals::text(value, *ty, is_terse, reversed.last().copied());
                reversed.extend(text.bytes().rev());
            } else {
                reversed.push(value as u8);
            }
            is_before_numeral = matches!(element, Element::Numeral(..));
        }
        Some(reversed.into_iter().rev().take_while(|it| *it != 0 || !self.is_string()).collect())
    }
}

impl Sources {
    /// Keeps only the inputs that are within the stated size, which the search took on trust.
    pub(in crate::testing) fn enforce_size(&self, path: &mut Path, options: &Options) {
        let Some(stated) = options.input_size.filter(|_| self.is_loose(options)) else { return };
        for source in self.drawn.iter().filter(|it| it.has_numerals()) {
            path.assume(&source.length().less_equal(&Term::Int(stated.into())));
        }
    }

    /// The least `inputs` that take a path, and plain surroundings. Else the kind of gap that it is.
    pub(in crate::testing) fn sample(
        &self,
        mut path: Path,
        inputs: &[Term],
        unset: &[(UnsetBytes, Term)],
        options: &Options,
    ) -> Result<(Sample, Model), Kind> {
        let mut terms = inputs.to_vec();
        terms.extend(unset.iter().map(|(_, symbol)| symbol.clone()));
        // A name may be another source's text, and is better not to be empty.
        let names = self.drawn.iter().flat_map(|source| source.name.iter());
        names.filter(|byte| !byte.is_concrete()).for_each(|byte| prefer_legible(&mut path, byte));
        self.drawn.iter().for_each(|source| terms.extend(source.prefer_plain(&mut path)));
        let model = path.smallest_model(&terms).ok_or(Kind::Solver)?;
        let inputs: Option<_> = inputs.iter().map(|input| model.evaluate(input)).collect();
        let surroundings = self.surroundings(&model, options)?;
        let unset = UnsetValues::of(unset, &model).ok_or(Kind::Solver)?;
        Ok((Sample { inputs: inputs.ok_or(Kind::Solver)?, surroundings, unset }, model))
    }

    fn surroundings(&self, model: &Model, options: &Options) -> Result<Surroundings, Kind> {
        let (mut all, mut arguments) = (Surroundings::default(), 0);
        for (position, argument) in options.arguments.iter().flatten().enumerate() {
            all.texts.insert(Source::Argument(position + 1), argument.clone());
        }
        for drawn in self.drawn.iter() {
            let name: Option<Vec<u8>> =
                drawn.name.iter().map(|it| Some(integer(model, it)? as u8)).collect();
            let name = name.ok_or(Kind::Solver)?;
            let source = match drawn.kind {
                None if drawn.elements.is_empty() && drawn.promises.is_none() => continue,
                None => Source::StandardInput,
                Some(SourceKind::Buffer) => Source::Buffer,
                Some(SourceKind::File) => Source::File(name),
                Some(SourceKind::Variable)
                    if model.evaluate(&drawn.exists) != Some(Value::Bool(true)) =>
                {
                    all.unset.insert(name);
                    continue;
                }
                Some(SourceKind::Variable) => Source::Variable(name),
                Some(SourceKind::Argument) => {
                    arguments += 1;
                    Source::Argument(arguments)
                }
                Some(SourceKind::Readings) => {
                    let values =
                        drawn.elements.iter().map(|it| Some(integer(model, it.term())? as i64));
                    let values = values.collect::<Option<_>>().ok_or(Kind::Solver)?;
                    all.readings.insert(String::from_utf8_lossy(&name).into(), values);
                    continue;
                }
            };
            let is_too_long =
                |text: &[u8]| options.input_size.is_some_and(|it| text.len() > it as usize);
            let text = drawn.text(model, false).filter(|text| !is_too_long(text));
            let text = text.or_else(|| drawn.text(model, true)).ok_or(Kind::Solver)?;
            if is_too_long(&text) {
                return Err(Kind::Solver);
            }
            all.texts.insert(source, text);
        }
        fill_out(all, arguments)
    }
}

/// The library reads how many arguments and bytes there are, beyond those that it lays out.
fn fill_out(mut all: Surroundings, arguments: usize) -> Result<Surroundings, Kind> {
    let mut count = |name: &str| all.readings.remove(name)?.first().copied();
    let (argc, size) = (count("argc"), count("size"));
    for position in arguments + 1..argc.unwrap_or(0) as usize {
        all.texts.insert(Source::Argument(position), vec![FILLER]);
    }
    // So that a finding says that it takes no arguments.
    all.readings.extend((argc == Some(1)).then(|| ("argc".into(), vec![1])));
    if let Some(size) = size {
        let size = usize::try_from(size).ok().filter(|_| size <= LARGEST_BUFFER);
        all.texts.entry(Source::Buffer).or_default().resize(size.ok_or(Kind::Bound)?, FILLER);
    }
    Ok(all)
}
