// A compiler's output has no variables, so treealloc would leave it as it is. These two put the
// reader's account of it to the test: one gives each function variables and so a frame, and the
// other ruins every register that the model takes for free.

const KEPT = 6;
const SPACING = 7;
const INSTRUCTION = /^\t([a-z]\w*)\s*([^#]*)/;
/** Nothing may come after these, or before the last two. */
const TOUCHES_NEXT =
  /^\t(?:lock|rep\w*|data16|rex64|notrack)\s*$|@tls(?:gd|ld)|get_pc_thunk|\$pb/im;
const TOUCHES_PREVIOUS = /^\t(?:rex64|data16|endbr)|tls_get_addr|_GLOBAL_OFFSET_TABLE_/;

/** Each function gets variables that live throughout, and traps if one has changed at a `ret`. */
export function crowd(text, leftAlone = new Set()) {
  const names = Array.from({ length: KEPT }, (_, index) => `kept_${index}`);
  const valueOf = (index) => `$${0x1234567 * (index + 1)}`;
  const start = names.map(
    (name, index) => `movl ${valueOf(index)}, ${name}; notl ${name}; notl ${name}`,
  );
  const end = names.map((name, index) => `cmpl ${valueOf(index)}, ${name}; jne 9998f`);
  // Once a compiler's file has an `.extern`, its other bare names are variables.
  const symbols = new Set(["abort"]);
  let [state, previous, count] = ["outside", "", 0];
  const lines = text.split("\n").flatMap((line) => {
    const label = /^([A-Za-z_][\w.$]*):/.exec(line)?.[1];
    if (label && !/\.cold$/.test(label))
      state = label.includes("get_pc_thunk") || leftAlone.has(label) ? "outside" : "entering";
    // Before any label that a loop may come back to.
    if (state === "entering" && line.includes(".cfi_startproc")) {
      state = "inside";
      return [line, ...start];
    }
    const [, mnemonic, operands] = INSTRUCTION.exec(line) ?? [];
    if (!mnemonic) return [line];
    if (!/^(?:j|call|rep|data16)/.test(mnemonic) || operands.startsWith("*")) {
      for (const [, name] of operands.matchAll(/(?:^\*?|, )([A-Za-z_][\w.$]*)(?=\s*(?:,|$))/g))
        symbols.add(name);
    }
    const isFree =
      !TOUCHES_NEXT.test(previous) && !TOUCHES_PREVIOUS.test(line) && !/^\tcall/.test(previous);
    previous = line;
    if (state !== "inside") return [line];
    if (/^ret/.test(mnemonic)) return [...end, line, "9998: ud2"];
    const name = names[count % KEPT];
    return ++count % SPACING === 0 && isFree && !/^j/.test(mnemonic)
      ? [`notl ${name}; notl ${name}`, line]
      : [line];
  });
  return [...Array.from(symbols, (name) => `.extern ${name}`), ...lines].join("\n");
}

/** The assignment, with moves that fill each register with rubbish as soon as nothing needs it. */
export function ruinFreeRegisters(fn, machine, assignment) {
  const { gpr, xmm } = machine.classes;
  const [stackPointer] = machine.reserved;
  const registers = [...gpr.registers, ...xmm.registers].filter(
    (name) => name !== stackPointer && !fn.reserved.includes(name),
  );
  const bit = (name) => (registers.includes(name) ? 1 << registers.indexOf(name) : 0);
  const clobbered = ~machine.calleeSaved.reduce((set, name) => set | bit(name), 0);
  const overEdits = (edits, live) =>
    edits.reduceRight((after, { from, to, first, second, inputs = [] }) => {
      return [from, first, second, ...inputs].reduce(
        (set, name) => set | bit(name),
        after & ~bit(to),
      );
    }, live);
  const effects = Array.from({ length: fn.instructionCount }, (_, instruction) => {
    const { operands, call } = fn.instruction(instruction);
    const effect = { reads: 0, kills: call ? clobbered : 0 };
    operands.forEach(({ role, view }, index) => {
      const register = bit(assignment.location(instruction, index)?.register);
      effect[role === "def" && !view ? "kills" : "reads"] |= register;
    });
    return effect;
  });

  const liveAt = new Int32Array(fn.instructionCount);
  const liveIn = new Int32Array(fn.blockCount);
  const blocks = Array.from({ length: fn.blockCount }, (_, block) => fn.block(block));
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (let block = fn.blockCount - 1; block >= 0; block--) {
      const { first, terminator, edges } = blocks[block];
      let live = edges.reduce(
        (set, edge) => set | overEdits(assignment.editsOn(edge), liveIn[fn.edge(edge).target]),
        0,
      );
      for (let at = terminator; at >= first; at--) {
        liveAt[at] = (live & ~effects[at].kills) | effects[at].reads;
        live = overEdits(assignment.editsBefore(at), liveAt[at]);
      }
      hasChanged ||= live !== liveIn[block];
      liveIn[block] = live;
    }
  }

  /** By the first instruction of a block: what may hold something when control gets there. */
  const arriving = new Map(blocks.map(({ first }, block) => [first, block === 0 ? -1 : 0]));
  for (let edge = 0; edge < fn.edgeCount; edge++) {
    const { source, target } = fn.edge(edge);
    const [{ terminator }, { first }] = [blocks[source], blocks[target]];
    arriving.set(first, arriving.get(first) | liveAt[terminator]);
  }
  // The slot after the allocator's holds whatever the stack did.
  const { size, slots } = assignment.frame;
  const frame = {
    ...assignment.frame,
    size: size + 16,
    slots: [...slots, { offset: size, size: 16, alignment: 1 }],
  };
  const ruin = (to) =>
    to.startsWith("xmm")
      ? { kind: "load", slot: slots.length, to }
      : { kind: "move", from: stackPointer, to };
  return {
    frame,
    calleeSaved: assignment.calleeSaved,
    location: (instruction, operand) => assignment.location(instruction, operand),
    editsOn: (edge) => assignment.editsOn(edge),
    editsBefore(at) {
      const held = arriving.get(at) ?? liveAt[at - 1] | effects[at - 1].kills;
      const freed = held & ~liveAt[at];
      return [
        ...assignment.editsBefore(at),
        ...registers.filter((_, index) => (freed >>> index) & 1).map(ruin),
      ];
    },
  };
}
