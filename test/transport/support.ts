import fc from "fast-check";
import { quadrature } from "../../src/dg/quadrature.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { setUp } from "../../src/simulation/setup.ts";

export const axis = (from, to, cells) => ({ from, to, cells });
export const largestGap = (a, b) => a.reduce((most, value, n) => Math.max(most, Math.abs(value - b[n])), 0);

/** A model on one thread. `grid.mesh` may hold the text of a Gmsh file. */
export async function start(input) {
  const open = async (path) => sourceFromBytes(path, new TextEncoder().encode(input.grid.mesh));
  const grid = input.grid.mesh ? { mesh: "test.msh" } : input.grid;
  const { model, notes } = await setUp({ model: "transport", time: { end: 1 }, ...input, grid }, { open });
  return Object.assign(model, { notes });
}

export function advance(model, dt, steps) {
  for (let n = 0; n < steps; n++) model.step(dt, n * dt);
  return model;
}

/** A field at Gauss points, with their places and their shares of the area. */
export function tabulate(model, name) {
  const { mesh, axes } = model.grid;
  const rule = quadrature(mesh ? "triangle" : "interval", 2 * model.polynomials.degree + 2);
  const values = model.polynomials.evaluate(
    name,
    rule.map(({ r, s }) => [r, s]),
  );
  return Array.from(values, (value, n) => {
    const [cell, { r, s, weight }] = [Math.floor(n / rule.length), rule[n % rule.length]];
    if (!mesh) {
      const [left, right] = axes[0].faces.subarray(cell);
      return { value, x: left + r * (right - left), y: 0, weight: weight * (right - left) };
    }
    const [a, b, c] = mesh.corners.subarray(3 * cell);
    const [x, y] = [mesh.nodes.x, mesh.nodes.y].map((at) => at[a] + r * (at[b] - at[a]) + s * (at[c] - at[a]));
    return { value, x, y, weight: weight * mesh.areas[cell] };
  });
}

export const product = (a, b) => a.reduce((sum, { value, weight }, n) => sum + weight * value * b[n].value, 0);

export const worstError = (model, name, exact) =>
  tabulate(model, name).reduce((most, { value, x, y }) => Math.max(most, Math.abs(value - exact(x, y))), 0);

/** A number from −1 to 1 that depends on its arguments as noise would. */
export const noise = (...seeds) => (Math.sin(seeds.reduce((sum, seed) => 37.1 * sum + 91.7 * seed, 1)) * 43758.5) % 1;

/** The unit square as a Gmsh file, with its inner nodes shaken and its diagonals at random. */
export function shakenSquare(cells, seed) {
  const node = (i, j) => j * (cells + 1) + i + 1;
  const [nodes, triangles] = [[], []];
  for (let j = 0; j <= cells; j++) {
    for (let i = 0; i <= cells; i++) {
      const shake = (k) => (i % cells && j % cells ? 0.24 * noise(seed, i, j, k) : 0);
      nodes.push(`${node(i, j)} ${(i + shake(1)) / cells} ${(j + shake(2)) / cells} 0`);
      if (i === cells || j === cells) continue;
      const ring = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
      const [a, b, c, d] = noise(seed, i, j, 3) > 0 ? ring : [...ring.slice(1), ring[0]];
      triangles.push(`${a} ${b} ${c}`, `${a} ${c} ${d}`);
    }
  }
  const elements = triangles.map((corners, n) => `${n + 1} 2 0 ${corners}`);
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
  return { mesh: `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section("Nodes", nodes)}${section("Elements", elements)}` };
}

/** Smooth; all vortices and saddles; or with flat patches, ridges and many equal nodes. */
const STREAMS = {
  waves: (x, y, seed) => Math.sin(2 * Math.PI * x + seed) * Math.cos(2 * Math.PI * y + 2 * seed),
  noise: (x, y, seed) => noise(seed, x % 1, y % 1) / 3,
  terraces: (x, y, seed) => Math.round(1.5 * noise(seed, x % 1, y % 1)) / 3,
};

/** A mesh, a steady flow that suits its boundaries, a degree, and a step with a Courant number from 0.003 to 30. */
export const situations = (boundaries) =>
  fc
    .record({
      seed: fc.integer({ min: 1, max: 9999 }),
      cells: fc.integer({ min: 2, max: 7 }),
      stream: fc.constantFrom(...Object.keys(STREAMS)),
      boundary: fc.constantFrom(...boundaries),
      degree: fc.integer({ min: 0, max: 3 }),
      decade: fc.integer({ min: -5, max: 3 }),
    })
    .map(({ seed, cells, stream, boundary, degree, decade }) => {
      const streamfunction = (x, y) =>
        boundary === "wall"
          ? STREAMS[stream](x, y, seed) * Number(x % 1 > 0 && y % 1 > 0)
          : STREAMS[stream](x, y, seed) + (seed % 2) * (0.3 * x - 0.2 * y);
      const keys = { grid: shakenSquare(cells, seed), boundaries: { x: boundary, y: boundary } };
      return { keys, streamfunction, seed, degree, courant: 10 ** (decade / 2) };
    });

export const stepAt = (model, courant) => courant / (model.courantNumbers(1).advective || 1);
