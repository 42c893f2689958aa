//! A function as `../run.js` writes it: numbers separated by white space.

use regalloc2::{
    Block, Function, Inst, InstRange, Operand, OperandConstraint, OperandKind, OperandPos, PReg,
    PRegSet, RegClass, VReg,
};

const CLASSES: [RegClass; 3] = [RegClass::Int, RegClass::Float, RegClass::Vector];

pub struct Numbers<'a>(pub std::str::SplitAsciiWhitespace<'a>);

impl Numbers<'_> {
    fn next<T: std::str::FromStr>(&mut self) -> T {
        let word = self.0.next().expect("the input is cut short");
        word.parse()
            .ok()
            .expect("the input holds something that is not a number")
    }

    /// A count, and then that many items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.next::<usize>()).map(|_| item(self)).collect()
    }

    fn register(&mut self) -> PReg {
        let number: usize = self.next();
        PReg::new(number % 32, CLASSES[number / 32])
    }

    pub fn registers(&mut self) -> PRegSet {
        let mut set = PRegSet::empty();
        self.list(|numbers| set.add(numbers.register()));
        set
    }

    fn block(&mut self) -> Block {
        Block::new(self.next())
    }

    fn value(&mut self, values: &[VReg]) -> VReg {
        values[self.next::<usize>()]
    }

    fn operand(&mut self, values: &[VReg]) -> Operand {
        let value = self.value(values);
        let (kind, position) = match self.next::<u8>() {
            0 => (OperandKind::Use, OperandPos::Early),
            1 => (OperandKind::Def, OperandPos::Late),
            _ => (OperandKind::Def, OperandPos::Early),
        };
        let constraint = match self.next::<u8>() {
            0 => OperandConstraint::Reg,
            1 => OperandConstraint::Any,
            2 => OperandConstraint::FixedReg(self.register()),
            _ => OperandConstraint::Reuse(self.next()),
        };
        Operand::new(value, constraint, kind, position)
    }
}

struct BlockData {
    instructions: InstRange,
    successors: Vec<Block>,
    predecessors: Vec<Block>,
    parameters: Vec<VReg>,
    arguments: Vec<VReg>,
}

struct InstructionData {
    operands: std::ops::Range<usize>,
    clobbers: PRegSet,
    is_branch: bool,
    is_return: bool,
}

#[derive(Default)]
pub struct Subject {
    value_count: usize,
    blocks: Vec<BlockData>,
    instructions: Vec<InstructionData>,
    operands: Vec<Operand>,
    /// By instruction: the expected runs in one call.
    pub frequencies: Vec<f64>,
}

impl Subject {
    pub fn read(numbers: &mut Numbers) -> Self {
        let classes = numbers.list(|numbers| CLASSES[numbers.next::<usize>()]);
        let values: Vec<VReg> = classes
            .iter()
            .enumerate()
            .map(|(index, &class)| VReg::new(index, class))
            .collect();
        let mut subject = Subject {
            value_count: values.len(),
            ..Default::default()
        };
        numbers.list(|numbers| subject.read_block(numbers, &values));
        subject
    }

    fn read_block(&mut self, numbers: &mut Numbers, values: &[VReg]) {
        let frequency: f64 = numbers.next();
        let successors = numbers.list(Numbers::block);
        let predecessors = numbers.list(Numbers::block);
        let parameters = numbers.list(|numbers| numbers.value(values));
        let arguments = numbers.list(|numbers| numbers.value(values));
        let first = Inst::new(self.instructions.len());
        numbers.list(|numbers| {
            let start = self.operands.len();
            self.operands
                .extend(numbers.list(|numbers| numbers.operand(values)));
            self.instructions.push(InstructionData {
                operands: start..self.operands.len(),
                clobbers: numbers.registers(),
                is_branch: false,
                is_return: false,
            });
            self.frequencies.push(frequency);
        });
        let last = self.instructions.last_mut().expect("a block is empty");
        last.is_return = successors.is_empty();
        last.is_branch = !last.is_return;
        let instructions = InstRange::new(first, Inst::new(self.instructions.len()));
        self.blocks.push(BlockData {
            instructions,
            successors,
            predecessors,
            parameters,
            arguments,
        });
    }
}

impl Function for Subject {
    fn num_insts(&self) -> usize {
        self.instructions.len()
    }
    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }
    fn entry_block(&self) -> Block {
        Block::new(0)
    }
    fn block_insns(&self, block: Block) -> InstRange {
        self.blocks[block.index()].instructions
    }
    fn block_succs(&self, block: Block) -> &[Block] {
        &self.blocks[block.index()].successors
    }
    fn block_preds(&self, block: Block) -> &[Block] {
        &self.blocks[block.index()].predecessors
    }
    fn block_params(&self, block: Block) -> &[VReg] {
        &self.blocks[block.index()].parameters
    }
    fn is_ret(&self, instruction: Inst) -> bool {
        self.instructions[instruction.index()].is_return
    }
    fn is_branch(&self, instruction: Inst) -> bool {
        self.instructions[instruction.index()].is_branch
    }
    fn branch_blockparams(&self, block: Block, _: Inst, _: usize) -> &[VReg] {
        &self.blocks[block.index()].arguments
    }
    fn inst_operands(&self, instruction: Inst) -> &[Operand] {
        &self.operands[self.instructions[instruction.index()].operands.clone()]
    }
    fn inst_clobbers(&self, instruction: Inst) -> PRegSet {
        self.instructions[instruction.index()].clobbers
    }
    fn num_vregs(&self) -> usize {
        self.value_count
    }
    fn spillslot_size(&self, class: RegClass) -> usize {
        if class == RegClass::Int {
            1
        } else {
            2
        }
    }
}
