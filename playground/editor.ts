import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, type Extension, type Range } from "@codemirror/state";
import { Decoration, EditorView, lineNumbers } from "@codemirror/view";
import { minimalSetup } from "codemirror";
import { highlighting } from "./language";
import type { Failure, ValueNames } from "./protocol";

const NAME = /[%$@]?(?:[\w.]+|"(?:[^"\\]|\\.)*")/g;
const CONTEXT_ABOVE = 80;

/** Gives the values in sight the attribute by which the pictures mark them. */
function pointableValues({ prefix, numbers, firstLine, lastLine }: ValueNames): Extension {
  const spell = (name: string): string =>
    prefix + (/^[\w.]+$/.test(name) ? name : JSON.stringify(name));
  const marks = new Map(
    Array.from(numbers, ([name, value]) => [
      spell(name),
      Decoration.mark({ attributes: { "data-value": String(value) } }),
    ]),
  );
  return EditorView.decorations.of(({ state, visibleRanges }) => {
    const ranges: Range<Decoration>[] = [];
    for (const { from, to } of visibleRanges) {
      for (const { 0: word, index } of state.sliceDoc(from, to).matchAll(NAME)) {
        // MIR writes a part of a value as %7.sub_32bit.
        const mark = marks.get(word) ?? marks.get(word.replace(/\.sub_\w+$/, ""));
        const line = mark ? state.doc.lineAt(from + index).number : 0;
        if (!mark || line < firstLine || line > lastLine) continue;
        ranges.push(mark.range(from + index, from + index + word.length));
      }
    }
    return Decoration.set(ranges);
  });
}

export class Editor {
  private readonly view: EditorView;
  private readonly values = new Compartment();

  /** `onEdit` is called for the user's changes, and not for those that set `text`. */
  constructor(parent: HTMLElement, onEdit: () => void) {
    this.view = new EditorView({
      parent,
      extensions: [
        minimalSetup,
        lineNumbers(),
        highlighting,
        this.values.of([]),
        EditorView.contentAttributes.of({ "aria-label": "Source code" }),
        EditorView.updateListener.of(({ transactions }) => {
          if (transactions.some((each) => each.docChanged && !each.isUserEvent("load"))) onEdit();
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(text: string) {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      effects: this.values.reconfigure([]),
      userEvent: "load",
    });
    this.reveal(1);
  }

  nameValues(names: ValueNames): void {
    this.view.dispatch({ effects: this.values.reconfigure(pointableValues(names)) });
  }

  /** Underlines the failure, if it has a line, in place of any earlier one. */
  showFailure(failure?: Failure): void {
    const range = failure && this.rangeOf(failure);
    const diagnostics: Diagnostic[] = range
      ? [{ ...range, severity: "error", message: failure.message }]
      : [];
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Scrolls the editor alone, and not a narrow page around it. */
  reveal(line: number): void {
    const { from } = this.rangeOf({ line }) ?? { from: 0 };
    this.view.scrollDOM.scrollTo(0, this.view.lineBlockAt(from).top - CONTEXT_ABOVE);
  }

  goTo(failure: Failure): void {
    const range = this.rangeOf(failure);
    if (!range) return;
    const effects = EditorView.scrollIntoView(range.from, { y: "center" });
    this.view.dispatch({ selection: { anchor: range.from }, effects });
    this.view.focus();
  }

  /** The word at the failure's column, or else its whole line. */
  private rangeOf({
    line,
    column,
  }: Omit<Failure, "message">): { from: number; to: number } | undefined {
    if (line === undefined) return undefined;
    const { doc } = this.view.state;
    const { from, to, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
    const word = column === undefined ? null : /^(?:[%$@]?[\w.]+|\S)/.exec(text.slice(column - 1));
    if (!word || column === undefined) return { from: from + text.search(/\S|$/), to };
    return { from: from + column - 1, to: from + column - 1 + word[0].length };
  }
}
