import { TreeallocError } from "../errors";
import type { Machine, RegisterClass } from "./machine";

const REGISTER_LISTS = [
  "reserved",
  "withheld",
  "calleeSaved",
  "argumentRegisters",
  "keptFirst",
] as const;
const FIELDS: readonly string[] = ["name", "registers", "classes", "views", ...REGISTER_LISTS];

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isCount(value: unknown, least: number): boolean {
  return Number.isInteger(value) && (value as number) >= least && (value as number) <= 1 << 16;
}

function isGrouped({ registers, size, span }: RegisterClass, order: readonly string[]): boolean {
  if ((span !== 2 && span !== 4) || size % span !== 0 || registers.length % span !== 0)
    return false;
  return registers.every(
    (register, index) =>
      index % span === 0 || order[order.indexOf(register) - 1] === registers[index - 1],
  );
}

/** Machines often come from JSON, so nothing about their shape is taken on trust. */
export function validateMachine(machine: unknown): asserts machine is Machine {
  if (!isRecord(machine) || typeof machine.name !== "string") {
    throw new TreeallocError("invalid-machine", "a machine is an object with a name");
  }
  const name = machine.name;
  const known = new Set<unknown>(Array.isArray(machine.registers) ? machine.registers : []);

  function fail(cause: string): never {
    throw new TreeallocError("invalid-machine", `machine ${name}: ${cause}`);
  }
  function checkRegisters(list: unknown, owner: string): void {
    if (!Array.isArray(list)) fail(`${owner} must be a list of register names`);
    for (const [index, register] of (list as unknown[]).entries()) {
      if (typeof register !== "string") fail(`${owner} must be a list of register names`);
      if (!known.has(register)) fail(`${owner} names the unknown register ${register}`);
      if (list.indexOf(register) !== index) fail(`${owner} lists ${register} twice`);
    }
  }

  for (const field of Object.keys(machine)) {
    if (!FIELDS.includes(field)) fail(`unknown field ${field}; expected ${FIELDS.join(", ")}`);
  }
  checkRegisters(machine.registers, "registers");
  for (const list of REGISTER_LISTS) checkRegisters(machine[list] ?? [], list);

  if (!isRecord(machine.classes)) fail("classes must be an object");
  for (const [className, members] of Object.entries(machine.classes)) {
    if (!isRecord(members) || !isCount(members.size, 1)) {
      fail(`class ${className} needs a size in bytes`);
    }
    checkRegisters(members.registers, `class ${className}`);
    if ((members.registers as string[]).length === 0) fail(`class ${className} is empty`);
    if (
      members.span !== undefined &&
      !isGrouped(members as unknown as RegisterClass, machine.registers as string[])
    ) {
      fail(
        `class ${className} needs a span of 2 or 4 that divides its size, and its registers in groups of that many, each consecutive in the machine's order`,
      );
    }
  }

  const views = machine.views ?? {};
  if (!isRecord(views)) fail("views must be an object");
  for (const [viewName, view] of Object.entries(views)) {
    if (!isRecord(view) || !isCount(view.size, 1) || !isCount(view.offset ?? 0, 0)) {
      fail(`view ${viewName} needs a size in bytes, and an offset that is not negative`);
    }
    if (!isRecord(view.names)) fail(`view ${viewName} needs names`);
    checkRegisters(Object.keys(view.names), `view ${viewName}`);
  }
}
