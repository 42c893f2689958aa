import type { Instruction } from "../ir/model";
import { markup, type Markup, note } from "./markup";
import type { Cause, Spill } from "./spills";
import { drawTokens, Speller } from "./tokens";
import type { Trace } from "./trace";
import { counted, formatCount, shorten } from "./wording";

const VALUES_NAMED = 12;
const CAUSES_SHOWN = 8;

function explain({ subject, excerpt }: Trace, cause: Cause): string {
  const at = (instruction: Instruction): string => {
    const { opcode, line } = subject.fn.instruction(instruction);
    const place = line === undefined ? `instruction ${instruction}` : `line ${line}`;
    return `${place} (${shorten(opcode, 24)})`;
  };
  switch (cause.kind) {
    case "stack operand":
      return `An operand at ${at(cause.instruction)} must be on the stack.`;
    case "exception":
      return `The instruction at ${at(cause.instruction)} may throw, and no register survives that.`;
    case "pressure":
      return (
        `At ${at(cause.instruction)}, ${formatCount(cause.demand)} values need a register at ` +
        `once, and the machine offers ${cause.supply}.`
      );
    case "clobber":
      return (
        `At ${at(cause.instruction)}, ${counted(cause.demand, "value")} must survive, and the ` +
        `instruction preserves ${cause.supply === 0 ? "no register" : counted(cause.supply, "register")}.`
      );
    case "cycle":
      return "Inserted moves need a spare register, and none is free.";
    case "choice":
      return (
        `Registers are not short during the wait${excerpt.isWhole ? "" : " in this window"}. ` +
        "The allocator's method, or an operand that needs a particular register, decided it."
      );
  }
}

/** Says in words why each spilled value left the registers. Values with one cause share it. */
export function drawReasons(trace: Trace, spills: readonly Spill[]): Markup {
  if (spills.length === 0) {
    return note(
      `No value ${trace.excerpt.isWhole ? "" : "in this window "}waits outside a register.`,
    );
  }
  const groups = new Map<string, Spill[]>();
  for (const spill of spills) {
    const reason = explain(trace, spill.cause);
    groups.set(reason, [...(groups.get(reason) ?? []), spill]);
  }
  const speller = new Speller(trace, false);
  const items = [...groups].slice(0, CAUSES_SHOWN).map(([reason, group]) => {
    const values = group.slice(0, VALUES_NAMED).map(({ value, home }, index) => {
      const name = drawTokens(speller.value(value), "span");
      const place = home === "recomputed" ? "is recomputed" : `waits in [${home}]`;
      return markup`${index > 0 && ", "}<code>${name}</code> ${place}`;
    });
    const rest = group.length - VALUES_NAMED;
    return markup`<li>${reason} ${values}${rest > 0 && `, and ${formatCount(rest)} more`}.</li>`;
  });
  const rest = groups.size - CAUSES_SHOWN;
  return markup`<h4>Why values were spilled</h4><ul class="reasons">${items}</ul>${
    rest > 0 && note(`The list leaves out ${counted(rest, "more place")}.`)
  }`;
}
