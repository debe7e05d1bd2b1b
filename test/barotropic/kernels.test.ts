// Each kernel against the same thing done plainly, in double precision.
import fc from "fast-check";
import { expect, test } from "vitest";
import { LinearInterpolation, Momentum, Trajectories, Viscosity } from "../../src/generated/barotropic.ts";
import { Components, Lattice } from "../../src/generated/core.ts";
import { CENTRES, SOUTH_FACES, WEST_FACES } from "../../src/grids/latlon.ts";
import { between, expectClose, forAll, inner, list, sum } from "../kernels/support.ts";
import { denseSolve } from "../solvers/dense.ts";
import { createState, DEGREE, grid, RADIUS, RT, SCALE_HEIGHT, setField } from "./support.ts";

const grids = (least = 8) =>
  fc
    .tuple(fc.integer({ min: least, max: least + 9 }), fc.integer({ min: 1, max: 5 }), fc.integer({ min: 0, max: 3 }))
    .map(([lon, layers, more]) => grid(lon, layers, least / 2 + more));

/** Repeatable values from −1 to 1. */
const noise = (...keys) => Math.sin(1e4 * Math.sin(inner(keys, [12.99, 78.23, 37.72, 0.001])));

/** The unit vectors east, north and up. */
const frame = (lambda, phi) => [
  [-Math.sin(lambda), Math.cos(lambda), 0],
  [-Math.sin(phi) * Math.cos(lambda), -Math.sin(phi) * Math.sin(lambda), Math.cos(phi)],
  [Math.cos(phi) * Math.cos(lambda), Math.cos(phi) * Math.sin(lambda), Math.sin(phi)],
];
const mix = (a, x, b, y) => x.map((value, n) => a * value + b * y[n]);

/** Every point of a field, but for those of v on the south pole. */
function points(state, stagger) {
  const { nx, ny, layers, box } = state.grid;
  return list(nx * ny * layers, (n) => {
    const [i, j, k] = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))];
    const [lambda, phi] = [state.grid.longitude(i, stagger) * DEGREE, state.grid.latitude(j, stagger) * DEGREE];
    return { i, j, k, lambda, phi, at: box.index(i, j, k) };
  }).filter(({ j }) => j > 0 || stagger.north > 0);
}

test("a halo continues a smooth field round the globe and across the poles", () =>
  forAll(
    { grid: grids(40), a: between(-1, 1), b: between(-1, 1) },
    async ({ grid, a, b }) => {
      const { state, box, nx, ny, layers } = await createState({ grid });
      // The components of a fixed vector. Past a pole, the same formulas give what the halo should hold.
      for (const [n, stagger] of [WEST_FACES, SOUTH_FACES, CENTRES].entries()) {
        const value = (lambda, phi, k) => (1 + k) * inner(frame(lambda, phi)[n], [a, b, 1]);
        const field = box.field();
        setField(state, field, stagger, (lambda, phi, k) => (phi > -1.57 ? value(lambda, phi, k) : Number.NaN));
        if (stagger === CENTRES) state.fill(field, box);
        else state.fillVector(field, stagger);
        const [actual, expected, { values }] = [[], [], field];
        for (let k = -1; k <= layers; k++) {
          for (let j = -2; j < ny + (stagger.north ? 2 : 3); j++) {
            for (let i = -4; i < nx + 4; i++) {
              const [lon, lat] = [state.grid.longitude(i, stagger), state.grid.latitude(j, stagger)];
              actual.push(values[box.index(i, j, k)]);
              expected.push(value(lon * DEGREE, lat * DEGREE, Math.min(Math.max(k, 0), layers - 1)));
            }
          }
        }
        expectClose(actual, expected, 2e-4, 1);
      }
    },
    8,
  ));

