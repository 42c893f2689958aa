import { spawnSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";

const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** Allows a site's own scripts and workers, and so forbids Wasm. The editor needs inline styles. */
export const STRICT_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'";

export function launchChromium() {
  const executablePath = spawnSync("which", ["chromium"], { encoding: "utf8" }).stdout.trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Serves a folder on a free local port, under a content security policy if one is given. */
export async function serve(folder, policy) {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    const body = await readFile(join(folder, path)).catch(() => undefined);
    if (policy) response.setHeader("Content-Security-Policy", policy);
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "text/plain" });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

/** Runs an action on a fresh page, and fails if the page throws. */
export async function withPage(browser, url, action) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  try {
    const page = await context.newPage();
    const errors = [];
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => errors.push(error));
    await page.goto(url);
    const result = await action(page);
    if (errors.length > 0) throw errors[0];
    return result;
  } finally {
    await context.close();
  }
}

/** The name of each picture, and "editor", in which some value is marked. */
export function markedPictures(page) {
  return page.locator("[data-value]").evaluateAll((elements) => {
    const places = elements
      .filter((element) => element.computedStyleMap().has("--mark"))
      .map((element) => element.closest("[data-picture], #editor"));
    return [...new Set(places)].map((place) => place.dataset.picture ?? place.id);
  });
}

export const AWKWARD_NAMES = ["<script>", 'a"b', "<b>&lt;'"];

/** Its function, blocks, values, opcodes and symbols all have names that look like markup. */
export function awkwardProgram() {
  const [first, second, third] = AWKWARD_NAMES.map((name) => JSON.stringify(name));
  return `function @${first} {
${second}(%${first}):
  %${second} = ${third} %${first}, @${first}
  %${third} = neg %${second}
  jump -> ${third}
${third}:
  print %${second}, %${third}
  return %${first}
}
function @other {
entry(%x):
  return %x
}
`;
}
