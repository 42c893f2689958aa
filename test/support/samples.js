/** A small clean file in each format. The first three add up the squares from n down to 1. */
export const SAMPLES = {
  ir: `target x86-64

function @main {
entry(%n):
  %sum = const 0
  jump -> top
top:
  %square{fixed rcx} = mul %n, %n [clobbers $rdx]
  %sum = add %sum, %square
  %n = loop %n -> top{weight 9}, done{weight 1}
done:
  return %sum
}
`,
  asm: `    .text
    .globl squares
squares:
    movq %rdi, n
    movq $0, sum
top:
    leaq 0(,n,1), square
    imulq n, square
    addq square, sum
    decq n
    jg top
    movq sum, %rax
    ret
`,
  mir: `--- |
  target triple = "x86_64-pc-linux-gnu"
  define i64 @squares(i64 %n) {
    unreachable
  }
...
---
name: squares
tracksRegLiveness: true
noVRegs: false
registers:
  - { id: 0, class: gr64 }
  - { id: 1, class: gr64 }
  - { id: 2, class: gr64 }
body: |
  bb.0:
    successors: %bb.1(0x80000000)
    liveins: $rdi
    %0:gr64 = COPY $rdi
    %1:gr64 = MOV64ri32 0
  bb.1:
    successors: %bb.1(0x7c000000), %bb.2(0x04000000)
    %2:gr64 = COPY %0
    %2:gr64 = IMUL64rr %2, %0, implicit-def dead $eflags
    %1:gr64 = ADD64rr %1, %2, implicit-def dead $eflags
    %0:gr64 = DEC64r %0, implicit-def $eflags
    JCC_1 %bb.1, 15, implicit killed $eflags
  bb.2:
    $rax = COPY %1
    RET 0, killed $rax
...
`,
  graph: "c a triangle with a tail\np edge 4 4\ne 1 2\ne 2 3\ne 3 1\ne 3 4\n",
  machine: `{
  "name": "tiny",
  "registers": ["rcx", "rdx", "keep"],
  "classes": {
    "gpr": { "registers": ["rcx", "rdx", "keep"], "size": 8 }
  },
  "calleeSaved": ["keep"]
}
`,
};
