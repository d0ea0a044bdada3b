//! The places of tokens.

use gillie_gil::Span;

/// A [`Span`], as chumsky wants it.
#[derive(Clone, Copy, Debug)]
pub struct At(pub Span);

impl chumsky::span::Span for At {
    type Context = gillie_gil::FileId;
    type Offset = u32;

    fn new(file: Self::Context, range: std::ops::Range<u32>) -> At {
        At(Span::new(file, range.start, range.end))
    }

    fn context(&self) -> Self::Context {
        self.0.file
    }

    fn start(&self) -> u32 {
        self.0.start
    }

    fn end(&self) -> u32 {
        self.0.end
    }
}
