// A mesh in `fields.nc`, after the UGRID conventions 1.0, and back again.

import type { Attributes, Variable } from "../formats/netcdf/dataset.ts";
import type { NetcdfFile } from "../formats/netcdf/file.ts";
import { CELL, LAT, LON } from "../models/grid.ts";
import type { Mesh, Points } from "../models/model.ts";

const NAMES = { sphere: { x: "lon", y: "lat" }, plane: { x: "x", y: "y" } };

/** CDO takes the variables of the nodes for fields on a grid that it cannot remap, unless they have this. */
const NOT_FOR_CDO = { cdi: "ignore" };

export const meshDimensions = ({ areas, nodes, cornersPerCell }: Mesh) => ({
  [CELL]: areas.length,
  node: nodes.x.length,
  corner: cornersPerCell,
});

/** What ties a variable on `cell` to the mesh. */
export const onMesh = ({ surface }: Mesh): Attributes => ({
  mesh: "mesh",
  location: "face",
  coordinates: Object.values(NAMES[surface]).join(" "),
  cell_measures: "area: cell_area",
});

function coordinates({ surface, nodes, centres, corners }: Mesh, axis: "x" | "y"): Variable[] {
  const name = NAMES[surface][axis];
  const { longName, units } = surface === "plane" ? { longName: axis, units: "m" } : axis === "x" ? LON : LAT;
  const describe = (what: string) => ({
    long_name: `${longName} of the ${what}`,
    standard_name: surface === "plane" ? `projection_${axis}_coordinate` : longName,
    units,
  });
  // For programs that know CF and not UGRID, such as CDO. A cell with fewer corners repeats its last.
  const bounds = new Float64Array(corners.length);
  for (const [i, node] of corners.entries()) bounds[i] = node < 0 ? bounds[i - 1] : nodes[axis][node];
  const attributes = { ...describe("cell centres"), bounds: `${name}_bounds` };
  return [
    { name, type: "double", dimensions: [CELL], attributes, data: centres[axis] },
    { name: `${name}_bounds`, type: "double", dimensions: [CELL, "corner"], data: bounds },
    {
      name: `node_${name}`,
      type: "double",
      dimensions: ["node"],
      attributes: { ...describe("nodes"), ...NOT_FOR_CDO },
      data: nodes[axis],
    },
  ];
}

export function meshVariables(mesh: Mesh): Variable[] {
  const { x, y } = NAMES[mesh.surface];
  const topology = {
    cf_role: "mesh_topology",
    long_name: "topology of the mesh",
    topology_dimension: Int32Array.of(2),
    node_coordinates: `node_${x} node_${y}`,
    face_coordinates: `${x} ${y}`,
    face_node_connectivity: "cell_nodes",
    face_dimension: CELL,
  };
  const connectivity = {
    ...NOT_FOR_CDO,
    cf_role: "face_node_connectivity",
    long_name: "nodes of each cell, anticlockwise",
    start_index: Int32Array.of(0),
    ...(mesh.corners.includes(-1) && { _FillValue: Int32Array.of(-1) }),
  };
  const area = { long_name: "area of the cell", standard_name: "cell_area", units: "m2" };
  return [
    { name: "mesh", type: "int", dimensions: [], attributes: topology, data: [0] },
    { name: "cell_nodes", type: "int", dimensions: [CELL, "corner"], attributes: connectivity, data: mesh.corners },
    ...coordinates(mesh, "x"),
    ...coordinates(mesh, "y"),
    { name: "cell_area", type: "double", dimensions: [CELL], attributes: area, data: mesh.areas },
  ];
}

/** The mesh that `meshVariables` put in a file, if there is one. */
export function readMesh(file: NetcdfFile): Mesh | undefined {
  const { variables, dimensions } = file.dataset;
  if (!variables.some(({ attributes }) => attributes?.cf_role === "mesh_topology")) return undefined;
  const surface = variables.some(({ name }) => name === "node_lon") ? "sphere" : "plane";
  const read = (name: string) => Float64Array.from(file.read(name));
  const points = (prefix: string): Points => ({
    x: read(prefix + NAMES[surface].x),
    y: read(prefix + NAMES[surface].y),
  });
  return {
    surface,
    nodes: points("node_"),
    centres: points(""),
    areas: read("cell_area"),
    corners: Int32Array.from(file.read("cell_nodes"), (node) => (node >= 0 ? node : -1)),
    cornersPerCell: dimensions.corner,
  };
}
