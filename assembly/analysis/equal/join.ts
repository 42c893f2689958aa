// Joins the values that arguments, ties and copies link, wherever they do not
// conflict. All later phases see a family as one value, with one slot and one set of preferences.
//
//     loop(p):                       loop:
//       t = sub p, 4                   p = sub p, 4
//       q = copy t
//       branch loop(q), done           branch loop, done
//     done:                          done:
//       return t                       return p
//
// A family is a variable like any other: the scan may still give it different places at different points.

import { Ints, markMemory, newInts, newUnsetInts, releaseMemory } from "kernel-platform";
import { WRITES } from "../../encoding";
import {
  anyBlockThrows,
  blockCount,
  copies,
  edgeArguments,
  isPlainCopy,
  keepParameters,
  leanEchoes,
  mentionEndIn,
  mentionFlags,
  mentionStart,
  mentionValue,
  parameters,
  renameMentions,
  terminator,
  throws,
  valueCount,
} from "../../model";
import { constantDefinitions, definitionCount, selectConstants } from "../constants";
import {
  beginFamilies,
  hasFamilies,
  isRedundant,
  keepApart,
  nameOfFamily,
  tryJoining,
} from "./families";
import { findLifetimes } from "./lifetimes";
import { findLinks, isLinked, linkFrom, linksInOrder, linkTo } from "./links";
import { dropUselessParameters } from "./parameters";
import { splitWebs } from "./webs";

/** The first round may leave copies whose sources join only later. */
const ROUNDS: i32 = 2;

/** A handler sees the old contents of such a result, which its intervals do not show. */
function keepThrownResultsApart(): void {
  for (let block = 0; block < blockCount && anyBlockThrows; block++) {
    if (!throws(block)) continue;
    for (let mention = mentionStart[terminator[block]]; mention < mentionEndIn(block); mention++) {
      if (mentionFlags[mention] & WRITES) keepApart(mentionValue[mention]);
    }
  }
}

/** A constant's plain copies come first. Were it joined to a variable before, they would be lost to it. */
function joinConstants(): void {
  const isConstant = newInts(valueCount);
  for (let index = 0; index < constantDefinitions.length; index++)
    isConstant[mentionValue[mentionStart[constantDefinitions[index]]]] = 1;
  for (let index = 0; index < copies.length; index++) {
    if (!isPlainCopy(copies[index])) continue;
    const result = mentionValue[mentionStart[copies[index]]];
    const source = mentionValue[mentionStart[copies[index]] + 1];
    if (!isConstant[source] || definitionCount[result] != 1) continue;
    tryJoining(source, result);
    isConstant[result] = 1;
  }
}

function joinLinked(): void {
  const links = linksInOrder();
  for (let round = 0, count = links.length; round < ROUNDS; round++) {
    const tried = count;
    count = 0;
    for (let index = 0; index < tried; index++) {
      const link = links[index];
      if (tryJoining(linkFrom.items[link], linkTo.items[link])) links[count++] = link;
    }
  }
}

/** Fills in the name of each value, and by index whether each parameter is still needed; or tells that nothing changes. */
function findFamilies(name: Ints, isKept: Ints): bool {
  findLinks();
  const links = linkFrom.length;
  if (links == 0) return false;
  findLifetimes(isLinked, 2 * links);
  beginFamilies(links);
  keepThrownResultsApart();
  if (constantDefinitions.length > 0) joinConstants();
  joinLinked();
  if (!hasFamilies) return false;
  for (let value = 0; value < valueCount; value++) name[value] = nameOfFamily(value);
  for (let index = 0; index < parameters.length; index++)
    isKept[index] = isRedundant(index) ? 0 : 1;
  return true;
}

export function joinEqualValues(): void {
  if (splitWebs()) selectConstants(constantDefinitions);
  if (edgeArguments.length > 0) dropUselessParameters();
  const name = newUnsetInts(valueCount);
  const isKept = newUnsetInts(parameters.length);
  const mark = markMemory();
  const isChanged = findFamilies(name, isKept);
  releaseMemory(mark);
  if (!isChanged) return;
  if (parameters.length > 0) keepParameters(isKept, name);
  renameMentions(name);
  leanEchoes();
  selectConstants(constantDefinitions);
}
