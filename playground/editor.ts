/** The source editor. */
import { indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import { HighlightStyle, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import type { Problem } from "./messages.ts";

// The colours are the style sheet's, so they follow the light or dark scheme.
const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--keyword)" },
  { tag: [tags.string, tags.escape], color: "var(--string)" },
  { tag: [tags.number, tags.bool, tags.null], color: "var(--number)" },
  { tag: [tags.function(tags.definition(tags.variableName)), tags.definition(tags.className)], color: "var(--name)" },
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
]);

const theme = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "var(--mono)" },
  ".cm-gutters": { border: "none", background: "var(--pane)", color: "var(--faint)" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "var(--marked)" },
  ".cm-cursor": { borderColor: "var(--text)" },
  ".cm-selectionBackground": { background: "var(--selected) !important" },
  ".cm-tooltip, .cm-panels": { border: "1px solid var(--line)", background: "var(--page)", color: "var(--text)" },
  ".cm-lintRange-error": { backgroundColor: "var(--error-line)" },
});

export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, source: string, listeners: { edited(): void; moved(): void }) {
    this.view = new EditorView({
      parent,
      doc: source,
      extensions: [
        // The page runs the program on these keys.
        Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
        basicSetup,
        keymap.of([indentWithTab]),
        python(),
        indentUnit.of("    "),
        lintGutter(),
        syntaxHighlighting(colours),
        theme,
        EditorView.contentAttributes.of({ "aria-label": "Python source" }),
        EditorView.updateListener.of(({ docChanged, selectionSet }) => {
          if (docChanged) listeners.edited();
          else if (selectionSet) listeners.moved();
        }),
      ],
    });
  }

  get source(): string {
    return this.view.state.doc.toString();
  }

  /** It can be undone. */
  set source(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert }, scrollIntoView: true });
  }

  get line(): number {
    const { doc, selection } = this.view.state;
    return doc.lineAt(selection.main.head).number;
  }

  mark(problem: Problem | null, reveals = false): void {
    const { state } = this.view;
    if (problem === null || problem.line === null) return this.view.dispatch(setDiagnostics(state, []));
    const { from, to, text } = state.doc.line(Math.max(1, Math.min(problem.line, state.doc.lines)));
    const start = from + text.length - text.trimStart().length;
    this.view.dispatch(setDiagnostics(state, [{ from: start, to, severity: "error", message: problem.summary }]), {
      effects: reveals ? EditorView.scrollIntoView(from) : [],
    });
  }
}
