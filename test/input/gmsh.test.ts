import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boundaryOfEdges } from "../../src/case/mesh.ts";
import { resolveTriangleGrid } from "../../src/environment/mesh.ts";
import { readGmsh } from "../../src/formats/gmsh/index.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { nextCorner } from "../../src/grids/triangles/index.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { writeMsh } from "./msh.ts";
import { refusal, SEEDED } from "./support.ts";

const source = (content) => sourceFromBytes("m.msh", Buffer.from(content));

async function load(content, boundaries = {}) {
  const notes = [];
  const context = { open: async () => source(content), note: (text) => notes.push(text) };
  const mesh = await resolveTriangleGrid({ mesh: "m.msh" }, boundaries, context);
  const { x, y } = mesh.nodes;
  const lengthOf = (name) =>
    mesh.groups.get(name).reduce((sum, edge) => {
      const [a, b] = [mesh.edgeSides[edge], nextCorner(mesh.edgeSides[edge])].map((side) => mesh.corners[side]);
      return sum + Math.hypot(x[b] - x[a], y[b] - y[a]);
    }, 0);
  return {
    ...mesh,
    notes,
    lengthOf,
    area: mesh.areas.reduce((a, b) => a + b),
    owners: boundaryOfEdges(mesh, boundaries),
  };
}

const FORMATS = [
  ...["2.2", "4.1"].flatMap((version) => ["", "little", "big"].map((binary) => ({ version, binary }))),
  { binary: "big", sizeBytes: 4 },
  { eol: "\r\n" },
  { version: "2.2", eol: "\r" },
];

/** A rectangle of unit cells with its inner nodes moved, each cell a quadrilateral or two triangles, either way round. */
function patchwork(columns, rows, spacing, isSecondOrder, dice) {
  const roll = (n) => dice.next().value % n;
  const tag = (i, j) => 3 + spacing * (j * (columns + 1) + i);
  const nodes = [[1, 50, 50, 0]];
  const types = isSecondOrder ? { line: 8, triangle: 9, quad: 10 } : { line: 1, triangle: 2, quad: 3 };
  const element = (corners, extra) => [
    ...(roll(2) ? corners : corners.toReversed()),
    ...Array(isSecondOrder ? extra : 0).fill(1),
  ];
  const [triangles, quads] = [[], []];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      const shift = () => (i % columns && j % rows ? (roll(41) - 20) / 100 : 0);
      nodes.splice(roll(nodes.length), 0, [tag(i, j), i + shift(), j + shift(), 0]);
      if (i === columns || j === rows) continue;
      const [a, b, c, d] = [tag(i, j), tag(i + 1, j), tag(i + 1, j + 1), tag(i, j + 1)];
      if (roll(2)) quads.push(element([a, b, c, d], 5));
      else triangles.push(element([a, b, d], 3), element([b, c, d], 3));
    }
  }
  const bottom = Array.from({ length: columns }, (_, i) => element([tag(i, 0), tag(i + 1, 0)], 1));
  const left = Array.from({ length: rows }, (_, j) => element([tag(0, j), tag(0, j + 1)], 1));
  const blocks = [
    { dimension: 0, entity: 1, type: 15, groups: [7], elements: [[1]] },
    { dimension: 1, entity: 1, type: types.line, groups: [7, 8], elements: bottom },
    { dimension: 1, entity: 2, type: types.line, groups: [8], elements: left },
    { dimension: 2, entity: 1, type: types.triangle, groups: [7, 9], elements: triangles },
    { dimension: 2, entity: 1, type: types.quad, groups: [7, 9], elements: quads },
  ];
  const names = [
    [0, 7, "probe"],
    [1, 7, "fond marin é"],
    [2, 7, "water"],
  ];
  return { nodes, blocks, names };
}

const size = fc.integer({ min: 1, max: 5 });
const patchworks = fc
  .tuple(size, size, fc.constantFrom(1, 7, 10_000_000), fc.boolean(), fc.infiniteStream(fc.noBias(fc.nat(9999))))
  .map((choices) => ({ columns: choices[0], rows: choices[1], file: patchwork(...choices) }));

/** A file of these surface elements on the corners of the unit square, its centre, and any `more` nodes. */
function square(elements, { more = [], lines = [], format = { version: "2.2" } } = {}) {
  const nodes = [[1, 0, 0, 0], [2, 1, 0, 0], [3, 1, 1, 0], [4, 0, 1, 0], [5, 0.5, 0.5, 0], ...more];
  const blocks = elements.map((e, i) => ({ dimension: 2, entity: i + 1, type: e.length - 1, elements: [e] }));
  return writeMsh({ nodes, blocks: [...blocks, ...lines] }, format);
}
const line = (entity, groups, ...elements) => ({ dimension: 1, entity, type: 1, groups, elements });
const TEXT = square([[1, 2, 3, 4]]).toString();

