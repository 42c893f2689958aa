// The register classes of a file, and of each function's virtual registers.

import type { RegisterClass } from "../../targets/machine";
import { llvmClass } from "./registers";
import { type MirFunction, unsupported } from "./syntax";

export interface NamedClass extends RegisterClass {
  readonly name: string;
}

const keyOf = ({ registers, size }: RegisterClass): string => `${size} ${registers.join()}`;
/** Of the names for one class, these are preferred. */
const PLAIN_NAMES = new Map(
  "gr8 gr16 gr32 gr64 fr32 fr64 vr128"
    .split(" ")
    .map((name) => [keyOf(llvmClass(name) as RegisterClass), name]),
);

/**
 * Many of LLVM's classes differ only in registers that are never allocated. They become one class
 * here, so that a copy from one to another constrains nothing.
 */
export class ClassTable {
  private readonly byKey = new Map<string, NamedClass>();
  private readonly byName = new Map<string, NamedClass | undefined>();

  /** The class that LLVM knows by a name, if it is supported. */
  named(name: string): NamedClass | undefined {
    if (!this.byName.has(name)) {
      const found = llvmClass(name);
      this.byName.set(name, found && this.intern(name, found));
    }
    return this.byName.get(name);
  }

  /** The same registers, with more bytes of each. */
  widened(narrow: NamedClass, size: number): NamedClass {
    const name = `${narrow.name}_as_${size * 8}bit`;
    if (!this.byName.has(name)) this.byName.set(name, this.intern(name, { ...narrow, size }));
    return this.byName.get(name) as NamedClass;
  }

  /** For the machine. */
  all(): Map<string, RegisterClass> {
    return new Map(Array.from(this.byKey.values(), ({ name, ...rest }) => [name, rest]));
  }

  private intern(name: string, members: RegisterClass): NamedClass {
    const key = keyOf(members);
    if (!this.byKey.has(key))
      this.byKey.set(key, { ...members, name: PLAIN_NAMES.get(key) ?? name });
    return this.byKey.get(key) as NamedClass;
  }
}

/** Gives the class of a virtual register, or refuses it with the line that names it. */
export type ClassOf = (virtual: number, line: number) => NamedClass;

export function declaredClasses({ name, fields }: MirFunction, table: ClassTable): ClassOf {
  const entries = (fields.get("registers") ?? "").matchAll(/id: +(\d+), +class: +(\w+)/g);
  const classNames: (string | undefined)[] = [];
  const classes: (NamedClass | undefined)[] = [];
  for (const [, id, className] of entries) classNames[Number(id)] = className;
  function find(virtual: number, line: number): NamedClass {
    const className = classNames[virtual];
    if (!className) throw unsupported(name, line, `%${virtual} is not listed under "registers"`);
    const found = table.named(className);
    if (!found) throw unsupported(name, line, `the register class ${className} is not supported`);
    return found;
  }
  return (virtual, line) => (classes[virtual] ??= find(virtual, line));
}
