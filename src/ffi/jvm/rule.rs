//! Natives for `Rule`: a program that runs on the caller's data.

use std::sync::Arc;

use super::compiler::ProgramHandle;
use super::env::Jvm;
use super::handle::Handle;
use super::host::JavaHost;
use super::objects::JavaObjects;
use super::storage::JavaVm;
use super::types::{Array, JavaString, Object};
use crate::compile::{Compiler, NameSet};
use crate::engine::kernel::rule::rule_class;
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::operation::{Binary, Unary};
use crate::program::Program;
use crate::syntax::{called_names, characters};
use crate::value::{Meter, Operation, Value, decimal};

/// What one operation of a kernel may take. Beyond that the interpreter runs the rule, and counts all of its work.
const OPERATION_BYTES: usize = 1 << 16;
const OPERATION_STEPS: u64 = 380;

fn meter(is_decimal: bool) -> Meter {
    Meter { is_decimal, ..Meter::new(OPERATION_BYTES, OPERATION_STEPS) }
}

/// To a kernel, NaN is a surprise.
fn short_or_nan(result: Result<Value>) -> f64 {
    if let Ok(Value::Number(number)) = result { number } else { f64::NAN }
}

fn packed_or_null(jvm: &Jvm, value: Option<Value>) -> Result<Array<u8>> {
    value.map_or_else(|| jvm.check().map(|()| Array::default()), |value| jvm.pack(&value, false))
}

pub struct Rule {
    pub program: Arc<Program>,
    names: NameSet,
}

fn hold(program: Arc<Program>) -> Handle<Rule> {
    // A run adds another reading, and a copy of that which fetches.
    let bytes = 3 * program.footprint();
    Handle::new(Rule { names: program.names_read(), program }, bytes)
}

impl Rule {
    /// `data` is a `RuleData`, and `peeked` what it has packed of the rule's names.
    pub fn objects<'a>(
        &'a self,
        jvm: &'a Jvm,
        data: Object,
        peeked: Array<u8>,
        memory_limit: usize,
    ) -> Result<JavaObjects<'a>> {
        JavaObjects::new(jvm, data, &self.names, peeked, memory_limit, self.program.is_decimal())
    }

    /// `vm` is null for a run with none.
    fn run(&self, jvm: &Jvm, functions: Array<Object>, data: Object, peeked: Array<u8>, vm: Object) -> Result<Value> {
        let host = &mut JavaHost::new(jvm, &self.program, functions);
        if vm.is_null() {
            let objects = &mut self.objects(jvm, data, peeked, limits::DEFAULT_MEMORY)?;
            return self.program.run_on_objects(objects, host);
        }
        let vm = JavaVm::of(jvm, vm)?;
        vm.run_on_objects(&self.program, &mut self.objects(jvm, data, peeked, vm.memory_limit()?)?, host)
    }
}

