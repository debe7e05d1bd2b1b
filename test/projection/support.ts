/** Attributes as a NetCDF variable gives them. */
export const attributes = (values) => ({
  text: (name) => (typeof values[name] === "string" ? values[name] : ""),
  numbers: (name) => (typeof values[name] === "string" ? [] : [values[name] ?? []].flat()),
});

/** Roughly, in metres, between two points of longitude and latitude. */
export const separation = ([lon, lat], [otherLon, otherLat]) =>
  111_200 * Math.hypot((((lon - otherLon + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180), lat - otherLat);
