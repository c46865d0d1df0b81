// Bundler plug-ins that keep the bundled libraries small, quick to load, and free of Node and of `eval`.
import { fileURLToPath } from "node:url";

const PLAIN_MATRIX = fileURLToPath(new URL("plain-matrix.mjs", import.meta.url));

/** Resolves the imports that match `pattern` to whatever `rewrite` makes of them. */
function redirect(name, pattern, rewrite) {
  return {
    name,
    resolveId: {
      filter: { id: pattern },
      async handler(id, importer) {
        return rewrite(id, async (other) => (await this.resolve(other, importer)).id, importer);
      },
    },
  };
}

/** Puts the module that `write` gives in the place of each import that matches `pattern`. */
function substitute(name, pattern, write) {
  const sources = new Map();
  const rewrite = async (id, resolve) => {
    const virtual = `\0${name}:${id}`;
    sources.set(virtual, await write(() => resolve(id), id));
    return virtual;
  };
  const load = { filter: { id: new RegExp(`^\0${name}:`) }, handler: (id) => sources.get(id) };
  return { ...redirect(name, pattern, rewrite), load };
}

/** @stdlib's special functions are hundreds of modules. Each function's are run when it is first called. */
function lazySpecialFunctions() {
  const { resolveId, ...plugin } = substitute(
    "lazy",
    /^@stdlib\/math-base-special-[\w-]+$/,
    async (real) => `let f; export default (...x) => (f ??= require(${JSON.stringify(await real())}))(...x);`,
  );
  const handler = function (id, importer) {
    return importer.includes("node_modules") ? null : resolveId.handler.call(this, id, importer);
  };
  return { ...plugin, resolveId: { ...resolveId, handler } };
}

export const leanDependencies = [
  // Only what is used of fp-ts's ES modules stays. Node itself can load only its CommonJS.
  redirect("fp-ts-modules", /^fp-ts\/lib\//, (id, resolve) => resolve(id.replace("/lib/", "/es6/"))),
  // Only the parser's factory is used, but mathjs's entry point brings 900 kB that no bundler can drop.
  redirect("mathjs-parser", /^mathjs\/number$/, async (id, resolve) =>
    (await resolve(id)).replace(/number\.js$/, "expression/parse.js"),
  ),
  // Only ml-matrix's eigendecomposition is used, but its matrix class has 200 methods that no bundler can drop.
  substitute("eigen", /^ml-matrix$/, async (real) => {
    const source = (await real()).replace(/matrix\.m?js$/, "src/dc/evd.js");
    return `export { default as EigenvalueDecomposition } from ${JSON.stringify(source)};
      export { default as Matrix } from ${JSON.stringify(PLAIN_MATRIX)};`;
  }),
  redirect("plain-matrix", /^\.\.\/(matrix|wrap\/WrapperMatrix2D)$/, (_id, _resolve, importer) =>
    importer.includes("ml-matrix") ? PLAIN_MATRIX : null,
  ),
  // @stdlib traces its iterations through `debug`, which needs Node, and looks for generators by `eval`.
  substitute("silent", /^debug$/, () => "module.exports = () => () => {};"),
  substitute("modern", /^@stdlib\/assert-has-generator-support$/, () => "module.exports = () => true;"),
  // It also tests for typed arrays, which every engine has, and brings stand-ins for them.
  substitute("native", /^@stdlib\/array-(float|uint)\d+$/, (_, id) => {
    const type = id.slice("@stdlib/array-".length);
    return `module.exports = ${type[0].toUpperCase()}${type.slice(1)}Array;`;
  }),
  lazySpecialFunctions(),
  {
    // Lets a user's bundler drop the CommonJS libraries that their imports do not reach.
    name: "pure-requires",
    renderChunk: (code) => code.replaceAll(/__toESM\((require_[\w$]+\(\))/g, "__toESM(/* @__PURE__ */ $1"),
  },
];
