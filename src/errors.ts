/** What went wrong. Codes are stable; messages are not. */
export type ErrorCode =
  | "syntax"
  | "unsupported"
  | "invalid-function"
  | "invalid-machine"
  | "invalid-option"
  | "unsatisfiable"
  | "too-large"
  | "wrong-allocation"
  | "execution"
  | "backend";

/** Where it went wrong, as far as that is known. Lines and columns count from 1. */
export interface ErrorPosition {
  readonly line?: number;
  readonly column?: number;
  readonly function?: string;
  readonly instruction?: number;
}

/** The one error type that the library throws on purpose. */
export class TreeallocError extends Error {
  override readonly name = "TreeallocError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly position: ErrorPosition = {},
  ) {
    super(message);
  }
}

/** The error for an option or argument that the caller got wrong. */
export function invalidOption(cause: string, position?: ErrorPosition): TreeallocError {
  return new TreeallocError("invalid-option", cause, position);
}

/** Runs `action`, and gives `line` to any error of ours that has no line yet. */
export function atLine<T>(line: () => number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof TreeallocError) || error.position.line !== undefined) throw error;
    throw new TreeallocError(error.code, error.message, { ...error.position, line: line() });
  }
}
