// When the dense forms of the analyses give way to the sparse ones.

/** Rows of this many words take no more than strips would. */
const NARROW_WORDS: i32 = 8;
const MOST_LIVE_WORDS: f64 = 4e6;
/** Beyond this many lanes, lists of the nearest values are quicker than rows of all. */
const MOST_LANES: i32 = 256;
const MOST_NEXT_USES: f64 = 3e7;

export function fitsLiveMatrix(blocks: f64, rowWords: i32): bool {
  return rowWords <= NARROW_WORDS || blocks * rowWords <= MOST_LIVE_WORDS;
}

export function fitsNextUseRows(blocks: f64, lanes: i32): bool {
  return lanes <= MOST_LANES && blocks * lanes <= MOST_NEXT_USES;
}