test("departure points lie on great circles, and vectors keep their angle to them", () =>
  forAll(
    { grid: grids(60), n: fc.constantFrom(0, 1), u: between(-100, 100), v: between(-100, 100) },
    async ({ grid, n, u, v }) => {
      const { state, arena, run, box, nx, ny } = await createState({ grid });
      const faces = state.faces[n];
      const duration = 5000;
      const [wind, shift, crossShift] = list(3, () => ({ x: box.field(), y: box.field(), z: box.field() }));
      const rotation = { cos: box.field(), sin: box.field() };
      const [windAt, shiftAt, crossAt] = [wind, shift, crossShift].map((fields) => arena.record(Components, fields));
      const arrival = { state: state.address, faces: faces.address, behind: 4 * faces.behind };
      const paths = arena.record(Trajectories, {
        ...arrival,
        ...rotation,
        wind: windAt,
        shift: shiftAt,
        crossShift: crossAt,
      });
      wind.x.values.fill(u);
      wind.y.values.fill(v);
      run.departurePoints(ny, paths, duration);

      const [dx, dy, crossX, crossY] = [shift.x, shift.y, crossShift.x, crossShift.y].map(({ values }) => values);
      const [cos, sin, other] = [rotation.cos.values, rotation.sin.values, state.faces[1 - n].stagger];
      const [heading, arc] = [Math.atan2(v, u), (Math.hypot(u, v) * duration) / RADIUS];
      const [actual, expected] = [[], []];
      for (const { i, j, lambda, phi, at } of points(state, faces.stagger).filter(({ i }) => i % 20 === 0)) {
        const [east, north, up] = frame(lambda, phi);
        const forward = mix(Math.cos(heading), east, Math.sin(heading), north);
        const from = frame(lambda + (dx[at] * 2 * Math.PI) / nx, phi + (dy[at] * Math.PI) / ny);
        const [p, q] = from.map((axis) => inner(axis, mix(Math.sin(arc), up, Math.cos(arc), forward)));
        const cross = frame(
          state.grid.longitude(i + crossX[at], other) * DEGREE,
          state.grid.latitude(j + crossY[at], other) * DEGREE,
        );
        const departure = mix(Math.cos(arc), up, -Math.sin(arc), forward);
        actual.push(...from[2], ...cross[2], cos[at] * p + sin[at] * q, cos[at] * q - sin[at] * p);
        expected.push(...departure, ...departure, Math.cos(heading), Math.sin(heading));
      }
      expectClose(actual, expected, 5e-6);
    },
  ));

test("linear interpolation", () =>
  forAll({ grid: grids(), seed: fc.nat(1e4) }, async ({ grid, seed }) => {
    const { state, arena, run, box, nx, ny, layers } = await createState({ grid });
    const [source, target, x, y, z] = list(5, () => box.field());
    for (const [n, field] of [source, x, y, z].entries()) {
      setField(state, field, CENTRES, (...place) => (n === 1 ? nx / 2 : 2) * noise(...place, seed + 1e3 * n));
    }
    state.fill(source, box);
    const ranges = { xLow: -nx, xHigh: 2 * nx, yLow: -0.5, yHigh: ny - 0.5, zLow: 0, zHigh: layers - 1 };
    const lattice = arena.record(Lattice, { ...ranges, xPeriod: nx, yPeriod: 0 });
    const [shift, from, to] = [{ x, y, z }, { x: source }, { x: target }].map((fields) =>
      arena.record(Components, { y: 0, z: 0, ...fields }),
    );
    run.interpolateLinear(ny, arena.record(LinearInterpolation, { box: box.address, lattice, shift, from, to }));

    const lerp = (position, read) => {
      const whole = Math.floor(position);
      return read(whole) + (position - whole) * (read(whole + 1) - read(whole));
    };
    const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
    const [values, dx, dy, dz, results] = [source, x, y, z, target].map((field) => field.values);
    const all = points(state, CENTRES);
    const expected = all.map(({ i, j, k, at }) =>
      lerp(clamp(k + dz[at], 0, layers - 1), (k) =>
        lerp(clamp(j + dy[at], -0.5, ny - 0.5), (j) => lerp(i + dx[at], (i) => values[box.index((i + nx) % nx, j, k)])),
      ),
    );
    expectClose(
      all.map(({ at }) => results[at]),
      expected,
      1e-6,
    );
  }));

