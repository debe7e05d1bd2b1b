// Steady linear mountain waves in a uniform wind, by Fourier integrals (Smith 1979, 1980).
import { CP, CV, GAS_CONSTANT, GRAVITY, REFERENCE_PRESSURE } from "../constants.ts";

export interface Air {
  readonly wind: number;
  readonly frequency: number;
  density(z: number): number;
  theta(z: number): number;
}

export function isothermalAir(temperature: number, wind: number): Air {
  const ground = REFERENCE_PRESSURE / (GAS_CONSTANT * temperature);
  const density = (z: number) => ground * Math.exp((-GRAVITY * z) / (GAS_CONSTANT * temperature));
  const theta = (z: number) => temperature * Math.exp((GRAVITY * z) / (CP * temperature));
  return { wind, frequency: GRAVITY / Math.sqrt(CP * temperature), density, theta };
}

export function stratifiedAir(theta: number, frequency: number, wind: number): Air {
  const rate = frequency ** 2 / GRAVITY;
  const exner = (z: number) => 1 + (GRAVITY / (CP * theta * rate)) * Math.expm1(-rate * z);
  const density = (z: number) => (REFERENCE_PRESSURE * exner(z) ** 2.5) / (GAS_CONSTANT * theta * Math.exp(rate * z));
  return { wind, frequency, density, theta: (z) => theta * Math.exp(rate * z) };
}

/** The Fourier transform of a symmetric ridge, or of a round hill, as a function of wavenumber. */
export type Spectrum = (wavenumber: number) => number;

export const agnesiRidge =
  (height: number, halfWidth: number): Spectrum =>
  (k) =>
    Math.PI * height * halfWidth * Math.exp(-halfWidth * k);

export const bellHill =
  (height: number, halfWidth: number): Spectrum =>
  (k) =>
    2 * Math.PI * height * halfWidth ** 2 * Math.exp(-halfWidth * k);

export const rippledRidge =
  (height: number, halfWidth: number, ripple: number): Spectrum =>
  (k) => {
    const peak = (at: number) => Math.exp(-((halfWidth * (k - at)) ** 2) / 4);
    const wavenumber = (2 * Math.PI) / ripple;
    return ((height * halfWidth * Math.sqrt(Math.PI)) / 4) * (2 * peak(0) + peak(wavenumber) + peak(-wavenumber));
  };

const midpoints = (to: number, count: number) => Array.from({ length: count }, (_, n) => ((n + 0.5) * to) / count);

/** The drag of a ridge of the given height in the hydrostatic limit, if it is a witch of Agnesi, N/m. */
export const hydrostaticDrag = ({ density, frequency, wind }: Air, height: number) =>
  (Math.PI / 4) * density(0) * frequency * wind * height ** 2;

/** The drag of a ridge, N/m, which is also the downward flux of momentum at every height. */
export function ridgeDrag({ density, frequency, wind }: Air, ridge: Spectrum): number {
  const cutoff = frequency / wind;
  const ks = midpoints(cutoff, 4000);
  const sum = ks.reduce((total, k) => total + k * Math.sqrt(cutoff ** 2 - k ** 2) * ridge(k) ** 2, 0);
  return (density(0) * wind ** 2 * sum * cutoff) / (Math.PI * ks.length);
}

/** exp(i m z) for a wave that radiates upward, or decays if m² is negative. */
function upward(mSquared: number, z: number): [real: number, imaginary: number] {
  const phase = Math.sqrt(Math.abs(mSquared)) * z;
  return mSquared > 0 ? [Math.cos(phase), Math.sin(phase)] : [Math.exp(-phase), 0];
}

/** w = U ∂η/∂x along a line, from the part of η's spectrum at each k > 0. Amplitudes grow as 1 / √ρ. */
function synthesise(air: Air, ks: number[], lift: [number, number][], xs: readonly number[], z: number): number[] {
  const scale = (-air.wind * 2 * ks[0] * Math.sqrt(air.density(0) / air.density(z))) / Math.PI;
  return xs.map(
    (x) => scale * ks.reduce((sum, k, n) => sum + k * (lift[n][0] * Math.sin(k * x) + lift[n][1] * Math.cos(k * x)), 0),
  );
}

