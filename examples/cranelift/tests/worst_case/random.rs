//! Random functions from `i32` to `i32`, as text.

use fastrand::Rng;

const WIDTHS: [u32; 8] = [8, 8, 16, 32, 32, 64, 64, 128];
const CODES: [&str; 10] = ["eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge"];

/// What `fn0` is. It traps on 3.
pub const CALLEE: &str = "function %callee(i32) -> i32 {
block0(v0: i32):
    v1 = iconst.i32 3
    v2 = isub v0, v1
    v3 = udiv v1, v2
    return v3
}";

/// Nests of counted loops, some of them spoilt, with branches, breaks, calls and traps.
pub fn structured(rng: &mut Rng) -> String {
    let mut writer = Writer::new(rng);
    writer.statements(0);
    writer.any_loop(0);
    writer.line("return v0");
    writer.text + "}"
}

/// Blocks that pass two counters to any others. So there is dead code, and there are irreducible loops.
pub fn tangled(rng: &mut Rng) -> String {
    let mut writer = Writer::new(rng);
    let bits = writer.width();
    let blocks: Vec<_> = (0..writer.rng.u32(2..6)).map(|_| writer.label()).collect();
    let [first, second] = [(); 2].map(|()| writer.operand(bits));
    writer.line(&format!("jump {}({first}, {second})", blocks[0]));
    let exit = writer.label();
    for block in &blocks {
        let [first, second] = [(); 2].map(|()| writer.name());
        writer.line(&format!("{block}({first}: i{bits}, {second}: i{bits}):"));
        let step = writer.rng.i64(-2..=2);
        let stepped = writer.plus(&first, step, bits);
        let [one, other] = [(); 2].map(|()| {
            let target = &blocks[writer.rng.usize(..blocks.len())];
            match writer.rng.u32(0..10) {
                0..3 => exit.clone(),
                3 => format!("{target}({second}, {stepped})"),
                4 => format!("{target}({first}, {second})"),
                _ => format!("{target}({stepped}, {second})"),
            }
        });
        let code = CODES[writer.rng.usize(..CODES.len())];
        let test = writer.define(&format!("icmp {code} {stepped}, {second}"));
        writer.line(&format!("brif {test}, {one}, {other}"));
    }
    writer.text + &format!("{exit}:\nreturn v0\n}}")
}

