//! Natives for `Expression`.

use super::compiler::{ProgramHandle, borrowed, program_handle};
use super::handle::Handle;
use super::host::JavaHost;
use super::types::{Array, JavaString, Object};
use crate::algebra::{Expression, Function};
use crate::compile::Compiler;
use crate::error::Error;
use crate::limits;
use crate::syntax::host::HostFunction;
use crate::value::Record;

type Held = Handle<Expression>;

fn hold(expression: Expression) -> Held {
    let bytes = expression.footprint();
    Handle::new(expression, bytes)
}

/// A host function's arity and kind in one number, as serialized expressions hold them. An arity of -1 is any.
fn encode_signature(arity: i64, takes_values: bool) -> i64 {
    if takes_values { -2 - arity } else { arity }
}

fn signature_of(host: &HostFunction) -> i64 {
    encode_signature(if host.arity == HostFunction::ANY_ARITY { -1 } else { host.arity as i64 }, host.takes_values)
}

natives! {
    fn parse(jvm, source: JavaString) -> Held {
        jvm.with_source(source, Expression::parse).map(hold)
    }

    fn parseWith(jvm, compiler: Handle<Compiler>, source: JavaString) -> Held {
        jvm.with_source(source, |source| compiler.parse(source)).map(hold)
    }

    fn parseBeside(jvm, expression: Held, source: JavaString) -> Held {
        jvm.with_source(source, |source| expression.parse_beside(source)).map(hold)
    }

    fn number(_, value: f64) -> Held {
        Ok(hold(Expression::number(value)))
    }

    fn text(jvm, expression: Held) -> JavaString {
        jvm.new_string(expression.text())
    }

    fn areEqual(_, a: Held, b: Held) -> bool {
        Ok(*a == *b)
    }

    fn compileExpression(_, expression: Held) -> ProgramHandle {
        Ok(program_handle(expression.compile()?.clone()))
    }

    fn variables(jvm, expression: Held) -> Array<Object> {
        jvm.new_objects(&expression.variables()?, |name| jvm.new_string(name))
    }

    fn checkExpression(jvm, expression: Held, known: Array<JavaString>) -> Array<Object> {
        jvm.new_objects(&expression.check(&borrowed(&jvm.strings(known)?)), |error| jvm.exception(error))
    }

    fn substitute(jvm, expression: Held, variable: JavaString, replacement: Held) -> Held {
        expression.substitute(&jvm.string(variable), &replacement).map(hold)
    }

    /// `values` is a packed record.
    fn simplify(jvm, expression: Held, values: Array<u8>) -> Held {
        let values = jvm.unpack(values, limits::DEFAULT_MEMORY, expression.is_decimal());
        let values = values.map_err(|error| error.within(expression.text()))?;
        let fields = values.as_record().into_iter().flat_map(Record::iter);
        let values: Vec<_> = fields.map(|(name, value)| (name.as_str(), value.clone())).collect();
        expression.simplify_values(&values).map(hold)
    }

    fn derivative(jvm, expression: Held, variable: JavaString) -> Held {
        expression.derivative(&jvm.string(variable)).map(hold)
    }

    fn function(jvm, expression: Held, parameters: Array<JavaString>) -> Handle<Function> {
        let function = expression.function(&borrowed(&jvm.strings(parameters)?))?;
        let bytes = function.program.footprint();
        Ok(Handle::new(function, bytes))
    }

    fn callFunction(jvm, function: Handle<Function>, functions: Array<Object>, arguments: Array<f64>) -> f64 {
        function.call(&jvm.values(arguments)?, &mut JavaHost::new(jvm, &function.program, functions))
    }

    /// The stored text, then the keys of its host functions as a `long[]`.
    fn save(jvm, expression: Held) -> Array<Object> {
        let (text, hosts) = expression.save();
        let keys: Vec<i64> = hosts.iter().map(|host| host.key.cast_signed()).collect();
        jvm.new_objects(&[jvm.new_string(&text)?.erased(), jvm.new_array(&keys)?.erased()], |&part| Ok(part))
    }

    fn signature(_, arity: i32, takes_values: bool) -> i32 {
        Ok(encode_signature(arity.into(), takes_values) as i32)
    }

    fn load(jvm, text: JavaString, keys: Array<i64>, signatures: Array<i32>) -> Held {
        let keys: Vec<u64> = jvm.values(keys)?.into_iter().map(i64::cast_unsigned).collect();
        let expression = Expression::load(&jvm.string(text), &keys)?;
        // Java calls a function through the interface for its signature, so the stored text must not lie about that.
        let signatures = jvm.values(signatures)?;
        let declared = |key| keys.iter().position(|&known| known == key).map(|index| i64::from(signatures[index]));
        if expression.save().1.iter().any(|host| declared(host.key) != Some(signature_of(host))) {
            return Err(Error::argument("the stored expression's host functions do not match its text"));
        }
        Ok(hold(expression))
    }
}
