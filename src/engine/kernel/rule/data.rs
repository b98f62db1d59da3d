//! Writes the code by which a rule's class reads the host's data.

use ristretto_classfile::attributes::Instruction as J;

use super::writer::{OBJECT_CLASS, VALUES, Writer};
use super::{Assumptions, Entry, Form, HANDLE, OBJECT, Site, site_field};
use crate::engine::kernel::class_writer::Type;
use crate::engine::kernel::members::THIS;
use crate::value::Value;

const MAP: &str = "java/util/Map";

impl<'a> Writer<'a, '_> {
    fn all_entries(&self) -> impl Iterator<Item = &'a Entry> + use<'a> {
        let Assumptions { inputs, kinds, .. } = self.assumptions;
        inputs.iter().flatten().map(|input| &input.0).chain(kinds.iter().map(|kind| &kind.0))
    }

    pub fn read_map(&mut self) {
        self.code.load(self.data);
        self.code.class(J::Checkcast, MAP);
        let map = self.code.keep(Type::Object(MAP));
        // The calls of the map are written here, so that HotSpot profiles its class for this rule alone.
        if !self.assumptions.absent.is_empty() {
            self.code.load(map);
            self.code.invoke_interface((MAP, "keySet", "()Ljava/util/Set;"), 1);
            self.code.invoke_interface(("java/util/Set", "iterator", "()Ljava/util/Iterator;"), 1);
            self.code.member(J::Invokestatic, (VALUES, "requireStrings", "(Ljava/util/Iterator;)V"));
        }
        for name in &self.assumptions.absent {
            self.code.load(map);
            self.constant(name.as_str().into());
            // It may be under another spelling, as `RuleData.entry` knows.
            if !name.is_ascii() {
                self.in_java("requireAbsent", &[Form::Object; 2], None);
                continue;
            }
            self.code.invoke_interface((MAP, "containsKey", &format!("({OBJECT})Z")), 2);
            self.in_java("refuse", &[Form::Flag], None);
        }
        for entry in self.all_entries() {
            if self.entries.iter().any(|known| known.0 == entry) {
                continue;
            }
            self.code.load(map);
            self.constant(entry.name.as_str().into());
            self.code.invoke_interface((MAP, "get", &format!("({OBJECT}){OBJECT}")), 2);
            self.code.load(map);
            self.constant(entry.name.as_str().into());
            match entry.fallback.clone() {
                None => self.in_java("required", &[Form::Object; 3], Some(Form::Object)),
                Some(fallback) => {
                    self.constant(fallback);
                    self.in_java("optional", &[Form::Object; 4], Some(Form::Object));
                }
            }
            self.admit();
            self.entries.push((entry, self.code.keep(Type::Object(OBJECT_CLASS))));
        }
    }

    /// In decimal code, checks the object on the stack, which has come from the data.
    pub fn admit(&mut self) {
        if self.is_decimal() {
            self.in_decimals("admit", Form::Object);
        }
    }

    pub fn check_shape(&mut self) {
        let list = |names: Vec<Value>| Value::list(names).expect("a list of texts is flat");
        let needed = self.all_entries().filter(|entry| entry.fallback.is_none());
        let present = self.constants.value(list(needed.map(|entry| entry.name.as_str().into()).collect()));
        let absent =
            self.constants.value(list(self.assumptions.absent.iter().map(|name| name.as_str().into()).collect()));
        self.push_site(Site::Shape { present, absent });
        self.code.load(self.data);
        self.invoke_site("V");
    }

    /// Pushes what the data has under a name, as an object or as a number.
    pub fn entry(&mut self, entry: &Entry, form: Form) -> Form {
        if let Some(&(_, local)) = self.entries.iter().find(|known| known.0 == entry) {
            self.code.load(local);
            if form == Form::Number {
                self.in_java("number", &[Form::Object], Some(Form::Number));
            }
        } else {
            self.code.load(self.data);
            self.field(entry.name.as_str().into(), entry.fallback.clone(), form);
        }
        form
    }

    /// Replaces the object on the stack by what `fields` lead to.
    pub fn fields(&mut self, fields: &[Value], is_optional: bool, form: Form) -> Form {
        for (count, name) in (1..).zip(fields) {
            self.field(
                name.clone(),
                is_optional.then_some(Value::Null),
                if count == fields.len() { form } else { Form::Object },
            );
        }
        form
    }

    fn field(&mut self, name: Value, fallback: Option<Value>, form: Form) {
        let (name, fallback) = (self.constants.value(name), fallback.map(|value| self.constants.value(value)));
        self.push_site(Site::Field { name, fallback, is_number: form == Form::Number });
        self.code.op(J::Swap);
        self.invoke_site(form.descriptor());
    }

    fn push_site(&mut self, site: Site) {
        self.code.member(J::Getstatic, (THIS, &site_field(self.constants.sites.len()), HANDLE));
        self.constants.sites.push(site);
    }

    fn invoke_site(&mut self, result: &str) {
        self.code
            .member(J::Invokevirtual, ("java/lang/invoke/MethodHandle", "invokeExact", &format!("({OBJECT}){result}")));
    }
}
