// Which jump tables belong to which jump. MIR does not say, but a table and its jump have the same
// targets. An edge out of a jump that has its tables to itself can be split by changing them.

import { isIndirectJump } from "./instruction";
import type { MirBlock, MirFunction } from "./syntax";

const TABLE = /blocks: +\[[^\]]*\]/g;
const TARGET = /%bb\.(\d+)/g;

function keyOf(ids: readonly number[]): string {
  return [...new Set(ids)].sort((left, right) => left - right).join();
}

function tableKey(table: string): string {
  return keyOf(Array.from(table.matchAll(TARGET), (match) => Number(match[1])));
}

export function targetsKey(block: MirBlock): string {
  return keyOf(block.successors.map(({ id }) => id));
}

/** The blocks that end in a jump whose targets cannot be changed. */
export function findRigidJumps({ fields, blocks }: MirFunction): Set<MirBlock> {
  const jumps = blocks.filter(({ instructions }) => instructions.some(isIndirectJump));
  if (jumps.length === 0) return new Set();
  const tables = new Set(fields.get("jumpTable")?.match(TABLE)?.map(tableKey));
  const addressTaken = new Set(
    blocks.filter(({ header }) => header.includes("address-taken")).map(({ id }) => id),
  );
  const mayBeGoto = (block: MirBlock): boolean =>
    block.successors.every(({ id }) => addressTaken.has(id));
  if (jumps.some((block) => !mayBeGoto(block) && !tables.has(targetsKey(block))))
    return new Set(jumps);

  const sharers = new Map<string, number>();
  for (const key of jumps.map(targetsKey)) sharers.set(key, (sharers.get(key) ?? 0) + 1);
  return new Set(jumps.filter((block) => mayBeGoto(block) || sharers.get(targetsKey(block)) !== 1));
}

/** `redirections` has the new targets of each jump, under its `targetsKey`. */
export function redirectTables(
  field: string,
  redirections: ReadonlyMap<string, ReadonlyMap<number, number>>,
): string {
  return field.replace(TABLE, (table) => {
    const targets = redirections.get(tableKey(table));
    return table.replace(TARGET, (name, id) =>
      targets?.has(Number(id)) ? `%bb.${targets.get(Number(id))}` : name,
    );
  });
}
