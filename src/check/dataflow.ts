// The symbolic half of the check: every read finds its value on every path.
//
// Each read makes a claim, "this value is in this location", which is followed backward until a
// definition proves it. A move turns it into a claim about the move's source, and a block parameter
// into one about the argument. If the location is overwritten, the claim can still hold on a path
// where the value was never defined, so it becomes the claim that no definition lies further back.
// A claim leaps over the blocks that do not concern it, so its cost is not the length of a lifetime.

import { describeInstruction, describeValue, instructionError } from "../ir/describe";
import { firstFrom, lastBefore } from "./ascending";
import { describeLocation, type Subject } from "./subject";
import { type Read, type Step, Timeline } from "./timeline";

/** As a claim's location: the value must be undefined. */
const NOWHERE = -1;
const NO_STEPS: readonly number[] = [];

/** As a claim's location: the value must be the result of this value's cheap definition. It is its own inverse. */
function equalTo(value: number): number {
  return -2 - value;
}

interface Claim {
  readonly read: Read;
  readonly value: number;
  readonly location: number;
  readonly node: number;
  readonly position: number;
  /** The step that overwrote the location, or recomputed into it. */
  readonly culprit?: Step;
}

/** Which locations have been claimed at which places, for the value at hand. */
class Visits {
  private readonly round: Int32Array;
  private readonly firstLocation: Int32Array;
  private readonly others = new Set<string>();
  private current = 0;

  constructor(places: number) {
    this.round = new Int32Array(places);
    this.firstLocation = new Int32Array(places);
  }

  nextValue(): void {
    this.current++;
    if (this.others.size > 0) this.others.clear();
  }

  isNew(place: number, location: number): boolean {
    if (this.round[place] !== this.current) {
      this.round[place] = this.current;
      this.firstLocation[place] = location;
      return true;
    }
    if (this.firstLocation[place] === location) return false;
    const before = this.others.size;
    return this.others.add(`${place} ${location}`).size > before;
  }
}

class Prover {
  private readonly timeline: Timeline;
  private readonly nodeVisits: Visits;
  private readonly stepVisits: Visits;
  /** By value, in order of arrival: the claims still to follow. */
  private readonly waiting = new Map<number, Claim[]>();
  private readonly handedOver = new Set<string>();
  private readonly entryLocations = new Map<number, number | undefined>();
  private claims: Claim[] = [];

  constructor(private readonly subject: Subject) {
    const { fn, machine, assignment } = subject;
    this.timeline = new Timeline(subject);
    this.nodeVisits = new Visits(this.timeline.nodes.length);
    this.stepVisits = new Visits(this.timeline.steps.length);
    fn.block(0).parameters.forEach((parameter, index) => {
      const location = assignment.parameterLocation(index);
      this.entryLocations.set(parameter, location && this.timeline.locationIndex(location));
    });
    machine.registers.forEach((_, index) => this.entryLocations.set(fn.valueCount + index, index));
  }

  proveAll(): void {
    for (const read of this.timeline.reads) {
      const { value, location, node, position } = read;
      this.enqueue({ read, value, location, node, position });
    }
    for (const [value, claims] of this.waiting) {
      this.waiting.delete(value);
      this.nodeVisits.nextValue();
      this.stepVisits.nextValue();
      this.claims = claims.reverse();
      while (claims.length > 0) this.follow(claims.pop() as Claim);
    }
  }

  private enqueue(claim: Claim): void {
    const claims = this.waiting.get(claim.value);
    if (claims) claims.push(claim);
    else this.waiting.set(claim.value, [claim]);
  }

  /** Follows a claim back through the nodes that do not concern it, to the steps that do. */
  private follow(claim: Claim): void {
    const { nodes, definitions, steps } = this.timeline;
    const { value, location } = claim;
    const writes = this.writesTo(location);
    const pending = [claim.node];
    for (let isFirst = true; pending.length > 0; isFirst = false) {
      const node = pending.pop() as number;
      const position = isFirst ? claim.position : nodes[node].end;
      const write = lastBefore(writes, position);
      const step = Math.max(write, lastBefore(definitions[value], position));
      if (step >= nodes[node].start) {
        if (this.stepVisits.isNew(step, location)) this.cross(claim, node, step, steps[step]);
        continue;
      }
      if (
        node === 0 &&
        this.entryLocations.has(value) &&
        this.entryLocations.get(value) !== location
      ) {
        this.fail(claim, "it is not there when the function is entered");
      }
      const above = this.skipQuietBlocks(node, step, writes, definitions[value]);
      for (const earlier of above === node ? nodes[node].predecessors : [above]) {
        if (this.nodeVisits.isNew(earlier, location)) pending.push(earlier);
      }
    }
  }

