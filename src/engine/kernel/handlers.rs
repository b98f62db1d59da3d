//! Writes `except` and `finally` as the JVM's own handlers, which cost nothing until something is thrown.
//!
//! On numbers, only a host function can fail in a way that a script may catch. So only calls are guarded.

use std::collections::BTreeMap;

use ristretto_classfile::attributes::Instruction as J;

use super::class_writer::{Code, Label, Local, Type};
use super::members as m;
use crate::error::ErrorKind;
use crate::limits;
use crate::program::instruction::{Cell, Handler, Handling, Pending, Site};

const EXCEPTION: &str = "java/lang/Exception";

/// The handlers of one routine.
pub struct Handlers<'a> {
    /// Innermost first, each with the label of its block.
    handlers: Vec<(&'a Handler, Label)>,
    /// By the pending cell of a `finally` block: that cell's local, and one for the exception that led into the block.
    pending: BTreeMap<Cell, [Local; 2]>,
}

impl<'a> Handlers<'a> {
    /// Declares its locals, so it must come before any other label. Adds those of its blocks to `labels`.
    pub fn new(
        code: &mut Code<'_>,
        all: &'a [Handler],
        cells: &BTreeMap<Cell, Local>,
        labels: &mut BTreeMap<u32, Label>,
    ) -> Self {
        let mut pending = BTreeMap::new();
        for handler in all {
            if let Handling::Clean(cell) = handler.action {
                code.op(J::Aconst_null);
                pending.insert(cell, [cells[&cell], code.keep(Type::Object(EXCEPTION))]);
            }
        }
        let for_hosts = all
            .iter()
            .filter(|handler| !matches!(handler.action, Handling::Catch(Some(kind), _) if kind != ErrorKind::Host));
        let with_label =
            |handler: &'a Handler| (handler, *labels.entry(handler.target).or_insert_with(|| code.label()));
        Self { handlers: for_hosts.map(with_label).collect(), pending }
    }

    fn around(&self, at: u32) -> Option<(&'a Handler, Label)> {
        self.handlers.iter().copied().find(|(handler, _)| handler.code.contains(&at))
    }

    /// Guards the call at `at`, whose bytecode started at `start` and ends here.
    pub fn guard(&self, code: &mut Code<'_>, at: u32, start: usize, run: Option<Local>, site: Site) {
        if let Some(handler) = self.around(at) {
            let done = code.label();
            code.catch(start, EXCEPTION, done);
            self.enter(code, handler, run, site);
            code.place(done);
        }
    }

    /// Ends a `finally` block: if an exception led into it, that goes on.
    pub fn rethrow(&self, code: &mut Code<'_>, at: u32, pending: Cell, run: Option<Local>) {
        let ([reason, exception], done) = (self.pending[&pending], code.label());
        code.load(reason);
        code.double(Pending::Error.number());
        code.op(J::Dcmpl);
        code.jump(J::Ifne, done);
        code.load(exception);
        match self.around(at) {
            Some(handler) => self.enter(code, handler, run, Site::MAX),
            None => code.op(J::Athrow),
        }
        code.place(done);
    }

    /// Takes the exception on the stack to a handler's block, unless it is one that no script may catch.
    fn enter(&self, code: &mut Code<'_>, (handler, block): (&Handler, Label), run: Option<Local>, site: Site) {
        code.op(J::Dup);
        code.load(run.expect("code that has handlers has a run"));
        code.op(J::Swap);
        code.int(limits::STEPS_PER_CATCH as i32);
        code.int(site.cast_signed());
        code.member(J::Invokevirtual, m::CATCH);
        match handler.action {
            Handling::Catch(..) => code.op(J::Pop),
            Handling::Clean(pending) => {
                let [reason, exception] = self.pending[&pending];
                code.store(exception);
                code.double(Pending::Error.number());
                code.store(reason);
            }
        }
        code.jump(J::Goto, block);
    }
}
