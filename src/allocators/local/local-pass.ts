// Thompson's local allocators. They place their variables before the graph is built, in assembly/ranges/local/.

import { LOCAL_BACKWARD, LOCAL_CONGEALED, LOCAL_FORWARD } from "../../../assembly/encoding";
import type { Backend } from "../../backend/backend";

const LOCAL_KINDS = {
  backward: { algorithm: LOCAL_BACKWARD, spansSupertraces: false },
  forward: { algorithm: LOCAL_FORWARD, spansSupertraces: false },
  supertrace: { algorithm: LOCAL_FORWARD, spansSupertraces: true },
  "supertrace-renaming": { algorithm: LOCAL_CONGEALED, spansSupertraces: true },
};

export type LocalKind = keyof typeof LOCAL_KINDS;

export interface LocalPass {
  /** How many variables are local. */
  readonly count: number;
  /** Places them, unless nothing that they must avoid has changed. Tells whether it did. */
  place(): boolean;
}

export function localPass(kernels: Backend["kernels"], kind: LocalKind): LocalPass {
  const { algorithm, spansSupertraces } = LOCAL_KINDS[kind];
  let settled = -1;
  return {
    count: kernels.chooseLocals(Number(spansSupertraces)),
    place() {
      if (settled === kernels.settledInstructions()) return false;
      settled = kernels.settledInstructions();
      kernels.allocateLocals(algorithm);
      return true;
    },
  };
}
