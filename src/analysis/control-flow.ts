import * as encoding from "../../assembly/encoding";
import { type Backend, readOutput } from "../backend/backend";

/**
 * The block order, loops and frequencies of the loaded function; assembly/analysis/flow/ defines them.
 * Each property is a fresh view into the backend, good until a kernel next runs.
 */
export class ControlFlow {
  constructor(
    private readonly backend: Backend,
    private readonly blockCount: number,
  ) {}

  get order(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_ORDER);
  }
  get rank(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_RANK);
  }
  get preorder(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_PREORDER);
  }
  get lastDescendant(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_LAST_DESCENDANT);
  }
  get searchParent(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_SEARCH_PARENT);
  }
  get loopHeader(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_LOOP_HEADER);
  }
  get enclosingLoop(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_ENCLOSING_LOOP);
  }
  get loopDepth(): Int32Array {
    return readOutput(this.backend, encoding.OUTPUT_LOOP_DEPTH);
  }
  /** By block, and then by edge. */
  get siteFrequency(): Float64Array {
    return this.backend.readFloats(this.backend.kernels.siteFrequencies());
  }
  get frequency(): Float64Array {
    return this.siteFrequency.subarray(0, this.blockCount);
  }
  get edgeFrequency(): Float64Array {
    return this.siteFrequency.subarray(this.blockCount);
  }
}