test("every format gives the same mesh, with its area and its groups", async () => {
  const property = fc.asyncProperty(
    patchworks,
    fc.constantFrom(...FORMATS),
    async ({ columns, rows, file }, format) => {
      const mesh = await load(writeMsh(file, format));
      expect([mesh.cells, mesh.nodes.x.length]).toEqual([2 * columns * rows, (columns + 1) * (rows + 1)]);
      expect(Math.min(...mesh.areas)).toBeGreaterThan(0);
      expect(mesh.area).toBeCloseTo(columns * rows, 12);
      expect(["fond marin é", "7", "8", "xmax"].map(mesh.lengthOf)).toEqual([columns, columns, columns + rows, rows]);
      expect(mesh.groups.has("water") || mesh.groups.has("1")).toBe(false);
      const plain = await load(writeMsh(file));
      expect([mesh.nodes, mesh.corners]).toEqual([plain.nodes, plain.corners]);
      expect((await load(writeMsh(file, format), { x: "periodic", y: "periodic" })).edges).toBe(3 * columns * rows);
    },
  );
  await fc.assert(property, SEEDED);
});

test("a file cut short anywhere is refused, and a damaged one never crashes the reader", async () => {
  const property = fc.asyncProperty(
    patchworks,
    fc.constantFrom(...FORMATS),
    fc.noBias(fc.nat()),
    fc.nat(255),
    async ({ file }, format, place, byte) => {
      const bytes = writeMsh(file, format);
      const at = place % (bytes.length - 2);
      await expect(load(bytes.subarray(0, at))).rejects.toEqual(
        refusal(/^grid.mesh: m.msh.*(cut short|no \$MeshFormat)/),
      );
      bytes[at] = byte;
      await load(bytes).catch((error) => expect(error).toEqual(refusal(/^grid.mesh: m.msh/)));
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 600 });
});

test("volumes and the nodes of higher orders are kept", async () => {
  const nodes = Array.from({ length: 27 }, (_, i) => [100 - i, i % 3, Math.floor(i / 3) % 3, Math.floor(i / 9)]);
  const blocks = [{ dimension: 3, entity: 4, type: 12, groups: [2], elements: [nodes.map(([tag]) => tag)] }];
  for (const format of FORMATS) {
    const bytes = writeMsh({ nodes, blocks, names: [[3, 2, "air"]] }, format);
    const file = await readGmsh(source(bytes));
    expect(file.blocks).toMatchObject([
      { type: { shape: "hexahedron" }, entity: 4, groups: [2], nodes: [...nodes.keys()] },
    ]);
    expect([file.nodes.z[26], file.names[3].get(2)]).toEqual([2, "air"]);
    await expect(load(bytes)).rejects.toEqual(refusal(/element 1 is a hexahedron; this model needs a 2D mesh/));
  }
});

