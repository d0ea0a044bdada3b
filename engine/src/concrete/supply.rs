//! The sources of a concrete run: what it was given, and in `run` what the host lends it.

use std::io::{ErrorKind, Read};

use gillie_gil::{Request, Source, Surroundings};
use gillie_solver::Term;

use crate::Options;
use crate::execution::{SourceKind, source_position};

const NO_SUCH_FILE: i64 = -2;
const NOT_PERMITTED: i64 = -13;
const IS_A_FOLDER: i64 = -21;

enum Elements {
    Bytes(Vec<u8>),
    Readings(Vec<i64>),
    /// The host's standard input, with the byte that was read ahead.
    Stream(Option<u8>),
}

struct Opened {
    elements: Elements,
    taken: usize,
}

#[derive(Default)]
pub(crate) struct Supply {
    /// A replay adds what it had to make up, so that this is all that it takes to repeat it.
    pub(crate) given: Surroundings,
    /// By their handles. The first is standard input.
    opened: Vec<Opened>,
    name: Vec<u8>,
}

impl Supply {
    pub(crate) fn new(given: Surroundings) -> Supply {
        Supply { given, ..Supply::default() }
    }

    /// How much of standard input was taken.
    pub(crate) fn input_taken(&self) -> usize {
        self.opened.first().map_or(0, |input| input.taken)
    }

    /// `host` is the standard input of `run`. `None` if the request makes no sense.
    pub(crate) fn answer(
        &mut self,
        request: Request,
        arguments: &[Term],
        mut host: Option<&mut dyn Read>,
        options: &Options,
    ) -> Option<Term> {
        if self.opened.is_empty() {
            let elements = match self.given.texts.get(&Source::StandardInput) {
                None if host.is_some() => Elements::Stream(None),
                text => Elements::Bytes(text.cloned().unwrap_or_default()),
            };
            self.opened.push(Opened { elements, taken: 0 });
        }
        let operand = arguments.first()?;
        match request {
            Request::Spell => self.name.push(operand.as_i128()? as u8),
            Request::Open => return self.open(SourceKind::of(operand)?, host, options),
            _ => {
                let Opened { elements, taken } = self.opened.get_mut(source_position(operand)?)?;
                if let (Elements::Stream(ahead @ None), Some(host)) = (&mut *elements, &mut host) {
                    let mut byte = [0];
                    *ahead = host.read_exact(&mut byte).ok().map(|()| byte[0]);
                }
                let (next, extent) = match elements {
                    Elements::Bytes(all) => (all.get(*taken).map(|it| i64::from(*it)), all.len()),
                    Elements::Readings(all) => (all.get(*taken).copied(), all.len()),
                    Elements::Stream(ahead) => (ahead.map(i64::from), 0),
                };
                return match request {
                    Request::HasNext => Some(Term::Bool(next.is_some())),
                    Request::Extent => Some(Term::Int(extent as i64)),
                    Request::Next => {
                        if let Elements::Stream(ahead) = elements {
                            *ahead = None;
                        }
                        *taken += 1;
                        let int = arguments.get(1)?.as_type()?.machine()?;
                        Some(Term::int(int.wrap_small(next?.into())))
                    }
                    _ => None,
                };
            }
        }
        Some(Term::Null)
    }

    fn open(
        &mut self,
        kind: SourceKind,
        host: Option<&mut dyn Read>,
        options: &Options,
    ) -> Option<Term> {
        let name = std::mem::take(&mut self.name);
        let text = |source: &Source| self.given.texts.get(source).cloned();
        let elements = match (kind, host) {
            (SourceKind::Argument, _) => return None,
            (SourceKind::Readings, _) => {
                let name = String::from_utf8_lossy(&name);
                let given = self.given.readings.get(&*name).cloned();
                given.map(Elements::Readings).ok_or(NO_SUCH_FILE)
            }
            (SourceKind::Variable, _) => {
                text(&Source::Variable(name)).map(Elements::Bytes).ok_or(NO_SUCH_FILE)
            }
            (SourceKind::Buffer, host) => {
                let mut bytes = text(&Source::Buffer);
                if let (None, Some(host)) = (&bytes, host) {
                    host.read_to_end(bytes.insert(Vec::new())).ok()?;
                }
                Ok(Elements::Bytes(bytes.unwrap_or_default()))
            }
            // In a test, opening succeeds.
            (SourceKind::File, None) => {
                Ok(Elements::Bytes(self.given.texts.entry(Source::File(name)).or_default().clone()))
            }
            (SourceKind::File, Some(_)) => match text(&Source::File(name.clone())) {
                Some(bytes) => Ok(bytes),
                None => lent(&name, options),
            }
            .map(Elements::Bytes),
        };
        Some(Term::Int(match elements {
            Ok(elements) => {
                self.opened.push(Opened { elements, taken: 0 });
                self.opened.len() as i64 - 1
            }
            Err(error) => error,
        }))
    }
}

fn lent(name: &[u8], options: &Options) -> Result<Vec<u8>, i64> {
    let read = options.read_file.as_ref().ok_or(NO_SUCH_FILE)?;
    read(name).map_err(|why| match why.kind() {
        ErrorKind::NotFound => NO_SUCH_FILE,
        ErrorKind::IsADirectory => IS_A_FOLDER,
        _ => NOT_PERMITTED,
    })
}
