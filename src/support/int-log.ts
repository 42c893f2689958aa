const CHUNK_LENGTH = 1 << 12;

/**
 * Integers that are only appended, and then read out whole. Full chunks are packed, so a long log
 * takes four bytes for each, where a growing array would leave five times that behind.
 */
export class IntLog {
  length = 0;
  private readonly chunks: Int32Array[] = [];
  private readonly latest: number[] = [];

  constructor(first?: number) {
    if (first !== undefined) this.push(first);
  }

  push(item: number): void {
    this.latest[this.length++ % CHUNK_LENGTH] = item;
    if (this.length % CHUNK_LENGTH === 0) this.chunks.push(new Int32Array(this.latest));
  }

  copyTo(target: Int32Array, offset: number): void {
    this.chunks.forEach((chunk, index) => target.set(chunk, offset + index * CHUNK_LENGTH));
    const packed = this.chunks.length * CHUNK_LENGTH;
    target.set(
      packed === 0 ? this.latest : this.latest.slice(0, this.length - packed),
      offset + packed,
    );
  }

  toArray(): Int32Array {
    const array = new Int32Array(this.length);
    this.copyTo(array, 0);
    return array;
  }
}
