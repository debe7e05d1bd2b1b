// The scales of the undisturbed air that a chosen grid must suit.
import { GRAVITY } from "../../../constants.ts";
import type { Atmosphere } from "../../atmosphere.ts";
import type { Span } from "../../terrain.ts";

const SAMPLES = 32;

export interface LayerScales {
  /** The root-mean-square and the maximum wind. In 2D only the wind along x counts, as only it makes waves. */
  readonly wind: number;
  readonly fastest: number;
  /** The root-mean-square buoyancy frequency. */
  readonly frequency: number;
  /** The vertical wavelength 2π U / N of hydrostatic mountain waves; infinite where there are none. */
  readonly wavelength: number;
}

export type Air = (layer: Span) => LayerScales;

export function airOf({ theta, u, v }: Atmosphere, is3d: boolean): Air {
  return ([from, to]) => {
    let [squares, maxSquare] = [0, 0];
    for (let n = 0; n < SAMPLES; n++) {
      const z = from + ((n + 0.5) * (to - from)) / SAMPLES;
      const [along, across] = [u(z), is3d ? v(z) : 0];
      const square = along * along + across * across;
      squares += square;
      maxSquare = Math.max(maxSquare, square);
    }
    const wind = Math.sqrt(squares / SAMPLES);
    const rise = (2 * (theta(to) - theta(from))) / (theta(to) + theta(from));
    const frequency = Math.sqrt(Math.max(0, (GRAVITY * rise) / (to - from)));
    const wavelength = wind > 0 ? (2 * Math.PI * wind) / frequency : Infinity;
    return { wind, fastest: Math.sqrt(maxSquare), frequency, wavelength };
  };
}
