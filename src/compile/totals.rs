//! Refuses `sum(price)` over rows, where it looks like the total of a column and would be the price of each row.

use foldhash::{HashMap, HashSet};

use crate::error::{Error, Result};
use crate::operation::Binary;
use crate::program::{Program, Variable};
use crate::syntax;
use crate::syntax::builtin::Form;
use crate::syntax::definitions::Definitions;
use crate::syntax::names::Name;
use crate::syntax::script::Script;
use crate::syntax::tree::{NodeId, Op, Tree};

/// What is known of a value that may be added up.
#[derive(Clone, Copy, Default)]
pub struct Summand {
    /// Whether it is sure not to be a list.
    pub is_number: bool,
    /// Whether it depends on a column.
    pub varies: bool,
}

/// `of_input` tells what a variable holds when a run starts, if anything.
pub fn refuse_totals(program: &Program, of_input: &dyn Fn(&Variable) -> Option<Summand>) -> Result<()> {
    let Some(origin) = &program.readings.origin else { return Ok(()) };
    let Ok(script) = syntax::parse_full(&program.source, &Definitions::of(&origin.imports, origin.dialect), &[]) else {
        return Ok(());
    };
    let (tree, is_local) = (&script.tree, local_uses(&script));
    let mut assigned: HashMap<Name, Summand> = HashMap::default();
    let mut summands: Vec<Summand> = Vec::with_capacity(tree.nodes.len());
    for id in 0..tree.nodes.len() as NodeId {
        let of_name =
            |name| assigned.get(&name).copied().or_else(|| of_input(&Variable::new(&tree.names[name], false)));
        let varies = tree.children(id).iter().any(|&child| summands[child as usize].varies);
        let mut summand = Summand { is_number: is_a_number(tree, id, &summands), varies };
        match (tree.op(id), tree.children(id)) {
            _ if is_local[id as usize] => {}
            (Op::Variable(name), _) => summand = of_name(name).unwrap_or_default(),
            (Op::Field(_), _) => {
                let chain = tree.chain(id).filter(|_| !is_local[tree.whole(id) as usize]);
                summand = chain.and_then(|name| of_input(&Variable::new(&name, true))).unwrap_or(summand);
            }
            // The assignment may not run, so what the variable held before still counts.
            (Op::Assign(name), &[value]) => {
                let value = summands[value as usize];
                let before = of_name(name).unwrap_or(value);
                let is_number = before.is_number && value.is_number;
                assigned.insert(name, Summand { is_number, varies: before.varies || value.varies });
            }
            (Op::Builtin(builtin), &[argument])
                if matches!(builtin.form, Form::List(_) | Form::Average | Form::Median | Form::Stdev)
                    && varies
                    && summands[argument as usize].is_number =>
            {
                let message = format!("`{}` gets only one number here, and does not combine the rows", builtin.name);
                let help = "a formula sees one row at a time; combine the column first, and pass that as a variable";
                return Err(program.locate(Error::type_error(message).with_help(help).at(tree.span(id))));
            }
            _ => {}
        }
        summands.push(summand);
    }
    Ok(())
}

/// By node: whether it reads or assigns a parameter or a local of a function.
fn local_uses(script: &Script) -> Vec<bool> {
    let mut is_local = vec![false; script.tree.nodes.len()];
    for function in &script.functions {
        let own: HashSet<&Name> = function.parameters.iter().chain(&function.locals).collect();
        for id in script.tree.leftmost(function.body)..=function.body {
            if let Op::Variable(name) | Op::Assign(name) = script.tree.op(id) {
                is_local[id as usize] = own.contains(&name);
            }
        }
    }
    is_local
}

/// Whether an operation is sure not to give a list. `summands` has its operands.
fn is_a_number(tree: &Tree, id: NodeId, summands: &[Summand]) -> bool {
    let are_numbers = |operands: &[NodeId]| operands.iter().all(|&operand| summands[operand as usize].is_number);
    match tree.op(id) {
        Op::Binary(Binary::Add) | Op::Coalesce | Op::Bars { .. } => are_numbers(tree.children(id)),
        Op::If => are_numbers(&tree.children(id)[1..]),
        Op::Number(_) | Op::Decimal(_) | Op::Null | Op::Unary(_) | Op::Binary(_) | Op::Positive => true,
        Op::Builtin(builtin) => match builtin.form {
            Form::Values(operation) => operation.gives_number,
            form => !matches!(form, Form::Ifs | Form::Switch | Form::Coalesce | Form::Input),
        },
        op => op.is_logic(),
    }
}
