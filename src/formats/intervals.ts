// Looking things up along ordered coordinates.

/** The `i` for which `value` lies between `nodes[i]` and `nodes[i + 1]`, or the nearer end's. Nodes may descend. */
export function interval(nodes: ArrayLike<number>, value: number): number {
  let [low, high] = [0, nodes.length - 1];
  const ascending = nodes[high] >= nodes[low];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (value >= nodes[middle] === ascending) low = middle;
    else high = middle;
  }
  return low;
}

/** Where `value` lies among the nodes, as an index with a fraction. Beyond the ends it is extrapolated. */
export function fractionalIndex(nodes: ArrayLike<number>, value: number): number {
  if (nodes.length < 2) return 0;
  const i = interval(nodes, value);
  return i + (value - nodes[i]) / (nodes[i + 1] - nodes[i]);
}

/** The broken line through the points, held level beyond its ends. */
export function piecewiseLinear(nodes: ArrayLike<number>, values: ArrayLike<number>): (at: number) => number {
  return (at) => {
    const index = Math.max(0, Math.min(nodes.length - 1, fractionalIndex(nodes, at)));
    const i = Math.floor(index);
    return index === i ? values[i] : values[i] + (index - i) * (values[i + 1] - values[i]);
  };
}

export function isStrictlyMonotonic(nodes: Float64Array): boolean {
  const sign = Math.sign(nodes[1] - nodes[0]);
  return nodes.every((node, i) => Number.isFinite(node) && (i === 0 || sign * (node - nodes[i - 1]) > 0));
}
