//! Packs each routine's registers by one linear scan, lowest free register first, and adds `.initReg` where it is needed.
//!
//! A register is live from its first mention to its last, or to the end of a loop that comes back to it.
//!
//! A value is changed in place only while it has one owner. So in a program that changes values, a register that may
//! share one is set to 0 after its last use.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use compact_str::CompactString;
use foldhash::HashSet;

use crate::error::Span;
use crate::program::DEFAULT_REGISTERS;
use crate::program::command::{Access, Command, Register};
use crate::value::operators;

/// Commands whose registers are numbered across the whole program.
#[derive(Default)]
pub struct Draft {
    pub commands: Vec<Command>,
    pub spans: Vec<Span>,
    /// In the order in which they start.
    pub routines: Vec<RoutineDraft>,
    /// Registers, each with the index of a command that it must last until.
    pub kept: Vec<(Register, usize)>,
    /// Whether any value is changed in place, and the variables of the VM that are.
    pub has_updates: bool,
    pub updated: HashSet<CompactString>,
}

#[derive(Default)]
pub struct RoutineDraft {
    /// These become `r0`, `r1`… for the whole routine.
    pub pinned: Vec<Register>,
    /// The index of its `.end`.
    pub end: usize,
}

/// The register file of a routine.
#[derive(Default)]
struct File {
    free: BinaryHeap<Reverse<Register>>,
    /// Free registers that may still share a value.
    stale: Vec<Register>,
    length: u32,
    /// Where in the output its `.initReg` belongs.
    start: usize,
    end: usize,
}

/// The live range of a register of the draft.
#[derive(Clone, Copy)]
struct Range {
    first: usize,
    /// [`NEVER`] unless a mention frees it.
    last: usize,
    packed: Option<Register>,
    may_share: bool,
    is_pinned: bool,
}

const NEVER: usize = usize::MAX;

/// `is_number` says of each register whether it always holds a number.
pub fn allocate(mut draft: Draft, is_number: impl Iterator<Item = bool>) -> (Vec<Command>, Vec<Span>) {
    let unseen = Range { first: NEVER, last: 0, packed: None, may_share: false, is_pinned: false };
    let mut ranges: Vec<Range> = is_number.map(|is| Range { may_share: draft.has_updates && !is, ..unseen }).collect();
    let mut kept = find_ranges(&mut draft, &mut ranges).into_iter().peekable();
    let mut routines = draft.routines.iter().skip(1);
    let mut file = File { end: NEVER, ..File::default() };
    let (mut outer, mut insertions) = (Vec::new(), Vec::new());
    let mut length = 0;
    for index in 0..draft.commands.len() {
        while let Some((_, register)) = kept.next_if(|&(until, _)| until == index) {
            file.release(ranges[register as usize], true);
        }
        let command = &mut draft.commands[index];
        file.pack(command, index, &mut ranges);
        if matches!(command, Command::Move(from, to) if from == to) {
            continue;
        }
        if matches!(command, Command::Series(..) | Command::Function(..)) {
            let routine = routines.next().expect("each heading has its routine");
            for (packed, &register) in (0..).zip(&routine.pinned) {
                ranges[register as usize].packed = Some(packed);
            }
            let inner =
                File { length: routine.pinned.len() as u32, start: length + 1, end: routine.end, ..File::default() };
            outer.push(std::mem::replace(&mut file, inner));
        } else if index == file.end {
            insertions.extend(std::mem::replace(&mut file, outer.pop().expect("the main code encloses it")).heading());
        }
        draft.commands.swap(length, index);
        draft.spans.swap(length, index);
        length += 1;
        // The linker looks for a change and its `.setVar` side by side, and then for the release of their register.
        if !file.stale.is_empty() && !matches!(draft.commands.get(index + 1), Some(Command::SetVar(..))) {
            insertions.extend(file.stale.drain(..).rev().map(|register| (length, Command::Const(0.0, register))));
        }
    }
    draft.commands.truncate(length);
    draft.spans.truncate(length);
    insertions.extend(file.heading());
    insert(draft.commands, draft.spans, insertions)
}

