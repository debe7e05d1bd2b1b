/** Two lanes of f64: two tracers, two quadrature points, or the two coordinates of a point. */
export type Real = f64;
