// What the kernels share. Time is measured in steps, and the stream function ψ in volume per step.
import { load } from "../../simd";
import { add, both, integer, madd, real, scaled } from "./pairs";

/** Cells in a work item of the kernels that build an operator. */
export const TILE: i32 = 64;

/**
 * Intervals or triangles. Side s of cell k is slot `sides` k + s. Beyond each boundary side lies a ghost cell, numbered
 * after the others, which touches it with side 0 and holds what flows in there during a step.
 */
@unmanaged
export class Cells {
  count!: i32;
  /** With the ghosts. */
  total!: i32;
  sides!: i32;
  degree!: i32;
  /** Basis functions in a cell. */
  size!: i32;
  /** Pairs of tracers. Coefficients lie by cell, then pair, then basis function. */
  pairs!: i32;
  /** For each slot: the slot that faces it, its edge, and the node at which it starts. */
  facing!: usize;
  edges!: usize;
  corners!: usize;
  /** Lengths or areas. */
  volumes!: usize;
  /** Each basis function, as a row of coefficients of monomials about the centroid. */
  basis!: usize;
  ghostBasis!: usize;
  /** For each slot, the volume that enters in a step. */
  inflows!: usize;
  /** Two for each cell. */
  tubes!: usize;

  neighbour(slot: i32): i32 {
    return integer(this.facing, slot) / this.sides;
  }

  /** Whether a slot is the one of its edge that the flow enters, or the first if nothing flows. */
  receives(slot: i32): bool {
    const inflow = real(this.inflows, slot);
    return inflow > 0 || (inflow === 0 && slot < integer(this.facing, slot));
  }

  tube(cell: i32, which: i32): Tube {
    return changetype<Tube>(this.tubes + <usize>(2 * cell + which) * offsetof<Tube>());
  }
}

/**
 * The streamlines that cross a cell from one side to one other. The streamline through a triangle's middle corner parts
 * its two tubes. A point of a tube is given by its ψ and by the time since it entered, and area is dψ dt.
 */
@unmanaged
export class Tube {
  low!: f64;
  high!: f64;
  /** The range of ψ that moves, which leaves out the core of a vortex. */
  lowMoving!: f64;
  highMoving!: f64;
  /** The time that it takes to cross, at `low` and at `high`, over `high − low`. */
  delayLow!: f64;
  delayHigh!: f64;
  /** What ψ gains on passing to the cell upstream, which is zero but across a periodic boundary. */
  jump!: f64;
  /** Reference coordinates: of the entry at `low`, and their rates of change with ψ and with time. */
  originX!: f64;
  originY!: f64;
  acrossX!: f64;
  acrossY!: f64;
  alongX!: f64;
  alongY!: f64;
  /** The side of entry, and the cell beyond it, or −1. */
  side!: i32;
  upstream!: i32;

  get origin(): v128 {
    return load(changetype<usize>(this) + offsetof<Tube>("originX"));
  }

  get across(): v128 {
    return load(changetype<usize>(this) + offsetof<Tube>("acrossX"));
  }

  get along(): v128 {
    return load(changetype<usize>(this) + offsetof<Tube>("alongX"));
  }

  delay(psi: f64): f64 {
    return this.delayLow * (this.high - psi) + this.delayHigh * (psi - this.low);
  }

  point(psi: f64, time: f64): v128 {
    return madd(this.along, both(time), add(this.origin, scaled(this.across, psi - this.low)));
  }
}

/** A run of entries. Each is the number of a source cell, in 8 bytes, and then weights for that cell's coefficients. */
@unmanaged
export class Row {
  start!: usize;
  end!: usize;
}

/** The row that gives the flux from one cell to another, and the volume that goes with it. */
@unmanaged
export class Edge {
  volume!: f64;
  start!: usize;
  end!: usize;
  from!: i32;
  to!: i32;
}

/** A step as a sparse linear map: fluxes through edges change the means, and blocks give the other coefficients. */
@unmanaged
export class Operator {
  /** The share of its old value that such a coefficient keeps: 1 if the blocks give changes, and otherwise 0. */
  keep!: f64;
  /** The first coefficient that the blocks give: 1, or 0 in a scheme that has no fluxes. */
  lowest!: i32;
  rows!: usize;
  edges!: usize;
  /** Each tile has so many bytes for its blocks, and for its fluxes. */
  blocks!: usize;
  blockRoom!: usize;
  fluxes!: usize;
  fluxRoom!: usize;
  /** Two flags, raised if the one room or the other is too small. */
  full!: usize;
  /** Each tile's workspace. */
  desks!: usize;
  deskRoom!: usize;

  row(cell: i32): Row {
    return changetype<Row>(this.rows + <usize>cell * offsetof<Row>());
  }

  edge(index: i32): Edge {
    return changetype<Edge>(this.edges + <usize>index * offsetof<Edge>());
  }
}
