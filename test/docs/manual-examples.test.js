// Runs the examples of the manual's pages, each page in a folder of its own. A block after a
// paragraph that ends in `name`: is that file. In a console block, each $ line must print the lines
// below it. A js block must run, and so must each line of an sh block.

import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { canRun, CLI, inTemporaryFolder, ROOT } from "../support/tools.js";

const PAGES = {
  assembly: ["gcc"],
  "command-line": [],
  formats: [],
  library: [],
  llvm: ["clang-22", "llc-22", "gcc"],
  transforms: [],
};
const BLOCK = /(?:`([\w.-]+)`:\n\n)?^```(\w+)\n(.*?)^```$/gms;

function shell(command, cwd) {
  const script = `treealloc() { "${process.execPath}" "${CLI}" "$@"; }\n{ ${command}\n} 2>&1`;
  return spawnSync("sh", ["-c", script], { cwd, encoding: "utf8" });
}

function runBlock(language, text, folder) {
  if (language === "console") {
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command] = step.split("\n");
      expect(`${command}\n${shell(command, folder).stdout}`).toBe(step);
    }
    return;
  }
  if (language === "js") writeFileSync(join(folder, "example.mjs"), text);
  const commands =
    language === "js" ? [`"${process.execPath}" example.mjs`] : text.trim().split("\n");
  for (const command of commands) {
    const { status, stdout } = shell(command, folder);
    expect(status, `${command}\n${stdout}`).toBe(0);
  }
}

for (const [page, needs] of Object.entries(PAGES)) {
  test.runIf(canRun(`docs/${page}.md`, needs))(`the examples of docs/${page}.md run`, () =>
    inTemporaryFolder((folder) => {
      mkdirSync(join(folder, "node_modules"));
      symlinkSync(ROOT, join(folder, "node_modules/treealloc"));
      const blocks = [...readFileSync(join(ROOT, "docs", `${page}.md`), "utf8").matchAll(BLOCK)];
      expect(blocks.some(([, , language]) => language === "console")).toBe(true);
      for (const [, file, language, text] of blocks) {
        if (["console", "js", "sh"].includes(language)) runBlock(language, text, folder);
        else if (file) writeFileSync(join(folder, file), text);
      }
    }),
  );
}
