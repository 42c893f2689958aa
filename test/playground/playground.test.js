// The built playground in Chromium, used as a visitor would use it.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as api from "../../src";
import { BENCHMARK_SUBJECTS } from "../../src/benchmark";
import { printIr } from "../../src/formats";
import {
  AWKWARD_NAMES,
  awkwardProgram,
  launchChromium,
  markedPictures,
  serve,
  STRICT_POLICY,
  withPage,
} from "../support/browser.js";
import { ALLOCATORS } from "../support/prove.js";
import { SHAPES } from "../support/shapes.js";
import { canRun, ROOT, treealloc } from "../support/tools.js";

const LOOP = join(ROOT, "playground/examples/spill-in-loop.ir");
const MIR = `---
name: twice
tracksRegLiveness: true
registers:
  - { id: 0, class: gr64 }
body: |
  bb.0:
    liveins: $rdi
    %0:gr64 = COPY $rdi
    %0:gr64 = ADD64rr %0, %0, implicit-def dead $eflags
    $rax = COPY %0
    RET 0, $rax
...
`;

const settled = (page) => page.waitForSelector("#results[aria-busy=false]");

async function showTab(page, name) {
  await page.getByRole("tab", { name }).click();
  await settled(page);
}

async function type(page, text) {
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await settled(page);
}

async function open(page, name, buffer) {
  await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer });
  await page.waitForFunction(() => globalThis.document.getElementById("file").value === "");
}

async function save(page, what) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.selectOption("#save", what),
  ]);
  return readFileSync(await download.path(), "utf8");
}

