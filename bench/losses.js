// Where an allocator's code loses against greedy's: by function, and within one by block.
//
//   npm run losses -- [--losers 5]          how many functions to list for each workload
//                     [--show 2]            the code of so many of them, beside greedy's
//                     [--function f,g]      or of these
//                     [--blocks 8] [--order loss|heat]
//
// It also takes the flags of quality.js.

import { measureQuality } from "./quality/command.js";

await measureQuality({ losers: "5" });