struct Writer<'a> {
    rng: &'a mut Rng,
    text: String,
    last_value: u32,
    last_block: u32,
    /// Values that dominate this place, with their widths.
    scope: Vec<(String, u32)>,
    /// The jumps that break or continue the loops around this place.
    escapes: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(rng: &'a mut Rng) -> Self {
        let text = "function %random(i32) -> i32 {\nss0 = explicit_slot 64\nfn0 = %callee(i32) -> i32\nblock0(v0: i32):\n";
        let scope = vec![("v0".to_owned(), 32)];
        Self { rng, text: text.to_owned(), last_value: 0, last_block: 0, scope, escapes: vec![] }
    }

    fn line(&mut self, line: &str) {
        self.text += line;
        self.text += "\n";
    }

    fn name(&mut self) -> String {
        self.last_value += 1;
        format!("v{}", self.last_value)
    }

    fn label(&mut self) -> String {
        self.last_block += 1;
        format!("block{}", self.last_block)
    }

    fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(0..times) == 0
    }

    fn width(&mut self) -> u32 {
        WIDTHS[self.rng.usize(..WIDTHS.len())]
    }

    /// The result of an instruction, at times under an alias.
    fn define(&mut self, instruction: &str) -> String {
        let value = self.name();
        self.line(&format!("{value} = {instruction}"));
        if !self.one_in(8) {
            return value;
        }
        let alias = self.name();
        self.line(&format!("{alias} -> {value}"));
        alias
    }

    fn constant(&mut self, number: i64, bits: u32) -> String {
        let narrow = bits.min(64);
        let low = number as u64 & (u64::MAX >> (64 - narrow));
        let value = self.define(&format!("iconst.i{narrow} {low:#x}"));
        self.convert(value, narrow, bits)
    }

    fn convert(&mut self, value: String, from: u32, to: u32) -> String {
        let opcode = match from.cmp(&to) {
            std::cmp::Ordering::Equal => return value,
            std::cmp::Ordering::Greater => "ireduce",
            std::cmp::Ordering::Less if self.one_in(4) => "uextend",
            std::cmp::Ordering::Less => "sextend",
        };
        self.define(&format!("{opcode}.i{to} {value}"))
    }

    /// `value + number`, in one of the ways to write it.
    fn plus(&mut self, value: &str, number: i64, bits: u32) -> String {
        match self.rng.u32(0..8) {
            0 => {
                let negated = self.constant(-number, bits);
                self.define(&format!("isub {value}, {negated}"))
            }
            1 => {
                let complement = self.define(&format!("bnot {value}"));
                let one_more = self.define(&format!("ineg {complement}"));
                self.plus(&one_more, number - 1, bits)
            }
            _ => {
                let number = self.constant(number, bits);
                self.define(&format!("iadd {number}, {value}"))
            }
        }
    }

    fn in_scope(&mut self, bits: u32) -> String {
        let (value, from) = self.scope[self.rng.usize(..self.scope.len())].clone();
        self.convert(value, from, bits)
    }

    /// Mostly a constant near a place where numbers wrap round.
    fn operand(&mut self, bits: u32) -> String {
        let near = self.rng.i64(-6..=6);
        match self.rng.u32(0..8) {
            0 | 1 => self.in_scope(bits),
            2 => self.constant(near.wrapping_add(1 << (bits.min(64) - 1)), bits),
            3 if bits == 64 => self.define(&format!("stack_addr.i64 ss0+{}", near + 6)),
            _ => self.constant(near, bits),
        }
    }

    /// A test that mostly fails.
    fn chance(&mut self) -> String {
        let value = self.in_scope(8);
        let number = self.rng.i64(0..6);
        let number = self.constant(number, 8);
        self.define(&format!("icmp eq {value}, {number}"))
    }

    fn statements(&mut self, depth: u32) {
        for _ in 0..self.rng.u32(0..3) {
            match self.rng.u32(0..10) {
                0..3 if depth < 3 => self.any_loop(depth),
                3 if depth < 3 => self.branches(depth),
                4 | 5 if depth > 0 => self.escape(),
                6 => {
                    let test = self.chance();
                    self.line(&format!("trapnz {test}, user1"));
                }
                7 => {
                    let argument = self.in_scope(32);
                    let result = self.define(&format!("call fn0({argument})"));
                    self.scope.push((result, 32));
                }
                _ => {
                    let bits = self.width();
                    let [left, right] = [(); 2].map(|()| self.operand(bits));
                    let opcode = ["iadd", "isub", "imul", "bxor"][self.rng.usize(..4)];
                    let result = self.define(&format!("{opcode} {left}, {right}"));
                    self.scope.push((result, bits));
                }
            }
        }
    }

    fn branches(&mut self, depth: u32) {
        let [first, second, join] = [(); 3].map(|()| self.label());
        let index = self.in_scope(32);
        self.line(&format!("br_table {index}, {first}, [{second}, {first}, {second}]"));
        let outer = self.scope.len();
        for block in [first, second] {
            self.line(&format!("{block}:"));
            self.statements(depth + 1);
            let value = self.operand(32);
            self.line(&format!("jump {join}({value})"));
            self.scope.truncate(outer);
        }
        let joined = self.name();
        self.line(&format!("{join}({joined}: i32):"));
        self.scope.push((joined, 32));
    }

    fn escape(&mut self) {
        let test = self.chance();
        let [away, onward] = [(); 2].map(|()| self.label());
        let mut ways = vec!["return v0".to_owned(), "trap user2".to_owned()];
        ways.extend(self.escapes.iter().map(|target| format!("jump {target}")));
        let way = &ways[self.rng.usize(..ways.len())];
        self.line(&format!("brif {test}, {away}, {onward}\n{away}:\n{way}\n{onward}:"));
    }

    fn any_loop(&mut self, depth: u32) {
        let bits = self.width();
        let step = [1, 1, 1, -1, -1, 2, -3, 8, 100][self.rng.usize(..9)];
        let start = self.operand(bits);
        let distance = step * self.rng.i64(0..6) + i64::from(self.one_in(5));
        let limit =
            if self.one_in(4) { self.operand(bits) } else { self.plus(&start, distance, bits) };

        let [header, body, exit] = [(); 3].map(|()| self.label());
        let [counter, carried] = [(); 2].map(|()| self.name());
        self.line(&format!("jump {header}({start}, {limit})"));
        self.line(&format!("{header}({counter}: i{bits}, {carried}: i{bits}):"));
        let limit = if self.rng.bool() { limit } else { carried.clone() };
        let next = self.plus(&counter, step, bits);
        let again = format!("{header}({next}, {carried})");
        let stuck = format!("{header}({counter}, {carried})");
        self.scope.push((counter.clone(), bits));

        let (outer_scope, outer_escapes) = (self.scope.len(), self.escapes.len());
        self.escapes.extend([exit.clone(), again.clone()]);
        if self.one_in(4) {
            self.escapes.push(stuck.clone());
        }
        let tested = if self.rng.bool() { counter } else { next };
        let test = Test { tested, limit, step, bits };
        match self.rng.u32(0..20) {
            0 => {
                self.statements(depth + 1);
                self.line(&format!("jump {again}"));
            }
            1 => {
                let chance = self.chance();
                self.branch(&test, &body, &exit);
                self.line(&format!("{body}:\nbrif {chance}, {stuck}, {again}"));
            }
            2..10 => {
                self.statements(depth + 1);
                self.branch(&test, &again, &exit);
            }
            _ => {
                if self.one_in(4) {
                    self.statements(depth + 1);
                }
                self.branch(&test, &body, &exit);
                self.line(&format!("{body}:"));
                self.statements(depth + 1);
                self.line(&format!("jump {again}"));
            }
        }
        self.scope.truncate(outer_scope);
        self.escapes.truncate(outer_escapes);
        self.line(&format!("{exit}:"));
    }

    /// The branch that goes to `stay` until the counter meets its limit, more or less.
    fn branch(&mut self, test: &Test, stay: &str, leave: &str) {
        let Test { tested, limit, step, mut bits } = test.clone();
        let mut sides = [tested, limit];
        if self.one_in(8) {
            let other = self.width();
            sides = sides.map(|side| self.convert(side, bits, other));
            bits = other;
        }
        if self.one_in(8) {
            let opcode = if self.rng.bool() { "ishl" } else { "imul" };
            let amount = [1, 2, 3, i64::from(bits) + 1][self.rng.usize(..4)];
            let amount = self.constant(amount, bits);
            sides = sides.map(|side| self.define(&format!("{opcode} {side}, {amount}")));
        }
        let [tested, limit] = sides;
        let mut truth = match self.rng.u32(0..10) {
            0 => {
                let gap = self.define(&format!("isub {tested}, {limit}"));
                let index = self.convert(gap, bits, 32);
                let table = match self.rng.u32(0..3) {
                    0 => format!("{stay}, [{stay}, {leave}]"),
                    1 => format!("{stay}, [{leave}]"),
                    _ => format!("{leave}, [{stay}, {stay}, {stay}]"),
                };
                return self.line(&format!("br_table {index}, {table}"));
            }
            1 | 2 => self.define(&format!("isub {limit}, {tested}")),
            3 | 4 => {
                let code = CODES[self.rng.usize(..CODES.len())];
                self.define(&format!("icmp {code} {limit}, {tested}"))
            }
            _ => {
                let codes = if step > 0 {
                    ["slt", "ult", "sle", "ne"]
                } else {
                    ["sgt", "ugt", "uge", "ne"]
                };
                let code = codes[self.rng.usize(..codes.len())];
                let truth = self.define(&format!("icmp {code} {tested}, {limit}"));
                bits = 8;
                truth
            }
        };
        let mut targets = [stay, leave];
        if bits == 8 && self.one_in(3) {
            let [wide, zero] = [self.convert(truth, 8, 32), self.constant(0, 32)];
            truth = self.define(&format!("icmp eq {wide}, {zero}"));
            targets.reverse();
        }
        self.line(&format!("brif {truth}, {}, {}", targets[0], targets[1]));
    }
}

#[derive(Clone)]
struct Test {
    tested: String,
    limit: String,
    step: i64,
    bits: u32,
}
