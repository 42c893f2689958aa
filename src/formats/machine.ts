import { atLine } from "../errors";
import { bankMachine } from "../targets/banks";
import type { Machine } from "../targets/machine";
import { validateMachine } from "../targets/validate";
import { readJson } from "./json";

/** Parses a machine from JSON that has the fields of `Machine`. */
export function parseMachine(text: string): Machine {
  const { data, positionOf } = readJson(text);
  validateMachine(data, positionOf);
  // Only grouping the classes shows whether too many registers overlap.
  atLine(
    () => positionOf(["classes"]).line as number,
    () => bankMachine(data),
  );
  return data;
}
