import { allocate, def, FunctionBuilder, use, x86_64 } from "treealloc";

const builder = new FunctionBuilder("add");
const [a, b, sum] = [builder.value(), builder.value(), builder.value()];
builder.begin(builder.block([a, b]));
const add = builder.emit("add", [def(sum, { tiedTo: 1 }), use(a), use(b)]);
builder.end("return", [use(sum, { fixed: "rax" })]);

const allocation = allocate(builder.build(), x86_64);
console.log(allocation.location(add, 0)); // such as { kind: 'register', register: 'rax' }