test("text may be UTF-16, marked, or have Fortran's exponents", async () => {
  const text = TEXT.replace("3 1 1 0", "3\t0.2D+01 2. 0");
  for (const bytes of [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le")])
    expect((await load(bytes)).area).toBe(2);
});

test("a quadrilateral that is not convex is split along the diagonal within it", async () => {
  for (const corners of [
    [1, 2, 6, 4],
    [2, 6, 4, 1],
  ]) {
    const mesh = await load(square([corners], { more: [[6, 0.25, 0.25, 0]] }));
    expect([mesh.area, mesh.notes]).toEqual([0.25, [expect.stringContaining("quadrilaterals")]]);
  }
});

test("surfaces that touch without sharing their nodes are noted", async () => {
  const { notes } = await load(
    square(
      [
        [1, 2, 3],
        [1, 6, 4],
      ],
      { more: [[6, 1, 1, 0]] },
    ),
  );
  expect(notes).toEqual([expect.stringContaining("two nodes at x = 1, y = 1")]);
});

test.each([
  [
    "a flat triangle",
    square([
      [1, 2, 3],
      [1, 5, 3],
    ]),
    /element 2, at x = 0, y = 0, has no area/,
  ],
  ["a bow tie", square([[1, 2, 4, 3]]), /element 1, .* is folded/],
  [
    "an inverted triangle",
    square(
      [
        [1, 2, 6],
        [2, 3, 6],
        [3, 4, 6],
        [4, 1, 6],
      ],
      { more: [[6, 1.5, 0.5, 0]] },
    ),
    /elements [12] and [23] overlap/,
  ],
  [
    "three triangles on an edge",
    square(
      [
        [1, 2, 3],
        [1, 3, 4],
        [1, 3, 6],
      ],
      { more: [[6, -1, 2, 0]] },
    ),
    /elements 2 and 3 overlap/,
  ],
  [
    "a bent mesh",
    square(
      [
        [1, 2, 3],
        [1, 3, 6],
      ],
      { more: [[6, 0, 1, 0.1]] },
    ),
    /element 2 reaches z = 0.1/,
  ],
  ["lines alone", square([], { lines: [line(1, [], [1, 2])] }), /no triangles or quadrilaterals/],
  ["a missing node", square([[1, 2, 9]]), /line 20: element 1 uses node 9/],
  ["a node given twice", TEXT.replace("5 0.5", "4 0.5"), /line 16: there is already a node 4/],
  ["a decimal comma", TEXT.replace("0.5", "0,5"), /line 16: expected a number in \$Nodes, not "0,5"/],
  ["an infinite coordinate", TEXT.replace("0.5", "1e999"), /line 16: .* not finite/],
  ["a short line", TEXT.replace("3 1 1 0", "3 1 1"), /line 14: this line has too few values/],
  ["a long line", TEXT.replace("1 2 3 4", "1 2 3 4 5"), /line 20: this line has too many values/],
  ["too low a count", TEXT.replace("$Nodes\n5", "$Nodes\n4"), /line 16: expected \$EndNodes/],
  ["an absurd count", TEXT.replace("$Nodes\n5", "$Nodes\n99999999999"), /line 11: 99999999999 nodes; there is room/],
  [
    "a count beyond the file",
    TEXT.replace("$Elements\n1", "$Elements\n9000000"),
    /line 19: 9000000 elements are announced/,
  ],
  ["an unknown element", TEXT.replace("1 3 2 0", "1 140 2 0"), /line 20: elements of type 140/],
  ["format 4.0", TEXT.replace("2.2", "4"), /line 2: format 4.0 .* convert it/],
  ["a geometry script", "Point(1) = {0, 0, 0};", /not a Gmsh mesh/],
])("%s is refused", (_, content, message) => expect(load(content)).rejects.toEqual(refusal(message)));

test("an oversized file is refused unread", () =>
  expect(readGmsh({ name: "big.msh", size: 2 ** 30 })).rejects.toEqual(refusal(/big.msh is 1024 MiB, over the limit/)));

test("boundaries go by elementary tags where there are no groups, and may not conflict", async () => {
  const plain = square([[1, 2, 3, 4]], { lines: [line(4, [], [1, 2], [2, 3]), line(6, [], [1, 3])] });
  expect((await load(plain, { 4: "open", xmax: "wall" })).owners.toSorted()).toEqual(Int32Array.of(-1, -1, -1, 0, 1));
  await expect(load(plain, { 6: "open" })).rejects.toEqual(refusal(/^boundaries.6: .* it has 4, x, xmin/));
  await expect(load(plain, { 4: "open", x: "wall" })).rejects.toEqual(
    refusal(/^boundaries.x: shares edges with boundaries.4/),
  );
  const uneven = square(
    [
      [1, 2, 6],
      [1, 6, 4],
      [6, 3, 4],
    ],
    { more: [[6, 1, 0.5, 0]] },
  );
  await expect(load(uneven, { x: "periodic" })).rejects.toEqual(refusal(/x cannot be periodic/));
});

describe.runIf(requiresShared())("other projects' meshes", () => {
  const disc = (radius) => Math.PI * radius ** 2;
  // Areas and lengths are those of the geometry, so they hold only as far as straight sides follow a curve.
  test.each([
    [
      "cylinder_channel_quad",
      { 3: 13826 },
      1,
      [2.2 * 0.41 - disc(0.05), 1e-5],
      { 1: 2.2, 2: 0.41, 3: 2.2, 4: 0.41, 5: Math.PI / 40 },
    ],
    [
      "inc-cylinder",
      { 9: 3231, 10: 196 },
      1,
      [43 * 16 - disc(0.5), 0.01],
      { wall: Math.PI, inlet: 16 + 2 * 43, outlet: 16 },
    ],
    ["elasticFlag", { 2: 2231 }, 1, [2.5 * 0.41 - disc(0.05), 2e-4], { inlet: 0.41, outlet: 0.41, noSlip: 5 }],
    ["mixedtriquad", { 2: 16, 3: 36 }, 0, [Math.PI * 0.5 * 0.25, 0.01], { boundary: 2.422 }],
    ["cylinder_stokes", { 2: 293 }, 0, [5 * 10 - disc(1) / 2, 0.03], { xmin: 8, xmax: 10, y: 10 }],
  ])("%s", async (name, counts, holes, [area, slack], lengths) => {
    const bytes = readFileSync(sharedPath("data", "meshes", `${name}.msh`));
    const found = {};
    for (const { type, numbers } of (await readGmsh(source(bytes))).blocks) {
      if (type.dimension === 2) found[type.code] = (found[type.code] ?? 0) + numbers.length;
    }
    expect(found).toEqual(counts);
    const mesh = await load(bytes);
    expect(mesh.nodes.x.length - mesh.edges + mesh.cells).toBe(1 - holes);
    expect(Math.abs(mesh.area - area)).toBeLessThan(slack);
    for (const [group, length] of Object.entries(lengths)) expect(mesh.lengthOf(group) / length).toBeCloseTo(1, 1.8);
    const near = mesh.twins.filter((twin, i) => twin >= 0 && Math.abs(Math.floor(twin / 3) - i / 3) < 64);
    expect(near.length / mesh.twins.length).toBeGreaterThan(0.8);
  });
});
