// Meshes of triangles. src/environment/mesh.ts makes one from a case's `grid` and `boundaries` keys.
export { connect } from "./connect.ts";
export { type Location, locator } from "./locate.ts";
export { centroids, nextCorner, outputMesh, type TriangleMesh, type Triangles } from "./mesh.ts";
export { triangulateRectangle } from "./rectangle.ts";
