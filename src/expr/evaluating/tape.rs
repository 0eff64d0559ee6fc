//! A graph as a list of instructions on rows of values, with registers reused once they are dead.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use crate::expr::{Binary, Deps, Graph, Id, Node, Op, Unary, Var};

/// Where a row of values is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slot {
    Register(usize),
    Output(usize),
    /// Supplied by the caller, who gets the index back.
    Argument(usize),
    Constant(f64),
}

#[derive(Clone, Debug)]
pub(super) enum Action {
    Copy(Slot),
    Unary(Unary, Slot),
    Binary(Binary, Slot, Slot),
    MulAdd(Slot, Slot, Slot),
    Select(Slot, Slot, Slot),
    Call(usize, [Slot; 5]),
    /// A copy in which the caller overwrites the cut cells of this node.
    Patch(Id, Slot),
    /// Repeats `body`, which reads the result as the unknown. `work` are three spare registers.
    Solve {
        guess: Slot,
        body: Vec<Instruction>,
        residual: Slot,
        slope: Slot,
        work: [Slot; 3],
    },
}

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub action: Action,
    pub result: Slot,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tape {
    pub instructions: Vec<Instruction>,
    pub registers: usize,
    pub outputs: usize,
    /// The indices of the arguments that it reads.
    pub arguments: BTreeSet<usize>,
}

impl Tape {
    /// `argument` gives the index of each node that the caller supplies; the tape computes the rest.
    pub fn compile(graph: &Graph, outputs: &[Node], argument: &dyn Fn(Node) -> Option<usize>) -> Tape {
        let arguments = RefCell::new(BTreeSet::new());
        let argument = &|node: Node| argument(node).inspect(|&index| _ = arguments.borrow_mut().insert(index));
        let mut compiler = Compiler { graph, argument, slots: HashMap::new(), free: Vec::new(), registers: 0 };
        let destination = |id| outputs.iter().position(|output| output.id == id).map(Slot::Output);
        let mut instructions = compiler.sequence(outputs, false, &destination);
        for (index, &output) in outputs.iter().enumerate() {
            let (source, result) = (compiler.slot(output.id), Slot::Output(index));
            if source != result {
                instructions.push(Instruction { action: Action::Copy(source), result });
            }
        }
        Tape { instructions, registers: compiler.registers, outputs: outputs.len(), arguments: arguments.take() }
    }

    /// The argument that the last output is, if the last instruction does no more than copy it there.
    pub fn last_argument(&self) -> Option<usize> {
        match self.instructions.last()? {
            &Instruction { action: Action::Copy(Slot::Argument(index)), result } => {
                (result == Slot::Output(self.outputs - 1)).then_some(index)
            }
            _ => None,
        }
    }
}

struct Compiler<'a> {
    graph: &'a Graph,
    argument: &'a dyn Fn(Node) -> Option<usize>,
    slots: HashMap<Id, Slot>,
    free: Vec<usize>,
    registers: usize,
}

