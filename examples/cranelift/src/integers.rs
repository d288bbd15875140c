//! Cranelift's integer instructions in the terms of `semipath::affine`.
//!
//! The variables are the block parameters, the results that are not affine, and the addresses of the stack slots.
//! Every other value is written out in those. In SSA form that holds wherever the value can be used.
//!
//! Only the low bits of an expression count, as many as its value's type has. So narrowing changes nothing, and
//! widening gives an unknown value.

use std::collections::HashMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    Block, BlockCall, Function, Inst, InstructionData, Opcode, StackSlot, Value,
};
use semipath::affine::{Condition, Linear, Transformer};
use semipath::dataflow::Comparison;

/// A longer expression becomes a variable, so that a long sum does not take quadratic space.
const MOST_TERMS: usize = 16;

pub struct Integers<'a> {
    function: &'a Function,
    /// The values that are not variables.
    expressions: HashMap<Value, Linear>,
}

impl<'a> Integers<'a> {
    /// In `blocks`, each comes after those that dominate it.
    pub fn new(function: &'a Function, blocks: impl Iterator<Item = Block>) -> Self {
        let mut integers = Self { function, expressions: HashMap::new() };
        for inst in blocks.flat_map(|block| function.layout.block_insts(block)) {
            if let Some(expression) = integers.result(inst)
                && expression.terms().count() <= MOST_TERMS
            {
                integers.expressions.insert(function.dfg.first_result(inst), expression);
            }
        }
        integers
    }

    /// A block gives its own variables unknown values.
    pub fn block(&self, block: Block) -> Transformer {
        let insts = self.function.layout.block_insts(block);
        let results = insts.flat_map(|inst| self.function.dfg.inst_results(inst));
        let variables = results.filter(|value| !self.expressions.contains_key(value));
        Transformer::assign(variables.map(|value| (value.as_u32(), None)))
    }

    /// The parameters that a jump assigns. What a `try_call` returns or throws is unknown.
    pub fn arguments(&self, jump: BlockCall) -> impl Iterator<Item = (u32, Option<Linear>)> {
        let dfg = &self.function.dfg;
        let parameters = dfg.block_params(jump.block(&dfg.value_lists));
        let arguments = jump.args(&dfg.value_lists).map(|it| Some(self.expression(it.as_value()?)));
        parameters.iter().map(|parameter| parameter.as_u32()).zip(arguments)
    }

    /// When `block` takes the destination at this `place` among those of its branch.
    pub fn condition(&self, block: Block, place: usize) -> Option<Condition> {
        let dfg = &self.function.dfg;
        match dfg.insts[self.function.layout.last_inst(block)?] {
            InstructionData::Brif { arg, .. } if place == 0 => self.is_nonzero(arg),
            InstructionData::Brif { arg, .. } => self.is_nonzero(arg).map(Condition::negated),
            InstructionData::BranchTable { arg, table, .. } => {
                // The default comes first.
                let (code, limit) = match place.checked_sub(1) {
                    Some(index) => (IntCC::Equal, index),
                    None => {
                        (IntCC::UnsignedGreaterThanOrEqual, dfg.jump_tables[table].as_slice().len())
                    }
                };
                self.compare(arg, code, Linear::from(limit as i64))
            }
            _ => None,
        }
    }

    /// It looks through the widenings and the tests against zero that front ends put round a comparison.
    fn is_nonzero(&self, mut value: Value) -> Option<Condition> {
        let dfg = &self.function.dfg;
        let mut is_negated = false;
        let condition = loop {
            match dfg.value_def(dfg.resolve_aliases(value)).inst().map(|inst| dfg.insts[inst]) {
                Some(InstructionData::Unary { opcode: Opcode::Uextend | Opcode::Sextend, arg }) => {
                    value = arg;
                }
                Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                    let right = self.expression(right);
                    let is_equality = matches!(cond, IntCC::Equal | IntCC::NotEqual);
                    if !is_equality || right.as_constant() != Some(0) {
                        break self.compare(left, cond, right)?;
                    }
                    is_negated ^= cond == IntCC::Equal;
                    value = left;
                }
                _ => break self.compare(value, IntCC::NotEqual, Linear::from(0))?,
            }
        };
        Some(if is_negated { condition.negated() } else { condition })
    }

    fn compare(&self, left: Value, code: IntCC, right: Linear) -> Option<Condition> {
        let bits = bits(self.function, left)?;
        let comparison = match code {
            IntCC::Equal => Comparison::Equal,
            IntCC::NotEqual => Comparison::NotEqual,
            IntCC::SignedLessThan | IntCC::UnsignedLessThan => Comparison::Less,
            IntCC::SignedLessThanOrEqual | IntCC::UnsignedLessThanOrEqual => Comparison::AtMost,
            IntCC::SignedGreaterThan | IntCC::UnsignedGreaterThan => Comparison::Greater,
            IntCC::SignedGreaterThanOrEqual | IntCC::UnsignedGreaterThanOrEqual => {
                Comparison::AtLeast
            }
        };
        let compare = if code.unsigned() == code { Condition::unsigned } else { Condition::signed };
        Some(compare(self.expression(left), comparison, right, bits))
    }

    fn expression(&self, value: Value) -> Linear {
        let value = self.function.dfg.resolve_aliases(value);
        self.expressions.get(&value).cloned().unwrap_or_else(|| Linear::variable(value.as_u32()))
    }

    /// The one result of `inst`, if it is affine.
    fn result(&self, inst: Inst) -> Option<Linear> {
        let dfg = &self.function.dfg;
        let &[result] = dfg.inst_results(inst) else { return None };
        let bits = bits(self.function, result)?;
        let operand = |place: usize| self.expression(dfg.inst_args(inst)[place]);
        match dfg.insts[inst] {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => {
                Some(imm.sign_extend_from_width(bits).bits().into())
            }
            InstructionData::StackAddr { stack_slot, offset, .. } => {
                let slot = Linear::variable(dfg.num_values() as u32 + stack_slot.as_u32());
                Some(slot + i64::from(offset))
            }
            data => match data.opcode() {
                Opcode::Iadd | Opcode::UaddOverflowTrap => Some(operand(0) + operand(1)),
                Opcode::Isub => Some(operand(0) - operand(1)),
                Opcode::Ineg => Some(-operand(0)),
                Opcode::Bnot => Some(-operand(0) - 1),
                Opcode::Ireduce => Some(operand(0)),
                Opcode::Imul => match operand(0).as_constant() {
                    Some(factor) => Some(operand(1) * factor),
                    None => Some(operand(0) * operand(1).as_constant()?),
                },
                Opcode::Ishl => {
                    let shift = operand(1).as_constant()?.rem_euclid(bits.into());
                    Some(operand(0) * (1 << shift))
                }
                _ => None,
            },
        }
    }
}

/// The width of `value`, if it is an integer that arithmetic modulo 2⁶⁴ can follow.
fn bits(function: &Function, value: Value) -> Option<u32> {
    let ty = function.dfg.value_type(value);
    (ty.is_int() && ty.bits() <= u64::BITS).then(|| ty.bits())
}

/// What the text of `function` calls a variable. The slots are numbered after the values.
pub fn name(function: &Function, variable: u32) -> String {
    match variable.checked_sub(function.dfg.num_values() as u32) {
        Some(slot) => StackSlot::from_u32(slot).to_string(),
        None => Value::from_u32(variable).to_string(),
    }
}
