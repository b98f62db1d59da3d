//! Copy propagation inside each basic block, and the removal of the moves that it makes needless.

use foldhash::HashSet;

use super::step::Step;
use crate::program::flow;
use crate::program::instruction::{Cell, Instruction, Routine};

/// So many copies are remembered at once, which keeps the pass linear.
const MOST_COPIES: usize = 32;

/// Has each step read the original of a register that is a copy. Registers are the cells below `registers_end`.
pub fn propagate(steps: &mut [Step], starts_block: &[bool], registers_end: Cell) {
    // Each register that holds what another cell does, and that cell.
    let mut copies: Vec<(Cell, Cell)> = Vec::new();
    for (step, &starts_block) in steps.iter_mut().zip(starts_block) {
        if starts_block {
            copies.clear();
        }
        for source in step.operands().sources {
            *source = copies.iter().find(|copy| copy.0 == *source).map_or(*source, |copy| copy.1);
        }
        let written = step.writes();
        copies.retain(|&(copy, original)| written != Some(copy) && written != Some(original));
        if let Instruction::Move { from, to } = step.instruction
            && to < registers_end
            && copies.len() < MOST_COPIES
        {
            copies.push((to, from));
        }
    }
}

/// Removes the moves whose copies nothing reads, and has a step write straight to where its result would be moved.
pub fn remove_needless(steps: &mut [Step], starts_block: &[bool], main: &Routine) {
    let live_after = live_after(steps, main);
    let is_live = |index: usize, cell: Cell| cell >= main.cells || live_after[index] >> cell & 1 == 1;
    // The registers of this block that need not be released, as the values meant for them never arrived.
    let mut unfilled: HashSet<Cell> = HashSet::default();
    let mut previous: Option<usize> = None;
    for index in 0..steps.len() {
        if starts_block[index] {
            unfilled.clear();
            previous = None;
        }
        if let Instruction::Move { from, to } = steps[index].instruction {
            let is_release = steps[index].may_release && !unfilled.contains(&to);
            if !is_live(index, to) && !is_release {
                steps[index].is_removed = true;
                unfilled.insert(to);
                continue;
            }
            if !is_live(index, from)
                && let Some(previous) = previous
                && redirect(&mut steps[previous], from, to)
            {
                steps[index].is_removed = true;
                unfilled.insert(from);
                unfilled.remove(&to);
                continue;
            }
        }
        if let Some(written) = steps[index].writes() {
            unfilled.remove(&written);
        }
        previous = Some(index);
    }
}

/// Liveness: after each step, a bit for each register that may still be read.
fn live_after(steps: &mut [Step], main: &Routine) -> Vec<u128> {
    let (mut live_after, mut at_end) = (vec![0; steps.len()], vec![0; main.cells as usize]);
    at_end[main.result as usize] = 1;
    flow::backwards(main, &at_end, |index, is_live| {
        live_after[index] = is_live.iter().rev().fold(0, |bits, &is_live| bits << 1 | u128::from(is_live));
        let step = &mut steps[index];
        let changes =
            step.writes().map(|cell| (cell, 0)).into_iter().chain(step.reads().into_iter().map(|cell| (cell, 1)));
        for (cell, now) in changes.filter(|&(cell, _)| cell < main.cells) {
            is_live[cell as usize] = now;
        }
    });
    live_after
}

/// Has a step that writes `from` write `to` instead. Says whether it could.
fn redirect(step: &mut Step, from: Cell, to: Cell) -> bool {
    // A register that is also an operand may hold a value that is changed in place, or must be released.
    let is_in_place = step.on_values.is_some() && step.reads().contains(&from);
    match step.operands().destination {
        Some(destination) if *destination == from && !is_in_place => {
            *destination = to;
            true
        }
        _ => false,
    }
}
