// Tree register allocation (Rong, section 3.2): one scan down each tree, with no interference graph.
//
// Needs: the model's view of a bank, its analysis, and a forest over the blocks.
// Leaves: a placement, until the next bank. All else is freed when `colourForest` returns.
//
// The scan plays the function forward, with the register file as its only state. A block starts from
// the registers that its parent ended with, so a lifetime is a subtree, and a variable has as many
// lifetimes as the forest cuts it into. At each instruction the inputs are brought into registers,
// those that die there give theirs up, and the results take free ones. When none is free, the value
// with the furthest next use is spilled, along the current path only, and is coloured again at its
// next read. No decision is ever taken back. Where the two ends of an edge disagree, transfers on the
// edge make them agree. With two registers:
//
//     top:   a = ...                top:   r0 = ...
//            b = ...                       r1 = ...
//            branch left, join             branch left, join
//     left:                         left:  store r0            a is read last
//            c = ...                       r0 = ...
//            use b, c                      use r1, r0
//            jump join                     r0 = load           the edge: join has a in r0, as top left it
//     join:  use a, b               join:  use r0, r1
//
// A scan cannot see what later blocks will need. So with hints, plan/ first gives the hottest long
// lifetimes a home register each. The scan prefers those, and decides all spilling itself.
//
// Three files own the state, and the others change it only through their operations:
//
//     registers.ts     the register file at the current point
//     states.ts        the register file as it was at the two ends of each block
//     preferences.ts   where each value would like to be
//
// scan.ts walks the blocks. admission.ts and entry.ts decide how one begins, instruction.ts and its
// shortcut quick.ts step over an instruction, choice.ts picks registers and victims, and edges.ts
// connects the ends.

export { colourForest } from "./scan";
