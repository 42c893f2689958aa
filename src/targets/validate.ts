import { type ErrorPosition, TreeallocError } from "../errors";
import { didYouMean } from "../support/nearest";
import type { Machine, RegisterClass } from "./machine";

const REGISTER_LISTS = [
  "reserved",
  "withheld",
  "calleeSaved",
  "argumentRegisters",
  "keptFirst",
] as const;
const FIELDS: readonly string[] = ["name", "registers", "classes", "views", ...REGISTER_LISTS];
const CLASS_FIELDS = ["registers", "size", "span", "swappable"];
const VIEW_FIELDS = ["size", "offset", "names"];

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

type Path = readonly (string | number)[];

/**
 * Machines often come from JSON, so nothing about their shape is taken on trust.
 * `positionOf` tells where a part of the machine stands in such a text.
 */
export function validateMachine(
  machine: unknown,
  positionOf?: (path: Path) => ErrorPosition,
): asserts machine is Machine {
  if (!isRecord(machine) || typeof machine.name !== "string") {
    const cause = 'a machine is an object with a name, as in { "name": "mine", ... }';
    throw new TreeallocError("invalid-machine", cause, positionOf?.(["name"]));
  }
  const name = machine.name;
  const known = new Set<unknown>(Array.isArray(machine.registers) ? machine.registers : []);

  function fail(cause: string, ...path: Path): never {
    throw new TreeallocError("invalid-machine", `machine ${name}: ${cause}`, positionOf?.(path));
  }
  function checkRegisters(list: unknown, owner: string, ...path: Path): void {
    if (!Array.isArray(list)) fail(`${owner} must be a list of register names`, ...path);
    const listed = new Set<string>();
    for (let index = 0; index < list.length; index++) {
      const register: unknown = list[index];
      if (typeof register !== "string")
        fail(`${owner} must be a list of register names`, ...path, index);
      if (!known.has(register)) {
        const hint = didYouMean(register, known as Set<string>);
        fail(`${owner} names the unknown register ${register}${hint}`, ...path, index);
      }
      if (listed.has(register)) fail(`${owner} lists ${register} twice`, ...path, index);
      listed.add(register);
    }
  }
  function checkFields(owner: object, fields: readonly string[], ...path: Path): void {
    const field = Object.keys(owner).find((each) => !fields.includes(each));
    if (field === undefined) return;
    fail(
      `unknown field ${field}${didYouMean(field, fields)}; expected ${fields.join(", ")}`,
      ...path,
      field,
    );
  }

  checkFields(machine, FIELDS);
  checkRegisters(machine.registers, "registers", "registers");
  for (const list of REGISTER_LISTS) checkRegisters(machine[list] ?? [], list, list);

  if (!isRecord(machine.classes)) fail("classes must be an object", "classes");
  for (const [className, members] of Object.entries(machine.classes)) {
    const [owner, path] = [`class ${className}`, ["classes", className]];
    if (isRecord(members)) checkFields(members, CLASS_FIELDS, ...path);
    if (!isRecord(members) || !isCount(members.size, 1)) {
      fail(`${owner} needs a size in bytes`, ...path, "size");
    }
    checkRegisters(members.registers, owner, ...path, "registers");
    if ((members.registers as string[]).length === 0) fail(`${owner} is empty`, ...path);
    if (typeof (members.swappable ?? false) !== "boolean") {
      fail(`swappable must be true or false in ${owner}`, ...path, "swappable");
    }
    if (
      members.span !== undefined &&
      !isGrouped(members as unknown as RegisterClass, machine.registers as string[])
    ) {
      const cause =
        `${owner} needs a span of 2 or 4 that divides its size, and its registers in groups of ` +
        "that many, each consecutive in the machine's order";
      fail(cause, ...path, "span");
    }
  }

  const views = machine.views ?? {};
  if (!isRecord(views)) fail("views must be an object", "views");
  for (const [viewName, view] of Object.entries(views)) {
    const [owner, path] = [`view ${viewName}`, ["views", viewName]];
    if (isRecord(view)) checkFields(view, VIEW_FIELDS, ...path);
    if (!isRecord(view) || !isCount(view.size, 1) || !isCount(view.offset ?? 0, 0)) {
      fail(`${owner} needs a size in bytes, and an offset that is not negative`, ...path);
    }
    if (
      !isRecord(view.names) ||
      Object.values(view.names).some((each) => typeof each !== "string")
    ) {
      fail(`${owner} needs names`, ...path, "names");
    }
    checkRegisters(Object.keys(view.names), owner, ...path, "names");
  }
}
