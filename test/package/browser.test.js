// The built library, and the file that `view` writes, in Chromium.

import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  AWKWARD_NAMES,
  awkwardProgram,
  launchChromium,
  markedPictures,
  serve,
  STRICT_POLICY,
  withPage,
} from "../support/browser.js";
import { canRun, execute, ROOT, treealloc } from "../support/tools.js";

function script(library, formats, report) {
  return `import * as api from "${library}";
    import * as formats from "${formats}";
    import { runEverything } from "./portable-run.js";
    runEverything(api, formats).then(${report});`;
}

const KEEP = "(outcome) => (globalThis.outcome = outcome)";
const SITE = {
  "package.json": '{ "type": "module" }',
  "node.js": script("treealloc", "treealloc/formats", "(all) => console.log(JSON.stringify(all))"),
  "app.js": script("treealloc", "treealloc/formats", KEEP),
  "plain.js": script("./lib/index.js", "./lib/formats.js", KEEP),
  "thread.js": script("./lib/index.js", "./lib/formats.js", "(outcome) => postMessage(outcome)"),
  "worker.js": `new Worker("thread.js", { type: "module" }).onmessage = ({ data }) => {
    globalThis.outcome = data;
  };`,
};

describe.runIf(canRun("the browser suite", ["chromium"]))("in Chromium", () => {
  let folder, browser, inNode;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "treealloc-"));
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(ROOT, join(folder, "node_modules/treealloc"));
    symlinkSync(join(ROOT, "build"), join(folder, "lib"));
    for (const name of ["portable-run.js", "shapes.js"]) {
      cpSync(join(ROOT, "test/support", name), join(folder, name));
    }
    for (const [name, text] of Object.entries(SITE)) writeFileSync(join(folder, name), text);
    for (const name of ["plain", "worker", "bundled"]) {
      const html = `<!doctype html><script type="module" src="${name}.js"></script>`;
      writeFileSync(join(folder, `${name}.html`), html);
    }
    const lib = { entry: "app.js", fileName: "bundled", formats: ["es"] };
    const options = { lib, outDir: ".", emptyOutDir: false };
    await build({ root: folder, logLevel: "silent", build: options });
    inNode = JSON.parse((await execute(process.execPath, [join(folder, "node.js")])).stdout);
    browser = await launchChromium();
  }, 120_000);

  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  async function outcomeOf(name, policy) {
    const site = await serve(folder, policy);
    try {
      return await withPage(browser, `${site.url}${name}.html`, async (page) => {
        const read = () => page.evaluate(() => globalThis.outcome);
        await expect.poll(read, { timeout: 120_000 }).toBeDefined();
        return read();
      });
    } finally {
      site.close();
    }
  }

  test.each(["plain", "bundled", "worker"])(
    "the library gives Node's results: %s",
    async (name) => {
      expect(inNode.backends).toEqual(["wasm"]);
      expect(inNode.results["typical 100000 tree"].loads).toBeGreaterThan(0);
      expect(await outcomeOf(name)).toEqual(inNode);
    },
  );

  test.each(["plain", "worker"])("a policy that forbids Wasm makes it js: %s", async (name) => {
    const { results, backends, wasmError } = await outcomeOf(name, STRICT_POLICY);
    expect(results).toEqual(inNode.results);
    expect(backends).toEqual(["js"]);
    expect(wasmError).toMatchObject({ name: "TreeallocError", code: "backend" });
    expect(wasmError.message).toMatch(/Content Security Policy.*use the js backend/is);
  });

  test("the file from view loads nothing, keeps names as text, and marks a value", async () => {
    const path = join(folder, "view.html");
    treealloc(["view", "-", "--registers", "2", "-o", path], { input: awkwardProgram() });
    await withPage(browser, "about:blank", async (page) => {
      const requests = [];
      page.on("request", (request) => requests.push(request.url()));
      await page.goto(pathToFileURL(path).href);
      expect(requests).toEqual([page.url()]);
      expect(await page.locator("script, b").count()).toBe(1);
      expect(await page.locator("h2").allTextContents()).toEqual([AWKWARD_NAMES[0], "other"]);
      for (const picture of ["lifetimes", "flow", "code", "interference"]) {
        const text = await page.locator(`[data-picture=${picture}]`).first().textContent();
        for (const name of AWKWARD_NAMES) expect(text).toContain(name);
      }
      expect(await markedPictures(page)).toEqual([]);
      await page.locator(".listing [data-value]").first().hover();
      expect(await markedPictures(page)).toEqual(["lifetimes", "flow", "code", "interference"]);
    });
  });
});
