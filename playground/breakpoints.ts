/** The editor's gutter of breakpoints, and the mark on the line at which the program is paused. */
import { type EditorState, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, gutter, GutterMarker, keymap } from "@codemirror/view";

const DOT = new (class extends GutterMarker {
  override toDOM = (): Node => document.createTextNode("●");
})();
const PAUSED = Decoration.line({ class: "cm-paused" });

/** Each carries the position at which a line starts. */
const toggle = StateEffect.define<number>();
export const pauseAt = StateEffect.define<number | null>();

const dots = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(previous, { changes, effects, newDoc }) {
    let set = previous.map(changes);
    for (const { value: start } of effects.filter((effect) => effect.is(toggle))) {
      const others = set.update({ filter: (from) => newDoc.lineAt(from).from !== start });
      set = others.size < set.size ? others : set.update({ add: [DOT.range(start)] });
    }
    return set;
  },
});

const paused = StateField.define({
  create: () => Decoration.none,
  update(previous, { changes, effects }) {
    const start = effects.find((effect) => effect.is(pauseAt))?.value;
    return start === undefined ? previous.map(changes) : Decoration.set(start === null ? [] : PAUSED.range(start));
  },
  provide: (field) => EditorView.decorations.from(field),
});

const toggleAt = (view: EditorView, position: number): true => (
  view.dispatch({ effects: toggle.of(view.state.doc.lineAt(position).from) }),
  true
);

export const breakpoints = [
  dots,
  paused,
  keymap.of([{ key: "F9", run: (view) => toggleAt(view, view.state.selection.main.head) }]),
  gutter({
    class: "cm-breakpoints",
    renderEmptyElements: true,
    markers: (view) => view.state.field(dots),
    domEventHandlers: { mousedown: (view, line) => toggleAt(view, line.from) },
  }),
];

export function breakpointLines(state: EditorState): number[] {
  const lines: number[] = [];
  state.field(dots).between(0, state.doc.length, (from) => void lines.push(state.doc.lineAt(from).number));
  return lines;
}
