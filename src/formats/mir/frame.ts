import type { MirFunction } from "./syntax";

const STACK_ALIGNMENT = 16;
const FRAME_FACTS =
  /\b(?:isFrameAddressTaken|hasStackMap|hasPatchPoint|callsEHReturn|callsUnwindInit): +true/;

/**
 * The registers that LLVM's frame lowering will keep for itself. Reserving one too many is safe,
 * so a function whose attributes are unknown is taken to have a frame pointer.
 */
export function frameRegisters(
  { fields, blocks }: MirFunction,
  attributes: string | undefined,
): string[] {
  const facts = ["frameInfo", "callsEHReturn", "callsUnwindInit"]
    .map((key) => fields.get(key))
    .join("\n");
  const movesStackPointer =
    /type: +variable-sized/.test(fields.get("stack") ?? "") ||
    /hasOpaqueSPAdjustment: +true/.test(facts);
  const isRealigned =
    Number(/maxAlignment: +(\d+)/.exec(facts)?.[1] ?? 0) > STACK_ALIGNMENT ||
    /"stackrealign"|\balignstack\b/.test(attributes ?? "");
  const pushesFlags = blocks.some(({ instructions }) =>
    instructions.some(({ opcode }) => opcode === "RDFLAGS64" || opcode === "WRFLAGS64"),
  );
  const wantsFrame = attributes === undefined || /"frame-pointer"="(?!none")/.test(attributes);

  const reserved = Array.from(
    (attributes ?? "").matchAll(/\+reserve-(r\d+)/g),
    (match) => match[1],
  );
  if (wantsFrame || movesStackPointer || isRealigned || pushesFlags || FRAME_FACTS.test(facts)) {
    reserved.push("rbp");
  }
  // Neither rsp nor rbp is then a known distance from the aligned objects, so rbx points at them.
  if (movesStackPointer && isRealigned) reserved.push("rbx");
  return reserved;
}
