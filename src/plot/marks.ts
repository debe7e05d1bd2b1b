// What the pictures of a case's set-up share: the ground, the absorbing layers, the heading and the key.
import type { Range } from "./numbers.ts";
import type { Figure } from "./page.ts";
import { type Box, type Context, drawText, FAINT_INK, type Panel, type Point, strokeLines } from "./panel.ts";

const HATCH_SPACING = 7;

/** The part of a panel within two ranges of its data. */
export function boxOf(panel: Panel, x: Range, y: Range): Box {
  const [[left, top], [right, bottom]] = [panel.at(x[0], y[1]), panel.at(x[1], y[0])];
  return { left, top, width: right - left, height: bottom - top };
}

export function fillBox(context: Context, { left, top, width, height }: Box, colour: string): void {
  context.fillStyle = colour;
  context.fillRect(left, top, width, height);
}

/** Hatches what lies within `outer` and not within `inner`, so that an absorbing layer shows in grey print too. */
export function hatch(context: Context, outer: Box, inner?: Box): void {
  context.save();
  context.beginPath();
  for (const box of inner ? [outer, inner] : [outer]) context.rect(box.left, box.top, box.width, box.height);
  context.clip("evenodd");
  fillBox(context, outer, "rgba(200, 215, 232, 0.35)");
  const { left, top, width, height } = outer;
  const lines = Array.from({ length: Math.ceil((width + height) / HATCH_SPACING) }, (_, n): Point[] => [
    [left + n * HATCH_SPACING, top],
    [left + n * HATCH_SPACING - height, top + height],
  ]);
  strokeLines(context, lines, "rgba(70, 105, 150, 0.4)", 0.6);
  context.restore();
}

export interface Stroke {
  readonly colour: string;
  readonly width: number;
  readonly dash?: readonly number[];
}

export function stroke(context: Context, lines: readonly (readonly Point[])[], { colour, width, dash }: Stroke): void {
  context.setLineDash([...(dash ?? [])]);
  strokeLines(context, lines, colour, width);
  context.setLineDash([]);
}

/** An entry of a key: a line, or a swatch that paints itself. */
export type KeyEntry = readonly [label: string, sample: Stroke | ((context: Context, box: Box) => void)];

/** Entries in a row from `left`, with their middles at height `y`. */
export function drawKey(context: Context, entries: readonly KeyEntry[], left: number, y: number, gap = 22): void {
  let x = left;
  for (const [label, sample] of entries) {
    const ends = [x, x + 18].map((end): Point => [end, y]);
    if (typeof sample === "function") sample(context, { left: x, top: y - 6, width: 18, height: 12 });
    else stroke(context, [ends], sample);
    x += 23 + drawText(context, label, x + 23, y, { size: 12, align: "left" }) + gap;
  }
}

/** A figure under a title and a caption that start above its `subject`. */
export function headedFigure(
  title: string,
  frame: Pick<Figure, "width" | "height" | "caption" | "subject">,
  draw: (context: Context) => void,
): Figure {
  const { width, height, caption, subject } = frame;
  return {
    ...frame,
    read: () => undefined,
    draw(context) {
      fillBox(context, { left: 0, top: 0, width, height }, "white");
      const style = { align: "left", maxWidth: width - subject.left - 10 } as const;
      drawText(context, title, subject.left, 22, { ...style, size: 18 });
      drawText(context, caption, subject.left, 46, { ...style, colour: FAINT_INK });
      draw(context);
    },
  };
}