natives! {
    fn newRule(_, program: ProgramHandle) -> Handle<Rule> {
        Ok(hold(Arc::clone(&program)))
    }

    fn normalizeName(jvm, name: JavaString) -> JavaString {
        jvm.new_string(&characters::normalize(&jvm.string(name)))
    }

    fn calledNames(jvm, source: JavaString) -> Array<Object> {
        jvm.new_objects(&jvm.with_source(source, |source| Ok(called_names(source)))?, |name| jvm.new_string(name))
    }

    /// Each of `names` whose arity is not 0 is a host function, with its index as its key. One of -1 takes values.
    fn compileRule(jvm, source: JavaString, names: Array<JavaString>, arities: Array<i32>) -> Handle<Rule> {
        let compiler = Compiler::new();
        for (key, arity) in (0..).zip(jvm.values(arities)?).filter(|&(_, arity)| arity != 0) {
            let name = jvm.with_element(names, key as usize, |name| jvm.string(name))?;
            match usize::try_from(arity) {
                Ok(arity) => compiler.define_host(&name, arity, key)?,
                Err(_) => compiler.define_values(&name, -1, key)?,
            }
        }
        Ok(hold(Arc::new(jvm.with_source(source, |source| compiler.compile(source))?)))
    }

    fn ruleNames(jvm, rule: Handle<Rule>) -> Array<Object> {
        jvm.new_objects(&rule.names.iter().collect::<Vec<_>>(), |name| jvm.new_string(name))
    }

    /// The key of each host function.
    fn ruleHosts(jvm, rule: Handle<Rule>) -> Array<i32> {
        jvm.new_array(&rule.program.hosts().iter().map(|host| host.key as i32).collect::<Vec<_>>())
    }

    /// The exception, not yet thrown, for data that the rule cannot run on.
    fn ruleTypeError(jvm, rule: Handle<Rule>, message: JavaString) -> Object {
        let whole_text = Span::new(0, rule.program.source.len());
        jvm.exception(&rule.program.locate(Error::type_error(jvm.string(message)).at(whole_text)))
    }

    /// `data` is a `RuleData`, and `peeked` what it has packed of the rule's names. `vm` may be null.
    fn ruleNumber(jvm, rule: Handle<Rule>, functions: Array<Object>, data: Object, peeked: Array<u8>, vm: Object) -> f64 {
        rule.program.number_from(&rule.run(jvm, functions, data, peeked, vm)?)
    }

    fn ruleValue(jvm, rule: Handle<Rule>, functions: Array<Object>, data: Object, peeked: Array<u8>) -> Array<u8> {
        jvm.pack(&rule.run(jvm, functions, data, peeked, Object::default())?, rule.program.is_decimal())
    }

    /// The class file and its packed constants, or null if the rule can have no kernel.
    fn ruleClass(
        jvm,
        package: JavaString,
        rule: Handle<Rule>,
        data: Object,
        peeked: Array<u8>,
        takes_maps: bool,
    ) -> Array<Object> {
        let sample = &mut rule.objects(jvm, data, peeked, limits::DEFAULT_MEMORY)?;
        match rule_class(&jvm.string(package), &rule.program.assumptions(sample, takes_maps)?, takes_maps) {
            Some((class, values)) => jvm.new_objects(&[jvm.new_array(&class)?, jvm.pack_all(&values, false)?], |&part| Ok(part)),
            None => Ok(Array::default()),
        }
    }

    fn operationNamed(jvm, name: JavaString) -> i32 {
        let name = jvm.string(name);
        Ok(Operation::all().position(|operation| operation.name == name).expect("Java names an operation") as i32)
    }

    /// Applies an operation to a packed list, for a kernel. Null if that fails, or gives a long decimal.
    fn operate(jvm, operation: i32, operands: Array<u8>, is_decimal: bool) -> Array<u8> {
        let operation = Operation::all().nth(operation as usize).expect("Java names an operation");
        let result = jvm.unpack(operands, OPERATION_BYTES, false).and_then(|operands| {
            operation.apply(operands.as_list().expect("Java packs a list"), &mut meter(is_decimal))
        });
        packed_or_null(jvm, result.ok().filter(|result| !is_decimal || !result.has_long_decimal()))
    }

    /// Checks a packed value for a kernel, and packs it as a result is. Null if it is no value, or a large one.
    fn copy(jvm, value: Array<u8>) -> Array<u8> {
        packed_or_null(jvm, jvm.unpack(value, OPERATION_BYTES, false).ok())
    }

    fn decimalUnary(_, op: i32, a: f64) -> f64 {
        Ok(short_or_nan(decimal::unary(Unary::ALL[op as usize], &a.into(), &mut meter(true))))
    }

    fn decimalBinary(_, op: i32, a: f64, b: f64) -> f64 {
        Ok(short_or_nan(decimal::binary(Binary::ALL[op as usize], &a.into(), &b.into(), &mut meter(true))))
    }
}
