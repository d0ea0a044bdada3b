//! Parses a long file in pieces, on every thread.

use gillie_assertions::grammar::Vocabulary;
use gillie_assertions::{Dialect, Lexeme};
use gillie_gil::Diagnostic;
use rayon::prelude::*;

use crate::grammar::parse_file;
use crate::syntax::File;

/// Enough tokens that building the grammar for them costs little.
const PIECE: usize = 20_000;

pub fn parse(tokens: &[Lexeme]) -> Result<File, Vec<Diagnostic>> {
    let vocabulary = Vocabulary::of(Dialect::While, [tokens]);
    let parse_file = |tokens: &[Lexeme]| parse_file(tokens, &vocabulary);
    let pieces = tokens.split_last().map(|(end, tokens)| (end, cut(tokens)));
    let Some((end, pieces)) = pieces.filter(|(_, pieces)| pieces.len() > 1) else {
        return parse_file(tokens);
    };
    let parsed = pieces
        .into_par_iter()
        .map(|piece| parse_file(&[piece, std::slice::from_ref(end)].concat()).ok());
    // Errors are those of the whole file, wherever it was cut.
    let Some(files) = parsed.collect::<Option<Vec<File>>>() else { return parse_file(tokens) };
    let mut whole = File::default();
    for File { functions, predicates, lemmas, settings } in files {
        whole.functions.extend(functions);
        whole.predicates.extend(predicates);
        whole.lemmas.extend(lemmas);
        whole.settings.extend(settings);
    }
    Ok(whole)
}

/// Cuts only where a declaration surely starts: at `predicate` or `lemma` after a `}`, or at a third
/// pair of braces in a row, which follows a body and a postcondition.
fn cut(tokens: &[Lexeme]) -> Vec<&[Lexeme]> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    let (mut depth, mut braces_in_a_row) = (0usize, 0);
    for (at, token) in tokens.iter().enumerate() {
        if depth == 0 {
            let is_declaration = token.is("predicate") || token.is("lemma");
            let starts =
                braces_in_a_row > 0 && is_declaration || braces_in_a_row == 2 && token.is("{");
            if starts && at - start >= PIECE {
                pieces.push(&tokens[start..at]);
                start = at;
            }
            braces_in_a_row = if token.is("{") { braces_in_a_row + 1 } else { 0 };
        }
        depth = (depth + usize::from(token.is("{"))).saturating_sub(usize::from(token.is("}")));
    }
    pieces.push(&tokens[start..]);
    pieces
}

#[cfg(test)]
mod tests {
    use gillie_assertions::lex;
    use gillie_gil::{FileId, Span};

    use super::*;

    fn tokens(last: &str) -> Vec<Lexeme> {
        let functions = (0..1500).map(|n| {
            format!("{{ emp }} function f{n}() {{ return {n} }} {{ ret == {n} }}\nfunction g{n}() {{ return 0 }}\n{{ emp }} function h{n}() {{ return 1 }} {{ emp }}\n")
        });
        let text = functions.collect::<String>() + last;
        lex(&text, Dialect::While, &|range| {
            Span::new(FileId::NONE, range.start as u32, range.end as u32)
        })
    }

    #[test]
    fn pieces_give_the_program_of_the_whole() {
        let tokens = tokens("predicate last(x) { x == 0 }");
        assert!(cut(&tokens).len() > 2);
        let [pieces, whole] = [parse(&tokens), parse_file(&tokens, &Dialect::While.into())]
            .map(|file| crate::program::lower(file.unwrap()).unwrap());
        assert!(pieces == whole);
    }

    #[test]
    fn pieces_give_the_errors_of_the_whole() {
        let tokens = tokens("function broken( { return }");
        assert_eq!(
            parse(&tokens).err().unwrap(),
            parse_file(&tokens, &Dialect::While.into()).err().unwrap()
        );
    }
}
