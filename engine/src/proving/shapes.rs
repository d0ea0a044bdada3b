//! The forms in which wands and `each` are matched, made once for a program.

use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Each, Expr, ExprKind, Mention, Name, Predicate,
    PredicateParameter, Program, Span, Wand,
};
use gillie_solver::Term;
use rustc_hash::FxHashMap;

use super::bindings::{Bindings, Key, free_in};

/// The abstract predicate that stands for the wands between two predicates.
pub(super) struct Token {
    pub(super) predicate: Predicate,
    /// Each an instance on its share of the parameters.
    pub(super) sides: [Assertion; 2],
    /// A wand of this shape.
    pub(super) wand: Wand,
}

/// The body of an `each`, with a variable in place of every element that the index selects.
pub(super) struct Element {
    pub(super) index: Key,
    pub(super) body: Assertion,
    /// Each list, with the variable for its element.
    pub(super) lists: Vec<(Key, Key)>,
}

#[derive(Default)]
pub(super) struct Shapes {
    pub(super) tokens: Vec<Token>,
    elements: FxHashMap<usize, Element>,
}

impl Shapes {
    pub(super) fn new(program: &Program) -> Shapes {
        let mut shapes = Shapes::default();
        program.mentions(|it| !it.library || !it.specifications.is_empty(), &mut |mention| {
            match mention {
                Mention::Wand(wand) if !shapes.tokens.iter().any(|it| it.is_for(wand)) => {
                    shapes.tokens.push(Token::new(program, wand))
                }
                Mention::Compound(ConjunctKind::Each(each)) => {
                    shapes
                        .elements
                        .insert(std::ptr::from_ref::<Each>(each).addr(), Element::new(each));
                }
                _ => {}
            }
        });
        shapes
    }

    pub(super) fn element(&self, each: &Each) -> Option<&Element> {
        self.elements.get(&std::ptr::from_ref(each).addr())
    }
}

impl Token {
    /// The whole left side is an in, and the right side has the modes of its predicate.
    fn new(program: &Program, wand: &Wand) -> Token {
        let right = program.predicates.iter().find(|it| it.name == wand.right);
        let is_in = |at: usize| {
            let parameter = at.checked_sub(wand.split).and_then(|at| right?.parameters.get(at));
            parameter.is_none_or(|it| it.is_in)
        };
        let parameters: Vec<_> = (0..wand.arguments.len())
            .map(|at| PredicateParameter { name: format!("%{at}").into(), is_in: is_in(at) })
            .collect();
        let arguments = parameters.iter().map(|it| Expr::variable(it.name.clone(), Span::NONE));
        let wand = Wand { arguments: arguments.collect(), ..wand.clone() };
        let sides = wand.sides().map(|(name, arguments)| {
            let kind =
                ConjunctKind::Predicate { name: name.clone(), arguments: arguments.to_vec() };
            Assertion { conjuncts: vec![Conjunct { kind, span: Span::NONE }], span: Span::NONE }
        });
        let predicate = Predicate {
            name: format!("{} -* {}", wand.left, wand.right).into(),
            parameters,
            clauses: Vec::new(),
            automatic: false,
            is_abstract: true,
            span: Span::NONE,
        };
        Token { predicate, sides, wand }
    }

    pub(super) fn is_for(&self, wand: &Wand) -> bool {
        (&self.wand.left, &self.wand.right) == (&wand.left, &wand.right)
    }
}

impl Element {
    pub(super) fn new(each: &Each) -> Element {
        let mut element = Element {
            index: Key::Logical(each.index.clone()),
            body: each.body.clone(),
            lists: Vec::new(),
        };
        for operand in element.body.conjuncts.iter_mut().flat_map(|it| it.kind.operands_mut()) {
            name_elements(operand, &each.index, &mut element.lists);
        }
        element
    }
}

/// A quantifier that binds the index or the list again is left as it is.
fn name_elements(expr: &mut Expr, index: &Name, lists: &mut Vec<(Key, Key)>) {
    let mut rebound = Vec::new();
    expr.walk(&mut |part| {
        if let ExprKind::Forall(name, _) = &part.kind {
            rebound.push(Key::Logical(name.clone()));
        }
    });
    let index = Key::Logical(index.clone());
    expr.rewrite(&mut |part| {
        if let ExprKind::Binary(Binary::Nth, list, at) = &part.kind
            && Key::of(at).is_some_and(|at| at == index && !rebound.contains(&at))
            && let Some(list) = Key::of(list).filter(|it| !rebound.contains(it) && *it != index)
        {
            let known = lists.iter().position(|(other, _)| *other == list);
            let name = Name::from(format!("%element{}", known.unwrap_or(lists.len())));
            lists.extend(known.is_none().then(|| (list, Key::Logical(name.clone()))));
            part.kind = ExprKind::Logical(name);
        }
    });
}

/// The lists that an assertion learns whole, each with its length: those that are not `known` before
/// it, at the first `each` whose index selects from them.
pub(super) fn whole_lists<'c>(
    conjuncts: impl Iterator<Item = &'c Conjunct>,
    known: impl Fn(&Key) -> bool,
) -> Vec<(Key, &'c Conjunct, &'c Expr)> {
    let mut found: Vec<(Key, _, _)> = Vec::new();
    for conjunct in conjuncts {
        let ConjunctKind::Each(each) = &conjunct.kind else { continue };
        for (list, _) in Element::new(each).lists {
            if !known(&list) && found.iter().all(|(other, ..)| *other != list) {
                found.push((list, conjunct, &each.range[1]));
            }
        }
    }
    found
}

/// Whether a variable occurs in one of these conjuncts.
pub(super) fn occurs_in<'c>(key: &Key, mut conjuncts: impl Iterator<Item = &'c Conjunct>) -> bool {
    conjuncts.any(|conjunct| free_in(&conjunct.kind).iter().any(|(other, _)| other == key))
}

/// The elements of an `each` from one index up to another, of which there may be none.
#[derive(Clone)]
pub(super) struct Range<'c> {
    pub(super) each: &'c Each,
    pub(super) element: &'c Element,
    pub(super) bindings: Bindings,
    pub(super) from: Term,
    pub(super) to: Term,
    pub(super) loan: Option<usize>,
}
