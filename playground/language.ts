// Colouring for the editor. The three formats are alike enough in their tokens to share it.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const TOKENS: readonly (readonly [RegExp, string | null])[] = [
  [/^[;#].*/, "comment"],
  [/^(?:\$?-?(?:0x[\da-f]+|\d+))\b/i, "number"],
  [/^[%$](?:[\w.]+|"(?:[^"\\]|\\.)*")/, "variableName"],
  [/^"(?:[^"\\]|\\.)*"/, "string"],
  [/^(?:function|target|allocated|reserve|undefined|\.[a-z]+)\b(?!:)/, "keyword"],
];

const language = StreamLanguage.define({
  token(stream) {
    if (stream.sol() && stream.match(/^[\w.]+(?=[:(])/)) return "labelName";
    for (const [pattern, style] of TOKENS) if (stream.match(pattern)) return style;
    if (!stream.match(/^[\w.]+/)) stream.next();
    return null;
  },
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "#5f6b7c", fontStyle: "italic" },
  { tag: [tags.number, tags.string], color: "#96590a" },
  { tag: tags.variableName, color: "#1d5fb8" },
  { tag: tags.keyword, color: "#7b2fa3" },
  { tag: tags.labelName, fontWeight: "700" },
]);

export const highlighting = [language, syntaxHighlighting(colours)];
