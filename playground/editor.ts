/** The source editor. */
import { autocompletion } from "@codemirror/autocomplete";
import { indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import { HighlightStyle, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import { breakpointLines, breakpoints, pauseAt } from "./breakpoints.ts";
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
  ".cm-textfield, .cm-button": { border: "1px solid var(--line)", background: "var(--pane)", color: "var(--text)" },
  ".cm-panel label": { display: "inline-flex", height: "auto", padding: "0", border: "none", background: "none" },
  ".cm-panel button": { height: "auto", color: "var(--text)" },
  ".cm-breakpoints .cm-gutterElement": { width: "18px", paddingLeft: "5px", color: "var(--error)", cursor: "pointer" },
  ".cm-line.cm-paused": { background: "var(--selected)" },
  ".cm-lintRange-error": { backgroundColor: "var(--error-line)" },
});

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  /** While another file is shown. */
  private hiddenProgram: EditorState | null = null;

  constructor(parent: HTMLElement, source: string, listeners: { edited(): void; moved(): void }) {
    this.extensions = [
      // The page runs the program on these keys.
      Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
      breakpoints,
      basicSetup,
      // Otherwise Enter after `break` would write `breakpoint`.
      autocompletion({ selectOnOpen: false }),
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
    ];
    this.view = new EditorView({ parent, doc: source, extensions: this.extensions });
  }

  /** The program's, whichever file is shown. */
  get source(): string {
    return this.program.doc.toString();
  }

  get shownText(): string {
    return this.view.state.doc.toString();
  }

  private get program(): EditorState {
    return this.hiddenProgram ?? this.view.state;
  }

  get breakpoints(): number[] {
    return breakpointLines(this.program);
  }

  /** Shows another program, with no history to undo into the one before. It does not count as an edit. */
  open(doc: string): void {
    this.hiddenProgram = null;
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
  }

  /** Shows the text of another file, or with null the program again. */
  showFile(doc: string | null): void {
    const { program } = this;
    this.hiddenProgram = doc === null ? null : program;
    this.view.setState(doc === null ? program : EditorState.create({ doc, extensions: this.extensions }));
  }

  /** An edit of what is shown. */
  replace(insert: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  showPause(line: number | null): void {
    const { doc } = this.view.state;
    const start = line === null ? null : doc.line(Math.min(line, doc.lines)).from;
    this.view.dispatch({ effects: [pauseAt.of(start), ...(start === null ? [] : [EditorView.scrollIntoView(start)])] });
  }

  get line(): number {
    const { doc, selection } = this.view.state;
    return doc.lineAt(selection.main.head).number;
  }

  mark(problem: Problem | null, reveals = false): void {
    if (this.hiddenProgram !== null) return;
    const { state } = this.view;
    if (problem === null || problem.line === null) return this.view.dispatch(setDiagnostics(state, []));
    const { from, to, text } = state.doc.line(Math.max(1, Math.min(problem.line, state.doc.lines)));
    const start = from + text.length - text.trimStart().length;
    this.view.dispatch(setDiagnostics(state, [{ from: start, to, severity: "error", message: problem.summary }]), {
      effects: reveals ? EditorView.scrollIntoView(from) : [],
    });
  }
}
