/** The names in a list of patterns: `MOV{8,16}rr RET` has `MOV8rr`, `MOV16rr` and `RET`. Braces nest. */
export function spell(patterns: string): string[] {
  const names = patterns
    .trim()
    .split(/\s+/)
    .flatMap((pattern) => {
      const group = /\{([^{}]*)\}/.exec(pattern);
      if (!group) return [pattern];
      return group[1].split(",").flatMap((choice) => spell(pattern.replace(group[0], choice)));
    });
  return [...new Set(names)];
}