/// Fills in `ranges`. Gives the registers that outlive their last mention, in order, after the index where each ends.
fn find_ranges(draft: &mut Draft, ranges: &mut [Range]) -> Vec<(usize, Register)> {
    // Each open loop's start, and the registers from before it that are mentioned in it.
    let mut loops: Vec<(usize, Vec<Register>)> = Vec::new();
    let mut block_is_loop = Vec::new();
    let mut kept: Vec<(usize, Register)> = draft.kept.iter().map(|&(register, until)| (until, register)).collect();
    for (index, command) in draft.commands.iter_mut().enumerate() {
        command.visit_registers(|register| {
            let range = &mut ranges[*register as usize];
            range.first = range.first.min(index);
            let outermost = loops.partition_point(|(start, _)| *start <= range.first);
            if let Some((start, carried)) = loops.get_mut(outermost)
                && range.last <= *start
            {
                carried.push(*register);
            }
            range.last = index;
        });
        match command {
            Command::Literal(_, to) => ranges[*to as usize].may_share &= ranges[*to as usize].first < index,
            Command::Read(Access { is_chain: true, .. }, _, to) => ranges[*to as usize].may_share = false,
            Command::Read(_, name, to) => ranges[*to as usize].may_share &= draft.updated.contains(name),
            Command::Loop | Command::For(..) => {
                block_is_loop.push(true);
                loops.push((index, Vec::new()));
            }
            Command::End if block_is_loop.pop() == Some(true) => {
                kept.extend(loops.pop().into_iter().flat_map(|(_, carried)| carried).map(|register| (index, register)));
            }
            _ if command.opens_block() => block_is_loop.push(false),
            _ => {}
        }
    }
    for &register in draft.routines.iter().flat_map(|routine| &routine.pinned) {
        ranges[register as usize] = Range { last: NEVER, is_pinned: true, ..ranges[register as usize] };
    }
    // From the last end back, so that each register keeps only its latest.
    kept.sort_unstable_by_key(|&entry| Reverse(entry));
    kept.retain(|&(until, register)| {
        let range = &mut ranges[register as usize];
        let outlives = range.last < until && !range.is_pinned;
        if outlives {
            range.last = NEVER;
        }
        outlives
    });
    kept.reverse();
    kept
}

/// Whether a command fails unless its operands are numbers, so that afterwards they share nothing.
fn takes_only_numbers(command: &Command) -> bool {
    match command {
        Command::Binary(op, ..) => operators::behind(*op).is_none(),
        _ => matches!(command, Command::Unary(..) | Command::If(_) | Command::While(_) | Command::For(..)),
    }
}

impl File {
    fn pack(&mut self, command: &mut Command, index: usize, ranges: &mut [Range]) {
        // A move whose source dies keeps that register, and so disappears.
        if let Command::Move(from, to) = *command
            && ranges[from as usize].last == index
            && ranges[to as usize].packed.is_none()
        {
            ranges[to as usize].packed = ranges[from as usize].packed;
            ranges[from as usize].last = NEVER;
        }
        let may_leave_value = !takes_only_numbers(command) && !matches!(command, Command::Return(_));
        command.visit_registers(|register| {
            let range = &mut ranges[*register as usize];
            *register = *range.packed.get_or_insert_with(|| self.take());
            if range.last == index {
                range.last = NEVER;
                self.release(*range, may_leave_value);
            }
        });
    }

    #[inline]
    fn release(&mut self, range: Range, may_leave_value: bool) {
        let Some(register) = range.packed else { return };
        self.free.push(Reverse(register));
        if range.may_share && may_leave_value {
            self.stale.push(register);
        }
    }

    fn take(&mut self) -> Register {
        let Some(Reverse(register)) = self.free.pop() else {
            self.length += 1;
            return self.length - 1;
        };
        self.stale.retain(|&stale| stale != register);
        register
    }

    /// Its `.initReg`, if it needs one, and where that belongs.
    fn heading(&self) -> Option<(usize, Command)> {
        (self.length > DEFAULT_REGISTERS).then_some((self.start, Command::InitRegister(self.length)))
    }
}

/// Puts each insertion before the command at its index. Any after the last command would do nothing, and is dropped.
fn insert(
    commands: Vec<Command>,
    spans: Vec<Span>,
    mut insertions: Vec<(usize, Command)>,
) -> (Vec<Command>, Vec<Span>) {
    if insertions.is_empty() {
        return (commands, spans);
    }
    insertions.sort_by_key(|(index, _)| *index);
    let mut insertions = insertions.into_iter().peekable();
    let mut lines = Vec::with_capacity(commands.len() + insertions.len());
    for (index, (command, span)) in commands.into_iter().zip(spans).enumerate() {
        while let Some((_, inserted)) = insertions.next_if(|(at, _)| *at == index) {
            lines.push((inserted, span));
        }
        lines.push((command, span));
    }
    lines.into_iter().unzip()
}