const momentumOf = ({ runtime, grid, address }, faces) =>
  runtime.arena.record(Momentum, {
    state: address,
    faces: faces.address,
    couplings: grid.surface.field(),
    increment: 0,
    complement: grid.box.field(),
  });

const ROUGH = { terrain: "4000 + 4000 * sin(lon * lat)", initial: { h: "9000 + 9000 * sin(lon + lat^2)" } };

test("columns with friction, cut anywhere by the ground, are solved as by Gaussian elimination", () =>
  forAll(
    { grid: grids(), n: fc.constantFrom(0, 1), viscosity: fc.constantFrom(0, 30, 1e7), drag: fc.constantFrom(0, 0.02) },
    async ({ grid, n, viscosity, drag }) => {
      const physics = { coriolis: 0, vertical_viscosity: viscosity, drag };
      const { state, run, box, nx, ny, layers } = await createState({ grid, physics, ...ROUGH });
      const [faces, beta, depth] = [state.faces[n], 1000, state.layerDepth];
      setField(state, faces.rhs, faces.stagger, (...place) => 30 * noise(...place, 0));
      setField(state, faces.wind, faces.stagger, (...place) => 30 * noise(...place, 1e3));
      state.faces[1 - n].wind.values.fill(7);
      const momentum = momentumOf(state, faces);
      const [rhs, before] = [faces.rhs.values, faces.wind.values.slice()];
      run.diagnoseSurface(ny, state.address);
      run.predictWind(ny, momentum, beta);

      const { pressure, basePressure } = state.surface;
      for (const { i, j, phi } of points(state, faces.stagger).filter(({ k, i }) => k === 0 && i % 3 === 0)) {
        const cells = [j * nx + i, n === 0 ? j * nx + ((i + nx - 1) % nx) : (j - 1) * nx + i];
        const ground = (pressure[cells[0]] + pressure[cells[1]]) / 2;
        const [ahead, behind] = cells.map((cell) => RT * Math.log(pressure[cell] / basePressure[cell]));
        const gap = n === 0 ? (2 * Math.PI * RADIUS * Math.cos(phi)) / nx : (Math.PI * RADIUS) / ny;
        const wet = Math.min(Math.ceil(ground / depth), layers);
        const foot = (k) => (k === wet - 1 ? ground : (k + 1) * depth);
        const mass = list(wet, (k) => foot(k) - k * depth);
        const link = (k) =>
          k > 0 && k < wet ? (2 * beta * viscosity * ((k * depth) / SCALE_HEIGHT) ** 2) / (mass[k - 1] + mass[k]) : 0;
        const friction = (k) => {
          const share = Math.max(0, foot(k) - Math.max(k * depth, ground - depth)) / Math.min(ground, depth);
          return (beta * drag * ground * Math.hypot(before[box.index(i, j, k)], 7) * share) / SCALE_HEIGHT;
        };
        const matrix = list(wet, (k) =>
          list(wet, (m) =>
            m === k ? mass[k] + friction(k) + link(k) + link(k + 1) : Math.abs(m - k) === 1 ? -link(Math.max(m, k)) : 0,
          ),
        );
        const pushed = mass.map((value, k) => value * (rhs[box.index(i, j, k)] - (beta * (ahead - behind)) / gap));
        for (const [field, right, scale] of [
          [faces.wind, pushed, 30],
          [faces.response, mass, 1],
        ]) {
          const solution = denseSolve(matrix, right);
          const actual = list(layers, (k) => field.values[box.index(i, j, k)]);
          expectClose(
            actual,
            list(layers, (k) => solution[Math.min(k, wet - 1)]),
            2e-5,
            scale,
          );
        }
      }
    },
    60,
  ));

