// The projections whose parameters proj4 takes in another sense than PROJ, and so GDAL, gave them.

/** A projection's parameters as proj4 holds them, with angles in radians. */
export type Definition = Record<string, unknown>;

const RADIANS = Math.PI / 180;

/** The same projection as proj4 must be told it, or nothing if it cannot match PROJ. */
export function mended(given: Definition): Definition | undefined {
  const method = String(given.projName).toLowerCase().replace(/\W+/g, "_").replace(/_$/, "");
  // proj4's shift under this name has the wrong sign.
  const definition = given.datumCode === "rnb72" ? { ...given, datumCode: "EPSG_4313" } : given;
  const { a, lat0, lat1, lat_ts, k0, x0 = 0, y0 = 0 } = definition;
  const parallel = lat1 ?? lat_ts;
  const as = (projName: string, changes?: Definition) => ({ ...definition, projName, ...changes });

  if (/south_orientated/.test(method) || (method === "tmerc" && /^ws/.test(String(definition.axis)))) {
    return as("tmerc", { axis: "enu", reversed: true, x0: -Number(x0), y0: -Number(y0) });
  }
  if (/^(?:merc|mercator|mercator_2sp|mercator_variant_b)$/.test(method)) {
    return as("merc", { lat0: 0, lat_ts: Number(parallel) || undefined });
  }
  if (/^(?:cea|behrmann)$|cylindrical_equal_area/.test(method)) {
    return as("cea", { lat0: 0, lat_ts: parallel ?? (method === "behrmann" ? 30 * RADIANS : 0) });
  }
  if (/^(?:eqc|equirectangular|plate_carree|equidistant_cylindrical(?:_spherical)?)$/.test(method)) {
    return as("eqc", {
      lat_ts: parallel,
      sphere: true,
      ...(a !== undefined && { b: a, rf: undefined }),
      datumCode: "none",
    });
  }
  if (/^stereographic_(?:north|south)_pole$/.test(method)) {
    return as("stere", { lat0: (method.includes("north") ? 90 : -90) * RADIANS, lat_ts: parallel });
  }
  if (/^hotine_oblique_mercator_variant_[ab]$/.test(method)) {
    const alpha = definition.alpha ?? definition.azimuth_of_initial_line;
    return { ...definition, alpha, k0: k0 ?? definition.scale_factor_on_initial_line };
  }
  if (/^rectified_skew_orthomorphic_(?:natural_origin|center)$/.test(method)) {
    const rectified_grid_angle = Number(definition.XY_Plane_Rotation) * RADIANS;
    return as("omerc", { rectified_grid_angle, ...(method.endsWith("origin") && { no_uoff: true }) });
  }
  if (method === "new_zealand_map_grid") return { ...definition, long0: 173 * RADIANS, lat0: lat0 ?? -41 * RADIANS };
  if (method === "stereographic") return as("stere");
  return /^(?:labrd|laborde|vandg|van_?der_?grinten|geocent|longlat|identity)/.test(method) ? undefined : definition;
}
