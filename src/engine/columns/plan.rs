//! Keeps the nodes that the result needs, gives each a buffer, and runs them block by block.

use super::block;
use super::graph::Graph;
use super::node::Node;
use crate::engine::Source;
use crate::engine::random::Stream;
use crate::math::simd;
use crate::operation::Unary;
use crate::program::Program;
use crate::program::instruction::Routine;

/// Small enough that a formula's buffers stay in the first-level cache.
pub const BLOCK_ROWS: usize = 256;
/// With more live values than this the interpreter does the rows.
const MOST_BUFFERS: u32 = 4096;
/// Marks an operand as a column, read in place, and not a buffer.
const COLUMN: u32 = 1 << 31;

/// The values of one variable, a row each.
#[derive(Clone, Copy)]
pub enum Column<'a> {
    /// Values that lie apart from the output.
    Values(&'a [f64]),
    /// The values that the output holds, which the results replace.
    Output,
}

impl Column<'_> {
    /// The rows from `start` on.
    pub(crate) fn from(self, start: usize) -> Self {
        if let Self::Values(values) = self { Self::Values(&values[start..]) } else { self }
    }
}

#[repr(align(64))]
#[derive(Clone)]
struct Buffer([f64; BLOCK_ROWS]);

/// One thread's working memory for a plan. Its size does not depend on the rows.
pub struct Scratch {
    buffers: Vec<Buffer>,
    /// A copy of a block of the output, for when that is an input too.
    old_output: Buffer,
}

pub struct Plan {
    /// Nodes whose operands are buffers or columns, and the buffer that each fills. The last fills the output.
    steps: Vec<(Node, u32)>,
    buffers: u32,
}

impl Plan {
    /// `None` if the rows must be run one at a time.
    pub fn new(
        program: &Program,
        routine: &Routine,
        arguments: &[Source],
        variables: &[Source],
        step_limit: u64,
    ) -> Option<Self> {
        let (mut nodes, result) = Graph::trace(program, routine, arguments, variables, step_limit)?;
        nodes.truncate(result as usize + 1);
        if let Node::Column(_) = nodes[result as usize] {
            nodes.push(Node::Scale(super::node::Scaled::unchanged(result)));
        }
        let mut readers = count_readers(&mut nodes);
        fuse_square_roots(&mut nodes, &mut readers);

        // Linear-scan allocation: a buffer is free again once its last reader has run.
        let mut plan = Self { steps: Vec::new(), buffers: 0 };
        let (mut places, mut free) = (vec![0; nodes.len()], Vec::new());
        for (index, mut node) in nodes.into_iter().enumerate() {
            if let Node::Column(column) = node {
                places[index] = COLUMN | column;
            } else if readers[index] > 0 {
                // Taken before the operands' buffers are freed, so that a step never writes what it reads.
                places[index] = free.pop().unwrap_or(plan.buffers);
                plan.buffers = plan.buffers.max(places[index] + 1);
                node.visit_operands(|operand| {
                    let (readers, place) = (&mut readers[*operand as usize], places[*operand as usize]);
                    *readers -= 1;
                    if *readers == 0 && place & COLUMN == 0 {
                        free.push(place);
                    }
                    *operand = place;
                });
                plan.steps.push((node, places[index]));
            }
        }
        if plan.buffers <= MOST_BUFFERS { Some(plan) } else { None }
    }

    /// A rough time for a row, in tenths of a nanosecond.
    pub fn cost(&self) -> usize {
        self.steps.iter().map(|(node, _)| node.cost()).sum()
    }

    pub fn scratch(&self) -> Scratch {
        let empty = Buffer([0.0; BLOCK_ROWS]);
        Scratch { buffers: vec![empty.clone(); self.buffers as usize], old_output: empty }
    }

    /// Fills `output`, whose first row draws from `random`. No column is shorter than it.
    pub fn run(&self, columns: &[Column<'_>], output: &mut [f64], random: Stream, scratch: &mut Scratch) {
        let level = simd::level();
        let ((last, _), earlier) = self.steps.split_last().expect("a plan computes its result");
        let reads_output = columns.iter().any(|column| matches!(column, Column::Output));
        for (start, output) in (0..).step_by(BLOCK_ROWS).zip(output.chunks_mut(BLOCK_ROWS)) {
            let (rows, random) = (output.len(), random.after(start));
            if reads_output {
                scratch.old_output.0[..rows].copy_from_slice(output);
            }
            let column = |place: u32| match columns[(place & !COLUMN) as usize] {
                Column::Values(values) => &values[start..start + rows],
                Column::Output => &scratch.old_output.0[..rows],
            };
            for (node, to) in earlier {
                let (below, rest) = scratch.buffers.split_at_mut(*to as usize);
                let (own, above) = rest.split_at_mut(1);
                let operand = |place: u32| {
                    if place & COLUMN != 0 {
                        column(place)
                    } else if place < *to {
                        &below[place as usize].0[..rows]
                    } else {
                        &above[(place - to - 1) as usize].0[..rows]
                    }
                };
                block::run(level, node, &operand, random, &mut own[0].0[..rows]);
            }
            let operand = |place: u32| {
                if place & COLUMN != 0 { column(place) } else { &scratch.buffers[place as usize].0[..rows] }
            };
            block::run(level, last, &operand, random, output);
        }
    }
}

/// How often each node is read on the way to the last one, which counts as read once.
fn count_readers(nodes: &mut [Node]) -> Vec<u32> {
    let mut readers = vec![0; nodes.len()];
    readers[nodes.len() - 1] = 1;
    for (index, node) in nodes.iter_mut().enumerate().rev() {
        if readers[index] > 0 {
            node.visit_operands(|operand| readers[*operand as usize] += 1);
        }
    }
    readers
}

/// A square root is slow enough to hide the arithmetic before it, if both are in one loop.
fn fuse_square_roots(nodes: &mut [Node], readers: &mut [u32]) {
    for index in 0..nodes.len() {
        if let Node::Unary(Unary::Sqrt, operand) = nodes[index]
            && let Node::Arithmetic { op, a, b, then_sqrt: false } = nodes[operand as usize]
            && readers[index] > 0
            && readers[operand as usize] == 1
        {
            nodes[index] = Node::Arithmetic { op, a, b, then_sqrt: true };
            readers[operand as usize] = 0;
        }
    }
}
