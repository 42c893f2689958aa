// Executed instructions and data accesses relative to LLVM's greedy allocator, on the same MIR.
// From raw MIR, LLVM's side is its coalescer and greedy.
//
//   npm run quality -- [--input coalesced,raw] [--allocators tree,basic]
//                      [--workloads tuning,held-out,all,png,my.c] [--flags=-O3,-mavx2]
//                      [--build FOLDER]   another built checkout, in place of this one
//
// It also takes the flags of losses.js.

import { measureQuality } from "./quality/command.js";

await measureQuality();
