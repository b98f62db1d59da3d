//! Runs the instructions on values, and those on numbers when they meet another kind.

use smallvec::SmallVec;

use super::cell::Content;
use super::store::Store;
use super::{Machine, handlers, quick};
use crate::engine::{Fetching, Host, UNSET};
use crate::error::{Error, Result};
use crate::program::Program;
use crate::program::command::Effect;
use crate::program::instruction::{Cell, Instruction, ValueInstruction};
use crate::syntax::builtin::Form;
use crate::syntax::fold::Numbers;
use crate::value::{self, Arguments, Meter, Operation, Value, decimal, expect_number, operators};

impl Content for Value {
    type Store = Store;

    #[inline(always)]
    fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    fn from_constant(constant: &Self) -> Self {
        constant.clone()
    }

    /// A value that is built in one place and copied as a whole stalls the processor, so only the number is written.
    #[inline(always)]
    fn set_number(&mut self, number: f64) {
        match self {
            Self::Number(old) => *old = number,
            _ => *self = Self::Number(number),
        }
    }

    /// Each kind is written in place, for the same reason.
    #[inline(always)]
    fn put(&mut self, value: Self) {
        match value {
            Self::Number(number) => self.set_number(number),
            Self::Text(text) => *self = Self::Text(text),
            Self::List(list) => *self = Self::List(list),
            Self::Record(record) => *self = Self::Record(record),
            Self::Null | Self::Decimal(_) => *self = value,
        }
    }

    #[inline(always)]
    fn run_quickly(
        instruction: &ValueInstruction,
        program: &Program,
        cells: &mut [Self],
        variables: &mut [Self],
    ) -> bool {
        quick::run(instruction, program.is_decimal, cells, variables).is_some()
    }

    fn expect_number(&self) -> Result<f64> {
        expect_number(self)
    }

    fn as_doubles(_: &[Self]) -> Option<&[f64]> {
        None
    }

