// The largest upright rectangle that holds the origin and keeps clear of a set of obstacles.
import type { Pair } from "../formats/projection/crs.ts";
import type { Span } from "./terrain.ts";

/** Heights at which the free width differs by less than this fraction count as one. */
const PRECISION = 1e-3;

export interface Rectangle {
  readonly x: Span;
  readonly y: Span;
}

export function boundingRectangle(points: readonly Pair[]): Rectangle {
  const [x, y] = [0, 1].map((k): Span => {
    const values = points.map((point) => point[k]);
    return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
  });
  return { x, y };
}

export const overlap = (a: Rectangle, b: Rectangle) =>
  a.x[0] < b.x[1] && b.x[0] < a.x[1] && a.y[0] < b.y[1] && b.y[0] < a.y[1];

/** How far a rectangle may reach to the left and right for each height, going up (`sign` 1) or down from the origin. */
function staircase(obstacles: readonly Rectangle[], limits: Rectangle, sign: 1 | -1) {
  const ahead = obstacles
    .map(({ x, y }) => ({ x, near: Math.max(0, sign > 0 ? y[0] : -y[1]), far: sign > 0 ? y[1] : -y[0] }))
    .filter(({ far }) => far >= 0)
    .sort((a, b) => a.near - b.near);
  let [left, right] = limits.x;
  const steps = [];
  for (const { x, near } of ahead) {
    steps.push({ height: near, left, right });
    if (x[1] > 0) right = Math.min(right, Math.max(0, x[0]));
    if (x[0] < 0) left = Math.max(left, Math.min(0, x[1]));
  }
  steps.push({ height: sign > 0 ? limits.y[1] : -limits.y[0], left, right });
  let width = 0;
  return steps.reverse().filter((step) => {
    const wider = step.right - step.left > width + PRECISION * (limits.x[1] - limits.x[0]);
    if (wider) width = step.right - step.left;
    return wider;
  });
}

/** Within `limits`. There is none if an obstacle covers the origin. */
export function largestRectangle(obstacles: readonly Rectangle[], limits: Rectangle): Rectangle | undefined {
  const within = obstacles.filter((obstacle) => overlap(obstacle, limits));
  const [above, below] = [staircase(within, limits, 1), staircase(within, limits, -1)];
  let best: Rectangle | undefined;
  let largest = 0;
  for (const top of above) {
    for (const bottom of below) {
      const [left, right] = [Math.max(top.left, bottom.left), Math.min(top.right, bottom.right)];
      const area = (right - left) * (top.height + bottom.height);
      if (area > largest) [largest, best] = [area, { x: [left, right], y: [-bottom.height, top.height] }];
    }
  }
  return best;
}