  /** The node itself, or a block from whose end no path to it has a step of either list. `last` is the one before it. */
  private skipQuietBlocks(
    node: number,
    last: number,
    writes: readonly number[],
    definitions: readonly number[],
  ): number {
    const { dominance, nodes, edgesEnd } = this.timeline;
    if (node >= edgesEnd.length) return node;
    const { start } = nodes[node];
    const next = Math.min(firstFrom(writes, start), firstFrom(definitions, start));
    return dominance.climb(
      node,
      (earlier) => last < nodes[earlier].end,
      (later) => edgesEnd[later] <= next,
    );
  }

  /** A recomputation gives the latest result, which an earlier copy of a varying value is not. */
  private writesTo(location: number): readonly number[] {
    const { writes, definitions, varying } = this.timeline;
    if (location >= 0) return writes[location];
    const recomputed = equalTo(location);
    return varying.has(recomputed) ? definitions[recomputed] : NO_STEPS;
  }

  private cross(claim: Claim, node: number, position: number, step: Step): void {
    const { read, value, location } = claim;
    const size = this.timeline.sizes[value];
    const isPhysicalInPlace = location >= 0 && value - this.subject.fn.valueCount === location;
    const continueIn = (earlier: number): void => {
      const culprit = earlier < 0 ? step : undefined;
      this.claims.push({ read, value, location: earlier, node, position, culprit });
    };
    const continueAs = (other: number): void => {
      const key = `${position} ${value} ${location}`;
      if (this.handedOver.has(key)) return;
      this.handedOver.add(key);
      this.enqueue({ read, value: other, location, node, position, culprit: claim.culprit });
    };

    if (location >= this.timeline.firstWitness) {
      if (step.kind !== "define" || step.value !== value) this.failStale(read, step);
    } else if (step.kind === "transfer") {
      continueIn(step.size >= size ? step.from : NOWHERE);
    } else if (step.kind === "swap") {
      continueIn(step.size < size ? NOWHERE : location === step.first ? step.second : step.first);
    } else if (step.kind === "recompute") {
      continueIn(equalTo(step.value));
    } else if (step.kind === "destroy") {
      // What becomes of a physical register is the program's own business.
      if (!isPhysicalInPlace) continueIn(NOWHERE);
    } else if (step.kind === "lose") {
      continueIn(isPhysicalInPlace ? location : NOWHERE);
    } else if (step.kind === "pass") {
      continueAs(step.arguments.get(value) as number);
    } else if (step.value !== value) {
      continueIn(this.sourceOfContents(step, size));
    } else if (location !== step.to && location !== equalTo(value)) {
      // A copy that does nothing leaves its result wherever its source is, whatever their sizes.
      const { source } = step;
      const isWhole = source?.carried === size && this.timeline.sizes[source.value] === size;
      if (source && (isWhole || source.location === step.to)) continueAs(source.value);
      else this.fail(claim, `${this.describe(step)} defines it, and not there`);
    }
  }

  /** Where `size` bytes of a definition's location come from, if it is a copy that carries them. */
  private sourceOfContents({ source, to }: Step & { kind: "define" }, size: number): number {
    if (!source) return NOWHERE;
    return source.location === to || source.carried >= size ? source.location : NOWHERE;
  }

  private describe({ instruction }: Step): string {
    return describeInstruction(this.subject.fn, instruction);
  }

  private failStale({ instruction, value }: Read, step: Step): never {
    const { fn } = this.subject;
    const cause = `${describeValue(fn, value)} is recomputed, but on some path ${this.describe(step)} has changed an input`;
    throw instructionError("wrong-allocation", fn, instruction, cause);
  }

  private blame(culprit: Step): string {
    const place = this.describe(culprit);
    if (culprit.kind === "destroy" || culprit.kind === "lose")
      return `it is ${culprit.what} ${place}`;
    if (culprit.kind === "transfer") return `the ${culprit.what} ${place} is too narrow for it`;
    if (culprit.kind === "swap") return `a swap at ${place} is too narrow for it`;
    if (culprit.kind === "recompute") return `something else is recomputed at ${place}`;
    return `it is overwritten by ${place}`;
  }

  private fail({ read, culprit }: Claim, otherwise: string): never {
    const { fn, machine } = this.subject;
    const { registers } = machine;
    const value = read.value < fn.valueCount ? read.value : registers[read.value - fn.valueCount];
    const where = describeLocation(
      read.location < registers.length
        ? { kind: "register", register: registers[read.location] }
        : { kind: "slot", slot: read.location - registers.length },
    );
    const cause = culprit ? this.blame(culprit) : otherwise;
    const message = `it reads ${describeValue(fn, value)} from ${where}, but on some path ${cause}`;
    throw instructionError("wrong-allocation", fn, read.instruction, message);
  }
}

export function checkDataflow(subject: Subject): void {
  new Prover(subject).proveAll();
}
