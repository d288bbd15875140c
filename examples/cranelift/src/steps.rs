//! The graph whose paths are costed: Cranelift's blocks, with their calls and the places where a run can end.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use cranelift_codegen::ir::instructions::CallInfo;
use cranelift_codegen::ir::{Block, BlockCall, FuncRef, Function, Inst, SigRef};
use semipath::graph::{Successors, loop_forest};

use crate::Result;

/// A number that the function's text does not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// The most jumps back to this header, each time that its loop is entered.
    Rounds(Block),
    /// The most instructions that one call runs in this callee, and in those that it calls.
    Callee(FuncRef),
    /// The same for the indirect calls with this signature.
    IndirectCallee(SigRef),
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rounds(header) => write!(f, "rounds({header})"),
            Self::Callee(callee) => write!(f, "cost({callee})"),
            Self::IndirectCallee(signature) => write!(f, "cost({signature})"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Block(Block),
    /// It heads a loop with a round for each instruction of the callee, so a symbol can stand for their number.
    Call(Inst, Symbol),
    /// The body of that loop.
    InCallee(Inst),
    /// The only exit.
    End,
}

impl Step {
    pub fn block(self) -> Option<Block> {
        if let Self::Block(block) = self { Some(block) } else { None }
    }
}

/// Each step with its successors.
pub struct Steps(BTreeMap<Step, Vec<Step>>);

impl Steps {
    /// `is_unbounded` is asked about the headers of loops.
    ///
    /// A path counts only if it leads to the end. A run that traps could mostly have gone on to a return within
    /// the same bounds, so it needs no path of its own. In a loop without a trip count, going on may take
    /// one more round, or there may be no way out at all. So those get edges to the end.
    pub fn new(
        function: &Function,
        entry: Block,
        is_unbounded: impl Fn(Block) -> bool,
    ) -> Result<Self> {
        let graph = Successors::new(&function.layout, |block| successors(function, block));
        let forest = loop_forest(&graph, entry)?;
        let mut last_blocks = BTreeSet::new();
        let mut in_unbounded = BTreeSet::new();
        // A loop comes before those inside it.
        for it in forest.loops() {
            if is_unbounded(it.header)
                || it.parent.is_some_and(|outer| in_unbounded.contains(&outer))
            {
                in_unbounded.insert(it.header);
                last_blocks.extend(it.blocks.iter().filter(|&&block| may_trap(function, block)));
            }
            if forest.exits(it.header)?.len() == 0 {
                last_blocks.extend(forest.latches(it.header)?);
            }
        }

        let mut steps = BTreeMap::from([(Step::End, Vec::new())]);
        for block in &function.layout {
            let mut last = Step::Block(block);
            let mut next = Vec::new();
            for inst in function.layout.block_insts(block) {
                let Some(callee) = callee(function, inst) else { continue };
                let call = Step::Call(inst, callee);
                next.push(call);
                steps.insert(last, next);
                steps.insert(Step::InCallee(inst), vec![call]);
                last = call;
                next = vec![Step::InCallee(inst)];
            }
            next.extend(successors(function, block).map(Step::Block));
            if jumps(function, block).is_empty() || last_blocks.contains(&block) {
                next.push(Step::End);
            }
            steps.insert(last, next);
        }
        Ok(Self(steps))
    }

    pub fn all(&self) -> impl Iterator<Item = Step> + Clone {
        self.0.keys().copied()
    }

    pub fn after(&self, step: Step) -> impl Iterator<Item = Step> {
        self.0[&step].iter().copied()
    }
}

/// The destinations of the branch that ends `block`. Cranelift's own graph merges those that go to one block.
pub fn jumps(function: &Function, block: Block) -> &[BlockCall] {
    let dfg = &function.dfg;
    let Some(last) = function.layout.last_inst(block) else { return &[] };
    dfg.insts[last].branch_destination(&dfg.jump_tables, &dfg.exception_tables)
}

pub fn successors(function: &Function, block: Block) -> impl Iterator<Item = Block> {
    jumps(function, block).iter().map(|jump| jump.block(&function.dfg.value_lists))
}

fn may_trap(function: &Function, block: Block) -> bool {
    let mut opcodes = function.layout.block_insts(block).map(|it| function.dfg.insts[it].opcode());
    opcodes.any(|it| it.can_trap() || it.can_load() || it.can_store() || it.is_call())
}

fn callee(function: &Function, inst: Inst) -> Option<Symbol> {
    let dfg = &function.dfg;
    match dfg.insts[inst].analyze_call(&dfg.value_lists, &dfg.exception_tables) {
        CallInfo::NotACall => None,
        CallInfo::Direct(callee, _) | CallInfo::DirectWithSig(callee, ..) => {
            Some(Symbol::Callee(callee))
        }
        CallInfo::Indirect(signature, _) => Some(Symbol::IndirectCallee(signature)),
    }
}