/** w over a ridge, z slowest. The spectrum is cut off at `reach`. */
export function ridgeWaves(
  air: Air,
  ridge: Spectrum,
  reach: number,
  xs: readonly number[],
  zs: readonly number[],
): number[] {
  const ks = midpoints(reach, 1500);
  return zs.flatMap((z) => {
    const lift = ks.map((k): [number, number] => {
      const [real, imaginary] = upward((air.frequency / air.wind) ** 2 - k ** 2, z);
      return [ridge(k) * real, ridge(k) * imaginary];
    });
    return synthesise(air, ks, lift, xs, z);
  });
}

/**
 * The departures of all fields over a ridge in compressible air, z slowest. It is exact at a low Mach number if the
 * air is isothermal, and otherwise takes the mean scale height below each level.
 */
export function ridgeFields(air: Air, ridge: Spectrum, reach: number, xs: readonly number[], zs: readonly number[]) {
  const { wind, frequency, density, theta } = air;
  const ks = midpoints(reach, 3000);
  const waves = xs.map((x) => ({ cos: ks.map((k) => Math.cos(k * x)), sin: ks.map((k) => Math.sin(k * x)) }));
  const points = zs.flatMap((z) => {
    const growth = Math.sqrt(density(0) / density(z));
    const meanRate = Math.log(density(0) / density(z + 1)) / (2 * (z + 1));
    const temperature = theta(z) * ((density(z) * GAS_CONSTANT * theta(z)) / REFERENCE_PRESSURE) ** (GAS_CONSTANT / CV);
    const spreading = Math.log(density(z) / density(z + 1)) / 2 - (GRAVITY * CV) / (CP * GAS_CONSTANT * temperature);
    const modes = ks.map((k) => {
      const mSquared = (frequency / wind) ** 2 - k ** 2 - meanRate ** 2;
      const [re, im] = upward(mSquared, z).map((part) => (part * ridge(k) * growth * 2 * ks[0]) / Math.PI);
      const m = Math.sqrt(Math.abs(mSquared));
      return { k, re, im, upRe: -m * (mSquared > 0 ? im : re), upIm: mSquared > 0 ? m * re : 0 };
    });
    return waves.map(({ cos, sin }) => {
      let [lift, byX, byZ] = [0, 0, 0];
      modes.forEach(({ k, re, im, upRe, upIm }, n) => {
        lift += re * cos[n] - im * sin[n];
        byX -= k * (re * sin[n] + im * cos[n]);
        byZ += upRe * cos[n] - upIm * sin[n];
      });
      const u = -wind * (byZ + spreading * lift);
      const warming = (-lift * theta(z) * frequency ** 2) / GRAVITY;
      return { u, w: wind * byX, theta_prime: warming, exner_prime: (-wind * u) / (CP * theta(z)) };
    });
  });
  return (name: keyof (typeof points)[number]) => points.map((point) => point[name]);
}

/** w over a round hill, z slowest and x fastest. */
export function hillWaves(
  air: Air,
  hill: Spectrum,
  reach: number,
  at: Readonly<Record<"x" | "y" | "z", readonly number[]>>,
): number[] {
  const ks = midpoints(reach, 300);
  const cosines = at.y.map((y) => ks.map((l) => Math.cos(l * y)));
  return at.z.flatMap((z) => {
    const spectrum = ks.map((k) =>
      ks.map((l) => {
        const total = Math.hypot(k, l);
        const weight = (hill(total) * 2 * ks[0]) / Math.PI;
        return upward(total ** 2 * ((air.frequency / (air.wind * k)) ** 2 - 1), z).map((part) => weight * part);
      }),
    );
    return cosines.flatMap((cosine) => {
      const overY = (row: number[][], part: number) => row.reduce((sum, value, n) => sum + value[part] * cosine[n], 0);
      const lift = spectrum.map((row): [number, number] => [overY(row, 0), overY(row, 1)]);
      return synthesise(air, ks, lift, at.x, z);
    });
  });
}
