// Writes all of a command's outputs or none. Each file is completed beside its place, and moved
// there once the streams, which cannot be taken back, have been written.

import {
  appendFileSync,
  chmodSync,
  linkSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { type Destination, findDestination, nameOfOutput } from "./destinations";
import { fileError, STANDARD_STREAM } from "./files";

export interface Output {
  /** Standard output by default. */
  readonly path?: string;
  readonly text: string;
}

/** A reader such as `head` may stop early, and that is no failure. */
export function isClosedPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "EPIPE";
}

async function writeStream(path: string, text: string): Promise<void> {
  if (path !== STANDARD_STREAM) return appendFileSync(path, text);
  const error = await new Promise((resolve) => process.stdout.write(text, resolve));
  if (error && !isClosedPipe(error)) throw error;
}

class Replacement {
  private readonly draft: string;
  private readonly backup: string;
  private isBackedUp = false;
  private isCommitted = false;

  constructor(
    private readonly destination: Destination,
    index: number,
  ) {
    const stem = join(dirname(destination.path), `.treealloc-${process.pid}-${index}`);
    this.draft = `${stem}.new`;
    this.backup = `${stem}.old`;
  }

  prepare(text: string): void {
    const { existing } = this.destination;
    const mode = existing && Number(existing.mode);
    writeFileSync(this.draft, text, { mode });
    // The umask may have taken bits that the old file has.
    if (mode !== undefined && statSync(this.draft).mode !== mode) chmodSync(this.draft, mode);
  }

  commit(mayBeUndone: boolean): void {
    const { path, existing } = this.destination;
    if (existing && mayBeUndone) {
      try {
        linkSync(path, this.backup);
      } catch {
        // Some file systems have no links. There the file is absent for a moment.
        renameSync(path, this.backup);
      }
      this.isBackedUp = true;
    }
    renameSync(this.draft, path);
    this.isCommitted = true;
  }

  undo(): void {
    if (this.isBackedUp) renameSync(this.backup, this.destination.path);
    else if (this.isCommitted) rmSync(this.destination.path);
  }

  cleanUp(): void {
    for (const path of [this.draft, this.backup]) rmSync(path, { force: true });
  }
}

export async function writeAll(outputs: readonly Output[]): Promise<void> {
  const all = outputs.map(({ path = STANDARD_STREAM, text }, index) => {
    const destination = findDestination(path);
    const file = destination.isStream ? undefined : new Replacement(destination, index);
    return { path, text, file };
  });
  const files = all.filter(({ file }) => file);
  let current = all[0];
  try {
    for (current of files) current.file?.prepare(current.text);
    for (current of all) if (!current.file) await writeStream(current.path, current.text);
    for (current of files) current.file?.commit(current !== files.at(-1));
  } catch (error) {
    for (const { file } of files) file?.undo();
    for (const { file } of files) file?.cleanUp();
    throw fileError(nameOfOutput(current.path), "write", error);
  }
  for (const { file } of files) file?.cleanUp();
}
