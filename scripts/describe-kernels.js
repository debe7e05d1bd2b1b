// Writes the host's side of a kernel module from the compiler's own model of the program: the signature of each kernel,
// the layout of each `@unmanaged` class, and the value of each constant and enum. See src/runtime/address.ts.
import { ConstantValueKind, DecoratorFlags, ElementKind, SourceKind } from "assemblyscript";
import binaryen from "assemblyscript/binaryen";

/** How the host stores a member of each type. Addresses and sizes are 32 bits wide. */
const STORAGE = {
  f32: "Float32",
  f64: "Float64",
  i32: "Int32",
  u32: "Int32",
  usize: "Int32",
  isize: "Int32",
  bool: "Uint8",
};

/** What the host may pass for a parameter or member. `node` is the type as written: `Bytes` is an alias of `usize`. */
function hostType(type, node) {
  if (type.classReference) return `Address<"${type.classReference.name}">${type.isNullableReference ? " | 0" : ""}`;
  if (type.toString() === "bool") return "boolean";
  return type.toString() === "usize" && node.name.identifier.text !== "Bytes" ? "Pointer" : "Scalar";
}

function describeKernel(name, { signature, prototype }) {
  const parameters = prototype.functionTypeNode.parameters.map(
    (node, n) => `${node.name.text}: ${hostType(signature.parameterTypes[n], node.type)}`,
  );
  return `  ${name}(${parameters.join(", ")}): ${signature.returnType.toString() === "void" ? "void" : "number"};\n`;
}

function describeRecord(name, record) {
  const fields = [...(record.members?.values() ?? [])]
    .filter((member) => member.kind === ElementKind.PropertyPrototype && member.isField)
    .map((member) => record.program.resolver.resolveProperty(member));
  const types = fields.map((field) => `${field.name}: ${hostType(field.type, field.prototype.fieldDeclaration.type)}`);
  const members = fields.map(({ name: member, type, memoryOffset: offset }) => {
    const storage = type.classReference ? "Int32" : STORAGE[type.toString()];
    if (!storage) throw new Error(`${name}.${member}: the host cannot store a member of type ${type}`);
    return { name: member, storage, offset };
  });
  const layout = JSON.stringify({ name, bytes: record.nextMemoryOffset, members });
  return `export const ${name}: Layout<"${name}", { ${types.join("; ")} }> = ${layout};\n`;
}

/** The value of a constant or a member of an enum. Undefined unless the compiler has reduced it to a number. */
function constantOf(element) {
  if (element.constantValueKind === ConstantValueKind.Float) return element.constantFloatValue;
  if (element.constantValueKind === ConstantValueKind.Integer) return i64_low(element.constantIntegerValue);
  const global = binaryen.wrapModule(element.program.module.ref).getGlobal(element.internalName);
  if (!global) return undefined;
  const { mutable, init } = binaryen.getGlobalInfo(global);
  const { value } = binaryen.getExpressionInfo(init);
  return !mutable && typeof value === "number" ? value : undefined;
}

function describeEnum(name, { members }) {
  const values = [...members.values()].map((member) => `${member.name}: ${constantOf(member)}`);
  return `export const ${name} = { ${values.join(", ")} } as const;\n`;
}

function describeExport(name, element) {
  if (element.kind === ElementKind.Enum) return describeEnum(name, element);
  if (element.kind === ElementKind.Global && constantOf(element) !== undefined)
    return `export const ${name} = ${constantOf(element)};\n`;
  if (element.kind === ElementKind.ClassPrototype && element.hasDecorator(DecoratorFlags.Unmanaged))
    return describeRecord(name, element.program.resolver.resolveClass(element, null));
  return "";
}

/** TypeScript for the kernels that a compiled `program` exports, and for all else that the files at `paths` export. */
export function describe(program, paths) {
  const files = [...program.filesByName.values()];
  const exportsOf = (file) => [...(file.exports ?? []), ...(file.exportsStar ?? []).flatMap(exportsOf)];
  const kernels = files
    .filter(({ source }) => source.sourceKind === SourceKind.UserEntry)
    .flatMap(exportsOf)
    .filter(([, element]) => element.kind === ElementKind.FunctionPrototype)
    .map(([name, prototype]) => describeKernel(name, program.resolver.resolveFunction(prototype, null)));

  const declarations = new Map();
  for (const file of files.filter(({ source }) => paths.includes(source.normalizedPath))) {
    for (const [name, element] of file.exports ?? []) {
      const text = describeExport(name, element);
      if (text && (declarations.get(name) ?? text) !== text)
        throw new Error(`${file.source.normalizedPath}: another file of this module exports a different ${name}`);
      if (text) declarations.set(name, text);
    }
  }
  return [
    `import type { Address, Layout, Pointer, Scalar } from "../runtime/address.ts";\n`,
    `export interface Exports {\n${kernels.join("")}}\n`,
    ...declarations.values(),
  ].join("");
}
