export * from "../../index";
export * from "./implicit";
export * from "./state";
export * from "./tendency";
