// A built copy of treealloc: this checkout's, another folder's, or a commit's.

import { existsSync, readdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { register } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { cached, digestOf } from "../test/support/llvm.js";
import { execute, inTemporaryFolder, ROOT } from "../test/support/tools.js";
import { refuse } from "./workloads.js";

register("./build-hooks.js", import.meta.url);

/** Loads the build/ of a checkout. Each has its own kernels, so several can be used side by side. */
export async function loadBuild(root = ROOT) {
  const folder = resolve(root, "build");
  if (!existsSync(join(folder, "index.js")))
    refuse(`${root} is not built; run npm run build there.`);
  const scripts = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".js"));
  const url = `${pathToFileURL(folder)}/`;
  return {
    ...(await import(`${url}index.js`)),
    ...(await import(`${url}formats.js`)),
    folder,
    cli: join(folder, "cli.js"),
    digest: digestOf(...scripts.sort().map((file) => readFileSync(join(folder, file)))),
    /** A file of this checkout's test/support, with its imports of src/ bound to this build. */
    importSupport: (file) => import(`../test/support/${file}?${new URLSearchParams({ url })}`),
  };
}

/** Builds a commit once, with this checkout's node_modules, and gives its folder in .cache/. */
export async function buildCommit(revision) {
  const git = (...args) => execute("git", args, { cwd: ROOT });
  const { stdout } = await git(
    "rev-parse",
    "--verify",
    "--end-of-options",
    `${revision}^{commit}`,
  ).catch(() => refuse(`${revision} is neither a folder nor a commit.`));
  const commit = stdout.trim();
  return cached(`builds/${commit}`, (path) =>
    inTemporaryFolder(async (folder) => {
      console.error(`Building ${revision}...`);
      const archive = join(folder, "commit.tar");
      await git("archive", "--prefix=checkout/", "--output", archive, commit);
      await execute("tar", ["-xf", archive], { cwd: folder });
      const checkout = join(folder, "checkout");
      symlinkSync(realpathSync(join(ROOT, "node_modules")), join(checkout, "node_modules"));
      await execute("npm", ["run", "build"], { cwd: checkout });
      await execute("mv", [checkout, path]);
    }),
  );
}
