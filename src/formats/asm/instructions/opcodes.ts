// The instructions of the dialect, and what each does to its operands, registers and flags.

import { addFloatForms } from "./float-forms";
import { type AddForm, type Form, parseForm } from "./forms";
import { addIntegerForms } from "./integer-forms";
import { addVectorForms } from "./vector-forms";

function buildTable(): Map<string, Form[]> {
  const forms = new Map<string, Form[]>();
  const add: AddForm = (mnemonics, size, operands, traits = {}) => {
    const form = parseForm(size, operands, traits);
    for (const name of mnemonics.split(" ")) forms.set(name, [...(forms.get(name) ?? []), form]);
  };
  addIntegerForms(add);
  addVectorForms(add);
  addFloatForms(add);
  return forms;
}

/** By mnemonic, with its suffix. Jumps, calls and returns are in control.ts. */
export const FORMS: ReadonlyMap<string, readonly Form[]> = /* @__PURE__ */ buildTable();
