/** The names in a list of patterns: `MOV{8,16}rr RET` has `MOV8rr`, `MOV16rr` and `RET`. */
export function spell(patterns: string): string[] {
  return patterns
    .trim()
    .split(/\s+/)
    .flatMap((pattern) => {
      const group = /\{([^}]*)\}/.exec(pattern);
      if (!group) return [pattern];
      return group[1].split(",").flatMap((choice) => spell(pattern.replace(group[0], choice)));
    });
}
