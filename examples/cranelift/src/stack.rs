//! Which bytes of the stack an instruction reads or writes. This file knows only Cranelift.

use std::collections::HashSet;
use std::ops::Range;

use cranelift_codegen::ir::{Function, Inst, InstructionData, Opcode, StackSlot, Value};
use semipath::dataflow::Access;

pub struct Stack<'a> {
    function: &'a Function,
    /// The slots that something other than a plain load or store may reach.
    escaped: HashSet<StackSlot>,
}

impl<'a> Stack<'a> {
    pub fn new(function: &'a Function) -> Self {
        let mut stack = Self { function, escaped: HashSet::new() };
        for inst in function.layout.blocks().flat_map(|block| function.layout.block_insts(block)) {
            // The address of a plain access is its last operand.
            let operands: Vec<_> = function.dfg.inst_values(inst).collect();
            let others =
                &operands[..operands.len() - usize::from(stack.plain_access(inst).is_some())];
            let pointed_at: Vec<_> =
                others.iter().filter_map(|&value| Some(stack.address(value)?.0)).collect();
            let scanned = function
                .dfg
                .user_stack_map_entries(inst)
                .unwrap_or_default()
                .iter()
                .map(|entry| entry.slot);
            stack.escaped.extend(pointed_at.into_iter().chain(scanned));
        }
        stack.escaped.extend(
            function
                .sized_stack_slots
                .iter()
                .filter(|(_, data)| data.key.is_some())
                .map(|(slot, _)| slot),
        );
        stack
    }

    pub fn accesses(&self, inst: Inst) -> impl Iterator<Item = Access<(StackSlot, i64)>> + use<> {
        let is_store = self.function.dfg.insts[inst].opcode().can_store();
        let private = self.plain_access(inst).filter(|(slot, _)| !self.escaped.contains(slot));
        let bytes = private
            .into_iter()
            .flat_map(|(slot, offsets)| offsets.map(move |offset| (slot, offset)));
        bytes.map(move |byte| if is_store { Access::Write(byte) } else { Access::Read(byte) })
    }

    /// A load or a store that stays within one slot.
    fn plain_access(&self, inst: Inst) -> Option<(StackSlot, Range<i64>)> {
        let dfg = &self.function.dfg;
        let (address, offset, value) = match dfg.insts[inst] {
            InstructionData::Load { opcode: Opcode::Load, arg, offset, .. } => {
                (arg, offset, dfg.first_result(inst))
            }
            InstructionData::Store { opcode: Opcode::Store, args, offset, .. } => {
                (args[1], offset, args[0])
            }
            _ => return None,
        };
        let (slot, base) = self.address(address)?;
        let start = base + i64::from(offset);
        let end = start + i64::from(dfg.value_type(value).bytes());
        (0 <= start && start < end && end <= self.function.sized_stack_slots[slot].size.into())
            .then_some((slot, start..end))
    }

    fn address(&self, value: Value) -> Option<(StackSlot, i64)> {
        let dfg = &self.function.dfg;
        match dfg.insts[dfg.value_def(dfg.resolve_aliases(value)).inst()?] {
            InstructionData::StackAddr { stack_slot, offset, .. } => {
                Some((stack_slot, offset.into()))
            }
            _ => None,
        }
    }
}
