// Runs programs, without a shell, beside a temporary folder that is removed however the run ends.

import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { CommandError, fileError } from "../files";
import { missingTool } from "./tools";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

export interface Outcome {
  readonly status: number;
  /** Whether a signal ended it, so that it may have left its output half written. */
  readonly wasKilled: boolean;
  /** Its standard error, if that was captured. */
  readonly messages: string;
}

export class Workspace {
  /** Whether each command is printed before it runs. */
  isVerbose = false;
  private folder?: string;
  private child?: ChildProcess;
  private interruption?: NodeJS.Signals;

  /** After a signal, the folder is removed once the running program has ended, and we end by it too. */
  static async use<Result>(action: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    const workspace = new Workspace();
    const interrupt = (signal: NodeJS.Signals): void => {
      workspace.interruption = signal;
      workspace.child?.kill(signal);
    };
    const cleanUp = (): void => {
      if (workspace.folder) rmSync(workspace.folder, { recursive: true, force: true });
    };
    for (const signal of SIGNALS) process.on(signal, interrupt);
    // An error on a stream, such as a closed standard error, ends the process without unwinding.
    process.once("exit", cleanUp);
    try {
      return await action(workspace);
    } finally {
      cleanUp();
      for (const signal of SIGNALS) process.off(signal, interrupt);
      if (workspace.interruption) process.kill(process.pid, workspace.interruption);
    }
  }

  /** The path of a temporary file, or without a name that of the folder. */
  path(name = ""): string {
    try {
      this.folder ??= mkdtempSync(resolve(tmpdir(), "treealloc-"));
    } catch (error) {
      throw fileError(tmpdir(), "write", error);
    }
    return join(this.folder, name);
  }

  /** A program that is `captured` has its messages returned, and neither input nor output. */
  async run([program, ...args]: readonly string[], captured = false): Promise<Outcome> {
    if (this.interruption) throw new CommandError(`treealloc cc: stopped by ${this.interruption}`);
    if (this.isVerbose) {
      process.stderr.write(
        ` ${[program, ...args].map((each) => JSON.stringify(each)).join(" ")}\n`,
      );
    }
    const child = (this.child = spawn(program, args, {
      env: { ...process.env, TMPDIR: this.path() },
      stdio: captured ? ["ignore", "ignore", "pipe"] : "inherit",
    }));
    let messages = "";
    child.stderr?.setEncoding("utf8").on("data", (text) => (messages += text));
    return new Promise((finish, fail) => {
      child.on("error", ({ code }: NodeJS.ErrnoException) => {
        if (code === "ENOENT") fail(missingTool(program));
        else fail(new CommandError(`treealloc cc: cannot run ${program}: ${code}`));
      });
      child.on("close", (code, signal) => {
        if (signal && signal !== "SIGPIPE" && !this.interruption) {
          process.stderr.write(`treealloc cc: ${basename(program)} was ended by ${signal}\n`);
        }
        const status = signal ? 128 + constants.signals[signal] : (code ?? 1);
        finish({ status, wasKilled: signal !== null, messages });
      });
    });
  }
}
