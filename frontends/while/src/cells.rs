//! Points-to assertions as core predicates of the memory model, and back.

use gillie_assertions::{Dialect, show};
use gillie_gil::{Binary, Conjunct, ConjunctKind, Expr, ExprKind, Span, Value};

fn core(name: &str, pointer: Expr, outs: Vec<Expr>) -> ConjunctKind {
    ConjunctKind::Core { name: name.into(), ins: vec![pointer], outs }
}

/// One cell for each value, and for `-b>` the bound of the block.
pub fn points_to(
    pointer: Expr,
    values: Vec<Expr>,
    whole_block: bool,
    span: Span,
) -> Vec<ConjunctKind> {
    let count = values.len();
    let cell = |(offset, value): (usize, Expr)| {
        let address = match offset {
            0 => pointer.clone(),
            _ => Expr::binary(
                Binary::PointerAdd,
                pointer.clone(),
                Expr::int(offset, pointer.span),
                pointer.span,
            ),
        };
        core("cell", address, vec![value])
    };
    let mut conjuncts: Vec<_> = values.into_iter().enumerate().map(cell).collect();
    conjuncts.extend(whole_block.then(|| core("bound", pointer, vec![Expr::int(count, span)])));
    conjuncts
}

/// The pointer and the value of a `cell` or a `bound`.
fn parts<'a>(conjunct: &'a Conjunct, wanted: &str) -> Option<(&'a Expr, &'a Expr)> {
    let (_, ins, outs) = conjunct.kind.core().filter(|(name, ..)| name.as_str() == wanted)?;
    ins.first().zip(outs.first())
}

/// A pointer as the text of its base and a constant offset.
fn base_and_offset(pointer: &Expr) -> (String, i64) {
    let small = |offset| i32::try_from(offset).ok().map(i64::from);
    let split = match &pointer.kind {
        ExprKind::Binary(Binary::Add | Binary::PointerAdd, base, offset) => match &offset.kind {
            ExprKind::Literal(Value::Int(offset)) => small(offset).map(|offset| {
                let (base, inner) = base_and_offset(base);
                (base, inner + offset)
            }),
            _ => None,
        },
        ExprKind::Literal(Value::Pointer { block, offset }) => {
            small(offset).map(|offset| (block.to_string(), offset))
        }
        _ => None,
    };
    split.unwrap_or_else(|| (show::expr(pointer, Dialect::While), 0))
}

/// Prints the run of neighbouring cells that starts here as one points-to, and says how long it is.
pub fn show_points_to(conjuncts: &[Conjunct]) -> Option<(String, usize)> {
    let operand = |expr| show::operand(expr, Dialect::While);
    let (pointer, _) = parts(conjuncts.first()?, "cell")?;
    let (base, start) = base_and_offset(pointer);
    let values: Vec<String> = (conjuncts.iter().zip(start..))
        .map_while(|(conjunct, offset)| {
            let (address, value) = parts(conjunct, "cell")?;
            (base_and_offset(address) == (base.clone(), offset)).then(|| operand(value))
        })
        .collect();
    let bound = conjuncts.get(values.len()).and_then(|conjunct| parts(conjunct, "bound"));
    let whole_block = bound.is_some_and(|(block, size)| {
        base_and_offset(block) == (base, start)
            && size.kind == ExprKind::Literal(Value::int(values.len()))
    });
    let arrow = if whole_block { "-b>" } else { "->" };
    let text = format!("({} {arrow} {})", operand(pointer), values.join(", "));
    Some((text, values.len() + usize::from(whole_block)))
}
