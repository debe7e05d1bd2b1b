// The modules that scripts/build-web.js makes up.

declare module "foehn:chunks" {
  /** The worker's code, in pieces: the source text of each, and the pieces that it imports statically. */
  export const chunks: Record<string, { needs: string[]; load(): Promise<{ default: string }> }>;
  /** The piece that holds worker/host.ts. */
  export const entry: string;
  /** The source text of worker/main.ts. */
  export const starter: string;
}

declare module "foehn:files" {
  /** The built-in cases and their data, by their paths within cases/. */
  export const files: Map<string, () => Promise<{ default: string }>>;
}

declare module "foehn:catalogue" {
  /** The built-in cases, in the order of the model registry. */
  export const cases: { name: string; title: string; model: string; text: string }[];
  /** Changes whenever the code or a case does. */
  export const build: string;
}

declare module "foehn:benchmarks" {
  /** The page of kernel benchmarks, a script of its own. */
  export function benchmarks(leaving: AbortSignal): HTMLElement[];
}

declare module "foehn:version" {
  export const version: string;
}

declare module "*.css" {
  const text: string;
  export default text;
}