impl Compiler<'_> {
    fn given(&self, node: Node) -> Option<Slot> {
        node.value().map(Slot::Constant).or_else(|| (self.argument)(node).map(Slot::Argument))
    }

    fn slot(&self, id: Id) -> Slot {
        self.given(self.graph.node(id)).unwrap_or_else(|| self.slots[&id])
    }

    fn allocate(&mut self) -> Slot {
        Slot::Register(self.free.pop().unwrap_or_else(|| {
            self.registers += 1;
            self.registers - 1
        }))
    }

    fn release(&mut self, slot: Slot) {
        if let Slot::Register(index) = slot {
            self.free.push(index);
        }
    }

    /// The nodes that must be ready before `node`. A root needs all that its iteration reads.
    fn needs(&self, node: Node) -> Vec<Id> {
        let mut needs = Vec::new();
        match node.op() {
            Op::Root { .. } => {
                let iterated = |id: Id| self.graph.node(id).deps().meets(Deps::UNKNOWN);
                for part in node.parts().filter(|part| *part == node || iterated(part.id)) {
                    part.op().for_operands(|id| needs.extend((!iterated(id)).then_some(id)));
                }
            }
            op => op.for_sampled_operands(|id| needs.push(id)),
        }
        needs
    }

    /// Instructions that compute `outputs`: either the nodes that depend on the unknown, or the others.
    fn sequence(
        &mut self,
        outputs: &[Node],
        iterated: bool,
        destination: &dyn Fn(Id) -> Option<Slot>,
    ) -> Vec<Instruction> {
        let graph = self.graph;
        let mut uses: HashMap<Id, usize> = outputs.iter().map(|node| (node.id, 1)).collect();
        let mut order = Vec::new();
        for node in graph.reachable(outputs).into_iter().rev().map(|id| graph.node(id)) {
            let ours = node.deps().meets(Deps::UNKNOWN) == iterated && node.op() != Op::Var(Var::Unknown);
            if ours && uses.contains_key(&node.id) && self.given(node).is_none() {
                self.needs(node).into_iter().for_each(|id| *uses.entry(id).or_default() += 1);
                order.push(node.id);
            }
        }
        order.reverse();
        let computed = |id: &Id| order.binary_search(id).is_ok();

        // A product that only one sum reads is fused into it.
        let mut fused: HashMap<Id, [Id; 3]> = HashMap::new();
        let mut skipped = std::collections::HashSet::new();
        for &id in &order {
            let Op::Binary(Binary::Add, a, b) = graph.node(id).op() else { continue };
            for (product, addend) in [(a, b), (b, a)] {
                if let Op::Binary(Binary::Mul, p, q) = graph.node(product).op()
                    && computed(&product)
                    && uses[&product] == 1
                {
                    fused.insert(id, [p, q, addend]);
                    skipped.insert(product);
                    break;
                }
            }
        }

        let mut instructions = Vec::new();
        for &id in order.iter().filter(|id| !skipped.contains(id)) {
            let result = destination(id).unwrap_or_else(|| self.allocate());
            let (action, read) = match fused.get(&id) {
                Some(&[p, q, addend]) => {
                    (Action::MulAdd(self.slot(p), self.slot(q), self.slot(addend)), vec![p, q, addend])
                }
                None => (self.action(id, result), self.needs(graph.node(id))),
            };
            instructions.push(Instruction { action, result });
            self.slots.insert(id, result);
            for operand in read.into_iter().filter(computed) {
                if *uses.entry(operand).and_modify(|count| *count -= 1).or_default() == 0 {
                    self.release(self.slot(operand));
                }
            }
        }
        instructions
    }

    fn action(&mut self, id: Id, result: Slot) -> Action {
        let graph = self.graph;
        match graph.node(id).op() {
            Op::Const(_) | Op::Var(_) => Action::Copy(Slot::Constant(f64::NAN)),
            Op::Unary(function, a) => Action::Unary(function, self.slot(a)),
            Op::Binary(function, a, b) => Action::Binary(function, self.slot(a), self.slot(b)),
            Op::Select(condition, a, b) => Action::Select(self.slot(condition), self.slot(a), self.slot(b)),
            Op::Call(external, arguments) => Action::Call(external, arguments.map(|id| self.slot(id))),
            Op::Cut { value, .. } => Action::Patch(id, self.slot(value)),
            Op::Root { residual, slope, guess } => {
                self.slots.insert(graph.var(Var::Unknown).id, result);
                let work = [(); 3].map(|()| self.allocate());
                let body = self.sequence(&[graph.node(residual), graph.node(slope)], true, &|_| None);
                work.into_iter().for_each(|slot| self.release(slot));
                Action::Solve {
                    guess: self.slot(guess),
                    body,
                    residual: self.slot(residual),
                    slope: self.slot(slope),
                    work,
                }
            }
        }
    }
}
