// The page. Every change makes a new state, which goes to the controls, the worker and the address.

import { decodeText } from "../src/formats/decode";
import type { GraphName } from "../src/report/dot";
import { followPointer } from "../src/report/pointing";
import { STYLES } from "../src/report/styles";
import { openBenchmark } from "./benchmark-tab";
import * as controls from "./controls";
import { Editor } from "./editor";
import { elements } from "./elements";
import { EXAMPLES } from "./examples";
import { DEFAULT_SETTINGS, readLink, type State, type Tab, writeLink } from "./link";
import type { Failure, Outcome, Reply, Settings, Span } from "./protocol";
import { WorkerClient } from "./worker-client";

const TYPING_PAUSE_MS = 250;
/** A step back is as long as the window on screen, but the last window may be very short. */
const SHORTEST_STEP = 50;

const viewer = new WorkerClient();
const saver = new WorkerClient();
const pointer = followPointer(document);
const editor = new Editor(elements.editor, () => {
  clearTimeout(typingTimer);
  elements.results.ariaBusy = "true";
  typingTimer = setTimeout(() => update({}), TYPING_PAUSE_MS);
});

let state: State = { text: "", settings: DEFAULT_SETTINGS, tab: "pictures" };
let typingTimer: ReturnType<typeof setTimeout> | undefined;
let shownFailure: Failure | undefined;
/** Whether the editor is to scroll to the function, once the worker has found it. */
let seeksFunction = false;
let shownSpan: Span = { first: 0, end: 0, total: 0 };

function showFailure(failure?: Failure): void {
  shownFailure = failure;
  editor.showFailure(failure);
  const place = failure?.line === undefined ? "" : `Line ${failure.line}: `;
  elements.failure.textContent = failure ? place + failure.message : "";
  elements.failure.hidden = !failure;
  elements.results.classList.toggle("stale", failure !== undefined);
}

function showOutcome({ summary, machine, backend, isProved }: Outcome): void {
  elements.summary.innerHTML = summary;
  const kernels = backend === "wasm" ? "Wasm" : "JavaScript, as Wasm cannot run here";
  const proof = isProved ? "proved correct" : "too large to prove here";
  elements.status.textContent = `${machine} · ${proof} · ${kernels}`;
}

function refresh({ text, settings, tab }: State): void {
  elements.results.ariaBusy = String(tab !== "benchmark");
  if (tab === "benchmark") {
    viewer.cancel();
    return openBenchmark();
  }
  let failure: Failure | undefined;
  let hasOutcome = false;
  viewer.ask({ kind: tab, text, settings }, (reply: Reply) => {
    if (reply.kind === "outline") {
      controls.showOutline(reply);
    } else if (reply.kind === "outcome") {
      showOutcome(reply);
      hasOutcome = true;
    } else if (reply.kind === "view") {
      elements.view.innerHTML = reply.html;
      elements.results.classList.remove("stale");
    } else if (reply.kind === "window") {
      controls.showSpan((shownSpan = reply.span));
      editor.nameValues(reply.names);
      if (seeksFunction) editor.reveal(reply.names.firstLine);
    } else if (reply.kind === "failure") {
      failure = reply;
    } else if (reply.kind === "done") {
      showFailure(failure);
      if (!hasOutcome)
        for (const part of [elements.summary, elements.status]) part.textContent = "";
      elements.results.ariaBusy = String(typingTimer !== undefined);
    }
  });
}

async function updateAddress(): Promise<boolean> {
  const linked = state;
  const fragment = await writeLink(linked);
  const address = fragment ?? location.pathname + location.search;
  if (linked === state) history.replaceState(null, "", address);
  return fragment !== undefined;
}

function update(settings: Partial<Settings>, tab: Tab = state.tab): void {
  clearTimeout(typingTimer);
  typingTimer = undefined;
  const { text } = editor;
  seeksFunction = "function" in settings;
  // A value's number means nothing in another text or function.
  if (text !== state.text || "function" in settings) pointer.forget();
  if (tab !== state.tab) elements.view.replaceChildren();
  state = { text, settings: { ...state.settings, ...settings }, tab };
  controls.showState(state);
  refresh(state);
  void updateAddress();
}

function load(text: string, settings: Partial<Settings>, tab?: Tab): void {
  editor.text = text;
  state = { ...state, settings: DEFAULT_SETTINGS };
  update({ function: undefined, ...settings }, tab);
}

async function loadAddress(): Promise<void> {
  const { text, settings, tab } = await readLink(location.hash).catch(() => {
    controls.toast("The link is damaged or out of date, so this is the first example.");
    return readLink("");
  });
  load(text, settings, tab);
}

async function openFile(file: File | undefined): Promise<void> {
  if (!file) return;
  try {
    const text = decodeText(new Uint8Array(await file.arrayBuffer()));
    load(text, { allocator: state.settings.allocator });
  } catch (error) {
    controls.toast(`Cannot read ${file.name}: ${(error as Error).message}`);
  }
  elements.file.value = "";
}

async function share(): Promise<void> {
  if (!(await updateAddress())) return controls.toast("This text is too long for a link.");
  try {
    await navigator.clipboard.writeText(location.href);
    controls.toast("Copied a link that holds the code and the settings.");
  } catch {
    controls.toast("The clipboard is out of reach. The address bar holds the link.");
  }
}

function save(): void {
  const what = elements.save.value as GraphName | "allocated";
  elements.save.value = "";
  saver.ask({ kind: "download", what, text: editor.text, settings: state.settings }, (reply) => {
    if (reply.kind === "file") controls.saveFile(reply.name, reply.text);
    if (reply.kind === "failure") controls.toast(`Nothing was saved: ${reply.message}`);
  });
}

function listen(): void {
  elements.example.addEventListener("change", () => {
    const example = EXAMPLES.find(({ id }) => id === elements.example.value);
    if (example) load(example.text, example.settings);
  });
  for (const control of [elements.allocator, elements.target, elements.registers]) {
    control.addEventListener("input", () => update(controls.readMachineSettings()));
  }
  elements.function.addEventListener("change", () =>
    update({ function: elements.function.value, from: 0 }),
  );
  elements.from.addEventListener("change", () => {
    const wanted = Math.floor(Number(elements.from.value));
    update({ from: Math.max(0, Math.min(wanted, shownSpan.total - 1)) });
  });
  elements.later.addEventListener("click", () => update({ from: shownSpan.end }));
  elements.earlier.addEventListener("click", () => {
    const { first, end } = shownSpan;
    update({ from: Math.max(0, first - Math.max(end - first, SHORTEST_STEP)) });
  });
  for (const button of elements.tabs.querySelectorAll("button")) {
    button.addEventListener("click", () => update({}, button.value as Tab));
  }
  elements.view.addEventListener("click", ({ target }) => {
    const allocator = (target as Element).closest("tr")?.dataset.allocator;
    if (allocator) update({ allocator: allocator as Settings["allocator"] }, "pictures");
  });
  elements.failure.addEventListener("click", () => shownFailure && editor.goTo(shownFailure));
  elements.open.addEventListener("click", () => elements.file.click());
  elements.file.addEventListener("change", () => void openFile(elements.file.files?.[0]));
  elements.save.addEventListener("change", save);
  elements.share.addEventListener("click", () => void share());
  addEventListener("hashchange", () => void loadAddress());
}

const pictureStyles = new CSSStyleSheet();
pictureStyles.replaceSync(STYLES);
document.adoptedStyleSheets = [pictureStyles, ...document.adoptedStyleSheets];
controls.fillMenus();
listen();
void loadAddress();