test("the Coriolis force does no work, whatever the terrain", () =>
  forAll({ grid: grids() }, async ({ grid }) => {
    const work = [];
    for (const n of [0, 1]) {
      const { state, run, ny } = await createState({
        grid: { ...grid, layers: 1 },
        terrain: ROUGH.terrain,
      });
      for (const [m, { wind, stagger }] of state.faces.entries()) {
        setField(state, wind, stagger, (...place) => noise(...place, 1e3 * m));
        state.fillVector(wind, stagger);
      }
      const faces = state.faces[n];
      const momentum = momentumOf(state, faces);
      const [before, rest] = [faces.wind.values.slice(), state.basePressure.values];
      run.diagnoseSurface(ny, state.address);
      run.predictWind(ny, momentum, 1e4);
      const force = faces.wind.values;
      const mass = (at, phi) => Math.cos(phi) * (rest[at] + rest[at - faces.behind]);
      work.push(...points(state, faces.stagger).map(({ at, phi }) => mass(at, phi) * before[at] * force[at]));
    }
    expect(Math.abs(sum(work))).toBeLessThan(1e-6 * sum(work.map(Math.abs)));
  }));

test("the viscous force is made implicit along narrow rows", () =>
  forAll({ grid: grids(), dt: fc.constantFrom(1e3, 1e5, 1e8) }, async ({ grid, dt }) => {
    const { state, arena, run, box, nx, ny } = await createState({ grid });
    const [divergence, vorticity, out, rowBuffers] = [
      box.field(),
      box.field(),
      box.field(),
      arena.block(2 * ny * box.plane),
    ];
    const viscosity = 1e7;
    setField(state, divergence, CENTRES, (...place) => noise(...place, 0));
    state.fill(divergence, box);
    const term = { state: state.address, coefficient: viscosity, divergence, vorticity, rowBuffers };
    run.viscousForce(ny, arena.record(Viscosity, term), state.faces[0].address, dt, out);
    for (const { j, k, phi, at } of points(state, WEST_FACES).filter(({ i }) => i === 0)) {
      const width = (2 * Math.PI * RADIUS * Math.cos(phi)) / nx;
      const a = Math.max(0, 2 * ((viscosity * dt) / width ** 2 - 0.1));
      const matrix = list(nx, (i) =>
        list(nx, (m) => (m === i ? 1 + 2 * a : [1, nx - 1].includes(Math.abs(m - i)) ? -a : 0)),
      );
      const force = list(nx, (i) => (viscosity * (divergence.values[at + i] - divergence.values[at + i - 1])) / width);
      const actual = out.values.subarray(at, box.index(nx, j, k));
      expectClose(actual, denseSolve(matrix, force), 1e-5, viscosity / width);
    }
  }));

test("each cell gains exactly the mass that crosses its faces", () =>
  forAll({ grid: grids() }, async ({ grid }) => {
    const { state, run, surface, ny } = await createState({ grid: { ...grid, layers: 1 }, ...ROUGH });
    const [zonal, meridional] = state.faces.map(({ flux, stagger }, n) => {
      setField(state, flux, stagger, (lambda, phi) => (phi > -1.57 ? 100 * noise(lambda, phi, n, 0) : 0));
      return flux.values;
    });
    state.fill(state.faces[0].flux);
    const before = state.perturbation.values.slice();
    run.updateMass(ny, state.address);
    const cells = points(state, CENTRES);
    const inflow = (at) => zonal[at] - zonal[at + 1] + meridional[at] - meridional[at + surface.plane];
    const expected = cells.map(({ at, phi }) => before[at] + inflow(at) / Math.fround(Math.cos(phi)));
    expectClose(
      cells.map(({ at }) => state.perturbation.values[at]),
      expected,
      1e-15,
    );
    expectClose(
      cells.map(({ at }) => state.start.values[at]),
      expected,
      1e-7,
    );
  }));
