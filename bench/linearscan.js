// The npm package linearscan. It takes SSA in which no block has more than two predecessors or
// successors, and whose instructions have one result at most.

import pipelines from "json-pipeline";
import linearscan from "linearscan";
import { x86_64 } from "../build/index.js";
import { toSsa } from "./ssa.js";

const REGISTERS = x86_64.classes.gpr.registers.filter((register) => register !== "rsp");
const place = (kind, value) => ({ kind, group: "gp", value });
const placeOf = ({ fixed, isAnywhere }) => place(isAnywhere && !fixed ? "any" : "register", fixed);

/** It describes instructions by opcode, so each shape of instruction gets one. It has no ties. */
function opcodeFor(opcodes, { operands, call }, successors) {
  const description = {
    inputs: operands.filter(({ isDefinition }) => !isDefinition).map(placeOf),
    output: operands.filter(({ isDefinition }) => isDefinition).map(placeOf)[0],
    spills: call
      ? REGISTERS.filter((each) => !x86_64.calleeSaved.includes(each)).map((each) =>
          place("register", each),
        )
      : [],
    branch: successors > 0,
  };
  const name =
    successors === 1
      ? "jump"
      : successors === 2
        ? "if"
        : `op${JSON.stringify(description).replace(/\W/g, "")}`;
  opcodes[name] = description;
  return name;
}

/** Builds its input, untimed, and returns the action that allocates it. */
export function prepareLinearscan(fn, frequency) {
  const { blocks } = toSsa(fn, frequency, () => 0);
  const pipeline = pipelines.create("dominance");
  const opcodes = {};
  const nodes = [];
  const regions = new Map();
  for (const block of blocks) {
    regions.set(block, pipeline.block());
    for (const name of block.parameters) nodes[name] = pipeline.addControl("ssa:phi");
    block.code.forEach((instruction, index) => {
      const isLast = index === block.code.length - 1;
      const opcode = opcodeFor(opcodes, instruction, isLast ? block.successors.length : 0);
      const node = isLast ? pipeline.addControl(opcode) : pipeline.add(opcode);
      for (const { name, isDefinition } of instruction.operands) {
        if (isDefinition) nodes[name] = node;
        else node.addInput(nodes[name]);
      }
    });
  }
  const depth = new Map([[blocks[0], 0]]);
  const dominator = new Map();
  for (const block of blocks.slice(1)) {
    for (const predecessor of block.predecessors) {
      regions.get(predecessor).jump(regions.get(block));
      predecessor.passes.forEach((name, index) =>
        nodes[block.parameters[index]].addInput(nodes[name]),
      );
    }
    const common = block.predecessors
      .filter((each) => depth.has(each))
      .reduce((left, right) => {
        while (left !== right)
          [left, right] =
            depth.get(left) > depth.get(right)
              ? [dominator.get(left), right]
              : [left, dominator.get(right)];
        return left;
      });
    dominator.set(block, common);
    depth.set(block, depth.get(common) + 1);
    regions.get(common).addChild(regions.get(block));
  }
  pipeline.reindex();
  return () =>
    linearscan.allocate(
      pipeline,
      linearscan.config.create({ registers: { gp: REGISTERS }, opcodes }),
    );
}
