// The parts of index.html that the scripts work with.

function find<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`index.html has no ${kind.name} called ${id}`);
  return element;
}

export const elements = {
  example: find("example", HTMLSelectElement),
  open: find("open", HTMLButtonElement),
  file: find("file", HTMLInputElement),
  allocator: find("allocator", HTMLSelectElement),
  target: find("target", HTMLSelectElement),
  registers: find("registers", HTMLInputElement),
  function: find("function", HTMLSelectElement),
  save: find("save", HTMLSelectElement),
  share: find("share", HTMLButtonElement),
  editor: find("editor", HTMLElement),
  failure: find("failure", HTMLButtonElement),
  status: find("status", HTMLElement),
  results: find("results", HTMLElement),
  tabs: find("tabs", HTMLElement),
  summary: find("summary", HTMLElement),
  window: find("window", HTMLElement),
  from: find("from", HTMLInputElement),
  earlier: find("earlier", HTMLButtonElement),
  later: find("later", HTMLButtonElement),
  view: find("view", HTMLElement),
  subject: find("subject", HTMLSelectElement),
  largest: find("largest", HTMLSelectElement),
  run: find("run", HTMLButtonElement),
  progress: find("progress", HTMLElement),
  measurements: find("measurements", HTMLElement),
  toast: find("toast", HTMLElement),
};
