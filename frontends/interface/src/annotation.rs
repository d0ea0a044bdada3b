//! The words that make a comment which begins with `@` an annotation, in every language.

const KEYWORDS: &str = "spec pred predicate pure nounfold lemma invariant assert assume fold unfold \
    apply if skip requires ensures variant statement hypothesis conclusion conclusions proof";

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}
