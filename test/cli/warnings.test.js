import { expect, test } from "vitest";
import { SAMPLES } from "../support/samples.js";
import { treealloc } from "../support/tools.js";

const run = (line, input) => treealloc(line.split(" "), { input });

const SLIPS = `target x86-64
function @f {
entry:
  %n = copy $rdi
  branch %n -> set, join
set:
  %x = const 1
  jump -> join
join:
  return %x
lost:
  return
}
`;
const WARNINGS = `<stdin>:10:3: warning: function f, instruction 4 (return %x): %x is read before any definition, on some path
  return %x
  ^
<stdin>:12:3: warning: function f, instruction 5 (return): no path leads to its block lost
  return
  ^
`;

test.each(["alloc -", "transform - --clone", "view - --dot flow", "compare - --allocators tree"])(
  "%s warns on standard error, about the file as it was written",
  (line) => expect(run(line, SLIPS)).toMatchObject({ status: 0, stderr: WARNINGS }),
);

test("--no-warnings changes nothing else", () => {
  const { stdout } = run("alloc -", SLIPS);
  expect(run("alloc - --no-warnings", SLIPS)).toMatchObject({ status: 0, stdout, stderr: "" });
});

test.each(["ir", "asm", "mir"])("a clean %s file gets none", (format) => {
  expect(run("alloc -", SAMPLES[format])).toMatchObject({ status: 0, stderr: "" });
});

test("assembly may save any register, but is warned of reading one that a call has clobbered", () => {
  const code = `f:
    pushq %rax
    movq %rbx, saved
    movq $1, %rcx
    call g
    movq %rcx, %rax
    addq $8, %rsp
    ret
`;
  const { status, stderr } = run("alloc -", code);
  expect(stderr.match(/^.*warning.*$/gm)).toEqual([
    expect.stringMatching(/^<stdin>:6:5: .*\$rcx is read/),
  ]);
  expect(status).toBe(0);
});

test("only the first twenty are shown", () => {
  const blocks = Array.from({ length: 25 }, (_, index) => `b${index}: return\n`);
  const { stderr } = run("alloc -", `function @f {\n${blocks.join("")}}`);
  expect(stderr.match(/no path leads/g)).toHaveLength(20);
  expect(stderr).toMatch(/<stdin>: warning: and 4 more\n$/);
});
