// Shows the state in the toolbar and the tabs, and reads the settings back.

import { type AllocatorName, listAllocators } from "../src/allocators/presets";
import { elements } from "./elements";
import { EXAMPLE_GROUPS, EXAMPLES } from "./examples";
import type { State } from "./link";
import type { Outline, Settings, Span } from "./protocol";

const TOAST_MS = 5000;
let toastTimer: ReturnType<typeof setTimeout> | undefined;

export function fillMenus(): void {
  for (const [label, examples] of Object.entries(EXAMPLE_GROUPS)) {
    const group = Object.assign(document.createElement("optgroup"), { label });
    group.append(...examples.map(({ id, title }) => new Option(title, id)));
    elements.example.append(group);
  }
  for (const { name, summary } of listAllocators()) {
    elements.allocator.append(Object.assign(new Option(name), { title: summary }));
  }
}

export function showState({ text, settings, tab }: State): void {
  const { target = "", allocator, registers = "" } = settings;
  // A link may name a target that the menu lacks, such as generic-6.
  if (![...elements.target.options].some(({ value }) => value === target)) {
    elements.target.append(new Option(target));
  }
  elements.example.value = EXAMPLES.find((example) => example.text === text)?.id ?? "";
  elements.allocator.value = allocator;
  elements.allocator.title = elements.allocator.selectedOptions[0].title;
  elements.target.value = target;
  elements.registers.value = String(registers);
  for (const button of elements.tabs.querySelectorAll("button")) {
    button.ariaSelected = String(button.value === tab);
  }
  elements.results.dataset.tab = tab;
}

export function readMachineSettings(): Pick<Settings, "allocator" | "target" | "registers"> {
  const { allocator, target, registers } = elements;
  return {
    allocator: allocator.value as AllocatorName,
    target: target.value || undefined,
    registers: registers.value === "" ? undefined : Number(registers.value),
  };
}

export function showOutline({ functions, function: chosen }: Outline): void {
  const menu = elements.function;
  menu.replaceChildren();
  for (const name of functions) menu.append(new Option(name, name));
  menu.value = chosen;
  (menu.parentElement as HTMLElement).hidden = functions.length < 2;
}

export function showSpan({ first, end, total }: Span): void {
  elements.window.hidden = first === 0 && end === total;
  elements.from.max = String(total - 1);
  elements.from.value = String(first);
  elements.earlier.disabled = first === 0;
  elements.later.disabled = end === total;
}

export function toast(message: string): void {
  elements.toast.textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (elements.toast.textContent = ""), TOAST_MS);
}

export function saveFile(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
