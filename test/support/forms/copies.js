// A function as a naive compiler writes it, with a copy for each local.get and local.set.

import { copy, Outline, reads, valuesOf, writes } from "./outline.js";

/**
 * Every read goes through a copy into a temporary, and every write through a copy out of one, but
 * for the results of terminators, which nothing can follow. `place` is that of the copies'
 * operands. Only `any` is sure to leave the function allocatable.
 */
export function withCopies(fn, place = "any") {
  const outline = new Outline(fn);
  const temporaries = (values) =>
    new Map([...new Set(values)].map((value) => [value, outline.twinOf(value)]));
  const gets = (held) => [...held].map(([value, temporary]) => copy(temporary, value, place));
  const sets = (held) => [...held].map(([value, temporary]) => copy(value, temporary, place));

  function through(instruction, inputs, results) {
    const operands = instruction.operands.map((operand) => {
      const temporary = (reads(operand) ? inputs : results).get(operand.value);
      return temporary === undefined ? operand : { ...operand, value: temporary };
    });
    return { ...instruction, operands };
  }

  function surround(instruction) {
    const inputs = temporaries(valuesOf(instruction, reads));
    const results = temporaries(valuesOf(instruction, (each) => !reads(each)));
    for (const value of valuesOf(instruction, (each) => reads(each) && writes(each)))
      results.set(value, inputs.get(value));
    return [...gets(inputs), through(instruction, inputs, results), ...sets(results)];
  }

  for (const block of outline.blocks) {
    const parameters = temporaries(block.parameters);
    const terminator = block.code.at(-1);
    const written = valuesOf(terminator, writes);
    const read = [...valuesOf(terminator, reads), ...block.edges.flatMap((edge) => edge.arguments)];
    const inputs = temporaries(read.filter((value) => !written.includes(value)));
    block.parameters = [...parameters.values()];
    block.code = [
      ...sets(parameters),
      ...block.code.slice(0, -1).flatMap(surround),
      ...gets(inputs),
      through(terminator, inputs, new Map()),
    ];
    for (const edge of block.edges)
      edge.arguments = edge.arguments.map((value) => inputs.get(value) ?? value);
  }
  return outline.build();
}