describe.runIf(canRun("the playground suite", ["chromium"]))("the playground", () => {
  let outDir, browser, site;

  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), "treealloc-"));
    await build({ root: join(ROOT, "playground"), logLevel: "error", build: { outDir } });
    [browser, site] = await Promise.all([launchChromium(), serve(outDir)]);
  }, 120_000);

  afterAll(async () => {
    site?.close();
    await browser?.close();
    rmSync(outDir, { recursive: true, force: true });
  });

  const visit = (action, url = site.url) =>
    withPage(browser, url, async (page) => {
      await settled(page);
      return action(page);
    });

  test("explains a spill, and marks a value everywhere", () =>
    visit(async (page) => {
      expect(await page.textContent(".reasons")).toMatch(/line 13.*5 values.*%scale waits in/);
      expect(await page.textContent("#status")).toBe("generic-4 · proved correct · Wasm");
      const everywhere = ["editor", "lifetimes", "flow", "code", "interference"];
      for (const place of ["#editor", ".memory"]) {
        await page.locator(`${place} [data-value="1"]`).last().hover();
        expect(await markedPictures(page)).toEqual(everywhere);
        await page.hover("h1");
        expect(await markedPictures(page)).toEqual([]);
      }
      await page.click(".reasons [data-value]");
      await page.hover("h1");
      expect(await markedPictures(page)).toEqual(everywhere);
      await page.fill("#registers", "5");
      await settled(page);
      expect(await page.textContent("#view")).toContain("No value waits outside a register");
    }));

  test("writes what the command writes, for the chosen settings", () =>
    visit(async (page) => {
      await page.selectOption("#allocator", "tree-blocks");
      await page.selectOption("#target", "i386");
      await page.fill("#registers", "3");
      await showTab(page, "Output");
      const flags = [LOOP, "--allocator", "tree-blocks", "--target", "i386", "--registers", "3"];
      const { stdout } = treealloc(["alloc", ...flags]);
      expect(stdout).toContain("@eax");
      expect(await page.textContent("#view pre")).toBe(stdout);
      expect(await save(page, "allocated")).toBe(stdout);
      for (const graph of ["flow", "interference"]) {
        expect(await save(page, graph)).toBe(treealloc(["view", ...flags, "--dot", graph]).stdout);
      }
    }));

  test("compares all allocators, and shows a refusal in its row", () =>
    visit(async (page) => {
      await showTab(page, "Compare");
      expect(await page.locator("#view tbody th").allTextContents()).toEqual(ALLOCATORS);
      await page.click('tr[data-allocator="tree-ebb"]');
      await page.waitForSelector("[data-picture=flow]");
      expect(await page.inputValue("#allocator")).toBe("tree-ebb");
      await page.fill("#registers", "1");
      await showTab(page, "Compare");
      expect(await page.textContent('[data-allocator="tree"] .refusal')).toMatch(/more registers/);
    }));

  test("shows an error at its line, until it is mended", () =>
    visit(async (page) => {
      await type(page, "function @f {\nentry:\n  jump -> nowhere\n}");
      expect(await page.textContent("#failure")).toMatch(/^Line 3: unknown label nowhere/);
      expect(await page.textContent(".cm-lintRange-error")).toBe("nowhere");
      await type(page, "function @f {\nentry:\n  jump -> entry\n}");
      expect(await page.locator("#failure:visible, .cm-lintRange-error").count()).toBe(0);
      expect(await page.textContent(".listing")).toContain("jump → entry");
    }));

  test("keeps names as text, and carries them and the settings in its link", async () => {
    const { link, listing } = await visit(async (page) => {
      await type(page, awkwardProgram());
      await page.selectOption("#allocator", "tree-linear");
      await page.fill("#registers", "2");
      await settled(page);
      await page.waitForURL(/registers=2.*code=/);
      expect(await page.locator("body script, b").count()).toBe(0);
      const names = await page.locator("#function option").allTextContents();
      expect(names).toEqual([AWKWARD_NAMES[0], "other"]);
      return { link: page.url(), listing: await page.textContent(".listing") };
    });
    for (const name of AWKWARD_NAMES) expect(listing).toContain(name);
    await visit(async (page) => {
      expect(await page.textContent(".listing")).toBe(listing);
      expect(await page.inputValue("#allocator")).toBe("tree-linear");
      await page.selectOption("#function", "other");
      await settled(page);
      expect(await page.textContent(".listing")).toContain("return %x");
    }, link);
  });

  test("recovers from a damaged link, and loads an example with its settings", () =>
    visit(async (page) => {
      expect(await page.textContent("#toast")).toMatch(/link is damaged/);
      await page.selectOption("#example", "rong-2");
      await settled(page);
      expect(await page.inputValue("#allocator")).toBe("tree-dominator");
      expect(await page.locator(".link.no-edge").count()).toBe(1);
    }, `${site.url}#code=broken`));

  test("reads assembly for the chosen target, and marks its variables", () =>
    visit(async (page) => {
      const path = join(ROOT, "playground/examples/textbook.s");
      await page.locator("#editor [data-value]").last().hover();
      expect(await markedPictures(page)).toContain("lifetimes");
      await showTab(page, "Output");
      for (const target of ["i386", "x86-64"]) {
        await page.selectOption("#target", target);
        await settled(page);
        const { stdout } = treealloc(["alloc", path, "--allocator", "dsatur", "--target", target]);
        expect(await page.textContent("#view pre")).toBe(stdout);
        expect(await page.textContent("#status")).toContain(target);
      }
    }, `${site.url}#example=textbook`));

  test("opens a .mir file, even in UTF-16", () =>
    visit(async (page) => {
      await open(page, "twice.mir", Buffer.from(`\uFEFF${MIR}`, "utf16le"));
      await showTab(page, "Output");
      const { stdout } = treealloc(["alloc", "-"], { input: MIR });
      expect(stdout).toContain("$rdi = ADD64rr");
      expect(await page.textContent("#view pre")).toBe(stdout);
    }));

  test("stays usable with a function of 100,000 instructions", () =>
    visit(async (page) => {
      const { fn, machine } = SHAPES.typical(api, 100_000);
      await open(page, "large.ir", Buffer.from(printIr([{ fn }], machine)));
      // The page answers while the worker is still at it.
      await page.click("#share");
      expect(await page.textContent("#toast")).toMatch(/too long for a link/);
      await settled(page);
      const { loads } = api.allocate(fn, machine).statistics;
      expect(await page.textContent("#summary")).toContain(`loads${loads.toLocaleString("en-US")}`);
      expect(await page.textContent(".notice")).toMatch(/instructions 0 to \d+ of \d+,\d{3}/);
      expect(await page.locator("*").count()).toBeLessThan(30_000);
      await page.fill("#from", "50000");
      await page.press("#from", "Enter");
      await settled(page);
      expect(await page.textContent(".notice")).toContain("instructions 50,000 to");

      // A long comparison is abandoned for whatever is asked next.
      await page.getByRole("tab", { name: "Compare" }).click();
      await page.selectOption("#example", "rong-4");
      await showTab(page, "Pictures");
      expect(await page.textContent(".listing")).toContain("move %c");
    }));

  test("runs the benchmark, plots it, and can be stopped", () =>
    visit(async (page) => {
      await page.click("#run");
      await page.getByRole("button", { name: "Stop" }).click();
      expect(await page.textContent("#progress")).toBe("Stopped.");
      const subjects = await page.locator("#subject option").allTextContents();
      expect(subjects).toEqual(["all", ...BENCHMARK_SUBJECTS]);
      await page.selectOption("#subject", "briggs");
      await page.click("#run");
      await page.getByRole("button", { name: "Run" }).waitFor();
      expect(await page.textContent("#progress")).toBe("Finished.");
      const results = page.locator("#measurements tbody td:last-child");
      expect(await results.allTextContents()).toEqual(["equal", "equal"]);
      expect(await page.locator(".speedup").count()).toBeGreaterThan(0);
    }, `${site.url}#tab=benchmark`));

  test("works in JavaScript under a policy that forbids Wasm, and says so", async () => {
    const strict = await serve(outDir, STRICT_POLICY);
    try {
      const expected = await visit((page) => page.textContent(".listing"));
      await visit(async (page) => {
        expect(await page.textContent("#status")).toContain("JavaScript, as Wasm cannot run here");
        expect(await page.textContent(".listing")).toBe(expected);
        await showTab(page, "Benchmark");
        await page.click("#run");
        await page.getByRole("button", { name: "Run" }).waitFor();
        expect(await page.textContent("#progress")).toMatch(/Wasm with SIMD cannot run here/);
      }, strict.url);
    } finally {
      strict.close();
    }
  });
});
