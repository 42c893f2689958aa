import { expect, test } from "vitest";
import { treealloc } from "../support/tools.js";

test("the command reads DIMACS and edge lists, with vertex 1 first", () => {
  for (const input of ["c a path, and one more\np edge 4 2\ne 1 2\ne 2 3\n", "1 2\n2 3\n4 2\n"]) {
    const { assignment, colours } = JSON.parse(
      treealloc(["color", "-", "--json"], { input }).stdout,
    );
    expect(colours).toBe(2);
    expect(assignment).toHaveLength(4);
    expect(assignment[0]).toBe(assignment[2]);
    expect(assignment[1]).not.toBe(assignment[0]);
  }
  expect(treealloc(["color", "-"], { input: "p edge 2 1\ne 1 3\n" }).stderr).toMatch(
    /^<stdin>:2:5: vertex 3 is not among/,
  );
});
