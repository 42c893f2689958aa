// Most of clang's choices are recorded in the IR. These are the ones that `llc` has to be told.

import type { Job } from "./plan";

/** A flag of `clang -cc1`, with `=` before its value even if that stands apart, and that of `llc`. */
const TRANSLATIONS: readonly (readonly [RegExp, string])[] = [
  [/^-mrelocation-model=/, "-relocation-model="],
  [/^-mcmodel=/, "-code-model="],
  [/^-mlarge-data-threshold=/, "-large-data-threshold="],
  [/^-f(function-sections|data-sections|addrsig|emulated-tls|stack-size-section)$/, "-$1"],
  [/^-f(basic-block-sections=.*|split-machine-functions)$/, "-$1"],
  [/^-(no-integrated-as|enable-tlsdesc|split-dwarf-(?:file|output)=.*)$/, "-$1"],
  [/^-fno-unique-section-names$/, "-unique-section-names=false"],
  [/^-fno-zero-initialized-in-bss$/, "-nozero-initialized-in-bss"],
  [/^-fno-use-init-array$/, "-use-ctors"],
  [/^-fno-dwarf-directory-asm$/, "-dwarf-directory=false"],
  [/^-fno-verbose-asm$/, "-asm-verbose=false"],
  [/^-fforce-dwarf-frame$/, "-force-dwarf-frame-section"],
  [/^-mrelax-relocations=no$/, "-x86-relax-relocations=false"],
  [/^-debugger-tuning=/, "-debugger-tune="],
  [/^-falign-loops=/, "-align-loops="],
  [/^-gstrict-dwarf$/, "-strict-dwarf"],
  [/^-I=/, "-I="],
  [/^-mllvm=/, ""],
];
const VALUE_STANDS_APART = /^-(?:mrelocation-model|split-dwarf-(?:file|output)|I|mllvm)$/;

/** `llc -O0` has no place for our allocator. The IR marks functions as unoptimised or small itself. */
function levelOf(job: Job): string {
  const level = job.filter((flag) => /^-O(?:[0-3sgz]|fast)$/.test(flag)).at(-1);
  if (level === "-O1" || level === "-Og") return "-O1";
  return level === "-O3" || level === "-Ofast" ? "-O3" : "-O2";
}

export function llcFlagsOf(job: Job): string[] {
  const translated = job.flatMap((word, index) => {
    const flag = VALUE_STANDS_APART.test(word) ? `${word}=${job[index + 1]}` : word;
    const found = TRANSLATIONS.find(([pattern]) => pattern.test(flag));
    return found ? [flag.replace(...found)] : [];
  });
  return [levelOf(job), ...translated];
}
