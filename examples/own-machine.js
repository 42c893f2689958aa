// A machine is plain data. This one has three 16-bit data registers, of which only the accumulator
// can multiply, and two address registers.

import { allocate, check, def, FunctionBuilder, interpret, literal, modify, use } from "treealloc";
import { printIr } from "treealloc/formats";

const machine = {
  name: "tiny16",
  registers: ["acc", "d1", "d2", "p0", "p1", "sp"],
  classes: {
    data: { registers: ["acc", "d1", "d2"], size: 2 },
    accumulator: { registers: ["acc"], size: 2 },
    address: { registers: ["p0", "p1", "sp"], size: 2 },
  },
  reserved: ["sp"],
  calleeSaved: ["d2", "p1"],
};

// x * y + z * w has four inputs for the three data registers. The result also goes to memory.
const builder = new FunctionBuilder("dot");
const [x, y, z, w] = ["x", "y", "z", "w"].map((name) => builder.value("data", name));
const pointer = builder.value("address", "pointer");
builder.begin(builder.block([x, y, z, w]));
builder.emit("mul", [modify(x, { class: "accumulator" }), use(y)]);
builder.emit("mul", [modify(z, { class: "accumulator" }), use(w)]);
builder.emit("add", [modify(x), use(z)]);
builder.emit("const", [def(pointer), literal(0x100)], { cheap: true });
builder.emit("store", [use(pointer), use(x)]);
builder.end("return", [use(x, { fixed: "acc" })]);
const fn = builder.build();

const assignment = allocate(fn, machine);
check(fn, machine, assignment);
console.log(printIr([{ fn, assignment }]));

const { results } = interpret({ fn, assignment }, machine, { arguments: [2, 3, 4, 5] });
console.log(`2 * 3 + 4 * 5 = ${results[0]}`);