    fn admit_variables(machine: &mut Machine<'_, Self>) -> Result<()> {
        let program = machine.program;
        if !program.is_decimal {
            return Ok(());
        }
        for (value, variable) in machine.variables.iter_mut().zip(&program.variables) {
            if !is_unset(value) {
                let located = |error: Error| program.locate(error.at(variable.input_at.unwrap_or_default()));
                *value = decimal::entering(std::mem::take(value)).map_err(located)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn run(machine: &mut Machine<'_, Self>, instruction: &Instruction, base: usize, host: &mut dyn Host) -> Result<()> {
        let mut meter = machine.meter();
        let outcome = match *instruction {
            Instruction::Value(index) => {
                machine.on_values(&machine.value_instructions[index as usize], base, &mut meter, host)
            }
            _ => machine.on_other_kinds(instruction, base, &mut meter),
        };
        // Work that ends in an error is paid for too, as a script may catch it and try again.
        if meter.steps > 0 || meter.allocated > 0 {
            machine.pay(&meter, host)?;
        }
        outcome
    }

    fn call_host(
        machine: &mut Machine<'_, Self>,
        function: usize,
        arguments: usize,
        host: &mut dyn Host,
    ) -> Result<Self> {
        let arguments = &machine.cells[arguments..];
        if !machine.program.hosts()[function].takes_values {
            let numbers = arguments.iter().map(expect_number).collect::<Result<SmallVec<[f64; 8]>>>()?;
            return machine.meter().admit(host.call(function, &numbers)?.into());
        }
        // The host copies the arguments out and the result in.
        let mut meter = machine.meter();
        let size = arguments.iter().fold(0, |size: usize, argument| size.saturating_add(argument.size()));
        meter.check_size(size)?;
        meter.work(size)?;
        let result = host.call_values(function, arguments, meter.memory_limit);
        meter.allocate(result.as_ref().map_or(0, Self::size))?;
        machine.pay(&meter, host)?;
        if meter.is_decimal { decimal::entering(result?) } else { result.map(Self::into_doubles) }
    }

    fn recover(machine: &mut Machine<'_, Self>, error: Error, host: &mut dyn Host) -> Result<()> {
        handlers::recover(machine, error, host)
    }
}

impl Machine<'_, Value> {
    #[inline(always)]
    fn on_values(
        &mut self,
        instruction: &ValueInstruction,
        base: usize,
        meter: &mut Meter,
        host: &mut dyn Host,
    ) -> Result<()> {
        let cells = &mut self.cells[base..];
        match instruction {
            ValueInstruction::Literal { value, to } => cells[*to as usize].copy_from(value),
            ValueInstruction::Operate { operation, arguments, to } => operate(operation, cells, arguments, *to, meter)?,
            ValueInstruction::Update { operation, variable, arguments } => {
                let change = operation.in_place.expect("the linker makes updates only of these");
                change(&mut self.variables[*variable as usize], Arguments { cells, positions: arguments }, meter)?;
            }
            ValueInstruction::Read { variable, fields, is_optional, to } => {
                let whole = &self.current_variables()[*variable as usize];
                let fields = &fields[self.store.fields_read(*variable).min(fields.len())..];
                let part = read_fields(whole, fields, *is_optional, meter)?;
                self.cells[base + *to as usize].put(part);
            }
            ValueInstruction::Effect { effect, arguments, to } => {
                cells[*to as usize] =
                    perform(*effect, Arguments { cells, positions: arguments }, &mut self.store, meter, host)?;
            }
            &ValueInstruction::DecimalUnary { op, a, to } => {
                cells[to as usize] = decimal::unary(op, &cells[a as usize], meter)?;
            }
            &ValueInstruction::DecimalBinary { op, a, b, to } => {
                let (left, right) = (&cells[a as usize], &cells[b as usize]);
                match operators::behind(op).filter(|_| !left.is_number() || !right.is_number()) {
                    Some(operation) => operate(operation, cells, &[a, b], to, meter)?,
                    None => cells[to as usize] = decimal::binary(op, left, right, meter)?,
                }
            }
            ValueInstruction::Composite { form, arguments, to } => {
                cells[*to as usize] = in_doubles(*form, Arguments { cells, positions: arguments }, meter)?;
            }
            ValueInstruction::Rethrow { pending } => handlers::rethrow(self, base + *pending as usize)?,
            ValueInstruction::Fetch(fetch) => {
                cells[fetch.to as usize] = host.fetch(Fetching { fetch, cells, meter })?
            }
        }
        Ok(())
    }

    /// An operator that takes other kinds too goes to its operation. To the rest, null is NaN and any other kind an error.
    #[inline(never)]
    fn on_other_kinds(&mut self, instruction: &Instruction, base: usize, meter: &mut Meter) -> Result<()> {
        use Instruction as I;
        let cells = &mut self.cells[base..];
        let number = |cell: Cell| expect_number(&cells[cell as usize]);
        let (to, value) = match *instruction {
            I::Binary { op, a, b, to } if let Some(operation) = operators::behind(op) => {
                return operate(operation, cells, &[a, b], to, meter);
            }
            I::AddConst { a, value, to } => return with_constant(&operators::PLUS, cells, a, value, to, meter),
            I::MulConst { a, value, to } => return with_constant(&operators::TIMES, cells, a, value, to, meter),
            I::Binary { op, a, b, to } => (to, op.apply(number(a)?, number(b)?)),
            I::Unary { op, a, to } => (to, op.apply(number(a)?)),
            I::Random { bound, to } => (to, self.random.next(number(bound)?)),
            I::ForStart { from, to, state } => {
                let start = [number(from)?, number(to)?, 0.0].map(Value::Number);
                cells[state as usize..][..start.len()].clone_from_slice(&start);
                return Ok(());
            }
            I::JumpUnless { condition, target } => {
                let condition = &cells[condition as usize];
                if !condition.as_condition().ok_or_else(|| not_a_condition(condition))? {
                    self.frames.last_mut().expect("a frame is running").next = target as usize;
                }
                return Ok(());
            }
            I::Load { .. } | I::Store { .. } | I::Const { .. } | I::Move { .. } | I::Jump { .. } => {
                unreachable!("any kind will do")
            }
            I::Charge { .. } | I::ForNext { .. } | I::Call(_) | I::Value(_) => {
                unreachable!("it takes no number from a register")
            }
        };
        cells[to as usize] = Value::Number(value);
        Ok(())
    }
}

/// An operation whose result replaces its first operand changes that in place, if it can.
#[inline(always)]
fn operate(operation: &Operation, cells: &mut [Value], arguments: &[Cell], to: Cell, meter: &mut Meter) -> Result<()> {
    if let Some(change) = operation.in_place
        && let [first, ref others @ ..] = *arguments
        && first == to
        && !others.contains(&to)
    {
        let mut target = std::mem::take(&mut cells[to as usize]);
        let outcome = change(&mut target, Arguments { cells, positions: others }, meter);
        cells[to as usize] = target;
        return outcome;
    }
    let result = (operation.call)(Arguments { cells, positions: arguments }, meter)?;
    cells[to as usize].put(result);
    Ok(())
}

fn with_constant(
    operation: &Operation,
    cells: &mut [Value],
    a: Cell,
    k: f64,
    to: Cell,
    meter: &mut Meter,
) -> Result<()> {
    cells[to as usize] = operation.apply(&[cells[a as usize].clone(), Value::Number(k)], meter)?;
    Ok(())
}

#[inline(never)]
fn in_doubles(form: Form, arguments: Arguments<'_>, meter: &Meter) -> Result<Value> {
    let numbers = arguments.iter().map(expect_number).collect::<Result<SmallVec<[f64; 4]>>>()?;
    let result = form.expand(&mut Numbers, &numbers);
    if meter.is_decimal { decimal::finite(result) } else { Ok(result.into()) }
}

fn is_unset(variable: &Value) -> bool {
    variable.number().is_some_and(|number| number.to_bits() == UNSET)
}

fn read_fields(whole: &Value, fields: &[Value], is_optional: bool, meter: &mut Meter) -> Result<Value> {
    if is_unset(whole) {
        return Ok(Value::Null);
    }
    let index = if is_optional { value::index_or_null } else { value::index };
    let Some((first, rest)) = fields.split_first() else { return Ok(whole.clone()) };
    rest.iter().try_fold(index(whole, first, meter)?, |part, field| index(&part, field, meter))
}

#[inline(never)]
fn perform(
    effect: Effect,
    arguments: Arguments<'_>,
    store: &mut Store,
    meter: &mut Meter,
    host: &mut dyn Host,
) -> Result<Value> {
    match effect {
        Effect::GetDollar => return store.dollars.get(arguments.get(0), meter),
        Effect::SetDollar => store.dollars.set(arguments.get(0), arguments.get(1), meter)?,
        Effect::Print => {
            let mut line = String::new();
            for (position, argument) in arguments.iter().enumerate() {
                meter.check_size(line.len() + argument.size())?;
                meter.work(argument.size())?;
                line.push_str(if position > 0 { " " } else { "" });
                line.push_str(&meter.admit_whole(argument)?.to_text_with(host.decimal_sign()));
            }
            line.push('\n');
            host.print(&line)?;
        }
        Effect::Input => {
            if let Some(line) = host.input(meter.memory_limit)? {
                meter.allocate_text(line.len())?;
                return Ok(line.into());
            }
        }
    }
    Ok(Value::Null)
}

#[cold]
fn not_a_condition(value: &Value) -> Error {
    let help = match value {
        Value::Text(_) => "compare it, as in `t != \"\"`",
        Value::List(list) if list.len() == 1 => {
            "`[x]` is a list: leave the brackets out, or compare it, as in `len(v) > 0`"
        }
        _ => "compare it, as in `len(v) > 0`",
    };
    Error::type_error(format!("a condition is a number or null, and this is {}", value.describe())).with_help(help)
}
