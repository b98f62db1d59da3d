//! Refuses `sum(price)` over rows, where it looks like the total of a column and would be the price of each row.

use crate::error::{Error, Result};
use crate::operation::Binary;
use crate::program::Program;
use crate::syntax;
use crate::syntax::builtin::Form;
use crate::syntax::definitions::Definitions;
use crate::syntax::tree::{NodeId, Op, Tree};

/// `is_numeric` tells whether a column holds numbers, and gives `None` for a name that is no column.
pub fn refuse_totals(program: &Program, is_numeric: &dyn Fn(&str) -> Option<bool>) -> Result<()> {
    let Some(origin) = &program.readings.origin else { return Ok(()) };
    let Ok(script) = syntax::parse_full(&program.source, &Definitions::of(&origin.imports, origin.dialect), &[]) else {
        return Ok(());
    };
    let tree = &script.tree;
    let column = |op: Op| is_numeric(&tree.names[op.variable()?]);
    for id in 0..tree.nodes.len() as NodeId {
        if let (Op::Builtin(builtin), &[argument]) = (tree.op(id), tree.children(id))
            && matches!(builtin.form, Form::List(_) | Form::Average)
            && is_a_number(tree, argument, &column)
            && tree.subtree(argument).iter().any(|node| column(node.op).is_some())
        {
            let message = format!("`{}` of one number is that number, and does not combine the rows", builtin.name);
            let error = Error::type_error(message)
                .with_help("a formula sees one row at a time; combine the column first, and pass that as a variable");
            return Err(program.locate(error.at(tree.span(id))));
        }
    }
    Ok(())
}

/// Whether an expression is sure not to be a list.
fn is_a_number(tree: &Tree, id: NodeId, column: &dyn Fn(Op) -> Option<bool>) -> bool {
    let mut waiting = vec![id];
    while let Some(id) = waiting.pop() {
        match tree.op(id) {
            op @ Op::Variable(_) if column(op) == Some(true) => {}
            Op::Binary(Binary::Add) | Op::Coalesce | Op::Bars { .. } => waiting.extend(tree.children(id)),
            Op::If => waiting.extend(&tree.children(id)[1..]),
            Op::Number(_) | Op::Null | Op::Unary(_) | Op::Binary(_) | Op::Positive => {}
            Op::Builtin(builtin) => match builtin.form {
                Form::Values(operation) if !operation.gives_number => return false,
                Form::Ifs | Form::Switch | Form::Coalesce | Form::Input => return false,
                _ => {}
            },
            op if op.is_logic() => {}
            _ => return false,
        }
    }
    true
}
