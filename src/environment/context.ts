import type { FieldContext } from "./fields.ts";

/** What the terrain and the atmosphere need of the case around them. */
export interface EnvironmentContext extends Pick<FieldContext, "open" | "define"> {
  /** Tells the user something that was assumed or adjusted, in one sentence. */
  note(text: string): void;
  /** See `SetupContext`. */
  readonly fileAxes?: boolean;
}
