import { resolveAxis } from "../case/axes.ts";
import { type MeshBoundaries, periodicAxes, type TriangleGridSpec } from "../case/mesh.ts";
import { connect } from "../grids/triangles/connect.ts";
import type { TriangleMesh } from "../grids/triangles/mesh.ts";
import { triangulateRectangle } from "../grids/triangles/rectangle.ts";
import { rethrowAt } from "../messages.ts";
import type { EnvironmentContext } from "./context.ts";

/** The mesh that `grid` describes, with the sides joined that `boundaries` calls periodic. */
export async function resolveTriangleGrid(
  grid: TriangleGridSpec,
  boundaries: MeshBoundaries,
  { open, note }: EnvironmentContext,
): Promise<TriangleMesh> {
  const periodic = periodicAxes(boundaries, ["x", "y"]);
  if (!("mesh" in grid)) {
    return connect(triangulateRectangle(resolveAxis(grid.x, "grid.x"), resolveAxis(grid.y, "grid.y")), { periodic });
  }
  const [{ readGmsh }, { triangleMeshOf }] = await Promise.all([
    import("../formats/gmsh/index.ts"),
    import("../formats/gmsh/triangles.ts"),
  ]);
  const read = async () => triangleMeshOf(await readGmsh(await open(grid.mesh)), periodic, note);
  return read().catch(rethrowAt("grid.mesh"));
}
