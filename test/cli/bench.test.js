import { expect, test } from "vitest";
import { treealloc } from "../support/tools.js";

test("the command prints JSON, and refuses an unknown subject", () => {
  const bench = (subject) =>
    treealloc(["bench", "--sizes", "100", "--time-ms", "1", "--json", "--subjects", subject]);
  expect(JSON.parse(bench("liveness").stdout)).toMatchObject([
    { subject: "liveness", equal: true },
  ]);
  expect(bench("lifeness")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("lifeness"),
  });
});
